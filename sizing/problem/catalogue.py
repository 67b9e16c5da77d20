"""The catalogue's quotes, each priced for one cyclone in the scenario's currency."""

from __future__ import annotations

import math
from collections.abc import Collection, Iterator
from statistics import fmean
from typing import TYPE_CHECKING, NamedTuple

from sizing.errors import InputError, WarningMessage, located, quoted, raise_if_any, warning
from sizing.physics.cost import PurchaseTerms
from sizing.problem.cost import missing_rate, rate_of
from sizing.reading.prices import KNOWN_CODES, currency_code, currency_of, same_currency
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


class Currencies(NamedTuple):
    """The currency of each sum in a quote, where "" is the scenario's own."""

    price: str
    freight: str
    adjustment: str


def listed_quotes(scenario: Scenario, about: int | None = None) -> QuoteList:
    """Every quote in search.catalogue, whether or not it has a price.

    With `about`, a position from 1, the warnings and the sources concern that quote alone. An
    award needs this, as it must not show the other bids.
    """
    cost, warnings = scenario.cost, []
    read_alike: dict[str, list[str]] = {}
    groups: dict[str, dict[str, Quote]] = {}
    files: dict[str, Catalogue] = {}
    problems: list[str] = []
    for position, entry in enumerate(_entries(scenario), 1):
        if isinstance(entry, Quote):
            groups.setdefault(_KEY, {})[f"{_KEY}.{position}"] = entry
            continue
        from sizing.scenario.catalogue import read_catalogue

        with located(_KEY, problems):
            files[entry] = read = origin_of(scenario).read(entry, read_catalogue)
            quotes = _with_unit_prices(read, cost)
            groups[f"{_KEY}: {entry}"] = {f"{_KEY}: {entry}: {at}": q for at, q in quotes.items()}
    raise_if_any(problems)
    listed = {place: quote for group in groups.values() for place, quote in group.items()}
    shown = listed if about is None else dict([list(listed.items())[about - 1]])
    for entry, read in files.items():
        if places := [at for at in read.quotes if f"{_KEY}: {entry}: {at}" in shown]:
            if not read.bare.isdisjoint(places):
                warnings.append(_price_basis_warning(entry, read, cost))
            warnings += read.warnings(places)
            read_alike.setdefault(read.source, []).append(entry)
    warnings += _check_rates(groups, cost)
    warnings += [*_freight_warnings(shown.values(), cost), *_approximate_warnings(shown.values())]
    sources = [f"{', '.join(names)}: {how}." for how, names in read_alike.items()]
    converted = {place: _converted(quote, cost) for place, quote in listed.items()}
    for place, quote in converted.items():
        with located(place, problems):
            _check_adjustment(quote)
    raise_if_any(problems)
    return QuoteList(converted, listed, warnings, sources)


def _entries(scenario: Scenario) -> list[str | Quote]:
    source = scenario.search.catalogue
    return [source] if isinstance(source, str) else source or []


def _are_totals(read: Catalogue, cost: Cost) -> bool:
    """Whether the prices under a bare "Price" are nearer to those of banks than of one cyclone."""
    # On a log scale: how far each price is above one cyclone's, and how far its bank's would be.
    gaps = [
        (math.log(q.price / _ROUGH_PRICE / q.diameter.value**_ROUGH_POWER), math.log(q.quantity))
        for place, q in read.quotes.items()
        if place in read.bare and q.price and q.diameter and q.quantity
        if currency_code(currencies_of(q).price or cost.currency) in _LIKE_DOLLARS
    ]
    return bool(gaps) and fmean(above - max(bank / 2, math.log(2)) for above, bank in gaps) > 0


def _with_unit_prices(read: Catalogue, cost: Cost) -> dict[str, Quote]:
    """A file's quotes, each priced for one cyclone."""
    if not _are_totals(read, cost):
        return read.quotes
    return read.quotes | {
        place: quote.model_copy(
            update={"price": quote.price / quote.quantity, "currency": currencies_of(quote).price}
        )
        for place, quote in read.quotes.items()
        if place in read.bare and quote.price and quote.quantity
    }


def _price_basis_warning(file: str, read: Catalogue, cost: Cost) -> WarningMessage:
    if _are_totals(read, cost):
        reading = "the total for the quantity, as it is far above one cyclone's usual price"
        other = 'If it is for one, head it "Unit price"; if not, "Total price"'
    else:
        reading = "the price of one cyclone"
        other = 'If it is for them all, head it "Total price"; if not, "Unit price"'
    text = f"In {file}, {quoted(read.price_heading)} was read as {reading}. {other}."
    return warning("price_basis", text)


def currencies_of(quote: Quote) -> Currencies:
    """The currencies of a quote as it was offered."""
    stated = currency_code(quote.currency or "")

    def of(amount: float | None, otherwise: str) -> str:
        sign = currency_of(amount) if amount else ""
        # "CAD" in the currency column says more than the "$" beside the amount.
        is_vaguer = same_currency(sign, otherwise) and len(sign) < len(otherwise)
        return otherwise if not sign or is_vaguer else sign

    price = of(quote.price, stated) if quote.price is not None else ""
    freight = of(quote.freight, stated or price) if quote.freight else ""
    return Currencies(price, freight, of(quote.adjustment, ""))


