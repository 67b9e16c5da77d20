"""The best design: exact on the grid, and refined where a continuous diameter needs it."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from constraints.arrays import Floats, Ints, keep_freed_memory
from constraints.dominance import ranks
from constraints.limits import outward
from constraints.minimum import GroupedMinimum, least_of_monotone, least_of_powers, least_of_sum
from constraints.runs import Intervals
from sizing.physics.cost import exponents
from sizing.physics.metrics import METRICS, Metric
from sizing.problem.limits import Limit
from sizing.problem.problem import Design, Problem
from sizing.search.evaluation import Batch, Evaluation
from sizing.search.feasible import feasible
from sizing.search.space import LANES_AT_ONCE, Space


@dataclass(frozen=True)
class Objective:
    """Minimise sense × metric, in whichever of the duties it is worst."""

    metric: Metric
    sense: int
    scales: tuple[tuple[int, float], ...] = ((0, 1.0),)

    @staticmethod
    def of(objective: str) -> Objective:
        """The best value of a metric in the base duty."""
        return Objective(METRICS[objective], METRICS[objective].sense)

    @staticmethod
    def meeting(limit: Limit) -> Objective:
        """The most room inside a limit, on the limit's own basis."""
        return Objective(limit.metric, outward(limit.side), limit.held)

    def value(self, designs: Evaluation) -> Floats:
        """What is minimised."""
        each = [designs.value(self.metric, duty) * (self.sense / by) for duty, by in self.scales]
        return each[0] if len(each) == 1 else np.max(each, axis=0)

    def parts(self, designs: Evaluation) -> tuple[Floats, Floats]:
        """The rising and falling parts of `value`, for a cost."""
        rising, falling = designs.parts(self.metric)
        return (rising, falling) if self.sense > 0 else (-falling, -rising)


class Search:
    """The feasible designs of a batch, from which the best for any goal can be drawn."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.space = Space(Batch(problems))
        self.feasible = feasible(self.space)

    def best(self, goal: Objective) -> list[Design | None]:
        """The best design of each problem."""
        return self._best(goal, self.space.row, len(self.space.batch.problems))

    def best_by(self, goal: Objective, groups: Sequence[int]) -> list[Design | None]:
        """The best design in each group of one problem's options."""
        group = np.array(groups)
        return self._best(goal, lambda lane: group[self.space.candidate(lane)], max(groups) + 1)

    def best_at_each_count(self, goal: Objective) -> list[Design]:
        """For one problem, from the lowest count that has a design."""
        most = int(self.space.count(self.feasible.lane).max(initial=0))
        return [design for design in self._best(goal, self.space.count, most + 1) if design]

    def _best(
        self, goal: Objective, group_of: Callable[[Ints], Ints], groups: int
    ) -> list[Design | None]:
        space, contest = self.space, GroupedMinimum(group_of, groups, self.space.tie)
        tied = self._least(goal, contest)
        winners = self._untied(tied, contest) if len(tied) > 1 else tied
        designs = space.designs(winners.lane, self._settled(goal, winners))
        found = dict(zip(group_of(winners.lane).tolist(), designs, strict=True))
        return [found.get(group) for group in range(groups)]

    def _untied(self, tied: Intervals, contest: GroupedMinimum) -> Intervals:
        """Ties go to the lower count, then power, then the option listed first."""
        tied = tied[contest.winners(tied.lane, self.space.count(tied.lane).astype(float))]
        if len(set(contest.group_of(tied.lane).tolist())) == len(tied):
            return tied
        power = self.space.measure(METRICS["power"])(tied.lane, tied.last)  # least at a run's end
        tied = tied[contest.winners(tied.lane, power)]
        tied = tied[np.lexsort((-tied.last, tied.lane))]
        return tied[np.unique(contest.group_of(tied.lane), return_index=True)[1]]

    def _least(self, goal: Objective, contest: GroupedMinimum) -> Intervals:
        space, runs = self.space, self.feasible
        if not goal.metric.split:
            return least_of_monotone(runs, lambda *at: goal.value(space.evaluate(*at)), contest)
        if powers := self._powers(goal):
            at_last = space.evaluate(runs.lane, runs.last).powers(goal.metric, powers)
            return least_of_powers(runs, at_last, contest)
        return least_of_sum(
            runs, lambda *at: goal.parts(space.evaluate(*at)), contest, space.resolution
        )

    def _powers(self, goal: Objective) -> tuple[float, float] | None:
        problem = self.space.batch.first
        return exponents(problem.basis, problem.duties) if goal.sense > 0 else None

    def _settled(self, goal: Objective, winners: Intervals) -> Ints:
        """Each winner's index. With a continuous diameter it is the optimum itself, not a tie."""
        if not self.space.is_continuous or not len(winners):
            return winners.last
        if goal.metric.split and not self._powers(goal):
            points = zip(winners.lane.tolist(), winners.last.tolist(), strict=True)
            return np.array([self._refined(goal, lane, index) for lane, index in points])
        at_first, at_last = goal.value(self.space.evaluate(*winners.ends())).reshape(2, -1)
        return np.where(at_first < at_last, winners.first, winners.last)

    def _refined(self, goal: Objective, lane: int, index: int) -> int:
        """Brent's method, between the neighbours of the best point that was tried."""
        from scipy.optimize import minimize_scalar

        runs, reach = self.feasible, self.space.resolution
        own = runs[(runs.lane == lane) & (runs.first <= index) & (index <= runs.last)]
        low, high = max(own.first[0] - index, -reach), min(own.last[0] - index, reach)

        if low == high:
            return index

        def value(offset: float) -> float:
            point = np.array([lane]), np.array([index + round(offset)])
            return float(goal.value(self.space.evaluate(*point))[0])

        found = minimize_scalar(value, bounds=(low, high), options={"xatol": reach * 1e-5})
        return index + round(min((0, low, high, float(found.x)), key=value))


def optimum(problem: Problem, goal: Objective | None = None) -> Design | None:
    """The best design of one problem, for its objective or for another goal."""
    return Search([problem]).best(goal or Objective.of(problem.objective))[0]


def in_batches(problems: Sequence[Problem]) -> list[Sequence[Problem]]:
    """Problems of one structure, so many at a time that their lanes stay in the cache."""
    step = 1 + LANES_AT_ONCE // (1 + problems[0].lanes) if problems else 1
    return [problems[start : start + step] for start in range(0, len(problems), step)]


def best_of_each(problems: Sequence[Problem]) -> list[Design | None]:
    """`optimum`, for many problems of one structure."""
    keep_freed_memory()
    goal = Objective.of(problems[0].objective)
    return [design for some in in_batches(problems) for design in Search(some).best(goal)]


def ranked(problem: Problem, designs: Sequence[Design]) -> list[Design]:
    """Designs in order of the objective, with ties broken as the search breaks them."""
    if not designs:
        return []
    evaluation = Batch([problem]).evaluate(designs)
    keys = (
        evaluation.value(METRICS["power"]),
        evaluation.count,
        Objective.of(problem.objective).value(evaluation),
    )
    return [designs[position] for position in np.lexsort([ranks(key) for key in keys])]
