"""The types, quotes or existing bank that the search may choose from."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from sizing.errors import InputError, WarningMessage, quoted
from sizing.physics.bank import Models
from sizing.physics.cost import PurchaseTerms
from sizing.physics.efficiency import curve_name
from sizing.physics.geometry import STANDARD_TYPES, TYPES, Shape
from sizing.problem.calibration import Calibration
from sizing.problem.cost import terms_of
from sizing.problem.duties import ResolvedCase
from sizing.problem.guarantees import Guarantee
from sizing.problem.memo import Memo
from sizing.scenario.cyclone_types import calibrated, find_shape
from sizing.scenario.scenario import Scenario, baseline_of
from sizing.scenario.schema.fields import MAX_COUNT, fold
from sizing.scenario.schema.quotes import Quote

EVERY_COUNT = range(1, MAX_COUNT + 1)


@dataclass(frozen=True)
class ResolvedQuote:
    """A vendor's quote, in SI and in the scenario's currency."""

    position: int  # in the catalogue, from 1
    offered: Quote = field(hash=False)  # as the vendor wrote it, in the vendor's currency
    vendor: str
    model: str
    price: float | None  # of one cyclone; None when there is none
    quantity: int | None = None
    max_count: int | None = None
    guarantee: Guarantee | None = None
    type_assumed: bool = False  # its own type is unknown, so a standard one takes its place
    untested_guarantee: Guarantee | None = None  # the part that no test of its bank outranks


@dataclass(frozen=True)
class Candidate:
    """A type, a quote or an existing bank, with the counts and diameters that it comes in."""

    shape: Shape
    terms: PurchaseTerms
    counts: range | tuple[int, ...] = EVERY_COUNT  # rising
    diameters: tuple[float, ...] = ()  # m; with none listed, those of the problem's grid
    quote: ResolvedQuote | None = None

    @property
    def label(self) -> str:
        """The name that people read."""
        return f"{self.quote.vendor} {self.quote.model}".strip() if self.quote else self.shape.label

    @property
    def has_known_shape(self) -> bool:
        """Whether its dimensions are known, which those of a maker's own type are not."""
        return not (self.quote and self.quote.type_assumed)

    def adjusted(self, shape: Shape, models: Models, calibration: Calibration) -> Shape:
        """The shape with the factors from the plant tests, and then from its own guarantee."""
        shape = calibration.adjusted(shape, models) if calibration.fits else shape
        guarantee = self.quote and self.quote.untested_guarantee
        return guarantee.adjusted(shape, models) if guarantee else shape


def searched_shapes(scenario: Scenario) -> dict[str, Shape]:
    """The shapes that search.types names, by name."""
    names = scenario.search.types or (*STANDARD_TYPES, *scenario.types)
    if scenario.search.types and "all" in map(fold, names):
        names = (*TYPES, *scenario.types)
    return {shape.name: shape for shape in (find_shape(name, scenario.types) for name in names)}


def type_candidates(scenario: Scenario) -> list[Candidate]:
    """A candidate for each type searched, at the counts and diameters that can be built."""
    counts = scenario.search.counts or EVERY_COUNT
    diameters = tuple(diameter.value for diameter in scenario.search.diameters or ())
    shapes = searched_shapes(scenario).values()
    return [Candidate(shape, terms_of(shape, scenario), counts, diameters) for shape in shapes]


def stated_candidate(scenario: Scenario) -> Candidate:
    """The candidate that [design] describes. An existing bank may be kept or added to."""
    design = scenario.design
    shape = find_shape(design.type, scenario.types) if design and design.type else None
    own = scenario.types.get(shape.name) if shape else None
    diameter = (design and design.diameter) or (own and own.diameter)
    if not (design and shape and diameter):
        raise InputError(
            'design: needs a type and a diameter; add [design] with type = "lapple" and '
            'diameter = "1550 mm", or give `rate` --type and --diameter'
        )
    candidate = Candidate(shape, terms_of(shape, scenario), diameters=(diameter.value,))
    if not design.existing:
        return candidate
    built = design.existing_count or design.count
    if built > design.count:
        raise InputError("design.existing_count: is more than design.count; correct one")
    listed = scenario.search.counts
    more = (
        (built, *listed[bisect_left(listed, built + 1) :]) if listed else EVERY_COUNT[built - 1 :]
    )
    return replace(candidate, terms=candidate.terms._replace(owned=built), counts=more)


