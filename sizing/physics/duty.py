"""One operating condition, and what its upstream banks leave for the bank being sized."""

from __future__ import annotations

import math
from collections.abc import Hashable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Num
from sizing.physics.bank import Bank, Models
from sizing.physics.geometry import Shape
from sizing.physics.size_distribution import Distribution
from sizing.physics.size_fractions import FractionClasses, Particles, SizeFraction
from sizing.physics.stream import Stream


class FixedBank(NamedTuple):
    """One bank, as built."""

    shape: Shape
    cyclones: int
    diameter: float


@dataclass(frozen=True, eq=False)
class Stage:
    """A bank in the train, with the stream and the dust that enter it."""

    built: FixedBank
    stream: Stream
    sizes: Distribution
    bank: Bank

    @cached_property
    def escaping(self) -> Floats:
        """The share of each class that gets through."""
        return np.asarray(self.bank.curve.penetration(self.sizes.sizes))

    @property
    def penetration(self) -> float:
        """The share of the entering dust that gets through."""
        return min(1.0, float(self.sizes.fractions @ self.escaping))

    def outlet(self) -> tuple[Stream, Distribution]:
        """The stream and the sizes that the next bank sees."""
        sizes = self.sizes.weighted(self.escaping)
        loading = self.stream.loading * self.penetration
        return replace(self.stream, loading=loading, median=sizes.median), sizes


class OperatingData(NamedTuple):
    """The numbers of a duty, or of many, apart from the stream at the sized bank."""

    feed_loading: Num  # kg/m3; NaN when unknown
    pressure: Num
    upstream_pressure_drop: Num
    blower_efficiency: Num
    electricity_per_watt: Num  # a year
    lost_dust_per_rate: Num  # a year, for each kg/s


@dataclass(eq=False)
class Duty:
    """A feed, the models to judge it by and what it costs to run. Copy it to change it."""

    name: str | None  # None for the base duty
    feed: Stream
    particles: Particles
    pressure: float  # Pa, absolute
    has_loading: bool
    normal_per_actual: float  # Nm3 in an actual m3; NaN with no temperature
    models: Models
    upstream: tuple[FixedBank, ...]
    blower_efficiency: float
    hours: float  # a year
    electricity_per_kwh: float
    lost_dust_per_tonne: float
    in_service: float = 1.0  # the share of the sized bank's cyclones that carry the gas

    @property
    def sizes(self) -> Distribution:
        """Of the feed."""
        return self.particles.sizes

    @cached_property
    def _train(self) -> tuple[tuple[Stage, ...], Stream, Distribution]:
        stages, stream, sizes = [], self.feed, self.sizes
        for built in self.upstream:
            bank = Bank(built.shape, built.cyclones, built.diameter, stream, self.models)
            stages.append(Stage(built, stream, sizes, bank))
            stream, sizes = stages[-1].outlet()
        return tuple(stages), stream, sizes

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The upstream banks, in order."""
        return self._train[0] if self.upstream else ()

    @property
    def inlet(self) -> Stream:
        """The stream at the sized bank."""
        return self._train[1] if self.upstream else self.feed

    @property
    def inlet_sizes(self) -> Distribution:
        """The sizes at the sized bank."""
        return self._train[2]

    @property
    def loses_money(self) -> bool:
        """Whether the dust that gets through is priced."""
        return bool(self.hours and self.lost_dust_per_tonne)

    @property
    def form(self) -> Hashable:
        """All that must be equal for two duties to be worked out in the same arrays."""
        names = self.models.efficiency, self.models.pressure_drop
        return names, self.in_service, len(self.upstream), self.loses_money

    @cached_property
    def operating_data(self) -> OperatingData:
        """All that the equations read."""
        return OperatingData(
            feed_loading=self.feed.loading if self.has_loading else math.nan,
            pressure=self.pressure,
            upstream_pressure_drop=float(sum(stage.bank.pressure_drop for stage in self.stages)),
            blower_efficiency=self.blower_efficiency,
            electricity_per_watt=self.hours * self.electricity_per_kwh / 1000,
            lost_dust_per_rate=self.hours * 3.6 * self.lost_dust_per_tonne,
        )

    def portion(self, part: SizeFraction) -> FractionClasses:
        """That part of the feed, after the upstream banks."""
        portion = self.particles.portion(part)
        for stage in self.stages:
            sizes, shares, _ = portion
            portion = FractionClasses(sizes, shares * stage.bank.curve.penetration(sizes))
        return portion
