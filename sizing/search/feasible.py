"""The feasible set: the designs that meet every limit."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow
from constraints.bounding import narrow_sum
from constraints.limits import Side, inside, widened
from constraints.runs import Intervals, per_interval, stretches
from constraints.shortcuts import PowerLaw, SharedCurve, narrow_powers, narrow_shared
from sizing.errors import InputError
from sizing.physics.bank import cyclones_in_service
from sizing.physics.efficiency import Reversal
from sizing.physics.geometry import CurveSource
from sizing.physics.metrics import Depends, Metric
from sizing.physics.size_fractions import METRIC_FRACTIONS
from sizing.problem.limits import Limit
from sizing.problem.problem import Problem
from sizing.search.space import Space


class Bound(NamedTuple):
    """One limit in one duty, with a value for all the problems or one for each."""

    limit: int  # its position
    metric: Metric
    duty: int
    side: Side
    value: Num

    @property
    def is_performance_limit(self) -> bool:
        """Whether it is against doing worse."""
        return (self.side == "max") == (self.metric.sense > 0)


def bounds_of(space: Space) -> list[Bound]:
    """From the cheapest to work out to the dearest. The counts are laid out within theirs."""
    edges, problems = [], space.batch.problems
    limits = problems[0].limits
    are_shared = all(problem.limits is limits for problem in problems)
    for position, limit in enumerate(limits):
        for entry, (duty, scale) in enumerate(() if limit.name == "count" else limit.held):
            bound = limit.bound * scale if are_shared else bounds_in(problems, position, entry)
            value = widened(limit.side, bound, space.tolerance)
            edges.append(Bound(position, limit.metric, duty, limit.side, value))
    return sorted(edges, key=attrgetter("metric.depends"))


def bounds_in(problems: Sequence[Problem], position: int, entry: int) -> Floats:
    """Each problem's bound for one of its limits, in one of the duties that this is held in."""
    limits = (problem.limits[position] for problem in problems)
    return np.array([limit.bound * limit.held[entry][1] for limit in limits])


_Bands: TypeAlias = dict[tuple[str, int], list[Bound]]  # by metric and duty


def feasible(space: Space) -> Intervals:
    """Every design that meets all the limits."""
    edges = bounds_of(space)
    return Intervals.join(
        [_within(space, runs, edges, to_optimise=True) for runs in space.whole_lanes()]
    )


def blockers(space: Space) -> list[Limit | None]:
    """For each problem with no design, the limit that ruled out the last ones, if any did."""
    edges, problems = bounds_of(space), space.batch.problems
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


def _within(
    space: Space, runs: Intervals, edges: Sequence[Bound], *, to_optimise: bool = False
) -> Intervals:
    powers: list[Bound] = []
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


def _within_powers(space: Space, runs: Intervals, edges: Sequence[Bound]) -> Intervals:
    designs = space.evaluate(runs.lane, runs.last)
    laws = (
        PowerLaw(
            designs.value(metric, duty), metric.exponent or 0, side, per_interval(by, designs.row)
        )
        for _, metric, duty, side, by in edges
    )
    return narrow_powers(runs, laws)


def _within_band(
    space: Space, runs: Intervals, band: Sequence[Bound], *, in_blocks: bool = False
) -> Intervals:
    """The edges are all of one metric and duty."""
    metric, duty = band[0].metric, band[0].duty
    is_of_dust = metric.depends is Depends.DUST
    if (
        is_of_dust
        and len(runs)
        and all(m.is_similar for m in space.batch.duties[duty].efficiency_models)
    ):
        return within_similar(space, runs, band)
    for edge in band:
        if is_of_dust and in_blocks and edge.is_performance_limit and len(runs):
            runs = prune_count_blocks(space, runs, edge)
        value = per_interval(edge.value, space.row(runs.lane))
        if metric.split:
            runs = narrow_sum(runs, space.parts(metric), edge.side, value)
        else:
            runs = narrow(runs, space.measure(metric, duty), edge.side, value)
    return runs


_MOST_SINGLE_POINTS = 5_000_000
_COUNTS_IN_A_BLOCK = 64


def within_similar(space: Space, runs: Intervals, band: Sequence[Bound]) -> Intervals:
    """N cyclones of diameter D catch what one of diameter D N^(1/3) would."""
    metric, duty, sense = band[0].metric, band[0].duty, band[0].metric.sense
    duties, lanes = space.batch.duties[duty], space.evaluate(runs.lane, 1)

    # Sense × metric rises with the diameter, as a shared curve must.
    def of_one(run: Ints, diameter: Floats) -> Floats:
        one = duties.operation(lanes.row[run], lanes.candidate[run], 1.0, diameter)
        return np.multiply(sense, metric.of(one))

    def of_bank(lane: Ints, index: Ints) -> Floats:
        return sense * space.evaluate(lane, index).value(metric, duty)

    edges: list[tuple[Side, Num]] = [
        ("max" if edge.is_performance_limit else "min", sense * per_interval(edge.value, lanes.row))
        for edge in band
    ]
    group = lanes.row * len(space.batch.first.candidates) + lanes.candidate
    stretch = lanes.diameter * np.cbrt(cyclones_in_service(lanes.count, duties.first.in_service))
    return narrow_shared(runs, of_bank, SharedCurve(group, stretch, of_one), edges)


def prune_count_blocks(space: Space, runs: Intervals, edge: Bound) -> Intervals:
    """Drop blocks of neighbouring counts that miss even with their fewest and smallest cyclones.

    More cyclones of one diameter each take less gas, and so catch less.
    """
    starts, sizes = stretches(runs.lane // _COUNTS_IN_A_BLOCK)
    best = space.evaluate(*(np.minimum.reduceat(each, starts) for each in (runs.lane, runs.first)))
    may_meet = inside(
        best.value(edge.metric, edge.duty), edge.side, per_interval(edge.value, best.row)
    )
    return runs[may_meet.repeat(sizes)]


def monotone_pieces(space: Space, runs: Intervals) -> Intervals:
    """Break up any stretch along which efficiency might not fall, so that all of it is tried."""
    for position, duties in enumerate(space.batch.duties):
        for model in duties.efficiency_models:
            if model.reversal and len(runs):
                runs = _broken_up(space, runs, position, model.reversal)
    return runs


def _broken_up(space: Space, runs: Intervals, duty: int, reversal: Reversal) -> Intervals:
    portions = (
        [own.portion(part) for part in METRIC_FRACTIONS] for own in space.batch.duties[duty].each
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
        return np.where(risk & (bank.shape.method == CurveSource.CHOSEN), 1.0, 0.0)

    unsure = doubt(runs.lane, runs.last) > 0
    if not unsure.any():
        return runs
    sound, tails = (narrow(runs[unsure], doubt, side, 0.5) for side in ("max", "min"))
    if tails.size > _MOST_SINGLE_POINTS * space.resolution:
        raise InputError(
            "dust.sizes: with particles this fine the model needs every diameter tried, and "
            "there are too many; use a larger search.diameter_step, or narrower limits"
        )
    return Intervals.join([runs[~unsure], sound, tails.split(space.resolution)])
