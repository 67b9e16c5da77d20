"""What the page makes of its values: the same as the command line, from no file but its own."""

import html
import io
import json
import random
import re
import shutil
import tempfile
import tomllib
from pathlib import Path
from typing import Annotated

import openpyxl
import pytest
import yaml
from pydantic import create_model

import sizing
from sizing.scenario.schema.fields import measured, one_of
from sizing.scenario.schema.gas import Gas
from sizing.web import fields, project
from sizing.web.form import Form
from sizing.web.routes import make_app
from sizing.web.uploads import Uploads

ROOT = Path(__file__).parents[3]
BIDS = ROOT / "tests/data/bids"
FILES = [
    *sorted(ROOT.glob("scenarios/*.toml")),
    ROOT / "tests/data/format-1/scenario.toml",
    ROOT / "tests/data/release-1.1.0/scenario.toml",
    BIDS / "duty.toml",
    BIDS / "purchase/acceptance.toml",
]
SIZES = "size (um),passing (%)\n2,6\n5,18\n10,35\n20,58\n50,86\n200,100\n"
KILN = {
    "gas.flow": "40000 m3/h",
    "gas.temperature": "180 degC",
    "dust.typical": "coal-spreader-stoker",
    "limits.efficiency.min": "75 %",
}
pytestmark = pytest.mark.slow


class Page:
    """Does what page.js does, on a server of its own."""

    def __init__(self, file=None, job="size"):
        Path("uploads").mkdir(exist_ok=True)
        self.uploads = Uploads(Path(tempfile.mkdtemp(dir="uploads")).absolute())
        start = project.open_path(str(file), self.uploads) if file else project.NEW_JOBS[job]
        self.client, self.state = make_app(start, self.uploads, "/t").test_client(), dict(start)

    def enter(self, values):
        self.state |= values
        self.reply = self.client.post("/t/answer", data=self.state).json
        return {fault["field"]: fault["text"] for fault in self.reply["faults"]}

    def drop(self, kind, name, content):
        data = self.state | {"file": (io.BytesIO(content), name)}
        return self.enter(self.client.post(f"/t/upload/{kind}", data=data).json["values"])

    def open(self, text, name="my.toml"):
        reply = self.client.post("/t/open", data={"file": (io.BytesIO(text.encode()), name)}).json
        self.state = reply.get("values", {})
        return reply.get("refusal") or self.enter({})

    def save(self):
        return self.client.post("/t/save", data=self.state).json["text"]

    def later(self, name):
        return self.client.get(f"/t/{self.reply['number']}/later/{name}").json["parts"][name]

    def text(self, part):
        return " ".join(html.unescape(re.sub("<[^>]*>", " ", self.reply["parts"][part])).split())

    def hint(self, key):
        """A field's placeholder, and the line below it."""
        form, name = self.reply["parts"]["form"], re.escape(key)
        found = re.search(f' name="{name}".*? placeholder="(.*?)".*?-note">(.*?)<', form, re.S)
        return found[1], html.unescape(found[2])

    def scenario(self):
        return Form(self.state, self.uploads).scenario()

    def design(self):
        """By the page's own scenario, its download and the saved project, which must agree."""
        assert self.enter({}) == {}
        download = self.client.get(f"/t/{self.reply['number']}/scenario.toml").text
        own = figures(self.scenario())
        for text in (download, self.save()):
            Path("out.toml").write_text(text, encoding="utf-8")
            assert figures(sizing.load("out.toml")) == pytest.approx(own)
        return pytest.approx(own)


def figures(scenario):
    design = sizing.size(scenario).design
    return [
        design[k] for k in ("count", "diameter_m", "efficiency", "pressure_drop_pa", "annual_cost")
    ]


