"""A catalogue's quotes, ranked by the objective, with why each rejected one fails."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

from sizing.physics.operation import Train
from sizing.problem.candidates import Candidate
from sizing.problem.problem import Design, Problem
from sizing.search.evaluation import Batch, Row, row_of, scalar
from sizing.search.optimise import Objective, Search, ranked
from sizing.studies.limit_checks import LimitCheck, missed
from sizing.studies.relaxations import closest_count
from sizing.studies.uncertainty import GuaranteeChances, guarantee_chances


@dataclass(frozen=True)
class QuoteResult:
    """A quote at its best count or, if it is rejected, at the count that comes closest."""

    candidate: Candidate
    design: Design | None
    design_row: Row | None
    claim: GuaranteeChances | None
    rank: int | None = None
    failed: list[LimitCheck] = field(default_factory=list)
    over_max_count: bool = False
    left_out: str | None = None


def rank_quotes(problem: Problem, search: Search) -> list[QuoteResult]:
    """The result for each quote: those that meet the limits, best first, and then the rest."""
    best = search.best_by(Objective.of(problem.objective), range(len(problem.candidates)))
    quoted = [position for position, candidate in enumerate(problem.candidates) if candidate.quote]
    accepted = ranked(problem, [design for position in quoted if (design := best[position])])
    rows = Batch([problem]).evaluate(accepted).rows()
    results = [
        quote_result(problem, design, row, rank)
        for rank, (design, row) in enumerate(zip(accepted, rows, strict=True), 1)
    ]
    results += [_rejected(problem, position) for position in quoted if best[position] is None]
    return results + [
        QuoteResult(candidate, None, None, _chances(problem, candidate), left_out=reason)
        for candidate, reason, *_ in problem.left_out
    ]


def quote_result(
    problem: Problem, design: Design, row: Row, rank: int | None = None
) -> QuoteResult:
    """The result for a quote at one count."""
    candidate = problem.candidates[design.candidate]
    return QuoteResult(candidate, design, row, _chances(problem, candidate), rank)


def _chances(problem: Problem, candidate: Candidate) -> GuaranteeChances | None:
    guarantee = candidate.quote and candidate.quote.guarantee
    return guarantee_chances(guarantee, problem.uncertainty) if guarantee else None


def _rejected(problem: Problem, position: int) -> QuoteResult:
    alone = problem.with_candidates([position])
    design, quote = closest_count(alone), alone.candidates[0].quote
    result = quote_result(problem, replace(design, candidate=position), row_of(alone, design))
    is_over = bool(quote and quote.max_count and design.count > quote.max_count)
    return replace(result, failed=missed(alone, design), over_max_count=is_over)


def predicted(problem: Problem, result: QuoteResult) -> tuple[float, float] | None:
    """The median efficiency and pressure drop of a quoted bank, whatever is guaranteed.

    They are for the duty of its guarantee, or else for the base duty.
    """
    uncertainty, quote = problem.uncertainty, result.candidate.quote
    if quote and quote.guarantee:
        duty, bank = quote.guarantee.duty, quote.guarantee.bank
        shape = uncertainty.calibration.adjusted(bank.shape, duty.models)
        varied = bank._replace(shape=uncertainty.shape_at(shape, duty, 0.0))
        train = Train(uncertainty.duty_at(duty, 0.0), varied)
    elif result.design:
        train = problem.train(result.design, 0, 0.0)
    else:
        return None
    return 1 - train.stages[-1].penetration, scalar(train.bank.pressure_drop)
