"""The border, the notes and the title block of a sheet in the DXF file."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Iterator

from ezdxf.math import BoundingBox, Vec2

from sizing.output.blocks import Formatter
from sizing.output.display import printable
from sizing.output.dxf.pen import Pen
from sizing.output.title_block import title_block
from sizing.problem.duties import typical_dust_warnings
from sizing.version import __version__

LETTER_WIDTH = 0.8  # a generous mean width, in text heights
_LINE_SPACING = 1.8  # from one line of text to the next, in text heights
_BLANK = "_" * 16


def frame(
    pen: Pen, formatter: Formatter, name: str, notes: Iterable[str], right: float, foot: float
) -> BoundingBox:
    """Frame the views that lie between the pen's origin and (right, foot), and return the border.

    The notes and the title block go under the views.
    """
    height, margin, divide = pen.text_height, pen.spacing(1), 0.58 * right
    numbered = [(f"{n}. {note}", 1.0) for n, note in enumerate(_notes(formatter, notes), 1)]
    blocks = (0, divide - margin, numbered), (divide + margin, right, list(_title(formatter, name)))
    bottom = foot
    for start, end, paragraphs in blocks:
        y = foot - margin / 2
        for text, size in paragraphs:
            letters = int((end - start) / (LETTER_WIDTH * height * size))
            indent = "    " if size == 1 else ""
            for line in textwrap.wrap(
                printable(text), letters, subsequent_indent=indent, break_on_hyphens=False
            ):
                y -= _LINE_SPACING * height * size
                pen.text(line, (start, y), size)
        bottom = min(bottom, y - margin)
    corners = (-margin, bottom), (right + margin, margin)
    pen.box("BORDER", *corners[0], *corners[1])
    pen.line("BORDER", (-margin, foot), (right + margin, foot))
    pen.line("BORDER", (divide, foot), (divide, bottom))
    return BoundingBox(pen.origin + Vec2(corner) for corner in corners)


def _title(formatter: Formatter, name: str) -> Iterator[tuple[str, float]]:
    """The lines of the title block, each with its size in text heights."""
    answer = formatter.answer
    assert answer.design_row
    fields = dict(title_block(answer.scenario))
    yield fields.pop("Title") or "Cyclone bank", 1.6
    yield f"{formatter.size(answer.design_row)} {answer.candidate.shape.label}", 1.3
    yield name, 1.3
    for label, text in fields.items():
        yield f"{label}: {text.strip() or _BLANK}", 1
    unit = "inches" if formatter.display.units == "us" else "millimetres"
    yield f"Units: {unit} ({formatter.display.scale('length').symbol}). True size, 1:1.", 1
    yield f"Made by cyclone-sizing {__version__}.", 1


def _notes(formatter: Formatter, own: Iterable[str]) -> Iterator[str]:
    """A sheet's own notes, after those that no sheet may go without."""
    if formatter.answer.status == "fail":
        yield "THIS DESIGN BREAKS A LIMIT. See its rating before building it."
    yield from map(formatter.display.message, typical_dust_warnings(formatter.answer.scenario.dust))
    yield from own
