"""The gas properties against `chemicals`, which has the same equations, and against CoolProp."""

import subprocess
import sys

import pytest
from chemicals import dippr, iapws, identifiers
from chemicals import viscosity as reference
from CoolProp.CoolProp import PropsSI
from pytest import approx

from sizing.physics import gas

KELVINS = (100, 250, 293.15, 473.15, 900, 1400, 2500)


def pure(name, kelvin, pascals):
    moles = pascals / (gas.GAS_CONSTANT * kelvin)
    if name == "air":
        return reference.mu_air_lemmon(kelvin, moles)
    if name == "H2O":
        return reference.mu_IAPWS(max(kelvin, 273.15), moles * min(1, 1e4 / pascals) * 18.0153e-3)
    cas = identifiers.CAS_from_any(gas.SPECIES[name].name)
    if name == "NO2":
        fit, near = reference.mu_data_VDI_PPDS_8.loc[cas], min(max(kelvin, 300), 800)
        return dippr.EQ100(near, fit.A, fit.B, fit.C, fit.D, fit.E) * (kelvin / near) ** 0.7
    fit = reference.mu_data_Perrys_8E_2_312.loc[cas]
    near = min(max(kelvin, fit.Tmin), fit.Tmax)
    return dippr.EQ102(near, fit.C1, fit.C2, fit.C3, fit.C4) * (kelvin / near) ** 0.7


@pytest.mark.parametrize("name", gas.SPECIES)
def test_each_pure_gas(name):
    states = [(kelvin, pascals) for kelvin in KELVINS for pascals in (1e3, 101_325, 1e7)]
    found = [gas.viscosity({name: 1}, *state) for state in states]
    assert found == approx([pure(name, *state) for state in states], rel=1e-13, abs=0)


@pytest.mark.parametrize("kelvin", KELVINS)
def test_a_mixture(kelvin):
    mixture = {"air": 0.3, "N2": 0.3, "CO2": 0.15, "H2O": 0.15, "H2": 0.09, "SO2": 0.01}
    expected = reference.Wilke(
        list(mixture.values()),
        [pure(name, kelvin, 9e4) for name in mixture],
        [gas.SPECIES[name].molar_mass for name in mixture],
    )
    assert gas.viscosity(mixture, kelvin, 9e4) == approx(expected, rel=1e-13, abs=0)


@pytest.mark.parametrize("pascals", [612, 2339, 15e3, 101_325, 1e6, 2e7])
def test_the_dew_point(pascals):
    assert gas.dew_point(pascals) == approx(iapws.Tsat_IAPWS(pascals), rel=1e-12)


@pytest.mark.parametrize(
    "mixture",
    [
        {"air": 1},
        {"N2": 0.74, "CO2": 0.12, "H2O": 0.10, "O2": 0.04},
        {"N2": 0.71, "CO2": 0.09, "H2O": 0.16, "O2": 0.04},
        {"N2": 0.78, "CO2": 0.15, "O2": 0.06, "Ar": 0.01},
    ],
    ids=str,
)
@pytest.mark.parametrize("kelvin", [330, 450, 700, 950, 1200])
def test_gas_properties_are_within_2_per_cent_of_coolprop(mixture, kelvin):
    names = {"N2": "Nitrogen", "O2": "Oxygen", "H2O": "Water", "Ar": "Argon", "CO2": "CO2"}
    fluid = "Air" if "air" in mixture else "&".join(f"{names[n]}[{y}]" for n, y in mixture.items())
    for ours, key in ((gas.density, "D"), (gas.viscosity, "V")):
        expected = PropsSI(key, "T|gas", kelvin, "P", 101325, fluid)
        assert ours(mixture, kelvin, 101325) == approx(expected, rel=0.02)


@pytest.mark.parametrize("name", gas.SPECIES)
def test_every_species_has_a_gas_like_viscosity(name):
    cold, hot = (gas.viscosity({name: 1}, kelvin, 101325) for kelvin in (300, 1200))
    assert 5e-6 < cold < hot < 1e-4
    assert all(gas.viscosity({name: 1}, kelvin, 1e7) > 0 for kelvin in (100, 2500))


def test_a_composition_imports_nothing_heavy(pytestconfig):
    code = (
        "import sys, sizing; sizing.size(sizing.load('example:boiler-multicyclone'));"
        "print({'chemicals', 'pandas'} & set(sys.modules))"
    )
    run = subprocess.run(
        [sys.executable, "-c", code], cwd=pytestconfig.rootpath, capture_output=True, text=True
    )
    assert run.stdout.strip() == "set()", run.stderr
