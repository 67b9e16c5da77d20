"""The search space: every design of a batch, as a point on a grid line."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from constraints.arrays import Floats, Ints
from constraints.intervals import Axis, GridFunction, Intervals, SplitFunction
from constraints.limits import TIE, TOLERANCE, widened
from sizing.physics.metrics import Metric
from sizing.problem.problem import DIAMETERS, Design
from sizing.search.evaluation import Batch, Evaluation

LINES_AT_ONCE = 1 << 15  # few enough for their arrays to stay in the processor's cache
_COUNT_BITS = 14  # enough for the largest count

# A continuous diameter is searched on a grid too fine to matter.
_FINE_STEP = 1e-13  # m
_FINE_TOLERANCE = 1e-10  # tighter than usual, so that a design on a limit still meets it when rated
_FINE_TIE = 1e-9  # looser than usual, to cover the fine grid's own noise
_FINE_RESOLUTION = 1e-4  # m; branch and bound stops here, and Brent's method takes over


class Space:
    """The grid lines of a batch, and the design at each point (line, index).

    A grid line is one problem, one candidate and one count. Along it the diameter is the
    candidate's step × the index's position on the `axis`. On a grid, that position is the index
    itself. With a list of diameters it is the listed one, and the step is 1. A candidate with a
    single diameter has only index 1, and the step that gives its diameter there.

    A line's number packs the three into one integer: from the high bits down, the problem's row,
    the candidate and the count. So neighbouring numbers are neighbouring counts.
    """

    def __init__(self, batch: Batch) -> None:
        self.batch, problem = batch, batch.first
        self.is_continuous = problem.is_continuous
        self.tie = _FINE_TIE if self.is_continuous else TIE
        self.tolerance = _FINE_TOLERANCE if self.is_continuous else TOLERANCE
        self.resolution = round(_FINE_RESOLUTION / _FINE_STEP) if self.is_continuous else 1
        listed = max((candidate.diameters for candidate in problem.candidates), key=len)
        self.axis = Axis(listed if len(listed) > 1 else ())
        first_position = float(self.axis.position(1))
        step = problem.step or _FINE_STEP
        first = max(1, math.ceil(widened("min", DIAMETERS[0], self.tolerance) / step))
        last = math.floor(widened("max", DIAMETERS[1], self.tolerance) / step)
        ranges: list[tuple[float, int, int]] = []  # each candidate's step, first and last index
        for candidate in problem.candidates:
            if len(candidate.diameters) == 1:
                ranges.append((candidate.diameters[0] / first_position, 1, 1))
            else:
                assert len(listed) < 2 or candidate.diameters == listed, "there is only one axis"
                ranges.append((1.0, 1, len(listed)) if candidate.diameters else (step, first, last))
        self._step, self._first, self._last = map(np.array, zip(*ranges, strict=True))
        self._row_bits = _COUNT_BITS + len(ranges).bit_length()

    def row(self, line: Ints) -> Ints:
        """Each line's problem, as a position in the batch."""
        return line >> self._row_bits

    def candidate(self, line: Ints) -> Ints:
        """Each line's candidate, as a position in the problem's candidates."""
        return (line & ((1 << self._row_bits) - 1)) >> _COUNT_BITS

    def count(self, line: Ints) -> Ints:
        """Each line's number of cyclones."""
        return line & ((1 << _COUNT_BITS) - 1)

    def step(self, line: Ints) -> Floats:
        """Each line's diameter, in m, at position 1 on the axis."""
        steps: Floats = self._step[self.candidate(line)]
        return steps

    def evaluate(self, line: Ints, index: Ints | int) -> Evaluation:
        """An evaluation of the designs at these points."""
        candidate, count = self.candidate(line), self.count(line).astype(float)
        diameter = self.axis.position(index) * self._step[candidate]
        return Evaluation(self.batch, self.row(line), candidate, count, diameter)

    def designs(self, line: Ints, index: Ints) -> list[Design]:
        """The designs at these points, with diameters free of rounding noise."""
        fields = (
            self.candidate(line),
            self.count(line),
            self.axis.position(index) * self.step(line),
        )
        return [
            Design(candidate, count, float(f"{diameter:.15g}"))
            for candidate, count, diameter in zip(
                *(field.tolist() for field in fields), strict=True
            )
        ]

    def function(self, metric: Metric, duty: int = 0) -> GridFunction:
        """A metric as a function of the point."""
        return lambda line, index: self.evaluate(line, index).value(metric, duty)

    def parts(self, metric: Metric) -> SplitFunction:
        """A cost's rising and falling parts as a function of the point."""
        return lambda line, index: self.evaluate(line, index).parts(metric)

    def whole_lines(self) -> Iterator[Intervals]:
        """Every line within the limits on count, at its full length, a block of lines at a time."""
        rows = np.arange(len(self.batch.problems))[:, None] << self._row_bits
        counts: list[Ints] = []  # of each candidate in the block so far
        block_size = 0
        for stop in range(1, len(self._step) + 1):
            counts.append(self.batch.first.counts_of(stop - 1))
            block_size += len(counts[-1])
            if block_size >= LINES_AT_ONCE or (block_size and stop == len(self._step)):
                owners = np.arange(stop - len(counts), stop).repeat(list(map(len, counts)))
                line = (rows + (np.concatenate(counts) + (owners << _COUNT_BITS))).ravel()
                candidate = self.candidate(line)
                yield Intervals(line, self._first[candidate], self._last[candidate])
                counts, block_size = [], 0
