"""Figures that were worked out apart from the product; the optima by trying every design."""

import math

import pytest
from pytest import approx
from scipy.special import ndtri

import sizing
from tests import equations

COUNTS = [1, 2, 4, 6, 8, 12, 16]
DIAMETERS = [f"{mm} mm" for mm in (*range(200, 1001, 100), *range(1200, 2001, 200))]
BANK = {"design": {"type": "stairmand-he", "diameter": "997 mm", "count": 32}}
IOZIA_LEITH = {"model.efficiency": "iozia-leith"}


def rated(scenario, *changes):
    for each in changes:
        scenario = scenario.with_overrides(each)
    return sizing.rate(scenario)


def one_cyclone(kind, diameter, velocity, viscosity, density):
    return {
        "design": {"type": kind, "diameter": f"{diameter} m"},
        "gas.flow": f"{velocity * equations.inlet_area(kind) * diameter**2} m3/s",
        "gas.viscosity": f"{viscosity} Pa s",
        "dust.density": f"{density} kg/m3",
    }


def chance(result, metric, side):
    return next(row.chance for row in result.limits if (row.metric, row.side) == (metric, side))


@pytest.mark.parametrize(
    ("cyclone", "microns"),
    [
        (("stairmand-he", 0.3, 15, 1.81e-5, 2700), 2.09302),
        (("lapple", 1.0, 20, 2.14e-5, 1200), 5.47895),
        (("swift-he", 0.5, 18, 3e-5, 2000), 3.17485),
    ],
)
def test_iozia_leith(dryer, cyclone, microns):
    result = rated(dryer, IOZIA_LEITH, one_cyclone(*cyclone))
    assert result.design.cut_size_m * 1e6 == approx(microns, abs=5e-6)
    for each in result.classes:
        expected = 1 / (1 + (microns * 1e-6 / each.size_m) ** 3.5)
        assert each.efficiency == approx(expected, rel=1e-5)


def test_iozia_leith_comes_last_and_leaves_out_the_high_throughput_types(dryer):
    assert sizing.size(dryer).models[-1].model == "iozia-leith"
    result = sizing.size(dryer.with_overrides(IOZIA_LEITH))
    assert {row.type for row in result.alternatives} == set(list(equations.RATIOS)[:4])
    (message,) = (each.message for each in result.warnings if each.code == "types_left_out")
    assert "stairmand-ht" in message and "swift-ht" in message


def test_the_dryers_range_and_chances(dryer):
    result = sizing.size(dryer)
    uncertainty = result.uncertainty
    assert (uncertainty.basis, uncertainty.confidence) == ("measured", None)
    assert (uncertainty.cut_size_sigma, uncertainty.pressure_drop_sigma) == (0.35, 0.25)
    expected = {"low": 0.699924, "likely": 0.855255, "high": 0.917641}
    assert dict(uncertainty.ranges.efficiency) == approx(expected, abs=5e-7)
    drop = uncertainty.ranges.pressure_drop_pa
    assert (drop.low, drop.high) == approx((508.39, 1157.09), abs=0.005)
    assert chance(result, "efficiency", "min") == approx(0.89031, abs=5e-6)
    assert chance(result, "count", "max") is None
    assert chance(sizing.rate(dryer), "pressure_drop", "max") == approx(0.50661, abs=5e-6)
    assert (
        uncertainty.surer.design["count"],
        uncertainty.surer.design.diameter_m,
    ) == (
        33,
        approx(0.974),
    )


@pytest.mark.parametrize(
    ("changes", "count", "millimetres", "kind", "cost"),
    [
        ({"uncertainty.confidence": "90 %"}, 33, 974, "stairmand-he", 145_306.33),
        ({"uncertainty.confidence": "95 %"}, 48, 730, "swift-gp", 160_231.32),
        (IOZIA_LEITH, 12, 1701, "swift-gp", 111_276.46),
        (
            IOZIA_LEITH | {"uncertainty.confidence": 90, "limits.efficiency.max": None},
            *(38, 859, "swift-gp", 143_268.64),
        ),
        ({"cost.basis": "inlet-area"}, 14, 1313, "stairmand-he", 252_823.00),
        ({"cost.basis": "volume"}, 19, 1186, "stairmand-he", 206_079.11),
        ({"model.manifold_heads": 1.5}, 37, 950, "stairmand-he", 157_612.62),
        ({"search.counts": COUNTS}, 16, 1256, "stairmand-he", 157_237.92),
        (
            {"search.counts": COUNTS, "search.diameters": DIAMETERS},
            *(16, 1200, "stairmand-he", 173_845.40),
        ),
    ],
)
def test_the_dryers_optima(dryer, changes, count, millimetres, kind, cost):
    design = sizing.size(dryer.with_overrides(changes)).design
    assert (design["count"], design.type) == (count, kind)
    assert design.diameter_m == approx(millimetres / 1000)
    assert design.annual_cost == approx(cost, abs=0.005)


