"""Numbers with a decimal point or comma, and with or without thousands separators."""

import math
import re

from sizing.errors import InputError, quoted

_SPACES = " \u00a0\u2009\u202f'’_"
# The extent of a number in a longer text; `readings` says whether it is well formed.
NUMBER = rf"[-+−]?[.,]?[0-9](?:[0-9.,]|[{_SPACES}](?=[0-9]{{3}}))*(?:[eE][-+−]?[0-9]+)?"


def _convention(decimal: str, group: str) -> re.Pattern[str]:
    point = re.escape(decimal)
    plain = rf"(?:[0-9]+(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+]?[0-9]+)?"
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group}{_SPACES}][0-9]{{3}})+(?:{point}[0-9]*)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped})")


_CONVENTIONS = {
    decimal: (
        _convention(decimal, group),
        str.maketrans({decimal: ".", **dict.fromkeys(group + _SPACES)}),
    )
    for decimal, group in (".,", ",.")
}


def readings(text: str) -> dict[str, float]:
    """The finite value of the text under each decimal mark that fits it."""
    text = text.strip().replace("−", "-")
    found = {}
    for decimal, (pattern, plain) in _CONVENTIONS.items():
        if pattern.fullmatch(text) and math.isfinite(value := float(text.translate(plain))):
            found[decimal] = value
    return found


def read_number(text: str, decimal: str | None = None) -> float | None:
    """The number that the text is, or None.

    `decimal` settles "1,200" and "1.200". Without it a point is decimal and a comma is refused.
    """
    found = readings(text)
    if len(set(found.values())) < 2:
        return next(iter(found.values()), None)
    if decimal is None and "," in text:
        raise InputError(
            f"{quoted(text)} could be {found[',']:g} or {found['.']:g}; write one of those"
        )
    return found[decimal or "."]


def decimal_mark(texts: list[str]) -> str | None:
    """The decimal mark that most of these numbers prove, if any does."""
    votes = [
        next(iter(found))
        for text in texts
        for number in re.findall(NUMBER, text[:200])
        if len(found := readings(number)) == 1
    ]
    return max(".,", key=votes.count) if votes else None
