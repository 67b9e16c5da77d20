"""The cells of a table: their kinds of value, and their addresses as Excel shows them."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

from sizing.errors import InputError, quoted

Cell: TypeAlias = str | float
UNCALCULATED = "#FORMULA"
_ADDRESS = r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,7})"


class Fault(str):
    """A cell with an error such as "#REF!", or with a formula that has no stored value.

    It is refused only when it is used, so that a stray error does not spoil a good table.
    """

    where = ""

    @staticmethod
    def at(line: int, column: int, error_text: str) -> Fault:
        """An error cell that knows its address."""
        fault = Fault(error_text)
        fault.where = reference(line, column)
        return fault


class Percent(str):
    """A number shown as a per cent: "12.5 %". Its point is always a decimal point."""


class Labelled(float):
    """A number whose format shows a currency or a unit beside it."""

    label = ""


def check(cell: Cell) -> Cell:
    """Return the cell, or refuse it if it is an error or an uncalculated formula."""
    if not isinstance(cell, Fault):
        return cell
    if cell == UNCALCULATED:
        raise InputError(
            f"cell {cell.where} is a formula with no stored value; "
            "open the workbook in Excel and save it"
        )
    raise InputError(f"cell {cell.where} shows the error {cell[:20]}; correct it, or clear it")


def as_cell(value: object) -> Cell:
    """Convert a value from a file reader to a cell. An empty cell is ""."""
    if isinstance(value, Fault | Percent | float):
        return value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def cell_at(row: list[Cell], column: int) -> Cell:
    """The cell in this column, or "" if the row ends before it."""
    return row[column] if column < len(row) else ""


def text_of(cell: Cell) -> str:
    """A cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_typed(cell: Cell) -> bool:
    """Whether the cell is typed text, whose numbers may have either decimal mark."""
    return isinstance(cell, str) and not isinstance(cell, Percent)


def letters(column: int) -> str:
    """The letters that name a column: "A" for column 0, and "AA" for column 26."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def column_of(name: str) -> int:
    """The index of the column with these letters: 0 for "A"."""
    number = 0
    for letter in name:
        number = number * 26 + ord(letter) - ord("A") + 1
    return number - 1


def reference(line: int, column: int) -> str:
    """A cell's address, such as "C7"."""
    return f"{letters(column)}{line}"


class Range(NamedTuple):
    """A block of cells, ends included. Lines count from 1 and columns from 0."""

    top: int
    left: int
    bottom: int
    right: int


def parse_range(text: str) -> Range:
    """The range that a text such as "A2:A20" or "C7" names."""
    match = re.fullmatch(f"{_ADDRESS}(?::{_ADDRESS})?", "".join(text.upper().split()))
    if not match:
        raise InputError(f'{quoted(text)} is not a range of cells; write it like "A2:A20"')
    top, bottom = sorted(int(line) for line in (match[2], match[4] or match[2]))
    left, right = sorted(column_of(name) for name in (match[1], match[3] or match[1]))
    return Range(top, left, bottom, right)
