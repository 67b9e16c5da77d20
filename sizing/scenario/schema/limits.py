"""The [limits] section, made from the table of metrics."""

from functools import cache
from typing import TYPE_CHECKING, Annotated, Any, Self

from pydantic import create_model, model_validator

from sizing.errors import InputError
from sizing.physics.metrics import METRICS
from sizing.reading.prices import currency_of
from sizing.reading.quantity import Quantity
from sizing.reading.units import KINDS
from sizing.scenario.schema import fields
from sizing.scenario.schema.fields import Section

_UNITLESS = {
    "count": fields.COUNT,
    "share": fields.share(),
    "ratio": fields.number(0, 1000),
    "money": fields.price("bank", "250000"),
    "annual money": fields.price("year", "150000"),
}


def magnitude(bound: Quantity | float) -> float:
    """A bound's SI value, on its own basis."""
    return bound.value if isinstance(bound, Quantity) else bound


def _basis(bound: Quantity | float) -> object:
    return bound.unit[2:] if isinstance(bound, Quantity) else currency_of(bound)


class Band(Section):
    """A metric's min, max or both."""

    min: Any = None
    max: Any = None

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        low, high = self.min, self.max
        if low is None or high is None:
            return self
        if _basis(low) == _basis(high) and magnitude(low) > magnitude(high):
            raise InputError(f"min ({low}) is above max ({high}); swap them, or correct one")
        return self


@cache
def _band(kind: str) -> type[Band]:
    reader = _UNITLESS.get(kind) or fields.measured(kind, f"5 {KINDS[kind].usual.split(',')[0]}", 0)
    bound: Any = (Annotated[Any, reader] | None, None)
    name = kind.title().replace(" ", "") + "Band"
    return create_model(name, __base__=Band, __module__=__name__, min=bound, max=bound)


_KINDS = {name: metric.kind for name, metric in METRICS.items()} | {"annual_cost": "annual money"}
_BANDS: dict[str, Any] = {name: (_band(kind) | None, None) for name, kind in _KINDS.items()}

if TYPE_CHECKING:

    class Limits(Section):
        """The limits, spelt out for editors and type checkers, which can't read the table.

        A metric with no limit is None. `Any` stands for that, so that a script needs no check.
        """

        count: Band | Any = None
        diameter: Band | Any = None
        efficiency: Band | Any = None
        pressure_drop: Band | Any = None
        power: Band | Any = None
        inlet_velocity: Band | Any = None
        cut_size: Band | Any = None
        saltation_ratio: Band | Any = None
        outlet_loading: Band | Any = None
        emission_rate: Band | Any = None
        pm10_efficiency: Band | Any = None
        pm2_5_efficiency: Band | Any = None
        height: Band | Any = None
        footprint: Band | Any = None
        capital_cost: Band | Any = None
        annual_cost: Band | Any = None
        overall_height: Band | Any = None
        body_mass: Band | Any = None

else:
    Limits = create_model("Limits", __base__=Section, __doc__="Limits on any metric.", **_BANDS)
