"""The datasheet to issue: what it says, what it keeps back, and that it prints on two sheets."""

import html
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

import sizing
from sizing.output.report.datasheet.notes import COMMERCIAL_WARNINGS

MONEY_WORDS = r"(?i)cost|price|quot|\bbid\b|USD|EUR|GBP|capital|annual|freight|scenario"
PROJECT = {
    "client": "Northfield Pellets",
    "tag": "CY-101",
    "reference": "P2291-DS-004",
    "revision": "B",
    "author": "The process group",
    "date": "3 May",
    "bids_due": "31 May",
    "notes": "Outdoors, and lagged.",
}
BID = {"vendor": "Zanzibar", "model": "ZX9", "diameter": "900 mm", "price": 8131, "quantity": 8}
CROWDED = {
    "service": "abrasive",
    "search": {},
    "gas.temperature": "450 degC",
    "dust": {"typical": "coal-spreader-stoker", "loading": "12 g/m3"},
    "upstream": [{"type": "stairmand-ht", "diameter": "2 m"}],
    "layout.plot": "3 x 4 m",
    "design": {"type": "stairmand-he", "diameter": "800 mm", "count": 6},
    "limits.efficiency.min": "80 %",
    "limits.pm10_efficiency.min": "30 %",
    "limits.height.max": "5 m",
    "project.notes": "Each hopper needs a level switch, a poke hole and a hinged door.\n" * 5,
    "cases": [
        {"name": "Turndown", "in_service": "50 %", "set": {"gas.flow": "45 %"}},
        {"name": "Start-up, cold", "set": {"gas.temperature": "40 degC"}},
        {"name": "Upset", "set": {"dust.loading": "90 g/m3", "limits.efficiency.min": "97 %"}},
        {"name": "Future", "set": {"gas.flow": "130 %"}},
        {"name": "Fine feed", "set": {"dust.sizes.scale": 0.5}},
    ],
}


def example(name, changes=None):
    return sizing.load(f"example:{name}").with_overrides(changes or {})


def with_bids(*bids, **changes):
    return example("bids-dryer", {"search.catalogue": list(bids)} | changes)


def page_of(result, units="si"):
    result.write_datasheet("d.html", units)
    return Path("d.html").read_text(encoding="utf-8")


def text_of(page):
    return " ".join(html.unescape(re.sub(r"(?s)<style>.*?</style>|<[^>]*>", " ", page)).split())


def rows_of(page, label):
    """The other cells of each row with this label."""
    rows = (re.findall("<td[^>]*>(.*?)</td>", row) for row in re.findall("<tr>.*?</tr>", page))
    return [[html.unescape(cell) for cell in row[1:]] for row in rows if row[:1] == [label]]


def test_it_gives_each_duty_and_the_performance_on_the_permits_basis():
    result = sizing.size(example("wood-boiler"))
    page = page_of(result)
    pressure = 101_325 * (1 - 2.25577e-5 * 1600) ** 5.25588 - 2500
    actual = 14_500 * 458.15 / 273.15 * 101_325 / pressure
    assert rows_of(page, "Gas flow, actual") == [["m³/h", f"{actual:,.0f}", f"{0.4 * actual:,.0f}"]]
    ((unit, required, *predicted, outcome),) = rows_of(page, "Outlet loading")
    assert (unit, required, outcome) == ("mg/Nm3 dry @ 11 % O2", "≤ 150", "met")
    inlet = 1200 * 10 / (21 - 6.9 / 0.861)
    expected = [inlet * (1 - duty.efficiency) for duty in (result.design, *result.cases)]
    assert list(map(float, predicted)) == approx(expected, abs=0.06)
    assert len(rows_of(page, "– at 90 % confidence")) == 2
    assert page.count("<svg") == 3 and "from test-rig data" in page
    assert not re.search(r'<script|<img|\bsrc=|@import|href="(?!#|data:)|url\((?!#)', page)


def test_a_requirement_that_differs_by_duty_is_given_for_each():
    cases = [{"name": "Strict", "set": {"limits.efficiency.min": "77 %"}}]
    page = page_of(sizing.size(example("dryer-bank", {"cases": cases})))
    assert rows_of(page, "Efficiency")[0][1] == "by duty"
    assert rows_of(page, "– required") == [["%", "", "≥ 75, ≤ 85", "≥ 77, ≤ 85", ""]]


def test_with_upstream_banks_the_duty_is_that_of_the_whole_train():
    page = page_of(sizing.size(example("precleaner")))
    assert rows_of(page, "Inlet dust loading, actual") == [["g/m³", "80"]]
    assert "2 × 1600 mm Swift GP" in page and "beyond test-rig data" in page


