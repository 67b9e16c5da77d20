"""The form's fields. Each key of the schema gets one; this module only names and arranges them."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from functools import lru_cache
from typing import NamedTuple

from pydantic import BaseModel

from sizing.errors import InputError
from sizing.output.varied import key_words
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import RATIOS, TYPES
from sizing.physics.metrics import METRICS
from sizing.scenario.defaults import SERVICES, TYPICAL_DUSTS
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.cost import MATERIALS
from sizing.scenario.schema.fields import FLAG, METRIC, Reader
from sizing.scenario.schema.keys import Node, find_key
from sizing.scenario.schema.sizes import ANY_FORM, FILE_OPTIONS

LAB, QUOTES, CURVE = "dust.sizes.file", "search.catalogue", "blower.curve"
TYPICAL, SIZES, GUARANTEED_AT = "dust.typical", "dust.sizes", "search.guaranteed_at"
OWN_NAME = "as-built"  # the type that the existing bank's own dimensions make
OWN = f"types.{OWN_NAME}"
PASTED_NAME = "the pasted table"  # stands where the name of a size file would
LISTS = {"cases": "Case", "tests": "Test", "upstream": "Upstream bank"}
MOST_ENTRIES = 99
READING = [f"{SIZES}.{key}" for key in FILE_OPTIONS]
OF_ONE_FILE = [*READING, *(f"{SIZES}.{key}" for key in sorted(ANY_FORM))]  # no other inherits them

# A key that can set others, as a case's `set` does, is followed by one of those.
_OVERRIDE = re.compile(rf"((?:cases|tests)\.\d+\.set|{re.escape(GUARANTEED_AT)})\.(.+)")
_ENTRY = re.compile(rf"({'|'.join(LISTS)})\.([1-9]\d?)\.(.+)")
_WITHOUT_A_FIELD = ("format", LAB, CURVE, f"{SIZES}.mean", f"{OWN}.base", f"{OWN}.diameter")
_LABELS = {
    "name": "Project name",
    "gas.temperature": "Temperature",
    "gas.pressure": "Pressure",
    "gas.water": "Water vapour",
    "gas.altitude": "Altitude",
    "gas.oxygen": "Oxygen, dry",
    "gas.viscosity": "Viscosity",
    "gas.composition": "Composition, by mole",
    TYPICAL: "Typical dust",
    "dust.density": "Particle density",
    f"{SIZES}.d50": "Size D50 (mass median)",
    f"{SIZES}.gsd": "Spread (GSD)",
    f"{SIZES}.spread": "Rosin-Rammler exponent",
    f"{SIZES}.diameter": "Kind of particle diameter",
    f"{SIZES}.unit": "Unit of the sizes",
    f"{SIZES}.edges": "Class edges",
    f"{SIZES}.mass": "Mass in each class",
    f"{SIZES}.size_is": "Each size is its class's",
    f"{SIZES}.sheet": "Sheet, by name or number",
    f"{SIZES}.sample": "Sample, by name or number",
    f"{SIZES}.expect_d50": "Expected D50",
    "search.objective": "Choose the bank with",
    "design.type": "Cyclone type",
    "design.existing": "Built and paid for",
    "design.existing_count": "Number already built",
    "design.quote": "Awarded bid",
    "blower.efficiency": "Fan and motor efficiency",
    "blower.curve_density": "Density of the fan's curve",
    "blower.system_loss": "Rest of the system's loss",
    "layout.plot": "Plot available",
    "cost.basis": "Price bodies by",
    "cost.rates": "Exchange rates",
    "cost.per_cyclone": "Extra per cyclone",
    "cost.electricity_per_kwh": "Electricity, per kWh",
    "cost.hours_per_year": "Hours a year",
    "cost.years": "Years of life",
}
_TYPE_NAMES = {name: shape.label for name, shape in TYPES.items()}
_CHOICES = {
    "service": {name: f"{name.capitalize()}: {each.use}" for name, each in SERVICES.items()},
    TYPICAL: {name: dust.process for name, dust in TYPICAL_DUSTS.items()},
    "model.efficiency": {name: model.label for name, model in EFFICIENCY_MODELS.items()},
    "cost.material": {name: name.replace("-", " ").capitalize() for name in MATERIALS},
    "cost.basis": {"steel": "Weight of steel"},
    "search.stages": {"1": "One", "2": "Two", "1, 2": "The better of one and two"},
}


class Field(NamedTuple):
    """One key of the scenario, with what the schema says of it."""

    key: str
    node: Node

    @property
    def reader(self) -> Reader | None:
        """The parser of its value; None for an override of a whole table."""
        return None if self.node.container is list else self.node.reader

    @property
    def target(self) -> str:
        """The key that it gives a value to, which for an override is the one overridden."""
        found = _OVERRIDE.fullmatch(self.key)
        return found[2] if found else self.key

    @property
    def is_override(self) -> bool:
        """Whether it belongs to a case, a test or the guarantees, and replaces the form's value."""
        return self.target != self.key

    @property
    def owner(self) -> str:
        """Such as "Case 2", for a field whose label alone would be ambiguous."""
        if entry := _ENTRY.fullmatch(self.key):
            return f"{LISTS[entry[1]]} {entry[2]}"
        if self.key.startswith(f"{OWN}."):
            return "Own type"
        return "Guaranteed at" if self.is_override else ""

    @property
    def label(self) -> str:
        """The words beside it."""
        key = self.target
        section, *_, last = ("", *key.split(".")) if "." not in key else key.split(".")
        if key in _LABELS:
            return _LABELS[key]
        if section == "limits" and last in ("min", "max"):
            return f"{METRICS[key.split('.')[1]].label}, at {'least' if last == 'min' else 'most'}"
        if re.fullmatch(r"d\d+", last):
            return f"Size {last.upper()}"
        if key.startswith(f"{OWN}."):
            words = key.removeprefix(f"{OWN}.").replace(".", " ").replace("_", " ").capitalize()
            return f"{words} {RATIOS.get(last, '')}".strip()
        if section in (*LISTS, "layout", "project") or key in READING:
            return key_words(last)
        return key_words(key)

    @property
    def full_label(self) -> str:
        """The label with its owner, which no other field has."""
        return f"{self.owner}: {self.label}" if self.owner else self.label

    @property
    def choices(self) -> Mapping[str, str]:
        """The label of each value that it may take; empty if it is typed freely."""
        reader, own = self.reader, _CHOICES.get(self.target, {})
        if self.names_a_type:
            return _TYPE_NAMES
        if reader is FLAG:
            return {"true": "Yes", "false": "No"}
        if reader is METRIC:
            best = {1: "Lowest", -1: "Highest"}
            return {name: f"{best[m.sense]} {m.phrase}" for name, m in METRICS.items()}
        if reader is None or "enum" not in reader.json_schema:
            return own
        names = dict.fromkeys(str(reader.read(name)) for name in reader.json_schema["enum"])
        return {name: own.get(name, name[0].upper() + name[1:]) for name in names}

    @property
    def names_a_type(self) -> bool:
        """Whether its choices are cyclone types, which the scenario can add to."""
        return self.key.endswith(".type") or self.key == "search.types"

    @property
    def is_list(self) -> bool:
        """Whether its value is a list or a table."""
        kinds = self.reader.json_schema.get("type", ()) if self.reader else "object"
        return "array" in kinds or "object" in kinds

    @property
    def size_source(self) -> str:
        """Which of the rival ways to give the dust's sizes it belongs to, if any."""
        section, _, name = self.key.rpartition(".")
        if section != SIZES or name in ANY_FORM or (self.key in READING and name != "unit"):
            return "typical" if self.key == TYPICAL else ""
        return "table" if self.is_list or name.endswith("unit") else "law"

    def is_shown(self, size_file: str) -> bool:
        """Whether it is on the form while the sizes come from this file, or from none.

        A field that is not shown plays no part in the scenario.
        """
        if self.key in READING:
            return bool(size_file or self.size_source)
        return not self.size_source or size_file in ("", PASTED_NAME)


