"""Amounts of dust beside a list of sizes, and the evidence of what kind they are."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, located, quoted
from sizing.reading.cells import check, text_of
from sizing.reading.shares import whole_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.view import Strip

CUMULATIVE = ("passing", "retained")


@dataclass(frozen=True, eq=False)
class Column:
    """Amounts, one for each size of the axis."""

    axis: Axis
    strip: Strip
    name: str
    heading: str  # folded
    labels: tuple[str, ...] = ()
    tare: Column | None = None
    told: str | None = None  # its kind, as the user or the columns around it give it

    @staticmethod
    def under(header: Header, axis: Axis, strip: Strip) -> Column:
        """These cells, with the text that heads them."""
        view, index = strip.view, strip.column
        unnamed = f"row {view.sheet.lines[index]}" if view.wide else f"column {index + 1}"
        name = header.name(index) or unnamed
        return Column(axis, strip, name, header.says(index), tuple(header.labels(index)))

    @cached_property
    def values(self) -> Floats:
        """In order of rising size. NaN stands for an empty cell."""
        found, decimal = self.strip.cells, self.strip.decimal
        values = np.full(len(self.axis.order), math.nan)
        for position, index in enumerate(self.axis.order):
            if cells.is_blank(cell := check(found[index])) or cells.has_no_value(cell):
                continue
            try:
                value = cells.amount(cell, decimal)
            except InputError:
                with located(self.place(position)):
                    raise
            if value is None or not -1e-6 < value < 1e30:
                raise self.not_an_amount(position)
            values[position] = value
        if len({cells.mass_unit(cell) for cell in found} - {""}) > 1:
            raise InputError(f"{quoted(self.name)} mixes units of mass; give them all in one")
        net = values - (self.tare.values if self.tare else 0)
        if self.tare and np.nansum(net) < 0.9 * np.nansum(np.abs(net)):
            raise InputError(f"{quoted(self.name)} is below its tare; give the net masses alone")
        filled: Floats = np.maximum(net, 0)
        return filled

    def place(self, position: int) -> str:
        """Where one of the values is, for a message."""
        return self.strip.view.place(*self.strip.places[self.axis.order[position]])

    def not_an_amount(self, position: int) -> InputError:
        """The error for the cell of one of the values."""
        cell = quoted(text_of(self.strip.cells[self.axis.order[position]]))
        return InputError(
            f"{self.place(position)}: {cell} under {quoted(self.name)} is not an amount of dust; "
            "write a number that is 0 or more"
        )

    @cached_property
    def filled(self) -> Floats:
        """The values that are there; none if any cell is not an amount."""
        try:
            return self.values[~np.isnan(self.values)]
        except InputError:
            return np.empty(0)

    @cached_property
    def trend(self) -> str | None:
        """The cumulative kind that the values could be."""
        steps = np.diff(self.filled)
        return "passing" if (steps >= 0).all() else "retained" if (steps <= 0).all() else None

    @property
    def says_cumulative(self) -> bool:
        """Whether the heading does."""
        return bool(words.CUMULATIVE.search(self.heading) or words.PASSING.search(self.heading))

    @property
    def says_amounts(self) -> bool:
        """Whether the heading says what the column holds, and is not just a name."""
        found = (words.AMOUNT, words.WEIGHED, words.RETAINED)
        return self.says_cumulative or any(word.search(self.heading) for word in found)

    @cached_property
    def is_weighed(self) -> bool:
        """Whether these are masses on a balance, which may add up to anything."""
        heading, first = self.heading, self.strip.cells[self.axis.order[0]]
        if self.told == "weighed" or cells.mass_unit(first):
            return True
        if (
            ("%" in heading + text_of(first) and " or " not in heading)
            or "percent" in heading
            or "kg/kg" in heading
        ):
            return False
        sieved = self.axis.has_pan and words.WEIGHT.search(heading) and "frac" not in heading
        return bool(words.WEIGHED.search(heading) or sieved)

    @cached_property
    def kinds(self) -> tuple[str, ...]:
        """Those that there is evidence for, of "shares", "weighed", "passing" and "retained"."""
        if not len(filled := self.filled):
            return ()
        adds_up, trend = whole_of(filled.sum()) is not None, (self.trend,) if self.trend else ()
        if self.told:
            holds = {"shares": adds_up, "weighed": True}.get(self.told, self.told in trend)
            return (self.told,) if holds else ()
        if self.says_cumulative:
            return trend
        context = " ".join(self.axis.header.preamble[-6 : -len(self.axis.header.rows) or None])
        if self.strip.view.wide:
            context = " ".join([*self.axis.header.preamble[-6:], self.axis.heading])
        is_titled = words.CUMULATIVE.search(context) or words.PASSING.search(context)
        if self.axis.all_bounds and trend:
            return trend
        is_curve = len(set(filled.tolist())) > 2
        if adds_up and not (self.is_weighed and words.WEIGHED.search(self.heading)):
            return ("shares", *(trend if is_titled and is_curve and not self.says_amounts else ()))
        if self.is_weighed:
            is_percent = is_curve and len(filled) > 3 and abs(filled.max() - 100) < 0.1
            return ("weighed", *(trend if is_percent else ()))
        runs_to_all = filled.min() < 0.9 * filled.max() and whole_of(filled.max())
        return trend if is_titled or runs_to_all or words.OVERSIZE.search(self.heading) else ()

    @property
    def kind(self) -> str | None:
        """The kind, if the evidence leaves just one."""
        return self.kinds[0] if len(self.kinds) == 1 else None

    @property
    def is_cumulative(self) -> bool:
        """Whether it reads as a running total."""
        return self.kind in CUMULATIVE

    @cached_property
    def running(self) -> Floats:
        """The fraction below each row: as stated if cumulative, or else up to its class's top."""
        if not self.is_cumulative:
            total: Floats = np.nancumsum(self.values)
            return total / (total[-1] or 1)
        top = self.filled.max()
        weighed = words.WEIGHED.search(self.heading) and "%" not in self.heading
        is_fraction = top <= 1.005 and not text_of(self.strip.cells[1]).endswith("%")
        share: Floats = self.values / ((top or 1) if weighed else 1 if is_fraction else 100)
        return share if self.kind == "passing" else 1 - share
