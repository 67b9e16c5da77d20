"""A design's likely range, and its chance of meeting each limit. Nothing is sampled."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from constraints.limits import Side, meets, widened
from constraints.roots import root
from sizing.physics.metrics import METRICS
from sizing.physics.operation import Train
from sizing.problem.data import Choice, Problem
from sizing.problem.guarantees import Guarantee
from sizing.problem.uncertainty import NORMAL, Doubt
from sizing.search.evaluation import scalar
from sizing.search.optimise import Search, optimum
from sizing.studies.checks import Check

SURE = 0.9  # the confidence that every answer is priced at
LEAST_CONFIDENCE = 0.01
_TAIL = NORMAL.inv_cdf(0.95)
_REACH = 8.0  # standard deviations, beyond which a chance is 0 or 1


class Quantiles(NamedTuple):
    """At 5, 50 and 95 %."""

    low: float
    likely: float
    high: float


class Claim(NamedTuple):
    """The chance that a cyclone of a bid's size does as it guarantees."""

    efficiency: float | None
    pressure_drop: float | None

    @property
    def chance(self) -> float | None:
        """The efficiency's, which is what a size decides; with none, the pressure drop's."""
        return self.pressure_drop if self.efficiency is None else self.efficiency


def band(problem: Problem, choice: Choice) -> list[Train]:
    """The design in the base duty at its best, its likeliest and its worst."""
    return [problem.train(choice, 0, z) for z in (-_TAIL, 0.0, _TAIL)]


def ranges(problem: Problem, choice: Choice) -> dict[str, Quantiles]:
    """By name, for each metric that rests on a model. Each is monotone in the model's error."""
    trains, duty = band(problem, choice), problem.duties[0]
    return {
        name: Quantiles(*sorted(scalar(metric.of(train)) for train in trains))
        for name, metric in METRICS.items()
        if metric.is_uncertain and (metric.needs is None or metric.needs.is_met(duty))
    }


def chance(problem: Problem, choice: Choice, check: Check) -> float | None:
    """That the limit is met in the check's duty; None where no model is behind it."""
    limit = check.limit
    if not limit.metric.is_uncertain:
        return None
    return _chance(
        lambda z: scalar(limit.metric.of(problem.train(choice, check.duty, z))),
        limit.side,
        limit.bound * check.scale,
    )


def claim(guarantee: Guarantee, doubt: Doubt) -> Claim:
    """From the likely range of a standard cyclone, which owes nothing to the guarantee."""
    duty, bank = guarantee.duty, guarantee.bank
    shape = doubt.calibration.adjusted(bank.shape, duty.models)

    def at(z: float) -> Train:
        likely = doubt.shape_at(shape, duty.models.efficiency, z)
        return Train(doubt.duty_at(duty, z), bank._replace(shape=likely))

    efficiency, drop = guarantee.efficiency, guarantee.pressure_drop
    return Claim(
        None
        if efficiency is None
        else _chance(lambda z: 1 - at(z).stages[-1].penetration, "min", efficiency),
        None if drop is None else _chance(lambda z: scalar(at(z).bank.pressure_drop), "max", drop),
    )


def highest_confidence(problem: Problem, below: float) -> tuple[float, Choice] | None:
    """The highest at which a design exists, given that none does at `below`, and that design."""

    def fits(confidence: float) -> bool:
        return len(Search([problem.sure(confidence)]).feasible) > 0

    low, high = LEAST_CONFIDENCE, below
    if not fits(low):
        return None
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    best = optimum(problem.sure(low))
    return (low, best) if best else None


def _chance(value_at: Callable[[float], float], side: Side, bound: float) -> float:
    """Φ of the error that just meets the bound."""
    edge = float(widened(side, bound))
    holds_at_best = meets(value_at(-_REACH), side, bound)
    z = root(lambda z: value_at(z) - edge, -_REACH, _REACH)
    if z is None:
        return float(holds_at_best)
    return NORMAL.cdf(z if holds_at_best else -z)
