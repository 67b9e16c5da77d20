"""The values that a sweep gives a key, as numbers in one unit where they can be."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable
from contextlib import suppress
from typing import Any, NamedTuple

from sizing.errors import InputError
from sizing.physics.metrics import METRICS
from sizing.reading.numbers import readings
from sizing.reading.quantity import parse_unit, split_number, to_si
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import TEXT, Reader
from sizing.scenario.schema.keys import find_key

# Keys whose own words would be unclear on an axis.
_KEY_WORDS = {
    "design.count": "Number of cyclones",
    "design.diameter": "Cyclone diameter",
    "design.type": "Cyclone type",
    "dust.sizes.d63": "Dust size with 63.2 % finer",
    "dust.sizes.gsd": "Geometric standard deviation of the dust",
    "dust.sizes.median": "Median dust size",
    "dust.sizes.scale": "Factor on the dust sizes",
    "model.efficiency": "Efficiency model",
    "model.k": "Shepherd-Lapple constant",
    "model.pressure_drop": "Pressure-drop model",
}
_SECTIONS_LEFT_UNSAID = ("cost", "model", "search", "set", "uncertainty")


def key_words(key: str) -> str:
    """A dotted key in words.

    >>> [key_words(key) for key in ("gas.flow", "limits.pressure_drop.max", "cases.1.set.gas.flow")]
    ['Gas flow', 'Maximum pressure drop', 'Case 1 gas flow']
    """
    if key in _KEY_WORDS:
        return _KEY_WORDS[key]
    section, *rest = parts = key.split(".")
    if section == "limits" and len(rest) == 2 and rest[0] in METRICS:
        return f"{'Minimum' if rest[1] == 'min' else 'Maximum'} {METRICS[rest[0]].phrase}"
    if section == "cases":
        parts[0] = "case"
    if key not in ("cost.index", "cost.basis"):
        parts = [part for part in parts if part not in _SECTIONS_LEFT_UNSAID] or parts
    words = " ".join(parts).replace("_", " ").replace("kwh", "kWh").replace("per kw", "per kW")
    return words[0].upper() + words[1:]


class Varied(NamedTuple):
    """A key, and the unit that most of its values were typed in."""

    key: str
    unit: str

    @staticmethod
    def of(key: str, values: Iterable[Any]) -> Varied:
        """The key with the unit that is commonest in a sample of its values."""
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
