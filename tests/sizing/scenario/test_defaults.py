"""Typical dusts and services: named defaults under what the user typed."""

import math
import pickle
import tomllib
from pathlib import Path
from statistics import NormalDist

import pytest
from jsonschema import validate
from pytest import approx

import sizing
from sizing.output.report import scenario_text

STOKER = {
    "service": "general",
    "gas": {"flow": "40000 m3/h", "temperature": "180 degC"},
    "dust": {"typical": "coal-spreader-stoker"},
    "limits": {"efficiency": {"min": "75 %"}},
}
OWN_SIZES = {"dust.density": "2200 kg/m3", "dust.sizes.median": "40 um", "dust.sizes.gsd": 3}
SCENARIOS = Path(__file__).parents[2] / "data" / "scenarios"


def stoker(changes=None):
    return sizing.Scenario.model_validate(STOKER).with_overrides(changes or {})


def words(result):
    return " ".join(result.to_text(full=True).split())


def bank(result):
    return result.design["count"], round(result.design.diameter_m * 1000), result.design.type


def test_every_typical_dust_gives_back_its_published_shares(cli):
    dusts = cli("typical-dusts", "--json").data["typical_dusts"]
    assert len(dusts) == 23
    for dust in dusts:
        assert dust["source"] and dust["name"] in cli("typical-dusts").stdout
        result = sizing.rate(
            stoker({"dust.typical": dust["name"]}), {"type": "lapple", "diameter_m": 1, "count": 4}
        )
        to_aerodynamic = math.sqrt(dust["assumed_density_kg_m3"] / 1000)
        for key, size in (("below_2_5_um", 2.5e-6), ("below_10_um", 10e-6)):
            below = (c.feed_fraction for c in result.classes if c.size_m * to_aerodynamic < size)
            assert sum(below) == approx(dust[key], abs=1e-6)
    stoked = next(dust for dust in dusts if dust["name"] == "coal-spreader-stoker")
    assert (stoked["below_2_5_um"], stoked["below_10_um"]) == (0.0697, 0.2)
    assert (stoked["median_m"], stoked["gsd"]) == approx((62.546e-6, 8.8314), rel=1e-5)
    assert NormalDist().cdf(math.log(10 / 62.546) / math.log(8.8314)) == approx(0.2, abs=1e-5)


def test_the_right_range_for_a_typical_dust():
    gas = {"flow": "10 m3/s", "density": "0.78 kg/m3", "viscosity": "2.5e-5 Pa s"}
    design = {"type": "stairmand-he", "diameter_m": 0.8, "count": 8}
    result = sizing.rate(stoker({"gas": gas, "service": None}), design)
    span = list(result.uncertainty.ranges.efficiency.values())
    assert span == approx([0.68741, 0.85623, 0.94932], abs=2e-4)
    assert "typical, not measured" in words(result) and "AP-42" in words(result)


@pytest.mark.parametrize(
    ("service", "design", "cost"),
    [
        ("general", (12, 1700, "swift-gp"), 119_389.55),
        ("abrasive", (8, 1900, "swift-gp"), 129_040.31),
        ("sticky", (4, 2450, "swift-gp"), 150_621.36),
    ],
)
def test_the_right_answers_for_each_service(dryer, service, design, cost):
    result = sizing.size(dryer.with_overrides({"service": service}))
    assert bank(result) == design and result.design.annual_cost == approx(cost, abs=0.005)


def test_a_sweep_over_services_matches_each_alone(dryer):
    vary = {"service": ["sticky", "none", "general"], "model.k": [14, 16]}
    for row in sizing.sweep(dryer, vary).to_dict("records"):
        alone = sizing.size(dryer.with_overrides({key: row[key] for key in vary}))
        assert row["annual_cost"] == approx(alone.design.annual_cost)
    removed = dryer.with_overrides({"service": "sticky"}).with_overrides({"service": None})
    assert bank(sizing.size(removed)) == (32, 997, "stairmand-he")


@pytest.mark.parametrize(
    ("changes", "counts"),
    [
        ({"limits.count.max": 7}, {1, 2, 4, 6}),
        ({"limits.count.min": 5}, {6, 8, 12, 16}),
        ({"limits.count.max": 17}, set(range(1, 18))),
        ({"limits.count.min": 62}, {62, 63, 64}),
        ({"search.counts": [3, 20]}, {3, 20}),
    ],
)
def test_a_limit_on_count_filters_or_replaces_the_list(changes, counts):
    assert {row["count"] for row in sizing.size(stoker(changes)).by_count} == counts


@pytest.mark.parametrize(
    "changes",
    [
        {"service": "sticky", "limits.efficiency.min": "88 %"},
        {"service": "abrasive", "limits.efficiency.min": "87 %"},
        {"service": "sticky", "gas.flow": "200 m3/s"},
        {"limits.count": {"min": 3, "max": 3}},
        {"limits.count.max": 3, "limits.diameter.max": "1.1 m", "search.types": ["lapple"]},
        {"limits.count.min": 40, "limits.diameter.min": "0.8 m"},
    ],
)
def test_each_relaxation_works_as_typed(changes):
    scenario = stoker(changes)
    relaxations = sizing.size(scenario).relaxations
    assert relaxations
    for relaxation in relaxations:
        assert sizing.size(scenario.with_overrides(dict(relaxation.set))).status == "optimal"


def test_typed_keys_win_and_contradicted_limits_give_way():
    changes = {"model.efficiency": "lapple", "search.diameter_step": "10 mm"}
    result = sizing.size(stoker(changes | {"limits.inlet_velocity.min": "26 m/s"}))
    assert result.duty.efficiency_model == "lapple" and result.design.inlet_velocity_m_s > 26
    assert "steps of" not in words(result) and "assumed from common practice" in words(result)


