"""A maker's tested grade curve, scaled to other sizes and duties at a constant Stokes number."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve, logistic
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas


def stokes_number(
    cut_size: float, diameter: float, velocity: float, particle_density: float, viscosity: float
) -> float:
    """The Stokes number x50² ρp v/(μ D) of a test, from m, m, m/s, kg/m3 and Pa s.

    >>> round(stokes_number(3e-6, 0.25, 15, 2000, 1.8e-5), 6)
    0.06
    """
    return cut_size**2 * particle_density * velocity / (viscosity * diameter)


def tested(shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas) -> GradeCurve:
    """The grade curve scaled from a maker's test, which t marks.

        x50 = x50t √[(D/Dt)(vt/v)(μ/μt)(ρpt/ρp)]
        η   = 1/(1 + (x50/x)^slope)

    Parameters
    ----------
    shape : the cyclone's proportions, with its test's Stokes number and slope
    diameter : body diameter D [m]
    flow : actual gas flow Q through one cyclone [m3/s]
    gas : its viscosity μ [Pa s] and particle density ρp [kg/m3]

    Notes
    -----
    Range: none is recorded. The Stokes number is assumed to stay as it was in the test.

    Source: the maker's own figures. No source is recorded for the scaling.

    Examples
    --------
    A cyclone four times as wide as the tested one, at the same 15 m/s, has twice its cut size.

    >>> from dataclasses import replace
    >>> from sizing.physics.geometry import TYPES
    >>> stokes = stokes_number(3e-6, 0.25, 15, 2000, 1.8e-5)
    >>> shape = replace(TYPES["lapple"], tested_stokes=stokes, tested_slope=2.5)
    >>> gas = DustyGas(density=1.2, viscosity=1.8e-5, particle_density=2000)
    >>> print(f"{tested(shape, diameter=1.0, flow=1.875, gas=gas).cut_size * 1e6:.3f} µm")
    6.000 µm
    """
    velocity = flow / (shape.inlet_area * diameter**2)
    drag = gas.viscosity * diameter / (gas.particle_density * velocity)
    return logistic(np.sqrt(shape.tested_stokes * drag), shape.tested_slope)
