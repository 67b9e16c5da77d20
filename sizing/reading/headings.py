"""A column's heading, and the unit that it gives to the cells below."""

from __future__ import annotations

import re
from functools import lru_cache
from typing import NamedTuple

from sizing.errors import InputError
from sizing.reading.cells import Cell, Labelled, check, is_typed, text_of
from sizing.reading.numbers import read_number
from sizing.reading.prices import KNOWN_CODES, is_currency
from sizing.reading.quantity import split_number
from sizing.reading.units import KINDS, find_unit

_UNIT_IN_HEADING = re.compile(r"([^\[(,]*)(?:\[(.*)\]|\((.*)\)|,(.*))", re.DOTALL)
# Only common codes are listed, since three capitals could as well be a vendor's name.
USUAL_CURRENCY = re.compile(
    r"(?:US?|AU?|CA?|NZ|SG?|HK|R|MX|NT)?\$|[£¥\u20a0-\u20bf]|USD|EUR|GBP|CHF|CAD|AUD|NZD|SGD|HKD|MXN"
    r"|JPY|CNY|RMB|INR|KRW|SEK|NOK|DKK|PLN|CZK|HUF|RON|TRY|BRL|ZAR|AED|SAR|THB|MYR|IDR|TWD"
)
_UNITS_WITHOUT_CONVERSION = (
    "-",
    "–",
    "%",
    "h",
    "pcs",
    "no.",
    "nos",
    "ea",
    "each",
    "weeks",
    "days",
    "years",
)


class Heading(NamedTuple):
    """A column's name and the unit that its heading gives."""

    name: str
    unit: str

    @staticmethod
    def of(text: str) -> Heading:
        """Split a heading such as "diameter [mm]", "diameter (mm)" or "diameter, mm"."""
        match = _UNIT_IN_HEADING.fullmatch(text.strip())
        if not match:
            return Heading(text.strip(), "")
        return Heading(match[1].strip(), (match[2] or match[3] or match[4] or "").strip())

    def value(self, cell: Cell, decimal: str | None = None) -> str:
        """The cell as text for a scenario, with the heading's unit if it has none of its own."""
        text, unit = text_of(check(cell)), self.unit
        if isinstance(cell, Labelled) and (is_unit(cell.label) or cell.label in KNOWN_CODES):
            # A currency format is no reason to drop the "/MWh" of a heading.
            heading_says_more = "/" in unit and "/" not in cell.label and is_currency(cell.label)
            if not heading_says_more:
                unit = cell.label
        if unit == "%" and isinstance(cell, float) and 0 < cell <= 1:
            raise InputError(
                f'{cell:g} under "%" could be {cell:g} % or {cell * 100:g} %; '
                "format the cell as a per cent, or take the % out of the heading"
            )
        pieces = split_number(text)
        if pieces is None:
            return text
        digits, rest = pieces
        if decimal and is_typed(cell) and (number := read_number(digits, decimal)):
            text = text.replace(digits, f"{number:.15g}", 1) if re.search("[.,]", digits) else text
        return f"{text} {unit}" if unit not in ("", "-") and not rest else text


@lru_cache(maxsize=1024)
def is_unit(text: str) -> bool:
    """Whether the text is a unit of anything, money and pieces included."""
    return (
        text.lower() in _UNITS_WITHOUT_CONVERSION
        or text.startswith("ct/")
        or bool(USUAL_CURRENCY.fullmatch(text.partition("/")[0].strip()))
        or any(find_unit(kind, text) for kind in KINDS)
    )


def unbracketed(text: str) -> str:
    """A unit without the brackets round it."""
    return text[1:-1].strip() if text[:1] + text[-1:] in ("[]", "()") else text
