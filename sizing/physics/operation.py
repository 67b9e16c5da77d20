"""The whole train at work in one duty."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from constraints.arrays import Floats, Num
from sizing.physics.bank import Bank
from sizing.physics.duty import Duty, Portion, Stage
from sizing.physics.geometry import Shape

_BLOCK = 1 << 15  # classes × designs at a time, to stay in the processor's cache


class Operation:
    """An array of designs for the sized bank, each behind the duty's upstream banks."""

    def __init__(self, duty: Duty, shape: Shape, count: Num, diameter: Num) -> None:
        self.duty = duty
        self.bank = Bank(shape, count, diameter, duty.inlet, duty.models)

    def escaping(self, portion: Portion) -> Floats:
        """The share of this part of the feed that gets through the train."""
        through = self.bank.curve.penetration
        step = max(1, _BLOCK // max(1, np.size(self.bank.diameter)))
        total = sum(
            (portion.reaching[i : i + step] * through(portion.sizes[i : i + step])).sum(axis=0)
            for i in range(0, len(portion.sizes), step)
        )
        share: Floats = np.minimum(total, 1.0)
        return share

    @cached_property
    def penetration(self) -> Floats:
        """The share of all the dust that gets through."""
        return self.escaping(self.duty.all_dust)

    @property
    def outlet_loading(self) -> Num:
        """In kg per actual m3; NaN when the feed's loading is unknown."""
        return self.penetration * (self.duty.feed.loading if self.duty.has_loading else np.nan)

    @property
    def emission_rate(self) -> Num:
        """In kg/s."""
        return self.outlet_loading * self.duty.feed.flow

    @cached_property
    def pressure_drop(self) -> Num:
        """Over the train, in Pa."""
        return self.bank.pressure_drop + self.duty.upstream_pressure_drop

    @cached_property
    def power(self) -> Num:
        """Qt ΔP over the blower's efficiency, in W."""
        return self.duty.feed.flow / self.duty.blower_efficiency * self.pressure_drop

    @property
    def stages(self) -> tuple[Stage, ...]:
        """Every bank of a single design, in order."""
        return (*self.duty.stages, Stage(self.bank, self.duty.inlet_sizes))

    def grade_penetration(self, sizes: Floats) -> Floats:
        """The share that gets through the train of a single design, at each size."""
        each = np.array([stage.bank.curve.penetration(sizes) for stage in self.stages])
        through: Floats = each.prod(axis=0)
        return np.minimum(through, 1.0)
