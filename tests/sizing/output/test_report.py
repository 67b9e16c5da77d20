import html
import re
import shutil
from pathlib import Path

import pytest
from pytest import approx

import sizing

DRYER = "example:dryer-bank"


def page_of(cli, *words, status=0):
    cli(*words, "--report", "r.html", status=status)
    return Path("r.html").read_text(encoding="utf-8")


@pytest.mark.slow
def test_it_holds_every_part_and_needs_no_other_file(cli):
    page = page_of(cli, "size", "example:vendor-quotes", "--units", "us")
    assert set(re.findall("<h2>(.*?)</h2>", page)) >= {
        "Limits",
        "General arrangement",
        "Elevation",
        "Plan",
        "Grade efficiency",
        "Size distributions",
        "Pareto front",
        "Quotes",
        "Cases",
        "Costs, in USD",
        "Assumptions",
        "Defaults used",
    }
    assert page.count("<svg") == 7 and "inH2O" in page and sizing.__version__ in page
    assert not re.search(r'<script|<img|\bsrc=|@import|href="(?!#|data:)|url\((?!#)', page)


def headings(page):
    return re.findall("<h2>(.*?)</h2>", page)


@pytest.mark.slow
def test_the_title_block_and_the_duty_come_first(cli):
    page = page_of(cli, "size", "example:wood-boiler", "--set", "project.tag=<CY-1>")
    assert page.index("&lt;CY-1&gt;") < page.index("<h1") and headings(page)[0] == "Duty"
    assert "datasheet" not in page.lower()


def test_what_has_nothing_to_show_is_left_out(dryer):
    quote = {
        "vendor": "A",
        "type": "stairmand-he",
        "diameter": "997 mm",
        "price": 9,
        "quantity": 32,
    }
    sizing.size(dryer.with_overrides({"search.catalogue": [quote]})).write_report("r.html")
    found = set(headings(Path("r.html").read_text(encoding="utf-8")))
    assert "Grade efficiency" in found
    assert not found & {
        "Pareto front",
        "Diameter against count",
        "Best at each count",
        "Side by side",
    }


def test_an_award_shows_nothing_of_the_losing_bids(cli):
    page = page_of(cli, "rate", "example:bids-dryer", "--quote", "MM-900")
    assert "Madeup Metal" in page and not re.search("Fictional|Pretend|Imaginary|V-1100", page)


@pytest.mark.slow
def test_the_plots_of_two_stages_say_which_bank_varies(cli):
    page = page_of(cli, "size", "example:two-stages")
    assert "Pareto front" in headings(page) and "Only the last bank varies" in page


@pytest.mark.slow
def test_the_drawing_is_to_scale_and_fully_dimensioned(cli):
    page = page_of(cli, "rate", DRYER, status=3)
    labels = {
        "D 1550",
        "a 775",
        "b 387.5",
        "De 775",
        "S 968.8",
        "h 3100",
        "Lc 3100",
        "B 387.5",
        "H 6200",
    }
    assert labels <= set(re.findall("<text[^>]*>(.*?)</text>", page))
    outline = re.search('<polygon class="body" points="(.*?)"', page)[1]
    (right, roof), (_, barrel), (spout, bottom), *_, (left, _) = (
        map(float, point.split(",")) for point in outline.split()
    )
    ratios = [length / (right - left) for length in (barrel - roof, bottom - roof, right - spout)]
    assert ratios == approx([2, 4, 0.375], abs=0.01)


def test_with_no_design_it_shows_what_to_relax(cli):
    page = page_of(
        cli, "size", DRYER, "--set", "search.types=3", "--set", "limits.count.max=6", status=3
    )
    assert "No design meets the limits" in page and "7 × 1468 mm Lapple" in page


@pytest.mark.slow
def test_users_text_is_escaped(dryer):
    text = '<script>"$\\x$&'
    quote = {"vendor": text, "model": text, "type": text, "diameter": "997 mm", "price": 1}
    named = {
        "name": text,
        "cost.currency": text,
        "cases": [{"name": text}],
        "search.catalogue": [quote],
    }
    result = sizing.size(dryer.with_overrides(named | {"types": {text: {"base": "stairmand-he"}}}))
    result.write_report("r.html")
    for page in (Path("r.html").read_text(encoding="utf-8"), result._repr_html_()):
        assert "<script" not in page and f"32 × 997 mm {text}" in html.unescape(page)


@pytest.mark.slow
def test_the_resolved_scenario_reproduces_the_result_without_its_files(cli):
    Path("lab.csv").write_text("Size (um),% passing\n5,10\n15,40\n30,80\n50,95")
    words = ["size", "example:vendor-quotes", "--set", "dust.sizes.file=lab.csv"]
    expected, page = cli(*words, "--json").data, page_of(cli, *words)
    Path("lab.csv").unlink()
    resolved = html.unescape(re.search('<pre id="scenario">(.*?)</pre>', page, re.DOTALL)[1])
    assert ".csv" not in resolved
    Path("again.toml").write_text(resolved, encoding="utf-8")
    again = cli("size", "again.toml", "--json").data["design"]
    for key, value in expected["design"].items():
        assert again[key] == (value if isinstance(value, str) else approx(value))


# What sticks out of the page or of its picture, and which labels lie on top of each other.
LAYOUT_FAULTS = """() => {
  const faults = [];
  for (const part of [document.documentElement, ...document.querySelectorAll("section")])
    if (part.scrollWidth > part.clientWidth + 1) faults.push("wide: " + part.innerText);
  for (const svg of document.querySelectorAll("svg")) {
    const frame = svg.getBoundingClientRect();
    const texts = [...svg.querySelectorAll("text")];
    const labels = texts.map(text => [text.textContent, text.getBoundingClientRect()]);
    labels.forEach(([text, a], i) => {
      if (a.left < frame.left - 1 || a.right > frame.right + 1) faults.push("cut off: " + text);
      if (a.top < frame.top - 1 || a.bottom > frame.bottom + 1) faults.push("cut off: " + text);
      for (const [other, b] of labels.slice(0, i)) {
        const across = Math.min(a.right, b.right) - Math.max(a.left, b.left);
        const down = Math.min(a.bottom, b.bottom) - Math.max(a.top, b.top);
        if (across > 2 && down > 2) faults.push(text + " overlaps " + other);
      }
    });
  }
  return faults;
}"""


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("chromium"), reason="there is no chromium on PATH")
def test_in_a_browser_nothing_overlaps_or_is_cut_off(cli):
    from playwright.sync_api import sync_playwright

    offline = [
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--disable-quic",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=offline)
        page, requests = browser.new_page(), []
        page.on("request", lambda request: requests.append(request.url))
        for name in ("vendor-quotes", "boiler-multicyclone"):
            page_of(cli, "size", f"example:{name}")
            page.goto(Path("r.html").absolute().as_uri())
            for width in (1100, 375):
                page.set_viewport_size({"width": width, "height": 800})
                assert page.evaluate(LAYOUT_FAULTS) == [], (name, width)
            for paper in ("A4", "Letter"):
                assert 2 <= len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) <= 7
        browser.close()
    assert all(url.endswith("r.html") for url in requests)
