"""Tables with a header row and one record to a row: catalogues and sweep tables."""

from __future__ import annotations

import re
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.cells import Cell, Fault, cell_at, check, is_typed, letters, text_of
from sizing.reading.headings import Heading, is_unit, unbracketed
from sizing.reading.numbers import decimal_mark
from sizing.reading.quantity import split_number
from sizing.reading.sheets import Sheet, read_sheets, shown, split_sheet
from sizing.reading.units import bare, plain

HEADER_ROWS = 100  # how far down a header is looked for
HEADER_COLUMNS = 500  # and how far across
_POINT_AND_THREE_DIGITS = re.compile(r"([1-9][0-9]{0,2})\.([0-9]{3})(?![0-9.,eE])\s*(.*)")
# Units so small that nobody gives a thousandth of one.
_WHOLE_NUMBER_UNITS = re.compile(r"[ans]?m3/hr?|kg/hr?|pa|mm|h|(a|s|ds)?cf[mh]")


@dataclass(frozen=True)
class Records:
    """The rows under a header. Columns with neither a heading nor a value are left out."""

    sheet: Sheet
    header_row: int

    @cached_property
    def headings(self) -> list[Heading]:
        """The name and unit of each column."""
        named = (Heading.of(text_of(self._header[column])) for column in self._columns)
        units = (text_of(cell_at(self._unit_row, column)) for column in self._columns)
        return [Heading(h.name, h.unit or unit) for h, unit in zip(named, units, strict=True)]

    @cached_property
    def titles(self) -> list[str]:
        """Each heading as it is written, with its unit from the row below."""
        names = (text_of(self._header[column]) for column in self._columns)
        units = (cell_at(self._unit_row, column) for column in self._columns)
        pairs = zip(names, units, strict=True)
        return [
            name if unit in ("", "-") or unit == Heading.of(name).unit else f"{name} [{unit}]"
            for name, unit in pairs
        ]

    @cached_property
    def _header(self) -> list[Cell]:
        return self.sheet.rows[self.header_row]

    @cached_property
    def _columns(self) -> list[int]:
        """The sheet's indices of the columns that have a heading or a value."""
        blank = {column for column, cell in enumerate(self._header) if cell == ""}
        if blank:
            for row in islice(self.sheet.rows, self.header_row, None):
                blank -= {column for column, cell in enumerate(row) if cell != ""}
        return [column for column in range(len(self._header)) if column not in blank]

    @cached_property
    def _unit_row(self) -> list[Cell]:
        """The row under the header, if it holds nothing but units."""
        below = self.sheet.rows[self.header_row + 1 : self.header_row + 2]
        # A heading may be merged down over it.
        units = [
            "" if cell == cell_at(self._header, column) else unbracketed(text_of(cell))
            for row in below
            for column, cell in enumerate(row)
        ]
        is_units = all(not unit or is_unit(unit) for unit in units)
        return [*units] if is_units and any(len(u) > 1 or u in "%$€£" for u in units if u) else []

    @cached_property
    def _data_rows(self) -> range:
        header_rows = 2 if self._unit_row else 1
        return range(self.header_row + header_rows, len(self.sheet.rows))

    def __iter__(self) -> Iterator[tuple[int, list[Cell]]]:
        """Each row's number and cells, at least as many as there are headings."""
        sheet, width = self.sheet, len(self._header)
        has_gaps = len(self._columns) < width
        for index, row in enumerate(
            islice(sheet.rows, self._data_rows.start, None), self._data_rows.start
        ):
            if row == self._header:  # a long table may repeat its header
                continue
            if sheet.spans and sheet.lines[index] in sheet.spans:
                row = _fill_merged_numbers(row, sheet.filled(index))
            if not sheet.delimiter:  # what stands beside a workbook's table is no part of it
                row = row[:width]
                if row.count("") == len(row):
                    continue
            row = row + [""] * (width - len(row))
            cells = [row[column] for column in self._columns] + row[width:] if has_gaps else row
            yield sheet.lines[index], cells

    def marked_decimal(self, column: int) -> str | None:
        """The decimal mark that the column's unambiguous numbers use, or else the sheet's."""
        return decimal_mark([text for _, text in self._typed_texts(column)]) or self.sheet.decimal

    def decimal(self, column: int) -> str | None:
        """The decimal mark of a column, judged by its numbers and then by the delimiter.

        A file with semicolons probably has decimal commas, so its "180.000" may be 180000.
        """
        if (mark := self.marked_decimal(column)) or self.sheet.delimiter != ";":
            return mark
        for line, text in self._typed_texts(column):
            found = _POINT_AND_THREE_DIGITS.fullmatch(text)
            if not found or (found[3] and not is_unit(found[3])):
                continue
            if _WHOLE_NUMBER_UNITS.fullmatch(plain(bare(found[3] or self.headings[column].unit))):
                return ","
            if found[2].endswith("0"):  # as a decimal, it would hardly have been written
                raise InputError(
                    f"row {line}: {quoted(text)} could be {float(f'{found[1]}.{found[2]}'):g} or "
                    f"{found[1]}{found[2]}; write one of those"
                )
        return None

    def _typed_texts(self, column: int) -> list[tuple[int, str]]:
        """The row number and text of the column's typed cells, in the first 1000 rows."""
        return [(line, str(r[column])) for line, r in islice(self, 1000) if is_typed(r[column])]

    def check_width(self, row: list[Cell]) -> None:
        """Refuse a row that spills past the header: a comma has probably split one of its cells."""
        if len(row) > len(self._columns):
            raise InputError(
                "has more cells than the header; put quotes round any value that holds a comma"
            )

    def check_cells(self, columns: Collection[int]) -> None:
        """Refuse the error cells and uncalculated formulas of these columns."""
        if self.sheet.delimiter:  # only a workbook has such cells
            return
        problems: list[str] = []
        for _, row in self:
            for fault in (row[column] for column in columns if isinstance(row[column], Fault)):
                with located(None, problems):
                    check(fault)
        raise_if_any(problems)

    def source(self, used: Collection[int], what: str = "column") -> str:
        """A description of the sheet that was read, and of the columns used and ignored."""
        names = [
            " ".join(text_of(self._header[column]).split()) or f"{what} {letters(column)}"
            for column in self._columns
        ]
        parts = [f"sheet {quoted(self.sheet.name)}"] if self.sheet.name else []
        for verb, wanted in (("used", True), ("ignored", False)):
            chosen = [quoted(name) for i, name in enumerate(names) if (i in used) == wanted]
            more = f" and {len(chosen) - 20} more" if len(chosen) > 20 else ""
            if chosen:
                parts.append(f"{what}s {verb}: {', '.join(chosen[:20])}{more}")
        return "; ".join(parts)


