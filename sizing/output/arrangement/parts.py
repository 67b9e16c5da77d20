"""The parts of a bank in three dimensions, placed within the space that its layout reports.

Lengths are in m. x runs along the rows, y across them and z up, from the ground under one corner.
The layout fixes the pitch, the levels and the ducts' areas. All other proportions are a sketch.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from functools import cached_property
from typing import Literal, NamedTuple, TypeAlias

from sizing.output.outline import Outline
from sizing.physics.geometry import Shape
from sizing.physics.layout import Arrangement

Vertex: TypeAlias = tuple[float, float, float]
Range: TypeAlias = tuple[float, float]
Kind: TypeAlias = Literal[
    "casing",
    "air lock",
    "hopper",
    "manifold",
    "inlet header",
    "inlet plenum",
    "outlet plenum",
    "inlet",
    "cone",
    "scroll",
    "barrel",
    "outlet pipe",
    "branch",
    "outlet duct",
    "outlet header",
]

MOST_DRAWN = 400  # cyclones; a larger bank shows those at its ends
_HOPPER_DIAMETER = 0.7  # over D
_HOPPER_CONE = 0.55  # the share of a hopper's height that tapers
_DUST_VALVE = 0.3  # m, the widest opening of an air lock
_CIRCLE = [(math.cos(math.tau * step / 32), math.sin(math.tau * step / 32)) for step in range(32)]


class Part(NamedTuple):
    """A solid: the convex hull of its vertices, moved along the ground by `at`.

    A pipe that joins a round wall runs on into it, and is cut to that wall when it is made.
    """

    kind: Kind
    vertices: tuple[Vertex, ...]
    at: tuple[float, float] = (0.0, 0.0)
    row: int = 0  # the nearest row that it serves
    radius: float = 0.0  # in plan, if it is round about `at`


class Installation:
    """A bank with its ducts, hoppers and air locks.

    Each pair of rows faces a rectangular manifold with the area of its share of the main duct, and
    a round outlet duct lies above that. With more than two rows, headers at x = 0 join them.
    Axial tubes stand in a casing, under a sloping plate that parts the gas in from the gas out.
    """

    def __init__(
        self, shape: Shape, count: int, diameter: float, space: Arrangement, discharge_height: float
    ) -> None:
        self.count, self.space, self.is_axial = count, space, shape.axial
        self.outline = Outline(shape, diameter)
        self.has_header = space.rows > 2 and not shape.axial
        self.manifold_width = space.duct_diameter / math.sqrt(math.ceil(space.rows / 2))

        self.discharge = discharge_height
        self.dust_outlet = discharge_height + space.hopper_height
        self.roof = self.dust_outlet + shape.height * diameter
        self.outlet_axis = space.overall_height - space.duct_diameter / 2

        self._start = space.duct_diameter if self.has_header else 0.0  # the x of the first pitch
        self._scroll = self.outline.inlet_far - self.outline.radius  # how far it stands out
        self._branch_radius = min(self.outline.finder_radius, self.manifold_width / 2)

    @property
    def lacks_headroom(self) -> bool:
        """Whether the inlet duct is too deep for the height of the roofs, and is cut short."""
        return not self.is_axial and math.pi / 4 * self.space.duct_diameter > self.roof

    def centre(self, row: int, column: int) -> tuple[float, float]:
        """The x and y of a cyclone's axis."""
        pitch = self.space.pitch
        manifolds = 0.0 if self.is_axial else (row + 1) // 2 * self.manifold_width
        x = self._start + (column + 0.5) * pitch + self._scroll / 2
        return x, (row + 0.5) * pitch + manifolds

    def manifold_y(self, row: int) -> float:
        """The y of the axis of the manifold that feeds a row."""
        return (row // 2 + 0.5) * (2 * self.space.pitch + self.manifold_width)

    @cached_property
    def drawn_rows(self) -> list[int]:
        """Every row, or the outer pairs of a bank that has too many to draw."""
        rows = range(self.space.rows)
        if self.count <= MOST_DRAWN:
            return list(rows)
        return [row for row in rows if row < 4 or row // 2 >= rows[-1] // 2 - 1]

    @cached_property
    def parts(self) -> list[Part]:
        """Every part that is drawn."""
        parts = list(self._casing() if self.is_axial else self._ducts())
        near, far = (list(self._cyclone(side)) for side in (1, -1))
        for row in self.drawn_rows:
            columns = list(range(self._count_in(row)))
            if self.count > MOST_DRAWN and len(columns) > 8:
                columns = columns[:4] + columns[-4:]
            for column in columns:
                at = self.centre(row, column)
                parts += [part._replace(at=at, row=row) for part in (far if row % 2 else near)]
                if self.is_axial:
                    parts.append(self._outlet_tube(at, row))
        return parts

    def _count_in(self, row: int) -> int:
        """The cyclones in a row. Any empty places are at the end of the far rows."""
        return math.ceil((self.count - row) / self.space.rows)

    def _cyclone(self, side: int) -> Iterator[Part]:
        """One cyclone about its axis. `side` is the sign of y towards its manifold."""
        outline, roof = self.outline, self.roof
        radius, joint = outline.radius, roof + outline.barrel_bottom
        yield _upright("barrel", (roof, radius), (joint, radius))
        yield _upright("cone", (joint, radius), (self.dust_outlet, outline.dust_outlet_radius))
        if self.is_axial:
            return
        levels = roof + outline.inlet_bottom, roof
        across = -outline.inlet_far, -outline.inlet_near
        yield Part("inlet", _box(across, (0, side * self.space.pitch / 2), levels))
        if outline.has_scroll:
            (_, shift), reach = outline.scroll()
            half = [(reach * cos - shift, -side * reach * sin) for cos, sin in _CIRCLE[:17]]
            yield Part("scroll", tuple((x, y, z) for x, y in half for z in levels))

        pipe, branch, axis = outline.finder_radius, self._branch_radius, self.outlet_axis
        mitre = tuple((x, y, axis - side * y) for x, y, _ in _ring(0, branch))
        stub = _ring(roof, pipe) + _ring(roof + pipe, pipe)
        yield Part("outlet pipe", stub + mitre, radius=pipe)
        end = side * (self.space.pitch + self.manifold_width) / 2
        yield Part("branch", mitre + tuple((x, end, z) for x, _, z in mitre))

        valve = min(2 * outline.dust_outlet_radius, _DUST_VALVE)
        if self.space.hopper_height:
            wide = max(_HOPPER_DIAMETER * radius, outline.dust_outlet_radius)
            knee = self.discharge + _HOPPER_CONE * self.space.hopper_height
            levels_and_radii = (self.dust_outlet, wide), (knee, wide), (self.discharge, valve / 2)
            yield _upright("hopper", *levels_and_radii)
        yield from self._air_lock(valve, outline.diameter)

    def _air_lock(self, opening: float, room: float) -> Iterator[Part]:
        """An air lock under a hopper's opening, which leaves some height to take the dust away."""
        if self.discharge:
            size = min(1.4 * opening, room)
            sides, height = (-size / 2, size / 2), min(size, 0.6 * self.discharge)
            yield Part("air lock", _box(sides, sides, (self.discharge - height, self.discharge)))

    def _ducts(self) -> Iterator[Part]:
        """The manifolds, the outlet ducts and any headers. Each tapers as its flow does."""
        space, radius, branch = self.space, self.manifold_width / 2, self._branch_radius
        for row in (row for row in self.drawn_rows if row % 2 == 0):
            y, columns = self.manifold_y(row), self._count_in(row)
            first, last = (self.centre(row, column)[0] for column in (0, columns - 1))
            sides, area = (y - radius, y + radius), math.pi * radius**2
            deep, shallow = (self._inlet_levels(area / n, 2 * radius) for n in (1, columns))
            mouth = _box((self._start, self._start), sides, deep)
            yield Part("manifold", mouth + _box((last, last), sides, shallow), row=row)

            small = max(branch, radius / math.sqrt(columns))
            if self.has_header:
                rings = (self._start / 2, radius), (first, radius), (last + branch, small)
            else:
                rings = (first - branch, small), (last, radius), (space.length, radius)
            duct = (
                (x, y + across, self.outlet_axis + up)
                for ring in rings
                for across, up, x in _ring(*ring)
            )
            yield Part("outlet duct", tuple(duct), row=row)
        if self.has_header:
            yield from self._headers()

    def _headers(self) -> Iterator[Part]:
        """The inlet header, which starts at y = 0, and the outlet header, which ends opposite."""
        main, radius = self.space.duct_diameter, self.manifold_width / 2
        first, last = self.manifold_y(0), self.manifold_y(self.space.rows - 1)
        levels = self._inlet_levels(math.pi / 4 * main**2, main)
        yield Part("inlet header", _box((0, main), (0, last + radius), levels))
        rings = (first - radius, radius), (last, main / 2), (self.space.width, main / 2)
        header = (
            (main / 2 + across, y, self.outlet_axis + up)
            for ring in rings
            for across, up, y in _ring(*ring)
        )
        yield Part("outlet header", tuple(header))

    def _inlet_levels(self, area: float, width: float) -> Range:
        """The bottom and the top of an inlet duct, which is level with the roofs."""
        depth = max(area / width, -self.outline.inlet_bottom)
        return max(0.0, self.roof - depth), self.roof

    def _casing(self) -> Iterator[Part]:
        """What axial tubes share: the casing, the two plenums, the hopper and its air lock."""
        length, width, top = self.space.length, self.space.width, self.space.overall_height
        along, across, low = (0, length), (0, width), self._plate(length)
        yield Part("casing", _box(along, across, (self.dust_outlet, self.roof)))
        inlet, outlet = (0, 0), (length, length)
        dirty = _box(inlet, across, (self.roof, top)) + _box(outlet, across, (self.roof, low))
        yield Part("inlet plenum", dirty)
        clean = _box(inlet, across, (top, top)) + _box(outlet, across, (low, top))
        yield Part("outlet plenum", clean)

        middle, valve = (length / 2, width / 2), min(_DUST_VALVE, length / 4, width / 4)
        xs, ys = ((centre - valve / 2, centre + valve / 2) for centre in middle)
        rim = _box(along, across, (self.dust_outlet, self.dust_outlet))
        yield Part("hopper", rim + _box(xs, ys, (self.discharge, self.discharge)))
        yield from (part._replace(at=middle) for part in self._air_lock(valve, min(length, width)))

    def _plate(self, x: float) -> float:
        """The level of the sloping plate between a casing's plenums."""
        return self.space.overall_height - self.space.duct_diameter * x / self.space.length

    def _outlet_tube(self, at: tuple[float, float], row: int) -> Part:
        """An axial tube's outlet, which rises through the inlet plenum to the sloping plate."""
        radius = self.outline.finder_radius
        foot = _ring(self.roof, radius)
        head = tuple((x, y, self._plate(at[0] + x)) for x, y, _ in foot)
        return Part("outlet pipe", foot + head, at, row, radius)


def _ring(level: float, radius: float) -> tuple[Vertex, ...]:
    return tuple((radius * cos, radius * sin, level) for cos, sin in _CIRCLE)


def _upright(kind: Kind, *rings: tuple[float, float]) -> Part:
    """A round part about the z axis, from its radius at each level."""
    vertices = tuple(vertex for ring in rings for vertex in _ring(*ring))
    return Part(kind, vertices, radius=max(radius for _, radius in rings))


def _box(xs: Range, ys: Range, zs: Range) -> tuple[Vertex, ...]:
    return tuple((x, y, z) for x in xs for y in ys for z in zs)
