"""Lapple's efficiency model."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas


def lapple(shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas) -> GradeCurve:
    """The grade curve by Lapple's model.

        x50 = √(9 μ b/(2π Ne v Δρ))
        η   = 1/(1 + (x50/x)²)

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    flow : actual gas flow Q through one cyclone [m3/s]
    gas : its viscosity μ [Pa s], density ρ and particle density ρp [kg/m3]

    Notes
    -----
    v is the inlet velocity, Ne is `shape.turns`, and b is `shape.travel` times D.

    Range: none is recorded, and it is applied to every type. On the measured rigs of 150 mm or
    more, its cut size is typically 1.7 times the measured one, which errs on the safe side.

    Source: the model is Lapple's. It was checked against the worked examples in docs/validation.md,
    of which this is the first.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> gas = DustyGas(density=1.184, viscosity=1.849e-5, particle_density=730)
    >>> curve = lapple(TYPES["lapple"], diameter=0.45, flow=0.55, gas=gas)
    >>> print(f"{curve.cut_size * 1e6:.5f} µm; {1 - curve.penetration(10e-6):.5f} at 10 µm")
    5.59987 µm; 0.76128 at 10 µm
    """
    velocity = flow / (shape.inlet_area * diameter**2)
    drag = 9 * gas.viscosity / (2 * np.pi * gas.density_difference)
    cut_squared = drag * shape.travel * diameter / (shape.turns * velocity)
    return GradeCurve(np.sqrt(cut_squared), lambda size: cut_squared / (cut_squared + size**2))
