"""What scripts use beyond `size`: the table of designs, sweeps of numbers, pint and figures."""

import pickle
import re
import tomllib
from itertools import product
from pathlib import Path

import numpy as np
import pandas as pd
import pint
import pytest
from matplotlib.figure import Figure
from pytest import approx

import sizing
from sizing.output.report import scenario_text
from sizing.physics.metrics import METRICS
from sizing.studies import designs
from tests import oracle
from tests.plants import random_plant, some_features
from tests.studies import identity, scenario_of

KEYS = [metric.key for metric in METRICS.values()]
UNITS = pint.UnitRegistry()
UNITS.define("EUR = [currency]")
UNITS.define("Nm3 = m ** 3")
Q = UNITS.Quantity


def test_the_dryers_designs_start_with_its_optimum(dryer):
    table = sizing.designs(dryer)
    assert len(table) == 52_812 and list(table) == ["type", *KEYS]
    best = table.iloc[0]
    assert (best["type"], best["count"], best.diameter_m) == ("stairmand-he", 32, 0.997)
    assert table["count"].dtype == np.int64 and table.annual_cost.round(4).is_monotonic_increasing
    assert (table.diameter_m == table.diameter_m.round(3)).all()


@pytest.mark.slow
def test_the_designs_are_those_that_brute_force_finds():
    total = 0
    for seed in range(40):
        study, objective, _ = random_plant(seed, some_features(seed))
        scenario, columns = scenario_of(study, objective), oracle.feasible(study)
        expected = {identity(study, row): row for row in pd.DataFrame(columns).to_dict("records")}
        rows = sizing.designs(scenario).to_dict("records")
        assert sorted(identity(study, row) for row in rows) == sorted(expected), seed
        for row in rows[:: 1 + len(rows) // 3]:
            own = [expected[identity(study, row)][name] for name in METRICS]
            assert [row[key] for key in KEYS] == approx(own, rel=1e-6, nan_ok=True), seed
        total += len(rows)
    assert total > 200


@pytest.mark.parametrize("name", ["dryer-bank", "vendor-quotes", "retrofit", "wood-boiler"])
def test_rate_takes_the_rows_of_designs(name):
    scenario = sizing.load(f"example:{name}")
    table = sizing.designs(scenario)
    for row in (table.iloc[0], table.iloc[-1], next(table.iloc[len(table) // 2 :].itertuples())):
        rated = sizing.rate(scenario, row)
        assert rated.status == "pass" and rated.design.annual_cost == approx(row.annual_cost)


STAGED = {"service": "general", "limits.efficiency": {"min": "85 %"}, "dust.loading": "50 g/m3"}


def bank_and_cost(result):
    return [(s.type, s.count, s.diameter_m) for s in result.stages], approx(
        result.design.annual_cost
    )


@pytest.mark.parametrize("model", ["iozia-leith", "barth"])
@pytest.mark.parametrize("stages", [2, [1, 2]])
def test_the_designs_of_two_stages_are_rated_as_they_are_listed(dryer, model, stages):
    changes = {"search.stages": stages, "model.efficiency": model, "search.counts": [12, 16]}
    scenario = dryer.with_overrides(STAGED | changes)
    table = sizing.designs(scenario)
    assert list(table)[:3] == ["first_stage_type", "first_stage_count", "first_stage_diameter_m"]
    assert bank_and_cost(sizing.rate(scenario, table.iloc[0])) == bank_and_cost(
        sizing.size(scenario)
    )
    for _, row in table.iloc[:: len(table) // 6].iterrows():
        rated = sizing.rate(scenario, row)
        assert rated.status == "pass"
        assert [rated.design[key] for key in KEYS] == approx(list(row[KEYS]), rel=1e-9)


def test_every_pair_of_banks_that_passes_is_listed(dryer):
    banks = {"search.types": "swift-gp", "search.counts": [16], "search.stages": [1, 2]}
    sizes = [1.2, 1.3, 1.4, 1.5, 1.55]
    scenario = dryer.with_overrides(STAGED | banks | {"search.diameters": Q(sizes, "m")})
    passing = set()
    for first, last in product([0, *sizes], sizes):
        bank = {"type": "swift-gp", "count": 16, "diameter": f"{last} m"}
        upstream = [bank | {"diameter": f"{first} m"}] if first else None
        fixed = {"search.stages": 1, "design": bank, "upstream": upstream}
        if sizing.rate(scenario.with_overrides(fixed)).status == "pass":
            passing.add((first, last))
    table = sizing.designs(scenario).fillna({"first_stage_diameter_m": 0})
    assert sorted(zip(table.first_stage_diameter_m, table.diameter_m, strict=True)) == sorted(
        passing
    )
    assert 3 < len(passing) < 30


def test_rate_finds_the_first_stage_of_any_part_of_a_result(dryer):
    single = dryer.with_overrides(STAGED | {"limits.efficiency.min": "90 %"})
    scenario = single.with_overrides({"search.stages": 2})
    result = sizing.size(scenario)
    expected = [("swift-gp", 16, 1.2), ("stairmand-he", 16, 1.25)], approx(350_659.11)
    swept = sizing.sweep(scenario, {"gas.flow": ["100 %"]}).iloc[0]
    again = [pickle.loads(pickle.dumps(each)) for each in (result, sizing.rate(scenario, result))]
    again += result.to_dict()["by_stages"]
    for design in (result, result.design, result.by_stages[0], result.by_count[-1], swept, *again):
        assert bank_and_cost(sizing.rate(scenario, design))[0] == expected[0]
    assert sizing.rate(single, sizing.size(single).two_stages).design.annual_cost == expected[1]
    with pytest.raises(sizing.InputError, match="has no first_stage_type"):
        sizing.rate(scenario, dict(result.design))


@pytest.mark.parametrize("step", ["1 mm", "0 mm"])
def test_no_design_gives_an_empty_table(dryer, step):
    changes = {"limits.power.max": "1 W", "search.diameter_step": step}
    table = sizing.designs(dryer.with_overrides(changes))
    assert table.empty and list(table) == ["type", *KEYS]


@pytest.mark.parametrize(("step", "named"), [("0.01 mm", "0.02 mm"), ("0 mm", "1 mm")])
def test_too_many_designs_are_refused_with_a_step_that_would_do(dryer, step, named):
    """At 52,812 designs for each mm, 0.01 mm gives 5.3 million and 0.02 mm gives 2.6."""
    with pytest.raises(sizing.InputError, match=f'search.diameter_step: .* use "{named}"'):
        sizing.designs(dryer.with_overrides({"search.diameter_step": step}))


def test_too_many_listed_designs_are_refused_without_a_step(dryer, monkeypatch):
    monkeypatch.setattr(designs, "MAX_DESIGNS", 3)
    with pytest.raises(sizing.InputError, match="list fewer diameters"):
        sizing.designs(dryer.with_overrides({"search.diameters": ["900 mm", "1 m"]}))


@pytest.mark.parametrize(
    ("heading", "numbers"),
    [
        ("gas.flow [m3/s]", np.linspace(30, 60, 8)),
        ("gas.flow (m3/h)", [180_000, 90_000]),
        ("gas.flow [%]", range(80, 101, 20)),
        ("gas.temperature [degC]", pd.Series([-10.125, 0], index=[5, 6])),
        ("gas.altitude [m]", [1.125, 1600]),
        ("limits.efficiency.min [%]", [0.5, 80]),
        ("limits.count.max [-]", [20, 30]),
        ("cost.electricity_per_kwh [EUR/MWh]", [100.125, 2000]),
        ("cost.per_cyclone [USD]", [2.125, 2000]),
        ("cost.hours_per_year [h]", [1.125, 7000]),
        ("cases.Hot, wet.set.gas.flow [m3/s]", [40, 55]),
    ],
)
def test_a_key_with_a_unit_takes_numbers_and_gives_them_back(dryer, heading, numbers):
    scenario = dryer.with_overrides({"cases": [{"name": "Hot, wet"}]})
    key, unit = re.fullmatch(r"(.*) .(.*).", heading).groups()
    texts = [f"{number:.10f} {unit}".removesuffix(" -") for number in numbers]
    expected = sizing.sweep(scenario, {key: texts})
    found = sizing.sweep(scenario, {heading: numbers})
    assert list(found) == [heading, *list(expected)[1:]] and set(found.status) == {"optimal"}
    assert found[heading].dtype == float and list(found[heading]) == list(numbers)
    assert list(found.annual_cost) == approx(list(expected.annual_cost))


@pytest.mark.parametrize("base", [{}, {"search.stages": 2}, {"service": "general"}])
@pytest.mark.parametrize("keys", [["service"], ["search.stages"], ["search.stages", "service"]])
def test_a_sweep_of_stages_and_services_gives_each_row_its_own_defaults(dryer, base, keys):
    scenario = dryer.with_overrides(base | {"search.types": "swift-gp", "limits.count.max": 16})
    axes = {"search.stages": [2, 1, [1, 2]], "service": ["none", "general"]}
    rows = sizing.sweep(scenario, {key: axes[key] for key in keys}).to_dict("records")
    for row in rows:
        alone = sizing.size(scenario.with_overrides({key: row[key] for key in keys})).design
        assert (row["diameter_m"], row["annual_cost"]) == approx(
            (alone.diameter_m, alone.annual_cost)
        )


def test_a_bad_number_fails_its_own_row_and_stays_a_number(dryer):
    rows = sizing.sweep(dryer, {"gas.flow [m3/s]": [30, -1, np.nan]})
    assert list(rows.status) == ["optimal", "error", "error"]
    assert rows["gas.flow [m3/s]"].dtype == float


def test_a_frames_column_with_a_unit_comes_back_as_numbers_and_as_text(dryer):
    cells = [180_000, None, "40 m3/s", Q(30, "m**3/s")]
    rows = sizing.sweep(dryer, table=pd.DataFrame({"gas.flow [m3/h]": cells}))
    assert list(rows["gas.flow [m3/h]"]) == approx([180e3, np.nan, 144e3, 108e3], nan_ok=True)
    assert list(rows["gas.flow"]) == ["180000 m3/h", "", "40 m3/s", "30 m3/s"]
    assert list(rows["count"]) == [32, 32, 25, 19]


def test_a_heading_gives_its_unit_to_a_range_and_to_lists(dryer, cli):
    vary = {"gas.flow [m3/s]": "40..50:2", "search.diameters [mm]": [[997, 1005]]}
    assert list(sizing.sweep(dryer, vary).diameter_m) == [1.005, 0.997]
    assert "25 × 1005" in cli("sweep", "example:dryer-bank", "--vary", "gas.flow [m3/s]=40").output


@pytest.mark.parametrize(
    ("vary", "message"),
    [
        ({"gas.flow": np.linspace(30, 60, 4)}, r'gas.flow: 30.0 needs a unit.*"gas.flow \[m3/h\]"'),
        ({"gas.flow": ["30 m3/s", 40]}, "40 needs a unit"),
        ({"gas.flow": "30;40"}, "30 needs a unit"),
        ({"gas.flow": "30..60:4"}, "30 needs a unit"),
        ({"limits.pressure_drop.max": [None, 2000]}, "2000 needs a unit"),
        ({"search.diameters": [[600, 800]]}, "600 needs a unit"),
        ({"cases.1.set.gas.flow": [30]}, "30 needs a unit"),
        ({"gas.flow [kPa]": [30]}, "a unit of pressure, not of flow"),
        ({"gas.flow [m3/s]": [30], "gas.flow [m3/h]": [30]}, "given twice"),
        ({"gas.flow [m3/s]": range(10**9)}, "over the limit"),
    ],
)
def test_a_missing_or_wrong_unit_stops_a_sweep_at_once(dryer, vary, message):
    with pytest.raises(sizing.InputError, match=message):
        sizing.sweep(dryer, vary)


def test_a_tables_column_of_bare_numbers_stops_a_sweep_but_one_cell_does_not(dryer):
    Path("rows.csv").write_text("gas.flow,model.k\n30,16\n40,16\n")
    for table in ("rows.csv", pd.read_csv("rows.csv")):
        with pytest.raises(sizing.InputError, match=r"gas\.flow: 30 needs a unit"):
            sizing.sweep(dryer, table=table)
    rows = sizing.sweep(dryer, table=pd.DataFrame({"gas.flow": ["30 m3/s", 40]}))
    assert list(rows.status) == ["optimal", "error"]


CURVE = [["40 m3/s", "30 mbar"], ["60 m3/s", "10 mbar"]]


@pytest.mark.parametrize(
    ("key", "quantity", "text"),
    [
        ("gas.flow", Q(180.125, "m**3/h"), "180.1250 m3/h"),
        ("gas.flow", Q(2, "yard**3/s"), "54 ft3/s"),
        ("gas.flow", Q(40, "t/h"), "40 t/h"),
        ("gas.flow", Q(9000, "Nm3/h"), "9000 Nm3/h"),
        ("gas.flow", Q(60, "percent"), "30 m3/s"),
        ("gas.temperature", Q(90, "degC"), "363.15 K"),
        ("gas.temperature", Q(-40, "degF"), "-40 degC"),
        ("gas.temperature", Q(80, "degRe"), "100 degC"),
        ("gas.pressure", Q(900, "mbar"), "90 kPa"),
        ("gas.altitude", Q(1.6e5, "cm"), "1600 m"),
        ("gas.viscosity", Q(0.02, "cP"), "2e-5 Pa s"),
        ("gas.heat_input", Q(8, "GW"), "8000 MW"),
        ("gas.water", Q(50, "g/kg"), "50 g/kg"),
        ("gas.water", Q(8, "percent"), "8 %"),
        ("dust.density", Q(1.5, "Mg/m**3"), "1500 kg/m3"),
        ("dust.loading", Q(0.002, "Mg/m**3"), "2 kg/m3"),
        ("dust.loading", Q(0.01, "kg/kg"), "10 g/kg"),
        ("dust.sizes", {"median": Q(20, "micron"), "gsd": Q(2)}, {"median": "20 um", "gsd": 2}),
        ("limits.efficiency.min", Q(80, "percent"), "80 %"),
        ("limits.efficiency.min", Q(0.8), "80 %"),
        ("limits.power.max", Q(100, "hp"), "100 hp"),
        ("search.diameters", Q([800, 900], "mm"), ["0.8 m", "0.9 m"]),
        ("search.diameters", [Q(1, "yard"), "800 mm"], ["3 ft", "0.8 m"]),
        ("layout.plot", (Q(6, "m"), Q(40, "ft")), ["6 m", "40 ft"]),
        ("blower.curve", [(Q(40, "m**3/s"), Q(30, "mbar")), (Q(60, "m**3/s"), "10 mbar")], CURVE),
        ("cost.hours_per_year", Q(250, "day"), 6000),
        ("cost.hours_per_year", Q(6000, "h/year"), 6000),
        ("cost.years", Q(240, "month"), 20),
        ("cost.electricity_per_kwh", Q(90, "EUR/MWh"), "0.09 EUR"),
    ],
)
def test_a_pint_quantity_reads_as_its_text_does(dryer, key, quantity, text):
    def in_si(value):
        if isinstance(value, tuple):
            return [number for item in value for number in in_si(item)]
        if hasattr(value, "gsd"):
            return [value.median.value, value.gsd]
        return [value.value, value.unit.basis == "actual"] if hasattr(value, "unit") else [value]

    def read(scenario):
        for name in key.split("."):
            scenario = getattr(scenario, name)
        return in_si(scenario)

    expected = read(dryer.with_overrides({key: text}))
    assert read(dryer.with_overrides({key: quantity})) == approx(expected, rel=1e-12)
    if text != "30 m3/s":  # only an override can scale
        data = table = dryer.model_dump(exclude_unset=True)
        *sections, last = key.split(".")
        for name in sections:
            table = table.setdefault(name, {})
        table[last] = quantity
        assert read(sizing.Scenario.model_validate(data)) == approx(expected, rel=1e-12)


@pytest.mark.parametrize(
    ("key", "quantity", "message"),
    [
        ("gas.flow", Q(3, "kPa"), "a unit of pressure, not of flow"),
        ("gas.flow", Q(3, "cfm"), "a unit of length"),  # to pint, a centifermi
        ("gas.flow", Q(3), "needs a unit"),
        ("gas.flow", Q(np.nan, "m**3/s"), "not a number"),
        ("gas.flow", Q([3, 4], "m**3/s"), "not a number with a unit"),
        ("gas.temperature", Q(300, "delta_degC"), "not a known unit of temperature"),
        ("gas.temperature", Q(90, "C"), "coulomb"),
        ("gas.water", Q(0.05, "kg/kg"), "by mass or by volume"),
        ("limits.efficiency.min", Q(0.8, "m"), "not a plain number"),
    ],
)
def test_a_pint_quantity_of_the_wrong_kind_is_refused(dryer, key, quantity, message):
    with pytest.raises(sizing.InputError, match=f"{key}: .*{message}"):
        dryer.with_overrides({key: quantity})


def test_a_scenario_keeps_no_pint_quantity(dryer):
    case = {"name": "Low", "set": {"gas.flow": Q(40, "m**3/s")}}
    scenario = sizing.Scenario.model_validate(dryer.model_dump() | {"cases": [case]})
    assert b"pint" not in pickle.dumps(scenario)
    assert tomllib.loads(scenario_text(scenario))["cases"][0]["set"] == {"gas.flow": "40 m3/s"}


def test_a_sweep_takes_pint_arrays_and_lists(dryer):
    flows = Q(np.array([30, 40]), "m**3/s")
    for values in (flows, list(flows), iter(flows)):
        assert list(sizing.sweep(dryer, {"gas.flow": values})["count"]) == [19, 25]
    assert list(sizing.sweep(dryer, {"gas.flow [l/s]": flows})["gas.flow [l/s]"]) == [30e3, 40e3]


def test_a_result_draws_the_reports_plots(dryer):
    result = sizing.size(dryer)
    figure = result.figure("grade")
    assert isinstance(figure, Figure) and figure.axes[0].lines
    for name, message in (("grad", '"grade"'), ("fan", "fan")):
        with pytest.raises(sizing.InputError, match=message):
            result.figure(name)
