"""Iozia and Leith's cut size, with the measured slope."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve, logistic
from sizing.physics.geometry import Shape
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream

SLOPE = 3.5  # the median of the measured curves, not the paper's correlation
LEAST_REYNOLDS = 60_000  # below it, measured cut sizes are coarser than predicted


def iozia_leith(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> GradeCurve:
    """x50 = √(9 μ Q/(π ρp zc vt²)) and η = 1/(1 + (x50/x)^3.5).

    The diameter is in m, and the flow through one cyclone in m3/s.

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> curve = iozia_leith(TYPES["lapple"], 1.0, 2.5, Stream(2.5, 1.0, 2.14e-5, 1200))
    >>> print(f"{curve.cut_size * 1e6:.5f}")
    5.47895
    """
    area, outlet, bottom = shape.inlet_area, shape.outlet_diameter, shape.dust_outlet_diameter
    spin = 6.1 * area**-0.39 * outlet**-0.74 * shape.height**-0.33  # vt over Q/D²
    core = 0.52 * area**-0.25 * outlet**1.53
    in_cone = np.minimum(np.maximum(core - bottom, 0) / np.maximum(1 - bottom, 1e-12), 1)
    # The floor only keeps a shape far outside the model's range from giving no answer at all.
    length = np.maximum(shape.height - shape.finder_length - shape.cone_length * in_cone, 0.01)
    drag = 9 * stream.viscosity / (np.pi * stream.particle_density)
    return logistic(np.sqrt(drag * diameter**3 / (flow * length * spin**2)), SLOPE)


def unmet_assumption(shape: Shape) -> str | None:
    """What the model assumes that this shape lacks."""
    is_covered = 0.05 <= shape.inlet_area <= 0.27 and 0.23 <= shape.outlet_diameter <= 0.7
    if is_covered and not shape.axial:
        return None
    return "a side inlet of 0.05 to 0.27 D² and an outlet of 0.23 to 0.7 D"
