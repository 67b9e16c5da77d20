import datetime
import struct
import tracemalloc
import zipfile
from pathlib import Path

import openpyxl
import pytest
import xlsxwriter
import xlwt

from sizing import InputError
from sizing.reading.cells import Fault, check, letters, parse_range
from sizing.reading.records import read_records
from sizing.reading.sheets import read_sheets, shown, split_sheet

both = pytest.mark.parametrize("kind", ["xlsx", "xls"])


def book(kind, cells, merged=(), hidden=None, name="book"):
    """Cells by address; a pair is a value and its format. `hidden` fills a sheet called Old."""
    path = Path(f"{name}.{kind}")
    sheets = {"New": cells} | ({"Old": hidden} if hidden else {})
    made = openpyxl.Workbook() if kind == "xlsx" else xlwt.Workbook()
    for title, content in sheets.items():
        sheet = made.create_sheet(title) if kind == "xlsx" else made.add_sheet(title)
        for address, given in content.items():
            value, code = given if isinstance(given, tuple) else (given, "General")
            row, column = openpyxl.utils.cell.coordinate_to_tuple(address)
            if kind == "xlsx":
                sheet.cell(row, column, value).number_format = code
            elif value == "#REF!":
                sheet.row(row - 1).set_cell_error(column - 1, value)
            else:
                value = xlwt.Formula(value[1:]) if str(value).startswith("=") else value
                sheet.write(row - 1, column - 1, value, xlwt.easyxf(num_format_str=code))
        sheet.sheet_state, sheet.visibility = ("hidden", 1) if title == "Old" else ("visible", 0)
        for block in merged if title == "New" else ():
            left, top, right, bottom = openpyxl.utils.range_boundaries(block)
            if kind == "xlsx":
                sheet.merge_cells(block)
            else:
                sheet.merged_ranges.append((top - 1, bottom - 1, left - 1, right - 1))
    if kind == "xlsx":
        made.remove(made["Sheet"])
    made.save(path)
    return path


def table(path):
    return read_records(Path(path), lambda name: name in ("a", "b", "c"))


def peak_megabytes(work):
    tracemalloc.start()
    try:
        return work(), tracemalloc.get_traced_memory()[1] / 2**20
    finally:
        tracemalloc.stop()


@both
@pytest.mark.parametrize(
    ("value", "message"), [("#REF!", "C5 shows the error #REF!"), ("=B5*2", "C5 is a formula")]
)
def test_a_cell_with_no_value_matters_only_when_used(kind, value, message):
    records = table(book(kind, {"B4": "a", "C4": "b", "B5": 1, "C5": value}))
    records.check_cells([0])
    with pytest.raises(InputError, match=message):
        records.check_cells([0, 1])
    with pytest.raises(InputError, match=message):
        records.headings[1].value(next(iter(records))[1][1])


def test_a_stored_result_is_read_but_not_the_zero_that_stands_in_for_one():
    with xlsxwriter.Workbook("f.xlsx") as made:
        made.add_worksheet().write_formula("A1", "=2*3", None, 6)
        made.worksheets()[0].write_formula("B1", "=2*3")
        made.worksheets()[0].write_formula("C1", '="x"', None, "x")
    stored, stand_in, text = read_sheets(Path("f.xlsx"))[0].rows[0]
    assert (check(stored), check(text)) == (6, "x") and isinstance(stand_in, Fault)


@both
@pytest.mark.parametrize(
    ("value", "code", "cell", "label"),
    [
        (1.2, "0%", "120 %", None),
        (0.07125, "0.0%;[Red]-0.0%", "7.125 %", None),
        (91, '0.0" %"', "91 %", None),
        (91, r"0\%", "91 %", None),
        (5, "#,##0.00_);(#,##0.00)", 5, None),
        (5, "0.00E+00", 5, None),
        (5, "[$£-809]#,##0", 5, "£"),
        (5, "[$$-1009]#,##0", 5, "CAD"),
        (5, '"$"#,##0_);("$"#,##0)', 5, "$"),
        (5, r'_-* #,##0.00\ "€"_-;\-* #,##0.00\ "€"_-', 5, "€"),
        (5, r"#,##0\ [$CHF-807]", 5, "CHF"),
        (5, "#,##0 USD", 5, "USD"),
        (5000, '0.0," k€"', 5000, "€"),
        (5, '0.0" k€"', 5, "k€"),
        (900, '0 "mm"', 900, "mm"),
        (datetime.date(2024, 2, 5), "d-mmm", "2024-02-05", None),
    ],
)
def test_a_number_is_what_its_format_shows(kind, value, code, cell, label):
    (read,) = read_sheets(book(kind, {"A1": (value, code)}))[0].rows[0]
    assert (read, getattr(read, "label", None)) == (cell, label)


