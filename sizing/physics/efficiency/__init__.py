"""The table of efficiency models."""

import math
from collections.abc import Callable
from typing import NamedTuple

from constraints.arrays import Mask, Num
from sizing.physics.efficiency import barth, lapple, leith_licht, muschelknautz
from sizing.physics.efficiency.curve import GradeCurve
from sizing.physics.geometry import Shape
from sizing.physics.stream import Stream


def _needs_tangential_inlet(shape: Shape, stream: Stream) -> str | None:
    return "it is not for axial tubes" if shape.axial else None


def _needs_temperature_and_k(shape: Shape, stream: Stream) -> str | None:
    if math.isnan(stream.temperature):
        return "it needs gas.temperature"
    return "it needs the type's configuration_factor" if shape.configuration_factor <= 0 else None


class EfficiencyModel(NamedTuple):
    """A grade curve, and where it applies."""

    label: str
    curve: Callable[[Shape, Num, Num, Stream], GradeCurve]
    obstacle: Callable[[Shape, Stream], str | None] = lambda shape, stream: None
    assumes_slot_inlet: bool = False
    uses_loading: bool = False
    # The search takes η to fall as the diameter grows, except where this says otherwise.
    may_improve_with_diameter: Callable[[Shape, Num, Num, Stream, Num], Mask] | None = None


EFFICIENCY_MODELS = {
    "lapple": EfficiencyModel("Lapple", lapple.lapple),
    "leith-licht": EfficiencyModel(
        "Leith-Licht",
        leith_licht.leith_licht,
        _needs_temperature_and_k,
        may_improve_with_diameter=leith_licht.may_improve_with_diameter,
    ),
    "barth": EfficiencyModel(
        "Barth", barth.barth, _needs_tangential_inlet, assumes_slot_inlet=True, uses_loading=True
    ),
    "muschelknautz": EfficiencyModel(
        "Muschelknautz",
        muschelknautz.muschelknautz,
        _needs_tangential_inlet,
        assumes_slot_inlet=True,
        uses_loading=True,
    ),
}
