"""A dust as the metrics see it: all of it, and its fine parts."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from enum import StrEnum, auto
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints
from sizing.physics.size_distribution import Distribution, aerodynamic_factor

PM10, PM2_5 = 10e-6, 2.5e-6  # m, aerodynamic


class SizeFraction(StrEnum):
    """Some of a dust, whose penetration is asked for."""

    ALL = auto()
    PM10 = auto()
    PM2_5 = auto()
    OPEN_TOP = auto()  # a class with no upper edge, as a share of all the dust
    FINEST_SWING = auto()  # a wide finest class at its lower quartile, less at its upper one


_TOPS = {SizeFraction.PM10: PM10, SizeFraction.PM2_5: PM2_5}
METRIC_FRACTIONS = (SizeFraction.ALL, *_TOPS)


class FractionClasses(NamedTuple):
    """A part of the feed, with a row for each class and a column for each dust."""

    sizes: Floats  # m
    reaching: Floats  # the share of this part, in each class, that reaches the sized bank
    column: Ints | None = None  # of each design, when there is more than one

    @property
    def exists(self) -> bool:
        """Whether the feed has any such dust."""
        return not math.isnan(self.reaching[0, 0])

    def block(self, classes: slice) -> tuple[Floats, Floats]:
        """The sizes and shares that each design sees, in some of the classes."""
        sizes, shares = self.sizes[classes], self.reaching[classes]
        if self.column is None:
            return sizes, shares
        return sizes.take(self.column, axis=1), shares.take(self.column, axis=1)


@dataclass(frozen=True, eq=False)
class Particles:
    """Stokes sizes, and the density in kg/m3 that makes aerodynamic ones of them."""

    sizes: Distribution
    density: float
    _portions: dict[SizeFraction, FractionClasses] = field(default_factory=dict, repr=False)

    def portion(self, part: SizeFraction) -> FractionClasses:
        """With no such dust its shares are NaN, and so is any efficiency on it."""
        if part not in self._portions:
            sizes, shares = self._classes(part)
            self._portions[part] = FractionClasses(sizes[:, None], shares[:, None])
        return self._portions[part]

    def _classes(self, part: SizeFraction) -> tuple[Floats, Floats]:
        dust = self.sizes
        if part in _TOPS:
            sizes, shares = dust.below(_TOPS[part] / aerodynamic_factor(self.density))
            return sizes, shares / (np.add.reduce(shares) or np.nan)
        if part is SizeFraction.OPEN_TOP:
            return dust.sizes[-1:], dust.fractions[-1:] * np.isinf(dust.edges[-1])
        if part is SizeFraction.FINEST_SWING:
            finest = int(dust.fractions.nonzero()[0][0])
            lower, upper = dust.edges[finest : finest + 2]
            if not 4 * lower < upper < np.inf:
                return dust.sizes[:1], np.zeros(1)
            quartiles = lower + (upper - lower) * np.array([0.25, 0.75])
            return quartiles, dust.fractions[finest] * np.array([1.0, -1.0])
        return dust.sizes, dust.fractions
