"""The table of metrics. Limits, objectives, fronts and every output follow from it."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import NamedTuple

from constraints.arrays import Num
from sizing.physics.cost import CostParts, Costs
from sizing.physics.duty import Duty
from sizing.physics.layout import body_mass, overall_height, plot_scale
from sizing.physics.operation import Operation
from sizing.physics.saltation import RATIO_EXPONENT
from sizing.physics.size_fractions import SizeFraction


class Depends(IntEnum):
    """What a metric depends on, in order from the quickest to compute to the slowest."""

    BANK = 0  # on the bank as built for the base duty, so it is the same in every duty
    FLOW = 1  # on a duty's gas, but not on the sizes of its dust
    DUST = 2  # on a duty's dust, and so on the efficiency model
    COST = 3  # on all the duties together


class RequiredInput(NamedTuple):
    """An input without which a metric is null."""

    what: str
    is_met: Callable[[Duty], bool]


@dataclass(frozen=True)
class Metric:
    """A figure that describes a design, such as its efficiency or its annual cost.

    For one type and count, `value` must be monotone in the diameter. A cost is not, so it gives
    `split` instead: a part that rises with the diameter and a part that falls.
    """

    name: str
    suffix: str  # the SI unit, as it ends the key
    label: str
    kind: str  # of quantity, for reading and showing it
    depends: Depends
    value: Callable[[Operation], Num] | None = None  # for every metric but a cost
    split: Callable[[Costs], CostParts] | None = None  # for a cost
    needs: RequiredInput | None = None
    exponent: float | None = None  # if, with nothing upstream, it goes as this power of D

    @cached_property
    def key(self) -> str:
        """The name in JSON, CSV and DataFrames."""
        return self.name + self.suffix

    @cached_property
    def sense(self) -> int:
        """The sign that makes lower better: −1 for an efficiency, and 1 for the rest."""
        return -1 if self.kind == "share" else 1

    def of(self, operation: Operation) -> Num:
        """The value in one duty of a metric other than a cost."""
        assert self.value
        return self.value(operation)

    @property
    def is_uncertain(self) -> bool:
        """Whether it rests on the efficiency model or on the pressure-drop model."""
        return self.depends is Depends.DUST or self.kind in ("pressure drop", "power")

    @property
    def is_of_train(self) -> bool:
        """Whether it describes all the banks in series together, and not one bank."""
        return bool(self.split) or (self.is_uncertain and self.name != "cut_size")

    @property
    def phrase(self) -> str:
        """The label as it is written inside a sentence, where "PM10" keeps its capitals."""
        return self.label if self.label[1].isupper() else self.label.lower()


_LOADING = RequiredInput("dust.loading", lambda duty: duty.has_loading)
_PM10 = RequiredInput(
    "some dust below 10 µm (aerodynamic)",
    lambda duty: duty.particles.portion(SizeFraction.PM10).exists,
)
_PM2_5 = RequiredInput(
    "some dust below 2.5 µm (aerodynamic)",
    lambda duty: duty.particles.portion(SizeFraction.PM2_5).exists,
)
_TABLE = (
    Metric(
        "count",
        suffix="",
        label="Count",
        kind="count",
        depends=Depends.BANK,
        value=lambda operation: operation.bank.count,
    ),
    Metric(
        "diameter",
        suffix="_m",
        label="Diameter",
        kind="length",
        depends=Depends.BANK,
        value=lambda operation: operation.bank.diameter,
        exponent=1,
    ),
    Metric(
        "efficiency",
        suffix="",
        label="Efficiency",
        kind="share",
        depends=Depends.DUST,
        value=lambda operation: 1 - operation.penetration,
    ),
    Metric(
        "pressure_drop",
        suffix="_pa",
        label="Pressure drop",
        kind="pressure drop",
        depends=Depends.FLOW,
        value=lambda operation: operation.pressure_drop,
        exponent=-4,
    ),
    Metric(
        "power",
        suffix="_w",
        label="Power",
        kind="power",
        depends=Depends.FLOW,
        value=lambda operation: operation.power,
        exponent=-4,
    ),
    Metric(
        "inlet_velocity",
        suffix="_m_s",
        label="Inlet velocity",
        kind="velocity",
        depends=Depends.FLOW,
        value=lambda operation: operation.bank.inlet_velocity,
        exponent=-2,
    ),
    Metric(
        "cut_size",
        suffix="_m",
        label="Cut size",
        kind="particle size",
        depends=Depends.DUST,
        value=lambda operation: operation.bank.curve.cut_size,
    ),
    Metric(
        "saltation_ratio",
        suffix="",
        label="Saltation ratio",
        kind="ratio",
        depends=Depends.FLOW,
        value=lambda operation: operation.bank.saltation_ratio,
        exponent=RATIO_EXPONENT,
    ),
    Metric(
        "outlet_loading",
        suffix="_kg_m3",
        label="Outlet loading",
        kind="concentration",
        depends=Depends.DUST,
        value=lambda operation: operation.outlet_loading,
        needs=_LOADING,
    ),
    Metric(
        "emission_rate",
        suffix="_kg_s",
        label="Emission rate",
        kind="mass flow",
        depends=Depends.DUST,
        value=lambda operation: operation.emission_rate,
        needs=_LOADING,
    ),
    Metric(
        "pm10_efficiency",
        suffix="",
        label="PM10 efficiency",
        kind="share",
        depends=Depends.DUST,
        value=lambda operation: 1 - operation.escaping(operation.portion(SizeFraction.PM10)),
        needs=_PM10,
    ),
    Metric(
        "pm2_5_efficiency",
        suffix="",
        label="PM2.5 efficiency",
        kind="share",
        depends=Depends.DUST,
        value=lambda operation: 1 - operation.escaping(operation.portion(SizeFraction.PM2_5)),
        needs=_PM2_5,
    ),
    Metric(
        "height",
        suffix="_m",
        label="Body height",
        kind="height",
        depends=Depends.BANK,
        value=lambda operation: operation.bank.shape.height * operation.bank.diameter,
        exponent=1,
    ),
    Metric(
        "footprint",
        suffix="_m2",
        label="Body footprint",
        kind="area",
        depends=Depends.BANK,
        value=lambda operation: operation.bank.count * operation.bank.diameter**2,
        exponent=2,
    ),
    Metric(
        "capital_cost",
        suffix="",
        label="Capital cost",
        kind="money",
        depends=Depends.COST,
        split=lambda costs: costs.capital,
    ),
    Metric(
        "annual_cost",
        suffix="",
        label="Annual cost",
        kind="money",
        depends=Depends.COST,
        split=lambda costs: costs.annual,
    ),
    Metric(
        "overall_height",
        suffix="_m",
        label="Overall height",
        kind="height",
        depends=Depends.BANK,
        value=lambda operation: overall_height(operation.bank, operation.layout()),
    ),
    Metric(
        "body_mass",
        suffix="_kg",
        label="Body mass",
        kind="mass",
        depends=Depends.BANK,
        value=lambda operation: body_mass(operation.bank, operation.layout()),
    ),
)
# A plot of land is a limit on this figure, which means nothing without one and so is not listed.
PLOT = Metric(
    "plot",
    suffix="",
    label="Plot",
    kind="plot",
    depends=Depends.BANK,
    value=lambda operation: plot_scale(operation.bank, operation.layout()),
)
METRICS = {metric.name: metric for metric in _TABLE}
METRIC_ALIASES = {"cost": "annual_cost"} | {metric.key: metric.name for metric in _TABLE}
