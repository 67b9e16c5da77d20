"""A catalogue's quotes, ranked by the objective, with why each rejected one fails."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from sizing.problem.data import Choice, Problem
from sizing.problem.options import Option
from sizing.search.evaluation import Batch, Row, row_of
from sizing.search.optimise import Goal, Search, ranked
from sizing.studies.checks import Check, missed
from sizing.studies.likely import Claim, claim
from sizing.studies.shortfall import closest_count


@dataclass(frozen=True)
class Verdict:
    """A quote at its best count or, if rejected, at the count that comes closest."""

    option: Option
    choice: Choice | None
    design: Row | None
    claim: Claim | None
    rank: int | None = None
    failed: list[Check] = field(default_factory=list)
    over_max_count: bool = False
    left_out: str | None = None


def judge_quotes(problem: Problem, search: Search) -> list[Verdict]:
    """The quotes that work, best first, and then the rest."""
    best = search.best_by(Goal.of(problem.objective), range(len(problem.options)))
    quoted = [position for position, option in enumerate(problem.options) if option.offer]
    accepted = ranked(problem, [choice for position in quoted if (choice := best[position])])
    rows = Batch([problem]).evaluate(accepted).rows()
    verdicts = [
        verdict_on(problem, choice, row, rank)
        for rank, (choice, row) in enumerate(zip(accepted, rows, strict=True), 1)
    ]
    verdicts += [_rejected(problem, position) for position in quoted if best[position] is None]
    return verdicts + [
        Verdict(option, None, None, _claim(problem, option), left_out=reason)
        for option, reason, _ in problem.left_out
    ]


def verdict_on(problem: Problem, choice: Choice, design: Row, rank: int | None = None) -> Verdict:
    """A quote at one count."""
    option = problem.options[choice.option]
    return Verdict(option, choice, design, _claim(problem, option), rank)


def _claim(problem: Problem, option: Option) -> Claim | None:
    guarantee = option.offer and option.offer.guarantee
    return claim(guarantee, problem.doubt) if guarantee else None


def _rejected(problem: Problem, position: int) -> Verdict:
    alone = problem.among([position])
    choice, offer = closest_count(alone), alone.options[0].offer
    verdict = verdict_on(problem, replace(choice, option=position), row_of(alone, choice))
    is_over = bool(offer and offer.max_count and choice.count > offer.max_count)
    return replace(verdict, failed=missed(alone, choice), over_max_count=is_over)
