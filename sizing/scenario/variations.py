"""The rows of a sweep: a grid of values, or a table with a dotted key over each column."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.cells import is_typed, text_of
from sizing.reading.files import locate
from sizing.reading.headings import Heading
from sizing.reading.numbers import decimal_mark
from sizing.reading.records import Records, read_records
from sizing.scenario.axes import axis
from sizing.scenario.columns import Column
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import TEXT
from sizing.scenario.schema.keys import find_key

if TYPE_CHECKING:
    import pandas as pd

MAX_ROWS = 10_000_000
_NOTES = re.compile("(note|remark|comment)s?", re.IGNORECASE)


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


def grid(vary: Mapping[str, Iterable[Any] | str]) -> Variations:
    """Every combination, with the last key changing fastest."""
    keys = proper_keys(list(vary))
    axes = []
    for key, values in vary.items():
        with located(key):
            axes.append(axis(values, find_key(Scenario, key)[1].reader))
    count = math.prod(each.length for each in axes)
    strides = [math.prod(each.length for each in axes[i + 1 :]) for i in range(len(axes))]

    def rows() -> Iterator[Variant]:
        for row in range(count):
            pairs = zip(axes, strides, strict=True)
            yield Variant(tuple(each.at(row // stride % each.length) for each, stride in pairs))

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


def table(file: str | Path) -> Variations:
    """One row for each row of a CSV file or a workbook."""
    with located(str(file)):
        records = read_records(locate(file), _is_key)
        used = _keyed_columns(records.headings)
        headings = [records.headings[index] for index in used]
        pairs = zip(_columns(headings), used, strict=True)
        columns = [replace(column, decimal=_decimal(records, i, column)) for column, i in pairs]
        records.check_cells(used)

        def rows() -> Iterator[Variant]:
            for line, row in records:
                cells = [row[index] for index in used]
                try:
                    records.check_width(row)
                    variant = Variant(tuple(map(Column.value, columns, cells)))
                except InputError as error:
                    variant = Variant(tuple(map(text_of, cells)), f"row {line}: {error}")
                yield variant

        is_plain = not records.sheet.name and len(used) == len(records.headings)
        source = "" if is_plain else f"Read {file}: {records.source(used)}."
        return Variations(tuple(c.key for c in columns), sum(1 for _ in records), rows, source)


def frame(rows: pd.DataFrame) -> Variations:
    """One row for each row of a DataFrame."""
    headings = [Heading.of(str(name)) for name in rows.columns]
    used = _keyed_columns(headings)
    columns = _columns([headings[index] for index in used])
    ignored = [quoted(name) for index, name in enumerate(rows.columns) if index not in used]
    rows = rows.iloc[:, used]

    def value(column: Column, cell: Any) -> Any:
        if not column.heading.unit:
            return cell
        # No format hides a DataFrame's per cents, so 0.5 under "%" is in no doubt.
        is_number = isinstance(cell, Real) and column.heading.unit != "%"
        return column.value(float(cell) if is_number else str(cell))

    def variants() -> Iterator[Variant]:
        for row in rows.astype(object).where(rows.notna(), "").itertuples(index=False, name=None):
            try:
                variant = Variant(tuple(map(value, columns, row)))
            except InputError as error:
                variant = Variant(row, str(error))
            yield variant

    source = f"Columns ignored: {', '.join(ignored)}." if ignored else ""
    return Variations(tuple(column.key for column in columns), len(rows), variants, source)


def _keyed_columns(headings: list[Heading]) -> list[int]:
    """All but those of notes. Any other unknown heading may be a misspelt key."""
    return [column for column, h in enumerate(headings) if not _NOTES.fullmatch(h.name)]


def _is_key(name: str) -> bool:
    try:
        return bool(find_key(Scenario, name))
    except InputError:
        return False


def _columns(headings: list[Heading]) -> list[Column]:
    pairs = zip(proper_keys([heading.name for heading in headings]), headings, strict=True)
    return [Column(key, find_key(Scenario, key)[1].reader, heading) for key, heading in pairs]


def _decimal(records: Records, index: int, column: Column) -> str | None:
    if column.reader is TEXT:
        return None
    with located(column.key):
        mark = records.decimal(index)
    if mark == "." and column.reader and column.reader.is_whole:
        # A point in some other column is too little to make 2.5 of "2.500 €".
        cells = (row[index] for _, row in islice(records, 1000))
        return decimal_mark([text_of(cell) for cell in cells if is_typed(cell)])
    return mark
