"""Finding the quotes in a file: the sheet, the header, and which way the table runs."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path
from typing import NamedTuple

from sizing.reading.cells import Cell, letters, text_of
from sizing.reading.headings import is_unit
from sizing.reading.records import HEADER_COLUMNS, HEADER_ROWS, Records, only_table
from sizing.reading.records import sheets_to_search as sheets_in
from sizing.reading.sheets import Sheet
from sizing.scenario.catalogue.quote_columns import PRICE_KEYS, Label, label_of
from sizing.scenario.catalogue.transpose import NOT_A_QUOTE, transposed
from sizing.scenario.schema.quotes import REMARK_KEYS

_PRICE_LIST_KEYS = frozenset({"vendor", "model", "type", "diameter", "price"})


class Note(NamedTuple):
    """A labelled line beside the table, such as "Vendor: Alpha"."""

    line: int
    name: str
    label: Label
    text: str


@dataclass(frozen=True)
class Table:
    """A table of quotes, one to a record."""

    records: Records
    sheet: Sheet  # as the file has it
    is_transposed: bool = False

    @cached_property
    def labels(self) -> list[Label | None]:
        """The meaning of each column's heading, or None if it has none."""
        return [label_of(title) for title in self.records.titles]

    @cached_property
    def is_price_list(self) -> bool:
        """Whether it has a price list's five columns, under a price list's own headings."""
        return not self.is_transposed and _score(self.records.titles).price_list_headings > 0

    def place(self, line: int) -> str:
        """Where a record is."""
        return f"column {letters(line - 1)}" if self.is_transposed else f"row {line}"

    def is_hidden(self, line: int) -> bool:
        """Whether Excel doesn't show this record."""
        if self.is_transposed:
            return any(line - 1 in columns for columns in self.sheet.hidden_columns)
        return line in self.sheet.hidden_lines

    def stated(self, key: str) -> str:
        """What a line above the table gives for all of it, as in "Vendor: Alpha"."""
        top = 0 if self.is_transposed else self.records.sheet.lines[self.records.header_row]
        above = (note.text for note in self.notes if note.line < top and note.label.key == key)
        return next(above, "")

    @cached_property
    def notes(self) -> list[Note]:
        """The lines such as "Delivery: 12 weeks" at the top and the foot of the sheet."""
        count, found = len(self.sheet.rows), []
        for index in sorted({*range(count)[:HEADER_ROWS], *range(count)[-HEADER_ROWS:]}):
            cells = [text_of(cell) for cell in self.sheet.rows[index] if cell != ""]
            name, _, value = ":".join(cells).replace("::", ":").partition(":")
            if len(cells) <= 2 and (label := label_of(name)):
                found.append(Note(self.sheet.lines[index], name, label, value.strip()))
        return found


def find_table(path: Path) -> tuple[Table, list[str]]:
    """The file's table, and the other sheets that have one."""
    best = [max(_tables(sheet), key=lambda found: found[0]) for sheet in sheets_in(path)]
    top, table = max(best, key=lambda found: found[0])
    readable = [(score, other.sheet) for score, other in best if score.is_readable]
    only_table(
        path,
        [
            sheet
            for score, sheet in readable
            if score.price_list_headings == top.price_list_headings
        ],
    )
    return table, [sheet.name for _, sheet in readable if sheet is not table.sheet]


class _Score(NamedTuple):
    """How good a header is. Scores compare field by field, and the highest wins."""

    price_list_headings: int  # 0 unless it has all of a price list's columns
    is_readable: bool  # it has a diameter and a price
    keys: int
    minus_repeats: int


def _score(titles: Iterable[Cell]) -> _Score:
    """The score of a row as a header."""
    labels = [found for title in titles if (found := label_of(text_of(title)))]
    keys = {label.key for label in labels}
    single = [label.key for label in labels if label.key not in REMARK_KEYS]
    price_list_keys = [
        "price" if label.key in PRICE_KEYS else label.key
        for label in labels
        if label.is_price_list_heading
    ]
    is_price_list = _PRICE_LIST_KEYS.issubset(price_list_keys)
    return _Score(
        price_list_headings=len(price_list_keys) if is_price_list else 0,
        is_readable="diameter" in keys and not keys.isdisjoint(PRICE_KEYS),
        keys=len(keys),
        minus_repeats=len(set(single)) - len(single),
    )


def _tables(sheet: Sheet) -> Iterable[tuple[_Score, Table]]:
    """The sheet's possible tables with their scores: as it stands, and perhaps transposed."""
    top_rows = [sheet.rows[i][:HEADER_COLUMNS] for i in range(min(HEADER_ROWS, len(sheet.rows)))]
    scores = [_score(row) for row in top_rows]
    score, row = max(scores), scores.index(max(scores))
    records = Records(sheet, row)
    for upper in (row,) if score.price_list_headings else (row - 1, row):
        if 0 <= upper < len(top_rows) - 1 and (joined := _joined_header(sheet, upper)):
            both = _score(joined)
            if both.is_readable and (both.keys, both.minus_repeats) > (
                score.keys,
                score.minus_repeats,
            ):
                rows, lines = [joined, *sheet.rows[upper + 2 :]], sheet.lines[upper + 1 :]
                records = Records(replace(sheet, rows=rows, lines=lines), 0)
                score = both._replace(price_list_headings=max(scores).price_list_headings)
    yield score, Table(records, sheet)
    if not score.is_readable and (flipped := transposed(sheet)):
        score = _score(flipped.rows[0])._replace(price_list_headings=0)
        yield score, Table(Records(flipped, 0), sheet, is_transposed=True)


def _joined_header(sheet: Sheet, upper: int) -> list[Cell]:
    """A header of two rows as one: "Price" over "Unit" and "Total"."""
    lower = [text_of(cell) for cell in sheet.rows[upper + 1][:HEADER_COLUMNS]]
    is_title = len(own := sheet.rows[upper]) - own.count("") < 2 and own[0] != ""
    if is_title or any(re.match(r"\W*\d", text) for text in lower):
        return []
    above, group = sheet.filled(upper), ""
    joined: list[Cell] = []
    for top, sub in zip_longest(map(text_of, above[:HEADER_COLUMNS]), lower, fillvalue=""):
        # Text has no merged cells, so a group's name stands over its first column alone.
        group = top or (group if sub and sheet.delimiter else "")
        both = f"{group} ({sub})" if group and sub and group != sub else group or sub
        alone, together = label_of(sub), label_of(f"{group} {sub}")
        if together and group != sub:
            both = f"{group} {sub}".strip()
        elif alone and not is_unit(sub):
            both = f"{group} {sub}" if NOT_A_QUOTE.fullmatch(group) else sub
        joined.append(both)
    return joined
