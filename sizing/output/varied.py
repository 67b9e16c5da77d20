"""The values that a sweep gives a key, as numbers in one unit where they can be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from sizing.errors import InputError
from sizing.reading.numbers import readings
from sizing.reading.quantity import parse_unit, split_number, to_si
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import TEXT, Reader
from sizing.scenario.schema.keys import find_key


class Varied(NamedTuple):
    """A key, and the unit that most of its values were typed in."""

    key: str
    unit: str

    @staticmethod
    def of(key: str, values: Iterable[Any]) -> Varied:
        """From a sample of the values."""
        units = Counter(typed[1] for value in values if (typed := _typed(key, str(value))))
        return Varied(key, max(units, key=units.__getitem__, default=""))

    def number(self, value: Any) -> float | None:
        """The value in the unit. None for a name, an empty cell, or one on another basis."""
        typed, reader = _typed(self.key, str(value)), _reader(self.key)
        if typed and typed[1] == self.unit:
            return typed[0]
        if typed and reader and reader.kind:
            with suppress(InputError):
                own, shown = (parse_unit(reader.kind, unit) for unit in (typed[1], self.unit))
                if (own.basis, own.dry) == (shown.basis, shown.dry):
                    return float(f"{(to_si(typed[0], own) - shown.offset) / shown.factor:.12g}")
        return None


def _reader(key: str) -> Reader | None:
    return find_key(Scenario, key)[1].reader


def _typed(key: str, text: str) -> tuple[float, str] | None:
    """The number as the scenario reads it, and the unit after it."""
    reader = _reader(key)
    if reader and not (reader.kind or reader.scale or _takes_a_plain_number(reader)):
        return None  # "1d3d" is a name
    digits, unit = split_number(text) or ("", "")
    numbers = set(readings(digits).values())
    if len(numbers) < 2:
        return (numbers.pop(), unit) if numbers else None
    # "2.500 €" and "2.500 m" differ, so ask the key's own reader.
    if reader is None or unit == "%":
        return None if "," in digits else (float(digits.replace("−", "-")), unit)
    for number in numbers:
        with suppress(InputError):
            if reader.read(f"{number:.6f} {unit}".strip()) == reader.read(text):
                return number, unit
    return None


def _takes_a_plain_number(reader: Reader) -> bool:
    return reader is not TEXT and "number" in reader.json_schema.get("type", ())
