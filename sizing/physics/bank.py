"""A bank: identical cyclones in parallel, which share a stream evenly."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Num, is_any
from constraints.limits import TIE
from sizing.physics.efficiency import CURVES, EfficiencyModel, curve_name, missing_slot_inlet
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS
from sizing.physics.saltation import saltation_velocity
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, Stream


class Models(NamedTuple):
    """The names of the efficiency and pressure-drop models to use, and their constants."""

    efficiency: str
    pressure_drop: str
    k: Num  # Shepherd-Lapple's constant
    manifold_heads: Num = 0.0  # velocity heads lost in the manifolds of a bank of more than one
    cut_scale: Num = 1.0  # multiplies every shape's cut size
    drop_scale: Num = 1.0  # multiplies every shape's pressure drop
    bypass: Num = 0.0  # the share of the dust that passes a bank whatever its size

    def efficiency_model(self, shape: Shape) -> EfficiencyModel:
        """The model that gives this shape's grade curve."""
        return CURVES[curve_name(shape.method, self.efficiency)]

    def why_inapplicable(self, shape: Shape, stream: Stream) -> str | None:
        """The reason that this shape's efficiency can't be computed at all, or None."""
        return self.efficiency_model(shape).why_inapplicable(shape, stream)

    def unmet_assumption(self, shape: Shape) -> str | None:
        """A sentence on what one of the models assumes and this shape lacks, or None."""
        efficiency = self.efficiency_model(shape)
        if missing := efficiency.unmet_assumption(shape):
            return f"{efficiency.label}'s model assumes {missing}"
        pressure_drop = PRESSURE_DROP_MODELS[self.pressure_drop]
        needs_slot = pressure_drop.assumes_slot_inlet and not shape.fixed_velocity_heads
        if needs_slot and (missing := missing_slot_inlet(shape)):
            return f"{pressure_drop.label}'s model assumes {missing}"
        return None


def cyclones_in_service(count: Num, share: float) -> Num:
    """How many cyclones carry the gas when this share of them is in service.

    >>> print(cyclones_in_service(10, 0.3), cyclones_in_service(10, 0.31))
    3.0 4.0
    """
    # TIE keeps a product that is whole but for rounding error from being rounded up.
    return count if share == 1 else np.ceil(count * share * (1 - TIE))


@dataclass(eq=False)
class Bank:
    """One bank of cyclones, or an array of banks. Each figure is computed when it is read."""

    shape: AnyShape
    count: Num
    diameter: Num  # m
    stream: AnyStream
    models: Models
    in_service: float = 1.0  # the share of the count

    @cached_property
    def flow(self) -> Num:
        """The flow Q through one cyclone, in m3/s."""
        return self.stream.flow / cyclones_in_service(self.count, self.in_service)

    @cached_property
    def inlet_velocity(self) -> Num:
        """The inlet velocity v = Q/(a b), in m/s."""
        return self.flow / (self.shape.inlet_area * self.diameter**2)

    @property
    def outlet_velocity(self) -> Num:
        """The velocity in the gas outlet, Q/(π ri²), in m/s."""
        return self.flow / (self.shape.outlet_area * self.diameter**2)

    @property
    def velocity_heads(self) -> Num:
        """One cyclone's pressure drop Eu in velocity heads: the given one, or else the model's."""
        model = PRESSURE_DROP_MODELS[self.models.pressure_drop]
        modelled = model.velocity_heads(self.shape, self.stream.gas, self.models.k)
        given = self.shape.fixed_velocity_heads
        if isinstance(given, np.ndarray):
            return np.where(given > 0, given, modelled)
        return given or modelled

    @property
    def pressure_drop(self) -> Num:
        """The pressure drop ΔP = Eu ρ v²/2 in Pa, with the manifolds of a bank of more than one."""
        heads = self.velocity_heads
        if is_any(self.models.manifold_heads):
            heads = heads + np.where(self.count > 1, self.models.manifold_heads, 0.0)
        scale = self.models.drop_scale / 2 * self.shape.drop_adjustment
        return scale * self.stream.density * heads * self.inlet_velocity**2

    @property
    def cut_size_factor(self) -> Num:
        """The product of all the factors on the model's cut size."""
        return self.shape.cut_size_factor * self.models.cut_scale

    @property
    def bypass(self) -> Num:
        """The share β of the dust that passes this bank whatever its size."""
        stated = self.models.bypass
        return stated * self.shape.has_bypass if is_any(stated) else 0.0

    @cached_property
    def curve(self) -> GradeCurve:
        """The grade curve η = (1 − β) ηmodel. Its cut size stays the model's."""
        curve, bypass = self._model_curve(), self.bypass
        if not is_any(bypass):
            return curve
        return GradeCurve(
            curve.cut_size, lambda size: bypass + (1 - bypass) * curve.penetration(size)
        )

    def _model_curve(self) -> GradeCurve:
        """The model's grade curve, read at x/f for a cut size factor f."""
        source = self.shape.method
        if isinstance(source, np.ndarray):
            curve = self._mixed_curve(source)
        else:
            curve = self._curve_from(source)
        factor = self.cut_size_factor
        if not isinstance(factor, np.ndarray) and factor == 1:
            return curve
        return GradeCurve(curve.cut_size * factor, lambda size: curve.penetration(size / factor))

    def _curve_from(self, source: float) -> GradeCurve:
        model = CURVES[curve_name(source, self.models.efficiency)]
        return model.curve(self.shape, self.diameter, self.flow, self.stream.gas)

    def _mixed_curve(self, sources: Floats) -> GradeCurve:
        """The grade curve of an array of designs whose shapes use different models."""
        present = [source for source in CurveSource if (sources == source).any()]
        if not present:  # there are no designs, but np.select needs something to select from
            present = [CurveSource.CHOSEN]
        masks = [sources == source for source in present]
        # Every model is run on every design, and may give NaN for those that it doesn't serve.
        with np.errstate(all="ignore"):
            curves = [self._curve_from(source) for source in present]

        def penetration(size: Num) -> Num:
            with np.errstate(all="ignore"):
                return np.select(masks, [curve.penetration(size) for curve in curves])

        return GradeCurve(np.select(masks, [curve.cut_size for curve in curves]), penetration)

    @property
    def reynolds(self) -> Num:
        """The Reynolds number ρ v D/μ."""
        return self.stream.density / self.stream.viscosity * self.inlet_velocity * self.diameter

    @property
    def saltation_ratio(self) -> Num:
        """The inlet velocity over the saltation velocity."""
        velocity = self.inlet_velocity
        return velocity / saltation_velocity(self.shape, self.diameter, velocity, self.stream.gas)

    @property
    def residence_time(self) -> Num:
        """The gas's time in the outer vortex, t = π D Ne/v, in s."""
        return np.pi * self.diameter * self.shape.turns / self.inlet_velocity

    @property
    def crossing_velocity(self) -> Num:
        """The drift b/t that takes a particle across the inlet in the residence time, in m/s."""
        return self.shape.travel * self.diameter / self.residence_time

    def drift_velocity(self, size: Num) -> Num:
        """A particle's drift to the wall: Δρ x² v²/(9 μ D), in m/s."""
        force = self.stream.gas.density_difference * (size * self.inlet_velocity) ** 2
        return force / (9 * self.stream.viscosity * self.diameter)
