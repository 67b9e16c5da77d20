"""Class edges from a list of sizes, and what a second list beside it is to the first."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from constraints.arrays import Floats
from sizing.reading.sizefile import words
from sizing.reading.sizefile.axis import Axis, Naming


def points(axis: Axis) -> Floats:
    """One size a row, finest first. A pan is 0, and ">50" after a 50 is infinite."""
    found = np.array([size.point for size in axis.sizes])
    if axis.sizes[-1].upper == math.inf and found[-1] == found[-2]:
        found[-1] = math.inf
    found[0] = 0 if axis.has_pan else found[0]
    return found


def ranges(axis: Axis) -> tuple[Floats, Floats] | None:
    """The lower and upper edge of each row, if the table gives both."""
    if axis.other_edge:
        lower, upper = _pair(axis, axis.other_edge)
        if np.allclose(lower[1:], upper[:-1], rtol=1e-3, atol=0):
            lower = np.append(lower[0], upper[:-1])
    elif any(0 < size.lower < size.upper < math.inf for size in axis.sizes):
        lower, upper = np.array([size[:2] for size in axis.sizes]).T
        upper[0] = upper[0] or lower[1]
        if lower[-1] == upper[-1] == upper[-2]:  # "+850" after "-850+600"
            upper[-1] = math.inf
    else:
        return None
    for index in np.flatnonzero((lower >= upper) | (lower < np.append(0, upper[:-1]))):
        raise axis.refuse(axis.order[index], "is not a range that follows the one before; check it")
    return lower, upper


def _along(axis: Axis, other: Axis) -> Floats:
    """The other list's sizes in the rows of this one, finest first; NaN where it has none."""
    found = (other.written[index] for index in axis.order)
    return np.array([size.upper if size else math.nan for size in found])


def _pair(axis: Axis, other: Axis) -> tuple[Floats, Floats]:
    one, two = _along(axis, axis), _along(axis, other)
    lower, upper = (one, two) if (one < two).sum() >= (one > two).sum() else (two, one)
    return np.nan_to_num(lower), np.where(np.isnan(upper), math.inf, upper)


def mean_of(axis: Axis, means: Axis) -> tuple[float, str, float]:
    """How far the means are from midway between the sizes, at the best edge and ratio of units."""
    sizes, middles = points(axis), _along(axis, means)
    closed = (sizes[:-1] > 0) & (sizes[:-1] < sizes[1:]) & np.isfinite(sizes[1:])
    lower, upper = sizes[:-1][closed], sizes[1:][closed]
    fits = [
        (float(np.abs(given[closed] / (middle * ratio) - 1).max()), edge, ratio)
        for edge, given in (("lower", middles[:-1]), ("upper", middles[1:]))
        for middle in ((lower + upper) / 2, np.sqrt(lower * upper))
        for ratio in (1.0, 1e3, 1e-3)
        if len(lower) > 2 and np.isfinite(given[closed]).all()
    ]
    return min(fits, default=(math.inf, "", 1.0))


def _are_ends(axis: Axis, other: Axis) -> bool:
    """Whether each class starts as the last one ends, or soon after if headed "from" and "to"."""
    if (
        words.AMOUNT.search(other.heading) or words.PASSING.search(other.heading)
    ) and not other.units:
        return False
    lower, upper = _pair(axis, other)
    is_said = words.EDGE.search(axis.heading) and words.EDGE.search(other.heading)
    has_mid = words.MID.search(f"{axis.heading} {other.heading}")
    slack = 0.25 if is_said and not has_mid else 1e-3
    return bool(np.allclose(lower[1:], upper[:-1], rtol=slack, atol=0) and (lower < upper).all())


def one_axis(alternatives: list[Axis], neighbours: list[Axis]) -> Axis:
    """The list to read, of several that give sizes for the same amounts.

    `neighbours` are the columns next to them, which may be the classes' other edges.
    """

    def aligned(axis: Axis, other: Axis) -> Axis:
        return replace(other, strip=axis.strip.beside(other.strip.column))

    usable = [axis for axis in alternatives if len(axis.sizes) > 1 and not axis.is_mesh]
    usable.sort(key=lambda axis: -len(axis.sizes))
    pairs = [
        (axis, aligned(axis, other))
        for axis in usable
        for other in (*alternatives, *neighbours)
        if other.strip.column != axis.strip.column
    ]
    for axis, other in pairs:
        if _are_ends(axis, other):
            return replace(axis, other_edge=other)
    # Evenly spaced lists each lie midway along the other, so a heading or a closer fit decides.
    fits = [(mean_of(*pair)[0], *pair) for pair in pairs if not words.MID.search(pair[0].heading)]
    if close := [fit for fit in fits if fit[0] < 0.02]:
        _, axis, other = min(close, key=lambda fit: (-len(fit[1].sizes), fit[0]))
        return replace(axis, means=other)
    best, *others = sorted(alternatives, key=_worth, reverse=True)
    rivals = (o for o in others if _worth(o) == _worth(best) and _differ(best, aligned(best, o)))
    return replace(best, rival=rival) if (rival := next(rivals, None)) else best


def _differ(axis: Axis, other: Axis) -> bool:
    """By more than a change of unit, and the rounding of a nominal size."""
    with np.errstate(all="ignore"):
        ratio = (_along(axis, other) / _along(axis, axis))[1:-1]
    factors = (1, 1e3, 1e-3, 1e6, 1e-6, 25.4, 1 / 25.4, 25_400, 1 / 25_400)
    is_same = any(not (abs(ratio / factor - 1) > 0.1).any() for factor in factors)
    return not (is_same or axis.in_metres or other.in_metres)


def _worth(axis: Axis) -> tuple[bool, ...]:
    """Lengths come before sieve numbers, edges before means, and Stokes sizes before others."""
    is_mid, is_named = bool(words.MID.search(axis.heading)), axis.naming > Naming.NOTHING
    return (
        is_named and not axis.is_phi and axis.is_ordered and not (is_mid and axis.has_pan),
        not axis.is_mesh or axis.series is not None,
        bool(axis.units) or not axis.is_count,
        bool(axis.units or axis.in_metres),
        not is_mid,
        not axis.is_mesh,
        not words.AERODYNAMIC.search(axis.heading),
        not words.RADIUS.search(axis.heading),
    )
