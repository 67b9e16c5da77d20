"""A lab's size file: find each way to read it, and take the one that the evidence bears out.

`runs` and `axis` find lists of sizes, `layout` gives each its amounts, `columns` and `table` weigh
those, `find` chooses, `samples` counts each dust once, and `interpret` makes the distribution.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from pathlib import Path

from sizing.errors import InputError, SIValue, WarningMessage, quoted, warning
from sizing.physics.size_distribution import Distribution
from sizing.reading.quantity import parse_unit
from sizing.reading.shares import check_classes
from sizing.reading.sheets import Sheet, read_sheets
from sizing.reading.sizefile import faults
from sizing.reading.sizefile.axis import Axis
from sizing.reading.sizefile.choices import ChoiceNeeded as ChoiceNeeded
from sizing.reading.sizefile.choices import choose_sample, choose_sheet, no_table
from sizing.reading.sizefile.find import Reading, find_reading
from sizing.reading.sizefile.interpret import (
    STATED_TOLERANCE,
    Meaning,
    borne_out,
    interpret,
    unmet_assumption,
)
from sizing.reading.sizefile.pointed import pointed_reading
from sizing.reading.sizefile.samples import samples_in
from sizing.reading.sizefile.surroundings import stated_percentiles, unit_of, unlabelled_pan
from sizing.reading.sizefile.table import Table, is_density, not_by_mass
from sizing.reading.units import Unit


@dataclass(frozen=True)
class SizeFile:
    """A distribution, and how it was got from its file."""

    distribution: Distribution
    sheet: str
    sample: str
    layout: str  # "long" or "wide"
    size_cells: str
    amount_cells: str
    amounts: str  # one of AMOUNTS_ARE
    unit_m: float | None  # None when each cell gives its own, or is a sieve number
    mesh: str | None
    is_radius: bool
    is_aerodynamic: bool
    meaning: Meaning
    stated: dict[int, float]
    sheets: tuple[str, ...]  # all that hold a table
    samples: tuple[str, ...]  # all on this sheet
    agreeing: tuple[str, ...]  # the cells of the sample's other columns
    ignored: tuple[str, ...]  # figures beside the sizes, or other tables, that are no sample
    warnings: tuple[WarningMessage, ...]


def read_size_file(
    path: Path,
    *,
    sheet: str | None = None,
    sample: str | None = None,
    unit: str | None = None,
    size_is: str | None = None,
    mesh: str | None = None,
    size_cells: str | None = None,
    amount_cells: str | None = None,
    amounts_are: str | None = None,
) -> SizeFile:
    """Read one sample. The options settle what the file leaves open."""

    def read(page: Sheet) -> Reading | None:
        if size_cells or amount_cells:
            lengths = "no" if unit and size_cells else None
            return pointed_reading(page, size_cells, amount_cells, mesh or lengths)
        return find_reading(page, mesh)

    sheets = read_sheets(path, numbers_only=True)
    reading, sheet_names = choose_sheet(sheets, sheet, read)
    page = reading.tables[0].axis.strip.view.sheet
    samples = samples_in([table.told(amounts_are) for table in reading.tables])
    if not samples:
        raise no_table(sheets, [page], ": no amounts of dust stand beside its sizes")
    if len(samples) > 1 and all(not_by_mass(s.main) or is_density(s.main) for s in samples):
        faults.check_basis(samples[0], is_vouched_for=False)
    if len(samples) == 1:
        samples = [borne_out(samples[0], unit)]
    if not (reading.is_named or any(s.table.support for s in samples[:200])):
        found = f": {reading.tables[0].axis.reference[:40]} is in order, but no heading calls it"
        raise no_table(sheets, [page], f"{found} sizes, and the figures beside it do not make 100")

    chosen = choose_sample(samples, None if amount_cells else sample)
    column, axis = chosen.main, chosen.main.axis
    faults.check_basis(chosen, is_vouched_for=bool(amount_cells and amounts_are))
    faults.check_sizes(axis)
    size_unit, warnings = _unit(axis, unit)
    stated = stated_percentiles(chosen, size_unit, only_sample=len(samples) == 1)
    pan = 0.0 if size_cells else unlabelled_pan(column)
    faults.check_amounts(column, pan)
    factor = size_unit.factor * (2 if axis.is_radius else 1)
    distribution, meaning = interpret(chosen, pan, factor, size_is, stated)
    check_classes(distribution)
    return SizeFile(
        distribution,
        page.name,
        chosen.name,
        "wide" if axis.strip.view.wide else "long",
        axis.reference,
        column.strip.reference,
        column.kind or "shares",
        None if axis.in_metres else size_unit.factor,
        axis.series if axis.is_mesh else None,
        axis.is_radius,
        axis.is_aerodynamic,
        meaning,
        stated,
        sheet_names,
        tuple(sample.name for sample in samples),
        tuple(
            other.strip.reference
            for other in (*chosen.columns, *chosen.summaries)
            if other is not column
        ),
        _ignored(chosen.table, reading),
        (*warnings, *_doubts(path.name, distribution, meaning, stated)),
    )


def _ignored(table: Table, reading: Reading) -> tuple[str, ...]:
    used = {column.strip for column in table.amounts}
    used |= {column.tare.strip for column in table.amounts if column.tare}
    return (
        *(column.name for column in table.columns if column.strip not in used),
        *(f"the table at {other.axis.reference}" for other in reading.passed_over),
    )


def _unit(axis: Axis, spelling: str | None) -> tuple[Unit, list[WarningMessage]]:
    if axis.in_metres:
        return Unit(1.0), []
    own = unit_of(axis)
    given = parse_unit("particle size", spelling) if spelling else own
    if given is None:
        raise InputError('does not say what unit its sizes are in; give unit (--unit), like "um"')
    if own and not math.isclose(own.factor, given.factor):
        text = f"The size file names another unit; {quoted(spelling)} was used, as asked."
        return given, [warning("size_unit_overridden", text)]
    return given, []


def _doubts(
    name: str, distribution: Distribution, meaning: Meaning, stated: dict[int, float]
) -> list[WarningMessage]:
    doubts = []
    if meaning.because is None:
        lower, upper = (abs(median / distribution.median - 1) * 100 for median in meaning.medians)
        text = (
            f"Nothing in {name} says whether its sizes are lower edges, upper edges or mid sizes. "
            f"They were read as mid sizes; D50 is {lower:.0f} % larger if they are lower edges, "
            f"and {upper:.0f} % smaller if upper, so set size_is."
        )
        doubts.append(warning("size_is_assumed", text))
    for percent, size in stated.items():
        if unmet_assumption(distribution, {percent: size}) > STATED_TOLERANCE:
            read = SIValue("particle size", distribution.percentile(percent))
            parts = (f"{name} states a D{percent} of ", SIValue("particle size", size))
            advice = ". Check the sample, unit and size_is."
            return [*doubts, warning("percentile_mismatch", *parts, " but reads as ", read, advice)]
    return doubts
