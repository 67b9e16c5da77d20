"""The heading rows of a table, and the titles above them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sizing.reading.cells import Cell, text_of
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.grid import Grid

_MAX_HEADING_ROWS = 5


def _is_text(cell: Cell) -> bool:
    return cell != "" and cells.parse_amount(cell) is None


def _joined(parts: list[Cell]) -> str:
    return " ".join(dict.fromkeys(text_of(part) for part in parts if part != ""))


@dataclass(frozen=True, eq=False)
class Header:
    """The text above a column of sizes and the columns beside it.

    `top` and `column` are the position of the first size.
    """

    grid: Grid
    top: int
    column: int
    shared_heading: tuple[int, str] | None = None  # the line and heading over many rows' own sizes

    @cached_property
    def rows(self) -> list[int]:
        """The heading rows, top down. Titles and "key: value" lines are not among them."""
        grid, found = self.grid, [self.top - 1]
        if grid.wide:  # any column of names comes first
            return sorted(range(min(self.top, 200)), key=self._holds_names, reverse=True)
        for row in range(self.top - 2, max(-1, self.top - 1 - _MAX_HEADING_ROWS), -1):
            filled = [text_of(cell) for cell in grid.row(row) if cell != ""]
            if not grid.are_adjacent(row, row + 1) or any(cell.endswith(":") for cell in filled):
                break
            if self._holds_block_titles(row) or len(grid.row(row)) > max(
                len(grid.row(self.top - 1)), len(grid.row(self.top))
            ):
                break
            if not all(map(_is_text, filled)) or cells.parse_size(grid.cell(row, self.column)):
                if any(grid.row(below)[self.column + 1 :] for below in found):
                    break
            elif len(filled) > 1 or grid.cell(row, self.column) == "":
                found.insert(0, row)
            else:
                break
        return found if self.top else []

    def _holds_block_titles(self, row: int) -> bool:
        """Whether the row holds the titles of side-by-side tables with the same headings."""
        heads, at = self.grid.row(self.top - 1)[:500], self.column
        starts = [c for c in range(len(heads) - 1) if heads[c : c + 2] == heads[at : at + 2]]
        is_paired = len(set(heads[at : at + 2])) > 1
        return is_paired and len({self.grid.cell(row, start) for start in starts}) > 1

    @property
    def has_names(self) -> bool:
        """Whether a wide table has a column that is headed as the samples' names."""
        return any(map(self._holds_names, self.rows[:1]))

    def _holds_names(self, row: int) -> bool:
        line = self.shared_heading[0] if self.shared_heading else self.column
        above = (self.grid.cell(row, line - back) for back in range(min(line + 1, 9)))
        return any(
            isinstance(c, str) and keywords.NAMES.search(keywords.normalise(c)) for c in above
        )

    def labels(self, column: int) -> list[str]:
        """The heading cells over a column; in a wide table, those before a row's amounts."""
        return [text_of(self.grid.cell(row, column)) for row in self.rows]

    def name(self, column: int) -> str:
        """A column's name, as the file writes it."""
        labels = self.labels(column)
        return next(filter(None, labels), "") if self.grid.wide else _joined([*labels])

    def heading_of(self, column: int) -> str:
        """A column's normalised heading, with any text that spans it from the left."""
        if not self.grid.wide:
            return keywords.normalise(
                _joined([self._spanning_cell(row, column) for row in self.rows])
            )
        last = self.grid.cell(self.top - 1, column)
        bases = [label for label in self.labels(column) if label.lower() in ("number", "surface")]
        return keywords.normalise(
            _joined([self.name(column), last if _is_text(last) else "", *bases])
        )

    def _spanning_cell(self, row: int, column: int) -> Cell:
        """The heading cell over a column, or the merged cell to its left that covers it."""
        grid, bottom, start = self.grid, self.rows[-1], column
        while (
            grid.cell(row, start) == "" and grid.cell(bottom, start) != "" and start > column - 50
        ):
            start -= 1
        text = keywords.normalise(text_of(grid.cell(row, start)))
        is_of_sizes = "%" not in text and (
            keywords.SIZE.search(text) or keywords.heading_units(text)
        )
        own = keywords.normalise(text_of(grid.cell(bottom, column)))
        is_edge = keywords.EDGE.search(own)
        if start < column and (grid.cell(bottom, start) == "" or (is_of_sizes and not is_edge)):
            return ""
        return grid.cell(row, start)

    @cached_property
    def size_heading(self) -> str:
        """The normalised heading of the sizes.

        The labels before a row of sizes may head the columns under them instead, as "Depth (m)"
        does, and a line above a heading may give the date. Those are left out.
        """
        grid = self.grid
        if self.shared_heading:
            return keywords.normalise(self.shared_heading[1])
        if grid.wide:
            heads_figures = cells.parse_amount(grid.cell(self.top - 1, self.column + 1)) is not None
            last = "" if heads_figures else grid.cell(self.top - 1, self.column)
            above, *onward = (grid.cell(self.top + on, self.column - 1) for on in range(3))
            others = [self.name(self.column), last, above if {*onward} <= {"", above} else ""]
            own: list[Cell] = []
        else:
            *others, last = [self._spanning_cell(row, self.column) for row in self.rows] or [""]
            if not keywords.SIZE.search(keywords.normalise(text_of(last))):
                return self.heading_of(self.column)
            own = [last]
        has_stages = grid.wide and keywords.STAGE.search("".join(self.preamble[-1:]))
        not_of_sizes = [keywords.OTHER_QUANTITY]
        if not has_stages:  # an impactor's cut sizes may be headed "D50"
            not_of_sizes.append(keywords.STATISTIC)
        texts = (keywords.normalise(text_of(cell)) for cell in others if _is_text(cell))
        kept = [text for text in texts if not any(word.search(text) for word in not_of_sizes)]
        return _joined([*kept, *(keywords.normalise(text_of(cell)) for cell in own)])

    def lists_samples(self, rows: Sequence[int]) -> bool:
        """Whether some column gives each of these rows a sample's name of its own."""
        for column in range(0 if self.grid.wide else min(self.column, 30)):
            first = self.grid.cell(rows[0], column)
            is_name = not self.size_heading and _is_text(first) and not cells.parse_size(first)
            names = {self.grid.cell(row, column) for row in rows[:50]} - {""}
            if len(names) == len(rows[:50]) and (
                is_name or keywords.SAMPLE.search(self.heading_of(column))
            ):
                return True
        return False

    @cached_property
    def preamble(self) -> list[str]:
        """The normalised text of each line above the sizes."""
        end = self.column if self.grid.wide else self.top
        lines = self.grid.sheet.rows[max(0, end - 100) : end]
        return [
            keywords.normalise(" ".join(text_of(c) for c in line[:200] if c != ""))
            for line in lines
        ]

    @cached_property
    def titles(self) -> list[str]:
        """The cells just above the table, where a title may tell it from others."""
        line, at = (self.column, 0) if self.grid.wide else (self.top - 1, self.column)
        sheet = Grid(self.grid.sheet, wide=False)
        found = (sheet.cell(line - up, c) for up in range(1, 7) for c in (at, at + 1, 0))
        return [text_of(cell) if _is_text(cell) else "" for cell in found]
