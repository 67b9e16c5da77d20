"""The problem that the search solves, and how a scenario is resolved into it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from constraints.arrays import Ints
from constraints.limits import SIDES
from sizing.errors import InputError, WarningMessage, located, raise_if_any
from sizing.physics.cost import BASES, PriceBasis, Prices, purchase
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.fan import Fan
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.metrics import METRICS
from sizing.physics.operation import Train
from sizing.problem.calibration import Calibration, calibration_of, with_efficiency_model
from sizing.problem.candidates import (
    Candidate,
    Candidates,
    LeftOut,
    as_rated,
    candidate_inputs,
    candidates_to_rate,
    candidates_to_search,
)
from sizing.problem.cost import resolve_prices
from sizing.problem.duties import ResolvedCase, resolve_cases
from sizing.problem.fans import resolve_fans
from sizing.problem.judging import has_exceptions, waiver
from sizing.problem.limits import Limit, check_available, resolve_limits, service_counts
from sizing.problem.memo import Memo
from sizing.problem.uncertainty import HEAVY_LOADING, NORMAL, UncertaintyModel
from sizing.problem.warnings import (
    input_warnings,
    limit_warnings,
    objective_warnings,
    tube_price_warnings,
)
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.fields import MAX_COUNT

DIAMETERS = (1e-3, 50.0)  # m: the search goes no further, whatever the limits


@dataclass(frozen=True)
class Design:
    """One bank: a candidate, by its position in the problem, a count and a diameter in m."""

    candidate: int
    count: int
    diameter: float
    first: Design | None = None  # the bank ahead of it, if two stages were searched together


@dataclass(eq=False)
class Problem:
    """Everything that the search needs: duties, candidates, limits, prices and an objective.

    It is plain SI data that needs no file. Copy it to change it.
    """

    duties: tuple[Duty, ...]  # the base duty first
    candidates: tuple[Candidate, ...]
    shapes: tuple[tuple[Shape, ...], ...]  # by duty, then by candidate, as calibrated
    limits: tuple[Limit, ...]
    basis: PriceBasis
    prices: Prices
    objective: str
    step: float  # m; 0 for a continuous diameter
    uncertainty: UncertaintyModel
    fans: Mapping[int, Fan]  # by duty
    warnings: tuple[WarningMessage, ...]
    left_out: tuple[LeftOut, ...]
    sources: Sequence[str]
    judges_guarantees: bool = False  # whether bids are judged on their guarantees alone
    service_counts: tuple[int, ...] = ()  # a service's, which a higher limit on count replaces
    stages: tuple[int, ...] = (1,)  # the numbers of banks in series to search
    rated: Design | None = None
    # With a confidence, each duty has a worst-case copy. It plays no part in any cost.
    confidence: float | None = None
    worst_case_duties: tuple[Duty, ...] = ()
    worst_case_shapes: tuple[tuple[Shape, ...], ...] = ()

    @property
    def has_quotes(self) -> bool:
        """Whether the candidates are vendors' quotes."""
        return self.candidates[-1].quote is not None

    @property
    def has_grid(self) -> bool:
        """Whether any candidate takes its diameters from the grid, not from a list."""
        return not all(candidate.diameters for candidate in self.candidates)

    @property
    def is_continuous(self) -> bool:
        """Whether the diameter may take any value, as it does with a step of 0."""
        return not self.step and self.has_grid

    @cached_property
    def count_range(self) -> tuple[float, float]:
        """The lowest and highest count that the limits leave."""
        return self.allowed_range("count", (1, MAX_COUNT))

    @property
    def uses_service_counts(self) -> bool:
        """Whether the service's counts are searched, as no limit reaches above their largest."""
        return bool(self.service_counts) and self.count_range[1] <= self.service_counts[-1]

    @cached_property
    def exceptions(self) -> frozenset[int]:
        """The candidates to which some limit applies in a way of their own: see `judging`."""
        if not (self.has_quotes or self.candidates[0].terms.owned):
            return frozenset()
        each = enumerate(self.candidates)
        return frozenset(n for n, candidate in each if has_exceptions(self, candidate))

    @property
    def grid_line_count(self) -> int:
        """How many grid lines there are to search: see `search/space.py`."""
        return sum(len(self.counts_of(position)) for position in range(len(self.candidates)))

    def counts_of(self, candidate: int) -> Ints:
        """The counts of a candidate that the limits leave."""
        own, (low, high) = self.candidates[candidate].counts, self.count_range
        if candidate in self.exceptions or (self.exceptions and self.service_counts):
            limits = tuple(limit for limit in self.limits if not waiver(self, candidate, limit))
            low, high = replace(self, limits=limits).count_range
        if self.uses_service_counts and not self.candidates[candidate].terms.owned:
            own = self.service_counts
        if isinstance(own, range):
            return np.arange(max(own.start, int(low)), min(own.stop, int(high) + 1))
        return np.array(own[bisect_left(own, low) : bisect_right(own, high)], np.int64)

    def allowed_range(self, name: str, widest: tuple[float, float]) -> tuple[float, float]:
        """The range that the limits leave for a metric that is the same in every duty."""
        own = [limit for limit in self.limits if limit.name == name]
        return (
            max([widest[0], *(limit.bound for limit in own if limit.side == "min")]),
            min((limit.bound for limit in own if limit.side == "max"), default=widest[1]),
        )

    def train(self, design: Design, duty: int = 0, z: float | None = None) -> Train:
        """One design in one duty, with any upstream banks.

        It follows the duty's own models or, given z, lies z standard deviations to the bad side of
        the prediction range's median.
        """
        if design.first:
            problem, last = self.behind_first_stage(design)
            return problem.train(last, duty, z)
        own, shape = self.duties[duty], self.shapes[duty][design.candidate]
        if z is not None:
            own, shape = (
                self.uncertainty.duty_at(own, z),
                self.uncertainty.shape_at(shape, own, z),
            )
        return Train(own, FixedBank(shape, design.count, design.diameter))

    @cached_property
    def first_stages(self) -> Problem:
        """The problem whose candidates are rated as upstream banks are.

        No case shuts their cyclones, and no plant test calibrates their pressure drop.
        """
        z = NORMAL.inv_cdf(self.confidence or 0.5)
        shapes = tuple(tuple(replace(s, drop_adjustment=1.0) for s in own) for own in self.shapes)
        return replace(
            self,
            duties=tuple(replace(duty, in_service=1.0) for duty in self.duties),
            shapes=shapes,
            worst_case_duties=tuple(replace(d, in_service=1.0) for d in self.worst_case_duties),
            worst_case_shapes=tuple(
                tuple(self.uncertainty.shape_at(shape, duty, z, is_sized=False) for shape in own)
                for duty, own in zip(self.worst_case_duties, shapes, strict=False)
            ),
        )

    def behind_first_stage(self, design: Design) -> tuple[Problem, Design]:
        """The design's last bank, in the problem that has its first as a priced upstream bank."""
        if (first := design.first) is None:
            return self, design

        def behind(duties: Sequence[Duty], shapes: Sequence[Sequence[Shape]]) -> tuple[Duty, ...]:
            banks = (FixedBank(own[first.candidate], first.count, first.diameter) for own in shapes)
            pairs = zip(duties, banks, strict=True)
            return tuple(replace(duty, upstream=(bank,)) for duty, bank in pairs)

        duties = behind(self.duties, self.first_stages.shapes)
        terms = self.candidates[first.candidate].terms
        price = sum(purchase(duties[0].stages[0].bank, self.basis, self.prices, terms).values())
        problem = replace(
            self,
            stages=(1,),
            duties=duties,
            worst_case_duties=behind(self.worst_case_duties, self.first_stages.worst_case_shapes),
            prices=self.prices._replace(upstream=float(price)),
        )
        return problem, replace(design, first=None)

    def efficiency_model(self, candidate: int) -> str:
        """The base duty's efficiency model, or Lapple's where a service falls back on that."""
        is_fallback = self.shapes[0][candidate].method is CurveSource.CAUTIOUS
        return "lapple" if is_fallback else self.duties[0].models.efficiency

    def is_overloaded(self, candidate: int, duty: int) -> bool:
        """Whether this duty carries more dust than any measurement behind the candidate's range."""
        own = self.duties[duty]
        if own.feed.mass_loading <= HEAVY_LOADING:
            return False
        return self.uncertainty.range_in(self.shapes[duty][candidate], own).is_overloaded

    def with_duties(self, change: Callable[[Duty], Duty]) -> Problem:
        """The problem with this change made to each duty, and no confidence."""
        return replace(self.at_confidence(None), duties=tuple(map(change, self.duties)))

    def with_limit_replaced(self, old: Limit, new: Limit | None = None) -> Problem:
        """The problem with one limit changed or removed."""
        limits = (new if limit is old else limit for limit in self.limits)
        return replace(self, limits=tuple(limit for limit in limits if limit))

    def with_candidates(self, positions: Sequence[int]) -> Problem:
        """The problem with only the candidates at these positions."""
        shapes, worst_case_shapes = (
            tuple(tuple(own[i] for i in positions) for own in each)
            for each in (self.shapes, self.worst_case_shapes)
        )
        candidates = tuple(self.candidates[i] for i in positions)
        return replace(
            self, candidates=candidates, shapes=shapes, worst_case_shapes=worst_case_shapes
        )

    def with_models(self, models: Sequence[str]) -> Problem:
        """The problem with these efficiency models, one for each duty, and no confidence."""
        calibration = self.uncertainty.calibration
        pairs = zip(self.duties, models, strict=True)
        duties = tuple(
            calibration.in_duty(with_efficiency_model(duty, model)) for duty, model in pairs
        )
        shapes = tuple(
            tuple(
                candidate.adjusted(s, duty.models, calibration)
                for candidate, s in zip(self.candidates, own, strict=True)
            )
            for duty, own in zip(duties, self.shapes, strict=True)
        )
        return replace(self.at_confidence(None), duties=duties, shapes=shapes)

    def at_confidence(self, confidence: float | None, memo: Memo | None = None) -> Problem:
        """The problem whose performance limits must also hold with this probability.

        Each duty gets a worst-case copy, in which the models err by as much as that confidence
        allows. The performance limits hold in both.
        """
        is_needed = confidence is not None and any(
            limit.is_performance_limit for limit in self.limits
        )
        z = NORMAL.inv_cdf(confidence or 0.5)
        duties = self.duties if is_needed else ()
        memo = memo or Memo()

        def shapes() -> tuple[tuple[Shape, ...], ...]:
            return tuple(
                tuple(self.uncertainty.shape_at(shape, duty, z) for shape in own)
                for duty, own in zip(duties, self.shapes, strict=False)
            )

        def with_offset(limit: Limit) -> Limit:
            offset = len(duties) if limit.is_performance_limit else 0
            is_same = limit.worst_case_offset == offset
            return limit if is_same else replace(limit, worst_case_offset=offset)

        models = memo.intern((is_needed, z, *((duty.models, duty.typical_dust) for duty in duties)))
        return replace(
            self,
            confidence=confidence,
            limits=memo.once(
                lambda: tuple(map(with_offset, self.limits)),
                Problem.at_confidence,
                self.limits,
                models,
            ),
            worst_case_duties=tuple(self.uncertainty.duty_at(duty, z) for duty in duties),
            worst_case_shapes=memo.once(
                lambda: memo.intern(shapes()), self.shapes, models, *self.uncertainty
            ),
        )


