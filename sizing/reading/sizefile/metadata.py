"""What the cells around a table add to it: the unit, stated percentiles and an unlabelled pan."""

import re
from collections import defaultdict
from dataclasses import replace
from itertools import islice

from sizing.errors import InputError
from sizing.reading.cells import check, text_of
from sizing.reading.shares import whole_of
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.checks import not_a_size
from sizing.reading.sizefile.samples import Sample
from sizing.reading.sizefile.size_column import SizeColumn, fit_mean_sizes
from sizing.reading.units import Unit

_PERCENTILE = re.compile(
    r"^(?:[dx][vx]?\s*[(\[]?\s*(?:v\s*[,;]\s*)?(?:([159])0(?:[.,][03])?|0[.,]([159])0?))(?![\d.,])"
    r"|cum\s*=\s*([159])0(?:[.,]0+)?\s*%|median"
)
_LINES = 300  # above and below the table, in which to look for percentiles


def unit_of(size_column: SizeColumn) -> Unit | None:
    """The unit in the heading of the sizes, or else the only one that the lines above give them."""
    if len(size_column.units) != 1 and size_column.means and (unit := unit_of(size_column.means)):
        return Unit(unit.factor * fit_mean_sizes(size_column, size_column.means)[2])
    lines = [
        line for line in size_column.header.preamble if not keywords.OTHER_QUANTITY.search(line)
    ]
    about_sizes = [
        n for n in lines if keywords.SIZE.search(n) or keywords.SIEVE.search(n) or "unit" in n
    ]
    other = [size_column.other_edge.heading] if size_column.other_edge else []
    last = [line for line in size_column.header.preamble[-1:] if line in lines]
    for texts, read in (
        ([size_column.heading], keywords.length_units),
        (other, keywords.length_units),
        (
            last if size_column.grid.wide or not size_column.header.rows[1:] else [],
            keywords.heading_units,
        ),
        (about_sizes, keywords.heading_units),
        ([size_column.header.title_over_sizes], keywords.heading_units),
        (about_sizes, keywords.length_units),
    ):
        if len(units := {unit for text in texts for unit in read(text)}) == 1:
            return units.pop()
    return None


def has_percentiles(sheet: Sheet) -> bool:
    """Whether the sheet labels a D10, D50 or D90 near its top."""
    texts = (cell for row in islice(sheet.rows, _LINES) for cell in row[:200])
    labels = (keywords.normalise(cell) for cell in texts if isinstance(cell, str))
    return any(_PERCENTILE.search(label) or "percentile" in label for label in labels)


def stated_percentiles(sample: Sample, unit: Unit, *, only_sample: bool) -> dict[int, float]:
    """The D10, D50 and D90 that the file gives for this sample, in m."""
    size_column, found = sample.main.size_column, defaultdict(list)
    grid, rows = size_column.grid.whole, size_column.cell_range.rows
    for row in range(max(0, rows[0] - _LINES), rows[-1] + _LINES):
        for index, cell in enumerate(grid.row(row)[:40]):
            if isinstance(cell, float) or not cell[:1].isalpha():
                continue
            label = keywords.normalise(cell)
            heads_the_sizes = (
                index == size_column.cell_range.column and row == size_column.header.top - 1
            )
            if (heads_the_sizes and not grid.wide) or not (match := _PERCENTILE.search(label)):
                continue
            right = [cell for cell in grid.row(row)[index + 1 :] if cell != ""][:1]
            inline = re.split(r"[:=]", label[match.end() :])[1:]
            own_columns = [grid.cell(row, column.cell_range.column) for column in sample.columns]
            for place in (
                [*inline, *right, grid.cell(row + 1, index)] if only_sample else own_columns
            ):
                size = cells.parse_size(place, grid.sheet.decimal or ".")
                if size and 0 < size.lower == size.upper:
                    own = next(iter(keywords.length_units(label)), unit)
                    percent = 10 * int(match[1] or match[2] or match[3] or 5)
                    found[percent].append(size.lower * (1 if size.in_metres else own.factor))
                    break
    # Figures that differ under one label are those of different samples.
    return {p: sizes[-1] for p, sizes in sorted(found.items()) if max(sizes) < 1.02 * min(sizes)}