def _check_rates(groups: dict[str, dict[str, Quote]], cost: Cost) -> list[WarningMessage]:
    """Refuse a currency that has no rate. A lone foreign one, with no rates given, only warns."""

    def named(quote: Quote) -> set[str]:
        price, freight, adjustment = currencies_of(quote)
        if quote.adjustment and price:  # it must be converted to be added to the buyer's own sum
            adjustment = adjustment or currency_code(cost.currency)
        return {price, freight if cost.rates else "", adjustment} - {""}

    signs = {
        place: {sign for quote in quotes.values() for sign in named(quote)}
        for place, quotes in groups.items()
        if any(quote.price is not None for quote in quotes.values())
    }
    every = sorted({s for group in signs.values() for s in group or [currency_code(cost.currency)]})
    unknown = [sign for sign in every if rate_of(sign, cost) is None]
    if not unknown:
        return list(_shared_sign_warnings(every, cost))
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


def _shared_sign_warnings(signs: list[str], cost: Cost) -> Iterator[WarningMessage]:
    """A warning if a cost.currency such as "$" let different currencies all count as its own."""
    own = [s for s in signs if s in KNOWN_CODES - {*cost.rates} and same_currency(s, cost.currency)]
    if len(own) > 1:
        text = f"{' and '.join(own)} were all read as {cost.currency}, with nothing converted"
        yield warning("currency", f"{text}; set cost.currency to a code, and add cost.rates.")


def _approximate_warnings(quotes: Collection[Quote]) -> Iterator[WarningMessage]:
    found = []
    for quote in quotes:
        if quote.price is not None and (texts := quote.approximate_guarantees):
            figures = ", ".join(f"{key.replace('_', ' ')} {texts[key][:40]}" for key in texts)
            found.append(f"{quoted(f'{quote.vendor} {quote.model}'.strip())} ({figures})")
    if found:
        listed = ", ".join(found[:5]) + (f" and {len(found) - 5} more" if found[5:] else "")
        text = f"An approximate figure was judged as if it were guaranteed: {listed}."
        yield warning("approximate_guarantee", f"{text} Ask for a firm one.")


def _check_adjustment(quote: Quote) -> None:
    """Refuse an adjustment that would make a converted quote cost less than nothing."""
    if quote.price is None or not quote.adjustment:
        return
    total = quote.price * (quote.quantity or 1) + (quote.freight or 0)
    if total + quote.adjustment < 0:
        what, fix = "the bid's total", "check its sign and its currency"
        if not quote.quantity:
            what, fix = "the price of one cyclone", "add the quantity that it is for"
        raise InputError(
            f"adjustment: {quote.adjustment:,.0f} takes off more than {what}, {total:,.0f}; {fix}"
        )


def _is_freight_apart(quote: Quote, cost: Cost) -> bool:
    """Whether the freight is in another currency than the price, with no rates to convert it."""
    price, freight = (sign or cost.currency for sign in currencies_of(quote)[:2])
    return bool(quote.freight) and not cost.rates and not same_currency(price, freight)


def _freight_warnings(quotes: Collection[Quote], cost: Cost) -> Iterator[WarningMessage]:
    if apart := next((quote for quote in quotes if _is_freight_apart(quote, cost)), None):
        text = f"The freight of {quoted(apart.vendor)} is in {currencies_of(apart).freight}"
        advice = "add cost.rates to count freight in another currency than the price"
        yield warning("freight_basis", f"{text}, and was left out; {advice}.")
    # Freight with no currency beside a foreign price could be the buyer's own estimate.
    assumed = [
        f"{quoted(quote.vendor)} ({sign})"
        for quote in quotes
        if quote.freight and not quote.currency and not currency_of(quote.freight)
        if rate_of(sign := currencies_of(quote).freight, cost) not in (1, None)
    ]
    if names := ", ".join(list(dict.fromkeys(assumed))[:5]):
        text = f"The freight of {names} names no currency, and was read in that of the price"
        yield warning(
            "freight_basis", f"{text}; if it is in {cost.currency}, write that beside it."
        )


def _converted(quote: Quote, cost: Cost) -> Quote:
    amounts = {key: getattr(quote, key) for key in Currencies._fields}
    if not (quote.currency or any(currency_of(amount or 0) for amount in amounts.values())):
        return quote
    if _is_freight_apart(quote, cost):
        amounts["freight"] = None
    plain = {
        key: None if amount is None else float(f"{amount * (rate_of(sign, cost) or 1):.15g}")
        for (key, amount), sign in zip(amounts.items(), currencies_of(quote), strict=True)
    }
    return quote.model_copy(update=plain | {"currency": None})


def purchase_terms(quote: Quote) -> PurchaseTerms:
    """The terms of a quote that is already in the scenario's currency."""
    return PurchaseTerms(
        estimated=0.0,
        quoted_price=quote.price or 0.0,
        freight=quote.freight or 0.0,
        adjustment=quote.adjustment or 0.0,
    )
