"""The best feasible design: exact on the grid, and refined for a continuous diameter."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from constraints.arrays import Floats, Ints, keep_freed_memory
from constraints.dominance import ranks
from constraints.intervals import Intervals
from constraints.limits import outward
from constraints.minimum import Grouping, minimise_monotone, minimise_power_sum, minimise_sum
from sizing.physics.cost import exponents
from sizing.physics.metrics import METRICS, Metric
from sizing.problem.limits import Limit
from sizing.problem.problem import Design, Problem
from sizing.search.evaluation import Batch, Evaluation
from sizing.search.feasible import feasible
from sizing.search.space import LINES_AT_ONCE, Space


def optimum(problem: Problem, objective: Objective | None = None) -> Design | None:
    """The best design of one problem, for its own objective unless another is given."""
    return Search([problem]).best(objective or Objective.of(problem.objective))[0]


@dataclass(frozen=True)
class Objective:
    """What a search minimises: sense × metric / scale, in whichever duty that is highest."""

    metric: Metric
    sense: int  # 1 to minimise the metric, -1 to maximise it
    scales: tuple[tuple[int, float], ...] = ((0, 1.0),)  # (duty, scale), as in `Limit.duty_scales`
    limit: Limit | None = None  # with this, a quote counts as that limit would judge it

    @staticmethod
    def of(name: str) -> Objective:
        """The objective of a metric's best value in the base duty, by the metric's name."""
        return Objective(METRICS[name], METRICS[name].sense)

    @staticmethod
    def most_margin_on(limit: Limit) -> Objective:
        """The objective of the most room inside a limit, on the limit's own basis."""
        return Objective(limit.metric, outward(limit.side), limit.duty_scales)

    def value(self, designs: Evaluation) -> Floats:
        """The value to minimise, for each design."""
        each = [
            (designs.judged([self.limit], duty) if self.limit else designs.value(self.metric, duty))
            * (self.sense / scale)
            for duty, scale in self.scales
        ]
        return each[0] if len(each) == 1 else np.max(each, axis=0)

    def parts(self, designs: Evaluation) -> tuple[Floats, Floats]:
        """The rising and falling parts of `value`, for a cost."""
        rising, falling = designs.parts(self.metric)
        return (rising, falling) if self.sense > 0 else (-falling, -rising)


