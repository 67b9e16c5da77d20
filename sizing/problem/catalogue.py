"""The catalogue's quotes, each priced for one cyclone in the scenario's currency."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from sizing.errors import WarningMessage, located, quoted, raise_if_any, warning
from sizing.physics.cost import PurchaseTerms
from sizing.problem.cost import missing_rate, rate_of
from sizing.reading.prices import currency_code, currency_of, same_currency
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.cost import Cost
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
    offered: dict[str, Quote]  # the same quotes, in the vendors' own currencies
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
        {at: _converted(quote, cost) for at, quote in listed.items()}, listed, warnings, sources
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


def purchase_terms(quote: Quote) -> PurchaseTerms:
    """The terms of a quote that is already in the scenario's currency."""
    price, freight = quote.price or 0.0, quote.freight or 0.0
    return PurchaseTerms(estimated=0.0, quoted_price=price, freight=freight)
