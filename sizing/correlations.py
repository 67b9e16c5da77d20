"""The correlations for one cyclone, as functions of SI numbers or arrays.

They run the code that the search runs. They know nothing of a scenario, so they apply no plant
test, bypass or manifold loss. Arrays are broadcast against each other, as in NumPy.
docs/models.md gives the equations, and docs/validation.md the measurements behind them.
"""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from constraints.arrays import Floats, Num
from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.physics.bank import Bank, Models
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import Shape
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.physics.stream import Streams
from sizing.reading.pint_quantities import is_pint_quantity
from sizing.scenario.cyclone_types import find_shape
from sizing.scenario.schema.fields import one_of

__all__ = ["cut_size", "grade_efficiency", "pressure_drop"]

# Each argument's SI unit and range. Most values in the wrong unit fall outside it.
_RANGES = {
    "size": ("m", 1e-12, 1.0),
    "diameter": ("m", 1e-3, 50.0),
    "flow": ("m^3/s", 1e-9, 1e7),
    "gas_density": ("kg/m^3", 1e-4, 2e3),
    "viscosity": ("Pa s", 1e-9, 100.0),
    "particle_density": ("kg/m^3", 5.0, 1e7),
    "temperature": ("K", 100.0, 2500.0),
    "loading": ("kg/m^3", 0.0, 1000.0),
    "median": ("m", 1e-9, 0.5),
}
_EFFICIENCY_MODEL, _PRESSURE_DROP_MODEL = one_of(EFFICIENCY_MODELS), one_of(PRESSURE_DROP_MODELS)


def cut_size(
    *,
    type: str,
    diameter: ArrayLike,
    flow: ArrayLike,
    gas_density: ArrayLike,
    viscosity: ArrayLike,
    particle_density: ArrayLike,
    model: str = "lapple",
    temperature: ArrayLike | None = None,
    loading: ArrayLike | None = None,
) -> Any:
    """The cut size of one cyclone: the particle size at which its vortex catches half.

    By Lapple's model, with the inlet's width b and velocity v, and Ne turns of the gas:

        x50 = √(9 μ b/(2π Ne v (ρp − ρ)))

    Parameters
    ----------
    type : a built-in type, such as "stairmand-he"
    diameter : body diameter D [m]
    flow : actual gas flow Q through this one cyclone [m3/s]
    gas_density : ρ [kg/m3]
    viscosity : of the gas, μ [Pa s]
    particle_density : of one particle, ρp [kg/m3]
    model : "lapple", "leith-licht", "barth", "muschelknautz" or "iozia-leith"
    temperature : of the gas [K]; "leith-licht" needs it, and the others ignore it
    loading : dust in the actual gas [kg/m3]; only "barth" and "muschelknautz" use it, and without
        it they take the gas to be clean

    Returns
    -------
    The cut size x50, as a Stokes diameter [m]: a float, or an array if any argument is one.

    Notes
    -----
    Range: "barth" and "muschelknautz" assume a slot inlet, and "iozia-leith" an inlet of 0.05 to
    0.27 D² and an outlet of 0.23 to 0.7 D. Unlike `sizing.rate`, this gives no warning outside
    those. Muschelknautz's cut size is that of his main stream.

    Source: each model is named for its authors. docs/validation.md has the worked examples that
    they were checked against, of which this is the first, and how far each is from measurements.

    Examples
    --------
    >>> duty = dict(flow=0.55, gas_density=1.184, viscosity=1.849e-5, particle_density=730)
    >>> print(f"{cut_size(type='lapple', diameter=0.45, **duty) * 1e6:.5f} µm")
    5.59987 µm
    """
    numbers = _checked(
        {
            "diameter": diameter,
            "flow": flow,
            "gas_density": gas_density,
            "viscosity": viscosity,
            "particle_density": particle_density,
        },
        {"temperature": temperature, "loading": loading},
    )
    return _shaped(_collector(type, model, numbers).curve.cut_size, numbers)


