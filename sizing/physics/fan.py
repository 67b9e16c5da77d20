"""An existing fan, and what the rest of the system leaves of its pressure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Num


@dataclass(frozen=True, eq=False)
class FanCurve:
    """Pressure against actual flow at one density, through the maker's points."""

    flows: Floats  # m3/s, rising
    pressures: Floats  # Pa
    density: float  # kg/m3
    through: Callable[[Num], Floats]

    @staticmethod
    def of(flows: Floats, pressures: Floats, density: float) -> FanCurve:
        """Monotone cubic interpolation, which never overshoots a point."""
        from scipy.interpolate import PchipInterpolator

        return FanCurve(flows, pressures, density, PchipInterpolator(flows, pressures))

    @property
    def usable(self) -> tuple[float, float]:
        """The flows of the falling side: from the last hump's top to the last point."""
        rises = np.flatnonzero(np.diff(self.pressures) > 0)
        return float(self.flows[rises[-1] + 1 if len(rises) else 0]), float(self.flows[-1])


class Fan(NamedTuple):
    """The fan in one duty."""

    curve: FanCurve
    density: float  # of the gas, in kg/m3
    resistance: float  # the rest of the system loses this times the flow squared

    def pressure(self, flow: Num) -> Num:
        """curve(Q) ρ/ρcurve, in Pa, for a flow in m3/s that is on the curve."""
        return self.curve.through(flow) * self.density / self.curve.density

    def available(self, flow: float) -> float:
        """What is left for the cyclones, in Pa."""
        return float(self.pressure(flow)) - self.resistance * flow**2
