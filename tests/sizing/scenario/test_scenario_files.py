import codecs
import io
import json
import pickle
from pathlib import Path

import pytest
import tomli_w
from ruamel.yaml import YAML

import sizing

DRYER = {
    "name": "Séchoir",
    "gas": {
        "flow": "180 000 m³/h",
        "temperature": "90 °C",
        "density": "0,97 kg/m³",
        "viscosity": "21,4 µPa·s",
    },
    "dust": {
        "density": "1,2 g/cm³",
        "sizes": {"unit": "µm", "edges": [0, 5, 15, 30, 50, "inf"], "mass": [10, 30, 40, 15, 5]},
    },
    "limits": {"efficiency": {"min": "75 %", "max": 85}, "pressure_drop": {"max": "30 mbar"}},
}


def yaml_text(data):
    text = io.StringIO()
    YAML(typ="safe").dump(data, text)
    return text.getvalue()


def shouted(data):
    if isinstance(data, dict):
        return {key.upper(): shouted(value) for key, value in data.items()}
    return data.upper() if data in ("30 mbar", "180 000 m³/h", "inf") else data


WRITERS = {
    "toml": tomli_w.dumps,
    "yaml": yaml_text,
    "json": lambda d: json.dumps(d, ensure_ascii=False, indent=1),
}
SAVED_AS = {
    "utf-8": str.encode,
    "bom": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.encode("utf-16"),
    "utf-16-be": lambda text: codecs.BOM_UTF16_BE + text.encode("utf-16-be"),
    "utf-16, unmarked": lambda text: text.encode("utf-16-le"),
    "cp1252, crlf": lambda text: text.replace("\n", "\r\n").encode("cp1252"),
}


@pytest.mark.parametrize("form", WRITERS)
@pytest.mark.parametrize("saved", SAVED_AS)
@pytest.mark.parametrize("data", [DRYER, shouted(DRYER)], ids=["lower", "upper"])
def test_every_format_and_encoding_gives_example_c(form, saved, data):
    Path(f"x.{form}").write_bytes(SAVED_AS[saved](WRITERS[form](data)))
    result = sizing.size(sizing.load(f"x.{form}"))
    assert (result.name, result.design.count, result.design.diameter_m) == ("Séchoir", 32, 0.997)
    assert result.design.annual_cost == pytest.approx(143_306.96, abs=0.005)


def test_yaml_reads_the_gas_no_and_a_bare_exponent():
    gas = "gas: {flow: 1 m3/s, temperature: 300 K, composition: {NO: 1e0}}\n"
    Path("x.yml").write_text(gas + yaml_text({"dust": DRYER["dust"]}), encoding="utf-8")
    density = sizing.size(sizing.load("x.yml")).duty.gas_density_kg_m3
    assert density == pytest.approx(101_325 * 0.030006 / 8.31446 / 300, rel=1e-4)


def test_every_fault_is_reported_at_once(cli):
    Path("bad.toml").write_text(
        """
        [gas]
        flow = "-5 m3/s"
        temprature = "90 degC"
        pressure = "1 kg"
        [dust]
        density = 1200
        [limits]
        efficiency = { min = "85 %", max = "75 %" }
        [search]
        types = ["laple"]
        """
    )
    result = cli("size", "bad.toml", "--json", status=2)
    assert result.stdout == ""
    for key, fix in {
        "gas.flow": "must be above 0",
        "gas.temprature": 'did you mean "temperature"',
        "gas.pressure": "use one like kPa",
        "dust.density": 'write it like "1200 kg/m3"',
        "dust.sizes": "is missing; give one of three",
        "limits.efficiency": "swap them",
        "search": 'did you mean "lapple"',
    }.items():
        start = f"Error: bad.toml: {key}: "
        assert any(line.startswith(start) and fix in line for line in result.stderr.splitlines())


BOMB = "a0: &a0 [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"a{n}: &a{n} [{', '.join([f'*a{n - 1}'] * 9)}]\n" for n in range(1, 12)
)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("x.toml", "[gas]\nflow = 5 m3/s", "not valid TOML.*line 2.*go in quotes"),
        ("x.yaml", "gas:\n\tflow: 1", "not valid YAML.*line 2"),
        ("x.yaml", "gas: 1\ngas: 2", "duplicate key"),
        ("x.yaml", "gas: !!python/object/apply:print [1]", "not valid YAML"),
        ("x.json", '{"gas": }', "not valid JSON.*line 1"),
        ("x.json", '{"gas": 1, "gas": 2}', '"gas" is given twice'),
        ("x.json", "[1]", "holds no table"),
        ("x.toml", "", "gas: is missing"),
        ("x.toml", "format = 2", "needs a newer cyclone-sizing"),
        ("x.ini", "[gas]", "must end in .toml"),
        ("x.toml", "#" * (2**20 + 1), "limit of 1 MB"),
        ("x.yaml", BOMB, "aliases are expanded"),
        ("x.yaml", "a: &a [*a]", "20 levels"),
        ("x.json", '{"a":' * 21 + "1" + "}" * 21, "20 levels"),
        ("x.json", "[" * 100_000, "20 levels"),
        ("x.yaml", "[" * 1000, "20 levels"),
        ("x.toml", "a" + ".a" * 100_000 + " = 1", "20 levels"),
    ],
    ids=lambda value: value[:24],
)
def test_a_broken_or_oversized_file_is_named(name, text, message):
    Path(name).write_text(text)
    with pytest.raises(sizing.InputError, match=f"{name}: .*{message}"):
        sizing.load(name)


