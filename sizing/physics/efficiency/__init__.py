"""The table of efficiency models."""

import math
from collections.abc import Callable
from typing import NamedTuple

from constraints.arrays import Floats, Mask, Num
from sizing.physics.efficiency import barth, iozia_leith, lapple, leith_licht, muschelknautz, tested
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, Stream


def _needs_tangential_inlet(shape: Shape, stream: Stream) -> str | None:
    return "it is not for axial tubes" if shape.axial else None


def _needs_temperature_and_k(shape: Shape, stream: Stream) -> str | None:
    if math.isnan(stream.temperature):
        return "it needs gas.temperature"
    return "it needs the type's configuration_factor" if shape.configuration_factor <= 0 else None


def no_slot(shape: Shape) -> str | None:
    """For a model that assumes a slot inlet."""
    return None if shape.has_slot_inlet else "a slot inlet"


class Reversal(NamedTuple):
    """The search takes η to fall as the diameter grows, except where this says that it may not."""

    exposed_size: Callable[[Floats, Floats], float]
    is_possible: Callable[[AnyShape, Num, Num, AnyStream, Num], Mask]


class EfficiencyModel(NamedTuple):
    """A grade curve, and where it applies."""

    label: str
    curve: Callable[[AnyShape, Num, Num, AnyStream], GradeCurve]
    why_inapplicable: Callable[[Shape, Stream], str | None] = lambda shape, stream: None
    unmet_assumption: Callable[[Shape], str | None] = lambda shape: (
        None
    )  # what it assumes, if that is untrue
    uses_loading: bool = False
    # The curve depends on the flow and the diameter only through Q/D³.
    is_similar: bool = True
    reversal: Reversal | None = None


EFFICIENCY_MODELS = {
    "lapple": EfficiencyModel("Lapple", lapple.lapple),
    "leith-licht": EfficiencyModel(
        "Leith-Licht",
        leith_licht.leith_licht,
        _needs_temperature_and_k,
        is_similar=False,
        reversal=Reversal(leith_licht.exposed_size, leith_licht.may_improve_with_diameter),
    ),
    "barth": EfficiencyModel(
        "Barth", barth.barth, _needs_tangential_inlet, unmet_assumption=no_slot, uses_loading=True
    ),
    "muschelknautz": EfficiencyModel(
        "Muschelknautz",
        muschelknautz.muschelknautz,
        _needs_tangential_inlet,
        unmet_assumption=no_slot,
        uses_loading=True,
    ),
    "iozia-leith": EfficiencyModel(
        "Iozia-Leith",
        iozia_leith.iozia_leith,
        _needs_tangential_inlet,
        iozia_leith.unmet_assumption,
    ),
}
REFERENCE = "iozia-leith"
CURVES = EFFICIENCY_MODELS | {"tested": EfficiencyModel("The maker's test", tested.tested)}
_BY_METHOD = {
    CurveSource.TESTED: "tested",
    CurveSource.REFERENCE: REFERENCE,
    CurveSource.CAUTIOUS: "lapple",
}


def curve_name(method: float, chosen: str) -> str:
    """The key in `CURVES` for a shape's method, in a duty that has chosen this model."""
    return _BY_METHOD[CurveSource(int(method))] if method else chosen
