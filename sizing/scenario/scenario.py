"""The scenario as a whole, and loading it."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path
from typing import Annotated, Any, Self

from pydantic import (
    Field,
    PrivateAttr,
    ValidationError,
    ValidationInfo,
    field_validator,
    model_validator,
)

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.documents import read_document
from sizing.reading.files import EXAMPLE_PREFIX, locate
from sizing.reading.quantity import parse_count
from sizing.scenario.cyclone_types import BUILT_IN, type_name
from sizing.scenario.defaults import SERVICES
from sizing.scenario.origin import Origin
from sizing.scenario.overrides import apply_overrides
from sizing.scenario.schema.blower import Blower
from sizing.scenario.schema.cases import Case
from sizing.scenario.schema.cost import Cost
from sizing.scenario.schema.cyclones import Design, Test, Upstream
from sizing.scenario.schema.dust import Dust
from sizing.scenario.schema.error_messages import problems_in
from sizing.scenario.schema.fields import Section, Text, fold, one_of, plain, typed_keys
from sizing.scenario.schema.gas import Gas
from sizing.scenario.schema.layout import Layout
from sizing.scenario.schema.limits import Limits
from sizing.scenario.schema.model import Model
from sizing.scenario.schema.own_types import OwnType
from sizing.scenario.schema.project import Project
from sizing.scenario.schema.search import Search
from sizing.scenario.schema.uncertainty import Uncertainty

FORMAT = 1
_FORMAT = plain(parse_count, "1", 1, FORMAT, f"{FORMAT}; a later one needs a newer cyclone-sizing")


_TWO_STAGE_STEP = "50 mm"
# The keys that a service may supply, with the defaults that they have without one.
_SUPPLIABLE = {
    name: {key: section.model_fields[key].default for key in SERVICES["general"].keys[name]}
    for name, section in (("model", Model), ("search", Search))
}


def _default_section(section: type[Section]) -> Any:
    defaults = section.model_construct()
    # As a plain default, older pydantic would try to serialise it before its class is built.
    return Field(default_factory=lambda: defaults)


@dataclass(frozen=True)
class Baseline:
    """The scenario before its overrides.

    Quotes and plant tests belong to the duty at which they were made, so an override must not move
    them.
    """

    loaded: Scenario | None = field(default=None, compare=False)  # the quotes were made on this
    tested: Scenario | None = field(default=None, compare=False)  # when it first had tests
    changed: frozenset[str] = field(default=frozenset(), compare=False)  # the keys set since

    def with_parent(self, scenario: Scenario) -> Baseline:
        """The baseline of a scenario that is made from this one by overrides."""
        if self.loaded and (self.tested or not scenario.tests):
            return self
        tested = self.tested or (scenario if scenario.tests else None)
        return Baseline(self.loaded or scenario, tested, self.changed)

    def with_changed(self, keys: Iterable[str]) -> Baseline:
        """A copy that counts these keys as overridden too."""
        return Baseline(self.loaded, self.tested, self.changed.union(map(str, keys)))


class Scenario(Section):
    """A gas, a dust, limits and options: everything that a run needs."""

    format: Annotated[int, _FORMAT] = FORMAT
    name: Text | None = None
    service: Annotated[str, one_of(SERVICES)] | None = None
    project: Project = _default_section(Project)
    gas: Gas
    dust: Dust
    limits: Limits = _default_section(Limits)
    types: dict[Text, OwnType] = {}  # noqa: RUF012 (pydantic copies it)
    search: Search = _default_section(Search)
    model: Model = _default_section(Model)
    uncertainty: Uncertainty = _default_section(Uncertainty)
    blower: Blower = _default_section(Blower)
    layout: Layout = _default_section(Layout)
    cost: Cost = _default_section(Cost)
    design: Design | None = None
    upstream: list[Upstream] = []  # noqa: RUF012
    cases: list[Case] = []  # noqa: RUF012
    tests: list[Test] = []  # noqa: RUF012
    _origin: Origin = PrivateAttr(default_factory=Origin)
    _baseline: Baseline = PrivateAttr(default_factory=Baseline)

    @classmethod
    def model_validate(cls, obj: Any, **options: Any) -> Self:
        """A scenario from a dict shaped like the file. Raises `InputError` with every fault."""
        try:
            return super().model_validate(obj, **options)
        except ValidationError as error:
            raise_if_any(problems_in(error, cls))
            raise

    def with_overrides(self, overrides: Mapping[str, Any]) -> Scenario:
        """A copy with dotted keys set: {"gas.flow": "40 m3/s"}.

        None or "none" removes a key, and a per cent scales a value that has a unit.
        """
        data = apply_overrides(Scenario, self, overrides)
        return with_origin(data, self._origin, baseline_of(self).with_changed(overrides))

    def __repr__(self) -> str:
        name = f" {self.name[:60]!r}" if self.name else ""
        dust = self.dust.typical or self.dust.name or f"dust of {self.dust.density}"
        limited = ", ".join(key for key, band in self.limits if band) or "nothing"
        return f"<Scenario{name}: {self.gas.flow}, {dust[:40]}; limits on {limited}>"

    def __str__(self) -> str:
        return repr(self)

    def __reduce__(self) -> tuple[Any, ...]:
        # Some sections hold closures, so a pickle holds the plain data.
        return with_origin, (self.model_dump(exclude_unset=True), self._origin, self._baseline)

    @model_validator(mode="after")
    def _has_its_defaults(self) -> Self:
        fill_in_defaults(self)
        return self

    @field_validator("types")
    @classmethod
    def _names_are_free(cls, types: dict[str, OwnType]) -> dict[str, OwnType]:
        taken = {*BUILT_IN, "all", ""}
        for name in types:
            if fold(name) in taken:
                raise InputError(f"the name {quoted(name)} is taken; give your type another")
            taken.add(fold(name))
        return types

    @field_validator("search", "design", "upstream", "tests")
    @classmethod
    def _types_exist(cls, value: Any, info: ValidationInfo) -> Any:
        if isinstance(value, Search):
            names = [name for name in value.types or () if fold(name) != "all"]
        else:
            names = [bank.type for bank in (value if isinstance(value, list) else [value]) if bank]
        problems: list[str] = []
        # If the user's own types failed, their names are unknown and there is a message already.
        for name in filter(None, names if "types" in info.data else []):
            with located("types" if isinstance(value, Search) else "type", problems):
                type_name(name, info.data["types"])
        raise_if_any(problems)
        return value

    @field_validator("cases", "tests")
    @classmethod
    def _names_differ(cls, entries: list[Any], info: ValidationInfo) -> list[Any]:
        if len({fold(entry.name) for entry in entries} - {""}) < len(entries):
            what = info.field_name
            raise InputError(f"two {what} share a name, or one has none; give each its own")
        return entries


def supplied_keys(scenario: Scenario) -> dict[str, dict[str, Any]]:
    """The keys of [model] and [search] that a service or two stages supply, if not typed."""
    tables = SERVICES[scenario.service].keys if scenario.service else {}
    if 2 in scenario.search.stages:
        tables = {"search": {"diameter_step": _TWO_STAGE_STEP}} | tables
    return {
        name: {k: v for k, v in table.items() if k not in getattr(scenario, name).model_fields_set}
        for name, table in tables.items()
    }


def fill_in_defaults(scenario: Scenario) -> None:
    """Fill the service's keys into a scenario being made, in place of any earlier service's."""
    supplied = supplied_keys(scenario)
    for name, defaults in _SUPPLIABLE.items():
        section: Section = getattr(scenario, name)
        wanted, typed = supplied.get(name, {}), typed_keys(section)
        pairs = ((getattr(section, k), v) for k, v in (defaults | wanted).items() if k not in typed)
        if any(str(now) != str(value) for now, value in pairs):
            section = type(section).model_validate(wanted | typed)
            section.model_fields_set.intersection_update(typed)
            scenario.__dict__[name] = section
            scenario.model_fields_set.add(name)  # so that overrides share it, and don't refill it


def origin_of(scenario: Scenario) -> Origin:
    """The scenario's file and folder. One made in Python has the working directory."""
    origin: Origin = _private(scenario)["_origin"]
    return origin


