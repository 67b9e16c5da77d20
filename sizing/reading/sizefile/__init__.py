"""A lab's size file, read in four steps: decode, find the table, name the columns, interpret."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path

from sizing.errors import Figure, InputError, Notice, notice, quoted
from sizing.physics.dust import Distribution
from sizing.reading.quantity import parse_unit
from sizing.reading.shares import check_classes
from sizing.reading.sheets import listing, pick, read_sheets
from sizing.reading.sizefile import words
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.find import Table, find_tables
from sizing.reading.sizefile.interpret import Meaning, interpret, misfit
from sizing.reading.sizefile.reshape import reshaped
from sizing.reading.sizefile.samples import Sample, samples_in
from sizing.reading.sizefile.surroundings import stated_percentiles, unit_of
from sizing.reading.units import Unit

_STATED_TOLERANCE = 1.05


@dataclass(frozen=True)
class SizeFile:
    """A distribution, and how it was got from its file."""

    distribution: Distribution
    sheet: str
    sample: str
    layout: str  # "long" or "wide"
    first_place: str
    last_place: str
    amounts: str  # "shares", "weighed", "passing" or "retained"
    unit_m: float | None  # None when each cell gives its own
    is_aerodynamic: bool
    meaning: Meaning
    stated: dict[int, float]
    notices: tuple[Notice, ...]


def read_size_file(
    path: Path,
    *,
    sheet: str | None = None,
    sample: str | None = None,
    unit: str | None = None,
    size_is: str | None = None,
) -> SizeFile:
    """Read one sample. The options settle what the file leaves open."""
    samples = _samples(_tables(path, sheet))
    chosen = _choose(samples, sample)
    column = chosen.main
    table, view = column.axis.table, column.axis.table.view
    size_unit, notices = _unit(column, unit)
    stated = stated_percentiles(column, size_unit, only_sample=len(samples) == 1)
    distribution, meaning = interpret(chosen, size_unit.factor, size_is, stated)
    check_classes(distribution)
    return SizeFile(
        distribution,
        view.sheet.name,
        chosen.name,
        "wide" if view.wide else "long",
        view.place(table.rows[0], table.column),
        view.place(table.rows[-1], table.column),
        column.kind or "shares",
        None if column.axis.in_metres else size_unit.factor,
        bool(words.AERODYNAMIC.search(table.size_heading)),
        meaning,
        stated,
        (*notices, *_doubts(path.name, distribution, meaning, stated)),
    )


def _tables(path: Path, wanted: str | None) -> list[Table]:
    sheets = read_sheets(path, numbers_only=True)
    names = [sheet.name for sheet in sheets]
    if wanted is not None and names != [""]:
        sheets = [sheets[pick(names, wanted, "sheet")]]
    found = [tables for sheet in sheets if (tables := find_tables(sheet))]
    found = [tables for tables in found if tables[0].naming > 0] or found
    if not found:
        raise InputError(
            "has no size table; it needs a column (or a row) of sizes, with the amounts beside it"
        )
    if len(found) > 1:
        raise InputError(
            f"has size tables on several sheets; choose one with sheet (--sheet): {listing(names)}"
        )
    return found[0]


def _samples(tables: list[Table]) -> list[Sample]:
    """Those of the tables as rearranged, if they need it and then make sense."""

    def held_by(found: list[Table]) -> list[Sample]:
        return [s for table in found for s in samples_in(table, one_of_many=len(found) > 1)]

    sheet = reshaped(tables)
    samples = held_by(find_tables(sheet)) if sheet else []
    return samples if any(sample.main.is_usable for sample in samples) else held_by(tables)


def _choose(samples: list[Sample], wanted: str | None) -> Sample:
    names = [sample.name for sample in samples]
    if not samples:
        raise InputError("has sizes but no amounts beside them; add the share of each class")
    if wanted is not None:
        by_column = [s for s in samples if any(column.name == wanted for column in s.columns[1:])]
        return by_column[0] if len(by_column) == 1 else samples[pick(names, wanted, "sample")]
    if len(samples) > 1:
        raise InputError(
            f"holds {len(samples)} samples; choose one with sample (--sample): {listing(names)}"
        )
    return samples[0]


def _unit(column: Column, spelling: str | None) -> tuple[Unit, list[Notice]]:
    table = column.axis.table
    if column.axis.in_metres:
        return Unit(1.0), []
    if table.naming < 0 and words.NOT_A_LENGTH.search(table.size_heading):
        raise InputError("gives its sizes as mesh numbers or phi; add a column of openings in mm")
    own = unit_of(table)
    given = parse_unit("particle size", spelling) if spelling else own
    if given is None:
        raise InputError('does not say what unit its sizes are in; give unit (--unit), like "um"')
    if own and own != given:
        text = f"The size file names another unit; {quoted(spelling)} was used, as asked."
        return given, [notice("size_unit_overridden", text)]
    return given, []


def _doubts(
    name: str, distribution: Distribution, meaning: Meaning, stated: dict[int, float]
) -> list[Notice]:
    doubts = []
    if meaning.because is None:
        text = (
            f"Nothing in {name} says whether its sizes are lower edges, upper edges or mid sizes. "
            "They were read as mid sizes; one class off moves D50 by 8 to 15 %, so set size_is."
        )
        doubts.append(notice("size_is_assumed", text))
    for percent, size in stated.items():
        if misfit(distribution, {percent: size}) > _STATED_TOLERANCE:
            read = Figure("particle size", distribution.percentile(percent))
            parts = (f"{name} states a D{percent} of ", Figure("particle size", size))
            advice = ". Check the sample, unit and size_is."
            return [*doubts, notice("percentile_mismatch", *parts, " but reads as ", read, advice)]
    return doubts
