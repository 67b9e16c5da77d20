"""Warnings about the input and the duty, which hold whatever the design.

Those that need a design are in `studies/warnings.py`.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING

from constraints.limits import TOLERANCE, meets
from sizing.errors import InputError, SIValue, WarningMessage, warning
from sizing.physics.cost import HOTTEST_CARBON_STEEL
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import METRICS, Depends
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.problem.calibration import Calibration
from sizing.problem.candidates import Candidate
from sizing.problem.cost import currency_warnings, other_prices
from sizing.problem.duties import ResolvedCase, in_case
from sizing.problem.gas import GasState
from sizing.problem.limits import Limit
from sizing.problem.memo import Memo
from sizing.problem.uncertainty import HEAVY_LOADING
from sizing.reading.units import STANDARD_VOLUMES
from sizing.scenario.overrides import flattened
from sizing.scenario.scenario import Scenario, baseline_of
from sizing.scenario.schema.cost import MATERIALS
from sizing.scenario.schema.gas import atmosphere
from sizing.scenario.schema.keys import find_key

if TYPE_CHECKING:
    from sizing.scenario.sweep_rows import SweepRows

_HOTTEST_STAINLESS = 823.15  # K; assumed, for 304 and 316
_VESSEL_PRESSURE = 0.5e5  # Pa from the atmosphere
_HIGH_EFFICIENCY = 0.95


def input_warnings(
    cases: Sequence[ResolvedCase], calibration: Calibration, memo: Memo
) -> list[WarningMessage]:
    """All the warnings about the input. A case repeats none that the base duty has."""
    base, scenario = cases[0], cases[0].scenario
    found = [*base.warnings, *_duty_warnings(base), *_changed_key_warnings(scenario)]
    known = {each.code for each in found}
    for resolved in cases[1:]:
        own = (*resolved.warnings, *_duty_warnings(resolved))
        own += _changed_key_warnings(resolved.scenario)
        found += [
            in_case(each, resolved.duty.name)
            for each in own
            if each.code not in known or (each.code == "typical_dust" and each not in base.warnings)
        ]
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


def _duty_warnings(resolved: ResolvedCase) -> Iterator[WarningMessage]:
    duty, feed = resolved.duty, resolved.duty.feed
    if feed.mass_loading > HEAVY_LOADING:
        model = EFFICIENCY_MODELS[duty.models.efficiency]
        if not (model.uses_loading and feed.limit_loading):
            yield warning(
                "heavy_loading",
                f"{model.label}'s model, as set, ignores the heavy loading of ",
                SIValue("concentration", feed.loading),
                ", which usually raises the efficiency.",
            )
        if not PRESSURE_DROP_MODELS[duty.models.pressure_drop].uses_loading:
            text = "The pressure drop ignores the heavy loading, which usually lowers it."
            yield warning(
                "loaded_pressure_drop", f'{text} model.pressure_drop = "barth" counts it.'
            )
    if feed.temperature > HOTTEST_CARBON_STEEL:
        yield from _material_warnings(feed.temperature, resolved.scenario.cost.material)
    gauge = duty.pressure - atmosphere(resolved.scenario.gas.altitude)
    if abs(gauge) > _VESSEL_PRESSURE * (1 + TOLERANCE):
        yield warning(
            "pressure_vessel",
            f"The gas is {abs(gauge) / 1e5:.3g} bar {'above' if gauge > 0 else 'below'} the "
            "atmosphere, so each cyclone must be designed as a pressure vessel. The wall "
            "thickness and the price here don't apply.",
        )


def _material_warnings(temperature: float, material: str) -> Iterator[WarningMessage]:
    if material not in MATERIALS:
        return  # the user's own, whose rating is unknown
    is_carbon = material == "carbon-steel"
    hottest = HOTTEST_CARBON_STEEL if is_carbon else _HOTTEST_STAINLESS
    if meets(temperature, "max", hottest):
        return
    rating = "carbon steel is rated" if is_carbon else f"{material} is assumed to be good"
    if meets(temperature, "max", _HOTTEST_STAINLESS):
        advice = 'Set cost.material to "304", "316" or your own.'
    else:
        advice = "It needs a high-temperature alloy or a refractory lining; price that with "
        advice += "cost.material and cost.material_factor."
    yield warning(
        "hot_steel",
        "The gas is at ",
        SIValue("temperature", temperature),
        f", and {rating} only to ",
        SIValue("temperature", hottest),
        f". {advice}",
    )


def limit_warnings(
    limits: Sequence[Limit], duties: Sequence[Duty], calibration: Calibration, stages: Sequence[int]
) -> Iterator[WarningMessage]:
    """Warnings that a limit covers less than it seems to, or asks for more than is known."""
    names = {limit.name for limit in limits}
    for old, new in (("height", "overall_height"), ("footprint", "plot")):
        if old in names and new not in names:
            key = "layout.plot" if new == "plot" else f"limits.{new}"
            text = f"limits.{old} counts the bodies alone, with no ducts, hoppers or air locks."
            yield warning("bodies_only", f"{text} For the whole installation, use {key}.")
    on_dust = [limit for limit in limits if limit.metric.depends is Depends.DUST]
    needed = [
        _efficiency_needed(limit, duties[duty], scale)
        for limit in on_dust
        if limit.is_performance_limit
        for duty, scale in limit.scales
    ]
    is_high = needed and max(needed) > _HIGH_EFFICIENCY + TOLERANCE
    if is_high and 2 not in stages and not calibration.has_efficiency_test:
        yield warning(
            "high_efficiency",
            "The limits need ",
            SIValue("share", max(needed)),
            " from one stage. Few plants' cyclones pass 95 %, because coarse dust leaks through. "
            "Ask for a guarantee, or plan for a second stage or a filter.",
        )
    if any(limit.name in ("pm10_efficiency", "pm2_5_efficiency") for limit in on_dust):
        yield warning(
            "fine_dust_unvalidated",
            "The PM10 and PM2.5 efficiencies are not validated: they often lie far from what "
            "plants report. Don't rest a permit on them without a test or a guarantee.",
        )


def _efficiency_needed(limit: Limit, duty: Duty, scale: float) -> float:
    """The efficiency that a limit needs of the sized bank, on the dust that reaches it."""
    if limit.name == "efficiency":
        allowed = 1 - limit.bound
    elif limit.name in ("outlet_loading", "emission_rate") and duty.feed.loading:
        flow = duty.feed.flow if limit.name == "emission_rate" else 1.0
        allowed = limit.bound * scale / (duty.feed.loading * flow)
    else:
        return 0.0
    reaching = math.prod(stage.penetration for stage in duty.stages)
    return 1 - allowed / reaching if reaching else 0.0


def objective_warnings(
    objectives: Sequence[str], limits: Sequence[Limit], duties: Sequence[Duty]
) -> Iterator[WarningMessage]:
    """A warning that nothing gives the search a reason to catch any dust."""
    if any(limit.limits_escaping_dust for limit in limits):
        return
    counts_cost = "annual_cost" in (*objectives, *(limit.name for limit in limits))
    if counts_cost and any(duty.loses_money for duty in duties):
        return
    if not any(METRICS[name].depends is Depends.DUST for name in objectives):
        yield warning(
            "no_dust_limit",
            "Nothing limits or prices the dust that escapes, so the search ignores it. Add a "
            'limit, like efficiency = { min = "85 %" }, or cost.lost_dust_per_tonne.',
        )


def tube_price_warnings(
    scenario: Scenario, candidates: Sequence[Candidate], upstream: Sequence[FixedBank]
) -> Iterator[WarningMessage]:
    """A warning that a price basis for whole cyclones is used for a multicyclone's tubes."""
    if scenario.cost.basis == "steel":
        return
    shapes = [candidate.shape for candidate in candidates if candidate.terms.estimated]
    pairs = zip(scenario.upstream, upstream, strict=False)
    shapes += [bank.shape for written, bank in pairs if written.priced]
    if any(shape.axial for shape in shapes):
        yield warning(
            "tube_price",
            f'cost.basis = "{scenario.cost.basis}" prices each tube of a multicyclone as a whole '
            'cyclone, which is too high. Use "steel" with the tube\'s own per_cyclone, or a quote.',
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
