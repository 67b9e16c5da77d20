"""Which amounts go with which sizes, reading a sheet in one direction."""

from __future__ import annotations

import re
from collections import Counter
from dataclasses import dataclass, replace

from sizing.reading.cells import Fault, text_of
from sizing.reading.shares import whole_of
from sizing.reading.sizefile import cells, words
from sizing.reading.sizefile.axis import Axis, Naming
from sizing.reading.sizefile.blocks import joined
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.edges import one_axis
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.runs import runs_in
from sizing.reading.sizefile.table import Table
from sizing.reading.sizefile.view import Strip, View

SEARCHED = {False: 30, True: 100}  # the columns that may hold the first sizes; rows, when wide


@dataclass(eq=False)
class _Claim:
    """Lists of sizes for the same rows, and the columns up to the next table's."""

    axes: list[Axis]
    stop: int
    start: int  # the column after the sizes of any table before it


def tables_in(view: View, columns: int, mesh: str | None) -> list[Table]:
    """The tables whose sizes are in this many columns, in the order of the file."""
    claims: list[_Claim] = []
    owners: dict[int, _Claim] = {}
    for column in range(min(view.width, columns)):
        if column >= SEARCHED[view.wide] and view.wide and _is_another_sample(view, column, claims):
            continue
        for axis in runs_in(view, column, mesh):
            rows = axis.strip.rows
            met = Counter(owners[row] for row in rows if row in owners)
            owner = next((claim for claim, count in met.items() if count > len(rows) / 2), None)
            if not _could_be_sizes(axis, owner, claims):
                continue
            if owner and _describes_the_same_classes(axis, owner):
                owner.axes.append(axis)
            elif not owner or _starts_a_table(axis, owner.axes[-1]):
                named = (c.axes[-1] for c in met if c.axes[-1].naming > Naming.NOTHING)
                start = max((earlier.strip.column + 1 for earlier in named), default=0)
                if owner and _is_doubtful(axis, owner.axes[0]):
                    axis = replace(axis, rival=owner.axes[0])
                claims.append(_Claim([axis], view.width, start))
                for earlier in met:
                    earlier.stop = min(earlier.stop, column)
                owners.update(dict.fromkeys(rows, claims[-1]))
    claims.sort(key=lambda claim: view.address(*claim.axes[0].strip.places[0]))
    amounts_lead = _amounts_lead(claims)
    tables = (_table(claim, amounts_lead=amounts_lead) for claim in claims)
    return joined([table for table in tables if table.columns])


def _is_another_sample(view: View, line: int, claims: list[_Claim]) -> bool:
    """A quick test for each of thousands of rows: a new name, before figures of at most 100."""
    label, *rest = view.sheet.rows[line]
    text = words.folded(text_of(label))
    is_heading = words.SIZE.search(text) or words.SIEVE.search(text) or words.heading_units(text)
    if is_heading or not (text and rest and claims) or text in claims[-1].axes[0].heading:
        return False
    return (cells.amount(rest[-1]) or 0) <= 103


def _could_be_sizes(axis: Axis, owner: _Claim | None, claims: list[_Claim]) -> bool:
    view, column, rows = axis.strip.view, axis.strip.column, axis.strip.rows
    if len(rows) < 2 + view.wide:  # only as the last block of a table
        return bool(claims) and axis.heading == claims[-1].axes[0].heading != ""
    if axis.naming != Naming.NOTHING:
        return axis.naming > Naming.NOTHING and (axis.is_ordered or not owner)
    if view.wide and not owner:  # unnamed sizes head the figures, so have none over them
        above = Axis(axis.strip.beside(column - 1), axis.header)
        if sum(map(bool, above.written)) > len(rows) / 2 and not above.is_count:
            return False
        if any(words.STATISTIC.search(words.folded(text_of(cell))) for cell in above.strip.cells):
            return False
    is_symbol = view.wide and words.LETTER.search(axis.heading)
    return not axis.slips and not (axis.is_count and len(rows) > 2 and not is_symbol)


def _describes_the_same_classes(axis: Axis, owner: _Claim) -> bool:
    """As openings do beside sieve numbers, or mean sizes beside edges."""
    first = owner.axes[0]
    if axis.naming == Naming.NOTHING or _is_named_like_a_sample(axis, first):
        return False
    between = range(owner.axes[-1].strip.column + 1, axis.strip.column)
    if not any(_holds_numbers(first.strip.beside(column)) for column in between):
        return len(axis.sizes) >= len(first.sizes) - 2
    forms = [(bool(words.MID.search(a.heading)), a.is_mesh, a.is_phi) for a in (first, axis)]
    is_aligned = len({*axis.strip.rows} ^ {*first.strip.rows}) <= 2
    is_another = _next_heading(axis) == _next_heading(first)
    return forms[0] != forms[1] and is_aligned and first.naming > Naming.NOTHING and not is_another


