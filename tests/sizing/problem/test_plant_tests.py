"""Plant tests and guarantees are facts about the past: fitted once, and never again."""

import copy
import html
import pickle
import re
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pytest
import tomli_w
from pytest import approx

import sizing

FLOW = {"gas.flow": "52000 m3/h"}
MARCH = {"name": "March", "set": FLOW, "efficiency": "89.5 %", "pressure_drop": "1290 Pa"}
PLANT = {
    "gas": {"flow": "52000 m3/h", "temperature": "110 degC"},
    "dust": {
        "density": "2400 kg/m3",
        "loading": "10 g/m3",
        "sizes": {"unit": "um", "edges": [0, 5, 15, 30, 50, 90], "mass": [10, 30, 40, 15, 5]},
    },
    "types": {"ours": {"base": "stairmand-he"}},
    "limits": {"efficiency": {"min": "80 %"}},
    "design": {"type": "ours", "diameter": "1200 mm", "count": 4},
    "tests": [MARCH],
}
MODELS = ["lapple", "leith-licht", "barth", "muschelknautz", "iozia-leith"]
UPSTREAM = [{"type": "lapple", "diameter": "2.5 m", "count": 2}]
WHAT_IFS = [
    {"gas.flow": "130 %"},
    {"gas.temperature": "300 degC"},
    {"gas.altitude": "2000 m"},
    {"gas.water": "30 %"},
    {"gas.viscosity": "3e-5 Pa s"},
    {"dust.density": "1500 kg/m3"},
    {"dust.loading": "300 g/m3"},
    {"dust.sizes.scale": 0.5},
    {"dust.sizes": {"median": "9 um", "gsd": 2}},
    {"design.count": 6},
    {"design.diameter": "1000 mm"},
    {"design.type": "lapple"},
    {"types.ours.outlet_diameter": 0.4},
    {"model.cut_size_factor": 1.3},
    {"model.k": 12},
    {"model.manifold_heads": 2},
    {"upstream": UPSTREAM},
]


def plant(**sections):
    return sizing.Scenario.model_validate(PLANT | sections)


def factors(result):
    found = result.calibration
    return dict(found.cut_size_factors) | {"pressure drop": found.pressure_drop_factor}


def codes(result):
    return [warning.code for warning in result.warnings]


def written_out(result):
    result.write_report("sheet.html")
    page = Path("sheet.html").read_text(encoding="utf-8")
    text = html.unescape(re.search('<pre id="scenario">(.*?)</pre>', page, re.DOTALL)[1])
    Path("again.toml").write_text(text, encoding="utf-8")
    return sizing.load("again.toml")


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "figure",
    [{"efficiency": 0.895}, {"outlet_loading": "1.05 g/m3"}, {"emission_rate": "54.6 kg/h"}],
    ids=str,
)
def test_every_model_gives_the_measurement_back(model, figure):
    test = {"name": "March", "set": FLOW, "pressure_drop": "1290 Pa"} | figure
    result = sizing.rate(plant(tests=[test], model={"efficiency": model}))
    assert (result.design.efficiency, result.design.pressure_drop_pa) == approx((0.895, 1290))
    assert [row.efficiency for row in result.models] == approx([0.895] * 5)
    (row,) = result.calibration.tests
    assert dict(row.fitted) == approx(dict(row.measured))
    uncertainty = result.uncertainty
    assert (uncertainty.basis, uncertainty.ranges.efficiency.likely) == ("tests", approx(0.895))
    assert (uncertainty.cut_size_sigma, uncertainty.pressure_drop_sigma) == approx(
        np.sqrt([0.08, 0.02])
    )


def test_a_test_may_name_its_own_bank_and_conditions():
    bank = {"type": "swift-gp", "diameter": "900 mm", "count": 3}
    then = {"gas.flow": "20000 m3/h", "gas.temperature": "20 degC", "dust.density": "900 kg/m3"}
    scenario = plant(tests=[MARCH | bank | {"set": then}])
    design = sizing.rate(scenario.with_overrides(then | {"design": bank})).design
    assert (design.efficiency, design.pressure_drop_pa) == approx((0.895, 1290))
    untested = sizing.rate(plant(tests=[])).design
    assert sizing.rate(scenario).design.pressure_drop_pa == approx(untested.pressure_drop_pa)


