"""Access to a sheet's cells as if its sizes ran down, whichever way the file has them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice, pairwise

from sizing.reading.cells import Cell, cell_at, is_typed, reference
from sizing.reading.numbers import decimal_mark
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells


@dataclass(frozen=True, eq=False)
class Grid:
    """A sheet's cells by row and column, transposed if the table is `wide`.

    The rest of the package can then assume that sizes run down a column. Rows and columns count
    from 0, and the file's blank lines are not counted.
    """

    sheet: Sheet
    wide: bool
    unmasked: Sheet | None = None  # if blocks beside the tables were emptied in `sheet`

    @cached_property
    def whole(self) -> Grid:
        """The grid with every cell that the file has."""
        return Grid(self.unmasked, self.wide) if self.unmasked else self

    @cached_property
    def width(self) -> int:
        """The number of columns."""
        return len(self.sheet.rows) if self.wide else max(map(len, self.sheet.rows), default=0)

    def cell(self, row: int, column: int) -> Cell:
        """The cell, or "" outside the sheet."""
        if self.wide:
            row, column = column, row
        rows = self.sheet.rows
        return cell_at(rows[row], column) if 0 <= row < len(rows) and column >= 0 else ""

    def row(self, row: int) -> list[Cell]:
        """The cells of a row; in a wide view, only its first hundred."""
        if self.wide:
            return [self.cell(row, column) for column in range(min(self.width, 100))]
        return self.sheet.rows[row] if 0 <= row < len(self.sheet.rows) else []

    def column(self, column: int) -> Iterable[Cell]:
        """The cells of a column."""
        rows = self.sheet.rows
        return rows[column] if self.wide else (cell_at(row, column) for row in rows)

    def address(self, row: int, column: int) -> tuple[int, int]:
        """A cell's line in the file, from 1, and its column there, from 0."""
        return (self.sheet.lines[column], row) if self.wide else (self.sheet.lines[row], column)

    def location(self, row: int, column: int) -> str:
        """Where a cell is in the file, for a message."""
        line, index = self.address(row, column)
        return f"cell {reference(line, index)}" + ("" if self.wide else f" in row {line}")

    def are_adjacent(self, row: int, other: int) -> bool:
        """Whether no blank line lies between two neighbouring rows."""
        return self.wide or abs(self.sheet.lines[row] - self.sheet.lines[other]) <= self._spacing

    @cached_property
    def _spacing(self) -> int:
        """The step between the line numbers of rows: 2 if a blank line follows every row."""
        return min((b - a for a, b in pairwise(islice(self.sheet.lines, 1000))), default=1)

    def size_at(self, row: int, column: int, decimal: str | None) -> cells.Size | None:
        """One cell as a size. A blank one is the pan if a label before it says so."""
        cell = self.cell(row, column)
        if not (cells.is_blank(cell) or cells.has_no_value(cell)):
            return cells.parse_size(cell, decimal)
        before = (self.cell(row, column - back) for back in range(1, 4))
        labels = [label for label in before if not cells.is_blank(label)]
        is_last = self.cell(row - 1, column + 1) == ""  # else figures before it are another table's
        return cells.PAN if any(map(cells.is_pan, labels if is_last else labels[:1])) else None


@dataclass(frozen=True, eq=False)
class CellRange:
    """The cells that are read as one list: part of a column, or parts of several."""

    grid: Grid
    parts: tuple[tuple[int, Sequence[int]], ...]  # each a column and its rows

    @property
    def column(self) -> int:
        """The column of the first part."""
        return self.parts[0][0]

    @property
    def rows(self) -> Sequence[int]:
        """The rows of the first part."""
        return self.parts[0][1]

    @property
    def coordinates(self) -> list[tuple[int, int]]:
        """The row and column of each cell."""
        return [(row, column) for column, rows in self.parts for row in rows]

    @cached_property
    def cells(self) -> list[Cell]:
        """The contents of the cells."""
        if not self.grid.wide:
            return [self.grid.cell(row, column) for row, column in self.coordinates]
        lines = (
            (self.grid.sheet.rows[c] if 0 <= c < self.grid.width else [], rows)
            for c, rows in self.parts
        )
        return [cell_at(line, row) for line, rows in lines for row in rows]

    def in_column(self, column: int) -> CellRange:
        """The same rows of another column."""
        return CellRange(self.grid, ((column, self.rows),))

    def extended(self, step: int) -> CellRange:
        """The range with one more row: before its first if `step` is -1, or after its last."""
        (column, first), (last_column, last) = self.parts[0], self.parts[-1]
        if step < 0:
            return CellRange(self.grid, ((column, [first[0] - 1, *first]), *self.parts[1:]))
        return CellRange(self.grid, (*self.parts[:-1], (last_column, [*last, last[-1] + 1])))

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that these cells prove, or else the sheet's."""
        sheet, texts = self.grid.sheet, [str(cell) for cell in self.cells[:200] if is_typed(cell)]
        has_comma = "," in "".join(texts)
        if not has_comma and sheet.decimal != ",":
            return "."
        by_delimiter = "," if sheet.delimiter == ";" and has_comma else None
        return decimal_mark(texts) or sheet.decimal or by_delimiter

    @property
    def reference(self) -> str:
        """The range as Excel writes it: "A2:A20", or "A2:A11,D2:D10"."""
        ranges = []
        for column, rows in self.parts:
            for _, run in groupby(enumerate(rows), key=lambda pair: pair[1] - pair[0]):
                ends = [reference(*self.grid.address(row, column)) for _, row in run]
                ranges.append(":".join(dict.fromkeys((ends[0], ends[-1]))))
        return ",".join(ranges)
