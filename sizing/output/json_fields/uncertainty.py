"""How far the answer can be trusted, as data."""

from __future__ import annotations

from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import METRICS
from sizing.physics.operation import Train
from sizing.problem.calibration import FittedTest, with_efficiency_model
from sizing.search.evaluation import Row, row_of, scalar
from sizing.studies.answer import Answer
from sizing.studies.uncertainty import ILLUSTRATED_BYPASS


def uncertainty(answer: Answer) -> Row:
    """The prediction ranges, their basis, the design at 90 % confidence, and a bypass's effect."""
    own, more_confident, leaking = answer.range, answer.more_confident, answer.with_bypass
    return {
        "basis": own.basis,
        "model": own.curve,
        "cut_size_sigma": own.cut_size_sigma,
        "pressure_drop_sigma": own.pressure_drop_sigma,
        "dust_size_sigma": answer.problem.uncertainty.size_sigma(answer.problem.duties[0]),
        "confidence": answer.problem.confidence,
        "ranges": {METRICS[name].key: each._asdict() for name, each in answer.ranges.items()},
        "surer": more_confident
        and {"confidence": more_confident[0], "design": row_of(answer.searched, more_confident[1])},
        "with_bypass": leaking
        and {
            "bypass": ILLUSTRATED_BYPASS,
            "efficiency": leaking.design_row["efficiency"],
            "meets_limits": not leaking.missed,
        },
    }


def calibration(answer: Answer) -> Row | None:
    """The factors from the plant tests, and each test's figures as measured and as fitted."""
    found = answer.problem.uncertainty.calibration
    if not found.fits:
        return None
    drops = (found.drop(fit.bank.shape) for fit in found.fits)
    cuts = {curve: found.cut(curve) for curve in (*EFFICIENCY_MODELS, "tested")}
    return {
        "cut_size_factors": {curve: sample.mean for curve, sample in cuts.items() if sample},
        "pressure_drop_factor": next((sample.mean for sample in drops if sample), None),
        "tests": [_test(answer, fit) for fit in found.fits],
    }


def _test(answer: Answer, fit: FittedTest) -> Row:
    found, (shape, count, diameter) = answer.problem.uncertainty.calibration, fit.bank
    duty = with_efficiency_model(fit.duty, answer.problem.duties[0].models.efficiency)
    duty = found.in_duty(fit.duty if duty.models.why_inapplicable(shape, duty.feed) else duty)
    train = Train(duty, fit.bank._replace(shape=found.adjusted(shape, duty.models)))
    metrics = [METRICS[name] for name in fit.measured]
    return {
        "name": fit.name,
        "type": shape.name,
        "count": count,
        "diameter_m": diameter,
        "flow_m3_s": duty.feed.flow,
        "measured": {metric.key: fit.measured[metric.name] for metric in metrics},
        "fitted": {metric.key: scalar(metric.of(train)) for metric in metrics},
        "cut_size_factors": fit.cut_factors,
        "pressure_drop_factor": fit.drop_factor,
    }
