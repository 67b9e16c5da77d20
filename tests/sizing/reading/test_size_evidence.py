"""Tables that can be read more than one way, and the options that settle them."""

import csv
import shlex
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import sizing
from sizing import InputError
from sizing.reading.sizefile import ChoiceNeeded, read_size_file

DATA = Path(__file__).parents[2] / "data" / "size-tables"
EXPECTED = list(csv.reader((DATA / "expected.csv").read_text(encoding="utf-8").splitlines()))[1:]
IN_MM = {
    "doubling-sieves.csv",
    "mean-size-column.csv",
    "fraction-mass.csv",
    "row-id.csv",
    "weighed-samples.xlsx",
}

# 10, 40, 80 and 95 % pass 5, 15, 30 and 50 µm.
FINE = 15 * 2**0.25
# 30 % passes 75 µm (No. 200) and 63 % passes 150 µm (No. 100).
SIEVED = 75 * 2 ** (20 / 33)


def read(layout, **options):
    """A row ends with // and a cell with |."""
    Path("lab.csv").write_text(layout.replace("//", "\n").replace("|", ";"), encoding="utf-8")
    return read_size_file(Path("lab.csv"), **options)


def median(found):
    return found.distribution.median * 1e6


@pytest.mark.parametrize(
    ("name", "options", "d50", "word"), [row[:4] for row in EXPECTED], ids=[r[0] for r in EXPECTED]
)
def test_each_kind_of_lab_file(cli, name, options, d50, word):
    words = ["dust", DATA / name, *shlex.split(options), "--json"]
    if word:
        assert word in cli(*words, status=2).stderr.replace(str(DATA / name), "")
        return
    data = cli(*words).data
    assert data["d50_m"] * 1e6 == approx(float(d50), rel=0.002)
    assert data["aerodynamic"] == (name == "impactor.csv")
    # The cells that it names give the same dust.
    pointed = ["--size-cells", data["size_cells"], "--amount-cells", data["amount_cells"]]
    pointed += ["--amounts-are", data["amounts"]]
    if data["size_is"] in ("lower", "upper"):
        pointed += ["--size-is", data["size_is"]]
    unit = "mm" if name in IN_MM else "um"
    pointed += ["--mesh", data["mesh"]] if data["mesh"] else ["--unit", unit]
    assert cli("dust", DATA / name, *pointed, "--json").data["d50_m"] == approx(data["d50_m"])


CURVE = "5|10//15|40//30|80//50|95"


@pytest.mark.parametrize(
    ("layout", "options"),
    [
        (f"D50|17.8//// Size (um)|Kiln//{CURVE}", {}),
        (f"Size (um)|Kiln//{CURVE}", {"amounts_are": "passing"}),
        (f"Date|2026-01-02//Sample|Ash 7//Size (um)|% finer//{CURVE}", {}),
        ("r (um)|Passing//2.5|10//7.5|40//15|80//25|95", {}),
        ("Passing|10|40|80|95//Size (um)|5|15|30|50", {}),
        ("Size (um)|5|15|30|50//Passing|10|40|80|95////D10|D50|D90//5|17.8|42", {}),
        ("Size class|Diameter|%<//1|5|10//2|15|40//3|30|80//4|50|95", {"unit": "um"}),
        ("Size (um)|Passing|Spec min//5|10|0//15|40|30//30|80|70//50|95|90", {}),
        ("d (um)|Size (um)|%//2.5|5|10//10|15|30//22.5|30|40//40|50|15//65|80|5", {}),
        ("Size (um)|5|15|30|50|80//Volume %|10|30|40|15|5//Cum %|10|40|80|95|100", {}),
        ("id|X0.5|X5.15|X15.30|X30.50|X50.80//A|10|30|40|15|5", {"unit": "um"}),
        ("id|lt5|5to15|15to30|30to50|gt50|pH//A|10|30|40|15|5|7", {"unit": "um"}),
        ("Name|Diameter (um)|Passing//A|5|10|15|40|30|80|50|95|80|100", {}),
        ("Stage|1|2|3|4|Filter//D50 (µm)|50|30|15|5|//Mass (µg)|1|3|8|6|2", {}),
        ("Stage|um|Net//1|50|1 mg//2|30|3 mg//3|15|8 mg//4|5|6 mg//F||2 mg//Total|100|20 mg", {}),
        ("Sieve|Size (um)|Mass (g)//Pan||2//a|5|6//b|15|8//c|30|3//d|50|1", {}),
        ("Size (um)|Sized feed|B//5|10|1//15|40|4//30|80|9//50|100|100", {"sample": "1"}),
        ("Sieve (um)|g|% finer//50|5|95//30|15|80//15|40|40//5|30|10", {}),
        (
            "Finer|Size (um)|Finer|Size (um)//4|2|10|5//14|5|40|15//33|9|80|30//62|20|95|50",
            {"sample": "2"},
        ),
        (
            "Sample|Mean size (um)|Mass (g)|5|15|30|50|100//A|20|12|10|40|80|95|100//"
            "B|22|14|8|35|75|92|100//C|25|11|6|30|70|90|100",
            {"sample": "A", "unit": "um"},
        ),
        (
            "From|To|x//0|5|1//5|15|3////15|30|4//30|50|1.5//50||0.5",
            {
                "size_cells": "A2:B7",
                "amount_cells": "C2:C7",
                "amounts_are": "weighed",
                "unit": "um",
            },
        ),
        (
            "Kiln////5|15|30|50////10//40//80//95",
            {"size_cells": "a3:d3", "amount_cells": "$A$5:$A$8", "amounts_are": "passing"}
            | {"unit": "um"},
        ),
        ("Size (um)|A|B//5|1|10//15|4|40//30|50|80//50|100|100", {"amount_cells": "C2:C5"}),
    ],
)
def test_evidence_of_many_kinds(layout, options):
    assert median(read(layout, **options)) == approx(FINE)


