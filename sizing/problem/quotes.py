"""The catalogue's quotes, from wherever the scenario has them."""

from __future__ import annotations

from typing import NamedTuple

from sizing.errors import Notice, located, notice
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.quotes import Quote


class Listing(NamedTuple):
    """Quotes by the place to name in a message, with their money in the scenario's currency."""

    quotes: dict[str, Quote]
    notices: list[Notice]
    sources: list[str]  # how each file was read


def listed_quotes(scenario: Scenario) -> Listing:
    """Every quote, priced or not."""
    from sizing.scenario.catalogue import read_catalogue, same_currency

    listing = Listing({}, [], [])
    for position, entry in enumerate(_entries(scenario), 1):
        if isinstance(entry, Quote):
            listing.quotes[f"search.catalogue.{position}"] = entry
            continue
        with located("search.catalogue"):
            listed, currency = origin_of(scenario).read(entry, read_catalogue)
        listing.quotes.update({f"search.catalogue: {entry}: {row}": q for row, q in listed.items()})
        if not same_currency(currency, scenario.cost.currency):
            text = f"The quotes are in {currency} but cost.currency is {scenario.cost.currency}"
            listing.notices.append(notice("currency", f"{text}; nothing was converted."))
    return listing


def catalogue_files(scenario: Scenario) -> list[str]:
    """The files that the catalogue names, without their sheets."""
    return [entry for entry in _entries(scenario) if isinstance(entry, str)]


def _entries(scenario: Scenario) -> list[str | Quote]:
    source = scenario.search.catalogue
    return [source] if isinstance(source, str) else source or []