class Panel(NamedTuple):
    """A part of the form. Keys under its `sections` that are not `usual` are folded away."""

    name: str
    title: str
    sections: tuple[str, ...]
    usual: tuple[str, ...] = ()
    more: str = ""  # the title of the fold


def _keys(section: str, names: str) -> tuple[str, ...]:
    return tuple(f"{section}.{name}" for name in names.split())


PANELS = (
    Panel(
        "gas",
        "Gas",
        ("gas",),
        _keys("gas", "flow temperature pressure water"),
        "More about the gas",
    ),
    Panel(
        "dust",
        "Dust",
        ("dust",),
        _keys("dust", "typical density loading sizes.d10 sizes.d50 sizes.d90 sizes.gsd"),
        "More about the dust",
    ),
    Panel(
        "limits",
        "Limits",
        ("limits",),
        _keys("limits", "efficiency.min pressure_drop.max outlet_loading.max emission_rate.max"),
        "More limits",
    ),
    Panel(
        "project",
        "Project",
        ("name", "project"),
        ("name", *_keys("project", "client tag reference revision")),
        "More for the title blocks",
    ),
    Panel(
        "search",
        "What can be built",
        ("service", "search"),
        ("service", *_keys("search", "types diameters counts diameter_step stages objective")),
    ),
    Panel("cases", "Cases", ("cases",)),
    Panel(
        "model",
        "Models",
        ("uncertainty", "model"),
        ("uncertainty.confidence", *_keys("model", "bypass efficiency")),
        "More about the models",
    ),
    Panel(
        "layout",
        "Layout",
        ("layout",),
        _keys("layout", "plot rows clearance"),
        "More about the layout",
    ),
    Panel(
        "bank",
        "Existing bank",
        ("design", "types"),
        _keys("design", "type diameter count existing"),
        "More about the bank",
    ),
    Panel("tests", "Plant tests", ("tests",)),
    Panel("fan", "Fan", ("blower",), _keys("blower", "system_loss curve_density efficiency")),
    Panel("upstream", "Fixed banks upstream", ("upstream",)),
    Panel(
        "bids",
        "Vendors' bids",
        (QUOTES, GUARANTEED_AT, "search.judge_bids_on", "design.quote"),
        ("search.judge_bids_on", "design.quote"),
    ),
    Panel(
        "cost",
        "Prices",
        ("cost",),
        _keys("cost", "electricity_per_kwh hours_per_year currency rates material"),
        "More prices",
    ),
    Panel("other", "Other keys", ("",)),
)
# The keys that each case or test, and the guarantees, offer without being asked.
USUAL_IN = {
    "cases": ("name", "hours_per_year", "set.gas.flow", "in_service", "set.gas.temperature"),
    "tests": ("name", "set.gas.flow", "efficiency", "pressure_drop", "outlet_loading"),
    "upstream": ("type", "diameter", "count", "priced"),
}
CONDITIONS = (*_keys("gas", "flow temperature pressure water"), *_keys("dust", "loading density"))


