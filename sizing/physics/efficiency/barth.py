"""Barth's efficiency model, in Löffler's form."""

from typing import NamedTuple

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve, carried_share
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas

# The two exponents of ηv
_SIZE_EXPONENT = 3.564
_OUTER_EXPONENT = 1.235
_CUT_OVER_CRITICAL = (2 / (2 ** (1 / _OUTER_EXPONENT) - 1)) ** (1 / _SIZE_EXPONENT)  # x50/x*


class Vortex(NamedTuple):
    """Barth's flow field, on which his efficiency and his pressure drop both rest."""

    friction: Num  # λ, the wall's friction factor
    inner_ratio: Num  # U: tangential speed at the finder's radius, over the outlet velocity
    outer_ratio: Num  # tangential speed at the wall, over the inlet velocity


def vortex(shape: AnyShape, gas: DustyGas) -> Vortex:
    """The wall friction and the tangential speeds in Barth's model, all dimensionless.

    re = R − b/2      F = a b/(π ri²)      λ = 0.005 (1 + 2√c)
    α  = 1 − (0.54 − 0.153/F)(b/R)^(1/3)
    U  = 1/(F α ri/re + λ H/ri)            uo/v = re/(R α)
    """
    radius, ri = 0.5, shape.outlet_diameter / 2
    re = radius - shape.inlet_width / 2
    area_ratio = shape.inlet_area / shape.outlet_area
    friction = 0.005 * (1 + 2 * np.sqrt(gas.mass_loading))
    alpha = 1 - (0.54 - 0.153 / area_ratio) * np.cbrt(shape.inlet_width / radius)
    inner_ratio = 1 / (area_ratio * alpha * ri / re + friction * shape.height / ri)
    return Vortex(friction, inner_ratio, re / (radius * alpha))


def barth(shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas) -> GradeCurve:
    """The grade curve by Barth's model.

        x* = √(9 μ Q/(π (H − S) Δρ ui²))        x50 = 1.31539 x*
        ηv = [1 + 2 (x*/x)^3.564]^(−1.235)
        cl = λ μ √(R ri)/((1 − ri/R) ρp xm² √(uo ui))
        η  = 1 − min(1, cl/c)(1 − ηv)

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    flow : actual gas flow Q through one cyclone [m3/s]
    gas : its viscosity μ [Pa s], density ρ and particle density ρp [kg/m3], loading c [kg/kg]
        and mass median size xm [m]

    Notes
    -----
    `vortex` gives λ and the tangential speeds ui and uo. Dust above the limit loading cl falls out
    at the inlet, whatever its size.

    Range: slot inlets, with b ≤ (D − De)/2. No other limit is recorded. On the measured rigs of 150
    mm or more, its cut size is typically 1.45 times the measured one.

    Source: the model is Barth's, in Löffler's form. It was checked against the program SPOT
    2.11.14.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> gas = DustyGas(1.2, 1.85e-5, 2000, mass_loading=0.001 / 1.2, median=12.5e-6)
    >>> curve = barth(TYPES["stairmand-he"], diameter=0.2, flow=0.04, gas=gas)
    >>> print(f"{curve.cut_size * 1e6:.4f} µm")
    3.4859 µm
    """
    field = vortex(shape, gas)
    ui = field.inner_ratio * flow / (shape.outlet_area * diameter**2)
    uo = field.outer_ratio * flow / (shape.inlet_area * diameter**2)
    core_length = (shape.height - shape.finder_length) * diameter
    drag = 9 * gas.viscosity * flow / (np.pi * core_length * gas.density_difference)
    critical_size = np.sqrt(drag) / ui  # x*

    # √(R ri)/(1 − ri/R)
    radii = diameter / 2 * np.sqrt(shape.outlet_diameter) / (1 - shape.outlet_diameter)
    inertia = gas.particle_density * gas.median**2 * np.sqrt(uo * ui)
    limit_loading = field.friction * gas.viscosity * radii / inertia
    carried = carried_share(limit_loading, gas)

    scale = 2 * critical_size**_SIZE_EXPONENT

    def penetration(size: Num) -> Num:
        # expm1 and log1p keep the digits of 1 − ηv for coarse particles.
        return -carried * np.expm1(-_OUTER_EXPONENT * np.log1p(scale / size**_SIZE_EXPONENT))

    return GradeCurve(_CUT_OVER_CRITICAL * critical_size, penetration)
