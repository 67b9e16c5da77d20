"""A dust's size distribution by mass, in classes."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from constraints.arrays import Floats
from constraints.lazy import lazy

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

    @lazy
    def passing(self) -> Floats:
        """The fraction below each edge."""
        return np.append(0.0, np.cumsum(self.fractions))

    @lazy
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