def test_a_missing_file_or_a_folder(cli):
    assert "nowhere.toml: file not found" in cli("size", "nowhere.toml", status=2).stderr
    Path("folder.toml").mkdir()
    assert "folder.toml: can't be read" in cli("size", "folder.toml", status=2).stderr


@pytest.mark.parametrize(
    ("setting", "message"),
    [
        ("dust.density=0.5 kg/m3", "dust.density: .*denser than the gas"),
        ("limits.count.max=10001", "limits.count.max: .*limit of 10,000"),
        ("limits.count.max=6.5", "not a whole number"),
        ("limits.efficiency=75 %", "limits.efficiency: .*min, max"),
        ("search.diameter_step=0.001 mm", "limit of 1,000,000 steps"),
        ("limits.emission_rate.max=1 kg/h", "limits.emission_rate: .*needs dust.loading"),
        ("search.objective=outlet_loading", "search.objective: .*needs dust.loading"),
        ("cost.lost_dust_per_tonne=5", "needs dust.loading"),
        ("cost.interest=1", "could be 1 % or 100 %"),
        ("gas.flow=100 Nm3/h dry", "needs the water content"),
        ("gas.composition={N2=50,O2=20}", "adds up to 70"),
        ("dust.sizes.mass=[10,30,40,5,5]", "adds up to 90"),
        ("dust.sizes.mass=[50,50]", "has 2 values for 6 edges; give 5"),
        ("dust.sizes.edges=[0,15,5,30,50,80]", "must rise"),
        ('types.x={base="lapple",outlet_diameter=1.2}', "types.x: can't be built"),
        ('types.x={base="lapple",finder_length=3.9}', "types.x: can't be built"),
        ('types.lapple={base="lapple"}', "is taken"),
        ('types.x={entry="axial",outlet_diameter=0.6}', "velocity_heads is missing"),
        ('cases.1={name="A",hours_per_year=8100}', "hours exceed"),
        ('cases.1={name="A",set={"search.types"="all"}}', "the same in every case"),
        ("flow=5 m3/s", "write gas.flow"),
        ("gas.flow=+10 %", 'write "110 %"'),
        ('dust.sizes={median="5 um"}', "gsd is missing"),
        ('dust.sizes={median="5 um",gsd=2,spread=1}', "mixes two forms"),
        ('dust.sizes={d10="5 mm",d50="9 um",d90="50 um"}', "must rise in that order"),
        ('dust.sizes={unit="um",sizes=[1,2],passing=[90,10]}', "must rise with size"),
        ("dust.sizes.unit=m", "which no dust has"),
        ("gas.flow.value=5", "goes too deep"),
        ("upstream.3.count=5", "there is no entry"),
        ('cases=[{name="a"},{name="A"}]', "share a name"),
        ("gas.water=1", "could be 1 % or 100 %"),
        ("dust.density=2.65", 'write it like "2.65 g/cm3"'),
    ],
)
def test_a_bad_value_names_its_key_and_the_fix(dryer, setting, message):
    with pytest.raises(sizing.InputError, match=message):
        sizing.size(dryer.with_overrides(dict([setting.split("=", 1)])))


def test_paths_are_relative_to_the_scenario_and_a_pickle_needs_no_file():
    Path("job/lab").mkdir(parents=True)
    Path("job/lab/a.csv").write_text("um,%\n0-5,10\n5-15,30\n15-30,40\n30-50,15\n>50,5")
    data = DRYER | {"dust": {"density": "1200 kg/m3", "sizes": {"file": "lab\\a.csv"}}}
    Path("job/x.json").write_text(json.dumps(data))
    stored = pickle.dumps(sizing.load("job/x.json"))
    Path("job/lab/a.csv").unlink()
    assert sizing.size(pickle.loads(stored)).design.diameter_m == 0.997


@pytest.mark.parametrize(
    "text", ["900, 1000 mm", "900 mm,1 m", "1000; 900 mm", '["1 m", "900 mm"]']
)
def test_a_list_of_diameters_as_text(dryer, text):
    diameters = dryer.with_overrides({"search.diameters": text}).search.diameters
    assert [diameter.value for diameter in diameters] == [0.9, 1.0]


def test_a_comma_that_could_be_decimal_or_a_list_is_refused(dryer):
    with pytest.raises(sizing.InputError, match="one value or several"):
        dryer.with_overrides({"search.diameters": "900,1000 mm"})
