"""Vendors' quotes: converted to the scenario's currency, and then made into candidates."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from dataclasses import replace
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from sizing.errors import InputError, WarningMessage, located, quoted, raise_if_any, warning
from sizing.physics.cost import PurchaseTerms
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
from sizing.problem.cost import missing_rate, rate_of
from sizing.problem.memo import Memo
from sizing.reading.prices import currency_code, currency_of, same_currency
from sizing.reading.sheets import listing, pick
from sizing.scenario.cyclone_types import calibrated, find_shape
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.cost import Cost
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.quotes import Quote

if TYPE_CHECKING:
    from sizing.scenario.catalogue import Catalogue

_KEY = "search.catalogue"
# What one steel cyclone a metre wide costs, to its order of magnitude, in these currencies, and
# the power of the diameter that this goes as. Both are assumed, and only tell one from several.
_ROUGH_PRICE, _ROUGH_POWER = 8000.0, 1.3
_LIKE_DOLLARS = ("$", "USD", "EUR", "GBP", "CHF", "CAD", "AUD", "NZD", "SGD")


class QuoteList(NamedTuple):
    """The catalogue's quotes in the scenario's currency, by the place to name in a message."""

    quotes: dict[str, Quote]
    warnings: list[WarningMessage]
    sources: list[str]  # how each file was read


def listed_quotes(scenario: Scenario) -> QuoteList:
    """Every quote in search.catalogue, whether or not it has a price."""
    cost, warnings = scenario.cost, []
    read_alike: dict[str, list[str]] = {}
    groups: dict[str, dict[str, Quote]] = {}
    problems: list[str] = []
    for position, entry in enumerate(_entries(scenario), 1):
        if isinstance(entry, Quote):
            groups.setdefault(_KEY, {})[f"{_KEY}.{position}"] = entry
            continue
        from sizing.scenario.catalogue import read_catalogue

        with located(_KEY, problems):
            read = origin_of(scenario).read(entry, read_catalogue)
            quotes, price_warnings = _with_unit_prices(entry, read, cost)
            groups[f"{_KEY}: {entry}"] = {f"{_KEY}: {entry}: {at}": q for at, q in quotes.items()}
            warnings += [*price_warnings, *read.warnings]
            read_alike.setdefault(read.source, []).append(entry)
    raise_if_any(problems)
    listed = {place: quote for group in groups.values() for place, quote in group.items()}
    warnings += [*_check_rates(groups, cost), *_freight_warnings(listed.values(), cost)]
    sources = [f"{', '.join(files)}: {how}." for how, files in read_alike.items()]
    return QuoteList(
        {at: _converted(quote, cost) for at, quote in listed.items()}, warnings, sources
    )


def _entries(scenario: Scenario) -> list[str | Quote]:
    source = scenario.search.catalogue
    return [source] if isinstance(source, str) else source or []


def _with_unit_prices(
    file: str, read: Catalogue, cost: Cost
) -> tuple[dict[str, Quote], list[WarningMessage]]:
    """A file's quotes, each priced for one cyclone, and a warning if that took a guess.

    A bare "Price" is for one cyclone, unless the file's prices are nearer to those of a bank.
    """
    if not read.bare:
        return read.quotes, []
    bare = {place: quote for place, quote in read.quotes.items() if place in read.bare}
    # On a log scale: how far each price is above one cyclone's, and how far its bank's would be.
    gaps = [
        (math.log(q.price / _ROUGH_PRICE / q.diameter.value**_ROUGH_POWER), math.log(q.quantity))
        for q in bare.values()
        if q.price and q.diameter and q.quantity
        if currency_code(_currencies(q)[0] or cost.currency) in _LIKE_DOLLARS
    ]
    are_totals = (
        bool(gaps) and fmean(above - max(bank / 2, math.log(2)) for above, bank in gaps) > 0
    )
    if are_totals:
        reading = "the total for the quantity, as it is far above one cyclone's usual price"
        other = 'If it is for one, head it "Unit price"; if not, "Total price"'
    else:
        reading = "the price of one cyclone"
        other = 'If it is for them all, head it "Total price"; if not, "Unit price"'
    text = f"In {file}, {quoted(read.price_heading)} was read as {reading}. {other}."
    units = {
        place: quote.model_copy(
            update={"price": quote.price / quote.quantity, "currency": _currencies(quote)[0]}
        )
        for place, quote in bare.items()
        if are_totals and quote.price and quote.quantity
    }
    return read.quotes | units, [warning("price_basis", text)]


def _currencies(quote: Quote) -> tuple[str, str]:
    """The currencies of the price and of the freight, where "" is the scenario's own."""
    stated = currency_code(quote.currency or "")

    def of(amount: float | None, otherwise: str) -> str:
        sign = currency_of(amount) if amount else ""
        # "CAD" in the currency column says more than the "$" beside the amount.
        is_vaguer = same_currency(sign, otherwise) and len(sign) < len(otherwise)
        return otherwise if not sign or is_vaguer else sign

    price = of(quote.price, stated) if quote.price is not None else ""
    return price, of(quote.freight, stated or price) if quote.freight else ""


def _check_rates(groups: dict[str, dict[str, Quote]], cost: Cost) -> list[WarningMessage]:
    """Refuse a currency that has no rate. A lone foreign one, with no rates given, only warns."""
    signs = {
        place: {s for q in quotes.values() for s in _currencies(q)[: 2 if cost.rates else 1] if s}
        for place, quotes in groups.items()
        if any(quote.price is not None for quote in quotes.values())
    }
    every = sorted({s for group in signs.values() for s in group or [currency_code(cost.currency)]})
    unknown = [sign for sign in every if rate_of(sign, cost) is None]
    if not unknown:
        return []
    is_mixed = not all(same_currency(one, other) for one in every for other in every)
    if is_mixed or cost.rates:
        why = f"mixes currencies ({', '.join(every)}): " if is_mixed and not cost.rates else ""
        raise_if_any(
            f"{place}: {why}{missing_rate(sign, cost)}"
            for place, group in signs.items()
            for sign in unknown
            if sign in group
        )
    text = f"The quotes are in {max(unknown, key=len)} but cost.currency is {cost.currency}"
    return [warning("currency", f"{text}; nothing was converted.")]


