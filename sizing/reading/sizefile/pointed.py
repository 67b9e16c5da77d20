"""A table at the cells that the user names."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from dataclasses import replace

from sizing.errors import InputError, located, quoted
from sizing.reading.cells import Range, parse_range
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.faults import check_sizes
from sizing.reading.sizefile.find import Reading, find_reading
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.table import Table
from sizing.reading.sizefile.view import Strip, View

_MOST_CELLS = 100_000
_Address = tuple[int, int]  # a line from 1, and a column from 0


def ranges_of(text: str) -> list[Range]:
    """From "A2:A20", or from several ranges with commas between them."""
    found = [parse_range(part) for part in text.replace(";", ",").split(",")]
    if sum((r.bottom - r.top + 1) * (r.right - r.left + 1) for r in found) > _MOST_CELLS:
        raise InputError(f"{quoted(text)} is over {_MOST_CELLS:,} cells; name fewer")
    return found


def pointed_reading(
    sheet: Sheet, size_cells: str | None, amount_cells: str | None, mesh: str | None
) -> Reading:
    """Given only one of the two, the other is what stands beside it."""
    if size_cells is None:
        found = find_reading(sheet, mesh)
        if not found or len({table.axis.reference for table in found.tables}) > 1:
            raise InputError('amount_cells needs size_cells (--size-cells) here, like "A2:A20"')
        size_cells = found.tables[0].axis.reference
    table = _table(sheet, size_cells, amount_cells, mesh)
    check_sizes(table.axis)
    return Reading([table], is_pointed=True)


def _table(sheet: Sheet, size_cells: str, amount_cells: str | None, mesh: str | None) -> Table:
    with located("size_cells"):
        is_wide, sizes = _lists(size_cells, most=2)
    with located("amount_cells"):
        amounts_wide, (amounts,) = (
            _lists(amount_cells, most=1) if amount_cells else (is_wide, sizes[:1])
        )
    if len(amounts) != len(sizes[0]):
        raise InputError(
            f"size_cells has {len(sizes[0])} cells and amount_cells has {len(amounts)}; "
            "give one amount for each size, with no headings"
        )
    plain, view = View(sheet, wide=False), View(sheet, is_wide)
    kept = [
        index
        for index, addresses in enumerate(zip(*sizes, amounts, strict=True))
        if any(plain.cell(_row_of(sheet, line), column) != "" for line, column in addresses)
    ]
    if len(kept) < 2:
        raise InputError(f"has fewer than two sizes in {size_cells[:60]}; check size_cells")
    strips = [_strip(view, [addresses[index] for index in kept]) for addresses in sizes]
    axes = [Axis(strip, _header(strip), mesh) for strip in strips]
    axes.sort(key=lambda axis: -len(axis.sizes))
    axis = replace(axes[0], other_edge=axes[1]) if len(axes) > 1 else axes[0]
    if amount_cells:
        strip = _strip(View(sheet, amounts_wide), [amounts[index] for index in kept])
        is_beside = amounts_wide == is_wide and strip.rows[0] == axis.strip.rows[0]
        return Table(
            axis, [Column.under(axis.header if is_beside else _header(strip), axis, strip)]
        )
    if len(axis.strip.parts) > 1:
        raise InputError("size_cells names several blocks; name their amount_cells too")
    beside = map(axis.strip.beside, range(max(s.column for s in strips) + 1, view.width))
    filled = (s for s in beside if any(cells.amount(cell) is not None for cell in s.cells))
    return Table(axis, [Column.under(axis.header, axis, strip) for strip in filled])


def _lists(text: str, most: int) -> tuple[bool, list[list[_Address]]]:
    """Whether the cells run across, and their addresses: two lists for two columns of edges."""
    found = ranges_of(text)
    top, left, bottom, right = found[0]
    is_wide = right - left > bottom - top or (found[0][:2] == found[0][2:] and top == found[-1].top)
    lists: dict[int, list[_Address]] = {}
    for top, left, bottom, right in found:
        for line in range(top, bottom + 1):
            for column in range(left, right + 1):
                lists.setdefault(line - top if is_wide else column - left, []).append(
                    (line, column)
                )
    if len(lists) > most or len({len(addresses) for addresses in lists.values()}) > 1:
        raise InputError(f'{quoted(text)} is not one column or one row; write it like "A2:A20"')
    return is_wide, [*lists.values()]


def _row_of(sheet: Sheet, line: int) -> int:
    """Its place among the rows that are not blank; -1 if it is blank."""
    row = bisect_left(sheet.lines, line)
    return row if row < bisect_right(sheet.lines, line) else -1


def _strip(view: View, addresses: list[_Address]) -> Strip:
    parts: list[tuple[int, list[int]]] = []
    for line, index in addresses:
        if (found := _row_of(view.sheet, line)) < 0:
            raise InputError(f"has nothing in row {line}; check size_cells and amount_cells")
        row, column = (index, found) if view.wide else (found, index)
        if not parts or parts[-1][0] != column:
            parts.append((column, []))
        parts[-1][1].append(row)
    return Strip(view, tuple(parts))


def _header(strip: Strip) -> Header:
    """That of the whole column, even if only part of it is named."""
    top = strip.rows[0]
    while cells.size(strip.view.cell(top - 1, strip.column)):
        top -= 1
    return Header(strip.view, top, strip.column)
