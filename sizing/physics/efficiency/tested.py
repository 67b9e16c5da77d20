"""A maker's tested curve, carried to other sizes and duties at one Stokes number."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve, logistic
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream


def stokes_number(
    cut_size: float, diameter: float, velocity: float, particle_density: float, viscosity: float
) -> float:
    """x50² ρp v/(μ D), from a test's figures in SI.

    >>> round(stokes_number(3e-6, 0.25, 15, 2000, 1.8e-5), 6)
    0.06
    """
    return cut_size**2 * particle_density * velocity / (viscosity * diameter)


def tested(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> GradeCurve:
    """x50 = x50t √[(D/Dt)(vt/v)(μ/μt)(ρpt/ρp)] and η = 1/(1 + (x50/x)^slope).

    The diameter is in m, and the flow through one cyclone in m3/s.
    """
    velocity = flow / (shape.inlet_area * diameter**2)
    drag = stream.viscosity * diameter / (stream.particle_density * velocity)
    return logistic(np.sqrt(shape.tested_stokes * drag), shape.tested_slope)
