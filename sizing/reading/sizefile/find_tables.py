"""Finding every size table in a grid: the lists of sizes, and the amounts that go with each."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from sizing.errors import InputError, quoted
from sizing.reading.cells import Cell, Fault, text_of
from sizing.reading.shares import MAX_CLASSES, whole_of
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.cells import Size
from sizing.reading.sizefile.grid import CellRange, Grid
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.size_column import SizeColumn, SizeEvidence, choose_size_column
from sizing.reading.sizefile.table import Table

SEARCH_WIDTH = {False: 30, True: 100}  # how far to look for sizes, by `wide`


@dataclass(eq=False)
class _Region:
    """The part of a grid that one table takes: its size columns, and the columns around them."""

    size_columns: list[SizeColumn]
    stop: int  # the first column of the next table
    start: int  # the column after the sizes of any table before it


def find_tables(grid: Grid, columns: int, mesh: str | None) -> list[Table]:
    """The tables whose sizes are in the first `columns` columns, in the order of the file.

    Going from left to right, each column that could be sizes either starts a table, joins the sizes
    of the table to its left, or is left to be that table's amounts.
    """
    regions: list[_Region] = []
    region_of_row: dict[int, _Region] = {}
    for column in range(min(grid.width, columns)):
        if (
            column >= SEARCH_WIDTH[grid.wide]
            and grid.wide
            and _is_another_sample(grid, column, regions)
        ):
            continue
        for size_column in _size_columns_in(grid, column, mesh):
            rows = size_column.cell_range.rows
            overlaps = Counter(region_of_row[row] for row in rows if row in region_of_row)
            enclosing = next(
                (region for region, count in overlaps.items() if count > len(rows) / 2), None
            )
            if not _could_be_sizes(size_column, enclosing, regions):
                continue
            if enclosing and _describes_the_same_classes(size_column, enclosing):
                enclosing.size_columns.append(size_column)
            elif not enclosing or _starts_a_table(size_column, enclosing.size_columns[-1]):
                named = (
                    c.size_columns[-1]
                    for c in overlaps
                    if c.size_columns[-1].evidence > SizeEvidence.NONE
                )
                start = max((earlier.cell_range.column + 1 for earlier in named), default=0)
                if enclosing and _is_ambiguous(size_column, enclosing.size_columns[0]):
                    size_column = replace(size_column, alternative=enclosing.size_columns[0])
                regions.append(_Region([size_column], grid.width, start))
                for earlier in overlaps:
                    earlier.stop = min(earlier.stop, column)
                region_of_row.update(dict.fromkeys(rows, regions[-1]))
    regions.sort(key=lambda region: grid.address(*region.size_columns[0].cell_range.coordinates[0]))
    amounts_first = _amounts_come_first(regions)
    tables = (_build_table(region, amounts_first=amounts_first) for region in regions)
    return _join_blocks([table for table in tables if table.columns])


def ruled_out(sheet: Sheet) -> str:
    """Why the first ordered list under a heading is no size table, or "" if there is none."""
    grid = Grid(sheet, wide=False)
    for column in range(min(grid.width, SEARCH_WIDTH[False])):
        for found in _size_columns_in(grid, column, None):
            cell_range, name = found.cell_range, quoted(found.header.name(column))
            if len(found.sizes) < 3 or not (found.is_ordered and found.heading):
                continue
            if found.evidence > SizeEvidence.NONE:
                return f"no amounts of dust stand beside {name} in {cell_range.reference[:40]}"
            if found.evidence == SizeEvidence.CONTRARY:
                return f"{cell_range.reference[:40]} is headed {name}, which is not a particle size"
    return ""


def _is_another_sample(grid: Grid, line: int, regions: list[_Region]) -> bool:
    """Whether a wide table's row is plainly a sample: a new name, then per cents.

    This saves searching each of thousands of rows for sizes.
    """
    label, *rest = grid.sheet.rows[line]
    text = keywords.normalise(text_of(label))
    if keywords.names_sizes(text) or not (text and rest and regions):
        return False
    if text in regions[-1].size_columns[0].heading:
        return False
    return (cells.parse_amount(rest[-1]) or 0) <= 103


def _could_be_sizes(
    size_column: SizeColumn, enclosing: _Region | None, regions: list[_Region]
) -> bool:
    """Whether the heading and the order of the values allow a column to be sizes."""
    grid, column, rows = (
        size_column.grid,
        size_column.cell_range.column,
        size_column.cell_range.rows,
    )
    fewest = 3 if grid.wide else 2
    if len(rows) < fewest:  # only as the last block of a table
        return bool(regions) and size_column.heading == regions[-1].size_columns[0].heading != ""
    if size_column.evidence != SizeEvidence.NONE:
        return size_column.evidence > SizeEvidence.NONE and (
            size_column.is_ordered or not enclosing
        )
    if grid.wide and not enclosing:  # unnamed sizes head the figures, so have none over them
        above = SizeColumn(size_column.cell_range.in_column(column - 1), size_column.header)
        if sum(map(bool, above.parsed)) > len(rows) / 2 and not above.is_row_numbering:
            return False
        if any(
            keywords.STATISTIC.search(keywords.normalise(text_of(cell)))
            for cell in above.cell_range.cells
        ):
            return False
    is_symbol = grid.wide and keywords.LETTER.search(size_column.heading)
    return not size_column.out_of_order and not (
        size_column.is_row_numbering and len(rows) > 2 and not is_symbol
    )


def _describes_the_same_classes(size_column: SizeColumn, enclosing: _Region) -> bool:
    """Whether a column restates a table's sizes, as openings do beside sieve numbers."""
    first = enclosing.size_columns[0]
    if size_column.evidence == SizeEvidence.NONE or _is_named_like_a_sample(size_column, first):
        return False
    between = range(enclosing.size_columns[-1].cell_range.column + 1, size_column.cell_range.column)
    if not any(_holds_numbers(first.cell_range.in_column(column)) for column in between):
        return len(size_column.sizes) >= len(first.sizes) - 2
    forms = [
        (bool(keywords.MID.search(a.heading)), a.is_mesh, a.is_phi) for a in (first, size_column)
    ]
    is_aligned = len({*size_column.cell_range.rows} ^ {*first.cell_range.rows}) <= 2
    is_another = _next_heading(size_column) == _next_heading(first)
    return (
        forms[0] != forms[1]
        and is_aligned
        and first.evidence > SizeEvidence.NONE
        and not is_another
    )


