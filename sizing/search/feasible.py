"""The feasible set: the designs that meet every limit.

Each limit becomes a `Bound` in every duty that it holds in. `feasible` starts from whole grid
lines, and narrows them by each bound with the quickest method that is exact for its metric.
"""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.intervals import Intervals, equal_runs, per_interval
from constraints.limits import Side, inside, widened
from constraints.narrowing import (
    PowerLaw,
    SharedCurve,
    narrow_monotone,
    narrow_power_laws,
    narrow_shared_curve,
    narrow_sum,
)
from sizing.errors import InputError
from sizing.physics.bank import cyclones_in_service
from sizing.physics.duty import Duty
from sizing.physics.efficiency import Reversal
from sizing.physics.geometry import CurveSource
from sizing.physics.metrics import Depends, Metric
from sizing.physics.size_fractions import METRIC_FRACTIONS
from sizing.problem.judging import waiver
from sizing.problem.limits import Limit
from sizing.problem.problem import Problem
from sizing.search.space import Space

_COUNTS_IN_A_BLOCK = 64
_MOST_SINGLE_POINTS = 5_000_000


class Bound(NamedTuple):
    """One limit in one duty."""

    limit: int  # its position in the problem's limits
    metric: Metric
    duty: int
    side: Side
    value: Num  # tolerance included; one for the whole batch, or one for each problem

    @property
    def limits_bad_side(self) -> bool:
        """Whether it is a minimum on a metric that is best high, or a maximum on one best low."""
        return (self.side == "max") == (self.metric.sense > 0)


def feasible(space: Space) -> Intervals:
    """Every design that meets all the limits, in intervals that are ready to be optimised over."""
    bounds = _bounds(space)
    return Intervals.join(
        [_narrow(space, lines, bounds, to_optimise=True) for lines in space.whole_lines()]
    )


def blockers(space: Space) -> list[Limit | None]:
    """For each problem with no design, the limit that ruled out the last ones, if any did."""
    bounds, problems = _bounds(space), space.batch.problems
    # How many bounds, taken in order, some design meets; -1 for a problem with no lines at all.
    passed = np.full(len(problems), -1)
    for intervals in space.whole_lines():
        for applied in range(len(bounds) + 1):
            if applied:
                intervals = _narrow(space, intervals, [bounds[applied - 1]])
            rows = space.row(intervals.line)
            passed[rows] = np.maximum(passed[rows], applied)
    return [
        problem.limits[bounds[position].limit] if 0 <= position < len(bounds) else None
        for problem, position in zip(problems, passed.tolist(), strict=True)
    ]


def bounds_in(problems: Sequence[Problem], position: int, entry: int) -> Floats:
    """Each problem's bound for the limit at `position`, at this `entry` of its `duty_scales`."""
    limits = (problem.limits[position] for problem in problems)
    return np.array([limit.bound * limit.duty_scales[entry][1] for limit in limits])


def _bounds(space: Space) -> list[Bound]:
    """The batch's bounds, from the quickest to evaluate to the slowest."""
    bounds, problems = [], space.batch.problems
    limits = problems[0].limits
    are_shared = all(problem.limits is limits for problem in problems)
    for position, limit in enumerate(limits):
        if limit.name == "count":
            continue  # the space has no lines outside these limits
        for entry, (duty, scale) in enumerate(limit.duty_scales):
            value = limit.bound * scale if are_shared else bounds_in(problems, position, entry)
            value = widened(limit.side, value, space.tolerance)
            bounds.append(Bound(position, limit.metric, duty, limit.side, value))
    return sorted(bounds, key=attrgetter("metric.depends"))


