"""Excel's number formats, which can make a number a per cent, a date or an amount with a unit."""

from __future__ import annotations

import operator
import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import NamedTuple

from sizing.reading.cells import Cell, Labelled, Percent
from sizing.reading.prices import is_currency, local_currency

# The formats that a file names by number alone, as far as they matter here.
BUILT_IN_FORMATS = {
    **dict.fromkeys((5, 6, 7, 8, 42, 44), "$0"),
    **dict.fromkeys((9, 10), "0%"),
    **dict.fromkeys((*range(14, 23), 45, 46, 47), "yyyy-mm-dd"),
}
_COMPARISONS = {
    "<": operator.lt,
    "<=": operator.le,
    "=": operator.eq,
    "<>": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
_TOKEN = re.compile(
    r'"(?P<quoted>[^"]*)"|\\(?P<escaped>.)|\[\$(?P<sign>[^\]-]*)(?:-(?P<locale>[^\]]*))?\]'
    r"|\[(?P<comparison><>|[<>]=?|=)\s*(?P<bound>[-+]?\d*\.?\d+(?:[eE][-+]?\d+)?)\]"
    r"|\[[^\]]*\]|[_*].|(?i:general|e[-+])"
    r"|(?P<bare>[A-Z]{0,3}\$|[£¥￥฿\u20a0-\u20bf]|[A-Z]{3}\b(?<![YMDHS]{3}))|(?P<code>.)"
)
_SEPARATORS = " ,.'’\u00a0\u202f"


class InUnknownLocale(Labelled):
    """A number whose format has a sign such as "$", with a locale that doesn't say whose it is."""

    locale = ""


class _Section(NamedTuple):
    """What one section of a number format says of its number. The label is a currency or a unit."""

    condition: tuple[str, float] | None  # such as (">=", 1000)
    is_date: bool
    is_percent: bool
    label: str
    unknown_locale: str


def apply_format(number: float, code: str, *, from_1904: bool) -> Cell:
    """The cell for a number with this format code. The number is not rounded."""
    sections = _parse_format(code)
    section = sections[0] if len(sections) == 1 else _section_for(number, sections)
    _, is_date, is_percent, label, unknown_locale = section
    if is_percent or label == "%":
        return Percent(f"{number * 100 if is_percent else number:.15g} %")
    if is_date and 0 <= number < 2_900_000:
        epoch = datetime(1904, 1, 1) if from_1904 else datetime(1899, 12, 30)
        moment = epoch + timedelta(seconds=round(number * 86400))
        return str(moment.time() if number < 1 else moment).removesuffix(" 00:00:00")
    if not label:
        return number
    labelled = InUnknownLocale(number) if unknown_locale else Labelled(number)
    labelled.label = label
    if isinstance(labelled, InUnknownLocale):
        labelled.locale = unknown_locale
    return labelled


def _section_for(number: float, sections: tuple[_Section, ...]) -> _Section:
    """The section that describes this number. If it shows no currency, another section's counts.

    Without conditions the first is used, as the others only restyle negative numbers and zero.
    """

    def applies(section: _Section) -> bool:
        if section.condition is None:
            return True
        comparison, bound = section.condition
        return bool(_COMPARISONS[comparison](number, bound))

    chosen = next(filter(applies, sections), sections[0])
    if chosen.label or chosen.is_percent or chosen.is_date:
        return chosen
    return next((section for section in sections if is_currency(section.label)), chosen)


@lru_cache(maxsize=1024)
def _parse_format(code: str) -> tuple[_Section, ...]:
    """The sections for numbers. A fourth section is for text."""
    sections: list[list[re.Match[str]]] = [[]]
    for token in _TOKEN.finditer(code[:300]):
        if token["code"] == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    return tuple(map(_parse_section, sections[:3]))


def _parse_section(tokens: list[re.Match[str]]) -> _Section:
    codes = "".join(token["code"] or "" for token in tokens)
    has_digits = bool(re.search("[#0]", re.sub(r"(?i)s\.0+", "s", codes)))
    is_date = bool(re.search("(?i)[ymdhs]", codes)) and not has_digits
    condition = next(((t["comparison"], float(t["bound"])) for t in tokens if t["bound"]), None)
    label = _label(tokens)
    if re.search(r"[0#],+(?![0#,])", codes):  # shown in thousands, but stored whole
        label = re.sub(r"^(?:[kKM]|Mio\.?|T(?=EUR|€))\s*|\s*[kKM]$", "", label)
    unknown_locale = ""
    if locale := next((token["locale"] for token in tokens if token["locale"]), ""):
        # The sign is in the locale's own token, as in "[$$-409]", or else it stands alone.
        sign = next((token["sign"] for token in tokens if token["sign"]), label.partition("/")[0])
        currency = local_currency(sign.strip(), locale)
        if currency is None:
            unknown_locale = locale
        else:
            label = label.replace(sign.strip(), currency, 1)
    return _Section(condition, is_date, "%" in codes, label, unknown_locale)


def _label(tokens: list[re.Match[str]]) -> str:
    """The text that a section shows beside its number, without any separators between digits."""
    digits = [at for at, token in enumerate(tokens) if token["code"] in ("0", "#", "?")]
    label = ""
    for at, token in enumerate(tokens):
        text = token["quoted"] or token["escaped"] or token["bare"] or token["sign"] or ""
        if digits and digits[0] < at < digits[-1]:
            text = text.strip(_SEPARATORS)
        elif digits and (token["code"] or "").isalpha():  # a script may leave "kr" unquoted
            text = token["code"]
        label += text
    return label.strip(" \u00a0()+-").removeprefix(",-").removeprefix(".-").strip()
