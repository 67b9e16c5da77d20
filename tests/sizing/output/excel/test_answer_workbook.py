"""`size -o`: the answer and the bid tabulation as a workbook."""

import re
import zipfile
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import sizing
from sizing.output.blocks import Block
from sizing.output.summary import design

DUTY = Path(__file__).parents[3] / "data" / "bids" / "duty.toml"
EXAMPLES = sorted(path.stem for path in (Path(__file__).parents[4] / "scenarios").glob("*.toml"))


def rows(sheet, label):
    """The other cells of each row that starts so."""
    found = openpyxl.load_workbook("out.xlsx")[sheet].values
    return [list(row[1:]) for row in found if row[0] == label]


def test_the_answer_is_in_numbers_and_the_costs_add_up(cli):
    """Worked example C."""
    cli("size", "example:dryer-bank", "-o", "out.xlsx", "--units", "us")
    assert rows("Answer", "Count")[0][1] == 32
    assert rows("Answer", "Diameter")[0][:2] == ["in", approx(997 / 25.4)]
    _, value, low, likely, high = rows("Answer", "Efficiency")[0]
    assert value == approx(75.01, abs=0.005) and low < likely < high
    assert rows("Answer", "Efficiency, minimum")[0][1::3] == [75, "governs"]
    items = ("Annualised capital", "Maintenance", "Electricity")
    annual = sum(rows("Costs and details", item)[0][0] for item in items)
    assert [annual, rows("Costs and details", "Annual cost")[0][0]] == approx([143_306.96] * 2)
    assert rows("Inputs and assumptions", "cost.years") == [[15, "placeholder"]]


def test_a_new_block_of_the_summary_reaches_the_workbook_in_numbers(monkeypatch):
    def hopper(formatter):
        depth = formatter.display.show("length", 1.23456)
        return Block("Hopper", ["", "Depth"], [["Cone", depth]])

    monkeypatch.setattr(design, "emissions", hopper)
    sizing.size(sizing.load("example:dryer-bank")).write_workbook("out.xlsx", "us")
    sheet = openpyxl.load_workbook("out.xlsx")["Costs and details"]
    (depth,) = (row[1] for row in sheet.iter_rows() if row[0].value == "Cone")
    assert depth.value == approx(1234.56 / 25.4)
    assert depth.number_format == '#,##0.00" in"'


def test_the_tabulation_of_the_bids_as_received(cli):
    cli("size", DUTY, "-o", "out.xlsx")
    ranking, compared, performance, offered = rows("Bids", "Beta BZ 1120")
    power = 42_000 / 3600 * 1500 / 0.65 / 1000
    capital = 2 * ((46_800 + 3200) * 1.15 + 400 * power)
    yearly = [capital * (0.11683 + 0.04), power * 8000 * 0.16, 0.42 * 0.11 * 8000 * 40]
    assert ranking[:2] == [2, "Accepted"]
    assert ranking[2:7] == approx([capital, *yearly, sum(yearly)], rel=1e-4)
    assert "above that of Alpha AX-900: energy +5,740, lost dust +2,690, capital" in ranking[7]
    assert offered[:4] == [11_700, 46_800, 3200, "10 weeks"]
    assert compared[:6] == approx([4, 1120, 13_455, 53_820, 3680, 57_500])
    assert compared[6] == "HE, scroll inlet; modelled as Stairmand HE"
    velocity = 42_000 / 3600 / 4 / (0.1 * 1.12**2)
    density = 101_325 * (0.92 * 28.965 + 0.08 * 18.015) / 8314.46 / 363.15
    assert performance[3:5] == [1500, approx(6.4 * density / 2 * velocity**2, rel=1e-3)]
    assert performance[0] == 89 and performance[1] > 93 and performance[6] == approx(89)
    assert rows("Bids", "Alpha AX-900")[0][:2] == [1, "Chosen"]
    delta = rows("Bids", "Delta DC10")
    assert delta[0][7].startswith("Rejected on its guarantee") and delta[1][4] == "not given"
    assert rows("Bids", "Epsilon E-800")[0][:3] == [None, "Unpriced", None]
    with zipfile.ZipFile("out.xlsx") as book:
        assert "Delta DC10 (rejected)" in book.read("xl/charts/chart1.xml").decode()


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "status", "verdicts"),
    [
        ("as-received", 0, ["1 Alpha", "2 Beta", "3 Gamma", "Delta DC10: rejected on its guarantee",
                            "Epsilon E-800: unpriced"]),
        ("currency-by-format", 0, ["1 Alpha", "Delta DC10: rejected on its guarantee"]),
        ("across", 0, ["1 Delta", "2 Alpha", "3 Beta"]),
        ("package-prices", 3, ["Alpha AX-900: rejected; 8 offered", "[price_basis]"]),
    ],
)  # fmt: skip
def test_each_tabulation_runs_unedited_and_shows_every_bid(cli, name, status, verdicts):
    words = ["size", DUTY, "--set", f"search.catalogue={name}.xlsx", "-o", "out.xlsx"]
    printed = cli(*words, status=status).stdout
    assert max(map(len, printed.splitlines())) <= 80
    assert [each for each in verdicts if each not in re.sub(r"\s+", " ", printed)] == []
    for quote in cli(*words, "--json", status=status).data["quotes"]:
        assert quote["vendor"] in printed
        rank, *_, why = rows("Bids", f"{quote['vendor']} {quote['model']}")[0][:8]
        assert rank == quote["rank"] and why


def test_a_loser_is_told_by_the_objective_or_by_a_tie():
    bid = {"type": "lapple", "diameter": "1 m", "price": 9000, "quantity": 6, "efficiency": 0.9}
    bids = [bid | {"vendor": "=A1"}, bid | {"vendor": "B"}, bid | {"vendor": "C", "quantity": 5}]
    bids[2]["efficiency"] = 0.885
    changes = {"search.catalogue": bids, "search.objective": "efficiency"}
    sizing.size(sizing.load(DUTY).with_overrides(changes)).write_workbook("out.xlsx")
    assert "ties with =A1" in rows("Bids", "B")[0][7]
    assert rows("Bids", "C")[0][7] == "Its efficiency is 1.5 points below that of =A1."
    assert openpyxl.load_workbook("out.xlsx")["Bids"]["A6"].data_type == "s"


def test_a_failed_rating_and_no_design_are_written_too(cli):
    bank = ["--type", "lapple", "--diameter", "2 m", "--count", 8]
    cli("rate", "example:dryer-bank", *bank, "-o", "out.xlsx", status=3)
    assert rows("Answer", "Efficiency, minimum")[0][-1] == "FAILS"
    cli("size", "example:dryer-bank", "--set", "limits.count.max=2", "-o", "out.xlsx", status=3)
    assert rows("Answer", "Any one of these changes gives a design")


@pytest.mark.slow
@pytest.mark.parametrize("name", EXAMPLES)
def test_every_example_gives_its_own_annual_cost(name):
    result = sizing.size(sizing.load(f"example:{name}"))
    result.write_workbook("out.xlsx", "us")
    assert rows("Answer", "Annual cost")[0][1] == approx(result.design.annual_cost)


def test_the_title_block_has_the_users_text_or_blanks(dryer):
    project = {"client": "=1+1", "revision": "007"}
    sizing.size(dryer.with_overrides({"project": project})).write_workbook("a.xlsx")
    cells = {row[0].value: row[1] for row in openpyxl.load_workbook("a.xlsx")["Answer"].rows}
    assert (cells["Client"].value, cells["Client"].data_type) == ("=1+1", "s")
    assert (cells["Revision"].value, cells["Tag"].value) == ("007", None)
