"""A scenario, --set, --vary and a table cell give the same number and warnings for one text."""

import csv
import json
import random
from pathlib import Path

import openpyxl
import pandas as pd
import pytest
from pytest import approx

import sizing
from sizing import InputError
from sizing.problem.cost import currency_warnings
from sizing.problem.gas import GasState
from sizing.reading.prices import currency_of
from sizing.scenario import sweep_rows
from sizing.scenario.scenario import read_scenario

BASE = {
    "gas": {"flow": "5 m3/s", "temperature": "200 degC"},
    "dust": {"density": "2000 kg/m3", "sizes": {"median": "15 um", "gsd": 2.5}},
}
UNITS = {
    "gas.flow": ["m3/h", "cfm", "acfm", "Nm3/h", "kg/h"],
    "gas.viscosity": ["kg/m-s", "cP"],
    "gas.pressure": ["kgf/cm2(g)", "millibar"],
    "gas.altitude": ["m", "ft"],
    "gas.water": ["g/kg", "vol%", "%"],
    "dust.loading": ["kg/kg", "mg/Nm3 dry @ 11 % O2"],
    "cost.electricity_per_kwh": ["EUR/MWh", "ct/kWh", "$/kWh", "%", ""],
    "cost.lost_dust_per_tonne": ["EUR/t", "USD/lb"],
    "cost.per_cyclone": ["€", "USD", "%", ""],
    "cost.hours_per_year": ["h", "%", ""],
}
NUMBERS = "12|120|0.125|0,125|49,5|2.500|2,500|3,000|1.125|180.000|1 200|1.234,5|2.1 x 10⁻⁵|1e3"
_draw = random.Random(12)
TEXTS = [
    (key, number, unit)
    for key, units in UNITS.items()
    for unit in units
    for number in _draw.sample(NUMBERS.split("|"), 6)
]


def load(data, overrides=None):
    Path("x.json").write_text(json.dumps(data))
    return read_scenario("x.json", overrides)


def table(*rows, delimiter=","):
    with Path("rows.csv").open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return sweep_rows.rows_from_table("rows.csv")


def scenarios(base, rows):
    for row in rows.rows():
        if row.fault:
            raise InputError(row.fault)
        yield base.with_overrides(dict(zip(rows.keys, row.values, strict=True)))


def outcome(key, make):
    try:
        scenario = make()
    except InputError:
        return "refused"
    section, name = key.split(".")
    value = getattr(getattr(scenario, section), name)
    warnings = (*GasState.of(scenario.gas).warnings(), *currency_warnings(scenario.cost))
    return getattr(value, "value", value), currency_of(value), [found.code for found in warnings]


@pytest.mark.slow
@pytest.mark.parametrize(("key", "number", "unit"), TEXTS)
def test_every_way_in_agrees(key, number, unit):
    text, (section, name), base = f"{number} {unit}".strip(), key.split("."), load(BASE)
    heading = f"{key} [{unit}]" if unit else key
    ways = {
        "scenario": lambda: load(BASE | {section: BASE.get(section, {}) | {name: text}}),
        "--set": lambda: load(BASE, {key: text}),
        "--vary": lambda: next(scenarios(base, sweep_rows.rows_from_grid({key: text + ";"}))),
        "cell": lambda: next(scenarios(base, table(["name", key], ["A", text]))),
        "heading": lambda: next(scenarios(base, table(["name", heading], ["A", number]))),
        "frame": lambda: next(
            scenarios(base, sweep_rows.rows_from_frame(pd.DataFrame({heading: [number]})))
        ),
    }
    found = {way: outcome(key, make) for way, make in ways.items()}
    assert found == dict.fromkeys(ways, found["--set"])


@pytest.mark.parametrize(
    ("key", "text", "si"),
    [
        ("gas.viscosity", "2.1 x 10⁻⁵ kg/m-s", 2.1e-5),
        ("gas.viscosity", "2,1×10^-5 Pa·s", 2.1e-5),
        ("gas.viscosity", "2.1 x 10-5 kg/(m.sec)", 2.1e-5),
        ("dust.density", "2.65 gram/cm^3", 2650),
        ("gas.pressure", "2 kgf/cm2(g)", 101_325 + 2 * 98_066.5),
        ("gas.pressure", "950 millibar", 95_000),
        ("gas.pressure", "-4 iwg", 101_325 - 4 * 249.08891),
        ("gas.water", "12 vol%", 0.12),
        ("gas.water", "12 Vol.-%", 0.12),
        ("gas.water", "12 % v/v", 0.12),
    ],
)
def test_spellings(key, text, si):
    assert outcome(key, lambda: load(BASE, {key: text}))[0] == approx(si, rel=1e-9)


def test_inches_of_water_and_a_ton():
    limits = load(BASE, {"limits.pressure_drop.max": "6 iwc"}).limits
    assert limits.pressure_drop.max.value == approx(6 * 249.08891)
    with pytest.raises(InputError, match="a ton is ambiguous"):
        load(BASE, {"dust.loading": "2 tons/hr"})


@pytest.mark.parametrize(
    ("change", "formula", "share"),
    [
        ({"gas.composition.SO2": "0.02"}, "SO2", 0.02 / 100.02),
        ({"gas.composition.H2O": "12"}, "H2O", 12 / 102),
        ({"gas.composition.h2o": "12 vol%"}, "H2O", 12 / 102),
    ],
)
def test_an_override_joins_a_composition_on_the_scale_it_was_typed_in(change, formula, share):
    data = BASE | {"gas": BASE["gas"] | {"composition": {"N2": 78, "CO2": 12, "steam": 10}}}
    stored = sizing.Scenario.model_validate(load(data).model_dump())
    for scenario in (load(data, change), *(s.with_overrides(change) for s in (load(data), stored))):
        assert scenario.gas.composition[formula] == approx(share)


