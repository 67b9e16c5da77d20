"""Blocks as text in 80 columns."""

from __future__ import annotations

import io
import re
import textwrap
from collections.abc import Iterable, Iterator
from dataclasses import replace

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sizing.output.blocks import Aside, Block, Formatter
from sizing.output.display import printable
from sizing.output.summary import brief, summary
from sizing.output.summary.headline import headline
from sizing.output.summary.quotes import quotes

WIDTH, MOST_LINES = 80, 45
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
            console.print(_table(block))
        for note in block.notes:
            console.print(_note(note))
    return "\n".join(line.rstrip() for line in page.getvalue().split("\n")).strip("\n")


def render_answer(formatter: Formatter, *, colour: bool = False, full: bool = False) -> str:
    """A `size` or `rate` result: all of it, or what matters most."""
    head = headline(formatter)
    top = [_text(head.answer, "bold"), *([_text(head.context)] if head.context else [])]
    labels, values = zip(*head.figures, strict=True) if head.figures else ((), ())
    figures = [Block(header=labels, rows=[values], align="l" * 5)] if values else []
    for blocks, tight in [(summary(formatter), False)] if full else _shorter_versions(formatter):
        text = render([*figures, *blocks.values()], top=top, colour=colour, tight=tight)
        if text.count("\n") < MOST_LINES:
            break
    return text


def _shorter_versions(formatter: Formatter) -> Iterator[tuple[dict[str, Block], bool]]:
    """The answer, its range, the limits and the warnings are the last to give way."""
    blocks = brief(formatter)
    yield blocks, False
    if "limits" in blocks:
        notes = list(blocks["limits"].notes)
        for aside in [note for note in reversed(notes) if isinstance(note, Aside)]:
            notes.remove(aside)
            blocks["limits"] = replace(blocks["limits"], notes=notes)
            yield blocks, False
    yield blocks, True
    if len(formatter.answer.quotes) > 6:  # a handful of bids is what a buyer came for
        blocks["quotes"] = quotes(formatter, 3)
        yield blocks, True
    left_out: list[str] = []
    for name in ("tests", "fan", "basis", "quotes", "retrofit"):
        if name in blocks:
            left_out.append(blocks.pop(name).title.lower().split(",")[0])
            yield blocks | {"": Block(notes=[f"--full adds: {', '.join(left_out)}."])}, True


def _table(block: Block) -> Table:
    table = Table(
        box=None, show_header=bool(block.header), padding=(0, 0, 0, 2), header_style="dim"
    )
    for column in range(len(block.rows[0])):
        lines = block.header[column].split("\n") if block.header else []
        heading = Text("\n".join(map(printable, lines)))
        is_left = block.is_left(column)
        # Short figures stay whole, so that long names give way first.
        is_short = not is_left and all(len(row[column]) < 30 for row in block.rows)
        table.add_column(
            heading,
            justify="left" if is_left else "right",
            overflow="fold",
            no_wrap=is_short and len(block.rows[0]) < 7,
        )
    for row in block.rows:
        table.add_row(*map(_text, row))
    return table


def _note(note: str) -> Text:
    """Indented, with a bullet's text hanging under itself, and no figure parted from its unit."""
    glued = _FIGURE_SPACE.sub("\0", printable(note))
    hang = "    " if note.startswith("- ") else "  "
    lines = textwrap.wrap(
        glued, WIDTH, initial_indent="  ", subsequent_indent=hang, break_on_hyphens=False
    )
    return Text("\n".join(lines).replace("\0", " "), style=_STYLES[getattr(note, "tone", "")])
