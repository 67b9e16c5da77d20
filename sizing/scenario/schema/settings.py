"""The sections that steer the search: its options, the models, the blower, prices and cases."""

import re
from typing import Annotated, Any

from sizing.errors import InputError, quoted
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.reading.quantity import Quantity, parse_quantity
from sizing.scenario.schema.fields import (
    METRIC,
    TEXT,
    Factor,
    Hours,
    Reader,
    Section,
    Text,
    measured,
    one_of,
    share,
)
from sizing.scenario.schema.quotes import Catalogue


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


class Search(Section):
    """What to optimise, and over which cyclones."""

    objective: Annotated[str, METRIC] = "annual_cost"
    types: _Types | None = None
    diameter_step: Annotated[Quantity, measured("length", "1 mm", 0, 50)] = parse_quantity(
        "1 mm", "length"
    )
    catalogue: Catalogue | None = None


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


class Case(Section):
    """A further duty that the same bank must meet."""

    name: Text
    hours_per_year: Hours = 0.0
    set: dict[str, Any] = {}  # noqa: RUF012 (pydantic copies it)
