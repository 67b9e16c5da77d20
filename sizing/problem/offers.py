"""A catalogue's quotes as options."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import NamedTuple

from sizing.errors import InputError, Notice, located, notice, quoted, raise_if_any
from sizing.physics.cost import Terms
from sizing.physics.duty import FixedBank
from sizing.physics.geometry import STANDARD_TYPES, TYPES, Shape
from sizing.problem import guarantees
from sizing.problem.calibration import Calibration
from sizing.problem.memo import Memo
from sizing.problem.options import EVERY_COUNT, Offer, Option, designed, searched_shapes
from sizing.problem.quotes import listed_quotes
from sizing.problem.shapes import calibrated, find_shape
from sizing.reading.sheets import listing, pick
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.quotes import Quote

UNPRICED = "unpriced"


class Offers(NamedTuple):
    """Every quote, with what there is to say about the catalogue."""

    options: list[Option]
    notices: list[Notice]
    sources: list[str]


def read_offers(scenario: Scenario, calibration: Calibration, memo: Memo) -> Offers:
    """In the catalogue's order."""
    quotes, notices, sources = listed_quotes(scenario)
    found = Offers([], list(notices), list(sources))
    problems: list[str] = []
    for position, (place, quote) in enumerate(quotes.items(), 1):
        with located(place, problems):
            found.options.append(_option(position, quote, scenario, calibration, memo))
    raise_if_any(problems)
    pairs = list(zip(quotes.values(), found.options, strict=True))
    if free := next((option for quote, option in pairs if quote.price == 0), None):
        text = f"{quoted(free.label)} is priced at 0; if that means no bid, remove its row."
        found.notices.append(notice("free_quote", text))
    unused = (o for q, o in pairs if q.price and guarantees.is_guaranteed(q) and not q.quantity)
    if first := next(unused, None):
        text = f"{quoted(first.label)} has a guarantee but no quantity that it holds at, "
        found.notices.append(notice("guarantee_unused", text + "so the model judged it instead."))
    return found


def to_search(options: list[Option], scenario: Scenario) -> list[tuple[Option, str | None]]:
    """The quotes of the types searched, at the counts that can be built, or else why not."""
    names = searched_shapes(scenario)

    def is_wanted(option: Option) -> bool:
        is_own = option.offer and option.offer.stands_in
        return bool(not scenario.search.types or option.shape.name in names or is_own)

    if not any(map(is_wanted, options)):
        raise InputError("search.catalogue: has no quote of the types searched; add one")
    # A price list is only filtered, but a bid that was made must be accounted for.
    return [
        _within_lists(o, scenario) if is_wanted(o) else (o, "its type is not in search.types")
        for o in options
        if is_wanted(o) or (o.offer and o.offer.quantity)
    ]


def to_rate(options: list[Option], scenario: Scenario) -> Option:
    """The quote that [design] names or matches; failing that, its type."""
    design, everything = scenario.design, options
    options = [option for option in options if _is_priced(option)]
    if design and design.quote:
        with located("design.quote"):
            return _named(everything, design.quote, scenario)
    option = designed(scenario)
    same = [] if option.terms.owned else _like(option, options)
    if len(same) > 1:
        names = listing([quote.label for quote in same])
        raise InputError(f"design: several quotes match ({names}); name one with quote (--quote)")
    return same[0] if same else option


def _is_priced(option: Option) -> bool:
    return option.offer is not None and option.offer.price is not None


def _like(option: Option, quotes: list[Option]) -> list[Option]:
    same_type = (quote for quote in quotes if quote.shape.name == option.shape.name)
    return [q for q in same_type if q.diameters and math.isclose(*q.diameters, *option.diameters)]


def _named(quotes: list[Option], name: str, scenario: Scenario) -> Option:
    if not quotes:
        raise InputError("needs search.catalogue; add it, or give a type and a diameter")
    called = [q for q in quotes if q.offer and fold(name) in (fold(q.offer.model), fold(q.label))]
    design = scenario.design
    if len(called) > 1 and design and design.type and design.diameter:
        called = _like(designed(scenario), called)
    labels = [quote.label for quote in quotes]
    found = called[0] if len(called) == 1 else quotes[pick(labels, name.lstrip("#"), "quote")]
    if not _is_priced(found):
        raise InputError(f"{quoted(found.label)} has no price; add one, or rate another")
    return found


def _within_lists(option: Option, scenario: Scenario) -> tuple[Option, str | None]:
    counts, diameters = scenario.search.counts, scenario.search.diameters
    if not _is_priced(option):
        return option, UNPRICED
    if diameters and not any(math.isclose(each.value, *option.diameters) for each in diameters):
        return option, "its diameter is not in search.diameters"
    if counts and not (counts := tuple(count for count in counts if count in option.counts)):
        return option, "search.counts has no count that it is offered at"
    return replace(option, counts=counts) if counts else option, None


def _option(
    position: int, quote: Quote, scenario: Scenario, calibration: Calibration, memo: Memo
) -> Option:
    shape, stands_in = _shape(quote, scenario, calibration, memo)
    if quote.velocity_heads or quote.cut_size_factor:
        shape = replace(
            shape,
            given_velocity_heads=quote.velocity_heads or shape.given_velocity_heads,
            given_cut_size_factor=quote.cut_size_factor or shape.given_cut_size_factor,
        )
    guarantee = None
    if quote.quantity and quote.diameter and guarantees.is_guaranteed(quote):
        setting = guarantees.bid_setting(scenario, calibration, memo)
        size = quote.quantity, quote.diameter.value
        bank = memo.shared(FixedBank(calibrated(shape, setting.scenario.model), *size))
        terms = quote.efficiency, quote.outlet_loading, quote.emission_rate, quote.pressure_drop
        guarantee = memo.once(
            lambda: guarantees.guarantee_of(quote, bank, setting, calibration),
            bank,
            memo.shared(terms),
            setting,
        )
    return Option(
        shape,
        Terms(estimated=0.0, quoted_price=quote.price or 0.0, freight=quote.freight or 0.0),
        (quote.quantity,) if quote.quantity else EVERY_COUNT[: quote.max_count],
        (quote.diameter.value,) if quote.diameter else (),
        Offer(
            position,
            quote.vendor,
            quote.model,
            quote.price,
            quote.quantity,
            quote.max_count,
            guarantee,
            stands_in,
        ),
    )


def _shape(
    quote: Quote, scenario: Scenario, calibration: Calibration, memo: Memo
) -> tuple[Shape, bool]:
    """The quote's type, or a stand-in for a maker's own."""
    try:
        return find_shape(quote.type or "", scenario.types), False
    except InputError as unknown:
        if not (quote.quantity and quote.diameter and quote.pressure_drop):
            if quote.price is None:
                return TYPES[STANDARD_TYPES[0]], True  # it is only listed
            fault = unknown.problems[0] if quote.type else "is missing; add it"
            fix = "(with a quantity and a guaranteed pressure drop, any name will do)"
            raise InputError(f"type: {fault} {fix}") from None
    setting = guarantees.bid_setting(scenario, calibration, memo)
    standard = [TYPES[name] for name in STANDARD_TYPES]
    covered = [shape for shape in standard if not setting.duty.models.misfit(shape)]
    return guarantees.nearest_type(covered, quote, setting), True
