"""Verdicts on bids: two guarantees, the two rules of judging, and acceptance tests."""

import tomllib
from pathlib import Path

import pytest
from pytest import approx

import sizing
from sizing.output.report import scenario_text

BID = {"vendor": "Alpha", "model": "A", "type": "stairmand-he", "diameter": "1 m", "quantity": 24}
BID |= {"price": 8000, "efficiency": "88 %", "pressure_drop": "1400 Pa"}
RIVAL = BID | {"vendor": "Beta", "model": "B", "diameter": "1.1 m", "price": 9876}
SIZES = {"unit": "um", "edges": [0, 5, 15, 30, 50, "inf"], "mass": [10, 30, 40, 15, 5]}
DUTY = {
    "gas": {"flow": "50 m3/s", "temperature": "90 degC"}
    | {"density": "0.97 kg/m3", "viscosity": "2.14e-5 Pa s"},
    "dust": {"density": "1200 kg/m3", "loading": "10 g/m3", "sizes": SIZES},
    "model": {"efficiency": "iozia-leith"},
}
TURNDOWN = [{"name": "Turndown", "set": {"gas.flow": "50 %"}}]


def scenario(*bids, search=(), **sections):
    search = {"catalogue": list(bids or [BID]), **dict(search)}
    return sizing.Scenario.model_validate(DUTY | sections | {"search": search})


def measured(efficiency="83 %", drop="1300 Pa", **bank):
    figures = {"efficiency": efficiency, "pressure_drop": drop}
    return {"name": "Acceptance", "set": {"gas.flow": "45 m3/s"}, **figures, **bank}


def codes(result):
    return {warning.code for warning in result.warnings}


BY_SIZE = {"type": "stairmand-he", "diameter": "1000 mm", "count": 24}


@pytest.mark.parametrize("design", [{"quote": "A"}, BY_SIZE])
@pytest.mark.parametrize(
    ("figures", "corrected", "is_met"),
    [
        (("83 %", "1300 Pa"), (0.840655, 1604.94), False),
        (("88 %", "1080 Pa"), (0.885794, 1333.33), True),
    ],
)
def test_the_right_answers_for_acceptance(design, figures, corrected, is_met):
    own = scenario(RIVAL, BID, design=design, tests=[measured(*figures)])
    written = sizing.Scenario.model_validate(tomllib.loads(scenario_text(own)))
    for result in map(sizing.rate, (own, written)):
        assert [tuple(each.values()) for each in result.acceptance] == [
            ("efficiency", 0.88, approx(corrected[0], abs=5e-7), is_met),
            ("pressure_drop", 1400, approx(corrected[1], abs=5e-3), is_met),
        ]
        assert result.status == ("pass" if is_met else "fail")
        assert result.design.efficiency == approx(corrected[0], abs=5e-7)
    assert sizing.rate(own.with_overrides({"design": {"quote": "B"}})).acceptance is None


def test_other_tests_at_the_site_do_not_dilute_an_acceptance_test():
    old = measured("97 %", "500 Pa", type="stairmand-he", diameter="1.5 m", count=12)
    own = scenario(design={"quote": "A"}, tests=[measured(), old | {"name": "Old bank"}])
    corrected = [each.corrected for each in sizing.rate(own).acceptance]
    assert corrected == approx([0.840655, 1604.94], rel=2e-6)


def test_a_test_that_misses_is_named_even_if_the_bank_passes():
    retest = measured("87.6 %", "1440 Pa") | {"name": "Retest", "set": {"gas.flow": "50 m3/s"}}
    result = sizing.rate(
        scenario(design={"quote": "A"}, tests=[measured("89 %", "1000 Pa"), retest])
    )
    text = " ".join(result.to_text().split())
    assert result.status == "pass" and "on average, but one test misses" in text
    assert "87.6 % against a guarantee of 88 % and 1440 Pa" in text
    assert "guarantee_missed" in codes(sizing.size(scenario(design={"quote": "A"}, tests=[retest])))


def test_a_guarantee_that_was_not_tested_is_not_passed():
    result = sizing.rate(scenario(design={"quote": "A"}, tests=[measured(None, "1080 Pa")]))
    assert [each.metric for each in result.acceptance] == ["pressure_drop"]
    assert "not tested" in result.to_text() and "passes its" not in result.to_text()


def test_a_test_that_no_model_explains_still_fails_the_bank():
    result = sizing.rate(scenario(design={"quote": "A"}, tests=[measured("0 %", None)]))
    assert result.status == "fail" and result.acceptance[0].corrected < 0.01


