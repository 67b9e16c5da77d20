"""Every design that meets the limits, with every metric, for a script to choose among."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from constraints.arrays import Floats, keep_freed_memory
from constraints.dominance import ranks
from sizing.errors import InputError, located
from sizing.physics.metrics import METRICS
from sizing.problem.problem import Problem, problem_to_search
from sizing.scenario.scenario import Scenario, origin_of
from sizing.search.evaluation import Evaluation, design_columns
from sizing.search.optimise import Search
from sizing.search.two_stages import Pairs

MAX_DESIGNS = 5_000_000  # their table takes about a gigabyte
_DESIGNS_AT_ONCE = 1 << 13
_ROUND_STEPS_MM = [digit * 10.0**power for power in range(-4, 4) for digit in (1, 2, 5)]
_OF_FIRST_STAGE = ("candidate", "count", "diameter_m", "cut_size_m")

Columns: TypeAlias = dict[str, NDArray[Any]]


def designs(scenario: Scenario) -> Columns:
    """The columns of a design row, for every feasible design from the best to the worst."""
    problem = problem_to_search(scenario)
    is_staged = 2 in problem.stages
    keep_freed_memory()
    with located(origin_of(scenario).name):
        total = _checked_count(problem)
    keys = ["candidate", *(metric.key for metric in METRICS.values())]
    keys += [f"first_stage_{key}" for key in _OF_FIRST_STAGE] if is_staged else []
    columns: Columns = {key: np.full(total, np.nan) for key in keys}
    start = 0
    for block in chain(_single_banks(problem), _pairs(problem)):
        stop = start + len(block["candidate"])
        for key, values in block.items():
            columns[key][start:stop] = values
        start = stop
    order = _best_first(problem, columns)
    for key in keys:  # one at a time, so that the table is never held twice
        columns[key] = columns[key][order]
    columns |= _names(problem, columns) | {"count": columns["count"].astype(np.int64)}
    if problem.stages == (2,):  # otherwise a single bank has none
        columns["first_stage_count"] = columns["first_stage_count"].astype(np.int64)
    return {
        key: columns[key] for key in design_columns(quoted=problem.has_quotes, staged=is_staged)
    }


def _single_banks(problem: Problem) -> Iterator[Columns]:
    """The feasible designs of one stage, a block at a time."""
    if 1 not in problem.stages:
        return
    search = Search([problem])
    for line, index in search.feasible.points(_DESIGNS_AT_ONCE):
        found = search.space.evaluate(line, index)
        diameter = _without_rounding_noise(found.diameter)
        found = Evaluation(found.batch, found.row, found.candidate, found.count, diameter)
        yield {"candidate": found.candidate} | {m.key: found.value(m) for m in METRICS.values()}


def _pairs(problem: Problem) -> Iterator[Columns]:
    """The feasible designs of two stages, a block at a time."""
    if 2 not in problem.stages:
        return
    for tile, is_feasible in Pairs(problem).feasible():
        first, last = is_feasible.nonzero()
        yield {metric.key: tile.value(metric)[is_feasible] for metric in METRICS.values()} | {
            "candidate": tile.lasts.candidate[last],
            "diameter_m": _without_rounding_noise(tile.lasts.diameter)[last],
            "first_stage_candidate": tile.firsts.candidate[first],
            "first_stage_count": tile.firsts.count[first],
            "first_stage_diameter_m": _without_rounding_noise(tile.firsts.diameter)[first],
            "first_stage_cut_size_m": tile.firsts.value(METRICS["cut_size"])[first],
        }


def _without_rounding_noise(diameters: Floats) -> Floats:
    """The diameters as `size` gives them, so that 997 steps of 1 mm equal 0.997."""
    rounded = diameters.round(12)
    return np.where(np.isclose(rounded, diameters, rtol=1e-15, atol=0), rounded, diameters)


def _best_first(problem: Problem, columns: Columns) -> NDArray[np.intp]:
    """The order of the designs by the objective, with ties broken as the search breaks them."""
    objective = METRICS[problem.objective]
    keys = [objective.sense * columns[objective.key], columns["count"], columns["power_w"]]
    if 2 in problem.stages:
        keys[1] = keys[1] + np.nan_to_num(columns["first_stage_count"])
        keys.append(-np.nan_to_num(columns["first_stage_cut_size_m"]))
    return np.lexsort([ranks(key) for key in reversed(keys)])  # lexsort starts from the last key


def _names(problem: Problem, columns: Columns) -> Columns:
    """The columns that hold text, from those that hold a candidate's position."""

    def column(key: str, names: list[str | None]) -> NDArray[Any]:
        positions = np.nan_to_num(columns[key], nan=len(names)).astype(np.int64)
        return np.array([*names, None], object)[positions]

    types: list[str | None] = [candidate.shape.name for candidate in problem.candidates]
    found = {"type": column("candidate", types)}
    if 2 in problem.stages:
        found["first_stage_type"] = column("first_stage_candidate", types)
    if problem.has_quotes:
        quotes = [candidate.quote for candidate in problem.candidates]
        found["vendor"] = column("candidate", [each.vendor if each else None for each in quotes])
        found["model"] = column("candidate", [each.model if each else None for each in quotes])
    return found


def _count(problem: Problem) -> int:
    """The number of feasible designs. Counting stops once it is over `MAX_DESIGNS`."""
    total = 0
    if 1 in problem.stages:
        feasible = Search([problem]).feasible
        total = MAX_DESIGNS + 1 if problem.is_continuous and len(feasible) else feasible.size
    if 2 in problem.stages:
        for _, is_feasible in Pairs(problem).feasible():
            total += int(is_feasible.sum())
            if total > MAX_DESIGNS:
                break
    return total


def _checked_count(problem: Problem) -> int:
    """The number of feasible designs. Too many are refused, with the finest round step to use."""
    if (total := _count(problem)) <= MAX_DESIGNS:
        return total
    fault = f"over {MAX_DESIGNS:,} designs meet the limits, which is too many to list"
    if not problem.has_grid:
        raise InputError(f"search: {fault}; list fewer diameters or counts, or narrow the limits")
    too_fine = problem.step or 0.5e-3  # in place of a continuous diameter, start from 1 mm
    for step in _ROUND_STEPS_MM:
        if step / 1000 > too_fine and _count(replace(problem, step=step / 1000)) <= MAX_DESIGNS:
            raise InputError(f'search.diameter_step: {fault}; use "{step:g} mm" or more')
    raise InputError(f"search: {fault}; use fewer types or counts, or narrow the limits")