def test_a_service_rejects_no_quote_and_no_existing_bank():
    big = {"type": "stairmand-ht", "diameter": "400 mm", "count": 9}  # at 27 m/s
    changes = {"service": "sticky", "limits.efficiency.min": "50 %"}
    by_lapple = sizing.rate(stoker({"design": big, "model.efficiency": "lapple"}))
    quote = {"vendor": "A", "type": big["type"], "diameter": "400 mm", "quantity": 9, "price": 1}
    quoted = sizing.size(stoker(changes | {"search.catalogue": [quote]}))
    assert quoted.design.efficiency == approx(by_lapple.design.efficiency)
    assert "Lapple for efficiency (as Iozia-Leith does not cover" in words(quoted)
    kept = sizing.size(stoker(changes | {"design": big | {"existing": True}})).retrofit.keep
    assert kept.meets_limits and kept.efficiency == approx(by_lapple.design.efficiency)
    named = sizing.size(stoker(changes | {"search.types": ["swift-ht"]}))
    assert [each.model for each in named.models] == ["lapple"]


def test_a_service_adds_no_manifolds_to_a_measured_or_guaranteed_pressure_drop(dryer):
    bank = {"type": "lapple", "diameter": "1 m", "count": 24}
    test = {"name": "May", "set": {"gas.flow": "50 m3/s"}, "pressure_drop": "1400 Pa"}
    bid = {"vendor": "A", "type": "lapple", "diameter": "1 m", "quantity": 24, "price": 1}
    for changes in ({"tests": [test]}, {"search.catalogue": [bid | {"pressure_drop": "1400 Pa"}]}):
        scenario = dryer.with_overrides(changes | {"design": bank})
        rows = sizing.sweep(scenario, {"service": ["none", "general"]}, rate=True)
        assert list(rows.pressure_drop_pa) == approx([1400, 1400])


def test_overrides_of_the_sizes_and_of_the_typical_dust_replace_each_other():
    measured = stoker(OWN_SIZES)
    assert sizing.size(measured).uncertainty.dust_size_sigma == 0
    assert "takes the sizes as exact" in words(sizing.size(measured))
    back = sizing.size(measured.with_overrides({"dust.typical": "coal-spreader-stoker"}))
    assert back.design == sizing.size(stoker()).design and back.uncertainty.dust_size_sigma == 0.7
    scaled = sizing.size(stoker({"dust.sizes.scale": "50 %", "dust.density": "400 %"})).duty
    assert scaled.typical_dust and scaled.particle_density_kg_m3 == 8800
    assert scaled.median_size_m == approx(62.546e-6 / 2 / math.sqrt(8.8), rel=1e-3)


@pytest.mark.parametrize(
    ("dust", "message"),
    [
        ({"typical": "lime kiln"}, "nearest are lime-kiln-rotary"),
        ({"typical": "wood-boiler", "sizes": {"median": "9 um", "gsd": 2}}, "keep one"),
        ({"density": "900 kg/m3"}, "typical dust.*median with a gsd.*lab's file"),
    ],
)
def test_refusals(dust, message):
    with pytest.raises(sizing.InputError, match=message):
        sizing.Scenario.model_validate(STOKER | {"dust": dust})


def test_a_plant_test_cancels_the_typical_sigma():
    test = {"name": "May", "set": {"gas.flow": "40000 m3/h"}, "efficiency": "80 %"}
    tested = stoker({"design": {"type": "lapple", "diameter": "1 m", "count": 4}, "tests": [test]})
    assert sizing.size(tested).uncertainty.dust_size_sigma == 0
    other = tested.with_overrides({"dust.typical": "lime-kiln-rotary"})
    assert sizing.size(other).uncertainty.dust_size_sigma == 0.7


def test_what_a_size_analysis_could_save():
    costs = [
        sizing.size(stoker({"uncertainty.confidence": 90} | sigma)).design.annual_cost
        for sigma in ({}, {"uncertainty.dust_size_sigma": 0})
    ]
    text = words(sizing.size(stoker()))
    assert costs[0] > costs[1] and all(f"{round(cost, -2):,.0f} USD" in text for cost in costs)
    hard = words(sizing.size(stoker({"limits.efficiency.min": "81 %"})))
    assert "Without a size analysis, no design reaches 90 % confidence" in hard


def test_a_written_scenario_keeps_the_names_and_the_answer(cli):
    cases = [
        {"name": "Other coal", "set": {"dust.typical": "lignite-spreader-stoker"}},
        {"name": "Measured", "set": OWN_SIZES},
        {"name": "Finer", "set": {"dust.sizes.scale": 0.9}},
    ]
    scenario = stoker({"cases": cases, "uncertainty.confidence": 80})
    data = tomllib.loads(scenario_text(scenario))
    assert data["service"] == "general" and data["dust"] == STOKER["dust"]
    assert "efficiency" not in data["model"] and "diameter_step" not in data["search"]
    validate(data, cli("schema", "--json").data)
    expected = sizing.size(scenario).to_dict()
    for copy in (sizing.Scenario.model_validate(data), pickle.loads(pickle.dumps(scenario))):
        assert sizing.size(copy).to_dict() == expected


def test_a_service_is_suggested_for_a_bank_of_many():
    scenario = sizing.load(SCENARIOS / "spray-dryer.toml")
    assert "Set service" in " ".join(sizing.size(scenario).to_text().split())
    result = sizing.size(scenario.with_overrides({"service": "sticky"}))
    assert result.design["count"] <= 4 and "Set service" not in words(result)
