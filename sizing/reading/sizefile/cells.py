"""Parsing one cell of a size table as a size or as an amount of dust."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from sizing.reading.cells import Cell, Fault, Labelled, Percent
from sizing.reading.numbers import read_number
from sizing.reading.sizefile import keywords
from sizing.reading.units import find_unit

_BARE = re.compile(r"[0-9]{1,30}(?:\.[0-9]*)?")
_VALUE = r"([.,]?\d(?:[\d.,]|[ '](?=\d{3}))*(?:e[-+]?\d+)?|inf(?:inity)?|∞)\s*([a-z\"]*)\.?"
_PLAIN = re.compile(rf"(?:\+|(?:retained )?on)?\s*{_VALUE}")
_BELOW = re.compile(
    rf"(?:<=?|≤|-|lt|under|below|less than|up to|passing|thru|through|minus)\s*{_VALUE}"
)
_ABOVE = re.compile(
    rf"(?:>=?|≥|gt|over|above|more than|plus)\s*{_VALUE}|{_VALUE}\s*(?:\+|-|plus|and \w+)"
)
_RANGE = re.compile(
    rf"(?:-|from|over)?\s*{_VALUE}\s*(?:-+|/?\+|/|\.\.+|~|to|bis|a)\s*<?\s*{_VALUE}"
)
_INTERVAL = re.compile(rf"[(\[]{_VALUE}[,;]\s?{_VALUE}[)\]]")
_IN_BRACKETS = re.compile(r".*\(([<>]?\s?\d[^()]*[a-z])\)|([\d.,]+)\s?\(([a-z]+)\)")
_INCHES = re.compile(r'(?:(\d)[ -])?(1?[13579])/(2|4|8|16)\s*(?:in\.?|inch|"+)?')
_SIEVE_MARK = re.compile(r"\bno\b\.?|\bno(?=\d)|\bn°|#|mesh\b")
_PREFIX = re.compile(r"([a-z%]{1,12}) ?(?=[\d<>]|[lg]t ?\d)(.*)")
_SPOILT = re.compile(r"[<>~≈lO]?[.,]?\s?\d|#[^\W\d][\w/]*[!?]|#N[/.]?[AVDB]|Err:\d|[#?*\ufffd]+$")
_BLANKS = {"", "-", "--", "---", "–", "—"}
_MASS_UNITS = ("mg", "kg", "µg", "g", "мг", "кг", "г")
_NO_VALUE = {"na", "n/a", "nan", "null", "none", "n.a.", "n.d.", "nd"}


class Size(NamedTuple):
    """A range of sizes; a single size has equal ends, and a pan is the size 0."""

    lower: float
    upper: float
    in_metres: bool = False  # the cell gave its own unit
    is_mesh: bool = False  # it is marked as a sieve number
    is_prefixed: bool = False  # as a program's column names are: "X0.5", "F1-2"

    @property
    def nominal(self) -> float:
        """The one size that stands for the cell: the top of a range, or the 50 of ">50"."""
        return self.lower if self.upper == math.inf else self.upper

    @property
    def is_single(self) -> bool:
        """Whether it is one size, and not a range."""
        return self.lower == self.upper

    @property
    def is_closed(self) -> bool:
        """Whether it is neither a pan nor an open class."""
        return self.lower > 0 and self.upper < math.inf


PAN = Size(0.0, 0.0)


def is_blank(cell: Cell) -> bool:
    """Whether the cell is empty or holds only a dash."""
    return cell in _BLANKS


def has_no_value(cell: Cell) -> bool:
    """Whether it is "NA" or the like."""
    return isinstance(cell, str) and cell.lower() in _NO_VALUE


def is_spoilt(cell: Cell) -> bool:
    """Whether the cell looks like a figure gone wrong: "#REF!", "5O", "?" or a date."""
    if isinstance(cell, float) or is_blank(cell):
        return False
    return isinstance(cell, Fault) or bool(_SPOILT.match(cell) or keywords.DATE.search(cell))


def mass_unit(cell: Cell) -> str:
    """The unit of mass after the cell's number, or ""."""
    text = cell.label if isinstance(cell, Labelled) else cell if isinstance(cell, str) else ""
    return next((unit for unit in _MASS_UNITS if text.endswith(unit)), "")


