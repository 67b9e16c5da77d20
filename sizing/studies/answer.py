"""The outcome of sizing or rating, with each explanation worked out when first asked for."""

from __future__ import annotations

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

from sizing.errors import InputError, WarningMessage, located
from sizing.physics.bank import cyclones_in_service
from sizing.physics.layout import Arrangement, arrangement
from sizing.physics.operation import Train
from sizing.problem.candidates import Candidate, as_rated, with_existing_count
from sizing.problem.problem import Design, Problem, problem_to_rate, problem_to_search
from sizing.problem.uncertainty import RangeBasis
from sizing.scenario.scenario import Scenario, origin_of
from sizing.search.evaluation import FIRST_STAGE, Batch, Evaluation, Row, row_of
from sizing.search.optimise import Objective, Search, ranked
from sizing.search.two_stages import Pairs, best_by_stages, best_of, best_train
from sizing.studies.acceptance import acceptance
from sizing.studies.fan import open_flow
from sizing.studies.limit_checks import LimitCheck, check_limits, missed
from sizing.studies.quotes import QuoteResult, quote_result, rank_quotes
from sizing.studies.relaxations import Relaxation, closest, relaxations
from sizing.studies.retrofit import RetrofitOption, retrofit_options
from sizing.studies.uncertainty import (
    STANDARD_CONFIDENCE,
    ModelResult,
    Quantiles,
    SizeAnalysisValue,
    chance,
    compare_models,
    highest_confidence,
    ranges,
    size_analysis_value,
    with_bypass,
)
from sizing.studies.warnings import (
    bid_warnings,
    default_limit_warnings,
    design_warnings,
    guarantee_warnings,
    model_warnings,
    problem_warnings,
    range_warnings,
)

EXTREMES = {"power": "lowest_power", "annual_cost": "lowest_cost", "count": "fewest_cyclones"}
_MICROMETRE = 1e-6


class Staged(NamedTuple):
    """A search that included two stages."""

    scenario: Scenario
    problem: Problem
    by_stages: dict[int, Design | None]
    best: Design | None


