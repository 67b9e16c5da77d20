"""Warnings about a design: where the models are least to be trusted."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from constraints.limits import meets
from sizing.errors import Figure, Notice, notice
from sizing.physics.duty import Stage
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.operation import Train
from sizing.physics.pressure_drop import shepherd_lapple
from sizing.physics.saltation import SAFE_RATIO
from sizing.problem.data import Problem
from sizing.problem.duties import in_case
from sizing.problem.limits import DEFAULTS
from sizing.search.evaluation import scalar
from sizing.studies.checks import Check
from sizing.studies.spread import Opinion

OF_ONE_DESIGN = ("saltation", "velocity_range", "compressible", "model_disagreement")
_HEAVY_LOADING = 0.05  # kg/kg
_COMPRESSIBLE = 0.1  # of the absolute pressure
_FINE_CLASS_SWING = 0.03  # of efficiency


def about_design(operations: Sequence[Train]) -> list[Notice]:
    """Each code at most once, for the first duty and stage in which it arises."""
    found: dict[str, Notice] = {}
    for operation in operations:
        *upstream, sized = operation.stages
        names = [f"Upstream bank {position}: " for position in range(1, len(upstream) + 1)]
        each = [*_about_stage(sized, ""), *_about_train(operation)]
        each += [
            n
            for stage, name in zip(upstream, names, strict=True)
            for n in _about_stage(stage, name)
        ]
        for caution in each:
            found.setdefault(caution.code, in_case(caution, operation.duty.name))
    return list(found.values())


def _about_stage(stage: Stage, name: str) -> Iterator[Notice]:
    bank, shape = stage.bank, stage.built.shape
    velocity, (slowest, fastest) = scalar(bank.inlet_velocity), DEFAULTS["inlet_velocity"]
    if (ratio := scalar(bank.saltation_ratio)) > SAFE_RATIO:
        text = f"is above {SAFE_RATIO}: collected dust may be picked up again."
        yield notice("saltation", f"{name}The saltation ratio, {ratio:.3f}, {text}")
    if not (meets(velocity, "min", slowest) and meets(velocity, "max", fastest)):
        yield notice(
            "velocity_range",
            f"{name}The inlet velocity, ",
            Figure("velocity", velocity),
            ", is outside the usual ",
            Figure("velocity", slowest),
            " to ",
            Figure("velocity", fastest),
            ".",
        )
    if label := bank.models.outside_geometry(shape):
        text = f"{label}'s model assumes a slot inlet, which {shape.label} does not have."
        yield notice("model_geometry", name + text)
    given = shape.fixed_velocity_heads
    if given and not shape.axial:
        times = given / scalar(shepherd_lapple(bank.shape, bank.models.k))
        if not (meets(times, "min", 0.5) and meets(times, "max", 2)):
            text = f"velocity_heads = {given:g} is {times:.4g} times Shepherd-Lapple's; check it."
            yield notice("velocity_heads", name + text)


def _about_train(operation: Train) -> Iterator[Notice]:
    duty = operation.duty
    model = EFFICIENCY_MODELS[duty.models.efficiency]
    if duty.feed.mass_loading > _HEAVY_LOADING and not model.uses_loading:
        yield notice(
            "heavy_loading",
            f"{model.label}'s model ignores the heavy loading of ",
            Figure("concentration", duty.feed.loading),
            ", which raises efficiency; Muschelknautz's includes it.",
        )
    if (share := scalar(operation.pressure_drop) / duty.pressure) > _COMPRESSIBLE:
        text = "of the absolute pressure, and the models take the gas to be incompressible."
        yield notice("compressible", f"The pressure drop is {share * 100:.1f} % {text}")
    finest = int(np.flatnonzero(duty.sizes.fractions)[0])
    lower, upper = duty.sizes.edges[finest : finest + 2].tolist()
    mass = duty.sizes.fractions[finest]
    if 4 * lower < upper < np.inf:
        through = operation.grade_penetration(lower + (upper - lower) * np.array([0.25, 0.75]))
        if (swing := mass * (through[0] - through[1])) > _FINE_CLASS_SWING:
            yield notice(
                "wide_finest_class",
                f"{mass * 100:.0f} % of the dust is in one class below ",
                Figure("particle size", upper),
                f". The size assumed for it moves the efficiency by {swing * 100:.0f} points: "
                "get a finer analysis.",
            )


def about_models(opinions: Sequence[Opinion], own: str) -> Iterator[Notice]:
    """That another model would miss a limit which this one meets."""
    already = {(c.limit, c.case) for o in opinions if o.model == own for c in o.missed}
    misses: dict[str, list[str]] = {}
    for opinion in opinions:
        limits = (c.limit for c in opinion.missed if (c.limit, c.case) not in already)
        for words in dict.fromkeys(f"{limit.metric.phrase} {limit.side}" for limit in limits):
            misses.setdefault(words, []).append(EFFICIENCY_MODELS[opinion.model].label)
    if misses:
        each = (f"the {limit} under {_listed(models)}" for limit, models in misses.items())
        yield notice("model_disagreement", f"This design would miss {', and '.join(each)}.")


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def about_defaults(checks: Sequence[Check]) -> Iterator[Notice]:
    """That a rated design is outside a default limit. Velocity has a warning of its own."""
    for check in checks:
        limit = check.limit
        if limit.default and not check.met and limit.name != "inlet_velocity":
            text = f"The {limit.metric.phrase} is outside the default {limit.side} of "
            yield notice("default_limit", text, Figure(limit.metric.kind, limit.bound), ".")


def about_search(problem: Problem) -> Iterator[Notice]:
    """That types were left out."""
    names: dict[str, dict[str, None]] = {}
    for option, reason in problem.left_out:
        names.setdefault(reason, {})[option.shape.name] = None
    if names:
        each = (f"{', '.join(types)}, as {reason}" for reason, types in names.items())
        yield notice("types_left_out", f"Left out of the search: {'; '.join(each)}.")
