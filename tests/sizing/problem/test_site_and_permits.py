import pickle

import pytest
from pytest import approx

import sizing
from sizing import InputError
from sizing.problem.gas import GasState
from sizing.problem.warnings import override_warnings, sweep_warnings
from sizing.reading.quantity import parse_quantity
from sizing.scenario.sweep_rows import rows_from_grid

DUST = {"density": "1500 kg/m3", "loading": "2 g/m3", "sizes": {"median": "20 um", "gsd": 2.5}}
BOILER = {"flow": "14500 Nm3/h", "temperature": "185 degC", "water": "15 %"}
NORMAL_PER_ACTUAL = 273.15 / 458.15


def boiler(**gas):
    return sizing.Scenario.model_validate({"gas": BOILER | gas, "dust": DUST})


def state(**gas):
    return GasState.of(boiler(**gas).gas)


def in_si(text, kind, gas):
    quantity = parse_quantity(text, kind)
    return quantity.value * gas.per_actual(quantity.unit)


@pytest.mark.parametrize(
    "altitude", ["1600 m", "1,600 m", "1.600 m a.s.l.", "1.6 km", "5,249.3 ft"]
)
def test_a_gauge_pressure_counts_from_the_sites_atmosphere(altitude):
    gas = state(altitude=altitude, pressure="-25 mbarg")
    assert (gas.pressure, gas.actual_flow() * 3600) == approx((81_023, 30_414), abs=0.6)


def test_the_default_pressure_follows_the_altitude_wherever_the_scenario_goes():
    scenario = boiler(altitude="1000 m")
    stored = sizing.Scenario.model_validate(scenario.model_dump(exclude_none=True))
    moved = boiler(altitude="3000 m").with_overrides({"gas.altitude": "1000 m"})
    for copy in (scenario, stored, moved, pickle.loads(pickle.dumps(scenario))):
        assert GasState.of(copy.gas).pressure == approx(89_875, abs=0.5)
        scaled = copy.with_overrides({"gas.pressure": "90 %"})
        assert GasState.of(scaled.gas).pressure == approx(0.9 * 89_875, abs=0.5)


@pytest.mark.parametrize(
    "spelling",
    [
        "mg/Nm3 dry @ 11 % O2",
        "mg/Nm3dry@11%O2",
        "mg/Nm³ dry at 11% O₂",
        "mg/Nm3at11%O2",
        "mg/Nm3 (dry, 11 % O2)",
        "mg/Nm3, dry, corrected to 11 vol% oxygen",
        "mg/Nm3 @ 11,0 % O2, dry",
        "MG/NM3 DRY REF. O2 = 11 %",
        "mg/Nm3 @ 11 % O2",
    ],
)
def test_150_at_11_per_cent_oxygen_is_195_at_8(spelling):
    gas = state(oxygen="8 %")
    assert in_si(f"150 {spelling}", "concentration", gas) == approx(
        195e-6 * 0.85 * NORMAL_PER_ACTUAL
    )
    limit = parse_quantity(f"150 {spelling}", "concentration")
    assert limit.spelling.endswith(" dry @ 11 % O2") and not limit.unit.is_plain
    assert parse_quantity(f"150 {limit.spelling}", "concentration") == limit


@pytest.mark.parametrize(
    ("unit", "keys"), [("gr/dscf", {}), ("mg/Nm3 dry", {"oxygen_in_air": "20.9 %"})]
)
def test_the_published_example_with_20_9(unit, keys):
    gas = state(oxygen="4.2 %", **keys)
    ratio = in_si(f"1 {unit}", "loading", gas) / in_si(f"1 {unit} @ 15 % O2", "loading", gas)
    assert 43.2 * ratio == approx(15.3, abs=0.05)
    assert ratio == approx(5.9 / 16.7)


def test_oxygen_comes_from_the_dry_composition_unless_it_is_given():
    keys = {"water": None, "composition": {"N2": 64, "CO2": 10, "H2O": 20, "O2": 6}}
    assert state(**keys).oxygen == approx(0.075)
    assert state(**keys, oxygen="12 vol% dry").oxygen == 0.12
    assert [found.code for found in state(**keys, oxygen="12 %").warnings()] == ["oxygen"]
    assert not list(state(**keys, oxygen="7.5 %").warnings())


def test_an_absolute_sea_level_pressure_at_altitude_is_warned_of():
    assert [n.code for n in state(altitude="1600 m", pressure="1 atm").warnings()] == [
        "unused_altitude"
    ]
    assert not list(state(altitude="1600 m", pressure="81 kPa").warnings())