@pytest.mark.parametrize("file", FILES, ids=lambda file: f"{file.parent.name}-{file.stem}")
def test_nothing_is_lost_in_the_form_or_in_a_saved_project(file):
    def whole(scenario):
        data = scenario.model_dump(exclude={"tests": True, "cases": {"__all__": {"set"}}})
        sizes, search = data["dust"]["sizes"], data["search"]
        sizes["d50"] = sizes.pop("median") or sizes["d50"]
        del search["guaranteed_at"]  # which the page spells out, as it does the tests' conditions
        if isinstance(search["catalogue"], str):
            search["catalogue"] = [search["catalogue"]]
        return data

    page, loaded = Page(file), sizing.load(file)
    assert whole(page.scenario()) == whole(loaded)
    assert page.design() == figures(loaded)
    form = page.reply["parts"]["form"]
    hidden = [key for key in page.state if fields.field_at(key) and f'name="{key}"' not in form]
    assert hidden == []
    assert page.later("tables")
    assert "Pareto front" in page.later("front")

    after_a_restart = Page()
    assert after_a_restart.open(page.save()) == {}
    assert {**after_a_restart.state, "files": 0, "file_name": 0} == {
        **page.state,
        "files": 0,
        "file_name": 0,
    }
    assert after_a_restart.text("verdict") == page.text("verdict")
    assert after_a_restart.open(f"# Edited by hand.\n{page.save()}") == {}
    assert after_a_restart.design() == figures(loaded)


def test_every_key_of_the_schema_has_a_labelled_control():
    schema = sizing.Scenario.model_json_schema()

    def keys(table, prefix):
        for name, entry in table["properties"].items():
            entry = entry.get("anyOf", [entry])[0]
            if "$ref" in entry:
                yield from keys(schema["$defs"][entry["$ref"].split("/")[-1]], f"{prefix}{name}.")
            elif "$ref" in entry.get("items", {}):
                own = schema["$defs"][entry["items"]["$ref"].split("/")[-1]]
                yield from keys(own, f"{prefix}{name}.1.")
            else:
                yield prefix + name

    page = Page()
    page.enter({"pasted": SIZES, "cases.1.name": "A", "tests.1.name": "A", "upstream.1.type": ""})
    form = page.reply["parts"]["form"]
    lacking = {key for key in keys(schema, "") if f' id="{key}"' not in form}
    tables = {"types", "search.guaranteed_at", "cases.1.set", "tests.1.set"}
    assert lacking == {"format", "dust.sizes.mean", *tables}
    labels = re.findall('<label for=".*?">(.*?)</label>', form)
    assert len(set(labels)) == len(labels) > 150


def test_a_new_key_needs_no_second_description(monkeypatch):
    gas = create_model(
        "WiderGas",
        __base__=Gas,
        dew_point=(Annotated[object, measured("temperature", "50 degC")], None),
        fuel=(Annotated[str, one_of(["coal", "oil"])], "coal"),
    )
    wider = create_model("Wider", __base__=sizing.Scenario, gas=(gas, ...))
    page = Page()
    monkeypatch.setattr(fields, "FIELDS", fields.schema_fields(wider))
    page.enter({"units": "us"})
    panel = page.reply["parts"]["form"].partition('id="panel-dust"')[0]
    assert '<label for="gas.dew_point">Gas dew point</label>' in panel
    assert page.hint("gas.dew_point")[0] == "like 120 °F"
    assert re.search('name="gas.fuel".*Coal \\(default\\).*<option value="oil">Oil<', panel)


def test_a_new_job_says_what_it_needs_until_four_values_answer_it():
    page = Page()
    for position, (key, text) in enumerate(KILN.items()):
        assert page.enter({}) == {}
        assert re.findall('href="#(.*?)"', page.reply["parts"]["needed"]) == [*KILN][position:]
        assert "number" not in page.reply
        page.state[key] = text
    data = {"service": "general", "gas": {"flow": "40000 m3/h", "temperature": "180 degC"}}
    data |= {"dust": {"typical": "coal-spreader-stoker"}, "limits": {"efficiency": {"min": 0.75}}}
    assert page.design() == figures(sizing.Scenario.model_validate(data))
    assert page.reply["parts"]["needed"] == ""


