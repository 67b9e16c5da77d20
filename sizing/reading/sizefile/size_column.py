"""A column of sizes: the evidence that they are sizes, their order, and their class edges."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace
from enum import IntEnum
from functools import cached_property
from itertools import pairwise

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, quoted
from sizing.reading.cells import text_of
from sizing.reading.sizefile import cells, keywords, sieves
from sizing.reading.sizefile.cells import PAN, Size
from sizing.reading.sizefile.grid import CellRange, Grid
from sizing.reading.sizefile.header import Header
from sizing.reading.units import Unit


class SizeEvidence(IntEnum):
    """The strength of the evidence that a column holds particle sizes."""

    CONTRARY = -1  # the column holds some other quantity
    NONE = 0
    KEYWORD = 1  # the heading has a word such as "size" or "sieve"
    UNIT = 2  # the heading has a unit of length, or the cells can only be sizes


@dataclass(frozen=True, eq=False)
class SizeColumn:
    """A column that may hold particle sizes.

    The sizes are in the file's unit, unless `in_metres`.
    """

    cell_range: CellRange
    header: Header
    mesh: str | None = None  # the user's sieve series, or "no" if bare numbers are lengths
    other_edge: SizeColumn | None = None  # the other end of each class
    means: SizeColumn | None = None  # the middle of each class
    alternative: SizeColumn | None = None  # other sizes that fit the amounts as well

    @property
    def grid(self) -> Grid:
        """The grid that the column is in."""
        return self.cell_range.grid

    @property
    def heading(self) -> str:
        """The normalised heading."""
        return self.header.size_heading

    @cached_property
    def units(self) -> set[Unit]:
        """The units of length that the heading names."""
        return keywords.heading_units(self.heading)

    @cached_property
    def parsed(self) -> list[Size | None]:
        """Each cell's size in the file's order, or None for a cell that is not a size."""
        grid, decimal = self.grid, self.cell_range.decimal or "."
        places = zip(self.cell_range.cells, self.cell_range.coordinates, strict=True)
        found = [
            cells.parse_size(cell, decimal) or grid.size_at(*place, decimal)
            for cell, place in places
        ]
        if len(found) > 2 and found[0] and found[0].is_prefixed:  # R turns "5-15" into "X5.15"
            ends = [text_of(cell).partition(".") for cell in self.cell_range.cells]
            if all(one[2] == two[0][1:] for one, two in pairwise(ends)):
                return [cells.parse_size("-".join(end[::2]), decimal) for end in ends]
        return found

    @cached_property
    def evidence(self) -> SizeEvidence:
        """The evidence that these are sizes. The heading counts for more than the cells."""
        heading, sizes = self.heading, [size for size in self.parsed if size and size != PAN]
        has_word = keywords.SIZE.search(heading) or keywords.SIEVE.search(heading)
        is_symbol = self.units and keywords.LETTER.search(heading)
        if keywords.OTHER_QUANTITY.search(heading) and not (has_word or is_symbol):
            return SizeEvidence.CONTRARY
        is_statistic = keywords.STATISTIC.search(heading) and not self.is_impactor
        is_vague = is_statistic or keywords.MID.search(heading) or not (has_word or self.units)
        # A table with a sample in each row has a mean or a D50 for each, and no classes.
        if is_vague and self.header.lists_samples(self.cell_range.rows):
            return SizeEvidence.CONTRARY
        prefixed = {size.nominal for size in sizes if size.is_prefixed}
        if {50} < prefixed <= {5, 10, 16, 25, 50, 75, 84, 90, 95, 97, 99} and max(prefixed) > 80:
            return SizeEvidence.CONTRARY  # percentiles, such as "x10", "x50" and "x90"
        if is_statistic:
            return SizeEvidence.NONE
        if (
            keywords.IDENTIFIER.search(heading)
            and self.is_row_numbering
            and not (self.units or self.grid.wide)
        ):
            return SizeEvidence.CONTRARY
        # Cells with a unit, a sieve mark or a range are sizes even with no heading.
        size_like = sum(s.in_metres or s.is_mesh or s.lower < s.upper for s in sizes)
        is_percent = "%" in heading and not (has_word or self.units or self.grid.wide)
        if (
            size_like > len(sizes) / 2
            and not is_percent
            and (self.is_ordered or has_word or self.units)
        ):
            return SizeEvidence.UNIT
        is_scale = self.is_phi or (
            any(s.search(heading) for s in keywords.SERIES.values()) and self.is_mesh
        )
        if self.grid.wide and not (has_word or self.units or is_scale):
            return SizeEvidence.NONE
        if not self.grid.wide and (
            "%" in heading or keywords.WEIGHED.search(heading) or keywords.DENSITY.search(heading)
        ):
            return SizeEvidence.CONTRARY
        if self.units:
            return SizeEvidence.UNIT
        if is_scale or (has_word and self.is_mesh):
            return SizeEvidence.KEYWORD
        is_amount = keywords.AMOUNT.search(heading) or keywords.PASSING.search(heading)
        figures = [size.nominal for size in sizes] or [0]
        # Sample or channel numbers span less than a decade, and sizes seldom do.
        is_narrow = max(figures) < 10 * min(figures) and not has_word
        if keywords.IDENTIFIER.search(heading) and is_narrow:
            return SizeEvidence.CONTRARY
        is_edge = any(word.search(heading) for word in (keywords.LOWER, keywords.UPPER))
        if has_word or self.other_edge or (is_edge and not is_amount):
            return SizeEvidence.KEYWORD
        return SizeEvidence.NONE

    @property
    def is_row_numbering(self) -> bool:
        """Whether the values go up or down in ones, as row numbers do."""
        pairs = pairwise(filter(None, self.parsed))
        return all(abs(a.lower - b.lower) == 1 and b.lower == b.upper for a, b in pairs)

    @property
    def is_phi(self) -> bool:
        """Whether the sizes are headed as phi, the sedimentologists' logarithmic scale."""
        return bool(keywords.PHI.search(self.heading)) and not self.units

    @cached_property
    def is_impactor(self) -> bool:
        """Whether the headings show that these are the cut sizes of an impactor's stages."""
        text = f"{self.header.text} {self.heading}"
        has_cuts = keywords.STAGE.search(text) and keywords.CUT.search(self.heading)
        return bool(keywords.IMPACTOR.search(text) or has_cuts)

    @property
    def is_aerodynamic(self) -> bool:
        """Whether the sizes are aerodynamic: by their heading, a title, or as an impactor's."""
        has_stages = keywords.STAGE.search(self.header.text) or keywords.CUT.search(self.heading)
        words = [keywords.AERODYNAMIC_TITLE, *([keywords.IMPACTOR] if has_stages else [])]
        is_titled = any(word.search(line) for word in words for line in self.header.title_lines)
        is_implied = (self.is_impactor or is_titled) and not keywords.STOKES.search(self.heading)
        return bool(keywords.AERODYNAMIC.search(self.heading) or is_implied)

    @cached_property
    def is_said_to_be_by_number(self) -> bool:
        """Whether a line above the table, or a closing note under it, says "by number"."""
        end = self.cell_range.column if self.grid.wide else self.cell_range.rows[-1]
        below = self.grid.whole.sheet.rows[end + 1 : end + 30]
        has_table = any(sum(cells.parse_amount(c) is not None for c in r[:9]) > 1 for r in below)
        notes = (" ".join(map(text_of, row[:9])) for row in (() if has_table else below))
        lines = (*self.header.preamble, *map(keywords.normalise, notes))
        return any(map(keywords.says_by_number, lines))

    @property
    def is_radius(self) -> bool:
        """Whether the heading says that the sizes are radii."""
        return bool(keywords.RADIUS.search(self.heading))

    @property
    def reference(self) -> str:
        """The Excel range of the sizes, with that of the other class edge."""
        edges = sorted(
            filter(None, (self, self.other_edge)),
            key=lambda size_column: size_column.cell_range.column,
        )
        first, last = edges[0].cell_range.reference, edges[-1].cell_range.reference
        if "," in first or edges[-1].cell_range.column - edges[0].cell_range.column > 1:
            return ",".join(dict.fromkeys((first, last)))
        return f"{first.split(':')[0]}:{last.split(':')[-1]}"

    @cached_property
    def series(self) -> str | None:
        """The sieve series that the user names, or else the heading or a title."""
        return self.mesh if self.mesh in sieves.OPENINGS else sieves.named_series(self.header)

    @cached_property
    def is_mesh(self) -> bool:
        """Whether the numbers are those of sieves, which grow as the openings shrink."""
        sizes = [size for size in self.parsed if size]
        is_marked = any(size.is_mesh for size in sizes)
        if is_marked or self.units or self.mesh == "no":
            return is_marked
        return sieves.are_sieve_numbers(sizes, self.header, is_series_given=bool(self.mesh))

    @cached_property
    def _entries(self) -> list[tuple[Size, int]]:
        """Each size with its position in the cell range, finest first."""
        entries = [(size, index) for index, size in enumerate(self.parsed) if size]
        if self.is_mesh:
            entries = [(sieves.opening(size, self.series), index) for size, index in entries]
        ends = zip(entries[:1] + entries[-1:], entries[1:2] + entries[-2:-1], strict=False)
        pans = [(PAN, index) for (size, index), (near, _) in ends if _is_pan(size, near)][:1]
        rest = [entry for entry in entries if (PAN, entry[1]) not in pans]
        rest = rest[::-1] if rest and rest[0][0] > rest[-1][0] else rest
        if len(rest) > 1 and not pans:  # a row with no size, past the finest, is the pan too
            past = rest[0][1] + (1 if rest[0][1] > rest[-1][1] else -1)
            if past in (0, len(self.parsed) - 1) and cells.is_blank(self.cell_range.cells[past]):
                pans = [(PAN, past)]
        return pans + rest

    @cached_property
    def order(self) -> list[int]:
        """The position of each size in the cell range, finest first."""
        return [index for _, index in self._entries]

    @cached_property
    def sizes(self) -> list[Size]:
        """The sizes, finest first."""
        return [size for size, _ in self._entries]

    @cached_property
    def out_of_order(self) -> list[int]:
        """The positions at which the sizes repeat or turn back."""
        pairs = pairwise(self._entries)
        return [max(i, j) for (size, i), (larger, j) in pairs if larger[:2] <= size[:2]]

    @property
    def is_ordered(self) -> bool:
        """Whether the sizes rise or fall, with at most a quarter of the steps wrong."""
        return len(self.out_of_order) <= (len(self.sizes) - 1) // 4

    @property
    def in_metres(self) -> bool:
        """Whether the cells gave their own units, or are sieve numbers."""
        return any(size.in_metres for size in self.sizes)

    @property
    def metres_per_unit(self) -> float | None:
        """The length of one unit of `sizes`, if the cells or the heading give it."""
        return 1.0 if self.in_metres else next((unit.factor for unit in self.units), None)

    @cached_property
    def all_open_ended(self) -> bool:
        """Whether every size is written "<x", or every one ">x"."""
        return all(s.lower == 0 for s in self.sizes) or all(s.upper == math.inf for s in self.sizes)

    @property
    def has_pan(self) -> bool:
        """Whether the first row is what passed the finest size."""
        return len(self.sizes) > 1 and self.sizes[0].nominal in (0, self.sizes[1].nominal)

    def cell_error(self, index: int, problem: str) -> InputError:
        """The error for the cell at this position."""
        place = self.grid.location(*self.cell_range.coordinates[index])
        return InputError(f"{place}: {quoted(text_of(self.cell_range.cells[index]))} {problem}")


