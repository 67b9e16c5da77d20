"""Vendors' quotes as candidates: which to search, and which to rate."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from sizing.errors import (
    InputError,
    SIValue,
    WarningMessage,
    located,
    quoted,
    raise_if_any,
    warning,
)
from sizing.physics.duty import FixedBank
from sizing.physics.geometry import STANDARD_TYPES, TYPES, Shape
from sizing.problem import guarantees
from sizing.problem.calibration import Calibration
from sizing.problem.candidates import (
    EVERY_COUNT,
    Candidate,
    ResolvedQuote,
    searched_shapes,
    stated_candidate,
)
from sizing.problem.catalogue import listed_quotes, purchase_terms
from sizing.problem.memo import Memo
from sizing.reading.sheets import listing, pick
from sizing.scenario.cyclone_types import calibrated, find_shape
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.cyclones import Design, Test
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.quotes import Quote

UNPRICED = "unpriced"
_AGREEMENT = 1.1  # between the emissions that two guarantees imply
_MOST_NAMED = 5


class QuoteCandidates(NamedTuple):
    """A candidate for every quote, with the catalogue's warnings and how each file was read."""

    candidates: list[Candidate]
    warnings: list[WarningMessage]
    sources: list[str]


def quote_candidates(scenario: Scenario, calibration: Calibration, memo: Memo) -> QuoteCandidates:
    """A candidate for every quote, in the catalogue's order."""
    quotes, offered, warnings, sources = listed_quotes(scenario)
    found = QuoteCandidates([], list(warnings), list(sources))
    problems: list[str] = []
    for position, (place, quote) in enumerate(quotes.items(), 1):
        with located(place, problems):
            found.candidates.append(
                _candidate(position, quote, offered[place], scenario, calibration, memo)
            )
    raise_if_any(problems)
    found.warnings.extend(quote_warnings(found.candidates))
    return found


def quote_warnings(candidates: list[Candidate]) -> Iterator[WarningMessage]:
    """Warnings about the quotes' prices and guarantees."""
    quotes = [(quoted(each.label), each.quote) for each in candidates if each.quote]
    if free := [name for name, quote in quotes if quote.price == 0]:
        yield warning(
            "free_quote", f"{free[0]} is priced at 0; if that means no bid, remove its row."
        )
    claims = (
        pair for pair in quotes if pair[1].price and guarantees.is_guaranteed(pair[1].offered)
    )
    if unused := [name for name, quote in claims if not quote.quantity]:
        text = f"{unused[0]} has a guarantee but no quantity that it holds at, "
        yield warning("guarantee_unused", text + "so the model judged it instead.")
    parts: list[str | SIValue] = []
    for name, quote in quotes:
        implied = list(quote.guarantee.efficiencies.values()) if quote.guarantee else []
        if implied and 1 - min(implied) > _AGREEMENT * (1 - max(implied)) + 1e-12:
            parts += [f"{'; ' if parts else ''}those of {name} amount to "]
            parts += [SIValue("share", max(implied)), " and to ", SIValue("share", min(implied))]
    if parts:
        yield warning(
            "guarantees_disagree",
            "Guarantees on the dust disagree: ",
            *parts[: 4 * _MOST_NAMED],
            ". A limit is judged on the guarantee of its own metric, and all else on the worse.",
        )


def quotes_to_search(
    candidates: list[Candidate], scenario: Scenario
) -> list[tuple[Candidate, str | None]]:
    """Each quote of the types searched, with the reason if it must be left out."""
    names = searched_shapes(scenario)

    def is_wanted(candidate: Candidate) -> bool:
        is_exempt = _ignores_lists(candidate, scenario) or not candidate.has_known_shape
        return not scenario.search.types or candidate.shape.name in names or is_exempt

    if not any(map(is_wanted, candidates)):
        raise InputError("search.catalogue: has no quote of the types searched; add one")
    # A price list is only filtered, but a quote for a quantity must be accounted for.
    return [
        _within_lists(each, scenario)
        if is_wanted(each)
        else (each, "its type is not in search.types")
        for each in candidates
        if is_wanted(each) or (each.quote and each.quote.quantity)
    ]


def quote_to_rate(candidates: list[Candidate], scenario: Scenario) -> Candidate:
    """The quote that [design] names or matches; failing that, its type."""
    design, everything = scenario.design, candidates
    candidates = [candidate for candidate in candidates if _is_priced(candidate)]
    if design and design.quote:
        with located("design.quote"):
            return _named(everything, design.quote, scenario)
    candidate = stated_candidate(scenario)
    same = [] if candidate.terms.owned else _same_type_and_diameter(candidate, candidates)
    if len(same) > 1:
        names = listing([quote.label for quote in same])
        raise InputError(f"design: several quotes match ({names}); name one with quote (--quote)")
    return same[0] if same else candidate


def quote_tested(candidates: list[Candidate], scenario: Scenario, test: Test) -> FixedBank | None:
    """The quoted bank that a test names, or that [design] names, or that matches the one tested."""
    design = scenario.design or Design()
    is_of_design = not (test.type or test.diameter)
    if name := test.quote or (is_of_design and design.quote):
        with located("quote" if test.quote else "design.quote"):
            same = [_named(candidates, name, scenario)]
    elif design.existing and is_of_design:
        return None  # an old bank is not a new one that happens to be of its size
    else:
        size = Design(type=test.type or design.type, diameter=test.diameter or design.diameter)
        try:
            tested = stated_candidate(scenario.model_copy(update={"design": size}))
        except InputError:
            return None  # the caller says what is missing
        same = _same_type_and_diameter(tested, list(filter(_is_priced, candidates)))
        if len(same) > 1 and design.quote:
            same = [each for each in same if each is _named(candidates, design.quote, scenario)]
    if len(same) != 1 or (quote := same[0].quote) is None:
        return None
    is_counted = "count" in design.model_fields_set
    count = test.count or (design.count if is_counted else quote.quantity) or 1
    shape = replace(same[0].shape, quote=quote.position, has_bypass=True)
    return FixedBank(shape, count, same[0].diameters[0])


