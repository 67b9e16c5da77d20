"""The outcome of sizing or rating, with each explanation worked out when first asked for."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from sizing.errors import InputError, WarningMessage
from sizing.physics.bank import cyclones_in_service
from sizing.physics.operation import Train
from sizing.problem.candidates import Candidate, as_rated, built_on
from sizing.problem.problem import Design, Problem, problem_to_rate, problem_to_search
from sizing.problem.uncertainty import RangeBasis
from sizing.scenario.scenario import Scenario
from sizing.search.evaluation import Batch, Evaluation, Row, row_of
from sizing.search.optimise import Objective, Search, optimum, ranked
from sizing.studies.fan import open_flow
from sizing.studies.limit_checks import LimitCheck, check_limits
from sizing.studies.quotes import QuoteResult, quote_result, rank_quotes
from sizing.studies.relaxations import Relaxation, closest, relaxations
from sizing.studies.retrofit import RetrofitOption, retrofit_options
from sizing.studies.uncertainty import (
    STANDARD_CONFIDENCE,
    ModelResult,
    Quantiles,
    chance,
    compare_models,
    highest_confidence,
    ranges,
)
from sizing.studies.warnings import (
    about_defaults,
    about_design,
    about_guarantees,
    about_models,
    about_problem,
)

EXTREMES = {"power": "lowest_power", "annual_cost": "lowest_cost", "count": "fewest_cyclones"}
_MICROMETRE = 1e-6


@dataclass(frozen=True, eq=False)
class Answer:
    """A design, or the lack of one."""

    scenario: Scenario
    problem: Problem
    design: Design | None
    search: Search | None  # None for a rating

    @property
    def status(self) -> str:
        """For sizing "optimal" or "infeasible", and for rating "pass" or "fail"."""
        if self.search:
            return "optimal" if self.design else "infeasible"
        return "pass" if all(c.met or c.limit.default for c in self.checks) else "fail"

    @property
    def candidate(self) -> Candidate:
        """The design's type or quote."""
        assert self.design
        return self.problem.candidates[self.design.candidate]

    @cached_property
    def batch(self) -> Batch:
        """The problem, ready to work designs out."""
        return self.search.space.batch if self.search else Batch([self.problem])

    @cached_property
    def evaluation(self) -> Evaluation:
        """The design alone."""
        assert self.design
        return self.batch.evaluate([self.design])

    @cached_property
    def trains(self) -> list[Train]:
        """The design at work in each duty."""
        duties = range(len(self.problem.duties))
        return [self.problem.train(self.design, duty) for duty in duties] if self.design else []

    @cached_property
    def design_row(self) -> Row | None:
        """The type and every metric."""
        return self.row(self.design) if self.design else None

    @cached_property
    def cases(self) -> list[Row]:
        """The design's figures in each case, and how many cyclones carry the gas."""
        return [
            {"name": train.duty.name}
            | self.evaluation.rows(position)[0]
            | {"in_service": int(cyclones_in_service(train.built.cyclones, train.duty.in_service))}
            for position, train in enumerate(self.trains[1:], 1)
        ]

    @cached_property
    def checks(self) -> list[LimitCheck]:
        """Each limit in each duty, and whether it binds."""
        return check_limits(self.problem, self.design, binding=self.search is not None)

    @cached_property
    def chances(self) -> list[float | None]:
        """Of meeting each of `checks`."""
        design = self.design
        return [chance(self.problem, design, c) if design else None for c in self.checks]

    @cached_property
    def range(self) -> RangeBasis:
        """What the design's likely range rests on; with no design, the first option's."""
        problem = self.problem
        shape = problem.shapes[0][self.design.candidate if self.design else 0]
        return problem.uncertainty.range_of(shape, problem.duties[0].models.efficiency)

    @cached_property
    def ranges(self) -> dict[str, Quantiles]:
        """Of the design's metrics in the base duty."""
        return ranges(self.problem, self.design) if self.design else {}

    @cached_property
    def more_confident(self) -> tuple[float, Design] | None:
        """For a less sure design: the best at 90 %, or at the highest confidence there is."""
        problem = self.problem.at_confidence(STANDARD_CONFIDENCE)
        if not (self.search and self.design and problem.worst_case_duties):
            return None
        if (self.problem.confidence or 0) >= STANDARD_CONFIDENCE:
            return None
        best = optimum(problem)
        return (
            (STANDARD_CONFIDENCE, best)
            if best
            else highest_confidence(problem, STANDARD_CONFIDENCE)
        )

    @cached_property
    def by_count(self) -> list[Design]:
        """The best design at each count that has one."""
        goal = Objective.of(self.problem.objective)
        return self.search.best_at_each_count(goal) if self.search else []

    @cached_property
    def retrofit(self) -> dict[str, RetrofitOption | None]:
        """For a bank that exists: keep, add and replace."""
        return retrofit_options(self.problem) if self.search else {}

    @cached_property
    def damper_open(self) -> Train | None:
        """The design at the flow that an existing fan would give it."""
        return (
            open_flow(self.problem, self.design) if self.design and 0 in self.problem.fans else None
        )

    @cached_property
    def alternatives(self) -> list[Design]:
        """The best design of each type that has one, best first."""
        if not self.search:
            return []
        names = [candidate.shape.name for candidate in self.problem.candidates]
        group = {name: position for position, name in enumerate(dict.fromkeys(names))}
        best = self.search.best_by(Objective.of(self.problem.objective), [group[n] for n in names])
        return ranked(self.problem, [design for design in best if design])

    @cached_property
    def extremes(self) -> dict[str, Design]:
        """The best design for each of the objectives that people compare first."""
        best = {n: self.search.best(Objective.of(n))[0] for n in EXTREMES} if self.search else {}
        return {name: design for name, design in best.items() if design}

    @cached_property
    def relaxations(self) -> list[Relaxation]:
        """With no design: the limits of which one alone could give way."""
        return [] if self.design else relaxations(self.problem)

    @cached_property
    def highest_confidence(self) -> tuple[float, Design] | None:
        """With no design at the confidence asked for: the highest that has one."""
        if self.design or not (self.problem.worst_case_duties and self.problem.confidence):
            return None
        return highest_confidence(self.problem, self.problem.confidence)

    @cached_property
    def best_without_lists(self) -> Row | None:
        """With lists of what can be built: the best design without them."""
        search = self.scenario.search
        if not (self.search and (search.counts or search.diameters)):
            return None
        with suppress(InputError):  # a grid may be too fine to search
            free = self.scenario.with_overrides({"search.counts": None, "search.diameters": None})
            return size(free).design_row
        return None

    @cached_property
    def closest(self) -> Design | None:
        """With no design and no single limit to blame: the one that misses by least."""
        is_explained = self.design or self.relaxations or self.highest_confidence
        return None if is_explained else closest(self.problem)

    @cached_property
    def quotes(self) -> list[QuoteResult]:
        """With a catalogue: every quote, ranked or rejected."""
        if self.search and self.problem.has_quotes:
            return rank_quotes(self.problem, self.search)
        return []

    @cached_property
    def model_results(self) -> tuple[list[ModelResult], dict[str, str]]:
        """The design under each model that applies, and why the others don't."""
        return compare_models(self.problem, self.design) if self.design else ([], {})

    @cached_property
    def warnings(self) -> list[WarningMessage]:
        """About the input first, then about the design."""
        problem, design = self.problem, self.design
        rated = [quote_result(problem, design, {})] if design and not self.search else []
        return [
            *about_problem(problem),
            *about_design(problem, self.evaluation if design else None),
            *about_guarantees(self.quotes + rated),
            *about_models(self.model_results[0], problem.duties[0].models.efficiency),
            *(() if self.search else about_defaults(self.checks)),
        ]

    def row(self, design: Design) -> Row:
        """Another design's figures."""
        return row_of(self.problem, design)

    def printable(self, design: Design) -> Design:
        """A continuous diameter rounded to a micrometre, in a direction that keeps the limits."""
        if not (self.problem.is_continuous and self.search):
            return design
        nearest = round(design.diameter, 6)
        other = nearest + (_MICROMETRE if nearest < design.diameter else -_MICROMETRE)
        rounded = (replace(design, diameter=diameter) for diameter in (nearest, other))
        fitting = (c for c in rounded if all(check.met for check in check_limits(self.problem, c)))
        return next(fitting, design)


def size(scenario: Scenario) -> Answer:
    """Find the best design."""
    problem = problem_to_search(scenario)
    search = Search([problem])
    return Answer(scenario, problem, search.best(Objective.of(problem.objective))[0], search)


def rate(scenario: Scenario) -> Answer:
    """Work out the scenario's own design."""
    scenario = as_rated(scenario)
    problem = problem_to_rate(scenario)
    return Answer(scenario, problem, problem.rated, None)


def with_design(scenario: Scenario, bank: Mapping[str, Any]) -> Scenario:
    """The scenario with another bank to rate, given by keys of [design]."""
    overrides = {f"design.{key}": value for key, value in bank.items()}
    return built_on(scenario, scenario.with_overrides(overrides))
