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
    1167.0521452767,
    -724213.16703206,
    -17.073846940092,
    12020.82470247,
    -3232555.0322333,
    14.91510861353,
    -4823.2657361591,
    405113.40542057,
    -0.23855557567849,
    650.17534844798,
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
    """The molar mass of a mixture in kg/mol, from its mole fractions."""
    return sum(share * SPECIES[name].molar_mass for name, share in composition.items())


def barometer(altitude: float) -> float:
    """The pressure of the standard atmosphere, in Pa.

        P = 101325 (1 − 2.25577e-5 z)^5.2559

    Parameters
    ----------
    altitude : height z above sea level [m]

    Notes
    -----
    Range: none is recorded.

    Source: it was checked against ASHRAE's 89,875 Pa at 1000 m.

    Examples
    --------
    >>> round(barometer(1000))
    89875
    """
    return ATMOSPHERE * math.pow(1 - 2.25577e-5 * altitude, 5.2559)


def density(composition: Mapping[str, float], temperature: float, pressure: float) -> float:
    """The density of an ideal gas, in kg/m3.

        ρ = P M/(R T)

    Parameters
    ----------
    composition : mole fractions, by the keys of `SPECIES`
    temperature : T [K]
    pressure : absolute pressure P [Pa]

    Notes
    -----
    Range: wherever the gas is nearly ideal.

    Source: the ideal gas law. For air and flue gases at 1 atm and 330 to 1200 K, it is within 2 %
    of CoolProp.

    Examples
    --------
    >>> round(density({"air": 1}, 273.15, 101325), 3)
    1.292
    """
    return pressure * molar_mass(composition) / (GAS_CONSTANT * temperature)


def volume_ratio(temperature: float, pressure: float, standard_temperature: float) -> float:
    """The volume at 1 atm and a standard temperature of one actual m3, from K, Pa and K.

    >>> volume_ratio(546.3, 101325, 273.15)
    0.5
    """
    return pressure / ATMOSPHERE * standard_temperature / temperature


def viscosity(composition: Mapping[str, float], temperature: float, pressure: float) -> float:
    """The viscosity of a gas mixture, in Pa s.

        μ = Σi yi μi/Σj yj φij

    Parameters
    ----------
    composition : mole fractions, by the keys of `SPECIES`
    temperature : T [K]
    pressure : absolute pressure P [Pa]

    Notes
    -----
    Range: that of each pure gas, in `sizing.physics.viscosity`. Only air's viscosity follows the
    pressure; steam's is taken at no more than 10 kPa and no less than 0 °C.

    Source: the mixing rule is Wilke's; see `mixture_viscosity`. For air and flue gases at 1 atm and
    330 to 1200 K, the result is within 2 % of CoolProp.

    Examples
    --------
    >>> print(f"{viscosity({'air': 1}, 300, 101325):.3e}")
    1.854e-05
    """
    return _cached_viscosity(tuple(composition.items()), temperature, pressure)


@lru_cache(maxsize=1024)
def _cached_viscosity(
    shares: tuple[tuple[str, float], ...], temperature: float, pressure: float
) -> float:
    gases = [
        (share, _pure_viscosity(name, temperature, pressure), SPECIES[name].molar_mass)
        for name, share in shares
    ]
    return viscosities.mixture_viscosity(gases)


def _pure_viscosity(name: str, temperature: float, pressure: float) -> float:
    if name == "air":
        return viscosities.air_viscosity(temperature, pressure / (GAS_CONSTANT * temperature))
    if name == "H2O":
        # The pressure is capped so that the equation is read at the density of a dilute vapour.
        vapour_density = density({name: 1}, temperature, min(pressure, 10_000))
        return viscosities.steam_viscosity(max(temperature, ZERO_CELSIUS), vapour_density)
    return viscosities.fitted_viscosity(name, temperature)


def dew_point(water_pressure: float) -> float:
    """The water dew point, in K.

        β = (p/1 MPa)^¼
        E = β² + n3 β + n6      F = n1 β² + n4 β + n7      G = n2 β² + n5 β + n8
        D = 2 G/(−F − √(F² − 4 E G))
        T = [n10 + D − √((n10 + D)² − 4 (n9 + n10 D))]/2

    Parameters
    ----------
    water_pressure : partial pressure p of the water vapour [Pa]

    Notes
    -----
    Range: 612 Pa (the triple point) to 22 MPa. Below it the result is 0, and above it the critical
    temperature.

    Source: the equation is IAPWS-IF97's for the saturation line. It was checked against the
    `chemicals` library.

    Examples
    --------
    >>> round(dew_point(101325), 1)
    373.1
    """
    if water_pressure < 612:
        return 0.0
    if water_pressure >= 22e6:
        return viscosities.WATER_CRITICAL_TEMPERATURE
    n1, n2, n3, n4, n5, n6, n7, n8, n9, n10 = _SATURATION
    beta = (water_pressure / 1e6) ** 0.25
    e = beta**2 + n3 * beta + n6
    f = n1 * beta**2 + n4 * beta + n7
    g = n2 * beta**2 + n5 * beta + n8
    d: float = 2 * g / (-f - math.sqrt(f**2 - 4 * e * g))
    return (n10 + d - math.sqrt((n10 + d) ** 2 - 4 * (n9 + n10 * d))) / 2
