"""The feasible region, on a map of diameter against count."""

from matplotlib.figure import Figure

from sizing.output.blocks import Formatter
from sizing.output.plots import canvas
from sizing.problem.problem import Design
from sizing.studies.region import region_around

_FEASIBLE = "#cfe3f3"


def region_figure(formatter: Formatter, design: Design, name: str) -> Figure:
    """The feasible region of the design's candidate, with its limits and the design marked."""
    region = region_around(formatter.answer.problem, design)
    scale = formatter.display.scale("length")
    counts, diameters = region.counts, region.diameters / scale.factor
    figure = Figure(figsize=canvas.SMALL)
    axes = figure.subplots()
    axes.set(xscale="log", xlabel=canvas.COUNT_LABEL)
    axes.set(yscale="log", ylabel=canvas.axis_label("Diameter", scale))
    if region.worst.min() < 0:
        axes.contourf(
            counts, diameters, region.worst, [region.worst.min() - 1, 0], colors=_FEASIBLE
        )
        axes.fill([], [], color=_FEASIBLE, label="Meets every limit")
    for position, (limit, violation) in enumerate(region.edges):
        style = canvas.line_style(position)
        axes.contour(
            counts,
            diameters,
            violation,
            [0],
            colors=style["color"],
            linestyles=[style["linestyle"]],
            linewidths=1.4,
        )
        axes.plot([], [], label=canvas.label(formatter.display.limit_words(limit), 44), **style)
    canvas.mark(axes, design.count, scale.of(design.diameter), name)
    axes.set(xlim=counts[[0, -1]], ylim=diameters[[0, -1]])
    canvas.plain_log_ticks(axes.xaxis, whole=True)
    canvas.plain_log_ticks(axes.yaxis)
    canvas.legend_below(figure)
    return figure
