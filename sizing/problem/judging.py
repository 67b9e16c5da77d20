"""How a limit applies to a quote or an existing bank, where that differs from a new design."""

from __future__ import annotations

from dataclasses import replace
from enum import Enum, auto
from typing import TYPE_CHECKING

import numpy as np

from sizing.physics.duty import Duty, FixedBank
from sizing.physics.geometry import Shape
from sizing.physics.operation import Train
from sizing.problem.candidates import Candidate
from sizing.problem.guarantees import Guarantee
from sizing.problem.limits import Limit

if TYPE_CHECKING:
    from sizing.problem.problem import Problem

_NEED_THE_SHAPE = ("height", "overall_height", "body_mass")


class Waiver(Enum):
    """The reason that a limit can't reject a candidate."""

    UNCHECKED = auto()  # it needs the dimensions of a maker's own type, which are unknown
    NOT_ASKED = auto()  # it is a default, of which the vendor was not told
    GUARANTEED = auto()  # the bid is judged on its guarantee, which is for another duty
    NOT_ITS_OWN = auto()  # a service's limits are for new cyclones, and replace the ordinary ones


def has_exceptions(problem: Problem, candidate: Candidate) -> bool:
    """Whether any limit may be waived for this candidate, or judged on a figure of its own."""
    if (quote := candidate.quote) is None:
        is_existing = bool(candidate.terms.owned)
        return is_existing and any(limit.source == "service" for limit in problem.limits)
    if quote.type_assumed and any(limit.name in _NEED_THE_SHAPE for limit in problem.limits):
        return True
    has_two_guarantees = quote.untested_guarantee and quote.untested_guarantee.better_factors
    return bool(has_two_guarantees or (problem.judges_guarantees and quote.quantity))


def waiver(problem: Problem, position: int, limit: Limit, duty: int = 0) -> Waiver | None:
    """Why the limit does not hold for a candidate in this duty, which may be a worst-case one."""
    candidate = problem.candidates[position]
    if (quote := candidate.quote) is None:
        if candidate.terms.owned:
            return Waiver.NOT_ITS_OWN if limit.source == "service" else None
        is_ordinary = limit.default and limit.source != "service"
        of_service = (other.key for other in problem.limits if other.source == "service")
        return Waiver.NOT_ITS_OWN if is_ordinary and limit.key in of_service else None
    if quote.type_assumed and limit.name in _NEED_THE_SHAPE:
        return Waiver.UNCHECKED
    if limit.default and problem.judges_guarantees and quote.quantity:
        return Waiver.NOT_ASKED
    guarantee = covering_guarantee(problem, position, limit)
    if guarantee and duty != (duty_answered(problem, guarantee) or 0):
        return Waiver.GUARANTEED
    return None


def covering_guarantee(problem: Problem, position: int, limit: Limit) -> Guarantee | None:
    """The guarantee that alone decides this limit, when bids are judged on their guarantees."""
    quote = problem.candidates[position].quote
    guarantee = quote.untested_guarantee if quote and problem.judges_guarantees else None
    if not (guarantee and guarantee.covers(limit.name)):
        return None
    # What a fan has left depends on the flow, so a guarantee for another flow can't answer it.
    if limit.source == "fan" and duty_answered(problem, guarantee) is None:
        return None
    return guarantee


def judged_value(problem: Problem, position: int, limit: Limit, duty: int) -> float | None:
    """The value that the limit is judged on, where that is not the design's own figure."""
    guarantee = covering_guarantee(problem, position, limit)
    if guarantee is None or duty or duty_answered(problem, guarantee) is not None:
        return carried_value(problem, position, limit, duty)
    # The bid answered a duty that the scenario no longer has, and that takes the base duty's place.
    shape = guarantee.adjusted(guarantee.bank.shape, guarantee.duty.models)
    value = _value(guarantee, limit, guarantee.duty, shape)
    if limit.stated and limit.has_own_basis:
        value *= dict(limit.scales)[0] / guarantee.gas.per_actual(limit.stated.unit)
    return value


def carried_value(problem: Problem, position: int, limit: Limit, duty: int) -> float | None:
    """The guarantee of the limit's own metric, carried to a duty, if it beats the bid's others."""
    quote = problem.candidates[position].quote
    guarantee = quote.untested_guarantee if quote else None
    if not guarantee or limit.name not in guarantee.better_factors or duty >= len(problem.duties):
        return None
    return _value(guarantee, limit, problem.duties[duty], problem.shapes[duty][position])


def _value(guarantee: Guarantee, limit: Limit, duty: Duty, shape: Shape) -> float:
    if factors := guarantee.better_factors.get(limit.name):
        shape = replace(guarantee, cut_factors=factors).adjusted(shape, duty.models)
    bank = FixedBank(shape, guarantee.bank.cyclones, guarantee.bank.diameter)
    return float(np.asarray(limit.metric.of(Train(duty, bank))).item())


def duty_answered(problem: Problem, guarantee: Guarantee) -> int | None:
    """The position of the duty that a guarantee is for, if the problem has it."""
    pairs = enumerate(problem.duties)
    return next((n for n, duty in pairs if duty.has_same_conditions(guarantee.duty)), None)