def _is_freight_apart(quote: Quote, cost: Cost) -> bool:
    """Whether the freight is in another currency than the price, with no rates to convert it."""
    price, freight = (sign or cost.currency for sign in _currencies(quote))
    return bool(quote.freight) and not cost.rates and not same_currency(price, freight)


def _freight_warnings(quotes: Collection[Quote], cost: Cost) -> Iterator[WarningMessage]:
    if apart := next((quote for quote in quotes if _is_freight_apart(quote, cost)), None):
        text = f"The freight of {quoted(apart.vendor)} is in {_currencies(apart)[1]}"
        advice = "add cost.rates to count freight in another currency than the price"
        yield warning("freight_basis", f"{text}, and was left out; {advice}.")
    # Freight with no currency beside a foreign price could be the buyer's own estimate.
    assumed = [
        f"{quoted(quote.vendor)} ({sign})"
        for quote in quotes
        if quote.freight and not quote.currency and not currency_of(quote.freight)
        if rate_of(sign := _currencies(quote)[1], cost) not in (1, None)
    ]
    if names := ", ".join(list(dict.fromkeys(assumed))[:5]):
        text = f"The freight of {names} names no currency, and was read in that of the price"
        yield warning(
            "freight_basis", f"{text}; if it is in {cost.currency}, write that beside it."
        )


def _converted(quote: Quote, cost: Cost) -> Quote:
    if not (quote.currency or currency_of(quote.price or 0) or currency_of(quote.freight or 0)):
        return quote
    amounts = {"price": quote.price, "freight": quote.freight}
    if _is_freight_apart(quote, cost):
        amounts["freight"] = None
    plain = {
        key: None if amount is None else float(f"{amount * (rate_of(sign, cost) or 1):.15g}")
        for (key, amount), sign in zip(amounts.items(), _currencies(quote), strict=True)
    }
    return quote.model_copy(update=plain | {"currency": None})


UNPRICED = "unpriced"


class QuoteCandidates(NamedTuple):
    """A candidate for every quote, with the catalogue's warnings and how each file was read."""

    candidates: list[Candidate]
    warnings: list[WarningMessage]
    sources: list[str]


def quote_candidates(scenario: Scenario, calibration: Calibration, memo: Memo) -> QuoteCandidates:
    """A candidate for every quote, in the catalogue's order."""
    quotes, warnings, sources = listed_quotes(scenario)
    found = QuoteCandidates([], list(warnings), list(sources))
    problems: list[str] = []
    for position, (place, quote) in enumerate(quotes.items(), 1):
        with located(place, problems):
            found.candidates.append(_candidate(position, quote, scenario, calibration, memo))
    raise_if_any(problems)
    pairs = list(zip(quotes.values(), found.candidates, strict=True))
    if free := next((candidate for quote, candidate in pairs if quote.price == 0), None):
        text = f"{quoted(free.label)} is priced at 0; if that means no bid, remove its row."
        found.warnings.append(warning("free_quote", text))
    unused = (
        each for q, each in pairs if q.price and guarantees.is_guaranteed(q) and not q.quantity
    )
    if first := next(unused, None):
        text = f"{quoted(first.label)} has a guarantee but no quantity that it holds at, "
        found.warnings.append(warning("guarantee_unused", text + "so the model judged it instead."))
    return found


def quotes_to_search(
    candidates: list[Candidate], scenario: Scenario
) -> list[tuple[Candidate, str | None]]:
    """Each quote of the types searched, with the reason if it must be left out."""
    names = searched_shapes(scenario)

    def is_wanted(candidate: Candidate) -> bool:
        is_own = candidate.quote and candidate.quote.type_assumed
        return bool(not scenario.search.types or candidate.shape.name in names or is_own)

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
    if diameters and not any(math.isclose(each.value, *candidate.diameters) for each in diameters):
        return candidate, "its diameter is not in search.diameters"
    if counts and not (counts := tuple(count for count in counts if count in candidate.counts)):
        return candidate, "search.counts has no count that it is offered at"
    return replace(candidate, counts=counts) if counts else candidate, None


def _candidate(
    position: int, quote: Quote, scenario: Scenario, calibration: Calibration, memo: Memo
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
        resolved = guarantees.guarantee_case(scenario, calibration, memo)
        size = quote.quantity, quote.diameter.value
        bank = memo.shared(FixedBank(calibrated(shape, resolved.scenario.model), *size))
        terms = quote.efficiency, quote.outlet_loading, quote.emission_rate, quote.pressure_drop
        guarantee = memo.once(
            lambda: guarantees.guarantee_of(quote, bank, resolved, calibration),
            bank,
            memo.shared(terms),
            resolved,
        )
    return Candidate(
        shape,
        PurchaseTerms(estimated=0.0, quoted_price=quote.price or 0.0, freight=quote.freight or 0.0),
        (quote.quantity,) if quote.quantity else EVERY_COUNT[: quote.max_count],
        (quote.diameter.value,) if quote.diameter else (),
        ResolvedQuote(
            position,
            quote.vendor,
            quote.model,
            quote.price,
            quote.quantity,
            quote.max_count,
            guarantee,
            type_assumed,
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
