"""The stretches of a column that could be sizes."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

from sizing.errors import InputError
from sizing.reading.cells import Cell
from sizing.reading.shares import MAX_CLASSES
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis, Naming
from sizing.reading.sizefile.cells import Size
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.view import Strip, View

_MOST = 10_000  # stretches in one column
_MOST_ROWS = 500_000  # in one stretch, which may hold many samples
_GAP = 3  # rows of text within one table
_KEYS = 30  # the columns that may name each row's sample


def runs_in(view: View, column: int, mesh: str | None) -> Iterator[Axis]:
    """Each list of sizes, from the top down."""
    count = 0
    for rows in _stretches(view, column):
        if len(rows) > 2 and _is_total(view, rows[-1], column) > _is_total(view, rows[-2], column):
            rows.pop()  # the sum of the sizes, from a formula dragged along the row
        whole = Axis(Strip(view, ((column, rows),)), Header(view, rows[0], column), mesh)
        parts = [rows]
        if len(rows) > 3 and _part(whole, rows[: MAX_CLASSES + 3]).slips:
            is_named = words.SIZE.search(whole.heading) or words.SIEVE.search(whole.heading)
            if words.SAMPLE.search(whole.heading) and not (is_named or view.wide):
                continue  # it names the samples of another column
            parts = _by_sample(whole) or _by_restart(whole)
        if (count := count + len(parts)) > _MOST:
            raise InputError(f"has over the limit of {_MOST:,} tables; keep the one you need")
        yield from (_part(whole, part[: MAX_CLASSES + 3]) for part in parts)


def _is_total(view: View, row: int, column: int) -> bool:
    labels = (str(view.cell(row, column - back)) for back in (1, 2))
    return any(words.TOTAL.search(words.folded(label)) for label in labels)


def _part(axis: Axis, rows: Sequence[int]) -> Axis:
    strip = axis.strip
    is_all = len(rows) == len(strip.rows)
    return axis if is_all else replace(axis, strip=Strip(strip.view, ((strip.column, rows),)))


def _stretches(view: View, column: int) -> Iterator[list[int]]:
    """Where the sizes go on past a few rows of text, those rows are in the table.

    They are left out if they hold no figures, as a subtitle does not, and refused later if they do.
    """
    decimal, rises, falls = view.sheet.decimal or ".", 0, 0
    rows: list[int] = []
    first = last = cells.PAN
    for row, cell in enumerate(view.column(column)):
        if not (size := cells.size(cell, decimal) or (rows and view.size(row, column, decimal))):
            continue
        gap = range(rows[-1] + 1 if rows else row, row)
        is_restyled = size.is_prefixed != last.is_prefixed and size.is_closed and last.is_closed
        if rows and (
            is_restyled or (gap and not _goes_on(view, column, rows, gap, first, last, size))
        ):
            yield rows
            rows, rises, falls = [], 0, 0
        if not rows:
            first = size
        elif gap:
            rows += [between for between in gap if _has_figures(view, between)]
        rows.append(row)
        rises, falls, last = rises + (size > last), falls + (size < last), size
        if len(rows) > _MOST_ROWS:
            raise InputError(f"has over the limit of {_MOST_ROWS:,} rows; keep the sample you need")
        if len(rows) > MAX_CLASSES + 2 and min(rises, falls) > len(rows) / 4:
            break  # so many figures in no order are not sizes
    if rows:
        yield rows


def _goes_on(
    view: View, column: int, rows: list[int], gap: range, first: Size, last: Size, size: Size
) -> bool:
    if len(gap) > _GAP or cells.PAN in (last, size if len(rows) == 1 else None):
        return False

    def is_named(top: int) -> bool:
        heading = Header(view, top, column).over_sizes
        return bool(
            words.SIZE.search(heading)
            or words.SIEVE.search(heading)
            or words.heading_units(heading)
        )

    if len(rows) == 1:
        return not view.wide and is_named(rows[0]) and all(_has_figures(view, row) for row in gap)
    is_onward = first < last < size or first > last > size
    is_repeat = all(view.row(row) == view.row(rows[0] - 1) for row in gap)
    return is_onward and (is_repeat or view.wide or not is_named(gap.stop))


def _has_figures(view: View, row: int) -> bool:
    return any(cells.amount(cell) is not None for cell in view.row(row)[:_KEYS])


def _by_sample(axis: Axis) -> list[list[int]]:
    """The rows of each sample, if some column names them and leaves each one's sizes in order."""
    view, column, rows = axis.strip.view, axis.strip.column, axis.strip.rows

    def grouped(key: int, rows: list[int]) -> list[list[int]]:
        groups: dict[Cell, list[int]] = {}
        label: Cell = ""
        for row in rows:
            label = label if view.cell(row, key) == "" else view.cell(row, key)
            groups.setdefault(label, []).append(row)
        parts = (_part(axis, part) for part in groups.values())
        is_sound = "" not in groups and not any(part.slips for part in parts)
        return [*groups.values()] if is_sound else []

    if view.wide or _part(axis, rows[:600]).naming == Naming.SOMETHING_ELSE:
        return []
    for key in (key for key in range(min(view.width, _KEYS)) if key != column):
        if len({view.cell(row, key) for row in rows[:600]}) <= len(rows[:600]) / 2:
            groups = grouped(key, [*rows[:600]]) and grouped(key, [*rows])
            if groups and min(map(len, groups)) > 2:
                return groups
    return []


def _by_restart(axis: Axis) -> list[list[int]]:
    """Where the sizes start again, so does a table."""
    view, column, rows = axis.strip.view, axis.strip.column, axis.strip.rows
    parts: list[list[int]] = [[]]
    first = last = view.cell(rows[0], column)
    for row in rows:
        if (cell := view.cell(row, column)) == first != last and len(parts[-1]) > 2:
            parts.append([])
        parts[-1].append(row)
        last = cell
    return parts
