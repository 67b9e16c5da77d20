"""Why the chosen sizes or amounts can't be read, and what to do about it."""

import math

import numpy as np

from sizing.errors import InputError, located, quoted
from sizing.reading.cells import check, text_of
from sizing.reading.shares import MAX_CLASSES, TOO_MANY_CLASSES, whole_of
from sizing.reading.sizefile import cells, sieves, words
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.columns import CUMULATIVE, Column
from sizing.reading.sizefile.samples import Sample
from sizing.reading.sizefile.table import is_density, not_by_mass


def check_sizes(axis: Axis) -> None:
    """Refuse sizes that can't be used as they stand."""
    if len(axis.written) > MAX_CLASSES + 2:  # with a closing edge and a pan
        raise InputError(TOO_MANY_CLASSES)
    if axis.is_phi:
        raise InputError("gives its sizes as phi; add a column in mm, each 2 to the power -phi")
    if axis.rival:
        raise InputError(
            f"could have its sizes in {axis.reference} or in {axis.rival.reference}; "
            "say which with size_cells (--size-cells), and amount_cells if need be"
        )
    view, read = axis.strip.view, set(axis.order)
    for index, (row, column) in enumerate(axis.strip.places):
        cell = check(view.cell(row, column))
        with located(view.place(row, column)):
            cells.size(cell, axis.strip.decimal)  # "1,200" may have two readings
        if index not in read:
            raise axis.refuse(index, not_a_size(text_of(cell)))
    if axis.is_mesh:
        _check_sieve_numbers(axis)
    entries = zip(axis.sizes, axis.order, strict=True)
    closed = [(size, index) for size, index in entries if size.upper > 0 and size.lower < math.inf]
    for index in (index for size, index in closed if axis.in_metres and not size.in_metres):
        raise axis.refuse(index, "has no unit, as the other sizes do; add it")
    for index in axis.slips:
        is_signed = axis.sizes[0].lower == 0 == axis.sizes[1].lower < axis.sizes[-1].lower
        advice = "give each size once, in order" + ", as a length and not as phi" * is_signed
        raise axis.refuse(index, f"repeats or is out of order; {advice}")
    if len(closed) < 2 - axis.has_pan:
        raise InputError(f"has fewer than two sizes in {axis.strip.reference}; give more")


def _check_sieve_numbers(axis: Axis) -> None:
    if axis.series is None:
        raise InputError(
            f"seems to give mesh numbers in {axis.strip.reference}; name their series with "
            'mesh (--mesh), "us" or "tyler". If they are lengths, give unit with size_cells'
        )
    for index, size in enumerate(axis.written):
        if size and not sieves.numbers_in(size) <= sieves.OPENINGS[axis.series].keys():
            fault = f'is not a sieve number of mesh = "{axis.series}"'
            raise axis.refuse(index, f"{fault}; check the series, or give openings in mm")


def not_a_size(text: str) -> str:
    """What to say of a cell that stands among the sizes."""
    advice = 'is not a size; write a size or "pan", or delete the row'
    is_date = words.DATE.search(text)
    return advice + " (spreadsheets turn a range like 5-10 into a date)" * bool(is_date)


def check_basis(sample: Sample, *, is_vouched_for: bool) -> None:
    """Refuse what is not dust by mass. The user's word outweighs a heading that only hints."""
    column = sample.main
    name, heading, lines = quoted(column.name), column.heading, column.axis.header.preamble
    is_declared = any(words.NUMBER_BASIS.search(n) and not words.BY_MASS.search(n) for n in lines)
    is_declared = is_declared and not (is_vouched_for or words.BY_MASS.search(heading))
    is_vouched_for = is_vouched_for or sample.table.is_named_sample(column)
    is_hinted = not_by_mass(column) and (words.BY_NUMBER.search(heading) or not is_vouched_for)
    if is_declared or is_hinted:
        raise InputError(
            f"{name} is a distribution by number (or by surface), and a cyclone is sized on mass; "
            "export it by volume or by mass"
        )
    if words.NOT_DUST.search(heading) and not is_vouched_for:
        raise InputError(f"{name} is not an amount of dust; give the share of each size")
    is_tare = words.TARE.search(heading) and not (column.tare or column.is_cumulative)
    if words.DENSITY.search(heading) or ((is_density(column) or is_tare) and not is_vouched_for):
        raise InputError(
            f"{name} is a density or a tare, not the dust in each class; "
            "export the share in each class, or the cumulative share"
        )


def check_amounts(column: Column, pan: float) -> None:
    """Refuse amounts that no kind fits, or that two do."""
    name, says, total = quoted(column.name), column.heading, np.nansum(column.values) + pan
    where = f"{name} in {column.strip.reference[:40]}"
    if not total:
        raise InputError(f"{where} holds no dust; choose another sample")
    filled, found = np.flatnonzero(~np.isnan(column.values)), column.strip.cells
    for position in range(filled[0], filled[-1]) if not column.is_cumulative else ():
        cell = found[column.axis.order[position]]
        # A program writes NA for a sieve that was not used; a person writes n.a. for a lost figure.
        if cells.has_no_value(cell) and (column.kind == "weighed" or "." in str(cell)):
            raise column.not_an_amount(position)
    if len(column.kinds) > 1:
        ways = " or ".join(map(quoted, column.kinds))
        raise InputError(f"{where} could be {ways}; say which with amounts_are (--amounts-are)")
    is_running = column.told in CUMULATIVE if column.told else column.says_cumulative
    if is_running and not column.trend:
        steps = np.diff(column.filled)
        place = column.place(filled[1:][np.argmax(steps * (steps.sum() or 1) < 0)])
        raise InputError(
            f"{place}: {name} is cumulative but turns back here; check the values, or give "
            "amounts_are (--amounts-are)"
        )
    if column.kind is None and not is_running and not whole_of(total):
        raise InputError(
            f"{where} adds up to {total:.4g}, not to 100 % or 1; check for a missing row. If these "
            'are masses or cumulative, give amounts_are (--amounts-are): "weighed", "passing" or '
            '"retained". If the table is elsewhere, give size_cells and amount_cells'
        )
    if column.kind == "retained" and column.is_weighed and not column.axis.has_pan:
        raise InputError(f"{where} does not give the whole sample's mass; add a row for the pan")
    headed = "passing" if words.PASSING.search(says) else words.RETAINED.search(says) and "retained"
    if (is_running or column.is_cumulative) and (
        column.told or headed or column.trend
    ) != column.trend:
        raise InputError(
            f"{where} runs the wrong way for {column.told or headed}; check that the sizes are not "
            "mesh numbers (--mesh), and that passing and retained are not swapped (--amounts-are)"
        )
