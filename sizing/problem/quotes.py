"""The catalogue's quotes, from wherever the scenario has them."""

from __future__ import annotations

from sizing.errors import Notice, located, notice
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.quotes import Quote


def listed_quotes(scenario: Scenario) -> tuple[dict[str, Quote], list[Notice]]:
    """The catalogue's quotes by where each stands, and warnings about them."""
    from sizing.scenario.catalogue import read_catalogue, same_currency

    source, notices = scenario.search.catalogue, []
    if isinstance(source, str):
        with located("search.catalogue"):
            listed, currency = origin_of(scenario).read(source, read_catalogue)
        quotes = {f"search.catalogue: {source}: {row}": quote for row, quote in listed.items()}
        if not same_currency(currency, scenario.cost.currency):
            text = f"The quotes are in {currency} but cost.currency is {scenario.cost.currency}"
            notices.append(notice("currency", f"{text}; nothing was converted."))
    else:
        quotes = {f"search.catalogue.{i}": quote for i, quote in enumerate(source or [], 1)}
    return quotes, notices