def _narrow(
    space: Space, intervals: Intervals, bounds: Sequence[Bound], *, to_optimise: bool = False
) -> Intervals:
    """The part of the intervals that is within all the bounds.

    With `to_optimise`, the efficiency is monotone on each interval of the result even if no bound
    needed that, because the objective may.
    """
    problem = space.batch.first
    if exceptions := problem.exceptions:
        # Each has one listed diameter, so its lines are single designs that can simply be checked.
        is_exception = np.isin(space.candidate(intervals.line), list(exceptions))
        single, rest = intervals[is_exception], intervals[~is_exception]
        designs = space.evaluate(single.line, single.last)
        is_kept = np.ones(len(single), bool)
        for bound in bounds:
            values = designs.judged(space.batch.limits_at(bound.limit), bound.duty)
            is_kept &= inside(values, bound.side, per_interval(bound.value, designs.row))
        if len(rest):  # the defaults that an existing bank keeps under a service are not for these
            other = int(space.candidate(rest.line[:1])[0])
            bounds = [b for b in bounds if not waiver(problem, other, problem.limits[b.limit])]
        return Intervals.join([single[is_kept], _narrow_lines(space, rest, bounds, to_optimise)])
    return _narrow_lines(space, intervals, bounds, to_optimise)


def _narrow_lines(
    space: Space, intervals: Intervals, bounds: Sequence[Bound], to_optimise: bool
) -> Intervals:
    """The same, for candidates that every limit applies to in the ordinary way."""
    power_laws: list[Bound] = []
    # The rest are grouped by metric and duty, so that a minimum and a maximum can share work.
    without_dust: dict[tuple[str, int], list[Bound]] = {}
    with_dust: dict[tuple[str, int], list[Bound]] = {}  # the costs too
    for bound in bounds:
        metric = bound.metric
        # Upstream banks add a constant to the pressure drop, which is then no power of D.
        has_upstream = bool(space.batch.duties[bound.duty].first.upstream)
        if metric.exponent and not (has_upstream and metric.kind in ("pressure drop", "power")):
            power_laws.append(bound)
        else:
            groups = without_dust if metric.depends < Depends.DUST else with_dust
            groups.setdefault((metric.name, bound.duty), []).append(bound)

    if power_laws:
        intervals = _narrow_by_power_laws(space, intervals, power_laws)
    for group in without_dust.values():
        intervals = _narrow_by_metric(space, intervals, group)
    if not (with_dust or to_optimise):
        return intervals
    pieces = _monotone_pieces(space, intervals)
    efficiency_always_falls = pieces is intervals  # nothing had to be split
    for group in with_dust.values():
        pieces = _narrow_by_metric(space, pieces, group, prune_counts=efficiency_always_falls)
    return pieces


def _narrow_by_power_laws(space: Space, intervals: Intervals, bounds: Sequence[Bound]) -> Intervals:
    """The part within bounds on metrics that are powers of the diameter, from one evaluation."""
    at_last = space.evaluate(intervals.line, intervals.last)
    laws = (
        PowerLaw(
            at_last.value(bound.metric, bound.duty),
            bound.metric.exponent or 0,
            bound.side,
            per_interval(bound.value, at_last.row),
        )
        for bound in bounds
    )
    return narrow_power_laws(intervals, laws, space.axis)


def _narrow_by_metric(
    space: Space, intervals: Intervals, bounds: Sequence[Bound], *, prune_counts: bool = False
) -> Intervals:
    """The part within bounds that are all on one metric in one duty."""
    metric, duty = bounds[0].metric, bounds[0].duty
    depends_on_dust = metric.depends is Depends.DUST
    models = space.batch.duties[duty].efficiency_models
    if depends_on_dust and len(intervals) and all(model.is_similar for model in models):
        return _narrow_by_similarity(space, intervals, bounds)
    for bound in bounds:
        if depends_on_dust and prune_counts and bound.limits_bad_side and len(intervals):
            intervals = _prune_count_blocks(space, intervals, bound)
        value = per_interval(bound.value, space.row(intervals.line))
        if metric.split:
            intervals = narrow_sum(intervals, space.parts(metric), bound.side, value)
        else:
            intervals = narrow_monotone(intervals, space.function(metric, duty), bound.side, value)
    return intervals


