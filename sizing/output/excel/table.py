"""Rows of designs as an Excel workbook that is ready to send on."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from sizing.output.assumptions import ASSUMPTIONS
from sizing.output.display import OVER_HIGHEST_SHARE, Display, printable
from sizing.output.excel.workbook import HEADING, new_workbook
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.output.varied import Varied
from sizing.physics.metrics import METRICS, Metric
from sizing.search.evaluation import Row
from sizing.version import __version__

_BY_KEY = {metric.key: metric for metric in METRICS.values()}
_MOST_CHARTED = 32_000
_SHARE_FORMAT = "0.00%"


@dataclass(frozen=True)
class Column:
    """A key of the rows, with its heading, its factor from SI and its number format."""

    key: str
    heading: str
    factor: float = 1.0
    number_format: str = "General"
    width: int = 18  # characters
    as_number: Callable[[Any], float | None] | None = None  # for values that were typed


def column_for(key: str, display: Display, sample: Sequence[Row]) -> Column:
    """A metric in the reader's units, with digits to suit the sample; anything else as it is."""
    if key not in _BY_KEY:
        return Column(key, key.replace("_", " ").capitalize(), width=_width(key, key, sample))
    metric = _BY_KEY[key]
    typical = next((row[key] for row in sample if row[key]), 1.0)
    scale = display.column_scale(metric, typical)
    heading = f"{metric.label} [{scale.symbol}]" if scale.symbol else metric.label
    if metric.kind == "share":
        return Column(key, heading, 1.0, _SHARE_FORMAT)
    decimals = min(scale.decimals(typical), 6)
    return Column(key, heading, 1 / scale.factor, f"#,##0.{'0' * decimals}".rstrip("."))


def varied_column(key: str, sample: Sequence[Row]) -> Column:
    """Numbers under a heading with their unit, as a sweep table has them. The rest stays text."""
    varied = Varied.of(key, (row[key] for row in sample))
    heading = f"{key} [{varied.unit}]" if varied.unit else key if "." in key else key.capitalize()
    width = _width(key, heading, sample)
    return Column(key, heading, width=width, as_number=lru_cache(1024)(varied.number))


def _width(key: str, heading: str, sample: Sequence[Row]) -> int:
    return min(60, max(len(heading) + 4, *(len(str(row[key] or "")) + 2 for row in sample)))


def write_workbook(
    path: Path,
    title: str,
    columns: Sequence[Column],
    chunks: Iterable[list[Row]],
    chart: tuple[Metric | None, Metric],
    inputs: Sequence[Sequence[str]],
) -> None:
    """The table, a chart of one metric against another (or against the row), and the inputs."""
    with new_workbook(path, streamed=True) as book:
        bold = book.add_format(HEADING)
        count = _table(book, book.add_worksheet(title), columns, chunks, bold)
        _chart(book, title, columns, chart, min(count, _MOST_CHARTED))
        _inputs(book, inputs, bold)


def _table(
    book: Any, sheet: Any, columns: Sequence[Column], chunks: Iterable[list[Row]], bold: Any
) -> int:
    formats = [
        book.add_format({"align": "left"} if c.as_number else {"num_format": c.number_format})
        for c in columns
    ]
    over_numbers = book.add_format(HEADING | {"align": "right", "indent": 2})  # past the filter
    # The cell keeps its number, but must not read as 100 %.
    nearly_all = book.add_format({"num_format": f'"{OVER_HIGHEST_SHARE}%"'})
    sheet.set_row(0, 32)
    for position, column in enumerate(columns):
        is_number = column.number_format != "General"
        sheet.set_column(position, position, column.width)
        sheet.write_string(0, position, column.heading, over_numbers if is_number else bold)
    sheet.freeze_panes(1, 0)
    line = 0
    for line, row in enumerate((row for chunk in chunks for row in chunk), 1):
        for position, column in enumerate(columns):
            value = row[column.key]
            if column.as_number and (number := column.as_number(value)) is not None:
                value = number
            if isinstance(value, bool):
                sheet.write_string(line, position, column.key if value else "")
            elif isinstance(value, int | float):
                is_nearly_all = column.number_format == _SHARE_FORMAT and value > 0.9999
                style = nearly_all if is_nearly_all else formats[position]
                sheet.write_number(line, position, value * column.factor, style)
            elif value:
                sheet.write_string(line, position, str(value))
    sheet.autofilter(0, 0, line, len(columns) - 1)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.repeat_rows(0)
    return line


def _chart(
    book: Any, title: str, columns: Sequence[Column], axes: tuple[Metric | None, Metric], rows: int
) -> None:
    keys = [column.key for column in columns]
    across, up = (None if metric is None else keys.index(metric.key) for metric in axes)
    chart = book.add_chart({"type": "line" if across is None else "scatter"})
    series = {
        "values": [title, 1, up, rows, up],
        "marker": {
            "type": "circle",
            "size": 5,
            "fill": {"color": "#0072B2"},
            "border": {"none": True},
        },
        "line": {"none": True},
    }
    chart.add_series(
        series | ({} if across is None else {"categories": [title, 1, across, rows, across]})
    )
    for set_axis, position in ((chart.set_x_axis, across), (chart.set_y_axis, up)):
        column = Column("", "Row", 1, "0") if position is None else columns[position]
        set_axis({"name": printable(column.heading), "num_format": column.number_format})
    chart.set_legend({"none": True})
    chart.set_title({"name": title})
    chart.set_size({"width": 860, "height": 520})
    sheet = book.add_worksheet("Chart")
    sheet.insert_chart(1, 1, chart)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 1)


def _inputs(book: Any, inputs: Sequence[Sequence[str]], bold: Any) -> None:
    sheet = book.add_worksheet("Inputs and assumptions")
    wrapped = book.add_format({"text_wrap": True})
    sheet.set_column(0, 0, 36)
    sheet.set_column(1, 1, 60, wrapped)
    sheet.set_column(2, 2, 14)
    sheet.fit_to_pages(1, 0)
    placeholders = [[PLACEHOLDER_NOTE]] if any(row[2] == "placeholder" for row in inputs) else []
    lines = [
        ["Input", "Value", "Source"],
        *inputs,
        [],
        ["Assumptions"],
        *([text] for text in ASSUMPTIONS),
        *placeholders,
        [f"Made by cyclone-sizing {__version__}."],
    ]
    for line, cells in enumerate(lines):
        if len(cells) > 1:  # not every program grows a row to fit its wrapped text
            sheet.set_row(line, min(400, 15 * (1 + len(cells[1]) // 55)))
        for position, text in enumerate(cells):
            sheet.write_string(line, position, text, bold if line in (0, len(inputs) + 2) else None)
