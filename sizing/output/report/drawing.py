"""One cyclone to scale, in elevation and plan, as SVG.

Each dimension has a row of its own at a fixed distance, so labels can't overlap on any shape.
"""

from __future__ import annotations

from html import escape
from itertools import pairwise

from sizing.output.display import Scale
from sizing.output.outline import Outline, Point
from sizing.physics.geometry import Shape

_WIDTH = 360  # px
_AXIS = _WIDTH / 2
_SPACING = 24  # px between rows of dimensions


class Drawing:
    """The elevation and the plan of one cyclone, at one scale, with their dimensions."""

    def __init__(self, shape: Shape, diameter: float, scale: Scale) -> None:
        self.shape, self.diameter, self.scale = shape, diameter, scale
        self._outline = Outline(shape, min(120, 380 / shape.height))  # in px

    def elevation(self) -> str:
        """The side view."""
        shape, outline = self.shape, self._outline
        top = 2 * _SPACING + 14
        roof = top + outline.pipe_top
        left, right = _AXIS + outline.left, _AXIS + outline.radius
        barrel, bottom = roof - outline.barrel_bottom, roof - outline.cone_bottom
        parts = [
            _polygon(_placed(outline.body(), roof), "body"),
            _polyline(_placed(outline.cone_joint(), roof), "thin"),
            _polygon(_placed(outline.finder(), roof), "hidden"),
            _polygon(_placed(outline.outlet_pipe(), roof), "body"),
            _line(_AXIS, top - 4, _AXIS, bottom + 4, "axis"),
        ]
        if shape.axial:
            middle = (outline.radius + outline.finder_radius) / 2
            parts += [_polyline(_placed(vane, roof), "edge") for vane in outline.vanes()]
            parts += [_arrow(x, top, x, roof - 2) for x in (_AXIS - middle, _AXIS + middle)]
        else:
            inlet = roof - outline.inlet_bottom
            middle = (roof + inlet) / 2
            parts += [
                _polygon(_placed(outline.duct_elevation(), roof), "body"),
                _arrow(left + 3, middle, _AXIS - outline.radius - 3, middle),
                self._vertical(
                    left - _SPACING / 2, (roof, left), (inlet, left), "a", shape.inlet_height
                ),
            ]
        finder_x = left - _SPACING * (0.5 if shape.axial else 1.6)
        finder_end = roof - outline.finder_bottom, _AXIS - outline.finder_radius
        roof_end, barrel_end = (roof, right), (barrel, right)
        cone_end = bottom, _AXIS + outline.dust_outlet_radius
        parts += [
            self._vertical(finder_x, (roof, left), finder_end, "S", shape.finder_length),
            self._vertical(right + _SPACING, roof_end, barrel_end, "h", shape.barrel_length),
            self._vertical(right + 2 * _SPACING, barrel_end, cone_end, "Lc", shape.cone_length),
            self._vertical(right + 3 * _SPACING, roof_end, cone_end, "H", shape.height),
            self._horizontal(top - _SPACING / 2, top, "De", shape.outlet_diameter),
            self._horizontal(top - 1.6 * _SPACING, roof, "D", 1),
            self._horizontal(
                bottom + _SPACING / 2, bottom, "B", shape.dust_outlet_diameter, below=True
            ),
        ]
        return _svg(parts, bottom + 1.5 * _SPACING, "Elevation")

    def plan(self) -> str:
        """The view from above."""
        shape, outline = self.shape, self._outline
        radius, finder = outline.radius, outline.finder_radius
        far = 2 * _SPACING
        centre = far + outline.inlet_far
        near, bottom = centre - outline.inlet_near, centre + radius
        left, right = _AXIS + outline.left, _AXIS + radius
        parts = []
        if outline.has_scroll:
            _, scroll = outline.scroll()
            right = _AXIS + scroll
            arc = f"M{_AXIS} {far}A{scroll:.1f} {scroll:.1f} 0 0 1 {_AXIS} {bottom:.1f}"
            parts.append(f'<path class="body" d="{arc}"/>')
        if not shape.axial:
            # Closed through the centre, so that the barrel hides the edges that are not plate.
            parts.append(_polygon(_placed([*outline.duct_plan(), (0, 0)], centre), "body"))
        for r, style in (
            (radius, "body"),
            (finder, "body"),
            (outline.dust_outlet_radius, "hidden"),
        ):
            parts.append(f'<circle class="{style}" cx="{_AXIS}" cy="{centre:.1f}" r="{r:.1f}"/>')
        if not shape.axial:
            parts.append(_arrow(left + 3, (far + near) / 2, _AXIS - radius, (far + near) / 2))
        edge = _AXIS if shape.axial else left
        finder_ends = (centre - finder, _AXIS), (centre + finder, _AXIS)
        parts += [
            _line(_AXIS - radius - 4, centre, _AXIS + radius + 4, centre, "axis"),
            _line(_AXIS, centre - radius - 4, _AXIS, bottom + 4, "axis"),
            self._vertical(left - _SPACING / 2, (far, edge), (near, edge), "b", shape.inlet_width),
            self._vertical(right + _SPACING, *finder_ends, "De", shape.outlet_diameter),
            self._horizontal(bottom + _SPACING / 2, centre, "D", 1, below=True),
        ]
        return _svg(parts, bottom + 1.5 * _SPACING, "Plan")

    def _label(self, symbol: str, ratio: float) -> str:
        return escape(f"{symbol} {self.scale.number(ratio * self.diameter, trim=True)}")

    def _vertical(
        self,
        x: float,
        start: tuple[float, float],
        end: tuple[float, float],
        symbol: str,
        ratio: float,
    ) -> str:
        """A vertical dimension at x. Each end is its height and the x of the edge it measures."""
        leaders = "".join(
            _line(edge, y, x, y, "thin") + _line(x - 3, y + 3, x + 3, y - 3, "tick")
            for y, edge in (start, end)
        )
        place = f"translate({x - 5:.1f} {(start[0] + end[0]) / 2:.1f}) rotate(-90)"
        text = f'<text transform="{place}">{self._label(symbol, ratio)}</text>'
        return leaders + _line(x, start[0], x, end[0], "tick") + text

    def _horizontal(
        self, y: float, edge: float, symbol: str, ratio: float, *, below: bool = False
    ) -> str:
        """A diameter's dimension at y, for the part whose edge is at the height `edge`."""
        half = ratio * self._outline.radius
        ends = _AXIS - half, _AXIS + half
        leaders = "".join(
            _line(x, edge, x, y, "thin") + _line(x - 3, y + 3, x + 3, y - 3, "tick") for x in ends
        )
        baseline = y + (16 if below else -5)
        text = f'<text x="{_AXIS}" y="{baseline:.1f}">{self._label(symbol, ratio)}</text>'
        return leaders + _line(ends[0], y, ends[1], y, "tick") + text


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<path class="{style}" d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"/>'


def _polygon(points: list[Point], style: str) -> str:
    return f'<polygon class="{style}" points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}"/>'


def _polyline(points: list[Point], style: str) -> str:
    return "".join(_line(*start, *end, style) for start, end in pairwise(points))


def _placed(points: list[Point], origin_y: float) -> list[Point]:
    """The outline's points on the page, where y runs down."""
    return [(_AXIS + x, origin_y - y) for x, y in points]


def _arrow(x1: float, y1: float, x2: float, y2: float) -> str:
    """An arrow for the gas going in, which points to the right or down."""
    head = (
        [(x2 - 3, y2 - 6), (x2 + 3, y2 - 6)] if x1 == x2 else [(x2 - 6, y2 - 3), (x2 - 6, y2 + 3)]
    )
    return _line(x1, y1, x2, y2, "flow") + _polygon([(x2, y2), *head], "flow")


def _svg(parts: list[str], height: float, name: str) -> str:
    opening = (
        f'<svg class="drawing" viewBox="0 0 {_WIDTH} {height:.0f}" role="img" aria-label="{name}">'
    )
    return f"{opening}{''.join(parts)}</svg>"
