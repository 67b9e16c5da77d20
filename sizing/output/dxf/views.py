"""One cyclone in elevation and plan. The origin is the centre of its roof."""

from __future__ import annotations

import math

from sizing.output.dxf.pen import Pen
from sizing.physics.geometry import Shape

_STUB, _DUCT = 0.25, 0.35  # of D: the pipe ends that are drawn but not sized


def slot_angle(shape: Shape) -> float:
    """How far round the barrel a slot inlet opens it, in radians: cos θ = (R − b)/R."""
    return math.acos(1 - 2 * shape.inlet_width)


def elevation(pen: Pen, shape: Shape, diameter: float) -> None:
    """The side view, with the inlet coming from the left on the far side."""
    wall, stub = diameter / 2, _STUB * diameter
    pipe, spout = shape.outlet_diameter * wall, shape.dust_outlet_diameter * wall
    inlet, finder, barrel, bottom = (
        -ratio * diameter
        for ratio in (shape.inlet_height, shape.finder_length, shape.barrel_length, shape.height)
    )
    right = [(wall, 0.0), (wall, barrel), (spout, bottom)]
    pen.line("OUTLINE", *right, *((-x, y) for x, y in reversed(right)), closed=True)
    pen.line("OUTLINE", (-wall, barrel), (wall, barrel))
    pen.line("HIDDEN", (-pipe, 0), (-pipe, finder), (pipe, finder), (pipe, 0))
    pen.line("NOT-SIZED", (-pipe, 0), (-pipe, stub), (pipe, stub), (pipe, 0))
    pen.line("CENTRE", (0, stub + pen.text_height), (0, bottom - pen.text_height))
    left = -wall
    if shape.axial:
        vanes = max(barrel, finder, -stub)
        for side in (-1, 1):
            pen.line("NOT-SIZED", (side * wall, 0), (side * pipe, vanes), (side * wall, vanes))
    else:
        left -= _DUCT * diameter
        pen.line("OUTLINE", (-wall, 0), (left, 0), (left, inlet), (-wall, inlet))
        pen.upright((left, inlet), (left, 0), left - pen.lane(1))
        if shape.has_slot_inlet:
            edge = -wall * math.sin(slot_angle(shape))
            pen.line("HIDDEN", (-wall, inlet), (0, inlet), (0, 0))
            pen.line("HIDDEN", (edge, inlet), (edge, 0))
    pen.upright((pipe, finder), (wall, 0), wall + pen.lane(1))
    pen.upright((wall, barrel), (wall, 0), wall + pen.lane(2))
    pen.upright((wall, barrel), (spout, bottom), wall + pen.lane(2))
    pen.upright((spout, bottom), (wall, 0), wall + pen.lane(3))
    pen.across((-pipe, stub), (pipe, stub), stub + pen.lane(1), diameter=True)
    pen.across((-wall, 0), (wall, 0), stub + pen.lane(2), diameter=True)
    pen.across((-spout, bottom), (spout, bottom), bottom - pen.lane(1.2), diameter=True)


def plan(pen: Pen, shape: Shape, diameter: float) -> None:
    """The view from above."""
    wall, width = diameter / 2, shape.inlet_width * diameter
    rings(pen, "OUTLINE", shape, diameter)
    if shape.dust_outlet_diameter not in (1, shape.outlet_diameter):
        pen.arc("HIDDEN", (0, 0), shape.dust_outlet_diameter * wall)
    left = -wall - _DUCT * diameter
    if shape.axial:
        pen.upright((0, wall - width), (0, wall), -wall - pen.lane(1))
        return
    if shape.has_slot_inlet:
        near, far, layer, meets = wall - width, wall, "OUTLINE", -wall * math.sin(slot_angle(shape))
    else:
        near, far, layer, meets = wall, wall + width, "NOT-SIZED", 0
        pen.arc(layer, (0, width / 2), wall + width / 2, (-90, 90))
    pen.line(layer, (0, far), (left, far), (left, near), (meets, near))
    pen.upright((left, near), (left, far), left - pen.lane(1))


def rings(pen: Pen, layer: str, shape: Shape, diameter: float) -> None:
    """The barrel and the finder from above, which are also the edges of the roof."""
    reach = diameter / 2 + pen.text_height
    pen.line("CENTRE", (-reach, 0), (reach, 0))
    pen.line("CENTRE", (0, -reach), (0, reach))
    for lane, ratio in ((1.3, shape.outlet_diameter), (2.7, 1)):
        radius = ratio * diameter / 2
        pen.arc(layer, (0, 0), radius)
        pen.across((-radius, 0), (radius, 0), -diameter / 2 - pen.lane(lane), diameter=True)
