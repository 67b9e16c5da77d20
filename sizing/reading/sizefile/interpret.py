"""Step 4: turn a sample's column into a distribution."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, quoted
from sizing.physics.dust import Distribution
from sizing.reading.shares import SIZE_IS, whole_of
from sizing.reading.sizefile import words
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.samples import Sample, edge_between
from sizing.reading.sizefile.surroundings import unlabelled_pan


@dataclass(frozen=True)
class Meaning:
    """What the sizes are, and how that is known."""

    size_is: str  # one of SIZE_IS, "range" or "cumulative"
    because: str | None  # None when it is only assumed


def interpret(
    sample: Sample, factor: float, size_is: str | None, stated: dict[int, float]
) -> tuple[Distribution, Meaning]:
    """The sample's distribution, with the file's sizes times `factor` in m."""
    column = sample.main
    pan = unlabelled_pan(column)
    _check(column, pan)
    if column.is_cumulative:
        return _cumulative(sample, factor), Meaning("cumulative", "the amounts are cumulative")
    mass = np.nan_to_num(column.values)
    if column.axis.ranges:
        lower, upper = column.axis.ranges
        if pan and lower[0]:
            lower, upper, mass = (
                np.append(0, lower),
                np.append(lower[0], upper),
                np.append(pan, mass),
            )
        meaning = Meaning("range", "the table gives both edges")
        return _from_ranges(lower * factor, upper * factor, mass), meaning

    points = column.axis.points * factor
    if pan:
        points, mass = np.append(0.0, points), np.append(pan, mass)
    told = Meaning(size_is, "size_is says so") if size_is else _meaning(sample, points)
    if told is None and stated:
        fits = {edge: misfit(_from_points(points, mass, edge), stated) for edge in SIZE_IS}
        told = Meaning(min(fits, key=fits.__getitem__), "that fits the file's own percentiles")
    told = told or Meaning("mid", None)
    return _from_points(points, mass, told.size_is), told


def misfit(distribution: Distribution, stated: dict[int, float]) -> float:
    """The largest factor between a stated percentile and the distribution's."""
    ratios = [distribution.percentile(percent) / size for percent, size in stated.items()]
    return max((max(ratio, 1 / ratio) for ratio in ratios), default=1.0)


def _check(column: Column, pan: float) -> None:
    name, says, total = quoted(column.name), column.heading, np.nansum(column.values) + pan
    is_passing = words.PASSING.search(says)
    if not total:
        raise InputError(f"{name} holds no dust; choose another sample")
    if column.kind is None and (is_passing or words.CUMULATIVE.search(says)):
        filled = np.flatnonzero(~np.isnan(column.values))
        steps = np.diff(column.values[filled])
        row = column.axis.rows[filled[1:][np.argmax(steps * (steps.sum() or 1) < 0)]]
        place = column.axis.table.view.place(row, column.index)
        raise InputError(f"{place}: {name} is cumulative but turns back here; check the values")
    if column.kind is None and not whole_of(total):
        raise InputError(
            f"{name} adds up to {total:.4g}, not to 100 % or 1; check for a missing row, or put "
            '"(g)" in its heading if these are weighed masses, or "passing" if they are cumulative'
        )
    is_retained = words.RETAINED.search(says) and not is_passing
    backwards = (
        is_passing if column.kind == "retained" else column.kind == "passing" and is_retained
    )
    if backwards:
        raise InputError(
            f"{name} runs the wrong way for its heading; check that the sizes are not mesh "
            "numbers, and that passing and retained are not swapped"
        )


def _meaning(sample: Sample, points: Floats) -> Meaning | None:
    """The first sign, of those that a table can give, of which edge its sizes are."""
    column = sample.main
    axis, heading, empty = column.axis, column.axis.table.size_heading, np.isnan(column.values)
    running = next((c for c in sample.columns if c.is_cumulative), None)
    is_sieved = column.kind == "weighed" or words.RETAINED.search(column.heading)
    starts_empty = axis.has_pan and not np.nan_to_num(column.values[0]) and not is_sieved
    signs = [
        (points[-1] == math.inf, "upper", "the last class is open"),
        (points[0] == 0 and not starts_empty, "lower", "there is a pan"),
        (axis.sizes[0].lower == 0 < points[0], "upper", 'a size is written with "<"'),
        (words.MID.search(heading), "mid", "the heading says so"),
        (words.LOWER.search(heading), "lower", "the heading says so"),
        (words.UPPER.search(heading), "upper", "the heading says so"),
        (words.RETAINED.search(column.heading), "lower", "the amounts are retained"),
        (
            starts_empty or (empty[0] and not empty[[1, -1]].any()),
            "upper",
            "the first cell is empty",
        ),
        (empty[-1] and not empty[[0, -2]].any(), "lower", "the last cell is empty"),
        (running, running and edge_between(column, running), "the cumulative column shows it"),
        (axis.sizes[-1].upper == math.inf, "lower", 'a size is written with ">"'),
        (words.SIEVE.search(heading), "lower", "they are sieves"),
    ]
    return next((Meaning(edge, why) for sign, edge, why in signs if sign and edge), None)


def _from_points(points: Floats, mass: Floats, size_is: str) -> Distribution:
    has_pan, is_open = points[0] == 0, points[-1] == math.inf
    if (size_is != "lower" and has_pan and mass[0]) or (size_is != "upper" and is_open):
        raise InputError(
            f'the sizes can\'t be "{size_is}" in a table with a pan or an open last class; '
            "leave size_is out"
        )
    if size_is == "lower":
        return _from_ranges(points, np.append(points[1:], np.inf), mass)
    points, mass = points[int(has_pan) :], mass[int(has_pan) :]
    if size_is == "upper":
        return _from_ranges(np.append(0.0, points[:-1]), points, mass)
    return Distribution.from_sizes(points, mass)


def _from_ranges(lower: Floats, upper: Floats, mass: Floats) -> Distribution:
    """A gap between two ranges becomes an empty class."""
    edges = np.union1d(lower, upper)
    filled = np.zeros(len(edges) - 1)
    filled[np.searchsorted(edges, lower)] = mass
    return Distribution.from_edges(edges, filled)


def _cumulative(sample: Sample, factor: float) -> Distribution:
    column = sample.main
    passing, sizes = column.running, column.axis.points
    if np.nanmin(passing) < -0.005 or np.nanmax(passing) > 1.005:
        raise InputError(f"{quoted(column.name)} is cumulative but goes over 100 %; check it")
    if column.axis.ranges:
        lower, upper = column.axis.ranges
        at_lower = passing[0] < 1e-9 and (column.kind == "retained" or passing[-1] < 0.995)
        if by_class := next((c for c in sample.columns if not c.is_cumulative), None):
            at_lower = edge_between(by_class, column) == "lower"
        sizes = lower if at_lower else upper
        if not at_lower and not by_class:
            sizes, passing = np.append(lower[0], sizes), np.append(0.0, passing)
    known = ~np.isnan(passing) & (sizes > 0) & np.isfinite(sizes)
    if not known.any():
        raise InputError(f"{quoted(column.name)} has no amount beside a size; fill it in")
    return Distribution.from_passing(sizes[known] * factor, np.clip(passing[known], 0, 1))
