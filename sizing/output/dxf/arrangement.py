"""The general arrangement's sheet in the DXF file, with its hidden lines removed."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from ezdxf.document import Drawing
from ezdxf.math import BoundingBox, Vec2
from numpy.typing import NDArray

from sizing.output.arrangement import GeneralArrangement
from sizing.output.arrangement.views import Annotations, Face
from sizing.output.blocks import Formatter
from sizing.output.dxf.frame import frame
from sizing.output.dxf.pen import ARRANGEMENT, Pen, add_styles

_Points = NDArray[np.float64]  # a row for each point

_FONT_SIZE = 1.4  # over a DXF text's height, which is that of its capitals
_NARROWEST = 100  # text heights, which the notes and the title block need
_TOUCHING = 1e-7  # m; an edge that is no further than this inside a face still shows
_LAYERS = {
    **dict.fromkeys(("barrel", "cone", "scroll"), "CYCLONES"),
    **dict.fromkeys(("inlet", "manifold", "inlet header", "inlet plenum"), "INLET"),
    **dict.fromkeys(("outlet pipe", "branch", "outlet duct", "outlet header"), "OUTLET"),
    "outlet plenum": "OUTLET",
    "hopper": "HOPPERS",
    "air lock": "AIR-LOCKS",
    "casing": "CASING",
    "detail": "AIR-LOCKS",
    "hidden": "HIDDEN",
    "centre": "CENTRE",
    "leader": "TEXT",
    "flow": "FLOW",
    "ground": "GROUND",
    "earth": "GROUND",
    "plot": "PLOT",
    "person": "PERSON",
}


def draw_arrangement(drawing: Drawing, formatter: Formatter, corner: Vec2) -> BoundingBox:
    """Draw the sheet with its top right at a corner, and return its border."""
    arrangement = GeneralArrangement(formatter)
    space, unit = arrangement.bank.space, formatter.display.scale("length").of(1)
    height = float(f"{arrangement.size * unit / 60:.2g}")
    add_styles(drawing, ARRANGEMENT, height, decimals=int(formatter.display.units == "us"))
    pen = Pen(drawing, height, Vec2(), ARRANGEMENT)

    views = arrangement.views()
    annotations = [view.annotations(_FONT_SIZE * height / unit) for view in views]
    bounds = [[side * unit for side in each.bounds()] for each in annotations]
    taken = sum(right - left for left, _, right, _ in bounds)
    width = max(taken + pen.spacing(4), _NARROWEST * height)
    gap, tallest = (width - taken) / 3, max(high - low for _, low, _, high in bounds)
    pen = replace(pen, origin=corner - Vec2(width + pen.spacing(1), pen.spacing(1)))

    x = gap
    for view, found, (left, low, right, high) in zip(views, annotations, bounds, strict=True):
        top = -(tallest - (high - low)) / 2
        middle = x - left + space.length * unit / 2
        pen.text(view.title.upper(), (middle, top - 1.4 * height), 1.4, anchor="middle")
        placed = replace(pen, origin=pen.origin + Vec2(x - left, top - 4 * height - high))
        _draw_faces(placed, view.faces, unit)
        _draw_annotations(placed, found, unit)
        x += right - left + gap
    notes = [arrangement.description(), *arrangement.notes()]
    return frame(pen, formatter, "General arrangement", notes, width, -tallest - 7 * height)


def _draw_annotations(pen: Pen, found: Annotations, unit: float) -> None:
    for style, points in found.lines:
        pen.line(_LAYERS[style], *(Vec2(point) * unit for point in points))
    for text, at, anchor in found.labels:
        pen.text(text, Vec2(at) * unit, anchor=anchor)
    for start, end, line, is_vertical, prefix in found.dimensions:
        base = Vec2(line, start[1]) if is_vertical else Vec2(start[0], line)
        angle = 90 if is_vertical else 0
        pen.linear_dimension(Vec2(start) * unit, Vec2(end) * unit, base * unit, angle, prefix)


def _draw_faces(pen: Pen, faces: list[Face], unit: float) -> None:
    """Draw what shows of each face. A barrel's circle stays whole, for a CAD user to snap to."""
    polygons = [np.array(face.points) for face in faces]
    lows = np.array([polygon.min(axis=0) for polygon in polygons])
    highs = np.array([polygon.max(axis=0) for polygon in polygons])
    for position, (face, polygon) in enumerate(zip(faces, polygons, strict=True)):
        is_near = np.all((lows < highs[position]) & (highs > lows[position]), axis=1)
        covers = [polygons[other] for other in np.flatnonzero(is_near) if other > position]
        layer = _LAYERS[face.kind]
        if face.radius and (face.kind == "barrel" or not covers):
            pen.arc(layer, Vec2(face.at) * unit, face.radius * unit)
        else:
            for run in _visible_runs(polygon, covers):
                pen.line(layer, *(point * unit for point in run))


def _visible_runs(polygon: _Points, covers: list[_Points]) -> list[list[Vec2]]:
    """The stretches of a polygon's outline that no cover hides."""
    steps = np.roll(polygon, -1, axis=0) - polygon
    hidden = [_hidden_spans(polygon, steps, cover) for cover in covers]
    runs: list[list[Vec2]] = []
    for edge, (start, step) in enumerate(zip(Vec2.list(polygon), Vec2.list(steps), strict=True)):
        for first, last in _gaps(sorted(spans[edge] for spans in hidden)):
            if (last - first) * step.magnitude < 100 * _TOUCHING:
                continue
            if not (runs and runs[-1][-1].isclose(start + step * first)):
                runs.append([start + step * first])
            runs[-1].append(start + step * last)
    return runs


def _hidden_spans(starts: _Points, steps: _Points, cover: _Points) -> list[tuple[float, float]]:
    """The shares of each edge at which it enters and leaves a convex cover (Cyrus and Beck)."""
    sides = np.roll(cover, -1, axis=0) - cover
    inward = sides[:, ::-1] * (-1, 1) / np.hypot(*sides.T)[:, None]
    depths = starts @ inward.T - np.sum(cover * inward, axis=1) - _TOUCHING
    rates = steps @ inward.T
    crossings = -depths / np.where(rates, rates, 1)
    enters = np.where(rates > 0, crossings, 0).max(axis=1, initial=0)
    leaves = np.where(rates < 0, crossings, 1).min(axis=1, initial=1)
    leaves[np.any((rates == 0) & (depths < 0), axis=1)] = 0  # it runs alongside
    return list(zip(enters.tolist(), leaves.tolist(), strict=True))


def _gaps(spans: list[tuple[float, float]]) -> Iterator[tuple[float, float]]:
    """What sorted spans leave of the range from 0 to 1."""
    reached = 0.0
    for enters, leaves in spans:
        if enters < leaves:
            if enters > reached:
                yield reached, enters
            reached = max(reached, leaves)
    yield reached, 1
