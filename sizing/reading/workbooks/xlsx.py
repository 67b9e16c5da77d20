"""A streaming reader of xlsx files.

It is written by hand because neither library fits. calamine hides errors and formats, and fills the
whole rectangle that the cells span. openpyxl gives merged cells only by building every cell, and a
formula's stored value only by a second reading. With a library, large files were read five times
more slowly.
"""

from __future__ import annotations

import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from xml.etree.ElementTree import Element, iterparse
from zipfile import ZipFile

from sizing.errors import InputError
from sizing.reading.cells import UNCALCULATED, Cell, Fault, column_of, parse_range
from sizing.reading.workbooks.formats import BUILT_IN_FORMATS, apply_format
from sizing.reading.workbooks.grid import Grid

_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_TRUE = ("1", "true")


@dataclass
class _Workbook:
    """What the sheets of a workbook share, and a cell's value depends on."""

    strings: list[str]
    formats: list[str]  # by style
    from_1904: bool
    awaits_calculation: bool


def main_part(archive: ZipFile) -> str:
    """The name of the workbook's own part, or "" if the archive is of another kind."""
    parts = _relationships(archive, "").values()
    found = next((part for kind, part in parts if kind == "officeDocument"), "xl/workbook.xml")
    return found if _stored_name(archive, found) else ""


def read_xlsx(archive: ZipFile, main: str) -> Iterator[Grid]:
    """Each worksheet in turn."""
    related = _relationships(archive, main)
    parts = dict(related.values())
    entries = [
        (tag, dict(e.attrib)) for tag, e in _iter_elements(archive, main, "sheet workbookPr calcPr")
    ]
    settings = {key: value for _, attributes in entries for key, value in attributes.items()}
    strings = _iter_elements(archive, parts.get("sharedStrings", "xl/sharedStrings.xml"), "si")
    book = _Workbook(
        [_string_text(item) for _, item in strings],
        _format_codes(archive, parts.get("styles", "xl/styles.xml")),
        settings.get("date1904") in _TRUE,
        settings.get("fullCalcOnLoad") in _TRUE,
    )
    for sheet in (attributes for tag, attributes in entries if tag == "sheet"):
        kind, part = related.get(next((v for k, v in sheet.items() if "}id" in k), ""), ("", ""))
        if kind == "worksheet":
            if not _stored_name(archive, part):
                raise KeyError(part)
            grid = Grid(sheet["name"], sheet.get("state", "visible") != "visible")
            _fill_grid(grid, _iter_elements(archive, part, "row col mergeCell"), book)
            yield grid


def _stored_name(archive: ZipFile, part: str) -> str | None:
    """The archive's own name for a part, which may differ in case or slashes; else None."""
    names = (n for n in archive.namelist() if n.replace("\\", "/").lower() == part.lower())
    return next(names, None)


def _local_name(element: Element) -> str:
    """The element's tag without its XML namespace."""
    return element.tag.rpartition("}")[2]


def _integer(element: Element, attribute: str) -> int:
    """An attribute's whole number, or 0 if it has none, as when it is left empty."""
    text = element.get(attribute, "").strip()
    return int(text) if text.isdecimal() else 0


def _iter_elements(archive: ZipFile, part: str, tags: str) -> Iterator[tuple[str, Element]]:
    """The part's elements with one of these tags. Each is emptied after its turn."""
    wanted = tags.split()
    if stored := _stored_name(archive, part):
        with archive.open(stored) as file:
            for _, element in iterparse(file):
                if (tag := _local_name(element)) in wanted:
                    yield tag, element
                    element.clear()


def _relationships(archive: ZipFile, part: str) -> dict[str, tuple[str, str]]:
    """The kind and name of each part that this one refers to."""
    folder, name = posixpath.split(part)
    links = _iter_elements(archive, posixpath.join(folder, "_rels", f"{name}.rels"), "Relationship")
    return {
        link.attrib["Id"]: (
            link.attrib["Type"].rpartition("/")[2],
            posixpath.normpath(posixpath.join(folder, link.attrib["Target"])).lstrip("/"),
        )
        for _, link in links
    }


def _format_codes(archive: ZipFile, part: str) -> list[str]:
    """The number format code of each cell style."""
    codes, styles = dict(BUILT_IN_FORMATS), []
    for tag, items in _iter_elements(archive, part, "numFmts cellXfs"):
        if tag == "numFmts":
            codes |= {_integer(item, "numFmtId"): item.get("formatCode", "") for item in items}
        else:
            styles = [_integer(item, "numFmtId") for item in items]
    return [codes.get(number, "") for number in styles]


def _string_text(item: Element) -> str:
    """The text of a string element, plain or in styled runs, without its phonetic guide."""
    pieces = (
        e
        for child in item
        if _local_name(child) != "rPh"
        for e in child.iter()
        if _local_name(e) == "t"
    )
    text = "".join(piece.text or "" for piece in pieces)
    return _ESCAPE.sub(lambda escape: chr(int(escape[1], 16)), text).strip()


def _fill_grid(grid: Grid, elements: Iterator[tuple[str, Element]], book: _Workbook) -> None:
    """Add a sheet's rows, hidden columns and merged ranges to the grid."""
    line = 0
    for tag, element in elements:
        if tag == "mergeCell":
            with suppress(InputError):
                grid.merged.append(parse_range(element.get("ref", "")))
            continue
        if tag == "col":
            if element.get("hidden") in _TRUE:
                first, last = (_integer(element, end) for end in ("min", "max"))
                grid.hidden_columns.append(range(first - 1, last))
            continue
        line, column, cells = _integer(element, "r") or line + 1, -1, []
        if element.get("hidden") in _TRUE and len(element):
            grid.hidden_lines.add(line)
        for cell in element:
            address = cell.get("r")
            column = column_of(address.rstrip("0123456789")) if address else column + 1
            if len(cell):
                cells.append((column, _cell_value(cell, line, column, book)))
        grid.add(line, cells)


def _cell_value(cell: Element, line: int, column: int, book: _Workbook) -> Cell:
    """The value of a cell element, read by its type and number format."""
    kind, children = cell.get("t") or "n", {_local_name(child): child for child in cell}
    if "is" in children:
        return _string_text(children["is"])
    stored = (children["v"].text or "").strip() if "v" in children else None
    if "f" in children:
        # Programs that can't calculate store nothing, or a 0 for Excel to replace on opening.
        is_placeholder = stored == "0" and book.awaits_calculation
        if stored is None or is_placeholder or (not stored and kind != "str"):
            return Fault.at(line, column, UNCALCULATED)
    if not stored:
        return ""
    if kind == "n":
        try:
            number = float(stored)
        except ValueError:  # text, from a program that left out its type
            return stored
        style = _integer(cell, "s")
        code = book.formats[style] if style < len(book.formats) else ""
        return apply_format(number, code, from_1904=book.from_1904) if code else number
    if kind == "s":
        return book.strings[int(stored)]
    if kind == "e":
        return Fault.at(line, column, stored)
    return str(stored in _TRUE) if kind == "b" else stored
