"""An installation in plan and elevation: flat figures in m, which the SVG and the DXF both draw."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

from sizing.output.arrangement.parts import MOST_DRAWN, Installation, Kind, Part
from sizing.output.display import Display
from sizing.output.outline import Point

Bounds: TypeAlias = tuple[float, float, float, float]  # left, bottom, right, top
LineStyle: TypeAlias = Literal[
    "detail", "hidden", "centre", "leader", "flow", "ground", "earth", "plot", "person"
]

LETTER_WIDTH = 0.58  # a generous mean, in font sizes
PERSON_HEIGHT = 1.75  # m
_MOST_CENTRE_LINES = 300  # any more would merge
# The right half of a standing figure from the neck down, in m.
_PERSON = (
    *((0.04, 1.52), (0.05, 1.48), (0.19, 1.44), (0.23, 1.38), (0.27, 0.82), (0.21, 0.8)),
    *((0.165, 1.26), (0.15, 1.02), (0.17, 0.86), (0.135, 0.06), (0.18, 0), (0.04, 0), (0, 0.8)),
)
# From the furthest to the nearest. In plan, the casing's lid and the plenums are left off.
_PLAN_ORDER: tuple[Kind, ...] = (
    *("casing", "manifold", "inlet header", "inlet", "scroll", "barrel"),
    *("outlet pipe", "branch", "outlet duct", "outlet header"),
)
_ELEVATION_ORDER: tuple[Kind, ...] = (
    *("casing", "inlet plenum", "outlet plenum", "outlet duct", "outlet header", "manifold"),
    *("inlet header", "inlet", "air lock", "hopper", "cone", "barrel", "scroll", "outlet pipe"),
)
# How far up a part its leader ends, where that is not halfway.
_LEADER_HEIGHTS = {"cone": 0.35, "inlet plenum": 0.35, "outlet plenum": 0.9}


class Face(NamedTuple):
    """A part's silhouette: a convex polygon, anticlockwise about `at`. It hides earlier faces."""

    kind: Kind
    corners: tuple[Point, ...]
    at: Point
    radius: float = 0.0  # of a circle about `at`, which has no corners

    @property
    def points(self) -> list[Point]:
        """The corners in the view, or points round a circle."""
        if self.radius:
            return _circle(*self.at, self.radius, 32)[1:]
        return [(self.at[0] + x, self.at[1] + y) for x, y in self.corners]


class Line(NamedTuple):
    """A line through points, drawn over the faces."""

    style: LineStyle
    points: list[Point]


class Label(NamedTuple):
    """One line of text. `at` is on its baseline."""

    text: str
    at: Point
    anchor: Literal["start", "middle", "end"] = "start"


class Dimension(NamedTuple):
    """A dimension between two points, whose line is at this y, or at this x if it is vertical."""

    start: Point
    end: Point
    line: float
    is_vertical: bool = False
    prefix: str = ""

    @property
    def length(self) -> float:
        """What it measures."""
        return abs(self.end[self.is_vertical] - self.start[self.is_vertical])


@dataclass
class Annotations:
    """What is drawn over and round a view's faces, for text of one size `em`, in m."""

    em: float
    lines: list[Line] = field(default_factory=list)
    labels: list[Label] = field(default_factory=list)
    dimensions: list[Dimension] = field(default_factory=list)

    def arrow(self, tail: Point, tip: Point) -> None:
        """Add an arrow for the gas."""
        length = math.dist(tail, tip)
        head = min(0.6 * self.em, length / 2)
        x, y = ((tip[axis] - tail[axis]) / length * head for axis in (0, 1))
        left, right = ((tip[0] - x - s * y, tip[1] - y + s * x) for s in (0.4, -0.4))
        self.lines += [Line("flow", [tail, tip]), Line("flow", [left, tip, right])]

    def bounds(self) -> Bounds:
        """The room that they take, which holds the faces too."""
        em, points = self.em, [point for line in self.lines for point in line.points]
        for text, (x, y), anchor in self.labels:
            width = len(text) * LETTER_WIDTH * em
            left = x - width * {"start": 0, "middle": 0.5, "end": 1}[anchor]
            points += [(left, y - 0.3 * em), (left + width, y + em)]
        for start, end, line, is_vertical, prefix in self.dimensions:
            middle = (start[is_vertical] + end[is_vertical]) / 2
            half = (len(prefix) + 7) * LETTER_WIDTH * em / 2
            for along in (start[is_vertical], end[is_vertical], middle - half, middle + half):
                points.append((line + 0.4 * em, along) if is_vertical else (along, line - 0.4 * em))
            points += [start, end]
        return _bounds(points)


