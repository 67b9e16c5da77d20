"""An answer claims no more than its evidence supports, and never contradicts itself."""

import re
import tomllib
from pathlib import Path

import pytest
from pytest import approx

import sizing
from sizing.output.report import scenario_text

SCENARIOS = Path(__file__).parents[2] / "data" / "scenarios"
OPTIMUM = {"type": "stairmand-he", "count": 32, "diameter_m": 0.997}
BANK = {"design.type": "stairmand-he", "design.count": 32, "design.diameter": "997 mm"}
TEST = {"name": "March", "set": {"gas.flow": "50 m3/s"}, "efficiency": "80 %"}
LOADED = {"dust.loading": "10 g/m3"}


def words(result, **options):
    return " ".join(result.to_text(**options).split())


def codes(result):
    return {warning.code for warning in result.warnings}


def stored(name, **overrides):
    return sizing.load(SCENARIOS / f"{name}.toml").with_overrides(overrides)


def test_the_right_answers_with_a_bypass(dryer):
    leaking = dryer.with_overrides({"model.bypass": "5 %"})
    rated, sound = sizing.rate(leaking, OPTIMUM), sizing.rate(dryer, OPTIMUM)
    assert rated.design.efficiency == approx(0.712591, abs=5e-7)
    assert rated.uncertainty.ranges.efficiency.likely == approx(0.812492, abs=5e-7)
    assert rated.design.cut_size_m == sound.design.cut_size_m
    best = sizing.size(leaking).design
    assert (best.type, best["count"], best.diameter_m) == ("stairmand-he", 45, 0.793)
    assert best.annual_cost == approx(164_395.01, abs=0.005)


def test_a_bypass_is_illustrated(dryer):
    result = sizing.size(dryer)
    expected = {"bypass": 0.05, "efficiency": approx(0.712591, abs=5e-7), "meets_limits": False}
    assert dict(result.uncertainty.with_bypass) == expected
    assert "illustration, a 5 % bypass (model.bypass) gives 71.3 % and misses" in words(result)
    easy = {"limits.efficiency.min": "71 %", "uncertainty.confidence": "99 %"}
    result = sizing.rate(dryer.with_overrides(easy), OPTIMUM)
    assert result.status == "fail" and result.uncertainty.with_bypass.meets_limits


@pytest.mark.parametrize(
    ("changes", "is_shown"),
    [
        ({"model.bypass": "2 %"}, False),
        (BANK | {"tests": [TEST]}, False),
        (BANK | {"tests": [TEST | {"efficiency": None, "pressure_drop": "800 Pa"}]}, True),
    ],
)
def test_better_evidence_replaces_the_illustration(dryer, changes, is_shown):
    result = sizing.size(dryer.with_overrides(changes))
    assert (result.uncertainty.with_bypass is not None) == is_shown
    assert ("illustration" in words(result)) == is_shown


def test_a_test_is_fitted_with_the_bypass_and_a_guarantee_takes_none(dryer):
    leaking = dryer.with_overrides({"model.bypass": "5 %"})
    tested = leaking.with_overrides(BANK | {"tests": [TEST]})
    assert sizing.rate(tested).design.efficiency == approx(0.8)
    bid = {"vendor": "A", "type": "lapple", "diameter": "1 m", "quantity": 24, "price": 1}
    result = sizing.size(leaking.with_overrides({"search.catalogue": [bid | {"efficiency": 0.8}]}))
    assert result.design.efficiency == approx(0.8)


def percentiles(d50):
    return {"dust.sizes": {"d10": "5 um", "d50": f"{d50} um", "d90": "80 um"}}


@pytest.mark.parametrize(
    ("code", "quiet", "loud"),
    [
        ("high_efficiency", {"limits.efficiency": {"min": 0.95}}, {"limits.efficiency.min": 0.951}),
        (
            "high_efficiency",
            LOADED | {"limits.outlet_loading.max": "501 mg/m3"},
            {"limits.outlet_loading.max": "499 mg/m3"},
        ),
        (
            "high_efficiency",
            BANK | {"limits.efficiency": {"min": 0.96}, "tests": [TEST]},
            {"tests": None},
        ),
        ("fine_dust_unvalidated", {}, {"limits.pm10_efficiency.min": "20 %"}),
        ("pressure_vessel", {"gas.pressure": "0.49 barg"}, {"gas.pressure": "-0.51 barg"}),
        (
            "pressure_vessel",
            {"gas.altitude": "4000 m", "gas.pressure": "-0.2 barg"},
            {"gas.pressure": "1.2 bar"},  # the atmosphere there is 0.62 bar
        ),
        (
            "hot_steel",
            {"cost.material": "316", "gas.temperature": "550 degC"},
            {"gas.temperature": "551 degC"},
        ),
        # ln(D50/D10) is a third of ln(D90/D50) at 10 µm.
        ("skewed_sizes", percentiles(10.4), percentiles(9.6)),
        ("no_dust_limit", {}, {"limits.efficiency.min": None}),
        (
            "no_dust_limit",
            LOADED | {"limits.efficiency": None, "cost.lost_dust_per_tonne": 50},
            {"cost.lost_dust_per_tonne": None},
        ),
        (
            "no_dust_limit",
            {"limits.efficiency": None, "search.objective": "efficiency"},
            {"search.objective": "power"},
        ),
    ],
)
def test_where_each_warning_begins(dryer, code, quiet, loud):
    scenario = dryer.with_overrides(quiet)
    assert code not in codes(sizing.size(scenario))
    assert code in codes(sizing.size(scenario.with_overrides(loud)))


