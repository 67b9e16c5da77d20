"""How far the answer can be trusted: its prediction range, and the plant tests behind it."""

from __future__ import annotations

from collections.abc import Iterator

from sizing.output.blocks import Block, Formatter
from sizing.output.display import OVER_HIGHEST_SHARE, Scale, chance_words
from sizing.output.json_fields import FIELDS
from sizing.output.summary.limits import change_words, faults, is_supported
from sizing.physics.efficiency import CURVES
from sizing.physics.geometry import CurveSource
from sizing.physics.metrics import METRICS, Depends
from sizing.problem.uncertainty import CUT_SIZE_SIGMA, HEAVY_LOADING
from sizing.search.evaluation import row_of
from sizing.studies.answer import Answer
from sizing.studies.limit_checks import LimitCheck
from sizing.studies.uncertainty import (
    ILLUSTRATED_BYPASS,
    STANDARD_CONFIDENCE,
    Quantiles,
    loading_effect,
)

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
    notes = [
        f"- {_range(formatter, name)}{_chances(formatter, name)}"
        for name in names
        if name in supported_ranges(answer)
    ]
    notes = [*_heavy_loading(formatter), *notes, *_notes(formatter)]
    return Block(f"90 % prediction range, {formatter.range_source}", notes=notes)


def supported_ranges(answer: Answer) -> dict[str, Quantiles]:
    """The ranges to show people. Under a heavy loading, those of the dust are left out."""
    return {
        name: span
        for name, span in answer.ranges.items()
        if not (answer.range.is_overloaded and METRICS[name].depends is Depends.DUST)
    }


def _notes(formatter: Formatter) -> list[str]:
    return [
        _basis(formatter),
        *_bypass(formatter),
        *_cost_of_confidence(formatter),
        *size_analysis(formatter),
    ]


def size_analysis(formatter: Formatter) -> Iterator[str]:
    """What measuring a typical dust could save."""
    if (value := formatter.answer.value_of_size_analysis) is None:
        return
    confidence, money = f"{value.confidence * 100:g} % confidence", formatter.display.scale("money")
    if value.measured is None:
        if formatter.answer.design or formatter.answer.best_without_confidence:
            yield f"Even with a size analysis, no design reaches {confidence}."
    elif value.typical is None:
        yield (
            f"Without a size analysis, no design reaches {confidence}. If one confirmed these "
            f"sizes, it would cost {money.text(value.measured)} a year."
        )
    else:
        yield (
            f"A size analysis that confirmed these sizes would take the annual cost at "
            f"{confidence} from {money.text(value.typical)} to {money.text(value.measured)}."
        )


def _heavy_loading(formatter: Formatter) -> Iterator[str]:
    """What replaces the dust's range, in the first duty that is too heavily loaded for one."""
    answer, show = formatter.answer, formatter.display.show
    if not (answer.overloaded and answer.design):
        return
    duty = answer.problem.duties[answer.overloaded[0]]
    effect = loading_effect(answer.problem, answer.design, answer.overloaded[0])
    case = f" in {duty.name}" if duty.name else ""
    text = f"- Efficiency{case} {show('share', effect.without)} without the loading's help"
    if effect.helped is None or effect.without_model != effect.helped_model:
        text += f" ({effect.without_model})"
    if effect.helped is not None:
        text += f", and {show('share', effect.helped)} with it ({effect.helped_model}, "
        text += "optimistic for fine dust)"
    yield (
        f"{text}. The loading is {duty.feed.mass_loading:.2g} kg/kg, and no measurement stands "
        f"behind a range for the dust above {HEAVY_LOADING} kg/kg."
    )


def _bypass(formatter: Formatter) -> Iterator[str]:
    answer = formatter.answer
    if (leaking := answer.with_bypass) is None:
        return
    text = f"Plants often leak. As an illustration, a {ILLUSTRATED_BYPASS * 100:g} % bypass "
    text += f"(model.bypass) gives {formatter.figure(leaking.design_row, 'efficiency')}"
    if leaking.missed:
        of_dust = [c for c in leaking.missed if c.limit.metric.depends is Depends.DUST]
        if not of_dust:
            text += "; another limit is still missed"
        elif all(check.limit.name == "efficiency" and not check.duty for check in of_dust):
            text += " and misses the efficiency limit"
        else:
            text += f", and fails with {faults(formatter, of_dust)}"
    elif any(not limit.default for limit in answer.problem.limits):
        text += " and still meets the limits"
        is_helped = answer.overloaded and CURVES[leaking.model].uses_loading
        text += ", if the loading does help" if is_helped else ""
        text += ", leaving the confidence aside" if answer.problem.worst_case_duties else ""
    yield f"{text}."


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
        shown = value, *supported_ranges(answer).get(name, ())
        figures = [
            scale.number(each, scale.decimals(value) - scale.decimals(each)) for each in shown
        ]
        blanks = [""] * (4 - len(figures))
        rows.append([metric.label, scale.symbol, *figures, *blanks])
    header = ["", "Unit", "Value", "Low, 5 %", "Median", "High, 95 %"]
    notes = [*_heavy_loading(formatter), *_notes(formatter)]
    title = f"The design in the base duty, and its 90 % prediction range, {formatter.range_source}"
    return Block(title, header, rows, notes, "llrrrr")


