"""What the cells around a table add to it: its unit, its own percentiles, and stray rows."""

import re

import numpy as np

from sizing.errors import InputError, quoted
from sizing.reading.shares import whole_of
from sizing.reading.sheets import text_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.find import Table
from sizing.reading.units import Unit

_PERCENTILE = re.compile(
    r"^(?:[dx][vx]?\s*[(\[]?\s*(?:v\s*[,;]\s*)?(?:([159])0(?:[.,][03])?|0[.,]([159])0?))(?![\d.,])"
    r"|cum\s*=\s*([159])0(?:[.,]0+)?\s*%|median"
)
_DATE = re.compile(r"\d[-. ]+[A-Za-z]{3}\b|[A-Za-z]{3}[-. ]\d|\d[-/.]\d+[-/.]\d")
_LINES = 300  # above and below the table, in which to look for percentiles


def unit_of(table: Table) -> Unit | None:
    """The unit in the heading of the sizes, or else the only one that the lines above give them."""
    about_sizes = [line for line in table.preamble if words.SIZE.search(line) or "unit" in line]
    for texts in ([table.size_heading], table.preamble[-1:], about_sizes):
        units = {unit for text in texts for unit in words.length_units(text)}
        if len(units) == 1:
            return units.pop()
    return None


def stated_percentiles(column: Column, unit: Unit, *, only_sample: bool) -> dict[int, float]:
    """The D10, D50 and D90 that the file gives for this sample, in m."""
    table, stated = column.axis.table, {}
    view, first, last = table.view, table.rows[0], table.rows[-1]
    for row in range(max(0, first - _LINES), min(view.height, last + _LINES)):
        for index, cell in enumerate(view.row(row)[:40]):
            if isinstance(cell, float) or not cell[:1].isalpha():
                continue
            label = words.folded(cell)
            heads_the_sizes = index == table.column and row in table.header_rows
            if heads_the_sizes or not (match := _PERCENTILE.search(label)):
                continue
            right = [cell for cell in view.row(row)[index + 1 :] if cell != ""][:1]
            inline = re.split(r"[:=]", label[match.end() :])[1:]
            places = [*inline, *right, view.cell(row + 1, index)]
            for place in places if only_sample else [view.cell(row, column.index)]:
                size = cells.size(place, view.sheet.decimal or ".")
                if size and 0 < size.lower == size.upper:
                    own = next(iter(words.length_units(label)), unit)
                    percent = 10 * int(match[1] or match[2] or match[3] or 5)
                    stated[percent] = size.lower * (1 if size.in_metres else own.factor)
                    break
    return dict(sorted(stated.items()))


def unlabelled_pan(column: Column) -> float:
    """The amount in a row with no size just past the finest, if it can only be the pan.

    Any other row that seems to belong to the table is refused: leaving it out would go unseen.
    """
    axis, pan = column.axis, 0.0
    table, view = axis.table, axis.table.view
    total = float(np.nansum(column.values))
    for end, step in ((table.rows[0], -1), (table.rows[-1], 1)):
        row = end + step
        _refuse_if_it_goes_on(column, end, step)
        value = cells.amount(view.cell(row, column.index), view.sheet.decimal or ".")
        if not value or view.size(row, table.column, "."):
            continue
        own = text_of(view.cell(row, table.column))
        labels = words.folded(" ".join(c for c in view.row(row) if isinstance(c, str)))
        is_total = words.TOTAL.search(labels) or abs(value - total) <= 0.005 * total
        is_header = step < 0 and (words.SIZE.search(labels) or words.length_units(labels))
        if is_total or is_header or _PERCENTILE.search(labels.strip()):
            continue
        whole = whole_of(total + value)
        completes = whole and abs(total + value - whole) < abs(total - whole) / 4
        if column.is_cumulative:
            belongs = False
        else:
            belongs = bool(view.touches(row, end) if column.kind == "weighed" else completes)
        if belongs and end == axis.rows[0] and not axis.has_pan and cells.is_blank(own):
            pan = value
        elif belongs or own[:1].isdigit():
            raise InputError(
                f"{view.place(row, table.column)}: {quoted(own)} is not a size; write a size or "
                '"pan", or set the row apart with a blank line if it is not part of the table'
            )
    return pan


def _refuse_if_it_goes_on(column: Column, end: int, step: int) -> None:
    axis, view = column.axis, column.axis.table.view
    for row in range(end + 2 * step, end + 5 * step, step):
        size = view.size(row, axis.table.column, view.sheet.decimal or ".")
        if size and view.is_number(row, column.index):
            goes_on = size < axis.sizes[0] if end == axis.rows[0] else size > axis.sizes[-1]
            if goes_on and (step > 0 or not words.SIZE.search(axis.table.size_heading)):
                cell = quoted(text_of(view.cell(end + step, axis.table.column)))
                raise InputError(
                    f"{view.place(end + step, axis.table.column)}: {cell} is not a size, and the "
                    "table goes on past it; write a size there, or delete the row"
                    + " (spreadsheets turn a range like 5-10 into a date)"
                    * bool(_DATE.search(cell))
                )
            return
