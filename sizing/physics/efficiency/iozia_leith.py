"""Iozia and Leith's efficiency model."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve, logistic
from sizing.physics.geometry import Shape
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas

SLOPE = 3.5  # the median of the measured curves, not the paper's correlation
LEAST_REYNOLDS = 60_000  # below it, measured cut sizes are coarser than predicted


def iozia_leith(shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas) -> GradeCurve:
    """The grade curve by Iozia and Leith's cut size, with a measured slope.

        A   = a b/D²
        vt  = 6.1 v A^0.61 (De/D)^−0.74 (H/D)^−0.33
        dc  = 0.52 D A^−0.25 (De/D)^1.53
        zc  = H − S − Lc max(dc − B, 0)/(D − B)
        x50 = √(9 μ Q/(π ρp zc vt²))
        η   = 1/(1 + (x50/x)^3.5)

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    flow : actual gas flow Q through one cyclone [m3/s]
    gas : its viscosity μ [Pa s] and particle density ρp [kg/m3]

    Notes
    -----
    Range: side inlets with A from 0.05 to 0.27 and De/D from 0.23 to 0.7. Below Re = ρ v D/μ =
    60,000 the model is optimistic.

    Source: the cut size is Iozia and Leith's. It was checked against two public programs and the
    measured cut sizes in docs/validation.md. Both programs print −0.61 for the first exponent,
    which gives impossible speeds; the data bear out +0.61. The slope is the median of the measured
    ones.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> gas = DustyGas(density=1.0, viscosity=2.14e-5, particle_density=1200)
    >>> curve = iozia_leith(TYPES["lapple"], diameter=1.0, flow=2.5, gas=gas)
    >>> print(f"{curve.cut_size * 1e6:.5f} µm")
    5.47895 µm
    """
    area, outlet, bottom = shape.inlet_area, shape.outlet_diameter, shape.dust_outlet_diameter
    tangential_speed = 6.1 * area**-0.39 * outlet**-0.74 * shape.height**-0.33  # vt over Q/D²
    core_diameter = 0.52 * area**-0.25 * outlet**1.53
    # The share of the cone that is narrower than the core, which ends where it meets the wall.
    cone_share = np.minimum(
        np.maximum(core_diameter - bottom, 0) / np.maximum(1 - bottom, 1e-12), 1
    )
    # The floor only keeps a shape far outside the model's range from giving no answer at all.
    core_length = np.maximum(
        shape.height - shape.finder_length - shape.cone_length * cone_share, 0.01
    )
    drag = 9 * gas.viscosity / (np.pi * gas.particle_density)
    cut_size = np.sqrt(drag * diameter**3 / (flow * core_length * tangential_speed**2))
    return logistic(cut_size, SLOPE)


def unmet_assumption(shape: Shape) -> str | None:
    """The model's range in words if this shape is outside it, or else None."""
    is_covered = 0.05 <= shape.inlet_area <= 0.27 and 0.23 <= shape.outlet_diameter <= 0.7
    if is_covered and not shape.axial:
        return None
    return "a side inlet of 0.05 to 0.27 D² and an outlet of 0.23 to 0.7 D"