@pytest.mark.parametrize(
    ("heading", "sieves", "mesh"),
    [
        ("U.S. Sieve No.", "40 60 100 200 325 Pan", None),
        ("ASTM sieve", "#40 #60 #100 #200 #325 Pan", None),
        ("Screen", "No.40 No.60 No.100 No.200 No.325 Pan", "us"),
        ("Tyler mesh", "+35 -35+60 -60+100 -100+200 -200+325 -325", None),
        ("Mesh", "35 35/60 60/100 100/200 200/325 <325", "tyler"),
        ("Sieve", "35 60 100 200 325 -325", "tyler"),
    ],
)
def test_sieve_numbers(heading, sieves, mesh):
    rows = map("|".join, zip(sieves.split(), ["2", "10", "25", "33", "18", "12"], strict=True))
    layout = "//".join([f"{heading}|wt %", *rows])
    found = read(layout, mesh=mesh)
    assert median(found) == approx(SIEVED) and found.distribution.edges[-2] == approx(425e-6)
    if mesh:
        with pytest.raises(InputError, match="mesh"):
            read(layout, unit="um")


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        (f"Size (um)|Kiln//{CURVE}", "amounts_are.*size_cells"),
        ("Sample|5|15|30|50//Kiln|10|40|80|95//Mill|12|45|85|92", "no size table.*size_cells"),
        ("Length (um)|Width (um)|Passing//7|5|10//21|15|40//42|30|80//70|50|95", "A2:A5 or in B2"),
        ("Size (um)|Vol %|Cum %//5|10|20//15|30|60//30|40|85//50|20|100", "column that differ"),
        ("Sieve (um)|Retained (g)//425|2//250|12//150|37//75|70//Pan|100", '"weighed" or "ret'),
        ("Sieve (um)|Cum. retained (g)//425|4//250|24//150|74//75|140", "row for the pan"),
        ("US Sieve|% retained//40|20//65|30//100|25//Pan|25", '"65" is not a sieve number'),
        ("Sample|D50 (um)|Yield %//A|12|30//B|15|33//C|20|37", "d50"),
        ("Sample|X10|X50|X90//A|3|20|99//B|4|25|100", "d50"),
        ("Depth (cm)|Sand %//0-10|20//10-20|30//20-30|50", "no size table"),
        ("Size (um)|Particles per mL//1|41//2|34//4|16//8|9", "by number"),
        ("Size (um)|Mass//0-5|900 mg//5-15|2 g//15-30|1 g", "mixes units"),
        ("Size (um)|dV/dlogD//1|41//2|34//4|16//8|9", "density"),
        ("Size (um)|Efficiency %//5|30//15|70//30|92//50|99", "not an amount of dust"),
        ("Size (um)|Mass (g)//0-5|1//5-15|NA//15-30|2", 'B3.*"NA"'),
    ],
)
def test_what_has_no_evidence_or_two_readings_is_refused(layout, message):
    with pytest.raises(InputError, match=message):
        read(layout, unit="um")