def test_a_per_cent_joins_fractions():
    changes = {"gas.composition": {"N2": 0.9, "CO2": 0.1}, "gas.composition.SO2": "0.5 %"}
    assert load(BASE, changes).gas.composition["SO2"] == approx(0.5 / 100.5)


def prices(rows, key):
    return [getattr(scenario.cost, key) for scenario in scenarios(load(BASE), rows)]


def test_a_headings_unit_reaches_every_price_below_it():
    cells = ["120", "€120", "120 USD", "12 ct/kWh", "100 %"]
    rows = table(["cost.electricity_per_kwh [EUR/MWh]"], *([cell] for cell in cells))
    found = prices(rows, "electricity_per_kwh")
    assert found == approx([0.12] * 5)
    assert list(map(currency_of, found)) == ["EUR", "EUR", "USD", "", ""]


def test_a_price_per_mwh_gives_the_dryers_cost(dryer):
    table(["name", "cost.electricity_per_kwh [EUR/MWh]"], ["Today", "120"])
    assert sizing.sweep(dryer, table="rows.csv")["annual_cost"][0] == approx(143_307, abs=0.5)


@pytest.mark.parametrize(
    ("heading", "cell", "message"),
    [
        ("cost.per_cyclone [k€]", "€2.5", "heading's unit"),
        ("cost.electricity_per_kwh [MWh]", "120", "heading's unit"),
        ("dust.loading [mg/Nm3 dry @ 11 % O2]", "150 mg/Nm3", "not on the basis of its heading"),
    ],
)
def test_a_headings_unit_that_cant_be_applied_is_refused(heading, cell, message):
    with pytest.raises(InputError, match=message):
        list(scenarios(load(BASE), table([heading], [cell])))


def test_a_computed_or_stored_number_is_never_taken_for_thousands():
    book = openpyxl.Workbook()
    book.active.title = "Plan"
    book.active.append(["cost.per_cyclone [EUR]", "Notes"])
    book.active.append([100.125, "odd"])
    book.save("rows.xlsx")
    sources = (
        sweep_rows.rows_from_table("rows.xlsx"),
        sweep_rows.rows_from_frame(pd.DataFrame({"cost.per_cyclone [EUR]": [100.125]})),
        sweep_rows.rows_from_grid({"cost.per_cyclone": "100..100.25:3 EUR"}),
        table(["name", "cost.per_cyclone [EUR]"], ["A", "100,125"], ["B", "0,5"], delimiter=";"),
    )
    assert all(100.125 in prices(rows, "per_cyclone") for rows in sources)
    assert 'sheet "Plan"' in sources[0].source and 'ignored: "Notes"' in sources[0].source


def test_a_point_elsewhere_in_the_table_hides_no_warning():
    headings = ["gas.flow [m3/h]", "cost.per_cyclone [USD]", "model.k"]
    [scenario] = scenarios(load(BASE), table(headings, ["180.000", "2.500", "15.5"]))
    assert outcome("cost.per_cyclone", lambda: scenario) == (2500, "USD", ["decimal_point"] * 2)


def test_german_thousands_in_a_table():
    rows = table(["name", "gas.flow [m3/h]"], ["Heute", "180.000"], delimiter=";")
    assert next(scenarios(load(BASE), rows)).gas.flow.value == 50


@pytest.mark.parametrize("text", ["49,5 m3/s", "180,000 m3/h", "10,500 acfm", "0,5 m3/s"])
def test_a_comma_may_belong_to_the_only_value(text):
    assert [row.values for row in sweep_rows.rows_from_grid({"gas.flow": text}).rows()] == [(text,)]


@pytest.mark.parametrize("text", ["30,40 m3/s", "30,40,50 m3/s", "30 m3/s, 40 m3/s", "200,300 cfm"])
def test_a_list_with_commas_is_refused(text):
    with pytest.raises(InputError, match="put ; between"):
        sweep_rows.rows_from_grid({"gas.flow": text})


@pytest.mark.parametrize("own", [{"gas.flow": "60 %"}, {"gas": {"flow": "60 %"}}])
def test_a_cases_own_override_is_replaced_or_removed(own):
    scenario = load(BASE | {"cases": [{"name": "Low", "set": own}]})
    key = "cases.low.set.gas.flow"
    assert scenario.with_overrides({key: "40 %"}).cases[0].set == {"gas.flow": "40 %"}
    assert scenario.with_overrides({key: "none"}).cases[0].set == {}


def test_a_per_cent_of_no_hours_is_refused():
    with pytest.raises(InputError, match='no value for "25 %" to scale'):
        load(BASE | {"cases": [{"name": "Low"}]}, {"cases.low.hours_per_year": "25 %"})


@pytest.mark.parametrize(("hours", "is_warned"), [("7.000", True), (7.0, True), ("7.000 h", False)])
def test_a_year_of_a_few_hours_warns(hours, is_warned):
    scenario = sizing.load("example:dryer-bank").with_overrides({"cost.hours_per_year": hours})
    assert ("decimal_point" in [w.code for w in sizing.rate(scenario).warnings]) == is_warned
