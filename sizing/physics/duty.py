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
from sizing.physics.layout import DEFAULT_LAYOUT, Layout
from sizing.physics.size_distribution import Distribution
from sizing.physics.size_fractions import FractionClasses, Particles, SizeFraction
from sizing.physics.stream import Stream


class FixedBank(NamedTuple):
    """A bank whose shape, count and diameter are known."""

    shape: Shape
    cyclones: int
    diameter: float  # m


@dataclass(frozen=True, eq=False)
class Stage:
    """A bank in the train, with the stream and the dust that enter it."""

    built: FixedBank
    stream: Stream
    sizes: Distribution
    bank: Bank

    @cached_property
    def class_penetrations(self) -> Floats:
        """The penetration of each size class."""
        return np.asarray(self.bank.curve.penetration(self.sizes.sizes))

    @property
    def penetration(self) -> float:
        """The share of the entering dust that gets through."""
        return min(1.0, float(self.sizes.fractions @ self.class_penetrations))

    def outlet(self) -> tuple[Stream, Distribution]:
        """The stream and the sizes that the next bank sees."""
        sizes = self.sizes.weighted(self.class_penetrations)
        loading = self.stream.loading * self.penetration
        return replace(self.stream, loading=loading, median=sizes.median), sizes


class _UpstreamTrain(NamedTuple):
    """The upstream banks, and what leaves the last of them."""

    stages: tuple[Stage, ...]
    outlet: Stream
    outlet_sizes: Distribution


class OperatingData(NamedTuple):
    """The numbers that an `Operation` needs beside its bank, for one duty or as arrays for many."""

    feed_loading: Num  # kg/m3; NaN when unknown
    pressure: Num  # Pa, absolute
    upstream_pressure_drop: Num  # Pa
    blower_efficiency: Num
    electricity_per_watt: Num  # the annual cost of each W
    lost_dust_per_rate: Num  # the annual cost of each kg/s


@dataclass(eq=False)
class Duty:
    """One operating condition: a feed, the models to judge it by and what it costs to run.

    Its figures are cached, so change it only by making a copy with `dataclasses.replace`.
    """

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
    typical_dust: str | None = None  # the name of one, if the sizes were not measured
    layout: Layout = DEFAULT_LAYOUT

    @property
    def sizes(self) -> Distribution:
        """The size distribution of the feed."""
        return self.particles.sizes

    @cached_property
    def _upstream_train(self) -> _UpstreamTrain:
        stages, stream, sizes = [], self.feed, self.sizes
        for built in self.upstream:
            bank = Bank(built.shape, built.cyclones, built.diameter, stream, self.models)
            stages.append(Stage(built, stream, sizes, bank))
            stream, sizes = stages[-1].outlet()
        return _UpstreamTrain(tuple(stages), stream, sizes)

    @property
    def stages(self) -> tuple[Stage, ...]:
        """The upstream banks, in order."""
        return self._upstream_train.stages if self.upstream else ()

    @property
    def inlet(self) -> Stream:
        """The stream at the sized bank."""
        return self._upstream_train.outlet if self.upstream else self.feed

    @property
    def inlet_sizes(self) -> Distribution:
        """The size distribution at the sized bank."""
        return self._upstream_train.outlet_sizes

    @property
    def loses_money(self) -> bool:
        """Whether the dust that gets through is priced."""
        return bool(self.hours and self.lost_dust_per_tonne)

    @property
    def batch_key(self) -> Hashable:
        """A key that is equal for duties that can be evaluated together in the same arrays."""
        names = self.models.efficiency, self.models.pressure_drop
        return names, self.in_service, len(self.upstream), self.loses_money

    @cached_property
    def operating_data(self) -> OperatingData:
        """The numbers that an `Operation` reads from this duty."""
        return OperatingData(
            feed_loading=self.feed.loading if self.has_loading else math.nan,
            pressure=self.pressure,
            upstream_pressure_drop=float(sum(stage.bank.pressure_drop for stage in self.stages)),
            blower_efficiency=self.blower_efficiency,
            electricity_per_watt=self.hours * self.electricity_per_kwh / 1000,
            lost_dust_per_rate=self.hours * 3.6 * self.lost_dust_per_tonne,  # 1 kg/s is 3.6 t/h
        )

    def has_same_conditions(self, other: Duty) -> bool:
        """Whether the same gas and dust reach the same share of the sized bank in both."""
        ours, theirs = self.inlet_sizes, other.inlet_sizes
        streams = np.array([self.inlet.numbers, other.inlet.numbers], float)
        return (
            self.in_service == other.in_service
            and np.allclose(streams[0], streams[1], rtol=1e-9, atol=0, equal_nan=True)
            and np.array_equal(ours.sizes, theirs.sizes)
            and np.allclose(ours.fractions, theirs.fractions)
        )

    def with_limit_loading(self, is_on: bool) -> Duty:
        """A copy in which dust above a model's limit loading does, or doesn't, drop out."""
        return replace(self, feed=replace(self.feed, limit_loading=is_on))

    def portion(self, part: SizeFraction) -> FractionClasses:
        """The classes of one size fraction of the feed, as they reach the sized bank."""
        classes = self.particles.portion(part)
        for stage in self.stages:
            penetration = stage.bank.curve.penetration(classes.sizes)
            classes = FractionClasses(classes.sizes, classes.reaching * penetration)
        return classes
