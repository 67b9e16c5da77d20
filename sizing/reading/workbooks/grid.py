"""One worksheet's filled cells, while it is being read."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable
from dataclasses import dataclass, field

from sizing.reading.cells import Cell, Range


@dataclass
class Grid:
    """A worksheet's filled cells, by line and column.

    The storage is sparse, so that a stray cell far from the table costs no more than any other.
    """

    name: str
    hidden: bool
    merged: list[Range] = field(default_factory=list)
    spans: dict[int, list[tuple[int, int]]] = field(default_factory=dict)
    hidden_lines: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    extent: int = 0  # the cells that its rows take, counted from column A
    _cells: dict[int, dict[int, Cell]] = field(default_factory=dict)

    def add(self, line: int, cells: Iterable[tuple[int, Cell]]) -> None:
        """Store a row's cells, given with their columns. Empty cells are left out."""
        if filled := {column: cell for column, cell in cells if cell != ""}:
            self._cells.setdefault(line, {}).update(filled)
            self.extent += max(filled) + 1

    def merge(self, limit: int) -> None:
        """Copy each merged cell down into the rows that it covers and that have other cells.

        This stops early once `extent` is over the limit.
        """
        lines = sorted(self._cells)
        for top, left, bottom, right in self.merged:
            value = self._cells.get(top, {}).get(left)
            for line in lines[bisect_left(lines, top) : bisect_right(lines, bottom)]:
                row = self._cells[line]
                self.extent += len(row) if row and left <= max(row) else left + 1
                if self.extent > limit:
                    return
                # LibreOffice keeps what a merge covers, though nobody sees it.
                for covered in [column for column in row if left <= column <= right]:
                    del row[covered]
                if value is not None and (row or line == top):
                    row[left] = value
                    if right > left:
                        self.spans.setdefault(line, []).append((left, right))

    def rows(self) -> tuple[list[list[Cell]], list[int]]:
        """The rows that are not blank, and their numbers. This empties the grid."""
        lines, rows = sorted(line for line, cells in self._cells.items() if cells), []
        for line in lines:
            cells = self._cells.pop(line)
            row: list[Cell] = [""] * (max(cells) + 1)
            for column, cell in cells.items():
                row[column] = cell
            rows.append(row)
        return rows, lines