def _fill_merged_numbers(row: list[Cell], filled: list[Cell]) -> list[Cell]:
    """The row with each merged number repeated in all its columns. Merged text is not."""

    def is_number(cell: Cell) -> bool:
        pieces = split_number(text_of(cell))
        return isinstance(cell, Fault) or bool(pieces and (not pieces[1] or is_unit(pieces[1])))

    return [cell if is_number(cell) else cell_at(row, i) for i, cell in enumerate(filled)]


def sheets_to_search(path: Path) -> list[Sheet]:
    """The sheet that "FILE.xlsx#Sheet" names, or else all that are not hidden."""
    file, wanted = split_sheet(path)
    sheets = read_sheets(file)
    if wanted is not None and sheets and sheets[0].delimiter:
        raise InputError(f"is text, which has no sheets; drop {quoted('#' + wanted)}")
    if found := [sheet for sheet in shown(sheets, wanted) if sheet.rows]:
        return found
    if wanted is None and (hidden := [sheet.name for sheet in sheets if sheet.rows]):
        example = quoted(f"{file.name}#{hidden[0]}")
        raise InputError(f"has cells on hidden sheets alone; to read one, name it like {example}")
    raise InputError("is empty; give a header row and at least one row below it")


def only_table(path: Path, sheets: list[Sheet]) -> None:
    """Refuse a workbook in which more than one sheet holds the table."""
    if len(sheets) > 1:
        names = ", ".join(quoted(sheet.name) for sheet in sheets[:20])
        raise InputError(
            f"has such a table on several sheets ({names}); "
            f'name one, like "{path.name}#{sheets[0].name}"'
        )


def read_records(path: Path, is_known: Callable[[str], bool]) -> Records:
    """The table whose header names the most known columns, below any titles."""
    scored_tables = []
    for sheet in sheets_to_search(path):
        scores = [
            (sum(is_known(Heading.of(text_of(c)).name) for c in row[:HEADER_COLUMNS]), len(row))
            for row in islice(sheet.rows, HEADER_ROWS)
        ]
        best = max(scores)
        known = best[0]
        header_row = scores.index(best) if known else 0
        scored_tables.append((known, Records(sheet, header_row)))
    most = max(known for known, _ in scored_tables)
    tables = [records for known, records in scored_tables if known == most]
    if most:
        only_table(path, [records.sheet for records in tables])
    return tables[0]