MAX_GRID_STEPS = 1_000_000


def problem_to_search(
    scenario: Scenario, objectives: Sequence[str] = (), memo: Memo | None = None
) -> Problem:
    """The problem for `size` or, with its own objectives, for `pareto`.

    The rows of a sweep may share a memo.
    """
    memo = memo or Memo()
    with located(origin_of(scenario).name):
        cases, calibration = resolve_cases(scenario, memo), calibration_of(scenario, memo)
        candidates = memo.once(
            lambda: candidates_to_search(cases, calibration, memo),
            candidates_to_search,
            calibration,
            *candidate_inputs(cases),
        )
        problem = _problem(cases, calibration, candidates, memo, scenario.search.stages)
        if 2 in problem.stages:
            _check_two_stages(scenario, problem, objectives)
        for name in objectives or [problem.objective]:
            if METRICS[name].needs:
                with located("objectives" if objectives else "search.objective"):
                    check_available(METRICS[name], cases[0])
        memo.once(lambda: check_grid(problem), check_grid, candidates, problem.limits)
    objectives = objectives or [problem.objective]
    problem.warnings += tuple(objective_warnings(objectives, problem.limits, problem.duties))
    return problem


def problem_to_rate(scenario: Scenario, memo: Memo | None = None) -> Problem:
    """The problem for `rate`, whose only candidate is the scenario's [design]."""
    memo = memo or Memo()
    with located(origin_of(scenario).name):
        scenario = as_rated(scenario)
        cases, calibration = resolve_cases(scenario, memo), calibration_of(scenario, memo)
        candidates, diameter = memo.once(
            lambda: candidates_to_rate(cases, calibration, memo),
            candidates_to_rate,
            calibration,
            *candidate_inputs(cases),
        )
        problem = _problem(cases, calibration, candidates, memo)
    design, quote = scenario.design, candidates.candidates[0].quote
    assert design
    is_counted = "count" in design.model_fields_set
    count = quote.quantity if quote and quote.quantity and not is_counted else design.count
    problem.rated = Design(0, count, diameter)
    if quote:
        bounds = zip(SIDES, (quote.quantity, quote.quantity or quote.max_count), strict=True)
        problem.limits += tuple(Limit("count", s, n, source="quote") for s, n in bounds if n)
    return problem


