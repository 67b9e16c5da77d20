"""The density, viscosity and dew point of an ideal gas, and the atmosphere around it."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from sizing.physics import viscosity as viscosities

GAS_CONSTANT = 8.314462618  # J/(mol K)
ATMOSPHERE = 101_325.0  # Pa
ZERO_CELSIUS = 273.15  # K
# IAPWS-IF97's n1 to n10, for water's saturation line.
_SATURATION = (
    *(1167.0521452767, -724213.16703206, -17.073846940092, 12020.82470247, -3232555.0322333),
    *(14.91510861353, -4823.2657361591, 405113.40542057, -0.23855557567849, 650.17534844798),
)


class Species(NamedTuple):
    """A pure gas, or dry air."""

    name: str
    molar_mass: float  # kg/mol


SPECIES = {
    "air": Species("air", 28.9586e-3),
    "N2": Species("nitrogen", 28.0134e-3),
    "O2": Species("oxygen", 31.9988e-3),
    "CO2": Species("carbon dioxide", 44.0095e-3),
    "H2O": Species("water", 18.0153e-3),
    "Ar": Species("argon", 39.948e-3),
    "CO": Species("carbon monoxide", 28.0101e-3),
    "H2": Species("hydrogen", 2.01588e-3),
    "He": Species("helium", 4.0026e-3),
    "CH4": Species("methane", 16.0425e-3),
    "C2H4": Species("ethylene", 28.0532e-3),
    "C2H6": Species("ethane", 30.069e-3),
    "C3H8": Species("propane", 44.0956e-3),
    "SO2": Species("sulfur dioxide", 64.0638e-3),
    "SO3": Species("sulfur trioxide", 80.0632e-3),
    "H2S": Species("hydrogen sulfide", 34.0809e-3),
    "NO": Species("nitric oxide", 30.0061e-3),
    "NO2": Species("nitrogen dioxide", 46.0055e-3),
    "N2O": Species("nitrous oxide", 44.0128e-3),
    "NH3": Species("ammonia", 17.0305e-3),
    "HCl": Species("hydrogen chloride", 36.4609e-3),
    "HF": Species("hydrogen fluoride", 20.0063e-3),
    "Cl2": Species("chlorine", 70.906e-3),
}


def molar_mass(composition: Mapping[str, float]) -> float:
    """In kg/mol, from mole fractions."""
    return sum(share * SPECIES[name].molar_mass for name, share in composition.items())


def barometer(altitude: float) -> float:
    """The standard atmosphere's pressure in Pa, at an altitude in m.

    >>> round(barometer(1000))
    89875
    """
    return ATMOSPHERE * math.pow(1 - 2.25577e-5 * altitude, 5.2559)


def density(composition: Mapping[str, float], temperature: float, pressure: float) -> float:
    """ρ = P M/(R T) in kg/m3, from mole fractions, K and Pa.

    >>> round(density({"air": 1}, 273.15, 101325), 3)
    1.292
    """
    return pressure * molar_mass(composition) / (GAS_CONSTANT * temperature)


def viscosity(composition: Mapping[str, float], temperature: float, pressure: float) -> float:
    """Wilke's rule, in Pa s, from mole fractions, K and Pa.

    >>> print(f"{viscosity({'air': 1}, 300, 101325):.3e}")
    1.854e-05
    """
    return _viscosity(tuple(composition.items()), temperature, pressure)


def dew_point(water_pressure: float) -> float:
    """Where water at this partial pressure, in Pa, condenses, in K; 0 below the triple point.

    >>> round(dew_point(101325), 1)
    373.1
    """
    if water_pressure < 612:
        return 0.0
    if water_pressure >= 22e6:
        return viscosities.WATER_CRITICAL
    n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = _SATURATION
    beta = (water_pressure / 1e6) ** 0.25
    e, f, g = (a * beta**2 + b * beta + c for a, b, c in ((1, n3, n6), (n1, n4, n7), (n2, n5, n8)))
    d: float = 2 * g / (-f - math.sqrt(f**2 - 4 * e * g))
    return (n10 + d - math.sqrt((n10 + d) ** 2 - 4 * (n9 + n10 * d))) / 2


def volume_ratio(temperature: float, pressure: float, standard_temperature: float) -> float:
    """The volume at 1 atm and a standard temperature that one actual m3 takes up.

    >>> volume_ratio(546.3, 101325, 273.15)
    0.5
    """
    return pressure / ATMOSPHERE * standard_temperature / temperature


@lru_cache(maxsize=1024)
def _viscosity(shares: tuple[tuple[str, float], ...], temperature: float, pressure: float) -> float:
    gases = [
        (share, _pure_viscosity(name, temperature, pressure), SPECIES[name].molar_mass)
        for name, share in shares
    ]
    return viscosities.of_mixture(gases)


def _pure_viscosity(name: str, temperature: float, pressure: float) -> float:
    if name == "air":
        return viscosities.of_air(temperature, pressure / (GAS_CONSTANT * temperature))
    if name == "H2O":
        vapour = density({name: 1}, temperature, min(pressure, 10_000))
        return viscosities.of_steam(max(temperature, ZERO_CELSIUS), vapour)
    return viscosities.from_fit(name, temperature)
