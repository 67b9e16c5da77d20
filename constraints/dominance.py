"""Non-dominated sets of two or three objectives, all minimised."""

from bisect import bisect_left, bisect_right

import numpy as np

from constraints.arrays import Floats, Ints
from constraints.limits import TIE

_BINS = 2048


def ranks(values: Floats) -> Ints:
    """Dense ranks, equal for values that differ by rounding noise alone.

    >>> ranks(np.array([0.3, 0.1 + 0.2, 0.1]))
    array([1, 1, 0])
    """
    order = np.argsort(values)
    ordered = values[order]
    result = np.zeros(len(values), np.int64)
    result[order[1:]] = np.cumsum(np.diff(ordered) > TIE * np.abs(ordered[1:]))
    return result


def possibly_non_dominated(first: Floats, second: Floats) -> Ints:
    """The positions that pass a quick filter, which needs no sort and drops only dominated points.

    Points go in bins by the first objective. A point is dropped if one at least two bins before it
    has a lower second objective; the bin between keeps near-ties from counting.
    """
    span = np.ptp(first)
    if span <= 10 * _BINS * TIE * np.abs(first).max():
        return np.arange(len(first))
    bins = ((first - first.min()) * (_BINS / span)).astype(np.int64)
    least = np.full(_BINS + 3, np.inf)
    np.minimum.at(least, bins + 2, second)
    return np.flatnonzero(second <= np.minimum.accumulate(least)[bins])


def non_dominated(objectives: Floats, tie_breaks: Floats) -> Ints:
    """The positions of the points that no other dominates, in order of the first objective.

    Both arguments have a column per point. Of points that tie in every objective, the one with
    the least tie-breaks stays.
    """
    ranked = np.array([ranks(row) for row in objectives])
    order = np.lexsort(ranked[::-1])
    ranked = ranked[:, order]
    is_new = np.ones(len(order), bool)
    is_new[1:] = (ranked[:, 1:] != ranked[:, :-1]).any(axis=0)
    starts = np.flatnonzero(is_new)
    # In this order a point can only be dominated by an earlier one.
    rest = ranked[1:, starts]
    survivors = _running_minima(rest[0]) if len(rest) == 1 else _staircase(rest[0], rest[1])

    # A cluster is the points that tie in every objective. One of each surviving cluster stays.
    cluster = np.cumsum(is_new) - 1
    survives = np.isin(cluster, survivors)
    tied, cluster = order[survives], cluster[survives]
    preferred = np.lexsort([*(ranks(row[tied]) for row in tie_breaks[::-1]), cluster])
    return tied[preferred][np.unique(cluster, return_index=True)[1]]


def _running_minima(values: Ints) -> Ints:
    """The positions of the values that are below all before them."""
    is_lowest = np.ones(len(values), bool)
    is_lowest[1:] = values[1:] < np.minimum.accumulate(values)[:-1]
    return np.flatnonzero(is_lowest)


def _staircase(second: Ints, third: Ints) -> Ints:
    """The positions of the pairs that no earlier pair dominates or equals."""
    xs: list[int] = []  # the best pairs so far: xs rises and ys falls
    ys: list[int] = []
    kept = []
    for position, (x, y) in enumerate(zip(second.tolist(), third.tolist(), strict=True)):
        stop = bisect_right(xs, x)
        if stop and ys[stop - 1] <= y:
            continue
        start = bisect_left(xs, x)
        while stop < len(ys) and ys[stop] >= y:
            stop += 1
        xs[start:stop], ys[start:stop] = [x], [y]
        kept.append(position)
    return np.array(kept, np.int64)
