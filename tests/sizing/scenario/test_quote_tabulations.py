"""Quotes read from tabulations and filled-in forms."""

import pickle
from pathlib import Path

import openpyxl
import pytest
from pytest import approx

import sizing
from sizing.problem.catalogue import listed_quotes

DATA = Path(__file__).parents[2] / "data" / "bids"
LIST = "Vendor,Model,Type,Diameter (mm),Price"
# vendor, diameter in m, quantity, price of one in EUR, freight, efficiency, pressure drop in Pa
ALPHA = ("Alpha", 0.9, 8, 8500, None, 0.91, 1250)
BETA = ("Beta", 1.12, 4, 13500, None, 0.89, 1500)


def scenario(catalogue, **overrides):
    return sizing.load(DATA / "duty.toml").with_overrides(
        {"search.catalogue": catalogue} | overrides
    )


def text_file(text, name="bids.csv"):
    Path(name).write_text(text, encoding="utf-8")
    return str(Path(name).absolute())


def workbook(sheets, merged=(), name="bids.xlsx"):
    """Rows, or rows by sheet. A pair is a value and its format."""
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in (sheets if isinstance(sheets, dict) else {"Bids": sheets}).items():
        sheet = book.create_sheet(title)
        for line, row in enumerate(rows, 1):
            for column, given in enumerate(row, 1):
                value, code = given if isinstance(given, tuple) else (given, "General")
                sheet.cell(line, column, value).number_format = code
    for block in merged:
        sheet.merge_cells(block)
    book.save(name)
    return str(Path(name).absolute())


def read(catalogue, **overrides):
    """Each quote's figures, and the warnings' texts by code."""
    listing, warnings = listed_quotes(scenario(catalogue, **overrides)), {}
    for code, parts, *_ in listing.warnings:
        warnings[code] = warnings.get(code, "") + "".join(parts)
    quotes = [
        (q.vendor, q.diameter, q.quantity, q.price, q.freight, q.efficiency, q.pressure_drop)
        for q in listing.quotes.values()
    ]
    return [approx(tuple(getattr(v, "value", v) for v in quote)) for quote in quotes], warnings


@pytest.mark.parametrize("name", ["as-received.xlsx", "currency-by-format.xlsx"])
def test_three_currencies_by_sign_or_by_format(name):
    quotes, warnings = read(name)
    assert quotes == [
        ("Alpha", 0.9, 8, 8500, 0, 0.91, 1250),
        ("Beta", 1.12, 4, 11700 * 1.15, 3200 * 1.15, 0.89, 1500),
        ("Gamma", 38 * 0.0254, 6, 12800 * 0.92, 9000 * 0.92, 0.93, 1700),
        ("Delta", 1.0, 6, 8250, None, 0.84, 1100),
        ("Epsilon", 0.8, 8, None if name == "as-received.xlsx" else 7625, None, 0.92, 1600),
    ]
    assert list(warnings) == ["freight_basis"]
    assert '"Delta" (EXW)' in warnings["freight_basis"] and "(GBP)" in warnings["freight_basis"]
    (source,) = listed_quotes(scenario(name)).sources
    assert 'sheet "Bid tab"' in source and source.endswith('"Freight", "Delivery (weeks)".')


def test_vendors_across_the_columns():
    quotes, warnings = read("across.xlsx")
    assert quotes[:3] == [ALPHA, BETA, ("Gamma", 0.965, 6, 71000 / 6, None, 0.93, 1700)]
    assert len(quotes) == 5 and not warnings


def test_a_bare_price_is_a_total_only_when_it_is_that_of_a_bank():
    quotes, warnings = read("package-prices.xlsx")
    assert [quote.expected[3] for quote in quotes] == [8500, 13500, 11830, 8250, 7625]
    assert "read as the total" in warnings["price_basis"]
    for price, currency in (("8500", "EUR"), ("1300000", "JPY")):
        file = text_file(f"{LIST},Qty\nA,1,lapple,900,{price},8")
        quotes, warnings = read(file, **{"cost.currency": currency})
        assert quotes == [("A", 0.9, 8, float(price), None, None, None)]
        assert (
            'one cyclone. If it is for them all, head it "Total price"' in warnings["price_basis"]
        )


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("german.csv", [("K800", 0.8, 9900, None), ("K1000", 1, 7800, None)]),
        ("hidden-sheet.xlsx", [("A-800", 0.8, 5900, None)]),
        ("hidden-sheet.xlsx#old", [("X-800", 0.8, 1000, None)]),
        (
            "merged.xlsx",
            [("A-800", 0.8, 5900, None), ("B-700", 0.7, 3900, 1.4), ("B-800", 0.8, 4000, 1.4)],
        ),
    ],
)
def test_price_lists_as_excel_shows_them(name, expected):
    given = scenario(f"quotes-{name}")
    quotes = listed_quotes(given).quotes.values()
    assert [(q.model, q.diameter.value, q.price, q.cut_size_factor) for q in quotes] == expected


