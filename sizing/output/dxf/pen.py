"""A DXF document, and a pen that draws on it in true size."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeAlias

from ezdxf.document import Drawing
from ezdxf.enums import InsertUnits, TextEntityAlignment
from ezdxf.filemanagement import new
from ezdxf.math import Vec2

from sizing.output.display import printable

Point: TypeAlias = tuple[float, float] | Vec2
# Each layer's colour number, line type, and line weight in hundredths of a millimetre.
_LAYERS = {
    "OUTLINE": (7, "Continuous", 50),
    "HIDDEN": (8, "HIDDEN", 25),
    "CENTRE": (1, "CENTER", 18),
    "NOT-SIZED": (8, "PHANTOM", 25),
    "PATTERN-CONE": (7, "Continuous", 50),
    "PATTERN-BARREL": (7, "Continuous", 50),
    "PATTERN-FINDER": (7, "Continuous", 50),
    "PATTERN-ROOF": (7, "Continuous", 50),
    "CUT-OUT": (6, "Continuous", 35),
    "DIMENSIONS": (150, "Continuous", 18),
    "TEXT": (7, "Continuous", 25),
    "BORDER": (7, "Continuous", 35),
}
# The general arrangement has layers and styles of its own, whose names start with this.
ARRANGEMENT = "GA-"
_ARRANGEMENT_LAYERS = {
    "CYCLONES": (7, "Continuous", 35),
    "INLET": (32, "Continuous", 35),
    "OUTLET": (150, "Continuous", 35),
    "HOPPERS": (7, "Continuous", 35),
    "AIR-LOCKS": (7, "Continuous", 25),
    "CASING": (7, "Continuous", 35),
    "FLOW": (150, "Continuous", 35),
    "GROUND": (7, "Continuous", 50),
    "PLOT": (1, "PHANTOM", 35),
    "PERSON": (8, "Continuous", 18),
} | {name: _LAYERS[name] for name in ("HIDDEN", "CENTRE", "DIMENSIONS", "TEXT", "BORDER")}
# Dashes and gaps, in text heights.
_DASHES = {
    "HIDDEN": (0.8, -0.4),
    "CENTER": (3, -0.4, 0.5, -0.4),
    "PHANTOM": (1.4, -0.25, 0.25, -0.25, 0.25, -0.25),
}
_STYLE = "CYCLONE"
_ALIGNMENTS = {
    "start": TextEntityAlignment.LEFT,
    "middle": TextEntityAlignment.CENTER,
    "end": TextEntityAlignment.RIGHT,
}
# Where a CAD program would see the start of a code: %%c, a field, or \U+00D8.
_CONTROL_CODES = re.compile(r"%(?=[%<])|\\(?=[UMum]\+)|\^")


def new_drawing(*, inches: bool, text_height: float, decimals: int) -> Drawing:
    """An empty drawing with its units, and the shop drawing's layers and styles."""
    drawing = new("R2010", units=InsertUnits.Inches if inches else InsertUnits.Millimeters)
    drawing.header["$MEASUREMENT"] = int(not inches)
    drawing.styles.add(_STYLE, font="arial.ttf")
    add_styles(drawing, "", text_height, decimals)
    drawing.header["$DIMSTYLE"] = _STYLE
    return drawing


def add_styles(drawing: Drawing, prefix: str, text_height: float, decimals: int) -> None:
    """Add one sheet's layers, with line types and a dimension style to suit its text."""
    for name, dashes in _DASHES.items():
        lengths = [length * text_height for length in dashes]
        drawing.linetypes.add(prefix + name, [sum(map(abs, lengths)), *lengths])
    for name, (colour, line, weight) in (_ARRANGEMENT_LAYERS if prefix else _LAYERS).items():
        linetype = prefix + line if line in _DASHES else line
        drawing.layers.add(prefix + name, color=colour, linetype=linetype, lineweight=weight)
    sizes = {"dimtxt": 1, "dimasz": 0.9, "dimgap": 0.45, "dimexo": 0.4, "dimexe": 0.3}
    settings: dict[str, Any] = {key: size * text_height for key, size in sizes.items()}
    settings |= {"dimdec": decimals, "dimadec": 2, "dimdsep": ord("."), "dimzin": 8, "dimlfac": 1}
    settings |= {"dimtxsty": _STYLE, "dimtad": 1, "dimtih": 0, "dimtoh": 0, "dimcen": 0}
    settings |= dict.fromkeys(("dimclrd", "dimclre", "dimclrt"), _LAYERS["DIMENSIONS"][0])
    drawing.dimstyles.add(prefix + _STYLE, dxfattribs=settings)


