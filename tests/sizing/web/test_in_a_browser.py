"""The page as its users meet it, by its labels. The answers to expect are the command line's."""

import os
import re
import shutil
from contextlib import ExitStack, contextmanager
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
PATIENCE = 90_000  # ms; a wait ends as soon as it can, so only a busy machine needs this much
expect.set_options(timeout=PATIENCE)
DRYER = "32 × 997 mm Stairmand HE"
LAPTOP = {"width": 1280, "height": 720}
PASTED = "Size (µm)\t% passing\n2\t2.5\n5\t8\n10\t20\n20\t45\n45\t78\n75\t93\n150\t100\n"
KILN_2 = """
service = "general"
gas = { flow = "25000 acfm", temperature = "350 degF" }
limits.efficiency.min = "75 %"
search = { types = ["stairmand-he"], diameter_step = "2 in" }
model.bypass = "2 %"
layout.plot = ["20 ft", "40 ft"]
cases = [{ name = "Turndown", set = { "gas.flow" = "17500 acfm" } }]
[dust]
density = "165 lb/ft3"
sizes.unit = "um"
sizes.sizes = [2, 5, 10, 20, 45, 75, 150]
sizes.passing = [2.5, 8, 20, 45, 78, 93, 100]
"""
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
        page.set_default_timeout(PATIENCE)
        page.on(
            "request",
            lambda sent: sent.url.startswith((address, "blob:")) or errors.append(sent.url),
        )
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


def fill(page, values):
    for label, text in values.items():
        control = field(page, label)
        is_a_choice = control.evaluate("each => each.tagName") == "SELECT"
        control.select_option(text) if is_a_choice else control.fill(text)
    settled(page)


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()
    settled(page)


def named_in_the_tip(page, point):
    design = re.match("Rate (.*?):", point.get_attribute("aria-label"))[1]
    expect(page.get_by_role("tooltip")).to_contain_text(design)
    return design


def first_line(cli, *words):
    return cli(*words).stdout.splitlines()[0]


def download(page, label):
    with page.expect_download() as started:
        page.get_by_role("link", name=label).click()
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def on_show(page):
    """Every control's value, and the answer's text."""
    settled(page)
    read = "all => all.map(each => [each.name, each.type == 'text' || each.checked, each.value])"
    controls = page.locator(":is(input, select, textarea)[name]")
    return controls.evaluate_all(read), page.locator("#head, #verdict").all_inner_texts()


def save(page):
    with page.expect_download() as started:
        press(page, "Save")
    started.value.save_as(started.value.suggested_filename)
    return Path(started.value.suggested_filename)


def open_project(page, file):
    with page.expect_file_chooser() as chooser:
        press(page, "Open")
    chooser.value.set_files(file)
    expect(field(page, "Gas flow")).to_be_visible()
    settled(page)


@pytest.fixture
def job(open_page):
    """Starts a job. At its end the project is saved, and opened whole by another server."""

    @contextmanager
    def started(button, file):
        with served("--no-browser") as process:
            page = open_page(process.address, viewport=LAPTOP)
            press(page, button)
            yield page
            before = on_show(page)
            assert save(page) == Path(file)
        for dropped in (*Path().glob("*.csv"), *Path().glob("*.xlsx")):
            dropped.unlink()
        with served("--no-browser") as process:
            page = open_page(process.address, viewport=LAPTOP)
            open_project(page, file)
            assert on_show(page) == before

    return started


@pytest.mark.slow
def test_a_new_bank_is_sized_from_the_start_screen(job, cli):
    with job("Size a new bank", "Kiln 2.toml") as page:
        expect(page.get_by_role("link", name="The gas flow")).to_be_visible()
        expect(page.get_by_role("alert")).to_be_hidden()
        page.get_by_role("radio", name="US").check()
        fill(page, {"Gas flow": "25,000 acfm", "Temperature": "350 degF"})
        fill(page, {"Typical dust": "coal-spreader-stoker", "Efficiency, at least": "75 %"})
        assert re.match(r"\d+ × \d*[02468] in [A-Z]", bank(page))
        for name in ("General arrangement", "Limits", "Warnings"):
            card = page.locator(".card", has=page.get_by_role("heading", name=name, exact=True))
            expect(card.first).to_be_in_viewport(ratio=1)

        fill(page, {"Paste a size table": PASTED, "Particle density": "165 lb/ft3"})
        expect(field(page, "Typical dust")).to_have_value("")
        press(page, "Add a case")
        press(page, "Add a case")
        fill(page, {"Case 2: Name": "Turndown", "Case 2: Gas flow": "70 %"})
        press(page, "Remove case 1")
        expect(field(page, "Case 1: Name")).to_have_value("Turndown")
        fill(page, {"Project name": "Kiln 2", "Bypass": "2 %", "Plot available": "20 x 40 ft"})
        page.get_by_role("checkbox", name="Stairmand HE").check()
        design = bank(page)
        expect(page.locator("#governing")).to_contain_text("Turndown")
    Path("own.toml").write_text(KILN_2)
    for file in ("own.toml", "Kiln 2.toml"):
        assert first_line(cli, "size", file, "--units", "us") == design


