"""Tables whose rows must be rearranged before they can be read as one column of sizes."""

from __future__ import annotations

from collections.abc import Iterable
from itertools import pairwise

from sizing.reading.sheets import Cell, Sheet
from sizing.reading.sizefile.find import Table


def reshaped(tables: list[Table]) -> Sheet | None:
    """The sheet with its blocks joined or its samples grouped, if it seems to need that."""
    if not tables or tables[0].view.wide:
        return None
    return _joined(tables) if len(tables) > 1 else _grouped(tables[0])


def _joined(tables: list[Table]) -> Sheet | None:
    """Blocks that each take up where another ends, as on a printed page, are one table."""
    first = tables[0]
    blocks = sorted(tables, key=lambda table: min(table.sizes))
    overlap = any(max(one.sizes) >= min(other.sizes) for one, other in pairwise(blocks))
    if overlap or len({frozenset(table.units) for table in tables}) > 1:
        return None
    width = min(table.stop - table.column for table in tables)

    def cut(table: Table, rows: Iterable[int]) -> list[tuple[int, list[Cell]]]:
        return [(row, table.view.row(row)[table.column :][:width]) for row in rows]

    body = cut(first, first.header_rows)
    for table in blocks:
        body += cut(table, table.rows if table.sizes[0] < table.sizes[-1] else table.rows[::-1])
    start = min(first.header_rows, default=first.top)
    return _replacing(first.view.sheet, start, max(t.rows[-1] for t in tables) + 1, body)


def _grouped(table: Table) -> Sheet | None:
    """Where samples take turns at each size, each one's rows are put together."""
    view, rows = table.view, table.rows
    if table.sizes[0] != table.sizes[1]:
        return None
    for column in range(view.width):
        labels = [view.cell(row, column) for row in rows]
        order = {label: position for position, label in enumerate(dict.fromkeys(labels))}
        if len(order) > 1 and labels == list(order) * (len(rows) // len(order)) != list(order):
            grouped = sorted(rows, key=lambda row: order[view.cell(row, column)])
            body = [(row, view.row(row)) for row in grouped]
            return _replacing(view.sheet, rows[0], rows[-1] + 1, body)
    return None


def _replacing(sheet: Sheet, start: int, stop: int, body: list[tuple[int, list[Cell]]]) -> Sheet:
    """The sheet with these rows in place of those from start to stop. Each keeps its number."""
    rows = list(enumerate(sheet.rows))
    numbered = ((sheet.lines[row], cells) for row, cells in rows[:start] + body + rows[stop:])
    return Sheet.of(sheet.name, numbered, sheet.delimiter)
