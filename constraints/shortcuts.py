"""Quicker ways to narrow runs, for measures whose form is known."""

from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.bisection import narrow
from constraints.limits import Side
from constraints.runs import Measure, Runs, per_run

_FINE = 1 << 23  # steps to the middle of a shared curve: so many that few points fall between two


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
            root = (edge / at_last if exponent > 0 else at_last / edge) ** (1 / abs(exponent))
            if (exponent > 0) == (side == "max"):
                high = np.minimum(high, root)
            else:
                low = np.maximum(low, root)
    return runs.between(np.multiply(runs.last, low), np.multiply(runs.last, high))


class SharedCurve(NamedTuple):
    """Along all the runs of a group, a measure is one monotone curve of index × stretch."""

    group: Ints  # of each run
    groups: int
    stretch: Floats  # of each run
    value: Callable[[Ints, Floats], Floats]  # from a group and index × stretch


def narrow_shared(
    runs: Runs, measure: Measure, curve: SharedCurve, edges: Sequence[tuple[Side, Num]]
) -> Runs:
    """`narrow` with one root for each group, not for each run. The edges are given by group."""
    group, groups, stretch, value = curve
    low, high = np.full(groups, np.inf), np.zeros(groups)
    np.minimum.at(low, group, runs.first * stretch)
    np.maximum.at(high, group, runs.last * stretch)
    present = np.flatnonzero(high)
    unit = np.ones(groups)
    unit[present] = np.sqrt(low[present] * high[present]) / _FINE

    # One fine run stands in for each group and edge, so that all are narrowed at once.
    owner = np.tile(present, len(edges))
    sign = np.repeat([1.0 if side == "max" else -1.0 for side, _ in edges], len(present))
    edge = np.concatenate([per_run(own, present) + np.zeros(len(present)) for _, own in edges])
    first, last = ((end[owner] / unit[owner]).astype(np.int64) for end in (low, high))
    kept = narrow(
        Runs(np.arange(len(owner)), first, last + 1),
        lambda at, index: sign[at] * value(owner[at], index * unit[owner[at]]),
        "max",
        sign * edge,
    )
    sure = np.zeros((2, len(edges), groups))
    sure[:, kept.lane // len(present), owner[kept.lane]] = kept.first, kept.last
    steps = unit[group] / stretch
    start, stop = sure[0].max(axis=0)[group] * steps, sure[1].min(axis=0)[group] * steps

    # A point within a fine step of a root could be on either side, so it is tried itself.
    near = runs.clipped(start - steps, stop + steps)
    alive = near.first <= near.last
    unsure = alive & ((near.first < start) | (near.last > stop))
    if not unsure.any():
        return near[alive]
    tried, of_tried = near[unsure], group[unsure]
    numbered = Runs(np.arange(len(tried)), tried.first, tried.last)
    for side, own in edges:
        numbered = narrow(
            numbered,
            lambda at, index: measure(tried.lane[at], index),
            side,
            per_run(own, of_tried[numbered.lane]),
        )
    settled = Runs(tried.lane[numbered.lane], numbered.first, numbered.last)
    return Runs.join([near[alive & ~unsure], settled])