def test_both_of_two_stages_are_named():
    result = sizing.size(example("two-stages"))
    first, last = (f"{s.count} × {s.diameter_m * 1000:g} mm" for s in result.stages)
    assert re.search(f"<h1>{first} [^<]*, then {last} ", page_of(result))


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", ["stoker-boiler", "retrofit", "vendor-quotes", "bids-dryer", "precleaner", "two-stages"]
)
def test_no_example_speaks_of_money(name):
    assert re.findall(MONEY_WORDS, page_of(sizing.size(example(name, {"name": "A"})))) == []


def test_it_holds_nothing_commercial_even_in_its_warnings():
    guarantees = {"efficiency": "ca. 99.5 %", "outlet_loading": "300 mg/m3"}
    winner = BID | guarantees | {"type": "stairmand-he", "remarks": "Payment up front"}
    loser = winner | {"vendor": "Quagga", "model": "QQ7", "price": 97_531, "currency": "EUR"}
    changes = {
        "gas.pressure": "3 bar",
        "cost.lost_dust_per_tonne": 577,
        "limits.annual_cost.max": 98_765_432,
        "limits.pressure_drop.max": "9 kPa",
        "search.guaranteed_at": {"gas.pressure": "3 bar"},
    }
    result = sizing.size(with_bids(winner, loser, **changes))
    codes = {found.code for found in result.warnings}
    assert codes >= {"bid_remarks", "approximate_guarantee", "pressure_vessel"}
    page = page_of(result)
    secrets = r"Zanzibar|ZX9|Quagga|QQ7|Payment|\b(8,?131|97,?531|577|98,?765)"
    assert re.findall(secrets, page) == re.findall(MONEY_WORDS, page) == []
    for said in ("pressure vessel", "is approximate", "those of this bank amount", "a claim"):
        assert said in text_of(page)


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"gas.temperature": "600 degC"}, "rated only to 400 °C. It needs another material"),
        ({"limits": {}, "search.objective": "power"}, "No limit was set on the dust"),
        ({"gas.flow": "42.000 m3/h", "cost.per_cyclone": "2.500 USD"}, "point in gas.flow"),
    ],
)
def test_a_warning_keeps_its_engineering_and_loses_its_prices(changes, said):
    design = {"design": {"type": "lapple", "diameter": "1 m", "count": 4}}
    scenario = example("starter", changes | design)
    page = page_of(sizing.size(scenario) if "limits" in changes else sizing.rate(scenario))
    assert said in text_of(page) and re.findall(MONEY_WORDS, page) == []


def test_every_warning_from_the_code_for_money_and_quotes_is_kept_back():
    package = Path(sizing.__file__).parent
    files = [package / "problem" / f"{name}.py" for name in ("cost", "catalogue", "quotes")]
    files += (package / "scenario" / "catalogue").glob("*.py")
    source = "".join(file.read_text(encoding="utf-8") for file in files)
    codes = set(re.findall(r'\bwarning\(\s*"(\w+)"', source))
    assert "currency" in codes and codes <= COMMERCIAL_WARNINGS


def test_a_failing_bank_is_marked_on_both_sheets(cli):
    cli("rate", "example:dryer-bank", "--datasheet", "d.html", status=3)
    first, second = Path("d.html").read_text(encoding="utf-8").split("<article")[1:]
    assert "FAILS a stated limit: efficiency" in first and "FAILS" in second
    assert rows_of(first, "Efficiency")[0][-1] == "FAILS" and "Meets" not in first


def test_a_bank_that_fails_only_on_its_cost_is_marked_without_the_figures(dryer):
    best = sizing.size(dryer)
    page = page_of(sizing.rate(dryer.with_overrides({"limits.annual_cost.max": 54_321}), best))
    assert "FAILS a stated limit: a commercial limit" in page
    assert re.findall(f"{MONEY_WORDS}|54,?321", page) == []


def test_a_failed_acceptance_test_is_shown():
    bid = BID | {"type": "stairmand-he", "efficiency": "93 %"}
    tests = [{"name": "Site", "efficiency": "91 %", "set": {"gas.flow": "42000 m3/h"}}]
    page = page_of(sizing.rate(with_bids(bid, design={"quote": "ZX9"}, tests=tests)))
    assert "FAILS its acceptance test" in page
    assert ["93 %", "91.0 %", "-2.0 points", "FAILS"] in rows_of(page, "Efficiency")


