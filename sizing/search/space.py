"""The search space: every design of a batch, as a point on a grid line."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from constraints.arrays import Floats, Ints
from constraints.intervals import GridFunction, Intervals, SplitFunction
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

    A grid line is one problem, one diameter series and one count. Along it the diameter is index ×
    step. A series is a candidate's whole range of diameters, or else one of its listed diameters,
    with that diameter as the step and 1 as the only index.

    A line's number packs the three into one integer: from the high bits down, the problem's row,
    the series and the count. So neighbouring numbers are neighbouring counts.
    """

    def __init__(self, batch: Batch) -> None:
        self.batch, problem = batch, batch.first
        self.is_continuous = problem.is_continuous
        self.tie = _FINE_TIE if self.is_continuous else TIE
        self.tolerance = _FINE_TOLERANCE if self.is_continuous else TOLERANCE
        self.resolution = round(_FINE_RESOLUTION / _FINE_STEP) if self.is_continuous else 1
        step = problem.step or _FINE_STEP
        first = max(1, math.ceil(widened("min", DIAMETERS[0], self.tolerance) / step))
        last = math.floor(widened("max", DIAMETERS[1], self.tolerance) / step)
        series: list[tuple[int, float, int, int]] = []  # candidate, step, first and last index
        for position, candidate in enumerate(problem.candidates):
            if candidate.diameters:
                series += [(position, diameter, 1, 1) for diameter in candidate.diameters]
            else:
                series.append((position, step, first, last))
        self._candidate, self._step, self._first, self._last = map(
            np.array, zip(*series, strict=True)
        )
        self._row_bits = _COUNT_BITS + len(series).bit_length()

    def row(self, line: Ints) -> Ints:
        """Each line's problem, as a position in the batch."""
        return line >> self._row_bits

    def candidate(self, line: Ints) -> Ints:
        """Each line's candidate, as a position in the problem's candidates."""
        candidates: Ints = self._candidate[self._series(line)]
        return candidates

    def count(self, line: Ints) -> Ints:
        """Each line's number of cyclones."""
        return line & ((1 << _COUNT_BITS) - 1)

    def step(self, line: Ints) -> Floats:
        """Each line's diameter at index 1, in m."""
        steps: Floats = self._step[self._series(line)]
        return steps

    def evaluate(self, line: Ints, index: Ints | int) -> Evaluation:
        """An evaluation of the designs at these points."""
        series, count = self._series(line), self.count(line).astype(float)
        diameter = index * self._step[series]
        return Evaluation(self.batch, self.row(line), self._candidate[series], count, diameter)

    def designs(self, line: Ints, index: Ints) -> list[Design]:
        """The designs at these points, with diameters free of rounding noise."""
        fields = (self.candidate(line), self.count(line), index * self.step(line))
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
        counts: list[Ints] = []  # of each series in the block so far
        block_size = 0
        for stop, candidate in enumerate(self._candidate.tolist(), 1):
            counts.append(self.batch.first.counts_of(candidate))
            block_size += len(counts[-1])
            if block_size >= LINES_AT_ONCE or (block_size and stop == len(self._candidate)):
                series = np.arange(stop - len(counts), stop).repeat(list(map(len, counts)))
                line = (rows + (np.concatenate(counts) + (series << _COUNT_BITS))).ravel()
                line_series = self._series(line)
                yield Intervals(line, self._first[line_series], self._last[line_series])
                counts, block_size = [], 0

    def _series(self, line: Ints) -> Ints:
        return (line & ((1 << self._row_bits) - 1)) >> _COUNT_BITS
