"""A Pareto front, coloured by type."""

from __future__ import annotations

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sizing.output.blocks import Words
from sizing.output.plots import canvas
from sizing.physics.metrics import Metric
from sizing.search.evaluation import Row
from sizing.studies.front import Front


def front_figure(
    front: Front, words: Words, design: Row, name: str, size: tuple[float, float]
) -> Figure:
    """With the limits, the knee and one named design. A third objective gets its own panel."""
    bought, _ = front.axes
    paid = [metric for metric in front.objectives if metric is not bought]
    figure = Figure(figsize=(size[0], size[1] * (1 + 0.4 * (len(paid) - 1))))
    for axes, metric in zip(figure.subplots(len(paid), squeeze=False)[:, 0], paid, strict=True):
        _panel(axes, front, words, (bought, metric), design, name)
    canvas.legend_below(figure)
    return figure


def _panel(
    axes: Axes, front: Front, words: Words, metrics: tuple[Metric, Metric], design: Row, name: str
) -> None:
    display = words.display
    scales = [display.scale(m.kind, max(row[m.key] for row in front.rows)) for m in metrics]

    def at(rows: list[Row]) -> list[list[float]]:
        return [[s.of(row[m.key]) for row in rows] for m, s in zip(metrics, scales, strict=True)]

    types = {option.shape.name: option.shape.label for option in front.answer.problem.options}
    for position, (kind, text) in enumerate(types.items()):
        if rows := [row for row in front.rows if row["type"] == kind]:
            size = 3.5 if len(front.rows) > 40 else 5
            axes.plot(
                *at(rows), markersize=size, label=canvas.label(text), **canvas.point_style(position)
            )
    axes.plot(
        *at([front.rows[front.knee]]),
        "D",
        markersize=11,
        fillstyle="none",
        color="black",
        label="Knee",
        zorder=10,
    )
    (x,), (y,) = at([design])
    canvas.mark(axes, x, y, canvas.label(name))

    # A limit far from the front would squash it, so only near ones are drawn.
    views = axes.get_xlim(), axes.get_ylim()
    lines = zip(metrics, scales, views, (axes.axvline, axes.axhline), strict=True)
    drawn = 0
    for metric, scale, (low, high), draw in lines:
        for limit in front.answer.problem.limits:
            duty, by = limit.scales[0]
            bound = scale.of(limit.bound * by)
            if (
                limit.name == metric.name
                and duty == 0
                and 2 * low - high <= bound <= 2 * high - low
            ):
                drawn += 1
                style = canvas.line_style(drawn) | {"color": "#555555"}
                draw(
                    bound,
                    linewidth=1,
                    label=canvas.label(f"{metric.label} {display.limit(limit)}"),
                    **style,
                )
    axes.set_xlabel(canvas.axis_label(metrics[0].label, scales[0]))
    axes.set_ylabel(canvas.axis_label(metrics[1].label, scales[1]))
    axes.locator_params(nbins=6)
