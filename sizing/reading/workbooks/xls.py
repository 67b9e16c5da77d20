"""A reader of xls files, the format that Excel wrote until 2007."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from sizing.reading.cells import UNCALCULATED, Cell, Fault, Range, as_cell
from sizing.reading.workbooks.formats import apply_format
from sizing.reading.workbooks.grid import Grid

# The RECALCID record, which names the program that last calculated the workbook.
_WAS_CALCULATED = b"\xc1\x01\x08\x00\xc1\x01"


def read_xls(data: bytes) -> Iterator[Grid]:
    """Each worksheet in turn."""
    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        on_demand=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )
    formats = (book.format_map.get(style.format_key) for style in book.xf_list)
    codes = [(found and found.format_str) or "" for found in formats]
    # A formula never calculated has "" for its value. So may a plain cell, from the shared texts.
    empty_is_uncalculated = _WAS_CALCULATED not in data and "" not in book._sharedstrings

    def value(cell: Any, line: int, column: int) -> Cell:
        if cell.ctype in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            code = codes[cell.xf_index] if cell.xf_index < len(codes) else ""
            return apply_format(float(cell.value), code, from_1904=book.datemode == 1)
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Fault.at(line, column, xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_TEXT and not cell.value and empty_is_uncalculated:
            return Fault.at(line, column, UNCALCULATED)
        return as_cell(bool(cell.value) if cell.ctype == xlrd.XL_CELL_BOOLEAN else cell.value)

    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        grid = Grid(sheet.name, bool(sheet.visibility))
        for line, row in enumerate(sheet.get_rows(), 1):
            grid.add(line, ((i, value(cell, line, i)) for i, cell in enumerate(row)))
        # xlrd counts rows from 0, and leaves out the end of a range.
        for top, row_end, left, column_end in sheet.merged_cells:
            grid.merged.append(Range(top + 1, left, row_end, column_end - 1))
        grid.hidden_lines |= {i + 1 for i, row in sheet.rowinfo_map.items() if row.hidden}
        grid.hidden_columns += [range(i, i + 1) for i, c in sheet.colinfo_map.items() if c.hidden]
        book.unload_sheet(index)
        yield grid
