"""The performance of the whole train, the upstream banks and the sized bank, in one duty."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from constraints.arrays import Floats, Num
from sizing.physics.bank import Bank
from sizing.physics.duty import Duty, FixedBank, OperatingData, Stage
from sizing.physics.layout import Layout
from sizing.physics.size_fractions import FractionClasses, SizeFraction

_BLOCK_SIZE = 1 << 15  # classes × designs at a time, to stay in the processor's cache


class Operation:
    """The performance of an array of designs in one duty, with that duty's upstream banks."""

    def __init__(
        self,
        bank: Bank,
        operating_data: OperatingData,
        portion: Callable[[SizeFraction], FractionClasses],
        layout: Callable[[], Layout],
    ) -> None:
        self.bank = bank
        self.operating_data = operating_data
        self.portion = portion
        self.layout = layout  # a function, because few searches need it

    def escaping(self, portion: FractionClasses) -> Floats:
        """The penetration of one size fraction of the feed through the whole train."""
        penetration = self.bank.curve.penetration
        diameters = np.asarray(self.bank.diameter)
        classes_per_block = _BLOCK_SIZE // (1 + diameters.size) + 1
        total: Num = 0.0
        for start in range(0, len(portion.sizes), classes_per_block):
            sizes, shares = portion.block(slice(start, start + classes_per_block))
            if diameters.ndim > 1:
                sizes = sizes[:, None]
            # This sums share × penetration over the classes without storing the products.
            total = total + np.einsum("i...,i...", shares, penetration(sizes))
        share: Floats = np.minimum(total, 1.0)
        return share

    @cached_property
    def penetration(self) -> Floats:
        """The penetration of all the dust through the whole train."""
        return self.escaping(self.portion(SizeFraction.ALL))

    @property
    def outlet_loading(self) -> Num:
        """The outlet's dust loading in kg per actual m3, or NaN if the feed's is unknown."""
        return self.penetration * self.operating_data.feed_loading

    @property
    def emission_rate(self) -> Num:
        """The mass flow of dust at the outlet, in kg/s."""
        return self.outlet_loading * self.bank.stream.flow

    @cached_property
    def pressure_drop(self) -> Num:
        """The pressure drop over the whole train, in Pa."""
        return self.bank.pressure_drop + self.operating_data.upstream_pressure_drop

    @cached_property
    def power(self) -> Num:
        """The blower's power in W: Qt ΔP over its efficiency."""
        return self.bank.stream.flow / self.operating_data.blower_efficiency * self.pressure_drop


class Train(Operation):
    """The operation of a single design, which can be followed from bank to bank."""

    def __init__(self, duty: Duty, built: FixedBank) -> None:
        bank = Bank(
            built.shape, built.cyclones, built.diameter, duty.inlet, duty.models, duty.in_service
        )
        super().__init__(bank, duty.operating_data, duty.portion, lambda: duty.layout)
        self.duty = duty
        self.built = built

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """All the banks in order, with the sized bank last."""
        duty = self.duty
        return (*duty.stages, Stage(self.built, duty.inlet, duty.inlet_sizes, self.bank))

    def grade_penetration(self, sizes: Floats) -> Floats:
        """The penetration through the whole train at each particle size in m."""
        by_stage = np.array([stage.bank.curve.penetration(sizes) for stage in self.stages])
        overall: Floats = by_stage.prod(axis=0)
        return np.minimum(overall, 1.0)
