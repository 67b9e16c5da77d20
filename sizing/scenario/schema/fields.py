"""The kinds of value that a scenario's keys take, and the base of its sections."""

from __future__ import annotations

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Annotated, Any

from pydantic import BaseModel, ConfigDict, model_validator
from pydantic_core import core_schema

from sizing.errors import InputError, quoted, suggestion
from sizing.physics.metrics import METRIC_ALIASES, METRICS
from sizing.reading import prices
from sizing.reading import quantity as typed
from sizing.reading.pint_quantities import pint_as_text
from sizing.reading.quantity import Quantity, Typed
from sizing.reading.units import KINDS

MAX_COUNT = 10_000
_HUGE = 1e15  # beyond any real value, and small enough that no product of them overflows
_FLAGS = dict.fromkeys(("true", "yes", "1"), True) | dict.fromkeys(("false", "no", "0"), False)


def fold(name: object) -> str:
    """A key or a name in lower case, with underscores for its spaces and hyphens."""
    return re.sub(r"[\s_-]+", "_", str(name).strip().lower())


@cache
def keys_of(section: type[BaseModel]) -> frozenset[str]:
    """A section's keys. Cached, as pydantic's own look-up is slow for a sweep's inner loop."""
    return frozenset(section.model_fields)


class Section(BaseModel):
    """A table of a scenario.

    Keys may be in any case, a null is an absent key, and a pint quantity stands for its text.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, defer_build=True)

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        known, folded = keys_of(cls), {}
        for key, value in data.items():
            name = key if key in known else fold(key)
            if name not in known:
                name = str(key)  # the message shows it as typed
            if name in folded:
                raise InputError(f"the key {quoted(name)} is given twice; keep one")
            if value is not None or name not in known:
                folded[name] = value
        return pint_as_text(folded)


def typed_keys(table: Any) -> dict[str, Any]:
    """The keys that the user gave in a section or a plain table, in the schema's spelling."""
    if isinstance(table, BaseModel):
        return {name: table.__dict__[name] for name in table.model_fields_set}
    items = table.items() if isinstance(table, dict) else ()
    return {fold(key): value for key, value in items if value is not None}


@dataclass(frozen=True, eq=False)
class Reader:
    """The parser of one kind of value, with the example and JSON schema that describe it."""

    read: Callable[[Any], Any]
    example: str
    json_schema: Mapping[str, Any]
    kind: str | None = None  # of quantity, when the value has a unit
    scale: Callable[[Any, float], Any] | None = None  # from a value that was read, and a factor
    entry: Callable[[Any], str] | None = None  # the proper name of an entry, for a table of values

    @property
    def allows_thousands(self) -> bool:
        """Whether it may take "2.500" for thousands, as prices, hours and altitudes do."""
        return self.scale is not None and self.kind in (None, "altitude")

    def __get_pydantic_core_schema__(self, source: Any, handler: Any) -> core_schema.CoreSchema:
        write = core_schema.plain_serializer_function_ser_schema(_written)
        return core_schema.no_info_plain_validator_function(self.read, serialization=write)

    def __get_pydantic_json_schema__(self, schema: Any, handler: Any) -> dict[str, Any]:
        return {**self.json_schema, "description": f"like {self.example}"}


class TypedTable(dict[str, float]):
    """Numbers that keep their entries as typed, so that an override joins them on one scale."""

    typed: dict[str, Any]


def _written(value: Any) -> Any:
    if isinstance(value, tuple):
        return [_written(item) for item in value]
    if isinstance(value, Typed):
        return value.text
    if isinstance(value, TypedTable):
        return dict(value.typed)
    return str(value) if isinstance(value, Quantity) or value == math.inf else value


def _out_of_range(value: Any, allowed: str) -> InputError:
    return InputError(f"{quoted(value)} is out of range; it must be {allowed}")


