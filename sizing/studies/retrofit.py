"""An existing bank kept, added to or replaced."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sizing.problem.data import Choice, Problem
from sizing.search.optimise import optimum
from sizing.studies.checks import Check, missed


class Course(NamedTuple):
    """A design, and the limits that it breaks."""

    choice: Choice
    failed: list[Check]


def courses(problem: Problem) -> dict[str, Course | None]:
    """Keeping is shown whether or not it works; the others are the best that do, if any does."""
    built = problem.options[0]
    if not built.terms.owned:
        return {}
    keep = Choice(0, built.counts[0], built.diameters[0])
    add = optimum(replace(problem.among([0]), options=(replace(built, counts=built.counts[1:]),)))
    others = range(1, len(problem.options))
    new = optimum(problem.among(others)) if others else None
    return {
        "keep": Course(keep, missed(problem, keep)),
        "add": Course(add, []) if add else None,
        "replace": Course(replace(new, option=new.option + 1), []) if new else None,
    }