def baseline_of(scenario: Scenario) -> Baseline:
    """The scenario's baseline. One that has had no overrides is its own."""
    baseline: Baseline = _private(scenario)["_baseline"]
    return baseline.with_parent(scenario)


def with_service_of(scenario: Scenario, earlier: Scenario) -> Scenario:
    """An earlier version of a scenario, with the service that it has now.

    A service changes assumptions and not the plant. So tests and guarantees are fitted under it,
    or its loss for manifolds would be added to figures that include theirs already.
    """
    if earlier.service == scenario.service:
        return earlier
    return earlier.with_overrides({"service": scenario.service})


def _private(scenario: Scenario) -> dict[str, Any]:
    # Reading these as attributes goes through pydantic's fallback, which a sweep would feel.
    return scenario.__pydantic_private__ or {}


def with_origin(data: Any, origin: Origin, baseline: Baseline | None = None) -> Scenario:
    """The scenario that the data describes, with its files found from this origin."""
    scenario = Scenario.model_validate(data)
    scenario._origin = origin
    if baseline is not None:
        scenario._baseline = baseline
    return scenario


def read_scenario(
    file: str | Path,
    overrides: Mapping[str, Any] | None = None,
    flags: Mapping[str, Any] | None = None,
) -> Scenario:
    """The scenario in a file, checked only after the overrides and then the flags are applied."""
    with located(str(file)):
        path = locate(file)
        data = read_document(path)
        data.pop("$schema", None)  # editors add it
        # A shipped scenario has no folder of the user's, so its paths start where the user is.
        folder = Path.cwd() if str(file).startswith(EXAMPLE_PREFIX) else path.absolute().parent
        origin, baseline = Origin(str(file), folder), Baseline()
        for changes in filter(None, (overrides, flags)):
            with suppress(InputError):  # the changes may be what completes it
                baseline = baseline.with_parent(with_origin(data, origin))
            data, baseline = (
                apply_overrides(Scenario, data, changes),
                baseline.with_changed(changes),
            )
        return with_origin(data, origin, baseline)
