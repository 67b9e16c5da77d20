"""A design against its limits: the margins, and which limits hold it where it is."""

from __future__ import annotations

from dataclasses import dataclass

from constraints.limits import TIE, TOLERANCE, meets, outward
from sizing.problem.data import Choice, Problem
from sizing.problem.limits import Limit
from sizing.search.evaluation import Batch, Row, row_of, scalar
from sizing.search.optimise import Goal, optimum


@dataclass(frozen=True)
class Saving:
    """What loosening one limit would gain."""

    limit: Limit  # as loosened
    design: Row
    improvement: float  # in the objective's SI unit, above 0


@dataclass(frozen=True)
class Check:
    """One limit in one duty. The value is on the basis that the limit was stated on."""

    limit: Limit
    case: str | None
    scale: float  # from that basis to actual conditions
    value: float | None = None  # None with no design
    saving: Saving | None = None  # when the limit binds, in this duty

    @property
    def met(self) -> bool | None:
        """Whether the design meets the limit."""
        return None if self.value is None else meets(self.value, self.limit.side, self.limit.bound)


def check_limits(problem: Problem, choice: Choice | None, *, binding: bool = False) -> list[Check]:
    """Every limit in every duty that it holds in. Finding what binds takes a search per limit."""
    design = Batch([problem]).evaluate([choice]) if choice else None
    checks = []
    for limit in problem.limits:
        names = [problem.duties[duty].name for duty, _ in limit.scales]
        scales = [scale for _, scale in limit.scales]
        if design is None or choice is None:
            checks += [Check(limit, *each) for each in zip(names, scales, strict=True)]
            continue
        values = [scalar(design.value(limit.metric, duty)) / by for duty, by in limit.scales]
        worst = max(values, key=lambda value: outward(limit.side) * value)
        saving = _saving(problem, choice, limit) if binding else None
        checks += [
            Check(limit, name, scale, value, saving if abs(value - worst) <= TIE * worst else None)
            for name, scale, value in zip(names, scales, values, strict=True)
        ]
    return checks


def _saving(problem: Problem, choice: Choice, limit: Limit) -> Saving | None:
    looser = limit.loosened()
    better = optimum(problem.swapping(limit, looser)) if looser.bound != limit.bound else None
    if better is None or better == choice:
        return None
    now, then = Goal.of(problem.objective).value(Batch([problem]).evaluate([choice, better]))
    if now - then <= TOLERANCE * abs(now):
        return None
    return Saving(looser, row_of(problem, better), float(now - then))
