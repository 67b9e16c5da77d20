"""Warnings about a design, for an answer or for each row of a sweep.

Those that need no design are in `problem/warnings.py`.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from constraints.arrays import Mask
from constraints.limits import meets, widened
from sizing.errors import SIValue, WarningMessage, quoted, warning
from sizing.physics.bank import Bank, Models
from sizing.physics.duty import Duty
from sizing.physics.efficiency import CURVES, EFFICIENCY_MODELS
from sizing.physics.efficiency.iozia_leith import LEAST_REYNOLDS
from sizing.physics.geometry import Shape
from sizing.physics.metrics import Depends
from sizing.physics.operation import Train
from sizing.physics.pressure_drop import PRESSURE_DROP_MODELS, shepherd_lapple
from sizing.physics.saltation import SAFE_RATIO
from sizing.physics.size_fractions import SizeFraction
from sizing.problem.duties import in_case
from sizing.problem.limits import DEFAULTS
from sizing.problem.problem import Design, Problem
from sizing.problem.uncertainty import HEAVY_LOADING
from sizing.search.evaluation import Batch, Evaluation, scalar
from sizing.studies.acceptance import acceptance
from sizing.studies.limit_checks import LimitCheck, predicted_misses, room, tightest
from sizing.studies.quotes import QuoteResult
from sizing.studies.uncertainty import ModelResult, Quantiles

OF_ONE_DESIGN = (
    "saltation",
    "velocity_range",
    "low_reynolds",
    "compressible",
    "model_disagreement",
    "outside_range",
    "bid_remarks",
    "predicted_miss",
    "guarantee_missed",
)
_LONGEST_REMARK = 240  # characters
_DOUBTFUL = 0.05  # the chance that a guarantee is achieved
_DOUBTFUL_DROP = 0.01  # stricter, as the range of a pressure drop is only assumed


def design_warnings(problem: Problem, design: Evaluation | None) -> list[WarningMessage]:
    """Warnings about the banks. Each is given once, for the first duty and bank that it fits."""
    found: dict[str, WarningMessage] = {}
    for position, duty in enumerate(problem.duties):
        sized = _design_checks(design, position) if design else ()
        each = [WarningMessage(f.code, f.parts()) for f in sized if np.any(f.applies)]
        each += [
            WarningMessage(f.code, (f"Upstream bank {bank}: ", *f.parts()))
            for bank, f in _upstream_checks(duty)
        ]
        for message in each:
            found.setdefault(message.code, in_case(message, duty.name))
    return list(found.values())


def warning_codes(problems: Sequence[Problem], designs: Evaluation) -> list[list[str]]:
    """The codes of the warnings about each problem's input and design, for a sweep's rows."""
    found = [[each.code for each in problem_warnings(problem)] for problem in problems]
    for position, duty in enumerate(problems[0].duties):
        for check in _design_checks(designs, position) if len(designs.row) else ():
            for row in designs.row[np.broadcast_to(check.applies, designs.row.shape)].tolist():
                found[row].append(check.code)
        for problem, own in zip(problems, found, strict=True) if duty.upstream else ():
            own += [each.code for _, each in _upstream_checks(problem.duties[position])]
    return found


def problem_warnings(problem: Problem) -> Sequence[WarningMessage]:
    """The warnings that need no design."""
    if not (problem.left_out or problem.duties[0].upstream or problem.worst_case_duties):
        return problem.warnings
    return (
        *problem.warnings,
        *_left_out_warnings(problem),
        *_upstream_limit_warnings(problem),
        *_confidence_warnings(problem),
    )


def _confidence_warnings(problem: Problem) -> Iterator[WarningMessage]:
    limits = (limit for limit in problem.limits if limit.limits_escaping_dust)
    duties = (duty for limit in limits for duty, _ in limit.scales)
    if problem.worst_case_duties and any(problem.is_overloaded(0, duty) for duty in duties):
        yield warning(
            "confidence_assumed",
            f"Above {HEAVY_LOADING} kg of dust per kg of gas, no measurement stands behind the "
            "confidence. It gives an assumed margin, and not a probability.",
        )


def _upstream_limit_warnings(problem: Problem) -> Iterator[WarningMessage]:
    base = problem.duties[0]
    stated = [limit for limit in problem.limits if not limit.default and limit.source == "scenario"]
    if base.upstream and any(limit.sides for limit in stated):
        text = "layout.plot holds for the sized bank alone. Upstream banks need space of their own."
        yield warning("upstream_limit", text)
    # The cut size is left out: a first stage is meant to be the coarser.
    of_one_bank = [
        limit
        for limit in stated
        if not (limit.metric.is_of_train or limit.name in ("plot", "cut_size"))
        if limit.metric.depends is Depends.BANK or limit.scales[0][0] == 0
    ]
    for position, bank in enumerate(base.upstream, 1):
        for limit in of_one_bank:
            value = scalar(limit.metric.of(Train(base, bank)))
            if not meets(value, limit.side, limit.bound):
                yield warning(
                    "upstream_limit",
                    f"The {limit.metric.phrase} of upstream bank {position} is ",
                    SIValue(limit.metric.kind, value),
                    f", against a {limit.side_word} of ",
                    SIValue(limit.metric.kind, limit.bound),
                    ". Only the sized bank is held to it.",
                )
                break  # one limit is enough to say so


def guarantee_warnings(results: Sequence[QuoteResult]) -> Iterator[WarningMessage]:
    """Warnings that a cyclone of the quoted size is unlikely to meet its guarantee."""
    claims = [
        (quoted(v.candidate.label), v.claim)
        for v in results
        if v.claim and v.design_row is not None
    ]
    if names := [name for name, claim in claims if (claim.chance or 0) < _DOUBTFUL]:
        text = f"The guarantee of {_listed(names)} is beyond what test-rig data suggest for a "
        text += "cyclone of that size."
        yield warning("doubtful_guarantee", f"{text} Ask for test data.")
    drops = [(name, c.pressure_drop) for name, c in claims if name not in names]
    if low := [name for name, chance in drops if chance is not None and chance < _DOUBTFUL_DROP]:
        text = f"The pressure drop that {_listed(low)} guarantees is far below a standard type's."
        yield warning("doubtful_guarantee", f"{text} Check its unit, or ask for test data.")


def model_warnings(results: Sequence[ModelResult], own: str) -> Iterator[WarningMessage]:
    """A warning that another model predicts a miss of a limit that this one meets."""
    already = {
        (c.limit, c.duty) for result in results if result.model == own for c in result.missed
    }
    misses: dict[str, dict[str, LimitCheck]] = {}  # by limit, then by model
    for result in results:
        for check in tightest(c for c in result.missed if (c.limit, c.duty) not in already):
            misses.setdefault(check.limit.key, {})[EFFICIENCY_MODELS[result.model].label] = check
    parts: list[str | SIValue] = []
    for by_model in misses.values():
        model, check = min(by_model.items(), key=lambda item: room(item[1]))
        others = [name for name in by_model if name != model]
        parts += [
            f"{' ' if parts else ''}{model}'s model predicts ",
            *_miss_parts(check),
            f"; {_listed(others)} also {'miss' if len(others) > 1 else 'misses'} it."
            if others
            else ".",
        ]
    if parts:
        # Lapple's model is the most cautious, and disagrees with nearly every other's design.
        is_minor = all(list(by_model) == ["Lapple"] for by_model in misses.values())
        yield warning("model_disagreement", *parts, is_minor=is_minor)


def _miss_parts(check: LimitCheck) -> list[str | SIValue]:
    """Such as "88 % in Turndown, below the minimum efficiency of 90 %"."""
    limit = check.limit
    whose = "the fan's" if limit.source == "fan" else "the"
    return [
        SIValue(limit.metric.kind, check.worst, limit),
        f" in {check.case}" if check.case else "",
        f", {'below' if limit.side == 'min' else 'above'} {whose} {limit.side_word} ",
        f"{limit.metric.phrase} of ",
        SIValue(limit.metric.kind, limit.bound, limit),
    ]


def bid_warnings(problem: Problem, design: Design) -> Iterator[WarningMessage]:
    """Warnings about what the chosen bid remarks on, and about duties that it did not answer."""
    candidate = problem.candidates[design.candidate]
    if candidate.quote is None:
        return
    if remarks := " ".join(candidate.quote.offered.all_remarks.split()):
        if len(remarks) > _LONGEST_REMARK:
            remarks = f"{remarks[:_LONGEST_REMARK]}... (--full has the rest)"
        text = f'{quoted(candidate.label)} remarks: "{remarks}". Check that the bids have one scope'
        yield warning("bid_remarks", f"{text}, and price any difference as an adjustment.")
    yield from _acceptance_warnings(problem, design.candidate)
    for check in tightest(predicted_misses(problem, design)):
        yield warning(
            "predicted_miss",
            f"Outside the duty of its guarantee, {quoted(candidate.label)} is predicted to give ",
            *_miss_parts(check),
            ". Ask for a guarantee in that duty too.",
        )


def _acceptance_warnings(problem: Problem, position: int) -> Iterator[WarningMessage]:
    """A warning for each test that misses a guarantee, unless a failed rating shows that."""
    if problem.rated and any(check.fails for check in acceptance(problem, position)):
        return
    candidate = problem.candidates[position]
    for test in problem.uncertainty.calibration.of_quote(candidate.shape.quote):
        parts: list[str | SIValue] = []
        for check in (check for check in acceptance(problem, position, test) if check.fails):
            limit, kind = check.limit, check.limit.metric.kind
            parts += [" and " if parts else "", SIValue(kind, check.worst, limit)]
            parts += [" against a guarantee of ", SIValue(kind, limit.bound, limit)]
        if parts:
            text = f"Test {quoted(test.name)}, corrected to the duty of the guarantee, gives "
            yield warning("guarantee_missed", text, *parts, ".")


def range_warnings(problem: Problem, design: Design, span: Quantiles) -> Iterator[WarningMessage]:
    """A warning that the predicted efficiency lies outside its own prediction range, and why."""
    train = problem.train(design)
    efficiency = 1 - scalar(train.penetration)
    if meets(efficiency, "min", span.low) and meets(efficiency, "max", span.high):
        return
    shape, duty, quote = train.built.shape, train.duty, problem.candidates[design.candidate].quote
    model = duty.models.efficiency_model(shape)
    centre = CURVES[problem.uncertainty.range_of(shape, duty.models.efficiency).curve]
    source = f"{model.label}'s model gives "
    if quote and quote.untested_guarantee and quote.untested_guarantee.cut_factors:
        source, why = "The guarantee gives ", "The model knows nothing of the guarantee."
    elif (
        model.uses_loading
        and duty.feed.limit_loading
        and duty.feed.loading
        and efficiency > span.high
    ):
        why = "Only the first lets dust drop out at the inlet, as it may at a high loading."
    elif problem.uncertainty.calibration.has_efficiency_test:
        why = "Both are fitted to the plant tests, but they carry them to this duty differently."
    else:
        why = "The models' grade curves differ, and the second follows test rigs more closely."
    other: list[str | SIValue] = [f", outside the range that {centre.label}'s model gives, "]
    other += [SIValue("share", span.low), " to ", SIValue("share", span.high)]
    if problem.is_overloaded(design.candidate, 0):  # no range is claimed there
        other = [f", but {centre.label}'s model gives ", SIValue("share", span.likely)]
    yield warning("outside_range", source, SIValue("share", efficiency), *other, f". {why}")


def _listed(names: Sequence[str]) -> str:
    return f"{', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else names[0]


def default_limit_warnings(checks: Sequence[LimitCheck]) -> Iterator[WarningMessage]:
    """Warnings that a rated design is outside a default limit. Velocity has one of its own."""
    for check in checks:
        limit = check.limit
        if limit.default and check.met is False and not limit.is_usual_velocity:
            whose = "service's" if limit.source == "service" else "default"
            text = f"The {limit.metric.phrase} is outside the {whose} {limit.side_word} of "
            yield warning("default_limit", text, SIValue(limit.metric.kind, limit.bound), ".")


def _left_out_warnings(problem: Problem) -> Iterator[WarningMessage]:
    """A warning that the models ruled some types out of the search."""
    names: dict[str, dict[str, None]] = {}
    ruled_out = [each for each in problem.left_out if each.by_model]
    for candidate, reason, *_ in ruled_out:
        names.setdefault(reason, {})[candidate.shape.name] = None
    if names:
        each = (f"{', '.join(types)}, as {reason}" for reason, types in names.items())
        text = f"Left out of the search: {'; '.join(each)}."
        yield warning("types_left_out", text, is_minor=not any(t.is_named for t in ruled_out))


_COMPRESSIBLE = 0.1  # of the absolute pressure
_FINE_CLASS_SWING = 0.03  # of efficiency
_OPEN_SHARE = 0.2  # of the mass


class DesignWarning(NamedTuple):
    """A warning, and which of an array of designs it applies to.

    Its message is built on demand, and only for a single design.
    """

    code: str
    applies: Mask | bool
    parts: Callable[[], tuple[str | SIValue, ...]]


def _design_checks(designs: Evaluation, duty: int) -> Iterator[DesignWarning]:
    """Every possible warning about the sized bank and the train, in one duty."""
    shapes, bank = designs.batch.first.shapes[duty], designs.operation(duty).bank
    for candidate in sorted(set(designs.candidate.tolist())):
        for found in _shape_checks(shapes[candidate], bank.models):
            yield found._replace(applies=(designs.candidate == candidate) & found.applies)
    yield from _bank_checks(bank)
    yield from _train_checks(designs, duty)
    yield from _loading_checks(designs, duty)


def _upstream_checks(duty: Duty) -> Iterator[tuple[int, DesignWarning]]:
    """The warnings that apply to each upstream bank, with the bank's position from 1."""
    for position, stage in enumerate(duty.stages, 1):
        each = (*_bank_checks(stage.bank), *_shape_checks(stage.built.shape, duty.models))
        yield from ((position, found) for found in each if found.applies)


