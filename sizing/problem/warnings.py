"""Warnings about the input and the duty, which hold whatever the design.

Those that need a design are in `studies/warnings.py`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from sizing.errors import InputError, SIValue, WarningMessage, warning
from sizing.physics.cost import HOTTEST_CARBON_STEEL
from sizing.physics.duty import Duty
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.problem.calibration import Calibration
from sizing.problem.cost import currency_warnings, other_prices
from sizing.problem.duties import ResolvedCase, in_case
from sizing.problem.gas import GasState
from sizing.problem.memo import Memo
from sizing.reading.units import STANDARD_VOLUMES
from sizing.scenario.overrides import flattened
from sizing.scenario.scenario import Scenario, baseline_of
from sizing.scenario.schema.keys import find_key

if TYPE_CHECKING:
    from sizing.scenario.sweep_rows import SweepRows

HEAVY_LOADING = 0.05  # kg/kg


def input_warnings(
    cases: Sequence[ResolvedCase], calibration: Calibration, memo: Memo
) -> list[WarningMessage]:
    """All the warnings about the input. A case repeats none that the base duty has."""
    base, scenario = cases[0], cases[0].scenario
    found = [*base.warnings, *_duty_warnings(base.duty, scenario), *_changed_key_warnings(scenario)]
    known = {each.code for each in found}
    for resolved in cases[1:]:
        own = (*resolved.warnings, *_duty_warnings(resolved.duty, scenario))
        own += _changed_key_warnings(resolved.scenario)
        found += [in_case(each, resolved.duty.name) for each in own if each.code not in known]
    found += memo.once(
        lambda: list(currency_warnings(scenario.cost, other_prices(scenario))),
        currency_warnings,
        scenario.cost,
        scenario.limits,
        scenario.types,
    )
    if calibration.fits:
        model = base.duty.models.efficiency
        found += memo.once(lambda: list(calibration.warnings(model)), calibration, model)
    if scenario.blower.system_loss:
        found += _system_loss_warnings(base)
    return found


def _changed_key_warnings(scenario: Scenario) -> tuple[WarningMessage, ...]:
    gas = scenario.gas
    if not (gas.heat_input or (gas.density and gas.viscosity)):
        return ()
    keys = baseline_of(scenario).changed
    if not (gas.heat_input or any("temperature" in key.lower() for key in keys)):
        return ()
    return tuple(override_warnings(scenario, keys))


def _duty_warnings(duty: Duty, scenario: Scenario) -> Iterator[WarningMessage]:
    feed = duty.feed
    if feed.mass_loading > HEAVY_LOADING:
        model = EFFICIENCY_MODELS[duty.models.efficiency]
        if not (model.uses_loading and feed.limit_loading):
            yield warning(
                "heavy_loading",
                f"{model.label}'s model, as set, ignores the heavy loading of ",
                SIValue("concentration", feed.loading),
                ", which raises efficiency. Muschelknautz's limit loading counts it, but flatters "
                "fine dust.",
            )
        if not PRESSURE_DROP_MODELS[duty.models.pressure_drop].uses_loading:
            text = "The pressure drop ignores the heavy loading, which usually lowers it."
            yield warning(
                "loaded_pressure_drop", f'{text} model.pressure_drop = "barth" counts it.'
            )
    if (
        feed.temperature > HOTTEST_CARBON_STEEL * (1 + 1e-9)
        and scenario.cost.material == "carbon-steel"
    ):
        yield warning(
            "hot_steel",
            "The gas is at ",
            SIValue("temperature", feed.temperature),
            ", and carbon steel is rated to ",
            SIValue("temperature", HOTTEST_CARBON_STEEL),
            '. Set cost.material to "304", "316" or your own.',
        )


def _system_loss_warnings(base: ResolvedCase) -> Iterator[WarningMessage]:
    now, loaded = base.scenario, baseline_of(base.scenario).loaded
    if loaded and loaded.gas is not now.gas and loaded.blower.system_loss == now.blower.system_loss:
        flow = GasState.of(loaded.gas).actual_flow()
        if not math.isclose(flow, base.duty.feed.flow, rel_tol=0.01):
            ratio = (base.duty.feed.flow / flow) ** 2
            text = "The flow was overridden, but blower.system_loss was not. In the same ducts it "
            text += f"would be {ratio * 100:.0f} % of what it was; a case scales it by itself."
            yield warning("system_loss_fixed", text)


_ROWS_CHECKED = 200
# The sections whose keys can give the temperature a part to play.
_MAY_USE_TEMPERATURE = ("gas", "dust", "limits", "model", "cases", "tests")


def override_warnings(changed: Scenario, keys: Iterable[str]) -> Iterator[WarningMessage]:
    """Warnings that an override of these dotted keys does less than it seems to."""
    proper = {".".join(find_key(Scenario, key)[0]) for key in keys}
    if "gas.temperature" in proper and not any(map(_uses_temperature, _duties(changed))):
        yield warning(
            "fixed_properties",
            "Changing gas.temperature does nothing, because gas.density and gas.viscosity are "
            "fixed; remove them to have them follow it.",
        )
    if "gas.flow" in proper and "gas.heat_input" not in proper and _uses_heat_input(changed):
        yield warning(
            "fixed_heat_input",
            f"gas.flow was changed but gas.heat_input is still {changed.gas.heat_input}, and a "
            'figure per heat input rests on it; set it too, to "100 %" if it does stay.',
        )


def sweep_warnings(base: Scenario, variations: SweepRows) -> list[WarningMessage]:
    """The `override_warnings` that hold for a sweep, each once."""
    keys = variations.keys
    has_heat_input = base.gas.heat_input or "gas.heat_input" in keys
    if "gas.temperature" not in keys and not ("gas.flow" in keys and has_heat_input):
        return []
    found: dict[str, WarningMessage] = {}
    others = [k for k in keys if k != "gas.temperature" and k.startswith(_MAY_USE_TEMPERATURE)]
    # A row that is not looked at may be one in which the temperature counts.
    temperature_counts = bool(others) and variations.count > _ROWS_CHECKED
    for row in islice(variations.rows(), _ROWS_CHECKED):
        with suppress(InputError):  # the row reports it
            given = {} if row.fault else dict(zip(keys, row.values, strict=True))
            overrides = {k: v for k, v in given.items() if not (isinstance(v, str) and not v)}
            own = {n.code: n for n in override_warnings(base.with_overrides(overrides), overrides)}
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
