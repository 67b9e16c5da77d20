"""A Pareto front, coloured by type, or by vendor."""

from __future__ import annotations

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sizing.output.blocks import Formatter
from sizing.output.plots import canvas
from sizing.physics.metrics import Metric
from sizing.search.evaluation import Row
from sizing.studies.front import Front

_MOST_QUOTES = 9
_NEGLIGIBLE_GAIN = 0.002  # of the front's span: about a pixel


def front_figure(
    front: Front, formatter: Formatter, design_row: Row, name: str, size: tuple[float, float]
) -> Figure:
    """A Pareto front, with the limits, the knee and one named design marked.

    A third objective gets its own panel.
    """
    x_metric, _ = front.axes
    y_metrics = [metric for metric in front.objectives if metric is not x_metric]
    figure = Figure(figsize=(size[0], size[1] * (1 + 0.4 * (len(y_metrics) - 1))))
    panels = figure.subplots(len(y_metrics), squeeze=False)[:, 0]
    for axes, metric in zip(panels, y_metrics, strict=True):
        _panel(axes, front, formatter, (x_metric, metric), design_row, name)
    canvas.legend_below(figure)
    return figure


def _series(rows: list[Row], formatter: Formatter) -> dict[str, list[Row]]:
    """The designs by type or quote; by vendor, if there are more quotes than markers."""
    is_many = len({formatter.kind(row) for row in rows}) > _MOST_QUOTES
    series: dict[str, list[Row]] = {}
    for row in rows:
        name = row["vendor"] if is_many and row.get("vendor") else formatter.kind(row)
        series.setdefault(name, []).append(row)
    return series


def _off_the_scale(front: Front, y_metric: Metric, design_row: Row) -> list[Row]:
    """The design rows at the front's end that cost far more for almost no gain.

    If they were plotted, they would squash the rest into a corner.
    """
    if y_metric.sense < 0:
        return []
    others = [metric for metric in front.objectives if metric is not y_metric]
    rest = np.array([[m.sense * row[m.key] for m in others] for row in front.rows], float)
    costs = np.array([row[y_metric.key] for row in front.rows], float)
    tolerance = _NEGLIGIBLE_GAIN * np.ptp(rest, axis=0)
    # The scale must reach the costliest design that no cheaper one nearly matches.
    top = max(costs[front.knee], design_row[y_metric.key])
    for position in np.argsort(-costs):
        if not (rest[costs < costs[position]] <= rest[position] + tolerance).all(axis=1).any():
            top = max(top, costs[position])
            break
    return [row for row in front.rows if row[y_metric.key] > top + 0.1 * (top - costs.min())]


def _panel(
    axes: Axes,
    front: Front,
    formatter: Formatter,
    metrics: tuple[Metric, Metric],
    design_row: Row,
    name: str,
) -> None:
    """Draw one pair of objectives."""
    display = formatter.display
    scales = [display.column_scale(m, max(row[m.key] for row in front.rows)) for m in metrics]

    def coordinates(rows: list[Row]) -> list[list[float]]:
        return [[s.of(row[m.key]) for row in rows] for m, s in zip(metrics, scales, strict=True)]

    off_scale = _off_the_scale(front, metrics[1], design_row)
    for position, (text, members) in enumerate(_series(front.rows, formatter).items()):
        if rows := [row for row in members if row not in off_scale]:
            size = 3.5 if len(front.rows) > 40 else 5
            axes.plot(
                *coordinates(rows),
                markersize=size,
                label=canvas.label(text),
                **canvas.point_style(position),
            )
    axes.plot(
        *coordinates([front.rows[front.knee]]),
        "D",
        markersize=11,
        fillstyle="none",
        color="black",
        label="Knee of the curve",
        zorder=10,
    )
    (x,), (y,) = coordinates([design_row])
    canvas.mark(axes, x, y, canvas.label(name))
    if off_scale:
        highest = max(off_scale, key=lambda row: row[metrics[1].key])
        figure = formatter.figure(highest, metrics[1].name)
        text = f"{len(off_scale)} off the scale, up to {figure}, for almost no gain"
        edge: dict[str, Any] = {
            "transform": axes.get_xaxis_transform(),
            "clip_on": False,
            "fillstyle": "none",
        }
        axes.plot(
            coordinates([highest])[0], [1], "^", color="black", label=canvas.label(text), **edge
        )

    # A limit far from the front would squash it, so only near ones are drawn.
    views = axes.get_xlim(), axes.get_ylim()
    lines = zip(metrics, scales, views, (axes.axvline, axes.axhline), strict=True)
    drawn = 0
    for metric, scale, (low, high), draw in lines:
        for limit in front.answer.problem.limits:
            duty, factor = limit.scales[0]
            bound = scale.of(limit.bound * factor)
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
    axes.set_xlabel(canvas.metric_label(metrics[0], scales[0]))
    axes.set_ylabel(canvas.metric_label(metrics[1], scales[1]))
    canvas.set_ticks(axes.xaxis, metrics[0].kind)
    canvas.set_ticks(axes.yaxis, metrics[1].kind)
