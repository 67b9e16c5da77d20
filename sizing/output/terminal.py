"""Blocks as text in 80 columns."""

from __future__ import annotations

import io
from collections.abc import Iterable

from rich.console import Console
from rich.table import Table
from rich.text import Text

from sizing.output.blocks import Block, Words
from sizing.output.display import printable
from sizing.output.summary import summary
from sizing.output.summary.headline import headline

WIDTH = 80
_STYLES = {"good": "green", "bad": "red", "notable": "yellow", "total": "bold", "": ""}


def _text(value: str, style: str = "") -> Text:
    """Text objects are never read as markup, so a user's "[bold]" stays as it is."""
    return Text(printable(value), style=f"{style} {_STYLES[getattr(value, 'tone', '')]}".strip())


def render(blocks: Iterable[Block], *, top: Iterable[Text] = (), colour: bool = False) -> str:
    """The blocks, a blank line apart."""
    page = io.StringIO()
    console = Console(
        file=page, width=WIDTH, force_terminal=colour, force_jupyter=False, legacy_windows=False
    )
    for line in top:
        console.print(line)
    for block in blocks:
        console.print()
        if block.title:
            console.print(_text(block.title, "bold"))
        if block.rows:
            console.print(_table(block))
        for note in block.notes:
            console.print(_note(note))
    return "\n".join(line.rstrip() for line in page.getvalue().split("\n")).strip("\n")


def render_answer(words: Words, *, colour: bool = False) -> str:
    """A whole `size` or `rate` result."""
    head = headline(words)
    top = [_text(head.answer, "bold"), *([_text(head.context)] if head.context else [])]
    figures = Block(
        header=[label for label, _ in head.figures],
        rows=[[v for _, v in head.figures]],
        align="l" * 5,
    )
    return render(
        [*([figures] if head.figures else []), *summary(words).values()], top=top, colour=colour
    )


def _table(block: Block) -> Table:
    table = Table(
        box=None, show_header=bool(block.header), padding=(0, 0, 0, 2), header_style="dim"
    )
    for column in range(len(block.rows[0])):
        lines = block.header[column].split("\n") if block.header else []
        heading = Text("\n".join(map(printable, lines)))
        is_left = block.is_left(column)
        # Short figures stay whole, so that long names give way first.
        is_short = not is_left and all(len(row[column]) < 14 for row in block.rows)
        table.add_column(
            heading,
            justify="left" if is_left else "right",
            overflow="fold",
            no_wrap=is_short and len(block.rows[0]) < 7,
        )
    for row in block.rows:
        table.add_row(*map(_text, row))
    return table


def _note(note: str) -> Table:
    """Indented, and with a bullet's text hanging under itself."""
    is_item = note.startswith("- ")
    grid = Table.grid()
    grid.add_column(no_wrap=True)
    grid.add_column(overflow="fold")
    grid.add_row(Text("  - " if is_item else "  "), _text(note)[2 * is_item :])
    return grid
