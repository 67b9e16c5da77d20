"""A column of amounts beside the sizes, and the evidence of which kind of amount it holds."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, located, quoted
from sizing.reading.cells import check, text_of
from sizing.reading.shares import whole_of
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.grid import CellRange
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.size_column import SizeColumn

CUMULATIVE = ("passing", "retained")


@dataclass(frozen=True, eq=False)
class AmountColumn:
    """A column of amounts of dust, one for each size.

    Its kind is "shares" (of the whole, in each class), "weighed" (the mass in each class), or the
    cumulative "passing" or "retained".
    """

    size_column: SizeColumn
    cell_range: CellRange
    name: str
    heading: str  # normalised
    labels: tuple[str, ...] = ()
    tare: AmountColumn | None = None
    given_kind: str | None = None  # from the user, or from the columns around it

    @staticmethod
    def from_header(header: Header, size_column: SizeColumn, cell_range: CellRange) -> AmountColumn:
        """The column in these cells, named by the header."""
        grid, index = cell_range.grid, cell_range.column
        unnamed = f"row {grid.sheet.lines[index]}" if grid.wide else f"column {index + 1}"
        name = header.name(index) or unnamed
        return AmountColumn(
            size_column, cell_range, name, header.heading_of(index), tuple(header.labels(index))
        )

    @cached_property
    def values(self) -> Floats:
        """The amounts less any tare, finest size first. NaN stands for an empty cell."""
        found, decimal = self.cell_range.cells, self.cell_range.decimal
        values = np.full(len(self.size_column.order), math.nan)
        for position, index in enumerate(self.size_column.order):
            if cells.is_blank(cell := check(found[index])) or cells.has_no_value(cell):
                continue
            try:
                value = cells.parse_amount(cell, decimal)
            except InputError:
                with located(self.location(position)):
                    raise
            if value is None or not -1e-6 < value < 1e30:
                raise self.amount_error(position)
            values[position] = value
        if len({cells.mass_unit(cell) for cell in found} - {""}) > 1:
            raise InputError(f"{quoted(self.name)} mixes units of mass; give them all in one")
        net = values - (self.tare.values if self.tare else 0)
        if self.tare and np.nansum(net) < 0.9 * np.nansum(np.abs(net)):
            raise InputError(f"{quoted(self.name)} is below its tare; give the net masses alone")
        filled: Floats = np.maximum(net, 0)
        return filled

    def location(self, position: int) -> str:
        """Where one of the values is, for a message."""
        return self.cell_range.grid.location(
            *self.cell_range.coordinates[self.size_column.order[position]]
        )

    def amount_error(self, position: int) -> InputError:
        """The error for the cell of one of the values."""
        cell = quoted(text_of(self.cell_range.cells[self.size_column.order[position]]))
        return InputError(
            f"{self.location(position)}: {cell} under {quoted(self.name)} "
            "is not an amount of dust; "
            "write a number that is 0 or more"
        )

    @cached_property
    def filled(self) -> Floats:
        """The values that are not NaN; empty if any cell is not an amount."""
        try:
            return self.values[~np.isnan(self.values)]
        except InputError:
            return np.empty(0)

    @cached_property
    def trend(self) -> str | None:
        """The cumulative kind that fits: "passing" if the values rise, "retained" if they fall."""
        steps = np.diff(self.filled)
        if (steps >= 0).all():
            return "passing"
        return "retained" if (steps <= 0).all() else None

    @property
    def is_headed_cumulative(self) -> bool:
        """Whether the heading says that the amounts are cumulative."""
        return bool(
            keywords.CUMULATIVE.search(self.heading) or keywords.PASSING.search(self.heading)
        )

    @property
    def is_headed_as_amounts(self) -> bool:
        """Whether the heading says what the column holds, and is not just a name."""
        return keywords.names_amounts(self.heading)

    @cached_property
    def is_weighed(self) -> bool:
        """Whether these are masses on a balance, which may add up to anything."""
        heading, first = self.heading, self.cell_range.cells[self.size_column.order[0]]
        if self.given_kind == "weighed" or cells.mass_unit(first):
            return True
        if (
            ("%" in heading + text_of(first) and " or " not in heading)
            or "percent" in heading
            or "kg/kg" in heading
        ):
            return False
        is_mass = keywords.WEIGHT.search(heading) and "frac" not in heading
        is_sieved = self.size_column.has_pan and (
            is_mass or keywords.ENDS_IN_MASS_UNIT.search(heading)
        )
        return bool(keywords.WEIGHED.search(heading) or is_sieved)

    @cached_property
    def possible_kinds(self) -> tuple[str, ...]:
        """The kinds that the heading and the values allow. None, or two, is an error later."""
        if not len(filled := self.filled):
            return ()
        adds_up = whole_of(filled.sum()) is not None
        trend = (self.trend,) if self.trend else ()
        if self.given_kind:
            holds = {"shares": adds_up, "weighed": True}.get(
                self.given_kind, self.given_kind in trend
            )
            return (self.given_kind,) if holds else ()
        if self.is_headed_cumulative:
            return trend
        # The heading of a row of sizes stands over the amounts too.
        above = self.size_column.heading if self.cell_range.grid.wide else ""
        is_said = keywords.CUMULATIVE.search(above) or keywords.PASSING.search(above)
        if self.size_column.all_open_ended and trend:
            return trend
        is_curve = len(set(filled.tolist())) > 2
        if adds_up and not (self.is_weighed and keywords.WEIGHED.search(self.heading)):
            return (
                "shares",
                *(trend if is_said and is_curve and not self.is_headed_as_amounts else ()),
            )
        if self.is_weighed:
            is_percent = is_curve and len(filled) > 3 and abs(filled.max() - 100) < 0.1
            return ("weighed", *(trend if is_percent else ()))
        runs_to_all = filled.min() < 0.9 * filled.max() and whole_of(filled.max())
        return trend if is_said or runs_to_all or keywords.OVERSIZE.search(self.heading) else ()

    @property
    def kind(self) -> str | None:
        """The kind, if the evidence leaves just one."""
        return self.possible_kinds[0] if len(self.possible_kinds) == 1 else None

    @property
    def is_cumulative(self) -> bool:
        """Whether it reads as a running total."""
        return self.kind in CUMULATIVE

    @cached_property
    def fraction_finer(self) -> Floats:
        """The fraction finer than each row: as stated if cumulative, else to its class's top."""
        if not self.is_cumulative:
            total: Floats = np.nancumsum(self.values)
            return total / (total[-1] or 1)
        top = self.filled.max()
        weighed = keywords.WEIGHED.search(self.heading) and "%" not in self.heading
        is_fraction = top <= 1.005 and not text_of(self.cell_range.cells[1]).endswith("%")
        whole = 1 if is_fraction else 100
        if weighed:
            whole = top or 1
        share: Floats = self.values / whole
        return share if self.kind == "passing" else 1 - share
