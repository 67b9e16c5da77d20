"""A size table: a column of sizes, the columns beside it, and which of those are dust by mass."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

from sizing.reading.cells import Fault
from sizing.reading.shares import whole_of
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.amount_column import CUMULATIVE, AmountColumn
from sizing.reading.sizefile.size_column import SizeColumn, SizeEvidence

_COLUMNS_SCORED = 30  # columns, to tell whether a table makes sense
_FEW_SIZES = 7  # as in a summary by clay, silt and sand


@dataclass(frozen=True, eq=False)
class Table:
    """A column of sizes with the numeric columns that go with it."""

    size_column: SizeColumn
    columns: list[AmountColumn]  # all that hold numbers

    @cached_property
    def amounts(self) -> list[AmountColumn]:
        """The columns that may be samples. An invalid one is kept, so that it is reported."""
        columns = [c for c in self.columns if c.possible_kinds or "percentile" not in c.heading]
        # Each filter is skipped if it would leave nothing, so the checks can say what is wrong.
        for is_other in (is_auxiliary, not_by_mass, is_density, _is_tare):
            columns = [c for c in columns if not is_other(c) or self.is_named_sample(c)] or columns
        tare = next((c for c in self.columns if keywords.TARE.search(c.heading)), None)
        columns = [
            replace(c, tare=tare) if tare and keywords.GROSS.search(c.heading) else c
            for c in columns
        ]
        if len(self.size_column.sizes) > 2:  # one figure alone is a note, as "Sample (g), 250" is
            columns = [c for c in columns if len(c.filled) != 1 or c.kind == "shares"] or columns
        columns = _infer_kinds(columns)
        if (
            any(column.is_headed_as_amounts for column in columns)
            and not self.size_column.grid.wide
        ):
            columns = [
                column for column in columns if column.is_headed_as_amounts or _is_curve(column)
            ]
        return [
            column for column in columns if column.possible_kinds or _is_full(column)
        ] or columns

    def is_named_sample(self, column: AmountColumn) -> bool:
        """Whether a heading that looks like a keyword is only a sample's name.

        Beside "East" or "Deep", a similar column under "N" or "Surface" is one more sample.
        """

        def traits(c: AmountColumn) -> tuple[object, ...]:
            patterns = (
                keywords.BY_MASS,
                keywords.BY_NUMBER,
                keywords.DENSITY,
                keywords.SPREAD_OR_LIMIT,
            )
            return (
                c.kind or c.trend,
                c.is_headed_as_amounts,
                *(bool(word.search(c.heading)) for word in patterns),
            )

        roles = (is_auxiliary, not_by_mass, is_density, _is_tare)
        plain = (c for c in self.columns[:_COLUMNS_SCORED] if not any(role(c) for role in roles))
        is_curve = _makes_a_whole(column) or (column.trend and not column.possible_kinds)
        return bool(is_curve) and traits(column) in map(traits, plain)

    @cached_property
    def score(self) -> int:
        """The number of cells that make sense as amounts; 0 if most columns do not."""
        size_column = self.size_column
        if len(self.columns) > _COLUMNS_SCORED:
            first = Table(size_column, self.columns[:_COLUMNS_SCORED])
            return first.score * len(self.columns) // _COLUMNS_SCORED
        valid = [
            c for c in self.amounts if c.possible_kinds and not is_density(c) and c.filled.any()
        ]
        if size_column.evidence == SizeEvidence.NONE:
            # Any column of masses would do as "weighed", so it proves nothing about the sizes.
            is_sieved = size_column.has_pan or any(
                keywords.RETAINED.search(c.heading) for c in valid
            )
            valid = [c for c in valid if c.kind != "weighed" or (is_sieved and self.is_labelled)]
            if any(keywords.STATISTIC.search(c.heading) for c in self.columns if c not in valid):
                return 0  # each row has percentiles of its own, so it is a sample and not a class
        if (
            size_column.out_of_order
            or (size_column.alternative and size_column.evidence == SizeEvidence.NONE)
            or len(valid) < len(self.amounts) / 2
        ):
            return 0
        return len(valid) * len(size_column.sizes)

    def with_kind(self, kind: str | None) -> Table:
        """The table with the user's kind of amount.

        If a heading already gives that kind, the columns whose kind is known keep theirs.
        """
        is_headed = any(
            c.kind == kind and c.is_headed_as_amounts for c in self.columns[:_COLUMNS_SCORED]
        )
        columns = [c if is_headed and c.kind else replace(c, given_kind=kind) for c in self.columns]
        return Table(self.size_column, columns) if kind else self

    @property
    def is_headed(self) -> bool:
        """Whether its sizes are in order and a heading says that it holds amounts."""
        return self.size_column.is_ordered and any(c.is_headed_as_amounts for c in self.amounts)

    @property
    def is_labelled(self) -> bool:
        """Whether its headings hold any words."""
        texts = [
            self.size_column.header.name(self.size_column.cell_range.column),
            *(c.heading for c in self.columns[:9]),
        ]
        return any(letter.isalpha() or letter == "%" for letter in "".join(texts))


def is_much_shorter(table: Table, other: Table, factor: int) -> bool:
    """Whether the table has only a few sizes, and the other at least `factor` times as many."""
    return len(table.size_column.sizes) <= min(_FEW_SIZES, len(other.size_column.sizes) / factor)


def not_by_mass(column: AmountColumn) -> bool:
    """Whether the heading gives a basis of number or surface."""
    heading = column.heading
    is_other = keywords.BY_NUMBER.search(heading) or keywords.MAYBE_NOT_BY_MASS.search(heading)
    is_mass = keywords.BY_MASS.search(heading) or keywords.WEIGHED.search(heading)
    return bool(is_other and not is_mass)


def is_density(column: AmountColumn) -> bool:
    """Whether the column is an amount per unit of size.

    Some makers call the per cent in each class a density, so that word alone is not enough.
    """
    if keywords.DENSITY.search(column.heading):
        return True
    is_share = column.kind == "shares" and "%" in column.heading
    return bool(keywords.MAYBE_DENSITY.search(column.heading)) and not (
        is_share or column.is_cumulative
    )


def is_auxiliary(column: AmountColumn) -> bool:
    """Whether the column is a statistic, a limit, another size, or derived from the amounts."""
    heading = column.heading
    has_length = any(word.search(heading) for word in (keywords.MESH, keywords.PHI))
    has_length = has_length or bool(keywords.heading_units(heading))
    is_mass = keywords.WEIGHED.search(heading) and not (has_length or keywords.MID.search(heading))
    is_derived = keywords.MAYBE_DERIVED.search(heading) and not is_mass
    is_other = (
        is_derived or (has_length and not column.is_headed_as_amounts)
    ) and not _makes_a_whole(column)
    return bool(
        is_other or keywords.SPREAD_OR_LIMIT.search(heading) or keywords.NOT_DUST.search(heading)
    )


def _is_tare(column: AmountColumn) -> bool:
    return bool(keywords.TARE.search(column.heading)) and not column.is_cumulative


def _makes_a_whole(column: AmountColumn) -> bool:
    """Whether the column is cumulative, or adds up to 100 % or 1."""
    return column.is_cumulative or (
        bool(column.possible_kinds) and bool(whole_of(column.filled.sum()))
    )


def _is_curve(column: AmountColumn) -> bool:
    """Whether it is a distribution by its figures alone, or would be but for a bad cell."""
    has_fault = any(isinstance(cell, Fault) for cell in column.cell_range.cells)
    return bool(column.possible_kinds) or has_fault


def _is_full(column: AmountColumn) -> bool:
    """Whether it has figures for most sizes, and not one figure throughout."""
    found = [cell for cell in column.cell_range.cells if not cells.is_blank(cell)]
    if column.is_headed_as_amounts:
        return len(found) >= len(column.size_column.sizes) / 2
    return len(found) > len(column.size_column.sizes) * 0.6 and len(set(found)) > 1


def _infer_kinds(columns: list[AmountColumn]) -> list[AmountColumn]:
    """The columns, with the kind that most of them show given to those headed only by a name."""
    plain = [
        c
        for c in columns
        if len(c.filled) and not (c.given_kind or c.is_headed_cumulative or c.is_weighed)
    ]
    inferred: dict[AmountColumn, str] = {}
    for kind in CUMULATIVE:
        shown = sum(column.kind == kind for column in plain)
        for column in (
            c for c in plain if c.trend == kind and c.heading and c.filled.max() < 100.5
        ):
            if shown > len(plain) / 2 or (shown >= len(plain) / 3 and not column.possible_kinds):
                inferred[column] = kind
    # Samples down to a pan were weighed if each has a total of its own, or states its total.
    unknown = [
        c
        for c in plain
        if c.heading and not (c.possible_kinds or c.is_headed_as_amounts or c in inferred)
    ]
    is_open = not any(column.possible_kinds and column.is_headed_as_amounts for column in columns)
    if is_open and len(unknown) > len(plain) / 2 and unknown[0].size_column.has_pan:
        are_many = len(unknown) > 2 and not all(column.trend for column in unknown)
        sizes = unknown[0].size_column  # the heading of a row of sizes stands over the amounts too
        is_said = sizes.grid.wide and keywords.WEIGHED.search(sizes.heading)
        if are_many or is_said or all(map(_states_its_total, unknown)):
            inferred = {column: "weighed" for column in plain if not column.is_headed_as_amounts}
    return [replace(c, given_kind=inferred[c]) if c in inferred else c for c in columns]


def _states_its_total(column: AmountColumn) -> bool:
    """Whether a cell just above or below the column holds its sum."""
    grid, rows, total = column.cell_range.grid.whole, column.cell_range.rows, column.filled.sum()
    near = [*range(rows[0] - 4, rows[0]), rows[-1] + 1, rows[-1] + 2]
    stated = (grid.cell(row, column.cell_range.column) for row in near)
    figures = (cells.parse_amount(cell, column.cell_range.decimal or ".") or 0 for cell in stated)
    return any(abs(figure - total) < 0.02 * total for figure in figures)
