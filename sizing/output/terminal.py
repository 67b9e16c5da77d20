"""Blocks as text in 80 columns."""

from __future__ import annotations

import io
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace

from rich.cells import cell_len
from rich.console import Console
from rich.table import Table
from rich.text import Text

from sizing.output.blocks import Aside, Block, Formatter, Notable, warnings_block
from sizing.output.display import printable
from sizing.output.summary import brief, summary
from sizing.output.summary.headline import headline
from sizing.output.summary.quotes import quotes

WIDTH, MOST_LINES = 80, 45
_GAP, _LEAST_LABEL, _LONGEST_WORD, _LONGEST_FIGURE = 2, 12, 20, 30  # characters
_FIGURE_SPACE = re.compile(r"(?<=\d) (?=[%×]|[mµk]?(m|Pa|W)\b)|(?<=[×≥≤]) ")
_STYLES = {"good": "green", "bad": "red", "notable": "yellow", "total": "bold", "": ""}


def _text(value: str, style: str = "") -> Text:
    """Text objects are never read as markup, so a user's "[bold]" stays as it is."""
    return Text(printable(value), style=f"{style} {_STYLES[getattr(value, 'tone', '')]}".strip())


def render(
    blocks: Iterable[Block], *, top: Iterable[Text] = (), colour: bool = False, tight: bool = False
) -> str:
    """The blocks, a blank line apart unless they must be tight."""
    page = io.StringIO()
    console = Console(
        file=page, width=WIDTH, force_terminal=colour, force_jupyter=False, legacy_windows=False
    )
    for line in top:
        console.print(line)
    for block in blocks:
        if not tight:
            console.print()
        if block.title:
            console.print(_text(block.title, "bold"))
        if block.rows:
            for columns in _column_groups(block):
                console.print(_table(block, columns))
        for note in block.notes:
            console.print(_note(note))
    return "\n".join(line.rstrip() for line in page.getvalue().split("\n")).strip("\n")


def render_answer(formatter: Formatter, *, colour: bool = False, full: bool = False) -> str:
    """A `size` or `rate` result: all of it, or what matters most."""
    head = headline(formatter)
    top = [_text(head.answer, "bold"), *([_text(head.context)] if head.context else [])]
    labels, values = zip(*head.figures, strict=True) if head.figures else ((), ())
    figures = [Block(header=labels, rows=[values], align="l" * len(values))] if values else []
    for blocks, tight in [(summary(formatter), False)] if full else _shorter_versions(formatter):
        text = render([*figures, *blocks.values()], top=top, colour=colour, tight=tight)
        if text.count("\n") < MOST_LINES:
            break
    return text


def _shorter_versions(formatter: Formatter) -> Iterator[tuple[dict[str, Block], bool]]:
    """The answer, its range, the limits and the warnings are the last to give way."""
    blocks = brief(formatter)
    yield blocks, False
    for shorter in _without_asides(blocks.get("limits", Block())):
        blocks["limits"] = shorter
        yield blocks, False
    yield blocks, True
    if len(formatter.answer.quotes) > 6:  # a handful of bids is what a buyer came for
        blocks["quotes"] = quotes(formatter, 3)
        yield blocks, True
    left_out: list[str] = []
    for name in ("tests", "fan", "basis", "quotes", "retrofit"):
        if name == "quotes":
            for shorter in _without_asides(blocks.get(name, Block())):
                yield blocks | {name: shorter} | _full_adds([*left_out, "bids' terms"]), True
        if name in blocks:
            left_out.append(
                "basis" if name == "basis" else blocks[name].title.lower().split(",")[0]
            )
            del blocks[name]
            yield blocks | _full_adds(left_out), True
    warnings = [found for found in formatter.answer.warnings if not found.is_minor]
    for kept in reversed(range(len(warnings))):
        codes = ", ".join(dict.fromkeys(found.code for found in warnings[kept:]))
        block = warnings_block(warnings[:kept], formatter.display)
        more = Notable(f"- More, which --full explains: {codes}.")
        blocks["warnings"] = replace(block, notes=[*block.notes, more])
        yield blocks | (_full_adds(left_out) if left_out else {}), True


def _without_asides(block: Block) -> Iterator[Block]:
    """The block with one more of its asides left out each time, from the last."""
    notes = list(block.notes)
    for aside in [note for note in reversed(notes) if isinstance(note, Aside)]:
        notes.remove(aside)
        yield replace(block, notes=list(notes))


def _full_adds(names: list[str]) -> dict[str, Block]:
    return {"": Block(notes=[f"--full adds: {', '.join(names)}."])}


def _least_width(block: Block, column: int) -> int:
    """The width that keeps a column's figures whole, and its words whole up to a point."""
    cells = [printable(row[column]) for row in block.rows]
    heading = block.header[column].split() if block.header else []
    if block.is_left(column) or any(len(cell) >= _LONGEST_FIGURE for cell in cells):
        words = [*heading, *(word for cell in cells for word in cell.split())]
        whole = min(_LEAST_LABEL, max(map(cell_len, cells)))
        return max(whole, min(_LONGEST_WORD, max(map(cell_len, words), default=0)))
    return max(*map(cell_len, cells), *(min(_LONGEST_WORD, cell_len(word)) for word in heading), 0)


def _column_groups(block: Block) -> list[list[int]]:
    """The columns of each part of a table. One too wide is split, and repeats its row labels."""
    columns = range(len(block.rows[0]))
    widths = [_least_width(block, column) + _GAP for column in columns]
    labels = list(range(2 if block.align[:2] == "rl" else 1))
    groups = [list(labels)]
    for column in columns[len(labels) :]:
        if sum(widths[each] for each in (*groups[-1], column)) > WIDTH and groups[-1] != labels:
            groups.append(list(labels))
        groups[-1].append(column)
    return groups


def _table(block: Block, columns: list[int]) -> Table:
    table = Table(
        box=None, show_header=bool(block.header), padding=(0, 0, 0, _GAP), header_style="dim"
    )
    headings = [block.header[column].split("\n") if block.header else [] for column in columns]
    widths = [_least_width(block, column) for column in columns]
    wanted = [
        max(cell_len(printable(text)) for text in (*lines, *(row[column] for row in block.rows)))
        for column, lines in zip(columns, headings, strict=True)
    ]
    # Whatever room is left goes first to the columns that need the least more to be on one line.
    spare = WIDTH - sum(widths) - _GAP * len(columns)
    for position in sorted(range(len(columns)), key=lambda each: wanted[each] - widths[each]):
        more = max(0, min(spare, wanted[position] - widths[position]))
        widths[position] += more
        spare -= more
    for column, lines, width in zip(columns, headings, widths, strict=True):
        table.add_column(
            Text("\n".join(map(printable, lines))),
            justify="left" if block.is_left(column) else "right",
            overflow="fold",
            width=width,
        )
    for row in block.rows:
        table.add_row(*(_text(row[column]) for column in columns))
    return table


def _note(note: str) -> Text:
    """Indented, with a bullet's text hanging under itself, and no figure parted from its unit."""
    glued = _FIGURE_SPACE.sub("\0", printable(note))
    hang = "    " if note.startswith("- ") else "  "
    lines = textwrap.wrap(
        glued, WIDTH, initial_indent="  ", subsequent_indent=hang, break_on_hyphens=False
    )
    return Text("\n".join(lines).replace("\0", " "), style=_STYLES[getattr(note, "tone", "")])