def _shape_checks(shape: Shape, models: Models) -> Iterator[DesignWarning]:
    if unmet_assumption := models.unmet_assumption(shape):
        text = f"{unmet_assumption}, which {shape.label} does not have."
        yield DesignWarning("model_geometry", True, lambda: (text,))
    if (given := shape.fixed_velocity_heads) and not shape.axial:
        times = given / shepherd_lapple(shape, models.k)
        yield DesignWarning(
            "velocity_heads",
            (times < widened("min", 0.5)) | (times > widened("max", 2)),
            lambda: (
                f"velocity_heads = {given:g} is {scalar(times):.4g} times Shepherd-Lapple's; "
                "check it.",
            ),
        )


def _bank_checks(bank: Bank) -> Iterator[DesignWarning]:
    ratio, velocity, reynolds = bank.saltation_ratio, bank.inlet_velocity, bank.reynolds
    slowest, fastest = DEFAULTS["inlet_velocity"]
    yield DesignWarning(
        "saltation",
        ratio > SAFE_RATIO,
        lambda: (
            f"The saltation ratio, {scalar(ratio):.3f}, is above {SAFE_RATIO}: "
            "collected dust may be picked up again.",
        ),
    )
    yield DesignWarning(
        "velocity_range",
        (velocity < widened("min", slowest)) | (velocity > widened("max", fastest)),
        lambda: (
            "The inlet velocity, ",
            SIValue("velocity", scalar(velocity)),
            ", is outside the usual ",
            SIValue("velocity", slowest),
            " to ",
            SIValue("velocity", fastest),
            ".",
        ),
    )
    yield DesignWarning(
        "low_reynolds",
        reynolds < LEAST_REYNOLDS,
        lambda: (
            f"The Reynolds number, {scalar(reynolds) // 100 * 100:,.0f}, is below "
            f"{LEAST_REYNOLDS:,}, where measured cyclones catch less than predicted.",
        ),
    )


