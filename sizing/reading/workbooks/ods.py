"""What calamine does not tell of an ods file: how far its sheets reach, and their currencies."""

import re
from collections.abc import Iterator
from itertools import product
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from sizing.reading.cells import Range

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_OFFICE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}"
_CELL_TAGS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")

Currencies = dict[tuple[str, int, int], str]  # by a cell's sheet, line and column


def survey(archive: ZipFile, limit: int) -> tuple[int, Currencies]:
    """The number of cells that the sheets span from A1, and the currency of each sum of money.

    calamine sets memory aside for every cell spanned, so this stops once they are over the limit.
    """
    extents: dict[str, tuple[int, int]] = {}
    currencies: Currencies = {}
    spanned = 0
    for sheet, (top, left, bottom, right), cell in _filled_cells(archive):
        height, width = extents.get(sheet, (0, 0))
        extents[sheet] = bottom, max(width, right + 1)
        spanned += bottom * max(width, right + 1) - height * width
        if spanned > limit:
            break
        if cell.get(f"{_OFFICE}value-type") == "currency":
            # LibreOffice leaves the code out for a bare sign, which the shown text has.
            sign = re.sub(r"[\d\s.,'()−-]", "", "".join(cell.itertext()))
            places = product([sheet], range(top, bottom + 1)[:10_000], range(left, right + 1)[:100])
            currencies |= dict.fromkeys(places, cell.get(f"{_OFFICE}currency") or sign)
    return spanned, currencies


def _filled_cells(archive: ZipFile) -> Iterator[tuple[str, Range, Element]]:
    """Each cell with a value or a formula, with its sheet and the range that it fills."""
    sheet, line = "", 1
    with archive.open("content.xml") as file:
        for event, element in iterparse(file, ("start", "end")):
            if (event, element.tag) == ("start", f"{_TABLE}table"):
                sheet, line = element.get(f"{_TABLE}name", ""), 1
            elif (event, element.tag) == ("end", f"{_TABLE}table-row"):
                rows, column = _repeats(element, "rows"), 0
                for cell in (child for child in element if child.tag in _CELL_TAGS):
                    end = column + _repeats(cell, "columns")
                    if any("value" in name or name.endswith("formula") for name in cell.attrib):
                        yield sheet, Range(line, column, line + rows - 1, end - 1), cell
                    column = end
                line += rows
                element.clear()


def _repeats(element: Element, what: str) -> int:
    return int(element.get(f"{_TABLE}number-{what}-repeated") or 1)