def test_each_field_says_what_was_read_or_what_is_assumed():
    page = Page()
    page.enter(
        KILN | {"gas.flow": "10000 Nm3/h", "gas.temperature": "546.3 K", "model.bypass": "5"}
    )
    assert page.hint("gas.flow")[1] == "Read as 20,000 m³/h, actual"  # at twice 273.15 K
    assert page.hint("model.bypass")[1] == "Read as 5 %"
    assert page.hint("dust.density") == ("2200 kg/m³", "Typical, not measured")
    assert page.hint("limits.inlet_velocity.max") == ("25 m/s", "Assumed for this service")
    assert page.hint("search.diameter_step")[0] == "50 mm"
    assert page.hint("cost.steel_per_kg") == ("15", "Placeholder, not market data")
    page.enter({"units": "us"})
    assert page.hint("gas.temperature") == ("like 190 °F", "Read as 523.67 °F")
    assert page.hint("search.diameter_step")[0] == "2 in"
    assert round(page.design().expected[1] / 0.0254, 9) % 2 == 0


def test_yaml_with_nulls_and_other_spellings_passes_through():
    data = tomllib.loads((ROOT / "scenarios/starter.toml").read_text(encoding="utf-8"))
    data["Gas"] = {key.upper(): value for key, value in data.pop("gas").items()} | {"oxygen": None}
    data["cases"] = [{"name": "Dry", "set": {"gas.water": None}}]
    data["cost"]["Steel per kg"] = 2.125
    Path("my.yaml").write_text(yaml.safe_dump(data))
    page = Page("my.yaml")
    assert page.state["gas.flow"] == "42000 m3/h"
    assert page.state["cases.1.set.gas.water"] == "none"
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
    page.enter({"gas.flow": "42000 m3/h", "gas.altitude": "", "search.judge_bids_on": "model"})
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
    chosen = re.search('value="([^"]*)">Second #2', page.reply["parts"]["form"])[1]
    assert page.enter({"search.catalogue": html.unescape(chosen)}) == {}
    assert "Maker of Second #2" in page.reply["parts"]["head"]


def test_an_adjustment_counts_as_if_the_bid_had_it():
    page = Page("example:bids-dryer")
    page.enter({})
    name = re.search('name="([^"]*)"[^>]*Adjustment for Madeup', page.reply["parts"]["verdict"])[1]
    assert name in page.enter({name: "much"})
    page.enter({name: "90000"})
    head, first, *others = (ROOT / "scenarios/bids-received.csv").read_text().splitlines()
    assert first.startswith("Madeup")
    Path("own.csv").write_text("\n".join([f"{head},Adjustment", f"{first},90000", *others]))
    plain = sizing.load("example:bids-dryer")
    assert page.design() == figures(plain.with_overrides({"search.catalogue": "own.csv"}))
    assert page.design() != figures(plain)


def test_an_acceptance_test_is_judged_beside_the_ranking_too(cli):
    file = BIDS / "purchase/acceptance.toml"
    page = Page(file)
    page.enter({})
    assert "FAILS its acceptance test" in cli("rate", file, status=3).stdout
    assert "FAILS its acceptance test" in page.text("verdict")


def test_a_banks_own_dimensions_make_its_type():
    page = Page(job="check")
    bank = {"design.type": "lapple", "design.diameter": "1200 mm", "design.count": "4"}
    assert page.enter(KILN | bank | {"types.as-built.inlet_width": "250 mm"}) == {}
    assert page.hint("types.as-built.inlet_height") == ("600 mm", "As the standard type")
    saved = page.save()
    velocity = sizing.rate(page.scenario()).design["inlet_velocity_m_s"]
    assert velocity == pytest.approx(40000 / 3600 / 4 / (0.6 * 0.25))
    assert page.open(saved.replace("250 mm", "260 mm")) == {}
    assert page.state.items() >= (bank | {"types.as-built.inlet_width": "260 mm"}).items()


