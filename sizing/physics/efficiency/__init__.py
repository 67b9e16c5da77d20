"""The table of efficiency models."""

import math
from collections.abc import Callable
from typing import NamedTuple

from constraints.arrays import Floats, Mask, Num
from sizing.physics.efficiency import barth, iozia_leith, lapple, leith_licht, muschelknautz, tested
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.shape_arrays import AnyShape
from sizing.physics.stream import AnyStream, DustyGas, Stream


def _always_applies(shape: Shape, stream: Stream) -> str | None:
    return None


def _needs_tangential_inlet(shape: Shape, stream: Stream) -> str | None:
    return "it is not for axial tubes" if shape.axial else None


def _needs_temperature_and_k(shape: Shape, stream: Stream) -> str | None:
    if math.isnan(stream.temperature):
        return "it needs gas.temperature"
    return "it needs the type's configuration_factor" if shape.configuration_factor <= 0 else None


def _assumes_nothing(shape: Shape) -> str | None:
    return None


def missing_slot_inlet(shape: Shape) -> str | None:
    """The words "a slot inlet" if this shape has none, or else None."""
    return None if shape.has_slot_inlet else "a slot inlet"


class Reversal(NamedTuple):
    """The tests for where a model's efficiency may rise with the diameter.

    Everywhere else the search relies on its falling.
    """

    # From the sizes and shares of a dust's classes: the finest size whose gain could matter.
    exposed_size: Callable[[Floats, Floats], float]
    # From the curve's four arguments and a size: whether that size could gain.
    is_possible: Callable[[AnyShape, Num, Num, DustyGas | AnyStream, Num], Mask]


class EfficiencyModel(NamedTuple):
    """An efficiency model: the function that gives its grade curve, and where it applies."""

    label: str
    # From the shape, the diameter in m, the flow through one cyclone in m3/s, and the gas.
    curve: Callable[[AnyShape, Num, Num, DustyGas], GradeCurve]
    # The reason that the curve can't be computed at all, or None.
    why_inapplicable: Callable[[Shape, Stream], str | None] = _always_applies
    # What the model assumes and the shape lacks, or None. The curve can still be computed.
    unmet_assumption: Callable[[Shape], str | None] = _assumes_nothing
    uses_loading: bool = False
    # Whether the curve depends on the flow and the diameter only through Q/D³. The search then
    # solves once for all counts, which would give wrong designs for any other model.
    is_similar: bool = False
    reversal: Reversal | None = None


EFFICIENCY_MODELS = {
    "lapple": EfficiencyModel("Lapple", lapple.lapple, is_similar=True),
    "leith-licht": EfficiencyModel(
        "Leith-Licht",
        leith_licht.leith_licht,
        why_inapplicable=_needs_temperature_and_k,
        reversal=Reversal(leith_licht.exposed_size, leith_licht.may_improve_with_diameter),
    ),
    "barth": EfficiencyModel(
        "Barth",
        barth.barth,
        why_inapplicable=_needs_tangential_inlet,
        unmet_assumption=missing_slot_inlet,
        uses_loading=True,
        is_similar=True,
    ),
    "muschelknautz": EfficiencyModel(
        "Muschelknautz",
        muschelknautz.muschelknautz,
        why_inapplicable=_needs_tangential_inlet,
        unmet_assumption=missing_slot_inlet,
        uses_loading=True,
        is_similar=True,
    ),
    "iozia-leith": EfficiencyModel(
        "Iozia-Leith",
        iozia_leith.iozia_leith,
        why_inapplicable=_needs_tangential_inlet,
        unmet_assumption=iozia_leith.unmet_assumption,
        is_similar=True,
    ),
}
REFERENCE = "iozia-leith"  # the model that follows the measurements best
# The models that a scenario may choose, and the tested curve that a type may bring with it.
CURVES = EFFICIENCY_MODELS | {
    "tested": EfficiencyModel("The maker's test", tested.tested, is_similar=True)
}
_CURVE_BY_SOURCE = {
    CurveSource.TESTED: "tested",
    CurveSource.REFERENCE: REFERENCE,
    CurveSource.CAUTIOUS: "lapple",
}


def curve_name(source: float, chosen: str) -> str:
    """The key in `CURVES` for a shape's `CurveSource`, in a duty that has chosen this model."""
    if source == CurveSource.CHOSEN:
        return chosen
    return _CURVE_BY_SOURCE[CurveSource(int(source))]