def test_the_dryers_optimum_is_flat(dryer):
    cost = {row["count"]: row.annual_cost for row in sizing.size(dryer).by_count}
    assert cost[24] / cost[32] == approx(1.017, abs=5e-4)
    assert cost[16] / cost[32] == approx(1.10, abs=5e-3)


@pytest.mark.parametrize(
    ("changes", "centre", "basis"),
    [
        ({"model.efficiency": "barth"}, "iozia-leith", "measured"),
        ({"model.cut_size_factor": 1}, "iozia-leith", "measured"),
        ({"model.cut_size_factor": 1.2, "model.efficiency": "barth"}, "barth", "assumed"),
        ({"model.turns": 5}, "lapple", "assumed"),
        ({"types.own": {"base": "lapple", "turns": 5}, "design.type": "own"}, "lapple", "assumed"),
        ({"design.type": "swift-ht", "model.efficiency": "leith-licht"}, "lapple", "assumed"),
    ],
)
def test_where_the_range_is_centred(dryer, changes, centre, basis):
    uncertainty = rated(dryer, changes).uncertainty
    design = rated(dryer, changes, {"model.efficiency": centre}).design
    assert (uncertainty.basis, uncertainty.ranges.efficiency.likely) == (
        basis,
        approx(design.efficiency),
    )


def test_the_two_doubts_about_size_add_in_quadrature(dryer):
    sigmas = {"uncertainty": {"cut_size_sigma": 0.3, "dust_size_sigma": 0.4}}
    cut = rated(dryer, sigmas).uncertainty.ranges.cut_size_m
    assert cut.high / cut.likely == approx(math.exp(0.5 * ndtri(0.95)))


def test_two_plant_tests():
    plant = sizing.load("example:retrofit")
    result = rated(plant, {"model.efficiency": "lapple"})
    assert dict(result.calibration.cut_size_factors) == approx(
        {"lapple": 0.688751, "iozia-leith": 1.140631, "muschelknautz": 1.245226, "barth": 0.812303},
        abs=5e-7,
    )
    assert result.calibration.pressure_drop_factor == approx(0.706664, abs=5e-7)
    assert result.design.efficiency == approx(0.911832, abs=5e-7)
    uncertainty = result.uncertainty
    assert list(uncertainty.ranges.efficiency.values()) == approx(
        [0.865253, 0.908006, 0.945842], abs=5e-7
    )
    assert uncertainty.basis == "tests"
    assert (uncertainty.cut_size_sigma, uncertainty.pressure_drop_sigma) == approx(
        (0.2 * 1.5**0.5, 0.1 * 1.5**0.5)
    )
    assert rated(plant, {"design.type": "lapple"}).uncertainty.pressure_drop_sigma == 0.25


@pytest.mark.parametrize("model", ["lapple", "barth", "iozia-leith"])
@pytest.mark.parametrize(
    ("stated", "slope", "viscosity"),
    [({}, 3.5, 1.82e-5), ({"slope": 2.2, "viscosity": "2.5e-5 Pa s"}, 2.2, 2.5e-5)],
)
def test_a_makers_curve_replaces_the_model(dryer, model, stated, slope, viscosity):
    test = {"cut_size": "3 um", "diameter": "250 mm", "inlet_velocity": "15 m/s"}
    own = {"base": "lapple", "tested": test | {"particle_density": "2700 kg/m3"} | stated}
    changes = {"types.own": own, "design.type": "own", "model.efficiency": model}
    result = rated(dryer, one_cyclone("lapple", 0.8, 20, 2.14e-5, 1200), changes)
    cut = 3e-6 * math.sqrt(0.8 / 0.25 * 15 / 20 * 2.14e-5 / viscosity * 2700 / 1200)
    assert result.design.cut_size_m == approx(cut, rel=1e-3, abs=0)
    assert result.classes[1].efficiency == approx(1 / (1 + (cut / 10e-6) ** slope), rel=1e-3)
    assert result.uncertainty.basis == "assumed"
    assert result.uncertainty.ranges.efficiency.likely == approx(result.design.efficiency)