class Plan:
    """The view from above, on the plot. `plot` is its sides along and across the rows."""

    title = "Plan"

    def __init__(self, bank: Installation, plot: tuple[float, float] | None) -> None:
        self.bank, self.plot = bank, plot

    @cached_property
    def faces(self) -> list[Face]:
        """The parts, from the lowest up."""
        return _faces(self.bank.parts, _PLAN_ORDER, axis=1)

    @cached_property
    def _plot_outline(self) -> list[Point]:
        """The plot's corners, with the bank in the middle."""
        if not self.plot:
            return []
        length, width = self.bank.space.length, self.bank.space.width
        x, y = (length - self.plot[0]) / 2, (width - self.plot[1]) / 2
        return [(x, y), (length - x, y), (length - x, width - y), (x, width - y), (x, y)]

    @cached_property
    def _centre_lines(self) -> list[Line]:
        """A grid on the cyclones' axes, for a bank that has too many to draw."""
        bank, space = self.bank, self.bank.space
        if bank.count <= MOST_DRAWN:
            return []
        xs = [bank.centre(0, column)[0] for column in _marked(space.per_row)]
        ys = [bank.centre(row, 0)[1] for row in _marked(space.rows)]
        along = [Line("centre", [(xs[0], y), (xs[-1], y)]) for y in ys]
        return along + [Line("centre", [(x, ys[0]), (x, ys[-1])]) for x in xs]

    def annotations(self, em: float) -> Annotations:
        """The plot, the gas's way in and out, and the length and the width."""
        bank, found = self.bank, Annotations(em)
        length, width = bank.space.length, bank.space.width
        left, low, right, high = 0.0, 0.0, length, width
        if self._plot_outline:
            found.lines.append(Line("plot", self._plot_outline))
            left, low, right, high = _bounds([*self._plot_outline, (0, 0), (length, width)])
        found.lines += self._centre_lines

        if bank.has_header:
            x = bank.space.duct_diameter / 2
            found.arrow((x, low - 1.8 * em), (x, -0.2 * em))
            found.arrow((x, width + 0.2 * em), (x, high + 1.8 * em))
            found.labels.append(Label("Gas in", (x + 0.6 * em, low - 1.5 * em)))
            found.labels.append(Label("Gas out", (x + 0.6 * em, high + 0.7 * em)))
            low -= 1.6 * em
            if bank.manifold_width > 1.5 * em:
                for y in {bank.manifold_y(row) for row in bank.drawn_rows}:
                    found.arrow((2 * x + min(2.5 * em, bank.space.pitch), y), (2 * x, y))
        else:
            y = width / 2 if bank.is_axial else bank.manifold_y(0)
            found.arrow((left - 3.4 * em, y), (-0.2 * em, y))
            found.arrow((length + 0.2 * em, y), (right + 4 * em, y))
            # A single row's manifold is at the edge, where a dimension's line would cross them.
            y += -1.3 * em if bank.space.rows == 1 else 0.6 * em
            found.labels.append(Label("Gas in", (left - 0.5 * em, y), "end"))
            found.labels.append(Label("Gas out", (right + 0.5 * em, y)))
            right += 4.2 * em

        found.dimensions += [
            Dimension((0, 0), (length, 0), low - 2 * em),
            Dimension((length, 0), (length, width), right + 2 * em, True),
        ]
        if self._plot_outline:
            near, corner, far = self._plot_outline[:3]
            found.dimensions += [
                Dimension(near, corner, low - 3.8 * em, prefix="Plot "),
                Dimension(corner, far, right + 3.8 * em, True, prefix="Plot "),
            ]
        return found


