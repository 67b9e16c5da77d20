"""The rows of a sweep, from a grid or a table, and the scenario of each row.

The rows and their three sources come first, then `RowScenarios`, and last the parsers of a grid's
axes and of a table's columns.
"""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from numbers import Real
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.cells import Cell, check, is_typed, text_of
from sizing.reading.files import locate
from sizing.reading.headings import Heading
from sizing.reading.numbers import could_be_thousands, decimal_mark, readings, unmistakable
from sizing.reading.pint_quantities import digits_of, is_pint_quantity, pint_as_text
from sizing.reading.prices import with_unit
from sizing.reading.quantity import decimal_before, parse_number, parse_unit, split_number
from sizing.reading.records import Records, read_records
from sizing.reading.units import KINDS, bare, find_unit
from sizing.scenario.scenario import Scenario, fill_in_defaults
from sizing.scenario.schema.fields import DIAMETER, TEXT, Reader
from sizing.scenario.schema.keys import find_key

if TYPE_CHECKING:
    import pandas as pd


MAX_ROWS = 10_000_000
_RANGE = re.compile(r"([^:]{1,60}?)\.\.([^:]{1,60}):\s*([0-9]{1,30})\s*(.*)")
_KEY_AND_UNIT = re.compile(r"(.*?)\s*\[(.*)\]\s*")
_OWN_OVERRIDES = re.compile(r".*\.(?:set|guaranteed_at)\.", re.IGNORECASE)
_ROWS_CHECKED = 1000  # for numbers that lack their unit
_NOTES = re.compile("(note|remark|comment)s?", re.IGNORECASE)
_POINT_AND_ZEROS = re.compile(r"[1-9]\d{0,2}\.\d00(?!\d)")
_LIST_KEYS = ("search.counts", "search.diameters")  # whose own readers judge a comma
# These are checked on their own. The others are checked against each other, so they go together.
_INDEPENDENT_SECTIONS = ("gas", "dust", "limits", "model", "uncertainty", "blower", "cost", "name")


class SweepRow(NamedTuple):
    """One row: a value for each key, of which "" leaves the base value."""

    values: tuple[Any, ...]
    fault: str | None = None  # why the row could not be read


@dataclass(frozen=True)
class SweepRows:
    """The rows, made on demand so that ten million of them take no memory."""

    keys: tuple[str, ...]
    count: int
    rows: Callable[[], Iterator[SweepRow]]
    source: str = ""  # for a table, a sentence on the sheet read and the columns ignored
    # Of a script's keys that came with a unit: the name as it was given, and the unit.
    headings: Mapping[str, Heading] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if not self.count or not self.keys:
            raise InputError("there is nothing to sweep; give at least one key and one value")
        if self.count > MAX_ROWS:
            raise InputError(f"{self.count:,} rows are over the limit of {MAX_ROWS:,}; use fewer")