@pytest.mark.slow
def test_an_existing_bank_is_checked_from_the_start_screen(job, cli):
    with job("Check an existing bank", "project.toml") as page:
        fill(page, {"Cyclone type": "stairmand-he", "Cyclone diameter": "1200 mm"})
        expect(page.get_by_role("img", name="Drawing of the existing cyclone")).to_be_visible()
        fill(page, {"Number of cyclones": "4", "Own type: Inlet width b": "250 mm"})
        fill(page, {"Gas flow": "67600 m3/h", "Temperature": "110 degC"})
        Path("lab.csv").write_text(TWO_SAMPLES)
        field(page, "Lab's size file").set_input_files("lab.csv")
        field(page, "Sample").select_option(index=1)
        fill(page, {"Particle density": "2400 kg/m3", "Efficiency, at least": "60 %"})
        expect(page.get_by_text("Meets every stated limit")).to_be_visible()

        press(page, "Add a test")
        fill(page, {"Test 1: Gas flow": "52000 m3/h", "Test 1: Efficiency": "79.5 %"})
        press(page, "Hold them at today's values, for test 1")
        curve = [(40000, 2300), (55000, 2100), (70000, 1550), (85000, 500)]
        for row, (flow, rise) in enumerate(curve, 1):
            point = f"Fan point {row}"
            fill(page, {f"{point}: flow": f"{flow} m3/h", f"{point}: pressure": f"{rise} Pa"})
        expect(page.get_by_role("img", name="Fan curve against the system")).to_be_visible()
        expect(page.locator("#head")).to_contain_text("FAILS a stated limit")
        press(page, "Keep, extend or replace it?")
        extended = bank(page)
        expect(page.get_by_role("cell", name="Replace")).to_be_visible()
        press(page, "Rate the existing bank")
        efficiency = page.get_by_role("definition").first.inner_text()
    rated = cli("rate", "project.toml", "--json", status=3).data["design"]
    assert efficiency == f"{rated['efficiency'] * 100:.1f} %"
    assert rated["inlet_velocity_m_s"] == pytest.approx(67600 / 3600 / 4 / (0.6 * 0.25))
    assert first_line(cli, "size", "project.toml") == extended


@pytest.mark.slow
def test_bids_are_compared_from_the_start_screen(job, cli):
    head = "Vendor,Model,Type,Diameter (mm),Quantity,Unit price,Guaranteed efficiency (%),"
    head += "Guaranteed pressure drop (Pa),Delivery,Remarks\n"
    Path("early.csv").write_text(head + "Ace,A9,Stairmand HE,900,8,9400,93,1250,12 weeks,No paint")
    Path("late.csv").write_text(head + "Best,B11,Vortex,1100,4,9000,92,1250,20 weeks,")
    with job("Compare bids", "project.toml") as page:
        fill(page, {"Gas flow": "42000 m3/h", "Temperature": "90 degC"})
        fill(page, {"Particle density": "1800 kg/m3", "Size D50 (mass median)": "25 um"})
        fill(page, {"Spread (GSD)": "2.5", "Efficiency, at least": "90 %"})
        expect(page.get_by_role("link", name="The bids")).to_be_visible()
        field(page, "Bids").set_input_files("early.csv")
        expect(page.locator("#bank")).to_contain_text("Ace A9")
        field(page, "Bids").set_input_files("late.csv")
        expect(page.locator("#bank")).to_contain_text("Best B11")
        assert page.get_by_role("img", name="Elevation").count() == 0  # a maker's own type
        for row in ("Price 36,000 USD for 4 75,200 USD for 8", "Delivery 20 weeks 12 weeks"):
            expect(page.get_by_role("row", name=row)).to_be_visible()
        expect(page.get_by_role("cell", name="No paint")).to_be_visible()
        field(page, "Adjustment for Best B11").press_sequentially("90000", delay=60)
        design = bank(page)
        assert "Ace A9" in design
        expect(field(page, "Adjustment for Best B11")).to_have_value("90000")

        fill(page, {"Awarded bid": "Ace A9"})
        press(page, "Add a test")
        fill(page, {"Test 1: Gas flow": "42000 m3/h", "Test 1: Efficiency": "91 %"})
        expect(page.locator("#head")).to_contain_text("FAILS its acceptance test")
    assert first_line(cli, "size", "project.toml") == design
    assert "FAILS its acceptance test" in cli("rate", "project.toml", status=3).stdout


@pytest.mark.slow
def test_unsaved_work_is_not_lost_without_a_question(page):
    questions = []
    page.on("dialog", lambda question: (questions.append(question.type), question.dismiss()))
    fill(page, {"Gas flow": "90000 m3/h"})
    for button in ("New", "Size a new bank", "Back to the project"):
        press(page, button)
    expect(field(page, "Gas flow")).to_have_value("90000 m3/h")
    assert questions == ["confirm"]
    save(page)
    for button in ("New", "Examples", "wood-boiler"):
        press(page, button)
    expect(page.get_by_text("is that of example:wood-boiler")).to_be_visible()
    assert questions == ["confirm"]