@pytest.mark.slow
@pytest.mark.parametrize("change", WHAT_IFS, ids=str)
def test_no_what_if_refits_a_test(change):
    before, changed = sizing.rate(plant()), plant().with_overrides(change)
    after = sizing.rate(changed)
    assert factors(after) == approx(factors(before))
    figures = [(each.design.emission_rate_kg_s, each.design.power_w) for each in (before, after)]
    assert figures[0] != approx(figures[1], rel=1e-3)
    copies = pickle.loads(pickle.dumps(changed)), copy.deepcopy(changed), changed.with_overrides({})
    for result in (*map(sizing.rate, copies), pickle.loads(pickle.dumps(after))):
        assert factors(result) == approx(factors(before))
    row = sizing.sweep(plant(), {key: [value] for key, value in change.items()}, rate=True).iloc[0]
    assert (row.emission_rate_kg_s, row.power_w) == approx(figures[1])
    (case,) = sizing.rate(plant(cases=[{"name": "Same"}]).with_overrides(change)).cases
    assert (case.emission_rate_kg_s, case.power_w) == approx(figures[1])


@pytest.mark.slow
@pytest.mark.parametrize("changes", [WHAT_IFS[:5], WHAT_IFS[5:9], WHAT_IFS[9:]], ids=len)
def test_a_reports_scenario_keeps_each_tests_conditions(changes):
    scenario = plant()
    for change in changes:
        scenario = scenario.with_overrides(change)
    result = sizing.rate(scenario)
    again = sizing.rate(written_out(result))
    assert factors(again) == approx(factors(sizing.rate(plant())))
    assert dict(again.design) == approx(dict(result.design))


def test_the_commands_and_their_options_do_not_refit(cli):
    Path("plant.toml").write_text(tomli_w.dumps(PLANT))
    expected = cli("rate", "plant.toml", "--json").data["calibration"]
    for words in (
        ["rate", "--type", "swift-he", "--diameter", "900 mm", "--count", 7],
        ["rate", "--set", "dust.density=3 g/cm3", "--count", 5, "--confidence", 60],
        ["size", "--set", "gas.temperature=200 degC"],
    ):
        assert cli(words[0], "plant.toml", *words[1:], "--json").data["calibration"] == expected
    rated = sizing.rate(plant(), sizing.size(plant()))
    assert rated.to_dict()["calibration"] == expected


def test_a_worker_does_not_refit():
    scenario = plant().with_overrides({"design.count": 5})
    vary = {"dust.density": ["1 g/cm3", "2 g/cm3"]}
    with ProcessPoolExecutor(1) as pool:
        there = sizing.sweep(scenario, vary, rate=True, executor=pool)
    assert there.equals(sizing.sweep(scenario, vary, rate=True))


def test_correcting_a_test_refits_it_under_its_own_conditions():
    corrected = plant().with_overrides({"dust.density": "1 g/cm3", "tests.1.efficiency": "85 %"})
    expected = sizing.rate(plant(tests=[MARCH | {"efficiency": "85 %"}]))
    assert factors(sizing.rate(corrected)) == approx(factors(expected))


def test_a_figure_that_no_factor_gives_is_named_and_left_out():
    result = sizing.rate(plant(tests=[MARCH, MARCH | {"name": "Perfect", "efficiency": "100 %"}]))
    (message,) = (w.message for w in result.warnings if w.code == "test_not_reproduced")
    assert "Perfect" in message and result.design.efficiency == approx(0.895)


@pytest.mark.parametrize(
    ("other", "disagree"),
    [
        ({"efficiency": "88 %", "pressure_drop": "1400 Pa"}, False),
        ({"efficiency": "70 %"}, True),
        ({"pressure_drop": "2600 Pa"}, True),
    ],
)
def test_tests_that_disagree_widely_get_a_warning(other, disagree):
    result = sizing.rate(plant(tests=[MARCH, MARCH | {"name": "June"} | other]))
    assert ("tests_disagree" in codes(result)) == disagree


@pytest.mark.parametrize(
    ("key", "factor", "is_wild"),
    [
        *(("cut_size_factor", f, not 1 / 4 < f < 4) for f in (0.24, 0.26, 3.9, 4.1)),
        *(("k", 16 * f, not 1 / 3 < f < 3) for f in (0.32, 0.34, 2.9, 3.1)),
    ],
)
def test_a_test_far_from_the_model_is_doubted(key, factor, is_wild):
    seen = sizing.rate(plant(tests=[], model={key: factor})).design
    figures = {"efficiency": seen.efficiency, "pressure_drop": f"{seen.pressure_drop_pa} Pa"}
    assert ("doubtful_test" in codes(sizing.rate(plant(tests=[MARCH | figures])))) == is_wild


