"""The checks that refuse a sample's sizes or amounts, each with advice on what to correct."""

import math

import numpy as np

from sizing.errors import InputError, located, quoted
from sizing.reading.cells import check, text_of
from sizing.reading.shares import MAX_CLASSES, TOO_MANY_CLASSES
from sizing.reading.sizefile import cells, keywords, sieves
from sizing.reading.sizefile.amount_column import CUMULATIVE, AmountColumn
from sizing.reading.sizefile.samples import Sample
from sizing.reading.sizefile.size_column import SizeColumn
from sizing.reading.sizefile.table import is_density, not_by_mass

IN_PHI = "gives its sizes as phi; add a column in mm, each 2 to the power -phi"
BY_NUMBER = (
    "is a distribution by number (or by surface), and a cyclone is sized on mass; "
    "export it by volume or by mass"
)


def check_sizes(size_column: SizeColumn) -> None:
    """Refuse sizes that can't be used as they stand."""
    if len(size_column.parsed) > MAX_CLASSES + 2:  # with a closing edge and a pan
        raise InputError(TOO_MANY_CLASSES)
    if size_column.is_phi:
        raise InputError(IN_PHI)
    if size_column.alternative:
        raise InputError(
            f"could have its sizes in {size_column.reference} or in "
            f"{size_column.alternative.reference}; "
            "say which with size_cells (--size-cells), and amount_cells if need be"
        )
    grid, read = size_column.grid, set(size_column.order)
    for index, (row, column) in enumerate(size_column.cell_range.coordinates):
        cell = check(grid.cell(row, column))
        with located(grid.location(row, column)):
            cells.parse_size(cell, size_column.cell_range.decimal)  # "1,200" may have two readings
        if index not in read:
            raise InputError(f"{grid.location(row, column)}: {not_a_size(text_of(cell))}")
    if size_column.is_mesh:
        _check_sieve_numbers(size_column)
    entries = zip(size_column.sizes, size_column.order, strict=True)
    closed = [(size, index) for size, index in entries if size.upper > 0 and size.lower < math.inf]
    for index in (index for size, index in closed if size_column.in_metres and not size.in_metres):
        raise size_column.cell_error(index, "has no unit, as the other sizes do; add it")
    for index in size_column.out_of_order:
        is_signed = (
            size_column.sizes[0].lower
            == 0
            == size_column.sizes[1].lower
            < size_column.sizes[-1].lower
        )
        advice = "give each size once, in order"
        if is_signed:  # a negative phi parses as "below this size"
            advice += ", as a length and not as phi"
        raise size_column.cell_error(index, f"repeats or is out of order; {advice}")
    if len(closed) < (1 if size_column.has_pan else 2):
        raise InputError(
            f"has fewer than two sizes in {size_column.cell_range.reference}; give more"
        )


def _check_sieve_numbers(size_column: SizeColumn) -> None:
    if size_column.series is None:
        raise InputError(
            f"seems to give mesh numbers in {size_column.cell_range.reference}; "
            "name their series with "
            'mesh (--mesh), "us" or "tyler". If they are lengths, give unit with size_cells'
        )
    for index, size in enumerate(size_column.parsed):
        if size and not sieves.numbers_in(size) <= sieves.OPENINGS[size_column.series].keys():
            problem = f'is not a sieve number of mesh = "{size_column.series}"'
            raise size_column.cell_error(
                index, f"{problem}; check the series, or give openings in mm"
            )


def not_a_size(text: str) -> str:
    """The message for a cell among the sizes that is not a size."""
    problem = f"{quoted(text)} is not a size" if text else "the size is missing"
    advice = f'{problem}; write a size or "pan", or delete the row'
    if keywords.DATE.search(text):
        advice += " (spreadsheets turn a range like 5-10 into a date)"
    return advice


def is_by_number(sample: Sample, *, is_confirmed: bool) -> bool:
    """Whether the sample's heading, or else a title, says that it is by number or by surface.

    `is_confirmed` means that the user gave its cells and kind, which outweighs a title, and a
    heading that only hints at something else.
    """
    column = sample.main
    if not_by_mass(column):
        is_hint = not keywords.BY_NUMBER.search(column.heading)
        if not (is_hint and (is_confirmed or sample.table.is_named_sample(column))):
            return True
    is_outweighed = is_confirmed or keywords.BY_MASS.search(column.heading)
    return column.size_column.is_said_to_be_by_number and not is_outweighed