def _check_two_stages(scenario: Scenario, problem: Problem, objectives: Sequence[str]) -> None:
    """Refuse what a search for two stages can't include."""
    obstacles = {
        "search.catalogue": scenario.search.catalogue is not None,
        "an existing bank (design.existing)": scenario.design and scenario.design.existing,
        "[[upstream]]": any(duty.upstream for duty in problem.duties),
        "layout.plot": scenario.layout.plot,
        "limits.cut_size": any(limit.name == "cut_size" for limit in problem.limits),
    }
    problems = [
        f"search.stages: two stages can't be searched with {name}; remove that, or search one stage"
        for name, is_there in obstacles.items()
        if is_there
    ]
    allowed = ", ".join(name for name, metric in METRICS.items() if metric.is_of_train)
    problems += [
        f"{'objectives' if objectives else 'search.objective'}: {name} describes one bank, but "
        f"search.stages asks for two; use one of: {allowed}"
        for name in objectives or [problem.objective]
        if not METRICS[name].is_of_train
    ]
    raise_if_any(problems)


def check_grid(problem: Problem) -> None:
    """Refuse a diameter grid with more than `MAX_GRID_STEPS` steps."""
    low, high = problem.allowed_range("diameter", DIAMETERS)
    span = max(min(high, DIAMETERS[1]) - low, 1e-3)
    if problem.step and problem.has_grid and span > problem.step * MAX_GRID_STEPS * 1.000001:
        raise InputError(
            f"search.diameter_step: the grid is over the limit of {MAX_GRID_STEPS:,} steps; use a "
            'larger step, narrower limits.diameter, or "0 mm" for a continuous diameter'
        )