@dataclass(frozen=True, eq=False)
class Answer:
    """The result of `size` or `rate`: a design, or the lack of one, and its explanations.

    If two stages won, `scenario` and `problem` have the first as a priced upstream bank, and
    `design` is the last. `staged` then holds the search as it was asked for.
    """

    scenario: Scenario
    problem: Problem
    design: Design | None
    search: Search | None  # None for a rating
    staged: Staged | None = None

    @property
    def asked(self) -> Scenario:
        """The scenario as it was given, before any first stage was fixed in it."""
        return self.staged.scenario if self.staged else self.scenario

    @property
    def searched(self) -> Problem:
        """The problem that was searched, before any first stage was fixed in it."""
        return self.staged.problem if self.staged else self.problem

    @property
    def best(self) -> Design | None:
        """The design as the search found it, with any first stage."""
        return self.staged.best if self.staged else self.design

    @cached_property
    def best_row(self) -> Row | None:
        """`design_row`, with the first stage's type, count and diameter if two were searched."""
        return row_of(self.searched, self.best) if self.staged and self.best else self.design_row

    @property
    def by_stages(self) -> dict[int, Design | None]:
        """The best design with each number of stages that was searched."""
        if self.staged:
            return self.staged.by_stages
        return {1: self.design} if self.search else {}

    @cached_property
    def two_stages(self) -> Answer | None:
        """The answer with two stages, if no single bank fits and their search is a quick one."""
        if self.design or self.staged:
            return None
        with suppress(InputError):  # not every scenario can have two stages
            scenario = self.scenario.with_overrides({"search.stages": 2})
            problem = problem_to_search(scenario)
            pairs = Pairs(problem)
            if pairs.bank_count <= pairs.most_banks / 10:
                answer = solved(scenario, problem)
                return answer if answer.design else None
        return None

    @property
    def status(self) -> str:
        """Either "optimal" or "infeasible" for a sizing, and "pass" or "fail" for a rating."""
        if self.search:
            return "optimal" if self.design else "infeasible"
        return "fail" if self.failed or any(check.fails for check in self.acceptance) else "pass"

    @property
    def failed(self) -> list[LimitCheck]:
        """The checks of stated limits that the design fails."""
        return [check for check in self.checks if check.fails and not check.limit.default]

    @cached_property
    def acceptance(self) -> list[LimitCheck]:
        """A rated quote's guarantees against the tests of its bank, if there are any."""
        return [] if self.search else acceptance(self.problem)

    @property
    def is_award(self) -> bool:
        """Whether it is the rating of one quote, which must show nothing of the others."""
        return not self.search and self.candidate.quote is not None

    @property
    def candidate(self) -> Candidate:
        """The design's type or quote."""
        assert self.design
        return self.problem.candidates[self.design.candidate]

    @cached_property
    def batch(self) -> Batch:
        """The problem in the form that evaluates designs."""
        return self.search.space.batch if self.search else Batch([self.problem])

    @cached_property
    def evaluation(self) -> Evaluation:
        """The evaluation of the design, which gives any of its metrics."""
        assert self.design
        return self.batch.evaluate([self.design])

    @cached_property
    def trains(self) -> list[Train]:
        """The design in each duty, with any upstream banks."""
        duties = range(len(self.problem.duties))
        return [self.problem.train(self.design, duty) for duty in duties] if self.design else []

    @cached_property
    def arrangement(self) -> Arrangement:
        """The sized bank's rows, and the space that it takes."""
        return arrangement(self.trains[0].bank, self.problem.duties[0].layout)

    @cached_property
    def design_row(self) -> Row | None:
        """The design's type and every metric, in the base duty."""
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
        """The design against each limit in each duty, with what loosening the limit would save."""
        return check_limits(self.searched, self.best, with_savings=self.search is not None)

    @cached_property
    def chances(self) -> list[float | None]:
        """The chance of meeting each of `checks`; None where no model is involved."""
        design = self.design
        return [chance(self.problem, design, c) if design else None for c in self.checks]

    @cached_property
    def range(self) -> RangeBasis:
        """The basis of the design's prediction range; with no design, the first candidate's."""
        problem = self.problem
        shape = problem.shapes[0][self.design.candidate if self.design else 0]
        return problem.uncertainty.range_in(shape, problem.duties[0])

    @cached_property
    def overloaded(self) -> list[int]:
        """The duties that carry too much dust for a chance to be given for it."""
        candidate, duties = self.design.candidate if self.design else 0, self.problem.duties
        return [duty for duty in range(len(duties)) if self.problem.is_overloaded(candidate, duty)]

    @cached_property
    def with_bypass(self) -> ModelResult | None:
        """The design with an illustrative bypass, unless a test, guarantee or key covers leaks."""
        if not self.design or "bypass" in self.scenario.model.model_fields_set:
            return None
        is_tested = self.problem.uncertainty.calibration.has_efficiency_test
        if is_tested or not self.candidate.shape.has_bypass:
            return None
        return with_bypass(self.problem, self.design)

    @cached_property
    def ranges(self) -> dict[str, Quantiles]:
        """The prediction range of each uncertain metric in the base duty."""
        return ranges(self.problem, self.design) if self.design else {}

    @cached_property
    def more_confident(self) -> tuple[float, Design] | None:
        """The best design at 90 % confidence, or at the highest that has one, and that confidence.

        It is None if the scenario already asks for 90 % or more, or judges bids on guarantees.
        """
        if self.problem.judges_guarantees and self.problem.has_quotes:
            return None
        problem = self.searched.at_confidence(STANDARD_CONFIDENCE)
        if not (self.search and self.design and problem.worst_case_duties):
            return None
        if (self.problem.confidence or 0) >= STANDARD_CONFIDENCE:
            return None
        if best := best_train(problem):
            return STANDARD_CONFIDENCE, best
        pairs = zip(self.checks, self.chances, strict=True) if self.staged else ()
        own = [chance or 0.0 for check, chance in pairs if check.limit.is_performance_limit]
        return highest_confidence(problem, STANDARD_CONFIDENCE, min(own, default=0.0) - 1e-4)

    @cached_property
    def value_of_size_analysis(self) -> SizeAnalysisValue | None:
        """What measuring a typical dust could save, if its uncertainty has a cost."""
        return size_analysis_value(self.searched) if self.search and not self.overloaded else None

    @cached_property
    def by_count(self) -> list[Design]:
        """The best design at each count that has one."""
        objective = Objective.of(self.problem.objective)
        return self.search.best_at_each_count(objective) if self.search and self.design else []

    @cached_property
    def retrofit(self) -> dict[str, RetrofitOption | None]:
        """The options for an existing bank: keep it, add to it or replace it."""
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
        if not (self.search and self.design):
            return []
        names = [candidate.shape.name for candidate in self.problem.candidates]
        group = {name: position for position, name in enumerate(dict.fromkeys(names))}
        best = self.search.best_by(Objective.of(self.problem.objective), [group[n] for n in names])
        return ranked(self.problem, [design for design in best if design])

    @cached_property
    def extremes(self) -> dict[str, Design]:
        """The best design for each of the objectives that people compare first."""
        if not (self.search and self.design):
            return {}
        best = {name: self.search.best(Objective.of(name))[0] for name in EXTREMES}
        return {name: design for name, design in best.items() if design}

    @cached_property
    def relaxations(self) -> list[Relaxation]:
        """The limits that would each give a design if relaxed alone, when there is none."""
        return [] if self.design else relaxations(self.problem)

    @cached_property
    def highest_confidence(self) -> tuple[float, Design] | None:
        """The highest confidence that has a design, and that design, if the stated one has none."""
        if self.design or not (self.problem.worst_case_duties and self.problem.confidence):
            return None
        return highest_confidence(self.problem, self.problem.confidence)

    @cached_property
    def best_without_confidence(self) -> Design | None:
        """The best design on the predictions alone, if the confidence rules every design out."""
        if self.design or not self.problem.worst_case_duties:
            return None
        return best_train(self.problem.at_confidence(None))

    @cached_property
    def best_without_lists(self) -> Row | None:
        """The best design if search.counts and search.diameters were removed.

        A service's counts are removed too, but not their largest.
        """
        search, without = self.asked.search, {"search.counts": None, "search.diameters": None}
        with suppress(InputError):  # a grid may be too fine to search
            if self.search and self.problem.uses_service_counts and not search.diameters:
                best = best_train(replace(self.searched, service_counts=()))
                return row_of(self.searched, best) if best else None
            if self.search and (search.counts or search.diameters):
                return size(self.asked.with_overrides(without)).best_row
        return None

    @cached_property
    def closest(self) -> Design | None:
        """The design that misses by least, when no single change would give one that fits."""
        is_explained = self.design or self.relaxations or self.highest_confidence
        return None if is_explained else closest(self.problem)

    @cached_property
    def quotes(self) -> list[QuoteResult]:
        """The result for every quote in the catalogue, ranked or rejected."""
        if self.search and self.problem.has_quotes:
            return rank_quotes(self.problem, self.search)
        return []

    @cached_property
    def model_results(self) -> tuple[list[ModelResult], dict[str, str]]:
        """The design under each model that applies, and why the others don't."""
        return compare_models(self.problem, self.design) if self.design else ([], {})

    @cached_property
    def warnings(self) -> list[WarningMessage]:
        """Every warning: those about a winning bid, then the input, then the design."""
        problem, design = self.problem, self.design
        position = design.candidate if design else 0
        rated = [quote_result(problem, design, {})] if design and not self.search else []
        return [
            *(bid_warnings(problem, design) if design else ()),
            *problem_warnings(problem),
            *design_warnings(problem, self.evaluation if design else None),
            *guarantee_warnings(self.quotes + rated),
            *(range_warnings(problem, design, self.ranges["efficiency"]) if design else ()),
            *model_warnings(self.model_results[0], problem.efficiency_model(position)),
            *default_limit_warnings(self.checks),
        ]

    def row(self, design: Design) -> Row:
        """The type and every metric of another design."""
        return row_of(self.problem, design)

    def printable(self, design: Design) -> Design:
        """The design with a continuous diameter rounded to a micrometre, within the limits."""
        if not (self.problem.is_continuous and self.search):
            return design
        nearest = round(design.diameter, 6)
        other = nearest + (_MICROMETRE if nearest < design.diameter else -_MICROMETRE)
        rounded = (replace(design, diameter=diameter) for diameter in (nearest, other))
        fitting = (c for c in rounded if not missed(self.problem, c))
        return next(fitting, design)


