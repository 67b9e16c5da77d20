"""Muschelknautz's model for a slot inlet, as in the VDI Heat Atlas."""

import numpy as np

from constraints.arrays import Num
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, carried_share

_R = 0.5  # lengths here are ratios to D, and speeds ratios to Q/D²
_MAIN = 0.9  # the share of the flow in the main stream


def muschelknautz(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> GradeCurve:
    """η = 1 − (1 − s) min(1, cl/c)(1 − G(x1)) − s min(1, 6 cl/c)(1 − G(x2)).

    The diameter is in m, and the flow through one cyclone in m3/s.

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> curve = muschelknautz(TYPES["lapple"], 0.5, 0.5, Stream(0.5, 1.2, 1.8e-5, 2000))
    >>> print(curve.penetration(100e-6), curve.penetration(0.1e-6).round(12))
    0.0 1.0
    """
    c, finder = stream.mass_loading, shape.finder_length
    ri, rx = shape.outlet_diameter / 2, shape.dust_outlet_diameter / 2
    r_end, r_cone = np.maximum(rx, ri), (_R + rx) / 2
    cone = shape.cone_length * (1 - (r_end - rx) / np.maximum(_R - rx, 1e-12))
    barrel_wall = 2 * np.pi * _R * shape.barrel_length
    rubbed = barrel_wall + _cone_wall(r_end, cone) + 2 * np.pi * ri * finder + shape.annulus_area
    settling = barrel_wall + _cone_wall(r_cone, shape.cone_length / 2)

    friction = 0.005 * (1 + np.where(c > 1, 3, 2) * np.sqrt(c))
    alpha = _constriction(shape.inlet_width / _R, c)
    uo = (_R - shape.inlet_width / 2) / (_R * alpha * shape.inlet_area)
    r_stream = _R - alpha * shape.inlet_width / 2

    def spin(radius: Num, area: Num, share: float) -> Num:
        slowing = 1 + friction * area * uo * np.sqrt(_R / radius) / (2 * share)
        speed: Num = uo * (_R / radius) / slowing
        return speed

    ui = spin(ri, rubbed, 1.0)
    ue = spin(r_stream, np.pi * _R * shape.inlet_height, _MAIN)
    uc = spin(r_cone, settling, _MAIN)
    n = np.log(ui / uo) / np.log(_R / ri)
    short_cut = np.minimum(0.0497 + 0.0684 * n + 0.0949 * n**2, 1.0)

    stokes = 18 * stream.viscosity * diameter**3 / (stream.density_difference * flow)
    at_wall = np.sqrt(stokes * (_MAIN / 2 / settling) * np.sqrt(r_stream * r_cone) / (ue * uc))
    main = np.sqrt(stokes * _MAIN / (2 * np.pi * (shape.barrel_length + cone - finder))) / ui
    secondary = np.sqrt(stokes * short_cut / (2 * np.pi * finder)) / (2 * ui / 3)

    limit = 0.025 * at_wall / stream.median * (10 * c) ** _loading_exponent(c)
    main_share = (1 - short_cut) * carried_share(limit, stream)
    secondary_share = short_cut * carried_share(6 * limit, stream)
    return GradeCurve(
        main,
        lambda size: (
            main_share * _escaping(size, main) + secondary_share * _escaping(size, secondary)
        ),
    )


def _cone_wall(bottom_radius: Num, length: Num) -> Num:
    area: Num = np.pi * (_R + bottom_radius) * np.hypot(_R - bottom_radius, length)
    return area


def _constriction(beta: Num, c: Num) -> Num:
    """α, by which the inlet jet narrows against the wall."""
    spread = beta * (2 - beta)
    alpha: Num = (1 - np.sqrt(1 - spread * np.sqrt(1 - (1 - beta**2) * spread / (1 + c)))) / beta
    return alpha


def _loading_exponent(c: Num) -> Num:
    """k, which falls from 0.81 in nearly clean gas to 0.15 at c = 0.1."""
    light = (np.maximum(c - 2.2e-5, 0) / (0.015 - 2.2e-5)) ** 0.6
    heavy = (0.085 / np.maximum(0.1 - c, 1e-300)) ** 0.1 * (c / 0.015) ** 0.6
    exponent: Num = 0.15 + 0.66 * np.exp(-np.where(c < 0.015, light, heavy))
    return exponent


def _escaping(size: Num, cut_size: Num) -> Num:
    """1 − G: a sine in log size, from a third of the cut size to three times it."""
    position = np.clip((np.log(size) - np.log(cut_size)) / np.log(3), -1, 1)
    share: Num = (1 - np.sin(np.pi / 2 * position)) / 2
    return share
