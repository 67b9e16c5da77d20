"""Identical cyclones in parallel, sharing a stream evenly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Num, is_any
from constraints.limits import TIE
from sizing.physics.efficiency import CURVES, EfficiencyModel, curve_name, no_slot
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.physics.saltation import saltation_velocity
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, Stream


class Models(NamedTuple):
    """The correlations to use, by name, and their constants in one problem or in many."""

    efficiency: str
    pressure_drop: str
    k: Num
    manifold_heads: Num = 0.0
    cut_scale: Num = 1.0
    drop_scale: Num = 1.0

    def efficiency_model(self, shape: Shape) -> EfficiencyModel:
        """What gives this shape's grade curve."""
        return CURVES[curve_name(shape.method, self.efficiency)]

    def why_inapplicable(self, shape: Shape, stream: Stream) -> str | None:
        """Why the efficiency can't be worked out for this shape at all."""
        return self.efficiency_model(shape).why_inapplicable(shape, stream)

    def unmet_assumption(self, shape: Shape) -> str | None:
        """What one of the models assumes that this shape lacks."""
        efficiency, drop = self.efficiency_model(shape), PRESSURE_DROP_MODELS[self.pressure_drop]
        if lacking := efficiency.unmet_assumption(shape):
            return f"{efficiency.label}'s model assumes {lacking}"
        if drop.assumes_slot_inlet and not shape.fixed_velocity_heads and no_slot(shape):
            return f"{drop.label}'s model assumes {no_slot(shape)}"
        return None


def cyclones_in_service(count: Num, share: float) -> Num:
    """How many cyclones carry the gas when this share of them is in service.

    >>> print(cyclones_in_service(10, 0.3), cyclones_in_service(10, 0.31))
    3.0 4.0
    """
    return count if share == 1 else np.ceil(count * share * (1 - TIE))


@dataclass(eq=False)
class Bank:
    """One bank or an array of them. Each figure is worked out when first asked for."""

    shape: AnyShape
    count: Num
    diameter: Num  # m
    stream: AnyStream
    models: Models
    in_service: float = 1.0  # the share of the count

    @cached_property
    def flow(self) -> Num:
        """Through one cyclone, in m3/s."""
        return self.stream.flow / cyclones_in_service(self.count, self.in_service)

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
        return (
            np.where(given > 0, given, modelled)
            if isinstance(given, np.ndarray)
            else given or modelled
        )

    @property
    def pressure_drop(self) -> Num:
        """ΔP = Eu ρ v²/2, in Pa, with the manifolds' heads for a bank of more than one."""
        heads = self.velocity_heads
        if is_any(self.models.manifold_heads):
            heads = heads + self.models.manifold_heads * (self.count > 1)
        scale = self.models.drop_scale / 2 * self.shape.drop_adjustment
        return scale * self.stream.density * heads * self.inlet_velocity**2

    @property
    def cut_size_factor(self) -> Num:
        """All the calibration of the grade curve."""
        return self.shape.cut_size_factor * self.models.cut_scale

    @cached_property
    def curve(self) -> GradeCurve:
        """The model's grade curve, read at x/f for a cut size factor f."""
        method, factor = self.shape.method, self.cut_size_factor
        curve = self._mixed(method) if isinstance(method, np.ndarray) else self._by(method)
        if not isinstance(factor, np.ndarray) and factor == 1:
            return curve
        return GradeCurve(curve.cut_size * factor, lambda size: curve.penetration(size / factor))

    def _by(self, method: float) -> GradeCurve:
        model = CURVES[curve_name(method, self.models.efficiency)]
        return model.curve(self.shape, self.diameter, self.flow, self.stream)

    def _mixed(self, method: Floats) -> GradeCurve:
        """Each design keeps its own method's figures; what the others make of it may be NaN."""
        present = [each for each in CurveSource if (method == each).any()] or [CurveSource.CHOSEN]
        masks = [method == each for each in present]
        with np.errstate(all="ignore"):
            curves = [self._by(each) for each in present]

        def penetration(size: Num) -> Num:
            with np.errstate(all="ignore"):
                return np.select(masks, [curve.penetration(size) for curve in curves])

        return GradeCurve(np.select(masks, [curve.cut_size for curve in curves]), penetration)

    @property
    def reynolds(self) -> Num:
        """Re = ρ v D/μ."""
        return self.stream.density / self.stream.viscosity * self.inlet_velocity * self.diameter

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
