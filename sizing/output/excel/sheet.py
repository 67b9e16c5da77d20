"""A worksheet written from the top down, with rows as high as their text needs."""

from __future__ import annotations

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple, TypeAlias

from sizing.output.blocks import Block
from sizing.output.display import NumberText, Scale, printable

_COLOURS = ("#0072B2", "#E69F00", "#009E73")
_INK, _LINE = "#1F3A56", 13  # a line's height is in points
_RULED = {"bottom": 1, "bottom_color": "#D0D5DB"}
_HEADER = {"bold": True, "font_color": "#FFFFFF", "bg_color": _INK}
_TONES: dict[str, dict[str, Any]] = {
    "good": {"font_color": "#00664A", "bold": True},
    "bad": {"font_color": "#B3261E"},
    "notable": {"font_color": "#8A5A00"},
    "total": {"bold": True},
    "blank": {"bg_color": "#FFF8DC", "border": 1, "bottom_color": "#000000"},
}
_A4, _LETTER = 9, 1


class Number(NamedTuple):
    """A cell that holds a number, shown to so many decimals."""

    value: float
    decimals: int = 0
    tone: str = ""
    unit: str = ""

    @staticmethod
    def of(value: float | None, scale: Scale, typical: float | None = None) -> Number | None:
        """An SI value in this unit, with the digits that suit it or a typical one."""
        if value is None:
            return None
        shown, decimals = scale.of(value), scale.decimals(typical or value)
        return Number(float(f"{shown:.12g}"), max(0, decimals))

    @staticmethod
    def trimmed(value: float, digits: int = 4) -> Number:
        """Shown to so many significant digits, with no zeros trailing."""
        rounded = f"{float(f'{value:.{digits}g}'):.12f}".rstrip("0")
        return Number(float(f"{value:.12g}"), len(rounded.partition(".")[2]))

    @staticmethod
    def from_text(text: NumberText) -> Number | str:
        """The number behind a block's cell, shown with the same decimals and unit."""
        if not text.is_one_number:
            return str(text)
        return Number(float(f"{text.value:.12g}"), text.decimals, text.tone, text.unit)

    @property
    def code(self) -> str:
        """Its number format."""
        digits = f"#,##0.{'0' * self.decimals}".rstrip(".")
        # A currency is the user's text, and a quotation mark in it would end the literal.
        unit = printable(self.unit).replace('"', "")
        return f'{digits}" {unit}"' if unit else digits


class Blank(str):
    """A cell for the reader to fill in."""

    tone = "blank"


Cell: TypeAlias = str | Number | None


