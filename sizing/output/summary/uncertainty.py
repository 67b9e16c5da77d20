"""How far the answer can be trusted: its likely range, and the plant tests behind it."""

from __future__ import annotations

from collections.abc import Iterator

from sizing.output.blocks import Block, Formatter
from sizing.output.display import NumberText, Scale, chance_words
from sizing.output.json_fields import FIELDS
from sizing.output.summary.limits import change_words
from sizing.physics.efficiency import CURVES
from sizing.physics.geometry import CurveSource
from sizing.physics.metrics import METRICS
from sizing.problem.uncertainty import CUT_SIZE_SIGMA
from sizing.problem.warnings import HEAVY_LOADING
from sizing.studies.limit_checks import LimitCheck
from sizing.studies.uncertainty import STANDARD_CONFIDENCE

_OF_FLOW = ("pressure_drop", "power")


def prediction_range(formatter: Formatter) -> Block:
    """A sentence for each figure that matters, then what they rest on."""
    answer = formatter.answer
    if not answer.ranges:
        return Block()
    limited = {check.limit.name for check in answer.checks}
    emission = [] if {"outlet_loading", "emission_rate"} & limited else ["emission_rate"]
    wanted = {"efficiency", "pressure_drop", *emission, *limited}
    names = sorted(
        wanted & set(answer.ranges), key=lambda n: (n in _OF_FLOW, list(METRICS).index(n))
    )
    notes = [f"- {_range(formatter, name)}{_chances(formatter, name)}" for name in names]
    return Block(
        "Likely range, 90 % of the time",
        notes=[*notes, _basis(formatter), *_cost_of_confidence(formatter)],
    )


def range_table(formatter: Formatter) -> Block:
    """Every metric with its prediction range, as a table for a workbook."""
    answer = formatter.answer
    if answer.design_row is None:
        return Block()
    rows = []
    for name, metric in METRICS.items():
        if (value := answer.design_row[metric.key]) is None:
            continue
        scale = formatter.display.column_scale(metric, value)
        shown = [scale.of(each) for each in (value, *answer.ranges.get(name, ()))]
        figures = [NumberText(scale.digits(each, scale.decimals(value)), each) for each in shown]
        blanks = [""] * (4 - len(figures))
        rows.append([metric.label, scale.symbol, *figures, *blanks])
    header = ["", "Unit", "Value", "Low, 5 %", "Likeliest", "High, 95 %"]
    notes = [_basis(formatter), *_cost_of_confidence(formatter)] if answer.ranges else []
    return Block("The design in the base duty, and its likely range", header, rows, notes, "llrrrr")


def _range(formatter: Formatter, name: str) -> str:
    metric, (low, likely, high) = METRICS[name], formatter.answer.ranges[name]
    scale = formatter.display.column_scale(metric, likely)
    fewer = [-(metric.kind != "share" or value < 0.99) for value in (low, high, likely)]
    span = f"{scale.number(low, fewer[0])} to {scale.text(high, fewer[1])}"
    return f"{metric.label} {span}, likeliest {scale.number(likely, fewer[2])}"


def _chances(formatter: Formatter, name: str) -> str:
    """Of each limit, in the duty where it is least."""
    least: dict[tuple[object, ...], tuple[float, LimitCheck]] = {}
    for check, chance in zip(formatter.answer.checks, formatter.answer.chances, strict=True):
        limit = check.limit
        key = limit.side, limit.source, limit.source == "fan" or limit.bound
        if limit.name == name and chance is not None and chance < least.get(key, (2,))[0] - 1e-9:
            least[key] = chance, check
    each: list[str] = []
    for chance, check in least.values():
        limit, symbol = check.limit, formatter.display.scale_of(check.limit).symbol
        bound = formatter.display.bound(limit).removesuffix(f" {symbol}" if len(symbol) > 8 else "")
        what = f"at {'least' if limit.side == 'min' else 'most'} {bound}"
        what = "staying within the fan" if limit.source == "fan" else what
        case = f" in {check.case}" if check.case and chance <= 0.99 else ""
        each.append(f"{chance_words(chance)}{'' if each else ' chance'} of {what}{case}")
    return f"; {', '.join(each)}." if each else "."