@pytest.mark.parametrize("is_in_the_text", [False, True])
def test_a_relaxation_changes_a_cases_limit_where_it_stands(is_in_the_text):
    page, key = Page("example:dryer-bank"), "limits.pressure_drop.max"
    page.enter({"cases.1.name": "Low"})
    if is_in_the_text:
        page.enter({"rest": f'[[cases]]\nname = "Peak"\nset = {{ "{key}" = "300 Pa" }}'})
    else:
        page.enter({f"cases.1.set.{key}": "300 Pa"})
    buttons = re.findall("data-set='(.*?)'><b>Relax Pressure", page.reply["parts"]["verdict"])
    assert page.enter(json.loads(buttons[0])) == {}
    assert "No design" not in page.reply["parts"]["head"]
    assert "300 Pa" not in str(page.state)


def test_with_no_design_the_confidence_still_names_its_source():
    page = Page("example:starter")
    page.enter({"uncertainty.confidence": "99.9 %"})
    assert "Relax Confidence" in page.text("verdict")
    assert "(from test-rig data)" in page.text("verdict")
    assert "--set" not in page.text("verdict")


def test_the_case_that_governs_is_named():
    page = Page("example:dryer-bank")
    page.enter({"cases.1.name": "Turndown", "cases.1.set.gas.flow": "80 %"})
    assert "Governing case: Turndown (efficiency)" in page.text("head")


def test_the_studies_are_those_of_the_command_line(cli):
    page = Page("example:two-stages")
    page.enter({})
    design = html.unescape(re.search('aria-label="Rate (.*?):', page.later("front"))[1])
    page.enter(json.loads(re.search("data-set='(.*?)'", page.later("front"))[1]))
    assert ", then " in design
    assert design.partition(", then ")[2] in page.text("head")
    assert design.partition(", then ")[0] in html.unescape(page.later("tables"))
    page = Page("example:starter")
    page.enter({"vary.key": "gas.flow", "vary.values": "30000; 50000 m3/h", "sensitivity": "on"})
    table = sizing.sweep(sizing.load("example:starter"), {"gas.flow": "30000; 50000 m3/h"})
    for row in table.itertuples():
        assert f"{row.count} × {row.diameter_m * 1000:.0f} mm" in page.later("varied")
    said = " ".join(cli("sensitivity", "example:starter").stdout.split("\n\n")[-1].split())
    assert said in html.unescape(page.later("tornado"))
    page.enter({"vary.values": "1..2:9999 m3/s", "front.x": "annual_cost"})
    assert "give fewer" in page.later("varied")
    assert "two different axes" in page.later("front")


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        ({"gas.flow": "120 %"}, "gas.flow", "unit of flow"),
        ({"cases.1.name": "A", "cases.1.set.gas.flow": "9"}, "cases.1.set.gas.flow", "unit"),
        ({"cases.1.name": "A", "cases.1.in_service": "9"}, "cases.1.in_service", "a count"),
        ({"tests.1.name": "A"}, "tests.1.name", "has no result"),
        ({"tests.1.name": "A", "tests.1.efficiency": "9"}, "tests.1.set.gas.flow", "measured"),
        ({"blower.curve.1.flow": "9 m3/s"}, "blower.curve", "two or more"),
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


@pytest.mark.parametrize("folder", ["", "data/", "ABSOLUTE/"])
def test_an_opened_project_asks_for_its_files(folder, tmp_path):
    Path("data").mkdir()
    for name in ("lab.csv", "data/lab.csv"):
        Path(name).write_text(SIZES.replace(",35", ",30"))
    page, name = Page(), folder.replace("ABSOLUTE", tmp_path.as_posix()) + "lab.csv"
    page.drop("lab", "lab.csv", Path("lab.csv").read_bytes())  # it belongs to another project
    text = 'gas = { flow = "9 m3/s", temperature = "300 K" }\ndust.density = "2 g/cm3"\n'
    faults = page.open(f'{text}dust.sizes = {{ file = "{name}", scale = 0.5 }}')
    assert "the page opens no file by its name" in faults["dust.sizes.file"]
    assert f"Choose {name}" in page.text("needed")
    assert page.drop("named", "renamed.csv", SIZES.encode()) == {}
    Path("own.csv").write_text(SIZES)
    Path("own.toml").write_text(text + 'dust.sizes = { file = "own.csv", scale = 0.5 }')
    assert page.design() == figures(sizing.load("own.toml"))


