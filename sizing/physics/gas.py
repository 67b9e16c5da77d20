"""Density and viscosity of an ideal gas. `chemicals` is imported on use, being slow to load."""

import math
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

GAS_CONSTANT = 8.314462618  # J/(mol K)
ATMOSPHERE = 101_325.0  # Pa
ZERO_CELSIUS = 273.15  # K
_WATER_CRITICAL = 647.096  # K


class Species(NamedTuple):
    """A pure gas, or dry air."""

    name: str
    molar_mass: float  # kg/mol
    cas: str


SPECIES = {
    "air": Species("air", 28.9586e-3, "132259-10-0"),
    "N2": Species("nitrogen", 28.0134e-3, "7727-37-9"),
    "O2": Species("oxygen", 31.9988e-3, "7782-44-7"),
    "CO2": Species("carbon dioxide", 44.0095e-3, "124-38-9"),
    "H2O": Species("water", 18.0153e-3, "7732-18-5"),
    "Ar": Species("argon", 39.948e-3, "7440-37-1"),
    "CO": Species("carbon monoxide", 28.0101e-3, "630-08-0"),
    "H2": Species("hydrogen", 2.01588e-3, "1333-74-0"),
    "He": Species("helium", 4.0026e-3, "7440-59-7"),
    "CH4": Species("methane", 16.0425e-3, "74-82-8"),
    "C2H4": Species("ethylene", 28.0532e-3, "74-85-1"),
    "C2H6": Species("ethane", 30.069e-3, "74-84-0"),
    "C3H8": Species("propane", 44.0956e-3, "74-98-6"),
    "SO2": Species("sulfur dioxide", 64.0638e-3, "7446-09-5"),
    "SO3": Species("sulfur trioxide", 80.0632e-3, "7446-11-9"),
    "H2S": Species("hydrogen sulfide", 34.0809e-3, "7783-06-4"),
    "NO": Species("nitric oxide", 30.0061e-3, "10102-43-9"),
    "NO2": Species("nitrogen dioxide", 46.0055e-3, "10102-44-0"),
    "N2O": Species("nitrous oxide", 44.0128e-3, "10024-97-2"),
    "NH3": Species("ammonia", 17.0305e-3, "7664-41-7"),
    "HCl": Species("hydrogen chloride", 36.4609e-3, "7647-01-0"),
    "HF": Species("hydrogen fluoride", 20.0063e-3, "7664-39-3"),
    "Cl2": Species("chlorine", 70.906e-3, "7782-50-5"),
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
    from chemicals.viscosity import Wilke

    pure = [_pure_viscosity(name, temperature, pressure) for name in composition]
    masses = [SPECIES[name].molar_mass for name in composition]
    return float(Wilke(list(composition.values()), pure, masses))


def dew_point(water_pressure: float) -> float:
    """Where water at this partial pressure, in Pa, condenses, in K; 0 below the triple point.

    >>> round(dew_point(101325), 1)
    373.1
    """
    from chemicals.iapws import Tsat_IAPWS

    if water_pressure < 612:
        return 0.0
    return float(Tsat_IAPWS(water_pressure)) if water_pressure < 22e6 else _WATER_CRITICAL


def volume_ratio(temperature: float, pressure: float, standard_temperature: float) -> float:
    """The volume at 1 atm and a standard temperature that one actual m3 takes up.

    >>> volume_ratio(546.3, 101325, 273.15)
    0.5
    """
    return pressure / ATMOSPHERE * standard_temperature / temperature


@lru_cache(maxsize=1024)
def _pure_viscosity(name: str, temperature: float, pressure: float) -> float:
    from chemicals import dippr
    from chemicals import viscosity as data

    if name == "air":
        return float(data.mu_air_lemmon(temperature, pressure / (GAS_CONSTANT * temperature)))
    if name == "H2O":
        vapour = density({name: 1}, temperature, min(pressure, 10_000))
        return float(data.mu_IAPWS(max(temperature, ZERO_CELSIUS), vapour))
    cas = SPECIES[name].cas
    if cas in data.mu_data_Perrys_8E_2_312.index:
        fit = data.mu_data_Perrys_8E_2_312.loc[cas]
        near = min(max(temperature, fit.Tmin), fit.Tmax)
        at_near = dippr.EQ102(near, fit.C1, fit.C2, fit.C3, fit.C4)
    else:
        fit, near = data.mu_data_VDI_PPDS_8.loc[cas], min(max(temperature, 300), 800)
        at_near = dippr.EQ100(near, fit.A, fit.B, fit.C, fit.D, fit.E)
    # A fit can go far astray outside its range, so kinetic theory carries it on from there.
    return float(at_near * (temperature / near) ** 0.7)