def _narrow_by_similarity(space: Space, intervals: Intervals, bounds: Sequence[Bound]) -> Intervals:
    """The part within bounds on one dust metric, from one root for all of a candidate's counts.

    If the efficiency depends only on Q/D³, N cyclones of diameter D catch what one of diameter
    D N^(1/3) would.
    """
    metric, duty = bounds[0].metric, bounds[0].duty
    sense = metric.sense  # sense × metric rises with the diameter, as a shared curve must
    batch_duty = space.batch.duties[duty]
    lines = space.evaluate(intervals.line, intervals.first)

    def of_one_cyclone(interval: Ints, diameter: Floats) -> Floats:
        one = batch_duty.operation(lines.row[interval], lines.candidate[interval], 1.0, diameter)
        return np.multiply(sense, metric.of(one))

    def of_bank(line: Ints, index: Ints) -> Floats:
        return sense * space.evaluate(line, index).value(metric, duty)

    signed_bounds: list[tuple[Side, Num]] = []
    for bound in bounds:
        side: Side = "max" if bound.limits_bad_side else "min"
        signed_bounds.append((side, sense * per_interval(bound.value, lines.row)))
    group = lines.row * len(space.batch.first.candidates) + lines.candidate
    in_service = cyclones_in_service(lines.count, batch_duty.first.in_service)
    curve = SharedCurve(group, space.step(intervals.line) * np.cbrt(in_service), of_one_cyclone)
    return narrow_shared_curve(intervals, of_bank, curve, signed_bounds, space.axis)


def _prune_count_blocks(space: Space, intervals: Intervals, bound: Bound) -> Intervals:
    """The intervals without the blocks of neighbouring counts in which no design meets the bound.

    More cyclones of one diameter each take less gas, and so catch less. If a block's lowest count
    misses the bound at the block's smallest diameter, the whole block does.
    """
    starts, sizes = equal_runs(intervals.line // _COUNTS_IN_A_BLOCK)
    fewest = np.minimum.reduceat(intervals.line, starts)
    smallest = np.minimum.reduceat(intervals.first, starts)
    best = space.evaluate(fewest, smallest)
    may_meet = inside(
        best.value(bound.metric, bound.duty), bound.side, per_interval(bound.value, best.row)
    )
    return intervals[may_meet.repeat(sizes)]


def _monotone_pieces(space: Space, intervals: Intervals) -> Intervals:
    """The same points, in intervals on which the efficiency is monotone.

    A model's `reversal` says where its efficiency might rise with the diameter. If that is
    nowhere, the result is the very object that was passed in.
    """
    for duty, batch_duty in enumerate(space.batch.duties):
        for model in batch_duty.efficiency_models:
            if model.reversal and len(intervals):
                intervals = _split_at_reversal(space, intervals, duty, model.reversal)
    return intervals


def _split_at_reversal(
    space: Space, intervals: Intervals, duty: int, reversal: Reversal
) -> Intervals:
    """The same points, with an interval for each one at which the efficiency might rise.

    For a continuous diameter those intervals are `space.resolution` wide.
    """

    def exposed_size(own_duty: Duty) -> float:
        fractions = [own_duty.portion(part) for part in METRIC_FRACTIONS]
        return min(
            reversal.exposed_size(fraction.sizes[:, 0], fraction.reaching[:, 0])
            for fraction in fractions
            if fraction.exists
        )

    exposed = np.array([exposed_size(each) for each in space.batch.duties[duty].each])

    def may_reverse(line: Ints, index: Ints) -> Floats:
        """1 where the efficiency might rise and 0 elsewhere, so that bisection finds the step."""
        bank = space.evaluate(line, index).operation(duty).bank
        size = exposed[space.row(line)] / bank.cut_size_factor
        with np.errstate(all="ignore"):  # a shape with a curve of its own may not suit the model
            risk = reversal.is_possible(bank.shape, bank.diameter, bank.flow, bank.stream, size)
        return np.where(risk & (bank.shape.method == CurveSource.CHOSEN), 1.0, 0.0)

    # A reversal starts at some diameter and goes on, so the last point shows whether there is one.
    is_affected = may_reverse(intervals.line, intervals.last) > 0
    if not is_affected.any():
        return intervals
    monotone = narrow_monotone(intervals[is_affected], may_reverse, "max", 0.5)
    reversing = narrow_monotone(intervals[is_affected], may_reverse, "min", 0.5)
    if reversing.size > _MOST_SINGLE_POINTS * space.resolution:
        raise InputError(
            "dust.sizes: with particles this fine the model needs every diameter tried, and "
            "there are too many; use a larger search.diameter_step, or narrower limits"
        )
    return Intervals.join([intervals[~is_affected], monotone, reversing.split(space.resolution)])