def _is_pan(size: Size, finest: Size) -> bool:
    """Whether a size is the pan: by name, or as "<0.063" beside a finest sieve of 0.0625."""
    if size.lower > 0 or finest.lower == 0 or finest.lower < finest.upper < math.inf:
        return size == PAN
    units = (1e-6, 1e-3) if size.in_metres > finest.in_metres else (1,)
    return size == PAN or any(
        math.isclose(size.upper, finest.lower * unit, rel_tol=0.02) for unit in units
    )


def row_sizes(size_column: SizeColumn) -> Floats:
    """One size for each row, finest first. A pan is 0, and ">50" after a 50 is infinite."""
    found = np.array([size.nominal for size in size_column.sizes])
    if size_column.sizes[-1].upper == math.inf and found[-1] == found[-2]:
        found[-1] = math.inf
    found[0] = 0 if size_column.has_pan else found[0]
    return found


def class_edges(size_column: SizeColumn) -> tuple[Floats, Floats] | None:
    """The lower and upper edge of each row, if the table gives both."""
    if size_column.other_edge:
        lower, upper = _lower_and_upper(size_column, size_column.other_edge)
        if np.allclose(lower[1:], upper[:-1], rtol=1e-3, atol=0):
            lower = np.append(lower[0], upper[:-1])
    elif any(0 < size.lower < size.upper < math.inf for size in size_column.sizes):
        lower, upper = np.array([size[:2] for size in size_column.sizes]).T
        upper[0] = upper[0] or lower[1]
        if lower[-1] == upper[-1] == upper[-2]:  # "+850" after "-850+600"
            upper[-1] = math.inf
    else:
        return None
    for index in np.flatnonzero((lower >= upper) | (lower < np.append(0, upper[:-1]))):
        raise size_column.cell_error(
            size_column.order[index], "is not a range that follows the one before; check it"
        )
    return lower, upper


