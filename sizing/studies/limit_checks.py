"""A design against its limits: the margins, and which limits govern."""

from __future__ import annotations

import math
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace

from constraints.limits import TIE, TOLERANCE, margin, meets, outward
from sizing.problem.judging import (
    Waiver,
    carried_value,
    covering_guarantee,
    duty_answered,
    judged_value,
    waiver,
)
from sizing.problem.limits import Limit
from sizing.problem.problem import Design, Problem
from sizing.search.evaluation import Batch, Evaluation, Row, row_of, scalar
from sizing.search.optimise import Objective
from sizing.search.two_stages import Pairs, TooManyBanks, best_train, objective_value

_MARGINAL = 0.01


@dataclass(frozen=True)
class Saving:
    """What loosening one limit would gain."""

    limit: Limit  # as loosened
    design_row: Row
    improvement: float  # in the objective's SI unit, above 0


@dataclass(frozen=True)
class LimitCheck:
    """A design against one limit in one duty. Values are on the basis that the limit states."""

    limit: Limit
    duty: int
    case: str | None
    scale: float  # from that basis to actual conditions
    value: float | None = None  # None with no design
    value_at_confidence: float | None = None  # with a confidence: what holds with that chance
    saving: Saving | None = None  # set when the limit governs in this duty
    waiver: Waiver | None = None

    @property
    def worst(self) -> float:
        """The value or the value at the confidence, whichever is worse for this limit."""
        values = [value for value in (self.value, self.value_at_confidence) if value is not None]
        return max(values) if self.limit.side == "max" else min(values)

    @property
    def met(self) -> bool | None:
        """Whether the design meets the limit, with any confidence that is asked for."""
        if self.value is None or self.waiver is Waiver.UNCHECKED:
            return None
        return meets(self.worst, self.limit.side, self.limit.bound)

    @property
    def fails(self) -> bool:
        """Whether the design misses the limit, and the limit holds for it."""
        return self.met is False and not self.waiver

    @property
    def is_marginal(self) -> bool:
        """Whether a stated limit that doesn't govern is met by under 1 % of its value."""
        limit = self.limit
        if not self.met or self.saving or limit.default or limit.name == "count":
            return False  # a count is exact, and often equals its limit
        spare = abs(self.worst - limit.bound)
        # 99.9 % is within 1 % of 99 %, but lets a tenth as much dust through.
        is_clear = limit.metric.kind == "share" and spare > (1 - limit.bound) / 2
        return spare < _MARGINAL * limit.bound and not is_clear


def check_limits(
    problem: Problem, design: Design | None, *, with_savings: bool = False
) -> list[LimitCheck]:
    """A check of every limit in every duty that it holds in.

    Finding the savings, and so which limits govern, takes one search for each limit.
    """
    behind, evaluation, first = problem, None, None
    if design:
        behind, last = problem.behind_first_stage(design)
        evaluation = Batch([behind]).evaluate([last])
        first = design.first and Batch([problem.first_stages]).evaluate([design.first])
    checks = []
    for limit in problem.limits:
        own = [_check(behind, evaluation, limit, duty, scale) for duty, scale in limit.scales]
        if first and not limit.metric.is_of_train:  # it holds for each bank, so show the worse
            ahead = (_check(problem, first, limit, duty, scale) for duty, scale in limit.scales)
            own = [min(pair, key=room) for pair in zip(own, ahead, strict=True)]
        own = [
            check for check in own if check.waiver not in (Waiver.GUARANTEED, Waiver.NOT_ITS_OWN)
        ]
        if own and design and with_savings and (saving := _saving(problem, design, limit)):
            ratios = [outward(limit.side) * c.worst / (c.limit.bound or 1) for c in own]
            for position, check in enumerate(own):
                if max(ratios) - ratios[position] <= TIE * abs(ratios[position]):
                    looser = saving.limit.in_duty(check.duty, dict(limit.scales)[check.duty])[0]
                    own[position] = replace(check, saving=replace(saving, limit=looser))
        checks += own
    return checks


def tightest(checks: Iterable[LimitCheck]) -> list[LimitCheck]:
    """Each limit's check in the duty that leaves it the least room."""
    own: dict[tuple[object, ...], list[LimitCheck]] = {}
    for check in checks:
        limit = check.limit
        key = limit.name, limit.side, limit.source, limit.source == "fan" or limit.bound
        own.setdefault(key, []).append(check)
    return [min(each, key=room) for each in own.values()]


def room(check: LimitCheck) -> float:
    """The margin, negative for a miss. It is rounded, so that the first of a tie is named."""
    if check.met is None:
        return math.inf
    return float(f"{margin(check.worst, check.limit.side, check.limit.bound):.6g}")


def missed(problem: Problem, design: Design) -> list[LimitCheck]:
    """The checks that a design fails."""
    return [check for check in check_limits(problem, design) if check.fails]


def _check(
    problem: Problem, evaluation: Evaluation | None, limit: Limit, duty: int, scale: float
) -> LimitCheck:
    own, scale = limit.in_duty(duty, scale)
    check = LimitCheck(own, duty, problem.duties[duty].name, scale)
    if evaluation is None:
        return check
    candidate, worst_case = int(evaluation.candidate[0]), duty + limit.worst_case_offset
    value = judged_value(problem, candidate, limit, duty)
    value = scalar(evaluation.value(limit.metric, duty)) if value is None else value
    at_confidence = None
    if limit.worst_case_offset and not waiver(problem, candidate, limit, worst_case):
        at_confidence = scalar(evaluation.value(limit.metric, worst_case)) / scale
    return replace(
        check,
        value=value / scale,
        value_at_confidence=at_confidence,
        waiver=waiver(problem, candidate, limit, duty),
    )


def predicted_misses(problem: Problem, design: Design) -> list[LimitCheck]:
    """The limits that a bid is predicted to miss in duties that its guarantee is not for."""
    checks = []
    for limit in problem.limits:
        if not (guarantee := covering_guarantee(problem, design.candidate, limit)):
            continue
        answered = duty_answered(problem, guarantee)
        for duty, scale in (entry for entry in limit.scales if entry[0] != answered):
            value = carried_value(problem, design.candidate, limit, duty)
            value = scalar(limit.metric.of(problem.train(design, duty))) if value is None else value
            own, scale = limit.in_duty(duty, scale)
            checks.append(LimitCheck(own, duty, problem.duties[duty].name, scale, value / scale))
    return [check for check in checks if check.fails]


def _saving(problem: Problem, design: Design, limit: Limit) -> Saving | None:
    looser = limit.loosened()
    wider, better = problem.with_limit_replaced(limit, looser), None
    is_wider = looser.bound != limit.bound
    if 2 in problem.stages and not limit.metric.is_of_train:  # spare a long search if possible
        is_wider = Pairs(wider).bank_counts != Pairs(problem).bank_counts
    with suppress(TooManyBanks):
        better = best_train(wider) if is_wider else None
    if better is None or better == design:
        return None
    counts = (bank.count for bank in (better, better.first) if bank)
    if limit.name == "count" and all(meets(n, limit.side, limit.bound) for n in counts):
        return None  # the gain is from leaving the service's list, and not from this limit
    objective = Objective.of(problem.objective)
    now, then = (objective_value(problem, each, objective) for each in (design, better))
    if now - then <= TOLERANCE * abs(now):
        return None
    return Saving(looser, row_of(problem, better), float(now - then))
