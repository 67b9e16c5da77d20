"""Exact Pareto fronts of the diameter grid."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from constraints.arrays import Floats, Ints
from constraints.dominance import non_dominated
from constraints.fronts import knee, slope, thin
from sizing.errors import InputError, WarningMessage, located, warning
from sizing.physics.metrics import METRICS, Metric
from sizing.problem.problem import Design, Problem, check_grid, problem_to_search
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import METRIC
from sizing.search.evaluation import Row, design_columns, or_null, row_of
from sizing.search.optimise import Search
from sizing.search.pareto import whole_front
from sizing.search.two_stages import Pairs
from sizing.studies.answer import Answer, solved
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
    knee: int  # its position in `designs`
    prices: list[float | None] | None  # with two objectives

    @property
    def axes(self) -> tuple[Metric, Metric]:
        """The objective that is gained, and the one that it is paid for in."""
        return _axes(self.objectives)

    @property
    def columns(self) -> list[str]:
        """The keys of every row."""
        price = [] if self.prices is None else ["marginal_price"]
        return [
            *design_columns(quoted=self.answer.problem.has_quotes, staged=bool(self.answer.staged)),
            "knee",
            *price,
        ]

    @property
    def warnings(self) -> list[WarningMessage]:
        """The warnings that hold for the whole front, not for its optimum alone."""
        return [found for found in self.answer.warnings if found.code not in OF_ONE_DESIGN]

    @cached_property
    def rows(self) -> list[Row]:
        """Each design with all its metrics, whether it is the knee, and the marginal price."""
        if self.answer.staged:
            rows = [row_of(self.answer.searched, design) for design in self.designs]
        else:
            rows = self.answer.batch.evaluate(self.designs).rows()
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
    metrics, own = tuple(METRICS[name] for name in names), METRICS[problem.objective]
    is_null = own.needs and not own.needs.is_met(problem.duties[0])
    if is_null or (2 in problem.stages and not own.is_of_train):
        problem = replace(problem, objective=names[0])
    answer = solved(scenario, problem)
    if answer.design is None:
        return Front(answer, metrics, 0, [], 0, [] if len(names) == 2 else None)

    values, candidates, designs_at = _whole_front(answer, metrics)
    bought, paid = (metrics.index(metric) for metric in _axes(metrics))
    order = np.argsort(-values[bought], kind="stable")  # from the least bought to the most
    values = values[:, order]
    types = np.unique([each.shape.name for each in problem.candidates], return_inverse=True)[1]
    kept = thin(values, types[candidates[order]], points or len(order))
    prices = _prices(-values[bought], values[paid], metrics[bought]) if len(names) == 2 else None
    return Front(
        answer,
        metrics,
        len(order),
        designs_at(order[kept]),
        int(np.abs(kept - knee(values)).argmin()),
        None if prices is None else [or_null(price) for price in prices[kept].tolist()],
    )


def _whole_front(
    answer: Answer, metrics: Sequence[Metric]
) -> tuple[Floats, Ints, Callable[[Ints], list[Design]]]:
    """The front's objectives, its last banks' candidates, and a function that gives its designs."""
    problem = answer.searched
    search = Search([problem]) if answer.staged or not answer.search else answer.search
    line = index = np.empty(0, np.int64)
    values = np.empty((len(metrics), 0))
    if answer.by_stages.get(1):
        line, index, values = whole_front(search, metrics)
    candidates = search.space.candidate(line)
    if not answer.by_stages.get(2):
        return values, candidates, lambda at: search.space.designs(line[at], index[at])
    pairs = Pairs(problem)
    positions, of_pairs = pairs.front(metrics)
    values = np.hstack([values, of_pairs])
    kept = non_dominated(values, np.arange(values.shape[1], dtype=float)[None])  # one stage first
    candidates = np.append(candidates, pairs.banks[1].candidate[positions[1]])

    def design(at: int) -> Design:
        if at < len(line):
            return search.space.designs(line[[at]], index[[at]])[0]
        return pairs.design(*positions[:, at - len(line)])

    return values[:, kept], candidates[kept], lambda at: list(map(design, kept[at].tolist()))


def _axes(objectives: Sequence[Metric]) -> tuple[Metric, Metric]:
    """The objective gained and the one paid. An efficiency is gained, wherever it is listed."""
    bought, paid, *_ = sorted(objectives, key=lambda metric: metric.sense)
    return bought, paid


def _on_a_grid(problem: Problem) -> Problem:
    if not problem.is_continuous or 2 in problem.stages:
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
