import csv
import json
import math
import re
from pathlib import Path

import openpyxl
import pytest

import sizing
from sizing.output.display import Display
from sizing.output.listings.sweep import sweep_blocks
from sizing.output.terminal import render

DRYER = "example:dryer-bank"


def test_every_metric_asked_for_is_shown_with_each_row_on_one_line(cli):
    varied = ["--vary", "gas.flow=50;60 m3/s", "--vary", "limits.efficiency.min=75 %"]
    shown = "cost,power,pressure_drop,efficiency,cut_size,height,footprint,inlet_velocity"
    lines = cli("sweep", DRYER, *varied, "--show", shown).stdout.splitlines()
    assert max(map(len, lines)) <= 80
    first = [number for number, line in enumerate(lines) if line.startswith("  1 ")]
    assert all(lines[number + 1].startswith("  2 ") for number in first)
    words = " ".join(lines[number] for number in first)
    assert "32 × 997 mm stairmand-he" in words
    # Worked example C.
    figures = [float(word.replace(",", "")) for word in words.split() if word[0].isdigit()]
    for value in (143_307, 59.00, 767.0, 75.01, 7.68, 3.988, 31.81, 15.72):
        assert pytest.approx(value, rel=0.005) in figures


def test_warnings_are_listed_once_with_their_rows():
    codes = ["a_b c", "a_b,c", "a_b c", "", "d", "a_b c"]
    blank = {"type": None, "status": "optimal", "message": "", "name": "x"}
    rows = [blank | {"warnings": own} for own in codes]
    text = render(sweep_blocks(rows, ["name"], [], Display(), asked=False))
    assert "Rows 1-3, 6: warned of a_b, c\n" in text and "Row 5: warned of d\n" in text


def test_a_rows_warnings_reach_the_terminal_and_the_workbook(cli):
    words = ["sweep", DRYER, "--vary", "dust.loading=1;200 g/m3"]
    assert "Row 2: warned of heavy_loading" in cli(*words).stdout
    assert "1 heavy_loading" in cli(*words, "-o", "s.xlsx").stderr
    heading, light, heavy = (row[-1] for row in openpyxl.load_workbook("s.xlsx").active.values)
    assert (heading, light) == ("Warnings", None) and "heavy_loading" in heavy


@pytest.mark.parametrize("words", [["sweep", "--vary", "gas.flow=50 m3/s"], ["pareto"]])
def test_the_confidence_flag_sets_its_key(cli, words):
    words = [*words, DRYER, "--set", "limits.pressure_drop.max=1200 Pa", "-o", "-"]
    sure = cli(*words, "--confidence", "95").stdout
    assert sure == cli(*words, "--set", "uncertainty.confidence=95 %").stdout != cli(*words).stdout


def test_the_plot_names_every_row(cli):
    names = [f"Shift {number} of the week" for number in range(25)]
    Path("rows.csv").write_text("name,gas.flow\n" + "".join(f"{n},50 m3/s\n" for n in names))
    cli("sweep", DRYER, "--table", "rows.csv", "--plot", "s.svg")
    picture = Path("s.svg").read_text(encoding="utf-8")
    assert [name for name in names if f">{name}<" not in picture] == []


@pytest.mark.parametrize(
    ("varied", "heading", "cells"),
    [
        ("gas.flow=30..60:3 m3/s", "gas.flow [m3/s]", [30, 45, 60]),
        (
            "gas.flow=50 m3/s;180,000 m3/h;9 Nm3/s;90 %",
            "gas.flow [m3/s]",
            [50, 50, "9 Nm3/s", "90 %"],
        ),
        ("gas.flow=100,000;90,000 acfm", "gas.flow [acfm]", [100_000, 90_000]),
        ("gas.temperature=20 degC;212 degF", "gas.temperature [degC]", [20, 100]),
        ("limits.efficiency.min=70;75.125 %", "limits.efficiency.min [%]", [70, 75.125]),
        ("model.k=12;16.125", "model.k", [12, 16.125]),
        ("search.types=1d3d;1", "search.types", ["1d3d", "1"]),
    ],
)
def test_a_workbook_has_a_varied_quantity_as_a_number(cli, varied, heading, cells):
    cli("sweep", DRYER, "--vary", varied, "-o", "s.xlsx")
    column = [cell.value for cell in openpyxl.load_workbook("s.xlsx")["Sweep"]["A"]]
    assert column == [heading, *cells]