class LeftOut(NamedTuple):
    """A candidate that is not searched, and the reason."""

    candidate: Candidate
    reason: str
    by_model: bool
    is_named: bool = True  # false for a built-in type that was searched by default


class Candidates(NamedTuple):
    """The types or quotes that the search may choose from, and those left out.

    Equal candidates and shapes from one memo are the same objects, so a sweep compares them by
    identity.
    """

    candidates: tuple[Candidate, ...]
    shapes: tuple[tuple[Shape, ...], ...]
    left_out: tuple[LeftOut, ...]
    warnings: Sequence[WarningMessage]
    sources: Sequence[str]  # how each catalogue was read


def candidate_inputs(cases: Sequence[ResolvedCase]) -> list[object]:
    """Everything but the calibration that `Candidates` are made from, as a key for the memo."""
    base = cases[0].scenario
    key: list[object] = [base.service, base.search, base.types, base.design, base.cost]
    for resolved in cases:
        key += resolved.scenario.model, math.isnan(resolved.duty.feed.temperature)
    return key


def candidates_to_search(
    cases: Sequence[ResolvedCase], calibration: Calibration, memo: Memo
) -> Candidates:
    """The candidates for `size`. An existing bank comes first, so that it wins a tie."""
    scenario = cases[0].scenario
    warnings: Sequence[WarningMessage] = ()
    sources: Sequence[str] = ()
    left_out: list[LeftOut] = []
    if scenario.search.catalogue is None:
        candidates = type_candidates(scenario)
    else:
        from sizing.problem.quotes import quote_candidates, quotes_to_search

        quotes, warnings, sources = quote_candidates(scenario, calibration, memo)
        listed = quotes_to_search(quotes, scenario)
        candidates = [candidate for candidate, reason in listed if not reason]
        left_out = [LeftOut(candidate, reason, False) for candidate, reason in listed if reason]
    reasons = [
        (candidate, _why_unsuited(candidate, cases, strict=True)) for candidate in candidates
    ]
    left_out = [
        LeftOut(candidate, reason, True, _is_named(candidate, scenario))
        for candidate, reason in reasons
        if reason
    ] + left_out
    candidates = [candidate for candidate, reason in reasons if not reason]
    if scenario.design and scenario.design.existing:
        candidates.insert(0, _checked_for_rating(stated_candidate(scenario), cases))
    if not candidates and left_out[0].by_model:
        raise InputError(
            f"model: no type is left to search, as {left_out[0].reason}; "
            "add what it needs, or choose another model or other search.types"
        )
    if not candidates:
        example = f"{quoted(left_out[0].candidate.label)}: {left_out[0].reason}"
        raise InputError(f"search.catalogue: no quote is left to choose ({example}); add one")
    shapes = _shapes(candidates, cases, calibration, memo)
    return Candidates(memo.intern(tuple(candidates)), shapes, tuple(left_out), warnings, sources)


def _is_named(candidate: Candidate, scenario: Scenario) -> bool:
    named = scenario.search.types and "all" not in map(fold, scenario.search.types)
    return bool(named or candidate.quote or candidate.shape.name in scenario.types)


