"""Barth's model, in Löffler's form."""

from typing import NamedTuple

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, carried_share

_STEEPNESS, _TAIL = 3.564, 1.235
_HALF_CAUGHT = (2 / (2 ** (1 / _TAIL) - 1)) ** (1 / _STEEPNESS)  # x50/x*


class Vortex(NamedTuple):
    """The flow field, which the pressure drop shares."""

    friction: Num  # λ
    inner: Num  # U: tangential speed at the finder's radius, over the outlet velocity
    outer: Num  # tangential speed at the wall, over the inlet velocity


def vortex(shape: AnyShape, stream: AnyStream) -> Vortex:
    """U = 1/(F α ri/re + λ H/ri) and uo/v = re/(R α)."""
    radius, ri = 0.5, shape.outlet_diameter / 2
    re = radius - shape.inlet_width / 2
    areas = shape.inlet_area / shape.outlet_area
    friction = 0.005 * (1 + 2 * np.sqrt(stream.mass_loading))
    alpha = 1 - (0.54 - 0.153 / areas) * np.cbrt(shape.inlet_width / radius)
    inner = 1 / (areas * alpha * ri / re + friction * shape.height / ri)
    return Vortex(friction, inner, re / (radius * alpha))


def barth(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> GradeCurve:
    """η = 1 − min(1, cl/c)(1 − ηv), with ηv = [1 + 2 (x*/x)^3.564]^(−1.235).

    The diameter is in m, and the flow through one cyclone in m3/s.

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> stream = Stream(0.04, 1.2, 1.85e-5, 2000, loading=0.001, median=12.5e-6)
    >>> print(f"{barth(TYPES['stairmand-he'], 0.2, 0.04, stream).cut_size * 1e6:.4f}")
    3.4859
    """
    field = vortex(shape, stream)
    ui = field.inner * flow / (shape.outlet_area * diameter**2)
    uo = field.outer * flow / (shape.inlet_area * diameter**2)
    core = (shape.height - shape.finder_length) * diameter
    critical = np.sqrt(9 * stream.viscosity * flow / (np.pi * core * stream.density_difference))
    critical = critical / ui

    radii = diameter / 2 * np.sqrt(shape.outlet_diameter) / (1 - shape.outlet_diameter)
    inertia = stream.particle_density * stream.median**2 * np.sqrt(uo * ui)
    carried = carried_share(field.friction * stream.viscosity * radii / inertia, stream)
    scale = 2 * critical**_STEEPNESS

    def penetration(size: Num) -> Num:
        return -carried * np.expm1(-_TAIL * np.log1p(scale / size**_STEEPNESS))

    return GradeCurve(_HALF_CAUGHT * critical, penetration)
