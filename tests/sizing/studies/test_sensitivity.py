"""What matters most: each input down and up, against hand figures and against `rate` and `size`."""

import csv
import io
import json
import math
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import sizing

DUTY = Path(__file__).parents[2] / "data" / "bids" / "duty.toml"
EXAMPLES = sorted(path.stem for path in (Path(__file__).parents[3] / "scenarios").glob("*.toml"))
ALWAYS = {"gas.flow", "dust.sizes.scale", "dust.density"}
ALWAYS |= {"model.cut_size_scale", "model.pressure_drop_scale"}


def moves(scenario, by="20 %"):
    return {(row.input, row.change): row for row in sizing.sensitivity(scenario, by).itertuples()}


def example(name, changes=None):
    return sizing.load(f"example:{name}").with_overrides(changes or {})


def sentence(result):
    return " ".join(result.stdout.split("\n\n")[-1].split())


def test_each_row_is_what_rate_and_size_give(dryer):
    chosen, rows = sizing.size(dryer), moves(dryer)
    assert {change for _, change in rows} == {-0.2, 0.2}
    for (key, change), row in rows.items():
        factor = 1 + change
        moved = dryer.with_overrides({key: factor if "scale" in key else f"{factor * 100:g} %"})
        rated, best = sizing.rate(moved, chosen), sizing.size(moved).design
        assert row.efficiency == approx(rated.design.efficiency)
        assert row.annual_cost == approx(rated.design.annual_cost)
        assert row.meets_limits == (rated.status == "pass")
        assert (row.winner_count, row.winner_diameter_m) == (best.count, best.diameter_m)
        assert row.still_wins == ((best.count, best.diameter_m) == (32, 0.997))


def test_inputs_that_break_a_limit_come_first_and_then_the_dearest(dryer):
    table = sizing.sensitivity(dryer)
    by_input = table.groupby("rank", sort=False)
    assert list(by_input.groups) == list(range(1, 10)) and table.input[0] == "gas.flow"
    assert list(by_input.meets_limits.all()) == [False] * 4 + [True] * 5
    swings = list(by_input.annual_cost.max() - by_input.annual_cost.min())[4:]
    assert swings == sorted(swings, reverse=True)


@pytest.mark.parametrize(
    ("scenario", "others"),
    [
        ("example:dryer-bank", "electricity_per_kwh blower_per_kw steel_per_kg per_cyclone"),
        ("example:starter", "loading electricity_per_kwh blower_per_kw index per_cyclone"),
        ("example:retrofit", "electricity_per_kwh steel_per_kg per_cyclone"),
        (DUTY, "loading electricity_per_kwh lost_dust_per_tonne blower_per_kw price"),
    ],
)
def test_only_inputs_that_play_a_part_are_moved(scenario, others):
    keys = set(sizing.sensitivity(sizing.load(scenario)).input)
    assert keys >= ALWAYS and {key.split(".")[1] for key in keys - ALWAYS} == set(others.split())


def own_factors():
    quote = {"vendor": "A", "type": "stairmand-he", "diameter": "800 mm", "price": 9000}
    quote |= {"cut_size_factor": 0.9, "velocity_heads": 5}
    return example("dryer-bank", {"search.catalogue": [quote], "model.cut_size_factor": 1.3})


@pytest.mark.slow
@pytest.mark.parametrize(
    "load", [own_factors, lambda: sizing.load(DUTY), *(lambda n=n: example(n) for n in EXAMPLES)]
)
def test_the_model_errors_move_every_kind_of_bank_and_nothing_is_refitted(load):
    scenario = load()
    base, rows = sizing.size(scenario).design, moves(scenario)
    assert rows["model.pressure_drop_scale", 0.2].pressure_drop_pa == approx(
        1.2 * base.pressure_drop_pa
    )
    assert rows["model.cut_size_scale", 0.2].efficiency < base.efficiency
    assert rows["dust.sizes.scale", -0.2].efficiency < base.efficiency
    assert rows["gas.flow", -0.2].pressure_drop_pa == approx(0.64 * base.pressure_drop_pa, rel=0.03)
    # A price changes no other figure, so the same design was rated, on the same terms.
    dearer = rows["cost.electricity_per_kwh", 0.2]
    assert (dearer.efficiency, dearer.capital_cost) == approx((base.efficiency, base.capital_cost))
    assert dearer.meets_limits