@dataclass(frozen=True)
class Pen:
    """A pen for model space. Points are measured from its origin, and angles are in degrees."""

    drawing: Drawing
    text_height: float
    origin: Vec2
    prefix: str = ""  # of the names of its layers and its dimension style

    def spacing(self, rows: float) -> float:
        """The distance from a part to a dimension line that is this many rows away."""
        return 2.8 * self.text_height * rows

    def line(self, layer: str, *points: Point, closed: bool = False) -> None:
        """A line, or a polyline through more than two points."""
        space, at = self.drawing.modelspace(), [self.origin + Vec2(point) for point in points]
        if len(at) == 2:
            space.add_line(at[0], at[1], dxfattribs=self._on(layer))
        else:
            space.add_lwpolyline(at, format="xy", close=closed, dxfattribs=self._on(layer))

    def box(self, layer: str, left: float, low: float, right: float, high: float) -> None:
        """A closed rectangle."""
        self.line(layer, (left, low), (right, low), (right, high), (left, high), closed=True)

    def arc(self, layer: str, centre: Point, radius: float, angles: Sequence[float] = ()) -> None:
        """An arc, anticlockwise from one angle to the other, or a circle if none are given."""
        space, at = self.drawing.modelspace(), self.origin + Vec2(centre)
        if angles:
            space.add_arc(at, radius, angles[0], angles[1], dxfattribs=self._on(layer))
        else:
            space.add_circle(at, radius, dxfattribs=self._on(layer))

    def text(self, text: str, at: Point, size: float = 1, *, anchor: str = "start") -> None:
        """One line of text, with its "start", "middle" or "end" at a point.

        It is a TEXT entity, which has fewer control codes than MTEXT. A space is put into any that
        the text holds, so that a CAD program prints them as typed.
        """
        entity = self.drawing.modelspace().add_text(
            _CONTROL_CODES.sub(r"\g<0> ", printable(text)),
            height=size * self.text_height,
            dxfattribs=self._on("TEXT") | {"style": _STYLE},
        )
        entity.set_placement(self.origin + Vec2(at), align=_ALIGNMENTS[anchor])

    def horizontal_dimension(
        self, start: Point, end: Point, y: float, *, diameter: bool = False
    ) -> None:
        """A horizontal dimension at this height."""
        self.linear_dimension(start, end, (Vec2(start).x, y), 0, "Ø" if diameter else "")

    def vertical_dimension(self, start: Point, end: Point, x: float) -> None:
        """A vertical dimension at this x."""
        self.linear_dimension(start, end, (x, Vec2(start).y), 90)

    def aligned_dimension(self, start: Point, end: Point, offset: float) -> None:
        """A dimension parallel to an edge, to the left of the way from its start to its end."""
        edge = Vec2(end) - Vec2(start)
        base = Vec2(start) + edge.orthogonal().normalize(offset)
        self.linear_dimension(start, end, base, 90 - (90 - edge.angle_deg) % 180)

    def radius_dimension(self, centre: Point, radius: float, angle: float, leader: float) -> None:
        """A radius on a leader, which points inwards if negative. The centre may be far away."""
        self.drawing.modelspace().add_radius_dim(
            self.origin + Vec2(centre),
            radius=radius,
            angle=angle,
            location=self.origin + Vec2(centre) + Vec2.from_deg_angle(angle, radius + leader),
            override={"dimtofl": 0, "dimtmove": 1, "dimtoh": 1, "dimtih": 1},
            **self._dimension_style(),
        ).render()

    def angle_dimension(
        self, centre: Point, radius: float, angles: Sequence[float], offset: float
    ) -> None:
        """The angle of an arc, shown outside it."""
        self.drawing.modelspace().add_angular_dim_cra(
            self.origin + Vec2(centre),
            radius,
            angles[0],
            angles[1],
            offset,
            **self._dimension_style(),
        ).render()

    def linear_dimension(
        self, start: Point, end: Point, base: Point, angle: float, before: str = ""
    ) -> None:
        """A dimension whose line passes through `base`, with any text before its figure."""
        # Taken against the way that its figure reads, a dimension's arrows come out reversed.
        first, last = sorted((Vec2(start), Vec2(end)), key=Vec2.from_deg_angle(angle).dot)
        # A figure that would cross its own extension lines goes under its line.
        under = Vec2(first.lerp(last).x, Vec2(base).y - 1.2 * self.text_height)
        is_cramped = not angle and under.y < first.y and last.x - first.x < 5 * self.text_height
        self.drawing.modelspace().add_linear_dim(
            self.origin + Vec2(base),
            self.origin + first,
            self.origin + last,
            override={"dimpost": f"{before}<>"} if before else None,
            angle=angle,
            location=self.origin + under if is_cramped else None,
            **self._dimension_style(),
        ).render()

    def _dimension_style(self) -> dict[str, Any]:
        return {"dimstyle": self.prefix + _STYLE, "dxfattribs": self._on("DIMENSIONS")}

    def _on(self, layer: str) -> dict[str, str]:
        return {"layer": self.prefix + layer}
