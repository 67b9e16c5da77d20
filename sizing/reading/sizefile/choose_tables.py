"""Choosing among the tables found on a sheet, by the evidence for each."""

from __future__ import annotations

import re
from dataclasses import dataclass, replace

from sizing.errors import InputError
from sizing.reading.cells import text_of
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.find_tables import SEARCH_WIDTH, find_tables
from sizing.reading.sizefile.grid import CellRange, Grid
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.side_blocks import without_side_blocks
from sizing.reading.sizefile.size_column import SizeColumn, SizeEvidence
from sizing.reading.sizefile.table import Table, is_auxiliary, is_density, is_much_shorter

CELL_OPTIONS = (
    "size_cells, amount_cells and amounts_are (--size-cells A2:A20 --amount-cells C2:C20)"
)


@dataclass(frozen=True)
class TableGroup:
    """Tables that are read together: they run the same way, and all or none name their sizes."""

    tables: list[Table]
    rejected: tuple[Table, ...] = ()
    is_given: bool = False  # the user named the cells

    @property
    def is_named(self) -> bool:
        """Whether a heading or a unit says that these are sizes, or the user does."""
        return self.is_given or any(
            table.size_column.evidence > SizeEvidence.NONE for table in self.tables
        )

    @property
    def score(self) -> int:
        """The number of cells that make sense as amounts."""
        return sum(table.score for table in self.tables[:200])

    @property
    def longest(self) -> Table:
        """The table with the most sizes."""
        return max(self.tables, key=lambda table: len(table.size_column.sizes))

    @property
    def is_labelled(self) -> bool:
        """Whether the first table's headings hold any words."""
        return self.tables[0].is_labelled

    @property
    def heading_score(self) -> tuple[bool, bool, bool]:
        """Whether the sizes are named, have headings, and are over two; the higher is better."""
        return self.is_named, self.is_labelled, len(self.longest.size_column.sizes) > 2


def best_tables(sheet: Sheet, mesh: str | None) -> TableGroup | None:
    """The group of tables that beats every other on the sheet, or None if it has no table.

    A group with a score of 0 is still returned, so that the checks can say what is wrong with it.
    """
    searched = without_side_blocks(sheet)
    grids = [Grid(searched, wide, sheet) for wide in (False, True)]
    if repeated := _interleaved_tables(grids[1]):
        return TableGroup(repeated)
    found = [
        r for grid in grids for r in _group_tables(find_tables(grid, SEARCH_WIDTH[grid.wide], mesh))
    ]
    best = next((r for r in found if all(r is other or _beats(r, other) for other in found)), None)
    if best is None and (fitting := [group.tables[0] for group in found if group.score]):
        ways = " or ".join(table.size_column.cell_range.reference for table in fitting)
        raise InputError(f"could have its sizes in {ways}; say which with {CELL_OPTIONS}")
    if not found:
        return None
    best = best or found[0]
    others = tuple(r.tables[0] for r in found if r is not best and r.is_named and r.score)
    grid = best.tables[0].size_column.grid
    if grid.width > SEARCH_WIDTH[grid.wide] and best.score:
        # Only the first columns were searched so far, and more samples may follow.
        whole = _group_tables(find_tables(grid, grid.width, mesh))
        best = next((group for group in whole if group.is_named == best.is_named), best)
    return replace(best, rejected=others)


def _beats(group: TableGroup, other: TableGroup) -> bool:
    """Whether the first group is more likely than the other to be the sheet's size table."""
    own_score, other_score = group.score, other.score
    for one, two in ((group, other), (other, group)):
        is_table = one.score or (one.is_named and one.tables[0].is_headed)
        if is_table and two.score and is_much_shorter(two.longest, one.longest, 3):
            return one is group
    if own_score and other_score:
        # Over twice the score wins, unless only the other has headings. Else headings decide.
        for one, two in ((group, other), (other, group)):
            if one.score > 2 * two.score and one.is_labelled >= two.is_labelled:
                return one is group
        return group.heading_score > other.heading_score
    if other_score:
        return not _beats(other, group)
    other_table = other.tables[0]
    if own_score:  # figures alone must be many to outweigh a faulty table that is headed as one
        is_ample = group.is_labelled and own_score > 2 * len(other_table.size_column.sizes)
        return group.is_named or not other.is_named or is_ample
    # Neither is valid, so prefer the one that looks more like sizes, for its error message.
    size_columns = [r.tables[0].size_column for r in (group, other)]
    ranks = [
        (
            size_column.evidence > SizeEvidence.NONE,
            size_column.is_ordered,
            size_column.evidence,
            len(size_column.sizes),
        )
        for size_column in size_columns
    ]
    return ranks[0] > ranks[1]


