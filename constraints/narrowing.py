"""Narrowing intervals to the points at which a function is within a bound.

Each method suits one form of function:

    monotone along each interval          `narrow_monotone`      bisection
    a rising part plus a falling part     `narrow_sum`           branch and bound
    a power of the position               `narrow_power_laws`    a closed form
    one curve, scaled for each interval   `narrow_shared_curve`  one root for many intervals

The last two are quicker ways to the answer that bisection would give.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Mask, Num
from constraints.intervals import (
    EVEN,
    Axis,
    GridFunction,
    Intervals,
    SplitFunction,
    equal_runs,
    per_interval,
)
from constraints.limits import Side, inside
from constraints.roots import bracket_roots

_GUIDED_STEPS = 6  # then plain halving, which bounds the worst case


def narrow_monotone(
    intervals: Intervals, function: GridFunction, side: Side, bound: Num
) -> Intervals:
    """The part of each interval where a monotone function, rising or falling, is within the bound.

    >>> intervals = Intervals(np.array([0]), np.array([1]), np.array([1000]))
    >>> narrow_monotone(intervals, lambda line, index: index**2.0, "max", 50.0).last
    array([7])
    """
    if not len(intervals):
        return intervals
    at_ends = function(*intervals.ends()).reshape(2, -1)
    starts_inside, ends_inside = inside(at_ends, side, bound)
    crosses = np.flatnonzero(starts_inside != ends_inside)
    if len(crosses):
        leaves = starts_inside[crosses]
        before = _crossing(
            intervals[crosses],
            at_ends[:, crosses],
            leaves,
            function,
            side,
            per_interval(bound, crosses),
        )
        intervals = Intervals(intervals.line, intervals.first.copy(), intervals.last.copy())
        intervals.last[crosses[leaves]] = before[leaves]
        intervals.first[crosses[~leaves]] = before[~leaves] + 1
    return intervals[starts_inside | ends_inside]


def _crossing(
    intervals: Intervals,
    values: Floats,
    starts_inside: Mask,
    function: GridFunction,
    side: Side,
    bound: Num,
) -> Ints:
    """The last index of each interval that is on the same side of the bound as its first.

    Each step tries two neighbouring points. The power law through them aims the next step, so a
    power law takes one step and a smooth curve about three. The aim affects only the speed: the
    bracket from `low` to `high` decides the answer.
    """
    found = np.empty(len(intervals), np.int64)
    pending = np.arange(len(intervals))
    line, low, high = intervals.line, intervals.first, intervals.last
    left, right = low, high
    step = 0
    while True:
        aim = (low + high) / 2
        if step < _GUIDED_STEPS:
            guess = _power_law_root(left, right, values, bound)
            aim = np.where((guess >= low) & (guess <= high), guess, aim)
        left = np.minimum(aim.astype(np.int64), high - 1)
        right = left + 1
        values = function(*Intervals(line, left, right).ends()).reshape(2, -1)
        left_before, right_before = inside(values, side, bound) == starts_inside
        # The crossing is before both neighbours, between them, or after both.
        low = np.where(left_before, np.where(right_before, right, left), low)
        high = np.where(left_before, np.where(right_before, high, right), left)
        found[pending] = low
        unfinished = np.flatnonzero(high - low > 1)
        if not len(unfinished):
            return found
        pending, line, low, high = (
            pending[unfinished],
            line[unfinished],
            low[unfinished],
            high[unfinished],
        )
        left, right, values = left[unfinished], right[unfinished], values[:, unfinished]
        starts_inside, bound = starts_inside[unfinished], per_interval(bound, unfinished)
        step += 1


def _power_law_root(left: Ints, right: Ints, values: Floats, target: Num) -> Floats:
    """Where the power law through two points reaches the target; NaN if there is none."""
    with np.errstate(all="ignore"):
        share = np.log(target / values[0]) / np.log(values[1] / values[0])
        root: Floats = left * np.exp(share * np.log(right / left))
    return root


def narrow_sum(intervals: Intervals, parts: SplitFunction, side: Side, bound: Num) -> Intervals:
    """The points where a rising part plus a falling part is within the bound.

    Over an interval such a sum is at least rising(first) + falling(last) and at most rising(last) +
    falling(first), however many minima it has. An interval may come apart into several.
    """
    kept = []
    while len(intervals):
        rising, falling = (part.reshape(2, -1) for part in parts(*intervals.ends()))
        least_inside, most_inside = inside(rising + falling[::-1], side, bound)
        kept.append(intervals[least_inside & most_inside])
        # Where only one of the two is within the bound, halve the interval and look again.
        undecided = np.flatnonzero(
            (least_inside != most_inside) & (intervals.first < intervals.last)
        )
        intervals, bound = intervals[undecided], per_interval(bound, np.tile(undecided, 2))
        middle = (intervals.first + intervals.last) // 2
        intervals = Intervals.join(
            [
                Intervals(intervals.line, intervals.first, middle),
                Intervals(intervals.line, middle + 1, intervals.last),
            ]
        )
    return Intervals.join(kept).merged()


class PowerLaw(NamedTuple):
    """A bound on a positive function that is proportional to position**exponent."""

    at_last: Floats  # the function's value at the last point of each interval
    exponent: float
    side: Side
    bound: Num


def narrow_power_laws(
    intervals: Intervals, laws: Iterable[PowerLaw], axis: Axis = EVEN
) -> Intervals:
    """The part of each interval that is within every power law's bound, in closed form.

    >>> intervals = Intervals(np.array([0]), np.array([1]), np.array([1000]))
    >>> narrow_power_laws(intervals, [PowerLaw(intervals.last**2.0, 2, "min", 50.0)]).first
    array([8])
    """
    low: Num = 0.0  # as fractions of the last position
    high: Num = 1.0
    with np.errstate(divide="ignore"):
        for at_last, exponent, side, bound in laws:
            root = _nth_root(bound / at_last if exponent > 0 else at_last / bound, abs(exponent))
            if (exponent > 0) == (side == "max"):
                high = np.minimum(high, root)
            else:
                low = np.maximum(low, root)
    end = axis.position(intervals.last)
    return intervals.between(axis.index(end * low), axis.index(end * high))


def _nth_root(value: Floats, degree: float) -> Floats:
    """value ** (1 / degree), by square roots where possible, which are many times quicker."""
    if degree in (2, 4):
        return _nth_root(np.sqrt(value), degree / 2)
    return value if degree == 1 else value ** (1 / degree)


class SharedCurve(NamedTuple):
    """A function that is the same curve of position × scale on all the intervals of a group.

    The curve must never fall.
    """

    group: Ints  # of each interval; it is quickest when a group's intervals are neighbours
    scale: Floats  # of each interval
    # Takes the numbers of some intervals, and a column of position × scale for each.
    value: Callable[[Ints, Floats], Floats]


def narrow_shared_curve(
    intervals: Intervals,
    function: GridFunction,
    curve: SharedCurve,
    bounds: Sequence[tuple[Side, Num]],
    axis: Axis = EVEN,
) -> Intervals:
    """The part of each interval that is within every bound, from one root for each group.

    The intervals of a group must have the same bounds. The roots are only bracketed, and a point
    that falls inside a bracket is decided by `function` itself.
    """
    starts, sizes = equal_runs(curve.group)
    levels = np.empty((len(bounds), len(starts)))
    for row, (side, bound) in enumerate(bounds):
        own_bound = per_interval(bound, starts)
        # A value meets a minimum exactly when it is above the next number down.
        levels[row] = own_bound if side == "max" else np.nextafter(own_bound, -np.inf)
    brackets = bracket_roots(
        lambda points: curve.value(starts, points),
        np.minimum.reduceat(axis.position(intervals.first) * curve.scale, starts),
        np.maximum.reduceat(axis.position(intervals.last) * curve.scale, starts),
        levels,
    )
    # By bound and interval: the curve is at most the level up to index `before`, and above it
    # beyond index `after`.
    positions = np.array(brackets).repeat(sizes, axis=2) / curve.scale
    before, after = axis.index(positions).astype(np.int64)
    first, last = intervals.first, intervals.last
    for row, (side, _) in enumerate(bounds):
        if side == "max":
            last = np.minimum(last, after[row])
        else:
            first = np.maximum(first, before[row] + 1)
    narrowed, is_kept = Intervals(intervals.line, first, last), first <= last
    in_bracket = (before < after) & (before < last) & (first <= after) & is_kept
    if not np.count_nonzero(in_bracket):
        return narrowed[is_kept.nonzero()[0]]

    undecided = in_bracket.any(axis=0).nonzero()[0]
    # The intervals' numbers stand in for lines here, so that each can still find its own bound.
    bisected = Intervals(undecided, first[undecided], last[undecided])
    for side, bound in bounds:
        own_bound = per_interval(bound, bisected.line)
        bisected = narrow_monotone(
            bisected, lambda at, index: function(intervals.line[at], index), side, own_bound
        )
    is_kept[undecided] = False
    return Intervals.join(
        [narrowed[is_kept], Intervals(intervals.line[bisected.line], bisected.first, bisected.last)]
    )
