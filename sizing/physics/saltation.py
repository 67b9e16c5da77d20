"""The inlet velocity at which collected dust is picked up again."""

from constraints.arrays import Num
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream

GRAVITY = 9.81
SAFE_RATIO = 1.35
RATIO_EXPONENT = -2 / 3 - 0.067  # v/vs goes as this power of D, at one flow


def saltation_velocity(shape: AnyShape, diameter: Num, velocity: Num, stream: AnyStream) -> Num:
    """Kalen-Zenz: vs = 4.913 W (b/D)^0.4 (1 − b/D)^(−1/3) D^0.067 v^(2/3), in m/s.

    W = [4 g μ Δρ/(3ρ²)]^(1/3). The diameter is in m and the inlet velocity in m/s.

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> round(saltation_velocity(TYPES["lapple"], 1, 8, Stream(1, 1, 2e-5, 1001)), 2)
    7.95
    """
    settling = 4 * GRAVITY * stream.viscosity * stream.density_difference / (3 * stream.density**2)
    width = shape.inlet_width
    body: Num = 4.913 * (settling / (1 - width)) ** (1 / 3) * width**0.4 * diameter**0.067
    return body * velocity ** (2 / 3)
