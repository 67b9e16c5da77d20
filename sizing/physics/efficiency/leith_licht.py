"""Leith and Licht's efficiency model, in Benitez's form for cyclones in parallel."""

import numpy as np

from constraints.arrays import Floats, Mask, Num
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, DustyGas


def leith_licht(shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas) -> GradeCurve:
    """The grade curve by Leith and Licht's model.

        M = 1/(n + 1)
        ψ = 2 [K Q ρp (n + 1)/(18 μ D³)]^(M/2)
        η = 1 − exp(−ψ x^M)                      x50 = (ln 2/ψ)^(n + 1)

    Parameters
    ----------
    shape : the cyclone's proportions
    diameter : body diameter D [m]
    flow : actual gas flow Q through one cyclone [m3/s]
    gas : its viscosity μ [Pa s], particle density ρp [kg/m3] and temperature T [K]

    Notes
    -----
    n is `vortex_exponent`, and K is `shape.configuration_factor`.

    Range: none is recorded, but an axial tube must give its own K. On the measured rigs of 150 mm
    or more, its cut size is typically 0.64 times the measured one, which is optimistic.

    Source: the model is Leith and Licht's, in Benitez's form. It was checked against the program
    pychemqt, and K against the published values for four types.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> gas = DustyGas(density=1.2, viscosity=1.8e-5, particle_density=2000, temperature=283)
    >>> curve = leith_licht(TYPES["lapple"], diameter=1.0, flow=2.0, gas=gas)
    >>> print(f"{curve.cut_size * 1e6:.2f} µm")
    1.87 µm
    """
    n, inertia = _exponent_and_inertia(shape, diameter, flow, gas)
    m = 1 / (n + 1)
    psi = 2 * inertia ** (m / 2)
    cut_size = (np.log(2) / psi) ** (n + 1)
    return GradeCurve(cut_size, lambda size: np.exp(-psi * np.exp(m * np.log(size))))


def vortex_exponent(diameter: Num, temperature: Num) -> Num:
    """The exponent n of a vortex whose tangential speed goes as r^−n.

        n = 1 − (1 − 0.67 D^0.14)(T/283)^0.3

    Parameters
    ----------
    diameter : body diameter D [m]
    temperature : gas temperature T [K]

    Notes
    -----
    Range: none is recorded.

    Source: the correlation is Alexander's. It was checked only as a part of `leith_licht`.

    Examples
    --------
    >>> round(vortex_exponent(1.0, 283), 2)
    0.67
    """
    return 1 - (1 - 0.67 * diameter**0.14) * (temperature / 283) ** 0.3


def _exponent_and_inertia(
    shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas | AnyStream
) -> tuple[Num, Num]:
    """The vortex exponent n, and the group K Q ρp (n + 1)/(18 μ D³) in 1/m²."""
    n = vortex_exponent(diameter, gas.temperature)
    relaxation_factor = gas.particle_density / (18 * gas.viscosity)
    return n, shape.configuration_factor * flow * relaxation_factor * (n + 1) / diameter**3


def may_improve_with_diameter(
    shape: AnyShape, diameter: Num, flow: Num, gas: DustyGas | AnyStream, size: Num
) -> Mask:
    """Whether, up to this diameter, a wider cyclone might catch more of this size or above.

    n grows with D, which flattens the curve and lifts its far tail. That outweighs the loss of
    inertia only for particles near a nanometre in hot, slow gas.
    """
    n, inertia = _exponent_and_inertia(shape, diameter, flow, gas)
    step = 1e-3  # in ln D, for a finite difference of n
    growth = vortex_exponent(diameter * np.exp(step), gas.temperature) - n
    return np.less(np.log(inertia * size**2), 1 - 3 * (n + 1) * step / growth)


def exposed_size(sizes: Floats, shares: Floats) -> float:
    """The finest size, in m, at which a gain from a wider cyclone might raise the total efficiency.

    `sizes` and `shares` are the dust's classes. If every class below x gains, their gains add up to
    less than the loss on a quarter of their mass that lies between 10 x and 1000 x. Where the dust
    has that much mass there, as a smooth tail always does, the gains cannot show in the total.
    The size is infinite if that holds for every class.
    """
    below = np.append(0.0, np.cumsum(shares))
    start = np.searchsorted(sizes, 10 * np.append(sizes[1:], np.inf))
    stop = np.searchsorted(sizes, 1000 * sizes, side="right")
    mass_that_loses = np.maximum(below[stop] - below[start], 0)
    may_show = 4 * mass_that_loses < below[1:]
    return float(sizes[may_show][0]) if may_show.any() else np.inf
