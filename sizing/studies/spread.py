"""The same design under each efficiency model."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sizing.physics.duty import Duty
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import Shape
from sizing.physics.metrics import Depends
from sizing.problem.data import Choice, Problem
from sizing.search.evaluation import Row, row_of
from sizing.studies.checks import Check, check_limits


@dataclass(frozen=True)
class Opinion:
    """What one model makes of the design."""

    model: str
    problem: Problem  # the same problem, under this model
    design: Row
    missed: list[Check]  # of the limits that depend on the model


def opinions(problem: Problem, choice: Choice) -> tuple[list[Opinion], dict[str, str]]:
    """The models that apply, and for each of the others the reason why it does not."""
    found, skipped = [], {}
    shape, own = problem.options[choice.option].shape, problem.duties[0].models.efficiency
    for model in EFFICIENCY_MODELS:
        if model != own and (reason := _why_not(model, shape, problem.duties[0])):
            skipped[model] = reason
            continue
        # A case that names a model of its own keeps it.
        duties = (
            replace(duty, models=replace(duty.models, efficiency=model))
            if duty.models.efficiency == own and not _why_not(model, shape, duty)
            else duty
            for duty in problem.duties
        )
        under = replace(problem, duties=tuple(duties))
        judged = [c for c in check_limits(under, choice) if c.limit.metric.depends is Depends.DUST]
        missed = [check for check in judged if not check.met]
        found.append(Opinion(model, under, row_of(under, choice), missed))
    return found, skipped


def _why_not(name: str, sized: Shape, duty: Duty) -> str | None:
    model = EFFICIENCY_MODELS[name]
    for shape in (sized, *(bank.shape for bank in duty.upstream)):
        if obstacle := model.obstacle(shape, duty.feed):
            return obstacle
        if model.assumes_slot_inlet and not shape.has_slot_inlet:
            return "it assumes a slot inlet"
    return None