def price(scenario, *changes):
    bare = {"cost.installation_factor": 1, "cost.blower_per_kw": 0, "design.count": 1}
    return rated(scenario, BANK, bare, *changes).design.capital_cost


def test_the_published_example_of_a_price_by_inlet_area(dryer):
    feet = math.sqrt(2.41 / 0.1)
    example = {"cost.basis": "inlet-area", "cost.index": 343, "design.diameter": f"{feet} ft"}
    assert price(dryer, example) == approx(13_832 + 2_977, abs=1)
    assert price(dryer, example, {"cost.material": "316"}) == approx(2.1 * 13_832 + 2_977, abs=2)


@pytest.mark.parametrize(
    ("basis", "about"), [("inlet-area", 21_900), ("volume", 15_200), ("steel", 7_900)]
)
def test_the_price_of_one_cyclone(dryer, basis, about):
    assert price(dryer, {"cost.basis": basis}) == approx(about, abs=50)


@pytest.mark.parametrize(("material", "factor"), [("304", 1.7), ("316", 2.1)])
def test_a_material_multiplies_the_body_alone(dryer, material, factor):
    assert price(dryer, {"cost.material": material}) - 2500 == approx(
        factor * (price(dryer) - 2500)
    )


def test_a_published_price_is_converted_from_dollars(dryer):
    basis, euros = {"cost.basis": "inlet-area"}, {"cost.currency": "EUR"}
    converted = price(dryer, basis, euros, {"cost.rates": {"USD": 0.92}})
    assert converted == approx(0.92 * price(dryer, basis))
    with pytest.raises(sizing.InputError, match=r"cost\.rates = \{ USD"):
        price(dryer, basis, euros)


def test_a_wood_boiler_at_altitude_with_a_permit():
    boiler = sizing.load("example:wood-boiler")
    result = sizing.size(boiler)
    assert result.duty.pressure_pa == approx(81_023, abs=0.5)
    assert result.duty.flow_m3_s * 3600 == approx(30_414, abs=0.5)
    bound = next(row.bound for row in result.limits if row.metric == "outlet_loading")
    assert bound * 30_414 / (14_500 * (1 - 0.139)) == approx(195e-6, rel=2e-3)
    outside = boiler.with_overrides({"gas.altitude": "1000 m", "gas.pressure": None})
    assert sizing.size(outside).duty.pressure_pa == approx(89_875, abs=0.5)


def test_an_existing_fan(dryer):
    curve = [["20000 m3/h", "3100 Pa"], ["30000 m3/h", "2600 Pa"], ["40000 m3/h", "1600 Pa"]]
    plant = {
        "blower": {"curve": curve, "curve_density": "1.2 kg/m3", "system_loss": "700 Pa"},
        "design": {"type": "stairmand-he", "diameter": "1000 mm", "count": 4},
        "gas.flow": "30000 m3/h",
        "gas.density": "1.06 kg/m3",
    }
    fan = rated(dryer, plant).fan
    assert fan.available_pa == approx(1596.67, abs=0.005)
    assert fan.open_flow_m3_s * 3600 == approx(30_600, abs=50)
    there = rated(dryer, plant, {"gas.flow": f"{fan.open_flow_m3_s} m3/s"})
    assert fan.open_efficiency == approx(there.design.efficiency)


def test_the_limit_loading_flatters_zhaos_rig(dryer):
    rig = one_cyclone("stairmand-he", 0.3, 11.99, 1.81e-5, 2700) | {
        "gas.density": "1.2 kg/m3",
        "dust.sizes": {"median": "5.97 um", "gsd": 2.08},
        "model.efficiency": "muschelknautz",
    }
    assert rated(dryer, rig).design.efficiency == approx(0.867, abs=5e-4)
    loaded = rated(dryer, rig, {"dust.loading": "5 g/m3"})
    assert loaded.design.efficiency == approx(0.945, abs=5e-4)
    assert loaded.design.pm2_5_efficiency == approx(0.67, abs=5e-3)
    assert "limit_loading" in [each.code for each in loaded.warnings]
    off = rated(dryer, rig, {"dust.loading": "5 g/m3", "model.limit_loading": False})
    # The loading still adds to the wall's friction.
    assert 0.85 < off.design.efficiency < 0.867 and off.design.pm2_5_efficiency < 0.2
    assert "limit_loading" not in [each.code for each in off.warnings]
