"""The DXF file, in true size: the shop's drawing of one cyclone, and the general arrangement."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ezdxf import bbox, disassemble, zoom
from ezdxf.math import BoundingBox, Vec2

from sizing.errors import InputError
from sizing.output.blocks import UNKNOWN_SHAPE, Formatter
from sizing.output.dxf import patterns, views
from sizing.output.dxf.arrangement import draw_arrangement
from sizing.output.dxf.frame import LETTER_WIDTH, frame
from sizing.output.dxf.pen import Pen, new_drawing
from sizing.output.files import replacing
from sizing.output.outline import Outline
from sizing.physics.geometry import Shape


class _View(NamedTuple):
    """One titled view or flat pattern on the sheet."""

    title: str
    caption: str
    draw: Callable[[Pen, Outline], None]


def write_dxf(formatter: Formatter, path: Path) -> None:
    """Write the drawings of the answer's bank, in millimetres, or in inches for US units."""
    answer, scale = formatter.answer, formatter.display.scale("length")
    if answer.design is None:
        raise InputError(f"{path}: no design meets the limits, so there is none to draw; relax one")
    if not answer.candidate.has_known_shape:
        raise InputError(f"{path}: {UNKNOWN_SHAPE}")
    shape, diameter = answer.candidate.shape, scale.of(answer.design.diameter)
    outline = Outline(shape, diameter)
    inches = formatter.display.units == "us"
    # Text grows with a tall shape, but only so far: it must still fit the widths.
    height = float(f"{diameter * min(0.11, max(0.065, shape.height / 60)):.2g}")
    decimals = max(3 if inches else 1, 3 - math.floor(math.log10(diameter)))

    def new_pen() -> Pen:
        drawing = new_drawing(inches=inches, text_height=height, decimals=decimals)
        return Pen(drawing, height, Vec2())

    pen, left, foot = new_pen(), 0.0, 0.0
    for column in _columns(shape, answer.design.count):
        extents = [_extent(new_pen(), view, outline) for view in column]
        widths = [LETTER_WIDTH * height * max(1.4 * len(v.title), len(v.caption)) for v in column]
        width, top = max(*widths, *(extent.size.x for extent in extents)), 0.0
        for view, extent in zip(column, extents, strict=True):
            middle = left + width / 2
            pen.text(view.title, (middle, top - 1.4 * height), 1.4, anchor="middle")
            pen.text(view.caption, (middle, top - 3.4 * height), anchor="middle")
            top -= 5 * height
            origin = Vec2(middle - extent.center.x, top - extent.extmax.y)
            view.draw(replace(pen, origin=origin), outline)
            top -= extent.size.y + pen.spacing(1.3)
        left, foot = left + width + pen.spacing(1.5), min(foot, top)
    sheet = frame(pen, formatter, "Shop drawing", _notes(formatter), left - pen.spacing(1.5), foot)
    corner = Vec2(sheet.extmin.x - pen.spacing(2), sheet.extmax.y)
    sheet.extend(draw_arrangement(pen.drawing, formatter, corner))
    space = pen.drawing.modelspace()
    space.reset_extents(sheet.extmin, sheet.extmax)
    zoom.window(space, sheet.extmin, sheet.extmax)
    with replacing(path) as scratch:
        pen.drawing.saveas(scratch)


def _columns(shape: Shape, count: int) -> list[list[_View]]:
    """The views, in the columns in which they stand on the sheet."""

    def plate(name: str, draw: Callable[[Pen, Outline], None]) -> _View:
        return _View(name, f"Flat pattern, {count} off", draw)

    return [
        [_View("ELEVATION", "One cyclone", views.elevation)],
        [
            _View("PLAN", "From above", views.plan),
            *([] if shape.axial else [plate("ROOF", patterns.roof)]),
            plate("VORTEX FINDER", patterns.finder),
        ],
        [plate("BARREL", patterns.barrel), plate("CONE", patterns.cone)],
    ]


def _extent(scratch: Pen, view: _View, outline: Outline) -> BoundingBox:
    """The room that a view takes with its dimensions, found by drawing it."""
    view.draw(scratch, outline)
    parts = disassemble.recursive_decompose(scratch.drawing.modelspace())
    return bbox.extents(part for part in parts if part.dxftype() != "POINT")  # as at a cone's apex


def _notes(formatter: Formatter) -> Iterator[str]:
    answer = formatter.answer
    shape = answer.candidate.shape
    yield "These are inside dimensions, with no seam allowance."
    yield "Nor is plate thickness allowed for: add 3.14 times it to each rolled girth."
    yield "The finder's pattern is its length below the roof. Add what stands above."
    if shape.axial:
        yield "The inlet is the ring round the finder. Its vanes are not sized: they are a sketch."
    elif shape.has_slot_inlet:
        yield "Cut the barrel's inlet opening after rolling. The inlet may be of either hand."
    else:
        yield (
            "The inlet is too wide for a slot beside the finder. Its wrap-around scroll is a "
            "sketch: lay it out, then cut the barrel and extend the roof to suit."
        )
    yield "Not sized: plate thickness, flanges, duct lengths, hopper and supports."
    if answer.design_row and answer.design_row.get("vendor"):
        model = formatter.kind(answer.design_row)
        yield f"The proportions are the type's. For {model}, ask its maker."
