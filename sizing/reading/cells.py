"""What a cell of a table holds, and its address as Excel shows it."""

from __future__ import annotations

import re
from typing import NamedTuple, TypeAlias

from sizing.errors import InputError, quoted

Cell: TypeAlias = str | float
UNCALCULATED = "#FORMULA"
_ADDRESS = r"\$?([A-Z]{1,3})\$?([1-9][0-9]{0,7})"


class Fault(str):
    """An error such as "#REF!", or a formula with no stored value. It matters only if used."""

    where = ""

    @staticmethod
    def at(line: int, column: int, shown: str) -> Fault:
        """The fault of this cell."""
        fault = Fault(shown)
        fault.where = reference(line, column)
        return fault


class Percent(str):
    """A number shown as a per cent: "12.5 %". Its point is always a decimal point."""


class Labelled(float):
    """A number whose format shows a currency or a unit beside it."""

    label = ""


def check(cell: Cell) -> Cell:
    """The cell, unless it has no value to give."""
    if not isinstance(cell, Fault):
        return cell
    if cell == UNCALCULATED:
        raise InputError(
            f"cell {cell.where} is a formula with no stored value; "
            "open the workbook in Excel and save it"
        )
    raise InputError(f"cell {cell.where} shows the error {cell[:20]}; correct it, or clear it")


def as_cell(value: object) -> Cell:
    """A raw value as a cell. An empty one is ""."""
    if isinstance(value, Fault | Percent | float):
        return value
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    return "" if value is None else str(value)


def cell_at(row: list[Cell], column: int) -> Cell:
    """The cell, or "" past the row's end."""
    return row[column] if column < len(row) else ""


def text_of(cell: Cell) -> str:
    """A cell as it would be typed."""
    return cell if isinstance(cell, str) else f"{cell:.15g}"


def is_typed(cell: Cell) -> bool:
    """Whether any number in the cell has the writer's own separators."""
    return isinstance(cell, str) and not isinstance(cell, Percent)


def letters(column: int) -> str:
    """A column's name. Columns count from 0, which is A."""
    before, last = divmod(column, 26)
    return (letters(before - 1) if before else "") + chr(ord("A") + last)


def column_of(name: str) -> int:
    """The inverse of `letters`."""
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
    """From "A2:A20", or from one cell's address."""
    match = re.fullmatch(f"{_ADDRESS}(?::{_ADDRESS})?", "".join(text.upper().split()))
    if not match:
        raise InputError(f'{quoted(text)} is not a range of cells; write it like "A2:A20"')
    top, bottom = sorted(int(line) for line in (match[2], match[4] or match[2]))
    left, right = sorted(column_of(name) for name in (match[1], match[3] or match[1]))
    return Range(top, left, bottom, right)
