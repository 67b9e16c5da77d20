import csv
import json
import zipfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from threading import Event

import matplotlib
import numpy as np
import openpyxl
import pandas as pd
import pytest
from pytest import approx

import sizing
from sizing.output.blocks import Formatter
from sizing.output.excel.workbook import new_workbook
from sizing.output.plots import canvas
from sizing.output.plots.front import front_figure
from sizing.studies import sweep
from sizing.studies.front import pareto

DRYER = "example:dryer-bank"
FRONT = ["pareto", DRYER, "--objectives", "efficiency,cost"]
SWEEP = ["sweep", DRYER, "--vary", "gas.flow=20..80:500 m3/s"]


def test_a_thinned_front_keeps_its_ends_its_knee_and_each_type(dryer):
    whole = sizing.pareto(dryer, ("efficiency", "annual_cost"), points=None)
    thinned = sizing.pareto(dryer, ("efficiency", "annual_cost"))
    assert len(thinned) == 200 and set(thinned.annual_cost) < set(whole.annual_cost)
    for end in ("min", "max"):
        assert (
            thinned.groupby("type")
            .efficiency.agg(end)
            .equals(whole.groupby("type").efficiency.agg(end))
        )
    gain, cost = ((v - v.min()) / np.ptp(v) for v in (whole.efficiency, whole.annual_cost))
    assert list(thinned[thinned.knee].annual_cost) == [whole.annual_cost[(gain - cost).idxmax()]]


def test_the_marginal_price_is_what_sizing_for_one_more_point_costs(dryer):
    row = sizing.pareto(dryer, ("annual_cost", "efficiency")).iloc[50]
    dearer = sizing.size(dryer.with_overrides({"limits.efficiency.min": row.efficiency + 0.01}))
    assert row.marginal_price == approx(dearer.design.annual_cost - row.annual_cost, rel=0.03)
    assert sizing.rate(dryer, row).design.annual_cost == approx(row.annual_cost)


def test_csv_json_and_standard_output_hold_the_same_rows(cli):
    for name in ("f.csv", "f.json"):
        cli(*FRONT, "--all", "-o", name)
    assert cli(*FRONT, "--all", "-o", "-").stdout == Path("f.csv").read_text()
    records = json.loads(Path("f.json").read_text(), parse_constant=pytest.fail)
    table = pd.read_csv("f.csv")
    assert len(records) == 787 and list(records[0]) == list(table)
    assert [row["annual_cost"] for row in records] == approx(list(table.annual_cost), rel=1e-13)
    assert (
        records[0]["annual_cost"] == approx(143_306.96) and records[0]["emission_rate_kg_s"] is None
    )


def test_the_workbook_is_ready_to_send(cli):
    cli(*FRONT, "--units", "us", "-o", "f.xlsx")
    book = openpyxl.load_workbook("f.xlsx")
    sheet = book["Pareto front"]
    first = {heading.value: cell for heading, cell in zip(sheet[1], sheet[2], strict=True)}
    assert first["Diameter [in]"].value == approx(997 / 25.4)
    assert first["Efficiency [%]"].number_format == "0.00%"
    assert first["Annual cost [USD]"].number_format == "#,##0"
    assert sheet.freeze_panes == "A2" and sheet.max_row == 201
    inputs = list(book["Inputs and assumptions"].values)
    assert ("gas.flow", "180000 m3/h", "given") in inputs
    assert ("cost.steel_per_kg", "15", "placeholder") in inputs
    assert b"scatterChart" in zipfile.ZipFile("f.xlsx").read("xl/charts/chart1.xml")


@pytest.mark.slow
@pytest.mark.parametrize(
    "vendor", ["=1+1", "[bold]", "@SUM(A1)", "-2+3", "$x^$ <b>", "<r><t>a</t></r>"]
)
def test_a_vendors_name_stays_text(cli, vendor):
    Path("q.csv").write_text(f"vendor,model,type,diameter,price\n{vendor},M,1,997 mm,5000")
    quoted = [DRYER, "--set", "search.catalogue=q.csv"]
    assert f"997 mm {vendor} M" in cli("size", *quoted).stdout
    assert f"{vendor} M" in cli("pareto", *quoted, "--plot", "f.svg").stdout
    cli("pareto", *quoted, "-o", "f.xlsx")
    cell = openpyxl.load_workbook("f.xlsx").active["B2"]
    assert (cell.value, cell.data_type) == (vendor, "s")
    row = next(csv.DictReader(cli("pareto", *quoted, "-o", "-").stdout.splitlines()))
    assert row["vendor"] == (vendor if vendor[0] in "[$<" else f"'{vendor}")


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "start"), [("p.png", b"\x89PNG"), ("p.svg", b"<?xml"), ("p.pdf", b"%PDF")]
)
def test_plots_of_three_objectives(cli, name, start):
    cli("pareto", DRYER, "--objectives", "efficiency,power,count", "--plot", name)
    assert Path(name).read_bytes().startswith(start)