def _is_named_like_a_sample(size_column: SizeColumn, enclosing: SizeColumn) -> bool:
    """Whether a heading that suggests sizes is only a sample's name.

    Examples are "Screen feed" over values that run to 100, and "High" beside a column of sizes.
    """
    heading, figures = size_column.heading, [size.nominal for size in size_column.sizes]
    is_scale = size_column.is_mesh or size_column.is_phi
    if size_column.evidence < enclosing.evidence and whole_of(figures[-1]) and not is_scale:
        return not _next_heading(size_column) == _next_heading(enclosing) != ""
    if size_column.evidence == SizeEvidence.UNIT or keywords.SIZE.search(heading) or is_scale:
        return size_column.grid.wide and bool("%" in heading or keywords.WEIGHED.search(heading))
    if keywords.EDGE.search(heading) and keywords.EDGE.search(enclosing.heading):
        return False
    is_amounts = whole_of(figures[-1]) or whole_of(sum(figures)) or keywords.AMOUNT.search(heading)
    is_lesser = enclosing.evidence == SizeEvidence.UNIT or keywords.SIZE.search(enclosing.heading)
    is_name = figures[-1] <= 100 and not all(map(keywords.SIEVE.search, heading.split()))
    return bool(is_amounts or is_lesser or is_name or size_column.out_of_order)


def _starts_a_table(size_column: SizeColumn, enclosing: SizeColumn) -> bool:
    """Whether rising figures beside some sizes are more sizes, and not cumulative amounts."""
    is_next = size_column.cell_range.column == enclosing.cell_range.column + 1
    holds_its_label = (
        size_column.cell_range.rows[0] < enclosing.cell_range.rows[0]
        and size_column.evidence == SizeEvidence.NONE
    )
    if not (is_next or holds_its_label) and _repeats_the_headings(size_column, enclosing):
        return True
    if size_column.evidence > SizeEvidence.NONE:
        return not _is_named_like_a_sample(size_column, enclosing)
    is_sizes = size_column.sizes[-1].nominal > 103 or _is_ambiguous(size_column, enclosing)
    return is_sizes and enclosing.evidence == SizeEvidence.NONE and not (is_next or holds_its_label)


