"""The design and its duty, as data."""

from __future__ import annotations

from dataclasses import replace

from sizing.physics.duty import Duty, Stage
from sizing.physics.operation import Train
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.cost import PLACEHOLDERS
from sizing.search.evaluation import Row, or_null, row_of, scalar
from sizing.studies.answer import Answer


def placeholder_prices(scenario: Scenario, *, quoted: bool) -> list[str]:
    """The [cost] keys that are in use and left at their defaults."""
    cost = scenario.cost
    unused = ["lost_dust_per_tonne", *(["blower_per_kw"] if scenario.blower.curve else [])]
    is_existing = scenario.design and scenario.design.existing
    quoted = quoted and not (is_existing or any(bank.priced for bank in scenario.upstream))
    unused += ["wall_thickness", "steel_per_kg"] if quoted or cost.basis != "steel" else []
    unused += ["per_cyclone"] if quoted or cost.basis == "inlet-area" else []
    ignored = {*cost.model_fields_set, *unused}
    return [key for key in PLACEHOLDERS if key not in ignored]


def dimensions(answer: Answer) -> Row | None:
    """The dimensions of one cyclone. Of a maker's own type, only the diameter is known."""
    if answer.design is None:
        return None
    lengths = answer.candidate.shape.dimensions(answer.design.diameter)
    is_known = answer.candidate.has_known_shape
    return {
        f"{name}_m": length if is_known or name == "diameter" else None
        for name, length in lengths.items()
    }


def layout(answer: Answer) -> Row | None:
    """The sized bank's arrangement. The height of a maker's own type is unknown."""
    if answer.design is None:
        return None
    found = answer.arrangement
    return {
        "rows": found.rows,
        "length_m": found.length,
        "width_m": found.width,
        "overall_height_m": found.overall_height if answer.candidate.has_known_shape else None,
        "duct_diameter_m": found.duct_diameter,
    }


def duty(answer: Answer) -> Row:
    """The base duty, as resolved."""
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
        "typical_dust": duty.typical_dust,
        "service": answer.scenario.service,
        "efficiency_model": duty.models.efficiency,
        "pressure_drop_model": duty.models.pressure_drop,
    }


def details(answer: Answer) -> Row | None:
    """Figures that are no metrics, and the costs by item."""
    if answer.design is None:
        return None
    operation = answer.trains[0]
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


def classes(answer: Answer) -> list[Row]:
    """What becomes of each size class."""
    if answer.design is None:
        return []
    operation = answer.trains[0]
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


def stages(answer: Answer) -> list[Row]:
    """Each bank of the train."""
    return [_stage(stage, base.duty) for base in answer.trains[:1] for stage in base.stages]


def by_stages(answer: Answer) -> list[Row]:
    """The best design with each number of stages that was searched."""
    entries = []
    for number, design in answer.by_stages.items():
        first = row = None
        if design:
            problem, last = answer.searched.behind_first_stage(design)
            row, duty = row_of(replace(problem, stages=(1,)), last), problem.duties[0]
            first = design.first and _stage(duty.stages[0], duty)
        entries.append({"stages": number, "first_stage": first, "design": row})
    return entries


def two_stages(answer: Answer) -> Row | None:
    """The best pair of banks, when no single bank fits."""
    return by_stages(answer.two_stages)[0] if answer.two_stages else None


def _stage(stage: Stage, duty: Duty) -> Row:
    return {
        "type": stage.built.shape.name,
        "count": stage.built.cyclones,
        "diameter_m": stage.built.diameter,
        "efficiency": 1 - stage.penetration,
        "pressure_drop_pa": scalar(stage.bank.pressure_drop),
        "inlet_velocity_m_s": scalar(stage.bank.inlet_velocity),
        "cut_size_m": scalar(stage.bank.curve.cut_size),
        "inlet_loading_kg_m3": stage.stream.loading if duty.has_loading else None,
        "collected_kg_s": _collected(stage) if duty.has_loading else None,
    }


def fan(answer: Answer) -> Row | None:
    """What an existing fan has left in the base duty, and where it would run undamped."""
    if (own := answer.problem.fans.get(0)) is None:
        return None
    train = answer.damper_open
    return {
        "available_pa": own.available(answer.problem.duties[0].feed.flow),
        "open_flow_m3_s": train and train.duty.feed.flow,
        "open_efficiency": train and 1 - scalar(train.penetration),
        "open_pressure_drop_pa": train and scalar(train.pressure_drop),
    }