@pytest.mark.parametrize(
    ("size_cells", "amount_cells", "message"),
    [
        ("A1:A5", "B1:B5", 'A1.*"Size .um." is not a size'),
        ("A2:A5", "B2:B4", "4 cells and amount_cells has 3"),
        ("A2:A5", "K2:K5", "holds no dust"),
        ("A2-A5", "B2:B5", "size_cells: .* is not a range"),
        ("A2:A5", "B2:C5", "amount_cells: .* not one column"),
        ("A1:A999999", "B1:B999999", "name fewer"),
        ("Z8:Z9", "B8:B9", "fewer than two"),
    ],
)
def test_wrong_cells_are_refused(size_cells, amount_cells, message):
    with pytest.raises(InputError, match=message):
        read(f"Size (um)|Passing//{CURVE}", size_cells=size_cells, amount_cells=amount_cells)


def test_the_cells_are_keys_of_a_scenario(dryer):
    Path("odd.txt").write_text("Kiln\n\nx 5 y 10\nx 15 y 40\nx 30 y 80\nx 50 y 95\n")
    keys = {"size_cells": "B3:B6", "amount_cells": "D3:D6", "amounts_are": "passing"}
    typed = {"sizes": [5, 15, 30, 50], "passing": [10, 40, 80, 95]}
    pointed, inline = (
        sizing.size(dryer.with_overrides({"dust.sizes": {"unit": "um", **form}})).design
        for form in ({"file": "odd.txt", **keys}, typed)
    )
    assert pointed == inline


def test_the_warning_gives_this_files_own_shift():
    (found,) = read("Size (um)|%//5|0//10|25//20|50//40|25//80|0").warnings
    assert "41 % larger" in found.parts[0] and "29 % smaller" in found.parts[0]  # √2 and 1/√2


def test_what_was_not_read_is_mentioned(cli):
    text = cli("dust", DATA / "weighted-average.csv", "--mesh", "us").stdout
    assert "Not read" in text and "Weighted Average" in text
    text = cli("dust", DATA / "samples-named-n.csv", "--sample", "N-1").stdout
    assert "N-2, S-1" in text


def test_a_choice_can_be_offered():
    with pytest.raises(ChoiceNeeded) as caught:
        read_size_file(DATA / "empty-sheets.xlsx")
    assert (caught.value.key, caught.value.choices) == ("sheet", ("One", "Two"))
    assert read_size_file(DATA / "empty-sheets.xlsx", sheet="Two").sheets == ("One", "Two")
    with pytest.raises(ChoiceNeeded) as caught:
        read_size_file(DATA / "xy-pairs.csv", unit="um")
    assert (caught.value.key, caught.value.choices) == ("sample", ("Kiln", "Cooler"))


def test_a_workbook_is_read_as_excel_shows_it():
    book = openpyxl.Workbook()
    old, sheet = book.active, book.create_sheet("New")
    old.title, old.sheet_state = "Old", "hidden"
    for row in (["Size (um)", "Passing"], [1, 50], [2, 100]):
        old.append(row)
    sheet["C2"], sheet["D2"], sheet["D3"], sheet["E3"] = "Size", "Passing", "Kiln", "Mill"
    sheet.merge_cells("C2:C3")
    sheet.merge_cells("D2:E2")
    for line, (size, share) in enumerate([(5, 0.1), (15, 0.4), (30, 0.8), (50, 0.95)], 4):
        sheet.cell(line, 3, size).number_format = '0 "µm"'
        sheet.cell(line, 4, share / 2).number_format = "0%"
        sheet.cell(line, 5, share).number_format = "0%"
    book.save("lab.xlsx")
    found = read_size_file(Path("lab.xlsx"), sample="Mill")
    assert (median(found), found.size_cells, found.amount_cells) == (approx(FINE), "C4:C7", "E4:E7")
    assert median(read_size_file(Path("lab.xlsx"), sheet="Old")) == approx(1)
    for cell, value, message in (("E5", "=D5*2", "E5 is a formula"), ("C7", "#REF!", "C7.*#REF!")):
        sheet[cell] = value
        book.save("lab.xlsx")
        with pytest.raises(InputError, match=message):
            read_size_file(Path("lab.xlsx"), sample="Mill")
