"""A dust as the metrics see it: all of it, and its fine parts."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Ints
from sizing.physics.dust import Distribution, aerodynamic_factor

PM10, PM2_5 = 10e-6, 2.5e-6  # m, aerodynamic


class Part(Enum):
    """The dust below an aerodynamic size."""

    ALL = np.inf
    PM10 = PM10
    PM2_5 = PM2_5


class Portion(NamedTuple):
    """A part of the feed, with a row for each class and a column for each dust."""

    sizes: Floats  # m
    reaching: Floats  # the share of this part, in each class, that reaches the sized bank
    column: Ints | None = None  # of each design, when there is more than one

    @property
    def exists(self) -> bool:
        """Whether the feed has any such dust."""
        return not np.isnan(self.reaching[0, 0])

    def blocks(self, classes: int) -> Iterator[tuple[Floats, Floats]]:
        """The sizes and shares that each design sees, so many classes at a time."""
        for start in range(0, len(self.sizes), classes):
            sizes, shares = (rows[start : start + classes] for rows in self[:2])
            if self.column is not None:
                sizes, shares = sizes.take(self.column, axis=1), shares.take(self.column, axis=1)
            yield sizes, shares


@dataclass(frozen=True, eq=False)
class Particles:
    """Stokes sizes, and the density in kg/m3 that makes aerodynamic ones of them."""

    sizes: Distribution
    density: float
    _portions: dict[Part, Portion] = field(default_factory=dict, repr=False)

    def portion(self, part: Part) -> Portion:
        """With no such dust its shares are NaN, and so is any efficiency on it."""
        if part not in self._portions:
            sizes, shares = self.sizes.sizes, self.sizes.fractions
            if part is not Part.ALL:
                sizes, shares = self.sizes.below(part.value / aerodynamic_factor(self.density))
                used = np.flatnonzero(shares).max(initial=0) + 1
                sizes, shares = sizes[:used], shares[:used] / (shares.sum() or np.nan)
            self._portions[part] = Portion(sizes[:, None], shares[:, None])
        return self._portions[part]