def grade_efficiency(
    *,
    size: ArrayLike,
    type: str,
    diameter: ArrayLike,
    flow: ArrayLike,
    gas_density: ArrayLike,
    viscosity: ArrayLike,
    particle_density: ArrayLike,
    model: str = "lapple",
    temperature: ArrayLike | None = None,
    loading: ArrayLike | None = None,
    median: ArrayLike | None = None,
) -> Any:
    """The grade efficiency of one cyclone: the share that it catches of particles of one size.

    By Lapple's model, with the `cut_size` x50:

        η = 1/(1 + (x50/x)²)

    Parameters
    ----------
    size : the particles' Stokes diameter x [m]
    type : a built-in type, such as "stairmand-he"
    diameter : body diameter D [m]
    flow : actual gas flow Q through this one cyclone [m3/s]
    gas_density : ρ [kg/m3]
    viscosity : of the gas, μ [Pa s]
    particle_density : of one particle, ρp [kg/m3]
    model : "lapple", "leith-licht", "barth", "muschelknautz" or "iozia-leith"
    temperature : of the gas [K]; "leith-licht" needs it, and the others ignore it
    loading : dust in the actual gas [kg/m3]; only "barth" and "muschelknautz" use it, and without
        it they take the gas to be clean
    median : the dust's mass median size [m], for those two models

    Returns
    -------
    The efficiency η, from 0 to 1: a float, or an array if any argument is one.

    Notes
    -----
    Under "barth" and "muschelknautz", dust above a limit loading falls out at the inlet. That limit
    depends on `median`. Without it, the efficiency is that of the vortex alone, which is lower, as
    in a scenario with `model.limit_loading = false`.

    Range and source: as for `cut_size`.

    Examples
    --------
    >>> duty = dict(flow=0.55, gas_density=1.184, viscosity=1.849e-5, particle_density=730)
    >>> grade_efficiency(size=[5.59987e-6, 10e-6], type="lapple", diameter=0.45, **duty).round(5)
    array([0.5    , 0.76128])
    """
    numbers = _checked(
        {
            "size": size,
            "diameter": diameter,
            "flow": flow,
            "gas_density": gas_density,
            "viscosity": viscosity,
            "particle_density": particle_density,
        },
        {"temperature": temperature, "loading": loading, "median": median},
    )
    penetration = _collector(type, model, numbers).curve.penetration(numbers["size"])
    return _shaped(1 - np.minimum(penetration, 1.0), numbers)


def pressure_drop(
    *,
    type: str,
    diameter: ArrayLike,
    flow: ArrayLike,
    gas_density: ArrayLike,
    viscosity: ArrayLike | None = None,
    particle_density: ArrayLike | None = None,
    model: str = "shepherd-lapple",
    temperature: ArrayLike | None = None,
    loading: ArrayLike | None = None,
) -> Any:
    """The pressure drop over one cyclone.

    By Shepherd and Lapple's model, with the inlet's sides a and b and its velocity v, and the
    outlet's diameter De:

        ΔP = 16 (a b/De²) ρ v²/2

    Parameters
    ----------
    type : a built-in type, such as "stairmand-he"
    diameter : body diameter D [m]
    flow : actual gas flow Q through this one cyclone [m3/s]
    gas_density : ρ [kg/m3]
    model : "shepherd-lapple", "casal-martinez" or "barth"
    loading : dust in the actual gas [kg/m3]; only "barth" uses it, and without it takes the gas to
        be clean
    viscosity, particle_density, temperature : no model uses these; they are accepted so that one
        dict of arguments serves all three functions

    Returns
    -------
    The pressure drop ΔP [Pa]: a float, or an array if any argument is one.

    Notes
    -----
    Range: "barth" assumes a slot inlet. No other limit is recorded.

    Source: each model is named for its authors. docs/validation.md has the worked examples that
    they were checked against.

    Examples
    --------
    A Lapple cyclone loses 8 velocity heads, and here its inlet velocity is 20 m/s.

    >>> round(pressure_drop(type="lapple", diameter=1.0, flow=2.5, gas_density=1.2), 6)
    1920.0
    """
    numbers = _checked(
        {"diameter": diameter, "flow": flow, "gas_density": gas_density},
        {
            "viscosity": viscosity,
            "particle_density": particle_density,
            "temperature": temperature,
            "loading": loading,
        },
    )
    with located("model"):
        models = Models("lapple", _PRESSURE_DROP_MODEL.read(model), DEFAULT_K)
    return _shaped(_cyclone(type, models, numbers).pressure_drop, numbers)


