"""Pressure drop in inlet velocity heads: Eu, in ΔP = Eu ρ v²/2."""

from collections.abc import Callable
from typing import NamedTuple

from constraints.arrays import Num
from sizing.physics.efficiency.barth import vortex
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream

DEFAULT_K = 16.0


def shepherd_lapple(shape: AnyShape, k: Num = DEFAULT_K) -> Num:
    """Eu = k a b/De².

    >>> from sizing.physics.geometry import TYPES
    >>> shepherd_lapple(TYPES["lapple"])
    8.0
    """
    return k * shape.inlet_area / shape.outlet_diameter**2


def casal_martinez(shape: AnyShape) -> Num:
    """Eu = 11.3 (a b/De²)² + 3.33.

    >>> from sizing.physics.geometry import TYPES
    >>> round(casal_martinez(TYPES["lapple"]), 3)
    6.155
    """
    return 11.3 * (shape.inlet_area / shape.outlet_diameter**2) ** 2 + 3.33


def barth(shape: AnyShape, stream: AnyStream) -> Num:
    """Eu = (vx/v)² [U² (ri/R)/(1 − λ H U/ri) + 2 + 3 U^(4/3) + U²].

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> heads = barth(TYPES["lapple"], Stream(0.05, 1.2, 1.85e-5, 2000, loading=0.001))
    >>> print(f"{heads * 1.2 * 10**2 / 2:.2f} Pa")
    527.77 Pa
    """
    friction, u, _ = vortex(shape, stream)
    ri = shape.outlet_diameter / 2
    body = u**2 * shape.outlet_diameter / (1 - friction * shape.height * u / ri)
    finder = 2 + 3 * u ** (4 / 3) + u**2
    return (shape.inlet_area / shape.outlet_area) ** 2 * (body + finder)


class PressureDropModel(NamedTuple):
    """Velocity heads from the shape, the stream and Shepherd-Lapple's k."""

    label: str
    heads: Callable[[AnyShape, AnyStream, Num], Num]
    assumes_slot_inlet: bool = False
    uses_loading: bool = False


PRESSURE_DROP_MODELS = {
    "shepherd-lapple": PressureDropModel(
        "Shepherd-Lapple", lambda shape, stream, k: shepherd_lapple(shape, k)
    ),
    "casal-martinez": PressureDropModel(
        "Casal-Martinez", lambda shape, stream, k: casal_martinez(shape)
    ),
    "barth": PressureDropModel(
        "Barth",
        lambda shape, stream, k: barth(shape, stream),
        assumes_slot_inlet=True,
        uses_loading=True,
    ),
}
