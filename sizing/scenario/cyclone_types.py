"""The shapes that a scenario can name, and their calibration."""

from collections.abc import Mapping
from dataclasses import replace

from sizing.physics.geometry import TYPES, Shape
from sizing.scenario.schema.cyclones import type_name
from sizing.scenario.schema.own_types import OwnType
from sizing.scenario.schema.settings import Model


def find_shape(name: str, own: Mapping[str, OwnType]) -> Shape:
    """The built-in or own type of this name."""
    name = type_name(name, own)
    return replace(own[name].shape, name=name, label=name) if name in own else TYPES[name]


def calibrated(shape: Shape, model: Model) -> Shape:
    """The shape with [model]'s calibration, wherever it has none of its own."""
    if not (model.turns or model.velocity_heads or model.cut_size_factor):
        return shape
    return replace(
        shape,
        given_turns=shape.given_turns or model.turns,
        given_velocity_heads=shape.given_velocity_heads or model.velocity_heads,
        given_cut_size_factor=shape.given_cut_size_factor or model.cut_size_factor,
    )
