"""Vendors' quotes from a file: a price list, a tabulation or a filled-in form.

`layout` finds the table, with `transpose` if the quotes run across it. `quote_columns` says what
each heading means, and `column_selection` picks the columns to read. `quote_record` then makes a
`Quote` of each row, with `cell_values` to parse its cells.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from itertools import chain, islice
from pathlib import Path
from typing import NamedTuple

from sizing.errors import InputError, WarningMessage, located, quoted, raise_if_any, warning
from sizing.reading.cells import Cell, text_of
from sizing.reading.headings import USUAL_CURRENCY
from sizing.reading.prices import currency_code, currency_of
from sizing.reading.sheets import split_sheet
from sizing.scenario.catalogue import cell_values
from sizing.scenario.catalogue.cell_values import BLANKS
from sizing.scenario.catalogue.column_selection import Column, choose_columns, unread_guarantees
from sizing.scenario.catalogue.layout import Table, find_table
from sizing.scenario.catalogue.quote_columns import PRICE_KEYS
from sizing.scenario.catalogue.quote_record import QuoteRecord
from sizing.scenario.catalogue.transpose import NOT_A_QUOTE
from sizing.scenario.schema.quotes import DECLINED, REMARK_KEYS, Quote

MAX_QUOTES = 10_000
_TOTAL = re.compile(r"(?i)(grand |sub-?)?(total|sum\b)")
_PRICES_IN = re.compile(
    rf"(?i:(?:all )?(?:prices|amounts)(?: are)?(?: quoted| given)? in|currency:)\s*"
    rf"({USUAL_CURRENCY.pattern})(?!\w|\s*(?:and|or|/))"
)
_WITHOUT_FORMATS = (".xlsb",)  # its reader gives no number formats
_EXTRA_KEYS = (*REMARK_KEYS, "adjustment")  # each of these may fill several cells of a quote
_Columns = dict[str, list[Column]]


class Catalogue(NamedTuple):
    """Quotes by their place in the file, and how the file was read."""

    file: str
    quotes: dict[str, Quote]
    bare: frozenset[str]  # the places of prices that could be for one cyclone or for all
    price_heading: str
    ignored: list[str]  # a sentence on each row or column that was left out
    quote_warnings: dict[str, list[tuple[str, str]]]  # by place: each a topic and a text
    source: str

    def warnings(self, places: Collection[str]) -> Iterator[WarningMessage]:
        """The warnings about the file and the quotes at these places, with one for each topic."""
        for text in self.ignored[:5]:
            yield warning("ignored_entry", f"In {self.file}, {text}.")
        by_topic: dict[str, list[tuple[str, str, str]]] = {}
        for place in places:
            for topic, text in dict(self.quote_warnings[place]).items():
                by_topic.setdefault(topic, []).append((place, self.quotes[place].vendor, text))
        for topic, found in by_topic.items():
            yield _topic_warning(self.file, topic, found)


class _Row(NamedTuple):
    """A record that is a quote, with its filled cells."""

    line: int
    row: list[Cell]
    cells: dict[str, tuple[Cell, Column]]
    extras: list[tuple[Cell, Column]]


def read_catalogue(path: Path) -> Catalogue:
    """The quotes in a file. Columns that a quote doesn't have, such as a contact, are ignored."""
    table, other_sheets = find_table(path)
    columns, ignored = choose_columns(table)
    currency, uniform_format = _table_currency(table), _uniform_format_columns(table, columns)
    quotes: dict[str, Quote] = {}
    records: dict[str, QuoteRecord] = {}
    problems: list[str] = []
    for line, row, cells, extras in _quote_rows(table, columns, ignored):
        with located(place := table.place(line), problems):
            table.records.check_width(row)
            records[place] = QuoteRecord(
                cells, extras, table.sheet.delimiter, currency, uniform_format
            )
            quotes[place] = records[place].quote()
            if table.is_hidden(line):
                records[place].warnings.append(
                    ("hidden", "it is hidden, but was read; if void, delete it")
                )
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
    if split_sheet(path)[0].suffix.lower() in _WITHOUT_FORMATS:
        text = "a currency in its price's number format can't be seen; save the file as xlsx"
        for place, quote in quotes.items():
            if quote.price and not (quote.currency or currency_of(quote.price)):
                records[place].warnings.append(("currency", text))
    warnings = {place: record.warnings for place, record in records.items()}
    return Catalogue(path.name, quotes, bare, heading, ignored, warnings, source)


