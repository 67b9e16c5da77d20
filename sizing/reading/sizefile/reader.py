"""Reading a size file from start to end, with the choice of its sheet and its sample."""

from __future__ import annotations

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from sizing.errors import InputError, SIValue, WarningMessage, located, quoted, warning
from sizing.physics.size_distribution import Distribution
from sizing.reading.quantity import parse_unit
from sizing.reading.shares import check_classes
from sizing.reading.sheets import Sheet, listing, pick, read_sheets, shown
from sizing.reading.sizefile import checks
from sizing.reading.sizefile.choose_tables import CELL_OPTIONS, TableGroup, best_tables
from sizing.reading.sizefile.distribution import (
    STATED_TOLERANCE,
    SizeConvention,
    confirm_cumulative,
    percentile_mismatch,
    to_distribution,
)
from sizing.reading.sizefile.given_cells import table_at_cells
from sizing.reading.sizefile.metadata import (
    has_percentiles,
    stated_percentiles,
    unit_of,
    unlabelled_pan,
)
from sizing.reading.sizefile.samples import Sample, group_samples
from sizing.reading.sizefile.size_column import SizeColumn
from sizing.reading.sizefile.table import Table, is_density, not_by_mass
from sizing.reading.units import Unit


@dataclass(frozen=True)
class SizeFile:
    """One sample's size distribution, with an account of how it was read from its file."""

    distribution: Distribution
    sheet: str
    sample: str
    layout: str  # "long" if the sizes run down, "wide" if they run across
    size_cells: str
    amount_cells: str
    amounts: str  # one of AMOUNTS_ARE
    unit_m: float | None  # None when each cell gives its own, or is a sieve number
    mesh: str | None
    is_radius: bool
    is_aerodynamic: bool
    meaning: SizeConvention
    stated: dict[int, float]  # the file's own D10, D50 and D90 in m, by per cent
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
    """Read one sample's size distribution from a lab's file.

    The options are the keys of [dust.sizes], and settle what the file leaves open. Raises
    `ChoiceNeeded` if the file holds several sheets or samples and none is named, and `InputError`
    if it can't be read safely.
    """

    def read(worksheet: Sheet) -> TableGroup | None:
        if size_cells or amount_cells:
            # A unit given with the cells says that bare numbers are lengths, not sieve numbers.
            lengths = "no" if unit and size_cells else None
            return table_at_cells(worksheet, size_cells, amount_cells, mesh or lengths)
        return best_tables(worksheet, mesh)

    sheets = read_sheets(path, numbers_only=True)
    group, sheet_names = choose_sheet(sheets, sheet, read)
    worksheet = group.tables[0].size_column.grid.sheet
    samples = group_samples([table.with_kind(amounts_are) for table in group.tables])
    if not samples:
        raise no_table_error(sheets, [worksheet], ": no amounts of dust stand beside its sizes")
    # No choice of sample would help, so refuse now and don't ask for one.
    if len(samples) > 1 and all(not_by_mass(s.main) or is_density(s.main) for s in samples):
        checks.check_basis(samples[0], is_confirmed=False)
    if len(samples) == 1:
        samples = [confirm_cumulative(samples[0], unit)]
    if not (group.is_named or any(s.table.score for s in samples[:200])):
        found = (
            f": {group.tables[0].size_column.reference[:40]} is in order, but no heading calls it"
        )
        raise no_table_error(
            sheets, [worksheet], f"{found} sizes, and the figures beside it do not make 100"
        )

    chosen = choose_sample(samples, None if amount_cells else sample)
    column, size_column = chosen.main, chosen.main.size_column
    checks.check_basis(chosen, is_confirmed=bool(amount_cells and amounts_are))
    checks.check_sizes(size_column)
    size_unit, warnings = _unit(size_column, unit)
    stated = stated_percentiles(chosen, size_unit, only_sample=len(samples) == 1)
    pan = 0.0 if size_cells else unlabelled_pan(column)
    checks.check_amounts(column, pan)
    factor = size_unit.factor * (2 if size_column.is_radius else 1)
    distribution, meaning = to_distribution(chosen, pan, factor, size_is, stated)
    check_classes(distribution)
    return SizeFile(
        distribution,
        worksheet.name,
        chosen.name,
        "wide" if size_column.grid.wide else "long",
        size_column.reference,
        column.cell_range.reference,
        column.kind or "shares",
        None if size_column.in_metres else size_unit.factor,
        size_column.series if size_column.is_mesh else None,
        size_column.is_radius,
        size_column.is_aerodynamic,
        meaning,
        stated,
        sheet_names,
        tuple(sample.name for sample in samples),
        tuple(
            other.cell_range.reference
            for other in (*chosen.columns, *chosen.summaries)
            if other is not column
        ),
        _ignored(chosen.table, group),
        (*warnings, *_distribution_warnings(path.name, distribution, meaning, stated)),
    )


def _ignored(table: Table, group: TableGroup) -> tuple[str, ...]:
    """The names of the columns and tables that were found but not used."""
    used = {column.cell_range for column in table.amounts}
    used |= {column.tare.cell_range for column in table.amounts if column.tare}
    return (
        *(column.name for column in table.columns if column.cell_range not in used),
        *(f"the table at {other.size_column.reference}" for other in group.rejected),
    )


