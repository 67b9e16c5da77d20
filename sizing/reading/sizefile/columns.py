"""Step 3: name the columns that hold amounts of dust."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, located, quoted
from sizing.reading.shares import whole_of
from sizing.reading.sheets import text_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.find import Table


@dataclass(frozen=True)
class Column:
    """Amounts beside the sizes, in order of rising size."""

    axis: Axis
    index: int
    tare: Column | None = None
    among_weighed: bool = False

    @cached_property
    def name(self) -> str:
        """The heading."""
        return self.axis.table.heading(self.index) or f"column {self.index + 1}"

    @cached_property
    def heading(self) -> str:
        """The heading, folded."""
        return words.folded(self.name)

    @cached_property
    def values(self) -> Floats:
        """NaN stands for an empty cell."""
        view, rows = self.axis.table.view, self.axis.rows
        decimal, values = view.decimal(rows, self.index), []
        for row in rows:
            cell = view.cell(row, self.index)
            with located(view.place(row, self.index)):
                value = math.nan if cells.is_blank(cell) else cells.amount(cell, decimal)
                if value is None or not (math.isnan(value) or -1e-6 < value < 1e30):
                    raise InputError(
                        f"{quoted(text_of(cell))} under {quoted(self.name)} is not an amount of "
                        "dust; write a number that is 0 or more"
                    )
            values.append(value)
        net = np.array(values) - (self.tare.values if self.tare else 0)
        if self.tare and np.nansum(net) < 0.9 * np.nansum(np.abs(net)):
            raise InputError(f"{quoted(self.name)} is below its tare; give the net masses alone")
        filled: Floats = np.maximum(net, 0)
        return filled

    @cached_property
    def kind(self) -> str | None:
        """One of "shares", "weighed", "passing" and "retained"; None if it is none of them."""
        filled = self.values[~np.isnan(self.values)]
        steps = np.diff(filled)
        trend = "passing" if (steps >= 0).all() else "retained" if (steps <= 0).all() else None
        says, adds_up = self.heading, whole_of(filled.sum()) is not None
        if words.CUMULATIVE.search(says) or words.PASSING.search(says):
            return trend
        if adds_up and not words.WEIGHED.search(says):
            return "shares"
        if self.is_weighed:
            return "weighed"
        context = " ".join(self.axis.table.preamble[-6:])
        titled = words.CUMULATIVE.search(context) or words.PASSING.search(context)
        told = titled or words.OVERSIZE.search(says) or self.axis.all_bounds
        return trend if told or (len(filled) > 1 and whole_of(filled.max())) else None

    @property
    def is_weighed(self) -> bool:
        """Whether these are masses on a balance, which may add up to anything."""
        if "%" in self.heading or "percent" in self.heading or "frac" in self.heading:
            return False
        in_cells = text_of(self.axis.table.view.cell(self.axis.rows[0], self.index)).endswith("g")
        sieved = self.axis.has_pan and words.WEIGHT.search(self.heading)
        return bool(words.WEIGHED.search(self.heading) or in_cells or sieved or self.among_weighed)

    @property
    def form(self) -> tuple[str | None, bool, bool]:
        """Two columns of one form are two samples, however alike their values."""
        return self.kind, self.is_weighed, self.tare is None

    @cached_property
    def is_readable(self) -> bool:
        """Whether every cell is empty or an amount, and some are amounts."""
        try:
            return not np.isnan(self.values).all()
        except InputError:
            return False

    @property
    def is_usable(self) -> bool:
        """Whether it reads as a distribution."""
        return self.is_readable and self.kind is not None

    @property
    def is_cumulative(self) -> bool:
        """Whether it reads as a running total."""
        return self.is_usable and self.kind in ("passing", "retained")

    @cached_property
    def running(self) -> Floats:
        """The fraction below each row: as stated if cumulative, or else up to its class's top."""
        if not self.is_cumulative:
            total: Floats = np.nancumsum(self.values)
            return total / (total[-1] or 1)
        top = np.nanmax(self.values)
        weighed = words.WEIGHED.search(self.heading) and "%" not in self.heading
        share: Floats = self.values / ((top or 1) if weighed else 1 if top <= 1.001 else 100)
        return share if self.kind == "passing" else 1 - share


def amount_columns(axis: Axis) -> list[Column]:
    """Those beside the sizes that can be distributions by mass."""
    table = axis.table
    columns = [Column(axis, c) for c in table.other_columns() if c not in axis.size_columns]
    columns = [column for column in columns if not _is_beside_the_point(column)] or columns
    by_mass = [column for column in columns if not _by_number(column)]
    if columns and (not by_mass or _declared_by_number(table)):
        raise InputError(
            "is a distribution by number (or by surface), and a cyclone is sized on mass; "
            "export it by volume or by mass"
        )
    columns = list(_net_of_tare([c for c in by_mass if not words.DENSITY.search(c.heading)]))
    if by_mass and not columns:
        raise InputError(
            f"{quoted(by_mass[0].name)} is a density or a tare, not the dust in each class; "
            "export the share in each class, or the cumulative share"
        )
    # Many samples down to a pan, each with a total of its own, were weighed.
    readable = [column for column in columns if axis.has_pan and column.is_readable]
    loose = [c for c in readable if not (c.kind or words.AMOUNT.search(c.heading))]
    if len(loose) > max(2, len(columns) / 2):
        return [replace(column, among_weighed=True) for column in columns]
    if any(words.AMOUNT.search(column.heading) for column in columns) and not table.view.wide:
        return [c for c in columns if words.AMOUNT.search(c.heading) or _speaks_for_itself(c)]
    return columns


def _speaks_for_itself(column: Column) -> bool:
    """Whether it is a distribution, and not just a column that happens to rise or fall."""
    is_told = words.CUMULATIVE.search(column.heading) or words.PASSING.search(column.heading)
    if column.is_cumulative and not is_told:
        return whole_of(np.nanmax(column.values)) is not None
    return column.is_usable


def _is_beside_the_point(column: Column) -> bool:
    heading = column.heading
    is_size = words.length_units(heading) and not words.AMOUNT.search(heading)
    return bool(is_size or words.BESIDE_THE_POINT.search(heading))


def _by_number(column: Column) -> bool:
    heading = column.heading
    return bool(words.BY_NUMBER.search(heading)) and not words.BY_MASS.search(heading)


def _declared_by_number(table: Table) -> bool:
    """Whether a line outside the table, or a label in a wide one, gives the basis as number."""
    lines = list(table.preamble)
    if table.view.wide:
        rows = (table.view.row(row) for row in range(table.top))
        lines += [words.folded(" ".join(map(text_of, row))) for row in rows]
    return any(words.NUMBER_BASIS.search(line) and not words.BY_MASS.search(line) for line in lines)


def _net_of_tare(columns: list[Column]) -> Iterator[Column]:
    tares = [column for column in columns if words.TARE.search(column.heading)]
    for column in columns:
        if tares and words.GROSS.search(column.heading):
            yield Column(column.axis, column.index, tares[0])
        elif column not in tares:
            yield column
