"""The table at the cells that the user gives in size_cells and amount_cells."""

from __future__ import annotations

import re
from bisect import bisect_left, bisect_right
from dataclasses import replace

from sizing.errors import InputError, located, quoted
from sizing.reading.cells import Range, parse_range
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.checks import check_sizes
from sizing.reading.sizefile.choose_tables import TableGroup, best_tables
from sizing.reading.sizefile.grid import CellRange, Grid
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.size_column import SizeColumn
from sizing.reading.sizefile.table import Table

_MAX_CELLS = 100_000
_MINUS = re.compile(r"(?<=\d)\s*-(?=.*:)")  # between the gross masses and their tares
_Address = tuple[int, int]  # a line from 1, and a column from 0


def _parse_ranges(text: str) -> list[Range]:
    """The ranges in text such as "A2:A20" or "A2:A11,D2:D10"."""
    found = [parse_range(part) for part in text.replace(";", ",").split(",")]
    if sum((r.bottom - r.top + 1) * (r.right - r.left + 1) for r in found) > _MAX_CELLS:
        raise InputError(f"{quoted(text)} is over {_MAX_CELLS:,} cells; name fewer")
    return found


def table_at_cells(
    sheet: Sheet, size_cells: str | None, amount_cells: str | None, mesh: str | None
) -> TableGroup:
    """The table at the given cells. If only one range is given, the other is found beside it."""
    if size_cells is None:
        found = best_tables(sheet, mesh)
        if not found or len({table.size_column.reference for table in found.tables}) > 1:
            raise InputError('amount_cells needs size_cells (--size-cells) here, like "A2:A20"')
        size_cells = found.tables[0].size_column.reference
    table = _table(sheet, size_cells, amount_cells, mesh)
    check_sizes(table.size_column)
    return TableGroup([table], is_given=True)


def _table(sheet: Sheet, size_cells: str, amount_cells: str | None, mesh: str | None) -> Table:
    amount_cells, *tare_cells = _MINUS.split(amount_cells or "", maxsplit=1)
    with located("size_cells"):
        is_wide, sizes = _addresses(size_cells, most=2)
    with located("amount_cells"):
        amounts_wide, (amounts,) = (
            _addresses(amount_cells, most=1) if amount_cells else (is_wide, sizes[:1])
        )
        tares = [_addresses(text, most=1)[1][0] for text in tare_cells]
        if any(len(tare) != len(amounts) for tare in tares):
            raise InputError('give one tare for each gross mass, like "C2:C9-B2:B9"')
    if len(sizes) == 1 and _are_two_edges(sizes[0], len(amounts), is_wide=is_wide):
        sizes = [sizes[0][: len(amounts)], sizes[0][len(amounts) :]]
    if len(amounts) != len(sizes[0]):
        raise InputError(
            f"size_cells has {len(sizes[0])} cells and amount_cells has {len(amounts)}; "
            "give one amount for each size, with no headings"
        )
    plain, grid = Grid(sheet, wide=False), Grid(sheet, is_wide)
    kept = [
        index
        for index, addresses in enumerate(zip(*sizes, amounts, strict=True))
        if any(plain.cell(_row_of(sheet, line), column) != "" for line, column in addresses)
    ]
    if len(kept) < 2:
        raise InputError(f"has fewer than two sizes in {size_cells[:60]}; check size_cells")
    cell_ranges = [_cell_range(grid, [addresses[index] for index in kept]) for addresses in sizes]
    size_columns = [SizeColumn(cell_range, _header(cell_range), mesh) for cell_range in cell_ranges]
    size_columns.sort(key=lambda size_column: -len(size_column.sizes))
    size_column = (
        replace(size_columns[0], other_edge=size_columns[1])
        if len(size_columns) > 1
        else size_columns[0]
    )

    def column_at(addresses: list[_Address]) -> AmountColumn:
        cell_range = _cell_range(Grid(sheet, amounts_wide), [addresses[index] for index in kept])
        is_beside = amounts_wide == is_wide and cell_range.rows[0] == size_column.cell_range.rows[0]
        header = size_column.header if is_beside else _header(cell_range)
        return AmountColumn.from_header(header, size_column, cell_range)

    if amount_cells:
        tare = column_at(tares[0]) if tares else None
        return Table(size_column, [replace(column_at(amounts), tare=tare)])
    if len(size_column.cell_range.parts) > 1:
        raise InputError("size_cells names several blocks; name their amount_cells too")
    beside = map(
        size_column.cell_range.in_column, range(max(s.column for s in cell_ranges) + 1, grid.width)
    )
    filled = (s for s in beside if any(cells.parse_amount(cell) is not None for cell in s.cells))
    return Table(
        size_column,
        [
            AmountColumn.from_header(size_column.header, size_column, cell_range)
            for cell_range in filled
        ],
    )


def _are_two_edges(sizes: list[_Address], count: int, *, is_wide: bool) -> bool:
    """Whether the addresses are two lists of `count` cells that stand level with each other."""
    along = [column if is_wide else line for line, column in sizes]
    return along[:count] == along[count:]


def _addresses(text: str, most: int) -> tuple[bool, list[list[_Address]]]:
    """Whether the cells run across, and their addresses: two lists for two columns of edges."""
    found = _parse_ranges(text)
    # The first range of several cells shows the direction, or else the first two single cells do.
    block = next((r for r in found if r[:2] != r[2:]), None)
    is_wide = found[0].top == found[:2][-1].top
    if block:
        is_wide = block.right - block.left > block.bottom - block.top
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
    """The index of a line among the rows that are not blank; -1 if it is blank."""
    row = bisect_left(sheet.lines, line)
    return row if row < bisect_right(sheet.lines, line) else -1


def _cell_range(grid: Grid, addresses: list[_Address]) -> CellRange:
    parts: list[tuple[int, list[int]]] = []
    for line, index in addresses:
        if (found := _row_of(grid.sheet, line)) < 0:
            raise InputError(f"has nothing in row {line}; check size_cells and amount_cells")
        row, column = (index, found) if grid.wide else (found, index)
        if not parts or parts[-1][0] != column:
            parts.append((column, []))
        parts[-1][1].append(row)
    return CellRange(grid, tuple(parts))


def _header(cell_range: CellRange) -> Header:
    """The header of the whole column, even if the range is only part of it."""
    top = cell_range.rows[0]
    while cells.parse_size(cell_range.grid.cell(top - 1, cell_range.column)):
        top -= 1
    return Header(cell_range.grid, top, cell_range.column)