def _unit(size_column: SizeColumn, spelling: str | None) -> tuple[Unit, list[WarningMessage]]:
    """The unit of the sizes, with a warning if the user's unit overrides the file's."""
    if size_column.in_metres:
        return Unit(1.0), []
    own = unit_of(size_column)
    given = parse_unit("particle size", spelling) if spelling else own
    if given is None:
        raise InputError('does not say what unit its sizes are in; give unit (--unit), like "um"')
    if own and not math.isclose(own.factor, given.factor):
        text = f"The size file names another unit; {quoted(spelling)} was used, as asked."
        return given, [warning("size_unit_overridden", text)]
    return given, []


def _distribution_warnings(
    name: str, distribution: Distribution, meaning: SizeConvention, stated: dict[int, float]
) -> list[WarningMessage]:
    """Warnings that the class edges were assumed, or that a stated percentile is not met."""
    warnings = []
    if meaning.because is None:
        lower, upper = (abs(median / distribution.median - 1) * 100 for median in meaning.medians)
        text = (
            f"Nothing in {name} says whether its sizes are lower edges, upper edges or mid sizes. "
            f"They were read as mid sizes; D50 is {lower:.0f} % larger if they are lower edges, "
            f"and {upper:.0f} % smaller if upper, so set size_is."
        )
        warnings.append(warning("size_is_assumed", text))
    for percent, size in stated.items():
        if percentile_mismatch(distribution, {percent: size}) > STATED_TOLERANCE:
            read = SIValue("particle size", distribution.percentile(percent))
            parts = (f"{name} states a D{percent} of ", SIValue("particle size", size))
            advice = ". Check the sample, unit and size_is."
            return [
                *warnings,
                warning("percentile_mismatch", *parts, " but reads as ", read, advice),
            ]
    return warnings


class ChoiceNeeded(InputError):
    """The error for a file with several sheets or samples, when none was named.

    `key` is the option to give, and `choices` are the values that it may take.
    """

    key = ""
    choices: tuple[str, ...] = ()

    @staticmethod
    def of(key: str, choices: list[str], problem: str) -> ChoiceNeeded:
        """The error, with what a form needs to offer the choice."""
        error = ChoiceNeeded(problem)
        error.key, error.choices = key, tuple(choices)
        return error


def choose_sheet(
    sheets: list[Sheet], wanted: str | None, read: Callable[[Sheet], TableGroup | None]
) -> tuple[TableGroup, tuple[str, ...]]:
    """The tables of the sheet to read, and the names of all sheets that hold a table."""
    asked = shown(sheets, wanted)
    found: dict[str, TableGroup | InputError] = {}
    for sheet in sheets if asked else ():
        try:
            if (sheet is asked[0] or not sheet.hidden) and (group := read(sheet)):
                found[sheet.name] = group
        except InputError as error:
            found[sheet.name] = error

    def rank(name: str) -> int:
        """2 if the sizes are named as such, 1 if there is some other sign of a table, else 0."""
        group = found[name]
        if isinstance(group, InputError):
            return 1
        return 2 if group.is_named else int(bool(group.score))

    names = [sheet.name for sheet in asked if sheet.name in found]
    best = [name for name in names if rank(name) == max(map(rank, names))]
    if len(best) > 1 and rank(best[0]) and any(isinstance(found[n], TableGroup) for n in best):
        positions = {sheet.name: position for position, sheet in enumerate(sheets, 1)}
        listed = ", ".join(f"{positions[name]} {quoted(name)}" for name in best[:50])
        problem = f"has size tables on several sheets; choose one with sheet (--sheet): {listed}"
        raise ChoiceNeeded.of("sheet", best, problem)
    if not best:
        raise no_table_error(sheets, asked)
    if isinstance(chosen := found[best[0]], InputError):
        with located(f"sheet {quoted(best[0])}" if len(sheets) > 1 else None):
            raise chosen
    return chosen, tuple(name for name in found if name and (rank(name) or name == best[0]))


def no_table_error(sheets: list[Sheet], asked: list[Sheet], found: str = "") -> InputError:
    """The error for a file with no size table: what was found instead, and what to try."""
    problem = f"has no size table{found}. "
    if any(map(has_percentiles, asked)):
        problem += 'If it gives only percentiles, type two or more, like d50 = "20 um" and d90. '
    if hidden := [quoted(sheet.name) for sheet in sheets if sheet.hidden and sheet not in asked]:
        problem += f"A hidden sheet is read only if named (--sheet): {', '.join(hidden[:9])}. "
    return InputError(f"{problem}If there is a table, point to it with {CELL_OPTIONS}")


def choose_sample(samples: list[Sample], wanted: str | None) -> Sample:
    """The sample with this name, position from 1, or other label that only it has."""
    names = [sample.name for sample in samples]
    if wanted is None and len(samples) == 1:
        return samples[0]
    if wanted is None:
        problem = f"holds {len(samples)} samples; choose one with sample (--sample)"
        possible_kinds = sorted(
            s.main.is_cumulative for s in samples if s.main.is_headed_as_amounts
        )
        if (
            len(samples) == 2
            and possible_kinds == [False, True]
            and samples[0].table is samples[1].table
        ):
            problem = f"has shares and a cumulative column that differ, so {problem}"
        raise ChoiceNeeded.of("sample", names, f"{problem}: {listing(names)}")
    with suppress(InputError):
        return samples[pick(names, wanted, "sample")]
    label = " ".join(wanted.casefold().split())
    if label and len(found := [sample for sample in samples if label in sample.aliases]) == 1:
        return found[0]
    problem = f"no single sample is called {quoted(wanted)}; choose from {listing(names)}"
    raise ChoiceNeeded.of("sample", names, problem)