def _group_tables(tables: list[Table]) -> list[TableGroup]:
    """Up to two groups: the tables with named sizes, and those without.

    An invalid table stays with the valid ones like it, so that it is reported and not skipped.
    """
    named = [table for table in tables if table.size_column.evidence > SizeEvidence.NONE]
    columns = {table.size_column.cell_range.column for table in named}
    sizes = {tuple(table.size_column.sizes) for table in named}

    def goes_with_named(table: Table) -> bool:
        is_like = (
            table.size_column.cell_range.column in columns
            or tuple(table.size_column.sizes) in sizes
        )
        return table.size_column.evidence > SizeEvidence.NONE or (
            is_like and table.is_labelled and table.score > 3
        )

    groups = []
    for is_named in (True, False):
        members = [table for table in tables if goes_with_named(table) == is_named]
        valid = [table for table in members if table.score] or sorted(
            members,
            key=lambda t: (
                t.size_column.is_ordered,
                t.size_column.evidence,
                len(t.size_column.sizes),
            ),
        )[-1:]
        headings, kept = {_headings(table) for table in valid} - {("", "")}, set(valid)
        members = [t for t in members if t in kept or _is_invalid_sample(t, headings)]
        groups += [TableGroup(members)] if members else []
    return groups


def _headings(table: Table) -> tuple[str, str]:
    """The heading of the sizes, or else that of the first amounts, to compare tables by."""
    return table.size_column.heading, "" if table.size_column.heading else table.columns[0].heading


def _is_invalid_sample(table: Table, headings: set[tuple[str, str]]) -> bool:
    """Whether a table with a score of 0 is still meant as a sample."""
    size_column = table.size_column
    amounts = [c for c in table.amounts if not (is_density(c) or is_auxiliary(c))]
    is_headed = size_column.evidence == SizeEvidence.UNIT and any(
        column.is_headed_as_amounts for column in amounts
    )
    is_like = _headings(table) in headings
    return bool(amounts) and (
        is_like or bool(size_column.alternative) or (is_headed and size_column.is_ordered)
    )


def _interleaved_tables(grid: Grid) -> list[Table]:
    """The tables of a sheet whose rows each go size, amount, size, amount and so on."""
    for line in range(min(grid.width - 1, SEARCH_WIDTH[True])):
        heads = grid.sheet.rows[line]
        for start, head in enumerate(heads[:200]):
            heading = keywords.normalise(head) if isinstance(head, str) else ""
            if keywords.SIZE.search(heading) or keywords.heading_units(heading):
                for step in (2, 3, 4):
                    if tables := _tables_with_step(grid, line, start, step):
                        return tables
    return []


def _tables_with_step(grid: Grid, line: int, start: int, step: int) -> list[Table]:
    """One table for each row under the headings in `line`, with a size every `step` cells."""
    heads = [text_of(cell) for cell in grid.sheet.rows[line][start:]]
    stems = [re.sub("[0-9]", "", head).rstrip("._ ") for head in heads]
    if len(heads) < step or any(
        not stem or (not stem[0].isalpha() and stem[0] != "%") for stem in stems[:step]
    ):
        return []
    if stems[step : 3 * step] not in ([], stems[:step] * 2) or len(set(stems[:step])) < step:
        return []
    # Headings that are not repeated along the row might be a title, so they must be plain.
    texts = [keywords.normalise(head) for head in heads[:step]]
    is_plain = keywords.is_heading_like(texts[0]) and any(map(keywords.names_amounts, texts[1:]))
    if not (stems[step:] or (is_plain and not keywords.other_words(texts[1]))):
        return []
    tables: list[Table] = []
    for record in range(line + 1, grid.width):
        end = len(grid.sheet.rows[record])
        rows = [row for row in range(start, end, step) if cells.parse_size(grid.cell(row, record))]
        header = Header(grid, start, record, (line, heads[0]))
        size_column = SizeColumn(CellRange(grid, ((record, rows),)), header)
        if not tables and (len(rows) < 5 or size_column.out_of_order):
            return []
        columns = [
            AmountColumn(
                size_column,
                CellRange(grid, ((record, [row + offset for row in rows]),)),
                header.name(record) or f"row {grid.sheet.lines[record]}",
                keywords.normalise(heads[offset]),
                tuple(header.labels(record)),
            )
            for offset in range(1, step)
        ]
        tables += [Table(size_column, columns)] if len(rows) > 1 else []
    # Blocks of a printed table look like this too, but their sizes differ from row to row.
    firsts = [table.size_column.sizes[0] for table in tables]
    return tables if len(firsts) < 2 or len(set(firsts)) < len(firsts) or not stems[step:] else []
