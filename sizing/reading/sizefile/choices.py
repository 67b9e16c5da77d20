"""Choosing the sheet and the sample."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress

from sizing.errors import InputError, located, quoted
from sizing.reading.sheets import Sheet, listing, pick, shown
from sizing.reading.sizefile.find import POINTER, Reading
from sizing.reading.sizefile.samples import Sample
from sizing.reading.sizefile.surroundings import has_percentiles


class ChoiceNeeded(InputError):
    """The file holds several of something. Any of `choices`, given as `key`, settles it."""

    key = ""
    choices: tuple[str, ...] = ()

    @staticmethod
    def of(key: str, choices: list[str], problem: str) -> ChoiceNeeded:
        """The error, with what a form needs to offer the choice."""
        error = ChoiceNeeded(problem)
        error.key, error.choices = key, tuple(choices)
        return error


def choose_sheet(
    sheets: list[Sheet], wanted: str | None, read: Callable[[Sheet], Reading | None]
) -> tuple[Reading, tuple[str, ...]]:
    """The reading of the one sheet that holds a table, and the names of all that do."""
    asked = shown(sheets, wanted)
    found: dict[str, Reading | InputError] = {}
    for sheet in sheets if asked else ():
        try:
            if (sheet is asked[0] or not sheet.hidden) and (reading := read(sheet)):
                found[sheet.name] = reading
        except InputError as error:
            found[sheet.name] = error

    def worth(name: str) -> int:
        reading = found[name]
        if isinstance(reading, InputError):
            return 1
        return 2 if reading.is_named else int(bool(reading.support))

    names = [sheet.name for sheet in asked if sheet.name in found]
    best = [name for name in names if worth(name) == max(map(worth, names))]
    if len(best) > 1 and worth(best[0]) and any(isinstance(found[n], Reading) for n in best):
        places = {sheet.name: position for position, sheet in enumerate(sheets, 1)}
        listed = ", ".join(f"{places[name]} {quoted(name)}" for name in best[:50])
        problem = f"has size tables on several sheets; choose one with sheet (--sheet): {listed}"
        raise ChoiceNeeded.of("sheet", best, problem)
    if not best:
        raise no_table(sheets, asked)
    if isinstance(chosen := found[best[0]], InputError):
        with located(f"sheet {quoted(best[0])}" if len(sheets) > 1 else None):
            raise chosen
    return chosen, tuple(name for name in found if name and (worth(name) or name == best[0]))


def no_table(sheets: list[Sheet], asked: list[Sheet], found: str = "") -> InputError:
    """Say what was found in place of a table, and the ways on."""
    problem = f"has no size table{found}. "
    if any(map(has_percentiles, asked)):
        problem += 'If it gives only percentiles, type two or more, like d50 = "20 um" and d90. '
    if hidden := [quoted(sheet.name) for sheet in sheets if sheet.hidden and sheet not in asked]:
        problem += f"A hidden sheet is read only if named (--sheet): {', '.join(hidden[:9])}. "
    return InputError(f"{problem}If there is a table, point to it with {POINTER}")


def choose_sample(samples: list[Sample], wanted: str | None) -> Sample:
    """By name, by position from 1, or by any other label that is one sample's alone."""
    names = [sample.name for sample in samples]
    if wanted is None and len(samples) == 1:
        return samples[0]
    if wanted is None:
        problem = f"holds {len(samples)} samples; choose one with sample (--sample)"
        kinds = sorted(s.main.is_cumulative for s in samples if s.main.says_amounts)
        if len(samples) == 2 and kinds == [False, True] and samples[0].table is samples[1].table:
            problem = f"has shares and a cumulative column that differ, so {problem}"
        raise ChoiceNeeded.of("sample", names, f"{problem}: {listing(names)}")
    with suppress(InputError):
        return samples[pick(names, wanted, "sample")]
    label = " ".join(wanted.casefold().split())
    if label and len(found := [sample for sample in samples if label in sample.aliases]) == 1:
        return found[0]
    problem = f"no single sample is called {quoted(wanted)}; choose from {listing(names)}"
    raise ChoiceNeeded.of("sample", names, problem)
