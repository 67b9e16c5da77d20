"""Finding the bids in a file: on which sheet, and whether down the rows or across the columns."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest
from pathlib import Path

from sizing.reading.cells import Cell, letters, text_of
from sizing.reading.headings import is_unit
from sizing.reading.records import HEADER_COLUMNS, HEADER_ROWS, Records, only_table
from sizing.reading.records import sheets_to_search as sheets_in
from sizing.reading.sheets import Sheet
from sizing.scenario.catalogue.across import NOT_A_BID, transposed
from sizing.scenario.catalogue.labels import LISTED, PRICES, Label, label_of


@dataclass(frozen=True)
class Table:
    """Bids, one to a record."""

    records: Records
    sheet: Sheet  # as the file has it
    is_across: bool = False

    @cached_property
    def labels(self) -> list[Label | None]:
        """One for each column."""
        return [label_of(title) for title in self.records.titles]

    @cached_property
    def is_price_list(self) -> bool:
        """Whether it has a price list's five columns, under a price list's own headings."""
        return not self.is_across and _score(self.records.titles)[0] > 0

    def place(self, line: int) -> str:
        """Where a record is."""
        return f"column {letters(line - 1)}" if self.is_across else f"row {line}"

    def is_hidden(self, line: int) -> bool:
        """Whether Excel doesn't show this record."""
        if self.is_across:
            return any(line - 1 in columns for columns in self.sheet.hidden_columns)
        return line in self.sheet.hidden_lines

    def stated(self, key: str) -> str:
        """What a line above the table gives for all of it, as in "Vendor: Alpha"."""
        top = 0 if self.is_across else self.records.sheet.lines[self.records.header_row]
        for line, row in zip(self.sheet.lines, self.sheet.rows[:HEADER_ROWS], strict=False):
            cells = [text_of(cell) for cell in row if cell != ""]
            name, _, value = ":".join(cells).replace("::", ":").partition(":")
            if line < top and len(cells) <= 2 and (found := label_of(name)) and found.key == key:
                return value.strip()
        return ""


def find_table(path: Path) -> tuple[Table, list[str]]:
    """The file's table, and the other sheets that have one."""
    best = [max(_tables(sheet), key=lambda found: found[0]) for sheet in sheets_in(path)]
    top, table = max(best, key=lambda found: found[0])
    whole = [(score, other.sheet) for score, other in best if score[1]]
    only_table(path, [sheet for score, sheet in whole if score[0] == top[0]])
    return table, [sheet.name for _, sheet in whole if sheet is not table.sheet]


_Score = tuple[int, bool, int, int]


def _score(titles: Iterable[Cell]) -> _Score:
    """A whole price list's headings, whether bids can be read, the keys, and fewest repeats."""
    labels = [found for title in titles if (found := label_of(text_of(title)))]
    keys = {label.key for label in labels}
    listed = ["price" if label.key in PRICES else label.key for label in labels if label.is_listed]
    is_list = {*list(LISTED)[:5]} <= {*listed}
    is_whole = "diameter" in keys and bool(keys & {*PRICES})
    return len(listed) * is_list, is_whole, len(keys), len(keys) - len(labels)


def _tables(sheet: Sheet) -> Iterable[tuple[_Score, Table]]:
    heads = [sheet.rows[i][:HEADER_COLUMNS] for i in range(min(HEADER_ROWS, len(sheet.rows)))]
    scores = [_score(row) for row in heads]
    score, row = max(scores), scores.index(max(scores))
    records = Records(sheet, row)
    for upper in (row,) if score[0] else (row - 1, row):
        if 0 <= upper < len(heads) - 1 and (joined := _joined(sheet, upper)):
            both = _score(joined)
            if both[1] and both[2:] > score[2:]:
                rows, lines = [joined, *sheet.rows[upper + 2 :]], sheet.lines[upper + 1 :]
                records = Records(replace(sheet, rows=rows, lines=lines), 0)
                score = (max(scores)[0], *both[1:])
    yield score, Table(records, sheet)
    if not score[1] and (turned := transposed(sheet)):
        yield (0, *_score(turned.rows[0])[1:]), Table(Records(turned, 0), sheet, is_across=True)


def _joined(sheet: Sheet, upper: int) -> list[Cell]:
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
            both = f"{group} {sub}" if NOT_A_BID.fullmatch(group) else sub
        joined.append(both)
    return joined
