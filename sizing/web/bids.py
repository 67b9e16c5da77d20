"""The bids on the page: the files that they came in, and their columns side by side."""

from __future__ import annotations

import json
from collections import Counter
from contextlib import suppress
from pathlib import Path
from typing import Any

from sizing.errors import InputError
from sizing.output.blocks import Bad, Formatter, Good
from sizing.output.display import chance_words
from sizing.output.summary.quotes import (
    adjustment_words,
    chance_source,
    guarantees_as_offered,
    price_words,
    quote_chance,
    rejection,
)
from sizing.output.varied import key_words
from sizing.physics.metrics import METRICS
from sizing.problem.catalogue import listed_quotes
from sizing.reading.sheets import read_sheets, shown
from sizing.scenario.catalogue import read_catalogue
from sizing.scenario.schema.quotes import GUARANTEE_KEYS, REMARK_KEYS, Quote
from sizing.studies.quotes import QuoteResult
from sizing.web.edits import without_bids
from sizing.web.fields import QUOTES
from sizing.web.form import Form, find
from sizing.web.state import ADJUSTMENT, listed

_MOST_COLUMNS = 12  # a longer list is a price list, which the table of quotes ranks in full
_FIGURES = ("efficiency", "pressure_drop", "capital_cost", "annual_cost")


def file_cards(form: Form) -> list[dict[str, Any]]:
    """Each file of bids, with how it was read and the catalogue that each sheet would give."""
    names, cards = listed(form.state, QUOTES), []
    for position, name in enumerate(names):
        file = form.files.split(name)[0]
        card: dict[str, Any] = {"name": file, "sheets": {}, "read": None}
        with suppress(InputError):
            if len(sheets := form.files.read(file, _sheet_names)) > 1:
                entries = {"The one with the bids": file} | {s: f"{file}#{s}" for s in sheets}
                card["sheets"] = {
                    label: (json.dumps([*names[:position], entry, *names[position + 1 :]]), entry)
                    for label, entry in entries.items()
                }
            card["read"] = form.files.read(name, read_catalogue)
        cards.append(card | {"entry": name, "remove": without_bids(form, name)})
    return cards


def _sheet_names(path: Path) -> list[str]:
    return [sheet.name for sheet in shown(read_sheets(path), None)]


def award_choices(form: Form) -> dict[str, str]:
    """The name of each bid, by the value of design.quote that picks it."""
    entries = find(form.data, QUOTES) or []
    quotes: list[Quote] = []
    with suppress(ValueError):
        for entry in entries if isinstance(entries, list) else [entries]:
            if isinstance(entry, str):
                quotes += form.files.read(entry, read_catalogue).quotes.values()
            else:
                quotes.append(Quote.model_validate(entry))
    names = [f"{quote.vendor} {quote.model}".strip() for quote in quotes]
    times = Counter(names)
    return {
        name if times[name] == 1 else f"#{position}": name
        for position, (name, quote) in enumerate(zip(names[:500], quotes, strict=False), 1)
        if quote.price is not None
    }


def side_by_side(formatter: Formatter) -> dict[str, Any] | None:
    """A column for each bid, best first, and the rows that any of them fills."""
    results = formatter.answer.quotes[:_MOST_COLUMNS]
    if not results:
        return None
    places = list(listed_quotes(formatter.answer.scenario).offered)
    columns = [_column(formatter, result, places) for result in results]
    labels = [label for label in columns[0]["cells"] if any(c["cells"][label] for c in columns)]
    return {"columns": columns, "labels": labels, "notes": []}


def _column(formatter: Formatter, result: QuoteResult, places: list[str]) -> dict[str, Any]:
    assert result.candidate.quote
    quote, row = result.candidate.quote.offered, result.design_row
    chance = quote_chance(formatter.answer, result)
    verdict = Good(f"Rank {result.rank}") if result.rank else Bad(rejection(formatter, result))
    cells = {
        "Result": verdict,
        "Bank": formatter.size(row) if row else "",
        "Price": price_words(formatter, quote),
        **{
            f"Guaranteed {METRICS[key].phrase}": "".join(guarantees_as_offered(quote, [key]))
            for key in GUARANTEE_KEYS
        },
        f"Chance of meeting the guarantee, {chance_source(formatter)}": (
            "" if chance is None else chance_words(chance)
        ),
        **{key_words(key): getattr(quote, key) for key in REMARK_KEYS},
        **{METRICS[name].label: formatter.figure(row, name) if row else "" for name in _FIGURES},
    }
    position = result.candidate.quote.position
    return {
        "name": result.candidate.label,
        "cells": cells,
        "adjustment": ADJUSTMENT + places[position - 1] if quote.price is not None else "",
        "adjusted": adjustment_words(formatter, quote),
    }
