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


def aerodynamic_factor(particle_density: float) -> float:
    """Aerodynamic size over Stokes size: √(ρp/1000), with ρp in kg/m3."""
    return math.sqrt(particle_density / 1000)


@dataclass(frozen=True, eq=False)
class Distribution:
    """Class i runs from edges[i] to edges[i + 1], counts at sizes[i] and holds fractions[i]."""

    edges: Floats  # m, rising; the last may be infinite
    sizes: Floats  # m
    fractions: Floats  # they add up to 1

    @staticmethod
    def from_edges(edges: Floats, mass: Floats) -> Distribution:
        """Each class counts at its midpoint, and an open top class at its lower edge.

        >>> Distribution.from_edges(np.array([0, 4, 10, np.inf]), np.ones(3)).sizes
        array([ 2.,  7., 10.])
        """
        sizes = np.where(np.isinf(edges[1:]), edges[:-1], (edges[:-1] + edges[1:]) / 2)
        return Distribution(edges, sizes, mass / mass.sum())

    @staticmethod
    def from_sizes(sizes: Floats, mass: Floats) -> Distribution:
        """Edges at the geometric means of neighbours; the end classes are centred likewise."""
        inner = np.sqrt(sizes[:-1] * sizes[1:])
        ends = sizes[[0, -1]] ** 2 / inner[[0, -1]] if len(inner) else sizes[[0, 0]]
        return Distribution(np.concatenate([ends[:1], inner, ends[1:]]), sizes, mass / mass.sum())

    @staticmethod
    def from_passing(sizes: Floats, passing: Floats) -> Distribution:
        """From the fraction below each size; the rest forms a first and an open last class."""
        if passing[0] > 0:
            sizes, passing = np.append(0.0, sizes), np.append(0.0, passing)
        if passing[-1] < 1:
            sizes, passing = np.append(sizes, np.inf), np.append(passing, 1.0)
        return Distribution.from_edges(sizes, np.diff(passing))

    def scaled(self, factor: float) -> Distribution:
        """The same dust with every size multiplied."""
        return Distribution(self.edges * factor, self.sizes * factor, self.fractions)

    def weighted(self, shares: Floats) -> Distribution:
        """The dust that is left when each class keeps this share. If none is, it is unchanged."""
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
        """The size below which this per cent lies: in log size, or linear in a class from 0."""
        index = self.class_at(percent)
        lower, upper = self.edges[index : index + 2].tolist()
        share = min(1.0, (percent / 100 - self.passing[index]) / self.fractions[index])
        if math.isinf(upper):
            return float(lower)
        return float(lower * (upper / lower) ** share if lower else upper * share)

    def below(self, limit: float) -> tuple[Floats, Floats]:
        """The size and the fraction of the dust of each class up to `limit`; one at the least.

        The class that straddles the limit is split, and its lower part has a size of its own.
        """
        index = int(self.edges.searchsorted(limit, side="right")) - 1
        if index < 0:
            return self.sizes[:1], np.zeros(1)
        sizes, fractions = self.sizes[: index + 1].copy(), self.fractions[: index + 1].copy()
        if index < len(self.sizes):
            lower, upper = self.edges[index : index + 2].tolist()
            if upper < math.inf:
                linear = (limit - lower) / (upper - lower)
                sizes[index] = lower + (sizes[index] - lower) * linear
                in_log = math.log(limit / lower) / math.log(upper / lower) if lower else linear
                fractions[index] *= in_log
        return sizes, fractions


_NORMAL = NormalDist()
_TAIL = 1e-7  # the mass left in each of the two end classes
_SMALLEST, _LARGEST = math.log(1e-10), math.log(1.0)
# Three-point Gauss-Legendre on [0, 1]
_NODES = 0.5 + math.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_WEIGHTS = np.array([5, 8, 5]) / 18


class SizeFunction(NamedTuple):
    """A distribution by mass, over the natural log of the size in m."""

    passing: Callable[[float], float]
    density: Callable[[Floats], Floats]  # up to a factor between one kink and the next
    quantile: Callable[[float], float]
    width: float  # the span of log size over which the density changes
    kinks: tuple[float, ...] = ()


