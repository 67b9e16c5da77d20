"""An answer as plain data in SI: what --json prints. It may gain keys, but never lose one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from sizing.errors import Notice
from sizing.output.display import Display
from sizing.physics.duty import Stage
from sizing.physics.operation import Train
from sizing.scenario.scenario import Scenario
from sizing.search.evaluation import Row, or_null, scalar
from sizing.studies.answer import EXTREMES, Answer
from sizing.studies.checks import Check, check_limits
from sizing.studies.quotes import Verdict

FORMAT = 1
_STEEL_PRICES = ("wall_thickness", "steel_per_kg", "per_cyclone")
_NOT_PRICES = ("currency", "lost_dust_per_tonne")


def placeholder_prices(scenario: Scenario, *, quoted: bool) -> list[str]:
    """The [cost] keys that are in use and left at their defaults."""
    ignored = {*scenario.cost.model_fields_set, *_NOT_PRICES, *(_STEEL_PRICES if quoted else ())}
    return [key for key in type(scenario.cost).model_fields if key not in ignored]


def warnings_data(notices: Iterable[Notice]) -> list[Row]:
    """Each warning's code and message."""
    return [{"code": found.code, "message": Display().message(found)} for found in notices]


def _dimensions(answer: Answer) -> Row | None:
    if answer.choice is None:
        return None
    lengths = answer.option.shape.dimensions(answer.choice.diameter)
    return {f"{name}_m": length for name, length in lengths.items()}


def _duty(answer: Answer) -> Row:
    duty = answer.problem.duties[0]
    feed = duty.feed
    return {
        "flow_m3_s": feed.flow,
        "flow_basis": answer.scenario.gas.flow.unit.basis,
        "normal_flow_nm3_s": or_null(feed.flow * duty.normal_per_actual),
        "temperature_k": or_null(feed.temperature),
        "pressure_pa": duty.pressure,
        "gas_density_kg_m3": feed.density,
        "viscosity_pa_s": feed.viscosity,
        "particle_density_kg_m3": feed.particle_density,
        "loading_kg_m3": feed.loading if duty.has_loading else None,
        "median_size_m": feed.median,
        "efficiency_model": duty.models.efficiency,
        "pressure_drop_model": duty.models.pressure_drop,
    }


def _details(answer: Answer) -> Row | None:
    if answer.choice is None:
        return None
    operation = answer.operations[0]
    bank, duty = operation.bank, operation.duty
    capital, annual = answer.evaluation.costs.breakdown()
    placeholders = placeholder_prices(answer.scenario, quoted=answer.problem.has_quotes)
    return {
        "turns": bank.shape.turns,
        "velocity_heads": scalar(bank.velocity_heads),
        "residence_time_s": scalar(bank.residence_time),
        "drift_velocity_m_s": scalar(bank.crossing_velocity),
        "outlet_velocity_m_s": scalar(bank.outlet_velocity),
        "outlet_loading_kg_nm3": or_null(scalar(operation.outlet_loading) / duty.normal_per_actual),
        "dust_balance": _dust_balance(operation),
        "cost": {name: scalar(amount) for name, amount in (capital | annual).items()},
        "currency": answer.scenario.cost.currency,
        "placeholder_prices": placeholders,
    }


def _dust_balance(operation: Train) -> Row | None:
    if not operation.duty.has_loading:
        return None
    return {
        "feed_kg_s": operation.duty.feed.flow * operation.duty.feed.loading,
        "collected_kg_s": sum(map(_collected, operation.stages)),
        "emitted_kg_s": scalar(operation.emission_rate),
    }


def _collected(stage: Stage) -> float:
    return stage.stream.flow * stage.stream.loading * (1 - stage.penetration)


