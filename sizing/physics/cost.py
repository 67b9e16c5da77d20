"""What a bank costs: the price of one cyclone, and the capital and annual cost."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property, reduce
from operator import add
from typing import NamedTuple

import numpy as np

from constraints.arrays import Num, is_any
from sizing.physics.bank import Bank
from sizing.physics.duty import Duty
from sizing.physics.operation import Operation
from sizing.physics.shape_arrays import AnyShape

STEEL_DENSITY = 7850.0  # kg/m3
HOTTEST_CARBON_STEEL = 673.15  # K
_SQUARE_FOOT = 0.3048**2


class Prices(NamedTuple):
    """What a bank costs to buy and to own, in one problem or in many."""

    steel_per_area: Num  # for each m² of wall
    dollar_index: Num  # the plant cost index, times what a US dollar is worth
    material_factor: Num
    blower_per_kw: Num
    installation_factor: Num
    recovery: Num  # of capital, a year
    maintenance: Num  # of capital, a year
    upstream: Num = 0.0  # the price of those upstream banks that are counted


def from_steel(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """The body's wall, by weight."""
    return shape.steel_area * diameter**2 * prices.steel_per_area


def from_inlet_area(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """6250 A^0.9031 × index/343 for the body, with the inlet's area A in ft²."""
    area = shape.inlet_area * diameter**2 / _SQUARE_FOOT
    price: Num = 6250 * area**0.9031 * prices.dollar_index / 343
    return price


def air_lock(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """2730 A^0.0985 × index/343, with the inlet's area A in ft²."""
    area = shape.inlet_area * diameter**2 / _SQUARE_FOOT
    price: Num = 2730 * area**0.0985 * prices.dollar_index / 343
    return price


def from_volume(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """10^(3.6298 + 0.5009 L + 0.0411 L²) × index/397, with L = log10 max(V, 0.06 m³)."""
    size = np.log10(np.maximum(shape.volume * diameter**3, 0.06))
    price: Num = 10 ** (3.6298 + 0.5009 * size + 0.0411 * size**2) * prices.dollar_index / 397
    return price


class PriceBasis(NamedTuple):
    """A price for one carbon-steel cyclone, which must not fall as the diameter grows."""

    body: Callable[[AnyShape, Num, Prices], Num]
    extras: Callable[[AnyShape, Num, Prices], Num] | None = None  # in place of `per_cyclone`
    exponent: float | None = None  # if the price is a constant plus this power of D
    source: str = ""  # of a published price, in US dollars


BASES = {
    "steel": PriceBasis(from_steel, exponent=2),
    "inlet-area": PriceBasis(
        from_inlet_area, air_lock, source="Coury, Pisani and Hung's inlet-area prices of 1988"
    ),
    "volume": PriceBasis(from_volume, source="Turton's prices by volume of 2001"),
}


def capital_recovery(interest: float, years: float) -> float:
    """The share of a loan paid each year: i/(1 − (1 + i)^−years).

    >>> round(capital_recovery(0.08, 15), 5), capital_recovery(0, 10)
    (0.11683, 0.1)
    """
    return interest / -math.expm1(-years * math.log1p(interest)) if interest else 1 / years


class PurchaseTerms(NamedTuple):
    """How one option, or each of many, is bought."""

    per_cyclone: Num = 0.0  # the hopper, air lock and branch duct
    estimated: Num = 1.0  # 0 when a quote stands for the body and those items
    quoted_price: Num = 0.0  # of one cyclone
    freight: Num = 0.0  # for the whole order
    owned: Num = 0.0  # cyclones that are built and paid for


def purchase(bank: Bank, basis: PriceBasis, prices: Prices, terms: PurchaseTerms) -> dict[str, Num]:
    """The price of a bank's cyclones, by item."""
    bought, of_one = bank.count - terms.owned, (bank.shape, bank.diameter, prices)
    extras = basis.extras(*of_one) if basis.extras else terms.per_cyclone
    return {
        "steel": terms.estimated * prices.material_factor * bought * basis.body(*of_one),
        "per_cyclone": terms.estimated * extras * bought,
        "quoted": terms.quoted_price * bought if is_any(terms.quoted_price) else 0.0,
    }


def exponents(basis: PriceBasis, duties: Sequence[Duty]) -> tuple[float, float] | None:
    """The powers of D that the bodies' part of a cost and its falling part go as.

    There are none if lost dust is priced, or if upstream banks add to the power.
    """
    if any(duty.loses_money or duty.upstream for duty in duties):
        return None
    return (basis.exponent, -4) if basis.exponent else None


class CostParts(NamedTuple):
    """A cost as the part that rises with the diameter and the part that falls."""

    rising: Num
    falling: Num
    bodies: Num  # of the rising part

    @property
    def total(self) -> Num:
        """The whole cost."""
        return self.rising + self.falling


@dataclass(eq=False)
class Costs:
    """The costs of an array of designs over all their duties."""

    operations: Sequence[Operation]
    basis: PriceBasis
    prices: Prices
    terms: PurchaseTerms

    @cached_property
    def cyclones(self) -> dict[str, Num]:
        """The price of the cyclones, by item."""
        return purchase(self.operations[0].bank, self.basis, self.prices, self.terms)

    @property
    def others(self) -> dict[str, Num]:
        """What is bought with them in some problems only."""
        items = {"freight": self.terms.freight, "upstream": self.prices.upstream}
        return {name: amount for name, amount in items.items() if is_any(amount)}

    @property
    def blower(self) -> Num:
        """Priced for the duty that draws the most."""
        power: Num = reduce(np.maximum, (operation.power for operation in self.operations))
        return self.prices.blower_per_kw / 1000 * power

    @property
    def electricity(self) -> Num:
        """A year's, over all duties."""
        each = [op.operating_data.electricity_per_watt * op.power for op in self.operations]
        return sum(each[1:], each[0])

    @property
    def lost_dust(self) -> Num:
        """A year's, over all duties."""
        return sum(
            op.operating_data.lost_dust_per_rate * op.emission_rate
            for op in self.operations
            if is_any(op.operating_data.lost_dust_per_rate)
        )

    @cached_property
    def capital(self) -> CostParts:
        """Installed."""
        factor = self.prices.installation_factor
        bought = reduce(add, (self.cyclones | self.others).values())
        return CostParts(factor * bought, factor * self.blower, factor * self.cyclones["steel"])

    @property
    def annual(self) -> CostParts:
        """Annualised capital, maintenance, electricity and lost dust."""
        rate = self.prices.recovery + self.prices.maintenance
        rising, falling, bodies = self.capital
        return CostParts(
            rate * rising + self.lost_dust, rate * falling + self.electricity, rate * bodies
        )

    def breakdown(self) -> tuple[dict[str, Num], dict[str, Num]]:
        """The items that add up to the capital cost, and those that add up to the annual cost."""
        capital = self.capital.total
        bought = self.cyclones | self.others | {"blower": self.blower}
        installation = (self.prices.installation_factor - 1) * sum(bought.values())
        return bought | {"installation": installation}, {
            "annualised_capital": capital * self.prices.recovery,
            "maintenance": capital * self.prices.maintenance,
            "electricity": self.electricity,
            "lost_dust": self.lost_dust,
        }
