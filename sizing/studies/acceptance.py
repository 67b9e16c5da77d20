"""An acceptance test: a bid's guarantees against the tests of its bank."""

from __future__ import annotations

from dataclasses import replace

from sizing.physics.metrics import Depends
from sizing.physics.operation import Train
from sizing.problem.calibration import Calibration, FittedTest
from sizing.problem.problem import Problem
from sizing.search.evaluation import scalar
from sizing.studies.limit_checks import LimitCheck


def acceptance(
    problem: Problem, position: int = 0, only: FittedTest | None = None
) -> list[LimitCheck]:
    """A quote's guarantees against its tests, or `only` one, corrected to the guarantees' duty.

    A guarantee that no test measured has no value. With no test at all the list is empty.
    """
    candidate, calibration = problem.candidates[position], problem.uncertainty.calibration
    calibration = Calibration((only,)) if only else calibration
    guarantee = candidate.quote and candidate.quote.guarantee
    if not (guarantee and (fits := calibration.of_quote(candidate.shape.quote))):
        return []
    shape = replace(
        guarantee.bank.shape, quote=candidate.shape.quote, has_bypass=candidate.shape.has_bypass
    )
    shape = calibration.adjusted(shape, guarantee.duty.models)
    train = Train(guarantee.duty, guarantee.bank._replace(shape=shape))
    # A vendor answers for its own bank, and not for those upstream of it.
    of_bank = {
        "efficiency": 1 - train.stages[-1].penetration,
        "pressure_drop": train.bank.pressure_drop,
    }
    checks = []
    for limit in guarantee.limits:
        is_dust, ((_, scale),) = limit.metric.depends is Depends.DUST, limit.scales
        is_tested = any(fit.cut_factors if is_dust else fit.drop_factor for fit in fits)
        value = scalar(of_bank.get(limit.name, limit.metric.of(train))) / scale
        checks.append(LimitCheck(limit, 0, None, scale, value if is_tested else None))
    return checks