def _repeats_the_headings(size_column: SizeColumn, enclosing: SizeColumn) -> bool:
    """Whether a column and the next repeat the headings of the table before.

    Examples are "X2" and "Y2" after "X1" and "Y1", or "Cooler" and "%" after "Kiln" and "%".
    """
    mine, theirs = _next_heading(size_column), _next_heading(enclosing)
    if size_column.heading == enclosing.heading:
        return bool(size_column.heading or mine == theirs != "")
    if size_column.units != enclosing.units or keywords.SIZE.search(enclosing.heading):
        return False
    if keywords.LETTER.search(size_column.heading) and _symbol(size_column.heading) == _symbol(
        enclosing.heading
    ):
        return _symbol(mine) == _symbol(theirs) != _symbol(size_column.heading)
    is_amounts = keywords.AMOUNT.search(mine) or keywords.PASSING.search(mine) or not mine
    return bool(is_amounts) and mine == theirs != size_column.heading


def _symbol(heading: str) -> str:
    """The lone letter in a heading, such as the y of "Kiln Y2"."""
    found = re.search(r"\b[a-z](?=\d?\b)", heading)
    return found[0] if found else heading


def _next_heading(size_column: SizeColumn) -> str:
    return size_column.header.heading_of(size_column.cell_range.column + 1)


def _is_ambiguous(size_column: SizeColumn, enclosing: SizeColumn) -> bool:
    """Whether a column could be sizes or amounts: it has no heading, and stops short of 100."""
    texts = (
        size_column.heading,
        enclosing.heading,
        _next_heading(size_column),
        _next_heading(enclosing),
    )
    is_bare = size_column.evidence == SizeEvidence.NONE and not any(texts)
    is_short = size_column.sizes[-1].nominal < 103 and not whole_of(size_column.sizes[-1].nominal)
    return is_bare and is_short and not whole_of(sum(size.nominal for size in size_column.sizes))


def _holds_numbers(cell_range: CellRange) -> bool:
    found = (cell_range.grid.cell(row, cell_range.column) for row in cell_range.rows)
    return any(isinstance(cell, Fault) or cells.parse_amount(cell) is not None for cell in found)


def _amounts_come_first(regions: list[_Region]) -> bool:
    """Whether tables stand side by side, each with its amounts before its sizes."""
    named = [
        size_column
        for region in regions
        for size_column in region.size_columns
        if size_column.evidence > SizeEvidence.NONE
    ]
    if len(regions) < 2 or len({size_column.cell_range.column for size_column in named}) < 2:
        return False
    first, last = (
        pick(named, key=lambda size_column: size_column.cell_range.column) for pick in (min, max)
    )
    return _holds_numbers(
        first.cell_range.in_column(first.cell_range.column - 1)
    ) and not _holds_numbers(last.cell_range.in_column(last.cell_range.column + 1))


def _build_table(region: _Region, *, amounts_first: bool) -> Table:
    """The table in a region: its best size column, and the numeric columns beside it."""
    first = next(
        (
            size_column
            for size_column in region.size_columns
            if size_column.evidence > SizeEvidence.NONE
        ),
        region.size_columns[0],
    )
    grid, start = first.grid, first.cell_range.column
    near = [c for c in range(max(0, start - 1), min(start + 3, region.stop)) if c != start]
    neighbours = [
        SizeColumn(first.cell_range.in_column(c), Header(grid, first.header.top, c)) for c in near
    ]
    size_column = choose_size_column(
        region.size_columns, [a for a in neighbours if _holds_numbers(a.cell_range)]
    )
    sizes = [
        size_column,
        size_column.other_edge,
        size_column.means,
        *(a for a in region.size_columns if a.evidence > SizeEvidence.NONE),
    ]
    taken = {a.cell_range.column for a in sizes if a}

    heading_of = size_column.header.heading_of

    def columns(indices: range) -> list[AmountColumn]:
        ranges = [size_column.cell_range.in_column(i) for i in indices if i not in taken]
        found = [r for r in ranges if _holds_numbers(r)]
        # With no numbers at all, amounts such as "4 - 7" are kept, so that they are reported.
        is_named = size_column.evidence > SizeEvidence.NONE and indices.start > start
        if is_named and not found:
            found = [r for r in ranges[:1] if "" not in r.cells[:2]]
            found = [r for r in found if keywords.names_amounts(heading_of(r.column))]
        return [AmountColumn.from_header(size_column.header, size_column, r) for r in found]

    after = [] if amounts_first else columns(range(start + 1, region.stop))
    if size_column.evidence == SizeEvidence.NONE or (region.start and not amounts_first):
        return Table(size_column, after)
    before = columns(range(region.start, start))
    return Table(
        size_column,
        after + [c for c in before if not after or (c.is_headed_as_amounts and c.possible_kinds)],
    )


