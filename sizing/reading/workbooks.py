"""The cells of an Excel workbook, read within limits."""

import io
import re
import zipfile
from collections.abc import Iterator, Sequence

from python_calamine import CalamineWorkbook, SheetTypeEnum

from sizing.errors import InputError
from sizing.reading.files import MEGABYTE

MAX_UNPACKED_MEGABYTES = 200
MAX_CELLS = 20_000_000
_FILLED_CELL = re.compile(
    rb"""<(?:\w+:)?c\s[^<>]*?\br=["']([A-Z]{1,9})(\d{1,12})["'][^<>]*(?<!/)>"""
)


def read_workbook(data: bytes) -> list[tuple[str, Iterator[tuple[int, Sequence[object]]]]]:
    """Each worksheet's name and numbered rows."""
    try:
        if data.startswith(b"PK"):
            _check_size(zipfile.ZipFile(io.BytesIO(data)))
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        names = [s.name for s in book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        sheets = [book.get_sheet_by_name(name) for name in names]
        return [
            (s.name, enumerate(s.to_python(), s.start[0] + 1 if s.start else 1)) for s in sheets
        ]
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException:  # a damaged file can make the Rust reader panic, which is no Exception
        raise InputError(
            "is damaged, locked with a password or not a workbook; save it again as xlsx or CSV"
        ) from None


def _check_size(archive: zipfile.ZipFile) -> None:
    if sum(item.file_size for item in archive.infolist()) > MAX_UNPACKED_MEGABYTES * MEGABYTE:
        raise InputError(
            f"unpacks to over the limit of {MAX_UNPACKED_MEGABYTES} MB; keep only the sheet needed"
        )
    # The reader allocates the whole rectangle that a sheet's cells span.
    cells = 0
    for name in archive.namelist():
        rows, last_column = 0, (0, b"")
        for cell in _FILLED_CELL.finditer(archive.read(name)):
            rows, last_column = max(rows, int(cell[2])), max(last_column, (len(cell[1]), cell[1]))
        cells += rows * sum((c - 64) * 26**i for i, c in enumerate(reversed(last_column[1])))
    if cells > MAX_CELLS:
        raise InputError(
            f"spans over the limit of {MAX_CELLS:,} cells; delete stray cells far from the table"
        )
