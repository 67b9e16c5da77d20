"""A design's prediction range, its chance of meeting each limit, and each model's result.

Every metric is monotone in the model's error, so nothing is sampled.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

from constraints.limits import Side, meets, widened
from constraints.roots import root
from sizing.physics.duty import Duty
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import CurveSource, Shape
from sizing.physics.metrics import METRICS, Depends
from sizing.physics.operation import Train
from sizing.problem.guarantees import Guarantee
from sizing.problem.problem import Design, Problem
from sizing.problem.uncertainty import NORMAL, UncertaintyModel
from sizing.search.evaluation import Row, row_of, scalar
from sizing.search.two_stages import best_train, tightening_check
from sizing.studies.limit_checks import LimitCheck, missed

STANDARD_CONFIDENCE = 0.9  # every answer says what this confidence would cost
LEAST_CONFIDENCE = 0.01
ILLUSTRATED_BYPASS = 0.05  # it brings the predictions near to what plants report; not a constant
_Z_95 = NORMAL.inv_cdf(0.95)
_MAX_DEVIATIONS = 8.0  # standard deviations, beyond which a chance is 0 or 1


class Quantiles(NamedTuple):
    """The 5 % point, the median and the 95 % point of a prediction range."""

    low: float
    likely: float
    high: float


class GuaranteeChances(NamedTuple):
    """The chances that a cyclone of the quoted size meets each of its guarantees."""

    efficiency: float | None
    pressure_drop: float | None

    @property
    def chance(self) -> float | None:
        """The chance for the efficiency, which the size decides, or else for the pressure drop."""
        return self.pressure_drop if self.efficiency is None else self.efficiency


def band(problem: Problem, design: Design) -> list[Train]:
    """The design in the base duty at the best end, the median and the worst end of its range."""
    return [problem.train(design, 0, z) for z in (-_Z_95, 0.0, _Z_95)]


def ranges(problem: Problem, design: Design) -> dict[str, Quantiles]:
    """The prediction range of each metric that depends on a model, by name."""
    trains, duty = band(problem, design), problem.duties[0]
    return {
        name: Quantiles(*sorted(scalar(metric.of(train)) for train in trains))
        for name, metric in METRICS.items()
        if metric.is_uncertain and (metric.needs is None or metric.needs.is_met(duty))
    }


def chance(problem: Problem, design: Design, check: LimitCheck) -> float | None:
    """The chance that the limit is met in the check's duty; None if no model is involved."""
    limit = check.limit
    if not limit.metric.is_uncertain:
        return None
    return _chance(
        lambda z: scalar(limit.metric.of(problem.train(design, check.duty, z))),
        limit.side,
        limit.bound * check.scale,
    )


def guarantee_chances(guarantee: Guarantee, uncertainty: UncertaintyModel) -> GuaranteeChances:
    """The chances of a guarantee, from a standard cyclone's range, which ignores the guarantee."""
    duty, bank = guarantee.duty, guarantee.bank
    shape = uncertainty.calibration.adjusted(bank.shape, duty.models)

    def at(z: float) -> Train:
        varied = uncertainty.shape_at(shape, duty, z)
        return Train(uncertainty.duty_at(duty, z), bank._replace(shape=varied))

    efficiency, drop = guarantee.efficiency, guarantee.pressure_drop
    return GuaranteeChances(
        None
        if efficiency is None
        else _chance(lambda z: 1 - at(z).stages[-1].penetration, "min", efficiency),
        None if drop is None else _chance(lambda z: scalar(at(z).bank.pressure_drop), "max", drop),
    )


def highest_confidence(
    problem: Problem, below: float, guess: float = 0.0
) -> tuple[float, Design] | None:
    """The highest confidence under `below` at which a design exists, and that design.

    A `guess` a little under the answer shortens a search of two stages.
    """

    has_design = tightening_check()

    def fits(confidence: float) -> bool:
        return has_design(problem.at_confidence(confidence))

    low, high = LEAST_CONFIDENCE, below
    if low < guess < high and fits(guess):
        low = guess
    elif not fits(low):
        return None
    while high - low > 1e-6:
        middle = (low + high) / 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    best = best_train(problem.at_confidence(low))
    return (low, best) if best else None


class SizeAnalysisValue(NamedTuple):
    """The annual cost at a confidence with a typical dust's sigma, and without it.

    A cost is None where no design reaches the confidence.
    """

    confidence: float
    typical: float | None
    measured: float | None


