"""The values that a grid gives one key: a list, "a;b;c", or "from..to:points unit"."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import Any, NamedTuple

from sizing.errors import InputError, located, quoted
from sizing.reading.numbers import could_be_thousands, unmistakable
from sizing.reading.quantity import decimal_before, parse_number, split_number
from sizing.scenario.schema.fields import TEXT, Reader

_RANGE = re.compile(r"([^:]{1,60}?)\.\.([^:]{1,60}):\s*([0-9]{1,30})\s*(.*)")


class Axis(NamedTuple):
    """Values that are made on demand."""

    length: int
    at: Callable[[int], Any]


def axis(values: Iterable[Any] | str, reader: Reader | None) -> Axis:
    """The values for a key that has this reader."""
    if not isinstance(values, str):
        if not isinstance(values, Iterable):
            raise InputError(f"{quoted(values)} is not a list of values; put it in one")
        items = values if isinstance(values, Sequence) else list(values)
        return Axis(len(items), items.__getitem__)
    if ".." in values and ";" not in values and split_number(values):
        return _range(values.strip(), bool(reader and reader.is_whole))
    texts = [text.strip() for text in values.split(";") if text.strip()]
    if "," in values and ";" not in values and not _is_one_value(texts[0], reader):
        raise InputError(
            f"{quoted(values)} would be one value; put ; between the values, or after the only one"
        )
    pieces = [None if reader is TEXT else split_number(text) for text in texts]
    # "30;40;50 m3/s": a unit given once, last, is for all.
    if texts and pieces[-1] and all(piece and not piece[1] for piece in pieces[:-1]):
        texts = [f"{text} {pieces[-1][1]}".strip() for text in texts[:-1]] + texts[-1:]
    return Axis(len(texts), texts.__getitem__)


def _is_one_value(text: str, reader: Reader | None) -> bool:
    """Whether text with a comma is one value, as "49,5" and "3,000" are but "30,40" may not be."""
    if text[0] in "[{":
        return True
    if reader is None or reader is TEXT or "array" in reader.json_schema.get("type", ()):
        return False
    try:
        reader.read(text)
    except InputError:
        return False
    pair = re.search(r"(?<![\d.,])([1-9]\d*),([1-9]\d*)(?![\d.,eE])", text)
    return not pair or not 1 / 9 <= int(pair[1]) / int(pair[2]) <= 9


def _range(text: str, is_whole: bool) -> Axis:
    match = _RANGE.fullmatch(text)
    if not match:
        raise InputError(f'{quoted(text)} is not from..to:points; write it like "30..60:7 m3/s"')
    ends, points, unit = [end.strip() for end in match.group(1, 2)], int(match[3]), match[4]
    with located("in a range like 30..60:7 m3/s"):
        start, stop = (_end(end, unit, is_whole) for end in ends)
    if points < 2 and start != stop:
        raise InputError("a range needs at least 2 points; give more, or one value")
    step = (stop - start) / max(1, points - 1)
    noise = 1e-12 * abs(step)
    # An end like "180.000" stays as it was typed, so that its row warns of it.
    typed = {
        position: end
        for position, end in zip((0, points - 1), ends, strict=True)
        if "." in end and could_be_thousands(end)
    }

    def at(position: int) -> str:
        value = start + position * step
        digits = typed.get(position) or f"{value if abs(value) > noise else 0:.12g}"
        return f"{unmistakable(digits) if is_whole else digits} {unit}".strip()

    return Axis(points, at)


def _end(digits: str, unit: str, is_whole: bool) -> float:
    if is_whole and unit and could_be_thousands(digits) and not digits.endswith(",000"):
        raise InputError(f"{quoted(digits)} could be thousands or not; leave the separator out")
    is_round = is_whole and digits.endswith(",000")
    return parse_number(digits, "." if is_round else decimal_before(digits, unit))
