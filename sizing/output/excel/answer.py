"""A `size` or `rate` result as a workbook, in the reader's units."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from sizing.output.assumptions import ASSUMPTIONS, inputs
from sizing.output.blocks import Formatter
from sizing.output.excel.quotes import price_note, write_bids
from sizing.output.excel.sheet import Number, Page, table_of
from sizing.output.excel.workbook import new_workbook
from sizing.output.summary import basis, summary
from sizing.output.summary.headline import headline
from sizing.output.summary.limits import limit_table
from sizing.output.summary.uncertainty import range_table
from sizing.output.title_block import title_block
from sizing.version import __version__

_WIDTHS = [32, 15, 11, 11, 11, 11]
_ANSWER_SHEET = (
    "layout",
    "acceptance",
    "warnings",
    "shortfall",
    "quotes",
    "range",
    "limits",
    "fan",
)
_FIRST_DETAILS = ("costs", "dimensions", "cases", "stages", "retrofit", "alternatives")


def write_answer(formatter: Formatter, path: Path) -> None:
    """Write the summary's blocks. Any that no sheet claims by name goes under the details."""
    answer, blocks = formatter.answer, summary(formatter)
    # These two are sentences and merged rows in the summary, where a workbook needs numbers.
    blocks |= {"range": range_table(formatter), "limits": limit_table(formatter)}
    del blocks["basis"]  # it has a sheet of its own, as a comparison of quotes does
    if answer.quotes:
        del blocks["quotes"]
    main = [blocks.pop(name) for name in _ANSWER_SHEET if name in blocks]
    details = [blocks.pop(name) for name in _FIRST_DETAILS if name in blocks]
    details += blocks.values()
    head, units = headline(formatter), formatter.display.units
    with new_workbook(path) as book:
        confidence_column = [9] if answer.problem.worst_case_duties else []
        page = Page(book, "Answer", _WIDTHS + confidence_column, units)
        page.title(head.answer, head.context)
        for block in main:
            page.block(block)
        page.heading("Project")
        page.fields(title_block(answer.scenario))
        if answer.quotes:
            write_bids(book, formatter)
        columns = max(5, *(len(table_of(block).header) for block in details))
        page = Page(book, "Costs and details", [38, *[16] * (columns - 1)], units)
        page.title("Costs and details", str(head.answer), price_note(formatter))
        for block in details:
            page.block(block)
        write_inputs(book, formatter)


def write_inputs(book: Any, formatter: Formatter) -> None:
    """The last sheet: all that the figures rest on."""
    page = Page(book, "Inputs and assumptions", [34, 56, 13], formatter.display.units)
    page.title("Inputs and assumptions")
    page.block(basis.basis(formatter))
    page.notes(ASSUMPTIONS)
    page.heading("Inputs")
    rows = [
        [key, _as_number(value) or value, source]
        for key, value, source in inputs(
            formatter.answer.scenario, formatter.display, is_award=formatter.answer.is_award
        )
    ]
    page.sheet.repeat_rows(page.line)
    page.table(["Input", "Value", "Source"], rows, "l")
    page.notes([f"Made by cyclone-sizing {__version__}."])


def _as_number(text: str) -> Number | None:
    is_plain = text.isascii() and text.replace(".", "", 1).isdigit() and len(text) < 13
    return Number.trimmed(float(text), 12) if is_plain and text == f"{float(text):.12g}" else None
