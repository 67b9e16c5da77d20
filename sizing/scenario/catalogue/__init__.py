"""Vendors' quotes from a file: a price list, a bid tabulation or a filled-in bid form."""

from __future__ import annotations

import re
from collections.abc import Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from sizing.errors import InputError, WarningMessage, located, quoted, raise_if_any, warning
from sizing.reading.cells import Cell, text_of
from sizing.reading.headings import USUAL_CURRENCY
from sizing.reading.prices import currency_code
from sizing.scenario.catalogue import entries
from sizing.scenario.catalogue.across import NOT_A_BID
from sizing.scenario.catalogue.bids import Bid
from sizing.scenario.catalogue.columns import Column, choose_columns
from sizing.scenario.catalogue.entries import NOTHING
from sizing.scenario.catalogue.labels import PRICES
from sizing.scenario.catalogue.layout import Table, find_table
from sizing.scenario.schema.quotes import NO_BID, Quote

MAX_QUOTES = 10_000
_TOTAL = re.compile(r"(?i)(grand |sub-?)?(total|sum\b)")
_PRICES_IN = re.compile(
    rf"(?i:(?:all )?(?:prices|amounts)(?: are)?(?: quoted| given)? in|currency:)\s*"
    rf"({USUAL_CURRENCY.pattern})(?!\w|\s*(?:and|or|/))"
)
_Columns = dict[str, list[Column]]


class Catalogue(NamedTuple):
    """Quotes by their place in the file, and how the file was read."""

    quotes: dict[str, Quote]
    bare: frozenset[str]  # the places of prices that could be for one cyclone or for all
    price_heading: str
    warnings: tuple[WarningMessage, ...]
    source: str


def read_catalogue(path: Path) -> Catalogue:
    """Every quote. Other columns, such as notes, are left alone."""
    table, other_sheets = find_table(path)
    columns, unread = choose_columns(table)
    currency, styled = _usual_currency(table), _styled(table, columns)
    quotes: dict[str, Quote] = {}
    bids: dict[str, Bid] = {}
    problems: list[str] = []
    for line, row, cells in _records(table, columns, unread):
        with located(place := table.place(line), problems):
            table.records.check_width(row)
            bids[place] = Bid(cells, table.sheet.delimiter, currency, styled)
            quotes[place] = bids[place].quote()
            if table.is_hidden(line):
                bids[place].doubts.append(
                    ("hidden", "it is hidden, but was read; if void, delete it")
                )
        if len(quotes) + len(problems) > MAX_QUOTES:
            raise InputError(f"has over the limit of {MAX_QUOTES:,} quotes; keep the likely ones")
    raise_if_any(problems)
    if not quotes:
        where = "beside its labels" if table.is_across else "below its header"
        raise InputError(f"has no quotes {where}; add some, each with a diameter and a price")
    if not any(key in bid.cells or _declines(bid.cells) for bid in bids.values() for key in PRICES):
        raise InputError(f'{next(iter(bids))}: price: is missing; add it, or write "no bid"')
    used = [column.position for group in columns.values() for column in group]
    source = table.records.source(used, "row" if table.is_across else "column")
    if other_sheets:
        source += f"; sheets ignored: {', '.join(map(quoted, other_sheets))}"
    heading = table.records.titles[columns["price"][0].position] if "price" in columns else ""
    bare = frozenset(place for place, bid in bids.items() if bid.is_bare)
    return Catalogue(quotes, bare, heading, tuple(_doubts(path.name, unread, bids, quotes)), source)