def _range(formatter: Formatter, name: str) -> str:
    metric, (low, likely, high) = METRICS[name], formatter.answer.ranges[name]
    scale = formatter.display.column_scale(metric, likely)
    fewer = [-(metric.kind != "share" or value < 0.99) for value in (low, high, likely)]
    span = f"{scale.number(low, fewer[0])} to {scale.text(high, fewer[1])}"
    if scale.number(low) == OVER_HIGHEST_SHARE:
        return f"{metric.label} {scale.text(low)}"
    return f"{metric.label} {span}, median {scale.number(likely, fewer[2])}"


def _chances(formatter: Formatter, name: str) -> str:
    """The chance of meeting each limit on a metric, in the duty where it is least."""
    least: dict[tuple[object, ...], tuple[float, LimitCheck]] = {}
    for check, chance in zip(formatter.answer.checks, formatter.answer.chances, strict=True):
        limit = check.limit
        key = limit.side, limit.source, limit.source == "fan" or limit.bound
        if limit.name != name or chance is None or not is_supported(formatter.answer, check):
            continue
        if key not in least or chance < least[key][0] - 1e-9:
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
    if own.is_overloaded:
        fitted = f"fitted to {_tests(own.drop_tests)}" if own.drop_tests else "assumed"
        return f"The pressure drop's range is {fitted}."
    if own.basis == "measured":
        text = f"Based on {curve} and its error in 36 published tests on small rigs"
    elif own.basis == "tests":
        text = f"Based on {curve}, fitted to {_tests(own.cut_tests)}"
    else:
        stated = answer.scenario.uncertainty.cut_size_sigma not in (None, CUT_SIZE_SIGMA)
        text = f"It is centred on {curve}, and its width is {'yours, ' if stated else ''}assumed"
    if own.drop_tests:
        is_same = own.drop_tests == own.cut_tests
        text += "." if is_same else f"; the pressure drop is fitted to {_tests(own.drop_tests)}."
    else:
        text += "." if own.basis == "assumed" else "; the pressure drop's range is assumed."
    is_stated = "dust_size_sigma" in answer.scenario.uncertainty.model_fields_set
    dust = answer.scenario.dust
    if sigma := answer.problem.uncertainty.size_sigma(answer.problem.duties[0]):
        whose = "your" if is_stated else "the typical dust's assumed"
        text += f" It includes {whose} dust_size_sigma of {sigma:g}."
    elif dust.sizes.gsd and not (is_stated or dust.typical or own.cut_tests):
        text += " It takes the sizes as exact; dust_size_sigma allows for their error."
    if not answer.candidate.shape.has_bypass:
        text += " It ignores the guarantee on the dust."
    return text


def _tests(count: int) -> str:
    return f"{count} plant test{'s' if count > 1 else ''}"


def _cost_of_confidence(formatter: Formatter) -> Iterator[str]:
    answer = formatter.answer
    is_asked = answer.search and (answer.problem.confidence or 0) < STANDARD_CONFIDENCE
    guarded = [check for check in answer.checks if check.limit.is_performance_limit]
    if not (is_asked and answer.design_row and guarded):
        return
    if not all(is_supported(answer, check) for check in guarded):
        return
    if answer.problem.judges_guarantees and answer.problem.has_quotes:
        return
    what = "bid" if answer.problem.has_quotes else "design"
    if answer.more_confident is None:
        yield f"No {what} within the limits reaches 90 % confidence."
        return
    confidence, design = answer.more_confident
    none = f"No {what} reaches 90 % confidence."
    if design == answer.best and confidence == STANDARD_CONFIDENCE:
        yield f"This {what} reaches 90 % confidence already."
    elif design == answer.best:
        yield f"{none} This one is the closest, at {chance_words(confidence)}."
    else:
        row, lead = (
            row_of(answer.searched, design),
            "At 90 % confidence (--confidence 90), the best is",
        )
        if confidence < STANDARD_CONFIDENCE:
            lead = f"{none} The closest, at {chance_words(confidence)}, is"
        change = change_words(formatter, answer.design_row, row)
        if answer.problem.objective != "annual_cost":
            change += f", and it costs {formatter.figure(row, 'annual_cost')} a year"
        yield f"{lead} {formatter.bank(row)}: {change}."


def plant_tests(formatter: Formatter) -> Block:
    """Each plant test's measured figures beside the fitted ones, under the scenario's own model."""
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
    header = ["Test", "Flow", "Dust, measured", "Fitted", "Pressure drop", "Fitted"]
    used = [column for column in range(len(header)) if any(row[column] for row in rows)]
    return Block("Plant tests", [header[c] for c in used], [[row[c] for c in used] for row in rows])