def size(scenario: Scenario) -> Answer:
    """Find the best design."""
    return solved(scenario, problem_to_search(scenario))


def solved(scenario: Scenario, problem: Problem) -> Answer:
    """The answer to a scenario's problem."""
    objective = Objective.of(problem.objective)
    if 2 not in problem.stages:
        search = Search([problem])
        return Answer(scenario, problem, search.best(objective)[0], search)
    with located(origin_of(scenario).name):
        by_stages = best_by_stages(problem, objective)
    best = best_of(problem, list(by_stages.values()), objective)
    staged = Staged(scenario, problem, by_stages, best)
    if best is None:
        return Answer(scenario, problem, None, Search([problem]), staged)
    fixed = with_first_stage(scenario, row_of(problem, best))
    behind = problem_to_search(fixed.with_overrides({"search.objective": problem.objective}))
    return Answer(fixed, behind, replace(best, first=None), Search([behind]), staged)


def with_first_stage(scenario: Scenario, row: Mapping[str, Any]) -> Scenario:
    """The scenario of one stage, with any first stage of this row as a priced upstream bank."""
    overrides: dict[str, Any] = {"search.stages": None}
    if not scenario.service:  # the default step for two stages would go with them
        overrides["search.diameter_step"] = str(scenario.search.diameter_step)
    name, count, diameter = (row.get(key) for key in FIRST_STAGE)
    if isinstance(name, str):
        bank = {"type": name, "count": count, "diameter": f"{diameter} m", "priced": True}
        overrides["upstream"] = [bank]
    return scenario.with_overrides(overrides)


def rate(scenario: Scenario) -> Answer:
    """Evaluate the scenario's own [design]."""
    scenario = as_rated(scenario)
    problem = problem_to_rate(scenario)
    return Answer(scenario, problem, problem.rated, None)


def with_design(scenario: Scenario, bank: Mapping[str, Any]) -> Scenario:
    """The scenario with another bank to rate, given by keys of [design]."""
    overrides = {f"design.{key}": value for key, value in bank.items()}
    return with_existing_count(scenario, scenario.with_overrides(overrides))