def _records(
    table: Table, columns: _Columns, unread: list[str]
) -> Iterator[tuple[int, list[Cell], dict[str, tuple[Cell, Column]]]]:
    """Each record that is a quote: its number, its row, and its filled cells by key."""
    nowhere = columns["diameter"][0]
    vendor: Cell = "" if "vendor" in columns else table.stated("vendor")
    previous = None
    for line, row in table.records:
        cells: dict[str, tuple[Cell, Column]] = {}
        for key, group in columns.items():
            if filled := [(row[c.position], c) for c in group if row[c.position] not in NOTHING]:
                cells[key] = filled[0]
        # A vendor's name may stand once for several rows.
        is_named, name = "vendor" in cells, cells.get("vendor", (vendor,))[0]
        if vendor := name:
            cells["vendor"] = (vendor, nowhere)
        is_repeat, previous = cells == previous and not table.sheet.delimiter, cells
        if is_repeat or _is_summary(table, columns, row, cells):
            continue  # merged cells repeat a quote beside a second line of notes
        others = [text_of(cell) for cell in row if cell != vendor]
        if is_named and "diameter" not in cells and any(map(NO_BID.match, others)):
            cells.setdefault("price", ("no bid", nowhere))
        if {"type", "diameter", "price", "unit_price"} & {*cells}:
            yield line, row, cells
        elif entries.has_figure(total := cells.get("total_price", ("",))[0]) and total and is_named:
            unread.append(f"{table.place(line)} was ignored, as it has a total but no diameter")


def _declines(cells: dict[str, tuple[Cell, Column]]) -> bool:
    return any(NO_BID.match(text_of(cell)) for cell, _ in cells.values())


def _is_summary(
    table: Table, columns: _Columns, row: list[Cell], cells: dict[str, tuple[Cell, Column]]
) -> bool:
    """Whether it is a total, an average or the buyer's own estimate."""
    first = text_of(next((cell for cell in row if cell != ""), ""))
    if NOT_A_BID.fullmatch(first) and not (table.is_price_list and "diameter" in cells):
        return not {"model", "type"} <= {*cells}
    if "type" in cells or not (word := _TOTAL.match(first)):
        return False
    is_company = word.end() < len(first.rstrip("s: ")) and (
        "model" in cells or "type" not in columns
    )
    return "diameter" not in cells or not is_company


def _usual_currency(table: Table) -> str:
    """The one that a title or a footnote gives: "All prices in GBP"."""
    rows = chain(table.sheet.rows[:100], table.sheet.rows[-20:])
    notes = (text_of(cell) for row in rows if len(row) - row.count("") <= 2 for cell in row)
    signs = {currency_code(sign) for note in notes for sign in _PRICES_IN.findall(note[:500])}
    with suppress(InputError):
        signs.add(entries.read_currency(table.stated("currency")))
    return signs.pop() if len(signs) == 1 else ""


def _styled(table: Table, columns: _Columns) -> set[int]:
    """The columns of money whose numbers all have one format, which may be just a template's."""
    rows = [row for _, row in islice(table.records, MAX_QUOTES)]
    money = [column.position for key in (*PRICES, "freight") for column in columns.get(key, ())]
    return {
        position
        for position in money
        if len({getattr(r[position], "label", "") for r in rows if isinstance(r[position], float)})
        == 1
    }


def _doubts(
    file: str, unread: list[str], bids: dict[str, Bid], quotes: dict[str, Quote]
) -> Iterator[WarningMessage]:
    for text in unread[:5]:
        yield warning("ignored_entry", f"In {file}, {text}.")
    by_topic: dict[str, list[tuple[str, str, str]]] = {}
    for place, bid in bids.items():
        for topic, text in bid.doubts:
            by_topic.setdefault(topic, []).append((place, quotes[place].vendor, text))
    for topic, found in by_topic.items():
        place, vendor, text = found[0]
        first = f"In {file}, {place} ({quoted(vendor)}): {text}"
        more = f" So too for {len(found) - 1} more." if len(found) > 1 else ""
        if topic == "extra":
            names = list(
                dict.fromkeys(f"{quoted(name)} ({terms[:30]})" for _, name, terms in found)
            )
            listed = ", ".join(names[:5]) + " and others" * (len(names) > 5)
            advice = "so its cost is understated; put an estimate in its place"
            yield warning("freight_basis", f"No freight is counted for {listed}, {advice}.")
        elif topic == "hidden":
            yield warning("hidden_quote", f"{first}.{more}")
        elif topic == "total":
            yield warning("total_mismatch", f"{first}.{more}")
        else:
            yield warning("ignored_entry", f"{first}.{more}")
