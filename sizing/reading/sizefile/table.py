"""A list of sizes with the columns beside it, and which of those hold dust by mass."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from sizing.reading.cells import Fault
from sizing.reading.shares import whole_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis, Naming
from sizing.reading.sizefile.columns import CUMULATIVE, Column

_TRIED = 30  # columns, to tell whether a table makes sense


@dataclass(frozen=True, eq=False)
class Table:
    """One way to read part of a sheet."""

    axis: Axis
    columns: list[Column]  # all that hold numbers

    @cached_property
    def amounts(self) -> list[Column]:
        """The columns that may each be a sample. A faulty one is among them, to be refused."""
        columns = [c for c in self.columns if c.kinds or "percentile" not in c.heading]
        for is_other in (is_beside_the_point, not_by_mass, is_density, _is_tare):
            columns = [c for c in columns if not is_other(c) or self.is_named_sample(c)] or columns
        tare = next((c for c in self.columns if words.TARE.search(c.heading)), None)
        columns = [replace(c, tare=tare) if words.GROSS.search(c.heading) else c for c in columns]
        columns = _in_company(columns)
        if any(column.says_amounts for column in columns) and not self.axis.strip.view.wide:
            columns = [column for column in columns if column.says_amounts or _is_curve(column)]
        return [column for column in columns if column.kinds or _is_full(column)] or columns

    def is_named_sample(self, column: Column) -> bool:
        """Beside "East" or "Deep", a like column under "N" or "Surface" is one more sample."""

        def traits(c: Column) -> tuple[object, ...]:
            telling = (words.BY_MASS, words.BY_NUMBER, words.DENSITY, words.BESIDE_THE_POINT)
            return (
                c.kind or c.trend,
                c.says_amounts,
                *(bool(word.search(c.heading)) for word in telling),
            )

        roles = (is_beside_the_point, not_by_mass, is_density, _is_tare)
        plain = (c for c in self.columns[:_TRIED] if not any(role(c) for role in roles))
        is_curve = _makes_a_whole(column) or (column.trend and not column.kinds)
        return bool(is_curve) and traits(column) in map(traits, plain)

    @cached_property
    def support(self) -> int:
        """The number of cells that make sense when read this way; 0 if most do not."""
        axis = self.axis
        if len(self.columns) > _TRIED:
            first = Table(axis, self.columns[:_TRIED])
            return first.support * len(self.columns) // _TRIED
        sound = [c for c in self.amounts if c.kinds and not is_density(c) and c.filled.any()]
        if axis.naming == Naming.NOTHING:
            # Any column of masses would do as "weighed", so it proves nothing about the sizes.
            is_sieved = axis.has_pan or any(words.RETAINED.search(c.heading) for c in sound)
            sound = [c for c in sound if c.kind != "weighed" or (is_sieved and self.is_labelled)]
            if any(words.STATISTIC.search(c.heading) for c in self.columns if c not in sound):
                return 0  # each row has percentiles of its own, so it is a sample and not a class
        if (
            axis.slips
            or (axis.rival and axis.naming == Naming.NOTHING)
            or len(sound) < len(self.amounts) / 2
        ):
            return 0
        return len(sound) * len(axis.sizes)

    def told(self, kind: str | None) -> Table:
        """With the kind that the user gives. If a heading gives that kind, others keep theirs."""
        is_headed = any(c.kind == kind and c.says_amounts for c in self.columns[:_TRIED])
        columns = [c if is_headed and c.kind else replace(c, told=kind) for c in self.columns]
        return Table(self.axis, columns) if kind else self

    @property
    def is_labelled(self) -> bool:
        """Whether words head it."""
        texts = [
            self.axis.header.name(self.axis.strip.column),
            *(c.heading for c in self.columns[:9]),
        ]
        return any(letter.isalpha() or letter == "%" for letter in "".join(texts))


def not_by_mass(column: Column) -> bool:
    """Whether the heading gives a basis of number or surface."""
    heading = column.heading
    is_other = words.BY_NUMBER.search(heading) or words.MAYBE_NOT_BY_MASS.search(heading)
    is_mass = words.BY_MASS.search(heading) or words.WEIGHED.search(heading)
    return bool(is_other and not is_mass)


def is_density(column: Column) -> bool:
    """Whether it is an amount per unit of size. Some makers call each class's per cent that."""
    if words.DENSITY.search(column.heading):
        return True
    is_share = column.kind == "shares" and "%" in column.heading
    return bool(words.MAYBE_DENSITY.search(column.heading)) and not (
        is_share or column.is_cumulative
    )


