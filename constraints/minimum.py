"""The points where a measure is least, for several groups of lanes at once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from constraints.arrays import Floats, Ints, Mask
from constraints.bisection import narrow
from constraints.limits import TIE
from constraints.runs import Measure, Parts, Runs

_PIECES = 4  # per step of the branch and bound


@dataclass(frozen=True)
class Contest:
    """Which lanes compete with each other, and how close two values must be to tie."""

    group_of: Callable[[Ints], Ints]
    groups: int
    tie: float = TIE

    def ceiling(self, lane: Ints, values: Floats) -> Floats:
        """For each entry, the highest value that ties with the least of its group."""
        group = self.group_of(lane)
        least = np.full(self.groups, np.inf)
        np.minimum.at(least, group, values)
        ceiling: Floats = (least + self.tie * np.abs(least))[group]
        return ceiling

    def winners(self, lane: Ints, values: Floats) -> Mask:
        """Which entries tie with the least of their group."""
        return values <= self.ceiling(lane, values)


def least_of_monotone(runs: Runs, measure: Measure, contest: Contest) -> Runs:
    """All the points that tie for the least value, of a measure monotone along each run."""
    if not len(runs):
        return runs
    least = measure(*runs.ends()).reshape(2, -1).min(axis=0)
    ceiling = contest.ceiling(runs.lane, least)
    tied = least <= ceiling
    return narrow(runs[tied], measure, "max", ceiling[tied])


def least_of_sum(runs: Runs, parts: Parts, contest: Contest, resolution: int = 1) -> Runs:
    """The points that tie for the least sum of a rising and a falling part.

    A stretch is dropped once its lower bound is above the best value seen, so every minimum
    is considered. Of a flat stretch only the ends are returned, and with a `resolution` above 1
    the points between two that close are not tried.
    """
    best, best_values = Runs.join([]), np.empty(0)
    pieces = 1  # the ends alone rule out most runs
    while len(runs):
        index = runs.first + (runs.last - runs.first) * np.arange(pieces + 1)[:, None] // pieces
        lane, points = np.tile(runs.lane, pieces + 1), index.ravel()
        rising, falling = (part.reshape(index.shape) for part in parts(lane, points))

        seen = Runs.join([Runs(lane, points, points), best])
        values = np.concatenate([(rising + falling).ravel(), best_values])
        ceiling = contest.ceiling(seen.lane, values)
        tied = np.flatnonzero(values <= ceiling)
        best, best_values = seen[tied], values[tied]

        least, most = rising[:-1] + falling[1:], rising[1:] + falling[:-1]
        promising = (least <= ceiling[: len(runs)]) & (most > least)
        piece, run = np.nonzero(promising & (index[1:] - index[:-1] > resolution))
        runs = Runs(runs.lane[run], index[piece, run] + 1, index[piece + 1, run] - 1)
        pieces = _PIECES
    return best


def least_of_powers(
    runs: Runs, parts: Parts, exponents: tuple[float, float], contest: Contest
) -> Runs:
    """`least_of_sum` in closed form, where each part is a constant plus a power of the index.

    Such a sum has one minimum, and its ends give the two coefficients.
    """
    if not len(runs):
        return runs
    lane, index = runs.ends()
    rising, falling = parts(lane, index)
    values, half = rising + falling, len(runs)
    up, down = exponents
    span = runs.first / runs.last
    with np.errstate(all="ignore"):  # a flat part, or a run of one point, has no turn
        gain = (rising[half:] - rising[:half]) / (1 - span**up)
        loss = (falling[:half] - falling[half:]) / (span**down - 1)
        turn = (-down * loss / (up * gain)) ** (1 / (up - down))
    inside = np.flatnonzero((span < turn) & (turn < 1))
    if len(inside):
        below = (turn[inside] * runs.last[inside]).astype(np.int64)
        around = Runs(runs.lane[inside], below, np.minimum(below + 1, runs.last[inside])).ends()
        lane, index = np.concatenate([lane, around[0]]), np.concatenate([index, around[1]])
        values = np.concatenate([values, np.add(*parts(*around))])
    return Runs(lane, index, index)[np.flatnonzero(contest.winners(lane, values))]
