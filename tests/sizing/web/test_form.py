"""What the page makes of its values: the same as the command line, from no file but its own."""

import html
import io
import json
import re
import shutil
import tomllib
from pathlib import Path

import openpyxl
import pytest
import yaml

import sizing
from sizing.web.form import Form
from sizing.web.routes import make_app
from sizing.web.uploads import Uploads

ROOT = Path(__file__).parents[3]
BIDS = ROOT / "tests/data/bids"
FILES = [*sorted(ROOT.glob("scenarios/*.toml")), ROOT / "tests/data/format-1/scenario.toml"]
SIZES = "size (um),passing (%)\n2,6\n5,18\n10,35\n20,58\n50,86\n200,100\n"


class Page:
    """Does what page.js does."""

    def __init__(self, file):
        Path("uploads").mkdir()
        self.form = Form(str(file), Uploads(Path("uploads").absolute()))
        self.client, self.state = make_app(self.form, "/t").test_client(), dict(self.form.start)

    def enter(self, values):
        self.state |= values
        self.reply = self.client.post("/t/answer", data=self.state).json
        return {fault["field"]: fault["text"] for fault in self.reply["faults"]}

    def drop(self, kind, name, content):
        data = self.state | {"file": (io.BytesIO(content), name)}
        return self.enter(self.client.post(f"/t/upload/{kind}", data=data).json["values"])

    def design(self):
        """By the page's own scenario, and by its download, which must agree."""
        assert self.enter({}) == {}
        Path("out.toml").write_bytes(
            self.client.get(f"/t/{self.reply['number']}/scenario.toml").data
        )
        own = figures(self.form.scenario(self.state))
        assert figures(sizing.load("out.toml")) == pytest.approx(own)
        return pytest.approx(own)


def figures(scenario):
    design = sizing.size(scenario).design
    return [
        design[k] for k in ("count", "diameter_m", "efficiency", "pressure_drop_pa", "annual_cost")
    ]


@pytest.mark.slow
@pytest.mark.parametrize("file", [*FILES, BIDS / "duty.toml"], ids=lambda file: file.stem)
def test_nothing_is_lost_in_the_form(file):
    def whole(scenario):
        data = scenario.model_dump()
        sizes, search = data["dust"]["sizes"], data["search"]
        sizes["d50"] = sizes.pop("median") or sizes["d50"]
        if isinstance(search["catalogue"], str):
            search["catalogue"] = [search["catalogue"]]
        return data

    page, expected = Page(file), whole(sizing.load(file))
    assert whole(page.form.scenario(page.state)) == expected
    # Each field's text means what the file's value does, if it is typed afresh.
    page.form.start = {}
    assert whole(page.form.scenario(page.state)) == expected
    assert page.enter({}) == {}
    assert page.client.get(f"/t/{page.reply['number']}/later").json["parts"]["tables"]


def test_yaml_with_nulls_and_other_spellings_passes_through():
    data = tomllib.loads((ROOT / "scenarios/starter.toml").read_text(encoding="utf-8"))
    data["Gas"] = {key.upper(): value for key, value in data.pop("gas").items()} | {"oxygen": None}
    data["cases"] = [{"name": "Dry", "set": {"gas.water": None}}]
    data["cost"]["Steel per kg"] = 2.125
    Path("my.yaml").write_text(yaml.safe_dump(data))
    page = Page("my.yaml")
    assert page.state["gas.flow"] == "42000 m3/h"
    assert '"gas.water" = "none"' in page.state["rest"]
    assert page.design() == figures(sizing.load("my.yaml"))


@pytest.mark.parametrize("file", [ROOT / "scenarios/retrofit.toml", BIDS / "duty.toml"])
def test_typing_does_not_refit_the_files_tests_or_guarantees(file):
    page, typed = Page(file), {"dust.density": "3000 kg/m3", "gas.temperature": "80 degC"}
    page.enter(typed)
    overridden = sizing.load(file).with_overrides(typed)
    assert page.design() == figures(overridden)
    data = overridden.model_dump(exclude_unset=True)
    if overridden.search.catalogue:
        data["search"]["catalogue"] = str(BIDS / "as-received.xlsx")
    assert page.design() != figures(sizing.Scenario.model_validate(data))


def test_uploaded_quotes_are_for_the_duty_at_that_moment():
    shutil.copy(BIDS / "as-received.xlsx", ".")
    text = (BIDS / "duty.toml").read_text(encoding="utf-8")
    other = re.sub("catalogue.*", "", text).replace("42000", "9000")
    Path("other.toml").write_text(other.replace("water", 'altitude = "900 m"\nwater'), "utf-8")
    page, asked = Page("other.toml"), sizing.load(BIDS / "duty.toml")
    page.enter({"gas.flow": "42000 m3/h", "gas.altitude": ""})
    assert page.drop("bids", "bids.xlsx", (BIDS / "as-received.xlsx").read_bytes()) == {}
    assert page.design() == figures(asked)
    page.enter({"gas.flow": "45000 m3/h"})
    assert page.design() == figures(asked.with_overrides({"gas.flow": "45000 m3/h"}))


def test_quotes_typed_into_the_text_are_for_the_pages_duty():
    page = Page("example:dryer-bank")
    quote = 'vendor = "A", diameter = "1 m", price = 9000, quantity = 8, type = "lapple"'
    text = f'search.catalogue = [{{ {quote}, efficiency = "80 %" }}]\n{page.state["rest"]}'
    page.enter({"gas.flow": "60000 m3/h", "rest": text})
    assert page.design().expected[2] == pytest.approx(0.8)


