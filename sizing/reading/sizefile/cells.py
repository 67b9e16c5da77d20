"""What one cell of a size table says."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from sizing.reading.numbers import read_number
from sizing.reading.sheets import Cell
from sizing.reading.sizefile import words
from sizing.reading.units import find_unit

_VALUE = r"([.,]?\d(?:[\d.,]|[ '](?=\d{3}))*(?:e[-+]?\d+)?|inf(?:inity)?|∞)\s*([a-z\"]*)\.?"
_PLAIN = re.compile(rf"\+?\s*{_VALUE}")
_BELOW = re.compile(rf"(?:<=?|≤|-|under|below|less than|up to|passing)\s*{_VALUE}")
_ABOVE = re.compile(rf"(?:>=?|≥|over|above|more than)\s*{_VALUE}|{_VALUE}\s*(?:\+|-|and \w+)")
_RANGE = re.compile(rf"-?\s*{_VALUE}\s*(?:-+|\+|\.\.+|~|to|bis|a)\s*<?\s*{_VALUE}")
_INTERVAL = re.compile(rf"[(\[]{_VALUE}[,;]\s{_VALUE}[)\]]")
_IN_BRACKETS = re.compile(r".*\((\d[^()]*[a-z])\)")
_NOTHING = {"", "-", "--", "–", "—"}


class Size(NamedTuple):
    """A range of sizes; a single size has equal ends, and a pan is the size 0."""

    lower: float
    upper: float
    in_metres: bool = False  # the cell gave its own unit


PAN = Size(0.0, 0.0)


def is_blank(cell: Cell) -> bool:
    """Empty, or a dash."""
    return cell in _NOTHING


@lru_cache(maxsize=1 << 12)
def amount(cell: Cell, decimal: str | None) -> float | None:
    """The number in a cell, with or without a per cent sign or a unit of mass."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    return read_number(cell.removesuffix("%").removesuffix("g"), decimal)


@lru_cache(maxsize=1 << 12)
def size(cell: Cell, decimal: str | None) -> Size | None:
    """From "5", "63 µm", "5-15", "<2", "> 50", "No. 4 (4.75 mm)" or "pan"."""
    if isinstance(cell, float):
        return Size(0.0, -cell) if cell < 0 else Size(cell, cell)
    if not cell or len(cell) > 40:
        return None
    text = re.sub("[–—−‐‑]", "-", words.folded(cell.removeprefix("X"))).strip()  # R adds an X
    if bracketed := _IN_BRACKETS.fullmatch(text):
        text = bracketed[1]
    for pattern in (_PLAIN, _BELOW, _ABOVE, _RANGE, _INTERVAL):
        match = pattern.fullmatch(text)
        found = [group for group in match.groups() if group is not None] if match else []
        if found and (values := _values(found[::2], found[1::2], decimal)):
            lower = 0.0 if pattern is _BELOW else min(values)
            return Size(lower, math.inf if pattern is _ABOVE else max(values), any(found[1::2]))
    return PAN if is_pan(cell) else None


@lru_cache(maxsize=1 << 12)
def is_pan(cell: Cell) -> bool:
    """Whether the cell labels what fell through the last sieve."""
    if isinstance(cell, float) or len(cell.split()) > 2 or ":" in cell:
        return False
    text = words.folded(cell)
    return bool(words.PAN.search(text)) and not words.TOTAL.search(text)


def _values(numbers: list[str], units: list[str], decimal: str | None) -> list[float]:
    values = []
    for digits, own_unit in zip(numbers, units, strict=True):
        number = math.inf if digits[0] in "i∞" else read_number(digits, decimal)
        spelling = own_unit or max(units)
        unit = find_unit("particle size", spelling or "m")
        if number is None or unit is None:
            return []
        values.append(number * unit.factor)
    return values