@pytest.mark.slow
def test_plots_name_what_they_mark(cli):
    cli(*FRONT, "--plot", "f.svg")
    for text in ("Stairmand HE", "Knee", "Optimum for annual cost", "Efficiency ≥ 75 %"):
        assert text in Path("f.svg").read_text(encoding="utf-8")
    for more in ([], ["--vary", "model.efficiency=lapple;barth"]):
        cli("sweep", DRYER, "--vary", "gas.flow=-1;50;5000 m3/s", *more, "--plot", "s.svg")
        for text in ("No design", "Bad input", "Gas flow (m3/s)", "Annual cost (USD)"):
            assert text in Path("s.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize("streamed", [False, True])
def test_no_way_of_writing_text_to_a_workbook_makes_a_formula(streamed):
    texts = ["=1+1", "{=1+1}", "mailto:a", "<r><t>a</t></r></is><f>1+1</f><is><r></r>"]
    with new_workbook(Path("b.xlsx"), streamed=streamed) as book:
        sheet = book.add_worksheet("Text")
        sheet.write_row(0, 0, texts)
        for row, text in enumerate(texts, 1):
            sheet.merge_range(row, 0, row, 1, text, book.add_format())
    sheet = openpyxl.load_workbook("b.xlsx").active
    cells = [*sheet[1], *sheet["A"][1:]]
    assert [(c.value, c.data_type, c.hyperlink) for c in cells] == [
        (t, "s", None) for t in texts
    ] * 2


def test_designs_that_buy_nothing_at_a_cap_do_not_stretch_the_plot(dryer):
    def drawn(scenario):
        front = pareto(scenario, "efficiency,cost", 200)
        answer = front.answer
        figure = front_figure(front, Formatter(answer, "si"), answer.design_row, "", (7, 5))
        legend = " ".join(text.get_text() for text in figure.legends[0].texts)
        return (
            sorted(row["annual_cost"] for row in front.rows),
            figure.axes[0].get_ylim()[1],
            legend,
        )

    costs, top, legend = drawn(dryer)
    assert costs[-3] < top < costs[-2] and "2 off the scale" in legend
    costs, top, legend = drawn(sizing.load("example:vendor-quotes"))
    assert costs[-1] < top and "off the scale" not in legend and "Madeup Metal MM-600" in legend


@pytest.mark.slow
def test_reports_from_many_threads_are_alike_whatever_the_users_settings(dryer):
    result = sizing.size(dryer)
    result.write_report("alone.html")
    names = [f"{number}.html" for number in range(3)]
    with matplotlib.rc_context({"text.usetex": True, "font.size": 30, "axes.facecolor": "red"}):
        before = matplotlib.rcParams.copy()
        with ThreadPoolExecutor(3) as pool:
            list(pool.map(result.write_report, names))
        assert dict.__eq__(matplotlib.rcParams, before)
    assert all(Path(name).read_bytes() == Path("alone.html").read_bytes() for name in names)


def test_a_thread_that_finishes_drawing_leaves_anothers_style_alone():
    entered, left = Event(), Event()

    def second():
        with canvas.styled():
            entered.set()
            left.wait()
            return matplotlib.rcParams["axes.grid"]

    with matplotlib.rc_context({"axes.grid": False}), ThreadPoolExecutor(1) as pool:
        with canvas.styled():
            has_grid = pool.submit(second)
            entered.wait(0.2)
        left.set()
        assert has_grid.result() and not matplotlib.rcParams["axes.grid"]


def test_a_front_carries_the_warnings_about_its_duty(cli):
    said = cli(*FRONT, "--set", "dust.loading=200 g/m3", "-o", "f.xlsx").stderr
    assert "[heavy_loading]" in said and "[model_disagreement]" not in said
    inputs = openpyxl.load_workbook("f.xlsx")["Inputs and assumptions"].values
    assert "heavy_loading" in [row[0] for row in inputs]


def test_an_empty_front_explains_itself_as_size_does(cli):
    stuck = [DRYER, "--set", "search.types=lapple", "--set", "limits.count.max=6"]
    assert (
        cli("pareto", *stuck, "-o", "f.csv", status=3).stdout
        == cli("size", *stuck, status=3).stdout
    )
    assert not list(Path().iterdir())


def fail_on_second_call(monkeypatch, error):
    calls = [sweep._solve]

    def solve(*task):
        if not calls:
            raise error
        return calls.pop()(*task)

    monkeypatch.setattr(sweep, "_solve", solve)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["out.csv", "out.json", "out.xlsx"])
@pytest.mark.parametrize(
    ("error", "status"), [(OSError(28, "No space left"), 2), (KeyboardInterrupt(), 130)]
)
def test_a_failed_export_leaves_the_old_file(cli, monkeypatch, name, error, status):
    Path(name).write_text("old")
    fail_on_second_call(monkeypatch, error)
    result = cli(*SWEEP, "-o", name, status=status)
    assert Path(name).read_text() == "old"
    others = [path.name for path in Path().iterdir() if path.name != name]
    if (name, status) == ("out.csv", 130):
        assert others == ["out.partial.csv"] and others[0] in result.stderr
        assert list(pd.read_csv(others[0]).status) == ["optimal"] * sweep._ROWS_PER_TASK
    else:
        assert not others


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("f.txt", "must end in .csv"),
        ("no/f.csv", "there is no folder"),
        ("q.csv", "this run's inputs"),
    ],
)
def test_a_bad_target_is_refused(cli, name, message):
    Path("q.csv").write_text(cli("example", "quotes.csv").stdout)
    assert message in cli(*FRONT, "--set", "search.catalogue=q.csv", "-o", name, status=2).stderr
