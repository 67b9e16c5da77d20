"""The datasheet's tables of performance and construction."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from constraints.limits import meets
from sizing.output.assumptions import material_words
from sizing.output.blocks import Bad, Block, Formatter, Good, Notable
from sizing.output.display import NumberText, origin_words
from sizing.output.report.duties import MOST_ABREAST, duty_name
from sizing.output.summary import design
from sizing.physics.metrics import METRICS, Depends, Metric
from sizing.problem.judging import Waiver
from sizing.problem.limits import Limit
from sizing.studies.enquiry import Condition
from sizing.studies.limit_checks import LimitCheck, predicted_misses, room

_ALWAYS_SHOWN = (
    "efficiency",
    "outlet_loading",
    "emission_rate",
    "pressure_drop",
    "power",
    "inlet_velocity",
    "cut_size",
)
_ORDER = list(dict.fromkeys([*_ALWAYS_SHOWN, *METRICS, "plot"]))
_LABELS = {"power": "Fan power", "cut_size": "Cut size, Stokes", "count": "Number of cyclones"}


def performance(formatter: Formatter, conditions: Mapping[int, Condition]) -> Iterator[Block]:
    """What is required beside what is predicted in each duty, on the basis of each limit."""
    answer, display = formatter.answer, formatter.display
    assert answer.design
    assert answer.design_row
    # A bid that is judged on its guarantee has no check in the other duties, but may miss there.
    unjudged = [
        replace(check, waiver=Waiver.GUARANTEED)
        for check in predicted_misses(answer.problem, answer.design)
    ]
    groups: dict[tuple[str, str], list[LimitCheck]] = {}
    for check in (*answer.checks, *unjudged):
        if not check.limit.default or check.met is False:
            key = check.limit.name, display.scale_of(check.limit).symbol
            groups.setdefault(key, []).append(check)
    limited = {name for name, _ in groups}
    for name in _ALWAYS_SHOWN:
        if name not in limited and answer.design_row[METRICS[name].key] is not None:
            groups[name, ""] = []
    whose = "Performance of all the stages" if answer.problem.duties[0].upstream else "Performance"
    positions = list(conditions)
    for start in range(0, len(positions), MOST_ABREAST):
        duties = positions[start : start + MOST_ABREAST]
        rows = [
            row
            for key in sorted(groups, key=lambda key: _ORDER.index(key[0]))
            for row in _rows(formatter, key[0], groups[key], duties)
        ]
        names = [f"Predicted\n{duty_name(conditions[duty])}" for duty in duties]
        header = ["", "Unit", "Required", *names, "Result"]
        yield Block(whose, header, rows, align="llr" + "r" * len(duties) + "l")


def _rows(
    formatter: Formatter, name: str, checks: Sequence[LimitCheck], duties: Sequence[int]
) -> Iterator[list[str]]:
    """One metric's row, and rows for a requirement that differs by duty and for a confidence."""
    if not checks:
        yield _unlimited_row(formatter, METRICS[name], duties)
        return
    limit = checks[0].limit
    metric, unit = limit.metric, formatter.display.bound(limit).unit
    by_duty = [[check for check in checks if check.duty == duty] for duty in duties]
    if metric.depends is Depends.BANK:  # it is the same in every duty, so it is given once
        by_duty = [list(checks), *([] for _ in duties[1:])]
        required = [_required(formatter, checks)]
        values = [_value(formatter, checks), *("" for _ in duties[1:])]
    else:
        required, values = [], []
        for duty, own in zip(duties, by_duty, strict=True):
            shown = own or _unchecked(formatter, checks, duty)
            required.append(_required(formatter, shown))
            values.append(_value(formatter, shown) if shown else _predicted(formatter, limit, duty))
    is_shared = len(set(required)) == 1
    label = _label(metric, has_own_basis=limit.has_own_basis)
    result = _result([check for own in by_duty for check in own])
    yield [label, unit, required[0] if is_shared else "by duty", *values, result]
    guarded = [[c for c in own if c.value_at_confidence is not None] for own in by_duty]
    if any(guarded):
        values = [_value(formatter, own, at_confidence=True) for own in guarded]
        yield [f"– {formatter.confidence}", unit, "", *values, ""]
    if not is_shared:
        yield ["– required", unit, "", *(text or "-" for text in required), ""]


def _unchecked(formatter: Formatter, checks: Sequence[LimitCheck], duty: int) -> list[LimitCheck]:
    """The predictions against stated limits that hold in a duty, but did not judge the bank."""
    answer, display = formatter.answer, formatter.display
    name, scale = checks[0].limit.name, display.scale_of(checks[0].limit)
    value = answer.evaluation.rows(duty)[0][METRICS[name].key]
    found = []
    for limit in answer.problem.limits:
        is_alike = limit.name == name and display.scale_of(limit) == scale and not limit.default
        if is_alike and (factor := dict(limit.scales).get(duty)):
            own, factor = limit.in_duty(duty, factor)
            found.append(LimitCheck(own, duty, None, factor, value / factor))
    return found