def _basis(formatter: Formatter) -> str:
    answer, own = formatter.answer, formatter.answer.range
    curve = (
        "the maker's test"
        if own.method is CurveSource.TESTED
        else f"{CURVES[own.curve].label}'s model"
    )
    if own.basis == "measured":
        text = f"It rests on {curve} and its measured error in 36 published tests on small rigs"
    elif own.basis == "tests":
        text = f"It rests on {curve}, fitted to {_tests(own.cut_tests)}"
    else:
        stated = answer.scenario.uncertainty.cut_size_sigma not in (None, CUT_SIZE_SIGMA)
        text = f"It is centred on {curve}, and its width is {'yours, ' if stated else ''}assumed"
    if own.drop_tests:
        is_same = own.drop_tests == own.cut_tests
        text += "." if is_same else f"; the pressure drop is fitted to {_tests(own.drop_tests)}."
    else:
        text += "." if own.basis == "assumed" else "; the pressure drop's range is assumed."
    if sigma := answer.scenario.uncertainty.dust_size_sigma:
        text += f" It includes your dust_size_sigma of {sigma:g}."
    if answer.candidate.quote and answer.candidate.quote.guarantee:
        text += " It ignores the efficiency guarantee."
    duty = answer.problem.duties[0]
    if duty.feed.mass_loading > HEAVY_LOADING and not CURVES[own.curve].uses_loading:
        text += " It ignores the heavy loading, so the efficiency probably errs low."
    return text


def _tests(count: int) -> str:
    return f"{count} plant test{'s' if count > 1 else ''}"


def _cost_of_confidence(formatter: Formatter) -> Iterator[str]:
    answer = formatter.answer
    is_asked = answer.search and (answer.problem.confidence or 0) < STANDARD_CONFIDENCE
    if not (
        is_asked and answer.design_row and any(c.limit.is_performance_limit for c in answer.checks)
    ):
        return
    what = "bid" if answer.problem.has_quotes else "design"
    if answer.more_confident is None:
        yield f"No {what} within the limits can be 90 % sure."
    elif answer.more_confident[1] == answer.design:
        is_sure = answer.more_confident[0] == STANDARD_CONFIDENCE
        yield (
            f"This {what} is 90 % sure already."
            if is_sure
            else f"No {what} is 90 % sure, and none is surer than this."
        )
    else:
        confidence, design = answer.more_confident[0], answer.row(answer.more_confident[1])
        lead = "To be 90 % sure (--confidence 90), take"
        if confidence < STANDARD_CONFIDENCE:
            lead = f"No {what} is 90 % sure. The surest, at {chance_words(confidence)}, is"
        change = change_words(formatter, answer.design_row, design)
        if answer.problem.objective != "annual_cost":
            change += f", and it costs {formatter.figure(design, 'annual_cost')} a year"
        yield f"{lead} {formatter.bank(design)}: {change}."


def plant_tests(formatter: Formatter) -> Block:
    """Measured beside fitted, under the scenario's own model."""
    calibration, display = FIELDS["calibration"](formatter.answer), formatter.display
    fits = formatter.answer.problem.uncertainty.calibration.fits
    rows = []
    for fit, test in zip(fits, calibration["tests"] if calibration else (), strict=True):
        cells = [fit.name, display.show("flow", test["flow_m3_s"], trim=True), "", "", "", ""]
        for name, value in fit.measured.items():
            metric = METRICS[name]
            scale = display.scale(metric.kind, value)
            if fit.basis and metric.needs:
                scale = Scale(metric.kind, *fit.basis)
            at = 4 if name == "pressure_drop" else 2
            fitted = test["fitted"][metric.key]
            cells[at : at + 2] = (
                scale.text(value),
                (scale.number if fit.basis else scale.text)(fitted),
            )
        rows.append(cells)
    header = ["Test", "Flow", "Measured", "Fitted", "Measured", "Fitted"]
    used = [column for column in range(len(header)) if any(row[column] for row in rows)]
    return Block("Plant tests", [header[c] for c in used], [[row[c] for c in used] for row in rows])
