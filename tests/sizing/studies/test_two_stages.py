"""Two banks in series, searched together."""

import tomllib
from pathlib import Path

import pytest
from pytest import approx

import sizing
from sizing.output.report import scenario_text

GP, HE, STAIRMAND = "swift-gp", "swift-he", "stairmand-he"


@pytest.fixture
def duty(dryer):
    changes = {"service": "general", "limits.efficiency.max": None, "search.stages": [1, 2]}
    return dryer.with_overrides(changes)


def bank(row):
    return row and (row["count"], round(row["diameter_m"] * 1000), row["type"])


@pytest.mark.parametrize(
    ("changes", "one", "two", "costs"),
    [
        (
            {"limits.efficiency.min": "85 %"},
            (16, 1450, HE),
            [(16, 1500, GP), (16, 1500, GP)],
            [180_863.18, 242_159.64],
        ),
        (
            {"limits.efficiency.min": "90 %"},
            None,
            [(16, 1200, GP), (16, 1250, STAIRMAND)],
            [350_659.11],
        ),
        (
            {"limits.efficiency.min": "88 %", "model.bypass": "5 %"},
            None,
            [(16, 1300, GP), (16, 1250, GP)],
            [295_999.91],
        ),
        (
            {"limits.efficiency.min": 0.5, "dust.loading": "10 g/m3"}
            | {"cost.lost_dust_per_tonne": 500},
            (16, 1200, HE),
            [(16, 1200, GP), (16, 1200, GP)],
            [1_094_817.09, 1_068_815.61],
        ),
    ],
)
def test_the_right_answers(duty, changes, one, two, costs):
    result = sizing.size(duty.with_overrides(changes))
    single, pair = result.by_stages
    assert (single.stages, single.first_stage, bank(single.design)) == (1, None, one)
    assert [bank(pair.first_stage), bank(pair.design)] == two
    found = [each.design.annual_cost for each in result.by_stages if each.design]
    assert found == approx(costs, abs=0.005)
    assert result.design.annual_cost == approx(min(costs))
    assert list(map(bank, result.stages)) == (two if min(costs) == costs[-1] else [one])


@pytest.mark.slow
def test_the_result_is_that_of_a_priced_upstream_bank(duty):
    changes = {"limits.efficiency.min": "90 %", "dust.loading": "5 g/m3"}
    result = sizing.size(duty.with_overrides(changes))
    first = {"type": GP, "count": 16, "diameter": "1200 mm", "priced": True}
    fixed = sizing.size(duty.with_overrides(changes | {"search.stages": 1, "upstream": [first]}))
    for key in ("design", "stages", "details", "layout", "classes"):
        assert result.to_dict()[key] == fixed.to_dict()[key]
    result.write_report("report.html")
    assert "priced = true" in Path("report.html").read_text("utf-8")


def test_rating_a_pair_warns_of_a_first_stage_that_is_too_fast(duty):
    first = {"first_stage_type": GP, "first_stage_count": 8, "first_stage_diameter_m": 1.5}
    pair = first | {"type": GP, "count": 16, "diameter_m": 1.5}  # at 22.2 and 11.1 m/s
    for most, is_warned in (("23 m/s", False), ("22 m/s", True)):
        result = sizing.rate(duty.with_overrides({"limits.inlet_velocity.max": most}), pair)
        assert ("upstream_limit" in [each.code for each in result.warnings]) == is_warned


def test_the_written_scenario_keeps_the_step(dryer):
    scenario = dryer.with_overrides({"search.stages": 2, "search.counts": [8, 16]})
    result = sizing.size(scenario)
    assert all(round(stage.diameter_m * 1000) % 50 == 0 for stage in result.stages)
    for own in (scenario, result._answer.scenario):
        written = sizing.Scenario.model_validate(tomllib.loads(scenario_text(own)))
        assert sizing.size(written).design == result.design


def test_a_pair_is_suggested_when_no_single_bank_fits(duty):
    single = duty.with_overrides({"limits.efficiency.min": "90 %", "search.stages": None})
    result = sizing.size(single)
    assert result.status == "infeasible" and "Set search.stages = 2" in result.to_text()
    assert bank(result.two_stages.first_stage) == (16, 1200, GP)
    for changes in ({"search.diameter_step": "5 mm"}, {"limits.efficiency.min": "99 %"}):
        assert sizing.size(single.with_overrides(changes)).two_stages is None


@pytest.mark.slow
def test_each_relaxation_of_a_pair_works_as_typed(duty):
    scenario = duty.with_overrides({"limits.efficiency.min": "91 %", "search.stages": 2})
    relaxations = sizing.size(scenario).relaxations
    assert {"efficiency", "pressure_drop", "count"} <= {each.metric for each in relaxations}
    for relaxation in relaxations:
        assert sizing.size(scenario.with_overrides(dict(relaxation.set))).status == "optimal"


def test_tables_gain_the_first_stage(duty):
    rows = sizing.sweep(duty, {"limits.efficiency.min": ["85 %", "90 %", "99 %"]})
    assert list(rows.status) == ["optimal", "optimal", "infeasible"]
    assert rows.first_stage_type.isna().tolist() == [True, False, True]
    assert (rows.first_stage_count[1], rows.first_stage_diameter_m[1]) == (16, 1.2)
    front = sizing.pareto(duty, ["efficiency", "cost"], points=None)
    assert front[front.efficiency >= 0.9].annual_cost.min() == approx(350_659.11)
    assert front.first_stage_type.isna().any()
    table = sizing.sensitivity(duty.with_overrides({"limits.efficiency.min": "90 %"}))
    assert set(table.first_stage_diameter_m) == {1.2} and table.still_wins.any()


@pytest.mark.parametrize(
    "words", [["pareto"], ["sweep", "--vary", "search.stages=1;2"], ["sensitivity"]]
)
@pytest.mark.slow
def test_the_commands_name_both_stages(cli, words):
    assert ", then" in cli(*words, "example:two-stages").stdout
    cli(*words, "example:two-stages", "-o", "out.xlsx", "--plot", "out.png")


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"search.catalogue": "example:quotes.csv"}, "search.catalogue"),
        ({"design.existing": True}, "existing bank"),
        ({"upstream": [{"type": "lapple", "diameter": "2 m"}]}, "upstream"),
        ({"layout.plot": "9 x 9 m"}, "layout.plot"),
        ({"limits.cut_size.max": "5 um"}, "cut_size"),
        ({"search.objective": "count"}, "describes one bank"),
        ({"search.stages": 3}, "1, 2 or"),
        ({"service": None, "search.diameter_step": "1 mm"}, 'at most 20,000.*step = "20 mm"'),
        ({"search.diameter_step": "0 mm"}, "too many"),
        ({"search.diameter_step": "5 mm", "model.efficiency": "barth"}, "at most 2,000"),
    ],
)
def test_refusals(duty, changes, message):
    with pytest.raises(sizing.InputError, match=message):
        sizing.size(duty.with_overrides(changes))