def _sizes_in_rows_of(size_column: SizeColumn, other: SizeColumn) -> Floats:
    """The other column's sizes in the rows of this one, finest first; NaN where it has none."""
    found = [other.parsed[index] for index in size_column.order]
    if other.is_mesh or size_column.is_mesh:
        found = [size and sieves.opening(size, size_column.series) for size in found]
    return np.array([size.upper if size else math.nan for size in found])


def _lower_and_upper(size_column: SizeColumn, other: SizeColumn) -> tuple[Floats, Floats]:
    """Two columns as lower and upper edges. A missing edge is 0 or infinite."""
    one, two = _sizes_in_rows_of(size_column, size_column), _sizes_in_rows_of(size_column, other)
    lower, upper = (one, two) if (one < two).sum() >= (one > two).sum() else (two, one)
    if size_column.sizes[0] == PAN and not upper[0] > 0:  # a pan with neither edge
        upper[0] = lower[1]
    return np.nan_to_num(lower), np.where(np.isnan(upper), math.inf, upper)


def fit_mean_sizes(size_column: SizeColumn, means: SizeColumn) -> tuple[float, str, float]:
    """The best fit of a column of mean sizes to the midpoints of the classes.

    Returns the largest relative error, the edge that the sizes then are ("lower" or "upper"), and
    the ratio of the two columns' units.
    """
    sizes, middles = row_sizes(size_column), _sizes_in_rows_of(size_column, means)
    closed = (sizes[:-1] > 0) & (sizes[:-1] < sizes[1:]) & np.isfinite(sizes[1:])
    lower, upper = sizes[:-1][closed], sizes[1:][closed]
    fits = [
        (float(np.abs(given[closed] / (middle * ratio) - 1).max()), edge, ratio)
        for edge, given in (("lower", middles[:-1]), ("upper", middles[1:]))
        for middle in ((lower + upper) / 2, np.sqrt(lower * upper))
        for ratio in (1.0, 1e3, 1e-3)
        if len(lower) > 2 and np.isfinite(given[closed]).all()
    ]
    return min(fits, default=(math.inf, "", 1.0))