class Search:
    """The feasible designs of a batch, found once, and the best of them for any objective."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.space = Space(Batch(problems))
        self.feasible = feasible(self.space)

    def best(self, objective: Objective) -> list[Design | None]:
        """The best design of each problem, or None where none is feasible."""
        return self._best(objective, self.space.row, len(self.space.batch.problems))

    def best_by(self, objective: Objective, groups: Sequence[int]) -> list[Design | None]:
        """The best design in each group of one problem's candidates.

        `groups` gives each candidate's group, numbered from 0.
        """
        group = np.array(groups)
        return self._best(
            objective, lambda line: group[self.space.candidate(line)], max(groups) + 1
        )

    def best_at_each_count(self, objective: Objective) -> list[Design]:
        """The best design of one problem at each count that has any, from the lowest count up."""
        most = int(self.space.count(self.feasible.line).max(initial=0))
        return [design for design in self._best(objective, self.space.count, most + 1) if design]

    def _best(
        self, objective: Objective, group_of: Callable[[Ints], Ints], groups: int
    ) -> list[Design | None]:
        """The best design in each group of lines; `group_of` gives a line's group."""
        space, grouping = self.space, Grouping(group_of, groups, self.space.tie)
        tied = self._minima(objective, grouping)
        winners = self._break_ties(tied, grouping) if len(tied) > 1 else tied
        designs = space.designs(winners.line, self._final_indices(objective, winners))
        found = dict(zip(group_of(winners.line).tolist(), designs, strict=True))
        return [found.get(group) for group in range(groups)]

    def _break_ties(self, tied: Intervals, grouping: Grouping) -> Intervals:
        """One interval for each group: the lowest count, then power, then the first candidate."""
        tied = tied[grouping.is_least(tied.line, self.space.count(tied.line).astype(float))]
        if len(set(grouping.group_of(tied.line).tolist())) == len(tied):
            return tied
        # The power falls as the diameter grows, so it is least at an interval's last point.
        power = self.space.evaluate(tied.line, tied.last).value(METRICS["power"])
        tied = tied[grouping.is_least(tied.line, power)]
        tied = tied[np.lexsort((-tied.last, tied.line))]
        return tied[np.unique(grouping.group_of(tied.line), return_index=True)[1]]

    def _minima(self, objective: Objective, grouping: Grouping) -> Intervals:
        """The feasible points that tie for the least objective in their group."""
        space, intervals = self.space, self.feasible

        def value(line: Ints, index: Ints) -> Floats:
            return objective.value(space.evaluate(line, index))

        def parts(line: Ints, index: Ints) -> tuple[Floats, Floats]:
            return objective.parts(space.evaluate(line, index))

        if not objective.metric.split:
            return minimise_monotone(intervals, value, grouping)
        if cost_exponents := self._cost_exponents(objective):
            at_last = space.evaluate(intervals.line, intervals.last)
            cost = at_last.power_sum(objective.metric, cost_exponents)
            return minimise_power_sum(intervals, cost, grouping, space.axis)
        return minimise_sum(intervals, parts, grouping, space.resolution)

    def _cost_exponents(self, objective: Objective) -> tuple[float, float] | None:
        """The powers of the diameter in a minimised cost's two parts, if it has that form."""
        problem = self.space.batch.first
        return exponents(problem.basis, problem.duties) if objective.sense > 0 else None

    def _final_indices(self, objective: Objective, winners: Intervals) -> Ints:
        """The index to report in each winning interval.

        On a grid it is the last, which takes the least power. With a continuous diameter it is
        a cost's refined minimum, or else the better end.
        """
        if not self.space.is_continuous or not len(winners):
            return winners.last
        if objective.metric.split and not self._cost_exponents(objective):
            points = zip(winners.line.tolist(), winners.last.tolist(), strict=True)
            return np.array([self._refine(objective, line, index) for line, index in points])
        at_first, at_last = objective.value(self.space.evaluate(*winners.ends())).reshape(2, -1)
        return np.where(at_first < at_last, winners.first, winners.last)

    def _refine(self, objective: Objective, line: int, index: int) -> int:
        """The index of a cost's minimum near the best point tried, by Brent's method."""
        from scipy.optimize import minimize_scalar

        intervals, reach = self.feasible, self.space.resolution
        around = intervals[
            (intervals.line == line) & (intervals.first <= index) & (index <= intervals.last)
        ]
        low, high = max(around.first[0] - index, -reach), min(around.last[0] - index, reach)

        if low == high:
            return index

        def value(offset: float) -> float:
            point = np.array([line]), np.array([index + round(offset)])
            return float(objective.value(self.space.evaluate(*point))[0])

        found = minimize_scalar(value, bounds=(low, high), options={"xatol": reach * 1e-5})
        return index + round(min((0, low, high, float(found.x)), key=value))


def in_batches(problems: Sequence[Problem]) -> list[Sequence[Problem]]:
    """Problems of one structure, split into batches of about `LINES_AT_ONCE` grid lines."""
    step = 1 + LINES_AT_ONCE // (1 + problems[0].grid_line_count) if problems else 1
    return [problems[start : start + step] for start in range(0, len(problems), step)]


def best_of_each(problems: Sequence[Problem]) -> list[Design | None]:
    """The `optimum` of each of many problems of one structure."""
    keep_freed_memory()
    objective = Objective.of(problems[0].objective)
    return [design for batch in in_batches(problems) for design in Search(batch).best(objective)]


def ranked(problem: Problem, designs: Sequence[Design]) -> list[Design]:
    """Designs in order of the objective, with ties broken as the search breaks them."""
    if not designs:
        return []
    evaluation = Batch([problem]).evaluate(designs)
    keys = (  # lexsort goes by the last key first
        evaluation.value(METRICS["power"]),
        evaluation.count,
        Objective.of(problem.objective).value(evaluation),
    )
    return [designs[position] for position in np.lexsort([ranks(key) for key in keys])]
