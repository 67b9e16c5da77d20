"""The flat patterns of one cyclone's plates, developed from its inside surface."""

from __future__ import annotations

import math

from ezdxf.math import Vec2

from sizing.output.dxf.pen import Pen
from sizing.output.dxf.views import rings
from sizing.output.outline import Outline


def cone(pen: Pen, outline: Outline) -> None:
    """Draw the cone's pattern, which is a sector of a ring.

    With slant length s, its radii are s/(1 − B) and s B/(1 − B), and its outer arc is π D long. The
    origin is the middle of that arc.
    """
    shape, diameter = outline.shape, outline.diameter
    layer, taper = "PATTERN-CONE", 1 - shape.dust_outlet_diameter
    if taper < 1e-9:
        _tube(pen, layer, diameter, shape.cone_length * diameter)
        return
    slant = math.hypot(shape.cone_length, taper / 2) * diameter
    outer = slant / taper
    inner, half_angle = outer - slant, 90 * diameter / outer
    apex, angles = Vec2(0, -outer), (90 - half_angle, 90 + half_angle)
    (inner_right, inner_left), (outer_right, outer_left) = (
        [apex + Vec2.from_deg_angle(angle, radius) for angle in angles] for radius in (inner, outer)
    )
    pen.arc(layer, apex, outer, angles)
    pen.arc(layer, apex, inner, angles)
    pen.line(layer, inner_left, outer_left)
    pen.line(layer, inner_right, outer_right)
    pen.angle_dimension(apex, outer, angles, pen.spacing(1))
    has_room = slant > pen.spacing(5)  # for the radii to be written on the plate
    pen.radius_dimension(
        apex, inner, 90 + half_angle / 3, pen.spacing(2) if has_room else slant + pen.spacing(3)
    )
    pen.radius_dimension(apex, outer, 90 - half_angle / 3, pen.spacing(-2 if has_room else 3))
    pen.aligned_dimension(inner_left, outer_left, pen.spacing(1 if half_angle < 135 else -1))
    # The chords let it be marked out where the apex is off the plate.
    pen.horizontal_dimension(
        outer_left,
        outer_right,
        pen.spacing(2.2) if half_angle < 90 else outer_left.y - pen.spacing(2),
    )
    if half_angle < 90:
        pen.horizontal_dimension(inner_left, inner_right, inner_left.y - pen.spacing(1.2))


def barrel(pen: Pen, outline: Outline) -> None:
    """Draw the barrel's pattern, with the opening for a slot inlet opposite the seam."""
    diameter, height = outline.diameter, -outline.barrel_bottom
    _tube(pen, "PATTERN-BARREL", diameter, height)
    if outline.shape.has_slot_inlet:
        width, foot = outline.slot_angle() * outline.radius, height + outline.inlet_bottom
        left = (math.pi * diameter - width) / 2
        right = left + width
        pen.box("CUT-OUT", left, foot, right, height)
        pen.horizontal_dimension((0, height), (left, height), height + pen.spacing(1))
        pen.horizontal_dimension((left, height), (right, height), height + pen.spacing(1))
        pen.vertical_dimension((right, height), (right, foot), right + pen.spacing(1))


def finder(pen: Pen, outline: Outline) -> None:
    """Draw the pattern of the vortex finder, for its length below the roof."""
    _tube(pen, "PATTERN-FINDER", 2 * outline.finder_radius, -outline.finder_bottom)


def roof(pen: Pen, outline: Outline) -> None:
    """Draw the roof, which is the ring between the vortex finder and the barrel."""
    rings(pen, "PATTERN-ROOF", outline)


def _tube(pen: Pen, layer: str, diameter: float, height: float) -> None:
    circumference = math.pi * diameter
    pen.box(layer, 0, 0, circumference, height)
    pen.horizontal_dimension((0, 0), (circumference, 0), -pen.spacing(1.2))
    pen.vertical_dimension((0, 0), (0, height), -pen.spacing(1))