def candidates_to_rate(
    cases: Sequence[ResolvedCase], calibration: Calibration, memo: Memo
) -> tuple[Candidates, float]:
    """The one candidate for `rate`, and its diameter in m."""
    scenario = cases[0].scenario
    warnings: Sequence[WarningMessage] = ()
    sources: Sequence[str] = ()
    if scenario.search.catalogue is None and not (scenario.design and scenario.design.quote):
        candidate = stated_candidate(scenario)
    else:
        from sizing.problem.catalogue import listed_quotes
        from sizing.problem.quotes import quote_candidates, quote_to_rate, quote_warnings

        candidate = quote_to_rate(
            quote_candidates(scenario, calibration, memo).candidates, scenario
        )
        if candidate.quote:  # an award tells its winner nothing about the other bids
            *_, warnings, sources = listed_quotes(scenario, candidate.quote.position)
            warnings = [*warnings, *quote_warnings([candidate])]
    (diameter,) = _checked_for_rating(candidate, cases).diameters
    # Without its diameter, the rows of a sweep over diameters share one candidate.
    candidates = memo.intern((candidate if candidate.quote else replace(candidate, diameters=()),))
    shapes = _shapes(candidates, cases, calibration, memo)
    return Candidates(candidates, shapes, (), warnings, sources), diameter


def _checked_for_rating(candidate: Candidate, cases: Sequence[ResolvedCase]) -> Candidate:
    if reason := _why_unsuited(candidate, cases, strict=False):
        raise InputError(
            f"model.efficiency: for {quoted(candidate.shape.name)}, {reason}; "
            "add what it needs, or choose another model"
        )
    return candidate


def _why_unsuited(
    candidate: Candidate, cases: Sequence[ResolvedCase], *, strict: bool
) -> str | None:
    """Why some duty's models can't rate this candidate, or None if all can.

    If `strict`, breaking one of a model's assumptions is a reason too.
    """
    guarantee = candidate.quote and candidate.quote.guarantee
    for resolved in cases:
        models, shape = resolved.duty.models, calibrated(candidate.shape, resolved.scenario.model)
        if reason := models.why_inapplicable(shape, resolved.duty.feed):
            return f"{quoted(models.efficiency)} does not apply: {reason}"
        # Only a named type falls back on Lapple's model.
        if shape.method != candidate.shape.method and not _is_named(candidate, cases[0].scenario):
            shape = replace(shape, method=candidate.shape.method)
        if strict and (unmet_assumption := models.unmet_assumption(shape)):
            return unmet_assumption
        factors = guarantee.cut_factors if guarantee else {}
        if factors and curve_name(shape.method, models.efficiency) not in factors:
            return f"{quoted(models.efficiency)} does not apply to the duty of its guarantee"
    return None


def _shapes(
    candidates: Sequence[Candidate],
    cases: Sequence[ResolvedCase],
    calibration: Calibration,
    memo: Memo,
) -> tuple[tuple[Shape, ...], ...]:
    def in_duty(candidate: Candidate, resolved: ResolvedCase) -> Shape:
        shape = calibrated(candidate.shape, resolved.scenario.model)
        return candidate.adjusted(shape, resolved.duty.models, calibration)

    return memo.intern(
        tuple(tuple([in_duty(each, resolved) for each in candidates]) for resolved in cases)
    )


_NEW = {"design.existing": None, "design.existing_count": None}


def with_existing_count(built: Scenario, rated: Scenario) -> Scenario:
    """The scenario `rated`, saying how many of its cyclones exist already in `built`.

    Only cyclones of the existing bank's own type and diameter are paid for.
    """
    old, new = built.design, rated.design
    if not (old and old.existing and new):
        return rated
    plain = rated.with_overrides(_NEW)
    if new.quote:
        return plain
    here, there = stated_candidate(plain), stated_candidate(built)
    if (here.shape.name, here.diameters) != (there.shape.name, there.diameters):
        return plain
    count = min(old.existing_count or old.count, new.count)
    return rated.with_overrides({"design.existing_count": count})


def as_rated(scenario: Scenario) -> Scenario:
    """The scenario to rate. An overridden design is a new purchase, unless marked existing."""
    if not (scenario.design and scenario.design.existing):
        return scenario
    baseline = baseline_of(scenario)
    is_told = any("existing" in key.lower() or key.lower() == "design" for key in baseline.changed)
    if is_told or baseline.loaded is None or baseline.loaded.design == scenario.design:
        return scenario
    return with_existing_count(baseline.loaded, scenario)
