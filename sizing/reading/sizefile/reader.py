"""Reading a size file from start to end, and the keys that pin the reading in a scenario."""

from __future__ import annotations

import math
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from sizing.errors import InputError, WarningMessage, located, quoted, warning
from sizing.physics.size_distribution import Distribution
from sizing.reading.quantity import Quantity, parse_quantity, parse_unit
from sizing.reading.shares import SIZE_IS, check_classes
from sizing.reading.sheets import Sheet, read_sheets
from sizing.reading.sizefile import checks
from sizing.reading.sizefile.choices import (
    check_not_phi,
    check_sheet,
    choose_sample,
    choose_sheet,
    no_table_error,
)
from sizing.reading.sizefile.choose_tables import TableGroup, best_tables
from sizing.reading.sizefile.distribution import SizeConvention, confirm_cumulative, to_distribution
from sizing.reading.sizefile.given_cells import table_at_cells
from sizing.reading.sizefile.metadata import stated_percentiles, unit_of, with_unlabelled_pan
from sizing.reading.sizefile.samples import Sample, fold, group_samples
from sizing.reading.sizefile.size_column import SizeColumn
from sizing.reading.sizefile.table import Table, is_density, not_by_mass
from sizing.reading.sizefile.warnings import left_out_warnings, reading_warnings, title_warnings
from sizing.reading.units import Unit

_D50_TOLERANCE = 0.01
_UNITS = ("um", "mm", "nm", "cm", "m", "in", "ft")


@dataclass(frozen=True)
class SizeFile:
    """One sample's size distribution, with an account of how it was read from its file.

    Cells are given as Excel writes them, with commas between the parts: "A2:A11,D2:D10".
    """

    distribution: Distribution
    worksheet: Sheet  # all the cells of the sheet that was read
    sheet_key: str  # the value of `sheet` that picks it; "" for a text file
    sample: str
    layout: str  # "long" if the sizes run down, "wide" if they run across
    size_cells: str
    amount_cells: str
    tare_cells: str  # "" unless the amounts are gross masses
    amounts: str  # one of AMOUNTS_ARE
    unit: str | None  # None when each cell gives its own, or is a sieve number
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

    @property
    def sheet(self) -> str:
        """The name of the sheet that was read; "" for a text file."""
        return self.worksheet.name


def pinned_keys(read: SizeFile, file: str) -> dict[str, str]:
    """The keys of a [dust.sizes] table that gives this reading again with nothing left to guess."""
    edge = read.meaning.size_is if read.meaning.size_is in SIZE_IS else read.meaning.curve_at
    keys = {
        "file": file,
        "sheet": read.sheet_key,
        "size_cells": read.size_cells,
        "amount_cells": "-".join(filter(None, (read.amount_cells, read.tare_cells))),
        "unit": read.unit,
        "mesh": read.mesh,
        "amounts_are": read.amounts,
        "size_is": edge,
        "diameter": "aerodynamic" if read.is_aerodynamic else "stokes",
        "expect_d50": _in_microns(read.distribution.median),
    }
    return {key: value for key, value in keys.items() if value}


def _in_microns(size: float) -> str:
    return f"{float(f'{size * 1e6:.4g}'):g} um"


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
    expect_d50: Quantity | str | None = None,
) -> SizeFile:
    """Read one sample's size distribution from a lab's file.

    The options are the keys of [dust.sizes], and settle what the file leaves open. Raises
    `ChoiceNeeded` if the file holds several sheets or samples and none is named, and `InputError`
    if it can't be read safely or its D50 is not the one expected.
    """
    is_confirmed = bool(amount_cells and amounts_are)
    # A pinned reading takes nothing from the text around its cells.
    is_pinned = bool(is_confirmed and size_cells and expect_d50)
    sheets = read_sheets(path, numbers_only=True)

    def tables(worksheet: Sheet) -> TableGroup | None:
        if size_cells or amount_cells:
            # A unit given with the cells says that bare numbers are lengths, not sieve numbers.
            lengths = "no" if unit and size_cells else None
            return table_at_cells(worksheet, size_cells, amount_cells, mesh or lengths)
        try:
            return best_tables(worksheet, mesh)
        except InputError:
            check_sheet(worksheet)
            raise

    group, sheet_names = choose_sheet(sheets, sheet, tables)
    samples = _samples(group, sheets, unit, amounts_are)
    chosen, warnings = choose_sample(samples, None if amount_cells else sample)
    checks.check_basis(chosen, is_confirmed=is_confirmed)
    checks.check_sizes(chosen.main.size_column)
    size_unit, unit_warnings = _unit(chosen.main.size_column, unit, is_pinned=is_pinned)
    only_sample = len(samples) == 1
    stated = {} if is_pinned else stated_percentiles(chosen, size_unit, only_sample=only_sample)
    others = [c for c in (*chosen.columns, *chosen.summaries) if c is not chosen.main]
    chosen = chosen if size_cells else with_unlabelled_pan(chosen)
    if kind := checks.kind_from_title(chosen.main):
        chosen = replace(chosen, columns=[replace(chosen.main, given_kind=kind)])
        what = "masses" if kind == "weighed" else f"the cumulative share {kind}"
        text = f"Only a title in {path.name} says what the amounts are; they were read as {what}."
        warnings.append(warning("amounts_assumed", f"{text} Confirm it with amounts_are."))
    column, size_column = chosen.main, chosen.main.size_column
    checks.check_amounts(column)
    factor = size_unit.factor * (2 if size_column.is_radius else 1)
    distribution, meaning = to_distribution(chosen, factor, size_is, stated)
    check_classes(distribution)
    if expect_d50:
        _check_d50(distribution.median, expect_d50)

    warnings += [*unit_warnings, *reading_warnings(path.name, distribution, meaning, stated)]
    if not is_pinned:
        given = {"unit": unit, "mesh": mesh, "amounts_are": amounts_are}
        warnings += title_warnings(path.name, column, {key for key in given if given[key]})
    if not size_cells:
        warnings += left_out_warnings(path.name, column)
    worksheet = size_column.grid.whole.sheet
    if sample and amount_cells and not _is_called(chosen, sample, unit, mesh):
        problem = f"{quoted(sample)} is not the sample in amount_cells, {amount_cells[:40]}"
        if is_pinned:
            raise InputError(f"{problem}; remove sample, or pin that one with dust --toml")
        warnings.append(warning("sample_not_used", f"{problem}. Those cells were read."))
    return SizeFile(
        distribution,
        worksheet,
        _sheet_key(sheets, worksheet),
        chosen.name,
        "wide" if size_column.grid.wide else "long",
        size_column.reference,
        column.cell_range.reference,
        column.tare.cell_range.reference if column.tare else "",
        column.kind or "shares",
        None if size_column.in_metres else _spelling(size_unit),
        size_column.series if size_column.is_mesh else None,
        size_column.is_radius,
        size_column.is_aerodynamic,
        meaning,
        stated,
        sheet_names,
        tuple(sample.name for sample in samples),
        tuple(other.cell_range.reference for other in others),
        _ignored(chosen.table, group, samples),
        tuple(warnings),
    )


