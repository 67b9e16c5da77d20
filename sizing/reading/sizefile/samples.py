"""The columns that describe one dust, grouped and named."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from sizing.reading.sheets import text_of
from sizing.reading.sizefile import cells
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.columns import Column, amount_columns
from sizing.reading.sizefile.find import Table

_AGREEMENT = 0.02  # of the mass, between two columns of one sample


@dataclass
class Sample:
    """Columns that all describe one dust."""

    name: str
    columns: list[Column]

    @property
    def main(self) -> Column:
        """The one to read: amounts by class if there are any."""
        return min(self.columns, key=lambda c: (not c.is_usable, c.is_cumulative))


def edge_between(by_class: Column, cumulative: Column) -> str | None:
    """Which edge the sizes must be for the two columns to agree; None if they don't."""
    above, below = by_class.running, np.append(0.0, by_class.running[:-1])
    if by_class.kind is None:  # per cents that leave out the fines, which the other column shows
        listed = np.nancumsum(np.append(0.0, by_class.values)) / 100
        start = np.nan_to_num(cumulative.running[0])
        above, below = (part - part[0] + start for part in (listed[1:], listed[:-1]))
    misfit = {
        edge: np.nanmax(np.abs(cumulative.running - running))
        for edge, running in (("upper", above), ("lower", below))
    }
    edge = min(misfit, key=misfit.__getitem__)
    return edge if misfit[edge] < _AGREEMENT else None


def samples_in(table: Table, *, one_of_many: bool) -> list[Sample]:
    """The samples that a table holds."""
    samples: list[Sample] = []
    for column in amount_columns(Axis(table)):
        # A sample's columns stand together, which also keeps this linear in their number.
        near = [] if table.view.wide else samples[-3:][::-1]
        if twin := next((sample for sample in near if _agree(sample, column)), None):
            twin.columns.append(column)
        else:
            samples.append(Sample(column.name, [column]))
    label = _label(table) if one_of_many else ""
    for sample in samples if label else []:
        sample.name = label if len(samples) == 1 else f"{label} {sample.name}"
    return samples


def _agree(sample: Sample, column: Column) -> bool:
    first, second = sorted((sample.main, column), key=lambda c: c.is_cumulative)
    if not (first.is_readable and second.is_usable):
        return False
    if any(other.is_usable and other.form == column.form for other in sample.columns):
        return False
    if first.is_cumulative != second.is_cumulative:
        return edge_between(first, second) is not None
    return first.is_usable and bool(
        np.all(np.nan_to_num(np.abs(first.running - second.running)) < _AGREEMENT)
    )


def _label(table: Table) -> str:
    """What tells a table from its siblings: a label beside its sizes, or a title above them."""
    view, first = table.view, table.rows[0]
    for column in (table.column - 1, table.column + 1, 0):
        beside = {view.cell(row, column) for row in table.rows}
        if len(beside) == 1 and "" not in beside:
            return text_of(view.cell(first, column))
    if len(table.header_rows) > 1 and view.cell(table.header_rows[0], table.column + 1) == "":
        return text_of(view.cell(table.header_rows[0], table.column))
    title = view.cell(table.header_rows[0] - 1, table.column) if table.header_rows else ""
    return "" if cells.size(title, ".") else text_of(title)
