import math
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlwt
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from sizing import InputError
from sizing.reading.sizefile import read_size_file

# Edges 0, 5, 15, 30, 50 and infinity, with 10, 30, 40, 15 and 5 %, interpolated in log size.
PERCENTILES = (5e-6, 15e-6 * 2**0.25, 30e-6 * (5 / 3) ** (2 / 3))

# Each is that same dust. "/" ends a row and "|" a cell.
LAYOUTS = {
    "ranges": "Size (µm)|Mass %/<5|10/5-15|30/15 – 30|40/30 to 50|15/> 50|5",
    "falling, total": "Size, um|Fraction/>50|0.05/30-50|0.15/15-30|0.4/5-15|0.3/0-5|0.1/Total|1",
    "units in cells": "Class|Share/0-5 µm|10%/5-15 µm|30%/15-30 µm|40%/30-50 µm|15%/>0.05 mm|5%",
    "two edge columns": "From (um)|To (um)|wt %/0|5|10/5|15|30/15|30|40/30|50|15/50||5",
    "passing": "Diameter [µm]|% passing/5|10.0/15|40.0/30|80.0/50|95.0",
    "retained": "Sieve (mm)|Cumulative % retained/0.05|5/0.03|20/0.015|60/0.005|90",
    "sieve masses": "Opening (µm)|Mass retained (g)/50|12.5/30|37.5/15|100/5|75/Pan|25/Sum|250",
    "tare": "Sieve (um)|Tare (g)|Gross (g)/50|300|305/30|310|325/15|290|330/5|305|335/pan|250|260",
    "both kinds of column": "Size (um)|Volume %|Cum %/5|10|10/15|30|40/30|40|80/50|15|95/80|5|100",
    "number too": "Size (um)|Number %|Volume %/0-5|90|10/5-15|7|30/15-30|2|40/30-50|1|15/>50|0|5",
    "wide": "Size (µm)|0-5|5-15|15-30|30-50|>50/Ash|10|30|40|15|5",
    "wide and cumulative": "Size (µm)|5|15|30|50/% finer|10|40|80|95",
    "german": "Korngröße [µm]|Durchgang [%]/5|10.0/15|40.0/30|80.0/50|95.0",
    "unit under the heading": "Size|Passing/µm|%/5|10/15|40/30|80/50|95",
    "minus and plus": "Fraction (µm)|Weight (g)/+50|10/-50+30|30/-30+15|80/-15+5|60/-5|20",
    "net too": "Sieve (um)|Initial weight (g)|Final weight (g)|Net (g)/50|9|14|5/30|8|23|15/"
    "15|9|49|40/5|7|37|30/Passing 5 um|1|11|10",
    "blocks": "No.|Size (um)|% passing|No.|Size (um)|% passing/1|5|10|3|30|80/2|15|40|4|50|95",
    "two methods": "Sieve (um)|% passing||Hydrometer size (um)|% finer/50|95||15|40/30|80||5|10",
    "no fines": "High (um)|Low (um)|% finer|Mass %/80|50|95|5/50|30|80|15/30|15|40|40/15|5|10|30",
    "impactor": "Stage|D50 (µm)|Mass (µg)/1|50|1/2|30|3/3|15|8/4|5|6/Filter||2",
    "nearly 100": "Size (um)|%/0-5|10.1/5-15|30.3//15-30|40.4/30-50|15.15/>50|5.05",
}
TITLES = "Particle size report/Operator:|none/Run|12//"


def rows_of(layout):
    return [row.split("|") for row in layout.split("/")]


def as_text(layout, delimiter=",", newline="\n"):
    quoted = ([f'"{c}"' if delimiter in c else c for c in row] for row in rows_of(layout))
    return newline.join(map(delimiter.join, quoted)) + newline


def typed(cell):
    try:
        return float(cell)
    except ValueError:
        return cell