def _ignores_lists(candidate: Candidate, scenario: Scenario) -> bool:
    is_bid = candidate.quote and candidate.quote.quantity
    return bool(is_bid and scenario.search.judge_bids_on == "guarantees")


def _is_priced(candidate: Candidate) -> bool:
    return candidate.quote is not None and candidate.quote.price is not None


def _same_type_and_diameter(candidate: Candidate, quotes: list[Candidate]) -> list[Candidate]:
    same_type = (quote for quote in quotes if quote.shape.name == candidate.shape.name)
    return [
        q for q in same_type if q.diameters and math.isclose(*q.diameters, *candidate.diameters)
    ]


def _named(quotes: list[Candidate], name: str, scenario: Scenario) -> Candidate:
    if not quotes:
        raise InputError("needs search.catalogue; add it, or give a type and a diameter")
    called = [q for q in quotes if q.quote and fold(name) in (fold(q.quote.model), fold(q.label))]
    design = scenario.design
    if len(called) > 1 and design and design.type and design.diameter:
        called = _same_type_and_diameter(stated_candidate(scenario), called)
    labels = [quote.label for quote in quotes]
    found = called[0] if len(called) == 1 else quotes[pick(labels, name.lstrip("#"), "quote")]
    if not _is_priced(found):
        raise InputError(f"{quoted(found.label)} has no price; add one, or rate another")
    return found


def _within_lists(candidate: Candidate, scenario: Scenario) -> tuple[Candidate, str | None]:
    counts, diameters = scenario.search.counts, scenario.search.diameters
    if not _is_priced(candidate):
        return candidate, UNPRICED
    if _ignores_lists(candidate, scenario):
        return candidate, None
    if diameters and not any(math.isclose(each.value, *candidate.diameters) for each in diameters):
        return candidate, "its diameter is not in search.diameters"
    if counts and not (counts := tuple(count for count in counts if count in candidate.counts)):
        return candidate, "search.counts has no count that it is offered at"
    return replace(candidate, counts=counts) if counts else candidate, None


def _candidate(
    position: int,
    quote: Quote,
    offered: Quote,
    scenario: Scenario,
    calibration: Calibration,
    memo: Memo,
) -> Candidate:
    shape, type_assumed = _shape(quote, scenario, calibration, memo)
    if quote.velocity_heads or quote.cut_size_factor:
        shape = replace(
            shape,
            given_velocity_heads=quote.velocity_heads or shape.given_velocity_heads,
            given_cut_size_factor=quote.cut_size_factor or shape.given_cut_size_factor,
        )
    guarantee = None
    if quote.quantity and quote.diameter and guarantees.is_guaranteed(quote):
        if guarantees.guarantees_dust(quote):
            shape = replace(shape, has_bypass=False)
        resolved = guarantees.guarantee_case(scenario, calibration, memo)
        size = quote.quantity, quote.diameter.value
        bank = memo.intern(FixedBank(calibrated(shape, resolved.scenario.model), *size))
        terms = quote.efficiency, quote.outlet_loading, quote.emission_rate, quote.pressure_drop
        guarantee = memo.once(
            lambda: guarantees.guarantee_of(quote, bank, resolved, calibration),
            bank,
            memo.intern(terms),
            resolved,
        )
    untested = guarantee
    if tests := calibration.of_quote(position):
        untested = guarantee and guarantee.less(tests)
        has_bypass = not (untested and untested.efficiencies)
        shape = replace(shape, quote=position, has_bypass=has_bypass)
    return Candidate(
        shape,
        purchase_terms(quote),
        (quote.quantity,) if quote.quantity else EVERY_COUNT[: quote.max_count],
        (quote.diameter.value,) if quote.diameter else (),
        ResolvedQuote(
            position,
            offered,
            quote.vendor,
            quote.model,
            quote.price,
            quote.quantity,
            quote.max_count,
            guarantee,
            type_assumed,
            untested,
        ),
    )


def _shape(
    quote: Quote, scenario: Scenario, calibration: Calibration, memo: Memo
) -> tuple[Shape, bool]:
    """The quote's shape, and whether that is a standard type assumed for the maker's own."""
    try:
        return find_shape(quote.type or "", scenario.types), False
    except InputError as unknown:
        if not (quote.quantity and quote.diameter and quote.pressure_drop):
            if quote.price is None:
                return TYPES[STANDARD_TYPES[0]], True  # it is only listed
            fault = unknown.problems[0] if quote.type else "is missing; add it"
            fix = "(with a quantity and a guaranteed pressure drop, any name will do)"
            raise InputError(f"type: {fault} {fix}") from None
    resolved = guarantees.guarantee_case(scenario, calibration, memo)
    standard = [TYPES[name] for name in STANDARD_TYPES]
    covered = [shape for shape in standard if not resolved.duty.models.unmet_assumption(shape)]
    return guarantees.nearest_type(covered, quote, resolved), True
