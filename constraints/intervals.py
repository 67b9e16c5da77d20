"""Sets of grid points, held as intervals of consecutive indices along grid lines."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Mask, Num

# Both take the line and the index of each point.
GridFunction: TypeAlias = Callable[[Ints, Ints], Floats]
SplitFunction: TypeAlias = Callable[
    [Ints, Ints], tuple[Floats, Floats]
]  # rising part, falling part


@dataclass(eq=False, slots=True)
class Intervals:
    """A set of grid points, as parallel arrays with an entry for each interval.

    Interval i covers the indices first[i] to last[i], both included, of grid line line[i]. Indices
    start at 1. A line may have several intervals, or none.
    """

    line: Ints
    first: Ints
    last: Ints

    def __len__(self) -> int:
        return len(self.line)

    def __getitem__(self, which: Mask | Ints) -> Intervals:
        return Intervals(self.line[which], self.first[which], self.last[which])

    @property
    def size(self) -> int:
        """The number of points."""
        return int((self.last - self.first + 1).sum())

    @staticmethod
    def join(parts: Sequence[Intervals]) -> Intervals:
        """The intervals of all the parts, in one set."""
        if len(parts) == 1:
            return parts[0]
        none = np.empty(0, np.int64)
        return Intervals(
            np.concatenate([none, *(part.line for part in parts)]),
            np.concatenate([none, *(part.first for part in parts)]),
            np.concatenate([none, *(part.last for part in parts)]),
        )

    def ends(self) -> tuple[Ints, Ints]:
        """The line and index of every first point, then of every last point."""
        return np.concatenate([self.line, self.line]), np.concatenate([self.first, self.last])

    def between(self, low: Num, high: Num) -> Intervals:
        """The part of each interval from `low` to `high`, which need not be whole numbers."""
        first = np.ceil(np.maximum(low, self.first))
        last = np.floor(np.minimum(high, self.last))
        kept = (first <= last).nonzero()[0]
        return Intervals(self.line[kept], first[kept].astype(np.int64), last[kept].astype(np.int64))

    def merged(self) -> Intervals:
        """The same points, with intervals that touch made one."""
        intervals = self[np.lexsort((self.first, self.line))]
        starts = np.ones(len(intervals), bool)
        starts[1:] = (intervals.line[1:] != intervals.line[:-1]) | (
            intervals.first[1:] > intervals.last[:-1] + 1
        )
        return Intervals(
            intervals.line[starts], intervals.first[starts], intervals.last[np.roll(starts, -1)]
        )

    def split(self, width: int) -> Intervals:
        """The same points, in intervals of at most `width` points."""
        pieces = (self.last - self.first) // width + 1
        owner = np.repeat(np.arange(len(self)), pieces)
        position = np.arange(len(owner)) - (np.cumsum(pieces) - pieces)[owner]
        first = self.first[owner] + position * width
        return Intervals(self.line[owner], first, np.minimum(first + width - 1, self.last[owner]))

    def points(self, block: int) -> Iterator[tuple[Ints, Ints]]:
        """The line and index of every point, at most `block` points at a time."""
        stops = np.cumsum(self.last - self.first + 1)
        for start in range(0, self.size, block):
            position = np.arange(start, min(start + block, stops[-1]))
            low, high = stops.searchsorted(position[[0, -1]], side="right")
            owners = np.arange(low, high + 1)
            taken = np.diff(np.minimum(stops[owners], position[-1] + 1), prepend=start)
            shift = self.last[owners] + 1 - stops[owners]
            yield self.line[owners].repeat(taken), position + shift.repeat(taken)


class Axis:
    """The positions of the points along a grid line: the indices themselves, or else a list's.

    A closed form works in positions, and this turns them into indices and back.

    >>> axis = Axis([0.5, 2.0, 3.0])
    >>> axis.position(np.array([1, 3])), axis.index(np.array([0.1, 2.0, 2.5]))
    (array([0.5, 3. ]), array([0. , 2. , 2.5]))
    """

    def __init__(self, listed: Sequence[float] = ()) -> None:
        """`listed` must rise. Its first entry is at index 1."""
        self._listed = np.array(listed, float) if listed else None

    def position(self, index: Ints | Floats | int) -> Floats:
        """The position of each point."""
        if self._listed is None:
            return np.asarray(index, float)
        return self._listed[np.asarray(index, np.int64) - 1]

    def index(self, position: Floats) -> Floats:
        """The index at each position, with a fraction where that is between two points."""
        if self._listed is None:
            return position
        size = len(self._listed)
        return np.interp(position, self._listed, np.arange(1, size + 1), left=0, right=size + 1)


EVEN = Axis()  # that of a grid with equal steps


def per_interval(value: Num, which: Mask | Ints) -> Num:
    """The selected entries of an array. One number stands for all, and is returned as it is."""
    return value[which] if isinstance(value, np.ndarray) else value


def equal_runs(labels: Ints) -> tuple[Ints, Ints]:
    """The start and the length of each run of equal neighbours.

    >>> equal_runs(np.array([7, 7, 7, 2, 7]))
    (array([0, 3, 4]), array([3, 1, 1]))
    """
    changes = np.ones(len(labels) + 1, bool)
    changes[1:-1] = labels[1:] != labels[:-1]
    starts = changes.nonzero()[0]
    return starts[:-1], starts[1:] - starts[:-1]
