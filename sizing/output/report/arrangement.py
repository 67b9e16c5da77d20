"""The general arrangement as SVG, which needs no style sheet and suits a light or a dark page."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Iterable, Iterator, Sequence
from html import escape
from itertools import groupby, pairwise
from typing import NamedTuple

from sizing.output.arrangement import GeneralArrangement
from sizing.output.arrangement.views import (
    LETTER_WIDTH,
    Annotations,
    Dimension,
    Elevation,
    Face,
    Plan,
    metres_or_feet,
)
from sizing.output.blocks import Formatter
from sizing.output.display import Display, printable
from sizing.output.outline import Point

_FONT = 12  # px
_MARGIN, _GAP, _TITLE = 6, 20, 24  # px round the drawing, between the views and for a view's title
_LARGEST_PLOT = 5  # times the bank's size; on a larger one, the bank would be too small to read
_STEEL, _DIRTY, _CLEAN, _DUST = "#e4e9ee", "#f3d9a9", "#bfdcf0", "#c3cad2"
_FILLS = {
    **dict.fromkeys(("manifold", "inlet header", "inlet plenum", "inlet", "scroll"), _DIRTY),
    **dict.fromkeys(("outlet pipe", "branch", "outlet duct", "outlet header"), _CLEAN),
    "outlet plenum": _CLEAN,
    **dict.fromkeys(("hopper", "air lock", "casing"), _DUST),
}
_EDGE = "#27313b"  # on the parts' own fills, so the same on any page
_LINES = {
    "detail": f'stroke="{_EDGE}" stroke-width=".6"',
    "hidden": f'stroke="{_EDGE}" stroke-width=".7" stroke-dasharray="4 3"',
    "centre": 'stroke="#7d8791" stroke-width=".3"',
    "leader": 'stroke="#7d8791" stroke-width=".7"',
    "flow": 'stroke="#1f83c4" stroke-width="1.6" stroke-linecap="round"',
    "ground": 'stroke="currentColor" stroke-width="1.4"',
    "earth": 'stroke="#7d8791" stroke-width=".7"',
    "plot": 'stroke="#cf5a16" stroke-width="1.3" stroke-dasharray="12 3 2 3 2 3"',
    "person": 'fill="#7d8791"',
}


class _Placed(NamedTuple):
    """A view on the sheet. `origin` and `title_at` are in px, and y runs down."""

    view: Plan | Elevation
    annotations: Annotations
    origin: Point
    title_at: Point


class _Sheet(NamedTuple):
    """Both views at one scale, in px to the metre, and the px that they take."""

    scale: float
    views: list[_Placed]
    width: float
    height: float


def arrangement_svg(formatter: Formatter, width: int = 720, height: int = 560) -> str:
    """The bank in plan and elevation, or "" if there is no design or its shape is unknown.

    The text is 12 px when the drawing is shown `width` px wide. The views take at most `height` px,
    side by side or one above the other, and the notes follow.
    """
    answer = formatter.answer
    if answer.design is None or not answer.candidate.has_known_shape:
        return ""
    drawing = GeneralArrangement(formatter)
    size, notes = drawing.size, list(drawing.notes())
    with_plot = not drawing.plot or max(drawing.plot) <= _LARGEST_PLOT * size
    if drawing.plot and not with_plot:
        sides = " × ".join(metres_or_feet(formatter.display, side) for side in drawing.plot)
        notes.append(f"The plot, {sides}, is too large to show at this scale.")
    views = drawing.views(with_plot=with_plot)
    sheet = max(
        (_fitted(views, size, width - 2 * _MARGIN, height, stack) for stack in (True, False)),
        key=lambda sheet: sheet.scale,
    )
    parts = [f'<g transform="translate({(width - sheet.width) / 2:.1f} {_MARGIN})">']
    for placed in sheet.views:
        parts += _ViewWriter(placed, sheet.scale, formatter.display).elements()
    parts.append("</g>")

    description, y = drawing.description(), _MARGIN + sheet.height + _FONT
    letters = int((width - 2 * _MARGIN) / (LETTER_WIDTH * _FONT))
    for paragraph, weight in ((description, "bold"), (" ".join(notes), "normal")):
        for line in textwrap.wrap(printable(paragraph), letters):
            y += 1.3 * _FONT
            parts.append(_text(line, (_MARGIN, y), f'font-weight="{weight}"'))
    name = escape(printable(f"General arrangement in plan and elevation. {description}"))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="arrangement" role="img" '
        f'aria-label="{name}" viewBox="0 0 {width} {y + _MARGIN:.0f}" font-family="sans-serif" '
        f'font-size="{_FONT}" fill="currentColor" stroke-linejoin="round">'
        f"<desc>{escape(' '.join(notes))}</desc>{''.join(parts)}</svg>"
    )


def _fitted(
    views: Sequence[Plan | Elevation], size: float, width: float, height: float, is_stacked: bool
) -> _Sheet:
    """The sheet at the largest scale that fits, found by bisection as the text does not scale."""
    low, high = 10 / size, max(width, height) / size
    for _ in range(8):
        middle = (low * high) ** 0.5
        sheet = _laid_out(views, middle, is_stacked)
        low, high = (
            (middle, high) if sheet.width <= width and sheet.height <= height else (low, middle)
        )
    return _laid_out(views, low, is_stacked)


def _laid_out(views: Sequence[Plan | Elevation], scale: float, is_stacked: bool) -> _Sheet:
    """The plan above the elevation and in line with it, or to its left."""
    annotations = [view.annotations(_FONT / scale) for view in views]
    bounds = [[side * scale for side in each.bounds()] for each in annotations]
    leftmost, tallest = min(each[0] for each in bounds), max(each[3] - each[1] for each in bounds)
    placed, x, y, width, height = [], 0.0, 0.0, 0.0, 0.0
    for view, found, (left, low, right, high) in zip(views, annotations, bounds, strict=True):
        spare = 0 if is_stacked else (tallest - (high - low)) / 2
        origin = x - (leftmost if is_stacked else left), y + _TITLE + spare + high
        middle = origin[0] + view.bank.space.length * scale / 2
        placed.append(_Placed(view, found, origin, (middle, y + spare + _FONT)))
        width, height = max(width, origin[0] + right), max(height, origin[1] - low)
        x, y = (0, height + _GAP) if is_stacked else (width + _GAP, 0)
    return _Sheet(scale, placed, width, height)


class _ViewWriter:
    """The SVG elements of one view."""

    def __init__(self, placed: _Placed, scale: float, display: Display) -> None:
        self.placed, self.scale, self.display = placed, scale, display
        self._outlines: dict[tuple[Point, ...], str] = {}  # of the faces, most of which repeat

    def elements(self) -> Iterator[str]:
        view, found, _, title_at = self.placed
        yield _text(view.title.upper(), title_at, 'text-anchor="middle" font-weight="bold"')
        # Thinner edges keep small bodies from filling with ink.
        weight = min(0.9, max(0.25, view.bank.outline.diameter * self.scale / 20))
        for kind, faces in groupby(view.faces, lambda face: face.kind):
            yield (
                f'<g class="{kind.replace(" ", "-")}" fill="{_FILLS.get(kind, _STEEL)}" '
                f'stroke="{_EDGE}" stroke-width="{weight:.2f}">'
                f"{''.join(map(self._face, faces))}</g>"
            )
        for style, attributes in _LINES.items():
            if path := "".join(
                self._path(each.points) for each in found.lines if each.style == style
            ):
                fill = "" if style == "person" else ' fill="none"'
                yield f'<path class="{style}"{fill} {attributes} d="{path}"/>'
        for text, at, anchor in found.labels:
            yield _text(text, self._px(at), f'text-anchor="{anchor}"')
        for dimension in found.dimensions:
            yield self._dimension(dimension)

    def _face(self, face: Face) -> str:
        if face.radius:
            x, y = self._px(face.at)
            return f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{face.radius * self.scale:.2f}"/>'
        if face.corners not in self._outlines:
            self._outlines[face.corners] = _relative_path(face.corners, self.scale)
        return f'<path d="{self._path([face.at])}{self._outlines[face.corners]}"/>'

    def _dimension(self, dimension: Dimension) -> str:
        start, end, line, is_vertical, prefix = dimension
        ends = [(line, y) if is_vertical else (x, line) for x, y in (start, end)]
        (x1, y1), (x2, y2) = map(self._px, ends)
        extensions = self._path([start, ends[0]]) + self._path([end, ends[1]])
        ticks = "".join(f"M{x - 3:.1f} {y + 3:.1f}l6-6" for x, y in ((x1, y1), (x2, y2)))
        figure = prefix + metres_or_feet(self.display, dimension.length)
        if len(figure) * LETTER_WIDTH * _FONT > dimension.length * self.scale and not prefix:
            figure = figure.partition(" ")[0]
        x, y = (x1 + x2) / 2, (y1 + y2) / 2
        at = (x - 4, y) if is_vertical else (x, y - 4)
        turn = f' transform="rotate(-90 {at[0]:.1f} {at[1]:.1f})"' if is_vertical else ""
        return (
            f'<path fill="none" stroke="#7d8791" stroke-width=".5" d="{extensions}"/>'
            f'<path fill="none" stroke="currentColor" stroke-width=".7" '
            f'd="{self._path(ends)}{ticks}"/>' + _text(figure, at, f'text-anchor="middle"{turn}')
        )

    def _path(self, points: Iterable[Point]) -> str:
        return "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in map(self._px, points))

    def _px(self, point: Point) -> Point:
        x, y = self.placed.origin
        return x + point[0] * self.scale, y - point[1] * self.scale


def _relative_path(corners: tuple[Point, ...], scale: float) -> str:
    """A closed path from the pen's place. A small curve keeps only the corners that show."""
    points = [(round(x * scale, 1), round(-y * scale, 1)) for x, y in corners]
    kept = [(0.0, 0.0), points[0]]
    for point in points[1:]:
        if len(points) < 10 or math.dist(point, kept[-1]) > 0.6:
            kept.append(point)
    steps = (f"{x2 - x1:.1f} {y2 - y1:.1f}" for (x1, y1), (x2, y2) in pairwise(kept))
    return f"m{' '.join(steps)}z".replace(" -", "-")


def _text(text: str, at: Point, attributes: str) -> str:
    return f'<text x="{at[0]:.1f}" y="{at[1]:.1f}" {attributes}>{escape(text)}</text>'
