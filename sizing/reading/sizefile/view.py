"""A sheet seen with its sizes running down, whichever way the file has them."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

from sizing.errors import located
from sizing.reading.numbers import decimal_mark
from sizing.reading.sheets import Cell, Sheet
from sizing.reading.sizefile import cells


@dataclass(frozen=True)
class View:
    """In a wide view, rows are the sheet's columns."""

    sheet: Sheet
    wide: bool

    @cached_property
    def _extent(self) -> tuple[int, int]:
        extent = len(self.sheet.rows), max(map(len, self.sheet.rows), default=0)
        return extent[::-1] if self.wide else extent

    @property
    def height(self) -> int:
        """The number of rows."""
        return self._extent[0]

    @property
    def width(self) -> int:
        """The number of columns."""
        return self._extent[1]

    def cell(self, row: int, column: int) -> Cell:
        """The cell, or "" outside the sheet."""
        if self.wide:
            row, column = column, row
        rows = self.sheet.rows
        return rows[row][column] if 0 <= row < len(rows) and 0 <= column < len(rows[row]) else ""

    def row(self, row: int) -> list[Cell]:
        """The cells of a row; in a wide view, only its first hundred."""
        if self.wide:
            return [self.cell(row, column) for column in range(min(self.width, 100))]
        return self.sheet.rows[row] if 0 <= row < self.height else []

    def place(self, row: int, column: int) -> str:
        """Where a cell is in the file, for a message."""
        if self.wide:
            return f"row {self.sheet.lines[column]}, column {row + 1}"
        return f"row {self.sheet.lines[row]}"

    def touches(self, row: int, other: int) -> bool:
        """Whether no blank line lies between two neighbouring rows."""
        return self.wide or abs(self.sheet.lines[row] - self.sheet.lines[other]) <= self._spacing

    @cached_property
    def _spacing(self) -> int:
        """2 for a file with a blank line after every row."""
        return min((b - a for a, b in pairwise(self.sheet.lines) if b > a), default=1)

    def is_number(self, row: int, column: int) -> bool:
        """Whether the cell holds an amount."""
        return cells.amount(self.cell(row, column), ".") is not None

    def decimal(self, rows: list[int], column: int) -> str | None:
        """The decimal mark that these cells prove, or else the sheet's."""
        texts = [cell for row in rows[:200] if isinstance(cell := self.cell(row, column), str)]
        semicolons = self.sheet.delimiter == ";" and any("," in text for text in texts)
        return decimal_mark(texts) or self.sheet.decimal or ("," if semicolons else None)

    def sizes(self, rows: list[int], column: int) -> list[cells.Size | None]:
        """These cells as sizes."""
        decimal, found = self.decimal(rows, column), []
        for row in rows:
            with located(self.place(row, column)):
                found.append(self.size(row, column, decimal))
        return found

    def size(self, row: int, column: int, decimal: str | None) -> cells.Size | None:
        """One cell as a size. A blank one is the pan if a label before it says so."""
        cell = self.cell(row, column)
        if not cells.is_blank(cell):
            return cells.size(cell, decimal)
        labels = (self.cell(row, before) for before in range(max(0, column - 3), column))
        return cells.PAN if any(label and cells.is_pan(label) for label in labels) else None