@pytest.mark.parametrize(
    ("limit", "heat_input", "kg_per_hour"),
    [
        ("0.1 lb/MMBtu", "50 MMBtu/h", 5 * 0.45359237),
        ("0.1 lb/10^6 Btu", "50,000,000 Btu/hr", 5 * 0.45359237),
        ("43 ng/J", "10 MW", 1.548),
        ("43 mg/MJ", "36 GJ/h", 1.548),
        ("43 g/GJ", "10000 kW", 1.548),
        ("100 mg/kWh", "10 MWth", 1),
    ],
)
def test_a_limit_per_heat_input(limit, heat_input, kg_per_hour):
    gas = state(heat_input=heat_input)
    assert in_si(limit, "mass flow", gas) * 3600 == approx(kg_per_hour)
    assert in_si(limit, "concentration", gas) * 14_500 / NORMAL_PER_ACTUAL == approx(kg_per_hour)
    assert in_si("2 kg/s", "mass flow", gas) == 2


def test_a_loading_per_mass_of_gas():
    gas = state(density="0.75 kg/m3")
    assert gas.actual_loading(parse_quantity("0.02 kg/kg", "loading")) == approx(0.015)
    dry_by_mass = 0.85 * 28.96 / (0.85 * 28.96 + 0.15 * 18.015)
    assert in_si("20 g/kg dry air", "loading", gas) == approx(0.015 * dry_by_mass, rel=1e-4)


def test_water_by_mass_follows_the_dry_gas():
    scenario = boiler(water="50 g/kg")
    assert scenario.gas.water == approx(0.05 / (0.05 + 0.621945), rel=1e-3)  # ASHRAE's ratio
    heavier = pickle.loads(pickle.dumps(scenario)).with_overrides({"gas.composition.CO2": 100})
    assert heavier.gas.water == approx(50 / 18.015 / (50 / 18.015 + 1000 / 44.01), rel=1e-4)


@pytest.mark.parametrize(
    ("text", "keys", "message"),
    [
        ("5 mg/Nm3 dry @ 11 % O2", {}, "add gas.oxygen"),
        ("5 mg/Nm3 dry @ 11 % O2", {"oxygen": "21 %"}, "as air has 21 %"),
        ("5 mg/Nm3 @ 11 % O2", {"oxygen": "8 %", "water": None}, "needs the water content"),
        ("5 mg/m3 @ 11 % O2", {}, "dry standard volume"),
        ("5 mg/Nm3 wet @ 11 % O2", {}, "dry standard volume"),
        ("5 mg/Nm3 dry @ 21 % O2", {}, "below 20.9"),
        ("5 gr/dscf @ 12 % CO2", {}, "a reference is to oxygen"),
        ("5 mg/MJ", {}, "needs gas.heat_input"),
        ("5 lb/MBtu", {}, "a thousand or a million"),
        ("5 mg/m3", {"altitude": "3000 m", "pressure": "-800 mbarg"}, "below 1 kPa"),
    ],
)
def test_what_a_basis_lacks_is_named(text, keys, message):
    with pytest.raises(InputError, match=message):
        in_si(text, "concentration", state(**keys))


def codes(scenario, changes):
    return [found.code for found in override_warnings(scenario.with_overrides(changes), changes)]


def test_a_flow_that_leaves_the_heat_input_behind_is_warned_of():
    scenario = boiler(heat_input="8 MW")
    assert not codes(scenario, {"gas.flow": "40 %"})
    scenario = scenario.with_overrides({"limits.emission_rate.max": "43 mg/MJ"})
    assert codes(scenario, {"gas.flow": "40 %"}) == ["fixed_heat_input"]
    assert not codes(scenario, {"gas.flow": "40 %", "gas.heat_input": "40 %"})
    assert len(sweep_warnings(scenario, rows_from_grid({"gas.flow": "40;60 %"}))) == 1


@pytest.mark.parametrize(
    "keys",
    [
        {},
        {"model.efficiency": "barth"},
        {"gas.flow": "48 kg/s"},
        {"model.efficiency": "leith-licht"},
        {"gas.flow": "38 Nm3/s"},
        {"gas.viscosity": "none"},
        {"dust.loading": "5 g/Nm3", "cost.lost_dust_per_tonne": 50},
        {"dust.loading": "5 g/m3", "limits.outlet_loading.max": "1.5 g/Nm3"},
        {"cases": [{"name": "A", "hours_per_year": 99, "set": {"gas.flow": "38 Nm3/s"}}]},
    ],
    ids=str,
)
def test_a_temperature_is_called_idle_exactly_when_it_changes_nothing(dryer, keys):
    scenario, vary = dryer.with_overrides(keys), {"gas.temperature": "60;140 degC"}
    is_idle = sizing.sweep(scenario, vary)["annual_cost"].nunique(dropna=False) == 1
    assert [n.code for n in sweep_warnings(scenario, rows_from_grid(vary))] == [
        "fixed_properties"
    ] * is_idle


def test_a_temperature_that_counts_in_some_rows_is_not_called_idle(dryer):
    vary = {"gas.temperature": "60;140 degC", "model.efficiency": "lapple;leith-licht"}
    assert not sweep_warnings(dryer, rows_from_grid(vary))