def _are_class_edges(size_column: SizeColumn, other: SizeColumn) -> bool:
    """Whether two columns are the lower and upper edges of the same classes.

    Each class must start where the last one ends, or soon after if headed "from" and "to".
    """
    is_amount = keywords.AMOUNT.search(other.heading) or keywords.PASSING.search(other.heading)
    if is_amount and not (other.units or size_column.is_mesh):
        return False
    lower, upper = _lower_and_upper(size_column, other)
    is_said = keywords.EDGE.search(size_column.heading) and keywords.EDGE.search(other.heading)
    has_mid = keywords.MID.search(f"{size_column.heading} {other.heading}")
    if size_column.is_mesh and other.is_mesh and (lower < upper).all():
        sides = [bool(keywords.THROUGH.search(c.heading)) for c in (size_column, other)]
        if sides[0] != sides[1]:  # "through" and "on", even if a class is left out
            return True
    slack = 0.25 if is_said and not has_mid else 1e-3
    return bool(np.allclose(lower[1:], upper[:-1], rtol=slack, atol=0) and (lower < upper).all())


def choose_size_column(alternatives: list[SizeColumn], neighbours: list[SizeColumn]) -> SizeColumn:
    """The column to read, of several that give sizes for the same amounts.

    `neighbours` are the columns next to them, which may hold the classes' other edges.
    """

    def aligned(size_column: SizeColumn, other: SizeColumn) -> SizeColumn:
        return replace(other, cell_range=size_column.cell_range.in_column(other.cell_range.column))

    usable = [size_column for size_column in alternatives if len(size_column.sizes) > 1]
    usable.sort(key=lambda size_column: -len(size_column.sizes))
    only_mesh = all(c.is_mesh for c in usable if c.evidence > SizeEvidence.NONE)
    pairs = [
        (size_column, aligned(size_column, other))
        for size_column in usable
        for other in (*alternatives, *neighbours)
        if other.cell_range.column != size_column.cell_range.column
        and (only_mesh if size_column.is_mesh else not other.is_mesh)
    ]
    for size_column, other in pairs:
        if _are_class_edges(size_column, other):
            return replace(size_column, other_edge=other)
    # Evenly spaced lists each lie midway along the other, so a heading or a closer fit decides.
    fits = [
        (fit_mean_sizes(*pair)[0], *pair)
        for pair in pairs
        if not (keywords.MID.search(pair[0].heading) or pair[0].is_mesh)
    ]
    if close := [fit for fit in fits if fit[0] < 0.02]:
        _, size_column, other = min(close, key=lambda fit: (-len(fit[1].sizes), fit[0]))
        return replace(size_column, means=other)
    best, *others = sorted(alternatives, key=_preference, reverse=True)
    tied = (
        o for o in others if _preference(o) == _preference(best) and _differ(best, aligned(best, o))
    )
    return replace(best, alternative=alternative) if (alternative := next(tied, None)) else best


