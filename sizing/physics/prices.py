"""What one cyclone costs: from its steel, or by a published correlation."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from constraints.arrays import Num
from sizing.physics.shapes import AnyShape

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


class Basis(NamedTuple):
    """A price for one carbon-steel cyclone, which must not fall as the diameter grows."""

    body: Callable[[AnyShape, Num, Prices], Num]
    extras: Callable[[AnyShape, Num, Prices], Num] | None = None  # in place of `per_cyclone`
    exponent: float | None = None  # if the price is a constant plus this power of D
    source: str = ""  # of a published price, in US dollars


BASES = {
    "steel": Basis(from_steel, exponent=2),
    "inlet-area": Basis(
        from_inlet_area, air_lock, source="Coury, Pisani and Hung's inlet-area prices of 1988"
    ),
    "volume": Basis(from_volume, source="Turton's prices by volume of 2001"),
}
