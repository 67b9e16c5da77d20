"""Sets of grid points, held as runs of consecutive indices along many independent lanes."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Mask, Num

# Both take the lane and the grid index of each point.
Measure: TypeAlias = Callable[[Ints, Ints], Floats]
Parts: TypeAlias = Callable[[Ints, Ints], tuple[Floats, Floats]]  # rising part, falling part


@dataclass(eq=False, slots=True)
class Intervals:
    """Run i covers the indices first[i] to last[i], both included, of lane[i]. Indices are > 0."""

    lane: Ints
    first: Ints
    last: Ints

    def __len__(self) -> int:
        return len(self.lane)

    def __getitem__(self, which: Mask | Ints) -> Intervals:
        return Intervals(self.lane[which], self.first[which], self.last[which])

    @property
    def size(self) -> int:
        """The number of points."""
        return int((self.last - self.first + 1).sum())

    @staticmethod
    def join(parts: Sequence[Intervals]) -> Intervals:
        """All the runs of all the parts."""
        if len(parts) == 1:
            return parts[0]
        none = np.empty(0, np.int64)
        return Intervals(
            np.concatenate([none, *(part.lane for part in parts)]),
            np.concatenate([none, *(part.first for part in parts)]),
            np.concatenate([none, *(part.last for part in parts)]),
        )

    def ends(self) -> tuple[Ints, Ints]:
        """The lane and index of every first point, then of every last point."""
        return np.concatenate([self.lane, self.lane]), np.concatenate([self.first, self.last])

    def between(self, low: Num, high: Num) -> Intervals:
        """The part of each run from `low` to `high`, which need not be whole."""
        first = np.ceil(np.maximum(low, self.first))
        last = np.floor(np.minimum(high, self.last))
        kept = (first <= last).nonzero()[0]
        return Intervals(self.lane[kept], first[kept].astype(np.int64), last[kept].astype(np.int64))

    def merged(self) -> Intervals:
        """The same points, with runs that touch made one."""
        runs = self[np.lexsort((self.first, self.lane))]
        starts = np.ones(len(runs), bool)
        starts[1:] = (runs.lane[1:] != runs.lane[:-1]) | (runs.first[1:] > runs.last[:-1] + 1)
        return Intervals(runs.lane[starts], runs.first[starts], runs.last[np.roll(starts, -1)])

    def split(self, width: int) -> Intervals:
        """The same points, in runs of at most `width`."""
        pieces = (self.last - self.first) // width + 1
        owner = np.repeat(np.arange(len(self)), pieces)
        position = np.arange(len(owner)) - (np.cumsum(pieces) - pieces)[owner]
        first = self.first[owner] + position * width
        return Intervals(self.lane[owner], first, np.minimum(first + width - 1, self.last[owner]))

    def points(self, block: int) -> Iterator[tuple[Ints, Ints]]:
        """The lane and index of every point, at most `block` at a time."""
        stops = np.cumsum(self.last - self.first + 1)
        for start in range(0, self.size, block):
            position = np.arange(start, min(start + block, stops[-1]))
            low, high = stops.searchsorted(position[[0, -1]], side="right")
            owners = np.arange(low, high + 1)
            taken = np.diff(np.minimum(stops[owners], position[-1] + 1), prepend=start)
            shift = self.last[owners] + 1 - stops[owners]
            yield self.lane[owners].repeat(taken), position + shift.repeat(taken)


def per_interval(value: Num, which: Mask | Ints) -> Num:
    """Select from a value that is either one number for all runs or one for each."""
    return value[which] if isinstance(value, np.ndarray) else value


def stretches(labels: Ints) -> tuple[Ints, Ints]:
    """The start and the length of each stretch of equal neighbours.

    >>> stretches(np.array([7, 7, 7, 2, 7]))
    (array([0, 3, 4]), array([3, 1, 1]))
    """
    changes = np.ones(len(labels) + 1, bool)
    changes[1:-1] = labels[1:] != labels[:-1]
    bounds = changes.nonzero()[0]
    return bounds[:-1], bounds[1:] - bounds[:-1]