_MAX_TABLES = 10_000  # in one column
_MAX_ROWS = 500_000  # in one list, which may hold many samples
_MAX_GAP = 3  # rows of text within one table
_LABEL_COLUMNS = 30  # the columns that may name each row's sample


def _size_columns_in(grid: Grid, column: int, mesh: str | None) -> Iterator[SizeColumn]:
    """Each list of values in a column that could be sizes, from the top down."""
    count = 0
    for rows in _rows_of_sizes(grid, column):
        if (
            len(rows) > 2
            and _is_total(grid, rows[-1], column)
            and not _is_total(grid, rows[-2], column)
        ):
            rows.pop()  # the sum of the sizes, from a formula dragged along the row
        rows = [*_unreadable_first_rows(grid, rows, column), *rows]
        whole = SizeColumn(CellRange(grid, ((column, rows),)), Header(grid, rows[0], column), mesh)
        parts = [rows]
        if len(rows) > 3 and _with_rows(whole, rows[: MAX_CLASSES + 3]).out_of_order:
            is_named = keywords.SIZE.search(whole.heading) or keywords.SIEVE.search(whole.heading)
            if keywords.SAMPLE.search(whole.heading) and not (is_named or grid.wide):
                continue  # it names the samples of another column
            parts = _split_by_sample(whole) or _split_at_restarts(whole)
        if (count := count + len(parts)) > _MAX_TABLES:
            raise InputError(f"has over the limit of {_MAX_TABLES:,} tables; keep the one you need")
        yield from (_with_rows(whole, part[: MAX_CLASSES + 3]) for part in parts)


def _unreadable_first_rows(grid: Grid, rows: list[int], column: int) -> range:
    """The rows between a table's heading and its first size whose own sizes can't be read.

    They are kept with the sizes, so that they are reported as any later row would be.
    """
    for top in range(rows[0], max(0, rows[0] - _MAX_GAP - 1), -1) if len(rows) > 1 else ():
        cell, *beside = (grid.cell(top - 1, column + step) for step in range(3))
        text, over_amounts = (keywords.normalise(text_of(c)) for c in (cell, beside[0]))
        is_spoilt = cells.is_spoilt(cell)
        if not any(cells.parse_amount(c) is not None or cells.is_spoilt(c) for c in beside):
            is_statistic = keywords.STATISTIC.search(text) or keywords.MID.search(text)
            is_heading = keywords.names_sizes(text) and over_amounts != ""
            is_heading = is_heading or (not grid.wide and keywords.names_amounts(over_amounts))
            is_heading = is_heading and not (grid.wide and is_statistic)
            return range(top, rows[0]) if is_heading else range(0)
        if is_spoilt and grid.wide and top == rows[0] and text.startswith("#"):
            return range(top - 1, rows[0])
        # These label a row of the samples' numbers, depths or masses.
        is_label = bool(keywords.ROW_LABEL.search(text) or keywords.LETTER.fullmatch(text))
        is_label = is_label or (keywords.names_sizes(text) and not re.search(r"\b\d", text))
        if not text or cells.parse_size(cell) or (is_label and not is_spoilt):
            break
    return range(0)


def _is_total(grid: Grid, row: int, column: int) -> bool:
    labels = (str(grid.cell(row, column - back)) for back in (1, 2))
    return any(keywords.TOTAL.search(keywords.normalise(label)) for label in labels)


def _with_rows(size_column: SizeColumn, rows: Sequence[int]) -> SizeColumn:
    """The size column cut down to these rows."""
    cell_range = size_column.cell_range
    is_all = len(rows) == len(cell_range.rows)
    return (
        size_column
        if is_all
        else replace(
            size_column, cell_range=CellRange(cell_range.grid, ((cell_range.column, rows),))
        )
    )


