"""The size fractions of a dust whose penetration is reported, such as PM10."""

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
    """A part of a dust, chosen by particle size."""

    ALL = auto()
    PM10 = auto()
    PM2_5 = auto()
    OPEN_TOP = auto()  # a class with no upper edge, as a share of all the dust
    # The finest class, if it is wide, counted at its lower quartile minus at its upper quartile.
    # Its penetration says how much the result depends on where in that class the dust lies.
    FINEST_SWING = auto()


_UPPER_SIZES = {SizeFraction.PM10: PM10, SizeFraction.PM2_5: PM2_5}
METRIC_FRACTIONS = (SizeFraction.ALL, *_UPPER_SIZES)


class FractionClasses(NamedTuple):
    """The classes of one size fraction, with a row for each class and a column for each dust."""

    sizes: Floats  # m
    reaching: Floats  # the share of this part, in each class, that reaches the sized bank
    column: Ints | None = None  # each design's column, when there is more than one dust

    @property
    def exists(self) -> bool:
        """Whether the feed has any dust in this size fraction."""
        return not math.isnan(self.reaching[0, 0])

    def block(self, classes: slice) -> tuple[Floats, Floats]:
        """The sizes and shares that each design sees, in some of the classes."""
        sizes, shares = self.sizes[classes], self.reaching[classes]
        if self.column is None:
            return sizes, shares
        return sizes.take(self.column, axis=1), shares.take(self.column, axis=1)


@dataclass(frozen=True, eq=False)
class Particles:
    """A dust's size distribution and particle density."""

    sizes: Distribution  # Stokes sizes
    density: float  # kg/m3; it converts them to aerodynamic sizes
    _cache: dict[SizeFraction, FractionClasses] = field(default_factory=dict, repr=False)

    def portion(self, part: SizeFraction) -> FractionClasses:
        """The classes of one size fraction. With no such dust, their shares are NaN."""
        if part not in self._cache:
            sizes, shares = self._classes(part)
            self._cache[part] = FractionClasses(sizes[:, None], shares[:, None])
        return self._cache[part]

    def _classes(self, part: SizeFraction) -> tuple[Floats, Floats]:
        dust = self.sizes
        if part in _UPPER_SIZES:
            sizes, shares = dust.below(_UPPER_SIZES[part] / aerodynamic_factor(self.density))
            total = shares.sum()
            return sizes, shares / (total if total else np.nan)
        if part is SizeFraction.OPEN_TOP:
            is_open = math.isinf(dust.edges[-1])
            return dust.sizes[-1:], dust.fractions[-1:] if is_open else np.zeros(1)
        if part is SizeFraction.FINEST_SWING:
            finest = int(dust.fractions.nonzero()[0][0])
            lower, upper = dust.edges[finest : finest + 2]
            is_wide = 4 * lower < upper < np.inf
            if not is_wide:
                return dust.sizes[:1], np.zeros(1)
            quartiles = lower + (upper - lower) * np.array([0.25, 0.75])
            return quartiles, dust.fractions[finest] * np.array([1.0, -1.0])
        return dust.sizes, dust.fractions