def test_only_the_chosen_bids_price_moves_and_another_vendor_may_win(cli):
    scenario = sizing.load(DUTY)
    base, row = sizing.size(scenario).design, moves(scenario, 0.3)["quote.price", 0.3]
    assert row.capital_cost - base.capital_cost == approx(2 * 0.3 * 68_000)
    assert (row.vendor, row.meets_limits, row.still_wins) == ("Alpha", True, False)
    assert (row.winner, row.winner_vendor) == ("4 × 1120 mm Beta BZ 1120", "Beta")
    assert row.winner_annual_cost == approx(sizing.size(scenario).quotes[1].design.annual_cost)


def test_an_own_types_own_price_moves_too():
    own = {"types.mine": {"base": "stairmand-he", "per_cyclone": 1000}, "search.types": "mine"}
    scenario = example("dryer-bank", own)
    base = sizing.size(scenario).design
    more = moves(scenario)["cost.per_cyclone", 0.2].capital_cost - base.capital_cost
    assert more == approx(2 * 200 * base.count)


def test_a_case_moves_however_it_was_typed():
    def study(overrides):
        cases = [{"name": "Low", "hours_per_year": 2000, "set": overrides}]
        table = sizing.sensitivity(example("dryer-bank", {"cases": cases}))
        return [*table.annual_cost, *table.winner_count], list(table.meets_limits)

    shares = study({"gas.flow": "80 %", "cost.electricity_per_kwh": "50 %"})
    sizes = {"unit": "um", "edges": [0, 5, 15, 30, 50, "inf"], "mass": [10, 30, 40, 15, 5]}
    values = study({"gas.flow": "40 m3/s", "cost.electricity_per_kwh": 0.06, "dust.sizes": sizes})
    assert values == (approx(shares[0]), shares[1])


def test_a_scale_that_is_set_is_multiplied():
    scenario = example("dryer-bank", {"dust.sizes.scale": 1.25, "model.cut_size_scale": 1.25})
    row = moves(scenario)["dust.sizes.scale", -0.2]
    back = sizing.rate(scenario.with_overrides({"dust.sizes.scale": 1}), sizing.size(scenario))
    assert row.efficiency == approx(back.design.efficiency)


def test_a_flow_off_the_fans_curve_fails_its_row_alone():
    scenario = example("retrofit")
    base, rows = sizing.size(scenario).design, moves(scenario, "30 %")
    off = rows["gas.flow", 0.3]
    assert not off.meets_limits and "outside the curve" in off.message
    assert off.pressure_drop_pa == approx(1.69 * base.pressure_drop_pa)
    assert off.capital_cost == approx(base.capital_cost) and not isinstance(off.winner, str)
    assert rows["cost.steel_per_kg", 0.3].meets_limits


def test_the_ducts_loss_follows_the_flow():
    """At 110 % the fan gives 2552 Pa; the ducts take 1089 Pa rather than 900."""
    scenario = example("retrofit", {"uncertainty": None, "model.pressure_drop_scale": 1.3})
    scenario = scenario.with_overrides({"search.counts": [6], "limits.efficiency.min": "88.5 %"})
    row = moves(scenario, "10 %")["gas.flow", 0.1]
    assert 2552 - 1089 < row.pressure_drop_pa < 2552 - 900 and "blower.curve" in row.message


def test_an_existing_bank_is_weighed_against_every_bid():
    built = {"type": "stairmand-he", "diameter": "800 mm", "count": 8, "existing": True}
    scenario = sizing.load(DUTY).with_overrides({"design": built, "search.counts": [8]})
    base, row = sizing.size(scenario).design, moves(scenario, "95 %")["quote.price", -0.95]
    assert base.vendor is None and row.annual_cost == approx(base.annual_cost)
    assert row.winner_vendor == "Alpha"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("words", "expected"),
    [
        ([DUTY, "--by", "10"], "The choice holds: with any one input 10 % off, it meets the"),
        (["example:dryer-bank"], "The choice does not hold: it fails with flow -20 %, dust size"),
        (
            [DUTY, "--by", "30 %", "--set", "limits=none"],
            "The choice holds on its limits, but Alpha AX-900 would win with ",
        ),
        (
            [DUTY, "--by", "60 %", "--set", "limits=none"],
            "The choice meets the stated limits, but not a default one with flow -60 %",
        ),
    ],
)
def test_it_ends_with_one_sentence(cli, words, expected):
    result = cli("sensitivity", *words)
    assert sentence(result).startswith(expected) and ". " not in sentence(result)
    assert max(map(len, result.stdout.splitlines())) <= 80