def _collector(type_name: str, model: str, numbers: Mapping[str, Floats]) -> Bank:
    """One cyclone, under an efficiency model."""
    with located("model"):
        models = Models(_EFFICIENCY_MODEL.read(model), "shepherd-lapple", DEFAULT_K)
    if models.efficiency == "leith-licht" and "temperature" not in numbers:
        raise InputError('temperature: is missing; "leith-licht" needs it, in K')
    return _cyclone(type_name, models, numbers)


def _cyclone(type_name: str, models: Models, numbers: Mapping[str, Floats]) -> Bank:
    """A bank of one cyclone."""
    with located("type"):
        shape: Shape = find_shape(str(type_name), {})
    stream = Streams(
        flow=numbers["flow"],
        density=numbers["gas_density"],
        viscosity=numbers.get("viscosity", math.nan),
        particle_density=numbers.get("particle_density", math.nan),
        temperature=numbers.get("temperature", math.nan),
        mass_loading=numbers.get("loading", 0.0) / numbers["gas_density"],
        median=numbers.get("median", 1.0),
        limit_loading="median" in numbers,
    )
    return Bank(shape, 1, numbers["diameter"], stream, models)


def _checked(required: Mapping[str, Any], optional: Mapping[str, Any]) -> dict[str, Floats]:
    """The arguments that were given, as arrays that can be broadcast together."""
    given = {**required, **{name: value for name, value in optional.items() if value is not None}}
    numbers: dict[str, Floats] = {}
    problems: list[str] = []
    for name, value in given.items():
        with located(name, problems):
            numbers[name] = _within_range(value, *_RANGES[name])
    raise_if_any(problems)
    try:
        np.broadcast_shapes(*(array.shape for array in numbers.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {a.shape}" for name, a in numbers.items() if a.ndim)
        raise InputError(f"the arrays' shapes don't match: {shapes}; make them equal") from None
    if np.any(numbers.get("particle_density", math.inf) <= numbers["gas_density"]):
        raise InputError("particle_density: is no denser than the gas; give that of one particle")
    return numbers


def _within_range(value: Any, unit: str, low: float, high: float) -> Floats:
    """One argument as an array of SI numbers."""
    shown = unit.replace("^", "")
    try:
        array = np.asarray(value.m_as(unit) if is_pint_quantity(value) else value)
        if array.dtype == object:  # as a table's row is
            array = np.array(array.tolist())
    except (TypeError, ValueError):
        array = np.asarray(None)
    if array.dtype.kind not in "iuf":
        raise InputError(f"{quoted(value)} won't do; give a number or an array, in {shown}")
    outside = array[~((low <= array) & (array <= high))]
    if outside.size:
        raise InputError(
            f"{outside[0]:g} is out of range; it must be from {low:g} to {high:g}, in {shown}"
        )
    return array.astype(float)


def _shaped(value: Num, numbers: Mapping[str, Floats]) -> float | Floats:
    """The value with the shape of all the arguments, even of those that the model ignores."""
    shape = np.broadcast_shapes(*(array.shape for array in numbers.values()))
    return np.broadcast_to(value, shape).copy() if shape else float(value)