@pytest.mark.slow
def test_other_cells_of_a_labs_sheet_can_be_selected(page, cli):
    Path("lab.csv").write_text(TWO_SAMPLES)
    field(page, "Lab's size file").set_input_files("lab.csv")
    field(page, "Sample").select_option(index=1)
    sheet = page.get_by_role("region", name="The cells of lab.csv")
    amounts = sheet.get_by_title("Read as an amount")
    expect(amounts).to_have_text(["2", "6", "18", "35", "58", "86", "97", "100"])
    settled(page)
    page.get_by_role("radio", name="Select the amounts").check()
    for row in (2, 9):
        sheet.get_by_role("row").nth(row).get_by_role("cell").nth(2).click()
    expect(amounts).to_have_text(["1", "3", "9", "20", "40", "72", "91", "100"])
    settings = "--set", "dust.sizes.file=lab.csv", "--set", "dust.sizes.sample=2"
    assert bank(page) == first_line(cli, "size", "example:dryer-bank", *settings)


@pytest.mark.slow
def test_a_read_that_is_under_way_is_shown(page):
    held = []
    page.route("**/upload/lab", lambda route: held.append(route))
    Path("lab.csv").write_text(PASTED)
    field(page, "Lab's size file").set_input_files("lab.csv")
    expect(page.get_by_role("status")).to_have_text("Reading lab.csv…")
    while not held:
        page.wait_for_timeout(20)
    held[0].continue_()
    settled(page)
    expect(page.get_by_role("status")).to_be_empty()


@pytest.mark.slow
def test_the_studies_follow_their_controls(page):
    fill(page, {"Vertical axis": "power", "Input to vary": "gas.flow"})
    expect(page.locator("#front")).to_contain_text("Power (kW)")
    expect(page.get_by_role("img", name="Annual cost (USD) against Gas flow")).to_be_visible()
    press(page, "Show the sensitivity study")
    expect(page.get_by_role("img", name="Sensitivity chart")).to_be_visible()


@pytest.mark.slow
def test_the_answer_follows_the_flow_and_the_units(page, cli):
    assert page.locator("label").first.inner_text() == "Gas flow"
    assert bank(page) == DRYER
    field(page, "Gas flow").fill("60000 acfm")
    words = "size", "example:dryer-bank", "--set", "gas.flow=60000 acfm"
    assert bank(page) == first_line(cli, *words) != DRYER
    for name in (
        "Elevation",
        "Plan",
        "Grade efficiency curve",
        re.compile("^Efficiency .* prediction range"),
    ):
        expect(page.get_by_role("img", name=name, exact=True)).to_be_visible()
    page.get_by_role("radio", name="US").check()
    assert bank(page) == first_line(cli, *words, "--units", "us")
    page.reload()
    assert bank(page) == first_line(cli, *words, "--units", "us")
    page.once("dialog", lambda question: question.accept())
    press(page, "Start again")
    assert bank(page) == DRYER


@pytest.mark.slow
def test_a_typo_shows_beside_its_field_and_leaves_the_answer_stale(page, cli):
    flow = field(page, "Gas flow")
    flow.fill("180000 m3/hx")
    assert bank(page) == DRYER
    told = cli("size", "example:dryer-bank", "--set", "gas.flow=180000 m3/hx", status=2).stderr
    expect(flow).to_have_accessible_description(told.partition("gas.flow: ")[2].strip())
    expect(flow).to_have_attribute("aria-invalid", "true")
    expect(page.get_by_role("alert")).to_contain_text("Out of date")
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
    expect(page.get_by_role("alert")).to_contain_text("Out of date")
    field(page, "Sample").select_option(index=2)
    settings = "--set", "dust.sizes.file=lab.csv", "--set", "dust.sizes.sample=2"
    assert bank(page) == first_line(cli, "size", "example:dryer-bank", *settings) != DRYER
    expect(page.get_by_role("img", name="Size distribution curve")).to_be_visible()
    expect(page.get_by_role("cell", name="<i>Cooler</i>").first).to_be_visible()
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
    design = named_in_the_tip(page, points.nth(9))
    front = sizing.pareto(dryer, ("efficiency", "annual_cost"), points=None)
    sizes = {f"{row.count} × {row.diameter_m * 1000:.0f} mm" for row in front.itertuples()}
    assert design.partition(" mm")[0] + " mm" in sizes
    points.nth(9).click()
    assert bank(page) == design != DRYER
    expect(page.get_by_role("row", name=f"Bank {DRYER} {design}")).to_be_visible()
    assert first_line(cli, "rate", download(page, "Scenario")) == design

    points.nth(9).press("ArrowRight")
    following = named_in_the_tip(page, points.nth(10))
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
    for label in ("Datasheet", "Report"):
        assert design in download(page, label).read_text(encoding="utf-8")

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
    field(page, "Project name").fill(markup)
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
    unlabelled = "all => all.filter(each => !each.labels.length && !each.ariaLabel).length"
    assert page.locator("input, select, textarea").evaluate_all(unlabelled) == 0