def test_emissions_are_on_the_permits_basis_in_each_rows_own_gas(cli):
    boiler = "example:wood-boiler"
    varied = ["--vary", "gas.temperature=150;250 degC", "--vary", "gas.oxygen=8;10 %"]
    rows = list(csv.DictReader(cli("sweep", boiler, *varied, "-o", "-").stdout.splitlines()))
    # Its dust is 1200 mg/Nm3 dry at any temperature, and the permit is at 11 % O2.
    expected = [
        1200 * (1 - float(row["efficiency"])) * (21 - 11) / (21 - oxygen)
        for row, oxygen in zip(rows, (8, 10, 8, 10), strict=True)
    ]
    shown = cli("sweep", boiler, *varied).stdout
    assert "@ 11 % O2" in shown and all(f" {value:.1f}" in shown for value in expected)
    cli("sweep", boiler, *varied, "-o", "s.xlsx", "--show", "outlet_loading", "--plot", "s.svg")
    headings, *cells = openpyxl.load_workbook("s.xlsx").active.values
    column = headings.index("Outlet loading [mg/Nm3 dry @ 11 % O2]")
    assert [row[column] for row in cells] == pytest.approx(expected)
    assert "mg/Nm3 dry" in Path("s.svg").read_text(encoding="utf-8")


def test_a_front_is_priced_and_drawn_on_the_permits_basis(cli):
    words = ["pareto", "example:wood-boiler", "--objectives", "outlet_loading,cost"]
    assert "USD per mg/Nm3" in cli(*words, "--plot", "f.svg").stdout
    assert "Outlet loading (mg/Nm3 dry" in Path("f.svg").read_text(encoding="utf-8")
    cli(*words, "-o", "f.xlsx")
    headings, *cells = openpyxl.load_workbook("f.xlsx").active.values
    for row in (dict(zip(headings, own, strict=True)) for own in cells):
        emitted = 1200 * (1 - row["Efficiency [%]"]) * (21 - 11) / (21 - 6.9 / 0.861)
        assert row["Outlet loading [mg/Nm3 dry @ 11 % O2]"] == pytest.approx(emitted)


@pytest.mark.parametrize("counts", ["16,24", "16, 24"])
def test_a_cell_lists_counts_as_set_does(cli, counts):
    Path("rows.csv").write_text(f'search.counts\n"{counts}"\n')
    assert "24 × 1097 mm" in cli("sweep", DRYER, "--table", "rows.csv").stdout


def test_a_cell_lists_diameters_in_its_headings_unit(cli):
    Path("rows.csv").write_text('search.diameters [mm]\n"900, 1000"\n"900; 1000"\n"900,1000"\n')
    rows = csv.DictReader(cli("sweep", DRYER, "--table", "rows.csv", "-o", "-").stdout.splitlines())
    assert [row["diameter_m"] for row in rows] == ["1.0", "1.0", ""]  # never 900.1 mm


BANK = {"design.type": "lapple", "design.count": 32, "design.diameter": "1 m"}
PEAK = 'cases=[{name = "Peak", set = {"gas.flow" = "150 %"}}]'


def rated_dryer(*settings):
    bank = (f"{key}={value}" for key, value in BANK.items())
    every = (*bank, "limits.efficiency=none", "limits.pressure_drop.max=1000 Pa", *settings)
    return [DRYER, "--rate", *(word for setting in every for word in ("--set", setting))]


def shepherd_lapple(flow):
    """The pressure drop of BANK: 8 velocity heads in an inlet of 0.125 m2, in gas of 0.97 kg/m3."""
    return 8 * 0.97 * (flow / 32 / 0.125) ** 2 / 2


