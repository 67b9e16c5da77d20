"""A bid's remarks, delivery, validity, adjustment and currency: read, counted and shown."""

import json
import re
import zipfile
from datetime import datetime
from pathlib import Path

import openpyxl
import pytest
import xlwt
from pytest import approx

import sizing
from sizing.problem.catalogue import listed_quotes
from sizing.problem.input_files import self_contained
from tests.sizing.scenario.test_quote_tabulations import text_file, workbook

DATA = Path(__file__).parents[2] / "data"
DUTY = DATA / "bids" / "purchase" / "duty.toml"
HEAD = ["Vendor", "Type", "Diameter (mm)", "Qty", "Unit price"]
BID = ["Alpha", "stairmand-he", 1000, 24, 8000]
INLINE = {
    "vendor": "Alpha",
    "type": "stairmand-he",
    "diameter": "1 m",
    "quantity": 24,
    "price": 8000,
}
RATES = {"cost.rates": {"INR": 0.012, "SGD": 0.7, "CAD": 0.7, "GBP": 1.5}}


def scenario(catalogue, **overrides):
    return sizing.load(DUTY).with_overrides({"search.catalogue": catalogue} | overrides)


def read(catalogue, **overrides):
    """The converted quotes, and the warnings' texts by code."""
    listing = listed_quotes(scenario(catalogue, **overrides))
    return [*listing.quotes.values()], {w.code: "".join(w.parts) for w in listing.warnings}


def one_bid(columns, across=False, **overrides):
    rows = [[*HEAD, *columns], [*BID, *columns.values()]]
    (quote,), warnings = read(workbook([*zip(*rows, strict=True)] if across else rows), **overrides)
    return quote, warnings


def text_in(path):
    sheets = openpyxl.load_workbook(path)
    return " ".join(str(cell) for sheet in sheets for row in sheet.values for cell in row if cell)


@pytest.mark.slow
def test_alpha_wins_after_betas_adjustment_and_the_terms_are_shown(cli):
    alpha, beta = cli("size", DUTY, "--json").data["quotes"]
    keys = ("vendor", "rank", "adjustment", "remarks", "delivery", "validity")
    assert [alpha[key] for key in keys] == ["Alpha", 1, None, None, "16 weeks", None]
    remark = "Rotary valves not included"
    assert [beta[key] for key in keys] == ["Beta", 2, 31_000, remark, "12 weeks", None]
    # The same power, so the capital differs by the installed difference of the sums.
    gap = beta["design"]["capital_cost"] - alpha["design"]["capital_cost"]
    assert gap == approx(2 * (170_000 + 31_000 - 190_000))
    printed = cli("size", DUTY, "-o", "out.xlsx").stdout
    assert len(printed.splitlines()) <= 45 and max(map(len, printed.splitlines())) <= 80
    for text in (remark, "16 weeks", "170,000 USD", "+31,000 USD"):
        assert text in " ".join(printed.split())
    assert all(text in text_in("out.xlsx") for text in (remark, "12 weeks", "31000", "201000"))


def test_five_number_formats_give_five_currencies():
    quotes, warnings = read("currency-formats.xlsx", **RATES)
    assert [quote.price for quote in quotes] == approx([9480, 8400, 8750, 10_500, 9000])
    assert not warnings
    printed = str(sizing.size(scenario("currency-formats.xlsx", **RATES)))
    assert "288,000 SGD for 24" in printed


@pytest.mark.slow
@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    ("heading", "cell", "key", "text"),
    [
        ("Notes", "No ladders", "remarks", "No ladders"),
        ("Vendor's comments", "No\nladders", "remarks", "No ladders"),
        ("Remarks / exclusions", "No ladders", "remarks", "No ladders"),
        ("Deviations from spec", "3 mm plate", "remarks", "Deviations from spec: 3 mm plate"),
        ("Scope of supply", "Bodies", "remarks", "Scope of supply: Bodies"),
        ("Exclusions", "Ladders", "exclusions", "Ladders"),
        ("Not included", "Ladders", "exclusions", "Ladders"),
        ("Lead time", "12-14 weeks", "delivery", "12-14 weeks"),
        ("Lead time (Weeks ARO)", "12-14", "delivery", "12-14 weeks ARO"),
        ("delivery_weeks", 12, "delivery", "12 weeks"),
        ("Shipping (days)", 90, "delivery", "90 days"),
        ("Delivery", (12, '0" weeks"'), "delivery", "12 weeks"),
        ("Delivery (weeks)", "ex stock", "delivery", "ex stock"),
        ("Valid until", (datetime(2027, 3, 31), "dd/mm/yyyy"), "validity", "2027-03-31"),
        ("Price validity (days)", 60, "validity", "60 days"),
        *[("Remarks", nothing, "remarks", None) for nothing in ("none", "-", "N/A", "Nil.", 0)],
        ("Deviations", "No deviations", "remarks", None),
    ],
)
def test_a_vendors_words_are_read_under_many_headings(heading, cell, key, text, across):
    quote, warnings = one_bid({heading: cell}, across)
    assert getattr(quote, key) == text and not warnings


