"""When nothing fits: the nearest value of each limit that would work, or the nearest design."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from constraints.limits import outward, overshoot
from constraints.relaxation import least_factor
from sizing.physics.metrics import Depends
from sizing.problem.limits import Limit
from sizing.problem.problem import Design, Problem
from sizing.scenario.schema.fields import MAX_COUNT
from sizing.search.evaluation import Batch, Row, row_of
from sizing.search.optimise import Objective
from sizing.search.two_stages import TooManyBanks, best_train, objective_value, tightening_check


@dataclass(frozen=True)
class Relaxation:
    """A limit, the value on its own basis at which a design would exist, and that design."""

    limit: Limit
    needed: float
    design: Design
    design_row: Row


def relaxations(problem: Problem) -> list[Relaxation]:
    """A relaxation for each limit that gives a design when it alone is relaxed."""
    found = []
    for limit in problem.limits:
        typed = _as_typed(problem, limit)
        objective = replace(Objective.most_margin_on(typed), limit=typed)
        designs = (best_train(wider, objective) for wider in _without(problem, limit))
        nearest = None
        with suppress(TooManyBanks):
            nearest = next(filter(None, designs), None)
        if nearest:
            needed = objective.sense * objective_value(problem, nearest, objective)
            if limit.name == "count":
                needed = _count_that_works(problem, limit, round(needed))
            # Many designs may reach that value, as for a count: show the best of them.
            best = (
                best_train(problem.with_limit_replaced(limit, replace(typed, bound=needed)))
                or nearest
            )
            found.append(Relaxation(limit, needed, best, row_of(problem, best)))
    return found


def _as_typed(problem: Problem, limit: Limit) -> Limit:
    """The limit as it would be if typed: a default holds in the base duty, a typed one in all."""
    if not limit.default or limit.metric.depends is Depends.BANK:
        return limit
    rivals = (other for other in problem.limits if other.key == limit.key and not other.default)
    taken = {duty for other in rivals for duty, _ in other.scales}
    duties = (duty for duty in range(len(problem.duties)) if duty not in taken)
    return replace(limit, scales=tuple((duty, 1.0) for duty in duties))


def _without(problem: Problem, limit: Limit) -> Iterator[Problem]:
    """The problem with the limit lifted. A count is lifted in steps, as it sets the work."""
    if (limit.name, limit.side) == ("count", "max"):
        cap = limit.bound
        if problem.service_counts and cap < problem.service_counts[-1]:
            yield problem.with_limit_replaced(
                limit, replace(limit, bound=problem.service_counts[-1])
            )
        while cap < MAX_COUNT:
            cap = min(cap * 8, MAX_COUNT)
            yield problem.with_limit_replaced(limit, replace(limit, bound=cap))
    elif limit.name == "count" and problem.service_counts and _is_above_the_service(problem):
        # A minimum that no longer reaches above the service's counts brings them back.
        largest = problem.service_counts[-1]
        yield problem.with_limit_replaced(limit, replace(limit, bound=largest + 1))
        yield problem.with_limit_replaced(limit, replace(limit, side="max", bound=largest))
    elif limit.source == "service":  # removing it would bring back an existing bank's default
        loosest = np.inf if limit.side == "max" else 0.0
        yield problem.with_limit_replaced(limit, replace(limit, bound=loosest))
    else:
        yield problem.with_limit_replaced(limit)


def _is_above_the_service(problem: Problem) -> bool:
    """Whether the minimum count alone replaces the service's counts."""
    has_maximum = any(
        each.key == "limits.count.max" and not each.default for each in problem.limits
    )
    return not (problem.uses_service_counts or has_maximum)


def _count_that_works(problem: Problem, limit: Limit, count: int) -> int:
    """A maximum must reach above the service's counts to allow one that is not among them."""
    if limit.side == "min" or not problem.service_counts or count in problem.service_counts:
        return count
    return max(count, problem.service_counts[-1] + 1)


def closest(problem: Problem) -> Design | None:
    """The design whose worst miss, as a factor, is least.

    The limits on count are kept. With two stages, so are all those on a single bank, because
    they set the work.
    """

    def relaxed(factor: float) -> Problem:
        limits = (
            replace(limit, bound=limit.bound * factor ** outward(limit.side))
            if limit.name != "count"
            and limit.bound
            and (limit.metric.is_of_train or 2 not in problem.stages)
            else limit
            for limit in problem.limits
        )
        # No factor moves a bound of zero.
        return replace(problem, limits=tuple(limit for limit in limits if limit.bound))

    has_design = tightening_check()
    factor = least_factor(lambda factor: has_design(relaxed(factor)))
    return None if factor is None else best_train(relaxed(factor))


def closest_count(problem: Problem) -> Design:
    """The design whose worst miss is least, in a problem of one quote."""
    candidate, (low, high) = problem.candidates[0], problem.count_range
    # Beyond its max_count too, to say how many it would take.
    every = range(int(low), int(max(low, high)) + 1)
    counts = np.array(candidate.counts if isinstance(candidate.counts, tuple) else every)
    (diameter,) = candidate.diameters
    designs = Batch([problem]).evaluate([Design(0, int(n), diameter) for n in counts])
    misses = [
        np.maximum(overshoot(designs.judged([limit], duty), limit.side, limit.bound * by), 1)
        for limit in problem.limits
        for duty, by in limit.duty_scales
    ]
    # The total tells counts apart when the worst miss is one that no count changes.
    worst = np.max(misses, axis=0).round(9)
    order = np.lexsort((np.log(misses).sum(axis=0), worst))
    return Design(0, int(counts[order[0]]), diameter)