def _is_named_like_a_sample(axis: Axis, owner: Axis) -> bool:
    """As "Screen feed" is over figures that run to 100, or "High" beside a column of sizes."""
    heading, figures = axis.heading, [size.point for size in axis.sizes]
    is_scale = axis.is_mesh or axis.is_phi
    if axis.naming < owner.naming and whole_of(figures[-1]) and not is_scale:
        return not _next_heading(axis) == _next_heading(owner) != ""
    if axis.naming == Naming.UNIT or words.SIZE.search(heading) or is_scale:
        return axis.strip.view.wide and bool("%" in heading or words.WEIGHED.search(heading))
    if words.EDGE.search(heading) and words.EDGE.search(owner.heading):
        return False
    is_amounts = whole_of(figures[-1]) or whole_of(sum(figures)) or words.AMOUNT.search(heading)
    is_lesser = owner.naming == Naming.UNIT or words.SIZE.search(owner.heading)
    is_name = figures[-1] <= 100 and not all(map(words.SIEVE.search, heading.split()))
    return bool(is_amounts or is_lesser or is_name or axis.slips)


def _starts_a_table(axis: Axis, owner: Axis) -> bool:
    """Whether rising figures beside some sizes are more sizes, and not cumulative amounts."""
    is_next = axis.strip.column == owner.strip.column + 1
    holds_its_label = axis.strip.rows[0] < owner.strip.rows[0] and axis.naming == Naming.NOTHING
    if not (is_next or holds_its_label) and _repeats_the_headings(axis, owner):
        return True
    if axis.naming > Naming.NOTHING:
        return not _is_named_like_a_sample(axis, owner)
    is_sizes = axis.sizes[-1].point > 103 or _is_doubtful(axis, owner)
    return is_sizes and owner.naming == Naming.NOTHING and not (is_next or holds_its_label)


def _repeats_the_headings(axis: Axis, owner: Axis) -> bool:
    """As "X2" and "Y2" do after "X1" and "Y1", or "Cooler" and "%" after "Kiln" and "%"."""
    mine, theirs = _next_heading(axis), _next_heading(owner)
    if axis.heading == owner.heading:
        return bool(axis.heading or mine == theirs != "")
    if axis.units != owner.units or words.SIZE.search(owner.heading):
        return False
    if words.LETTER.search(axis.heading) and _stem(axis.heading) == _stem(owner.heading):
        return _stem(mine) == _stem(theirs) != _stem(axis.heading)
    is_amounts = words.AMOUNT.search(mine) or words.PASSING.search(mine) or not mine
    return bool(is_amounts) and mine == theirs != axis.heading


def _stem(heading: str) -> str:
    """The lone letter in a heading, such as the y of "Kiln Y2"."""
    found = re.search(r"\b[a-z](?=\d?\b)", heading)
    return found[0] if found else heading


def _next_heading(axis: Axis) -> str:
    return axis.header.says(axis.strip.column + 1)


def _is_doubtful(axis: Axis, owner: Axis) -> bool:
    """With no headings at all, figures that stop short of 100 could be sizes or amounts."""
    texts = (axis.heading, owner.heading, _next_heading(axis), _next_heading(owner))
    is_bare = axis.naming == Naming.NOTHING and not any(texts)
    is_short = axis.sizes[-1].point < 103 and not whole_of(axis.sizes[-1].point)
    return is_bare and is_short and not whole_of(sum(size.point for size in axis.sizes))


def _holds_numbers(strip: Strip) -> bool:
    found = (strip.view.cell(row, strip.column) for row in strip.rows)
    return any(isinstance(cell, Fault) or cells.amount(cell) is not None for cell in found)


def _amounts_lead(claims: list[_Claim]) -> bool:
    """Whether tables stand side by side, each with its amounts before its sizes."""
    named = [axis for claim in claims for axis in claim.axes if axis.naming > Naming.NOTHING]
    if len(claims) < 2 or len({axis.strip.column for axis in named}) < 2:
        return False
    first, last = (pick(named, key=lambda axis: axis.strip.column) for pick in (min, max))
    return _holds_numbers(first.strip.beside(first.strip.column - 1)) and not _holds_numbers(
        last.strip.beside(last.strip.column + 1)
    )


def _table(claim: _Claim, *, amounts_lead: bool) -> Table:
    first = next((axis for axis in claim.axes if axis.naming > Naming.NOTHING), claim.axes[0])
    view, start = first.strip.view, first.strip.column
    near = [c for c in range(max(0, start - 1), min(start + 3, claim.stop)) if c != start]
    neighbours = [Axis(first.strip.beside(c), Header(view, first.header.top, c)) for c in near]
    axis = one_axis(claim.axes, [a for a in neighbours if _holds_numbers(a.strip)])
    sizes = [axis, axis.other_edge, axis.means, *(a for a in claim.axes if a.naming > 0)]
    taken = {a.strip.column for a in sizes if a}

    def columns(indices: range) -> list[Column]:
        strips = (axis.strip.beside(index) for index in indices if index not in taken)
        return [Column.under(axis.header, axis, s) for s in strips if _holds_numbers(s)]

    after = [] if amounts_lead else columns(range(start + 1, claim.stop))
    if axis.naming == Naming.NOTHING or (claim.start and not amounts_lead):
        return Table(axis, after)
    before = columns(range(claim.start, start))
    return Table(axis, after + [c for c in before if not after or (c.says_amounts and c.kinds)])
