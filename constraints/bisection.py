"""Limits on a measure that is monotone along each run."""

import numpy as np

from constraints.arrays import Floats, Ints, Mask, Num
from constraints.limits import Side, inside
from constraints.runs import Intervals, Measure, per_interval

_GUIDED_STEPS = 6  # then plain halving, which bounds the worst case


def narrow(runs: Intervals, measure: Measure, side: Side, edge: Num) -> Intervals:
    """The part of each run where the measure is inside the edge. It may rise or fall.

    >>> runs = Intervals(np.array([0]), np.array([1]), np.array([1000]))
    >>> narrow(runs, lambda lane, index: index**2.0, "max", 50.0).last
    array([7])
    """
    if not len(runs):
        return runs
    at_ends = measure(*runs.ends()).reshape(2, -1)
    starts_in, ends_in = inside(at_ends, side, edge)
    crosses = np.flatnonzero(starts_in != ends_in)
    if len(crosses):
        leaves = starts_in[crosses]
        before = _crossing(
            runs[crosses], at_ends[:, crosses], leaves, measure, side, per_interval(edge, crosses)
        )
        runs = Intervals(runs.lane, runs.first.copy(), runs.last.copy())
        runs.last[crosses[leaves]] = before[leaves]
        runs.first[crosses[~leaves]] = before[~leaves] + 1
    return runs[starts_in | ends_in]


def _crossing(
    runs: Intervals, values: Floats, starts_in: Mask, measure: Measure, side: Side, edge: Num
) -> Ints:
    """The last index of each run that is on the same side of the edge as its first.

    Each step tries two neighbours. Their slope aims the next step, so a power law takes one
    step and a smooth curve about three. The bracket alone decides the answer.
    """
    found = np.empty(len(runs), np.int64)
    pending = np.arange(len(runs))
    lane, low, high = runs.lane, runs.first, runs.last
    left, right = low, high
    step = 0
    while True:
        aim = (low + high) / 2
        if step < _GUIDED_STEPS:
            guess = _power_law_root(left, right, values, edge)
            aim = np.where((guess >= low) & (guess <= high), guess, aim)
        left = np.minimum(aim.astype(np.int64), high - 1)
        right = left + 1
        values = measure(*Intervals(lane, left, right).ends()).reshape(2, -1)
        left_before, right_before = inside(values, side, edge) == starts_in
        low = np.where(left_before, left + right_before, low)
        high = np.where(left_before & right_before, high, left + left_before)
        found[pending] = low
        still = np.flatnonzero(high - low > 1)
        if not len(still):
            return found
        pending, lane, low, high = pending[still], lane[still], low[still], high[still]
        left, right, values = left[still], right[still], values[:, still]
        starts_in, edge = starts_in[still], per_interval(edge, still)
        step += 1


def _power_law_root(left: Ints, right: Ints, values: Floats, target: Num) -> Floats:
    """Where the power law through two points reaches the target; NaN if there is none."""
    with np.errstate(all="ignore"):
        share = np.log(target / values[0]) / np.log(values[1] / values[0])
        root: Floats = left * np.exp(share * np.log(right / left))
    return root
