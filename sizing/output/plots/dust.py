"""Size distributions and grade-efficiency curves."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from sizing.output.blocks import Formatter
from sizing.output.plots import canvas
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.size_distribution import Distribution
from sizing.studies.answer import Answer
from sizing.studies.uncertainty import band

_MICRONS = 1e6


def distribution_figure(
    dusts: Mapping[str, Distribution],
    size: tuple[float, float],
    stated: Mapping[int, float] | None = None,
) -> Figure:
    """Cumulative size distributions, and any percentiles that the lab's file states."""
    figure = Figure(figsize=size)
    axes = figure.subplots()
    low = min(dust.percentile(0.2) for dust in dusts.values())
    high = max(dust.percentile(99.8) for dust in dusts.values())
    low = max(low, min(dust.percentile(10) for dust in dusts.values()) / 10)
    for position, (name, dust) in enumerate(dusts.items()):
        edges, passing = dust.edges, dust.passing
        if edges[0] == 0:  # that class is linear in size, which is a curve on this axis
            share = np.geomspace(1e-3, 1, 30, endpoint=False)
            top = edges[1] if np.isfinite(edges[1]) else 0
            edges, passing = (
                np.append(top * share, edges[1:]),
                np.append(passing[1] * share, passing[1:]),
            )
        known = np.isfinite(edges) & (edges > 0)
        axes.plot(
            edges[known] * _MICRONS,
            passing[known] * 100,
            label=canvas.label(name),
            **canvas.line_style(position),
        )
    if stated:
        sizes = np.array(list(stated.values())) * _MICRONS
        axes.plot(sizes, list(stated), label="Stated in the file", **canvas.point_style(1))
    _size_axes(axes, low / 1.5, high * 1.5, "Mass below this size (%)")
    canvas.legend_below(figure)
    return figure


def grade_figure(answer: Answer) -> Figure:
    """The train's grade efficiency under each model that applies, with its prediction range."""
    assert answer.design
    figure = Figure(figsize=canvas.SMALL)
    axes = figure.subplots()
    results = answer.model_results[0]
    cut_sizes = [result.design_row["cut_size_m"] for result in results]
    sizes = np.geomspace(min(cut_sizes) / 10, max(cut_sizes) * 12, 200)
    best, _, worst = (
        100 * (1 - t.grade_penetration(sizes)) for t in band(answer.problem, answer.design)
    )
    label = f"90 % prediction range,\n{canvas.label(Formatter(answer, 'si').range_source)}"
    axes.fill_between(sizes * _MICRONS, worst, best, color="#d9d9d9", label=label)
    for result in results:
        train = result.problem.train(result.design)
        penetration = train.grade_penetration(sizes)
        is_used = result.model == answer.problem.duties[0].models.efficiency
        name = train.duty.models.efficiency_model(train.built.shape).label
        axes.plot(
            sizes * _MICRONS,
            100 * (1 - penetration),
            linewidth=2.6 if is_used else 1.5,
            label=f"{name} (used)" if is_used else name,
            **canvas.line_style(list(EFFICIENCY_MODELS).index(result.model)),
        )
    _size_axes(axes, sizes[0], sizes[-1], "Share collected (%)")
    canvas.legend_below(figure)
    return figure


def _size_axes(axes: Axes, low: float, high: float, vertical: str) -> None:
    axes.set(xscale="log", xlim=(low * _MICRONS, high * _MICRONS), ylim=(-2, 102))
    axes.set(xlabel="Particle size (µm)", ylabel=vertical)
    canvas.plain_log_ticks(axes.xaxis)