@pytest.mark.parametrize(
    "text",
    [
        "Bidder,Ø (mm),No. of cyclones,Lump sum (€),Eff. (%),ΔP (kPa)\n"
        "Alpha,900,8,68000,91,1.25\nBeta,1120,4,54000,89,1.5\nTotal,,12,122000",
        "No.,Company,Barrel ID [m],Units,Price/unit,Collection efficiency,Pressure loss mbar\n"
        "1,Alpha,0.9,8 off,8500,0.91,12.5\n2,Beta,1.12,4 pcs,13500,0.89,15",
        "Tenderer;Size (mm);Quantity;Price (total);Efficiency, guaranteed (%);Delta P in Pa\n"
        "Alpha;900;8;68.000,00 €;≥ 91,0;max. 1.250\nBeta;1.120;4;54.000,00 €;min 89 %;< 1.500",
        "Vendor,Diameter,Qty,Price,Guar. efficiency,Guar. pressure drop\n,mm,pcs,EUR,%,Pa\n"
        'Alpha,900,8,"8,500 each",91,"1,250"\nBeta,"1,120",4,"54,000 total",89,"1,500"',
        "Vendor,Dia mm,Qty,Price,Total,Efficiency %,dP Pa,Required efficiency %\n"
        "Alpha,900,8,8500,68000,91,1250,88\nBeta,1120,4,54000,54000,89,1500,88\n"
        "Engineer's estimate,950,6,9000,54000\nAverage,1010,6,11000",
        "Vendor,Diameter (mm),Qty,Price,,Guaranteed,\n,,,Unit,Total,Efficiency (%),dP (Pa)\n"
        "Alpha,900,8,8500,68000,91,1250\nBeta,1120,4,,54000,89,1500",
        "Vendor,Diameter (mm),Qty,Currency,Unit price,Eff. %,Guaranteed efficiency %,dP (Pa)\n"
        f"Alpha,900,8,Euro,8500,95,91,1250\nBeta,1120,4,GBP (£),{13500 / 1.15},95,89,1500",
        "Vendor,Diameter (mm),Qty,Unit price,Unit price (EUR),Efficiency %,dP (Pa)\n"
        "Alpha,900,8,8500,8500,91,1250\nBeta,1120,4,11739,13500,89,1500",
        "Supplier,Diameter (mm),Qty,Total price,Efficiency %,dP (Pa)\n"
        f"Alpha,900,8,{68000 / 0.92},91,1250\nBeta,1120,4,{54000 / 0.92},89,1500\n"
        "All prices in USD excl. tax",
        "Tender 7\n#,Description,Unit,Required,Alpha,Beta,Remarks\n,Quote ref,,,Q-1,Q-2\n"
        ",Technical\n1,Body diameter,mm,,900,1120,inside\n2,Number of cyclones,-,,8,4\n"
        "3,Efficiency,%,88,91,89\n4,Pressure drop,Pa,1800,1250,1500,at 90 C\n"
        ",Commercial\n5,Package price,EUR,60000,68000,54000,2 bids\n6,Delivery,weeks,,14,10",
        ",Bidder 1,Bidder 2,Lowest\nVendor:,Alpha,Beta\nDiameter:,900 mm,1120 mm\nQty:,8,4\n"
        "Unit price:,€8500,€13500,€8500\nEfficiency:,91%,89%\nΔP:,1250 Pa,1500 Pa",
    ],
)
def test_other_buyers_tabulations(text):
    assert read(text_file(text)) == ([ALPHA, BETA], {})


