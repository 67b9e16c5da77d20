"""Identical cyclones in parallel, sharing a stream evenly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.geometry import AnyShape, Shape
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.physics.saltation import saltation_velocity
from sizing.physics.stream import AnyStream, Stream


@dataclass(frozen=True)
class Models:
    """The correlations to use, by name."""

    efficiency: str
    pressure_drop: str
    k: float

    def obstacle(self, shape: Shape, stream: Stream) -> str | None:
        """Why the efficiency model can't be worked out for this shape at all."""
        return EFFICIENCY_MODELS[self.efficiency].obstacle(shape, stream)

    def outside_geometry(self, shape: Shape) -> str | None:
        """The label of a model that assumes a slot inlet, if this shape has none."""
        if shape.has_slot_inlet:
            return None
        efficiency = EFFICIENCY_MODELS[self.efficiency]
        if efficiency.assumes_slot_inlet:
            return efficiency.label
        pressure_drop = PRESSURE_DROP_MODELS[self.pressure_drop]
        if pressure_drop.assumes_slot_inlet and not shape.fixed_velocity_heads:
            return pressure_drop.label
        return None


@dataclass(eq=False)
class Bank:
    """One bank or an array of them. Each figure is worked out when first asked for."""

    shape: AnyShape
    count: Num
    diameter: Num  # m
    stream: AnyStream
    models: Models

    @cached_property
    def flow(self) -> Num:
        """Through one cyclone, in m3/s."""
        return self.stream.flow / self.count

    @cached_property
    def inlet_velocity(self) -> Num:
        """v = Q/(a b), in m/s."""
        return self.flow / (self.shape.inlet_area * self.diameter**2)

    @property
    def outlet_velocity(self) -> Num:
        """Q/(π ri²), in m/s."""
        return self.flow / (self.shape.outlet_area * self.diameter**2)

    @property
    def velocity_heads(self) -> Num:
        """The given number if there is one, or else the model's."""
        model = PRESSURE_DROP_MODELS[self.models.pressure_drop]
        modelled = model.heads(self.shape, self.stream, self.models.k)
        given = self.shape.fixed_velocity_heads
        return np.where(given > 0, given, modelled) if np.count_nonzero(given) else modelled

    @property
    def pressure_drop(self) -> Num:
        """ΔP = Eu ρ v²/2, in Pa."""
        return self.stream.density / 2 * self.velocity_heads * self.inlet_velocity**2

    @cached_property
    def curve(self) -> GradeCurve:
        """The model's grade curve, read at x/f for a cut size factor f."""
        model = EFFICIENCY_MODELS[self.models.efficiency]
        curve = model.curve(self.shape, self.diameter, self.flow, self.stream)
        factor = self.shape.cut_size_factor
        if not np.count_nonzero(factor != 1):
            return curve
        return GradeCurve(curve.cut_size * factor, lambda size: curve.penetration(size / factor))

    @property
    def saltation_ratio(self) -> Num:
        """v/vs."""
        velocity = self.inlet_velocity
        return velocity / saltation_velocity(self.shape, self.diameter, velocity, self.stream)

    @property
    def residence_time(self) -> Num:
        """t = π D Ne/v, in s."""
        return np.pi * self.diameter * self.shape.turns / self.inlet_velocity

    @property
    def crossing_velocity(self) -> Num:
        """The drift that takes a particle across the inlet in time: b/t, in m/s."""
        return self.shape.travel * self.diameter / self.residence_time

    def drift_velocity(self, size: Num) -> Num:
        """A particle's drift to the wall: Δρ x² v²/(9 μ D), in m/s."""
        pull = self.stream.density_difference * (size * self.inlet_velocity) ** 2
        return pull / (9 * self.stream.viscosity * self.diameter)