class Elevation:
    """The view of the nearest row. A casing's near wall is left off."""

    title = "Elevation"

    def __init__(self, bank: Installation, display: Display) -> None:
        self.bank, self.display = bank, display

    @cached_property
    def faces(self) -> list[Face]:
        """The parts, from the furthest forward."""
        return _faces([part for part in self.bank.parts if not part.row], _ELEVATION_ORDER, axis=2)

    def annotations(self, em: float) -> Annotations:
        """The ground, a person, the parts' names and the heights."""
        bank, found = self.bank, Annotations(em, list(self._details))
        length, top = bank.space.length, bank.space.overall_height
        self._name_parts(found)
        line = length + 2 * em
        if not bank.has_header:  # a header's gas leaves away from the viewer
            found.arrow((length + 0.2 * em, bank.outlet_axis), (line - 0.4 * em, bank.outlet_axis))
            line += em

        levels = [0, bank.discharge, bank.dust_outlet, bank.roof, top]
        found.dimensions += [
            Dimension((length, low), (length, high), line, True)
            for low, high in pairwise(levels)
            if high - low > 2.2 * em
        ]
        line += 1.8 * em if found.dimensions else 0
        found.dimensions.append(Dimension((length, 0), (length, top), line, True))

        x = line + 0.8 * em + 0.3
        found.lines += [Line("person", points) for points in _person(x)]
        left, right = -1.5 * em, x + 0.3 + 0.5 * em
        found.lines.append(Line("ground", [(left, 0), (right, 0)]))
        for step in range(1, min(int((right - left) / (0.8 * em)), 200) + 1):
            x = left + step * 0.8 * em
            found.lines.append(Line("earth", [(x, 0), (x - 0.45 * em, -0.45 * em)]))
        return found

    @cached_property
    def _details(self) -> list[Line]:
        """The manifold behind the bodies, the air locks' rotors, and any axes left bare."""
        bank, lines = self.bank, []
        if bank.count > MOST_DRAWN:
            xs = (bank.centre(0, column)[0] for column in _marked(bank.space.per_row))
            lines += [Line("centre", [(x, bank.dust_outlet), (x, bank.roof)]) for x in xs]
        for face in self.faces:
            if face.kind == "manifold":
                lines.append(Line("hidden", [*face.points, face.points[0]]))
            if face.kind == "air lock":
                left, low, right, high = _bounds(face.points)
                x, y = (left + right) / 2, (low + high) / 2
                radius = 0.4 * min(right - left, high - low)
                rim = _circle(x, y, radius, 12)
                lines.append(Line("detail", rim))
                lines += [Line("detail", [rim[vane], rim[vane + 6]]) for vane in (1, 3, 5)]
        return lines

    @cached_property
    def _names(self) -> list[tuple[Point, Kind, list[str]]]:
        """The point that each leader goes to, with its part and its text, from the ground up."""
        bank = self.bank
        size = f"Ø{self.display.scale('length').text(bank.outline.diameter, trim=True)}"
        duct = f"Ø{metres_or_feet(self.display, bank.space.duct_diameter)}"
        names: dict[Kind, list[str]] = {
            "air lock": ["Air lock"],
            "hopper": ["Hopper"],
            "cone": ["Tube" if bank.is_axial else "Cyclone", size],
        }
        if bank.is_axial:
            names |= {"inlet plenum": ["Inlet plenum"], "outlet plenum": ["Outlet plenum"]}
        elif bank.has_header:
            names |= {"inlet header": ["Inlet header"], "outlet header": ["Outlet duct", duct]}
        else:
            names |= {
                "manifold": ["Inlet manifold"],
                "outlet duct": ["Outlet duct", f"up to {duct}"],
            }
        leftmost = {face.kind: face for face in reversed(self.faces)}
        found = [
            (_left_edge(leftmost[kind], _LEADER_HEIGHTS.get(kind, 0.5)), kind, texts)
            for kind, texts in names.items()
            if kind in leftmost
        ]
        return sorted(found, key=lambda each: each[0][1])

    def _name_parts(self, found: Annotations) -> None:
        """A column of names at the left, each on a leader. The inlet's ends in an arrow."""
        em, floor = found.em, 0.2 * found.em
        for target, kind, texts in self._names:
            y = max(target[1], floor + (1.1 * len(texts) - 0.6) * em)
            for number, text in enumerate(texts):
                at = -2.6 * em, y - (0.35 + 1.1 * number) * em
                found.labels.append(Label(text, at, "end"))
            end = target
            if kind in ("manifold", "inlet plenum"):
                end = -1.5 * em, target[1]
                found.arrow(end, (-0.1 * em, target[1]))
            found.lines.append(Line("leader", [(-2.3 * em, y), (-1.9 * em, y), end]))
            floor = y + em


