"""The saltation velocity, which says when a cyclone picks its collected dust up again."""

from constraints.arrays import Num
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas

GRAVITY = 9.81  # m/s2
SAFE_RATIO = 1.35  # above this v/vs, collected dust may be picked up again
RATIO_EXPONENT = -2 / 3 - 0.067  # v/vs goes as this power of D, at one flow


def saltation_velocity(shape: AnyShape, diameter: Num, velocity: Num, gas: DustyGas) -> Num:
    """The saltation velocity in m/s, by Kalen and Zenz's correlation.

        W  = [4 g μ Δρ/(3ρ²)]^(1/3)
        vs = 4.913 W (b/D)^0.4 (1 − b/D)^(−1/3) D^0.067 v^(2/3)

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    velocity : inlet velocity v [m/s]
    gas : its viscosity μ [Pa s], density ρ and particle density ρp [kg/m3]

    Notes
    -----
    Range: none is recorded.

    Source: the correlation is Kalen and Zenz's. Its constant, 4.913, is unconfirmed.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> gas = DustyGas(density=1, viscosity=2e-5, particle_density=1001)
    >>> round(saltation_velocity(TYPES["lapple"], diameter=1, velocity=8, gas=gas), 2)
    7.95
    """
    w_cubed = 4 * GRAVITY * gas.viscosity * gas.density_difference / (3 * gas.density**2)
    width = shape.inlet_width
    coefficient: Num = 4.913 * (w_cubed / (1 - width)) ** (1 / 3) * width**0.4 * diameter**0.067
    return coefficient * velocity ** (2 / 3)