@pytest.mark.slow
@pytest.mark.parametrize(
    ("setting", "factor", "place"),
    [
        (PEAK, 1.5**2, "in Peak"),
        ("uncertainty.confidence=99 %", math.exp(0.25 * 2.326348), "at 99 % confidence, from test"),
    ],
)
def test_a_row_that_fails_elsewhere_shows_the_figure_that_fails(cli, setting, factor, place):
    words = ["sweep", *rated_dryer(setting, "gas.density=0.97 kg/m3"), "--vary"]
    words.append("gas.flow=40;50 m3/s")
    failing = shepherd_lapple(50) * factor
    assert max(shepherd_lapple(50), shepherd_lapple(40) * factor) < 1000 < failing
    shown = cli(*words, "--plot", "s.svg").stdout
    (line,) = (line for line in shown.splitlines() if line.startswith("  2 "))
    assert f"{round(failing, -1):.0f} Pa" in line and place in " ".join(shown.split())
    assert f"The pressure drop that fails {place}" in Path("s.svg").read_text(encoding="utf-8")
    cli(*words, "-o", "s.json")
    passed, failed = json.loads(Path("s.json").read_text(encoding="utf-8"))
    assert passed["message"] == "" and "misses" not in failed
    assert f"limits.pressure_drop.max (1000 Pa) with {failing:.0f} Pa {place}" in failed["message"]
    cli(*words, "-o", "s.xlsx", "--units", "us")
    message = openpyxl.load_workbook("s.xlsx").active["C3"].value
    assert f"{failing / 249.089:.2f} inH2O {place}" in message


def test_a_row_says_when_the_confidence_rules_every_design_out():
    scenario = sizing.load("example:wood-boiler")
    vary = {"limits.outlet_loading.max": ["1 mg/Nm3", "30 mg/Nm3"]}
    without = sizing.sweep(scenario.with_overrides({"uncertainty": None}), vary)
    assert list(without.status) == ["infeasible", "optimal"]
    hopeless, by_confidence = sizing.sweep(scenario, vary).message
    assert "confidence" not in hopeless and "at 90 % confidence" in by_confidence


def test_a_plot_has_a_title_axes_in_words_and_whole_counts(cli):
    cli("sweep", DRYER, "--vary", "limits.count.max=5;6;7", "--show", "count", "--plot", "s.svg")
    texts = re.findall(r">([^<>]+)</text>", Path("s.svg").read_text(encoding="utf-8"))
    words = {"The best design for each maximum count", "Maximum count", "Number of cyclones"}
    assert set(texts) == {*words, "5", "6", "7"}


def test_every_table_of_a_wide_sweep_names_its_rows(cli):
    name = "A shift with a very long name, as the day's log has it"
    Path("rows.csv").write_text(f'name,gas.flow\n"{name}",50 m3/s\n')
    shown = "cost,power,pressure_drop,efficiency,cut_size,height,footprint,inlet_velocity"
    lines = cli("sweep", DRYER, "--table", "rows.csv", "--show", shown).stdout.splitlines()
    rows = [line for line in lines if line.startswith("  1 ")]
    assert len(rows) > 1 and all("A shift with a very" in row for row in rows)
    assert max(map(len, lines)) <= 80


@pytest.mark.parametrize(
    "words", [["sweep", "--vary", "gas.flow=50 m3/s"], ["pareto"], ["sensitivity"]]
)
def test_types_that_the_user_did_not_name_are_left_out_quietly(cli, words):
    def printed(*more):
        result = cli(*words, DRYER, "--set", "model.efficiency=barth", *more)
        return result.stdout + result.stderr

    assert "types_left_out" not in printed()
    assert "types_left_out" in printed("--set", 'search.types=["lapple", "swift-ht"]')


def test_a_confidence_under_a_heavy_loading_is_called_assumed(dryer):
    bank = BANK | {"design.count": 64, "uncertainty.confidence": "99 %"}
    rows = sizing.sweep(dryer.with_overrides(bank), {"dust.loading": "1;200 g/m3"}, rate=True)
    assert rows.message[0].endswith("at 99 % confidence, from test-rig data")
    assert rows.message[1].endswith("at 99 % confidence, assumed, beyond test-rig data")


def test_no_efficiency_reads_as_more_than_over_99_99(cli):
    words = ["sweep", *rated_dryer("limits.efficiency.max=99 %", "model.efficiency=iozia-leith")]
    words += ["--set", "model.cut_size_scale=0.2", "--vary", "dust.sizes.scale=8;10"]
    assert "over 99.99" in cli(*words, "--plot", "s.svg").stdout
    assert not re.search(r">(99\.99\d|100\.0)\d*<", Path("s.svg").read_text(encoding="utf-8"))
    assert "(99 %) with over 99.99 %" in cli(*words, "-o", "-").stdout
    cli(*words, "-o", "s.xlsx")
    cell = openpyxl.load_workbook("s.xlsx").active["G2"]
    assert 0.9999 < cell.value < 1 and cell.number_format == '"over 99.99%"'
