"""Confidences, own types, prices, fans, shut cyclones and retrofits, as a user meets them."""

import re
from pathlib import Path

import pytest
from pytest import approx

import sizing
from tests import equations

CURVE = [["100000 m3/h", "3100 Pa"], ["180000 m3/h", "2600 Pa"], ["260000 m3/h", "900 Pa"]]
AHEAD = {"type": "lapple", "diameter": "2 m", "count": 6}


def words_of(result, **options):
    return " ".join(result.to_text(**options).split())


def test_a_rating_fails_just_above_its_chance(cli):
    words = ["rate", "example:dryer-bank", "--type", "stairmand-he", "--diameter", "997 mm"]
    cli(*words, "--count", 32, "--confidence", 89)
    cli(*words, "--count", 32, "--confidence", 89.1, status=3)


def test_a_sweep_prices_certainty(dryer, cli):
    rows = sizing.sweep(dryer, {"uncertainty.confidence": ["50 %", "90 %", "95 %"]})
    assert list(rows.annual_cost) == approx([143_306.96, 145_306.33, 160_231.32], abs=0.005)
    front = cli(
        "pareto", "example:dryer-bank", "--objectives", "cost,count", "--confidence", 95, "-o", "-"
    )
    assert "160231.3" in front.stdout


def test_the_answer_says_what_is_likely_and_what_else_would_do(dryer):
    text = words_of(sizing.size(dryer))
    for words in ("70 to 92 %", "89 % chance", "33 × 974 mm", "24 × 1097 mm", "16 × 1256 mm"):
        assert words in text
    assert text.index("70 to 92 %") < text.index("Limits")


def test_the_table_of_models_shows_what_lost_product_costs(dryer):
    scenario = dryer.with_overrides({"dust.loading": "20 g/m3", "cost.lost_dust_per_tonne": 300})
    result = sizing.size(scenario)
    own, *others = result.models
    for row in others:
        lost = (own.efficiency - row.efficiency) * 0.02 * 180_000 * 8000 / 1000 * 300
        assert row.annual_cost - own.annual_cost == approx(lost)
    costs = {f"{float(f'{row.annual_cost:.3g}'):,.0f}" for row in result.models}
    assert costs <= set(result.to_text(full=True).split())


def test_a_heavy_loading_is_said_to_beat_the_range(dryer):
    for loading, is_said in (("0.049 kg/kg", False), ("0.051 kg/kg", True)):
        result = sizing.size(dryer.with_overrides({"dust.loading": loading}))
        assert ("without the loading's help" in words_of(result)) == is_said


@pytest.mark.parametrize(
    "key", ["turns", "cut_size_factor", "velocity_heads", "k", "manifold_heads"]
)
@pytest.mark.parametrize("run", [sizing.size, sizing.rate])
def test_every_calibration_in_force_is_named(dryer, run, key):
    scenario = dryer.with_overrides({f"model.{key}": 4.37, "limits": {"count": {"min": 2}}})
    assert "4.37" in words_of(run(scenario))


def test_a_doubt_about_the_dust_is_named(dryer):
    assert "0.37" in words_of(
        sizing.size(dryer.with_overrides({"uncertainty.dust_size_sigma": 0.37}))
    )


def test_manifolds_count_in_a_bank_and_are_mentioned_until_set(dryer):
    for count, heads in ((1, 8), (2, 9.5)):
        plain = dryer.with_overrides({"design.count": count, "gas.flow": f"{6 * count} m3/s"})
        counted = sizing.rate(plain.with_overrides({"model.manifold_heads": 1.5}))
        velocity = 6 / (0.125 * 1.55**2)
        assert counted.design.pressure_drop_pa == approx(heads * 0.97 * velocity**2 / 2)
        assert ("not counted" in words_of(sizing.rate(plain))) == (count > 1)
        assert "not counted" not in words_of(counted)


def test_a_type_as_on_its_drawing(dryer):
    drawing = {
        "diameter": "1550 mm",
        "inlet_height": "775 mm",
        "inlet_width": "38.75 cm",
        "outlet_diameter": 0.5,
        "finder_length": "968.75 mm",
        "barrel_length": "3.1 m",
        "cone_length": f"{3100 / 25.4} in",
        "dust_outlet_diameter": "387.5 mm",
    }
    own = dryer.with_overrides({"types.ours": drawing, "design": {"type": "ours", "count": 6}})
    assert dict(sizing.rate(own).design) == approx(
        dict(sizing.rate(dryer).design) | {"type": "ours"}
    )


@pytest.mark.parametrize(("basis", "source"), [("inlet-area", "Coury"), ("volume", "Turton")])
def test_a_published_price_names_its_source(dryer, basis, source):
    text = words_of(sizing.size(dryer.with_overrides({"cost.basis": basis})))
    assert all(words in text for words in (source, "2024", "study estimate", "US dollars"))


def test_an_upstream_bank_is_priced_like_the_sized_one_or_said_not_to_be(dryer):
    dryer = dryer.with_overrides({"cost.blower_per_kw": 0, "cost.material": "316"})
    alone = sizing.rate(dryer.with_overrides({"design": AHEAD})).design.capital_cost
    free, priced = (
        sizing.rate(dryer.with_overrides({"upstream": [AHEAD | {"priced": flag}]}))
        for flag in (False, True)
    )
    assert priced.design.capital_cost - free.design.capital_cost == approx(alone)
    assert "not priced" in words_of(free) and "not priced" not in words_of(priced)


