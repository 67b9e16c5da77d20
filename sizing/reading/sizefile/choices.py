"""The choice of a file's sheet and sample, and the refusal of a file that offers neither."""

from __future__ import annotations

import re
from collections.abc import Callable
from itertools import islice

from sizing.errors import InputError, WarningMessage, located, quoted, warning
from sizing.reading.cells import text_of
from sizing.reading.sheets import Sheet, listing, shown
from sizing.reading.sizefile import checks, keywords
from sizing.reading.sizefile.choose_tables import CELL_OPTIONS, TableGroup
from sizing.reading.sizefile.find_tables import ruled_out
from sizing.reading.sizefile.metadata import has_percentiles
from sizing.reading.sizefile.samples import Sample, fold, group_samples

_LINES = 300  # at the top of a sheet, in which to look for what it holds
_PHI_CLASS = re.compile(r"(phi|φ)\W*\d[\d.,\s-]*|[-<>]?[\d.,][\d.,\s-]*(phi|φ)")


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
    if not best:
        raise no_table_error(sheets, asked)
    groups = [each for each in map(found.get, best) if isinstance(each, TableGroup)]
    if len(best) > 1 and rank(best[0]) and groups:
        if all(_is_by_number(group) for group in groups):
            raise InputError(checks.BY_NUMBER)
        positions = {sheet.name: position for position, sheet in enumerate(sheets, 1)}
        listed = listing(best, [positions[name] for name in best])
        problem = f"has size tables on several sheets; choose one with sheet (--sheet): {listed}"
        raise ChoiceNeeded.of("sheet", best, problem)
    if isinstance(chosen := found[best[0]], InputError):
        with located(f"sheet {quoted(best[0])}" if len(sheets) > 1 else None):
            raise chosen
    return chosen, tuple(name for name in found if name and (rank(name) or name == best[0]))


def _is_by_number(group: TableGroup) -> bool:
    samples = group_samples(group.tables[:20])
    return bool(samples) and all(checks.is_by_number(s, is_confirmed=False) for s in samples)


def check_sheet(sheet: Sheet) -> None:
    """Refuse a sheet that says it is by number or heads its classes with phi.

    This is for a sheet with no plain table, where any other message would miss the point.
    """
    lines = [
        [keywords.normalise(text_of(cell)) for cell in row[:200] if isinstance(cell, str) and cell]
        for row in islice(sheet.rows, _LINES)
    ]
    if any(keywords.says_by_number(" ".join(line)) for line in lines):
        raise InputError(checks.BY_NUMBER)
    check_not_phi(sheet)


def check_not_phi(sheet: Sheet) -> None:
    """Refuse a sheet whose classes are labelled like "phi 2"."""
    texts = (c for row in islice(sheet.rows, _LINES) for c in row[:200] if isinstance(c, str))
    labels = {keywords.normalise(text) for text in texts if re.search("(?i)phi|[φϕ]", text)}
    if sum(bool(_PHI_CLASS.fullmatch(label)) for label in labels) > 2:
        raise InputError(checks.IN_PHI)


def no_table_error(sheets: list[Sheet], asked: list[Sheet], obstacle: str = "") -> InputError:
    """The error for a file with nothing to read: what stands in the way, and what to try."""
    for sheet in asked:
        check_sheet(sheet)
    obstacle = obstacle or next(filter(None, map(ruled_out, asked)), "")
    problem = f"{obstacle}, so there is no size table. " if obstacle else "has no size table. "
    if any(map(has_percentiles, asked)):
        problem = "gives percentiles, but no table of sizes and amounts could be found. "
        problem += f"{obstacle}. " if obstacle and not obstacle.startswith("no ") else ""
        problem += 'Type two or more of them as keys, like d50 = "20 um" and d90. '
    if hidden := [quoted(sheet.name) for sheet in sheets if sheet.hidden and sheet not in asked]:
        problem += f"A hidden sheet is read only if named (--sheet): {', '.join(hidden[:9])}. "
    return InputError(f"{problem}If there is a table, point to it with {CELL_OPTIONS}")


def choose_sample(samples: list[Sample], wanted: str | None) -> tuple[Sample, list[WarningMessage]]:
    """The sample with this name, position from 1, or other label that only it has."""
    names = [sample.name for sample in samples]
    listed = listing(names, [sample.position for sample in samples])
    if wanted is None and len(samples) == 1:
        return samples[0], []
    if wanted is None:
        problem = f"holds {len(samples)} samples; choose one with sample (--sample)"
        kinds = sorted(s.main.is_cumulative for s in samples if s.main.is_headed_as_amounts)
        if len(samples) == 2 and kinds == [False, True] and samples[0].table is samples[1].table:
            problem = f"has shares and a cumulative column that differ, so {problem}"
        raise ChoiceNeeded.of("sample", names, f"{problem}: {listed}")
    label = fold(wanted)
    position = int(wanted) if re.fullmatch("[0-9]{1,9}", wanted) else 0

    def is_at_position(sample: Sample) -> bool:
        return any(at == position for at, _ in sample.listed_as)

    tests: list[Callable[[Sample], bool]] = [
        lambda sample: sample.name == wanted,
        lambda sample: label in map(fold, (sample.name, *(name for _, name in sample.listed_as))),
        is_at_position,
        lambda sample: f"{sample.name} ".startswith(f"{wanted} "),
        lambda sample: sample.answers_to(label),
        lambda sample: sample.was_called(label),
        # Releases 1.0.0 and 1.1.0 read a Cyrillic code page as a Western one.
        lambda sample: (
            sample.name.encode("cp1251", "replace").decode("cp1252", "replace") == wanted
        ),
    ]
    for test in tests if label else ():
        if len(found := [*filter(test, samples)]) == 1:
            by_position = test is is_at_position and position > 1
            return found[0], _position_warnings(found[0], position) if by_position else []
    problem = f"no single sample is called {quoted(wanted)}; choose from {listed}"
    raise ChoiceNeeded.of("sample", names, problem)


def _position_warnings(sample: Sample, position: int) -> list[WarningMessage]:
    """A warning that gives the sample's name, unless the file gives it none."""
    if re.fullmatch(r"(row|column) \d+( #\d+)?", sample.name):
        return []
    text = (
        f"Sample {position} was chosen by its position, which can change with the file or the "
        f'release. Choose it by its name instead: sample = "{sample.name[:300]}".'
    )
    return [warning("sample_by_position", text)]
