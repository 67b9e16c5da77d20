"""A table's sizes, in rising order, and what they say about the class edges."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise, permutations

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, quoted
from sizing.reading.sheets import text_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.find import Table


def _is_pan(size: cells.Size, finest: cells.Size) -> bool:
    """A pan by name, or as "passing 75 µm" beside a bare 75 or 0.075."""
    if size.lower == 0 and size.in_metres and not finest.in_metres:
        return any(math.isclose(size.upper, finest.lower * unit) for unit in (1e-6, 1e-3))
    return size == cells.PAN


@dataclass(frozen=True)
class Axis:
    """Sizes are in the file's unit, except where `in_metres`."""

    table: Table

    @cached_property
    def _entries(self) -> list[tuple[cells.Size, int]]:
        table = self.table
        read = zip(table.view.sizes(table.rows, table.column), table.rows, strict=True)
        entries = [(size, row) for size, row in read if size]
        ends = zip(entries[:1] + entries[-1:], entries[1:2] + entries[-2:-1], strict=True)
        pans = [(cells.PAN, row) for (size, row), (near, _) in ends if _is_pan(size, near)][:1]
        rest = [entry for entry in entries if (cells.PAN, entry[1]) not in pans]
        rest = rest if rest[0][0] < rest[-1][0] else rest[::-1]
        has_unit = {size.in_metres for size, _ in rest if size.upper > 0 and size.lower < math.inf}
        for (size, row), (larger, next_row) in pairwise(rest):
            if len(has_unit) > 1 and size.in_metres != larger.in_metres:
                self._refuse(next_row if size.in_metres else row, "has no unit, as others do")
            if larger <= size:
                self._refuse(max(row, next_row), "repeats or is out of order")
        return pans + rest

    def _refuse(self, row: int, fault: str) -> None:
        view, column = self.table.view, self.table.column
        raise InputError(
            f"{view.place(row, column)}: the size {quoted(text_of(view.cell(row, column)))} "
            f"{fault}; give each size once, rising or falling, and all alike"
        )

    @cached_property
    def rows(self) -> list[int]:
        """The table's rows, finest first."""
        return [row for _, row in self._entries]

    @cached_property
    def sizes(self) -> list[cells.Size]:
        """The size in each of `rows`."""
        return [size for size, _ in self._entries]

    @property
    def in_metres(self) -> bool:
        """Whether the cells gave their own units."""
        return any(size.in_metres for size in self.sizes)

    @property
    def has_pan(self) -> bool:
        """Whether the first row is what passed the finest size."""
        return bool(self.points[0] == 0)

    @property
    def all_bounds(self) -> bool:
        """Whether every size is written "<x", or every one ">x"."""
        return all(s.lower == 0 for s in self.sizes) or all(s.upper == math.inf for s in self.sizes)

    @cached_property
    def points(self) -> Floats:
        """One size a row. "<2" before a 2 is a pan, and ">50" after a 50 is infinite."""
        points = np.array([s.lower if s.upper == math.inf else s.upper for s in self.sizes])
        if self.sizes[0].lower == 0 and points[0] == points[1]:
            points[0] = 0
        if self.sizes[-1].upper == math.inf and points[-1] == points[-2]:
            points[-1] = math.inf
        return points

    @cached_property
    def _edge_columns(self) -> dict[int, Floats]:
        """Two columns of lower and upper edges, where each class starts as the last one ends."""
        table, near = self.table, {}
        for column in range(max(0, table.column - 1), table.column + 3):
            decimal = table.view.decimal(self.rows, column) or "."
            found = [table.view.size(row, column, decimal) for row in self.rows]
            near[column] = np.array([size.upper if size else math.nan for size in found])
        for low, high in permutations(near, 2):
            if np.allclose(near[low][1:], near[high][:-1], rtol=1e-3, atol=0):
                lower = np.nan_to_num(near[low])
                upper = np.where(np.isnan(near[high]), math.inf, near[high])
                is_amount = words.AMOUNT.search(words.folded(table.heading(high)))
                if (lower < upper).all() and not is_amount:
                    return {low: np.append(lower[0], upper[:-1]), high: upper}
        return {}

    @property
    def size_columns(self) -> set[int]:
        """The columns that hold sizes."""
        return {self.table.column, *self._edge_columns}

    @cached_property
    def ranges(self) -> tuple[Floats, Floats] | None:
        """The lower and upper edge of each row, if the table gives both."""
        if self._edge_columns:
            lower, upper = self._edge_columns.values()
            return lower, upper
        if not any(0 < size.lower < size.upper < math.inf for size in self.sizes):
            return None
        lower, upper = np.array([size[:2] for size in self.sizes]).T
        upper[0] = upper[0] or lower[1]
        if lower[-1] == upper[-1] == upper[-2]:  # "+850" after "-850+600"
            upper[-1] = math.inf
        for index in np.flatnonzero((lower >= upper) | (lower < np.append(0, upper[:-1]))):
            self._refuse(self.rows[index], "is not a range that follows the one before")
        return lower, upper
