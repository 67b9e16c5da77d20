"""The [limits] section, made from the table of metrics."""

from functools import cache
from typing import Annotated, Any, Self

from pydantic import create_model, model_validator

from sizing.errors import InputError
from sizing.physics.metrics import METRICS
from sizing.reading.quantity import Quantity
from sizing.reading.units import KINDS
from sizing.scenario.schema import fields
from sizing.scenario.schema.fields import Section

_UNITLESS = {
    "count": fields.COUNT,
    "share": fields.share(),
    "ratio": fields.number(0, 1000),
    "money": fields.MONEY,
}


def magnitude(bound: Quantity | float) -> float:
    """A bound's SI value, on its own basis."""
    return bound.value if isinstance(bound, Quantity) else bound


class Band(Section):
    """A metric's min, max or both."""

    min: Any = None
    max: Any = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        low, high = self.min, self.max
        if low is None or high is None:
            return self
        comparable = not isinstance(low, Quantity) or low.unit[2:] == high.unit[2:]
        if comparable and magnitude(low) > magnitude(high):
            raise InputError(f"min ({low}) is above max ({high}); swap them, or correct one")
        return self


@cache
def _band(kind: str) -> type[Band]:
    reader = _UNITLESS.get(kind) or fields.measured(kind, f"5 {KINDS[kind].usual.split(',')[0]}", 0)
    bound: Any = (Annotated[Any, reader] | None, None)
    name = kind.title().replace(" ", "") + "Band"
    return create_model(name, __base__=Band, __module__=__name__, min=bound, max=bound)


_BANDS: dict[str, Any] = {name: (_band(m.kind) | None, None) for name, m in METRICS.items()}
Limits = create_model("Limits", __base__=Section, __doc__="Limits on any metric.", **_BANDS)
