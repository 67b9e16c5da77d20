"""Turn a sample's column into a distribution."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, quoted
from sizing.physics.size_distribution import Distribution
from sizing.reading.shares import SIZE_IS
from sizing.reading.sizefile import edges, words
from sizing.reading.sizefile.faults import check_sizes
from sizing.reading.sizefile.samples import Sample, edge_between
from sizing.reading.sizefile.surroundings import stated_percentiles, unit_of
from sizing.reading.sizefile.table import Table
from sizing.reading.units import find_unit

STATED_TOLERANCE = 1.05


@dataclass(frozen=True)
class Meaning:
    """What the sizes are, and how that is known."""

    size_is: str  # one of SIZE_IS, "range" or "cumulative"
    because: str | None  # None when it is only assumed
    medians: tuple[float, ...] = ()  # then the D50 in m, with the sizes as lower and as upper edges


def interpret(
    sample: Sample, pan: float, factor: float, size_is: str | None, stated: dict[int, float]
) -> tuple[Distribution, Meaning]:
    """The sample's distribution, with the file's sizes times `factor` in m."""
    column = sample.main
    if column.is_cumulative:
        return _cumulative(sample, factor), Meaning("cumulative", "the amounts are cumulative")
    mass = np.nan_to_num(column.values)
    if ranges := edges.ranges(column.axis):
        lower, upper = ranges
        if pan and lower[0]:
            lower, upper, mass = (
                np.append(0, lower),
                np.append(lower[0], upper),
                np.append(pan, mass),
            )
        meaning = Meaning("range", "the table gives both edges")
        return _from_ranges(lower * factor, upper * factor, mass), meaning

    points = edges.points(column.axis) * factor
    if pan:
        points, mass = np.append(0.0, points), np.append(pan, mass)
    told = Meaning(size_is, "size_is says so") if size_is else _meaning(sample, points)
    if told is None and stated:
        fits = {
            edge: unmet_assumption(_from_points(points, mass, edge), stated) for edge in SIZE_IS
        }
        told = Meaning(min(fits, key=fits.__getitem__), "that fits the file's own percentiles")
    if told is None:
        medians = tuple(_from_points(points, mass, edge).median for edge in ("lower", "upper"))
        told = Meaning("mid", None, medians)
    return _from_points(points, mass, told.size_is), told


def unmet_assumption(distribution: Distribution, stated: dict[int, float]) -> float:
    """The largest factor between a stated percentile and the distribution's."""
    ratios = [distribution.percentile(percent) / size for percent, size in stated.items()]
    return max((max(ratio, 1 / ratio) for ratio in ratios), default=1.0)


def borne_out(sample: Sample, spelling: str | None) -> Sample:
    """A curve that stops short of 100 is cumulative if it meets the file's own percentiles."""
    column = sample.main
    unit = find_unit("particle size", spelling or "") or unit_of(column.axis)
    if column.kinds or column.told or not (unit and len(column.filled) > 2 and column.trend):
        return sample
    curve = replace(column, told=column.trend)
    guess = Sample(Table(column.axis, [curve]), [curve], sample.name)
    stated = stated_percentiles(guess, unit, only_sample=True)
    with suppress(InputError):
        check_sizes(column.axis)
        factor = 1 if column.axis.in_metres else unit.factor
        if stated and unmet_assumption(_cumulative(guess, factor), stated) < STATED_TOLERANCE:
            return guess
    return sample


def _meaning(sample: Sample, points: Floats) -> Meaning | None:
    """The first sign, of those that a table can give, of which edge its sizes are."""
    column = sample.main
    axis, heading, empty = column.axis, column.axis.heading, np.isnan(column.values)
    running = next((c for c in sample.columns if c.is_cumulative), None)
    is_sieved = column.kind == "weighed" or words.RETAINED.search(column.heading)
    starts_empty = axis.has_pan and not np.nan_to_num(column.values[0]) and not is_sieved
    is_mid = words.MID.search(heading) and not axis.is_impactor
    means = axis.means and edges.mean_of(axis, axis.means)
    signs = [
        (is_mid and not (axis.has_pan and axis.sizes[0].upper), "mid", "the heading says so"),
        (points[-1] == math.inf, "upper", "the last class is open"),
        (points[0] == 0 and not starts_empty, "lower", "there is a pan"),
        (axis.sizes[0].lower == 0 < points[0], "upper", 'a size is written with "<"'),
        (means, means and means[1], "the mean sizes show it"),
        (words.LOWER.search(heading), "lower", "the heading says so"),
        (words.UPPER.search(heading), "upper", "the heading says so"),
        (words.RETAINED.search(column.heading), "lower", "the amounts are retained"),
        (
            starts_empty or (empty[0] and not empty[[1, -1]].any()),
            "upper",
            "the first cell is empty",
        ),
        (empty[-1] and not empty[[0, -2]].any(), "lower", "the last cell is empty"),
        (running, running and edge_between(column, running)[1], "the cumulative column shows it"),
        (axis.sizes[-1].upper == math.inf, "lower", 'a size is written with ">"'),
        (words.SIEVE.search(heading) or axis.is_mesh, "lower", "they are sieves"),
        (words.MID.search(heading), "mid", "the heading says so"),
        (axis.is_impactor, "lower", "they are an impactor's cut sizes"),
    ]
    return next((Meaning(edge, why) for sign, edge, why in signs if sign and edge), None)


def _from_points(points: Floats, mass: Floats, size_is: str) -> Distribution:
    has_pan, is_open = points[0] == 0, points[-1] == math.inf
    if (size_is != "lower" and has_pan and mass[0]) or (size_is != "upper" and is_open):
        raise InputError(
            f'the sizes can\'t be "{size_is}" in a table with a pan or an open last class; '
            "give that class a size, or the right size_is, or mesh if there are sieve numbers"
        )
    if size_is == "lower":
        return _from_ranges(points, np.append(points[1:], np.inf), mass)
    points, mass = points[int(has_pan) :], mass[int(has_pan) :]
    if size_is == "upper":
        return _from_ranges(np.append(0.0, points[:-1]), points, mass)
    return Distribution.from_sizes(points, mass)


def _from_ranges(lower: Floats, upper: Floats, mass: Floats) -> Distribution:
    """A gap between two ranges becomes an empty class."""
    ends = np.union1d(lower, upper)
    filled = np.zeros(len(ends) - 1)
    filled[np.searchsorted(ends, lower)] = mass
    return Distribution.from_edges(ends, filled)


def _cumulative(sample: Sample, factor: float) -> Distribution:
    column = sample.main
    passing, sizes = column.running, edges.points(column.axis)
    if np.nanmin(passing) < -0.005 or np.nanmax(passing) > 1.005:
        raise InputError(f"{quoted(column.name)} is cumulative but goes over 100 %; check it")
    if ranges := edges.ranges(column.axis):
        lower, upper = ranges
        at_lower = passing[0] < 1e-9 and (column.kind == "retained" or passing[-1] < 0.995)
        if by_class := next((c for c in sample.columns if not c.is_cumulative), None):
            at_lower = edge_between(by_class, column)[1] == "lower"
        sizes = lower if at_lower else upper
        if not at_lower and not by_class:
            sizes, passing = np.append(lower[0], sizes), np.append(0.0, passing)
    known = ~np.isnan(passing) & (sizes > 0) & np.isfinite(sizes)
    if not known.any():
        raise InputError(f"{quoted(column.name)} has no amount beside a size; fill it in")
    return Distribution.from_passing(sizes[known] * factor, np.clip(passing[known], 0, 1))
