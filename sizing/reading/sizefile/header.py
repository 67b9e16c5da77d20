"""The heading rows of a table, and the titles above them.

Only the headings say what a table means. A title with a comma in it falls into cells as a row of
headings does, so the two are told apart by their words.
"""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from sizing.reading.cells import Cell, text_of
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.grid import Grid

_MAX_HEADING_ROWS = 5
_MASS_UNITS = ("g", "gr", "gm", "mg", "kg", "µg", "μg", "ug", "lb", "oz", "г", "мг", "кг")


def _is_text(cell: Cell) -> bool:
    return cell != "" and cells.parse_amount(cell) is None


def _names_a_quantity(text: str) -> bool:
    return keywords.names_sizes(text) or bool(keywords.OTHER_QUANTITY.search(text))


def _names_a_column(text: str) -> bool:
    words = (keywords.TARE, keywords.GROSS, keywords.BY_NUMBER, keywords.MAYBE_DENSITY)
    return keywords.names_amounts(text) or any(word.search(text) for word in words)


def _is_complete(size_heading: str) -> bool:
    """Whether a heading needs no row above it: it names the sizes, by more than their unit."""
    if any(word.search(size_heading) for word in (keywords.SIZE, keywords.SIEVE, keywords.LETTER)):
        return True
    return bool(keywords.heading_units(size_heading)) and len(re.findall(r"\w+", size_heading)) > 1


