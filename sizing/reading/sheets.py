"""A reader of any table file (delimited text or a workbook) as sheets of cells."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import islice
from os.path import isfile
from pathlib import Path

from sizing.errors import InputError, quoted
from sizing.reading.cells import Cell, as_cell, cell_at, is_typed, parse_range, reference
from sizing.reading.delimited import read_delimited
from sizing.reading.files import decode, read_bytes
from sizing.reading.numbers import decimal_mark

MAX_MEGABYTES = 20
MAX_RANGE_CELLS = 100_000
_WORKBOOK_SIGNATURES = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")  # a zip archive; an xls file
# How the Russian for "мкм", "мм", "размер", "сито" and "диаметр" looks if read as Western text.
_CYRILLIC_AS_CP1252 = re.compile(r"(?<![^\W\d])(?:ìê?ì\b|ðàçìåð|ñèò[îà]|äèàìåòð)", re.IGNORECASE)
_BARE_NUMBER = re.compile(r"[-+<>€$£]?[\d.,eE +-]+[%€$£]?")


@dataclass(frozen=True)
class Sheet:
    """One sheet of a workbook, or the whole of a text table.

    `rows` holds the rows that are not blank, from column A, and `lines` their numbers in the file.
    An empty cell is "". A merged cell is in the first column of each of its rows. A workbook's
    sheet has no `delimiter`.
    """

    name: str
    rows: Sequence[list[Cell]]
    lines: Sequence[int]
    delimiter: str = ""
    hidden: bool = False
    # By line, the first and last column of each cell that is merged sideways.
    spans: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    hidden_lines: Container[int] = ()
    hidden_columns: Sequence[range] = ()

    @staticmethod
    def of(name: str, rows: Iterable[tuple[int, Sequence[object]]], delimiter: str = "") -> Sheet:
        """Build a sheet from numbered rows of raw values, leaving out the blank rows."""
        kept, lines = [], []
        for line, raw in rows:
            row = [as_cell(value) for value in raw]
            while row and row[-1] == "":
                row.pop()
            if row:
                kept.append(row)
                lines.append(line)
        return Sheet(name, kept, lines, delimiter)

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that the sheet's unambiguous numbers use, or None."""
        cells = islice((cell for row in self.rows for cell in row if is_typed(cell)), 1_000_000)
        return decimal_mark(list(islice(filter(_BARE_NUMBER.fullmatch, map(str, cells)), 2000)))

    def reference(self, row: int, column: int) -> str:
        """The address of `rows[row][column]`."""
        return reference(self.lines[row], column)

    def filled(self, row: int) -> list[Cell]:
        """A row, with each merged cell in all of its columns."""
        cells = self.rows[row]
        for first, last in self.spans.get(self.lines[row], ()):
            copies = cells[first : first + 1] * (last - first + 1)
            cells = cells[:first] + copies + cells[last + 1 :]
        return cells

    def cells(self, addresses: str) -> list[tuple[str, Cell]]:
        """Each address and cell of a range such as "A2:A20", in reading order."""
        top, left, bottom, right = parse_range(addresses)
        if (bottom - top + 1) * (right - left + 1) > MAX_RANGE_CELLS:
            raise InputError(f"{quoted(addresses)} is over {MAX_RANGE_CELLS:,} cells; name fewer")
        within = range(bisect_left(self.lines, top), bisect_right(self.lines, bottom))
        rows = {self.lines[index]: self.rows[index] for index in within}
        return [
            (reference(line, column), cell_at(rows.get(line, []), column))
            for line in range(top, bottom + 1)
            for column in range(left, right + 1)
        ]


def read_sheets(path: Path, *, numbers_only: bool = False) -> list[Sheet]:
    """The file's sheets. Its content, not its extension, says what kind of file it is.

    With `numbers_only`, a text file may have spaces between its columns, and any code page.
    """
    data = read_bytes(path, MAX_MEGABYTES)
    if data.startswith(_WORKBOOK_SIGNATURES):
        from sizing.reading.workbooks import read_workbook

        return [
            Sheet(g.name, *g.rows(), "", g.hidden, g.spans, g.hidden_lines, g.hidden_columns)
            for g in read_workbook(data)
        ]
    text = decode(data, numbers_only=numbers_only)
    if numbers_only and _CYRILLIC_AS_CP1252.search(text[:20_000]):
        text = decode(data.decode("cp1251", "replace").encode())
    return [Sheet("", *read_delimited(text, spaces_split=numbers_only))]


def shown(sheets: Sequence[Sheet], wanted: str | None) -> list[Sheet]:
    """The sheets to read: the one that is named, or else all that are not hidden."""
    names = [sheet.name for sheet in sheets]
    if wanted is None or names == [""]:
        return [sheet for sheet in sheets if not sheet.hidden]
    return [sheets[pick(names, wanted, "sheet")]]


def split_sheet(path: Path) -> tuple[Path, str | None]:
    """The file and the sheet of "FILE.xlsx#Sheet". Either name may itself hold a #."""
    name = path.name
    for end in reversed(range(1, len(name) + 1)):
        # Unlike `Path.is_file`, `isfile` does not raise on a name that is too long.
        if name[end : end + 1] in ("", "#") and isfile(file := path.parent / name[:end]):  # noqa: PTH113
            return file, name[end + 1 :] or None
    return path, None


def pick(names: Sequence[str], wanted: str, what: str) -> int:
    """The position of a sheet or sample, chosen by name or by position from 1."""
    for normalise in (str, lambda name: " ".join(name.casefold().split())):
        found = [i for i, name in enumerate(names) if normalise(name) == normalise(wanted)]
        if len(found) == 1:
            return found[0]
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    found = [i for i, name in enumerate(names) if f"{name} ".startswith(f"{wanted} ")]
    if len(found) == 1:
        return found[0]
    raise InputError(f"no single {what} is called {quoted(wanted)}; choose from {listing(names)}")


def listing(names: Sequence[str], positions: Sequence[int] = ()) -> str:
    """Names with their positions, for a message. By default those count from 1."""
    pairs = zip(positions or range(1, 51), names[:50], strict=False)
    named = ", ".join(f"{position} {quoted(name)}" for position, name in pairs)
    return named + (f" and {len(names) - 50} more" if len(names) > 50 else "")