def _rows_of_sizes(grid: Grid, column: int) -> Iterator[list[int]]:
    """The rows of each unbroken list of sizes in a column.

    A list may go on past a few rows of text. Those are left out if they hold no numbers, as with a
    subtitle. Otherwise they stay in, to be reported as errors.
    """
    decimal, rises, falls = grid.sheet.decimal or ".", 0, 0
    rows: list[int] = []
    first = last = cells.PAN
    for row, cell in enumerate(grid.column(column)):
        if not (
            size := cells.parse_size(cell, decimal) or (rows and grid.size_at(row, column, decimal))
        ):
            continue
        if _is_a_note(grid, row, column, size, rows):
            continue
        gap = range(rows[-1] + 1 if rows else row, row)
        is_restyled = size.is_prefixed != last.is_prefixed and size.is_closed and last.is_closed
        if rows and (
            is_restyled
            or (grid.wide and size.is_single != last.is_single and _ends_summary(grid, row, column))
            or (gap and not _continues_after_gap(grid, column, rows, gap, first, last, size))
        ):
            yield rows
            rows, rises, falls = [], 0, 0
        if not rows:
            first = size
        elif gap:
            rows += [between for between in gap if _row_has_numbers(grid, between)]
        rows.append(row)
        rises, falls, last = rises + (size > last), falls + (size < last), size
        if len(rows) > _MAX_ROWS:
            raise InputError(f"has over the limit of {_MAX_ROWS:,} rows; keep the sample you need")
        if len(rows) > MAX_CLASSES + 2 and min(rises, falls) > len(rows) / 4:
            break  # so many figures in no order are not sizes
    if rows:
        yield rows


def _ends_summary(grid: Grid, row: int, column: int) -> bool:
    """Whether single sizes meet a few ranges here, as those of clay, silt and sand."""
    near = [cells.parse_size(grid.cell(row + step, column)) for step in (-2, -1, 0, 1)]
    return any(
        all(size and size.is_single for size in singles)
        and any(size and size.is_closed and not size.is_single for size in ranges)
        and all(size and not size.is_single for size in ranges)
        for singles, ranges in ((near[:2], near[2:]), (near[2:], near[:2]))
    )


def _is_a_note(grid: Grid, row: int, column: int, size: Size, above: list[int]) -> bool:
    """Whether a cell that reads as a size is only a note, given the rows of the sizes above it.

    Examples are the figure of "Moisture, 3.2", and the comments "Bottom ash" and "Duct 300 mm".
    """
    cell, label = grid.cell(row, column), grid.cell(row, column - 1)
    if size == cells.PAN and cells.parse_amount(cell) is None:
        words = keywords.normalise(text_of(cell)).split()
        is_apart = bool(above) and not grid.are_adjacent(row, row - 1)
        if _row_has_numbers(grid, row):
            return is_apart and len(words) > 1 and not all(map(keywords.PAN.search, words))
        return is_apart or len(words) != 1
    if not above or grid.wide:
        return False
    if size.is_prefixed and size.in_metres and size.is_single:
        return not _row_has_numbers(grid, row)
    if not (isinstance(label, str) and label.lstrip("#% ")[:1].isalpha()):
        return False
    if any(cells.parse_amount(other) is not None for other in grid.row(row)[column + 1 :]):
        return False
    before = grid.cell(above[-1], column - 1)
    is_alike = cells.is_pan(label) or (text_of(before)[:1].isalpha() and not cells.is_pan(before))
    is_sieve = cells.parse_size(label) not in (None, cells.PAN)
    return not (is_sieve or (is_alike and grid.are_adjacent(row, above[-1])))


def _continues_after_gap(
    grid: Grid, column: int, rows: list[int], gap: range, first: Size, last: Size, size: Size
) -> bool:
    """Whether the size after a gap continues the list before it."""
    if len(gap) > _MAX_GAP or cells.PAN in (last, size if len(rows) == 1 else None):
        return False

    def is_named(top: int) -> bool:
        return keywords.names_sizes(Header(grid, top, column).size_heading)

    if len(rows) == 1:
        return (
            not grid.wide and is_named(rows[0]) and all(_row_has_numbers(grid, row) for row in gap)
        )
    is_onward = first < last < size or first > last > size
    is_repeat = all(grid.row(row) == grid.row(rows[0] - 1) for row in gap)
    return is_onward and (is_repeat or grid.wide or not is_named(gap.stop))


def _row_has_numbers(grid: Grid, row: int) -> bool:
    return any(cells.parse_amount(cell) is not None for cell in grid.row(row)[:_LABEL_COLUMNS])


