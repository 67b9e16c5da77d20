"""The outline of one cyclone, which the datasheet, the page and the DXF file all draw."""

from __future__ import annotations

import math
from typing import TypeAlias

from sizing.physics.geometry import Shape

Point: TypeAlias = tuple[float, float]

# The models do not size the pipe ends, so they are drawn at these ratios to D.
_OUTLET_PIPE_LENGTH = 0.25
_INLET_DUCT_LENGTH = 0.35
_VANE_DEPTH = 0.25


class Outline:
    """The edges of one cyclone in elevation and plan, in the unit of `diameter`.

    The origin is the centre of the roof. In elevation x runs to the right and z up, so the body
    lies below z = 0. In plan y runs away from the viewer. A tangential inlet comes from the left,
    on the far side.
    """

    def __init__(self, shape: Shape, diameter: float) -> None:
        self.shape = shape
        self.diameter = diameter
        self.radius = diameter / 2
        self.finder_radius = shape.outlet_diameter * self.radius
        self.dust_outlet_radius = shape.dust_outlet_diameter * self.radius
        self.inlet_width = shape.inlet_width * diameter

        self.pipe_top = _OUTLET_PIPE_LENGTH * diameter
        self.inlet_bottom = -shape.inlet_height * diameter
        self.finder_bottom = -shape.finder_length * diameter
        self.barrel_bottom = -shape.barrel_length * diameter
        self.cone_bottom = -shape.height * diameter
        self.vane_bottom = max(self.barrel_bottom, self.finder_bottom, -_VANE_DEPTH * diameter)

        # The x of the open end of the inlet duct. An axial tube has no duct.
        self.left = -self.radius if shape.axial else -self.radius - _INLET_DUCT_LENGTH * diameter
        # An inlet too wide for a slot beside the vortex finder wraps round outside the barrel.
        self.has_scroll = not (shape.axial or shape.has_slot_inlet)
        # The y of each side of the inlet.
        self.inlet_near = self.radius if self.has_scroll else self.radius - self.inlet_width
        self.inlet_far = self.radius + self.inlet_width if self.has_scroll else self.radius

    def body(self) -> list[Point]:
        """The corners of the barrel and the cone, in elevation."""
        right = [
            (self.radius, 0.0),
            (self.radius, self.barrel_bottom),
            (self.dust_outlet_radius, self.cone_bottom),
        ]
        return right + [(-x, z) for x, z in reversed(right)]

    def cone_joint(self) -> list[Point]:
        """The line where the barrel meets the cone, in elevation."""
        return [(-self.radius, self.barrel_bottom), (self.radius, self.barrel_bottom)]

    def finder(self) -> list[Point]:
        """The vortex finder below the roof, in elevation."""
        return self._gas_outlet(self.finder_bottom)

    def outlet_pipe(self) -> list[Point]:
        """The gas outlet above the roof, in elevation."""
        return self._gas_outlet(self.pipe_top)

    def vanes(self) -> list[list[Point]]:
        """A sketch of an axial tube's vane on each side, in elevation."""
        wall, finder, bottom = self.radius, self.finder_radius, self.vane_bottom
        return [[(s * wall, 0), (s * finder, bottom), (s * wall, bottom)] for s in (-1, 1)]

    def duct_elevation(self) -> list[Point]:
        """The inlet duct outside the barrel, in elevation."""
        wall, bottom = -self.radius, self.inlet_bottom
        return [(wall, 0), (self.left, 0), (self.left, bottom), (wall, bottom)]

    def duct_plan(self) -> list[Point]:
        """The inlet duct in plan: its far side, its open end and its near side."""
        near, far = self.inlet_near, self.inlet_far
        end = 0 if self.has_scroll else self.slot_edge()
        return [(0, far), (self.left, far), (self.left, near), (end, near)]

    def scroll(self) -> tuple[Point, float]:
        """The centre and the radius of the half circle that sketches a scroll, in plan."""
        return (0, self.inlet_width / 2), self.radius + self.inlet_width / 2

    def slot_angle(self) -> float:
        """The angle of the barrel that a slot inlet opens, in radians: cos θ = (R − b)/R."""
        return math.acos(1 - 2 * self.shape.inlet_width)

    def slot_edge(self) -> float:
        """The x at which a slot inlet's near side meets the barrel."""
        return -self.radius * math.sin(self.slot_angle())

    def _gas_outlet(self, end: float) -> list[Point]:
        radius = self.finder_radius
        return [(-radius, 0), (-radius, end), (radius, end), (radius, 0)]