def test_a_key_with_no_field_shows_in_the_text_box():
    page, text = Page(), (ROOT / "scenarios/boiler-multicyclone.toml").read_text(encoding="utf-8")
    faults = page.open(f'colour = "red"\n{text}\n[[cases]]\nname = "A"\nodd = 1\n')
    rest = tomllib.loads(page.state["rest"])
    assert rest["types"] == tomllib.loads(text)["types"]
    assert (rest["colour"], rest["cases"][-1]) == ("red", {"name": "A", "odd": 1})
    assert list(faults) == ["rest"]
    assert "my.toml: is not valid TOML" in page.open("gas = ")
    assert "my.toml: is over the limit of 1 MB" in page.open("#" * (2 << 20))


def test_an_unfinished_project_is_saved_as_it_stands(cli):
    page = Page(job="bids")
    typed = {"gas.flow": "40 000  m3/hx", "rest": "# mine\nbroken =", "pasted": "1\t2\n3\t4\n"}
    page.enter(typed | {"units": "us", "name": "../Kiln: 2"})
    assert page.client.post("/t/save", data=page.state).json["name"] == "_Kiln_ 2.toml"
    Path("half.toml").write_text(page.save(), encoding="utf-8")
    assert Page("half.toml").state.items() >= page.state.items()


def test_a_file_too_large_to_keep_is_saved_as_its_table():
    book = openpyxl.Workbook()
    for line in SIZES.split("\n"):
        book.active.append([int(cell) if cell.isdigit() else cell for cell in line.split(",")])
    notes, noise = book.create_sheet("Notes"), random.Random(1)
    for _ in range(100):
        notes.append([noise.randbytes(12_000).hex()])
    book.save("lab.xlsx")
    page = Page("example:dryer-bank")
    assert page.drop("lab", "lab.xlsx", Path("lab.xlsx").read_bytes()) == {}
    page.enter({"units": "us"})
    again = Page()
    assert again.open(page.save()) == {}
    assert again.state["units"] == "us"
    assert again.design() == page.design().expected


@pytest.mark.parametrize(
    "values",
    [
        {"units": "cubits"},
        {"job": "x"},
        {"colour": "red"},
        {"cases.x.name": "A"},
        {"cases.0.name": "A"},
        {"pinned": "9" * 5000},
        {"front.x": "beauty"},
        {"vary.key": "gas.colour"},
        *({name: text} for name in ("rated", "files") for text in ("{", "[]", "5", '{"a": []}')),
        *({"search.catalogue": text} for text in ("[", "{}", "[5]", '["\\ud800"]', "[" * 9000)),
    ],
    ids=lambda values: str(values)[:40],
)
def test_a_malformed_request_gets_400(values, client):
    for route in ("answer", "save", "upload/bids"):
        data = KILN | values | {"file": (io.BytesIO(b"a"), "a.csv")}
        assert client.post(f"/t/{route}", data=data).status_code == 400


@pytest.fixture(scope="module")
def client(tmp_path_factory):
    return make_app({}, Uploads(tmp_path_factory.mktemp("uploads")), "/t").test_client()


def test_a_request_for_the_wrong_thing_is_no_server_error(client):
    for route in ("open", "upload/lab"):
        assert (
            client.post(f"/t/{route}", data={"example": ""} if route == "open" else {}).status_code
            == 400
        )
    assert client.post("/t/open", data={"example": "../pyproject"}).status_code == 400
    assert client.post("/t/answer", json=[1]).status_code == 400
    assert client.get("/t/x/later/front").status_code == 400
    for path in ("999/later/front", "1/later/x", "1/x", f"{'9' * 5000}/report.html"):
        assert client.get(f"/t/{path}").status_code == 404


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
        return page.later("tables")

    assert "Before you send" not in tables({"gas.flow": "40 m3/s"})
    assert "Vendors are not told of your lists" in tables({"search.counts": "16, 32"})