def _problem(
    cases: Sequence[ResolvedCase],
    calibration: Calibration,
    candidates: Candidates,
    memo: Memo,
    stages: tuple[int, ...] = (1,),
) -> Problem:
    scenario, fans = cases[0].scenario, resolve_fans(cases, memo)
    rows = scenario.layout.rows or 1
    if rows > 1 and rows % 2 and not all(each.shape.axial for each in candidates.candidates):
        raise InputError(
            f"layout.rows: {rows} is odd, but cyclones with side inlets stand in pairs of rows "
            "along a manifold; use 1 or an even number"
        )
    duties = tuple([calibration.in_duty(resolved.duty) for resolved in cases])
    limits = resolve_limits(cases, fans, memo)
    # Rows of a sweep share their limits only if none is on an emission, which depends on the duty.
    upstream = [duty for duty in duties if duty.upstream]
    of_limits = memo.once(
        lambda: list(limit_warnings(limits, duties, calibration, stages)),
        *(limit_warnings, limits, calibration, stages, *upstream),
    )
    problem = Problem(
        duties=duties,
        candidates=candidates.candidates,
        shapes=candidates.shapes,
        limits=limits,
        basis=BASES[scenario.cost.basis],
        prices=resolve_prices(cases[0], candidates.candidates, memo),
        objective=scenario.search.objective,
        step=scenario.search.diameter_step.value,
        uncertainty=UncertaintyModel(scenario.uncertainty, calibration),
        fans=fans,
        warnings=(
            *input_warnings(cases, calibration, memo),
            *candidates.warnings,
            *of_limits,
            *tube_price_warnings(scenario, candidates.candidates, duties[0].upstream),
        ),
        left_out=candidates.left_out,
        sources=candidates.sources,
        stages=stages,
        service_counts=service_counts(scenario),
        judges_guarantees=scenario.search.judge_bids_on == "guarantees",
    )
    confidence = scenario.uncertainty.confidence
    return problem if confidence is None else problem.at_confidence(confidence, memo)
