import re

import pytest

import sizing
from sizing.reading.files import examples

DRYER = "example:dryer-bank"
SHIPPED = [name for name, path in examples().items() if path.suffix == ".toml"]


def line_with(text, start):
    return next(
        " ".join(line.split()) for line in text.splitlines() if line.strip().startswith(start)
    )


def test_the_answer_comes_first_and_says_what_holds_it(cli):
    text = cli("size", DRYER, "--objective", "power", "--full").stdout
    assert text.startswith("64 × 791 mm Stairmand HE\n")
    assert line_with(text, "Count") == "Count 1 to 64 (default) 64 0 governs"
    assert "Count ≤ 64 (default) governs. At 68, the power falls by" in text
    assert line_with(text, "Bank") == "Bank 64 × 791 mm 32 × 997 mm 5 × 1851 mm"
    assert "placeholder prices" in text


@pytest.mark.slow
@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize("name", SHIPPED)
def test_everything_fits_in_80_columns(cli, name, units):
    for command in ("size", "pareto"):
        text = cli(command, f"example:{name}", "--units", units).stdout
        assert 0 < max(map(len, text.splitlines())) <= 80
        assert not re.search(r"\b(nan|inf|None)\b|…", text)


def test_the_listings_fit_too(cli):
    for command in ("example", "types"):
        assert 0 < max(map(len, cli(command).output.splitlines())) <= 80


@pytest.mark.parametrize(
    ("setting", "start", "shown"),
    [
        ("limits.efficiency.min=74.9 %", "Efficiency 74", "74.898 %"),
        ("limits.pressure_drop.max=2987.59 Pa", "Pressure drop ≤", "2987.60 Pa"),
    ],
)
def test_a_near_miss_is_not_rounded_to_look_met(cli, setting, start, shown):
    text = re.sub(" +", " ", cli("rate", DRYER, "--set", setting, status=3).stdout)
    line = line_with(text, start)
    assert shown in line and line.endswith("FAILS")


def test_a_limit_just_met_is_not_rounded_to_look_missed(cli):
    text = cli("rate", DRYER, "--set", "limits.pressure_drop.max=2987.7 Pa", status=3).stdout
    assert line_with(text, "Pressure drop") == "Pressure drop ≤ 2987.7 Pa 2987.6 Pa 0.1 Pa marginal"


def test_a_printed_relaxation_works_when_typed_in(cli):
    stuck = [DRYER, "--set", "search.types=lapple", "--set", "limits.count.max=6"]
    text = cli("size", *stuck, status=3).stdout
    assert "74.92 %" in text and "3027 Pa" in text
    assert cli("size", *stuck, "--set", "limits.pressure_drop.max=3027 Pa").stdout.startswith(
        "6 × 1545"
    )
    assert cli("size", *stuck, "--set", "limits.efficiency.min=74.92 %").stdout.startswith(
        "6 × 1549"
    )


def test_a_continuous_diameter_passes_as_printed(cli):
    smooth = [DRYER, "--set", "search.diameter_step=0 mm"]
    count, diameter = re.match(r"(\d+) × (\d+\.\d+ mm)", cli("size", *smooth).stdout).groups()
    text = cli("rate", DRYER, "--type", 1, "--diameter", diameter, "--count", count).stdout
    assert "meets every stated limit" in text
    assert "[front_on_grid]" in cli("pareto", *smooth).stderr


def test_a_quote_is_rated_by_its_model_or_by_its_type_and_diameter(cli):
    words = ["rate", "example:vendor-quotes", "--count", 48, "--json"]
    named = cli(*words, "--quote", "vortex 70").data
    assert named == cli(*words, "--type", "swift-he", "--diameter", "700 mm").data
    assert (named["details"]["cost"]["quoted"], named["details"]["velocity_heads"]) == (
        48 * 4700,
        8.8,
    )


def test_us_units_are_for_people_only(cli):
    text = cli("size", DRYER, "--units", "us", "--full").stdout
    assert text.startswith("32 × 39.25 in (997 mm)") and "105,944 acfm" in text
    assert cli("size", DRYER, "--units", "us", "--json").data == cli("size", DRYER, "--json").data


def test_a_standard_flow_is_shown_with_its_basis(dryer):
    result = sizing.rate(dryer.with_overrides({"gas.flow": "100000 Sm3/h"}))
    text = " ".join(result.to_text(full=True).split())
    assert "126,028 m³/h actual (from 100000 Sm3/h, at 15 °C and 1 atm)" in text


def test_control_characters_never_reach_the_terminal(cli):
    for setting, status in (("name=a\x1b[2Jb", 0), ("search.types=a\x1b[2Jb", 2)):
        text = cli("size", DRYER, "--set", setting, status=status).output
        assert "\x1b" not in text and "a\ufffd[2Jb" in text