def parse_amount(cell: Cell, decimal: str | None = ".") -> float | None:
    """The number in a cell, with or without a per cent sign or a unit of mass."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if decimal == "." and _BARE.fullmatch(cell):
        return float(cell)
    number = cell.removesuffix("%").removesuffix(mass_unit(cell))
    return read_number(number, "." if isinstance(cell, Percent) else decimal) if number else None


def parse_size(cell: Cell, decimal: str | None = ".") -> Size | None:
    """The size in a cell, or None if it holds none.

    It reads "5", "63 µm", "5-15", "<2", "> 50", "No. 40", "No. 4 (4.75 mm)" and "pan".
    """
    if isinstance(cell, Labelled) and (labelled := _parse_size_text(f"{cell!r} {cell.label}", ".")):
        return labelled
    if isinstance(cell, float):
        return None if not abs(cell) < 1e30 else Size(0.0, -cell) if cell < 0 else Size(cell, cell)
    if decimal == "." and _BARE.fullmatch(cell):
        return Size(float(cell), float(cell))
    return _parse_size_text(cell, decimal) if 0 < len(cell) <= 40 else None


@lru_cache(maxsize=1 << 12)
def _parse_size_text(cell: str, decimal: str | None) -> Size | None:
    """The size in a cell that is more than a bare number."""
    # A name made by a program has "_" for a decimal point, or else between the ends of a range.
    separator = "." if re.search(r"^[Xx]|\d-\d|to|[<>]", cell) else "-"
    text = re.sub(r"(?<=\d)M$", " mesh", re.sub(r"(?<=\d)_(?=\d)", separator, cell))
    text = re.sub("[–—‐‑]", "-", re.sub(r"\s*[(\[](%|g)[)\]]$", "", keywords.normalise(text)))
    if bracketed := _IN_BRACKETS.fullmatch(text):
        text = bracketed[1] or bracketed[2] + bracketed[3]
    if inches := _INCHES.fullmatch(text):
        metres = (int(inches[1] or 0) + int(inches[2]) / int(inches[3])) * 0.0254
        return Size(metres, metres, in_metres=True)
    if found := _parse_range(text, decimal):
        return found
    if found := _parse_range(_SIEVE_MARK.sub("", text).strip(), decimal):
        return found._replace(is_mesh=not found.in_metres)
    if (name := _PREFIX.fullmatch(text)) and (found := _parse_range(name[2], decimal)):
        is_figure = not found.in_metres or keywords.STATISTIC.search(text)
        is_plain = found.lower == found.upper and is_figure
        if not is_plain or name[1] in ("x", "size", "um", "mm"):
            return found._replace(is_prefixed=True)
    return PAN if is_pan(cell) else None


def _parse_range(text: str, decimal: str | None) -> Size | None:
    """The size in text that is exactly a number, a bound or a range."""
    for pattern in (_PLAIN, _BELOW, _ABOVE, _RANGE, _INTERVAL):
        match = pattern.fullmatch(text)
        found = [group for group in match.groups() if group is not None] if match else []
        if found and (values := _parse_lengths(found[::2], found[1::2], decimal)):
            lower = 0.0 if pattern is _BELOW else min(values)
            return Size(lower, math.inf if pattern is _ABOVE else max(values), any(found[1::2]))
    return None


def _parse_lengths(numbers: list[str], units: list[str], decimal: str | None) -> list[float]:
    """The numbers, in m if any has a unit; empty if one can't be read."""
    values = []
    for digits, own_unit in zip(numbers, units, strict=True):
        number = math.inf if digits[0] in "i∞" else read_number(digits, decimal)
        unit = find_unit("particle size", own_unit or max(units) or "m")
        if number is None or unit is None or 1e30 < number < math.inf or 0 < number < 1e-30:
            return []
        values.append(number * unit.factor)
    return values


def is_pan(cell: Cell) -> bool:
    """Whether the cell labels what fell through the last sieve."""
    if isinstance(cell, float) or not cell or len(cell.split()) > 2 or ":" in cell:
        return False
    text = keywords.normalise(cell)
    return bool(keywords.PAN.search(text)) and not keywords.TOTAL.search(text)
