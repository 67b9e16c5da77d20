"""One cyclone to scale, in elevation and plan, as SVG.

Each dimension has a lane of its own at a fixed distance, so labels can't overlap on any shape.
"""

from __future__ import annotations

from html import escape

from sizing.output.display import Scale
from sizing.physics.geometry import Shape

_WIDTH, _LANE = 360, 24  # px
_STUB, _DUCT = 0.25, 0.3  # of D: the pipe ends that are drawn but not sized


class Drawing:
    """Both views share one scale. Lengths are ratios to D, measured from the axis and the roof."""

    def __init__(self, shape: Shape, diameter: float, scale: Scale) -> None:
        self.shape, self.diameter, self.scale = shape, diameter, scale
        self.unit = min(120, 380 / shape.height)  # px per D

    def elevation(self) -> str:
        """The side view."""
        s, u = self.shape, self.unit
        axis, roof = _WIDTH / 2, 2 * _LANE + 14 + _STUB * u
        left, right, stub = axis - u / 2, axis + u / 2, roof - _STUB * u
        barrel, bottom, finder = (
            roof + u * v for v in (s.barrel_length, s.height, s.finder_length)
        )
        pipe, spout = u * s.outlet_diameter / 2, u * s.dust_outlet_diameter / 2
        outline = [
            (left, roof),
            (right, roof),
            (right, barrel),
            (axis + spout, bottom),
            (axis - spout, bottom),
            (left, barrel),
        ]
        parts = [
            _polygon(outline, "body"),
            _line(left, barrel, right, barrel, "thin"),
            _box(axis - pipe, roof, axis + pipe, finder, "hidden"),
            _box(axis - pipe, stub, axis + pipe, roof, "body"),
            _line(axis, stub - 4, axis, bottom + 4, "axis"),
        ]
        outer = left - (0 if s.axial else _DUCT * u)
        if s.axial:
            for wall in (left, axis + pipe):
                gap = u * s.inlet_width
                parts.append(
                    _line(wall, roof + 3, wall + gap, roof + min(0.25 * u, barrel - roof), "edge")
                )
                parts.append(_arrow(wall + gap / 2, stub, wall + gap / 2, roof - 2))
        else:
            inlet = roof + u * s.inlet_height
            parts.append(_box(outer, roof, left, inlet, "body"))
            parts.append(_arrow(outer + 3, (roof + inlet) / 2, left - 3, (roof + inlet) / 2))
            parts.append(
                self._upright(outer - _LANE / 2, (roof, outer), (inlet, outer), "a", s.inlet_height)
            )
        parts += [
            self._upright(
                outer - _LANE * (0.5 if s.axial else 1.6),
                (roof, outer),
                (finder, axis - pipe),
                "S",
                s.finder_length,
            ),
            self._upright(right + _LANE, (roof, right), (barrel, right), "h", s.barrel_length),
            self._upright(
                right + 2 * _LANE, (barrel, right), (bottom, axis + spout), "Lc", s.cone_length
            ),
            self._upright(right + 3 * _LANE, (roof, right), (bottom, axis + spout), "H", s.height),
            self._level(stub - _LANE / 2, stub, pipe, "De", s.outlet_diameter),
            self._level(stub - 1.6 * _LANE, roof, u / 2, "D", 1),
            self._level(bottom + _LANE / 2, bottom, spout, "B", s.dust_outlet_diameter, below=True),
        ]
        return _svg(parts, bottom + 1.5 * _LANE, "Elevation")

    def plan(self) -> str:
        """The view from above."""
        s, u = self.shape, self.unit
        axis, centre = _WIDTH / 2, 2 * _LANE + u / 2
        top, outer, width = centre - u / 2, axis - u / 2 - _DUCT * u, u * s.inlet_width
        parts = [] if s.axial else [_box(outer, top, axis, top + width, "body")]
        for ratio, style in (
            (1, "body"),
            (s.outlet_diameter, "body"),
            (s.dust_outlet_diameter, "hidden"),
        ):
            parts.append(
                f'<circle class="{style}" cx="{axis}" cy="{centre:.1f}" r="{u * ratio / 2:.1f}"/>'
            )
        if not s.axial:
            parts.append(_arrow(outer + 3, top + width / 2, outer + _DUCT * u, top + width / 2))
        reach = axis if s.axial else outer
        parts += [
            _line(axis - u / 2 - 4, centre, axis + u / 2 + 4, centre, "axis"),
            _line(axis, top - 4, axis, top + u + 4, "axis"),
            self._upright(
                outer - _LANE / 2, (top, reach), (top + width, reach), "b", s.inlet_width
            ),
            self._upright(
                axis + u / 2 + _LANE,
                (centre - u * s.outlet_diameter / 2, axis),
                (centre + u * s.outlet_diameter / 2, axis),
                "De",
                s.outlet_diameter,
            ),
            self._level(top + u + _LANE / 2, centre, u / 2, "D", 1, below=True),
        ]
        return _svg(parts, top + u + 1.5 * _LANE, "Plan")

    def _label(self, symbol: str, ratio: float) -> str:
        return escape(f"{symbol} {self.scale.number(ratio * self.diameter, trim=True)}")

    def _upright(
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

    def _level(
        self, y: float, edge: float, half: float, symbol: str, ratio: float, *, below: bool = False
    ) -> str:
        """A horizontal dimension across the axis."""
        ends = _WIDTH / 2 - half, _WIDTH / 2 + half
        leaders = "".join(
            _line(x, edge, x, y, "thin") + _line(x - 3, y + 3, x + 3, y - 3, "tick") for x in ends
        )
        baseline = y + (16 if below else -5)
        text = f'<text x="{_WIDTH / 2}" y="{baseline:.1f}">{self._label(symbol, ratio)}</text>'
        return leaders + _line(ends[0], y, ends[1], y, "tick") + text


def _line(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return f'<path class="{style}" d="M{x1:.1f} {y1:.1f}L{x2:.1f} {y2:.1f}"/>'


def _polygon(points: list[tuple[float, float]], style: str) -> str:
    return f'<polygon class="{style}" points="{" ".join(f"{x:.1f},{y:.1f}" for x, y in points)}"/>'


def _box(x1: float, y1: float, x2: float, y2: float, style: str) -> str:
    return _polygon([(x1, y1), (x2, y1), (x2, y2), (x1, y2)], style)


def _arrow(x1: float, y1: float, x2: float, y2: float) -> str:
    """The gas going in: to the right, or down."""
    head = (
        [(x2 - 3, y2 - 6), (x2 + 3, y2 - 6)] if x1 == x2 else [(x2 - 6, y2 - 3), (x2 - 6, y2 + 3)]
    )
    return _line(x1, y1, x2, y2, "flow") + _polygon([(x2, y2), *head], "flow")


def _svg(parts: list[str], height: float, name: str) -> str:
    opening = (
        f'<svg class="drawing" viewBox="0 0 {_WIDTH} {height:.0f}" role="img" aria-label="{name}">'
    )
    return f"{opening}{''.join(parts)}</svg>"
