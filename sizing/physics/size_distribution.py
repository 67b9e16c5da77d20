"""A dust's size distribution by mass, as classes or as a function."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats

PERCENTILES = (10, 50, 90)

_NORMAL = NormalDist()
_TAIL_MASS = 1e-7  # the mass left in each of the two end classes
_LOG_SMALLEST, _LOG_LARGEST = math.log(1e-10), math.log(1.0)  # of the sizes in m that get classes
# The three-point Gauss-Legendre rule on [0, 1]
_NODES = 0.5 + math.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_WEIGHTS = np.array([5, 8, 5]) / 18


def aerodynamic_factor(particle_density: float) -> float:
    """The ratio √(ρp/1000) of aerodynamic size to Stokes size, with ρp in kg/m3."""
    return math.sqrt(particle_density / 1000)


@dataclass(frozen=True, eq=False)
class Distribution:
    """A size distribution by mass, in classes.

    Class i runs from edges[i] to edges[i + 1], counts at sizes[i] and holds fractions[i].
    """

    edges: Floats  # m, rising; the last may be infinite
    sizes: Floats  # m
    fractions: Floats  # they add up to 1

    @staticmethod
    def from_edges(edges: Floats, mass: Floats) -> Distribution:
        """The distribution with these class edges and masses.

        Each class counts at its midpoint, and an open top class at its lower edge.

        >>> Distribution.from_edges(np.array([0, 4, 10, np.inf]), np.ones(3)).sizes
        array([ 2.,  7., 10.])
        """
        sizes = np.where(np.isinf(edges[1:]), edges[:-1], (edges[:-1] + edges[1:]) / 2)
        return Distribution(edges, sizes, mass / mass.sum())

    @staticmethod
    def from_sizes(sizes: Floats, mass: Floats) -> Distribution:
        """The distribution with these representative sizes and masses.

        Edges lie at the geometric means of neighbours, and the end classes are centred likewise.
        """
        inner = np.sqrt(sizes[:-1] * sizes[1:])
        bounds = sizes[[0, -1]] ** 2 / inner[[0, -1]] if len(inner) else sizes[[0, 0]]
        return Distribution(
            np.concatenate([bounds[:1], inner, bounds[1:]]), sizes, mass / mass.sum()
        )

    @staticmethod
    def from_passing(sizes: Floats, passing: Floats) -> Distribution:
        """The distribution with these fractions below each size.

        What they leave out forms a first class from 0 and an open top class.
        """
        if passing[0] > 0:
            sizes, passing = np.append(0.0, sizes), np.append(0.0, passing)
        if passing[-1] < 1:
            sizes, passing = np.append(sizes, np.inf), np.append(passing, 1.0)
        return Distribution.from_edges(sizes, np.diff(passing))

    def scaled(self, factor: float) -> Distribution:
        """The same dust with every size multiplied."""
        return Distribution(self.edges * factor, self.sizes * factor, self.fractions)

    def weighted(self, shares: Floats) -> Distribution:
        """The dust left when each class keeps this share, or the same dust if none is left."""
        mass = self.fractions * shares
        return Distribution(self.edges, self.sizes, mass / mass.sum()) if mass.any() else self

    @cached_property
    def passing(self) -> Floats:
        """The fraction below each edge."""
        return np.append(0.0, np.cumsum(self.fractions))

    @cached_property
    def median(self) -> float:
        """The mass median size, in m."""
        return self.percentile(50)

    def class_at(self, percent: float) -> int:
        """The class in which the cumulative curve reaches this per cent."""
        return int(np.searchsorted(self.passing, percent / 100 - 1e-12)) - 1

    def percentile(self, percent: float) -> float:
        """The size below which this per cent of the mass lies.

        It is interpolated in log size, or linearly in a class that starts at 0.
        """
        index = self.class_at(percent)
        lower, upper = self.edges[index : index + 2].tolist()
        share = min(1.0, (percent / 100 - self.passing[index]) / self.fractions[index])
        if math.isinf(upper):
            return float(lower)
        return float(lower * (upper / lower) ** share if lower else upper * share)

    def below(self, limit: float) -> tuple[Floats, Floats]:
        """The sizes and fractions of the classes below a size. There is always at least one class.

        The class that straddles the limit is split, and its lower part has a size of its own.
        """
        index = int(self.edges.searchsorted(limit, side="right")) - 1
        if index < 0:
            return self.sizes[:1], np.zeros(1)
        sizes, fractions = self.sizes[: index + 1].copy(), self.fractions[: index + 1].copy()
        if index < len(self.sizes):
            lower, upper = self.edges[index : index + 2].tolist()
            if upper < math.inf:
                linear_share = (limit - lower) / (upper - lower)
                sizes[index] = lower + (sizes[index] - lower) * linear_share
                log_share = (
                    math.log(limit / lower) / math.log(upper / lower) if lower else linear_share
                )
                fractions[index] *= log_share
        return sizes, fractions


class SizeFunction(NamedTuple):
    """A continuous size distribution by mass, as functions of the natural log of the size in m."""

    passing: Callable[[float], float]  # the fraction of the mass below a log size
    density: Callable[[Floats], Floats]  # its slope, up to a constant factor between kinks
    quantile: Callable[[float], float]  # the log size below which a fraction lies
    width: float  # the span of log size over which the density changes
    kinks: tuple[float, ...] = ()  # the log sizes at which the density jumps


def log_normal(median: float, gsd: float) -> SizeFunction:
    """The log-normal size distribution.

        passing = Φ(ln(x/median)/ln gsd), where Φ is the standard normal distribution

    Parameters
    ----------
    median : mass median size [m]
    gsd : geometric standard deviation [-]

    Notes
    -----
    Range: median > 0 and gsd > 1.

    Source: the standard definition. The tests compare it with scipy's.

    Examples
    --------
    >>> round(log_normal(20e-6, 2.5).passing(math.log(50e-6)), 4)
    0.8413
    """
    centre, width = math.log(median), math.log(gsd)
    return SizeFunction(
        lambda log_size: _NORMAL.cdf((log_size - centre) / width),
        lambda log_size: np.exp(-(((log_size - centre) / width) ** 2) / 2),
        lambda share: centre + _NORMAL.inv_cdf(share) * width,
        width,
    )


def through_percentiles(sizes: Mapping[int, float]) -> SizeFunction:
    """The size distribution through given percentiles, straight on log-probability paper.

        passing = Φ(z), where z is linear in ln x from each percentile to the next

    Parameters
    ----------
    sizes : two or more sizes [m], keyed by the per cent of the mass below each

    Notes
    -----
    Range: per cents between 0 and 100, with sizes that rise with them. The first and last lines
    continue past the ends, so two percentiles define a log-normal.

    Source: none; it is a rule of interpolation.

    Examples
    --------
    >>> round(math.exp(through_percentiles({16: 10e-6, 84: 40e-6}).quantile(0.5)) * 1e6, 6)
    20.0
    """
    scores = np.array([_NORMAL.inv_cdf(percent / 100) for percent in sorted(sizes)])
    kinks = np.log([sizes[percent] for percent in sorted(sizes)])
    widths = np.diff(kinks) / np.diff(scores)
    # The first and last lines go on, to far beyond any mass.
    all_scores = np.concatenate([[scores[0] - 10], scores, [scores[-1] + 10]])
    logs = np.concatenate([[kinks[0] - 10 * widths[0]], kinks, [kinks[-1] + 10 * widths[-1]]])
    return SizeFunction(
        lambda log_size: _NORMAL.cdf(float(np.interp(log_size, logs, all_scores))),
        lambda log_size: np.exp(-(np.interp(log_size, logs, all_scores) ** 2) / 2),
        lambda share: float(np.interp(_NORMAL.inv_cdf(share), all_scores, logs)),
        float(widths.min()),
        tuple(kinks.tolist()),
    )


def rosin_rammler(d63: float, spread: float) -> SizeFunction:
    """The Rosin-Rammler size distribution.

        passing = 1 − exp(−(x/d63)^spread)

    Parameters
    ----------
    d63 : the size below which 63.2 % of the mass lies [m]
    spread : the exponent [-]; the larger it is, the narrower the distribution

    Notes
    -----
    Range: d63 > 0 and spread > 0.

    Source: the form is Rosin and Rammler's. The tests compare it with scipy's Weibull distribution.

    Examples
    --------
    >>> round(rosin_rammler(30e-6, 1.2).passing(math.log(30e-6)), 3)
    0.632
    """
    centre = math.log(d63)
    return SizeFunction(
        lambda log_size: -math.expm1(-math.exp(spread * (log_size - centre))),
        lambda log_size: np.exp(
            spread * (log_size - centre) - np.exp(spread * (log_size - centre))
        ),
        lambda share: centre + math.log(-math.log1p(-share)) / spread,
        1 / spread,
    )


def in_classes(function: SizeFunction, edges_at: Iterable[float] = ()) -> Distribution:
    """A size function divided into classes.

    The classes' sizes are the nodes of a Gauss rule, so that the sum of fraction × efficiency is
    within 1e-5 of the integral. Edges fall on D10, D50, D90 and the sizes in `edges_at`, in m,
    which makes the mass below each of those exact.
    """
    start = max(function.quantile(_TAIL_MASS), _LOG_SMALLEST)
    stop = min(function.quantile(1 - _TAIL_MASS), _LOG_LARGEST)
    panels = min(math.ceil((stop - start) / min(0.2, function.width / 2)), 1000)
    required_edges = [
        *map(math.log, edges_at),
        *(function.quantile(percent / 100) for percent in PERCENTILES),
    ]
    required_edges += function.kinks
    inner = [log_size for log_size in required_edges if start < log_size < stop]
    bounds = np.sort(np.append(np.linspace(start, stop, panels + 1), inner))
    bounds = bounds[np.append(True, np.diff(bounds) > 1e-9)]

    # Each panel becomes three classes, one for each node, which share its exact mass.
    left, width = bounds[:-1, None], np.diff(bounds)[:, None]
    nodes = left + width * _NODES
    passing = np.array([function.passing(log_size) for log_size in bounds])
    weights = function.density(nodes) * _WEIGHTS
    mass = weights * (np.diff(passing) / weights.sum(axis=1))[:, None]
    edges = np.exp(np.append(start, left + width * np.cumsum(_WEIGHTS)))
    return Distribution(
        np.concatenate([[0.0], edges, [np.inf]]),
        np.concatenate([edges[:1] / 2, np.exp(nodes).ravel(), edges[-1:]]),
        np.concatenate([passing[:1], mass.ravel(), 1 - passing[-1:]]),
    )
