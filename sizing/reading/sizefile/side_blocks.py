"""Blocks of labelled figures near a table, such as its statistics, which are no part of it."""

from collections import defaultdict
from dataclasses import replace
from itertools import groupby

from sizing.reading.cells import Cell, cell_at, text_of
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.grid import Grid

_MAX_ROWS, _MAX_COLUMNS = 2000, 200  # a longer sheet is a program's list, with nothing beside it


def without_side_blocks(sheet: Sheet) -> Sheet:
    """The sheet with such blocks emptied, so that the search for tables does not see them."""
    labelled: dict[int, list[int]] = defaultdict(list)
    for line, row in enumerate(sheet.rows if len(sheet.rows) <= _MAX_ROWS else ()):
        for column in range(min(len(row) - 1, _MAX_COLUMNS)):
            if _is_labelled_figure(row, column):
                labelled[column].append(line)
    emptied: dict[int, list[Cell]] = {}
    for column, lines in labelled.items():
        for _, run in groupby(enumerate(lines), key=lambda pair: pair[1] - pair[0]):
            block = [line for _, line in run]
            for line in block if _is_side_block(sheet, block, column) else ():
                emptied.setdefault(line, [*sheet.rows[line]])[column : column + 2] = "", ""
    for row in emptied.values():
        while len(row) > 1 and row[-1] == "":
            row.pop()
    if not emptied:
        return sheet
    return replace(sheet, rows=[emptied.get(line, row) for line, row in enumerate(sheet.rows)])


def _is_figure(cell: Cell) -> bool:
    return cells.parse_amount(cell) is not None


def _is_labelled_figure(row: list[Cell], column: int) -> bool:
    """Whether the row has words here, then one figure, and then no other."""
    label = row[column]
    if not (isinstance(label, str) and label[:1].isalpha() and _is_figure(row[column + 1])):
        return False
    return not (_is_figure(cell_at(row, column + 2)) or cells.parse_size(label))


def _is_side_block(sheet: Sheet, lines: list[int], column: int) -> bool:
    """Whether these labelled figures stand apart from any table, or are plainly statistics."""
    rows = [sheet.rows[line] for line in lines]
    labels = {keywords.normalise(text_of(row[column])) for row in rows}
    are_statistics = sum(bool(keywords.SUMMARY.search(text)) for text in labels) >= len(rows) / 2
    if any(any(map(_is_figure, row[:column])) for row in rows):
        above = cell_at(sheet.rows[lines[0] - 1], column + 1) if lines[0] else ""
        heading = keywords.normalise(text_of(above))
        is_headed = keywords.names_sizes(heading) or keywords.AMOUNT.search(heading)
        is_apart = not any(row[column - 1] != "" for row in rows)
        return (is_apart and not is_headed) or (are_statistics and len(rows) > 1)
    if any(len(row) > column + 3 for row in rows):  # labels on the left may be samples' names
        return are_statistics and all(cell_at(row, column + 2) == "" for row in rows)
    grid = Grid(sheet, wide=False)
    ends = ((lines[0], lines[0] - 1), (lines[-1], lines[-1] + 1))
    touches_figures = any(
        any(map(_is_figure, grid.row(near))) and grid.are_adjacent(end, near) for end, near in ends
    )
    return len(labels) > 1 and (are_statistics or not touches_figures)