def test_a_sheet_of_quotes_can_be_chosen():
    book = openpyxl.Workbook()
    for sheet in (book.active, book.create_sheet("Second #2")):
        sheet.append(["vendor", "model", "type", "diameter [mm]", "price"])
        sheet.append([f"Maker of {sheet.title}", "M", "stairmand-he", 900, 5000])
    book.save("two.xlsx")
    page = Page("example:dryer-bank")
    assert "search.catalogue" in page.drop("bids", "two.xlsx", Path("two.xlsx").read_bytes())
    chosen = re.search('value="([^"]*)">Second #2', page.reply["parts"]["bids"])[1]
    assert page.enter({"search.catalogue": html.unescape(chosen)}) == {}
    assert "Maker of Second #2" in page.reply["parts"]["head"]


def test_a_relaxation_of_a_cases_limit_rewrites_the_text():
    page = Page("example:dryer-bank")
    case = '[[cases]]\nname = "Peak"\nset = { "limits.pressure_drop.max" = "300 Pa" }'
    page.enter({"rest": f"{page.state['rest']}\n{case}"})
    buttons = re.findall("data-set='(.*?)'><b>Relax Pressure", page.reply["parts"]["verdict"])
    assert page.enter(json.loads(buttons[0])) == {}
    assert "No design" not in page.reply["parts"]["head"]
    assert "300 Pa" not in page.state["rest"]


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"gas.flow": ""}, "gas.flow", "is missing"),
        ({"gas.composition": "{ N2 = 79, Oz = 21 }"}, "gas.composition", "Oz"),
        ({"limits.efficiency.max": "50 %"}, "limits.efficiency.min", "is above max"),
        ({"dust.sizes.gsd": "2"}, "dust.sizes.d10", "mixes two forms"),
        ({"dust.sizes.d50": "25"}, "dust.sizes.d50", "unit"),
        ({"search.types": "laple"}, "search.types", "did you mean"),
        ({"cost.material": "gold"}, "cost.material", "no known price"),
        ({"cost.currency": "EUR"}, "cost.rates", "is in US dollars"),
        ({"rest": "name = "}, "rest", "is not valid TOML"),
        ({"rest": "gas = 5"}, "rest", "must be a table"),
        ({"rest": "[blowr]"}, "rest", "did you mean"),
        ({"rest": "#" * (1 << 21)}, "rest", "over the limit of 1 MB"),
        ({"rest": 'gas.flow = "1 m3/s"'}, "gas.flow", "keep one"),
    ],
)
def test_a_fault_goes_beside_its_field(values, field, words):
    faults = Page("example:starter").enter(values)
    assert list(faults) == [field]
    assert words in faults[field]


@pytest.mark.parametrize(
    "text",
    [
        'dust.sizes.file = "PATH"',
        'search.catalogue = "PATH"',
        'search.catalogue = ["PATH#Sheet"]',
        'search.catalogue = "lab.csv#/../PATH"',
        'cases = [{ name = "A", set = { "dust.sizes.file" = "PATH" } }]',
        'design = { type = "lapple", diameter = "1 m" }\ntests = [{ name = "A", efficiency = 0.8, '
        'set = { "gas.flow" = "1 m3/s", "dust.sizes" = { file = "PATH" } } }]',
        'search.guaranteed_at = { "dust.sizes.file" = "PATH" }\nsearch.catalogue = [{ vendor = "A",'
        ' type = "lapple", diameter = "1 m", price = 1, quantity = 8, efficiency = 0.9 }]',
    ],
)
def test_a_typed_path_is_not_followed_and_tells_nothing(text, tmp_path):
    for name in ("lab.csv", "here.csv"):
        Path(name).write_text(SIZES)
    scenario = 'gas = { flow = "9 m3/s", temperature = "300 K" }\ndust.density = "2 g/cm3"\n'
    Path("my.toml").write_text(scenario + 'dust.sizes.file = "lab.csv"')
    page = Page("my.toml")
    assert page.enter({}) == {}
    page.state |= {"dust.sizes.file": ""} if text.startswith("dust") else {}
    for folder in ("", f"{tmp_path.as_posix()}/", "../"):
        here, gone = (
            str(page.enter({"rest": text.replace("PATH", folder + name)}))
            for name in ("here.csv", "gone.csv")
        )
        assert "the page opens no file by its name" in here
        assert here.replace("here.csv", "gone.csv") == gone


def test_an_upload_stays_in_its_folder_and_replaces_no_other():
    page = Page("example:dryer-bank")
    assert page.drop("lab", "../../lab.csv", SIZES.encode()) == {}
    assert [path.name for path in Path().iterdir()] == ["uploads"]
    first, state = page.design(), dict(page.state)
    page.drop("lab", "../../lab.csv", SIZES.replace(",35", ",30").encode())
    assert page.design() != first.expected
    page.enter(state)
    assert page.design() == first.expected


def test_the_enquirys_own_warnings_are_shown():
    page = Page("example:dryer-bank")

    def tables(values):
        assert page.enter(values) == {}
        return page.client.get(f"/t/{page.reply['number']}/later").json["parts"]["tables"]

    assert "Before you send" not in tables({"gas.flow": "40 m3/s"})
    assert "Vendors are not told of your lists" in tables({"search.counts": "16, 32"})
