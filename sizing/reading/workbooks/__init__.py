"""Readers of workbooks (xlsx, xls, xlsb and ods), with limits on their size."""

import io
import zipfile
from collections.abc import Iterator

from sizing.errors import InputError
from sizing.reading.cells import Cell, Labelled, as_cell
from sizing.reading.files import MEGABYTE
from sizing.reading.workbooks.grid import Grid
from sizing.reading.workbooks.ods import Currencies, survey
from sizing.reading.workbooks.xlsx import main_part, read_xlsx

MAX_UNPACKED_MEGABYTES = 200
MAX_CELLS = 20_000_000


def read_workbook(data: bytes) -> list[Grid]:
    """The cells of each worksheet, hidden or not."""
    grids, cells = [], 0
    try:
        for grid in _read_grids(data):
            grid.merge(MAX_CELLS - cells)
            cells += grid.extent
            _check_extent(cells)
            grids.append(grid)
    except (InputError, KeyboardInterrupt, ImportError):
        raise
    except BaseException:  # a damaged file can make the Rust reader panic, which is no Exception
        raise InputError(
            "is damaged, locked with a password or not a workbook; save it again as xlsx or CSV"
        ) from None
    return grids


def _check_extent(cells: int) -> None:
    if cells > MAX_CELLS:
        raise InputError(
            f"spans over the limit of {MAX_CELLS:,} cells; delete stray cells far from the table"
        )


def _read_grids(data: bytes) -> Iterator[Grid]:
    """Each worksheet, from the reader that suits the file's format."""
    if not data.startswith(b"PK"):
        from sizing.reading.workbooks.xls import read_xls

        try:
            return iter(list(read_xls(data)))
        except Exception:  # xlrd is stricter than Excel, for example about the count of strings
            return _read_with_calamine(data, {})
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_MEGABYTES * MEGABYTE:
        raise InputError(
            f"unpacks to over the limit of {MAX_UNPACKED_MEGABYTES} MB; keep only the sheet needed"
        )
    if (part := main_part(archive)).endswith(".xml"):
        return read_xlsx(archive, part)
    is_ods = "content.xml" in archive.namelist()
    spanned, currencies = survey(archive, MAX_CELLS) if is_ods else (0, {})
    _check_extent(spanned)
    return _read_with_calamine(data, currencies)


def _read_with_calamine(data: bytes, currencies: Currencies) -> Iterator[Grid]:
    """Each worksheet of an ods, xlsb or xls file. calamine gives no errors or number formats."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    for metadata in book.sheets_metadata:
        if metadata.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(metadata.name)
            grid = Grid(metadata.name, metadata.visible != SheetVisibleEnum.Visible)
            top, left = sheet.start or (0, 0)
            for line, row in enumerate(sheet.to_python(), top + 1):
                cells = (
                    (column, _labelled(as_cell(value), currencies.get((grid.name, line, column))))
                    for column, value in enumerate(row, left)
                    if value != ""
                )
                grid.add(line, cells)
            yield grid


def _labelled(cell: Cell, currency: str | None) -> Cell:
    if not (currency and isinstance(cell, float)):
        return cell
    money = Labelled(cell)
    money.label = currency
    return money
