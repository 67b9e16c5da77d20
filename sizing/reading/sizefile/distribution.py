"""Turning a sample into a size distribution, once it is known which class edge its sizes are."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from constraints.arrays import Floats
from sizing.errors import InputError, quoted
from sizing.physics.size_distribution import Distribution
from sizing.reading.shares import SIZE_IS
from sizing.reading.sizefile import keywords
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.checks import check_sizes
from sizing.reading.sizefile.metadata import stated_percentiles, unit_of
from sizing.reading.sizefile.samples import Sample, fit_to_cumulative
from sizing.reading.sizefile.size_column import class_edges, fit_mean_sizes, row_sizes
from sizing.reading.sizefile.table import Table
from sizing.reading.units import find_unit

STATED_TOLERANCE = 1.05  # the factor by which a stated percentile may be missed
_FIRST_IS_EMPTY, _LAST_IS_EMPTY = "the first cell is empty", "the last cell is empty"


@dataclass(frozen=True)
class SizeConvention:
    """What the sizes stand for (a class's lower edge, upper edge or middle), and the reason."""

    size_is: str  # one of SIZE_IS, "range" or "cumulative"
    because: str | None  # None when it is only assumed
    medians: tuple[float, ...] = ()  # then the D50 in m, with the sizes as lower and as upper edges
    opposed_by: tuple[str, str] | None = None  # another edge that the table points to, and why
    curve_at: str | None = None  # the edge of each range at which a cumulative amount applies


def to_distribution(
    sample: Sample, factor: float, size_is: str | None, stated: dict[int, float]
) -> tuple[Distribution, SizeConvention]:
    """The sample's distribution, and what its sizes were taken to stand for.

    `factor` turns the file's sizes into diameters in m, `size_is` is the user's option, and
    `stated` holds the file's own percentiles.
    """
    column = sample.main
    if column.is_cumulative:
        by_class = next((c for c in sample.columns if not c.is_cumulative), None)
        edge = fit_to_cumulative(by_class, column)[1] if by_class else size_is
        edge = edge if class_edges(column.size_column) and edge != "mid" else None
        meaning = SizeConvention("cumulative", "the amounts are cumulative", curve_at=edge)
        return _from_cumulative(column, factor, edge), meaning
    mass = np.nan_to_num(column.values)
    if ranges := class_edges(column.size_column):
        both_edges = SizeConvention("range", "the table gives both edges")
        return _from_ranges(ranges[0] * factor, ranges[1] * factor, mass), both_edges
    return _from_one_size_each(sample, row_sizes(column.size_column) * factor, size_is, stated)


def _from_one_size_each(
    sample: Sample, sizes: Floats, size_is: str | None, stated: dict[int, float]
) -> tuple[Distribution, SizeConvention]:
    mass = np.nan_to_num(sample.main.values)
    meaning = (
        SizeConvention(size_is, "size_is says so") if size_is else _infer_convention(sample, sizes)
    )
    if meaning is None and stated:
        fits = {
            edge: percentile_mismatch(_from_sizes(sizes, mass, edge), stated) for edge in SIZE_IS
        }
        meaning = SizeConvention(
            min(fits, key=fits.__getitem__), "that fits the file's own percentiles"
        )
    if meaning is None:
        medians = tuple(_from_sizes(sizes, mass, edge).median for edge in ("lower", "upper"))
        meaning = SizeConvention("mid", None, medians)
    return _from_sizes(sizes, mass, meaning.size_is), meaning


def percentile_mismatch(distribution: Distribution, stated: dict[int, float]) -> float:
    """The largest factor between a stated percentile and the distribution's."""
    ratios = [distribution.percentile(percent) / size for percent, size in stated.items()]
    return max((max(ratio, 1 / ratio) for ratio in ratios), default=1.0)


def confirm_cumulative(sample: Sample, spelling: str | None) -> Sample:
    """The sample, marked as cumulative if its stated percentiles show that it is.

    This recognises a cumulative curve that has no telling heading and stops short of 100 %.
    """
    column = sample.main
    unit = find_unit("particle size", spelling or "") or unit_of(column.size_column)
    if (
        column.possible_kinds
        or column.given_kind
        or not (unit and len(column.filled) > 2 and column.trend)
    ):
        return sample
    curve = replace(column, given_kind=column.trend)
    guess = replace(sample, table=Table(column.size_column, [curve]), columns=[curve])
    stated = stated_percentiles(guess, unit, only_sample=True)
    with suppress(InputError):
        check_sizes(column.size_column)
        factor = 1 if column.size_column.in_metres else unit.factor
        if (
            stated
            and percentile_mismatch(_from_cumulative(curve, factor, None), stated)
            < STATED_TOLERANCE
        ):
            return guess
    return sample


def _infer_convention(sample: Sample, sizes: Floats) -> SizeConvention | None:
    """What the sizes stand for, by the strongest sign in the table; None if it gives none."""
    column = sample.main
    size_column, heading, empty = (
        column.size_column,
        column.size_column.heading,
        np.isnan(column.values),
    )
    curve = next((c for c in sample.columns if c.is_cumulative), None)
    is_sieved = column.kind == "weighed" or keywords.RETAINED.search(column.heading)
    starts_empty = size_column.has_pan and not np.nan_to_num(column.values[0]) and not is_sieved
    is_mid = keywords.MID.search(heading) and not size_column.is_impactor
    means = size_column.means and fit_mean_sizes(size_column, size_column.means)
    # Each is a condition, the edge that it implies, and the reason shown. Strongest first.
    signs = [
        (
            is_mid and not (size_column.has_pan and size_column.sizes[0].upper),
            "mid",
            "the heading says so",
        ),
        (sizes[-1] == math.inf, "upper", "the last class is open"),
        (sizes[0] == 0 and not starts_empty, "lower", "there is a pan"),
        (size_column.sizes[0].lower == 0 < sizes[0], "upper", 'a size is written with "<"'),
        (means, means and means[1], "the mean sizes show it"),
        (keywords.LOWER.search(heading), "lower", "the heading says so"),
        (keywords.UPPER.search(heading), "upper", "the heading says so"),
        (size_column.is_mesh and heading.count("through") == 1, "upper", "the heading says so"),
        (keywords.RETAINED.search(column.heading), "lower", "the amounts are retained"),
        (starts_empty or (empty[0] and not empty[[1, -1]].any()), "upper", _FIRST_IS_EMPTY),
        (empty[-1] and not empty[[0, -2]].any(), "lower", _LAST_IS_EMPTY),
        (curve, curve and fit_to_cumulative(column, curve)[1], "the cumulative column shows it"),
    ]
    defaults = [
        (size_column.sizes[-1].upper == math.inf, "lower", 'a size is written with ">"'),
        (keywords.SIEVE.search(heading) or size_column.is_mesh, "lower", "they are sieves"),
        (keywords.MID.search(heading), "mid", "the heading says so"),
        (size_column.is_impactor, "lower", "they are an impactor's cut sizes"),
    ]
    shown, usual = (
        [(e, why) for sign, e, why in group if sign and e] for group in (signs, defaults)
    )
    if not (shown or usual):
        return None
    edge, because = (shown or usual)[0]
    # An empty cell may only mean no dust, and a running total of mid sizes must fit some edge.
    firm = (sign for sign in shown if sign[1] not in (_FIRST_IS_EMPTY, _LAST_IS_EMPTY))
    opposed = (s for s in firm if s[0] != edge and not (edge == "mid" and "cumulative" in s[1]))
    return SizeConvention(edge, because, opposed_by=next(opposed, None))


def _from_sizes(sizes: Floats, mass: Floats, size_is: str) -> Distribution:
    """The distribution from one size for each class."""
    has_pan, is_open = sizes[0] == 0, sizes[-1] == math.inf
    if (size_is != "lower" and has_pan and mass[0]) or (size_is != "upper" and is_open):
        raise InputError(
            f'the sizes can\'t be "{size_is}" in a table with a pan or an open last class; '
            "give that class a size, or the right size_is, or mesh if there are sieve numbers"
        )
    if size_is == "lower":
        return _from_ranges(sizes, np.append(sizes[1:], np.inf), mass)
    if has_pan:
        sizes, mass = sizes[1:], mass[1:]
    if size_is == "upper":
        return _from_ranges(np.append(0.0, sizes[:-1]), sizes, mass)
    return Distribution.from_sizes(sizes, mass)


def _from_ranges(lower: Floats, upper: Floats, mass: Floats) -> Distribution:
    """The distribution from both edges of each class. A gap becomes an empty class."""
    ends = np.union1d(lower, upper)
    filled = np.zeros(len(ends) - 1)
    filled[np.searchsorted(ends, lower)] = mass
    return Distribution.from_edges(ends, filled)


def _from_cumulative(column: AmountColumn, factor: float, edge: str | None) -> Distribution:
    """The distribution from a cumulative column, which applies at this edge of any ranges."""
    passing, sizes = column.fraction_finer, row_sizes(column.size_column)
    if np.nanmin(passing) < -0.005 or np.nanmax(passing) > 1.005:
        raise InputError(f"{quoted(column.name)} is cumulative but goes over 100 %; check it")
    if ranges := class_edges(column.size_column):
        lower, upper = ranges
        at_lower = passing[0] < 1e-9 and (column.kind == "retained" or passing[-1] < 0.995)
        sizes = lower if (edge == "lower" if edge else at_lower) else upper
        if not (edge or at_lower):
            sizes, passing = np.append(lower[0], sizes), np.append(0.0, passing)
    known = ~np.isnan(passing) & (sizes > 0) & np.isfinite(sizes)
    if not known.any():
        raise InputError(f"{quoted(column.name)} has no amount beside a size; fill it in")
    return Distribution.from_passing(sizes[known] * factor, np.clip(passing[known], 0, 1))
