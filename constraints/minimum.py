"""The points at which a function is least, in each of several groups of grid lines."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Mask
from constraints.intervals import EVEN, Axis, GridFunction, Intervals, SplitFunction
from constraints.limits import TIE
from constraints.narrowing import narrow_monotone

_PIECES = 4  # per step of the branch and bound
_FLOOR_AND_NEXT = np.array([[0.0], [1.0]])


@dataclass(frozen=True)
class Grouping:
    """The groups of lines that each get a minimum, and how close two values must be to tie."""

    group_of: Callable[[Ints], Ints]
    groups: int
    tie: float = TIE

    def ceiling(self, line: Ints, values: Floats) -> Floats:
        """For each entry, the highest value that ties with the least of its group."""
        if self.groups == 1:
            lowest = values.min(initial=np.inf)
            return np.full(len(values), lowest + self.tie * abs(lowest))
        group = self.group_of(line)
        least = np.full(self.groups, np.inf)
        np.minimum.at(least, group, values)
        ceiling: Floats = (least + self.tie * np.abs(least))[group]
        return ceiling

    def is_least(self, line: Ints, values: Floats) -> Mask:
        """Which entries tie with the least of their group."""
        return values <= self.ceiling(line, values)


def minimise_monotone(
    intervals: Intervals, function: GridFunction, grouping: Grouping
) -> Intervals:
    """The points that tie for the least value of a function that is monotone on each interval."""
    if not len(intervals):
        return intervals
    least = function(*intervals.ends()).reshape(2, -1).min(axis=0)
    ceiling = grouping.ceiling(intervals.line, least)
    tied = least <= ceiling
    return narrow_monotone(intervals[tied], function, "max", ceiling[tied])


def minimise_sum(
    intervals: Intervals, parts: SplitFunction, grouping: Grouping, resolution: int = 1
) -> Intervals:
    """The points that tie for the least sum of a rising and a falling part, by branch and bound.

    A piece of an interval is dropped only once its lower bound, rising(first) + falling(last), is
    above the best value seen, so no minimum is missed. Of a flat piece only the ends are returned.
    A piece no wider than `resolution` is not divided further.
    """
    best, best_values = Intervals.join([]), np.empty(0)
    pieces = 1  # the ends alone rule out most intervals
    while len(intervals):
        index = (
            intervals.first
            + (intervals.last - intervals.first) * np.arange(pieces + 1)[:, None] // pieces
        )
        line, points = np.tile(intervals.line, pieces + 1), index.ravel()
        rising, falling = (part.reshape(index.shape) for part in parts(line, points))

        seen = Intervals.join([Intervals(line, points, points), best])
        values = np.concatenate([(rising + falling).ravel(), best_values])
        ceiling = grouping.ceiling(seen.line, values)
        tied = np.flatnonzero(values <= ceiling)
        best, best_values = seen[tied], values[tied]

        least, most = rising[:-1] + falling[1:], rising[1:] + falling[:-1]
        promising = (least <= ceiling[: len(intervals)]) & (most > least)
        piece, interval = np.nonzero(promising & (index[1:] - index[:-1] > resolution))
        intervals = Intervals(
            intervals.line[interval], index[piece, interval] + 1, index[piece + 1, interval] - 1
        )
        pieces = _PIECES
    return best


class PowerSum(NamedTuple):
    """A constant plus a rising and a falling power of the position.

    The arrays hold the whole sum and its two varying terms, at the last point of each interval.
    """

    total: Floats
    rising: Floats
    falling: Floats
    rising_exponent: float  # above 0
    falling_exponent: float  # below 0


def minimise_power_sum(
    intervals: Intervals, at_last: PowerSum, grouping: Grouping, axis: Axis = EVEN
) -> Intervals:
    """The points that tie for the least `PowerSum`, in closed form.

    Such a sum has one minimum, so only the grid points on either side of it are compared.
    """
    total, rising, falling, rising_exponent, falling_exponent = at_last
    # Where the derivative is zero, as a fraction of the last position.
    with np.errstate(all="ignore"):  # with no rising part the minimum is at the last point
        stationary = np.fmin(
            (-falling_exponent / rising_exponent * falling / rising)
            ** (1 / (rising_exponent - falling_exponent)),
            1.0,
        )
    end = axis.position(intervals.last)
    neighbours = np.floor(axis.index(end * stationary)) + _FLOOR_AND_NEXT
    index = np.minimum(np.maximum(neighbours, intervals.first), intervals.last)
    fraction = axis.position(index) / end
    # Squares are much quicker than other powers.
    rising_term = rising * fraction**rising_exponent
    falling_term = falling / (fraction**2) ** (-falling_exponent / 2)
    below, above = rising_term + falling_term
    least = total - rising - falling + np.minimum(below, above)
    tied = grouping.is_least(intervals.line, least).nonzero()[0]
    points = np.where(below < above, *index)[tied].astype(np.int64)
    return Intervals(intervals.line[tied], points, points)
