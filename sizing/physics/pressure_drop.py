"""The pressure-drop models. Each gives the inlet velocity heads Eu, in ΔP = Eu ρ v²/2."""

from collections.abc import Callable
from typing import NamedTuple

from constraints.arrays import Num
from sizing.physics.efficiency.barth import vortex
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import DustyGas

DEFAULT_K = 16.0  # Shepherd and Lapple's constant


def shepherd_lapple(shape: AnyShape, k: Num = DEFAULT_K) -> Num:
    """The pressure drop in inlet velocity heads, by Shepherd and Lapple's model.

        Eu = k a b/De²

    Parameters
    ----------
    shape : the cyclone's proportions
    k : the model's constant [-]

    Notes
    -----
    Range: none is recorded.

    Source: the model is Shepherd and Lapple's. It was checked against the worked examples in
    docs/validation.md, and against no measurement.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> shepherd_lapple(TYPES["lapple"])
    8.0
    """
    return k * shape.inlet_area / shape.outlet_diameter**2


def casal_martinez(shape: AnyShape) -> Num:
    """The pressure drop in inlet velocity heads, by Casal and Martinez's model.

        Eu = 11.3 (a b/De²)² + 3.33

    Parameters
    ----------
    shape : the cyclone's proportions

    Notes
    -----
    Range: none is recorded.

    Source: the model is Casal and Martinez's. It was checked against one secondary source, and
    against no measurement.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> round(casal_martinez(TYPES["lapple"]), 3)
    6.155
    """
    return 11.3 * (shape.inlet_area / shape.outlet_diameter**2) ** 2 + 3.33


def barth(shape: AnyShape, gas: DustyGas) -> Num:
    """The pressure drop in inlet velocity heads, by Barth's model.

        Eu = F² [U² (ri/R)/(1 − λ H U/ri) + 2 + 3 U^(4/3) + U²]

    Parameters
    ----------
    shape : the cyclone's proportions
    gas : its loading c [kg/kg], which raises the wall friction

    Notes
    -----
    F is the inlet's area over the outlet's, and `vortex` gives λ and U.

    Range: slot inlets, with b ≤ (D − De)/2. No other limit is recorded.

    Source: the model is Barth's, in Löffler's form. It was checked against the program SPOT
    2.11.14, and against no measurement.

    Examples
    --------
    >>> from sizing.physics.geometry import TYPES
    >>> heads = barth(TYPES["lapple"], DustyGas(1.2, 1.85e-5, 2000, mass_loading=0.001 / 1.2))
    >>> print(f"{heads * 1.2 * 10**2 / 2:.2f} Pa at 10 m/s")
    527.77 Pa at 10 m/s
    """
    friction, u, _ = vortex(shape, gas)
    ri = shape.outlet_diameter / 2
    body_loss = u**2 * shape.outlet_diameter / (1 - friction * shape.height * u / ri)
    finder_loss = 2 + 3 * u ** (4 / 3) + u**2
    return (shape.inlet_area / shape.outlet_area) ** 2 * (body_loss + finder_loss)


class PressureDropModel(NamedTuple):
    """A pressure-drop model: the function that gives its velocity heads, and where it applies."""

    label: str
    # From the shape, the gas and Shepherd-Lapple's k.
    velocity_heads: Callable[[AnyShape, DustyGas, Num], Num]
    assumes_slot_inlet: bool = False
    uses_loading: bool = False


PRESSURE_DROP_MODELS = {
    "shepherd-lapple": PressureDropModel(
        "Shepherd-Lapple", lambda shape, gas, k: shepherd_lapple(shape, k)
    ),
    "casal-martinez": PressureDropModel(
        "Casal-Martinez", lambda shape, gas, k: casal_martinez(shape)
    ),
    "barth": PressureDropModel(
        "Barth",
        lambda shape, gas, k: barth(shape, gas),
        assumes_slot_inlet=True,
        uses_loading=True,
    ),
}
