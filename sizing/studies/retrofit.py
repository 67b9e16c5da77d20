"""An existing bank kept, added to or replaced."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from sizing.problem.problem import Design, Problem
from sizing.search.optimise import optimum
from sizing.studies.limit_checks import LimitCheck, missed


class RetrofitOption(NamedTuple):
    """One option for an existing bank: a design, and the limits that it fails."""

    design: Design
    failed: list[LimitCheck]


def retrofit_options(problem: Problem) -> dict[str, RetrofitOption | None]:
    """The options to keep, add to and replace an existing bank.

    Keeping it is listed even if it fails. Each other option is the best that works, or None.
    """
    built = problem.candidates[0]
    if not built.terms.owned:
        return {}
    keep = Design(0, built.counts[0], built.diameters[0])
    add = optimum(
        replace(problem.with_candidates([0]), candidates=(replace(built, counts=built.counts[1:]),))
    )
    others = range(1, len(problem.candidates))
    new = optimum(problem.with_candidates(others)) if others else None
    return {
        "keep": RetrofitOption(keep, missed(problem, keep)),
        "add": RetrofitOption(add, []) if add else None,
        "replace": RetrofitOption(replace(new, candidate=new.candidate + 1), []) if new else None,
    }
