"""What a bid's bank is likeliest to do, whatever its vendor promises."""

from __future__ import annotations

from sizing.physics.operation import Train
from sizing.problem.data import Problem
from sizing.search.evaluation import scalar
from sizing.studies.quotes import Verdict


def predicted(problem: Problem, verdict: Verdict) -> tuple[float, float] | None:
    """Its own efficiency and pressure drop, in the duty of its guarantee or else the base duty."""
    doubt, offer = problem.doubt, verdict.option.offer
    if offer and offer.guarantee:
        duty, bank = offer.guarantee.duty, offer.guarantee.bank
        shape = doubt.calibration.adjusted(bank.shape, duty.models)
        likely = bank._replace(shape=doubt.shape_at(shape, duty.models.efficiency, 0.0))
        train = Train(doubt.duty_at(duty, 0.0), likely)
    elif verdict.choice:
        train = problem.train(verdict.choice, 0, 0.0)
    else:
        return None
    return 1 - train.stages[-1].penetration, scalar(train.bank.pressure_drop)
