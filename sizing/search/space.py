"""The designs of a batch, as lanes with a grid of diameters along each."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from constraints.arrays import Floats, Ints
from constraints.limits import TIE, TOLERANCE, widened
from constraints.runs import Intervals, Measure, Parts
from sizing.physics.metrics import Metric
from sizing.problem.problem import DIAMETERS, Design
from sizing.search.evaluation import Batch, Evaluation

LANES_AT_ONCE = 1 << 15
_COUNT_BITS = 14  # enough for the largest count
# A continuous diameter is searched on a grid too fine to matter. Limits are then held more
# tightly and ties more loosely than that grid's own noise, and a cost's minimum is only bracketed.
_FINE_STEP, _FINE_TOLERANCE, _FINE_TIE, _BRACKET = 1e-13, 1e-10, 1e-9, 1e-4


class Space:
    """A lane is one problem, series and count. Along it the diameter is index × step.

    A series is an option's grid, or one of its listed diameters: a grid whose only index is 1.
    """

    def __init__(self, batch: Batch) -> None:
        self.batch, problem = batch, batch.first
        self.is_continuous = problem.is_continuous
        self.tie = _FINE_TIE if self.is_continuous else TIE
        self.tolerance = _FINE_TOLERANCE if self.is_continuous else TOLERANCE
        self.resolution = round(_BRACKET / _FINE_STEP) if self.is_continuous else 1
        step = problem.step or _FINE_STEP
        first = max(1, math.ceil(widened("min", DIAMETERS[0], self.tolerance) / step))
        grid = step, first, math.floor(widened("max", DIAMETERS[1], self.tolerance) / step)
        series = [
            (position, *along)
            for position, candidate in enumerate(problem.candidates)
            for along in ([(size, 1, 1) for size in candidate.diameters] or [grid])
        ]
        self._option, self._step, self._first, self._last = map(np.array, zip(*series, strict=True))
        self._row_bits = _COUNT_BITS + len(series).bit_length()

    def row(self, lane: Ints) -> Ints:
        """Each lane's problem."""
        return lane >> self._row_bits

    def candidate(self, lane: Ints) -> Ints:
        """Each lane's type or quote."""
        candidates: Ints = self._option[self._series(lane)]
        return candidates

    def count(self, lane: Ints) -> Ints:
        """Each lane's number of cyclones."""
        return lane & ((1 << _COUNT_BITS) - 1)

    def step(self, lane: Ints) -> Floats:
        """Each lane's diameter at index 1, in m."""
        steps: Floats = self._step[self._series(lane)]
        return steps

    def evaluate(self, lane: Ints, index: Ints | int) -> Evaluation:
        """The designs at these points."""
        series, count = self._series(lane), self.count(lane).astype(float)
        diameter = index * self._step[series]
        return Evaluation(self.batch, self.row(lane), self._option[series], count, diameter)

    def designs(self, lane: Ints, index: Ints) -> list[Design]:
        """The designs at these points, with diameters free of rounding noise."""
        fields = (self.candidate(lane), self.count(lane), index * self.step(lane))
        return [
            Design(candidate, count, float(f"{diameter:.15g}"))
            for candidate, count, diameter in zip(
                *(field.tolist() for field in fields), strict=True
            )
        ]

    def measure(self, metric: Metric, duty: int = 0) -> Measure:
        """A metric as a function of the point."""
        return lambda lane, index: self.evaluate(lane, index).value(metric, duty)

    def parts(self, metric: Metric) -> Parts:
        """A cost's rising and falling parts as a function of the point."""
        return lambda lane, index: self.evaluate(lane, index).parts(metric)

    def whole_lanes(self) -> Iterator[Intervals]:
        """Every lane within the limits on count, a block at a time."""
        rows = np.arange(len(self.batch.problems))[:, None] << self._row_bits
        counts: list[Ints] = []
        size = 0
        for stop, candidate in enumerate(self._option.tolist(), 1):
            counts.append(self.batch.first.counts_of(candidate))
            size += len(counts[-1])
            if size >= LANES_AT_ONCE or (size and stop == len(self._option)):
                series = np.arange(stop - len(counts), stop).repeat(list(map(len, counts)))
                lane = (rows + (np.concatenate(counts) + (series << _COUNT_BITS))).ravel()
                own = self._series(lane)
                yield Intervals(lane, self._first[own], self._last[own])
                counts, size = [], 0

    def _series(self, lane: Ints) -> Ints:
        return (lane & ((1 << self._row_bits) - 1)) >> _COUNT_BITS