def save_xlsx(path, sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, layout in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows_of(layout):
            sheet.append([typed(cell) for cell in row])
    book.save(path)


def save_xls(path, layout):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for line, row in enumerate(rows_of(layout)):
        for column, cell in enumerate(row):
            sheet.write(line + 2, column + 1, typed(cell))
    book.save(path)


SAVERS = {
    "csv": lambda path, layout: path.write_bytes(as_text(layout).encode()),
    "upper case, bom": lambda path, layout: path.write_bytes(
        as_text(layout.upper()).encode("utf-8-sig")
    ),
    "tsv, utf-16": lambda path, layout: path.write_bytes(as_text(layout, "\t").encode("utf-16")),
    "continental": lambda path, layout: path.write_bytes(
        as_text(layout.replace(".", ","), ";", "\r\n").encode("cp1252")
    ),
    "xlsx": lambda path, layout: save_xlsx(path, {"Notes": "Thanks", "Data": layout}),
    "xls": save_xls,
    "double spaced": lambda path, layout: path.write_bytes(as_text(layout, ",", "\r\r\n").encode()),
}


def read(layout, **options):
    Path("lab.csv").write_text(as_text(layout), encoding="utf-8")
    return read_size_file(Path("lab.csv"), **options)


def percentiles(found):
    return tuple(found.distribution.percentile(percent) for percent in (10, 50, 90))


@pytest.mark.slow
@pytest.mark.parametrize("saved", SAVERS)
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_however_it_is_saved(layout, saved):
    for titles in ("", TITLES):
        SAVERS[saved](Path("lab"), titles + LAYOUTS[layout])
        found = read_size_file(Path("lab"))
        assert percentiles(found) == approx(PERCENTILES)
        assert not found.warnings


@pytest.mark.parametrize("records", [1, 5])
def test_a_wide_export_with_statistics_before_its_sizes(records):
    sizes = "|".join(str(2 ** (n / 2)) for n in range(21))  # 1 to 1024, with 32 in the middle
    rows = (f"{n}|Run {n}|{n + 2}|32|{n + 600}||" + "|".join(["5"] * 20) for n in range(records))
    header = f"Record|Sample name|Dx (10) (um)|Dx (50) (um)|Dx (90) (um)|{sizes}"
    found = read("/".join([header, *rows]), sample="Run 0", unit="um")
    assert percentiles(found) == approx((2e-6, 32e-6, 512e-6))


@pytest.mark.parametrize(
    "text",
    [
        "# diameter [m]  cumulative mass fraction [-]\n5e-6 0.1\n15e-6 0.4\n30e-6 0.8\n5e-5 0.95",
        "x/µm  Q3/%\n----  ----\n5  10\n15  40\n30  80\n50  95",
        'size_um,share\n"(0, 5]",10\n"(5, 15]",30\n"(15, 30]",40\n"(30, 50]",15\n"(50, inf]",5',
    ],
)
def test_what_scripts_write(text):
    Path("lab.dat").write_text(text, encoding="utf-8")
    assert percentiles(read_size_file(Path("lab.dat"))) == approx(PERCENTILES)


def test_columns_set_apart_by_spaces():
    Path("lab.txt").write_text(
        "Size (um)   Mass %\n  0 - 5   10\n 5 - 15   30\n15 - 30  40\n30 - 50  15\n> 50  5\n"
    )
    assert percentiles(read_size_file(Path("lab.txt"))) == approx(PERCENTILES)


@pytest.mark.parametrize(
    ("size_is", "median"), [("upper", 200**0.5), ("mid", 20), ("lower", 800**0.5)]
)
def test_which_edge_the_sizes_are(size_is, median):
    table = "Size (um)|%/5|0/10|25/20|50/40|25/80|0"
    assert percentiles(read(table, size_is=size_is))[1] == approx(median * 1e-6)
    told = read(f"D50|{median}//{table}")
    assert (told.meaning.size_is, told.warnings) == (size_is, ())
    assert [found.code for found in read(table).warnings] == ["size_is_assumed"]


def test_the_files_own_percentiles_are_checked():
    assert not read(f"Dv(50)|17.8 um//{LAYOUTS['passing']}").warnings
    (found,) = read(f"Dv(50)|25 um//{LAYOUTS['passing']}").warnings
    assert found.code == "percentile_mismatch"


@pytest.mark.parametrize(
    "layout",
    [
        "Size (um)|Coarse|Fine/0-5|0|10/5-15|10|30/15-30|20|40/30-50|30|15/>50|40|5",
        "Size (um)|0-5|5-15|15-30|30-50|>50/Coarse|0|10|20|30|40/Fine|10|30|40|15|5",
        "size_um|sample|passing/5|Coarse|1/5|Fine|10/15|Coarse|9/15|Fine|40/30|Coarse|20/30|Fine|80/"
        "50|Coarse|60/50|Fine|95",
        "Coarse|||Fine/Size (um)|% passing||Size (um)|% passing/9|1||5|10/25|9||15|40/45|30||30|80/"
        "90|99||50|95",
        "Sieve (um)|Coarse|Fine|Dust/50|30|2|0/30|9|6|1/15|3|16|2/5|1|12|9/0|0|4|8",
    ],
)
def test_several_samples_are_listed_until_one_is_chosen(layout):
    with pytest.raises(InputError, match='1 "Coarse", 2 "Fine"'):
        read(layout)
    for sample in ("fine", "2"):
        assert percentiles(read(layout, sample=sample)) == approx(PERCENTILES)


def test_several_sheets_are_listed_until_one_is_chosen(cli):
    save_xlsx("lab.xlsx", {"May": "Size (um)|%/0-1|50/1-2|50", "June": LAYOUTS["ranges"]})
    assert '1 "May", 2 "June"' in cli("dust", "lab.xlsx", status=2).stderr
    data = cli("dust", "lab.xlsx", "--sheet", "june", "--json").data
    assert (data["d10_m"], data["d50_m"], data["d90_m"]) == approx(PERCENTILES)
    text = cli("dust", "lab.xlsx", "--sheet", "2", "--plot", "dust.png").stdout
    assert "17.84 µm" in text and "A2:A6" in text and "B2:B6" in text
    assert Path("dust.png").read_bytes().startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("layout", "message"),
    [
        ("Size (um)|Number %/0-5|80/5-15|15/15-30|5", "distribution by number"),
        ("Distribution type|Number//Size (um)|%/0-5|80/5-15|15/15-30|5", "distribution by number"),
        ("Size|%/0-5|80/5-15|15/15-30|5", "what unit"),
        ("Size (um)|Mass %/0-5|40/5-15|15/15-30|25", "adds up to 80"),
        ("Size (um)|Mass %/0-5|80/5-15|n.a./15-30|20", 'row 3: "n.a."'),
        ("Size (um)|Mass %/0-5|90/5-15|-10/15-30|20", 'row 3: "-10"'),
        ("Size (um)|% passing/5|10/15|50/30|40/50|100", "row 4: .*turns back"),
        ("Size (um)|% passing/5|90/15|50/30|10", "runs the wrong way"),
        ("Size (um)|%/0-5|50/4-15|30/15-30|20", "row 3: .*not a range that follows"),
        ("Size (um)|%/0-5|1/05-Oct|49/10-20|30/20-30|20", '"05-Oct" is not a size.*into a date'),
        ("Mesh|% retained/20|10/40|50/100|40", "mesh numbers"),
        ("Dear customer/Thank you", "no size table"),
        ("Size (um)|%/" + "/".join(f"{n + 1}|0.01" for n in range(10_005)), "10,000 classes"),
    ],
    ids=lambda value: value[:30],
)
def test_what_cannot_be_read_safely_is_refused_by_name(layout, message):
    with pytest.raises(InputError, match=message):
        read(layout)