def test_a_test_of_a_type_outside_the_model_is_warned_of():
    scenario = plant(model={"efficiency": "iozia-leith"})
    assert "model_geometry" not in codes(sizing.rate(scenario))
    assert "model_geometry" in codes(
        sizing.rate(scenario.with_overrides({"tests.1.type": "swift-ht"}))
    )


def test_a_test_on_a_permits_basis_is_fitted_and_shown_on_it():
    figure = "100 mg/Nm3 dry @ 11 % O2"
    test = {"name": "Stack", "set": {"gas.flow": "14500 Nm3/h", "gas.oxygen": "10 %"}}
    bank = {"type": "swift-gp", "diameter": "950 mm", "count": 4}
    changes = {"design": bank, "tests": [test | {"outlet_loading": figure}]}
    result = sizing.rate(sizing.load("example:wood-boiler").with_overrides(changes))
    assert result.design.efficiency == approx(1 - 100 * (21 - 10) / (21 - 11) / 1200)
    assert figure in result.to_text(full=True)


def test_scatter_above_the_floor_widens_the_range():
    tests = [MARCH, MARCH | {"name": "June", "pressure_drop": "2580 Pa"}]
    result = sizing.rate(plant(tests=tests))
    assert result.design.pressure_drop_pa == approx(1290 * np.sqrt(2))
    assert result.uncertainty.pressure_drop_sigma == approx(np.log(2) / np.sqrt(2) * np.sqrt(1.5))


def test_the_output_shows_measured_beside_fitted():
    text = sizing.rate(sizing.load("example:retrofit")).to_text(full=True)
    assert "not counted" not in text  # a tested pressure drop holds the manifolds' too
    assert re.search(r"March .* 89\.5 % +\d\d\.\d % +1290 Pa +\d+ Pa", text)


BID = {"vendor": "A", "type": "swift-gp", "diameter": "1100 mm", "price": 9000, "quantity": 5}
PROMISES = {"efficiency": "82 %", "pressure_drop": "1400 Pa"}


def bids(*quotes, **sections):
    return plant(**{"search": {"catalogue": list(quotes)}, "tests": [], "limits": {}} | sections)


@pytest.mark.parametrize("model", MODELS)
def test_a_bid_gives_its_guarantee_under_every_model(model):
    test = {"name": "March", "set": FLOW, "efficiency": "93 %"}
    scenario = bids(BID | PROMISES, upstream=UPSTREAM, tests=[test])
    stage = sizing.size(scenario.with_overrides({"model.efficiency": model})).stages[-1]
    assert (stage["count"], stage.efficiency, stage.pressure_drop_pa) == approx((5, 0.82, 1400))


@pytest.mark.slow
def test_the_model_carries_a_guarantee_to_another_duty():
    scenario = bids(BID | PROMISES)
    before, faster = sizing.size(scenario).design, scenario.with_overrides({"gas.flow": "120 %"})
    row = sizing.sweep(scenario, {"gas.flow": ["120 %"]}).iloc[0]
    copies = faster, pickle.loads(pickle.dumps(faster)), written_out(sizing.size(faster))
    for after in (row, *(sizing.size(each).design for each in copies)):
        assert after.pressure_drop_pa == approx(1400 * 1.2**2)
        assert after.cut_size_m / before.cut_size_m == approx(1.2**-0.5)


def test_a_guarantees_chance_is_that_of_a_plain_cyclone_of_its_size():
    band = sizing.size(bids(BID)).uncertainty.ranges.efficiency
    for promised, chance in ((band.low, 0.95), (band.likely, 0.5), (band.high, 0.05)):
        (quote,) = sizing.size(bids(BID | {"efficiency": promised})).quotes
        assert quote.guarantee.chance == approx(chance, abs=1e-5)
    for margin, is_doubted in ((-1e-4, False), (1e-4, True)):
        result = sizing.size(bids(BID | {"efficiency": band.high + margin}))
        assert ("doubtful_guarantee" in codes(result)) == is_doubted
        assert dict(result.uncertainty.ranges.efficiency) == approx(dict(band))


@pytest.mark.parametrize("kind", ["stairmand-he", "swift-he", "lapple", "swift-ht"])
def test_a_makers_own_name_is_the_type_nearest_its_pressure_drop(kind):
    drop = sizing.rate(bids(BID | {"type": kind}), {"type": kind, "diameter_m": 1.1, "count": 5})
    promise = {"type": "Whirlex", "pressure_drop": f"{drop.design.pressure_drop_pa} Pa"}
    (quote,) = sizing.size(bids(BID | promise)).quotes
    assert quote.type_assumed and quote.type.replace("swift-gp", "lapple") == kind
