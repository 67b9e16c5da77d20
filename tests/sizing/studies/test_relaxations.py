"""When nothing fits, every suggestion gives a design once it is typed."""

import re
import shlex
import tracemalloc
from collections import Counter
from pathlib import Path

import pytest
from pytest import approx

import sizing
from tests.plants import random_plant, some_features
from tests.studies import scenario_of

TABLES = Path(__file__).parents[2] / "data/tables"


def tried(scenario, note=None):
    """The last word of each key that is suggested."""
    keys = []
    for row in sizing.size(scenario).relaxations:
        if row.set:
            assert sizing.size(scenario.with_overrides(row.set)).design, (note, row.set)
        keys += [key.removeprefix("limits.") for key in row.set]
    return keys


def check_suggestions(seed):
    features = ["cases", ["fan", "confidence"][seed % 2], *some_features(seed)[::2]]
    study, objective, rng = random_plant(seed, features, step=0.01, tight=0.6)
    scenario = scenario_of(study, objective)
    if rng.random() < 0.3 and ("pressure_drop", "min") not in study.limits:
        own = {"limits.pressure_drop.max": f"{rng.uniform(200, 2000)} Pa"}
        scenario = scenario.with_overrides({"cases.1.set": scenario.cases[0].set | own})
    return tried(scenario, seed)


@pytest.mark.slow
def test_on_random_problems():
    keys = Counter(key for seed in range(70) for key in check_suggestions(seed))
    assert keys["uncertainty.confidence"] and keys["blower.system_loss"] and len(keys) >= 10
    assert any(key.startswith("cases.") for key in keys)


def test_a_default_that_would_bind_a_case_too_once_typed():
    assert "inlet_velocity.min" in tried(sizing.load(TABLES / "relaxation.toml"))


@pytest.mark.slow
@pytest.mark.parametrize("units", ["si", "us"])
@pytest.mark.parametrize(
    ("file", "setting"),
    [
        (TABLES / "relaxation.toml", "name=Turndown"),
        ("example:wood-boiler", "limits.outlet_loading.max=20 mg/Nm3 dry @ 11 % O2"),
        ("example:retrofit", "limits.efficiency.min=97 %"),
        ("example:starter", "limits.pressure_drop.max=300 Pa"),
        ("example:vendor-quotes", "limits.annual_cost.max=90000"),
    ],
)
def test_the_printed_suggestion(cli, file, setting, units):
    words = ["size", file, "--set", setting, "--units", units]
    text = " ".join(cli(*words, status=3).stdout.split())
    suggested = re.search(r'To try the first:((?: --set (?:"[^"]+"|\S+))+)', text)[1]
    cli(*words, *shlex.split(suggested))


def test_a_list_that_stands_in_the_way_is_named(dryer):
    text = sizing.size(dryer.with_overrides({"search.counts": [1]})).to_text()
    assert "search.counts" in text and "32 × 997 mm" in " ".join(text.split())


def test_the_highest_confidence_of_one_design_is_its_chance(dryer):
    only = {"types": ["stairmand-he"], "counts": [32], "diameters": ["997 mm"]}
    result = sizing.size(dryer.with_overrides({"search": only, "uncertainty.confidence": "95 %"}))
    (row,) = (row for row in result.relaxations if row.metric == "confidence")
    assert row.needed == approx(0.89031, abs=1e-5)


@pytest.mark.parametrize("step", ["1 mm", "0 mm"])
def test_a_hot_kiln_under_leith_licht_is_no_special_case(step):
    scenario = sizing.load(TABLES / "hot-kiln.toml").with_overrides({"search.diameter_step": step})
    tracemalloc.start()
    result = sizing.size(scenario)
    rows = result.relaxations
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert result.status == "infeasible" and rows and peak < 100e6
    assert "efficiency.min" in tried(scenario)


def test_two_quotes_of_one_name_are_told_apart():
    catalogue = {"search.catalogue": str(TABLES / "quotes-same-model.csv")}
    scenario = sizing.load("example:vendor-quotes").with_overrides(catalogue)
    for objective in ("count", "diameter"):
        result = sizing.size(scenario.with_overrides({"search.objective": objective}))
        for design in (result, result.design):
            assert dict(sizing.rate(scenario, design).design) == approx(dict(result.design))


def test_more_than_a_vendor_supplies_fails_the_rating(cli):
    words = ["rate", "example:vendor-quotes", "--quote", "Vortex 90"]
    words += ["--set", "limits.efficiency=none", "--set", "limits.pressure_drop=none"]
    cli(*words, "--count", 24)
    assert "24" in cli(*words, "--count", 25, status=3).stdout
