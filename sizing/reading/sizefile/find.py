"""The choice among the ways to read a sheet, by the evidence for each."""

from __future__ import annotations

from dataclasses import dataclass, replace

from sizing.errors import InputError
from sizing.reading.cells import text_of
from sizing.reading.sheets import Sheet
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis, Naming
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.layout import SEARCHED, tables_in
from sizing.reading.sizefile.table import Table, is_beside_the_point, is_density
from sizing.reading.sizefile.view import Strip, View

POINTER = "size_cells, amount_cells and amounts_are (--size-cells A2:A20 --amount-cells C2:C20)"


@dataclass(frozen=True)
class Reading:
    """Tables that can stand together: they run the same way, on the same kind of evidence."""

    tables: list[Table]
    passed_over: tuple[Table, ...] = ()
    is_pointed: bool = False

    @property
    def is_named(self) -> bool:
        """Whether a heading or a unit says that these are sizes, or the user does."""
        return self.is_pointed or any(table.axis.naming > Naming.NOTHING for table in self.tables)

    @property
    def support(self) -> int:
        """The number of cells that it makes sense of."""
        return sum(table.support for table in self.tables[:200])

    @property
    def standing(self) -> tuple[bool, bool]:
        """What its words are worth."""
        return self.is_named, self.tables[0].is_labelled


def find_reading(sheet: Sheet, mesh: str | None) -> Reading | None:
    """The reading that beats all others. One with no support is returned for its fault."""
    views = View(sheet, wide=False), View(sheet, wide=True)
    if repeated := _repeating(views[1]):
        return Reading(repeated)
    found = [r for view in views for r in _readings(tables_in(view, SEARCHED[view.wide], mesh))]
    best = next((r for r in found if all(r is other or _beats(r, other) for other in found)), None)
    if best is None and (fitting := [reading.tables[0] for reading in found if reading.support]):
        ways = " or ".join(table.axis.strip.reference for table in fitting)
        raise InputError(f"could have its sizes in {ways}; say which with {POINTER}")
    if not found:
        return None
    best = best or found[0]
    others = tuple(r.tables[0] for r in found if r is not best and r.is_named and r.support)
    view = best.tables[0].axis.strip.view
    if view.width > SEARCHED[view.wide] and best.support:
        whole = _readings(tables_in(view, view.width, mesh))
        best = next((reading for reading in whole if reading.is_named == best.is_named), best)
    return replace(best, passed_over=others)


def _beats(reading: Reading, other: Reading) -> bool:
    mine, theirs = reading.support, other.support
    if mine and theirs:
        for one, two in ((reading, other), (other, reading)):
            if one.support > 2 * two.support and one.standing[1] >= two.standing[1]:
                return one is reading
        return reading.standing > other.standing
    if theirs:
        return not _beats(other, reading)
    rival = other.tables[0]
    if mine:  # figures alone must be many to outweigh a faulty table that is headed as one
        is_ample = reading.standing[1] and mine > 2 * len(rival.axis.sizes)
        return reading.is_named or not other.is_named or is_ample
    axes = [r.tables[0].axis for r in (reading, other)]
    ranks = [(axis.naming > 0, axis.is_ordered, axis.naming, len(axis.sizes)) for axis in axes]
    return ranks[0] > ranks[1]


def _readings(tables: list[Table]) -> list[Reading]:
    """The tables with named sizes, and those without. A faulty one stays with its like."""
    named = [table for table in tables if table.axis.naming > Naming.NOTHING]
    columns = {table.axis.strip.column for table in named}
    sizes = {tuple(table.axis.sizes) for table in named}

    def goes_with_named(table: Table) -> bool:
        is_like = table.axis.strip.column in columns or tuple(table.axis.sizes) in sizes
        return table.axis.naming > Naming.NOTHING or (
            is_like and table.is_labelled and table.support > 3
        )

    readings = []
    for is_named in (True, False):
        group = [table for table in tables if goes_with_named(table) == is_named]
        sound = [table for table in group if table.support] or sorted(
            group, key=lambda t: (t.axis.is_ordered, t.axis.naming, len(t.axis.sizes))
        )[-1:]
        headings, kept = {_headings(table) for table in sound} - {("", "")}, set(sound)
        group = [t for t in group if t in kept or _is_faulty_sample(t, headings)]
        readings += [Reading(group)] if group else []
    return readings


def _headings(table: Table) -> tuple[str, str]:
    """That of the sizes, or failing that of the amounts."""
    return table.axis.heading, "" if table.axis.heading else table.columns[0].heading


def _is_faulty_sample(table: Table, headings: set[tuple[str, str]]) -> bool:
    axis = table.axis
    amounts = [c for c in table.amounts if not (is_density(c) or is_beside_the_point(c))]
    is_headed = axis.naming == Naming.UNIT and any(column.says_amounts for column in amounts)
    is_like = _headings(table) in headings
    return bool(amounts) and (is_like or bool(axis.rival) or (is_headed and axis.is_ordered))


def _repeating(view: View) -> list[Table]:
    """Rows in which a size and its amounts come again and again, headed once or each time."""
    for line in range(min(view.width - 1, SEARCHED[True])):
        heads = view.sheet.rows[line]
        for start, head in enumerate(heads[:200]):
            says = words.folded(head) if isinstance(head, str) else ""
            if words.SIZE.search(says) or words.heading_units(says):
                for step in (2, 3, 4):
                    if tables := _in_steps(view, line, start, step):
                        return tables
    return []


def _in_steps(view: View, line: int, start: int, step: int) -> list[Table]:
    heads = [text_of(cell) for cell in view.sheet.rows[line][start:]]
    stems = [head.translate(dict.fromkeys(range(48, 58))).rstrip("._ ") for head in heads]
    if len(heads) < step or any(
        not stem or (not stem[0].isalpha() and stem[0] != "%") for stem in stems[:step]
    ):
        return []
    if stems[step : 3 * step] not in ([], stems[:step] * 2) or len(set(stems[:step])) < step:
        return []
    tables: list[Table] = []
    for record in range(line + 1, view.width):
        end = len(view.sheet.rows[record])
        rows = [row for row in range(start, end, step) if cells.size(view.cell(row, record))]
        header = Header(view, start, record, (line, heads[0]))
        axis = Axis(Strip(view, ((record, rows),)), header)
        if not tables and (len(rows) < 5 or axis.slips):
            return []
        columns = [
            Column(
                axis,
                Strip(view, ((record, [row + offset for row in rows]),)),
                header.name(record) or f"row {view.sheet.lines[record]}",
                words.folded(heads[offset]),
                tuple(header.labels(record)),
            )
            for offset in range(1, step)
        ]
        tables += [Table(axis, columns)] if len(rows) > 1 else []
    # Blocks of a printed table look like this too, but their sizes differ from row to row.
    firsts = [table.axis.sizes[0] for table in tables]
    return tables if len(firsts) < 2 or len(set(firsts)) < len(firsts) or not stems[step:] else []