def _classes(answer: Answer) -> list[Row]:
    if answer.choice is None:
        return []
    operation = answer.operations[0]
    dust = operation.duty.sizes
    through = operation.grade_penetration(dust.sizes)
    escaping = dust.fractions * through
    return [
        {
            "size_m": size,
            "feed_fraction": float(dust.fractions[position]),
            "efficiency": float(1 - through[position]),
            "outlet_fraction": float(escaping[position] / total) if total else 0.0,
            "drift_velocity_m_s": scalar(operation.bank.drift_velocity(size)),
        }
        for total in [escaping.sum()]
        for position, size in enumerate(dust.sizes.tolist())
    ]


def _stages(answer: Answer) -> list[Row]:
    return [
        {
            "type": stage.built.shape.name,
            "count": stage.built.units,
            "diameter_m": stage.built.diameter,
            "efficiency": 1 - stage.penetration,
            "pressure_drop_pa": scalar(stage.bank.pressure_drop),
            "inlet_velocity_m_s": scalar(stage.bank.inlet_velocity),
            "cut_size_m": scalar(stage.bank.curve.cut_size),
            "inlet_loading_kg_m3": stage.stream.loading if base.duty.has_loading else None,
            "collected_kg_s": _collected(stage) if base.duty.has_loading else None,
        }
        for base in answer.operations[:1]
        for stage in base.stages
    ]


def _check(check: Check) -> Row:
    limit, saving = check.limit, check.saving
    return {
        "metric": limit.name,
        "side": limit.side,
        "bound": limit.bound if check.scale == 1 else limit.bound * check.scale,
        "value": check.value
        and (round(check.value) if limit.name == "count" else check.value * check.scale),
        "met": check.met,
        "binding": saving is not None,
        "default": limit.default,
        "case": check.case,
        "loosened": saving
        and {
            "bound": saving.limit.bound * check.scale,
            "improvement": saving.improvement,
            "design": saving.design,
        },
    }


def _relaxations(answer: Answer) -> list[Row]:
    return [
        {
            "metric": found.limit.name,
            "side": found.limit.side,
            "bound": found.limit.bound if scale == 1 else found.limit.bound * scale,
            "needed": found.needed if scale == 1 else found.needed * scale,
            "default": found.limit.default,
            "design": found.design,
        }
        for found in answer.relaxations
        for _, scale in found.limit.scales[:1]
    ]


def _closest(answer: Answer) -> Row | None:
    if answer.closest is None:
        return None
    checks = check_limits(answer.problem, answer.closest)
    return {
        "design": answer.row(answer.closest),
        "failed": [_check(c) for c in checks if not c.met],
    }


def _quote(verdict: Verdict) -> Row:
    option = verdict.option
    return {
        "vendor": option.vendor,
        "model": option.model,
        "type": option.shape.name,
        "diameter_m": option.diameters[0],
        "price": option.price,
        "rank": verdict.rank,
        "design": verdict.design,
        "failed": [_check(check) for check in verdict.failed],
        "over_max_count": verdict.over_max_count,
        "left_out": verdict.left_out,
    }


FIELDS: dict[str, Callable[[Answer], Any]] = {
    "format": lambda answer: FORMAT,
    "name": lambda answer: answer.scenario.name,
    "status": lambda answer: answer.status,
    "objective": lambda answer: answer.problem.objective if answer.search else None,
    "design": lambda answer: answer.design,
    "dimensions": _dimensions,
    "duty": _duty,
    "details": _details,
    "classes": _classes,
    "stages": _stages,
    "limits": lambda answer: [_check(check) for check in answer.checks],
    "alternatives": lambda answer: [answer.row(choice) for choice in answer.alternatives],
    "extremes": lambda answer: {EXTREMES[n]: answer.row(c) for n, c in answer.extremes.items()},
    "relaxations": _relaxations,
    "closest": _closest,
    "quotes": lambda answer: [_quote(verdict) for verdict in answer.quotes],
    "models": lambda answer: [
        # A quote's row has a `model` of its own, which gives way to the efficiency model here.
        opinion.design | {"model": opinion.model, "meets_limits": not opinion.missed}
        for opinion in answer.spread[0]
    ],
    "cases": lambda answer: answer.cases,
    "warnings": lambda answer: warnings_data(answer.warnings),
}