def _predicted(formatter: Formatter, limit: Limit, duty: int) -> str:
    """The value in a duty where the limit does not hold, and so has no permit's basis."""
    value = formatter.answer.evaluation.rows(duty)[0][limit.metric.key]
    if limit.has_own_basis:
        return formatter.display.metric(limit.metric, value)  # with a unit of its own
    return formatter.display.metric(limit.metric, value, formatter.display.scale_of(limit))


def _unlimited_row(formatter: Formatter, metric: Metric, duties: Sequence[int]) -> list[str]:
    values = [formatter.answer.evaluation.rows(duty)[0][metric.key] for duty in duties]
    scale = formatter.display.scale(metric.kind, max(value or 0 for value in values))
    cells = [formatter.display.metric(metric, value, scale) for value in values]
    return [_label(metric, has_own_basis=False), scale.symbol, "", *cells, ""]


def _label(metric: Metric, *, has_own_basis: bool) -> str:
    is_actual = metric.name == "outlet_loading" and not has_own_basis
    return _LABELS.get(metric.name, metric.label) + (", actual" if is_actual else "")


def _required(formatter: Formatter, checks: Sequence[LimitCheck]) -> str:
    """Such as "≥ 10, ≤ 25"."""
    return ", ".join(
        f"{'≥' if check.limit.side == 'min' else '≤'} "
        f"{formatter.display.bound(check.limit, check.worst).digits}{origin_words(check.limit)}"
        for check in checks
    )


def _value(
    formatter: Formatter, checks: Sequence[LimitCheck], *, at_confidence: bool = False
) -> str:
    """The value that one duty's checks share, stressed if it misses a stated limit."""
    if not checks:
        return ""
    nearest = min(checks, key=room)
    value = nearest.value_at_confidence if at_confidence else nearest.value
    if value is None or nearest.met is None:
        return "unknown"
    limit = nearest.limit
    text = formatter.display.against(limit, value).digits
    return text if limit.default or meets(value, limit.side, limit.bound) else Bad(text)


def _result(checks: Sequence[LimitCheck]) -> str:
    if not checks:
        return ""
    if any(check.fails and not check.limit.default for check in checks):
        return Bad("FAILS")
    if any(check.met is None for check in checks):
        return Notable("unchecked")
    if missed := [check for check in checks if not check.met]:
        is_default = all(check.limit.default for check in missed)
        return Notable("outside") if is_default else Bad("predicted miss")
    return Notable("met, marginal") if any(check.is_marginal for check in checks) else Good("met")


def construction(formatter: Formatter) -> Block:
    """The sized bank as it would be built. Of a maker's own type, little is known."""
    answer, display = formatter.answer, formatter.display
    assert answer.design
    assert answer.design_row
    shape, found, cost = answer.candidate.shape, answer.arrangement, answer.scenario.cost
    is_known = answer.candidate.has_known_shape

    def length(ratio: float) -> NumberText:
        return display.scale("length").text(ratio * diameter, trim=True)

    def marked(text: str, key: str) -> str:
        return text if key in cost.model_fields_set else f"{text} (assumed)"

    diameter, height = answer.design.diameter, display.scale("height")
    items = [
        ["Type", shape.label if is_known else "the maker's own"],
        ["Number in parallel", str(answer.design.count)],
        ["Body diameter, inside", display.metric(METRICS["diameter"], diameter)],
    ]
    if is_known:
        inlet = f"{length(shape.inlet_height).digits} × {length(shape.inlet_width)}"
        items += [
            ["Inlet", "axial, with vanes"] if shape.axial else ["Inlet, height × width", inlet],
            ["Gas outlet diameter", length(shape.outlet_diameter)],
            ["Body height", length(shape.height)],
        ]
    items.append(["Material", marked(material_words(answer.scenario), "material")])
    if is_known:
        wall = display.scale("length").text(cost.wall_thickness.value, trim=True)
        sides = f"{height.of(found.length):.1f} × {height.of(found.width):.1f} {height.symbol}"
        rows = f"{found.rows} row{'s' if found.rows > 1 else ''}"
        overall = f"{height.of(found.overall_height):.1f} {height.symbol}"
        items += [
            ["Wall thickness", marked(wall, "wall_thickness")],
            ["Mass of the bodies alone", formatter.figure(answer.design_row, "body_mass")],
            [
                "Main duct diameter, estimated",
                f"{height.of(found.duct_diameter):.2f} {height.symbol}",
            ],
            ["Length × width, estimated", f"{sides}, in {rows}"],
            ["Overall height, estimated", overall],
        ]
    upstream = answer.problem.duties[0].upstream
    return Block.of_pairs("Construction of the last stage" if upstream else "Construction", items)


def stages(formatter: Formatter) -> Block:
    """Each bank of a train. A maker's own type does not take the name of its stand-in."""
    block, answer = design.stages(formatter), formatter.answer
    if not block or answer.candidate.has_known_shape:
        return block
    assert answer.design_row
    *upstream, (_, *figures) = block.rows
    return replace(block, rows=[*upstream, [formatter.bank(answer.design_row), *figures]])