def _quote_rows(table: Table, columns: _Columns, ignored: list[str]) -> list[_Row]:
    """Each record that is a quote, with any remarks that run on in the rows below it."""
    placeholder = columns["diameter"][0]  # for a value that has no column of its own
    vendor: Cell = "" if "vendor" in columns else table.stated("vendor")
    extra_columns = [column for key in _EXTRA_KEYS for column in columns.get(key, ())]
    extra_columns += unread_guarantees(table, columns)
    # One vendor's own sheet may give its terms once, above or below its table.
    notes = [note for note in table.notes if note.label.key in REMARK_KEYS] if vendor else []
    note_lines = set() if table.is_transposed else {note.line for note in notes}
    stated: list[tuple[Cell, Column]] = [
        (text, placeholder._replace(label=label, title=name)) for _, name, label, text in notes
    ]
    found: list[_Row] = []
    previous, next_line = None, 0  # the line on which the last quote's remarks would run on
    for line, row in table.records:
        cells: dict[str, tuple[Cell, Column]] = {}
        for key, group in columns.items():
            filled = [(row[c.position], c) for c in group if row[c.position] not in BLANKS]
            if filled and key not in _EXTRA_KEYS:
                cells[key] = filled[0]
        extras = [(row[c.position], c) for c in extra_columns if row[c.position] not in BLANKS]
        # A vendor's name may stand once for several rows.
        is_named = "vendor" in cells
        if is_named:
            vendor = cells["vendor"][0]
        if vendor:
            cells["vendor"] = (vendor, placeholder)
        is_repeat = cells == previous and not table.sheet.delimiter
        previous = cells
        others = [text_of(cell) for cell in row if cell != vendor]
        is_declined = is_named and "diameter" not in cells and any(map(DECLINED.match, others))
        is_bare = {*cells} <= {"vendor"} and not is_declined and not table.is_transposed
        # Merged cells repeat a quote beside a second line of remarks.
        if line == next_line and (is_repeat or (is_bare and vendor == _vendor_of(found[-1]))):
            found[-1].extras.extend(each for each in extras if each not in found[-1].extras)
            next_line += 1
            continue
        if is_repeat or line in note_lines or _is_summary(table, columns, row, cells):
            continue
        if is_declined:
            cells.setdefault("price", ("no bid", placeholder))
        if {"type", "diameter", "price", "unit_price"} & {*cells}:
            found.append(_Row(line, row, cells, [*extras, *stated]))
            next_line = line + 1
            if len(found) > MAX_QUOTES:
                raise InputError(
                    f"has over the limit of {MAX_QUOTES:,} quotes; keep the likely ones"
                )
        elif (
            cell_values.has_figure(total := cells.get("total_price", ("",))[0])
            and total
            and is_named
        ):
            ignored.append(f"{table.place(line)} was ignored, as it has a total but no diameter")
    return found


def _vendor_of(row: _Row) -> Cell:
    return row.cells.get("vendor", ("",))[0]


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
    keys = (*PRICE_KEYS, "freight", "adjustment")
    money = [column.position for key in keys for column in columns.get(key, ())]
    return {
        position
        for position in money
        if len({getattr(r[position], "label", "") for r in rows if isinstance(r[position], float)})
        == 1
    }


def _topic_warning(file: str, topic: str, found: list[tuple[str, str, str]]) -> WarningMessage:
    """One warning for all the quotes, each given as its place, its vendor and a text."""
    if topic == "extra":
        names = list(dict.fromkeys(f"{quoted(name)} ({terms[:30]})" for _, name, terms in found))
        listed = ", ".join(names[:5]) + (" and others" if len(names) > 5 else "")
        advice = "so its cost is understated; put an estimate in its place"
        return warning("freight_basis", f"No freight is counted for {listed}, {advice}.")
    place, vendor, first = found[0]
    text = f"In {file}, {place} ({quoted(vendor)}): {first}."
    if len(found) > 1:
        text += f" The same applies to {len(found) - 1} more."
    if topic == "hidden":
        return warning("hidden_quote", text)
    if topic == "total":
        return warning("total_mismatch", text)
    return warning("currency", text) if topic == "currency" else warning("ignored_entry", text)
