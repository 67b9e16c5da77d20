"""Excel's number formats, which can make a number a per cent, a date or an amount with a unit."""

from __future__ import annotations

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from sizing.reading.cells import Cell, Labelled, Percent

# The formats that a file names by number alone, as far as they matter here.
BUILT_IN_FORMATS = {
    **dict.fromkeys((5, 6, 7, 8, 42, 44), "$0"),
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), 45, 46, 47), "yyyy-mm-dd"),
}
# Signs that several currencies share, by the Windows locale that a format gives with them.
_CURRENCY_BY_LOCALE = {
    "$": {0x409: "USD", 0x1009: "CAD", 0xC0C: "CAD", 0xC09: "AUD", 0x1409: "NZD", 0x80A: "MXN"},
    "¥": {0x411: "JPY", 0x804: "CNY"},
    "kr": {0x41D: "SEK", 0x414: "NOK", 0x406: "DKK"},
}
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<sign>[^\]-]*)(?:-(?P<locale>[^\]]*))?\]'
    r"|\[[^\]]*\]|[_*].|(?i:general|e[-+])|(?P<bare>[$£¥\u20a0-\u20bf]|[A-Z]{3}\b(?<![YMDHS]{3}))"
    r"|(?P<code>.)"
)


class _Format(NamedTuple):
    """What a number format says of its number. The label is a currency or a unit."""

    is_date: bool
    is_percent: bool
    label: str


def apply_format(number: float, code: str, *, from_1904: bool) -> Cell:
    """The cell for a number with this format code. The number is not rounded."""
    is_date, is_percent, label = _parse_format(code)
    if is_percent or label == "%":
        return Percent(f"{number * 100 if is_percent else number:.15g} %")
    if is_date and 0 <= number < 2_900_000:
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        moment = epoch + timedelta(seconds=round(number * 86400))
        return str(moment.time() if number < 1 else moment).removesuffix(" 00:00:00")
    if not label:
        return number
    labelled = Labelled(number)
    labelled.label = label
    return labelled


@lru_cache(maxsize=1024)
def _parse_format(code: str) -> _Format:
    codes, label = "", ""
    for token in _TOKEN.finditer(code[:300]):
        if token["code"] == ";":  # the rest is for negative numbers, zero and text
            break
        codes += token["code"] or ""
        label += token["quoted"] or token["escaped"] or token["bare"] or _currency(token)
    label = label.strip(" \u00a0()+-").removeprefix(",-").removeprefix(".-").strip()
    if re.search(r"[0#],+(?![0#,])", codes):  # shown in thousands, but stored whole
        label = re.sub(r"^(?:[kKM]|Mio\.?|T(?=EUR|€))\s*|\s*[kKM]$", "", label)
    is_date = bool(re.search("[ymdhs]", codes, re.IGNORECASE)) and "#" not in codes
    return _Format(is_date, "%" in codes, label)


def _currency(token: re.Match[str]) -> str:
    """The currency of a token such as "[$$-409]", or "" for any other token."""
    sign, locale = token["sign"] or "", token["locale"] or ""
    number = int(locale, 16) & 0xFFFF if re.fullmatch("[0-9A-Fa-f]+", locale) else 0
    return _CURRENCY_BY_LOCALE.get(sign.rstrip("."), {}).get(number, sign)
