"""Numbers with a decimal point or comma, and with or without thousands separators."""

import math
import re

from sizing.errors import InputError, quoted

_GROUP_SPACES = " \u00a0\u2009\u202f'’_"
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺−–", "0123456789-+--")
# "× 10⁻⁵", "x 10^-5", or "x 10-5" as it is pasted from a PDF.
_TIMES_TEN = r" ?[x×X*·⋅] ?10(?:[⁻⁺]?[⁰¹²³⁴-⁹]+|(?:(?:\^|\*\*)[-+−–]?|[-−–])[0-9]+)"
_ENDS_TIMES_TEN = re.compile(_TIMES_TEN + "$")
# The extent of a number in a longer text; `readings` says whether it is well formed.
NUMBER = (
    rf"[-+−]?[.,]?[0-9](?:[0-9.,]|[{_GROUP_SPACES}](?=[0-9]{{3}}))*"
    rf"(?:[eE][-+−]?[0-9]+|{_TIMES_TEN})?"
)


def _number_pattern(decimal: str, group: str) -> re.Pattern[str]:
    """The pattern of a number with this decimal mark and thousands separator."""
    point = re.escape(decimal)
    plain = rf"(?:[0-9]+(?:{point}[0-9]*)?|{point}[0-9]+)(?:[eE][-+]?[0-9]+)?"
    grouped = rf"[1-9][0-9]{{0,2}}(?:[{group}{_GROUP_SPACES}][0-9]{{3}})+(?:{point}[0-9]*)?"
    if group == ",":  # India groups by hundreds above the first thousand: "7,90,000"
        grouped += r"|[1-9][0-9]?(?:,[0-9]{2})+,[0-9]{3}(?:\.[0-9]*)?"
    return re.compile(rf"[-+]?(?:{plain}|{grouped})")


# For each decimal mark: the pattern, and the translation to a text that `float` reads.
_CONVENTIONS = {
    decimal: (
        _number_pattern(decimal, group),
        str.maketrans({decimal: ".", **dict.fromkeys(group + _GROUP_SPACES)}),
    )
    for decimal, group in ((".", ","), (",", "."))
}


def readings(text: str) -> dict[str, float]:
    """The values that the text could have, keyed by the decimal mark that gives each.

    "1,200" is 1200 with a decimal point and 1.2 with a decimal comma. Text that is not a finite
    number has no readings.
    """
    text = text.strip().replace("−", "-")
    if power := _ENDS_TIMES_TEN.search(text):
        exponent = power[0].partition("10")[2].lstrip("^*").translate(_SUPERSCRIPTS)
        text = f"{text[: power.start()]}e{exponent}"
    found = {}
    for decimal, (pattern, translation) in _CONVENTIONS.items():
        if pattern.fullmatch(text) and math.isfinite(value := float(text.translate(translation))):
            found[decimal] = value
    return found


def read_number(text: str, decimal: str | None = None) -> float | None:
    """The value of the text, or None if it is not a number.

    `decimal` is the decimal mark to assume in "1,200" and "1.200". Without it, "1.200" is 1.2 and
    "1,200" is refused as ambiguous.
    """
    found = readings(text)
    if len(set(found.values())) < 2:
        return next(iter(found.values()), None)
    if decimal is None and "," in text:
        raise InputError(
            f"{quoted(text)} could be {found[',']:g} or {found['.']:g}; write one of those"
        )
    return found[decimal or "."]


def could_be_thousands(digits: str) -> bool:
    """Whether it is a number like "1.200" or "1,200", which has two readings."""
    return len(set(readings(digits).values())) > 1


def unmistakable(digits: str) -> str:
    """Pad a computed number such as "1.125" with a zero, so that it is not read as 1125."""
    return digits + "0" if could_be_thousands(digits) else digits


def whole_mark(digits: str) -> str:
    """The decimal mark for a figure that never has three decimals: "1.200" is then 1200."""
    return "." if "," in digits else ","


def decimal_mark(texts: list[str]) -> str | None:
    """The decimal mark of most of the unambiguous numbers in these texts, or None."""
    votes = [
        next(iter(found))
        for text in texts
        for number in re.findall(NUMBER, text[:200])
        if len(found := readings(number)) == 1
    ]
    return max(".,", key=votes.count) if votes else None