def measured(
    kind: str, example: str, low: float = 1e-15, high: float = _HUGE, allowed: str = ""
) -> Reader:
    """A reader of a number with a unit, within a range in SI."""

    def read(value: Any) -> Quantity:
        # Only a validated scenario holds a Quantity, so overrides need not parse it again.
        found = value if isinstance(value, Quantity) else typed.parse_quantity(value, kind, low)
        if low <= found.value <= high:
            return found
        if found.value > high:
            wanted = "far smaller"
        elif 0 < found.value < low:
            wanted = "far larger"
        else:
            wanted = "above 0" if low else "0 or more"
        raise _out_of_range(value, allowed or f'{wanted}, like "{example}"')

    described = f'"{example}" ({KINDS[kind].usual})'
    return Reader(read, described, {"type": "string"}, kind, Quantity.scaled_text)


def plain(
    parse: Callable[[Any], Any], example: str, low: float, high: float, allowed: str
) -> Reader:
    """A reader of a number with no unit, within a range."""

    def read(value: Any) -> Any:
        if not low <= (found := parse(value)) <= high:
            raise _out_of_range(value, allowed)
        return found

    return Reader(read, example, {"type": ["number", "string"]})


def number(low: float, high: float) -> Reader:
    """A reader of a plain number from `low` to `high`."""
    return plain(typed.parse_number, "1.5", low, high, f"from {low:g} to {high:g}")


def share(low: float = 0.0) -> Reader:
    """A reader of a share, from `low` to 100 %."""
    return plain(typed.parse_share, '"75 %"', low, 1, f"from {low * 100:g} % to 100 %")


def small_share(value: Any) -> float:
    """A share for which a bare 1 is as likely to be 1 % as 100 %."""
    if typed.parse_percentage(value) is None and typed.parse_number(value) == 1:
        raise InputError('1 could be 1 % or 100 %; write "1 %"')
    return typed.parse_share(value)


def price(per: str, example: str) -> Reader:
    """A reader of a price for one of `prices.PER`, in any currency and any unit of that kind."""
    reader = plain(lambda value: prices.read_price(value, per), example, 0, _HUGE, "0 or more")
    return replace(reader, scale=prices.scaled)


def _flag(value: Any) -> bool:
    word = str(value).strip().lower()
    if word not in _FLAGS:
        raise InputError(f"{quoted(value)} is neither true nor false; write one of those")
    return _FLAGS[word]


def _text(value: Any) -> str:
    if isinstance(value, bool | list | dict):
        raise InputError(f"{quoted(value)} is not text; put it in quotes")
    return str(value).encode(errors="replace").decode().strip()


def one_of(names: Iterable[str], aliases: Mapping[str, str] | None = None) -> Reader:
    """A reader of one of these names, in any case and with any spacing."""
    choices = list(names)
    spellings = {name: name for name in choices} | dict(aliases or {})
    known = {fold(spelling): name for spelling, name in spellings.items()}

    def read(value: Any) -> str:
        if fold(value) not in known:
            raise InputError(f"{quoted(value)} is not known; {suggestion(str(value), choices)}")
        return known[fold(value)]

    return Reader(read, f'"{choices[0]}"', {"enum": list(spellings)})


COUNT = plain(typed.parse_count, "6", 1, MAX_COUNT, f"from 1 to the limit of {MAX_COUNT:,}")
MONEY = price("cyclone", "2500")
FLAG = Reader(_flag, "true", {"type": ["boolean", "string"]})
HOURS = replace(
    plain(prices.read_hours, "8000", 0, 8784, "from 0 to 8784"),
    scale=lambda old, factor: float(f"{old * factor:.15g}"),
)
METRIC = one_of(METRICS, METRIC_ALIASES)
TEXT = Reader(_text, '"text"', {"type": ["string", "number"]})
DIAMETER = measured("length", "1550 mm", 1e-3, 50, "from 1 mm to 50 m")

Count = Annotated[int, COUNT]
Diameter = Annotated[Quantity, DIAMETER]
Factor = Annotated[float, number(0.01, 1000)]
Flag = Annotated[bool, FLAG]
Hours = Annotated[float, HOURS]
Money = Annotated[float, MONEY]
Text = Annotated[str, TEXT]
SmallShare = Annotated[float, plain(small_share, '"8 %"', 0, 1, "from 0 % to 100 %")]
