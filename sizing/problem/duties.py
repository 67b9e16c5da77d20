"""The base duty and the cases, each resolved to SI."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

from sizing.errors import (
    InputError,
    SIValue,
    WarningMessage,
    located,
    quoted,
    raise_if_any,
    warning,
)
from sizing.physics.bank import Models
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.layout import Layout
from sizing.physics.size_distribution import Distribution
from sizing.physics.size_fractions import Particles
from sizing.physics.stream import Stream
from sizing.problem.cost import converted
from sizing.problem.dust import density_warnings, given_sizes, stokes_classes
from sizing.problem.gas import GasState
from sizing.problem.memo import Memo
from sizing.reading.quantity import Quantity
from sizing.scenario.cyclone_types import calibrated, find_shape
from sizing.scenario.defaults import TYPICAL_DUSTS
from sizing.scenario.origin import Origin
from sizing.scenario.overrides import flattened
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema import layout as schema
from sizing.scenario.schema.cases import Case
from sizing.scenario.schema.dust import Dust
from sizing.scenario.schema.gas import Gas
from sizing.scenario.schema.keys import find_key
from sizing.scenario.schema.model import Model

CONDITIONS = ("gas", "dust", "model", "blower", "upstream")
_CASE_MAY_SET = (*CONDITIONS, "limits", "cost.electricity_per_kwh", "cost.lost_dust_per_tonne")
_HEAVIEST_LOADING = 1000.0  # kg/m3
_MOST_SKEW = 3  # the ratio of ln(D50/D10) and ln(D90/D50), either way up


class ResolvedCase(NamedTuple):
    """One duty in SI, with the scenario and the gas that it came from.

    The base duty is resolved in the same way as the cases.
    """

    scenario: Scenario
    gas: GasState
    duty: Duty
    warnings: tuple[WarningMessage, ...]


def place_of(case: str | None) -> str | None:
    """The words that name a case in a message; None for the base duty."""
    return None if case is None else f"case {quoted(case)}"


def in_case(found: WarningMessage, case: str | None) -> WarningMessage:
    """The warning, saying which case it is about."""
    prefix: tuple[str | SIValue, ...] = () if case is None else (f"In {place_of(case)}: ",)
    return found._replace(parts=prefix + found.parts)


def resolve_cases(scenario: Scenario, memo: Memo) -> list[ResolvedCase]:
    """The base duty, followed by each of the scenario's cases."""
    hours = scenario.cost.hours_per_year - sum(case.hours_per_year for case in scenario.cases)
    if hours < 0:
        raise InputError(
            f"cases: their hours exceed cost.hours_per_year by {-hours:g}; lower them, or raise it"
        )
    cases = [resolve_case(scenario, memo, None, hours)]
    problems: list[str] = []
    for case in scenario.cases:
        with located(place_of(case.name), problems):
            varied = case_scenario(scenario, case)
            cases.append(
                resolve_case(varied, memo, case.name, case.hours_per_year, case.in_service)
            )
    raise_if_any(problems)
    return cases


def case_scenario(scenario: Scenario, case: Case) -> Scenario:
    """The scenario with the case's overrides."""
    return overridden(scenario, case.set, _CASE_MAY_SET, "is the same in every case; a case")


def keys_in(table: Mapping[str, Any]) -> dict[str, Any]:
    """A table of overrides, with dotted keys spelt as the schema spells them."""
    overrides: dict[str, Any] = {}
    for key, value in flattened(table):
        with located(key):
            proper = ".".join(find_key(Scenario, key)[0])
        overrides.pop(proper, None)  # the last one given wins, and is applied last
        overrides[proper] = value
    return overrides


def overridden(
    scenario: Scenario, table: Mapping[str, Any], allowed: Sequence[str], refusal: str
) -> Scenario:
    """The scenario with a table of overrides, which may set only the `allowed` keys."""
    overrides = keys_in(table)
    for key in overrides:
        if key not in allowed and key.split(".")[0] not in allowed:
            raise InputError(f"{key}: {refusal} may set {', '.join(allowed)}")
    return scenario.with_overrides(overrides)


