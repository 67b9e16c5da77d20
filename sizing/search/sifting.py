"""Which designs of a space meet the limits. Each limit is applied by the quickest exact means."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple, TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow
from constraints.bounding import narrow_sum
from constraints.limits import Side, inside, widened
from constraints.runs import Runs, per_run, stretches
from constraints.shortcuts import PowerLaw, SharedCurve, narrow_powers, narrow_shared
from sizing.errors import InputError
from sizing.physics.bank import working
from sizing.physics.efficiency import Reversal
from sizing.physics.geometry import Method
from sizing.physics.metrics import Depends, Metric
from sizing.physics.particles import METRIC_PARTS
from sizing.problem.data import Problem
from sizing.problem.limits import Limit
from sizing.search.space import Space

_MOST_SINGLE_POINTS = 5_000_000
_COUNTS_IN_A_BLOCK = 64


class _Edge(NamedTuple):
    """One limit in one duty, with a value for all the problems or one for each."""

    limit: int  # its position
    metric: Metric
    duty: int
    side: Side
    value: Num

    @property
    def guards_performance(self) -> bool:
        return (self.side == "max") == (self.metric.sense > 0)


_Bands: TypeAlias = dict[tuple[str, int], list[_Edge]]  # by metric and duty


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
    limits = problems[0].limits
    are_shared = all(problem.limits is limits for problem in problems)
    for position, limit in enumerate(limits):
        for entry, (duty, scale) in enumerate(() if limit.name == "count" else limit.held):
            bound = limit.bound * scale if are_shared else bounds_in(problems, position, entry)
            value = widened(limit.side, bound, space.tolerance)
            edges.append(_Edge(position, limit.metric, duty, limit.side, value))
    return sorted(edges, key=attrgetter("metric.depends"))


def bounds_in(problems: Sequence[Problem], position: int, entry: int) -> Floats:
    """Each problem's bound for one of its limits, in one of the duties that this is held in."""
    limits = (problem.limits[position] for problem in problems)
    return np.array([limit.bound * limit.held[entry][1] for limit in limits])


def _within(space: Space, runs: Runs, edges: Sequence[_Edge], *, to_optimise: bool = False) -> Runs:
    powers: list[_Edge] = []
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
    pieces = _monotone_pieces(space, runs)
    is_whole = pieces is runs  # so efficiency falls along every lane
    for band in dear.values():
        pieces = _within_band(space, pieces, band, in_blocks=is_whole)
    return pieces


def _within_powers(space: Space, runs: Runs, edges: Sequence[_Edge]) -> Runs:
    designs = space.evaluate(runs.lane, runs.last)
    laws = (
        PowerLaw(designs.value(metric, duty), metric.exponent or 0, side, per_run(by, designs.row))
        for _, metric, duty, side, by in edges
    )
    return narrow_powers(runs, laws)


def _within_band(
    space: Space, runs: Runs, band: Sequence[_Edge], *, in_blocks: bool = False
) -> Runs:
    """The edges are all of one metric and duty."""
    metric, duty = band[0].metric, band[0].duty
    is_of_dust = metric.depends is Depends.DUST
    if is_of_dust and len(runs) and all(m.is_similar for m in space.batch.duties[duty].gradings):
        return _within_similar(space, runs, band)
    for edge in band:
        if is_of_dust and in_blocks and edge.guards_performance and len(runs):
            runs = _hopeful(space, runs, edge)
        value = per_run(edge.value, space.row(runs.lane))
        if metric.split:
            runs = narrow_sum(runs, space.parts(metric), edge.side, value)
        else:
            runs = narrow(runs, space.measure(metric, duty), edge.side, value)
    return runs


def _within_similar(space: Space, runs: Runs, band: Sequence[_Edge]) -> Runs:
    """N cyclones of diameter D catch what one of diameter D N^(1/3) would."""
    metric, duty, sense = band[0].metric, band[0].duty, band[0].metric.sense
    duties, lanes = space.batch.duties[duty], space.evaluate(runs.lane, 1)

    # Sense × metric rises with the diameter, as a shared curve must.
    def of_one(run: Ints, diameter: Floats) -> Floats:
        one = duties.operation(lanes.row[run], lanes.option[run], 1.0, diameter)
        return np.multiply(sense, metric.of(one))

    def of_bank(lane: Ints, index: Ints) -> Floats:
        return sense * space.evaluate(lane, index).value(metric, duty)

    edges: list[tuple[Side, Num]] = [
        ("max" if edge.guards_performance else "min", sense * per_run(edge.value, lanes.row))
        for edge in band
    ]
    group = lanes.row * len(space.batch.first.options) + lanes.option
    stretch = lanes.diameter * np.cbrt(working(lanes.count, duties.first.in_service))
    return narrow_shared(runs, of_bank, SharedCurve(group, stretch, of_one), edges)


def _hopeful(space: Space, runs: Runs, edge: _Edge) -> Runs:
    """Drop blocks of neighbouring counts that miss even with their fewest and smallest cyclones.

    More cyclones of one diameter each take less gas, and so catch less.
    """
    starts, sizes = stretches(runs.lane // _COUNTS_IN_A_BLOCK)
    best = space.evaluate(*(np.minimum.reduceat(each, starts) for each in (runs.lane, runs.first)))
    may_meet = inside(best.value(edge.metric, edge.duty), edge.side, per_run(edge.value, best.row))
    return runs[may_meet.repeat(sizes)]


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
