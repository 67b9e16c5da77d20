"""The plates of one cyclone, laid flat. They develop its inside surface."""

from __future__ import annotations

import math

from ezdxf.math import Vec2

from sizing.output.dxf.pen import Pen
from sizing.output.dxf.views import rings, slot_angle
from sizing.physics.geometry import Shape


def cone(pen: Pen, shape: Shape, diameter: float) -> None:
    """A ring sector. With slant s, its radii are s/(1 − B) and s B/(1 − B), and its outer arc is
    π D long. The origin is the middle of that arc."""
    layer, taper = "PATTERN-CONE", 1 - shape.dust_outlet_diameter
    if taper < 1e-9:
        _tube(pen, layer, diameter, shape.cone_length * diameter)
        return
    slant = math.hypot(shape.cone_length, taper / 2) * diameter
    outer = slant / taper
    inner, half = outer - slant, 90 * diameter / outer
    apex, angles = Vec2(0, -outer), (90 - half, 90 + half)
    (inner_right, inner_left), (outer_right, outer_left) = (
        [apex + Vec2.from_deg_angle(angle, radius) for angle in angles] for radius in (inner, outer)
    )
    pen.arc(layer, apex, outer, angles)
    pen.arc(layer, apex, inner, angles)
    pen.line(layer, inner_left, outer_left)
    pen.line(layer, inner_right, outer_right)
    pen.angle(apex, outer, angles, pen.lane(1))
    has_room = slant > pen.lane(5)  # for the radii to be written on the plate
    pen.radius(apex, inner, 90 + half / 3, pen.lane(2) if has_room else slant + pen.lane(3))
    pen.radius(apex, outer, 90 - half / 3, pen.lane(-2 if has_room else 3))
    pen.along(inner_left, outer_left, pen.lane(1 if half < 135 else -1))
    # The chords let it be marked out where the apex is off the plate.
    pen.across(outer_left, outer_right, pen.lane(2.2) if half < 90 else outer_left.y - pen.lane(2))
    if half < 90:
        pen.across(inner_left, inner_right, inner_left.y - pen.lane(1.2))


def barrel(pen: Pen, shape: Shape, diameter: float) -> None:
    """With the opening for a slot inlet, opposite the seam."""
    height = shape.barrel_length * diameter
    _tube(pen, "PATTERN-BARREL", diameter, height)
    if shape.has_slot_inlet:
        width, foot = slot_angle(shape) * diameter / 2, height - shape.inlet_height * diameter
        left = (math.pi * diameter - width) / 2
        right = left + width
        pen.box("CUT-OUT", left, foot, right, height)
        pen.across((0, height), (left, height), height + pen.lane(1))
        pen.across((left, height), (right, height), height + pen.lane(1))
        pen.upright((right, height), (right, foot), right + pen.lane(1))


def finder(pen: Pen, shape: Shape, diameter: float) -> None:
    """Its length below the roof."""
    _tube(pen, "PATTERN-FINDER", shape.outlet_diameter * diameter, shape.finder_length * diameter)


def roof(pen: Pen, shape: Shape, diameter: float) -> None:
    """The ring between the finder and the barrel."""
    rings(pen, "PATTERN-ROOF", shape, diameter)


def _tube(pen: Pen, layer: str, diameter: float, height: float) -> None:
    girth = math.pi * diameter
    pen.box(layer, 0, 0, girth, height)
    pen.across((0, 0), (girth, 0), -pen.lane(1.2))
    pen.upright((0, 0), (0, height), -pen.lane(1))
