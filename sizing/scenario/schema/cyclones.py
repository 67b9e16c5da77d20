"""The names of types, and the sections that describe a fixed bank."""

from __future__ import annotations

from collections.abc import Collection
from typing import Annotated, Any, Self

from pydantic import model_validator

from sizing.errors import InputError, quoted, suggestion
from sizing.physics.geometry import ALIASES, TYPES
from sizing.reading.quantity import Quantity
from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Flag,
    Section,
    Text,
    fold,
    measured,
    share,
)

DUST_RESULTS = ("efficiency", "outlet_loading", "emission_rate")
_IN_FULL = {"_he": "_high_efficiency", "_gp": "_general_purpose", "_ht": "_high_throughput"}
BUILT_IN = {fold(name): name for name in TYPES} | ALIASES
BUILT_IN |= {k[:-3] + _IN_FULL[k[-3:]]: name for k, name in BUILT_IN.items() if k[-3:] in _IN_FULL}


def type_name(name: str, own: Collection[str]) -> str:
    """The proper name of a built-in or own type."""
    if name in TYPES:
        return name
    known = BUILT_IN | {fold(each): each for each in own}
    if fold(name) in known:
        return known[fold(name)]
    if len(meant := [each for each in TYPES if each.startswith(f"{fold(name)}-")]) > 1:
        raise InputError(f"{quoted(name)} is two types; write {' or '.join(meant)}")
    raise InputError(f"{quoted(name)} is not a known type; {suggestion(name, [*TYPES, *own])}")


class Upstream(Section):
    """A fixed bank ahead of the one being sized."""

    type: Text
    diameter: Diameter
    count: Count = 1
    priced: Flag = False


class Design(Section):
    """The bank that `rate` rates: a type and a diameter, or a quote from the catalogue."""

    type: Text | None = None
    diameter: Diameter | None = None
    count: Count = 1
    quote: Text | None = None
    existing: Flag = False
    existing_count: Count | None = None  # how many of `count` are built; by default all


class Test(Section):
    """A measurement of the [design] bank, or of the bank that it names."""

    name: Text
    type: Text | None = None
    diameter: Diameter | None = None
    count: Count | None = None
    set: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies it)
    efficiency: Annotated[float, share()] | None = None
    outlet_loading: Annotated[Quantity, measured("concentration", "150 mg/Nm3", 0)] | None = None
    emission_rate: Annotated[Quantity, measured("mass flow", "5 kg/h", 0)] | None = None
    pressure_drop: Annotated[Quantity, measured("pressure drop", "1200 Pa", 1e-3, 1e7)] | None = (
        None
    )

    @model_validator(mode="after")
    def _has_a_result(self) -> Self:
        of_dust = [key for key in DUST_RESULTS if getattr(self, key) is not None]
        if len(of_dust) > 1:
            raise InputError(f"{' and '.join(of_dust)} measure the same thing; keep one")
        if not of_dust and self.pressure_drop is None:
            raise InputError(f"has no result; add {', '.join(DUST_RESULTS)} or pressure_drop")
        return self