def test_several_columns_of_remarks_are_all_kept():
    quote, _ = one_bid({"Notes": "Primed", "Comments": "Used", "Exclusions": "Ladders"})
    assert quote.all_remarks == "Primed; Used; Exclusions: Ladders"


def test_remarks_run_on_in_the_next_row_but_not_past_a_gap():
    rows = [[*HEAD, "Remarks"], [*BID, "Primed"], [None] * 5 + ["No ladders"]]
    rows += [["Beta", *BID[1:]], [], [None] * 5 + ["Checked by Ann"]]
    assert [quote.remarks for quote in read(workbook(rows))[0]] == ["Primed; No ladders", None]
    across = [*zip(HEAD, BID, strict=True), ["Remarks", "Primed"], [None, "No ladders"]]
    assert read(workbook(across))[0][0].remarks == "Primed; No ladders"


def test_one_vendors_sheet_may_give_its_terms_round_the_table():
    rows = [["Vendor: Alpha"], ["Delivery: 12 weeks"], HEAD[1:], BID[1:], []]
    rows += [["Exclusions", "Ladders"]]
    (quote,), _ = read(workbook(rows))
    assert (quote.delivery, quote.exclusions) == ("12 weeks", "Ladders")


def test_the_form_of_release_1_1_keeps_its_last_three_rows():
    (quote,), _ = read(str(DATA / "release-1.1.0" / "bid-form.xlsx"))
    texts = quote.delivery, quote.validity, quote.remarks
    assert texts == ("14 weeks", "31 March 2027", "Supports not included")


@pytest.mark.parametrize(
    ("heading", "cell"),
    [
        ("Guaranteed efficiency (%)", "see curve"),
        ("Guaranteed efficiency (%)", "90-95"),
        ("Guaranteed dP (Pa)", "not guaranteed"),
        ("Guaranteed efficiency at 10 um", "97 %"),
    ],
)
def test_a_guarantee_that_gives_no_figure_is_quoted_in_the_remarks(heading, cell):
    quote, _ = one_bid({heading: cell})
    assert quote.efficiency is None and quote.pressure_drop is None
    assert heading in quote.remarks and cell in quote.remarks


def test_an_emission_in_two_units_gives_two_guarantees():
    quote, _ = one_bid({"Guaranteed emission (mg/m3)": 900, "Guaranteed emission (kg/h)": 180})
    assert (quote.outlet_loading.value, quote.emission_rate.value) == approx((9e-4, 0.05))


@pytest.mark.parametrize(
    "text",
    [
        "ca. 95",
        "approx. 95 %",
        "~95",
        "About 95",
        "95 % (typical)",
        "95 % ± 1",
        "up to 95 %",
        "c.95",
    ],
)
def test_an_approximate_guarantee_warns_from_a_file_inline_and_written_out(text):
    from_file = workbook([[*HEAD, "Guaranteed efficiency (%)"], [*BID, text]])
    written = self_contained(scenario(from_file))["search"]["catalogue"]
    for catalogue in (from_file, [INLINE | {"efficiency": text}], written):
        (quote,), warnings = read(catalogue)
        assert quote.efficiency == 0.95 and text[:4] in warnings["approximate_guarantee"]


def test_a_bound_is_firm_and_a_pressure_drop_can_be_approximate():
    firm = INLINE | {"efficiency": "≥ 95 %", "pressure_drop": "max. 1400 Pa"}
    assert not read([firm])[1]
    quote, warnings = one_bid({"Guaranteed dP (Pa)": "1400 approx."})
    assert quote.pressure_drop.value == 1400 and "approximate_guarantee" in warnings


@pytest.mark.parametrize(
    ("cell", "amount"),
    [
        *[(text, -3000) for text in ("-3000", "(3,000)", "$(3,000.00)", "-$3,000", "3000-")],
        *[(text, -3000) for text in ("−3 000", "less 3000", (-3000, "#,##0;(#,##0)"))],
        *[(text, 3000) for text in ("+3,000", "3000,-", "£2,000", "125 each")],
        ((-2000, '"£"#,##0;("£"#,##0)'), -3000),
        ("none", None),
    ],
)
def test_an_adjustment_of_either_sign(cell, amount):
    quote, warnings = one_bid({"Scope adjustment": cell}, **RATES)
    assert quote.adjustment == amount and not warnings


