"""Lapple's model."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream


def lapple(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> GradeCurve:
    """x50 = √(9 μ b/(2π Ne v Δρ)) and η = 1/(1 + (x50/x)²).

    The diameter is in m, and the flow through one cyclone in m3/s.

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> curve = lapple(TYPES["lapple"], 0.45, 0.55, Stream(0.55, 1.184, 1.849e-5, 730))
    >>> print(f"{curve.cut_size * 1e6:.5f} {1 - curve.penetration(10e-6):.5f}")
    5.59987 0.76128
    """
    velocity = flow / (shape.inlet_area * diameter**2)
    drag = 9 * stream.viscosity / (2 * np.pi * stream.density_difference)
    cut_squared = drag * shape.travel * diameter / (shape.turns * velocity)
    return GradeCurve(np.sqrt(cut_squared), lambda size: cut_squared / (cut_squared + size**2))
