"""Warnings about an override that does less than it seems to."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from sizing.errors import InputError, Notice, notice
from sizing.reading.units import STANDARD_VOLUMES
from sizing.scenario.overrides import flattened
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.keys import find_key

if TYPE_CHECKING:
    from sizing.scenario.variations import Variations

_ROWS_CHECKED = 200
# The sections whose keys can give the temperature a part to play.
_MAY_USE_TEMPERATURE = ("gas", "dust", "limits", "model", "cases", "tests")


def change_doubts(changed: Scenario, keys: Iterable[str]) -> Iterator[Notice]:
    """Warnings for a scenario that came from setting these dotted keys."""
    proper = {".".join(find_key(Scenario, key)[0]) for key in keys}
    if "gas.temperature" in proper and not any(map(_uses_temperature, _duties(changed))):
        yield notice(
            "fixed_properties",
            "Changing gas.temperature does nothing, because gas.density and gas.viscosity are "
            "fixed; remove them to have them follow it.",
        )
    if "gas.flow" in proper and "gas.heat_input" not in proper and _uses_heat_input(changed):
        yield notice(
            "fixed_heat_input",
            f"gas.flow was changed but gas.heat_input is still {changed.gas.heat_input}, and a "
            'figure per heat input rests on it; set it too, to "100 %" if it does stay.',
        )


def sweep_doubts(base: Scenario, variations: Variations) -> list[Notice]:
    """The `change_doubts` that hold for a sweep, each once."""
    keys = variations.keys
    has_heat_input = base.gas.heat_input or "gas.heat_input" in keys
    if "gas.temperature" not in keys and not ("gas.flow" in keys and has_heat_input):
        return []
    found: dict[str, Notice] = {}
    others = [k for k in keys if k != "gas.temperature" and k.startswith(_MAY_USE_TEMPERATURE)]
    # A row that is not looked at may be one in which the temperature counts.
    temperature_counts = bool(others) and variations.count > _ROWS_CHECKED
    for row in islice(variations.rows(), _ROWS_CHECKED):
        with suppress(InputError):  # the row reports it
            given = {} if row.fault else dict(zip(keys, row.values, strict=True))
            overrides = {k: v for k, v in given.items() if not (isinstance(v, str) and not v)}
            own = {n.code: n for n in change_doubts(base.with_overrides(overrides), overrides)}
            temperature_counts |= "gas.temperature" in overrides and "fixed_properties" not in own
            found = own | found
    return [n for n in found.values() if not (temperature_counts and n.code == "fixed_properties")]


def _duties(scenario: Scenario) -> Iterator[Scenario]:
    """The scenario, and each of its cases and tests."""
    yield scenario
    for entry in (*scenario.cases, *getattr(scenario, "tests", ())):
        with suppress(InputError):  # it is reported when the entry is resolved
            yield scenario.with_overrides(dict(flattened(entry.set)))


def _bases(scenario: Scenario) -> set[str]:
    """The bases of the flow, the loading and the limits on emissions."""
    values = [scenario.gas.flow, scenario.dust.loading]
    for name in ("outlet_loading", "emission_rate"):
        band = getattr(scenario.limits, name)
        values += [band.min, band.max] if band else []
    values += [getattr(test, "outlet_loading", None) for test in getattr(scenario, "tests", ())]
    return {value.unit.basis for value in values if value}


def _uses_temperature(scenario: Scenario) -> bool:
    is_fixed = scenario.gas.density and scenario.gas.viscosity
    return (
        not is_fixed
        or scenario.model.efficiency == "leith-licht"
        or not _bases(scenario).isdisjoint(STANDARD_VOLUMES)
    )


def _uses_heat_input(scenario: Scenario) -> bool:
    return bool(scenario.gas.heat_input and _bases(scenario) & {"heat", "heat/m3"})