def _differ(size_column: SizeColumn, other: SizeColumn) -> bool:
    """Whether two columns differ by more than their units and the rounding of nominal sizes."""
    if size_column.in_metres or other.in_metres:
        return False
    with np.errstate(all="ignore"):
        ratio = (
            _sizes_in_rows_of(size_column, other) / _sizes_in_rows_of(size_column, size_column)
        )[1:-1]
    factors = (1, 1e3, 1e-3, 1e6, 1e-6, 25.4, 1 / 25.4, 25_400, 1 / 25_400)
    return all((abs(ratio / factor - 1) > 0.1).any() for factor in factors)


def _preference(size_column: SizeColumn) -> tuple[bool, ...]:
    """A sort key that prefers lengths to sieve numbers, edges to means, and Stokes diameters."""
    is_mid, is_named = (
        bool(keywords.MID.search(size_column.heading)),
        size_column.evidence > SizeEvidence.NONE,
    )
    return (
        is_named
        and not size_column.is_phi
        and size_column.is_ordered
        and not (is_mid and size_column.has_pan),
        not size_column.is_mesh or size_column.series is not None,
        bool(size_column.units) or not size_column.is_row_numbering,
        bool(size_column.units or size_column.in_metres),
        not is_mid,
        not size_column.is_mesh,
        not keywords.AERODYNAMIC.search(size_column.heading),
        not keywords.RADIUS.search(size_column.heading),
    )