@pytest.mark.parametrize(
    ("guarantees", "limits", "is_accepted"),
    [
        (("90 %", "2000 mg/m3"), {"efficiency": {"min": "90 %"}}, True),
        (("90 %", "2000 mg/m3"), {"outlet_loading": {"max": "1500 mg/m3"}}, False),
        (("90 %", "2000 mg/m3"), {"emission_rate": {"max": "300 kg/h"}}, False),  # 360 kg/h
        (("80 %", "1000 mg/m3"), {"outlet_loading": {"max": "1000 mg/m3"}}, True),
        (("80 %", "1000 mg/m3"), {"efficiency": {"min": "85 %"}}, False),
    ],
)
def test_a_limit_is_judged_on_the_guarantee_of_its_own_metric(guarantees, limits, is_accepted):
    bid = BID | dict(zip(("efficiency", "outlet_loading"), guarantees, strict=True))
    own = scenario(bid, limits=limits, design={"quote": "A"})
    sized, rated = sizing.size(own), sizing.rate(own)
    assert (sized.status == "optimal", rated.status == "pass") == (is_accepted, is_accepted)
    assert rated.design.efficiency == approx(0.8) and "guarantees_disagree" in codes(sized)
    for relaxation in sized.relaxations:
        assert sizing.size(own.with_overrides(dict(relaxation.set))).status == "optimal"


def test_guarantees_within_a_tenth_agree():
    for emission, disagree in (("1319 mg/m3", False), ("1321 mg/m3", True)):
        result = sizing.size(scenario(BID | {"outlet_loading": emission}))
        assert ("guarantees_disagree" in codes(result)) == disagree


@pytest.mark.parametrize(
    ("sections", "warned"),
    [
        ({"uncertainty": {"confidence": "90 %"}}, False),
        ({"cases": TURNDOWN}, True),
        ({"search": {"counts": [4, 8]}}, False),
        ({"search": {"types": ["lapple"], "diameters": ["1.1 m"]}}, False),
    ],
)
def test_judging_on_guarantees_accepts_what_was_asked(sections, warned):
    dear = RIVAL | {"type": "lapple", "quantity": 8, "price": 1e6, "efficiency": "70 %"}
    own = scenario(BID, dear, limits={"efficiency": {"min": "88 %"}}, **sections)
    assert sizing.size(own).status == "infeasible"
    result = sizing.size(own.with_overrides({"search.judge_bids_on": "guarantees"}))
    assert result.design.vendor == "Alpha" and ("predicted_miss" in codes(result)) == warned
    assert "90 % confidence" not in result.to_text()


def test_default_limits_reject_no_bid_but_stated_ones_do():
    many = BID | {"quantity": 100}  # at 5 m/s
    assert sizing.size(scenario(many)).status == "infeasible"
    asked = scenario(many, search={"judge_bids_on": "guarantees"})
    assert sizing.size(asked).design["count"] == 100
    assert sizing.size(asked.with_overrides({"limits.count.max": 99})).status == "infeasible"


def test_a_bid_is_judged_in_the_duty_that_it_answered():
    limits = {"pressure_drop": {"max": "1400 Pa"}}
    own = scenario(limits=limits, search={"judge_bids_on": "guarantees"})
    result = sizing.size(own.with_overrides({"gas.flow": "110 %"}))
    assert result.limits[0].value == approx(1400) and "predicted_miss" in codes(result)
    assert result.design.pressure_drop_pa == approx(1400 * 1.21)


def test_a_miss_in_the_guarantees_own_duty_is_not_called_a_prediction():
    sections = {"limits": {"efficiency": {"min": "90 %"}}, "design": {"quote": "A"}}
    result = sizing.rate(scenario(search={"judge_bids_on": "guarantees"}, **sections))
    assert result.status == "fail" and "predicted_miss" not in codes(result)


def test_a_failed_test_outranks_a_guarantee_under_either_rule():
    sections = {"design": {"quote": "A"}, "tests": [measured()]}
    limits, search = {"efficiency": {"min": "88 %"}}, {"judge_bids_on": "guarantees"}
    assert sizing.size(scenario(limits=limits, search=search, **sections)).status == "infeasible"


def test_a_makers_own_type_is_neither_drawn_nor_measured():
    result = sizing.size(scenario(BID | {"type": "Vortex"}, limits={"height": {"max": "1 m"}}))
    assert (result.limits[0].value, result.limits[0].met) == (None, None)
    assert result.dimensions.cone_length_m is None and "unchecked" in result.to_text()
    result.write_report("report.html")
    assert "Cone length" not in result.to_text(full=True) + Path("report.html").read_text("utf-8")
    with pytest.raises(sizing.InputError, match="unknown dimensions"):
        result.write_dxf("cyclone.dxf")


@pytest.mark.slow
def test_an_award_shows_nothing_of_the_losers():
    loser = RIVAL | {"outlet_loading": "3000 mg/m3", "remarks": "No valves"}
    result = sizing.rate(scenario(loser, BID | {"remarks": "Unpainted"}, design={"quote": "A"}))
    result.write_report("award.html")
    page = Path("award.html").read_text("utf-8")
    assert "Unpainted" in page and "bid_remarks" in codes(result)
    assert not any(text in page for text in ("Beta", "price = 9876", "No valves"))
