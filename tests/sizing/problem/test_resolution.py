"""From what was typed to the duty, the dust and the limits that are used."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.stats import lognorm

import sizing

CUBIC_FOOT = 0.3048**3
HOT = 363.15  # K, the dryer's gas


def rated(scenario, overrides):
    return sizing.rate(scenario.with_overrides(overrides))


@pytest.mark.parametrize(
    ("overrides", "flow"),
    [
        ({"gas.flow": "10 Nm3/s"}, 10 * HOT / 273.15),
        ({"gas.flow": "10 Sm3/s"}, 10 * HOT / 288.15),
        ({"gas.flow": "10 Sm3/s", "gas.sm3_temperature": "20 C"}, 10 * HOT / 293.15),
        ({"gas.flow": "60000 scfm"}, 1000 * CUBIC_FOOT * HOT / 293.15),
        ({"gas.flow": "60 scfm", "gas.scf_temperature": "32 F"}, CUBIC_FOOT * HOT / 273.15),
        ({"gas.flow": "10 Nm3/s", "gas.pressure": "2 atm"}, 5 * HOT / 273.15),
        ({"gas.flow": "8 Nm3/s (dry)", "gas.water": "20 %"}, 10 * HOT / 273.15),
        ({"gas.flow": "8 m3/s dry", "gas.composition": {"N2": 80, "H2O": 20}}, 10),
        ({"gas.flow": "9.7 kg/s"}, 10),
        ({"gas.flow": "60 %"}, 30),
    ],
)
def test_the_actual_flow(dryer, overrides, flow):
    assert rated(dryer, overrides).duty.flow_m3_s == approx(flow)


@pytest.mark.parametrize(
    ("loading", "actual"),
    [
        ("10 g/m3", 0.01),
        ("10 g/Nm3", 0.01 * 273.15 / HOT),
        ("10 g/Nm3 dry", 0.009 * 273.15 / HOT),
        ("1800 kg/h", 0.01),
    ],
)
def test_the_actual_loading(dryer, loading, actual):
    duty = rated(dryer, {"dust.loading": loading, "gas.water": "10 %"}).duty
    assert duty.loading_kg_m3 == approx(actual)


def test_a_limit_per_normal_volume_holds_on_that_basis(dryer):
    overrides = {"dust.loading": "1 g/Nm3", "limits.outlet_loading.max": "200 mg/Nm3"}
    result = sizing.size(dryer.with_overrides(overrides))
    assert 0.8 <= result.design.efficiency < 0.801
    assert result.details.outlet_loading_kg_nm3 == approx(1e-3 * (1 - result.design.efficiency))


def test_air_is_the_default_gas(dryer):
    duty = rated(dryer, {"gas.density": "none", "gas.viscosity": None}).duty
    assert (duty.gas_density_kg_m3, duty.viscosity_pa_s) == approx((0.97, 2.14e-5), rel=4e-3)


def test_every_form_of_one_dust_gives_one_design(dryer):
    law, edges = lognorm(np.log(2), scale=20), np.geomspace(0.5, 800, 301)
    mass, middles = np.diff(law.cdf(edges)), np.sqrt(edges[1:] * edges[:-1])
    forms = [
        {"median": "20 um", "gsd": 2},
        {f"d{p}": f"{law.ppf(p / 100)} um" for p in (10, 50, 90)},
        {"median": f"{20 * 1.2**0.5} um", "gsd": 2, "diameter": "aerodynamic"},
        {"unit": "um", "edges": edges, "mass": mass},
        {"unit": "mm", "edges": edges[::-1] / 1000, "mass": mass[::-1] * 101},
        {"unit": "um", "edges": edges, "mass": mass * 37, "mass_unit": "g"},
        {"unit": "um", "edges": edges * 1.2**0.5, "mass": mass, "diameter": "aerodynamic"},
        {"unit": "um", "sizes": middles, "mass": mass},
        {"unit": "um", "sizes": edges, "passing": law.cdf(edges) * 100},
    ]
    fixed = dryer.with_overrides(
        {"search.objective": "power", "limits.inlet_velocity.min": "3 m/s"}
    )
    designs = [sizing.size(fixed.with_overrides({"dust.sizes": form})).design for form in forms]
    assert {(design.type, design.count) for design in designs} == {("stairmand-he", 64)}
    assert np.ptp([design.diameter_m for design in designs]) <= 0.0011


def test_a_file_that_says_aerodynamic_is_believed_unless_the_scenario_says_otherwise(dryer):
    Path("a.csv").write_text("Aerodynamic diameter (um),% passing\n5,10\n12,50\n50,95")
    believed = rated(dryer, {"dust.sizes.file": "a.csv"})
    assert believed.duty.median_size_m == approx(12e-6 / 1.2**0.5)
    assert believed.warnings[0].code == "aerodynamic_sizes"
    told = rated(dryer, {"dust.sizes": {"file": "a.csv", "diameter": "stokes"}})
    assert told.duty.median_size_m == approx(12e-6)


def test_an_override_leaves_the_original_alone_and_can_change_the_form(dryer):
    changed = dryer.with_overrides({"dust.sizes.median": "7 um", "dust.sizes.gsd": 2})
    assert sizing.rate(changed).duty.median_size_m == approx(7e-6)
    assert sizing.rate(dryer).duty.median_size_m == approx(15e-6 * 2**0.25)


def test_a_case_is_reached_by_name_or_by_position():
    quotes = sizing.load("example:vendor-quotes")
    for key in ("cases.turndown", "cases.1"):
        assert quotes.with_overrides({f"{key}.hours_per_year": 5}).cases[0].hours_per_year == 5
        assert quotes.with_overrides({key: "none"}).cases == []


def test_a_default_gives_way_on_its_own_side_or_when_contradicted(dryer):
    stated = {"limits.count.min": 80, "limits.inlet_velocity.max": "25 m/s"}
    limits = sizing.size(dryer.with_overrides(stated)).limits
    assert {(row.metric, row.side, row.bound) for row in limits if row.default} == {
        ("diameter", "min", 0.1),
        ("diameter", "max", 5),
        ("inlet_velocity", "min", 10),
    }


def test_an_own_types_calibration_wins_over_the_models(dryer):
    own = {"types.mine": {"base": "2d2d", "turns": 24}, "model.turns": 3, "model.k": 12}
    mine = rated(dryer, own | {"design.type": "MINE"}).design
    assert mine.cut_size_m == approx(7.7137e-6 / 2, rel=1e-5)
    assert mine.pressure_drop_pa == approx(2987.6 * 12 / 16, rel=2e-5)
    assert rated(dryer, own).design.cut_size_m == approx(7.7137e-6 * 2**0.5, rel=1e-5)


def test_textbook_numbers_name_the_standard_types(dryer):
    assert [rated(dryer, {"design.type": n}).design.type for n in (1, "3", 6)] == [
        "stairmand-he",
        "lapple",
        "swift-ht",
    ]
