"""A table that is printed in several blocks, side by side or stacked."""

from dataclasses import replace

from sizing.reading.sizefile.axis import Naming
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.table import Table
from sizing.reading.sizefile.view import Strip


def joined(tables: list[Table]) -> list[Table]:
    """Blocks that each take up where another ends are one table."""
    chains: list[list[Table]] = []
    for table in tables:
        if chains and all(_can_join(table, block) for block in chains[-1]):
            chains[-1].append(table)
        else:
            chains.append([table])
    found = []
    for chain in chains:
        whole = _end_to_end(chain) if len(chain) > 1 else chain[0]
        are_samples = len(chain) > 1 and not whole.support and all(t.support for t in chain)
        found += chain if are_samples else [whole]
    return [table for table in found if len(table.axis.sizes) > 1]


def _can_join(table: Table, other: Table) -> bool:
    one, two = table.axis, other.axis
    if not (one.sizes and two.sizes) or one.units != two.units or one.in_metres != two.in_metres:
        return False
    is_apart = one.sizes[-1] < two.sizes[0] or two.sizes[-1] < one.sizes[0]
    is_alike = one.heading == two.heading != "" or min(one.naming, two.naming) > Naming.NOTHING
    has_edges = bool(one.other_edge) == bool(two.other_edge)
    fewer, more = sorted((table, other), key=lambda block: len(block.columns))
    return is_apart and is_alike and has_edges and bool(_matching(more, fewer))


def _matching(block: Table, model: Table) -> list[Column]:
    """The block's columns for those of the model: by place, or else by heading."""
    if len(block.columns) == len(model.columns):
        return block.columns
    headed = {column.heading: column for column in reversed(block.columns)}
    found = [headed[column.heading] for column in model.columns if column.heading in headed]
    return found if len(found) == len(model.columns) else []


def _end_to_end(blocks: list[Table]) -> Table:
    first = blocks[0]
    falls = first.axis.order[-1] < first.axis.order[len(first.axis.order) // 2 - 1]
    blocks = sorted(blocks, key=lambda block: block.axis.sizes[0], reverse=falls)

    def chained(strips: list[Strip]) -> Strip:
        return Strip(strips[0].view, tuple(part for strip in strips for part in strip.parts))

    axis = replace(first.axis, strip=chained([block.axis.strip for block in blocks]), means=None)
    if axis.other_edge:
        edges = chained([b.axis.other_edge.strip for b in blocks if b.axis.other_edge])
        axis = replace(axis, other_edge=replace(axis.other_edge, strip=edges))
    model = min(blocks, key=lambda block: len(block.columns))
    pieces = zip(model.columns, *(_matching(block, model) for block in blocks), strict=False)
    columns = [
        replace(column, axis=axis, strip=chained([piece.strip for piece in others]))
        for column, *others in pieces
    ]
    return Table(axis, columns)
