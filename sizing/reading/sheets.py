"""Any table file as sheets of cells: delimited text, xlsx or xls."""

from __future__ import annotations

import csv
import io
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import islice
from pathlib import Path
from statistics import mode
from typing import TypeAlias

from sizing.errors import InputError, quoted
from sizing.reading.files import decode, read_bytes
from sizing.reading.numbers import decimal_mark, readings

MAX_MEGABYTES = 20
Cell: TypeAlias = str | float


@dataclass(frozen=True)
class Sheet:
    """The rows that are not blank, each with its number in the file. An empty cell is ""."""

    name: str
    rows: list[list[Cell]]
    lines: list[int]
    delimiter: str = ""

    @staticmethod
    def of(name: str, rows: Iterable[tuple[int, Sequence[object]]], delimiter: str = "") -> Sheet:
        """Tidy numbered rows of raw values."""
        sheet = Sheet(name, [], [], delimiter)
        for line, raw in rows:
            row = [_cell(value) for value in raw]
            while row and row[-1] == "":
                row.pop()
            if row:
                sheet.rows.append(row)
                sheet.lines.append(line)
        return sheet

    @cached_property
    def decimal(self) -> str | None:
        """The decimal mark that the sheet's numbers prove."""
        texts = (cell for row in self.rows for cell in row if isinstance(cell, str))
        return decimal_mark(list(islice(filter(_BARE_NUMBER.fullmatch, texts), 2000)))


_BARE_NUMBER = re.compile(r"[-+<>€$£]?[\d.,eE +-]+[%€$£]?")


def _cell(value: object) -> Cell:
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def text_of(cell: Cell) -> str:
    """A cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def read_sheets(path: Path, *, numbers_only: bool = False) -> list[Sheet]:
    """The file's sheets. Its content, not its extension, says what kind of file it is.

    A table of numbers alone may have spaces between its columns, and any code page.
    """
    data = read_bytes(path, MAX_MEGABYTES)
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        from sizing.reading.workbooks import read_workbook

        return [Sheet.of(name, rows) for name, rows in read_workbook(data)]
    text, first_line = decode(data, numbers_only=numbers_only), 1
    if declared := re.match(r'"?sep=(.)"?\n', text, re.IGNORECASE):
        delimiter, text, first_line = declared[1], text[declared.end() :], 2
    else:
        delimiter = _delimiter(text, spaces_split=numbers_only)
    try:
        return [Sheet.of("", _split(text, delimiter, first_line), delimiter)]
    except csv.Error as error:
        raise InputError(f"is not a table ({error}); save it again as CSV or xlsx") from None


def _split(text: str, delimiter: str, line: int = 1) -> Iterable[tuple[int, Sequence[str]]]:
    if delimiter == " ":
        yield from enumerate(_split_at_spaces(text), line)
        return
    reader = csv.reader(io.StringIO(text), delimiter=delimiter, skipinitialspace=True)
    start = line
    for row in reader:
        yield start, row
        start = line + reader.line_num


def _split_at_spaces(text: str) -> list[list[str]]:
    text = re.sub(r"(?m)^[#%]+ |^[-=_ ]{6,}$", "", text)  # a comment's mark, or a ruled line
    # Keep a range, a bound or a unit with its number, and a unit with its heading.
    text = re.sub(r"(?<=\d) ?([-–]) (?=\d)", r"\1", text)
    text = re.sub(r"(?<=[<>]) |(?<! ) (?=[(\[]|%(?:\s|$))|(?<=%) (?=[^\W\d])", "\u00a0", text)
    lines = text.split("\n")
    rows = [re.findall(r"[^ \t]+", line) for line in lines]
    width = mode([len(row) for row in rows if row] or [0])
    # Headings of several words are told apart by the wider gaps between them.
    for index in (index for index, row in enumerate(rows) if len(row) > width):
        phrases = re.findall(r"[^ \t]+(?: [^ \t]+)*", lines[index])
        rows[index] = phrases if len(phrases) == width else rows[index]
    return rows


def _delimiter(text: str, *, spaces_split: bool) -> str:
    """Commas and spaces also occur inside cells, so the other delimiters get the first chance."""
    sample = text[:100_000]

    def data_rows(delimiter: str) -> list[Sequence[str]]:
        try:
            rows = [row for _, row in _split(sample, delimiter) if len(row) > 1]
        except csv.Error:
            return []
        return [row for row in rows if any(map(str.isdigit, "".join(row)))] or rows

    def numeric(rows: list[Sequence[str]]) -> float:
        return sum(sum(bool(readings(cell)) for cell in row) / len(row) for row in rows if row)

    by_comma = data_rows(",")
    split_rows = {delimiter: len(data_rows(delimiter)) for delimiter in "\t;|"}
    best = max(split_rows, key=split_rows.__getitem__)
    if split_rows[best] > len(by_comma) / 2:
        return best
    by_spaces = [row for row in data_rows(" ") if spaces_split and row[0][-1] != ","]
    return " " if numeric(by_spaces) > numeric(by_comma) or (by_spaces and not by_comma) else ","


def pick(names: Sequence[str], wanted: str, what: str) -> int:
    """The position of a sheet or sample, chosen by name or by position from 1."""
    for fold in (str, lambda name: " ".join(name.casefold().split())):
        found = [i for i, name in enumerate(names) if fold(name) == fold(wanted)]
        if len(found) == 1:
            return found[0]
    if re.fullmatch(r"[0-9]{1,9}", wanted) and 1 <= int(wanted) <= len(names):
        return int(wanted) - 1
    found = [i for i, name in enumerate(names) if f"{name} ".startswith(f"{wanted} ")]
    if len(found) == 1:
        return found[0]
    raise InputError(f"no single {what} is called {quoted(wanted)}; choose from {listing(names)}")


def listing(names: Sequence[str]) -> str:
    """Names with their positions, for a message."""
    shown = ", ".join(f"{i} {quoted(name)}" for i, name in enumerate(names[:50], 1))
    return shown + (f" and {len(names) - 50} more" if len(names) > 50 else "")
