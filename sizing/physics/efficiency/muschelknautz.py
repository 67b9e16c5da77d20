"""Muschelknautz's efficiency model for a slot inlet, as in the VDI Heat Atlas."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve, carried_share
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas

# Lengths here are ratios to D, and speeds are ratios to Q/D².
_R = 0.5  # the body's radius
_MAIN_FLOW = 0.9  # the share of the flow in the main stream


def muschelknautz(shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas) -> GradeCurve:
    """The grade curve by Muschelknautz's model.

        x1 = √(18 μ 0.9 Q/(2π (h + hc − S) Δρ ui²))
        x2 = √(18 μ s Q/(2π S Δρ (2 ui/3)²))
        cl = 0.025 (xw/xm)(10 c)^k
        G(xc) = ½ [1 + sin((π/2) clip(ln(x/xc)/ln 3, −1, 1))]
        η  = 1 − (1 − s) min(1, cl/c)(1 − G(x1)) − s min(1, 6 cl/c)(1 − G(x2))

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    flow : actual gas flow Q through one cyclone [m3/s]
    gas : its viscosity μ [Pa s], density ρ and particle density ρp [kg/m3], loading c [kg/kg]
        and mass median size xm [m]

    Notes
    -----
    The main stream has the cut size x1, which is the one returned. The secondary stream, a share s
    of the flow, runs along the roof and the finder and has the cut size x2. Dust above the limit
    loading cl falls out at the inlet. docs/models.md gives hc, ui, s, xw and k.

    Range: slot inlets, with b ≤ (D − De)/2. No other limit is recorded. On the measured rigs of 150
    mm or more, its cut size is typically 1.05 times the measured one.

    Source: the model is Muschelknautz's, in the form of the VDI Heat Atlas. It was checked against
    the program Dyssol 1.1.1.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> gas = DustyGas(density=1.2, viscosity=1.8e-5, particle_density=2000)
    >>> curve = muschelknautz(TYPES["lapple"], diameter=0.5, flow=0.5, gas=gas)
    >>> print(curve.penetration(100e-6), curve.penetration(0.1e-6).round(12))
    0.0 1.0
    """
    c, finder = gas.mass_loading, shape.finder_length
    ri, rx = shape.outlet_diameter / 2, shape.dust_outlet_diameter / 2
    r_end, r_cone = np.maximum(rx, ri), (_R + rx) / 2
    # The vortex uses the cone only down to where it is as narrow as the finder.
    active_cone = shape.cone_length * (1 - (r_end - rx) / np.maximum(_R - rx, 1e-12))
    barrel_wall = 2 * np.pi * _R * shape.barrel_length
    friction_area = (
        barrel_wall + _cone_wall(r_end, active_cone) + 2 * np.pi * ri * finder + shape.annulus_area
    )
    settling_area = barrel_wall + _cone_wall(r_cone, shape.cone_length / 2)

    friction = 0.005 * (1 + np.where(c > 1, 3, 2) * np.sqrt(c))
    alpha = _constriction(shape.inlet_width / _R, c)
    uo = (_R - shape.inlet_width / 2) / (_R * alpha * shape.inlet_area)
    r_stream = _R - alpha * shape.inlet_width / 2

    def tangential_speed(radius: Num, area: Num, share: float) -> Num:
        slowing = 1 + friction * area * uo * np.sqrt(_R / radius) / (2 * share)
        speed: Num = uo * (_R / radius) / slowing
        return speed

    ui = tangential_speed(ri, friction_area, 1.0)
    ue = tangential_speed(r_stream, np.pi * _R * shape.inlet_height, _MAIN_FLOW)
    uc = tangential_speed(r_cone, settling_area, _MAIN_FLOW)
    n = np.log(ui / uo) / np.log(_R / ri)
    secondary_flow = np.minimum(0.0497 + 0.0684 * n + 0.0949 * n**2, 1.0)

    stokes = 18 * gas.viscosity * diameter**3 / (gas.density_difference * flow)
    wall_cut = np.sqrt(
        stokes * (_MAIN_FLOW / 2 / settling_area) * np.sqrt(r_stream * r_cone) / (ue * uc)
    )
    core_length = shape.barrel_length + active_cone - finder
    main_cut = np.sqrt(stokes * _MAIN_FLOW / (2 * np.pi * core_length)) / ui
    secondary_cut = np.sqrt(stokes * secondary_flow / (2 * np.pi * finder)) / (2 * ui / 3)

    limit_loading = 0.025 * wall_cut / gas.median * (10 * c) ** _loading_exponent(c)
    main_share = (1 - secondary_flow) * carried_share(limit_loading, gas)
    secondary_share = secondary_flow * carried_share(6 * limit_loading, gas)

    def penetration(size: Num) -> Num:
        main: Num = main_share * _sine_penetration(size, main_cut)
        return main + secondary_share * _sine_penetration(size, secondary_cut)

    return GradeCurve(main_cut, penetration)


def _cone_wall(bottom_radius: Num, length: Num) -> Num:
    """The wall area of a cone that narrows from the body's radius to this one."""
    area: Num = np.pi * (_R + bottom_radius) * np.hypot(_R - bottom_radius, length)
    return area


def _constriction(beta: Num, c: Num) -> Num:
    """The coefficient α by which the inlet jet narrows against the wall, for β = b/R."""
    spread = beta * (2 - beta)
    alpha: Num = (1 - np.sqrt(1 - spread * np.sqrt(1 - (1 - beta**2) * spread / (1 + c)))) / beta
    return alpha


def _loading_exponent(c: Num) -> Num:
    """The limit loading's exponent k: 0.81 in nearly clean gas, falling to 0.15 at c = 0.1."""
    light = (np.maximum(c - 2.2e-5, 0) / (0.015 - 2.2e-5)) ** 0.6
    heavy = (0.085 / np.maximum(0.1 - c, 1e-300)) ** 0.1 * (c / 0.015) ** 0.6
    exponent: Num = 0.15 + 0.66 * np.exp(-np.where(c < 0.015, light, heavy))
    return exponent


def _sine_penetration(size: Num, cut_size: Num) -> Num:
    """The penetration 1 − G: a sine in log size, from a third of the cut size to three times it."""
    position = np.clip((np.log(size) - np.log(cut_size)) / np.log(3), -1, 1)
    share: Num = (1 - np.sin(np.pi / 2 * position)) / 2
    return share
