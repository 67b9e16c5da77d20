"""Every input, default and assumption behind a result."""

from collections.abc import Iterator
from typing import Any

from pydantic import BaseModel

from sizing.output.display import Display
from sizing.output.json_fields import placeholder_prices
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.problem.limits import service_counts
from sizing.scenario.defaults import TYPICAL_DUSTS
from sizing.scenario.scenario import Scenario, supplied_keys

_ASSUMED_BY_SERVICE = "service, assumed"
ASSUMPTIONS = (
    "The flow and the dust split evenly between the cyclones.",
    "Pressure drop and power leave out ducts and stack, and manifolds unless they are set.",
    "The gas is ideal, and keeps its temperature and density through the train.",
    "Particles are spheres that do not clump, break or get picked up again.",
    "The prediction range is from small test rigs. Plants often do worse: ask for a guarantee.",
)
_MATERIALS = {
    "carbon-steel": "carbon steel",
    "304": "stainless steel 304",
    "316": "stainless steel 316",
}


def material_words(scenario: Scenario) -> str:
    """The material of the bodies, such as "stainless steel 316"."""
    return _MATERIALS.get(scenario.cost.material, scenario.cost.material)


def inputs(scenario: Scenario, display: Display, *, is_award: bool = False) -> list[list[str]]:
    """Each key with its value and its source, such as "given", "default" or "placeholder"."""
    quoted = scenario.search.catalogue is not None
    placeholders = {f"cost.{key}" for key in placeholder_prices(scenario, quoted=quoted)}
    rows = [
        [
            key,
            value,
            source if source == "given" else _source_of_default(key, scenario, placeholders),
        ]
        for key, value, source in _walk(scenario, "")
        if source == "given" or _is_in_use(key, scenario)
        if not (is_award and key.startswith("search.catalogue"))
    ]
    defaults = (limit for limit in display.limits if limit.default)
    rows += [
        [
            limit.key,
            str(display.bound(limit)),
            _ASSUMED_BY_SERVICE if limit.source == "service" else "default",
        ]
        for limit in defaults
    ]
    if counts := service_counts(scenario):
        rows.append(["search.counts", _written(counts), _ASSUMED_BY_SERVICE])
    if scenario.dust.typical:
        source = TYPICAL_DUSTS[scenario.dust.typical].source
        rows.append(["dust.typical", f"typical, not measured: {source}", "published"])
    if not (sizes := scenario.dust.sizes).diameter:
        assumed_kind = "stokes, or as the file says" if sizes.file else "stokes"
        rows.append(["dust.sizes.diameter", assumed_kind, "default"])
    gas = scenario.gas
    source = "its composition" if gas.composition else "humid air" if gas.water else "dry air"
    rows += [
        [f"gas.{key}", f"from {source}", "default"]
        for key in ("density", "viscosity")
        if not getattr(gas, key)
    ]
    if not scenario.search.types and not quoted:
        rows.append(
            [
                "search.types",
                "the standard six and own" if scenario.types else "the standard six",
                "default",
            ]
        )
    for name, own in scenario.types.items():
        assumed = [
            k
            for k in ("finder_length", "dust_outlet_diameter")
            if not (getattr(own, k) or own.base)
        ]
        assumed += ["turns"] if own.shape.axial and not (own.turns or scenario.model.turns) else []
        rows += [
            [f"types.{name}.{key}", f"{getattr(own.shape, key):g}", "default"] for key in assumed
        ]
    sections = list(Scenario.model_fields)
    return sorted(rows, key=lambda row: sections.index(row[0].split(".")[0]))


def _source_of_default(key: str, scenario: Scenario, placeholders: set[str]) -> str:
    section, _, name = key.partition(".")
    if name in supplied_keys(scenario).get(section, {}):
        return _ASSUMED_BY_SERVICE
    if section == "dust":
        return "typical dust"
    return "placeholder" if key in placeholders else "default"


def _is_in_use(key: str, scenario: Scenario) -> bool:
    """A default that plays no part in this scenario is not worth a line."""
    needs = {
        "blower.curve_density": scenario.blower.curve,
        "cost.blower_per_kw": not scenario.blower.curve,
        "cost.index": scenario.cost.basis != "steel",
        "design.existing": False,
        "uncertainty.dust_size_sigma": not scenario.dust.typical,
        "search.judge_bids_on": scenario.search.catalogue,
        "model.cut_size_scale": False,
        "model.pressure_drop_scale": False,
        "model.limit_loading": EFFICIENCY_MODELS[scenario.model.efficiency].uses_loading,
    }
    return bool(needs.get(key, True))


def _walk(value: Any, key: str, source: str = "given") -> Iterator[tuple[str, str, str]]:
    prefix = f"{key}." if key else ""
    if isinstance(value, BaseModel):
        for name in type(value).model_fields:
            own = "given" if name in value.model_fields_set else "default"
            yield from _walk(getattr(value, name), prefix + name, own)
    elif isinstance(value, dict | list):
        for entry, item in value.items() if isinstance(value, dict) else enumerate(value, 1):
            yield from _walk(item, f"{prefix}{entry}")
    elif value is not None and key != "format":
        yield key, _written(value), source


def _written(value: Any, between: str = ", ") -> str:
    if isinstance(value, tuple):
        return between.join(_written(item, " at ") for item in value)
    if isinstance(value, bool):
        return str(value).lower()
    return f"{value:.12g}" if isinstance(value, float) else str(value)
