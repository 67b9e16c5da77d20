"""The whole train at work in one duty."""

from __future__ import annotations

from collections.abc import Callable
from functools import cached_property

import numpy as np

from constraints.arrays import Floats, Num
from sizing.physics.bank import Bank
from sizing.physics.duty import Duty, FixedBank, OperatingData, Stage
from sizing.physics.size_fractions import FractionClasses, SizeFraction

_BLOCK = 1 << 15  # classes × designs at a time, to stay in the processor's cache


class Operation:
    """An array of designs for the sized bank, each behind its duty's upstream banks."""

    def __init__(
        self,
        bank: Bank,
        operating_data: OperatingData,
        portion: Callable[[SizeFraction], FractionClasses],
    ) -> None:
        self.bank, self.operating_data, self.portion = bank, operating_data, portion

    def escaping(self, portion: FractionClasses) -> Floats:
        """The share of this part of the feed that gets through the train."""
        through, designs = self.bank.curve.penetration, np.asarray(self.bank.diameter)
        classes = _BLOCK // (1 + designs.size) + 1
        total: Num = 0.0
        for start in range(0, len(portion.sizes), classes):
            sizes, shares = portion.block(slice(start, start + classes))
            sizes = sizes[:, None] if designs.ndim > 1 else sizes
            total = total + np.einsum("i...,i...", shares, through(sizes))
        share: Floats = np.minimum(total, 1.0)
        return share

    @cached_property
    def penetration(self) -> Floats:
        """The share of all the dust that gets through."""
        return self.escaping(self.portion(SizeFraction.ALL))

    @property
    def outlet_loading(self) -> Num:
        """In kg per actual m3; NaN when the feed's loading is unknown."""
        return self.penetration * self.operating_data.feed_loading

    @property
    def emission_rate(self) -> Num:
        """In kg/s."""
        return self.outlet_loading * self.bank.stream.flow

    @cached_property
    def pressure_drop(self) -> Num:
        """Over the train, in Pa."""
        return self.bank.pressure_drop + self.operating_data.upstream_pressure_drop

    @cached_property
    def power(self) -> Num:
        """Qt ΔP over the blower's efficiency, in W."""
        return self.bank.stream.flow / self.operating_data.blower_efficiency * self.pressure_drop


class Train(Operation):
    """A single design in a single duty, which can be followed from bank to bank."""

    def __init__(self, duty: Duty, built: FixedBank) -> None:
        bank = Bank(
            built.shape, built.cyclones, built.diameter, duty.inlet, duty.models, duty.in_service
        )
        super().__init__(bank, duty.operating_data, duty.portion)
        self.duty, self.built = duty, built

    @cached_property
    def stages(self) -> tuple[Stage, ...]:
        """Every bank, in order."""
        duty = self.duty
        return (*duty.stages, Stage(self.built, duty.inlet, duty.inlet_sizes, self.bank))

    def grade_penetration(self, sizes: Floats) -> Floats:
        """The share that gets through at each size."""
        each = np.array([stage.bank.curve.penetration(sizes) for stage in self.stages])
        through: Floats = each.prod(axis=0)
        return np.minimum(through, 1.0)
