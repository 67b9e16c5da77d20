"""Which designs of a space meet the limits. Each limit is applied by the quickest exact means."""

from __future__ import annotations

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow
from constraints.bounding import narrow_sum
from constraints.limits import Side, widened
from constraints.runs import Runs, per_run
from constraints.shortcuts import PowerLaw, SharedCurve, narrow_powers, narrow_shared
from sizing.errors import InputError
from sizing.physics.bank import working
from sizing.physics.efficiency import Reversal
from sizing.physics.geometry import Method
from sizing.physics.metrics import Depends, Metric
from sizing.physics.particles import METRIC_PARTS
from sizing.problem.limits import Limit
from sizing.search.space import Space

_MOST_SINGLE_POINTS = 5_000_000


class _Edge(NamedTuple):
    """One limit in one duty, with a value for all the problems or one for each."""

    limit: int  # its position
    metric: Metric
    duty: int
    side: Side
    value: Num


def feasible(space: Space) -> Runs:
    """Every design that meets all the limits."""
    edges = _edges(space)
    return Runs.join(
        [_within(space, runs, edges, to_optimise=True) for runs in space.whole_lanes()]
    )


def blockers(space: Space) -> list[Limit | None]:
    """For each problem with no design, the limit that ruled out the last ones, if any did."""
    edges, problems = _edges(space), space.batch.problems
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


def _edges(space: Space) -> list[_Edge]:
    """From the cheapest to work out to the dearest. The counts are laid out within theirs."""
    edges, problems = [], space.batch.problems
    if all(problem.limits is problems[0].limits for problem in problems):
        problems = problems[:1]
    for position, limit in enumerate(problems[0].limits):
        same = [problem.limits[position] for problem in problems]
        for entry, (duty, _) in enumerate(() if limit.name == "count" else limit.held):
            bounds = [each.bound * each.held[entry][1] for each in same]
            bound: Num = bounds[0] if len(set(bounds)) == 1 else np.array(bounds)
            value = widened(limit.side, bound, space.tolerance)
            edges.append(_Edge(position, limit.metric, duty, limit.side, value))
    return sorted(edges, key=lambda edge: edge.metric.depends)


def _within(space: Space, runs: Runs, edges: Sequence[_Edge], *, to_optimise: bool = False) -> Runs:
    powers: list[_Edge] = []
    bands: dict[tuple[str, int], list[_Edge]] = {}
    for edge in edges:
        # Upstream banks add a constant to the pressure drop, which is then no power of D.
        is_shifted = edge.metric.is_uncertain and space.batch.duties[edge.duty].first.upstream
        if edge.metric.exponent and not is_shifted:
            powers.append(edge)
        else:
            bands.setdefault((edge.metric.name, edge.duty), []).append(edge)
    runs = _within_powers(space, runs, powers) if powers else runs
    cheap = [band for band in bands.values() if band[0].metric.depends < Depends.DUST]
    dear = list(bands.values())[len(cheap) :]
    for band in cheap:
        runs = _within_band(space, runs, band)
    runs = _monotone_pieces(space, runs) if dear or to_optimise else runs
    for band in dear:
        runs = _within_band(space, runs, band)
    return runs


def _within_powers(space: Space, runs: Runs, edges: Sequence[_Edge]) -> Runs:
    designs = space.evaluate(runs.lane, runs.last)
    laws = (
        PowerLaw(designs.value(metric, duty), metric.exponent or 0, side, per_run(by, designs.row))
        for _, metric, duty, side, by in edges
    )
    return narrow_powers(runs, laws)


def _within_band(space: Space, runs: Runs, band: Sequence[_Edge]) -> Runs:
    """The edges are all of one metric and duty."""
    metric, duty = band[0].metric, band[0].duty
    is_similar = all(model.is_similar for model in space.batch.duties[duty].gradings)
    if metric.depends is Depends.DUST and is_similar and len(runs):
        return _within_similar(space, runs, band)
    for edge in band:
        value = per_run(edge.value, space.row(runs.lane))
        if metric.split:
            runs = narrow_sum(runs, space.parts(metric), edge.side, value)
        else:
            runs = narrow(runs, space.measure(metric, duty), edge.side, value)
    return runs


def _within_similar(space: Space, runs: Runs, band: Sequence[_Edge]) -> Runs:
    """N cyclones of diameter D catch what one of diameter D N^(1/3) would."""
    metric, duty, batch = band[0].metric, band[0].duty, space.batch
    options = len(batch.first.options)
    row_of, option_of = np.divmod(np.arange(len(batch.problems) * options), options)

    def of_one(group: Ints, diameter: Floats) -> Floats:
        one = batch.duties[duty].operation(row_of[group], option_of[group], 1.0, diameter)
        return np.asarray(metric.of(one))

    group = space.row(runs.lane) * options + space.option(runs.lane)
    in_service = working(space.count(runs.lane).astype(float), batch.duties[duty].first.in_service)
    stretch = space.step(runs.lane) * np.cbrt(in_service)
    edges = [(edge.side, per_run(edge.value, row_of)) for edge in band]
    curve = SharedCurve(group, len(row_of), stretch, of_one)
    return narrow_shared(runs, space.measure(metric, duty), curve, edges)


def _monotone_pieces(space: Space, runs: Runs) -> Runs:
    """Break up any stretch along which efficiency might not fall, so that all of it is tried."""
    for position, duties in enumerate(space.batch.duties):
        for model in duties.gradings:
            if model.reversal and len(runs):
                runs = _broken_up(space, runs, position, model.reversal)
    return runs


def _broken_up(space: Space, runs: Runs, duty: int, reversal: Reversal) -> Runs:
    portions = (
        [own.portion(part) for part in METRIC_PARTS] for own in space.batch.duties[duty].each
    )
    exposed = np.array(
        [
            min(reversal.exposed_size(p.sizes[:, 0], p.reaching[:, 0]) for p in own if p.exists)
            for own in portions
        ]
    )

    def doubt(lane: Ints, index: Ints) -> Floats:
        bank = space.evaluate(lane, index).operation(duty).bank
        size = exposed[space.row(lane)] / bank.cut_size_factor
        with np.errstate(all="ignore"):  # a shape with a curve of its own may not suit the model
            risk = reversal.is_possible(bank.shape, bank.diameter, bank.flow, bank.stream, size)
        return np.where(risk & (bank.shape.method == Method.CHOSEN), 1.0, 0.0)

    unsure = doubt(runs.lane, runs.last) > 0
    if not unsure.any():
        return runs
    sound, tails = (narrow(runs[unsure], doubt, side, 0.5) for side in ("max", "min"))
    if tails.size > _MOST_SINGLE_POINTS * space.resolution:
        raise InputError(
            "dust.sizes: with particles this fine the model needs every diameter tried, and "
            "there are too many; use a larger search.diameter_step, or narrower limits"
        )
    return Runs.join([runs[~unsure], sound, tails.split(space.resolution)])
