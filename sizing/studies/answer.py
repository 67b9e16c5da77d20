"""The outcome of sizing or rating, with each explanation worked out when first asked for."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from sizing.errors import Notice
from sizing.physics.duty import FixedBank
from sizing.physics.operation import Train
from sizing.problem.data import Choice, Problem
from sizing.problem.options import Option
from sizing.problem.problem import problem_to_rate, problem_to_search
from sizing.scenario.scenario import Scenario
from sizing.search.evaluation import Batch, Evaluation, Row
from sizing.search.optimise import Goal, Search, ranked
from sizing.studies import cautions
from sizing.studies.checks import Check, check_limits
from sizing.studies.quotes import Verdict, judge_quotes
from sizing.studies.shortfall import Relaxation, closest, relaxations
from sizing.studies.spread import Opinion, opinions

EXTREMES = {"power": "lowest_power", "annual_cost": "lowest_cost", "count": "fewest_cyclones"}
_MICROMETRE = 1e-6


@dataclass(frozen=True, eq=False)
class Answer:
    """A design, or the lack of one."""

    scenario: Scenario
    problem: Problem
    choice: Choice | None
    search: Search | None  # None for a rating

    @property
    def status(self) -> str:
        """For sizing "optimal" or "infeasible", and for rating "pass" or "fail"."""
        if self.search:
            return "optimal" if self.choice else "infeasible"
        return "pass" if all(c.met or c.limit.default for c in self.checks) else "fail"

    @property
    def option(self) -> Option:
        """The design's type or quote."""
        assert self.choice
        return self.problem.options[self.choice.option]

    @cached_property
    def batch(self) -> Batch:
        """The problem, ready to work designs out."""
        return self.search.space.batch if self.search else Batch([self.problem])

    @cached_property
    def evaluation(self) -> Evaluation:
        """The design alone."""
        assert self.choice
        return self.batch.evaluate([self.choice])

    @cached_property
    def operations(self) -> list[Train]:
        """The design at work in each duty."""
        return operations_of(self.problem, self.choice) if self.choice else []

    @cached_property
    def design(self) -> Row | None:
        """The type and every metric."""
        return self.evaluation.rows()[0] if self.choice else None

    @cached_property
    def cases(self) -> list[Row]:
        """The design's figures in each case."""
        cases = enumerate(self.problem.duties[1:] if self.choice else (), 1)
        return [{"name": duty.name} | self.evaluation.rows(index)[0] for index, duty in cases]

    @cached_property
    def checks(self) -> list[Check]:
        """Each limit in each duty, and whether it binds."""
        return check_limits(self.problem, self.choice, binding=self.search is not None)

    @cached_property
    def alternatives(self) -> list[Choice]:
        """The best design of each type that has one, best first."""
        if not self.search:
            return []
        names = [option.shape.name for option in self.problem.options]
        group = {name: position for position, name in enumerate(dict.fromkeys(names))}
        best = self.search.best_by(Goal.of(self.problem.objective), [group[n] for n in names])
        return ranked(self.problem, [choice for choice in best if choice])

    @cached_property
    def extremes(self) -> dict[str, Choice]:
        """The best design for each of the objectives that people compare first."""
        best = {n: self.search.best(Goal.of(n))[0] for n in EXTREMES} if self.search else {}
        return {name: choice for name, choice in best.items() if choice}

    @cached_property
    def relaxations(self) -> list[Relaxation]:
        """With no design: the limits of which one alone could give way."""
        return [] if self.choice else relaxations(self.problem)

    @cached_property
    def closest(self) -> Choice | None:
        """With no design and no single limit to blame: the one that misses by least."""
        return None if self.choice or self.relaxations else closest(self.problem)

    @cached_property
    def quotes(self) -> list[Verdict]:
        """With a catalogue: every quote, ranked or rejected."""
        if self.search and self.problem.has_quotes:
            return judge_quotes(self.problem, self.search)
        return []

    @cached_property
    def spread(self) -> tuple[list[Opinion], dict[str, str]]:
        """The design under each model that applies, and why the others don't."""
        return opinions(self.problem, self.choice) if self.choice else ([], {})

    @cached_property
    def warnings(self) -> list[Notice]:
        """About the input first, then about the design."""
        return [
            *self.problem.notices,
            *cautions.about_search(self.problem),
            *cautions.about_design(self.operations),
            *cautions.about_models(self.spread[0], self.problem.duties[0].models.efficiency),
            *(() if self.search else cautions.about_defaults(self.checks)),
        ]

    def row(self, choice: Choice) -> Row:
        """Another design's figures."""
        return self.batch.evaluate([choice]).rows()[0]

    def printable(self, choice: Choice) -> Choice:
        """A continuous diameter rounded to a micrometre, in a direction that keeps the limits."""
        if not (self.problem.is_continuous and self.search):
            return choice
        nearest = round(choice.diameter, 6)
        other = nearest + (_MICROMETRE if nearest < choice.diameter else -_MICROMETRE)
        rounded = (replace(choice, diameter=diameter) for diameter in (nearest, other))
        fitting = (c for c in rounded if all(check.met for check in check_limits(self.problem, c)))
        return next(fitting, choice)


def operations_of(problem: Problem, choice: Choice) -> list[Train]:
    """One design at work in each duty, in plain numbers."""
    return [
        Train(duty, FixedBank(shapes[choice.option], choice.count, choice.diameter))
        for duty, shapes in zip(problem.duties, problem.shapes, strict=True)
    ]


def size(scenario: Scenario) -> Answer:
    """Find the best design."""
    problem = problem_to_search(scenario)
    search = Search([problem])
    return Answer(scenario, problem, search.best(Goal.of(problem.objective))[0], search)


def rate(scenario: Scenario) -> Answer:
    """Work out the scenario's own design."""
    problem = problem_to_rate(scenario)
    return Answer(scenario, problem, problem.rated, None)