def test_oversized_and_damaged_files():
    Path("big.csv").write_bytes(b" " * (20 * 2**20 + 1))
    with zipfile.ZipFile("packed.xlsx", "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("sheet.xml", bytes(201 * 2**20))
    sparse = openpyxl.Workbook()
    sparse.active["A1"] = sparse.active["XFD1048576"] = 1
    sparse.save("sparse.xlsx")
    Path("cut.xlsx").write_bytes(Path("sparse.xlsx").read_bytes()[:900])
    expected = {
        "big.csv": "20 MB",
        "packed.xlsx": "200 MB",
        "sparse.xlsx": "cells",
        "cut.xlsx": "damaged",
    }
    for name, message in expected.items():
        with pytest.raises(InputError, match=message):
            read_size_file(Path(name))


def assert_dust_or_input_error(content, **options):
    Path("any").write_bytes(content)
    try:
        dust = read_size_file(Path("any"), **options).distribution
    except InputError as error:
        assert str(error)
    else:
        assert dust.fractions.sum() == approx(1) and dust.fractions.min() >= 0
        assert 0 < dust.percentile(10) <= dust.median <= dust.percentile(90) < math.inf


@given(
    st.binary(max_size=200), st.sampled_from([b"", b"\xff\xfe", b"PK\x03\x04", b"\xd0\xcf\x11\xe0"])
)
def test_any_bytes_give_a_dust_or_an_input_error(content, start):
    assert_dust_or_input_error(start + content)


CELLS = sorted({cell for layout in LAYOUTS.values() for row in rows_of(layout) for cell in row})
CELLS += ["0", "-1", "inf", "nan", "1e308", "1e-320", "D50", "1,000", "-", "<0", "5-5"]


@pytest.mark.slow
@settings(max_examples=500)
@given(
    st.sampled_from(list(LAYOUTS.values())),
    st.lists(st.tuples(st.integers(0, 6), st.integers(0, 5), st.sampled_from(CELLS)), max_size=5),
    st.sampled_from([None, "lower", "upper", "mid"]),
)
def test_any_damaged_table_gives_a_dust_or_an_input_error(layout, edits, size_is):
    rows = rows_of(layout)
    for line, column, cell in edits:
        row = rows[line % len(rows)]
        row[column % len(row)] = cell
    assert_dust_or_input_error("\n".join(map(";".join, rows)).encode(), size_is=size_is)