def is_beside_the_point(column: Column) -> bool:
    """Whether it is a statistic, a limit, another size, or worked out from the amounts."""
    heading = column.heading
    has_length = any(word.search(heading) for word in (words.MESH, words.PHI))
    has_length = has_length or bool(words.heading_units(heading))
    is_mass = words.WEIGHED.search(heading) and not (has_length or words.MID.search(heading))
    is_derived = words.MAYBE_DERIVED.search(heading) and not is_mass
    is_other = (is_derived or (has_length and not column.says_amounts)) and not _makes_a_whole(
        column
    )
    return bool(
        is_other or words.BESIDE_THE_POINT.search(heading) or words.NOT_DUST.search(heading)
    )


def _is_tare(column: Column) -> bool:
    return bool(words.TARE.search(column.heading)) and not column.is_cumulative


def _makes_a_whole(column: Column) -> bool:
    return column.is_cumulative or (bool(column.kinds) and bool(whole_of(column.filled.sum())))


def _is_curve(column: Column) -> bool:
    """Whether it is a distribution by its figures alone, or would be but for a bad cell."""
    has_fault = any(isinstance(cell, Fault) for cell in column.strip.cells)
    return bool(column.kinds) or has_fault


def _is_full(column: Column) -> bool:
    """Whether it has figures for most sizes, and not one figure throughout."""
    found = [cell for cell in column.strip.cells if not cells.is_blank(cell)]
    if column.says_amounts:
        return len(found) >= len(column.axis.sizes) / 2
    return len(found) > len(column.axis.sizes) * 0.6 and len(set(found)) > 1


def _in_company(columns: list[Column]) -> list[Column]:
    """Columns that are headed only by names are all of one kind, which most of them show."""
    plain = [
        c for c in columns if len(c.filled) and not (c.told or c.says_cumulative or c.is_weighed)
    ]
    told: dict[Column, str] = {}
    for kind in CUMULATIVE:
        shown = sum(column.kind == kind for column in plain)
        for column in (
            c for c in plain if c.trend == kind and c.heading and c.filled.max() < 100.5
        ):
            if shown > len(plain) / 2 or (shown >= len(plain) / 3 and not column.kinds):
                told[column] = kind
    # Samples down to a pan were weighed if each has a total of its own, or states its total.
    loose = [c for c in plain if c.heading and not (c.kinds or c.says_amounts or c in told)]
    is_open = not any(column.kinds and column.says_amounts for column in columns)
    if is_open and len(loose) > len(plain) / 2 and loose[0].axis.has_pan:
        are_many = len(loose) > 2 and not all(column.trend for column in loose)
        is_titled = words.WEIGHED.search(" ".join(loose[0].axis.header.preamble[-3:]))
        if are_many or is_titled or all(map(_states_its_total, loose)):
            told = {column: "weighed" for column in plain if not column.says_amounts}
    return [replace(c, told=told[c]) if c in told else c for c in columns]


def _states_its_total(column: Column) -> bool:
    view, rows, total = column.strip.view, column.strip.rows, column.filled.sum()
    near = [*range(rows[0] - 4, rows[0]), rows[-1] + 1, rows[-1] + 2]
    stated = (view.cell(row, column.strip.column) for row in near)
    figures = (cells.amount(cell, column.strip.decimal or ".") or 0 for cell in stated)
    return any(abs(figure - total) < 0.02 * total for figure in figures)
