"""The limits of a batch, as the last values that still meet them."""

from __future__ import annotations

from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Num
from constraints.limits import Side, widened
from sizing.physics.metrics import Metric
from sizing.problem.data import Problem
from sizing.search.space import Space


class Edge(NamedTuple):
    """One limit in one duty, with a value for all the problems or one for each."""

    limit: int  # its position
    metric: Metric
    duty: int
    side: Side
    value: Num

    @property
    def guards_performance(self) -> bool:
        """Whether it is against doing worse."""
        return (self.side == "max") == (self.metric.sense > 0)


def edges_of(space: Space) -> list[Edge]:
    """From the cheapest to work out to the dearest. The counts are laid out within theirs."""
    edges, problems = [], space.batch.problems
    limits = problems[0].limits
    are_shared = all(problem.limits is limits for problem in problems)
    for position, limit in enumerate(limits):
        for entry, (duty, scale) in enumerate(() if limit.name == "count" else limit.held):
            bound = limit.bound * scale if are_shared else bounds_in(problems, position, entry)
            value = widened(limit.side, bound, space.tolerance)
            edges.append(Edge(position, limit.metric, duty, limit.side, value))
    return sorted(edges, key=attrgetter("metric.depends"))


def bounds_in(problems: Sequence[Problem], position: int, entry: int) -> Floats:
    """Each problem's bound for one of its limits, in one of the duties that this is held in."""
    limits = (problem.limits[position] for problem in problems)
    return np.array([limit.bound * limit.held[entry][1] for limit in limits])
