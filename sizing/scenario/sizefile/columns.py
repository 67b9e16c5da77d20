"""Step 3: name the columns, and group those that describe one sample."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, located, quoted
from sizing.scenario.reading.sheets import text_of
from sizing.scenario.shares import whole_of
from sizing.scenario.sizefile import cells, words
from sizing.scenario.sizefile.axis import Axis
from sizing.scenario.sizefile.find import Table

CUMULATIVE_KINDS = ("passing", "retained")
_AGREEMENT = 0.02  # of the mass, between two columns of one sample


@dataclass(frozen=True)
class Column:
    """Amounts beside the sizes, in order of rising size."""

    axis: Axis
    index: int
    tare: Column | None = None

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
        net: Floats = np.maximum(np.array(values) - (self.tare.values if self.tare else 0), 0)
        return net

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
        return bool(words.WEIGHED.search(self.heading) or in_cells or sieved)

    @property
    def is_usable(self) -> bool:
        """Whether it reads as a distribution."""
        try:
            return self.kind is not None
        except InputError:
            return False

    @cached_property
    def running(self) -> Floats:
        """The fraction below each row: as stated if cumulative, or else up to its class's top."""
        if self.kind not in CUMULATIVE_KINDS:
            total: Floats = np.nancumsum(self.values)
            return total / (total[-1] or 1)
        top = np.nanmax(self.values)
        weighed = words.WEIGHED.search(self.heading) and "%" not in self.heading
        share: Floats = self.values / ((top or 1) if weighed else 1 if top <= 1.001 else 100)
        return share if self.kind == "passing" else 1 - share


@dataclass
class Sample:
    """Columns that all describe one dust."""

    name: str
    columns: list[Column]

    @property
    def main(self) -> Column:
        """The one to read: amounts by class if there are any."""
        return min(self.columns, key=lambda column: column.kind in CUMULATIVE_KINDS)


def edge_between(by_class: Column, cumulative: Column) -> str | None:
    """Which edge the sizes must be for the two columns to agree; None if they don't."""
    above, below = by_class.running, np.append(0.0, by_class.running[:-1])
    misfit = {
        edge: np.nanmax(np.abs(cumulative.running - running))
        for edge, running in (("upper", above), ("lower", below))
    }
    edge = min(misfit, key=misfit.__getitem__)
    return edge if misfit[edge] < _AGREEMENT else None


def samples_in(table: Table, *, one_of_many: bool) -> list[Sample]:
    """The samples that a table holds."""
    samples: list[Sample] = []
    for column in _amount_columns(Axis(table)):
        # A sample's columns stand together, which also keeps this linear in their number.
        twin = next((s for s in samples[-3:][::-1] if _agree(s, column)), None)
        if twin and not table.view.wide:
            twin.columns.append(column)
        else:
            samples.append(Sample(column.name, [column]))
    label = _label(table) if one_of_many else ""
    for sample in samples if label else []:
        sample.name = label if len(samples) == 1 else f"{label} {sample.name}"
    return samples


def _agree(sample: Sample, column: Column) -> bool:
    if not (column.is_usable and sample.columns[0].is_usable):
        return False
    if any(other.kind == column.kind for other in sample.columns):
        return False
    first, second = sorted((sample.main, column), key=lambda c: c.kind in CUMULATIVE_KINDS)
    if (first.kind in CUMULATIVE_KINDS) != (second.kind in CUMULATIVE_KINDS):
        return edge_between(first, second) is not None
    return bool(np.all(np.nan_to_num(np.abs(first.running - second.running)) < _AGREEMENT))


def _amount_columns(axis: Axis) -> list[Column]:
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
    if any(words.AMOUNT.search(column.heading) for column in columns) and not table.view.wide:
        return [c for c in columns if words.AMOUNT.search(c.heading) or c.is_usable]
    return columns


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


def _label(table: Table) -> str:
    """What tells a table from its siblings: a label beside its sizes, or a title above them."""
    view, first = table.view, table.rows[0]
    beside = view.cell(first, table.column - 1)
    if beside != "" and beside == view.cell(table.rows[-1], table.column - 1):
        return text_of(beside)
    title = view.cell(table.header_rows[0] - 1, table.column) if table.header_rows else ""
    return "" if cells.size(title, ".") else text_of(title)
