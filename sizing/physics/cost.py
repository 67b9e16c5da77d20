"""Capital and annual cost, built up from the steel."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from constraints.arrays import Num
from sizing.physics.operation import Operation

STEEL_DENSITY = 7850.0  # kg/m3


def capital_recovery(interest: float, years: float) -> float:
    """The share of a loan paid each year: i/(1 − (1 + i)^−years).

    >>> round(capital_recovery(0.08, 15), 5), capital_recovery(0, 10)
    (0.11683, 0.1)
    """
    return interest / -math.expm1(-years * math.log1p(interest)) if interest else 1 / years


@dataclass(frozen=True)
class Prices:
    """What a bank costs to buy and to own."""

    wall_thickness: float  # m
    steel_per_kg: float
    per_cyclone: float
    blower_per_kw: float
    installation_factor: float
    recovery: float  # of capital, a year
    maintenance: float  # of capital, a year


class Split(NamedTuple):
    """A cost as the part that rises with the diameter and the part that falls."""

    rising: Num
    falling: Num


@dataclass(eq=False)
class Costs:
    """The costs of an array of designs over all their duties."""

    operations: Sequence[Operation]
    prices: Prices
    quoted_price: Num | None  # of one cyclone; it stands for the steel and the per-cyclone items

    @cached_property
    def cyclones(self) -> dict[str, Num]:
        """The price of the cyclones, by item."""
        bank, prices = self.operations[0].bank, self.prices
        if self.quoted_price is not None:
            return {"steel": 0.0, "per_cyclone": 0.0, "quoted": bank.count * self.quoted_price}
        per_area = prices.wall_thickness * STEEL_DENSITY * prices.steel_per_kg
        steel = bank.count * bank.shape.steel_area * bank.diameter**2 * per_area
        return {"steel": steel, "per_cyclone": bank.count * prices.per_cyclone, "quoted": 0.0}

    @property
    def blower(self) -> Num:
        """Priced for the duty that draws the most."""
        power: Num = reduce(np.maximum, (operation.power for operation in self.operations))
        return self.prices.blower_per_kw / 1000 * power

    @property
    def electricity(self) -> Num:
        """A year's, over all duties."""
        return sum(
            op.duty.hours * op.duty.electricity_per_kwh / 1000 * op.power for op in self.operations
        )

    @property
    def lost_dust(self) -> Num:
        """A year's, over all duties."""
        return sum(
            op.duty.hours * 3.6 * op.duty.lost_dust_per_tonne * op.emission_rate
            for op in self.operations
            if np.count_nonzero(op.duty.hours * op.duty.lost_dust_per_tonne)
        )

    @cached_property
    def capital(self) -> Split:
        """Installed."""
        factor = self.prices.installation_factor
        return Split(factor * sum(self.cyclones.values()), factor * self.blower)

    @property
    def annual(self) -> Split:
        """Annualised capital, maintenance, electricity and lost dust."""
        rate = self.prices.recovery + self.prices.maintenance
        rising, falling = self.capital
        return Split(rate * rising + self.lost_dust, rate * falling + self.electricity)

    def breakdown(self) -> tuple[dict[str, Num], dict[str, Num]]:
        """The items that add up to the capital cost, and those that add up to the annual cost."""
        capital = sum(self.capital)
        bought = self.cyclones | {"blower": self.blower}
        installation = (self.prices.installation_factor - 1) * sum(bought.values())
        return bought | {"installation": installation}, {
            "annualised_capital": capital * self.prices.recovery,
            "maintenance": capital * self.prices.maintenance,
            "electricity": self.electricity,
            "lost_dust": self.lost_dust,
        }
