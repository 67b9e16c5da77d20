"""The dusty gas that enters a bank."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

import numpy as np

from constraints.arrays import Num


@dataclass
class Stream:
    """Gas and dust at a bank's inlet."""

    flow: float  # m3/s, actual, through the whole bank
    density: float  # kg/m3
    viscosity: float  # Pa s
    particle_density: float  # kg/m3
    temperature: float = float("nan")  # K; NaN when unknown
    loading: float = 0.0  # kg/m3
    median: float = 1.0  # m, by mass; it matters only with a loading
    limit_loading: bool = True  # whether dust above a model's limit loading falls out at the inlet

    @property
    def density_difference(self) -> float:
        """Δρ, in kg/m3."""
        return self.particle_density - self.density

    @property
    def mass_loading(self) -> float:
        """c, in kg of dust per kg of gas."""
        return self.loading / self.density

    @cached_property
    def numbers(self) -> Streams:
        """All that the equations read."""
        return Streams(
            flow=self.flow,
            density=self.density,
            viscosity=self.viscosity,
            particle_density=self.particle_density,
            temperature=self.temperature,
            median=self.median,
            density_difference=self.density_difference,
            mass_loading=self.mass_loading,
            limit_loading=self.limit_loading,
        )


class Streams(NamedTuple):
    """The numbers of many streams, each an array or one value that they all share."""

    flow: Num
    density: Num
    viscosity: Num
    particle_density: Num
    temperature: Num
    median: Num
    density_difference: Num
    mass_loading: Num
    limit_loading: Num


AnyStream: TypeAlias = Stream | Streams


def carried_share(limit: Num, stream: AnyStream) -> Num:
    """min(1, cl/c): the share of the dust that the gas can carry past the inlet."""
    loading = stream.mass_loading * stream.limit_loading
    larger = np.maximum(limit, np.maximum(loading, 1e-300))
    return np.where(loading > limit, limit / larger, 1.0)
