"""The points where a measure is least, for several groups of lanes at once."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Mask
from constraints.bisection import narrow
from constraints.limits import TIE
from constraints.runs import Intervals, Measure, Parts

_PIECES = 4  # per step of the branch and bound
_BOTH_SIDES = np.array([[0.0], [1.0]])


@dataclass(frozen=True)
class GroupedMinimum:
    """Which lanes compete with each other, and how close two values must be to tie."""

    group_of: Callable[[Ints], Ints]
    groups: int
    tie: float = TIE

    def ceiling(self, lane: Ints, values: Floats) -> Floats:
        """For each entry, the highest value that ties with the least of its group."""
        if self.groups == 1:
            lowest = values.min(initial=np.inf)
            return np.full(len(values), lowest + self.tie * abs(lowest))
        group = self.group_of(lane)
        least = np.full(self.groups, np.inf)
        np.minimum.at(least, group, values)
        ceiling: Floats = (least + self.tie * np.abs(least))[group]
        return ceiling

    def winners(self, lane: Ints, values: Floats) -> Mask:
        """Which entries tie with the least of their group."""
        return values <= self.ceiling(lane, values)


def least_of_monotone(runs: Intervals, measure: Measure, contest: GroupedMinimum) -> Intervals:
    """All the points that tie for the least value, of a measure monotone along each run."""
    if not len(runs):
        return runs
    least = measure(*runs.ends()).reshape(2, -1).min(axis=0)
    ceiling = contest.ceiling(runs.lane, least)
    tied = least <= ceiling
    return narrow(runs[tied], measure, "max", ceiling[tied])


def least_of_sum(
    runs: Intervals, parts: Parts, contest: GroupedMinimum, resolution: int = 1
) -> Intervals:
    """The points that tie for the least sum of a rising and a falling part.

    A stretch is dropped once its lower bound is above the best value seen, so every minimum
    is considered. Of a flat stretch only the ends are returned, and with a `resolution` above 1
    the points between two that close are not tried.
    """
    best, best_values = Intervals.join([]), np.empty(0)
    pieces = 1  # the ends alone rule out most runs
    while len(runs):
        index = runs.first + (runs.last - runs.first) * np.arange(pieces + 1)[:, None] // pieces
        lane, points = np.tile(runs.lane, pieces + 1), index.ravel()
        rising, falling = (part.reshape(index.shape) for part in parts(lane, points))

        seen = Intervals.join([Intervals(lane, points, points), best])
        values = np.concatenate([(rising + falling).ravel(), best_values])
        ceiling = contest.ceiling(seen.lane, values)
        tied = np.flatnonzero(values <= ceiling)
        best, best_values = seen[tied], values[tied]

        least, most = rising[:-1] + falling[1:], rising[1:] + falling[:-1]
        promising = (least <= ceiling[: len(runs)]) & (most > least)
        piece, run = np.nonzero(promising & (index[1:] - index[:-1] > resolution))
        runs = Intervals(runs.lane[run], index[piece, run] + 1, index[piece + 1, run] - 1)
        pieces = _PIECES
    return best


class Powers(NamedTuple):
    """A constant, a rising power of the index and a falling one, at the last point of each run."""

    total: Floats
    rising: Floats
    falling: Floats
    up: float  # the exponents
    down: float


def least_of_powers(runs: Intervals, at_last: Powers, contest: GroupedMinimum) -> Intervals:
    """`least_of_sum` in closed form. Such a sum has one minimum, and one point gives all of it."""
    total, rising, falling, up, down = at_last
    with np.errstate(all="ignore"):  # with no rising part there is no turn
        turn = np.fmin((-down / up * falling / rising) ** (1 / (up - down)), 1.0)
    last = runs.last.astype(float)
    index = np.minimum(np.maximum(np.floor(last * turn) + _BOTH_SIDES, runs.first), last)
    share = index / last
    # Squares are much quicker than other powers.
    below, above = rising * share**up + falling / (share**2) ** (-down / 2)
    least = total - rising - falling + np.minimum(below, above)
    tied = contest.winners(runs.lane, least).nonzero()[0]
    points = np.where(below < above, *index)[tied].astype(np.int64)
    return Intervals(runs.lane[tied], points, points)
