"""What the cells around a table add to it: its unit, its own percentiles, and stray rows."""

import re
from collections import defaultdict
from itertools import islice

from sizing.errors import InputError, quoted
from sizing.reading.cells import Fault, check, text_of
from sizing.reading.shares import whole_of
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.edges import mean_of
from sizing.reading.sizefile.faults import not_a_size
from sizing.reading.sizefile.samples import Sample
from sizing.reading.units import Unit

_PERCENTILE = re.compile(
    r"^(?:[dx][vx]?\s*[(\[]?\s*(?:v\s*[,;]\s*)?(?:([159])0(?:[.,][03])?|0[.,]([159])0?))(?![\d.,])"
    r"|cum\s*=\s*([159])0(?:[.,]0+)?\s*%|median"
)
_LINES = 300  # above and below the table, in which to look for percentiles


def unit_of(axis: Axis) -> Unit | None:
    """The unit in the heading of the sizes, or else the only one that the lines above give them."""
    if len(axis.units) != 1 and axis.means and (unit := unit_of(axis.means)):
        return Unit(unit.factor * mean_of(axis, axis.means)[2])
    lines = [line for line in axis.header.preamble if not words.OTHER_QUANTITY.search(line)]
    about_sizes = [n for n in lines if words.SIZE.search(n) or words.SIEVE.search(n) or "unit" in n]
    other = [axis.other_edge.heading] if axis.other_edge else []
    last = [line for line in axis.header.preamble[-1:] if line in lines]
    for texts, read in (
        ([axis.heading], words.length_units),
        (other, words.length_units),
        (last if axis.strip.view.wide or not axis.header.rows[1:] else [], words.heading_units),
        (about_sizes, words.heading_units),
        (about_sizes, words.length_units),
    ):
        if len(units := {unit for text in texts for unit in read(text)}) == 1:
            return units.pop()
    return None


def has_percentiles(sheet: Sheet) -> bool:
    """Whether the sheet labels a D10, D50 or D90 near its top."""
    texts = (cell for row in islice(sheet.rows, _LINES) for cell in row[:200])
    labels = (words.folded(cell) for cell in texts if isinstance(cell, str))
    return any(_PERCENTILE.search(label) or "percentile" in label for label in labels)


def stated_percentiles(sample: Sample, unit: Unit, *, only_sample: bool) -> dict[int, float]:
    """The D10, D50 and D90 that the file gives for this sample, in m."""
    axis, found = sample.main.axis, defaultdict(list)
    view, rows = axis.strip.view, axis.strip.rows
    for row in range(max(0, rows[0] - _LINES), rows[-1] + _LINES):
        for index, cell in enumerate(view.row(row)[:40]):
            if isinstance(cell, float) or not cell[:1].isalpha():
                continue
            label = words.folded(cell)
            heads_the_sizes = index == axis.strip.column and row == axis.header.top - 1
            if (heads_the_sizes and not view.wide) or not (match := _PERCENTILE.search(label)):
                continue
            right = [cell for cell in view.row(row)[index + 1 :] if cell != ""][:1]
            inline = re.split(r"[:=]", label[match.end() :])[1:]
            own_columns = [view.cell(row, column.strip.column) for column in sample.columns]
            for place in (
                [*inline, *right, view.cell(row + 1, index)] if only_sample else own_columns
            ):
                size = cells.size(place, view.sheet.decimal or ".")
                if size and 0 < size.lower == size.upper:
                    own = next(iter(words.length_units(label)), unit)
                    percent = 10 * int(match[1] or match[2] or match[3] or 5)
                    found[percent].append(size.lower * (1 if size.in_metres else own.factor))
                    break
    # Figures that differ under one label are those of different samples.
    return {p: sizes[-1] for p, sizes in sorted(found.items()) if max(sizes) < 1.02 * min(sizes)}


def unlabelled_pan(column: Column) -> float:
    """The amount in a row with no size just past the finest, if it can only be the pan.

    Any other row that seems to belong to the table is refused: leaving it out would go unseen.
    """
    axis, view, pan = column.axis, column.strip.view, 0.0
    total, sizes, amounts = float(column.filled.sum()), axis.strip.places, column.strip.places
    for end, step in ((0, -1), (len(sizes) - 1, 1)):
        row, at = sizes[end][0] + step, sizes[end][1]
        cell, own = view.cell(row, amounts[end][1]), view.cell(row, at)
        value = cells.amount(cell, column.strip.decimal or ".")
        if not value or axis.header.shared or cells.size(own):
            continue
        labels = words.folded(" ".join(c for c in view.row(row) if isinstance(c, str)))
        is_total = words.TOTAL.search(labels) or abs(value - total) <= 0.02 * total
        is_header = step < 0 and (words.SIZE.search(labels) or words.length_units(labels))
        if is_total or is_header or _PERCENTILE.search(labels):
            continue
        whole = whole_of(total + value)
        completes = whole and abs(total + value - whole) < abs(total - whole) / 4
        is_weighed = column.kind == "weighed" and view.touches(row, row - step)
        belongs = is_weighed or (completes and not column.is_cumulative)
        text = text_of(own)
        if belongs and end == axis.order[0] and not axis.has_pan and cells.is_blank(own):
            pan = value
        elif belongs or isinstance(own, Fault) or text[:1].isdigit() or words.DATE.search(text):
            check(own)
            raise InputError(
                f"{view.place(row, at)}: {quoted(text)} {not_a_size(text)}. If it is no part of "
                "the table, name the cells that are with size_cells (--size-cells)"
            )
    return pan
