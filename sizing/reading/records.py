"""Tables with a header row and one record to a row: catalogues and sweep tables."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import NamedTuple

from sizing.errors import InputError
from sizing.reading.numbers import decimal_mark, read_number
from sizing.reading.quantity import split_number
from sizing.reading.sheets import Cell, Sheet, listing, read_sheets, text_of
from sizing.reading.units import KINDS, find_unit

_HEADER_ROWS = 100  # how far down a header is looked for
_UNIT_IN_HEADING = re.compile(r"([^\[(,]*)(?:\[(.*)\]|\((.*)\)|,(.*))", re.DOTALL)


class Heading(NamedTuple):
    """A column's name and the unit that its heading gives."""

    name: str
    unit: str

    @staticmethod
    def of(text: str) -> Heading:
        """From "diameter [mm]", "diameter (mm)" or "diameter, mm"."""
        match = _UNIT_IN_HEADING.fullmatch(text.strip())
        if not match:
            return Heading(text.strip(), "")
        return Heading(match[1].strip(), (match[2] or match[3] or match[4] or "").strip())

    def value(self, cell: Cell, decimal: str | None = None) -> str:
        """The cell as a scenario would give it: with the heading's unit, if it has none."""
        if self.unit == "%" and isinstance(cell, float) and 0 < cell <= 1:
            raise InputError(
                f'{cell:g} under "%" could be {cell:g} % or {cell * 100:g} %; '
                "take the % out of the heading, or type it in the cell as text"
            )
        text = text_of(cell)
        pieces = split_number(text)
        if pieces is None:
            return text
        digits, rest = pieces
        if decimal and isinstance(cell, str) and (number := read_number(digits, decimal)):
            text = text.replace(digits, f"{number:.15g}", 1) if re.search("[.,]", digits) else text
        return f"{text} {self.unit}" if self.unit not in ("", "-") and not rest else text


@dataclass(frozen=True)
class Records:
    """The rows under a header."""

    sheet: Sheet
    header_row: int

    @cached_property
    def headings(self) -> list[Heading]:
        """One for each column."""
        named = [Heading.of(text_of(cell)) for cell in self.sheet.rows[self.header_row]]
        pairs = zip(named, self._units + [""] * len(named), strict=False)
        return [Heading(heading.name, heading.unit or unit) for heading, unit in pairs]

    @cached_property
    def _units(self) -> list[str]:
        """The row under the header, if it holds nothing but units."""
        below = self.sheet.rows[self.header_row + 1 : self.header_row + 2]
        units = [text_of(cell).strip("[]()") for row in below for cell in row]
        is_units = all(not unit or _is_unit(unit) for unit in units)
        return units if is_units and any(len(unit) > 1 for unit in units) else []

    def __iter__(self) -> Iterator[tuple[int, list[Cell]]]:
        """Each row's number and cells, at least as many as there are headings."""
        header = self.sheet.rows[self.header_row]
        for index in range(self.header_row + 1 + bool(self._units), len(self.sheet.rows)):
            row = self.sheet.rows[index]
            if row != header:
                yield self.sheet.lines[index], row + [""] * (len(header) - len(row))

    def decimal(self, column: int) -> str | None:
        """The decimal mark that the column's own numbers prove, or else the sheet's."""
        rows = self.sheet.rows[self.header_row + 1 : self.header_row + 1000]
        cells = [cell for row in rows for cell in row[column : column + 1]]
        return decimal_mark([cell for cell in cells if isinstance(cell, str)]) or self.sheet.decimal

    def check_width(self, row: list[Cell]) -> None:
        """Refuse a row that spills past the header: a comma has probably split one of its cells."""
        if len(row) > len(self.sheet.rows[self.header_row]):
            raise InputError(
                "has more cells than the header; put quotes round any value that holds a comma"
            )


def _is_unit(text: str) -> bool:
    return text in ("-", "%", "$", "€", "£", "USD", "EUR", "GBP") or any(
        find_unit(kind, text) for kind in KINDS
    )


def read_records(path: Path, is_known: Callable[[str], bool]) -> Records:
    """The table whose header names the most known columns, below any titles."""
    candidates = []
    for sheet in read_sheets(path):
        scores = [
            (sum(is_known(Heading.of(text_of(cell)).name) for cell in row), len(row))
            for row in sheet.rows[:_HEADER_ROWS]
        ]
        if scores:
            known, _ = best = max(scores)
            candidates.append((known, Records(sheet, scores.index(best) if known else 0)))
    if not candidates:
        raise InputError("is empty; give a header row and at least one row below it")
    most = max(known for known, _ in candidates)
    tables = [records for known, records in candidates if known == most]
    if most and len(tables) > 1:
        names = listing([records.sheet.name for records in tables])
        raise InputError(f"has such a table on several sheets ({names}); keep one")
    return tables[0]