def test_a_per_cent_keeps_its_point_among_decimal_commas():
    records = table(book("xlsx", {"A1": "a [%]", "A2": "1,5", "A3": (0.01234, "0.000%")}))
    values = [records.headings[0].value(row[0], records.decimal(0)) for _, row in records]
    assert values == ["1.5 %", "1.234 %"]


@both
def test_a_merged_figure_fills_its_cells_and_a_note_does_not(kind):
    cells = {"A1": "Title", "A2": "a", "B2": "b", "C2": "c", "A3": "x", "B3": 1, "C3": 2}
    cells |= {"C4": 3, "A5": "y", "B5": 4, "A7": "30 days net"}
    records = table(book(kind, cells, ["A1:C1", "A3:A4", "B3:B4", "B5:C6", "A7:C7"]))
    assert list(records) == [
        (3, ["x", 1, 2]),
        (4, ["x", 1, 3]),
        (5, ["y", 4, 4]),
        (7, ["30 days net", "", ""]),
    ]


@both
def test_a_hidden_sheet_is_read_only_when_named(kind):
    path = book(kind, {"A1": "a", "A2": 1}, hidden={"A1": "a", "B1": "b", "A2": 2}, name="lot #2")
    assert list(table(path)) == [(2, [1])]
    assert list(table(f"{path}#old")) == [(2, [2, ""])]
    assert (
        table(f"{path}#Old").source([0]) == 'sheet "Old"; columns used: "a"; columns ignored: "b"'
    )
    assert [sheet.name for sheet in shown(read_sheets(path), "2")] == ["Old"]
    assert split_sheet(Path(f"{path}#Bid #1")) == (path, "Bid #1")
    with pytest.raises(InputError, match='no single sheet is called "Newer"'):
        table(f"{path}#Newer")


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "far"), [("xlsx", "XFD1048576"), ("xls", "IV65536")])
def test_memory_follows_the_filled_cells(kind, far):
    path = book(kind, {"A1": "a", "A2": 1, far: "stray"})
    records, megabytes = peak_megabytes(lambda: table(path))
    assert list(records) == [(2, [1])] and megabytes < 40
    assert records.sheet.cells(far) == [(far, "stray")]


@pytest.mark.slow
def test_a_large_text_table_takes_a_few_times_its_size():
    Path("big.csv").write_text("a,b,c\n" + ("xy," * 99 + "z\n") * 8000 + "\n1,é", "utf-8")
    (sheet,), megabytes = peak_megabytes(lambda: read_sheets(Path("big.csv")))
    assert megabytes < 30 + 4 * 2.4  # the buffer for the largest file allowed, and the text
    assert (sheet.rows[-1], sheet.lines[-1]) == (["1", "é"], 8003)
    assert sheet.rows[:1] == [["a", "b", "c"]]


