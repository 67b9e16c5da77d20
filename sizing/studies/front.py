"""Exact Pareto fronts of the diameter grid."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from constraints.arrays import Floats
from constraints.fronts import knee, slope, thin
from sizing.errors import InputError, WarningMessage, located, warning
from sizing.physics.metrics import METRICS, Metric
from sizing.problem.problem import Design, Problem, check_grid, problem_to_search
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import METRIC
from sizing.search.evaluation import Row, design_columns, or_null
from sizing.search.optimise import Objective, Search
from sizing.search.pareto import whole_front
from sizing.studies.answer import Answer
from sizing.studies.warnings import OF_ONE_DESIGN

DEFAULT_OBJECTIVES = ("efficiency", "power")
DEFAULT_POINTS = 200
_FALLBACK_STEP = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Front:
    """A Pareto front: the designs that no other beats in every objective."""

    answer: Answer  # for the scenario's own objective: the optimum, or why nothing fits
    objectives: tuple[Metric, ...]
    total: int  # before thinning
    designs: list[Design]
    knee: int  # its position in `choices`
    prices: list[float | None] | None  # with two objectives

    @property
    def axes(self) -> tuple[Metric, Metric]:
        """The objective that is gained, and the one that it is paid for in."""
        return _axes(self.objectives)

    @property
    def columns(self) -> list[str]:
        """The keys of every row."""
        price = [] if self.prices is None else ["marginal_price"]
        return [*design_columns(quoted=self.answer.problem.has_quotes), "knee", *price]

    @property
    def warnings(self) -> list[WarningMessage]:
        """The warnings that hold for the whole front, not for its optimum alone."""
        return [found for found in self.answer.warnings if found.code not in OF_ONE_DESIGN]

    @cached_property
    def rows(self) -> list[Row]:
        """Each design with all its metrics, whether it is the knee, and the marginal price."""
        assert self.answer.search
        rows = self.answer.search.space.batch.evaluate(self.designs).rows()
        for position, row in enumerate(rows):
            row["knee"] = position == self.knee
            if self.prices is not None:
                row["marginal_price"] = self.prices[position]
        return rows


def parse_objectives(objectives: str | Sequence[str]) -> list[str]:
    """The names of two or three different metrics, from a list or from text with commas."""
    words = objectives.split(",") if isinstance(objectives, str) else objectives
    with located("objectives"):
        names = [METRIC.read(word) for word in words]
        if not 2 <= len(set(names)) == len(names) <= 3:
            raise InputError("give two or three different metrics, like efficiency,power")
    return names


def pareto(scenario: Scenario, objectives: str | Sequence[str], points: int | None) -> Front:
    """The front under all the limits, thinned to at most `points`."""
    names = parse_objectives(objectives)
    if points is not None and points < len(names):
        raise InputError(f"points: must be at least {len(names)}, to keep the front's ends")
    problem = _on_a_grid(problem_to_search(scenario, names))
    search, metrics = Search([problem]), tuple(METRICS[name] for name in names)
    own = METRICS[problem.objective]
    if own.needs and not own.needs.is_met(problem.duties[0]):
        problem = replace(problem, objective=names[0])
    answer = Answer(scenario, problem, search.best(Objective.of(problem.objective))[0], search)
    if answer.design is None:
        return Front(answer, metrics, 0, [], 0, [] if len(names) == 2 else None)

    lane, index, values = whole_front(search, metrics)
    bought, paid = (metrics.index(metric) for metric in _axes(metrics))
    order = np.argsort(-values[bought], kind="stable")  # from the least bought to the most
    lane, index, values = lane[order], index[order], values[:, order]
    types = np.unique(
        [candidate.shape.name for candidate in problem.candidates], return_inverse=True
    )[1]
    kept = thin(values, types[search.space.candidate(lane)], points or len(lane))
    prices = _prices(-values[bought], values[paid], metrics[bought]) if len(names) == 2 else None
    return Front(
        answer,
        metrics,
        len(lane),
        search.space.designs(lane[kept], index[kept]),
        int(np.abs(kept - knee(values)).argmin()),
        None if prices is None else [or_null(price) for price in prices[kept].tolist()],
    )


def _axes(objectives: Sequence[Metric]) -> tuple[Metric, Metric]:
    """The objective gained and the one paid. An efficiency is gained, wherever it is listed."""
    bought, paid, *_ = sorted(objectives, key=lambda metric: metric.sense)
    return bought, paid


def _on_a_grid(problem: Problem) -> Problem:
    if not problem.is_continuous:
        return problem
    found = warning("front_on_grid", "A front needs a diameter grid, so a step of 1 mm was used.")
    problem = replace(problem, step=_FALLBACK_STEP, warnings=(*problem.warnings, found))
    check_grid(problem)
    return problem


def _prices(gain: Floats, cost: Floats, bought: Metric) -> Floats:
    """The cost of the next point of an efficiency, or of the next SI unit of anything else."""
    if len(gain) < 2:
        return np.full(len(gain), np.nan)
    if bought.kind == "share":
        return slope(gain, cost, 0.01) * 0.01
    return slope(gain, cost, 1 if bought.kind == "count" else (gain[-1] - gain[0]) / 20)