def test_a_header_of_two_merged_rows_below_a_title_and_beside_a_margin():
    rows = [
        ["Bids"],
        [None, "Vendor", "Diameter (mm)", "Qty", "Price (EUR)", None, "Required", "Offered", None],
        [None, None, None, None, "Each", "Total", "Efficiency", "Efficiency", "dP (Pa)"],
        [None, "Alpha", 900, 8, 8500, "=D4*E4", (0.88, "0%"), (0.91, "0%"), 1250],
        [None, "Beta", 1120, 4, 13500, "#REF!", None, (0.89, "0%"), 1500, "call back"],
        [None, "Gamma", "No bid"],
        [None, "Note:", "30 days net, 2 % discount"],
    ]
    merged = "A1:I1 B2:B3 C2:C3 D2:D3 E2:F2 H2:I2 G4:G5 C6:I6 C7:I7".split()  # noqa: SIM905
    assert read(workbook(rows, merged)) == ([ALPHA, BETA, ("Gamma", *[None] * 6)], {})


def test_a_vendor_with_two_quotes_and_one_who_declines_across():
    rows = [
        ["Tabulation"],
        [None, "Alpha", None, "Gamma"],
        ["Model", "A", "B", "Declined to bid"],
        ["Diameter (in)", '35 1/2"', 40],
        ["Qty", 8],
        ["Unit price", 8500, 9000],
        ["Freight", "included"],
    ]
    quotes, _ = read(workbook(rows, ["A1:D1", "B2:C2", "B5:C5", "B7:C7", "D3:D7"]))
    assert quotes == [
        ("Alpha", 35.5 * 0.0254, 8, 8500, 0, None, None),
        ("Alpha", 1.016, 8, 9000, 0, None, None),
        ("Gamma", *[None] * 6),
    ]


@pytest.mark.parametrize(
    "price", ["No bid", "on request", "POA", "TBC", "-", "", "Declined (letter of 3 May)"]
)
def test_an_unpriced_quote_lets_the_rest_go_on(price):
    quotes, _ = read(text_file(f"{LIST}\nA,1,lapple,900,{price}\nB,2,lapple,900,5"))
    assert [quote.expected[3] for quote in quotes] == [None, 5]


@pytest.mark.parametrize(
    ("heading", "cell", "freight", "code"),
    [
        ("Freight", "DDP site", 0, None),
        ("Shipping", "Included", 0, None),
        ("Freight", "not included", None, "freight_basis"),
        ("Freight", "FOB Antwerp", None, "freight_basis"),
        ("Transport cost", "£1000", 1150, None),
        ("Freight (USD)", "1000", 920, None),
        ("Freight per unit", "100", 400, None),
        ("Freight", "5 %", 1000, None),
        ("Freight %", "5", 1000, None),
        ("Incoterms", "EXW", None, "freight_basis"),
        ("Freight terms,Freight", "EXW,300", 300, None),
        ("Freight", "DAP (Incoterms 2020)", 0, None),
        ("Freight", "DAP 3200", 3200, None),
        ("Freight", "EXW 2020", None, "ignored_entry"),
        ("Freight", "2 trucks", None, "ignored_entry"),
        ("Shipping (weeks)", "6", None, None),
        ("Frieght", "600", None, "ignored_entry"),
    ],
)
def test_freight(heading, cell, freight, code):
    quotes, warnings = read(
        text_file(f"Vendor,Dia (mm),Qty,Unit price,{heading}\nA,900,4,5000,{cell}")
    )
    assert quotes == [("A", 0.9, 4, 5000, freight, None, None)]
    assert list(warnings) == [code] * bool(code)


def test_freight_inside_a_total_counts_once_and_a_wrong_total_warns():
    quotes, _ = read(
        text_file("Vendor,Dia (mm),Qty,Freight,Total incl. freight\nA,900,4,400,20400")
    )
    assert quotes == [("A", 0.9, 4, 5100, 0, None, None)]
    quotes, warnings = read(text_file("Vendor,Dia (mm),Qty,Unit price,Total\nA,900,4,5000,18000"))
    assert quotes[0].expected[3] == 5000 and "18,000" in warnings["total_mismatch"]


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Qty", "in stock"),
        ("Qty", "0"),
        ("Qty,Qty", "2,3"),
        ("Qty (min),Qty in stock,No.", "2,3,4"),
        ("Units", "mm"),
        ("Efficiency,Pressure drop (Pa)", "95,1200"),
        ("Guaranteed efficiency,Guaranteed dP", "high,1200"),
        ("Guaranteed efficiency (10 um)", "99"),
        ("Freight,Total,Total", "ask Bob,yes,12"),
        ("List price,Cost,Net price,Amount,Total price", "9000,3000,1,2,3"),
        ("Company,Make,Size (mm),Geometry", "X,Y,5,round"),
        ("Currency,Currency", "EUR,EUR"),
    ],
)
def test_a_price_list_opens_whatever_its_other_columns_hold(headings, cells):
    quotes, _ = read(text_file(f"{LIST},{headings}\nA,1,lapple,900,5000,{cells}"))
    assert quotes == [("A", 0.9, None, 5000, None, None, None)]


