"""The sections that steer the search: its options, the models, the blower, prices and cases."""

import re
from typing import Annotated, Any

from pydantic import Discriminator, Tag

from sizing.errors import InputError, quoted
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.scenario.reading.quantity import Quantity, parse_quantity
from sizing.scenario.schema.cyclones import Quote
from sizing.scenario.schema.fields import (
    METRIC,
    TEXT,
    Factor,
    Hours,
    Money,
    Reader,
    Section,
    SmallShare,
    Text,
    measured,
    number,
    one_of,
    share,
)


def _type_names(value: Any) -> tuple[str, ...]:
    items = re.split(r"[,;]", value) if isinstance(value, str) else value
    names = tuple(map(TEXT.read, items if isinstance(items, list | tuple) else [items]))
    if not names:
        raise InputError(f'{quoted(value)} names no type; write it like ["lapple"], or "all"')
    return names


_Types = Annotated[
    tuple[str, ...],
    Reader(_type_names, '["lapple", "stairmand-he"] or "all"', {"type": ["array", "string"]}),
]
# The tags start with a space so that messages can tell them from keys.
_Catalogue = Annotated[
    Annotated[Text, Tag(" file")] | Annotated[list[Quote], Tag(" list")],
    Discriminator(lambda value: " list" if isinstance(value, list | tuple) else " file"),
]


class Search(Section):
    """What to optimise, and over which cyclones."""

    objective: Annotated[str, METRIC] = "annual_cost"
    types: _Types | None = None
    diameter_step: Annotated[Quantity, measured("length", "1 mm", 0, 50)] = parse_quantity(
        "1 mm", "length"
    )
    catalogue: _Catalogue | None = None


class Model(Section):
    """The correlations, and their calibration."""

    efficiency: Annotated[str, one_of(EFFICIENCY_MODELS)] = "lapple"
    pressure_drop: Annotated[str, one_of(PRESSURE_DROP_MODELS)] = "shepherd-lapple"
    k: Factor = DEFAULT_K
    turns: Factor | None = None
    velocity_heads: Factor | None = None
    cut_size_factor: Factor | None = None


class Blower(Section):
    """The fan and its motor together."""

    efficiency: Annotated[float, share(0.01)] = 0.65


class Cost(Section):
    """Prices. The defaults are placeholders of the right order, not market data."""

    currency: Text = "USD"
    wall_thickness: Annotated[Quantity, measured("length", "4 mm", 0, 0.5)] = parse_quantity(
        "4 mm", "length"
    )
    steel_per_kg: Money = 15.0
    per_cyclone: Money = 2500.0
    blower_per_kw: Money = 400.0
    installation_factor: Annotated[float, number(1, 100)] = 2.0
    electricity_per_kwh: Money = 0.12
    hours_per_year: Hours = 8000.0
    interest: SmallShare = 0.08
    years: Annotated[float, number(0.01, 1000)] = 15.0
    maintenance: SmallShare = 0.04
    lost_dust_per_tonne: Money = 0.0


class Case(Section):
    """A further duty that the same bank must meet."""

    name: Text
    hours_per_year: Hours = 0.0
    set: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies it)
