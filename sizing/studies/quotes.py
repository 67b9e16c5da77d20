"""A catalogue's quotes, ranked by the objective, with why each rejected one fails."""

from __future__ import annotations

from dataclasses import dataclass, field

from sizing.problem.data import Problem
from sizing.problem.options import Option
from sizing.search.evaluation import Batch, Row, row_of
from sizing.search.optimise import Goal, Search, only_option, ranked
from sizing.studies.checks import Check, check_limits
from sizing.studies.shortfall import closest_count


@dataclass(frozen=True)
class Verdict:
    """A quote at its best count or, if rejected, at the count that comes closest."""

    option: Option
    design: Row | None
    rank: int | None = None
    failed: list[Check] = field(default_factory=list)
    over_max_count: bool = False
    left_out: str | None = None


def judge_quotes(problem: Problem, search: Search) -> list[Verdict]:
    """The quotes that work, best first, and then the rest."""
    positions = range(len(problem.options))
    best = search.best_by(Goal.of(problem.objective), positions)
    accepted = ranked(problem, [choice for choice in best if choice])
    rows = Batch([problem]).evaluate(accepted).rows()
    verdicts = [
        Verdict(problem.options[choice.option], row, rank)
        for rank, (choice, row) in enumerate(zip(accepted, rows, strict=True), 1)
    ]
    verdicts += [_rejected(only_option(problem, i)) for i in positions if best[i] is None]
    return verdicts + [Verdict(option, None, left_out=why) for option, why in problem.left_out]


def _rejected(problem: Problem) -> Verdict:
    option = problem.options[0]
    choice = closest_count(problem)
    failed = [check for check in check_limits(problem, choice) if not check.met]
    design = row_of(problem, choice)
    return Verdict(option, design, failed=failed, over_max_count=choice.count > option.counts[-1])
