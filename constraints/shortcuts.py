"""Quicker ways to narrow runs, for measures whose form is known."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow
from constraints.brackets import bracket_roots
from constraints.limits import Side
from constraints.runs import Intervals, Measure, per_interval, stretches


class PowerLaw(NamedTuple):
    """A limit on a positive measure that goes as index**exponent."""

    at_last: Floats  # the measure at the last point of each run
    exponent: float
    side: Side
    edge: Num


def narrow_powers(runs: Intervals, laws: Iterable[PowerLaw]) -> Intervals:
    """The part of each run that is inside every limit, in closed form.

    >>> runs = Intervals(np.array([0]), np.array([1]), np.array([1000]))
    >>> narrow_powers(runs, [PowerLaw(runs.last**2.0, 2, "min", 50.0)]).first
    array([8])
    """
    low: Num = 0.0  # as shares of the last index
    high: Num = 1.0
    with np.errstate(divide="ignore"):
        for at_last, exponent, side, edge in laws:
            root = _root(edge / at_last if exponent > 0 else at_last / edge, abs(exponent))
            if (exponent > 0) == (side == "max"):
                high = np.minimum(high, root)
            else:
                low = np.maximum(low, root)
    return runs.between(np.multiply(runs.last, low), np.multiply(runs.last, high))


def _root(value: Floats, degree: float) -> Floats:
    """Square roots are many times quicker than a power."""
    if degree in (2, 4):
        return _root(np.sqrt(value), degree / 2)
    return value if degree == 1 else value ** (1 / degree)


class SharedCurve(NamedTuple):
    """Along all the runs of a group, a measure is one curve of index × stretch that never falls."""

    group: Ints  # of each run; the runs of a group are best kept together
    stretch: Floats  # of each run
    value: Callable[[Ints, Floats], Floats]  # from runs by position, and a column of points each


def narrow_shared(
    runs: Intervals, measure: Measure, curve: SharedCurve, edges: Sequence[tuple[Side, Num]]
) -> Intervals:
    """`narrow` with one root for each group, not for each run. A group's runs share their edges.

    The roots need only be bracketed: a point that falls inside a bracket is tried itself.
    """
    starts, sizes = stretches(curve.group)
    levels = np.empty((len(edges), len(starts)))
    for row, (side, edge) in enumerate(edges):
        own = per_interval(edge, starts)
        levels[row] = own if side == "max" else np.nextafter(own, -np.inf)
    brackets = bracket_roots(
        lambda points: curve.value(starts, points),
        np.minimum.reduceat(runs.first * curve.stretch, starts),
        np.maximum.reduceat(runs.last * curve.stretch, starts),
        levels,
    )
    # For each edge and run: the last index that is surely not above, and the last that may not be.
    before, after = (np.array(brackets).repeat(sizes, axis=2) / curve.stretch).astype(np.int64)
    first, last = runs.first, runs.last
    for row, (side, _) in enumerate(edges):
        if side == "max":
            last = np.minimum(last, after[row])
        else:
            first = np.maximum(first, before[row] + 1)
    near, alive = Intervals(runs.lane, first, last), first <= last
    in_bracket = (before < after) & (before < last) & (first <= after) & alive
    if not np.count_nonzero(in_bracket):
        return near[alive.nonzero()[0]]

    unsure = in_bracket.any(axis=0).nonzero()[0]
    tried = Intervals(unsure, first[unsure], last[unsure])  # its lanes are positions
    for side, edge in edges:
        own = per_interval(edge, tried.lane)
        tried = narrow(tried, lambda at, index: measure(runs.lane[at], index), side, own)
    alive[unsure] = False
    return Intervals.join([near[alive], Intervals(runs.lane[tried.lane], tried.first, tried.last)])
