"""pint's quantities, rewritten as the text that a scenario's file would hold.

pint is not a dependency, and is never imported: a script that holds a quantity has imported it.
"""

from __future__ import annotations

import math
import sys
from typing import Any

import numpy as np

from sizing.errors import InputError
from sizing.reading.numbers import unmistakable
from sizing.reading.units import find_unit

# The SI unit of each kind, as pint spells it. Where kinds share a dimension, a key takes the kind
# that it is named for, or else the first.
_SI_UNITS = {
    "length": "m",
    "altitude": "m",
    "flow": "m**3/s",
    "mass flow": "kg/s",
    "temperature": "K",
    "pressure drop": "Pa",
    "pressure": "Pa",
    "concentration": "kg/m**3",
    "density": "kg/m**3",
    "viscosity": "Pa*s",
    "velocity": "m/s",
    "area": "m**2",
    "mass": "kg",
    "power": "W",
    "heat input": "W",
    "loading": "kg/J",
}
_PHYSICAL = {"[length]", "[mass]", "[time]", "[temperature]", "[current]", "[substance]"}
_DEEPEST = 8  # levels of lists and tables; no scenario has more


def is_pint_quantity(value: object) -> bool:
    """Whether it is a pint quantity, from any registry."""
    return isinstance(value, getattr(sys.modules.get("pint"), "Quantity", ()))


def pint_as_text(value: Any, key: str = "", depth: int = 0) -> Any:
    """The value of a key, with each pint quantity in it as text and each pint array as a list."""
    if "pint" not in sys.modules or depth > _DEEPEST:
        return value
    if is_pint_quantity(value):
        own_key = key.lower().rpartition(".set.")[2]  # without the name of any case
        return _as_text(value, own_key.replace("_", " "))
    if isinstance(value, np.ndarray) and value.dtype == object:
        value = value.tolist()
    if type(value) is dict:
        return {name: pint_as_text(v, f"{key}.{name}", depth + 1) for name, v in value.items()}
    if type(value) in (list, tuple):
        return type(value)(pint_as_text(item, key, depth + 1) for item in value)
    return value


def digits_of(number: float) -> str:
    """A script's number as text that keeps every digit, and can't be taken for thousands."""
    return unmistakable(repr(float(number)).removesuffix(".0"))


def _as_text(quantity: Any, key: str) -> Any:
    numbers, spelling = _numbers_and_unit(quantity, key)

    def text(number: Any) -> Any:
        if isinstance(number, list):
            return [text(each) for each in number]
        return f"{digits_of(number)} {spelling}" if spelling else number

    return text(np.asarray(numbers, float).tolist())


def _numbers_and_unit(quantity: Any, key: str) -> tuple[Any, str]:
    """The magnitude in the quantity's own unit if the key takes that, and otherwise in SI.

    Its own unit is kept where it can be, because a limit is shown in the unit that it came in.
    """
    spelling = _spelt(f"{quantity.units:~C}")
    if not spelling:  # pint cancels kg/kg
        if key.endswith("water"):
            raise InputError(
                "water with no unit could be by mass or by volume; give it in g/kg or percent"
            )
        return quantity.magnitude, "kg/kg" if "loading" in key else ""
    if quantity.dimensionless or not _PHYSICAL.issuperset(quantity.dimensionality):
        return quantity.magnitude, spelling  # a ratio, or a unit of the script's own such as EUR
    if quantity.is_compatible_with("hour"):
        unit = "year" if "years" in key else "hour"
        return quantity.m_as(unit), unit
    kinds = [kind for kind, si in _SI_UNITS.items() if quantity.is_compatible_with(si)]
    full_name = f"{quantity.units:C}"
    if not kinds or "delta_" in full_name:  # a temperature difference is not a temperature
        return quantity.magnitude, full_name  # which the key's reader will refuse
    kind = next((kind for kind in kinds if kind in key), kinds[0])
    ours, si = find_unit(kind, spelling), _SI_UNITS[kind]
    theirs = type(quantity)(1.0, quantity.units).m_as(si)
    # pint has no standard volumes or gauge pressures, so a script that defines one means ours.
    if ours and (ours.offset or not ours.is_plain or math.isclose(ours.factor, theirs)):
        return quantity.magnitude, spelling
    return quantity.m_as(si), _spelt(si)


def _spelt(unit: str) -> str:
    """pint's "m**3/h" or "Pa*s" as people write it."""
    return unit.replace("**", "").replace("*", " ")