def _samples(
    group: TableGroup, sheets: list[Sheet], unit: str | None, amounts_are: str | None
) -> list[Sample]:
    """The samples in the group's tables, if there is evidence that they hold dust."""
    sizes = group.tables[0].size_column
    worksheet, cells = sizes.grid.whole.sheet, sizes.reference[:40]
    if not group.is_named:
        check_not_phi(worksheet)
    samples = group_samples([table.with_kind(amounts_are) for table in group.tables])
    if not samples:
        raise no_table_error(sheets, [worksheet], f"no amounts of dust stand beside {cells}")
    # No choice of sample would help, so refuse now and don't ask for one.
    if not group.is_given or len(samples) > 1:
        if all(checks.is_by_number(sample, is_confirmed=False) for sample in samples):
            raise InputError(f"{quoted(samples[0].name)} {checks.BY_NUMBER}")
        if all(not_by_mass(sample.main) or is_density(sample.main) for sample in samples):
            checks.check_basis(samples[0], is_confirmed=False)
    if len(samples) == 1:
        samples = [confirm_cumulative(samples[0], unit)]
    if not (group.is_named or any(sample.table.score for sample in samples[:200])):
        obstacle = f"no heading calls {cells} sizes, and the figures beside it do not make 100"
        raise no_table_error(sheets, [worksheet], obstacle)
    return samples


def _is_called(chosen: Sample, name: str, unit: str | None, mesh: str | None) -> bool:
    """Whether a name or position picks the same amounts as the cells that the user gave."""
    cell_range = chosen.main.cell_range
    with suppress(InputError):
        if group := best_tables(cell_range.grid.sheet, mesh):
            named, _ = choose_sample(_samples(group, [], unit, None), name)
            return any(cell_range.coordinates[1] in c.cell_range.coordinates for c in named.columns)
    return chosen.answers_to(fold(name))


def _check_d50(median: float, expected: Quantity | str) -> None:
    with located("expect_d50"):
        value = parse_quantity(str(expected), "particle size").value
    if abs(median - value) > _D50_TOLERANCE * value * (1 + 1e-9):
        raise InputError(
            f"reads as a D50 of {_in_microns(median)}, but expect_d50 is {quoted(expected)}. "
            "If the file or its sample was meant to change, check the new reading with "
            "cyclone-sizing dust, and take the keys that its --toml prints"
        )


def _sheet_key(sheets: list[Sheet], worksheet: Sheet) -> str:
    """The sheet's name, or its position if only spaces at the ends tell it from another."""
    name = worksheet.name
    is_lost = name != name.strip() and sum(fold(s.name) == fold(name) for s in sheets) > 1
    return str(sheets.index(worksheet) + 1) if is_lost or name.isspace() else name


def _spelling(unit: Unit) -> str:
    factors = {name: parse_unit("particle size", name).factor for name in _UNITS}
    return min(factors, key=lambda name: abs(math.log(factors[name] / unit.factor)))


def _ignored(table: Table, group: TableGroup, samples: list[Sample]) -> tuple[str, ...]:
    """The names of the columns and tables that were found but not used."""
    columns = [column for sample in samples for column in (*sample.columns, *sample.summaries)]
    used = {c.cell_range for column in columns for c in (column, column.tare) if c}
    sizes = {column.size_column.cell_range for column in columns}
    weaker = [other for other in group.tables if other.size_column.cell_range not in sizes]
    return (
        *(column.name for column in table.columns if column.cell_range not in used),
        *(f"the table at {other.size_column.reference}" for other in (*group.rejected, *weaker)),
    )


def _unit(
    size_column: SizeColumn, spelling: str | None, *, is_pinned: bool
) -> tuple[Unit, list[WarningMessage]]:
    """The unit of the sizes, with a warning if the user's unit overrides the file's."""
    if size_column.in_metres:
        return Unit(1.0), []
    own = None if is_pinned and spelling else unit_of(size_column)
    given = parse_unit("particle size", spelling) if spelling else own
    if given is None:
        raise InputError('does not say what unit its sizes are in; give unit (--unit), like "um"')
    if own and not math.isclose(own.factor, given.factor):
        text = f"The size file names another unit; {quoted(spelling)} was used, as asked."
        return given, [warning("size_unit_overridden", text)]
    return given, []
