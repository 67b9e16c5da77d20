"""Transposition of a sheet that has a column for each quote. A form is one such column."""

from __future__ import annotations

import re

from sizing.reading.cells import Cell, Fault, cell_at, text_of
from sizing.reading.headings import is_unit, unbracketed
from sizing.reading.records import HEADER_COLUMNS
from sizing.reading.sheets import Sheet
from sizing.scenario.catalogue.quote_columns import PRICE_KEYS, label_of
from sizing.scenario.schema.quotes import DECLINED, REMARK_KEYS

_ROWS, _LABEL_COLUMNS = 300, 30  # how far the labels are looked for
# What a buyer puts beside the quotes.
NOT_A_QUOTE = re.compile(
    r"(?i)((our|own|buyer'?s?|engineer'?s?|as|min\.?|minimum)\s+)?(requir\w+|specifi\w+|spec\.?"
    r"|target|limit|budget\w*|estimate|rfq|enquiry|inquiry|datasheet|notes?|remarks?|comments?"
    r"|hints?|guidance|instructions?|example|lowest|highest|best|average|mean|median|min|max)"
    r"(\s+(value|price|bid|estimate))?:?"
)
_CORNER = re.compile(r"(?i)|(item|description|parameter|criteri|particular|detail|feature).{0,20}")
_FIGURE = re.compile(r"[^\da-z]{0,5}\d[\d\s.,'’/]*\D{0,20}")


def transposed(sheet: Sheet) -> Sheet | None:
    """The sheet with a row for each quote, or None if it has no column of labels.

    The new sheet's line numbers are the old one's column numbers, from 1.
    """
    unfilled = [row[:HEADER_COLUMNS] for row in sheet.rows[:_ROWS]]
    label_column = max(range(_LABEL_COLUMNS), key=lambda c: len({*_keys(unfilled, c)} - {None}))
    keys = _keys(unfilled, label_column)
    # A note above the table may look like a row of remarks, so those don't mark where it starts.
    labelled = [index for index, key in enumerate(keys) if key and key not in REMARK_KEYS]
    if len(labelled) < 2:
        return None
    rows = [_unmerged(sheet, index, label_column) for index in range(len(unfilled))]
    required_rows = [i for i in labelled if keys[i] in ("diameter", *PRICE_KEYS)]
    beside = range(label_column + 1, max(map(len, unfilled)))
    with_figures = [
        c for c in beside if any(_is_figure(cell_at(unfilled[i], c)) for i in required_rows)
    ]
    above = [[] if keys[i] else rows[i] for i in range(labelled[0])]
    top = _top_row(above, label_column, with_figures)
    if top is None and "vendor" not in keys:  # the vendors' row may be labelled "Scope item"
        top = _top_row(rows[: labelled[0]], label_column, with_figures)
    name_rows = [i for i in labelled if keys[i] == "vendor"] + ([] if top is None else [top])

    def is_quote(column: int) -> bool:
        if any(NOT_A_QUOTE.fullmatch(text_of(cell_at(rows[i], column))) for i in name_rows):
            return False
        texts = [text_of(cell_at(row, column)) for row in unfilled]
        is_named = any(cell_at(rows[i], column) for i in name_rows)
        is_hint = any(len(texts[i]) > 3 and not DECLINED.match(texts[i]) for i in required_rows)
        is_declined = is_named and not is_hint and any(map(DECLINED.match, texts))
        return column in with_figures or is_declined

    quote_columns = list(filter(is_quote, beside))
    # A row of remarks may be the only one whose unit, such as "weeks", has a column of its own.
    with_keys = [index for index, key in enumerate(keys) if key]
    units = next(
        (c for c in beside if c not in quote_columns and _holds_units(rows, with_keys, c)), None
    )
    body = [i for i in with_keys if i < labelled[0] and _is_in_table(i, keys, top)] + [
        i for i in range(labelled[0], len(rows)) if keys[i] or len(unfilled[i]) > label_column + 1
    ]
    titles = [_title(rows[i], label_column, units) for i in body]
    for at in range(1, len(body)):  # remarks may run on, in rows with no label
        last = label_of(titles[at - 1])
        is_next_line = sheet.lines[body[at]] == sheet.lines[body[at - 1]] + 1
        if not titles[at] and is_next_line and last and last.key in REMARK_KEYS:
            titles[at] = titles[at - 1]
    if "vendor" not in keys and top is not None:
        body, titles = [top, *body], ["Vendor", *titles]
    records = [(c + 1, [cell_at(rows[i], c) for i in body]) for c in quote_columns]
    return Sheet.of(sheet.name, [(label_column + 1, titles), *records])


def _is_in_table(index: int, keys: list[str | None], top: int | None) -> bool:
    """Whether a row of remarks above the first figures is the table's, and not a note on it."""
    return index > top if top is not None else keys[index] != "remarks"


def _keys(rows: list[list[Cell]], column: int) -> list[str | None]:
    labels = (label_of(text_of(cell_at(row, column))) for row in rows)
    return [label.key if label else None for label in labels]


def _unmerged(sheet: Sheet, index: int, label_column: int) -> list[Cell]:
    """The row with its merged cells filled, but for a label or a title that reaches sideways."""
    row = sheet.filled(index)[:HEADER_COLUMNS]
    for first, last in sheet.spans.get(sheet.lines[index], ()):
        if first <= label_column:
            row = ["" if label_column < column <= last else cell for column, cell in enumerate(row)]
    return row


def _is_figure(cell: Cell) -> bool:
    return isinstance(cell, float | Fault) or bool(_FIGURE.fullmatch(cell[:60]))


def _top_row(above: list[list[Cell]], label_column: int, with_figures: list[int]) -> int | None:
    """The row that heads the columns. Rows such as "Quote ref." may lie under it."""
    full = [
        index
        for index, row in enumerate(above)
        if with_figures and isinstance(first := cell_at(row, with_figures[0]), str) and first
    ]
    cornered = [i for i in full if _CORNER.fullmatch(text_of(cell_at(above[i], label_column)))]
    most = max(
        full, key=lambda i: sum(cell_at(above[i], c) != "" for c in with_figures), default=None
    )
    return cornered[-1] if cornered else most


def _holds_units(rows: list[list[Cell]], labelled: list[int], column: int) -> bool:
    texts = [unbracketed(text_of(cell_at(rows[i], column))) for i in labelled]
    return any(is_unit(text) for text in texts if text not in ("-", "–"))


def _title(row: list[Cell], label_column: int, units: int | None) -> str:
    """The label, with its unit from the column of units."""
    name = text_of(cell_at(row, label_column))
    unit = "" if units is None else unbracketed(text_of(cell_at(row, units)))
    if unit in ("", "-", "–") or f"({unit})" in name or f"[{unit}]" in name:
        return name
    title = f"{name} [{unit}]"
    return title if label_of(title) or not label_of(name) else name
