"""The text that heads a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sizing.reading.cells import Cell, text_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.view import View

_MOST_ROWS = 5


def _is_text(cell: Cell) -> bool:
    return cell != "" and cells.amount(cell) is None


def _joined(parts: list[Cell]) -> str:
    return " ".join(dict.fromkeys(text_of(part) for part in parts if part != ""))


@dataclass(frozen=True, eq=False)
class Header:
    """What stands over the sizes that start in this row and column, and over their neighbours."""

    view: View
    top: int
    column: int
    shared: tuple[int, str] | None = None  # the line and heading over many rows' own sizes

    @cached_property
    def rows(self) -> list[int]:
        """Its lines, top down. Titles and "key: value" lines are not part of it."""
        view, found = self.view, [self.top - 1]
        if view.wide:  # any column of names comes first
            return sorted(range(min(self.top, 200)), key=self._is_names, reverse=True)
        for row in range(self.top - 2, max(-1, self.top - 1 - _MOST_ROWS), -1):
            filled = [text_of(cell) for cell in view.row(row) if cell != ""]
            if not view.touches(row, row + 1) or any(cell.endswith(":") for cell in filled):
                break
            if self._titles_blocks(row) or len(view.row(row)) > max(
                len(view.row(self.top - 1)), len(view.row(self.top))
            ):
                break
            if not all(map(_is_text, filled)) or cells.size(view.cell(row, self.column)):
                if any(view.row(below)[self.column + 1 :] for below in found):
                    break
            elif len(filled) > 1 or view.cell(row, self.column) == "":
                found.insert(0, row)
            else:
                break
        return found if self.top else []

    def _titles_blocks(self, row: int) -> bool:
        """Whether it differs over tables that stand side by side under the same headings."""
        heads, at = self.view.row(self.top - 1)[:500], self.column
        starts = [c for c in range(len(heads) - 1) if heads[c : c + 2] == heads[at : at + 2]]
        is_paired = len(set(heads[at : at + 2])) > 1
        return is_paired and len({self.view.cell(row, start) for start in starts}) > 1

    @property
    def has_names(self) -> bool:
        """Whether a wide table heads one of its labels as the name."""
        return any(map(self._is_names, self.rows[:1]))

    def _is_names(self, row: int) -> bool:
        line = self.shared[0] if self.shared else self.column
        above = (self.view.cell(row, line - back) for back in range(min(line + 1, 9)))
        return any(isinstance(c, str) and words.NAMES.search(words.folded(c)) for c in above)

    def labels(self, column: int) -> list[str]:
        """Its cells over a column. In a wide table, they are those before a row's amounts."""
        return [text_of(self.view.cell(row, column)) for row in self.rows]

    def name(self, column: int) -> str:
        """A column's own text."""
        labels = self.labels(column)
        return next(filter(None, labels), "") if self.view.wide else _joined([*labels])

    def says(self, column: int) -> str:
        """The folded text that tells what a column holds, with any that spans it from the left."""
        if not self.view.wide:
            return words.folded(_joined([self._spanning(row, column) for row in self.rows]))
        last = self.view.cell(self.top - 1, column)
        bases = [label for label in self.labels(column) if label.lower() in ("number", "surface")]
        return words.folded(_joined([self.name(column), last if _is_text(last) else "", *bases]))

    def _spanning(self, row: int, column: int) -> Cell:
        view, bottom, start = self.view, self.rows[-1], column
        while (
            view.cell(row, start) == "" and view.cell(bottom, start) != "" and start > column - 50
        ):
            start -= 1
        text = words.folded(text_of(view.cell(row, start)))
        is_of_sizes = "%" not in text and (words.SIZE.search(text) or words.heading_units(text))
        own = words.folded(text_of(view.cell(bottom, column)))
        is_edge = words.EDGE.search(own)
        if start < column and (view.cell(bottom, start) == "" or (is_of_sizes and not is_edge)):
            return ""
        return view.cell(row, start)

    @cached_property
    def over_sizes(self) -> str:
        """The folded text over the sizes.

        The labels before a row of sizes may head the columns under them instead, as "Depth (m)"
        does, and a line above a heading may give the date. Those are left out.
        """
        view = self.view
        if self.shared:
            return words.folded(self.shared[1])
        if view.wide:
            heads_figures = cells.amount(view.cell(self.top - 1, self.column + 1)) is not None
            last = "" if heads_figures else view.cell(self.top - 1, self.column)
            above, *onward = (view.cell(self.top + on, self.column - 1) for on in range(3))
            others = [self.name(self.column), last, above if {*onward} <= {"", above} else ""]
            own: list[Cell] = []
        else:
            *others, last = [self._spanning(row, self.column) for row in self.rows] or [""]
            if not words.SIZE.search(words.folded(text_of(last))):
                return self.says(self.column)
            own = [last]
        has_stages = view.wide and words.STAGE.search("".join(self.preamble[-1:]))
        not_of_sizes = [words.OTHER_QUANTITY] + [words.STATISTIC] * (not has_stages)
        texts = (words.folded(text_of(cell)) for cell in others if _is_text(cell))
        kept = [text for text in texts if not any(word.search(text) for word in not_of_sizes)]
        return _joined([*kept, *(words.folded(text_of(cell)) for cell in own)])

    def lists_samples(self, rows: Sequence[int]) -> bool:
        """Whether some column gives each of these rows a sample's name of its own."""
        for column in range(0 if self.view.wide else min(self.column, 30)):
            first = self.view.cell(rows[0], column)
            is_name = not self.over_sizes and _is_text(first) and not cells.size(first)
            names = {self.view.cell(row, column) for row in rows[:50]} - {""}
            if len(names) == len(rows[:50]) and (is_name or words.SAMPLE.search(self.says(column))):
                return True
        return False

    @cached_property
    def preamble(self) -> list[str]:
        """The folded text of each line above the sizes."""
        end = self.column if self.view.wide else self.top
        lines = self.view.sheet.rows[max(0, end - 100) : end]
        return [words.folded(" ".join(text_of(c) for c in line[:200] if c != "")) for line in lines]

    @cached_property
    def titles(self) -> list[str]:
        """The cells just above the table, where a title may tell it from others."""
        line, at = (self.column, 0) if self.view.wide else (self.top - 1, self.column)
        sheet = View(self.view.sheet, wide=False)
        found = (sheet.cell(line - up, c) for up in range(1, 7) for c in (at, at + 1, 0))
        return [text_of(cell) if _is_text(cell) else "" for cell in found]
