"""Where one type meets the limits, over a plane of counts and diameters."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from constraints.arrays import Floats
from constraints.limits import overshoot
from sizing.problem.limits import Limit
from sizing.problem.problem import DIAMETERS, Design, Problem
from sizing.scenario.schema.fields import MAX_COUNT
from sizing.search.evaluation import Batch, Evaluation
from sizing.search.optimise import Objective

_SAMPLES = 140


@dataclass(frozen=True)
class Region:
    """The feasible region of one type, sampled over counts and diameters.

    Counts take values between whole numbers here, so that the edges are smooth.
    """

    counts: Floats
    diameters: Floats
    worst: Floats  # the log of the largest miss: at most 0 where every limit is met
    edges: list[tuple[Limit, Floats]]  # the limits that bound the region, each with its own miss


def region_around(problem: Problem, design: Design) -> Region:
    """The region of the design's type, wide enough to show both the design and all of it."""
    low, high = problem.count_range
    high = min(high, problem.candidates[design.candidate].counts[-1]) if high == MAX_COUNT else high
    counts = np.geomspace(min(low, design.count) * 0.8, max(high, design.count) * 1.35, _SAMPLES)
    # Start from a wide span of diameters, and close in on those that matter.
    diameters = np.geomspace(DIAMETERS[0], DIAMETERS[1], _SAMPLES)
    misses = _misses(problem, design.candidate, counts, diameters)
    worst = np.max(misses, axis=0)
    near = np.append(diameters[(worst <= max(0, worst.min()) + 0.15).any(axis=1)], design.diameter)
    diameters = np.geomspace(near.min() / 1.35, near.max() * 1.35, _SAMPLES)
    misses = _misses(problem, design.candidate, counts, diameters)
    failing = np.array(misses) > 0
    alone = failing & (failing.sum(axis=0) == 1)
    edges = [
        (limit, miss)
        for limit, miss, fails, only in zip(problem.limits, misses, failing, alone, strict=True)
        if not fails.all() and (only if alone.any() else fails).any()
    ]
    return Region(counts, diameters, np.max(misses, axis=0), edges)


def _misses(problem: Problem, candidate: int, counts: Floats, diameters: Floats) -> list[Floats]:
    count, diameter = (axis.ravel() for axis in np.meshgrid(counts, diameters))
    row = np.zeros(len(count), np.int64)
    designs = Evaluation(Batch([problem]), row, row + candidate, count, diameter)
    misses = []
    for limit in problem.limits:
        objective = Objective.most_margin_on(limit)
        value = objective.sense * objective.value(designs)
        miss = np.log(np.clip(overshoot(value, limit.side, limit.bound), 1e-6, 1e6))
        misses.append(miss.reshape(len(diameters), len(counts)))
    return misses
