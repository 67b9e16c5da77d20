"""The designs of a batch as lanes and grid indices, and which of them meet the limits."""

from __future__ import annotations

import math
from collections.abc import Iterator

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow, narrow_power
from constraints.bounding import narrow_sum
from constraints.limits import TIE, TOLERANCE, widened
from constraints.runs import Measure, Parts, Runs
from sizing.errors import InputError
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import Depends, Metric
from sizing.problem.limits import Limit
from sizing.problem.problem import DIAMETERS, Choice
from sizing.search.columns import picked
from sizing.search.evaluation import Batch, Evaluation

_LANES_AT_ONCE = 1 << 14
_MOST_SINGLE_POINTS = 5_000_000
# A continuous diameter is searched on a grid too fine to matter. Limits are then held more
# tightly and ties more loosely than that grid's own noise, and a cost's minimum is only bracketed.
_FINE_STEP, _FINE_TOLERANCE, _FINE_TIE, _BRACKET = 1e-13, 1e-10, 1e-9, 1e-4


# glibc gives freed arrays back to the system, and faulting them in again took a third of a sweep.
# Freeing one large block, never touched, raises the size up to which it keeps them.
np.empty(1 << 21)


class Space:
    """A lane is one problem, option and count. Along it the diameter is index × step."""

    def __init__(self, batch: Batch) -> None:
        self.batch, problem = batch, batch.first
        low, high = problem.counts
        self._lowest_count, self._counts = int(low), max(0, int(high) - int(low) + 1)
        self._options = len(problem.options)
        self.is_continuous = not problem.step and not problem.is_catalogue
        self.step = problem.step or _FINE_STEP
        self.tie = _FINE_TIE if self.is_continuous else TIE
        self.resolution = round(_BRACKET / _FINE_STEP) if self.is_continuous else 1
        self._tolerance = _FINE_TOLERANCE if self.is_continuous else TOLERANCE
        laid_out = ("count",) if problem.is_catalogue else ("count", "diameter")
        others = [i for i, limit in enumerate(problem.limits) if limit.name not in laid_out]
        self._order = sorted(others, key=lambda i: problem.limits[i].metric.depends)

    def row(self, lane: Ints) -> Ints:
        """Each lane's problem."""
        return lane // (self._options * self._counts)

    def option(self, lane: Ints) -> Ints:
        """Each lane's type or quote."""
        return lane // self._counts - self.row(lane) * self._options

    def evaluate(self, lane: Ints, index: Ints) -> Evaluation:
        """The designs at these points."""
        series = lane // self._counts
        row = series // self._options
        option = series - row * self._options
        count = lane - series * self._counts + float(self._lowest_count)
        quoted = picked(self.batch.options, option).diameter  # its one index is 1
        diameter = index.astype(float) * (self.step if quoted is None else quoted)
        return Evaluation(self.batch, row, option, count, diameter)

    def choices(self, lane: Ints, index: Ints) -> list[Choice]:
        """The designs at these points, with diameters free of rounding noise."""
        found = self.evaluate(lane, index)
        fields = zip(
            found.option.tolist(), found.count.tolist(), found.diameter.tolist(), strict=True
        )
        return [Choice(option, int(n), float(f"{d:.15g}")) for option, n, d in fields]

    def measure(self, metric: Metric, duty: int = 0) -> Measure:
        """A metric as a function of the point."""
        return lambda lane, index: self.evaluate(lane, index).value(metric, duty)

    def parts(self, metric: Metric) -> Parts:
        """A cost's rising and falling parts as a function of the point."""
        return lambda lane, index: self.evaluate(lane, index).parts(metric)

    def feasible(self) -> Runs:
        """Every design that meets all the limits."""
        return Runs.join([runs for stage, runs in self._sift() if stage == len(self._order)])

    def blockers(self) -> list[Limit | None]:
        """For each problem with no design, the limit that ruled out the last ones, if any did."""
        reached = np.full(len(self.batch.problems), -1)
        for stage, runs in self._sift():
            rows = self.row(runs.lane)
            reached[rows] = np.maximum(reached[rows], stage)
        return [
            problem.limits[self._order[stage]] if 0 <= stage < len(self._order) else None
            for problem, stage in zip(self.batch.problems, reached.tolist(), strict=True)
        ]

    def _sift(self) -> Iterator[tuple[int, Runs]]:
        """For each block of lanes, what is left after 0, 1, 2... limits, the cheapest first."""
        limits = self.batch.first.limits
        cheap = sum(limits[position].metric.depends < Depends.DUST for position in self._order)
        for runs in self._whole_lanes():
            for stage in range(len(self._order) + 1):
                if stage:
                    runs = self._within(runs, self._order[stage - 1])
                if stage == cheap:
                    runs = self._monotone_pieces(runs)
                yield stage, runs

    def _whole_lanes(self) -> Iterator[Runs]:
        """The lanes, a block at a time, between the limits on count and diameter."""
        problem = self.batch.first
        low, high = problem.window("diameter", DIAMETERS)
        first = max(1, math.ceil(widened("min", low, self._tolerance) / self.step))
        last = math.floor(widened("max", min(high, DIAMETERS[1]), self._tolerance) / self.step)
        if problem.is_catalogue:
            first = last = 1
        lanes = len(self.batch.problems) * self._options * self._counts if first <= last else 0
        for start in range(0, lanes, _LANES_AT_ONCE):
            lane = np.arange(start, min(start + _LANES_AT_ONCE, lanes))
            runs = Runs(lane, np.full(len(lane), first), np.full(len(lane), last))
            if problem.is_catalogue:
                designs = self.evaluate(lane, runs.first)
                runs = runs[designs.count <= picked(self.batch.options, designs.option).max_count]
            yield runs

    def _within(self, runs: Runs, position: int) -> Runs:
        same = [problem.limits[position] for problem in self.batch.problems]
        limit = same[0]
        for entry, (duty, _) in enumerate(limit.scales):
            bounds = [each.bound * each.scales[entry][1] for each in same]
            bound: Num = (
                bounds[0] if len(set(bounds)) == 1 else np.array(bounds)[self.row(runs.lane)]
            )
            edge = widened(limit.side, bound, self._tolerance)
            metric, measure = limit.metric, self.measure(limit.metric, duty)
            if metric.split:
                runs = narrow_sum(runs, self.parts(metric), limit.side, edge)
            elif metric.exponent and not self.batch.first.duties[duty].upstream:
                runs = narrow_power(runs, measure, metric.exponent, limit.side, edge)
            else:
                runs = narrow(runs, measure, limit.side, edge)
        return runs

    def _monotone_pieces(self, runs: Runs) -> Runs:
        """Break up any run along which efficiency might not fall, so that all of it is tried."""
        unsure = np.zeros(len(runs), bool)
        for position, duty in enumerate(self.batch.first.duties):
            doubt = EFFICIENCY_MODELS[duty.models.efficiency].may_improve_with_diameter
            if doubt and len(runs):
                operation = self.evaluate(runs.lane, runs.last).operation(position)
                bank, finest = operation.bank, operation.duty.finest_size
                size: Floats = np.asarray(finest / bank.shape.cut_size_factor)
                unsure |= doubt(bank.shape, bank.diameter, bank.flow, bank.stream, size)
        if not unsure.any():
            return runs
        if runs[unsure].size > _MOST_SINGLE_POINTS * self.resolution:
            raise InputError(
                "dust.sizes: with particles this fine the model needs every diameter tried, and "
                "there are too many; use a larger search.diameter_step, or narrower limits"
            )
        return Runs.join([runs[~unsure], runs[unsure].split(self.resolution)])
