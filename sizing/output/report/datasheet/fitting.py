"""Fitting the datasheet on two sheets, by estimating the height of its text.

The page runs no script, so it can't measure itself. The estimates err on the high side. If they
are still too low, the print takes another sheet, as the styles clip nothing.
"""

from __future__ import annotations

import math
import unicodedata
from collections.abc import Sequence
from itertools import accumulate
from typing import NamedTuple

from sizing.output.blocks import Block

# Inside margins of 10 mm, A4 is the narrower paper and Letter the shorter.
_WIDTH, _HEIGHT = 190.0, 256.0  # mm
_FONT_SIZES = (9.0, 8.5, 8.0, 7.5, 7.0, 6.5, 6.0)  # pt
_LARGEST_CARRIED_FONT = 7.0  # pt; only from here down may text run on to the second sheet
_MM_PER_POINT = 25.4 / 72
_AMPLE_DRAWINGS, _LEAST_DRAWINGS = 130.0, 100.0  # mm
_LEAST_BODY = 45.0  # mm, which the table of dimensions needs
_BOLD = 0.92  # the width of plain text over that of bold
_BODY_SHARE = 0.4  # of the drawings' height
# These are in em, and follow datasheet.css.
_LINE, _HEADING, _NOTE_GAP = 1.25, 2.35, 0.15
_TABLE_LINE, _ROW_PADDING, _CELL_PADDING = 1.15, 0.3, 0.9
_HEADER_AND_FOOTER = 5.5
_TITLE_BLOCK_ROWS = ((2, 2, 2), (2, 1, 1, 1, 1), (2, 4))  # each field's sixths of the width


class Fit(NamedTuple):
    """How the text is set. What the first sheet can't hold goes below the drawings."""

    font_size: float  # pt
    first_sections: int  # how many rows of tables are on the first sheet
    first_notes: int  # and how many notes
    arrangement_height: int  # mm
    body_height: int  # mm, for the views of one cyclone


def fit(
    fields: Sequence[tuple[str, str]],
    bank: str,
    result: str,
    sections: Sequence[Sequence[Block]],
    notes: Sequence[str],
) -> Fit:
    """The largest font at which the first sheet holds everything, or else the two sheets do."""
    for size in _FONT_SIZES:
        em = size * _MM_PER_POINT
        width = _WIDTH / em
        free = _HEIGHT / em - _HEADER_AND_FOOTER - _title_block_height(fields, width)
        free -= 1.3 * _LINE * _lines(bank, _BOLD * width / 1.3)
        room = free - _LINE * _lines(result, _BOLD * width)
        heights = [_row_height(row, width) for row in sections]
        heights += [_note_height(note, width) for note in notes]
        heights[len(sections)] += _HEADING
        count = sum(total <= room for total in accumulate(heights))
        carried = heights[count:]
        # The second sheet has a line for the result, and headings for the drawings and the notes.
        drawings = (free - _LINE - _HEADING * (3 if carried else 2) - sum(carried)) * em
        if not carried or (size <= _LARGEST_CARRIED_FONT and drawings >= _AMPLE_DRAWINGS):
            break
    drawings = max(drawings, _LEAST_DRAWINGS)
    body = max(_LEAST_BODY, _BODY_SHARE * drawings)
    first = min(count, len(sections))
    return Fit(size, first, count - first, math.floor(drawings - body), math.floor(body))


def _note_height(note: str, width: float) -> float:
    return _LINE * _lines(note, width - 2) + _NOTE_GAP


def _title_block_height(fields: Sequence[tuple[str, str]], width: float) -> float:
    texts, height = iter(text for _, text in fields), 0.0
    for row in _TITLE_BLOCK_ROWS:
        lines = max(_lines(next(texts), width * sixths / 6 - 1) for sixths in row)
        height += 1.5 + _LINE * lines
    return height


def _row_height(blocks: Sequence[Block], width: float) -> float:
    """The height of blocks that stand side by side."""
    own = (width - 2 * (len(blocks) - 1)) / len(blocks)
    return max(
        _HEADING + _table_height(block, own) + sum(_note_height(note, own) for note in block.notes)
        for block in blocks
    )


def _table_height(block: Block, width: float) -> float:
    """Columns share the width as a browser shares it: each gets its longest word, and then more."""
    rows = [block.header, *block.rows] if block.header else list(block.rows)
    columns = list(zip(*rows, strict=True))
    least = [
        max(_width(word) for cell in cells for word in [*cell.split(), ""]) for cells in columns
    ]
    most = [max(_width(line) for cell in cells for line in cell.split("\n")) for cells in columns]
    spare = width - _CELL_PADDING * len(columns) - sum(least)
    share = min(1.0, max(0.0, spare / max(sum(most) - sum(least), 1e-9)))
    widths = [low + share * (high - low) + 1e-6 for low, high in zip(least, most, strict=True)]
    return sum(_ROW_PADDING + _TABLE_LINE * max(map(_lines, row, widths)) for row in rows)


def _lines(text: str, width: float) -> int:
    """How many lines the text takes in a width in em, broken between words."""
    count = 0
    for line in text.split("\n"):
        count, used = count + 1, 0.0
        for word in line.split():
            own = _width(word)
            if used and used + own > width:
                count, used = count + 1, 0.0
            if own > width:  # it is broken anywhere
                count, own = count + int(own // width), own % width
            used += own + _width(" ")
    return count


def _width(text: str) -> float:
    """The text's width in em, in Arial or a font of its widths."""
    return sum(map(_letter_width, text))


def _letter_width(letter: str) -> float:
    if letter in " .,:;'/()[]-fijlrtI":
        return 0.3
    if unicodedata.east_asian_width(letter) in "WF":
        return 1.0
    if letter in "mwMW%@":
        return 0.9
    return 0.72 if letter.isupper() else 0.57