def size_analysis_value(problem: Problem) -> SizeAnalysisValue | None:
    """What a size analysis could save; None unless a limit rests on an uncertain typical dust."""
    uncertainty, confidence = problem.uncertainty, problem.confidence or STANDARD_CONFIDENCE
    is_uncertain = any(
        duty.typical_dust and uncertainty.size_sigma(duty) for duty in problem.duties
    )
    if not (is_uncertain and any(limit.limits_escaping_dust for limit in problem.limits)):
        return None
    if problem.judges_guarantees and problem.has_quotes:
        return None

    def cost(model: UncertaintyModel) -> float | None:
        own = replace(problem, uncertainty=model).at_confidence(confidence)
        best = best_train(own)
        return row_of(own, best)["annual_cost"] if best else None

    exact = uncertainty.stated.model_copy(update={"dust_size_sigma": 0.0})
    return SizeAnalysisValue(
        confidence, cost(uncertainty), cost(uncertainty._replace(stated=exact))
    )


def _chance(value_at: Callable[[float], float], side: Side, bound: float) -> float:
    """The probability that the bound is met: Φ of the error at which it is just met."""
    edge = float(widened(side, bound))
    holds_at_best = meets(value_at(-_MAX_DEVIATIONS), side, bound)
    z = root(lambda z: value_at(z) - edge, -_MAX_DEVIATIONS, _MAX_DEVIATIONS)
    if z is None:
        return float(holds_at_best)
    return NORMAL.cdf(z if holds_at_best else -z)


@dataclass(frozen=True)
class ModelResult:
    """A design as one efficiency model predicts it."""

    model: str
    problem: Problem  # the design's candidate alone, under this model
    design: Design  # in that problem
    missed: list[LimitCheck]

    @cached_property
    def design_row(self) -> Row:
        """The design's type and every metric, under this model."""
        return row_of(self.problem, self.design)


def compare_models(problem: Problem, design: Design) -> tuple[list[ModelResult], dict[str, str]]:
    """The result under each model that applies, and the reason why each other one does not."""
    found, skipped = [], {}
    shape, own = problem.shapes[0][design.candidate], problem.efficiency_model(design.candidate)
    problem, design = (
        problem.with_candidates([design.candidate]),
        Design(0, design.count, design.diameter),
    )
    for model in EFFICIENCY_MODELS:
        if model != own and (reason := _why_not(model, shape, problem.duties[0])):
            skipped[model] = reason
            continue
        # A case that names a model of its own keeps it.
        models = [
            model
            if duty.models.efficiency == own and not _why_not(model, shape, duty)
            else duty.models.efficiency
            for duty in problem.duties
        ]
        with_model = problem.with_models(models)
        failed = [c for c in missed(with_model, design) if c.limit.metric.depends is Depends.DUST]
        found.append(ModelResult(model, with_model, design, failed))
    return found, skipped


def with_bypass(problem: Problem, design: Design) -> ModelResult:
    """The design with the illustrated bypass, in its own model and with no confidence."""

    def leaking(duty: Duty) -> Duty:
        bypass = duty.models.bypass or ILLUSTRATED_BYPASS
        return replace(duty, models=duty.models._replace(bypass=bypass))

    changed = problem.with_duties(leaking)
    failed = [check for check in missed(changed, design) if not check.limit.default]
    return ModelResult(problem.duties[0].models.efficiency, changed, design, failed)


class LoadingEffect(NamedTuple):
    """The efficiency without and with the help of a heavy loading, and the model for each."""

    without: float
    without_model: str
    helped: float | None  # None if no model that counts the loading applies
    helped_model: str


def loading_effect(problem: Problem, design: Design, duty: int) -> LoadingEffect:
    """What the loading does in one duty, by its own model or else by Muschelknautz's."""

    def efficiency(own: Problem, *, is_counted: bool) -> float:
        changed = own.with_duties(lambda each: each.with_limit_loading(is_counted))
        return 1 - scalar(changed.train(design, duty).penetration)

    shape, own = problem.shapes[duty][design.candidate], problem.duties[duty]
    model, counting = own.models.efficiency_model(shape), EFFICIENCY_MODELS["muschelknautz"]
    helped = None
    if model.uses_loading:
        counting, helped = model, efficiency(problem, is_counted=True)
    elif not _why_not("muschelknautz", shape, own):
        models = [each.models.efficiency for each in problem.duties]
        models[duty] = "muschelknautz"
        helped = efficiency(problem.with_models(models), is_counted=True)
    return LoadingEffect(efficiency(problem, is_counted=False), model.label, helped, counting.label)


def _why_not(name: str, sized: Shape, duty: Duty) -> str | None:
    if sized.method is CurveSource.TESTED:
        return "the maker's test takes its place"
    if sized.method is CurveSource.CAUTIOUS:
        return "the service rates this type by Lapple's model; set model.efficiency to compare"
    model = EFFICIENCY_MODELS[name]
    for shape in (sized, *(bank.shape for bank in duty.upstream if not bank.shape.method)):
        if why_inapplicable := model.why_inapplicable(shape, duty.feed):
            return why_inapplicable
        if lacking := model.unmet_assumption(shape):
            return f"it assumes {lacking}"
    return None
