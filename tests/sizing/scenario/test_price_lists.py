from pathlib import Path

import openpyxl
import pytest

import sizing

HEADER = "vendor,model,type,diameter,price\n"


def quotes_in(dryer, content, name="q.csv"):
    if content is not None:
        Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return sizing.size(dryer.with_overrides({"search.catalogue": name})).quotes


@pytest.mark.parametrize(
    "content",
    [
        HEADER + "Müller,007,stairmand-he,1016 mm,12500",
        HEADER + 'Müller,007,Stairmand HE,40 in,"$12,500"',
        HEADER.strip()
        + ",max_count\n,,,[mm],USD,-\nMüller,007,1,1016,12500,64\nTotal,,,1016,12500",
        (HEADER + "Müller,007,1,40 in,12500\n").encode() + b"Caf\xe9 prices",
        HEADER + 'Müller,007,1,1.016m,"12,500.00 USD"\n,,,,\nTotal,,,,12500',
        "Quotes\n\nPRICE (USD),Diameter [in],Type,Model,Vendor,Notes\n12500,40,1,007,Müller,net",
        "Vendor;Model;Type;Diameter (m);Price\r\nMüller;007;1;1,016;12.500,00 €".encode("cp1252"),
        "Vendor\tModel\tType\tdiameter_mm\tPrice\nMüller\t007\t1\t1016\t12 500".encode("utf-16"),
    ],
)
def test_an_ordinary_list_reads_like_a_clean_one(dryer, content):
    (quote,) = quotes_in(dryer, content)
    read = (quote.vendor, quote.model, quote.type, quote.diameter_m, quote.price)
    assert read == ("Müller", "007", "stairmand-he", 1.016, 12500)


def test_procurements_own_headings_and_merged_vendor_cells(dryer):
    header = "Supplier,Model No.,Cyclone Type,Body Dia. (in),Unit Price,Max Qty\n"
    one, two = quotes_in(dryer, header + "A,1,Swift High Efficiency,40,5,\n,2,2D2D,30,5,3")
    assert (one.type, one.diameter_m, one.rank) == ("swift-he", 1.016, 1)
    assert (two.vendor, two.model, two.over_max_count) == ("A", "2", True)


@pytest.mark.parametrize(("price", "code"), [("0", "free_quote"), ("€5000", "currency")])
def test_a_suspect_price_warns(dryer, price, code):
    Path("q.csv").write_text(f"{HEADER}A,1,1,997 mm,{price}", encoding="utf-8")
    assert sizing.size(dryer.with_overrides({"search.catalogue": "q.csv"})).warnings[0].code == code


def test_a_workbook(dryer):
    book = openpyxl.Workbook()
    for row in (
        ["Tender"],
        [],
        ["Vendor", "Model", "Type", "Diameter (mm)", "Price"],
        ["A", 70, 3, 700, 4.5e3],
    ):
        book.active.append(row)
    book.save("q.xlsx")
    (quote,) = quotes_in(dryer, None, "q.xlsx")
    assert (quote.model, quote.type, quote.diameter_m, quote.price) == ("70", "lapple", 0.7, 4500)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (HEADER + "A,1,lapple,700,5", "row 2: diameter: 700 needs a unit"),
        (HEADER + "A,1,laple,700 mm,5", 'row 2: type: .*did you mean "lapple"'),
        (HEADER + "A,1,lapple,700 mm,", "row 2: price: is missing"),
        (HEADER + "A,1,lapple,700 mm,12k", "row 2: price: .*not an amount"),
        (HEADER + "A,1,lapple,700 mm,12 k$", "row 2: price: .*not an amount"),
        (HEADER + "A,1,lapple,700 mm,1 Mio", "row 2: price: .*not an amount"),
        (HEADER + "A,1,lapple,700 mm,-5", "row 2: price: .*0 or more"),
        (HEADER + "A,1,lapple,700 mm,12,500", "row 2: has more cells"),
        (HEADER + "A,1,lapple,700 mm,12.500", "could be thousands"),
        (HEADER + "A,1,lapple,1 m,€5\nB,1,lapple,1 m,£5", "mixes currencies"),
        ("vendor,model,type,diameter,price [k€]\nA,1,lapple,1 m,5", "not a currency"),
        ("vendor,model,type,diameter\nA,1,lapple,1 m", "has no price column"),
        (HEADER.strip() + ",max_cont\nA,1,lapple,1 m,5,2", 'is it "max_count"'),
        (HEADER.strip() + ",Currency\nA,1,3,1 m,5,USD\nB,1,3,1 m,5,CAD", "mixes currencies"),
        ("", "is empty"),
        (HEADER, "has no quotes"),
        ((HEADER + "Завод,1,lapple,1 m,5").encode("cp1251"), "save it again as UTF-8"),
    ],
)
def test_a_bad_list_names_the_file_and_the_row(dryer, content, message):
    with pytest.raises(sizing.InputError, match=f"q.csv: .*{message}"):
        quotes_in(dryer, content)


def test_quotes_are_ranked_and_each_rejection_has_its_reason(dryer):
    rows = [
        "Dear,A,1,997 mm,9000,",
        "Cheap,B,1,997 mm,5000,",
        "Few,C,1,997 mm,1,4",
        "Huge,D,3,3 m,1,",
    ]
    cheap, dear, few, huge = quotes_in(dryer, "\n".join([HEADER.strip() + ",max_count", *rows]))
    assert [(q.vendor, q.rank) for q in (cheap, dear, few, huge)] == [
        ("Cheap", 1),
        ("Dear", 2),
        ("Few", None),
        ("Huge", None),
    ]
    assert few.over_max_count and not few.failed
    assert [(row.metric, row.side) for row in huge.failed] == [("efficiency", "min")]