def test_freight_with_no_rate_is_left_out_of_a_price_list():
    file = text_file(f"Currency: EUR\n{LIST},Freight\nA,1,lapple,900,5000,£400")
    quotes, warnings = read(file, **{"cost.rates": None})
    assert (
        quotes == [("A", 0.9, None, 5000, None, None, None)] and "GBP" in warnings["freight_basis"]
    )


def test_a_guarantee_that_will_not_read_is_named():
    _, warnings = read(text_file(f"{LIST},Guaranteed efficiency\nA,1,lapple,900,5000,120"))
    assert 'row 2 ("A"): efficiency was ignored: "120"' in warnings["ignored_entry"]


def form(vendor, name, currency="EUR", unit_price=8500, total="=B8*B9", units_column=True):
    rows = [
        ("Vendor", vendor, None, "Your company"),
        ("Model", None, None, None),
        ("Type", "ours", None, "A standard type, or your own name"),
        ("Body diameter", 900, "mm", "e.g. 800"),
        ("Quantity", 8, None, "Cyclones in parallel"),
        ("Unit price", unit_price, None, "For 1 cyclone"),
        ("Total price", total, None, "For all of them"),
        ("Currency", currency, None, "Such as EUR"),
        ("Freight", 500, None, "Or: included"),
        ("Guaranteed efficiency", 91, "%", None),
        ("Guaranteed pressure drop", 5, "in wg", None),
        ("Guaranteed outlet loading", 800, "mg/Nm3 dry @ 11 % O2", None),
        ("Guaranteed emission rate", 30, "kg/h", None),
        ("Delivery", 12, "weeks", None),
    ]
    if not units_column:
        rows = [(f"{label} ({unit})" if unit else label, answer) for label, answer, unit, _ in rows]
    duty = [["Flow", 42000, "m3/h"], ["Efficiency", 88, "%"], ["Pressure drop", 1800, "Pa"]]
    sheets = {"Duty": duty, "Bid form": [["Bid form"], ["Fill in column B"], [], *rows]}
    return workbook(sheets, ["A1:D1"], name)


def test_filled_in_forms_and_an_inline_quote_are_one_list():
    inline = {"vendor": "C", "diameter": "1 m", "price": "$1000", "freight": "incl."}
    files = [form("A", "a.xlsx"), form("B", "b.xlsx", "GBP", None, 80000, units_column=False)]
    files += [form("D", "d.xlsx", None, "No bid")]
    given = scenario([*files, inline])
    listing = listed_quotes(given)
    a, b, d, c = listing.quotes.values()
    assert (a.price, a.freight, b.price, b.freight) == approx((8500, 500, 11500, 575))
    assert (c.price, c.freight, d.price, listing.warnings) == (920, 0, None, [])
    for quote in (a, b):
        assert (quote.quantity, quote.efficiency, quote.diameter.value) == (8, 0.91, 0.9)
        assert quote.pressure_drop.value == approx(5 * 249.089, rel=1e-5)
        assert (quote.outlet_loading.value, quote.outlet_loading.unit.oxygen) == (800e-6, 0.11)
        assert quote.emission_rate.value == approx(30 / 3600)
    assert listed_quotes(pickle.loads(pickle.dumps(given))) == listing
    written = [quote.model_dump(exclude_none=True) for quote in listing.quotes.values()]
    assert list(listed_quotes(scenario(written)).quotes.values()) == [a, b, d, c]


def test_a_missing_rate_is_an_error_only_among_other_currencies_or_rates():
    pounds, none = text_file(f"{LIST}\nA,1,lapple,900,£5000"), {"cost.rates": None}
    quotes, warnings = read(pounds, **none)
    assert quotes[0].expected[3] == 5000 and "nothing was converted" in warnings["currency"]
    for catalogue, overrides in (
        ("as-received.xlsx", none),
        (pounds, {"cost.rates": {"USD": 0.9}}),
        ([pounds, text_file(f"{LIST}\nB,1,lapple,900,5000", "euros.csv")], none),
    ):
        with pytest.raises(sizing.InputError, match="no rate for GBP"):
            read(catalogue, **overrides)