def rows_from_grid(vary: Mapping[str, Iterable[Any] | str]) -> SweepRows:
    """One row for each combination of the values, with the last key changing fastest."""
    columns = _columns([_heading_of(str(name)) for name in vary])
    axes = []
    for column, values in zip(columns, vary.values(), strict=True):
        with located(column.key):
            axes.append(_axis_of(column, values))
    count = math.prod(each.length for each in axes)
    strides = [math.prod(each.length for each in axes[i + 1 :]) for i in range(len(axes))]

    def rows() -> Iterator[SweepRow]:
        for row in range(count):
            pairs = zip(axes, strides, strict=True)
            yield SweepRow(tuple(each.at(row // stride % each.length) for each, stride in pairs))

    keys = tuple(column.key for column in columns)
    return SweepRows(keys, count, rows, headings=_with_units(columns, vary))


def rows_from_table(file: str | Path) -> SweepRows:
    """One row for each row of a CSV file or a workbook."""
    with located(str(file)):
        records = read_records(locate(file), _is_key)
        used = _keyed_columns(records.headings)
        headings = [records.headings[index] for index in used]
        pairs = zip(_columns(headings), used, strict=True)
        columns = [
            replace(column, decimal=_decimal_mark_of(records, i, column)) for column, i in pairs
        ]
        records.check_cells(used)

        def rows() -> Iterator[SweepRow]:
            for line, row in records:
                cells = [row[index] for index in used]
                try:
                    records.check_width(row)
                    sweep_row = SweepRow(tuple(map(_Column.value, columns, cells)))
                except InputError as error:
                    sweep_row = SweepRow(tuple(map(text_of, cells)), f"row {line}: {error}")
                yield sweep_row

        _check_units_in_rows(columns, rows())
        is_plain = not records.sheet.name and len(used) == len(records.headings)
        source = "" if is_plain else f"Read {file}: {records.source(used)}."
        return SweepRows(tuple(c.key for c in columns), sum(1 for _ in records), rows, source)


def rows_from_frame(rows: pd.DataFrame) -> SweepRows:
    """One row for each row of a DataFrame."""
    headings = [Heading.of(str(name)) for name in rows.columns]
    used = _keyed_columns(headings)
    columns = _columns([headings[index] for index in used])
    ignored = [quoted(name) for index, name in enumerate(rows.columns) if index not in used]
    frame = rows.iloc[:, used]

    def sweep_rows() -> Iterator[SweepRow]:
        filled = frame.astype(object).where(frame.notna(), "")
        for row in filled.itertuples(index=False, name=None):
            try:
                sweep_row = SweepRow(tuple(map(_Column.script_value, columns, row)))
            except InputError as error:
                sweep_row = SweepRow(row, str(error))
            yield sweep_row

    _check_units_in_rows(columns, sweep_rows())
    source = f"Columns ignored: {', '.join(ignored)}." if ignored else ""
    keys = tuple(column.key for column in columns)
    return SweepRows(keys, len(frame), sweep_rows, source, _with_units(columns, frame.columns))


def proper_keys(keys: Sequence[str]) -> tuple[str, ...]:
    """The keys as the schema spells them. A misspelt or repeated one stops the sweep."""
    problems: list[str] = []
    proper: list[str] = []
    for key in (_heading_of(name).name for name in keys):
        with located(key[:60] or "a column with no heading", problems):
            if (dotted := ".".join(find_key(Scenario, key)[0])) in proper:
                raise InputError("is given twice; keep one")
            proper.append(dotted)
    raise_if_any(problems)
    return tuple(proper)


class RowScenarios:
    """The builder of each row's scenario.

    Validation is slow, so it reuses the sections that earlier rows have validated.
    """

    def __init__(self, base: Scenario, keys: Sequence[str]) -> None:
        self._base, self._keys = base, keys
        groups: dict[str, list[int]] = {}
        for position, key in enumerate(keys):
            section = key.split(".")[0]
            groups.setdefault(section if section in _INDEPENDENT_SECTIONS else "", []).append(
                position
            )
        self._groups = list(groups.values())
        self._templates: dict[tuple[bool, ...], Scenario] = {}
        self._validated_sections: dict[tuple[Any, ...], tuple[dict[str, Any], object]] = {}

    def scenario(self, sweep_row: SweepRow) -> Scenario:
        """The base with the row's values."""
        if sweep_row.fault:
            raise InputError(sweep_row.fault)
        sections: dict[str, Any] = {}
        try:
            for group in self._groups:
                sections |= self._sections(group, sweep_row.values)
        except InputError:  # set them all at once, to report every error
            return self._with_values(range(len(self._keys)), sweep_row.values)
        # A row takes all else from the first one that left the same cells empty.
        empty = tuple(map(_is_empty, sweep_row.values))
        if empty not in self._templates:
            self._templates[empty] = self._with_values(range(len(self._keys)), sweep_row.values)
        scenario = self._templates[empty].model_copy(update=sections)
        if "service" in sections:  # the other sections were filled in for another service
            fill_in_defaults(scenario)
        return scenario

    def _sections(self, group: list[int], values: Sequence[Any]) -> dict[str, Any]:
        """The validated sections that one group of keys sets."""
        own = [values[position] for position in group]
        # Other values go by identity, as 1 equals True; they are kept, so no id is used again.
        key = (group[0], *[value if isinstance(value, str) else id(value) for value in own])
        if key not in self._validated_sections:
            scenario = self._with_values(group, values)
            names = (self._keys[position].split(".")[0] for position in group)
            self._validated_sections[key] = {name: getattr(scenario, name) for name in names}, own
        return self._validated_sections[key][0]

    def _with_values(self, positions: Sequence[int], values: Sequence[Any]) -> Scenario:
        given = (p for p in positions if not _is_empty(values[p]))
        return self._base.with_overrides({self._keys[p]: values[p] for p in given})


def _is_empty(value: Any) -> bool:
    return isinstance(value, str) and not value


class _Axis(NamedTuple):
    """The values of one key of a grid, made on demand."""

    length: int
    at: Callable[[int], Any]


def _heading_of(name: str) -> Heading:
    """The key and unit in "gas.flow [m3/s]". Unlike in a table, a comma may be in a case's name."""
    if match := _KEY_AND_UNIT.fullmatch(name):
        return Heading(match[1], match[2].strip())
    return Heading.of(name) if name.endswith(")") else Heading(name, "")


def _axis_of(column: _Column, values: Iterable[Any] | str) -> _Axis:
    """The axis of one key, whose values have the unit in its heading or else their own."""
    if is_pint_quantity(values):
        texts = pint_as_text(values, column.key)
        values = texts if isinstance(texts, list) else [texts]
    given = _axis(values, column.reader)
    if isinstance(values, str) or given.length > MAX_ROWS:  # the second is refused later
        axis = _Axis(given.length, lambda position: column.script_value(given.at(position)))
    else:
        items = [column.script_value(given.at(position)) for position in range(given.length)]
        axis = _Axis(len(items), items.__getitem__)
        _check_units(column, [item for item in items if isinstance(item, Real)][:1])
    _check_units(column, [axis.at(position) for position in range(axis.length)[:_ROWS_CHECKED]])
    return axis


def _axis(values: Iterable[Any] | str, reader: Reader | None) -> _Axis:
    """The axis from a list, from text like "30;40;50 m3/s", or from a range."""
    if not isinstance(values, str):
        if not isinstance(values, Iterable) or getattr(values, "shape", None) == ():
            raise InputError(f"{quoted(values)} is not a list of values; put it in one")
        items = values if isinstance(values, Sequence) else list(values)
        return _Axis(len(items), items.__getitem__)
    if ".." in values and ";" not in values and split_number(values):
        return _range(values.strip(), bool(reader and reader.allows_thousands))
    texts = [text.strip() for text in values.split(";") if text.strip()]
    if "," in values and ";" not in values and not _is_one_value(texts[0], reader):
        raise InputError(
            f"{quoted(values)} would be one value; put ; between the values, or after the only one"
        )
    pieces = [None if reader is TEXT else split_number(text) for text in texts]
    # "30;40;50 m3/s": a unit given once, last, is for all.
    if texts and pieces[-1] and all(piece and not piece[1] for piece in pieces[:-1]):
        texts = [f"{text} {pieces[-1][1]}".strip() for text in texts[:-1]] + texts[-1:]
    return _Axis(len(texts), texts.__getitem__)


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


def _range(text: str, allows_thousands: bool) -> _Axis:
    """The axis of evenly spaced values from text like "30..60:7 m3/s"."""
    match = _RANGE.fullmatch(text)
    if not match:
        raise InputError(f'{quoted(text)} is not from..to:points; write it like "30..60:7 m3/s"')
    ends, points, unit = [end.strip() for end in match.group(1, 2)], int(match[3]), match[4]
    with located("in a range like 30..60:7 m3/s"):
        start, stop = (_range_end(end, unit, allows_thousands) for end in ends)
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
        return f"{unmistakable(digits) if allows_thousands else digits} {unit}".strip()

    return _Axis(points, at)


def _range_end(digits: str, unit: str, allows_thousands: bool) -> float:
    if allows_thousands and unit and could_be_thousands(digits) and not digits.endswith(",000"):
        raise InputError(f"{quoted(digits)} could be thousands or not; leave the separator out")
    is_round = allows_thousands and digits.endswith(",000")
    return parse_number(digits, "." if is_round else decimal_before(digits, unit))


@dataclass(frozen=True)
class _Column:
    """A column of a sweep's table. The unit in its heading is applied or refused, never dropped."""

    key: str
    reader: Reader | None
    heading: Heading
    decimal: str | None = None

    def __post_init__(self) -> None:
        reader, unit = self.reader, self.heading.unit
        with located(self.key):
            if reader and reader.kind and unit not in ("", "%"):
                parse_unit(reader.kind, unit)
            elif reader and reader.allows_thousands and unit not in ("", "%", "-"):
                with located(f"its heading's unit {quoted(unit)} won't do"):
                    reader.read(f"1 {unit}")

    def value(self, cell: Cell) -> str:
        """The cell's text, with what its heading adds."""
        if self.reader is TEXT:
            return text_of(check(cell))
        if self.key in _LIST_KEYS and is_typed(cell) and re.search("[,;]", text := text_of(cell)):
            return f"{text} {self.heading.unit}".strip() if text[-1].isdigit() else text
        try:
            if self.reader and self.reader.allows_thousands:
                return self._amount(cell)
            # A point is decimal anyway, and "180.000" left as typed keeps its warning.
            is_kept = self.decimal == "." and _POINT_AND_ZEROS.match(text_of(cell))
            return self._check_basis(self.heading.value(cell, None if is_kept else self.decimal))
        except InputError as error:
            raise InputError(f"{self.key}: {error}") from None

    def script_value(self, given: Any) -> Any:
        """A value from a script, which may be of any type, with what its heading adds."""
        value = pint_as_text(given, self.key)
        if not self.heading.unit or value is None or isinstance(value, bool):
            return value
        if isinstance(value, list | tuple) or getattr(value, "shape", ()) != ():
            return [self.script_value(item) for item in value]
        if isinstance(value, Real) and not math.isfinite(value):
            return value  # its row reports it
        # As text, 0.5 under "%" is 0.5 %: a script has no cell format that could hide a per cent.
        return self.value(digits_of(float(value)) if isinstance(value, Real) else str(value))

    def _amount(self, cell: Cell) -> str:
        """A price, hours or an altitude, whose reader has its own rule for "2.500"."""
        if is_typed(cell) and not (self.decimal and readings(text_of(cell))):
            return with_unit(self.heading.value(cell), self.heading.unit)
        # The number is known, so it must not be open to that rule.
        text = self.heading.value(cell, self.decimal)
        if pieces := split_number(text):
            text = text.replace(pieces[0], unmistakable(pieces[0]), 1)
        return with_unit(text, self.heading.unit)

    def _check_basis(self, text: str) -> str:
        """Refuse a cell whose own unit would drop the heading's "dry" or reference oxygen."""
        unit, kind = self.heading.unit, self.reader and self.reader.kind
        if kind and not text.endswith(unit) and bare(unit) != unit:
            own = (split_number(text) or ("", ""))[1]
            if bare(own) == own and find_unit(kind, own) not in (None, find_unit(kind, unit)):
                raise InputError(
                    f"{quoted(text)} is not on the basis of its heading, {quoted(unit)}; "
                    "give the number alone, or its whole basis"
                )
        return text


def _keyed_columns(headings: list[Heading]) -> list[int]:
    """The positions of all columns but notes. Any other unknown heading may be a misspelt key."""
    return [column for column, h in enumerate(headings) if not _NOTES.fullmatch(h.name)]


def _is_key(name: str) -> bool:
    try:
        return bool(find_key(Scenario, name))
    except InputError:
        return False


def _columns(headings: list[Heading]) -> list[_Column]:
    pairs = zip(proper_keys([heading.name for heading in headings]), headings, strict=True)
    return [_Column(key, find_key(Scenario, key)[1].reader, heading) for key, heading in pairs]


def _with_units(columns: Sequence[_Column], names: Iterable[object]) -> dict[str, Heading]:
    """The name as it was given and the unit, of each key that came with a unit."""
    return {
        column.key: Heading(str(name), column.heading.unit)
        for column, name in zip(columns, names, strict=True)
        if column.heading.unit
    }


def _check_units_in_rows(columns: Sequence[_Column], rows: Iterator[SweepRow]) -> None:
    """Refuse a table in which a key that needs a unit has nothing but bare numbers."""
    first = [row.values for row in islice(rows, _ROWS_CHECKED) if not row.fault]
    for position, column in enumerate(columns):
        with located(column.key):
            _check_units(column, [values[position] for values in first])


def _check_units(column: _Column, values: Sequence[Any]) -> None:
    """Refuse values that are all bare numbers, if their key needs a unit."""
    key = _OWN_OVERRIDES.sub("", column.key)  # a case's own key reads as the scenario's does
    reader = find_key(Scenario, key)[1].reader if _is_key(key) else None
    kind = DIAMETER.kind if key == "search.diameters" else reader and reader.kind
    items = (item for v in values for item in (v if isinstance(v, list | tuple) else [v]))
    filled = [text for text in map(str, items if kind else ()) if text.lower() not in ("", "none")]
    if kind and filled and all(split_number(text) == (text.strip(), "") for text in filled):
        usual = KINDS[kind].usual
        example = f"{column.key} [{usual.split(',')[0]}]"
        raise InputError(
            f"{filled[0][:30]} needs a unit; give one with each value, or after the key, like "
            f'"{example}" ({usual})'
        )


def _decimal_mark_of(records: Records, index: int, column: _Column) -> str | None:
    if column.reader is TEXT:
        return None
    with located(column.key):
        mark = records.decimal(index)
    if mark == "." and column.reader and column.reader.allows_thousands:
        # A point in some other column is too little to make 2.5 of "2.500 €".
        cells = (row[index] for _, row in islice(records, 1000))
        return decimal_mark([text_of(cell) for cell in cells if is_typed(cell)])
    return mark
