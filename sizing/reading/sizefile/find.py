"""Step 2: find the table, by looking for its column of sizes."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import islice, pairwise

from sizing.errors import InputError
from sizing.reading.shares import MAX_CLASSES, TOO_MANY_CLASSES
from sizing.reading.sheets import Sheet, text_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.view import View
from sizing.reading.units import Unit

_SEARCHED = {False: 30, True: 100}  # the columns that may hold the sizes; rows, when wide
_HEADER_ROWS = 5
_MOST_ROWS = MAX_CLASSES + 2  # with a closing edge and a pan
_MOST_STACKED = 10_000


@dataclass(frozen=True)
class Table:
    """Rows that have a size in one column."""

    view: View
    column: int
    rows: list[int]
    sizes: list[cells.Size]  # provisional: good for telling their order
    top: int  # the first row under the header
    stop: int  # the column where another table starts

    @cached_property
    def header_rows(self) -> list[int]:
        """The lines of the header, top down. Titles and "key: value" lines are not part of it."""
        view, found = self.view, [self.top - 1]
        for row in range(self.top - 2, max(-1, self.top - 1 - _HEADER_ROWS), -1):
            filled = [text_of(cell) for cell in view.row(row) if cell != ""]
            is_heading = not any(cell.endswith(":") or cells.size(cell, ".") for cell in filled)
            spans = len(filled) > 1 or view.cell(row, self.column) == ""
            if not (is_heading and spans and view.touches(row, row + 1)):
                break
            found.insert(0, row)
        return found if self.top else []

    @cached_property
    def _label_rows(self) -> list[int]:
        """Where a wide table has each row's labels, with any column of names first."""

        def is_names(row: int) -> bool:
            above = (self.view.cell(row, column) for column in range(self.column + 1))
            return any(words.NAMES.search(words.folded(text_of(cell))) for cell in above)

        return sorted(range(self.top), key=is_names, reverse=True)

    def heading(self, column: int) -> str:
        """The text over a column. In a wide table it is the row's label."""
        view = self.view
        if view.wide:
            labels = (view.cell(row, column) for row in self._label_rows)
            return next((text_of(label) for label in labels if label != ""), "")
        return " ".join(filter(None, (text_of(view.cell(r, column)) for r in self.header_rows)))

    @cached_property
    def size_heading(self) -> str:
        """The folded text over the sizes; in a wide table, also that just above the first."""
        above = self.view.cell(self.top, self.column - 1) if self.view.wide else ""
        return words.folded(f"{self.heading(self.column)} {above}").strip()

    @cached_property
    def preamble(self) -> list[str]:
        """The folded text of each line above the sizes."""
        end = self.column if self.view.wide else self.top
        lines = self.view.sheet.rows[max(0, end - 100) : end]
        return [words.folded(" ".join(text_of(c) for c in line if c != "")) for line in lines]

    @property
    def units(self) -> set[Unit]:
        """Those that the heading of the sizes names."""
        return words.length_units(self.size_heading)

    @cached_property
    def naming(self) -> int:
        """How clearly the column says that it holds sizes."""
        heading = self.size_heading
        if any(size.in_metres or size.lower < size.upper for size in self.sizes[1:-1]):
            return 2
        if "%" in heading or words.WEIGHED.search(heading):
            return -2
        if self.units:
            return 1 if words.STATISTIC.search(heading) else 2
        if self.view.wide and self.is_geometric:
            return 0  # the label before them is the samples' heading
        return -1 if words.NOT_A_SIZE.search(heading) else int(bool(words.SIZE.search(heading)))

    @cached_property
    def is_ordered(self) -> bool:
        """Whether the sizes rise or fall, but for at most one slip in a long table."""
        steps = [a < b for a, b in pairwise(self.sizes) if a != b]
        return len(self.sizes) - 1 - max(sum(steps), len(steps) - sum(steps)) <= len(steps) // 4

    @cached_property
    def is_geometric(self) -> bool:
        """Whether there are many sizes, evenly spaced in log, as an instrument's classes are."""
        inner = [size.upper for size in self.sizes[1:-1]]
        if len(inner) < 10 or not 0 < min(inner) < max(inner) / 20 < math.inf:
            return False
        steps = sorted(math.log(b) - math.log(a) for a, b in pairwise(inner))
        return steps[0] * steps[-1] > 0 and 1 / 3 < steps[1] / steps[-2] < 3

    def holds_numbers(self, column: int) -> bool:
        """Whether a column has numbers beside these sizes."""
        return any(self.view.is_number(row, column) for row in self.rows)

    def other_columns(self) -> list[int]:
        """The columns of numbers after the sizes or, if there are none, before them."""
        after = [c for c in range(self.column + 1, self.stop) if self.holds_numbers(c)]
        return after or [c for c in range(self.column) if self.naming > 0 and self.holds_numbers(c)]