def test_a_heading_outranks_a_format_only_if_the_whole_column_has_it():
    def prices(*formats):
        rows = [
            ["Vendor", "Dia (mm)", "Price (EUR)"],
            *(["A", 900 + i, (100, f)] for i, f in enumerate(formats)),
        ]
        return [quote.expected[3] for quote in read(workbook(rows))[0]]

    assert prices('"$"0', '"$"0') == [100, 100]
    assert prices("0", '"$"0') == [100, 92]


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            [["Vendor", "Dia (mm)", "Total price"], ["A", 900, 5]],
            "row 2: price: .*needs a quantity",
        ),
        ([["Vendor", "Dia (mm)", "Price"], ["A", None, 5]], "row 2: diameter: is missing"),
        ([["Vendor", "Dia (mm)", "Price"], ["A", 900, "#N/A"]], "cell C2 shows the error"),
        ([["Vendor", "Dia (mm)", "Price"], ["A", 900, (5, '0"k€"')]], "not a currency"),
        ([["Vendor", "Dia (mm)", "Price", "Qty"], ["A", 900, 5, "=2*4"]], "cell D2 is a formula"),
        ([["Vendor", "Dia (mm)", "Price", "Currency"], ["A", 900, "£5", "USD"]], "mixes"),
        ([["Vendor", "Dia (mm)", "Price (list)", "Price (net)"], ["A", 900, 6, 5]], "two price"),
        ([["Vendor", "A"], ["Dia (mm)", 900], ["Price", "#REF!"]], "column B: price: cell B3"),
        ([["Vendor"], ["Dia (mm)"], ["Price"]], "has no quotes beside its labels"),
        (
            {name: [["Vendor", "Dia (mm)", "Price"], ["A", 900, 5]] for name in ("Rev A", "Rev B")},
            'name one, like "bids.xlsx#Rev A"',
        ),
    ],
)
def test_what_cannot_be_read_is_named(sheets, message):
    with pytest.raises(sizing.InputError, match=f"bids.xlsx: .*{message}"):
        read(workbook(sheets))


def test_a_hidden_quote_is_read_with_a_warning():
    down = [["Vendor", "Dia (mm)", "Price"], ["A", 900, 5], ["Old", 900, 4]]
    for rows, place in ((down, "row 3"), (list(zip(*down, strict=True)), "column C")):
        book = openpyxl.load_workbook(file := workbook(rows))
        book.active.row_dimensions[3].hidden = book.active.column_dimensions["C"].hidden = True
        book.save(file)
        quotes, warnings = read(file)
        assert len(quotes) == 2 and f'{place} ("Old"): it is hidden' in warnings["hidden_quote"]


def test_an_error_cell_in_a_vendors_figure():
    with pytest.raises(sizing.InputError, match="cut_size_factor: cell F3 shows the error #N/A"):
        read("quotes-error-cell.xlsx")


def test_a_grand_total_holds_its_freight_once():
    file = text_file("Vendor,Diameter (mm),Qty,Freight,Grand total\nA,900,8,2000,70000\n")
    (quote,) = listed_quotes(scenario(file)).quotes.values()
    assert quote.price * quote.quantity + quote.freight == 70_000


@pytest.mark.parametrize(
    ("headings", "cells"),
    [
        ("Number in parallel,System price,Guaranteed removal %,Draft loss (Pa)", "8,68000"),
        ("Qty,Offer price each,Guaranteed separation (%),dP (Pa)", "8 (2 x 4),8500"),
    ],
)
def test_a_buyers_rarer_words(headings, cells):
    file = text_file(f"Vendor,Diameter (mm),{headings}\nAlpha,900,{cells},91,1250\n")
    assert read(file) == ([ALPHA], {})


def test_a_guarantee_of_no_known_thing_is_not_ignored_in_silence():
    file = text_file(f"{LIST},Performance guarantee (%)\nA,1,lapple,900,8500,91\n")
    assert "Performance guarantee" in read(file)[1]["ignored_entry"]


def test_a_quote_with_no_type_is_told_why_its_pressure_drop_does_not_stand_in():
    file = text_file("Vendor,Diameter (mm),Qty,Unit price,Guaranteed dP\nA,900,8,8500,1250\n")
    with pytest.raises(sizing.InputError, match=r"row 2: has no type.*pressure_drop.*needs a unit"):
        read(file)


def test_files_that_are_read_alike_are_described_once():
    files = [text_file(f"{LIST}\n{name},1,lapple,900,8500\n", f"{name}.csv") for name in "AB"]
    (source,) = listed_quotes(scenario(files)).sources
    assert source.startswith(f"{files[0]}, {files[1]}: columns used")
