"""Quicker ways to narrow runs, for measures whose form is known."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow, power_law_root
from constraints.limits import Side, outward
from constraints.runs import Measure, Runs, per_run

_SAMPLES = np.linspace(0, 1, 24)  # along a shared curve, in the logarithm
_PAIR = np.array([[1 - 4e-8], [1 + 4e-8]])  # so close that hardly any point falls between them
_NEWTON_STEPS = 4


class PowerLaw(NamedTuple):
    """A limit on a positive measure that goes as index**exponent."""

    at_last: Floats  # the measure at the last point of each run
    exponent: float
    side: Side
    edge: Num


def narrow_powers(runs: Runs, laws: Iterable[PowerLaw]) -> Runs:
    """The part of each run that is inside every limit, in closed form.

    >>> runs = Runs(np.array([0]), np.array([1]), np.array([1000]))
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
    """Along all the runs of a group, a measure is one monotone curve of index × stretch."""

    group: Ints  # of each run
    groups: int
    stretch: Floats  # of each run
    value: Callable[[Ints, Floats], Floats]  # from a group and index × stretch


def narrow_shared(
    runs: Runs, measure: Measure, curve: SharedCurve, edges: Sequence[tuple[Side, Num]]
) -> Runs:
    """`narrow` with one root for each group, not for each run. The edges are given by group.

    The roots need only be bracketed: a point that falls inside a bracket is tried itself.
    """
    group, stretch = curve.group, curve.stretch
    low, high = np.full(curve.groups, np.inf), np.zeros(curve.groups)
    np.minimum.at(low, group, runs.first * stretch)
    np.maximum.at(high, group, runs.last * stretch)
    present = high.nonzero()[0]
    bounds = np.empty((4, curve.groups))
    bounds[:, present] = _bracketed(curve, present, low[present], high[present], edges)
    may_start, starts, stops, may_stop = bounds.take(group, axis=1) / stretch

    near = runs.clipped(may_start, may_stop)
    alive = near.first <= near.last
    unsure = (alive & ((near.first < starts) | (near.last > stops))).nonzero()[0]
    if not len(unsure):
        return near[alive.nonzero()[0]]
    tried = Runs(unsure, near.first[unsure], near.last[unsure])  # its lanes are positions
    for side, edge in edges:
        own = per_run(edge, group[tried.lane])
        tried = narrow(tried, lambda at, index: measure(runs.lane[at], index), side, own)
    alive[unsure] = False
    return Runs.join([near[alive], Runs(runs.lane[tried.lane], tried.first, tried.last)])


def _bracketed(
    curve: SharedCurve, groups: Ints, low: Floats, high: Floats, edges: Sequence[tuple[Side, Num]]
) -> tuple[Floats, Floats, Floats, Floats]:
    """Where each group may start to be inside every edge, surely is, still is, and may stop."""
    points = low * (high / low) ** _SAMPLES[:, None]
    values = curve.value(groups[None].repeat(len(points), 0).ravel(), points.ravel())
    values = values.reshape(points.shape)
    # From here on, a row is an edge and a column a group.
    edge = np.array([per_run(own, groups) + 0 * low for _, own in edges])
    sign = np.array([[outward(side)] for side, _ in edges])
    is_in = sign * values[:, None] <= sign * edge
    starts_in, crosses = is_in[0], is_in[0] != is_in[-1]
    before, after = np.full((2, *edge.shape), np.inf)  # never, unless it crosses
    row, column = crosses.nonzero()
    if len(row):
        pair = (is_in[:, row, column] != starts_in[row, column]).argmax(axis=0) - [[1], [0]]
        before[crosses], after[crosses] = _closed_in(
            lambda at: curve.value(groups[None, column].repeat(2, 0).ravel(), at.ravel()),
            points[pair, column],
            values[pair, column],
            edge[crosses],
        )
    return (
        np.where(starts_in, 0, before).max(axis=0),
        np.where(starts_in, 0, after).max(axis=0),
        np.where(starts_in, before, np.inf).min(axis=0),
        np.where(starts_in, after, np.inf).min(axis=0),
    )


def _closed_in(
    value: Callable[[Floats], Floats], ends: Floats, at_ends: Floats, edge: Floats
) -> tuple[Floats, Floats]:
    """Tighter brackets, by Newton's method in the logarithms. One that won't close stays wide."""
    (before, after), direction = ends, np.sign(at_ends[1] - at_ends[0])
    for _ in range(_NEWTON_STEPS):
        guess = power_law_root(ends[0], ends[1], at_ends, edge)
        ends = np.fmin(np.fmax(guess, before), after) * _PAIR
        at_ends = value(ends).reshape(2, -1)
        past = (at_ends - edge) * direction  # exactly on the edge says nothing: it may be flat
        before = np.maximum(before, np.where(past < 0, ends, 0).max(axis=0))
        after = np.minimum(after, np.where(past > 0, ends, np.inf).min(axis=0))
        if (after < before * (1 + 1e-7)).all():
            break
    return before, after