def test_cells_have_the_addresses_that_excel_shows():
    Path("t.csv").write_text('sep=,\n\n"\n",,a\n\n,1,2\n')
    for path in (Path("t.csv"), book("xlsx", {"C2": "a", "B4": "1", "C4": "2"})):
        (sheet,) = read_sheets(path)
        assert sheet.reference(1, 2) == "C4"
        assert sheet.cells("$c$2:c5") == [("C2", "a"), ("C3", ""), ("C4", "2"), ("C5", "")]
    assert [letters(i) for i in (0, 25, 26, 701, 702, 16383)] == "A Z AA ZZ AAA XFD".split()  # noqa: SIM905
    with pytest.raises(InputError, match="A2:A20"):
        parse_range("A2-A20")


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("c;a [m3/h]\nx;180.000", "180000 m3/h"),
        ("c;a [bar]\nx;1.013", "1.013 bar"),
        ("c;a [m3/h]\n0.5;180.000", "180 m3/h"),
        ("c;a\n;EUR/MWh\nx;120", "120 EUR/MWh"),
    ],
)
def test_a_cell_under_its_heading(text, value):
    Path("t.csv").write_text(text)
    records = table("t.csv")
    assert records.headings[1].value(next(iter(records))[1][1], records.decimal(1)) == value


def test_a_point_that_could_separate_thousands_is_refused():
    Path("t.csv").write_text("c;a [kg/m3]\nx;2.500")
    with pytest.raises(InputError, match=r'row 2: "2\.500" could be 2\.5 or 2500'):
        table("t.csv").decimal(1)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ('<c r="B2"', '<c s="" r="B2"'),
        ('<c r="B2" t="n"', '<c r="B2" t=""'),
        ('<row r="1"', '<row r=""'),
        ('<xf numFmtId="0"', '<xf numFmtId=""'),
        ("</sheetData>", '</sheetData><mergeCells><mergeCell ref=""/></mergeCells>'),
    ],
)
def test_an_empty_attribute_counts_as_a_missing_one(old, new):
    with (
        zipfile.ZipFile(book("xlsx", {"A1": "Size", "B2": 2.5})) as source,
        zipfile.ZipFile("odd.xlsx", "w") as target,
    ):
        parts = {name: source.read(name).decode() for name in source.namelist()}
        assert old in "".join(parts.values())
        for name, text in parts.items():
            target.writestr(name, text.replace(old, new))
    assert read_sheets(Path("odd.xlsx"))[-1].rows == [["Size"], ["", 2.5]]


@pytest.mark.parametrize("count", [3, 40])
def test_an_xls_file_with_the_wrong_count_of_strings(count):
    path = book("xls", {"A1": "Size", "B1": "Mass", "B2": 2.5})
    data, counts = path.read_bytes(), struct.pack("<II", 2, 2) + b"\x04\x00\x00Size"
    assert data.count(counts) == 1
    path.write_bytes(data.replace(counts, struct.pack("<II", count, count) + counts[8:]))
    assert read_sheets(path)[0].rows == [["Size", "Mass"], ["", 2.5]]


def test_an_ods_file_is_refused_for_a_far_cell_but_not_for_far_formatting():
    source = Path(__file__).parents[2] / "data" / "lab-files" / "far-cell.ods"
    with pytest.raises(InputError, match="stray"):
        read_sheets(source)
    with zipfile.ZipFile(source) as old, zipfile.ZipFile("near.ods", "w") as new:
        for name in old.namelist():
            far_value = b'office:value-type="float" office:value="1"'
            new.writestr(name, old.read(name).replace(far_value, b""))
    assert read_sheets(Path("near.ods"))[0].rows == [[2, 5], [10, 30], [50, 100]]


def test_an_ods_file_keeps_its_currencies():
    source = Path(__file__).parents[2] / "data" / "lab-files" / "far-cell.ods"
    edits = {
        'office:value-type="float" office:value="1"': "",
        '"float" office:value="30"/>': '"currency" office:currency="SGD" office:value="30"'
        ' table:number-columns-repeated="2"/>',
        '"float" office:value="100"/>': '"currency" office:value="100">'
        '<p xmlns="urn:oasis:names:tc:opendocument:xmlns:text:1.0">£100.00</p></table:table-cell>',
    }
    with zipfile.ZipFile(source) as old, zipfile.ZipFile("prices.ods", "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            for before, after in edits.items():
                text = text.replace(before, after)
            new.writestr(name, text)
    rows = read_sheets(Path("prices.ods"))[0].rows
    labels = [[getattr(cell, "label", "") for cell in row] for row in rows]
    assert labels == [["", ""], ["", "SGD", "SGD"], ["", "£"]]