def log_normal(median: float, gsd: float) -> SizeFunction:
    """Φ(ln(x/median)/ln gsd), with the median in m.

    >>> round(log_normal(20e-6, 2.5).passing(math.log(50e-6)), 4)
    0.8413
    """
    centre, width = math.log(median), math.log(gsd)
    return SizeFunction(
        lambda t: _NORMAL.cdf((t - centre) / width),
        lambda t: np.exp(-(((t - centre) / width) ** 2) / 2),
        lambda share: centre + _NORMAL.inv_cdf(share) * width,
        width,
    )


def through_percentiles(sizes: Mapping[int, float]) -> SizeFunction:
    """Straight lines on log-probability paper through two or more sizes in m, by per cent.

    >>> round(math.exp(through_percentiles({16: 10e-6, 84: 40e-6}).quantile(0.5)) * 1e6, 6)
    20.0
    """
    scores = np.array([_NORMAL.inv_cdf(percent / 100) for percent in sorted(sizes)])
    kinks = np.log([sizes[percent] for percent in sorted(sizes)])
    widths = np.diff(kinks) / np.diff(scores)
    # The first and last lines go on, to far beyond any mass.
    z = np.concatenate([[scores[0] - 10], scores, [scores[-1] + 10]])
    logs = np.concatenate([[kinks[0] - 10 * widths[0]], kinks, [kinks[-1] + 10 * widths[-1]]])
    return SizeFunction(
        lambda t: _NORMAL.cdf(float(np.interp(t, logs, z))),
        lambda t: np.exp(-(np.interp(t, logs, z) ** 2) / 2),
        lambda share: float(np.interp(_NORMAL.inv_cdf(share), z, logs)),
        float(widths.min()),
        tuple(kinks.tolist()),
    )


def rosin_rammler(d63: float, spread: float) -> SizeFunction:
    """1 − exp(−(x/d63)^spread), with d63 in m.

    >>> round(rosin_rammler(30e-6, 1.2).passing(math.log(30e-6)), 3)
    0.632
    """
    centre = math.log(d63)
    return SizeFunction(
        lambda t: -math.expm1(-math.exp(spread * (t - centre))),
        lambda t: np.exp(spread * (t - centre) - np.exp(spread * (t - centre))),
        lambda share: centre + math.log(-math.log1p(-share)) / spread,
        1 / spread,
    )


def in_classes(law: SizeFunction, edges_at: Iterable[float] = ()) -> Distribution:
    """Classes that are the nodes of a Gauss rule, so that Σ w η is the integral within 1e-5.

    Edges fall on D10, D50, D90 and the sizes asked for, which makes those exact.
    """
    start = max(law.quantile(_TAIL), _SMALLEST)
    stop = min(law.quantile(1 - _TAIL), _LARGEST)
    panels = min(math.ceil((stop - start) / min(0.2, law.width / 2)), 1000)
    marks = [*map(math.log, edges_at), *(law.quantile(percent / 100) for percent in PERCENTILES)]
    marks += law.kinks
    inner = [t for t in marks if start < t < stop]
    ends = np.sort(np.append(np.linspace(start, stop, panels + 1), inner))
    ends = ends[np.append(True, np.diff(ends) > 1e-9)]

    left, width = ends[:-1, None], np.diff(ends)[:, None]
    nodes = left + width * _NODES
    passing = np.array([law.passing(t) for t in ends])
    weights = law.density(nodes) * _WEIGHTS
    mass = weights * (np.diff(passing) / weights.sum(axis=1))[:, None]
    edges = np.exp(np.append(start, left + width * np.cumsum(_WEIGHTS)))
    return Distribution(
        np.concatenate([[0.0], edges, [np.inf]]),
        np.concatenate([edges[:1] / 2, np.exp(nodes).ravel(), edges[-1:]]),
        np.concatenate([passing[:1], mass.ravel(), 1 - passing[-1:]]),
    )
