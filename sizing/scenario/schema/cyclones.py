"""The sections that describe a fixed bank: [design], [[upstream]] and [[tests]]."""

from __future__ import annotations

from typing import Annotated, Any, Self

from pydantic import model_validator

from sizing.errors import InputError
from sizing.reading.quantity import Quantity
from sizing.scenario.schema.fields import (
    Count,
    Diameter,
    Flag,
    Section,
    Text,
    measured,
    share,
)

DUST_RESULTS = ("efficiency", "outlet_loading", "emission_rate")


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
    quote: Text | None = None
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
