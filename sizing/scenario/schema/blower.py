"""The [blower] section."""

from itertools import pairwise
from typing import Annotated, Any, Self

from pydantic import model_validator

from sizing.errors import InputError, located, quoted
from sizing.reading.quantity import Quantity, parse_quantity
from sizing.scenario.schema.fields import Reader, Section, measured, share

_FLOW = measured("flow", "20000 m3/h", 0, 1e7)
_PRESSURE = measured("pressure drop", "3100 Pa", 0, 1e7)
_EXAMPLE = '[["20000 m3/h", "3100 Pa"], ["30000 m3/h", "2600 Pa"]]'


def _curve(value: Any) -> tuple[tuple[Quantity, Quantity], ...]:
    is_list = isinstance(value, list | tuple) and 2 <= len(value) <= 1000
    if not is_list or not all(isinstance(p, list | tuple) and len(p) == 2 for p in value):
        raise InputError(f"must be two or more pairs of a flow and a pressure, like {_EXAMPLE}")
    points = []
    for position, (flow, pressure) in enumerate(value, 1):
        with located(f"point {position}"):
            points.append((_FLOW.read(flow), _PRESSURE.read(pressure)))
            if not points[-1][0].unit.is_plain:
                raise InputError(f"{quoted(flow)}: a fan moves actual volume; use m3/h or acfm")
    points.sort(key=lambda point: point[0].value)
    for (flow, _), (following, _) in pairwise(points):
        if flow.value == following.value:
            raise InputError(f"has two points at {quoted(flow)}; keep one")
    if points[-1][1].value >= points[-2][1].value:
        raise InputError("must end with pressure falling as flow rises; check its last points")
    return tuple(points)


_Curve = Annotated[
    tuple[tuple[Quantity, Quantity], ...], Reader(_curve, _EXAMPLE, {"type": "array"})
]


class Blower(Section):
    """The fan and its motor together. One with a curve exists already."""

    efficiency: Annotated[float, share(0.01)] = 0.65
    curve: _Curve | None = None
    curve_density: Annotated[Quantity, measured("density", "1.2 kg/m3", 0.01, 100)] = (
        parse_quantity("1.204 kg/m3", "density")
    )
    system_loss: Annotated[Quantity, _PRESSURE] | None = None

    @model_validator(mode="after")
    def _has_its_curve(self) -> Self:
        if self.curve is None and self.system_loss is not None:
            raise InputError("system_loss counts only against a curve; add that, or remove it")
        return self
