"""An existing fan, and what the rest of the system leaves of its pressure."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats, Num


@dataclass(frozen=True, eq=False)
class FanCurve:
    """A fan's pressure against its actual flow at one gas density, through the maker's points."""

    flows: Floats  # m3/s, rising
    pressures: Floats  # Pa
    density: float  # kg/m3
    interpolate: Callable[[Num], Floats]  # the pressure at a flow

    @staticmethod
    def of(flows: Floats, pressures: Floats, density: float) -> FanCurve:
        """The curve through these points, by monotone cubics, which never overshoot a point."""
        from scipy.interpolate import PchipInterpolator

        return FanCurve(flows, pressures, density, PchipInterpolator(flows, pressures))

    @property
    def usable(self) -> tuple[float, float]:
        """The lowest and highest flow of the stable side, from the last peak to the last point."""
        rises = np.flatnonzero(np.diff(self.pressures) > 0)
        last_peak = rises[-1] + 1 if len(rises) else 0
        return float(self.flows[last_peak]), float(self.flows[-1])


class Fan(NamedTuple):
    """A fan and the system that it serves, in one duty."""

    curve: FanCurve
    density: float  # of the gas, in kg/m3
    resistance: float  # the rest of the system loses this times the flow squared

    def pressure(self, flow: Num) -> Num:
        """The fan's pressure curve(Q) ρ/ρcurve in Pa, at a flow in m3/s that is on the curve."""
        return self.curve.interpolate(flow) * self.density / self.curve.density

    def available(self, flow: float) -> float:
        """The pressure left for the cyclones in Pa, at a flow in m3/s."""
        return float(self.pressure(flow)) - self.resistance * flow**2
