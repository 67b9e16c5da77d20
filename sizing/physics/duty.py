"""One operating condition, and what its upstream banks leave for the bank being sized."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats
from sizing.physics.bank import Bank, Models
from sizing.physics.dust import Distribution, aerodynamic_factor
from sizing.physics.geometry import Shape
from sizing.physics.stream import Stream

PM10, PM2_5 = 10e-6, 2.5e-6  # m, aerodynamic


@dataclass(frozen=True)
class FixedBank:
    """A bank ahead of the one being sized."""

    shape: Shape
    count: int
    diameter: float


class Stage(NamedTuple):
    """A bank in the train, with the dust that enters it."""

    bank: Bank
    sizes: Distribution

    @property
    def escaping(self) -> Floats:
        """The share of each class that gets through."""
        return np.asarray(self.bank.curve.penetration(self.sizes.sizes))

    @property
    def penetration(self) -> float:
        """The share of the entering dust that gets through."""
        return min(1.0, float(self.sizes.fractions @ self.escaping))

    def outlet(self) -> tuple[Stream, Distribution]:
        """The stream and the sizes that the next bank sees."""
        sizes, stream = self.sizes.weighted(self.escaping), self.bank.stream
        loading = stream.loading * self.penetration
        return replace(stream, loading=loading, median=sizes.median), sizes


@dataclass(frozen=True, eq=False)
class Portion:
    """A part of the feed, as columns with a row per class."""

    sizes: Floats  # m
    reaching: Floats  # the share of this part, in each class, that reaches the sized bank

    @property
    def exists(self) -> bool:
        """Whether the feed has any such dust."""
        return not np.isnan(self.reaching).any()


@dataclass(frozen=True, eq=False)
class Duty:
    """A feed, the models to judge it by and what it costs to run."""

    name: str | None  # None for the base duty
    feed: Stream
    sizes: Distribution
    pressure: float  # Pa, absolute
    has_loading: bool
    normal_per_actual: float  # Nm3 in an actual m3; NaN with no temperature
    models: Models
    upstream: tuple[FixedBank, ...]
    blower_efficiency: float
    hours: float  # a year
    electricity_per_kwh: float
    lost_dust_per_tonne: float

    @cached_property
    def _train(self) -> tuple[tuple[Stage, ...], Stream, Distribution]:
        stages, stream, sizes = [], self.feed, self.sizes
        for fixed in self.upstream:
            bank = Bank(fixed.shape, fixed.count, fixed.diameter, stream, self.models)
            stages.append(Stage(bank, sizes))
            stream, sizes = stages[-1].outlet()
        return tuple(stages), stream, sizes

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The upstream banks, in order."""
        return self._train[0]

    @property
    def inlet(self) -> Stream:
        """The stream at the sized bank."""
        return self._train[1]

    @property
    def inlet_sizes(self) -> Distribution:
        """The sizes at the sized bank."""
        return self._train[2]

    @cached_property
    def upstream_pressure_drop(self) -> float:
        """In Pa."""
        return float(sum(stage.bank.pressure_drop for stage in self.stages))

    @property
    def finest_size(self) -> float:
        """The smallest size that any metric is worked out at, in m."""
        return float(min(part.sizes[0, 0] for part in (self.all_dust, self.pm10, self.pm2_5)))

    @cached_property
    def all_dust(self) -> Portion:
        """The whole feed."""
        return self.portion(self.sizes.sizes, self.sizes.fractions)

    @cached_property
    def pm10(self) -> Portion:
        """The feed below 10 µm aerodynamic."""
        return self._below(PM10)

    @cached_property
    def pm2_5(self) -> Portion:
        """The feed below 2.5 µm aerodynamic."""
        return self._below(PM2_5)

    def portion(self, sizes: Floats, shares: Floats) -> Portion:
        """Take these shares, at these sizes, through the upstream banks."""
        for stage in self.stages:
            shares = shares * stage.bank.curve.penetration(sizes)
        return Portion(sizes[:, None], shares[:, None])

    def _below(self, aerodynamic_size: float) -> Portion:
        limit = aerodynamic_size / aerodynamic_factor(self.feed.particle_density)
        sizes, fractions = self.sizes.below(limit)
        # With no such dust there is no efficiency: NaN here, null in results.
        return self.portion(sizes, fractions / (fractions.sum() or np.nan))
