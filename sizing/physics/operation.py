"""The whole train at work in one duty."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from constraints.arrays import Floats, Num
from constraints.lazy import lazy
from sizing.physics.bank import Bank
from sizing.physics.duty import Duty, FixedBank, Service, Stage
from sizing.physics.particles import Part, Portion

_BLOCK = 1 << 15  # classes × designs at a time, to stay in the processor's cache


class Operation:
    """An array of designs for the sized bank, each behind its duty's upstream banks."""

    def __init__(self, bank: Bank, service: Service, portion: Callable[[Part], Portion]) -> None:
        self.bank, self.service, self.portion = bank, service, portion

    def escaping(self, portion: Portion) -> Floats:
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

    @lazy
    def penetration(self) -> Floats:
        """The share of all the dust that gets through."""
        return self.escaping(self.portion(Part.ALL))

    @property
    def outlet_loading(self) -> Num:
        """In kg per actual m3; NaN when the feed's loading is unknown."""
        return self.penetration * self.service.feed_loading

    @property
    def emission_rate(self) -> Num:
        """In kg/s."""
        return self.outlet_loading * self.bank.stream.flow

    @lazy
    def pressure_drop(self) -> Num:
        """Over the train, in Pa."""
        return self.bank.pressure_drop + self.service.upstream_pressure_drop

    @lazy
    def power(self) -> Num:
        """Qt ΔP over the blower's efficiency, in W."""
        return self.bank.stream.flow / self.service.blower_efficiency * self.pressure_drop


class Train(Operation):
    """A single design in a single duty, which can be followed from bank to bank."""

    def __init__(self, duty: Duty, built: FixedBank) -> None:
        bank = Bank(
            built.shape, built.units, built.diameter, duty.inlet, duty.models, duty.in_service
        )
        super().__init__(bank, duty.service, duty.portion)
        self.duty, self.built = duty, built

    @lazy
    def stages(self) -> tuple[Stage, ...]:
        """Every bank, in order."""
        duty = self.duty
        return (*duty.stages, Stage(self.built, duty.inlet, duty.inlet_sizes, self.bank))

    def grade_penetration(self, sizes: Floats) -> Floats:
        """The share that gets through at each size."""
        each = np.array([stage.bank.curve.penetration(sizes) for stage in self.stages])
        through: Floats = each.prod(axis=0)
        return np.minimum(through, 1.0)