class Page:
    """One sheet of a book. It prints one page wide, on the paper of the reader's units."""

    def __init__(self, book: Any, name: str, widths: Sequence[float], units: str) -> None:
        self.book, self.name, self.widths = book, name, widths
        self.sheet = sheet = book.add_worksheet(name)
        self.line = 0
        self.padding = 3  # points, in each row of a table
        self._formats: dict[str, Any] = {}
        # Widths count in this font. Unlike the default one, every system has it or its twin.
        book.formats[0].set_font_name("Arial")
        book.formats[0].set_font_size(10)
        for column, width in enumerate(widths):
            sheet.set_column(column, column, width)
        sheet.hide_gridlines(2)
        sheet.set_paper(_LETTER if units == "us" else _A4)
        if sum(widths) > 115:
            sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_margins(0.6, 0.6, 0.6, 0.8)
        sheet.set_footer("&L&8&A&R&8Page &P of &N")

    def title(self, text: str, *below: str) -> None:
        """The top of the sheet."""
        self._across(text, 1.6, bold=True, font_size=15, font_color=_INK)
        self.notes(below)

    def heading(self, text: str) -> None:
        """The start of a section."""
        self.line += 1
        self._across(text, 1.3, bold=True, font_size=12, font_color=_INK)

    def notes(self, texts: Iterable[str]) -> None:
        """Sentences across the whole width."""
        for text in filter(None, texts):
            self._across(text.removeprefix("- "), 1, **_TONES.get(getattr(text, "tone", ""), {}))

    def table(
        self,
        header: Sequence[str],
        rows: Iterable[Sequence[Cell]],
        align: str,
        *,
        stretch: bool = False,
    ) -> None:
        """Columns beyond `align` take its last letter. The last may stretch to the edge."""
        if header:
            self._row(header, align, stretch, _HEADER)
        for row in rows:
            self._row(row, align, stretch, _RULED)

    def fields(self, fields: Iterable[tuple[str, str]]) -> None:
        """A title block: a row for each label and its text, or a blank to fill in."""
        self.table((), ([label, text or Blank()] for label, text in fields), "l", stretch=True)

    def block(self, block: Block) -> None:
        """Write a block, with its figures as numbers."""
        if not block:
            return
        if block.title:
            self.heading(block.title)
        table = table_of(block)
        if any(isinstance(cell, NumberText) for row in table.rows for cell in row):
            self.table(table.header, table.rows, table.align)
        else:
            self.table(table.header, table.rows, "l", stretch=True)
        self.notes(block.notes)

    def bar_chart(
        self, header: Sequence[str], rows: Sequence[Sequence[Cell]], *, stacked: bool
    ) -> None:
        """A chart as wide as the page, over its table: a row's label, and then its numbers."""
        chart = self.book.add_chart({"type": "bar"} | ({"subtype": "stacked"} if stacked else {}))
        height = (10 if stacked else 5) + len(rows)  # in empty rows, of 20 pixels
        chart.set_size({"width": 7 * sum(self.widths), "height": 20 * height})
        self.sheet.insert_chart(self.line, 0, chart)
        self.line = top = self.line + height + 1
        self.table(header, rows, "lr")
        largest = [
            max((abs(cell.value) for cell in cells if isinstance(cell, Number)), default=0)
            for cells in zip(*rows, strict=True)
        ]
        for column, colour in zip(range(1, len(header)), _COLOURS, strict=False):
            series = {
                "name": [self.name, top, column],
                "categories": [self.name, top + 1, 0, self.line - 1, 0],
                "values": [self.name, top + 1, column, self.line - 1, column],
            }
            if largest[column] or not any(largest):
                chart.add_series(series | {"fill": {"color": colour}, "gap": 50, "overlap": 100})
        grid = {"visible": True, "line": {"color": "#E4E4E4"}}
        axis = {"major_gridlines": grid, "num_format": "#,##0" if max(largest) > 20 else "General"}
        chart.set_x_axis(axis | ({"min": 0} if stacked else {}))
        chart.set_y_axis({"reverse": True, "label_position": "low", "crossing": "max"})
        chart.set_legend({"position": "bottom" if stacked else "right"})
        chart.set_chartarea({"border": {"none": True}})

    def keep_whole(self) -> None:
        """Print it on one page, as a break would fall inside a table or a chart."""
        self.sheet.fit_to_pages(1, 1)

    def _row(self, cells: Sequence[Cell], align: str, stretch: bool, base: dict[str, Any]) -> None:
        lines = 1
        for column, given in enumerate(cells):
            cell = Number.from_text(given) if isinstance(given, NumberText) else given
            is_left = align[min(column, len(align) - 1)] == "l"
            side = {"align": "left", "indent": 1} if is_left else {"align": "right"}
            style = base | _TONES.get(getattr(cell, "tone", ""), {}) | side
            last = len(self.widths) - 1 if stretch and column == len(cells) - 1 else column
            if isinstance(cell, Number):
                own = self._format(style | {"num_format": cell.code, "text_wrap": False})
                self.sheet.write_number(self.line, column, cell.value, own)
            else:
                room = (sum(self.widths[column : last + 1]) - is_left) * 1.08
                lines = max(lines, self._text(cell or "", column, last, room, style))
        self._next(lines * _LINE + self.padding)

    def _across(self, text: str, size: float, **style: Any) -> None:
        lines = self._text(text, 0, len(self.widths) - 1, 1.15 * sum(self.widths) / size, style)
        self._next(lines * size * _LINE + 2)

    def _text(self, text: str, first: int, last: int, room: float, style: dict[str, Any]) -> int:
        """Write it, and say how many lines it takes: not every program grows a row to fit."""
        own = self._format(style)
        if last > first:
            self.sheet.merge_range(self.line, first, self.line, last, "", own)
        self.sheet.write(self.line, first, str(text), own)
        return sum(len(textwrap.wrap(part, int(room))) or 1 for part in text[:4000].split("\n"))

    def _next(self, height: float) -> None:
        self.sheet.set_row(self.line, min(height, 400))
        self.line += 1

    def _format(self, style: dict[str, Any]) -> Any:
        if (key := repr(style)) not in self._formats:
            usual = {"font_name": "Arial", "font_size": 10, "text_wrap": True, "valign": "vcenter"}
            self._formats[key] = self.book.add_format(usual | style)
        return self._formats[key]


def table_of(block: Block) -> Block:
    """A block's table as a sheet has it: with its extra columns, and its halves stacked."""
    if block.in_halves:
        pairs = [row[start : start + 2] for start in (0, 2) for row in block.rows if row[start]]
        return Block(rows=[[label, *_number_and_unit(cell)] for label, cell in pairs], align="lrl")
    columns = len(block.rows[0]) if block.rows else 0
    align = "".join("l" if block.is_left(column) else "r" for column in range(columns))
    if extra := block.extra_columns:
        rows = [[*row, *more] for row, more in zip(block.rows, extra.rows, strict=True)]
        return Block(header=[*block.header, *extra.header], rows=rows, align=align + "r")
    return Block(header=block.header, rows=block.rows, align=align)


def _number_and_unit(cell: str) -> tuple[str, str]:
    return (cell.with_unit(""), cell.unit) if isinstance(cell, NumberText) else (cell, "")


def headed(label: str, scale: Scale, between: str = "\n") -> str:
    """Such as "Pressure drop (Pa)". Over a column, the unit has a line of its own."""
    return f"{label}{between}({scale.symbol})" if scale.symbol else label
