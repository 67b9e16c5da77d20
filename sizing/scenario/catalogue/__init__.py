"""Vendors' quotes from a file: a price list, a tabulation or a filled-in form.

`layout` finds the table, with `transpose` if the quotes run across it. `quote_columns` says what
each heading means, and `column_selection` picks the columns to read. `quote_record` then makes a
`Quote` of each row, with `cell_values` to parse its cells.
"""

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
from sizing.scenario.catalogue import cell_values
from sizing.scenario.catalogue.cell_values import BLANKS
from sizing.scenario.catalogue.column_selection import Column, choose_columns
from sizing.scenario.catalogue.layout import Table, find_table
from sizing.scenario.catalogue.quote_columns import PRICE_KEYS
from sizing.scenario.catalogue.quote_record import QuoteRecord
from sizing.scenario.catalogue.transpose import NOT_A_QUOTE
from sizing.scenario.schema.quotes import DECLINED, Quote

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
    """The quotes in a file. Columns that a quote doesn't have, such as notes, are ignored."""
    table, other_sheets = find_table(path)
    columns, ignored = choose_columns(table)
    currency, uniform_format = _table_currency(table), _uniform_format_columns(table, columns)
    quotes: dict[str, Quote] = {}
    records: dict[str, QuoteRecord] = {}
    problems: list[str] = []
    for line, row, cells in _quote_rows(table, columns, ignored):
        with located(place := table.place(line), problems):
            table.records.check_width(row)
            records[place] = QuoteRecord(cells, table.sheet.delimiter, currency, uniform_format)
            quotes[place] = records[place].quote()
            if table.is_hidden(line):
                records[place].warnings.append(
                    ("hidden", "it is hidden, but was read; if void, delete it")
                )
        if len(quotes) + len(problems) > MAX_QUOTES:
            raise InputError(f"has over the limit of {MAX_QUOTES:,} quotes; keep the likely ones")
    raise_if_any(problems)
    if not quotes:
        where = "beside its labels" if table.is_transposed else "below its header"
        raise InputError(f"has no quotes {where}; add some, each with a diameter and a price")
    if not any(
        key in record.cells or _is_declined(record.cells)
        for record in records.values()
        for key in PRICE_KEYS
    ):
        raise InputError(f'{next(iter(records))}: price: is missing; add it, or write "no bid"')
    used = [column.position for group in columns.values() for column in group]
    source = table.records.source(used, "row" if table.is_transposed else "column")
    if other_sheets:
        source += f"; sheets ignored: {', '.join(map(quoted, other_sheets))}"
    heading = table.records.titles[columns["price"][0].position] if "price" in columns else ""
    bare = frozenset(place for place, record in records.items() if record.is_ambiguous)
    return Catalogue(
        quotes, bare, heading, tuple(_warnings(path.name, ignored, records, quotes)), source
    )


def _quote_rows(
    table: Table, columns: _Columns, ignored: list[str]
) -> Iterator[tuple[int, list[Cell], dict[str, tuple[Cell, Column]]]]:
    """Each record that is a quote: its number, its row, and its filled cells by key."""
    placeholder = columns["diameter"][0]  # for a value that has no column of its own
    vendor: Cell = "" if "vendor" in columns else table.stated("vendor")
    previous = None
    for line, row in table.records:
        cells: dict[str, tuple[Cell, Column]] = {}
        for key, group in columns.items():
            if filled := [(row[c.position], c) for c in group if row[c.position] not in BLANKS]:
                cells[key] = filled[0]
        # A vendor's name may stand once for several rows.
        is_named = "vendor" in cells
        if is_named:
            vendor = cells["vendor"][0]
        if vendor:
            cells["vendor"] = (vendor, placeholder)
        is_repeat = cells == previous and not table.sheet.delimiter
        previous = cells
        if is_repeat or _is_summary(table, columns, row, cells):
            continue  # merged cells repeat a quote beside a second line of notes
        others = [text_of(cell) for cell in row if cell != vendor]
        if is_named and "diameter" not in cells and any(map(DECLINED.match, others)):
            cells.setdefault("price", ("no bid", placeholder))
        if {"type", "diameter", "price", "unit_price"} & {*cells}:
            yield line, row, cells
        elif (
            cell_values.has_figure(total := cells.get("total_price", ("",))[0])
            and total
            and is_named
        ):
            ignored.append(f"{table.place(line)} was ignored, as it has a total but no diameter")


def _is_declined(cells: dict[str, tuple[Cell, Column]]) -> bool:
    return any(DECLINED.match(text_of(cell)) for cell, _ in cells.values())


def _is_summary(
    table: Table, columns: _Columns, row: list[Cell], cells: dict[str, tuple[Cell, Column]]
) -> bool:
    """Whether it is a total, an average or the buyer's own estimate."""
    first = text_of(next((cell for cell in row if cell != ""), ""))
    if NOT_A_QUOTE.fullmatch(first) and not (table.is_price_list and "diameter" in cells):
        return not {"model", "type"} <= {*cells}
    if "type" in cells or not (word := _TOTAL.match(first)):
        return False
    is_company = word.end() < len(first.rstrip("s: ")) and (
        "model" in cells or "type" not in columns
    )
    return "diameter" not in cells or not is_company


def _table_currency(table: Table) -> str:
    """The currency that a title or a footnote gives: "All prices in GBP"."""
    rows = chain(table.sheet.rows[:100], table.sheet.rows[-20:])
    notes = (text_of(cell) for row in rows if len(row) - row.count("") <= 2 for cell in row)
    signs = {currency_code(sign) for note in notes for sign in _PRICES_IN.findall(note[:500])}
    with suppress(InputError):
        signs.add(cell_values.read_currency(table.stated("currency")))
    return signs.pop() if len(signs) == 1 else ""


def _uniform_format_columns(table: Table, columns: _Columns) -> set[int]:
    """The columns of money whose numbers all have one format, which may be just a template's."""
    rows = [row for _, row in islice(table.records, MAX_QUOTES)]
    money = [column.position for key in (*PRICE_KEYS, "freight") for column in columns.get(key, ())]
    return {
        position
        for position in money
        if len({getattr(r[position], "label", "") for r in rows if isinstance(r[position], float)})
        == 1
    }


def _warnings(
    file: str, ignored: list[str], records: dict[str, QuoteRecord], quotes: dict[str, Quote]
) -> Iterator[WarningMessage]:
    """The file's warnings, with one for each topic however many quotes it concerns."""
    for text in ignored[:5]:
        yield warning("ignored_entry", f"In {file}, {text}.")
    by_topic: dict[str, list[tuple[str, str, str]]] = {}
    for place, record in records.items():
        for topic, text in record.warnings:
            by_topic.setdefault(topic, []).append((place, quotes[place].vendor, text))
    for topic, found in by_topic.items():
        place, vendor, text = found[0]
        first = f"In {file}, {place} ({quoted(vendor)}): {text}"
        more = f" So too for {len(found) - 1} more." if len(found) > 1 else ""
        if topic == "extra":
            names = list(
                dict.fromkeys(f"{quoted(name)} ({terms[:30]})" for _, name, terms in found)
            )
            listed = ", ".join(names[:5])
            if len(names) > 5:
                listed += " and others"
            advice = "so its cost is understated; put an estimate in its place"
            yield warning("freight_basis", f"No freight is counted for {listed}, {advice}.")
        elif topic == "hidden":
            yield warning("hidden_quote", f"{first}.{more}")
        elif topic == "total":
            yield warning("total_mismatch", f"{first}.{more}")
        else:
            yield warning("ignored_entry", f"{first}.{more}")
