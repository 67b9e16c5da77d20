"""Look-up of a cyclone type by name, and the calibration of its shape from [model]."""

from collections.abc import Collection, Mapping
from dataclasses import replace

from sizing.errors import InputError, quoted, suggestion
from sizing.physics.efficiency import EFFICIENCY_MODELS, REFERENCE
from sizing.physics.geometry import ALIASES, TYPES, CurveSource, Shape
from sizing.scenario.schema.fields import fold
from sizing.scenario.schema.model import Model
from sizing.scenario.schema.own_types import OwnType

_IN_FULL = {"_he": "_high_efficiency", "_gp": "_general_purpose", "_ht": "_high_throughput"}
BUILT_IN = {fold(name): name for name in TYPES} | ALIASES
BUILT_IN |= {k[:-3] + _IN_FULL[k[-3:]]: name for k, name in BUILT_IN.items() if k[-3:] in _IN_FULL}


def type_name(name: str, own: Collection[str]) -> str:
    """The proper name of a built-in or own type."""
    if name in TYPES:
        return name
    known = BUILT_IN | {fold(each): each for each in own}
    if fold(name) in known:
        return known[fold(name)]
    if len(meant := [each for each in TYPES if each.startswith(f"{fold(name)}-")]) > 1:
        raise InputError(f"{quoted(name)} is two types; write {' or '.join(meant)}")
    raise InputError(f"{quoted(name)} is not a known type; {suggestion(name, [*TYPES, *own])}")


def find_shape(name: str, own: Mapping[str, OwnType]) -> Shape:
    """The built-in or own type of this name."""
    name = type_name(name, own)
    return replace(own[name].shape, name=name, label=name) if name in own else TYPES[name]


def calibrated(shape: Shape, model: Model) -> Shape:
    """The shape with [model]'s calibration, wherever it has none of its own."""
    # A service's model must not rule out a shape, so Lapple's rates those that it doesn't cover.
    is_supplied = model.efficiency == REFERENCE and "efficiency" not in model.model_fields_set
    if is_supplied and not shape.method and EFFICIENCY_MODELS[REFERENCE].unmet_assumption(shape):
        shape = replace(shape, method=CurveSource.CAUTIOUS)
    if not (model.turns or model.velocity_heads or model.cut_size_factor):
        return shape
    return replace(
        shape,
        given_turns=shape.given_turns or model.turns,
        given_velocity_heads=shape.given_velocity_heads or model.velocity_heads,
        given_cut_size_factor=shape.given_cut_size_factor or model.cut_size_factor,
    )
