"""The same design under each efficiency model."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

from sizing.physics.duty import Duty
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import Method, Shape
from sizing.physics.metrics import Depends
from sizing.problem.data import Choice, Problem
from sizing.search.evaluation import Row, row_of
from sizing.studies.checks import Check, missed


@dataclass(frozen=True)
class Opinion:
    """What one model makes of the design."""

    model: str
    problem: Problem  # the design's option alone, under this model
    choice: Choice  # in that problem
    missed: list[Check]  # of the limits that depend on the model

    @cached_property
    def design(self) -> Row:
        """Its figures."""
        return row_of(self.problem, self.choice)


def opinions(problem: Problem, choice: Choice) -> tuple[list[Opinion], dict[str, str]]:
    """The models that apply, and for each of the others the reason why it does not."""
    found, skipped = [], {}
    shape, own = problem.options[choice.option].shape, problem.duties[0].models.efficiency
    problem, choice = problem.among([choice.option]), Choice(0, choice.count, choice.diameter)
    for model in EFFICIENCY_MODELS:
        if model != own and (reason := _why_not(model, shape, problem.duties[0])):
            skipped[model] = reason
            continue
        # A case that names a model of its own keeps it.
        models = [
            model
            if duty.models.efficiency == own and not _why_not(model, shape, duty)
            else duty.models.efficiency
            for duty in problem.duties
        ]
        under = problem.under(models)
        failed = [c for c in missed(under, choice) if c.limit.metric.depends is Depends.DUST]
        found.append(Opinion(model, under, choice, failed))
    return found, skipped


def _why_not(name: str, sized: Shape, duty: Duty) -> str | None:
    if sized.method is Method.TESTED:
        return "the maker's test takes its place"
    model = EFFICIENCY_MODELS[name]
    for shape in (sized, *(bank.shape for bank in duty.upstream if not bank.shape.method)):
        if obstacle := model.obstacle(shape, duty.feed):
            return obstacle
        if lacking := model.misfit(shape):
            return f"it assumes {lacking}"
    return None