def test_an_adjustment_is_in_the_buyers_currency_and_is_converted_once():
    bids = [INLINE | {"currency": "GBP", "adjustment": given} for given in (-1000, "(1,000 GBP)")]
    written = self_contained(scenario(bids, **RATES))["search"]["catalogue"]
    for catalogue in (bids, json.loads(json.dumps(written))):
        quotes, _ = read(catalogue, **RATES)
        assert [(q.price, q.adjustment) for q in quotes] == [(12_000, -1000), (12_000, -1500)]
    with pytest.raises(sizing.InputError, match="no rate for GBP"):
        read(bids[:1])


def test_adjustments_add_up_and_a_bad_one_is_named():
    assert one_bid({"Scope adjustment": 500, "Commercial adjustment": -200})[0].adjustment == 300
    assert "adjustment was ignored" in one_bid({"Adjustment": "5 %"})[1]["ignored_entry"]
    with pytest.raises(sizing.InputError, match=r"adjustment: -200,000 takes off more .* 192,000"):
        one_bid({"Adjustment": -200_000})


@pytest.mark.parametrize(
    ("code", "currency"),
    [
        ("[$$-1009]#,##0", "CAD"),
        ("[$$-en-SG]#,##0", "SGD"),
        ("[$$-zh-Hant-TW]#,##0", "TWD"),
        ("[$-4809]$#,##0", "SGD"),
        ('[$-C09]"$"#,##0', "AUD"),
        ("[$$-2C0A]\\ #,##0", "ARS"),
        ("_-[$$-3C09]* #,##0.00_-;\\-[$$-3C09]* #,##0.00_-", "HKD"),
        ('"$"#,##0" NZD"', "NZD"),
        ("R$ #,##0", "BRL"),
        ("[$R-1C09] #,##0", "ZAR"),
        ("[$Rs.-4009] ##\\,##\\,##0", "INR"),
        ("#\\ ##0\\ [$kr-sv-SE]", "SEK"),
        ('[>=1000000]0.0,,"M €";[>=1000]0.0,"k€";0" €"', "EUR"),
        ('[<100]0;"£"#,##0', "GBP"),
    ],
)
def test_a_currency_in_a_number_format_is_converted(code, currency):
    file = workbook([HEAD, [*BID[:4], (8000, code)]])
    (quote,), warnings = read(file, **{"cost.rates": {currency: 0.5}})
    assert quote.price == 4000 and not warnings


@pytest.mark.parametrize(
    ("code", "shown"),
    [("[$$-407]#,##0", '"407"'), ("[$$-xx-ZZ]0", '"xx-ZZ"'), ('#,##0" Taler"', '"Taler"')],
)
def test_a_label_or_locale_that_is_not_understood_is_questioned(code, shown):
    (quote,), warnings = read(workbook([HEAD, [*BID[:4], (8000, code)]]))
    assert quote.price == 8000 and shown in warnings["currency"]


def test_a_vague_heading_does_not_hide_the_formats_currency():
    file = workbook([[*HEAD[:4], "Unit price ($)"], [*BID[:4], (8000, "[$$-4809]#,##0")]])
    assert read(file, **RATES)[0][0].price == 5600


def test_an_xls_files_formats_are_read_too():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Bids")
    for column, (title, cell) in enumerate(zip(HEAD, BID, strict=True)):
        sheet.write(0, column, title)
        code = '[=0]"-";[$$-4809]#,##0' if cell == 8000 else "General"
        sheet.write(1, column, cell, xlwt.easyxf(num_format_str=code))
    book.save("bids.xls")
    assert read(str(Path("bids.xls").absolute()), **RATES)[0][0].price == 5600


@pytest.mark.parametrize("price", ["₹ 7,90,000", "Rs. 7,90,000/-", "7,90,000.00 INR"])
def test_indian_grouping_in_text(price):
    file = text_file(f'{",".join(HEAD)}\nAlpha,lapple,1000,24,"{price}"\n')
    for catalogue in (file, [INLINE | {"price": price}]):
        assert read(catalogue, **RATES)[0][0].price == 9480


def test_the_warnings_about_one_bid_name_no_other():
    rows = [[*HEAD, "Total price", "Freight", "Guaranteed efficiency"], [*BID, None, "EXW"]]
    rows.append(["Beta", *BID[1:], 123_456, "FOB", "ca. 90"])
    loaded = scenario(workbook(rows))
    assert len(listed_quotes(loaded).warnings) == 3
    (only,) = listed_quotes(loaded, about=1).warnings
    assert re.findall("Alpha|Beta", "".join(only.parts)) == ["Alpha"]


