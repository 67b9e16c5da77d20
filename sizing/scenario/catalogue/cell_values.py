"""Parsers of one cell of a quote: an amount of money, a count, a diameter or a guarantee."""

from __future__ import annotations

import re
from typing import NamedTuple

from sizing.errors import InputError, quoted
from sizing.reading.cells import Cell, Labelled, check, text_of
from sizing.reading.headings import Heading
from sizing.reading.numbers import could_be_thousands, read_number, whole_mark
from sizing.reading.prices import currency_code, is_currency
from sizing.reading.quantity import parse_price, parse_share, split_number
from sizing.reading.units import find_unit
from sizing.scenario.catalogue.column_selection import Column
from sizing.scenario.catalogue.quote_columns import INCOTERMS

BLANKS = ("", "-", "--", "–", "—")
_EACH = r"each|ea|(?:/|per)\s*(?:unit|cyclone|piece|pc|ea)"
_IN_ALL = r"(?:in )?total|(?:the |per )?lot|lump sum|package"
_CONDITION = (
    r"net|firm|extra|(?:\+|plus|ex|excl)\.?\s*(?:vat|tax)|ex[ -]works|"
    + INCOTERMS.replace(" ", "|")
)
_REMARK = re.compile(
    rf"(?i)(?:[\s,(]+|(?=/))(?:(?P<each>{_EACH})|(?P<all>{_IN_ALL})|{_CONDITION})[.)]*$|\s*\*+$"
)
_BOUND = re.compile(
    r"(?i)^(?:[<>≤≥=~≈]+|(?:min|max)(?:imum)?\.?|approx\.?|ca\.|at (?:least|most)|up to)\s*"
    r"|[\s,(]+(?:(?:min|max)(?:imum)?|guaranteed|by (?:mass|weight))[.)]*$|\s*\*+$"
)
_PIECES = re.compile(r"(?i)\s*(?:x|×|pcs?|pieces?|nos?|off|ea|units?|cyclones?)\.?$")
_ARRANGEMENT = re.compile(r"(?i)\s*\(\d+\s*(?:x|×|(?:banks|groups|rows) of)\s*\d+\)$")
_INCH_FRACTION = re.compile(r"(\d+)[ -](\d+)/([1-9]\d?)\b")
_THREE_DECIMALS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
MIN_EFFICIENCY = 0.2  # below it, a figure under "Efficiency" is a grade or a score


class Amount(NamedTuple):
    """An amount of money, and what its own cell says of it."""

    amount: float
    typed: str  # the currency in its text
    shown: str  # the currency in its number format
    basis: str  # "each", "all", or "" if it doesn't say


def has_figure(cell: Cell) -> bool:
    """Whether there is any number in the cell."""
    return isinstance(cell, float) or any(map(str.isdigit, cell))


def read_amount(cell: Cell, decimal: str | None, delimiter: str) -> Amount:
    """The amount of money in a cell.

    No price has three decimals, so a lone "12,500" is thousands; "12.500" needs a currency sign.
    """
    if not isinstance(check(cell), str):
        return Amount(parse_price(cell)[0], "", shown_currency(cell), "")
    text, basis = text_of(cell)[:100], ""
    while remark := _REMARK.search(text):
        text, basis = text[: remark.start()], remark.lastgroup or basis
    text = re.sub(rf"(?i)^(?:{_CONDITION})[\s:]+(?!20[0-3]0$)", "", text)
    text = re.sub(r"(?i)\beuros?\b", "EUR", text)
    if found := _THREE_DECIMALS.search(text):
        if "," in text or "€" in text:
            decimal = "." if "," in text else ","
        elif decimal is None and delimiter != ";" and found[0] == text:
            raise InputError(f"{quoted(text)} could be thousands or not; leave the separator out")
        decimal = decimal or ","
    amount, sign = parse_price(text, decimal)
    if sign.lower() in INCOTERMS.split():  # "EXW 2020" names an edition of the terms
        raise InputError(f"{quoted(cell)} is not an amount of money; write it like 12500")
    return Amount(amount, currency_code(sign), "", basis)


def shown_currency(cell: Cell) -> str:
    """The currency in a cell's number format."""
    label = cell.label if isinstance(cell, Labelled) else ""
    while remark := _REMARK.search(label):
        label = label[: remark.start()]
    if re.fullmatch(r"[kKM]|(?:[kKMT]|Mio\.?) ?(?:[€$£]|EUR|USD|GBP)|[€$£] ?[kKM]", label):
        raise InputError(f"is shown in {quoted(label)}, which is not a currency; give whole prices")
    is_sign = is_currency(label.rstrip(".")) and (len(label) != 3 or not label.islower())
    return currency_code(label.rstrip(".")) if is_sign else ""


def read_currency(cell: Cell) -> str:
    """The currency code from "EUR", "€", "euro" or "GBP (£)"."""
    name = Heading.of(text_of(check(cell))).name
    if not is_currency(name):
        raise InputError(f"{quoted(cell)} is not a currency; use its three-letter code, like GBP")
    return currency_code(name)


def read_quantity(cell: Cell) -> str:
    """The count from 8, "8 pcs", "8 off" or "8 (2 x 4)"."""
    return _PIECES.sub("", _ARRANGEMENT.sub("", text_of(cell)))


def read_diameter(cell: Cell, column: Column) -> str:
    """The diameter with its unit. "1.000" mm is a metre, as no cyclone is 1 mm wide."""
    if isinstance(check(cell), str):
        text = re.sub("[”″]|''", '"', text_of(cell)).lstrip("Øø⌀ ")
        cell = _INCH_FRACTION.sub(lambda n: f"{int(n[1]) + int(n[2]) / int(n[3]):.4f}", text)
    return _measured(cell, column, "length", 0.011)


def read_guarantee(key: str, cell: Cell, column: Column) -> tuple[str, object]:
    """The key of a quote that the cell fills, and its value."""
    if isinstance(cell, str) and (bound := _BOUND.sub("", cell[:100])) != cell:
        cell = bound
    if key == "efficiency":
        share = parse_share(Heading("", "").value(cell, column.decimal))
        if not MIN_EFFICIENCY <= share < 1:
            raise InputError(f"{quoted(text_of(cell))} is not from 20 % to below 100 %")
        return key, share
    if key == "pressure_drop":
        return key, _measured(cell, column, "pressure drop", 11)
    text = Heading("", column.label.unit).value(cell, column.decimal)
    is_rate = find_unit("mass flow", (split_number(text) or ("", ""))[1])
    return "emission_rate" if is_rate else "outlet_loading", text


def _measured(cell: Cell, column: Column, kind: str, least: float) -> str:
    """The cell's number with its unit.

    The separator of "1.200" or "1,200" marks thousands if a decimal would be below `least`, in SI.
    """
    decimal, unit = column.decimal, column.label.unit
    digits, own = (split_number(cell) if isinstance(cell, str) else None) or ("", "")
    if could_be_thousands(digits) and (found := find_unit(kind, own or unit)):
        small = read_number(digits.replace(",", "."), ".") or 0
        decimal = whole_mark(digits) if small * found.factor < least else decimal
    return Heading("", unit).value(cell, decimal)