def test_tubes_priced_as_cyclones():
    tubes = sizing.load("example:boiler-multicyclone")
    assert "tube_price" not in codes(sizing.size(tubes))
    assert "tube_price" in codes(sizing.size(tubes.with_overrides({"cost.basis": "volume"})))


def test_a_hot_pressure_vessel():
    result = sizing.size(stored("hot-and-pressurised"))
    assert {"pressure_vessel", "hot_steel"} <= codes(result)
    assert "over 99.99 %" in words(result)
    assert not re.search(r"99\.99\d|100(\.0+)? %", words(result, full=True))


def test_no_chance_is_claimed_for_a_heavy_loading():
    scenario = stored("heavy-loading")
    result = sizing.size(scenario)
    without = sizing.rate(scenario.with_overrides({"model.limit_loading": False}), result)
    text = words(result)
    assert f"{without.design.efficiency * 100:.1f} % without the loading's help" in text
    assert "97.5 % with it" in text and "outside_range" in codes(result)
    assert "chance of at least" not in text and "90 % confidence" not in text
    assert result.uncertainty.basis == "assumed" and result.limits[0].chance is not None


def test_a_confidence_still_sizes_a_heavy_loading_and_a_test_restores_the_range(dryer):
    heavy = dryer.with_overrides({"dust.loading": "0.1 kg/kg", "uncertainty.confidence": 90})
    result = sizing.size(heavy)
    assert result.design["count"] == 33 and "confidence_assumed" in codes(result)
    result = sizing.size(heavy.with_overrides(BANK | {"tests": [TEST]}))
    assert result.uncertainty.basis == "tests" and "confidence_assumed" not in codes(result)
    assert "chance of at least" in words(result)


def test_a_heavily_loaded_case_gets_no_chance(dryer):
    case = {"name": "Upset", "set": {"dust.loading": "0.2 kg/kg", "gas.flow": "90 %"}}
    text = words(sizing.size(dryer.with_overrides({"cases": [case]})))
    assert "Efficiency in Upset" in text and "75 % in Upset" not in text


def test_a_marginal_limit_and_a_new_blower_are_named():
    result = sizing.size(stored("marginal-retrofit"))
    assert [limit.metric for limit in result.limits if limit.marginal] == ["emission_rate"]
    text = words(result)
    assert "marginal" in text and "No limit governs" not in text and "new blower" in text


def test_a_fans_relaxation_works_as_typed():
    scenario = stored("fan-relaxation")
    (relaxation,) = sizing.size(scenario).relaxations
    assert sizing.size(scenario.with_overrides(dict(relaxation.set))).status == "optimal"


def test_the_confidence_is_named_when_it_rules_everything_out(dryer):
    text = words(sizing.size(dryer.with_overrides({"uncertainty.confidence": "99.99 %"})))
    assert "at 99.99 % confidence" in text and "Without it, 32 × 997 mm" in text


def test_a_model_that_fails_in_a_case_shows_that_figure():
    boiler = sizing.load("example:wood-boiler")
    text = words(sizing.size(boiler), full=True)
    figure = re.search(r"Lapple: outlet loading (\d+) mg/Nm3 dry @ 11 % O2 in Turndown", text)
    assert int(figure[1]) > 150


def test_a_bypass_that_fails_in_a_case_shows_that_figure(dryer):
    changes = {
        "limits.efficiency.min": "70 %",
        "cases": [{"name": "Low", "set": {"gas.flow": "80 %"}}],
    }
    result = sizing.rate(dryer.with_overrides(changes), OPTIMUM)
    assert f"efficiency {95 * result.cases[0].efficiency:.1f} % in Low" in words(result)


def test_common_warnings_wait_for_full(dryer):
    default = dryer.with_overrides({"model.efficiency": "iozia-leith", "search.types": None})
    named = default.with_overrides({"search.types": ["lapple", "swift-ht"]})
    assert "[types_left_out]" in words(sizing.size(named))
    for scenario, code in (
        (default, "types_left_out"),
        (sizing.load("example:wood-boiler"), "model_disagreement"),
    ):
        result = sizing.size(scenario)
        assert code in codes(result) and code in words(result, full=True)
        assert code not in words(result)


def test_a_written_scenario_keeps_its_placeholders(dryer):
    scenario = dryer.with_overrides({"cost.steel_per_kg": 15})
    written = sizing.Scenario.model_validate(tomllib.loads(scenario_text(scenario)))
    before, after = sizing.size(scenario), sizing.size(written)
    assert "per_cyclone" in after.details.placeholder_prices
    assert after.to_dict() == before.to_dict()