def _has_a_figure(text: str) -> bool:
    return bool(re.search(r"\b\d", text))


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
        """The rows that name the columns, top down: the headings, and any row of samples' names."""
        if self.grid.wide:  # any column of names comes first
            return sorted(range(min(self.top, 200)), key=self._holds_names, reverse=True)
        return [r for r in self._text_rows if r in self._heading_rows or self._names_samples(r)]

    @cached_property
    def _text_rows(self) -> list[int]:
        """The rows of text that stand on the table and fit its columns, top down."""
        grid, found = self.grid, [self.top - 1]
        for row in range(self.top - 2, max(-1, self.top - 1 - _MAX_HEADING_ROWS), -1):
            filled = [text_of(cell) for cell in grid.row(row) if cell != ""]
            if not (filled and grid.are_adjacent(row, row + 1)):
                break
            if any(cell.endswith(":") for cell in filled):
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

    @cached_property
    def _heading_rows(self) -> list[int]:
        """Those of the text rows that say what the columns hold, top down."""
        found: list[int] = []
        for row in reversed(self._text_rows):
            if self._is_heading(row, found) if found else not self._is_title(row):
                found.insert(0, row)
            elif not self._names_samples(row):
                break
        return found

    def _text(self, row: int, column: int) -> str:
        return keywords.normalise(text_of(self._spanning_cell(row, column)))

    def _texts(self, row: int, start: int = 0) -> list[str]:
        """A row's normalised cells over the table, from a column on to the table's first gap."""
        found = []
        for column in range(start, min(len(self.grid.row(row)), self.column + 30)):
            if any(self.grid.cell(line, column) != "" for line in (self.top - 1, self.top)):
                found.append(keywords.normalise(text_of(self.grid.cell(row, column))))
            elif column > self.column:
                break
        return [text for text in found if text]

    def _is_title(self, row: int) -> bool:
        """Whether the row that stands on the figures is a title, so that they have no headings."""
        first, *others = self._texts(row) or [""]
        is_short = not others or len(self.grid.row(self.top)) > 3 * len(self.grid.row(row))
        if (
            is_short
            and self.grid.cell(row, 0) != ""
            and not (others and keywords.heading_units(first))
        ):
            return any(map(keywords.other_words, (first, *others)))
        is_heading = _names_a_quantity(first) or any(map(keywords.is_heading_like, others))
        return keywords.other_words(first) > 1 and not (is_heading or len(others) > 2)

    def _is_heading(self, row: int, below: list[int]) -> bool:
        """Whether a row above the heading rows `below` is one more."""
        over, texts = self._text(row, self.column), self._texts(row)
        under = " ".join(self._text(line, self.column) for line in below).strip()
        if not over:  # a title would start further left
            starts_as_one = any(keywords.names_amounts(text.split()[0]) for text in texts)
            is_needed = starts_as_one and not keywords.names_amounts(self._amount_words)
            return len(texts) > 1 or is_needed or any(map(keywords.is_heading_like, texts))
        is_pure = not (keywords.other_words(over) or _has_a_figure(over))
        if self.grid.cell(row, self.column) == "":  # it spans the sizes from the left
            is_at_edge = len(texts) > 1 or not _is_complete(under)
            return is_pure and is_at_edge and keywords.names_sizes(over)
        is_short = len(texts) < len(self._texts(below[-1])) or len(texts) == 2
        if is_short and under and texts[0] != over and keywords.other_words(texts[0]) > 1:
            return False
        if not under:
            return keywords.is_heading_like(over) or keywords.names_sizes(over)
        others = self._texts(row, self.column + 1)
        are_like = bool(others) and all(map(keywords.is_heading_like, others))
        has_amounts = are_like and any(_names_a_column(t) and not _has_a_figure(t) for t in others)
        # A wrong word of these kinds would change every size.
        is_telling = any(word.search(over) for word in (keywords.EDGE, keywords.RADIUS))
        if not _is_complete(under):
            is_near = is_pure or (keywords.is_heading_like(over) and not is_telling)
            if _names_a_quantity(over):
                return are_like or (is_near and not keywords.names_amounts(self._amount_words))
            return (is_pure and is_telling) or (has_amounts and keywords.other_words(over) < 3)
        # The rows below would do alone, so this one must plainly add to them.
        is_brief = len(over.split()) < 3
        if keywords.OTHER_QUANTITY.search(over) or _has_a_figure(over):
            return False
        if not (is_pure and (keywords.names_sizes(over) or keywords.SIZE_QUALIFIER.search(over))):
            # Such as "Grading", beside a "% passing" that stands over the names of samples
            is_needed = not keywords.names_amounts(" ".join(self._texts(self.top - 1)))
            is_plain = is_brief and not (is_telling or any(map(keywords.other_words, others)))
            return is_needed and is_plain and has_amounts
        is_over_edges = not others and bool(keywords.SIZE.search(over))
        is_split = " " not in over and bool(others) and not (is_telling or self._amount_words)
        adds = has_amounts or is_over_edges or is_split or self._tells_columns_apart(row)
        return adds and (is_brief or keywords.names_sizes(over))

    @property
    def _amount_words(self) -> str:
        """The words in the last headings of the amounts, less units such as "%" and "(g)"."""
        text = " ".join(self._texts(self.top - 1, self.column + 1))
        return " ".join(re.findall(r"[^\W\d]{3,}", text))

    def _names_samples(self, row: int) -> bool:
        """Whether a row that is no heading still holds the names of the samples."""
        over = self._text(row, self.column)
        is_label = keywords.SAMPLE.match(over) and len(over.split()) < 3
        return bool(self._texts(row, self.column + 1)) and bool(
            is_label or not over or self._tells_columns_apart(row)
        )

    def _tells_columns_apart(self, row: int) -> bool:
        """Whether the row has different texts over amounts whose last headings are the same."""
        own, last = (self._texts(line, self.column + 1) for line in (row, self.top - 1))
        return len(set(own)) > 1 and len(set(last)) < len(last)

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
            rows = [r for r in self._text_rows if r in self._heading_rows or self._basis(r, column)]
            parts = [text_of(self._spanning_cell(row, column)) for row in rows]
            # In a cell of its own, "g" is a unit and no part of a name.
            units = (f"({part})" if part in _MASS_UNITS else part for part in parts)
            return keywords.normalise(_joined([*units]))
        last = self.grid.cell(self.top - 1, column)
        bases = [label for label in self.labels(column) if label.lower() in ("number", "surface")]
        return keywords.normalise(
            _joined([self.name(column), last if _is_text(last) else "", *bases])
        )

    def _basis(self, row: int, column: int) -> bool:
        """Whether a cell over the amounts says only "number", which even a title may say."""
        text = self._text(row, column)
        is_basis = column > self.column and keywords.BY_NUMBER.search(text)
        return bool(is_basis) and not keywords.other_words(text)

    def _spanning_cell(self, row: int, column: int) -> Cell:
        """The heading cell over a column, or the merged cell to its left that covers it."""
        grid, bottom, start = self.grid, self.top - 1, column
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
            others = [self.name(self.column), last, self._over_row_of_sizes]
            own: list[Cell] = []
        else:
            *others, last = [
                self._spanning_cell(row, self.column) for row in self._heading_rows
            ] or [""]
            if not keywords.SIZE.search(keywords.normalise(text_of(last))):
                return self.heading_of(self.column)
            own = [last]
        has_stages = grid.wide and keywords.STAGE.search(self.text)
        not_of_sizes = [keywords.OTHER_QUANTITY]
        if not has_stages:  # an impactor's cut sizes may be headed "D50"
            not_of_sizes.append(keywords.STATISTIC)
        texts = (keywords.normalise(text_of(cell)) for cell in others if _is_text(cell))
        kept = [text for text in texts if not any(word.search(text) for word in not_of_sizes)]
        return _joined([*kept, *(keywords.normalise(text_of(cell)) for cell in own)])

    @property
    def _over_row_of_sizes(self) -> str:
        """The heading in the one cell above the first of a row of sizes. A title gives no more
        than a word for size and a unit."""
        line = self.column - 1
        above, *onward = (self.grid.cell(self.top + on, line) for on in range(3))
        if not (_is_text(above) and {*onward} <= {"", above}):
            return ""
        text = keywords.normalise(text_of(above))
        before = keywords.normalise(text_of(self.grid.cell(self.top - 1, line)))
        is_near = keywords.names_sizes(text) and keywords.is_heading_like(text)
        is_pure = not (keywords.other_words(text) or _has_a_figure(text))
        if (is_pure or is_near) and (keywords.is_heading_like(before) or " " not in before):
            return text
        if not keywords.SIZE.search(text):
            return ""
        return " ".join(["size", *(w for w in text.split() if keywords.length_units(w))])

    def lists_samples(self, rows: Sequence[int]) -> bool:
        """Whether some column gives each of these rows a sample's name of its own."""
        for column in range(0 if self.grid.wide else min(self.column, 30)):
            first, heading = self.grid.cell(rows[0], column), self.heading_of(column)
            is_name = not self.size_heading and _is_text(first) and not cells.parse_size(first)
            names = {self.grid.cell(row, column) for row in rows[:50]} - {""}
            if len(names) == len(rows[:50]) and (
                is_name or keywords.SAMPLE.search(heading) or keywords.NAMES.search(heading)
            ):
                return True
        return False

    @cached_property
    def preamble(self) -> list[str]:
        """The normalised text of each line above the sizes."""
        end = self.column if self.grid.wide else self.top
        lines = self.grid.whole.sheet.rows[max(0, end - 100) : end]
        return [
            keywords.normalise(" ".join(text_of(c) for c in line[:200] if c != ""))
            for line in lines
        ]

    @cached_property
    def text(self) -> str:
        """All the headings, normalised. Over a row of sizes, that is any row of stage numbers."""
        if self.grid.wide:
            rows = (line for line in self.preamble[-3:] if len(re.findall(r" \d", line)) > 2)
            return " ".join(line for line in rows if keywords.STAGE.match(line))
        return " ".join(text for row in self._heading_rows for text in self._texts(row))

    @cached_property
    def title_lines(self) -> list[str]:
        """The normalised lines above the sizes that are not headings."""
        rows = () if self.grid.wide else self._heading_rows
        lines = enumerate(self.preamble, self.top - len(self.preamble))
        return [line for row, line in lines if row not in rows]

    @property
    def title_over_sizes(self) -> str:
        """The normalised cells over the sizes in the rows that stand on the table."""
        rows = () if self.grid.wide else self._text_rows
        return " ".join(self._text(row, self.column) for row in rows)

    @cached_property
    def titles(self) -> list[str]:
        """The cells just above the table, where a title may tell it from others."""
        line, at = (self.column, 0) if self.grid.wide else (self.top - 1, self.column)
        sheet = Grid(self.grid.sheet, wide=False)
        found = (sheet.cell(line - up, c) for up in range(1, 7) for c in (at, at + 1, 0))
        return [text_of(cell) if _is_text(cell) else "" for cell in found]