def test_the_permits_own_basis_is_shown_and_json_stays_in_si():
    result = sizing.size(sizing.load("example:wood-boiler"))
    per_permit = 30_414 / (14_500 * (1 - 0.139)) * (21 - 11) / (21 - 6.9 / 0.861) * 1e6
    assert f"{result.cases[0].outlet_loading_kg_m3 * per_permit:.1f}" in words_of(result)
    assert "150 mg/Nm3 dry @ 11 % O2" in words_of(result, units="us")


def test_a_case_has_its_own_oxygen():
    scenario = sizing.load("example:wood-boiler").with_overrides(
        {"gas.oxygen": "8 %", "cases.1.set": {"gas.oxygen": "14.5 %"}}
    )
    base, case = (
        row.bound for row in sizing.size(scenario).limits if row.metric == "outlet_loading"
    )
    assert case / base == approx(0.5)


def test_a_fan_binds_and_is_not_priced(dryer):
    blower = {"curve": CURVE, "system_loss": "1400 Pa"}
    scenario = dryer.with_overrides({"blower": blower})
    result = sizing.size(scenario)
    (row,) = (row for row in result.limits if row.source == "fan")
    assert row.binding and row.bound == approx(2600 * 0.97 / 1.204 - 1400)
    free = sizing.rate(dryer.with_overrides({"cost.blower_per_kw": 0}), result.design)
    assert result.design.capital_cost == approx(free.design.capital_cost)


def test_a_humped_curve_is_used_on_its_falling_side(dryer):
    humped = dryer.with_overrides({"blower.curve": [["20000 m3/h", "500 Pa"], *CURVE]})
    result = sizing.rate(humped.with_overrides({"design.count": 8}))
    assert 100_000 < result.fan.open_flow_m3_s * 3600 < 260_000
    with pytest.raises(sizing.InputError, match="rising side"):
        sizing.rate(humped.with_overrides({"gas.flow": "60000 m3/h"}))


@pytest.mark.parametrize("count", [1, 200])
def test_an_open_damper_is_never_extrapolated(dryer, count):
    fan = sizing.rate(dryer.with_overrides({"blower.curve": CURVE, "design.count": count})).fan
    assert fan.open_flow_m3_s is None and fan.open_efficiency is None


@pytest.mark.parametrize(
    ("count", "share", "working"),
    [(10, "50 %", 5), (7, "50 %", 4), (10, "1 %", 1), (100, "7 %", 7), (25, 0.28, 7), (3, 1, 3)],
)
def test_the_share_in_service_is_rounded_up(dryer, count, share, working):
    case = {"name": "Night", "in_service": share, "set": {"gas.flow": "40 %"}}
    (row,) = sizing.rate(dryer.with_overrides({"cases": [case], "design.count": count})).cases
    assert row.in_service == working
    assert row.inlet_velocity_m_s == approx(20 / working / (0.125 * 1.55**2))


def test_a_retrofit_shows_each_course_and_is_absent_otherwise(dryer):
    result = sizing.size(sizing.load("example:retrofit"))
    assert result.retrofit.keep.capital_cost == 0 and not result.retrofit.keep.meets_limits
    assert re.search(r"Keep .* fails Add .* meets Replace .* meets", words_of(result))
    plain = sizing.size(dryer)
    assert (plain.retrofit, plain.fan, plain.calibration) == (None, None, None)


def test_only_added_cyclones_are_paid_for_however_the_count_is_given():
    plant, counts = sizing.load("example:retrofit"), [3, 4, 6]
    expected = [0, 0, 2 * 2 * equations.estimate("stairmand-he", 1.2)]
    swept = sizing.sweep(plant, {"design.count": counts}, rate=True)
    banks = ({"type": "stairmand-he", "diameter_m": 1.2, "count": count} for count in counts)
    assert list(swept.capital_cost) == approx(expected)
    assert [sizing.rate(plant, bank).design.capital_cost for bank in banks] == approx(expected)


def test_a_fan_with_nothing_left_says_so():
    result = sizing.size(
        sizing.load("example:retrofit").with_overrides({"blower.system_loss": "9 kPa"})
    )
    assert result.fan.available_pa < 0 and result.status == "infeasible"
    assert "nothing left" in words_of(result) and "0.000" not in words_of(result)


def test_a_large_existing_bank_can_be_kept_and_added_to(dryer):
    built = {"type": "stairmand-he", "diameter": "300 mm", "count": 120, "existing": True}
    limits = {"inlet_velocity": {"max": "30 m/s"}}
    retrofit = sizing.size(dryer.with_overrides({"design": built, "limits": limits})).retrofit
    assert retrofit.keep["count"] == 120 and 186 <= retrofit.add["count"] <= 240


@pytest.mark.slow
def test_the_report_draws_the_band_the_counts_and_the_fan():
    sizing.size(sizing.load("example:retrofit")).write_report("sheet.html")
    page = Path("sheet.html").read_text(encoding="utf-8")
    drawn = re.findall(r"<text[^>]*>([^<]+)<", page)
    assert {"90 % prediction range,", "Damper open"} <= set(drawn) and "Best at each count" in page