def _train_checks(designs: Evaluation, duty: int) -> Iterator[DesignWarning]:
    operation, duties = designs.operation(duty), designs.batch.duties[duty]
    share = operation.pressure_drop / operation.operating_data.pressure
    yield DesignWarning(
        "compressible",
        share > _COMPRESSIBLE,
        lambda: (
            f"The pressure drop is {scalar(share) * 100:.1f} % of the absolute pressure, "
            "but the models assume that the gas is incompressible.",
        ),
    )
    dust = duties.first.sizes
    finest = int(dust.fractions.nonzero()[0][0])
    swing = operation.escaping(operation.portion(SizeFraction.FINEST_SWING))
    yield DesignWarning(
        "wide_finest_class",
        swing > _FINE_CLASS_SWING,
        lambda: (
            f"{dust.fractions[finest] * 100:.0f} % of the dust is in one class below ",
            SIValue("particle size", dust.edges[finest + 1]),
            f". The size assumed for it moves the efficiency by {scalar(swing) * 100:.0f} points: "
            "get a finer analysis.",
        ),
    )
    mass = np.array([each.sizes.fractions[-1] for each in duties.each])[designs.row]
    lost = operation.escaping(operation.portion(SizeFraction.OPEN_TOP))
    # What bypasses every bank is lost at any size.
    lost = lost - mass * operation.bank.bypass * operation.bank.models.bypass ** len(
        duties.first.upstream
    )
    matters = (lost > 0.01) | ((lost > 0.001) & (lost > 0.1 * operation.penetration))
    yield DesignWarning(
        "open_class",
        (mass > _OPEN_SHARE * (1 + 1e-9)) & matters,
        lambda: (
            f"{scalar(mass) * 100:.0f} % of the dust is in an open class above ",
            SIValue("particle size", dust.edges[-2]),
            f", and is rated at that size. That may cost up to {scalar(lost) * 100:.2g} points of "
            "efficiency: get an analysis of the coarse end.",
        ),
    )