def resolve_case(
    scenario: Scenario,
    memo: Memo,
    name: str | None = None,
    hours: float = 0.0,
    in_service: float = 1.0,
) -> ResolvedCase:
    """The duty that a scenario's own gas, dust and models describe."""
    (gas, gas_warnings), dust, cost = memo(_gas, scenario.gas), scenario.dust, scenario.cost
    problems: list[str] = []
    flow = loading = 0.0
    with located("gas.flow", problems):
        flow = gas.actual_flow()
    if dust.loading and flow:
        with located("dust.loading", problems):
            loading = gas.actual_loading(dust.loading)
    with located("dust.sizes.file", problems):
        particles, dust_warnings = memo(_particles, dust, origin_of(scenario))
    if dust.density.value <= gas.density:
        problems.append(
            f"dust.density: {quoted(dust.density)} is no denser than the gas "
            f"({gas.density:.4g} kg/m3); give the density of one particle"
        )
    if loading > _HEAVIEST_LOADING:
        problems.append(
            f"dust.loading: {loading:.4g} kg/m3 is more than gas carries; check the unit"
        )
    if cost.lost_dust_per_tonne and not dust.loading:
        problems.append("cost.lost_dust_per_tonne: needs dust.loading; add it")
    raise_if_any(problems)

    median = particles.sizes.median
    feed = Stream(
        flow,
        gas.density,
        gas.viscosity,
        particles.density,
        gas.temperature,
        loading,
        median,
        scenario.model.limit_loading,
    )
    models = memo(_models, scenario.model)
    duty = Duty(
        name=name,
        feed=feed,
        particles=particles,
        pressure=gas.pressure,
        has_loading=dust.loading is not None,
        normal_per_actual=gas.standard_per_actual("Nm3"),
        models=models,
        upstream=_upstream(scenario, models, feed),
        blower_efficiency=scenario.blower.efficiency,
        hours=hours,
        electricity_per_kwh=converted(cost.electricity_per_kwh, cost),
        lost_dust_per_tonne=converted(cost.lost_dust_per_tonne, cost),
        in_service=in_service,
        typical_dust=dust.typical,
        layout=memo(_layout, scenario.layout, cost.wall_thickness),
    )
    return ResolvedCase(scenario, gas, duty, gas_warnings + dust_warnings)


def _gas(gas: Gas) -> tuple[GasState, tuple[WarningMessage, ...]]:
    state = GasState.of(gas)
    return state, tuple(state.warnings())


def _particles(dust: Dust, origin: Origin) -> tuple[Particles, tuple[WarningMessage, ...]]:
    given, density = given_sizes(dust.sizes, origin), dust.density.value
    particles = Particles(stokes_classes(given, density), density)
    warnings = *density_warnings(dust), *given.warnings, *_skew_warnings(particles.sizes)
    return particles, (*typical_dust_warnings(dust), *warnings)


def typical_dust_warnings(dust: Dust) -> Iterator[WarningMessage]:
    """The warning that the dust is not measured, with the source of its sizes."""
    if dust.typical:
        typical = TYPICAL_DUSTS[dust.typical]
        density = "" if "density" in dust.model_fields_set else ", and its density is assumed"
        yield warning(
            "typical_dust",
            f"The dust is typical, not measured{density}: {typical.process}, from "
            f"{typical.source}. Get a size analysis before you order.",
        )


def _skew_warnings(sizes: Distribution) -> Iterator[WarningMessage]:
    """A warning that the median is far nearer to one of D10 and D90 than to the other."""
    if not sizes.edges[sizes.class_at(10)] or math.isinf(sizes.edges[sizes.class_at(90) + 1]):
        return  # an open class has no percentiles
    fine, coarse = sizes.median / sizes.percentile(10), sizes.percentile(90) / sizes.median
    narrow, wide = sorted((math.log(fine), math.log(coarse)))
    if wide > _MOST_SKEW * narrow + 1e-9:
        yield warning(
            "skewed_sizes",
            f"The sizes are lopsided: D50 is {fine:.3g} times D10, but D90 is {coarse:.3g} times "
            "D50. Check them; if you changed only D50, change D10 and D90 too.",
        )


def _layout(section: schema.Layout, wall_thickness: Quantity) -> Layout:
    width, length = sorted(side.value for side in section.plot) if section.plot else (0.0, 0.0)
    return Layout(
        clearance=section.clearance.value,
        duct_velocity=section.duct_velocity.value,
        hopper_ratio=section.hopper_ratio,
        discharge_height=section.discharge_height.value,
        wall_thickness=wall_thickness.value,
        rows=section.rows or 0,
        plot_length=length,
        plot_width=width,
    )


def _models(model: Model) -> Models:
    return Models(
        model.efficiency,
        model.pressure_drop,
        model.k,
        model.manifold_heads or 0.0,
        model.cut_size_scale,
        model.pressure_drop_scale,
        model.bypass,
    )


def _upstream(scenario: Scenario, models: Models, feed: Stream) -> tuple[FixedBank, ...]:
    banks = []
    for position, bank in enumerate(scenario.upstream, 1):
        shape = calibrated(find_shape(bank.type, scenario.types), scenario.model)
        if reason := models.why_inapplicable(shape, feed):
            raise InputError(
                f"upstream.{position}: {quoted(models.efficiency)} can't rate "
                f"{quoted(shape.name)}: {reason}; add that, or choose another model.efficiency"
            )
        banks.append(FixedBank(shape, bank.count, bank.diameter.value))
    return tuple(banks)
