"""The [layout] section: the space available, and the assumptions of the space estimate."""

import re
from typing import Annotated, Any

from sizing.errors import InputError, quoted
from sizing.reading.quantity import Quantity, parse_quantity, split_number
from sizing.scenario.schema.fields import Count, Reader, Section, measured, number

_EXAMPLE = '["6 m", "12 m"] or "6 x 12 m"'
_SIDE = measured("height", "6 m", 1e-3, 1e5)


def _plot(value: Any) -> tuple[Quantity, Quantity]:
    sides = value
    if isinstance(value, str):
        sides = [side.strip() for side in re.split(r"[xX×*]|\bby\b", value)]
        _, unit = split_number(sides[-1]) or ("", "")
        sides = [f"{side} {unit}" if side[-1:].isdigit() else side for side in sides]
    if not isinstance(sides, list | tuple) or len(sides) != 2:
        raise InputError(f"{quoted(value)} is not two lengths; write it like {_EXAMPLE}")
    return _SIDE.read(sides[0]), _SIDE.read(sides[1])


_PLOT = Reader(_plot, _EXAMPLE, {"type": ["array", "string"]})


class Layout(Section):
    """The space available, and the assumptions of the space estimate."""

    plot: Annotated[tuple[Quantity, Quantity], _PLOT] | None = None
    rows: Count | None = None
    clearance: Annotated[Quantity, measured("length", "200 mm", 0, 10)] = parse_quantity(
        "200 mm", "length"
    )
    duct_velocity: Annotated[Quantity, measured("velocity", "18 m/s", 0.1, 200)] = parse_quantity(
        "18 m/s", "velocity"
    )
    hopper_ratio: Annotated[float, number(0, 20)] = 1.0
    discharge_height: Annotated[Quantity, measured("height", "1 m", 0, 100)] = parse_quantity(
        "1 m", "height"
    )
