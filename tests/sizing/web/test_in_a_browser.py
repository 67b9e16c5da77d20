"""The page as its users meet it, by its labels. The answers to expect are the command line's."""

import os
import re
import shutil
from contextlib import ExitStack
from pathlib import Path

import ezdxf
import openpyxl
import pytest
from playwright.sync_api import expect

import sizing
from tests.browser import chromium, served, settled

pytestmark = pytest.mark.skipif(
    not shutil.which("chromium") and os.environ.get("CI") != "true",
    reason="there is no chromium on PATH",
)
BIDS = Path(__file__).parents[2] / "data" / "bids"
DRYER = "32 × 997 mm Stairmand HE"
TWO_SAMPLES = "Size (um),Kiln passing %,<i>Cooler</i> passing %\n" + (
    "1,2,1\n2,6,3\n5,18,9\n10,35,20\n20,58,40\n50,86,72\n100,97,91\n200,100,100\n"
)


@pytest.fixture(scope="module")
def browser():
    with chromium() as running:
        yield running


@pytest.fixture(scope="module")
def address():
    with served("example:dryer-bank", "--no-browser") as process:
        yield process.address


@pytest.fixture
def open_page(browser):
    """Every test fails on a console error, or on a request to anywhere else."""
    errors = []

    def opened(address, **options):
        page = stack.enter_context(browser.new_context(**options)).new_page()
        page.on("console", lambda line: line.type == "error" and errors.append(line.text))
        page.on("pageerror", errors.append)
        page.on("request", lambda sent: sent.url.startswith(address) or errors.append(sent.url))
        page.goto(address)
        settled(page)
        return page

    with ExitStack() as stack:
        yield opened
    assert errors == []


@pytest.fixture
def page(open_page, address):
    return open_page(address)


def field(page, label):
    return page.get_by_label(label, exact=True)


def bank(page):
    settled(page)
    return page.locator("#bank").inner_text()


def first_line(cli, *words):
    return cli(*words).stdout.splitlines()[0]


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


@pytest.mark.slow
def test_the_answer_follows_the_flow_and_the_units(page, cli):
    assert page.locator("label").first.inner_text() == "Gas flow"
    assert bank(page) == DRYER
    field(page, "Gas flow").fill("60000 acfm")
    words = "size", "example:dryer-bank", "--set", "gas.flow=60000 acfm"
    assert bank(page) == first_line(cli, *words) != DRYER
    for name in ("Elevation", "Plan", re.compile("^Efficiency .* likely")):
        expect(page.get_by_role("img", name=name)).to_be_visible()
    page.get_by_role("radio", name="US").check()
    assert bank(page) == first_line(cli, *words, "--units", "us")
    page.reload()
    assert bank(page) == first_line(cli, *words, "--units", "us")
    page.get_by_role("button", name="Start again").click()
    assert bank(page) == DRYER


@pytest.mark.slow
def test_a_typo_shows_beside_its_field_and_leaves_the_answer_stale(page, cli):
    flow = field(page, "Gas flow")
    flow.fill("180000 m3/hx")
    assert bank(page) == DRYER
    told = cli("size", "example:dryer-bank", "--set", "gas.flow=180000 m3/hx", status=2).stderr
    expect(flow).to_have_accessible_description(told.partition("gas.flow: ")[2].strip())
    expect(flow).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_role("alert")).to_contain_text("Stale")
    flow.fill("180000 m3/h")
    expect(page.get_by_role("alert")).to_be_hidden()
    expect(flow).to_have_accessible_description("")


@pytest.mark.slow
def test_a_slow_reply_never_overwrites_a_newer_one(page, cli):
    # The old reply is already in the browser, where aborting its request can't stop it.
    page.evaluate("""() => {
      const json = Response.prototype.json;
      Response.prototype.json = async function () {
        Response.prototype.json = json;
        const reply = await json.call(this);
        return new Promise((resolve) => (window.release = () => resolve(reply)));
      };
    }""")
    field(page, "Gas flow").fill("20000 m3/h")
    while not page.evaluate("Boolean(window.release)"):
        page.wait_for_timeout(20)
    field(page, "Gas flow").fill("90000 m3/h")
    newer = first_line(cli, "size", "example:dryer-bank", "--set", "gas.flow=90000 m3/h")
    assert bank(page) == newer
    page.evaluate("() => { release(); return new Promise((done) => setTimeout(done, 100)); }")
    assert bank(page) == newer


@pytest.mark.slow
def test_a_labs_file_is_shown_and_its_sample_chosen(page, cli):
    Path("lab.csv").write_text(TWO_SAMPLES)
    field(page, "Lab's size file").set_input_files("lab.csv")
    expect(page.get_by_role("alert")).to_contain_text("Stale")
    field(page, "Sample").select_option(index=2)
    settings = "--set", "dust.sizes.file=lab.csv", "--set", "dust.sizes.sample=2"
    assert bank(page) == first_line(cli, "size", "example:dryer-bank", *settings) != DRYER
    expect(page.get_by_role("img", name="Size distribution curve")).to_be_visible()
    expect(page.get_by_role("cell", name="<i>Cooler</i>")).to_be_visible()
    Path("lab.csv").unlink()
    assert first_line(cli, "size", download(page, "Scenario")) == bank(page)
    page.get_by_role("button", name="Remove lab.csv").click()
    assert bank(page) == DRYER


