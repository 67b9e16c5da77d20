"""The rows of a sweep: a grid of values, or a table with a dotted key over each column."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.files import locate
from sizing.reading.quantity import decimal_before, parse_number, parse_unit, split_number
from sizing.reading.records import Heading, read_records
from sizing.reading.sheets import Cell, text_of
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import TEXT
from sizing.scenario.schema.keys import find_key

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 10_000_000
_NOTES = re.compile("(note|remark|comment)s?", re.IGNORECASE)
_RANGE = re.compile(r"([^:]{1,60}?)\.\.([^:]{1,60}):\s*([0-9]{1,30})\s*(.*)")


class Variant(NamedTuple):
    """One row: a value for each key, of which "" leaves the base value."""

    values: tuple[Any, ...]
    fault: str | None = None  # why the row could not be read


@dataclass(frozen=True)
class Variations:
    """The rows, made on demand so that ten million of them take no memory."""

    keys: tuple[str, ...]
    count: int
    rows: Callable[[], Iterator[Variant]]
    source: str = ""  # for a table, a sentence on the sheet read and the columns ignored

    def __post_init__(self) -> None:
        if not self.count or not self.keys:
            raise InputError("there is nothing to sweep; give at least one key and one value")
        if self.count > MAX_ROWS:
            raise InputError(f"{self.count:,} rows are over the limit of {MAX_ROWS:,}; use fewer")


class _Axis(NamedTuple):
    length: int
    at: Callable[[int], Any]


def grid(vary: Mapping[str, Iterable[Any] | str]) -> Variations:
    """Every combination, with the last key changing fastest."""
    keys = proper_keys(list(vary))
    axes = []
    for key, values in vary.items():
        with located(key):
            axes.append(_axis(values))
    count = math.prod(axis.length for axis in axes)
    strides = [math.prod(axis.length for axis in axes[i + 1 :]) for i in range(len(axes))]

    def rows() -> Iterator[Variant]:
        for row in range(count):
            pairs = zip(axes, strides, strict=True)
            yield Variant(tuple(axis.at(row // stride % axis.length) for axis, stride in pairs))

    return Variations(keys, count, rows)


def proper_keys(keys: Sequence[str]) -> tuple[str, ...]:
    """The keys as the schema spells them. A misspelt or repeated one stops the sweep."""
    problems: list[str] = []
    proper: list[str] = []
    for key in keys:
        with located(key[:60] or "a column with no heading", problems):
            if (dotted := ".".join(find_key(Scenario, key)[0])) in proper:
                raise InputError("is given twice; keep one")
            proper.append(dotted)
    raise_if_any(problems)
    return tuple(proper)


def _axis(values: Iterable[Any] | str) -> _Axis:
    """From a list, from "a;b;c", or from "from..to:points unit"."""
    if not isinstance(values, str):
        if not isinstance(values, Iterable):
            raise InputError(f"{quoted(values)} is not a list of values; put it in one")
        items = values if isinstance(values, Sequence) else list(values)
        return _Axis(len(items), items.__getitem__)
    if ".." in values and ";" not in values and split_number(values):
        return _range(values.strip())
    texts = [text.strip() for text in values.split(";") if text.strip()]
    if len(texts) == 1 and "," in values and values.lstrip()[0] not in "[{":
        raise InputError(f"{quoted(values)} would be one value; put ; between the values")
    pieces = [split_number(text) for text in texts]
    # "30;40;50 m3/s": a unit given once, last, is for all.
    if texts and pieces[-1] and all(piece and not piece[1] for piece in pieces[:-1]):
        texts = [f"{text} {pieces[-1][1]}".strip() for text in texts[:-1]] + texts[-1:]
    return _Axis(len(texts), texts.__getitem__)


def _range(text: str) -> _Axis:
    match = _RANGE.fullmatch(text)
    if not match:
        raise InputError(f'{quoted(text)} is not from..to:points; write it like "30..60:7 m3/s"')
    with located("in a range like 30..60:7 m3/s"):
        start, stop = (
            parse_number(end, decimal_before(end, match[4])) for end in match.group(1, 2)
        )
    points = int(match[3])
    if points < 2 and start != stop:
        raise InputError("a range needs at least 2 points; give more, or one value")
    step = (stop - start) / max(1, points - 1)
    noise = 1e-12 * abs(step)

    def at(position: int) -> str:
        value = start + position * step
        return f"{value if abs(value) > noise else 0:.12g} {match[4]}".strip()

    return _Axis(points, at)


def table(file: str | Path) -> Variations:
    """One row for each row of a CSV file or a workbook."""
    with located(str(file)):
        records = read_records(locate(file), _is_key)
        used = _keyed_columns(records.headings)
        headings = [records.headings[column] for column in used]
        keys = _keys_of(headings)
        decimals = [records.decimal(column) for column in used]

        def rows() -> Iterator[Variant]:
            for line, row in records:
                cells = [row[column] for column in used]
                problems: list[str] = []
                with located(f"row {line}", problems):
                    records.check_width(row)
                    values = tuple(map(_value, keys, headings, cells, decimals))
                if problems:
                    yield Variant(tuple(map(text_of, cells)), "; ".join(problems))
                else:
                    yield Variant(values)

        return Variations(keys, sum(1 for _ in records), rows)


def frame(rows: pd.DataFrame) -> Variations:
    """One row for each row of a DataFrame."""
    rows = rows.iloc[:, _keyed_columns([Heading.of(str(name)) for name in rows.columns])]
    headings = [Heading.of(str(name)) for name in rows.columns]
    keys = _keys_of(headings)

    def variants() -> Iterator[Variant]:
        for row in rows.astype(object).where(rows.notna(), "").itertuples(index=False, name=None):
            pairs = zip(headings, row, strict=True)
            yield Variant(tuple(h.value(str(cell)) if h.unit else cell for h, cell in pairs))

    return Variations(keys, len(rows), variants)


def _keyed_columns(headings: list[Heading]) -> list[int]:
    """All but those of notes. Any other unknown heading may be a misspelt key."""
    return [column for column, h in enumerate(headings) if not _NOTES.fullmatch(h.name)]


def _is_key(name: str) -> bool:
    try:
        return bool(find_key(Scenario, name))
    except InputError:
        return False


def _keys_of(headings: list[Heading]) -> tuple[str, ...]:
    keys = proper_keys([heading.name for heading in headings])
    for key, heading in zip(keys, headings, strict=True):
        reader = find_key(Scenario, key)[1].reader
        if reader and reader.kind and heading.unit not in ("", "%"):
            with located(key):
                parse_unit(reader.kind, heading.unit)
    return keys


def _value(key: str, heading: Heading, cell: Cell, decimal: str | None) -> str:
    reader = find_key(Scenario, key)[1].reader
    if reader is TEXT:
        return text_of(cell)
    with located(key):
        return heading.value(cell, decimal)