def with_unlabelled_pan(sample: Sample) -> Sample:
    """The sample with the row just past its finest size, if that has no size and must be the pan.

    Any other row that seems to belong to the table is refused, because leaving it out would go
    unseen.
    """
    column = sample.main
    size_column, grid = column.size_column, column.cell_range.grid
    sizes, amounts = size_column.cell_range.coordinates, column.cell_range.coordinates
    total = float(column.filled.sum())
    for end, step in () if size_column.header.shared_heading else ((0, -1), (len(sizes) - 1, 1)):
        row, at = sizes[end][0] + step, sizes[end][1]
        cell, own = grid.cell(row, amounts[end][1]), grid.cell(row, at)
        value = cells.parse_amount(cell, column.cell_range.decimal or ".")
        if not value or cells.parse_size(own):
            continue
        before = grid.row(row)[: max(at, amounts[end][1])]
        labels = keywords.normalise(" ".join(c for c in before if isinstance(c, str)))
        is_total = keywords.TOTAL.search(labels) or abs(value - total) <= 0.02 * total
        is_header = step < 0 and (keywords.SIZE.search(labels) or keywords.length_units(labels))
        is_note = keywords.SAMPLE.match(labels) and keywords.WEIGHT.search(labels)
        if is_total or is_header or is_note or _PERCENTILE.search(labels):
            continue
        whole = whole_of(total + value)
        completes = whole and abs(total + value - whole) < abs(total - whole) / 4
        is_weighed = column.kind == "weighed" and grid.are_adjacent(row, row - step)
        belongs = is_weighed or (completes and not column.is_cumulative)
        text, is_spoilt = text_of(own), cells.is_spoilt(own) and grid.are_adjacent(row, row - step)
        is_finest = end == size_column.order[0] and not size_column.has_pan
        if belongs and is_finest and cells.is_blank(own):
            kind = "weighed" if column.kind == "weighed" else "shares"
            sample = replace(sample, columns=[replace(_extended(column, step), given_kind=kind)])
        elif belongs or is_spoilt or (step < 0 and _lacks_its_size(column, row, value)):
            check(own)
            raise InputError(
                f"{grid.location(row, at)}: {not_a_size(text)}. If it is no part of the table, "
                "name the cells that are with size_cells (--size-cells)"
            )
    return sample


def _lacks_its_size(column: AmountColumn, row: int, value: float) -> bool:
    """Whether the row under the headings has no size, but an amount (not a sample's number)."""
    grid, at = column.cell_range.grid, column.size_column.cell_range.column
    own, above = grid.cell(row, at), keywords.normalise(text_of(grid.cell(row - 1, at)))
    beside = [cells.parse_amount(grid.cell(row, column.cell_range.column + on)) for on in (-1, 1)]
    is_number = value > 103 or value - 1 in beside[:1] or value + 1 in beside[1:]
    is_pan = column.kind == "retained" and column.size_column.order[0] == 0 and whole_of(value)
    is_missing = cells.is_blank(own) and keywords.names_sizes(above)
    return bool(is_missing) and not (grid.wide or is_number or is_pan)


def _extended(column: AmountColumn, step: int) -> AmountColumn:
    """The column, its sizes and its tare, each with one more row."""
    sizes, edge = column.size_column, column.size_column.other_edge
    edge = edge and replace(edge, cell_range=edge.cell_range.extended(step))
    sizes = replace(sizes, cell_range=sizes.cell_range.extended(step), other_edge=edge, means=None)
    tare = column.tare and _extended(column.tare, step)
    return replace(
        column, size_column=sizes, cell_range=column.cell_range.extended(step), tare=tare
    )