@pytest.mark.slow
def test_the_files_hold_the_same_rows(cli):
    table = sizing.sensitivity(sizing.load(DUTY))
    printed = list(csv.DictReader(io.StringIO(cli("sensitivity", DUTY, "-o", "-").stdout)))
    assert [float(row["annual_cost"]) for row in printed] == list(table.annual_cost)
    cli("sensitivity", DUTY, "-o", "out.json", "--plot", "out.svg", "--units", "us")
    assert json.loads(Path("out.json").read_text("utf-8")) == table.to_dict("records")
    picture = Path("out.svg").read_text("utf-8")
    assert "Pressure drop (inH2O)" in picture and "Its quoted price" in picture
    cli("sensitivity", DUTY, "-o", "out.xlsx")
    book = openpyxl.load_workbook("out.xlsx")
    flow = [row[1:5] for row in book["Sensitivity"].values if row[0] == "Flow"]
    assert flow[0] == approx((-20, table.annual_cost[0], 100 * table.efficiency[0], 800))
    assert ("Pressure drop error", approx(-250), approx(250)) in book["Tornado"].values


def test_with_no_design_it_says_so(cli, dryer):
    words = ["example:dryer-bank", "--set", "limits.count.max=2", "-o", "out.csv"]
    assert "No design meets" in cli("sensitivity", *words, status=3).stdout
    assert not Path("out.csv").exists()
    table = sizing.sensitivity(dryer.with_overrides({"limits.count.max": 2}))
    assert table.empty and "meets_limits" in table


@pytest.mark.parametrize("by", ["0", "100 %", "-5 %", "much", "nan", "1"])
def test_a_step_that_makes_no_sense_is_refused(cli, by):
    assert "--by: " in cli("sensitivity", "example:dryer-bank", "--by", by, status=2).stderr


@pytest.mark.parametrize("metric", ["outlet_loading", "emission_rate"])
def test_a_limit_per_heat_input_counts_the_dust_of_the_moved_flow(cli, metric):
    changes = {
        "dust.loading": "2 g/m3",
        "gas.heat_input": "100 MW",
        "limits.efficiency": "none",
        f"limits.{metric}.max": "300 mg/MJ",
    }
    more = moves(example("dryer-bank", changes))["gas.flow", 0.2]
    expected = 2000 * 60 * (1 - more.efficiency) / 100  # mg/m3, m3/s and MJ/s
    words = [word for key, value in changes.items() for word in ("--set", f"{key}={value}")]
    cli("sensitivity", "example:dryer-bank", *words, "-o", "s.xlsx")
    rows = openpyxl.load_workbook("s.xlsx").active.values
    assert approx(expected) in next(row for row in rows if row[:2] == ("Flow", 20))


@pytest.mark.slow
def test_a_move_that_fails_in_a_case_at_the_confidence_shows_that_figure(cli):
    """The emission goes as the loading, so 20 % more of it gives 1.2 times the figure."""
    design = sizing.size(example("wood-boiler")).design
    turndown = {"cases": None, "gas.flow": "40 %", "uncertainty.confidence": None}
    half = {"type": design.type, "diameter": f"{design.diameter_m} m", "count": design.count // 2}
    # The median at a cut size 1.2816 deviations coarser is the figure at 90 % confidence.
    coarser = {"model.cut_size_scale": math.exp(0.35 * 1.281552), "design": half}
    efficiency = sizing.rate(example("wood-boiler", turndown | coarser)).design.efficiency
    failing = 1.2 * 1200 * (1 - efficiency) * (21 - 11) / (21 - 6.9 / 0.861)
    words = ["sensitivity", "example:wood-boiler", "-o", "s.xlsx", "--plot", "s.svg"]
    lines = cli(*words).stdout.splitlines()
    (position,) = (i for i, line in enumerate(lines) if line.startswith("  Dust loading"))
    assert f"FAIL: {failing:.0f} " in lines[position + 1]
    assert any(line.startswith("  Pressure drop error") for line in lines)
    picture = Path("s.svg").read_text("utf-8")
    assert f"{failing:.0f} mg/Nm3 in Turndown at 90 % confidence" in picture
    rows = openpyxl.load_workbook("s.xlsx").active.values
    why = next(row for row in rows if row[:2] == ("Dust loading", 20))[-1]
    assert f"is {failing:.0f} mg/Nm3 dry @ 11 % O2 in Turndown at 90 % confidence" in why
    message = moves(example("wood-boiler"))["dust.loading", 0.2].message
    assert f"with {failing:.1f} mg/Nm3" in message