def _value_keys(root: type[BaseModel], key: str) -> Iterator[Field]:
    """The field of each value at or below a key. Lists and named tables are left to the caller."""
    node = find_key(root, key)[1] if key else Node(root)
    if node.section and node.container:
        return
    if node.reader:
        if key not in _WITHOUT_A_FIELD:
            yield Field(key, node)
    elif node.section:
        for name in node.section.model_fields:
            yield from _value_keys(root, f"{key}.{name}".lstrip("."))


def schema_fields(root: type[BaseModel] = Scenario) -> dict[str, Field]:
    """The fields that are always there, by key."""
    return {field.key: field for key in ("", OWN) for field in _value_keys(root, key)}


FIELDS = schema_fields()


def entry_fields(prefix: str) -> list[Field]:
    """The fields of one entry of a list, such as "cases.2", apart from what it sets."""
    return list(_value_keys(Scenario, prefix))


@lru_cache(maxsize=4096)
def field_at(key: str) -> Field | None:
    """The field with exactly this key, in a list's entry too; None if there can be none."""
    if key in FIELDS:
        return FIELDS[key]
    override, entry = _OVERRIDE.fullmatch(key), _ENTRY.fullmatch(key)
    if not (entry or (override and override[1] == GUARANTEED_AT)):
        return None
    target = override[2] if override else key
    try:
        path, node = find_key(Scenario, target)
    except InputError:
        return None
    is_value = node.reader or (override and (node.section or node.container))
    if override and target.startswith("limits") and len(path) > 3:
        return None
    return Field(key, node) if is_value and ".".join(path) == target else None


@lru_cache(maxsize=4096)
def panel_of(key: str) -> Panel:
    """The panel whose section is the closest match to this key."""
    owners = [
        (len(section), panel)
        for panel in PANELS
        for section in panel.sections
        if not section or f"{key}.".startswith(f"{section}.")
    ]
    return max(owners, key=lambda owner: owner[0])[1]
