"""A new Excel workbook: written whole or not at all, and with text that stays text."""

from __future__ import annotations

import io
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.exceptions import FileCreateError
from xlsxwriter.worksheet import Worksheet

from sizing.output.display import printable
from sizing.output.files import replacing

HEADING = {"bold": True, "text_wrap": True, "bottom": 1, "valign": "top"}
_LONGEST = 32_000  # characters; a cell holds few more


class _Sheet(Worksheet):  # type: ignore[misc]
    def write_string(self, row: int, column: int, text: str, style: Any = None) -> Any:
        text = "\n".join(map(printable, text[:_LONGEST].split("\n")))
        if text.startswith("<r>") and text.endswith("</r>"):
            # XlsxWriter takes this shape for its own XML, but escapes the runs of a rich string.
            runs = text[0], text[1], text[2:]
            return self.write_rich_string(row, column, *runs, *([style] if style else []))
        return super().write_string(row, column, text, style)


class _Book(Workbook):  # type: ignore[misc]
    def add_worksheet(self, name: str) -> Any:
        sheet = super().add_worksheet(name, _Sheet)
        sheet.add_write_handler(str, _write_text)
        return sheet


def _write_text(sheet: _Sheet, row: int, column: int, text: str, style: Any = None) -> Any:
    if not text:
        return sheet.write_blank(row, column, None, style)
    return sheet.write_string(row, column, text, style)


@contextmanager
def new_workbook(path: Path, *, streamed: bool = False) -> Iterator[Any]:
    """An XlsxWriter workbook, which is saved if the block finishes.

    `write`, `write_row`, `write_string` and `merge_range` never make a formula or a link of a
    `str`; only `write_formula` does. A `streamed` one holds no rows, so write them in order.
    """
    with replacing(path) as scratch, TemporaryDirectory(ignore_cleanup_errors=True) as spool:
        packed = io.BytesIO()  # a zip file that meets a full disk fails again as it is collected
        book = _Book(packed, {"constant_memory": streamed, "tmpdir": spool})
        yield book
        try:
            book.close()
        except FileCreateError as error:
            raise error.args[0] from None
        scratch.write_bytes(packed.getbuffer())