def test_a_miss_outside_the_duty_of_a_guarantee_is_not_shown_as_met():
    bid = BID | {"type": "stairmand-he", "efficiency": "90.5 %", "pressure_drop": "1250 Pa"}
    cases = [{"name": "Low", "set": {"gas.flow": "50 %"}}]
    page = page_of(sizing.size(with_bids(bid, cases=cases)))
    assert rows_of(page, "Efficiency")[0][-1] == "predicted miss"
    assert "this bank is predicted to give" in page and "Zanzibar" not in page


@pytest.mark.slow
def test_a_makers_own_type_gets_no_drawing_and_no_dimensions():
    bid = BID | {"efficiency": "93 %", "pressure_drop": "1250 Pa"}
    result = sizing.size(with_bids(bid, **{"limits.overall_height.max": "9 m"}))
    page = page_of(result)
    assert "<svg" not in page and "Body height" not in page and "that can be checked" in page
    assert rows_of(page, "Overall height") == [["m", "≤ 9", "unknown", "", "unchecked"]]
    result.write_report("r.html")
    assert not re.search('class="(drawing|arrangement)"|Body height', Path("r.html").read_text())


def test_a_typical_dust_and_a_service_are_declared():
    text = text_of(page_of(sizing.size(example("stoker-boiler"))))
    assert "typical, not measured" in text and "AP-42" in text
    assert "service, assumed from common practice" in text and "Plants often leak" in text


def test_the_title_block_has_the_users_text_or_blanks(dryer):
    def fields(changes):
        page = page_of(sizing.size(dryer.with_overrides(changes)))
        assert "<script" not in page
        found = re.findall("<small>(.*?)</small><span>(.*?)</span>", page)
        assert found[:10] == found[10:]
        return [html.unescape(text) for _, text in found[1:10]]

    assert fields({}) == [""] * 9
    typed = fields({"project": PROJECT, "dust.name": "<script>&"})
    assert sorted(typed) == sorted([*PROJECT.values(), "<script>&"])


def test_with_no_design_none_is_written(cli, dryer):
    tight = {"search.types": "lapple", "limits.count.max": 6}
    settings = [f"--set={key}={value}" for key, value in tight.items()]
    run = cli("size", "example:dryer-bank", *settings, "--datasheet", "d.html", status=3)
    assert "d.html was not written" in run.stderr
    with pytest.raises(sizing.InputError, match="no design"):
        sizing.size(dryer.with_overrides(tight)).write_datasheet("d.html")
    assert not Path("d.html").exists()


def test_it_replaces_neither_an_input_nor_the_report(cli):
    Path("sizes.html").write_text("Size (um),% passing\n5,10\n15,40\n30,80\n50,95")
    words = "size", "example:dryer-bank", "--datasheet"
    assert (
        "inputs" in cli(*words, "sizes.html", "--set=dust.sizes.file=sizes.html", status=2).stderr
    )
    assert "is both" in cli(*words, "d.html", "--report", "./d.html", status=2).stderr
    assert Path("sizes.html").read_text().startswith("Size") and not Path("d.html").exists()


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="there is no chromium on PATH")
def test_it_prints_on_two_sheets_with_nothing_cut_off():
    from playwright.sync_api import sync_playwright

    many = [{"name": f"Flow{n}" * 4, "set": {"gas.flow": f"{100 - n} %"}} for n in range(11)]
    results = [
        sizing.size(example("stoker-boiler")),
        sizing.size(example("wood-boiler", {"project": PROJECT})),
        sizing.size(example("boiler-multicyclone", {"project.notes": "WIDE WORDS " * 300})),
        sizing.size(example("precleaner", {"project.client": "x" * 300})),
        sizing.size(example("dryer-bank", {"cases": many})),
        sizing.rate(example("bids-dryer", {"design.quote": "V-1100"})),
        sizing.rate(example("wood-boiler", CROWDED)),
    ]
    sticking_out = """() => [...document.querySelectorAll("article, section, td, th, li, span")]
      .filter(part => part.clientWidth && part.scrollWidth > part.clientWidth + 1)
      .map(part => part.innerText)"""
    offline = ["--disable-background-networking", "--disable-component-update"]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        page = browser.new_page()
        for position, result in enumerate(results):
            for units, paper in (("si", "A4"), ("si", "Letter"), ("us", "Letter")):
                page.set_content(page_of(result, units))
                assert page.evaluate(sticking_out) == [], position
                sheets = len(re.findall(rb"/Type /Page\b", page.pdf(format=paper)))
                assert sheets == 2, (position, units, paper)
        browser.close()
