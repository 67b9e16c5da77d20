"""Leith and Licht's model, in Benitez's form for cyclones in parallel."""

import numpy as np

from constraints.arrays import Floats, Mask, Num
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream


def leith_licht(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> GradeCurve:
    """η = 1 − exp(−ψ x^M), with ψ = 2 [K Q ρp (n + 1)/(18 μ D³)]^(M/2) and M = 1/(n + 1).

    The diameter is in m, and the flow through one cyclone in m3/s.

    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> curve = leith_licht(TYPES["lapple"], 0.5, 0.5, Stream(0.5, 1.2, 1.8e-5, 2000, 293))
    >>> print(f"{curve.penetration(curve.cut_size):.3f}")
    0.500
    """
    n, inertia = _vortex(shape, diameter, flow, stream)
    m = 1 / (n + 1)
    psi = 2 * inertia ** (m / 2)
    return GradeCurve(
        (np.log(2) / psi) ** (n + 1), lambda size: np.exp(-psi * np.exp(m * np.log(size)))
    )


def may_improve_with_diameter(
    shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream, size: Num
) -> Mask:
    """Whether, up to this diameter, a wider cyclone might catch more of this size or above.

    n grows with D, which flattens the curve and lifts its far tail. That outweighs the loss of
    inertia only for particles near a nanometre in hot, slow gas.
    """
    n, inertia = _vortex(shape, diameter, flow, stream)
    growth = vortex_exponent(diameter * np.exp(1e-3), stream.temperature) - n
    return np.less(np.log(inertia * size**2), 1 - 3 * (n + 1) * 1e-3 / growth)


def exposed_size(sizes: Floats, shares: Floats) -> float:
    """The finest class whose gain from a wider cyclone might show in the total, in m.

    If every class below x gains, the sum of their gains is less than the loss on a quarter of
    their mass lying between 10 x and 1000 x. A smooth tail is always covered in that way.
    """
    below = np.append(0.0, np.cumsum(shares))
    start = np.searchsorted(sizes, 10 * np.append(sizes[1:], np.inf))
    stop = np.searchsorted(sizes, 1000 * sizes, side="right")
    exposed = 4 * np.maximum(below[stop] - below[start], 0) < below[1:]
    return float(sizes[exposed][0]) if exposed.any() else np.inf


def vortex_exponent(diameter: Num, temperature: Num) -> Num:
    """Alexander's n = 1 − (1 − 0.67 D^0.14)(T/283)^0.3, with D in m and T in K.

    >>> round(vortex_exponent(1.0, 283), 2)
    0.67
    """
    return 1 - (1 - 0.67 * diameter**0.14) * (temperature / 283) ** 0.3


def _vortex(shape: AnyShape, diameter: Num, flow: Num, stream: AnyStream) -> tuple[Num, Num]:
    n = vortex_exponent(diameter, stream.temperature)
    relaxation = stream.particle_density / (18 * stream.viscosity)
    return n, shape.configuration_factor * flow * relaxation * (n + 1) / diameter**3
