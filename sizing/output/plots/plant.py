"""The best design at each count, and an existing fan against its system."""

from __future__ import annotations

import numpy as np
from matplotlib.figure import Figure

from sizing.output.blocks import Formatter
from sizing.output.plots import canvas
from sizing.physics.metrics import METRICS
from sizing.search.evaluation import scalar
from sizing.studies.fan import at_flow


def count_figure(formatter: Formatter) -> Figure:
    """The objective against the count, which shows how flat the optimum is."""
    answer = formatter.answer
    assert answer.design_row
    name = answer.problem.objective
    metric = METRICS["annual_cost" if name == "count" else name]
    rows = answer.batch.evaluate(answer.by_count).rows()
    scale = formatter.display.column_scale(metric, answer.design_row[metric.key])
    figure = Figure(figsize=canvas.SMALL)
    axes = figure.subplots()
    for position, kind in enumerate(dict.fromkeys(map(formatter.kind, rows))):
        members = [row for row in rows if formatter.kind(row) == kind]
        counts, values = (
            [row["count"] for row in members],
            [scale.of(row[metric.key]) for row in members],
        )
        style = canvas.point_style(position)
        axes.plot(counts, values, markersize=4, label=canvas.label(kind), **style)
    canvas.mark(
        axes, answer.design_row["count"], scale.of(answer.design_row[metric.key]), "Optimum"
    )
    axes.set(xlabel=canvas.COUNT_LABEL, ylabel=canvas.axis_label(metric.label, scale))
    canvas.set_ticks(axes.xaxis, "count", 7)
    canvas.set_ticks(axes.yaxis, metric.kind)
    canvas.legend_below(figure)
    return figure


def fan_figure(formatter: Formatter) -> Figure:
    """The fan curve, the system curves with and without the cyclones, and the operating point."""
    answer = formatter.answer
    problem, design, fan = answer.problem, answer.design, answer.problem.fans[0]
    assert design
    flow_scale, pressure_scale = (
        formatter.display.scale(kind) for kind in ("flow", "pressure drop")
    )

    def system(flow: float) -> float:
        return fan.resistance * flow**2 + scalar(at_flow(problem, design, flow).pressure_drop)

    flows = np.linspace(
        max(fan.curve.flows[0], fan.curve.flows[-1] / 1000), fan.curve.flows[-1], 60
    )
    curves = {
        "Fan": np.asarray(fan.pressure(flows)),
        "System with cyclones": np.array([system(flow) for flow in flows]),
        "System alone": fan.resistance * flows**2,
    }
    figure = Figure(figsize=canvas.SMALL)
    axes = figure.subplots()
    for position, (name, pressures) in enumerate(curves.items()):
        style = canvas.line_style(position)
        axes.plot(flows / flow_scale.factor, pressures / pressure_scale.factor, label=name, **style)
    if answer.damper_open:
        flow = answer.damper_open.duty.feed.flow
        axes.plot(
            flow_scale.of(flow),
            pressure_scale.of(system(flow)),
            "o",
            color="black",
            label="Damper open",
        )
    flow = problem.duties[0].feed.flow
    canvas.mark(axes, flow_scale.of(flow), pressure_scale.of(system(flow)), "Base duty")
    axes.set_ylim(0, pressure_scale.of(1.2 * max(curves["Fan"].max(), system(flow))))
    axes.set(
        xlabel=canvas.axis_label("Gas flow", flow_scale),
        ylabel=canvas.axis_label("Pressure", pressure_scale),
    )
    axes.locator_params(nbins=4)
    canvas.legend_below(figure)
    return figure
