"""The keys that have a field in the form, and the field that a fault belongs beside."""

from __future__ import annotations

import re
from collections.abc import Mapping
from typing import Any, NamedTuple, TypeAlias

import tomli_w

from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import METRICS
from sizing.problem.limits import DEFAULTS
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.keys import find_key
from sizing.scenario.schema.sizes import FILE_OPTIONS

# What the page holds besides its fields.
REST, LAB, QUOTES, QUOTES_DUTY = (
    "rest",
    "dust.sizes.file",
    "search.catalogue",
    "search.guaranteed_at",
)

State: TypeAlias = Mapping[str, str]  # the page's values, by the names of its inputs


class Field(NamedTuple):
    """A key of the scenario. One that is `rare` is folded away until it has a value."""

    key: str
    label: str
    hint: str = ""  # shown while it is empty
    rare: bool = False
    wide: bool = False
    choices: Mapping[str, str] | None = None

    @property
    def placeholder(self) -> str:
        """The hint, or else the default."""
        default = find_key(Scenario, self.key)[1].default
        if self.hint or default is None:
            return self.hint
        return (self.choices or {}).get(str(default)) or as_text(default)


def _limit(name: str, side: str, hint: str = "") -> Field:
    label = f"{METRICS[name].label}, at {'least' if side == 'min' else 'most'}"
    if name in DEFAULTS:
        unit = {"diameter": " m", "inlet_velocity": " m/s"}.get(name, "")
        low, high = DEFAULTS[name]
        default = f"{high if side == 'max' else low:g}{unit}"
        return Field(f"limits.{name}.{side}", label, default, rare=True)
    return Field(f"limits.{name}.{side}", label, hint, rare=not hint)


_USUAL_LIMITS = {
    ("efficiency", "min"): "like 90 %",
    ("pressure_drop", "max"): "like 2000 Pa",
    ("outlet_loading", "max"): "like 150 mg/Nm3",
    ("emission_rate", "max"): "like 5 kg/h",
}
_BOUNDS = [(name, side) for name in METRICS for side in ("min", "max")]
_OBJECTIVES = {
    name: f"{'Highest' if m.sense < 0 else 'Lowest'} {m.phrase}" for name, m in METRICS.items()
}
_MODELS = {name: model.label for name, model in EFFICIENCY_MODELS.items()}
_BASES = {"steel": "Weight of steel", "inlet-area": "Inlet area", "volume": "Volume"}
SPREAD = [
    Field("dust.sizes.d10", "Size D10"),
    Field("dust.sizes.d50", "Size D50 (mass median)", "like 25 um"),
    Field("dust.sizes.d90", "Size D90"),
    Field("dust.sizes.gsd", "Spread (GSD)", "or this, with D50"),
]
# The sheet and the sample are chosen from lists that come with the file.
READING = [
    Field(f"dust.sizes.{key}", key.replace("_", " ").capitalize())
    for key in FILE_OPTIONS
    if key not in ("sheet", "sample")
]
GROUPS = {
    "Gas": [
        Field("gas.flow", "Gas flow", "like 42000 m3/h"),
        Field("gas.temperature", "Temperature", "like 90 degC"),
        Field("gas.pressure", "Pressure", "atmospheric"),
        Field("gas.water", "Water vapour", "like 8 %"),
        Field("gas.altitude", "Altitude", "like 1600 m", rare=True),
        Field("gas.oxygen", "Oxygen, dry", "like 8 %", rare=True),
        Field("gas.density", "Gas density", "worked out", rare=True),
        Field("gas.viscosity", "Viscosity", "worked out", rare=True),
        Field("gas.composition", "Composition, by mole", "like { N2 = 79, O2 = 21 }", True, True),
    ],
    "Dust": [
        Field("dust.density", "Particle density", "like 1800 kg/m3"),
        Field("dust.loading", "Dust loading", "like 10 g/m3"),
    ],
    "Limits": [_limit(*bound, _USUAL_LIMITS.get(bound, "")) for bound in _BOUNDS],
    "Confidence": [
        Field("uncertainty.confidence", "Confidence", "like 90 %"),
        Field("model.efficiency", "Efficiency model", choices=_MODELS),
    ],
    "What can be built": [
        Field("search.types", "Types", "the standard six", wide=True),
        Field("search.diameters", "Diameters", "any; or like 600 mm, 800 mm", wide=True),
        Field("search.counts", "Counts", "any; or like 2, 4, 8", wide=True),
        Field("search.diameter_step", "Diameter step"),
        Field("search.objective", "Choose the bank with", wide=True, choices=_OBJECTIVES),
    ],
    "Prices": [
        Field("cost.electricity_per_kwh", "Electricity, per kWh"),
        Field("cost.hours_per_year", "Hours a year"),
        Field("cost.currency", "Currency"),
        Field("cost.material", "Material"),
        Field("cost.basis", "Price bodies by", rare=True, choices=_BASES),
        Field("cost.steel_per_kg", "Steel, per kg", rare=True),
        Field("cost.per_cyclone", "Extra per cyclone", rare=True),
        Field("cost.blower_per_kw", "Fan, per kW", rare=True),
        Field("cost.installation_factor", "Installation factor", rare=True),
        Field("cost.lost_dust_per_tonne", "Lost dust, per tonne", rare=True),
        Field("cost.interest", "Interest", "8 %", rare=True),
        Field("cost.years", "Years of life", rare=True),
        Field("cost.rates", "Exchange rates", "like { GBP = 1.15 }", rare=True, wide=True),
    ],
}
GROUP_KEYS = [field.key for group in GROUPS.values() for field in group]
SPREAD_KEYS = [field.key for field in SPREAD]
LAB_KEYS = [LAB, *(f"dust.sizes.{key}" for key in FILE_OPTIONS)]
LABELS = {
    field.key: field.label for group in (*GROUPS.values(), SPREAD, READING) for field in group
}
LABELS |= {LAB: "Lab's size file", QUOTES: "Bids", REST: "Rest of the scenario"}


def as_text(value: Any) -> str:
    """A file's value, as it would be typed in a field."""
    if isinstance(value, dict):
        return f"{{ {', '.join(tomli_w.dumps(value).splitlines())} }}"
    if isinstance(value, list):
        return ", ".join(map(as_text, value))
    return f"{value:.15g}" if isinstance(value, float) else " ".join(str(value).split())


def place(problem: str, state: Mapping[str, str]) -> tuple[str, str]:
    """The field to show a fault beside, and its message. The text box takes those with no field."""
    key, _, message = problem.partition(": ")
    if "cost.rates" in message:  # whatever needs a rate, it is corrected there
        return "cost.rates", message
    named = re.match(r"(\w*)(: )?", message)  # a section's fault may start with one of its keys
    if named and state.get(own := f"{key}.{named[1]}") and own in LABELS:
        return own, message[named.end() :] if named[2] else message
    if key in LABELS:
        is_in_the_text = key in (LAB, QUOTES) and not state.get(key)
        return (REST, problem) if is_in_the_text else (key, message)
    # The fault may be in an entry of a field's table, or between the fields of one section.
    keys = [*GROUP_KEYS, *(LAB_KEYS if state.get(LAB) else SPREAD_KEYS)]
    near = (k for k in keys if k in LABELS if key.startswith(f"{k}.") or k.startswith(f"{key}."))
    field = next((k for k in near if state.get(k) and "." in key), REST)
    return field, problem if field == REST or len(key) > len(field) else message