@pytest.mark.parametrize("name", ["acceptance.toml", "acceptance-by-size.toml"])
def test_a_failed_acceptance_test_fails_both_guarantees(cli, name):
    checks = cli("rate", DUTY.with_name(name), "--json", status=3).data["acceptance"]
    assert [(check["metric"], check["corrected"], check["met"]) for check in checks] == [
        ("efficiency", approx(0.840655, rel=1e-5), False),
        ("pressure_drop", approx(1300 * (50 / 45) ** 2), False),
    ]


def test_bids_that_guarantee_a_breach_are_rejected_and_both_guarantees_are_shown(cli):
    words = ["size", DUTY, "--set", "search.catalogue=two-guarantees.csv"]
    ranks = {quote["vendor"]: quote["rank"] for quote in cli(*words, "--json").data["quotes"]}
    assert ranks == {"Alpha": 1, "Gamma": None, "Delta": None}
    printed = " ".join(cli(*words, "-o", "out.xlsx").stdout.split())
    assert "Gamma G-1000: rejected on its guarantee" in printed
    assert "guarantees 90 % and 2000 mg/m3" in printed and "2000 mg/m3" in text_in("out.xlsx")
    assert "judge_bids_on" not in printed


@pytest.mark.slow
@pytest.mark.parametrize(
    "rule",
    [{"search.diameters": ["900 mm"]}, {"search.counts": [30]}, {"uncertainty.confidence": 0.9}],
    ids=str,
)
def test_a_rejection_by_a_list_or_the_confidence_points_to_judging_on_guarantees(rule):
    bid = INLINE | {"efficiency": 0.88, "pressure_drop": "1400 Pa"}
    bids = [bid, bid | {"vendor": "Beta", "diameter": "900 mm", "quantity": 30}]
    assert "search.judge_bids_on" in str(sizing.size(scenario(bids, **rule)))
    asked = rule | {"search.judge_bids_on": "guarantees"}
    assert "search.judge_bids_on" not in str(sizing.size(scenario(bids, **asked)))


def test_an_award_carries_the_winners_words_as_text(cli):
    words = {"remarks": "=1+1 <b>", "exclusions": "Ladders", "delivery": "9 weeks"}
    result = sizing.rate(
        scenario([INLINE | words | {"model": "A1", "validity": "60 days"}], design={"quote": "A1"})
    )
    result.write_workbook("award.xlsx")
    for shown in (str(result), text_in("award.xlsx")):
        assert all(text in shown for text in (*words.values(), "60 days", "192,000 USD"))


def test_long_remarks_are_cut_on_one_screen_and_whole_in_full(cli):
    remark = "Ladders and platforms are by others. " * 20 + "Last words"
    rows = [[*HEAD, "Guaranteed efficiency", "Remarks"]]
    rows += [[f"Vendor {number}", *BID[1:], 90, remark] for number in range(6)]
    words = ["size", DUTY, "--set", f"search.catalogue={workbook(rows)}"]
    printed = cli(*words).stdout
    assert len(printed.splitlines()) <= 45 and "Vendor 4" in printed
    assert " ".join(cli(*words, "--full").stdout.split()).count("Last words") >= 6


def test_no_chance_is_shown_for_the_dust_at_a_loading_beyond_the_test_rigs():
    heavy = {"dust.loading": "3 kg/m3", "limits.outlet_loading": None}
    assert "Chance" in str(sizing.size(scenario("bids.csv")))
    assert "Chance" not in str(sizing.size(scenario("bids.csv", **heavy)))


def test_a_currency_in_an_ods_file_is_converted():
    def cell(value):
        if isinstance(value, str):
            return f'<table:table-cell office:value-type="string"><text:p>{value}</text:p>'
        kind = '"currency" office:currency="SGD"' if value == 8000 else '"float"'
        return f'<table:table-cell office:value-type={kind} office:value="{value}">'

    rows = ["".join(f"{cell(value)}</table:table-cell>" for value in row) for row in (HEAD, BID)]
    body = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    prefix = "urn:oasis:names:tc:opendocument:xmlns"
    names = " ".join(f'xmlns:{name}="{prefix}:{name}:1.0"' for name in ("office", "table", "text"))
    with zipfile.ZipFile("bids.ods", "w") as book:
        book.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        book.writestr("META-INF/manifest.xml", "<manifest/>")
        book.writestr(
            "content.xml",
            f"<office:document-content {names}><office:body><office:spreadsheet>"
            f'<table:table table:name="Bids">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        )
    (quote,), warnings = read(str(Path("bids.ods").absolute()), **RATES)
    assert quote.price == approx(8000 * 0.7) and "currency" not in warnings
