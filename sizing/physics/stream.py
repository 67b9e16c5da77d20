"""The gas and dust that enter a bank: their properties, and their flow."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple, TypeAlias

from constraints.arrays import Num


class DustyGas(NamedTuple):
    """The properties of a gas and its dust that the correlations read, as numbers or arrays."""

    density: Num  # ρ, of the gas, in kg/m3
    viscosity: Num  # μ, in Pa s
    particle_density: Num  # ρp, in kg/m3
    temperature: Num = math.nan  # T, in K; NaN when unknown
    mass_loading: Num = 0.0  # c, in kg of dust per kg of gas
    median: Num = 1.0  # xm, the mass median size in m; it matters only with a loading
    limit_loading: Num = True  # whether dust above a model's limit loading falls out at the inlet

    @property
    def density_difference(self) -> Num:
        """Δρ = ρp − ρ, in kg/m3."""
        return self.particle_density - self.density


@dataclass
class Stream:
    """A flow of gas and dust at a bank's inlet."""

    flow: float  # m3/s, actual, through the whole bank
    density: float  # kg/m3
    viscosity: float  # Pa s
    particle_density: float  # kg/m3
    temperature: float = math.nan  # K; NaN when unknown
    loading: float = 0.0  # kg/m3
    median: float = 1.0  # m, by mass; it matters only with a loading
    limit_loading: bool = True  # whether dust above a model's limit loading falls out at the inlet

    @property
    def density_difference(self) -> float:
        """Δρ = ρp − ρ, in kg/m3."""
        return self.particle_density - self.density

    @property
    def mass_loading(self) -> float:
        """The loading c, in kg of dust per kg of gas."""
        return self.loading / self.density

    @property
    def gas(self) -> DustyGas:
        """The properties of the gas and dust, without the flow."""
        return self.numbers.gas

    @cached_property
    def numbers(self) -> Streams:
        """This stream in the form that can be stacked into arrays with others."""
        return Streams(
            flow=self.flow,
            density=self.density,
            viscosity=self.viscosity,
            particle_density=self.particle_density,
            temperature=self.temperature,
            mass_loading=self.mass_loading,
            median=self.median,
            limit_loading=self.limit_loading,
        )


class Streams(NamedTuple):
    """Many streams at once. Each field is an array, or one value that they all share."""

    flow: Num
    density: Num
    viscosity: Num
    particle_density: Num
    temperature: Num
    mass_loading: Num
    median: Num
    limit_loading: Num

    @property
    def gas(self) -> DustyGas:
        """The properties of the gas and dust, without the flow."""
        return DustyGas(
            self.density,
            self.viscosity,
            self.particle_density,
            self.temperature,
            self.mass_loading,
            self.median,
            self.limit_loading,
        )


AnyStream: TypeAlias = Stream | Streams