@pytest.mark.slow
def test_a_file_can_be_dragged_in_and_one_too_large_is_refused(page):
    dragged = page.evaluate_handle("""() => {
      const data = new DataTransfer();
      data.items.add(new File([new Uint8Array(80 << 20)], "huge.csv"));
      return data;
    }""")
    field(page, "Lab's size file").dispatch_event("drop", {"dataTransfer": dragged})
    assert bank(page) == DRYER
    expect(page.get_by_text("huge.csv: is over the limit of 20 MB")).to_be_visible()


@pytest.mark.slow
def test_quotes_are_ranked_and_can_be_rated(open_page, cli):
    text = (BIDS / "duty.toml").read_text(encoding="utf-8")
    Path("duty.toml").write_text(re.sub("catalogue.*", "", text), encoding="utf-8")
    with served("duty.toml", "--no-browser") as process:
        page = open_page(process.address)
        field(page, "Bids").set_input_files(BIDS / "as-received.xlsx")
        assert bank(page) == first_line(cli, "size", BIDS / "duty.toml")
        expect(page.get_by_role("heading", name="Quotes")).to_be_visible()
        point = page.get_by_role("button", name=re.compile(r"^Rate \d")).last
        name = point.get_attribute("aria-label")
        point.click()
        assert name.startswith(f"Rate {bank(page)}:")
        assert first_line(cli, "rate", download(page, "Scenario")) == bank(page)


@pytest.mark.slow
def test_a_relaxation_is_a_button_that_gives_its_design(page):
    field(page, "Pressure drop, at most").fill("300 Pa")
    assert bank(page) == "No design meets the limits"
    expect(page.get_by_role("link", name="DXF")).to_be_hidden()
    button = page.get_by_role("button", name="Relax Pressure drop")
    value, design = re.search(r" to (.*)\s+gives (.*)", button.inner_text()).groups()
    button.click()
    assert bank(page) == design
    expect(field(page, "Pressure drop, at most")).to_have_value(value)


@pytest.mark.slow
def test_the_front_is_read_and_rated_by_pointer_and_by_keyboard(page, dryer, cli):
    page.get_by_role("button", name="Pin this answer").click()
    settled(page)
    points = page.get_by_role("group", name="Pareto front").get_by_role("button")
    points.nth(9).hover()
    design = page.get_by_role("tooltip").inner_text().splitlines()[0]
    front = sizing.pareto(dryer, ("efficiency", "annual_cost"), points=None)
    sizes = {f"{row.count} × {row.diameter_m * 1000:.0f} mm" for row in front.itertuples()}
    assert design.partition(" mm")[0] + " mm" in sizes
    points.nth(9).click()
    assert bank(page) == design != DRYER
    expect(page.get_by_role("row", name=f"Bank {DRYER} {design}")).to_be_visible()
    assert first_line(cli, "rate", download(page, "Scenario")) == design

    points.nth(9).press("ArrowRight")
    following = page.get_by_role("tooltip").inner_text().splitlines()[0]
    page.keyboard.press("Enter")
    assert bank(page) == following != design
    expect(points.nth(10)).to_be_focused()
    page.get_by_role("button", name="Back to the best design").press("Enter")
    assert bank(page) == DRYER


@pytest.mark.slow
def test_each_download_is_of_the_answer_shown(page, cli):
    field(page, "Gas flow").fill("123456 m3/h")
    design = bank(page)
    assert first_line(cli, "size", download(page, "Scenario")) == design != DRYER
    assert design in download(page, "Datasheet").read_text(encoding="utf-8")

    def cells(label):
        book = openpyxl.load_workbook(download(page, label))
        return [cell for sheet in book for row in sheet.values for cell in row]

    assert design in str(cells("Workbook"))
    assert pytest.approx(123456) in cells("Enquiry")
    radii = [circle.dxf.radius for circle in ezdxf.readfile(download(page, "DXF")).query("CIRCLE")]
    assert pytest.approx(float(design.split()[2]) / 2) in radii


@pytest.mark.slow
def test_users_text_stays_text(page):
    markup = "<img src=x onerror=alert(1)>'"
    field(page, "Currency").fill(markup)
    field(page, "Rest of the scenario").fill(f'name = "{markup}"')
    field(page, "Size D50 (mass median)").fill("20 um")
    field(page, "Spread (GSD)").fill("2")
    expect(page.get_by_text(f"{markup}: the lowest annual cost")).to_be_visible()
    settled(page)
    page.get_by_role("group", name="Pareto front").get_by_role("button").first.hover()
    expect(page.get_by_role("tooltip")).to_contain_text(markup)
    field(page, "Temperature").fill(markup)
    expect(field(page, "Temperature")).to_have_accessible_description(re.compile("<img src=x"))
    assert page.locator("img").count() == 1  # the page's own mark


@pytest.mark.slow
@pytest.mark.parametrize(("scheme", "is_dark"), [("light", False), ("dark", True)])
def test_it_fits_a_phone_in_light_and_dark(open_page, address, scheme, is_dark):
    page = open_page(address, viewport={"width": 360, "height": 740}, color_scheme=scheme)
    assert page.evaluate("document.documentElement.scrollWidth") == 360
    expect(page.get_by_role("link", name=DRYER)).to_be_in_viewport()
    colour = page.evaluate("getComputedStyle(document.body).backgroundColor")
    assert (max(map(int, re.findall(r"\d+", colour))) < 128) == is_dark
    unlabelled = "all => all.filter(each => each.labels?.length === 0).length"
    assert page.locator("input, select, textarea").evaluate_all(unlabelled) == 0