def _loading_checks(designs: Evaluation, duty: int) -> Iterator[DesignWarning]:
    operation, batch = designs.operation(duty), designs.batch
    bank, drop = operation.bank, PRESSURE_DROP_MODELS[operation.bank.models.pressure_drop]
    yield DesignWarning(
        "loaded_pressure_drop",  # under the other models it is a warning about the duty
        (bank.stream.mass_loading > HEAVY_LOADING)
        & (bank.shape.fixed_velocity_heads > 0)
        & drop.uses_loading,
        lambda: ("The given velocity_heads ignore the heavy loading, which usually lowers them.",),
    )
    duties = batch.duties[duty]
    models = [duties.first.models.efficiency_model(bank.shape) for bank in duties.first.upstream]
    if not any(model.uses_loading for model in (*models, *duties.efficiency_models)):
        return
    problems = [
        replace(problem, duties=tuple(each.with_limit_loading(False) for each in problem.duties))
        for problem in batch.problems
    ]
    without = Evaluation(
        Batch(problems), designs.row, designs.candidate, designs.count, designs.diameter
    )
    through = without.operation(duty).penetration
    yield DesignWarning(
        "limit_loading",
        np.abs(through - operation.penetration) > 0.1 * through,
        lambda: (
            "The model lets dust of every size drop out at the inlet, which is optimistic for fine "
            "dust. With model.limit_loading = false, the efficiency is ",
            SIValue("share", 1 - scalar(through)),
            ".",
        ),
    )