def find_tables(sheet: Sheet) -> list[Table]:
    """The sheet's size table, and any like it that are stacked below or set beside it."""
    views = View(sheet, wide=False), View(sheet, wide=True)
    found = [
        table
        for view in views
        for column in range(min(view.width, _SEARCHED[view.wide]))
        for table in _at_most(_stretches(view, column))
    ]
    # The sort is stable, so long beats wide and left beats right.
    found.sort(key=lambda t: (t.is_ordered, t.naming, len(t.rows)), reverse=True)
    found.sort(key=lambda t: t.naming == 2 and len(t.rows) > 3, reverse=True)
    found.sort(key=lambda t: t.naming >= 0 and t.is_geometric, reverse=True)
    best = next((table for table in found if table.other_columns()), None)
    if best is None:
        return []
    tables = sorted((t for t in found if _is_sibling(t, best)), key=lambda t: (t.column, t.rows[0]))
    if any(len(table.rows) > _MOST_ROWS for table in tables):
        raise InputError(TOO_MANY_CLASSES)
    starts = {table.column for table in tables}
    return [
        replace(table, stop=min((c for c in starts if c > table.column), default=table.stop))
        for table in tables
    ]


def _at_most(tables: Iterator[Table]) -> list[Table]:
    found = list(islice(tables, _MOST_STACKED + 1))
    if len(found) > _MOST_STACKED:
        raise InputError(f"has over the limit of {_MOST_STACKED:,} tables; keep the one you need")
    return found


def _is_sibling(table: Table, best: Table) -> bool:
    if table.view is not best.view or abs(table.column - best.column) == 1:
        return False
    if table.size_heading == best.size_heading:
        return best.naming > 0 or table.sizes == best.sizes
    return not table.view.wide and _stands_alone(table) and _stands_alone(best)


def _stands_alone(table: Table) -> bool:
    """Whether it has sizes and amounts of its own, and is no further column of another table."""
    amounts = words.folded(table.heading(table.column + 1))
    is_edge = any(word.search(table.size_heading) for word in (words.LOWER, words.MID, words.UPPER))
    is_other = words.DENSITY.search(amounts) or words.BESIDE_THE_POINT.search(amounts)
    is_named = table.naming == 2 and table.units and words.AMOUNT.search(amounts)
    return bool(is_named and table.is_ordered and not (is_edge or is_other))


def _stretches(view: View, column: int) -> Iterator[Table]:
    """Each unbroken stretch of sizes. Where the sizes start again, so does a table."""
    rows: list[int] = []
    sizes: list[cells.Size] = []
    top = 0
    for row in range(view.height + 1):
        size = view.size(row, column, view.sheet.decimal or ".")
        if size is None and rows and top and view.row(row) == view.row(top - 1):
            continue  # the header again, as after a page break
        restarts = len(sizes) > 2 and size == sizes[0] != sizes[-1]
        if size is None or restarts:
            if len(rows) > 1 + view.wide:  # two across are more likely one row of a long table
                yield Table(view, column, rows, sizes, top, view.width)
            rows, sizes = [], []
        if size is None:
            top = row + 1
            continue
        rows.append(row)
        sizes.append(size)
        if len(rows) > _MOST_ROWS:  # too many classes, or else a figure of each of many samples
            yield Table(view, column, rows, sizes, top, view.width)
            return