def _split_by_sample(size_column: SizeColumn) -> list[list[int]]:
    """The rows of each sample, if some column names them and leaves each one's sizes in order."""
    grid, column, rows = (
        size_column.grid,
        size_column.cell_range.column,
        size_column.cell_range.rows,
    )

    def grouped(key: int, rows: list[int]) -> list[list[int]]:
        groups: dict[Cell, list[int]] = {}
        label: Cell = ""
        for row in rows:
            label = label if grid.cell(row, key) == "" else grid.cell(row, key)
            groups.setdefault(label, []).append(row)
        parts = (_with_rows(size_column, part) for part in groups.values())
        is_valid = "" not in groups and not any(part.out_of_order for part in parts)
        return [*groups.values()] if is_valid else []

    if grid.wide or _with_rows(size_column, rows[:600]).evidence == SizeEvidence.CONTRARY:
        return []
    for key in (key for key in range(min(grid.width, _LABEL_COLUMNS)) if key != column):
        if len({grid.cell(row, key) for row in rows[:600]}) <= len(rows[:600]) / 2:
            groups = grouped(key, [*rows[:600]]) and grouped(key, [*rows])
            if groups and min(map(len, groups)) > 2:
                return groups
    return []


def _split_at_restarts(size_column: SizeColumn) -> list[list[int]]:
    """The rows split into tables, wherever the first size comes again."""
    grid, column, rows = (
        size_column.grid,
        size_column.cell_range.column,
        size_column.cell_range.rows,
    )
    parts: list[list[int]] = [[]]
    first = last = grid.cell(rows[0], column)
    for row in rows:
        if (cell := grid.cell(row, column)) == first != last and len(parts[-1]) > 2:
            parts.append([])
        parts[-1].append(row)
        last = cell
    return parts


def _join_blocks(tables: list[Table]) -> list[Table]:
    """The tables, with those that are printed in several blocks joined into one.

    Blocks may stand side by side or stacked, and each takes up the sizes where another ends.
    """
    chains: list[list[Table]] = []
    for table in tables:
        if chains and all(_can_join(table, block) for block in chains[-1]):
            chains[-1].append(table)
        else:
            chains.append([table])
    found = []
    for chain in chains:
        whole = _concatenate(chain) if len(chain) > 1 else chain[0]
        are_samples = len(chain) > 1 and not whole.score and all(t.score for t in chain)
        found += chain if are_samples else [whole]
    return [table for table in found if len(table.size_column.sizes) > 1]


def _can_join(table: Table, other: Table) -> bool:
    """Whether two blocks have like headings, and sizes that do not overlap."""
    one, two = table.size_column, other.size_column
    if not (one.sizes and two.sizes) or one.units != two.units or one.in_metres != two.in_metres:
        return False
    is_apart = one.sizes[-1] < two.sizes[0] or two.sizes[-1] < one.sizes[0]
    is_alike = (
        one.heading == two.heading != "" or min(one.evidence, two.evidence) > SizeEvidence.NONE
    )
    has_edges = bool(one.other_edge) == bool(two.other_edge)
    fewer, more = sorted((table, other), key=lambda block: len(block.columns))
    return is_apart and is_alike and has_edges and bool(_matching_columns(more, fewer))


def _matching_columns(block: Table, model: Table) -> list[AmountColumn]:
    """The block's columns for those of the model: by place, or else by heading."""
    if len(block.columns) == len(model.columns):
        return block.columns
    headed = {column.heading: column for column in reversed(block.columns)}
    found = [headed[column.heading] for column in model.columns if column.heading in headed]
    return found if len(found) == len(model.columns) else []


def _concatenate(blocks: list[Table]) -> Table:
    """One table made of these blocks, in order of size."""
    first = blocks[0]
    falls = (
        first.size_column.order[-1] < first.size_column.order[len(first.size_column.order) // 2 - 1]
    )
    blocks = sorted(blocks, key=lambda block: block.size_column.sizes[0], reverse=falls)

    def chained(cell_ranges: list[CellRange]) -> CellRange:
        return CellRange(
            cell_ranges[0].grid,
            tuple(part for cell_range in cell_ranges for part in cell_range.parts),
        )

    size_column = replace(
        first.size_column,
        cell_range=chained([block.size_column.cell_range for block in blocks]),
        means=None,
    )
    if size_column.other_edge:
        edges = chained(
            [b.size_column.other_edge.cell_range for b in blocks if b.size_column.other_edge]
        )
        size_column = replace(
            size_column, other_edge=replace(size_column.other_edge, cell_range=edges)
        )
    model = min(blocks, key=lambda block: len(block.columns))
    pieces = zip(
        model.columns, *(_matching_columns(block, model) for block in blocks), strict=False
    )
    columns = [
        replace(
            column,
            size_column=size_column,
            cell_range=chained([piece.cell_range for piece in others]),
        )
        for column, *others in pieces
    ]
    return Table(size_column, columns)