def check_basis(sample: Sample, *, is_confirmed: bool) -> None:
    """Refuse amounts that are not dust by mass."""
    column = sample.main
    name, heading = quoted(column.name), column.heading
    if is_by_number(sample, is_confirmed=is_confirmed):
        raise InputError(f"{name} {BY_NUMBER}")
    is_confirmed = is_confirmed or sample.table.is_named_sample(column)
    if keywords.NOT_DUST.search(heading) and not is_confirmed:
        raise InputError(f"{name} is not an amount of dust; give the share of each size")
    is_tare = keywords.TARE.search(heading) and not (column.tare or column.is_cumulative)
    if keywords.DENSITY.search(heading) or ((is_density(column) or is_tare) and not is_confirmed):
        raise InputError(
            f"{name} is a density or a tare, not the dust in each class; "
            "export the share in each class, or the cumulative share"
        )


def kind_from_title(column: AmountColumn) -> str | None:
    """The kind that a title gives to amounts that could not be read at all without it.

    A title never changes a reading. But stored scenarios name files of this sort, so they are read
    with a warning, and not refused.
    """
    if column.possible_kinds or column.given_kind or column.is_headed_cumulative:
        return None
    titles = column.size_column.header.title_lines[-10:]
    if "%" not in column.heading and any(map(keywords.MASS_UNIT_TITLE.search, titles)):
        return "weighed"
    values = column.filled
    whole = 1 if values.max(initial=0) <= 1 else 100
    # Too much in total to be shares with a row missing, and yet each value could be a share.
    is_curve = len(set(values.tolist())) > 2 and values.max() <= whole < values.sum()
    is_said = any(keywords.CUMULATIVE.search(t) or keywords.PASSING.search(t) for t in titles)
    return column.trend if is_curve and is_said else None


def check_amounts(column: AmountColumn) -> None:
    """Refuse amounts that no kind fits, or that two do."""
    name, heading, total = quoted(column.name), column.heading, np.nansum(column.values)
    where = f"{name} in {column.cell_range.reference[:40]}"
    if not total:
        raise InputError(f"{where} holds no dust; choose another sample")
    filled, found = np.flatnonzero(~np.isnan(column.values)), column.cell_range.cells
    for position in range(filled[0], filled[-1]) if not column.is_cumulative else ():
        cell = found[column.size_column.order[position]]
        # A program writes NA for a sieve that was not used; a person writes n.a. for a lost figure.
        if cells.has_no_value(cell) and (column.kind == "weighed" or "." in str(cell)):
            raise column.amount_error(position)
    if len(column.possible_kinds) > 1:
        ways = " or ".join(map(quoted, column.possible_kinds))
        raise InputError(f"{where} could be {ways}; say which with amounts_are (--amounts-are)")
    should_be_cumulative = (
        column.given_kind in CUMULATIVE if column.given_kind else column.is_headed_cumulative
    )
    if should_be_cumulative and not column.trend:
        steps = np.diff(column.filled)
        place = column.location(filled[1:][np.argmax(steps * (steps.sum() or 1) < 0)])
        raise InputError(
            f"{place}: {name} is cumulative but turns back here; check the values, or give "
            "amounts_are (--amounts-are)"
        )
    if column.kind is None and not should_be_cumulative:
        raise InputError(
            f"{where} adds up to {total:.4g}, not to 100 % or 1; check for a missing row. If these "
            'are masses or cumulative, give amounts_are (--amounts-are): "weighed", "passing" or '
            '"retained". If the table is elsewhere, give size_cells and amount_cells'
        )
    if column.kind == "retained" and column.is_weighed and not column.size_column.has_pan:
        raise InputError(f"{where} does not give the whole sample's mass; add a row for the pan")
    headed = (
        "passing"
        if keywords.PASSING.search(heading)
        else keywords.RETAINED.search(heading) and "retained"
    )
    expected = column.given_kind or headed or column.trend
    if (should_be_cumulative or column.is_cumulative) and expected != column.trend:
        raise InputError(
            f"{where} runs the wrong way for {column.given_kind or headed}; "
            "check that the sizes are not "
            "mesh numbers (--mesh), and that passing and retained are not swapped (--amounts-are)"
        )
