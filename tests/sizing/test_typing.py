"""The types of results and scenarios match what they hold, and let mypy catch a misspelt name."""

import re
import subprocess
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any, get_args, get_origin, get_type_hints

import pytest

import sizing
from sizing import results
from sizing.output.json_fields import FIELDS
from sizing.physics.metrics import METRICS

ROOT = Path(sizing.__file__).parents[1]
BID = {"vendor": "Alpha", "model": "A", "type": "stairmand-he", "diameter": "1 m", "quantity": 24}
BID |= {"price": 8000, "freight": 900, "adjustment": 300, "efficiency": "88 %"}
AT_90 = {"service": "general", "limits.efficiency": {"min": "90 %"}}
# Between them, these give every key: the function, the example and its overrides.
RUNS = [
    (sizing.size, "dryer-bank", {}),
    (sizing.size, "dryer-bank", {"search.types": "lapple", "limits.count.max": 6}),
    (sizing.size, "dryer-bank", {"limits.power.max": "1 W", "limits.capital_cost.max": 1}),
    (sizing.size, "dryer-bank", AT_90),
    (sizing.size, "dryer-bank", AT_90 | {"search.stages": [1, 2]}),
    (sizing.size, "precleaner", {"upstream.1.priced": True}),
    (sizing.size, "retrofit", {}),
    (sizing.size, "wood-boiler", {}),
    (sizing.size, "bids-dryer", {}),
    (sizing.size, "vendor-quotes", {}),
    (
        sizing.rate,
        "dryer-bank",
        {"search.catalogue": [BID], "design": {"quote": "A"}}
        | {"tests": [{"name": "Acceptance", "efficiency": "83 %", "set": {"gas.flow": "45 m3/s"}}]},
    ),
]


def keys_of(part):
    return {key: hint for key, hint in get_type_hints(part).items() if not key.startswith("_")}


def check(value, hint, path, seen):
    """Assert that the value is of its declared type, and note each key that is met."""
    if Any in get_args(hint):
        if value is not None:
            check(value, get_args(hint)[0], path, seen)
    elif get_origin(hint) is list:
        assert isinstance(value, list), path
        for item in value:
            check(item, get_args(hint)[0], path, seen)
    elif hint is results.ResultKeys or issubclass(hint, results.Part):
        declared = keys_of(hint)
        assert not set(value) - set(declared), f"add these keys to {hint.__name__}"
        for part in hint.__mro__:
            seen[part].update(value)
        for key, item in value.items():
            check(item, declared[key], f"{path}.{key}", seen)
    else:
        assert isinstance(value, {float: float | int, sizing.Record: dict}.get(hint, hint)), path


def test_the_types_name_every_json_key_and_every_metric():
    assert set(keys_of(results.ResultKeys)) == set(FIELDS)
    keys = {metric.key for metric in METRICS.values()}
    assert set(keys_of(results.Design)) == keys | {"type", "vendor", "model"}
    assert set(keys_of(results.Ranges)) == {m.key for m in METRICS.values() if m.is_uncertain}


@pytest.mark.slow
def test_the_types_match_real_results_and_declare_nothing_else():
    seen = defaultdict(set)
    for run, name, overrides in RUNS:
        result = run(sizing.load(f"example:{name}").with_overrides(overrides))
        check(result.to_dict(), results.ResultKeys, name, seen)
    parts = [part for part in vars(results).values() if isinstance(part, type)]
    for part in (part for part in parts if part.__module__ == results.__name__):
        assert set(vars(part).get("__annotations__", ())) <= seen[part], part.__name__


def test_the_parts_of_a_result_are_still_mappings(dryer):
    result = sizing.size(dryer)
    assert isinstance(result.design, sizing.Record)
    assert dict(result.design) == result.to_dict()["design"]
    with pytest.raises(AttributeError, match='did you mean "design"'):
        _ = result.desing


RIGHT = [
    "efficiency: float = result.design.efficiency",
    "count: int = 0 if result.design is None else result.design['count']",
    "low: float = result.uncertainty.ranges.efficiency.low",
    "governing: list[str] = [limit.metric for limit in result.limits if limit.binding]",
    "record: sizing.Record = result.design; record.anything",
    "scenario.gas.flow.value",
    *(f"scenario.limits.{name}.max" for name in METRICS),
    "sizing.designs(scenario).columns",
    "sizing.correlations.pressure_drop(type='lapple', diameter=1, flow=[2.0], gas_density=1.2)",
]
WRONG = [
    "result.desing",
    "result.design.eficiency",
    "result.limits[0].bindng",
    "text: str = result.design.efficiency",
    "scenario.gas.flw",
    "scenario.limits.eficiency",
    "scenario.limits.efficiency.minimum",
    "sizing.correlations.cut_sise",
]


@pytest.mark.slow
def test_mypy_accepts_a_script_and_rejects_its_misspellings(monkeypatch):
    start = ["import sizing", "scenario = sizing.load('a')", "result = sizing.size(scenario)"]
    lines = start + RIGHT + WRONG
    Path("script.py").write_text("\n".join(lines))
    monkeypatch.setenv("MYPYPATH", str(ROOT))
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", "script.py"]
    printed = subprocess.run(command, capture_output=True, text=True).stdout
    rejected = re.findall(r"(?m)^script.py:(\d+): error", printed)
    assert [lines[int(number) - 1] for number in rejected] == WRONG, printed