def metres_or_feet(display: Display, length: float) -> str:
    """A length on the drawing, with its unit."""
    scale = display.scale("height")
    decimals = 1 if display.units == "us" and scale.of(length) >= 1 else 2
    return f"{scale.of(length):.{decimals}f} {scale.symbol}"


def _faces(parts: list[Part], order: tuple[Kind, ...], axis: int) -> list[Face]:
    """The silhouettes in x and one other axis. Parts that repeat share theirs."""
    hulls: dict[int, tuple[Point, ...]] = {}
    faces = []
    for kind in order:
        for part in (part for part in parts if part.kind == kind):
            if axis == 1 and part.radius:
                faces.append(Face(kind, (), part.at, part.radius))
                continue
            if id(part.vertices) not in hulls:
                hulls[id(part.vertices)] = _hull((each[0], each[axis]) for each in part.vertices)
            at = part.at if axis == 1 else (part.at[0], 0.0)
            faces.append(Face(kind, hulls[id(part.vertices)], at))
    return faces


def _hull(points: Iterable[Point]) -> tuple[Point, ...]:
    """The convex hull, anticlockwise, by Andrew's monotone chain. scipy's is slow to import."""
    ordered = sorted({(round(x, 9), round(y, 9)) for x, y in points})
    corners: list[Point] = []
    for sweep in (ordered, ordered[::-1]):
        chain: list[Point] = []
        for x, y in sweep:
            while len(chain) > 1:
                (x1, y1), (x2, y2) = chain[-2:]
                if (x2 - x1) * (y - y1) > (y2 - y1) * (x - x1):
                    break
                chain.pop()
            chain.append((x, y))
        corners += chain[:-1]
    return tuple(corners)


def _left_edge(face: Face, share: float) -> Point:
    """The point on a face's left edge at this share of its height."""
    points = face.points
    _, low, _, high = _bounds(points)
    y = low + share * (high - low)
    for (x1, y1), (x2, y2) in pairwise([*points, points[0]]):
        if y2 <= y < y1:
            return x1 + (x2 - x1) * (y - y1) / (y2 - y1), y
    return points[0]  # it has no height


def _marked(count: int) -> Iterable[int]:
    """The rows or the columns that get a centre line."""
    return range(count) if count <= _MOST_CENTRE_LINES else (0, count - 1)


def _bounds(points: list[Point]) -> Bounds:
    xs, ys = zip(*points, strict=True)
    return min(xs), min(ys), max(xs), max(ys)


def _circle(x: float, y: float, radius: float, sides: int) -> list[Point]:
    angles = (math.tau * (step % sides) / sides for step in range(sides + 1))
    return [(x + radius * math.cos(angle), y + radius * math.sin(angle)) for angle in angles]


def _person(x: float) -> Iterator[list[Point]]:
    """The head and the body of a person who stands at x."""
    head = (PERSON_HEIGHT - _PERSON[0][1]) / 2
    yield _circle(x, PERSON_HEIGHT - head, head, 16)
    body = [(x + side, z) for side, z in _PERSON] + [(x - side, z) for side, z in _PERSON[-2::-1]]
    yield [*body, body[0]]
