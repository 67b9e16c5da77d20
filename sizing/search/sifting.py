"""Which designs of a space meet the limits. Each limit is applied by the quickest exact means."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TypeAlias

import numpy as np

from constraints.bisection import narrow
from constraints.bounding import narrow_sum
from constraints.runs import Runs, per_run
from constraints.shortcuts import PowerLaw, narrow_powers
from sizing.physics.metrics import Depends
from sizing.problem.limits import Limit
from sizing.search.dust_limits import hopeful, monotone_pieces, within_similar
from sizing.search.edges import Edge, edges_of
from sizing.search.space import Space

_Bands: TypeAlias = dict[tuple[str, int], list[Edge]]  # by metric and duty


def feasible(space: Space) -> Runs:
    """Every design that meets all the limits."""
    edges = edges_of(space)
    return Runs.join(
        [_within(space, runs, edges, to_optimise=True) for runs in space.whole_lanes()]
    )


def blockers(space: Space) -> list[Limit | None]:
    """For each problem with no design, the limit that ruled out the last ones, if any did."""
    edges, problems = edges_of(space), space.batch.problems
    reached = np.full(len(problems), -1)
    for runs in space.whole_lanes():
        for stage in range(len(edges) + 1):
            runs = _within(space, runs, edges[stage - 1 : stage]) if stage else runs
            rows = space.row(runs.lane)
            reached[rows] = np.maximum(reached[rows], stage)
    return [
        problem.limits[edges[stage].limit] if 0 <= stage < len(edges) else None
        for problem, stage in zip(problems, reached.tolist(), strict=True)
    ]


def _within(space: Space, runs: Runs, edges: Sequence[Edge], *, to_optimise: bool = False) -> Runs:
    powers: list[Edge] = []
    cheap: _Bands = {}
    dear: _Bands = {}
    for edge in edges:
        metric = edge.metric
        # Upstream banks add a constant to the pressure drop, which is then no power of D.
        is_shifted = space.batch.duties[edge.duty].first.upstream and metric.is_uncertain
        if metric.exponent and not is_shifted:
            powers.append(edge)
        else:
            bands = cheap if metric.depends < Depends.DUST else dear
            bands.setdefault((metric.name, edge.duty), []).append(edge)
    runs = _within_powers(space, runs, powers) if powers else runs
    for band in cheap.values():
        runs = _within_band(space, runs, band)
    if not (dear or to_optimise):
        return runs
    pieces = monotone_pieces(space, runs)
    always_falls = pieces is runs  # nothing had to be broken up
    for band in dear.values():
        pieces = _within_band(space, pieces, band, in_blocks=always_falls)
    return pieces


def _within_powers(space: Space, runs: Runs, edges: Sequence[Edge]) -> Runs:
    designs = space.evaluate(runs.lane, runs.last)
    laws = (
        PowerLaw(designs.value(metric, duty), metric.exponent or 0, side, per_run(by, designs.row))
        for _, metric, duty, side, by in edges
    )
    return narrow_powers(runs, laws)


def _within_band(
    space: Space, runs: Runs, band: Sequence[Edge], *, in_blocks: bool = False
) -> Runs:
    """The edges are all of one metric and duty."""
    metric, duty = band[0].metric, band[0].duty
    is_of_dust = metric.depends is Depends.DUST
    if is_of_dust and len(runs) and all(m.is_similar for m in space.batch.duties[duty].gradings):
        return within_similar(space, runs, band)
    for edge in band:
        if is_of_dust and in_blocks and edge.guards_performance and len(runs):
            runs = hopeful(space, runs, edge)
        value = per_run(edge.value, space.row(runs.lane))
        if metric.split:
            runs = narrow_sum(runs, space.parts(metric), edge.side, value)
        else:
            runs = narrow(runs, space.measure(metric, duty), edge.side, value)
    return runs
