"""The extent of an ods file's sheets, measured before calamine sets memory aside for them."""

from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_CELL_TAGS = (f"{_TABLE}table-cell", f"{_TABLE}covered-table-cell")


def cells_spanned(archive: ZipFile) -> int:
    """The number of cells from A1 to the last filled row and column, summed over the sheets."""
    total = line = height = width = 0
    with archive.open("content.xml") as file:
        for _, element in iterparse(file):
            if element.tag == f"{_TABLE}table-row":
                line += int(element.get(f"{_TABLE}number-rows-repeated") or 1)
                if filled := _filled_width(element):
                    height, width = line, max(width, filled)
                element.clear()
            elif element.tag == f"{_TABLE}table":
                total += height * width
                line = height = width = 0
    return total


def _filled_width(row: Element) -> int:
    """The number of columns up to the row's last cell that has a value or a formula."""
    column = width = 0
    for cell in (child for child in row if child.tag in _CELL_TAGS):
        column += int(cell.get(f"{_TABLE}number-columns-repeated") or 1)
        if any("value" in name or name.endswith("formula") for name in cell.attrib):
            width = column
    return width
