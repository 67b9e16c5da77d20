"""Parsers of one cell of a quote: an amount of money, a count, a diameter, a guarantee or text."""

from __future__ import annotations

import re
from typing import NamedTuple

from sizing.errors import InputError, quoted
from sizing.reading.cells import Cell, Labelled, check, text_of
from sizing.reading.headings import Heading
from sizing.reading.numbers import could_be_thousands, read_number, unmistakable, whole_mark
from sizing.reading.prices import (
    KNOWN_CODES,
    currency_code,
    is_currency,
    same_currency,
    without_rupee_marks,
)
from sizing.reading.quantity import parse_price, parse_share, split_number
from sizing.reading.units import find_unit
from sizing.reading.workbooks.formats import InUnknownLocale
from sizing.scenario.catalogue.column_selection import Column
from sizing.scenario.catalogue.quote_columns import INCOTERMS
from sizing.scenario.schema.quotes import NOTHING, split_qualifiers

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
_PIECES = re.compile(r"(?i)\s*(?:x|×|pcs?|pieces?|nos?|off|ea|units?|cyclones?)\.?$")
_ARRANGEMENT = re.compile(r"(?i)\s*\(\d+\s*(?:x|×|(?:banks|groups|rows) of)\s*\d+\)$")
_INCH_FRACTION = re.compile(r"(\d+)[ -](\d+)/([1-9]\d?)\b")
_THREE_DECIMALS = re.compile(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])")
_NUMBER_OR_RANGE = re.compile(
    r"(?i)(?:\D{0,8}\s|[~≈<>≤≥])?\d{1,4}(?:[.,]\d)?(?:\s*(?:[-–/]|to)\s*\d{1,3})?"
)
_PLAIN_REMARK_HEADINGS = {"remark", "note", "comment", "observation"}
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
    text, basis = without_rupee_marks(text_of(cell)[:100]), ""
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
    """The currency in a cell's number format, or "" if it has none that is understood."""
    label = _money_label(cell)
    if re.fullmatch(r"[kKM]|(?:[kKMT]|Mio\.?) ?(?:[€$£]|EUR|USD|GBP)|[€$£] ?[kKM]", label):
        raise InputError(f"is shown in {quoted(label)}, which is not a currency; give whole prices")
    if len(label) == 3 and label.islower() and currency_code(label) not in KNOWN_CODES:
        return ""  # a word, such as "pcs"
    if is_currency(label):
        return currency_code(label)
    # A sign with its country or its code: "US $", "$US" or "$ CAD".
    sign, letters = re.sub(r"[A-Z\s()]", "", label), re.sub(r"[^A-Z]", "", label)
    if is_currency(letters + sign):
        return currency_code(letters + sign)
    is_code = is_currency(letters) and (sign == "$" or same_currency(sign, letters))
    return currency_code(letters) if is_code else ""


def unknown_format(cell: Cell) -> str:
    """What a cell's number format shows that could be a currency but is not understood."""
    label = _money_label(cell)
    if isinstance(cell, InUnknownLocale):
        return f"{quoted(label)} of the locale {quoted(cell.locale)}"
    return quoted(label) if label and not shown_currency(cell) else ""


def _money_label(cell: Cell) -> str:
    """The label in a cell's number format, without words such as "each" or "net"."""
    label = f" {cell.label}" if isinstance(cell, Labelled) else ""
    while remark := _REMARK.search(label):
        label = label[: remark.start()]
    return label.strip(" .,/-–=")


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


def read_guarantee(key: str, cell: Cell, column: Column) -> tuple[str, str]:
    """The key of a quote that the cell fills, and its value as a scenario would give it."""
    before, after = "about ", ""
    if isinstance(cell, str):
        figure, is_approximate = split_qualifiers(key, cell)
        if figure:
            before, _, after = cell.partition(figure)
        cell = cell if figure == cell else figure  # a `Percent` must stay one
    else:
        label = cell.label if isinstance(cell, Labelled) else ""
        unit, is_approximate = split_qualifiers(key, label)
        if unit and is_approximate:
            cell = Labelled(cell)
            cell.label = unit
    if key == "efficiency":
        share = parse_share(Heading("", "").value(cell, column.decimal))
        if not MIN_EFFICIENCY <= share < 1:
            raise InputError(f"{quoted(text_of(cell))} is not from 20 % to below 100 %")
        text = f"{unmistakable(f'{share * 100:.15g}')} %"
    elif key == "pressure_drop":
        text = _measured(cell, column, "pressure drop", 11)
    else:
        text = Heading("", column.label.unit).value(cell, column.decimal)
        is_rate = find_unit("mass flow", (split_number(text) or ("", ""))[1])
        key = "emission_rate" if is_rate else "outlet_loading"
    return key, f"{before}{text}{after}" if is_approximate else text


def read_text(cells: list[tuple[Cell, Column]]) -> str:
    """The cells of one key as one text, with their units and any heading that adds meaning."""
    texts = []
    for cell, column in cells:
        text, label = " ".join(text_of(cell).split()), column.label
        if NOTHING.fullmatch(text) or cell == 0:  # a formula shows an empty cell as 0
            continue
        is_size = label.key == "size_and_weight"  # its heading says which, and has the unit
        if isinstance(cell, Labelled):
            text = f"{text} {cell.label}"
        elif label.unit and _NUMBER_OR_RANGE.fullmatch(text) and not is_size:
            text = f"{text} {label.unit}"
        if is_size or (label.key == "remarks" and not label.words & _PLAIN_REMARK_HEADINGS):
            text = f"{' '.join(column.title.split()).rstrip(':')}: {text}"
        texts.append(text)
    return "; ".join(dict.fromkeys(texts))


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
