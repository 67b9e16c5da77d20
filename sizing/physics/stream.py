"""The dusty gas that enters a bank."""

from dataclasses import dataclass

import numpy as np

from constraints.arrays import Num


@dataclass(frozen=True)
class Stream:
    """Gas and dust at a bank's inlet."""

    flow: float  # m3/s, actual, through the whole bank
    density: float  # kg/m3
    viscosity: float  # Pa s
    particle_density: float  # kg/m3
    temperature: float = float("nan")  # K; NaN when unknown
    loading: float = 0.0  # kg/m3
    median: float = 1.0  # m, by mass; it matters only with a loading

    @property
    def density_difference(self) -> float:
        """Δρ, in kg/m3."""
        return self.particle_density - self.density

    @property
    def mass_loading(self) -> float:
        """c, in kg of dust per kg of gas."""
        return self.loading / self.density


def carried_share(limit: Num, stream: Stream) -> Num:
    """min(1, cl/c): the share of the dust that the gas can carry past the inlet."""
    loading = stream.mass_loading
    larger = np.maximum(limit, np.maximum(loading, 1e-300))
    return np.where(loading > limit, limit / larger, 1.0)
