"""The outcome of sizing or rating, with each explanation worked out when first asked for."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sizing.errors import InputError, Notice
from sizing.physics.bank import working
from sizing.physics.operation import Train
from sizing.problem.data import Choice, Problem
from sizing.problem.existing import as_rated, built_on
from sizing.problem.options import Option
from sizing.problem.problem import problem_to_rate, problem_to_search
from sizing.problem.uncertainty import Range
from sizing.scenario.scenario import Scenario
from sizing.search.evaluation import Batch, Evaluation, Row, row_of
from sizing.search.optimise import Goal, Search, optimum, ranked
from sizing.studies import cautions, likely
from sizing.studies.checks import Check, check_limits
from sizing.studies.fan import open_flow
from sizing.studies.quotes import Verdict, judge_quotes, verdict_on
from sizing.studies.retrofit import Course, courses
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
    def trains(self) -> list[Train]:
        """The design at work in each duty."""
        duties = range(len(self.problem.duties))
        return [self.problem.train(self.choice, duty) for duty in duties] if self.choice else []

    @cached_property
    def design(self) -> Row | None:
        """The type and every metric."""
        return self.row(self.choice) if self.choice else None

    @cached_property
    def cases(self) -> list[Row]:
        """The design's figures in each case, and how many cyclones carry the gas."""
        return [
            {"name": train.duty.name}
            | self.evaluation.rows(position)[0]
            | {"in_service": int(working(train.built.units, train.duty.in_service))}
            for position, train in enumerate(self.trains[1:], 1)
        ]

    @cached_property
    def checks(self) -> list[Check]:
        """Each limit in each duty, and whether it binds."""
        return check_limits(self.problem, self.choice, binding=self.search is not None)

    @cached_property
    def chances(self) -> list[float | None]:
        """Of meeting each of `checks`."""
        choice = self.choice
        return [likely.chance(self.problem, choice, c) if choice else None for c in self.checks]

    @cached_property
    def range(self) -> Range:
        """What the design's likely range rests on; with no design, the first option's."""
        problem = self.problem
        shape = problem.shapes[0][self.choice.option if self.choice else 0]
        return problem.doubt.range_of(shape, problem.duties[0].models.efficiency)

    @cached_property
    def ranges(self) -> dict[str, likely.Quantiles]:
        """Of the design's metrics in the base duty."""
        return likely.ranges(self.problem, self.choice) if self.choice else {}

    @cached_property
    def surer(self) -> tuple[float, Choice] | None:
        """For a less sure design: the best at 90 %, or at the highest confidence there is."""
        problem = self.problem.sure(likely.SURE)
        if not (self.search and self.choice and problem.twins):
            return None
        if (self.problem.confidence or 0) >= likely.SURE:
            return None
        best = optimum(problem)
        return (likely.SURE, best) if best else likely.highest_confidence(problem, likely.SURE)

    @cached_property
    def by_count(self) -> list[Choice]:
        """The best design at each count that has one."""
        goal = Goal.of(self.problem.objective)
        return self.search.best_at_each_count(goal) if self.search else []

    @cached_property
    def retrofit(self) -> dict[str, Course | None]:
        """For a bank that exists: keep, add and replace."""
        return courses(self.problem) if self.search else {}

    @cached_property
    def damper_open(self) -> Train | None:
        """The design at the flow that an existing fan would give it."""
        return (
            open_flow(self.problem, self.choice) if self.choice and 0 in self.problem.fans else None
        )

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
    def highest_confidence(self) -> tuple[float, Choice] | None:
        """With no design at the confidence asked for: the highest that has one."""
        if self.choice or not (self.problem.twins and self.problem.confidence):
            return None
        return likely.highest_confidence(self.problem, self.problem.confidence)

    @cached_property
    def off_the_lists(self) -> Row | None:
        """With lists of what can be built: the best design without them."""
        search = self.scenario.search
        if not (self.search and (search.counts or search.diameters)):
            return None
        with suppress(InputError):  # a grid may be too fine to search
            free = self.scenario.with_overrides({"search.counts": None, "search.diameters": None})
            return size(free).design
        return None

    @cached_property
    def closest(self) -> Choice | None:
        """With no design and no single limit to blame: the one that misses by least."""
        is_explained = self.choice or self.relaxations or self.highest_confidence
        return None if is_explained else closest(self.problem)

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
        problem, choice = self.problem, self.choice
        rated = [verdict_on(problem, choice, {})] if choice and not self.search else []
        return [
            *cautions.about_problem(problem),
            *cautions.about_design(problem, self.evaluation if choice else None),
            *cautions.about_guarantees(self.quotes + rated),
            *cautions.about_models(self.spread[0], problem.duties[0].models.efficiency),
            *(() if self.search else cautions.about_defaults(self.checks)),
        ]

    def row(self, choice: Choice) -> Row:
        """Another design's figures."""
        return row_of(self.problem, choice)

    def printable(self, choice: Choice) -> Choice:
        """A continuous diameter rounded to a micrometre, in a direction that keeps the limits."""
        if not (self.problem.is_continuous and self.search):
            return choice
        nearest = round(choice.diameter, 6)
        other = nearest + (_MICROMETRE if nearest < choice.diameter else -_MICROMETRE)
        rounded = (replace(choice, diameter=diameter) for diameter in (nearest, other))
        fitting = (c for c in rounded if all(check.met for check in check_limits(self.problem, c)))
        return next(fitting, choice)


def size(scenario: Scenario) -> Answer:
    """Find the best design."""
    problem = problem_to_search(scenario)
    search = Search([problem])
    return Answer(scenario, problem, search.best(Goal.of(problem.objective))[0], search)


def rate(scenario: Scenario) -> Answer:
    """Work out the scenario's own design."""
    scenario = as_rated(scenario)
    problem = problem_to_rate(scenario)
    return Answer(scenario, problem, problem.rated, None)


def with_design(scenario: Scenario, bank: Mapping[str, Any]) -> Scenario:
    """The scenario with another bank to rate, given by keys of [design]."""
    overrides = {f"design.{key}": value for key, value in bank.items()}
    return built_on(scenario, scenario.with_overrides(overrides))
