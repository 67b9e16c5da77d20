"""The one table of metrics. Limits, objectives, fronts and every output follow from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from constraints.arrays import Num
from sizing.physics.cost import CostParts, Costs
from sizing.physics.duty import Duty
from sizing.physics.operation import Operation
from sizing.physics.saltation import RATIO_EXPONENT
from sizing.physics.size_fractions import SizeFraction


class Depends(IntEnum):
    """What a metric depends on, from the cheapest to work out to the dearest."""

    BANK = 0  # the same in every duty
    FLOW = 1
    DUST = 2  # and so on the efficiency model
    COST = 3  # all the duties together


class RequiredInput(NamedTuple):
    """What a scenario must give for a metric not to be null."""

    what: str
    is_met: Callable[[Duty], bool]


@dataclass(frozen=True)
class Metric:
    """A figure of a design.

    For one type and count, `value` must be monotone in the diameter. A metric that is not
    gives `split` instead.
    """

    name: str
    suffix: str  # the SI unit, as it ends the key
    label: str
    kind: str  # of quantity, for reading and showing it
    depends: Depends
    value: Callable[[Operation], Num] | None = None
    split: Callable[[Costs], CostParts] | None = None
    needs: RequiredInput | None = None
    exponent: float | None = None  # if, with nothing upstream, it goes as this power of D

    @cached_property
    def key(self) -> str:
        """The name in JSON, CSV and DataFrames."""
        return self.name + self.suffix

    @cached_property
    def sense(self) -> int:
        """−1 for a metric to maximise, which the efficiencies are, and 1 for the rest."""
        return -1 if self.kind == "share" else 1

    def of(self, operation: Operation) -> Num:
        """The value of a metric that is no cost."""
        assert self.value
        return self.value(operation)

    @property
    def is_uncertain(self) -> bool:
        """Whether it rests on the efficiency model or on the pressure-drop model."""
        return self.depends is Depends.DUST or self.kind in ("pressure drop", "power")

    @property
    def phrase(self) -> str:
        """The label inside a sentence."""
        return self.label if self.label[1].isupper() else self.label.lower()


_BANK, _FLOW, _DUST, _COST = Depends
_LOADING = RequiredInput("dust.loading", lambda duty: duty.has_loading)
_PM10 = RequiredInput(
    "some dust below 10 µm (aerodynamic)",
    lambda duty: duty.particles.portion(SizeFraction.PM10).exists,
)
_PM2_5 = RequiredInput(
    "some dust below 2.5 µm (aerodynamic)",
    lambda duty: duty.particles.portion(SizeFraction.PM2_5).exists,
)
# fmt: off
_TABLE = (
    Metric("count", "", "Count", "count", _BANK, lambda op: op.bank.count),
    Metric("diameter", "_m", "Diameter", "length", _BANK, lambda op: op.bank.diameter, exponent=1),
    Metric("efficiency", "", "Efficiency", "share", _DUST, lambda op: 1 - op.penetration),
    Metric("pressure_drop", "_pa", "Pressure drop", "pressure drop", _FLOW,
           lambda op: op.pressure_drop, exponent=-4),
    Metric("power", "_w", "Power", "power", _FLOW, lambda op: op.power, exponent=-4),
    Metric("inlet_velocity", "_m_s", "Inlet velocity", "velocity", _FLOW,
           lambda op: op.bank.inlet_velocity, exponent=-2),
    Metric("cut_size", "_m", "Cut size", "particle size", _DUST, lambda op: op.bank.curve.cut_size),
    Metric("saltation_ratio", "", "Saltation ratio", "ratio", _FLOW,
           lambda op: op.bank.saltation_ratio, exponent=RATIO_EXPONENT),
    Metric("outlet_loading", "_kg_m3", "Outlet loading", "concentration", _DUST,
           lambda op: op.outlet_loading, needs=_LOADING),
    Metric("emission_rate", "_kg_s", "Emission rate", "mass flow", _DUST,
           lambda op: op.emission_rate, needs=_LOADING),
    Metric("pm10_efficiency", "", "PM10 efficiency", "share", _DUST,
           lambda op: 1 - op.escaping(op.portion(SizeFraction.PM10)), needs=_PM10),
    Metric("pm2_5_efficiency", "", "PM2.5 efficiency", "share", _DUST,
           lambda op: 1 - op.escaping(op.portion(SizeFraction.PM2_5)), needs=_PM2_5),
    Metric("height", "_m", "Height", "height", _BANK,
           lambda op: op.bank.shape.height * op.bank.diameter, exponent=1),
    Metric("footprint", "_m2", "Footprint", "area", _BANK,
           lambda op: op.bank.count * op.bank.diameter**2, exponent=2),
    Metric("capital_cost", "", "Capital cost", "money", _COST, split=lambda costs: costs.capital),
    Metric("annual_cost", "", "Annual cost", "money", _COST, split=lambda costs: costs.annual),
)
# fmt: on
METRICS = {metric.name: metric for metric in _TABLE}
METRIC_ALIASES = {"cost": "annual_cost"} | {metric.key: metric.name for metric in _TABLE}
