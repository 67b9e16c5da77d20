"""A list of vendors' quotes, from a CSV file or a workbook."""

from __future__ import annotations

import re
from difflib import get_close_matches
from pathlib import Path
from typing import NamedTuple

from pydantic import ValidationError

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.quantity import parse_price
from sizing.reading.records import Heading, Records, read_records
from sizing.reading.sheets import Cell, text_of
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.messages import problems_in
from sizing.scenario.schema.quotes import Quote

MAX_QUOTES = 10_000
_NAMES = ("vendor", "model", "type")
_SYNONYMS = {
    "vendor": r"(vendor|supplier|manufacturer|maker|bidder)(_name)?",
    "model": r"model_(no|number|name|#)",
    "type": r"cyclone_type",
    "diameter": r"((body|barrel|cyclone)_)?dia(m|meter)?",
    "price": r"unit_(price|cost)|price_(each|per_unit|per_cyclone)",
    "max_count": r"max(imum)?_(count|qty|quantity|units|number)",
}
_CODES = {"€": "EUR", "£": "GBP", "US$": "USD", "₹": "INR"}


class Catalogue(NamedTuple):
    """Quotes by their place in the file, and the currency that their prices show."""

    quotes: dict[str, Quote]
    currency: str


def same_currency(one: str, other: str) -> bool:
    """Whether two signs or codes can be one currency. Many currencies use "$" or "¥"."""
    first, second = (_CODES.get(sign.upper(), sign.upper()) for sign in (one, other))
    pair = {first, second}
    shared = {"$": ("USD", "CAD", "AUD", "NZD", "SGD", "HKD", "MXN"), "¥": ("JPY", "CNY")}
    return len(pair - {""}) < 2 or any(pair == {s, c} for s in shared for c in shared[s])


def read_catalogue(path: Path) -> Catalogue:
    """Every quote. Other columns, such as notes, are left alone."""
    records = read_records(path, lambda name: _key(name) in Quote.model_fields)
    columns = _columns(records)
    decimals = {key: records.decimal(index) for key, (index, _) in columns.items()}
    problems: list[str] = []
    quotes, signs = {}, {_currency(columns["price"][1].unit)}
    currencies = [
        i for i, heading in enumerate(records.headings) if fold(heading.name) == "currency"
    ]
    vendor: Cell = ""
    for line, row in records:
        cells = {
            key: row[index] for key, (index, _) in columns.items() if row[index] not in ("", "-")
        }
        # A vendor's name may stand once for several rows, as in merged cells.
        if vendor := cells.get("vendor", vendor):
            cells["vendor"] = vendor
        is_total = "type" not in cells and re.match(r"(?i)total|sum\b", text_of(row[0]))
        if is_total or not {"type", "diameter", "price"} & set(cells):
            continue  # or a note, or a subheading
        with located(f"row {line}", problems):
            records.check_width(row)
            signs |= {_currency(text_of(row[index])) for index in currencies}
            data: dict[str, object] = {}
            for key, cell in cells.items():
                with located(key):
                    if key == "price":
                        data[key], sign = _price(cell, decimals[key], records)
                        signs.add(sign)
                    else:
                        data[key] = (
                            text_of(cell)
                            if key in _NAMES
                            else columns[key][1].value(cell, decimals[key])
                        )
            quotes[f"row {line}"] = _quote(data)
        if len(quotes) + len(problems) > MAX_QUOTES:
            raise InputError(f"has over the limit of {MAX_QUOTES:,} quotes; keep the likely ones")
    if not all(same_currency(one, other) for one in signs for other in signs):
        problems.append(f"mixes currencies ({', '.join(sorted(signs - {''}))}); convert to one")
    raise_if_any(problems if problems or quotes else ["has no quotes below its header; add some"])
    return Catalogue(quotes, max(signs, key=len, default=""))


def _key(name: str) -> str:
    folded = fold(name.replace(".", " "))
    return next((key for key, names in _SYNONYMS.items() if re.fullmatch(names, folded)), folded)


def _currency(unit: str) -> str:
    """The price's unit, which must be a currency: "k€" would be a silent factor of 1000."""
    try:
        parse_price(f"1 {unit}")
    except InputError:
        raise InputError(
            f"the price's unit {quoted(unit)} is not a currency; give whole prices"
        ) from None
    return unit


def _columns(records: Records) -> dict[str, tuple[int, Heading]]:
    columns: dict[str, tuple[int, Heading]] = {}
    problems, fields = [], Quote.model_fields
    for index, heading in enumerate(records.headings):
        if _key(heading.name) not in fields and (
            split := re.fullmatch(r"(.+)[ _](\S+)", heading.name)
        ):
            # "diameter_mm" and "price EUR"
            has_unit = _key(split[1]) in ("diameter", "price") and len(split[2]) <= 3
            heading = Heading(split[1], split[2]) if has_unit else heading
        key = _key(heading.name)
        if key in columns:
            problems.append(f"has two {key} columns; keep one")
        elif key in fields:
            columns[key] = (index, heading)
        elif near := get_close_matches(key, fields, n=1, cutoff=0.85):
            problems.append(f'the column {quoted(heading.name)} is unknown; is it "{near[0]}"?')
    needed = ["vendor", "model", "type", "diameter", "price"]
    if missing := [key for key in needed if key not in columns]:
        problems.append(f"has no {' or '.join(missing)} column; it needs {', '.join(needed)}")
    raise_if_any(problems)
    return columns


def _price(cell: Cell, decimal: str | None, records: Records) -> tuple[float, str]:
    """No price has three decimals, so a lone "12,500" is thousands; "12.500" needs a sign."""
    text = text_of(cell)
    if isinstance(cell, str) and re.search(r"(?<![\d.,])[1-9]\d{0,2}[.,]\d{3}(?![\d.,])", text):
        if "," in text:
            return parse_price(cell, ".")
        if decimal is None and not ("€" in text or records.sheet.delimiter == ";"):
            raise InputError(f"{quoted(text)} could be thousands or not; leave the separator out")
        return parse_price(cell, "," if "€" in text else decimal or ",")
    return parse_price(cell, decimal)


def _quote(data: dict[str, object]) -> Quote:
    try:
        return Quote.model_validate(data)
    except ValidationError as error:
        raise InputError(*problems_in(error, Quote)) from None
