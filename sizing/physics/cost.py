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

HOTTEST_CARBON_STEEL = 673.15  # K
_SQUARE_FOOT = 0.3048**2  # m2


class Prices(NamedTuple):
    """The prices and rates that a bank's cost is computed from, as numbers or arrays."""

    steel_per_area: Num  # the price of a m² of wall
    dollar_index: Num  # the plant cost index, times what a US dollar is worth
    material_factor: Num
    blower_per_kw: Num
    installation_factor: Num
    recovery: Num  # the share of the capital that is repaid each year
    maintenance: Num  # the share of the capital that is spent on upkeep each year
    upstream: Num = 0.0  # the price of those upstream banks that are counted


class PurchaseTerms(NamedTuple):
    """The terms on which a candidate is bought, as numbers or arrays."""

    per_cyclone: Num = 0.0  # the hopper, air lock and branch duct
    estimated: Num = 1.0  # 0 when a quote stands for the body and those items
    quoted_price: Num = 0.0  # of one cyclone
    freight: Num = 0.0  # for the whole order
    owned: Num = 0.0  # cyclones that are built and paid for
    adjustment: Num = 0.0  # the buyer's own sum for a difference in scope, for the whole order


def price_by_steel(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """The price of one cyclone's body, from the area of its wall.

        area  = π [D h + ((D + B)/2) √(Lc² + ((D − B)/2)²) + (D² − De²)/4 + De S]
        price = area × steel_per_area

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    prices : its `steel_per_area` [money/m2]

    Notes
    -----
    Range: none is recorded.

    Source: none. The default prices of steel are placeholders.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> prices = Prices(100, 0, 1, 0, 1, 0, 0)
    >>> round(price_by_steel(TYPES["lapple"], 1.0, prices))  # 11.85 m² at 100 each
    1185
    """
    return shape.steel_area * diameter**2 * prices.steel_per_area


def price_by_inlet_area(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """The price of one carbon-steel cyclone's body, from the area of its inlet.

        price = 6250 A^0.9031 × index/343, with A = a b in ft²

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    prices : its `dollar_index`, the plant cost index times the value of a US dollar

    Notes
    -----
    Range: the source's range and scope were not seen, and the price may include a fan.

    Source: a worked example by Coury, Pisani and Hung in Air Pollution Control Engineering, in US
    dollars of 1988, when the index was 343.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> prices = Prices(0, 343, 1, 0, 1, 0, 0)
    >>> diameter = math.sqrt(2.41 * 0.3048**2 / TYPES["lapple"].inlet_area)  # A = 2.41 ft²
    >>> round(price_by_inlet_area(TYPES["lapple"], diameter, prices))
    13832
    """
    area = shape.inlet_area * diameter**2 / _SQUARE_FOOT
    price: Num = 6250 * area**0.9031 * prices.dollar_index / 343
    return price


def air_lock_price(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """The price of one cyclone's air lock, from the area of the cyclone's inlet.

        price = 2730 A^0.0985 × index/343, with A = a b in ft²

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    prices : its `dollar_index`, the plant cost index times the value of a US dollar

    Notes
    -----
    Range: the source's range was not seen.

    Source: a worked example by Coury, Pisani and Hung in Air Pollution Control Engineering, in US
    dollars of 1988, when the index was 343.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> prices = Prices(0, 343, 1, 0, 1, 0, 0)
    >>> diameter = math.sqrt(2.41 * 0.3048**2 / TYPES["lapple"].inlet_area)  # A = 2.41 ft²
    >>> round(air_lock_price(TYPES["lapple"], diameter, prices))
    2977
    """
    area = shape.inlet_area * diameter**2 / _SQUARE_FOOT
    price: Num = 2730 * area**0.0985 * prices.dollar_index / 343
    return price


def price_by_volume(shape: AnyShape, diameter: Num, prices: Prices) -> Num:
    """The price of one carbon-steel cyclone's body, from the volume V of its barrel and cone.

        L     = log10 max(V, 0.06), with V in m³
        price = 10^(3.6298 + 0.5009 L + 0.0411 L²) × index/397

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    prices : its `dollar_index`, the plant cost index times the value of a US dollar

    Notes
    -----
    Range: 0.06 to 200 m³. A smaller body is priced as 0.06 m³, and a larger one is extrapolated.

    Source: the correlation is Turton's for dust collectors, in US dollars of 2001, when the index
    was 397. It was checked against three transcriptions, which agree.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> prices = Prices(0, 397, 1, 0, 1, 0, 0)
    >>> diameter = TYPES["lapple"].volume ** (-1 / 3)  # V = 1 m³
    >>> round(price_by_volume(TYPES["lapple"], diameter, prices))
    4264
    """
    log_volume = np.log10(np.maximum(shape.volume * diameter**3, 0.06))
    log_price = 3.6298 + 0.5009 * log_volume + 0.0411 * log_volume**2
    price: Num = 10**log_price * prices.dollar_index / 397
    return price


class PriceBasis(NamedTuple):
    """A way to price one carbon-steel cyclone. The price must not fall as the diameter grows."""

    body: Callable[[AnyShape, Num, Prices], Num]
    extras: Callable[[AnyShape, Num, Prices], Num] | None = None  # in place of `per_cyclone`
    exponent: float | None = None  # if the price is a constant plus this power of D
    source: str = ""  # of a published price, in US dollars


BASES = {
    "steel": PriceBasis(price_by_steel, exponent=2),
    "inlet-area": PriceBasis(
        price_by_inlet_area,
        air_lock_price,
        source="Coury, Pisani and Hung's inlet-area prices of 1988",
    ),
    "volume": PriceBasis(price_by_volume, source="Turton's prices by volume of 2001"),
}


def purchase(bank: Bank, basis: PriceBasis, prices: Prices, terms: PurchaseTerms) -> dict[str, Num]:
    """The price of a bank's cyclones, by item."""
    bought = bank.count - terms.owned
    body = basis.body(bank.shape, bank.diameter, prices)
    extras = basis.extras(bank.shape, bank.diameter, prices) if basis.extras else terms.per_cyclone
    return {
        "steel": terms.estimated * prices.material_factor * bought * body,
        "per_cyclone": terms.estimated * extras * bought,
        "quoted": terms.quoted_price * bought if is_any(terms.quoted_price) else 0.0,
    }


def capital_recovery(interest: float, years: float) -> float:
    """The capital recovery factor i/(1 − (1 + i)^−years): the share of a loan paid each year.

    >>> round(capital_recovery(0.08, 15), 5), capital_recovery(0, 10)
    (0.11683, 0.1)
    """
    if not interest:
        return 1 / years
    return interest / -math.expm1(-years * math.log1p(interest))


class CostParts(NamedTuple):
    """A cost, split into the part that rises with the diameter and the part that falls."""

    rising: Num
    falling: Num
    bodies: Num  # the cyclone bodies' cost, which is included in `rising`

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
    def other_items(self) -> dict[str, Num]:
        """The freight, the adjustment and the price of upstream banks, where there are any."""
        items = {
            "freight": self.terms.freight,
            "adjustment": self.terms.adjustment,
            "upstream": self.prices.upstream,
        }
        return {name: amount for name, amount in items.items() if is_any(amount)}

    @property
    def blower(self) -> Num:
        """The price of the blower, sized for the duty that draws the most power."""
        power: Num = reduce(np.maximum, (operation.power for operation in self.operations))
        return self.prices.blower_per_kw / 1000 * power

    @property
    def electricity(self) -> Num:
        """The cost of a year's electricity, over all duties."""
        by_duty = [
            operation.operating_data.electricity_per_watt * operation.power
            for operation in self.operations
        ]
        return reduce(add, by_duty)

    @property
    def lost_dust(self) -> Num:
        """The value of the dust lost in a year, over all duties."""
        return sum(
            operation.operating_data.lost_dust_per_rate * operation.emission_rate
            for operation in self.operations
            if is_any(operation.operating_data.lost_dust_per_rate)
        )

    @cached_property
    def capital(self) -> CostParts:
        """The installed capital cost."""
        factor = self.prices.installation_factor
        bought = reduce(add, (self.cyclones | self.other_items).values())
        return CostParts(factor * bought, factor * self.blower, factor * self.cyclones["steel"])

    @property
    def annual(self) -> CostParts:
        """The annual cost: annualised capital, maintenance, electricity and lost dust."""
        rate = self.prices.recovery + self.prices.maintenance
        rising, falling, bodies = self.capital
        return CostParts(
            rate * rising + self.lost_dust, rate * falling + self.electricity, rate * bodies
        )

    def breakdown(self) -> tuple[dict[str, Num], dict[str, Num]]:
        """The items that add up to the capital cost, and those that add up to the annual cost."""
        capital = self.capital.total
        bought = self.cyclones | self.other_items | {"blower": self.blower}
        installation = (self.prices.installation_factor - 1) * sum(bought.values())
        capital_items = bought | {"installation": installation}
        annual_items = {
            "annualised_capital": capital * self.prices.recovery,
            "maintenance": capital * self.prices.maintenance,
            "electricity": self.electricity,
            "lost_dust": self.lost_dust,
        }
        return capital_items, annual_items


def exponents(basis: PriceBasis, duties: Sequence[Duty]) -> tuple[float, float] | None:
    """The powers of D in the cost of the bodies and in the falling part of a cost, or None.

    The search uses them to find the cheapest diameter in closed form. There are none if the price
    basis is no power of D, if lost dust is priced, or if upstream banks add to the blower's power.
    """
    if any(duty.loses_money or duty.upstream for duty in duties):
        return None
    return (basis.exponent, -4) if basis.exponent else None
