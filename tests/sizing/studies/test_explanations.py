"""Warnings, trains, cases and costs."""

import math

import pytest
from pytest import approx

import sizing
from tests.studies import MODELS, random_study, scenario_of

CALM = {"design.count": 12, "limits.efficiency": None}  # example C at 14 m/s, with no warning


def codes(result):
    return [warning.code for warning in result.warnings]


@pytest.mark.parametrize(
    ("code", "quiet", "loud"),
    [
        (
            "saltation",
            {"gas.flow": "70 m3/s"},
            {"gas.flow": "100 m3/s", "dust.density": "700 kg/m3"},
        ),
        ("velocity_range", {"gas.flow": "37 m3/s"}, {"gas.flow": "35 m3/s"}),
        ("model_geometry", {"model.efficiency": "barth"}, {"design.type": "swift-ht"}),
        ("velocity_heads", {"model.velocity_heads": 16}, {"model.velocity_heads": 3.9}),
        (
            "heavy_loading",
            {"dust.loading": "200 g/m3", "model.efficiency": "barth"},
            {"model.efficiency": "lapple"},
        ),
        ("compressible", {"model.k": 200}, {"model.k": 230}),
        (
            "wide_finest_class",
            {},
            {"dust.sizes": {"unit": "um", "edges": [0, 20, 40], "mass": [50, 50]}},
        ),
        (
            "model_disagreement",
            {"limits.efficiency.min": "20 %"},
            {"limits.efficiency.max": "75 %"},
        ),
        ("default_limit", {}, {"design.count": 65}),
        ("bare_cfm", {"gas.flow": "100000 acfm"}, {"gas.flow": "100000 cfm"}),
        ("decimal_point", {}, {"gas.flow": "180.000 m3/h"}),
        ("viscosity", {}, {"gas.viscosity": "0.0214 Pa s"}),
        ("low_pressure", {"gas.pressure": "-50 mbarg"}, {"gas.pressure": "50 mbar"}),
        ("condensation", {"gas.water": "65 %"}, {"gas.water": "72 %"}),  # 70.2 kPa at 90 °C
        ("bulk_density", {}, {"dust.density": "250 kg/m3"}),
        ("dense_particles", {"dust.density": "19.3 g/cm3"}, {"dust.density": "1200 g/cm3"}),
    ],
)
def test_each_warning_has_its_threshold(dryer, code, quiet, loud):
    scenario = dryer.with_overrides(CALM).with_overrides(quiet)
    assert code not in codes(sizing.rate(scenario))
    assert code in codes(sizing.rate(scenario.with_overrides(loud)))


def test_a_search_leaves_out_what_its_model_does_not_cover(dryer):
    result = sizing.size(
        dryer.with_overrides({"model.pressure_drop": "barth", "search.types": "all"})
    )
    (message,) = (w.message for w in result.warnings if w.code == "types_left_out")
    assert "swift-he" not in message and "stairmand-ht, swift-ht, 1d2d" in message
    assert len(result.alternatives) == 6


def test_each_models_opinion_is_a_rating_under_that_model(dryer):
    result = sizing.size(dryer)
    assert [row.model for row in result.models] == [*MODELS[:4], "iozia-leith"]
    for row in result.models:
        under = sizing.rate(dryer.with_overrides({"model.efficiency": row.model}), result.design)
        assert row.efficiency == approx(under.design.efficiency)
        assert row.meets_limits == (0.75 <= row.efficiency <= 0.85)


@pytest.mark.parametrize("model", MODELS)
def test_dust_is_conserved_through_a_train(model):
    for seed in range(15):
        study, *_ = random_study(seed, model)
        duty = study.duties[0]
        bank = ("lapple", 2, (duty.flow / 3) ** 0.5)
        study.upstream = [bank, ("swift-he", 8, bank[2] / 2)]
        design = {"type": "stairmand-he", "count": 20, "diameter_m": bank[2] / 3}
        result = sizing.rate(scenario_of(study), design)
        left = duty.flow * duty.loading
        for stage in result.stages:
            assert stage.inlet_loading_kg_m3 * duty.flow == approx(left, abs=1e-12)
            left -= stage.collected_kg_s
        balance = result.details.dust_balance
        assert balance.emitted_kg_s == approx(left, abs=1e-12)
        assert balance.collected_kg_s + balance.emitted_kg_s == approx(balance.feed_kg_s)
        caught = [row.efficiency for row in result.classes]
        assert caught == sorted(caught) and 0 <= caught[0] <= caught[-1] <= 1
        assert sum(r.efficiency * r.feed_fraction for r in result.classes) == approx(
            result.design.efficiency
        )


def test_the_case_that_binds_is_named(dryer):
    half = {"name": "Half load", "set": {"gas": {"flow": "50 %"}}}
    result = sizing.size(dryer.with_overrides({"cases": [half], "search.objective": "power"}))
    (case,) = result.cases
    assert case.pressure_drop_pa == approx(result.design.pressure_drop_pa / 4)
    assert case.efficiency == approx(0.75, abs=1e-3)
    assert case.inlet_velocity_m_s < 10  # the default window is for the base duty alone
    assert [row.case for row in result.limits if row.binding and row.metric == "efficiency"] == [
        "Half load"
    ]


def test_a_case_can_have_its_own_limit(dryer):
    own = {"gas.flow": "50 %", "limits.efficiency.min": "60 %"}
    design = sizing.size(dryer.with_overrides({"cases": [{"name": "Half", "set": own}]})).design
    assert (design.count, design.diameter_m) == (32, 0.997)


def test_the_cost_breakdown_by_hand_at_zero_interest():
    prices = {"cost.interest": 0, "cost.years": 10, "cost.lost_dust_per_tonne": 50}
    peak = {"name": "Peak", "hours_per_year": 0, "set": {"gas.flow": "200 %"}}
    scenario = sizing.load("example:textbook-rating")
    result = sizing.rate(
        scenario.with_overrides(prices | {"dust.loading": "10 g/m3", "cases": [peak]})
    )
    kilowatts = 0.78125 * 2250 / 650
    steel = (
        math.pi * 0.25 * (2 + 0.625 * math.hypot(2, 0.375) + 0.1875 + 0.3125) * 0.004 * 7850 * 15
    )
    bought = steel + 2500 + 400 * 8 * kilowatts
    annual = {
        "annualised_capital": 2 * bought / 10,
        "maintenance": 2 * bought * 0.04,
        "electricity": kilowatts * 8000 * 0.12,
        "lost_dust": 0.0078125 * (1 - 0.92185) * 3.6 * 8000 * 50,
    }
    capital = {
        "steel": steel,
        "per_cyclone": 2500,
        "quoted": 0,
        "blower": 3200 * kilowatts,
        "installation": bought,
    }
    assert dict(result.details.cost) == approx(capital | annual, rel=1e-4)
    assert result.design.annual_cost == approx(sum(annual.values()), rel=1e-4)


def test_when_no_single_limit_is_enough_the_closest_design_is_shown(dryer):
    hopeless = {
        "limits.efficiency.min": "99.999 %",
        "limits.efficiency.max": None,
        "limits.pressure_drop.max": "1 Pa",
    }
    result = sizing.size(dryer.with_overrides(hopeless))
    assert (result.status, result.relaxations) == ("infeasible", [])
    assert {"efficiency", "pressure_drop"} <= {row.metric for row in result.closest.failed}
    assert "any one limit is not enough" in str(result)
