"""The studies on the page: the front, one input varied, and the sensitivity study."""

from __future__ import annotations

import json
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sizing.errors import InputError
from sizing.output.blocks import Formatter
from sizing.output.listings import sensitivity as listing
from sizing.output.listings.sweep import sweep_blocks
from sizing.output.varied import Varied
from sizing.physics.metrics import METRICS, Metric
from sizing.problem.problem import Design
from sizing.reading.numbers import unmistakable
from sizing.reading.quantity import Quantity
from sizing.scenario.sweep_rows import rows_from_grid
from sizing.search.evaluation import FIRST_STAGE, Row
from sizing.studies import sensitivity as sensitivities
from sizing.studies.front import Front, pareto
from sizing.studies.sweep import Sweep
from sizing.web.charts import Axis, line
from sizing.web.fields import FIELDS, READING, SIZES, Field, field_at
from sizing.web.recent import PageAnswer

DEFAULTS = {"front.x": "efficiency", "front.y": "annual_cost"}
_MOST_POINTS = 60
_NEGLIGIBLE_GAIN = 0.012  # of the front's span: about the width of a point
_MOST_SERIES = 6  # as many as answer.css has colours
_MOST_VALUES = 200
_FACTORS = (0.7, 0.8, 0.9, 1.0, 1.1, 1.2, 1.3)
_ALWAYS_OFFERED = (f"{SIZES}.scale", "model.bypass", "uncertainty.confidence")
_IF_UNSET = {f"{SIZES}.scale": "0.5..1.5:11", "model.bypass": "0..10:6 %"}
_IF_UNSET |= {"uncertainty.confidence": "50; 60; 70; 80; 90; 95 %"}


def known_metrics(formatter: Formatter) -> dict[str, str]:
    """The label of each metric that this scenario has a figure for."""
    duty = formatter.answer.problem.duties[0]
    return {name: m.label for name, m in METRICS.items() if not m.needs or m.needs.is_met(duty)}


def front_chart(now: PageAnswer) -> dict[str, Any] | None:
    """The designs that no other beats on both axes, and where the answer on the page stands."""
    formatter, best_row = now.formatter, now.formatter.answer.design_row
    names = [now.form.state.get(name) or default for name, default in DEFAULTS.items()]
    if best_row is None:
        return None
    if names[0] == names[1]:
        raise InputError("choose two different axes")
    front = pareto(now.form.scenario(), names, _MOST_POINTS)
    if not front.designs:
        raise InputError("no design meets the limits")
    metrics = [METRICS[name] for name in names]
    shown = [each for each in _worth_showing(front) if _has(each[0], metrics)]
    rows = [row for row, _ in shown] + ([best_row] if _has(best_row, metrics) else [])
    if not shown:
        raise InputError("these figures are unknown for every design")
    places, axes = [], []
    for metric in metrics:
        scale = formatter.display.column_scale(metric, rows[-1][metric.key])
        values = [scale.of(row[metric.key]) for row in rows]
        axes.append(Axis.around(_axis_label(metric.label, scale.symbol), values))
        places.append([axes[-1].at(value) for value in values])
    spots = [(x, round(100 - y, 2)) for x, y in zip(*places, strict=True)]
    kinds = list(dict.fromkeys(formatter.kind(row) for row, _ in shown))
    figures = dict.fromkeys((*names, "efficiency", "pressure_drop", "annual_cost"))
    points = [
        {
            "at": spot,
            "series": min(kinds.index(formatter.kind(row)), _MOST_SERIES),
            "bank": formatter.bank(row),
            "figures": [f"{METRICS[name].label} {formatter.figure(row, name)}" for name in figures],
            "design": json.dumps(_design(front, row, design)),
        }
        for (row, design), spot in zip(shown, spots, strict=False)
    ]
    legend = [*kinds[:_MOST_SERIES], "Others"] if len(kinds) > _MOST_SERIES else kinds
    current = spots[len(shown) :]
    return {"x": axes[0], "y": axes[1], "points": points, "current": current, "legend": legend}


def _has(row: Row, metrics: list[Metric]) -> bool:
    return all(row[metric.key] is not None for metric in metrics)


def _axis_label(words: str, unit: str) -> str:
    return f"{words} ({unit})" if unit else words


def _worth_showing(front: Front) -> list[tuple[Row, Design]]:
    """The front without the designs that gain almost nothing and would hide a cheaper one."""
    designs, gained = list(zip(front.rows, front.designs, strict=True)), front.axes[0]
    if len(designs) < _MOST_POINTS / 3 or not all(_has(row, [gained]) for row in front.rows):
        return designs
    least = _NEGLIGIBLE_GAIN * abs(front.rows[-1][gained.key] - front.rows[0][gained.key])
    kept = designs[:1]
    for row, design in designs[1:]:
        if abs(row[gained.key] - kept[-1][0][gained.key]) >= least:
            kept.append((row, design))
    return kept


def _design(front: Front, row: Row, design: Design) -> dict[str, Any]:
    """A design as the keys of a scenario's [design] table, and any first stage."""
    candidate = front.answer.searched.candidates[design.candidate]
    if candidate.quote:
        bank = {"quote": f"#{candidate.quote.position}", "type": None, "diameter": None}
    else:
        diameter = f"{design.diameter * 1000:.12g} mm"
        bank = {"quote": None, "type": candidate.shape.name, "diameter": diameter}
    return bank | {"count": design.count} | {key: row[key] for key in FIRST_STAGE if row.get(key)}


def variable_inputs(now: PageAnswer) -> dict[str, str]:
    """The label of each input that can be varied: those typed, and a few that are often asked."""
    is_rating = now.formatter.answer.search is None
    typed = [key for key in FIELDS if key in now.form.typed and key not in READING]
    unused = ("project", "types", "search" if is_rating else "design")
    chosen = field_at(now.form.state.get("vary.key", ""))
    offered = [FIELDS[key] for key in (*typed, *_ALWAYS_OFFERED) if not key.startswith(unused)]
    offered = [field for field in offered if usual_values(now, field)]
    return {field.key: field.full_label for field in (*offered, *filter(None, [chosen]))}


def usual_values(now: PageAnswer, field: Field) -> str:
    """The values to try if none are typed: every choice, or 70 to 130 % of the form's."""
    text, reader = now.form.typed.get(field.key), field.reader
    if field.is_list or reader is None or field.key in ("dust.typical", "design.existing"):
        return ""
    if field.choices:
        return "; ".join(field.choices)
    if text is None or field.key == "uncertainty.confidence":
        return _IF_UNSET.get(field.key, "")
    with suppress(InputError):
        value = reader.read(text)
        if isinstance(value, Quantity):
            own = (value.value - value.unit.offset) / value.unit.factor
            numbers, unit = [own * factor for factor in _FACTORS], value.spelling
        elif isinstance(value, int):
            numbers, unit = [*range(max(1, value - 3), value + 5)], ""
        elif not isinstance(value, float):
            return ""
        elif "%" in reader.example and not field.key.endswith("scale"):
            # A high share is varied by what it leaves, so that it stays below 100 %.
            shares = (1 - (1 - value) * f if value > 0.5 else value * f for f in _FACTORS)
            numbers, unit = sorted(100 * share for share in shares), "%"
        else:
            numbers, unit = [value * factor for factor in _FACTORS], ""
        digits = dict.fromkeys(unmistakable(f"{float(f'{n:.6g}'):.12g}") for n in numbers)
        return f"{'; '.join(digits)} {unit}".strip()
    return ""


def varied_chart(now: PageAnswer) -> dict[str, Any] | None:
    """The answer at each value of one input: a chart of one metric, and the sweep's tables."""
    state, answer, display = now.form.state, now.formatter.answer, now.formatter.display
    if not (field := field_at(state.get("vary.key", ""))):
        return None
    values = rows_from_grid({field.key: state.get("vary.values") or usual_values(now, field)})
    if values.count > _MOST_VALUES:
        raise InputError(f"the page takes up to {_MOST_VALUES} values; give fewer")
    sweep = Sweep(answer.asked, values, rate=answer.search is None)
    rows = [row for chunk in sweep.run() for row in chunk]
    metric = METRICS[state.get("vary.metric") or varied_metric(now.formatter)]
    others = (METRICS[name] for name in ("efficiency", "pressure_drop", "annual_cost"))
    blocks = sweep_blocks(
        rows, values.keys, [*dict.fromkeys((metric, *others))], display, asked=False
    )
    blocks = [replace(b, notes=[note for note in b.notes if "--set" not in note]) for b in blocks]
    varied = Varied.of(field.key, [row[field.key] for row in rows])
    numbers = [varied.number(row[field.key]) for row in rows]
    label = _axis_label(field.full_label, varied.unit)
    if None in numbers:
        numbers, label = [*range(1, len(rows) + 1)], f"{field.full_label}: row of the table"
    known = [(n or 0.0, row) for n, row in zip(numbers, rows, strict=True) if _has(row, [metric])]
    if not known:
        return {"blocks": blocks, "chart": None}
    known.sort(key=lambda pair: pair[0])
    scale = display.column_scale(metric, max(row[metric.key] for _, row in known))
    xs, ys = [n for n, _ in known], [scale.of(row[metric.key]) for _, row in known]
    x = Axis.around(label, [number or 0.0 for number in numbers])
    y = Axis.around(_axis_label(metric.label, scale.symbol), ys, 0.1)
    dots = [
        (x.at(a), 100 - y.at(b), row["status"] == "fail")
        for a, b, (_, row) in zip(xs, ys, known, strict=True)
    ]
    chart = {"x": x, "y": y, "lines": [line("", x, y, xs, ys)], "dots": dots}
    return {"blocks": blocks, "chart": chart}


def varied_metric(formatter: Formatter) -> str:
    """The metric to plot unless another is chosen."""
    return formatter.answer.problem.objective if formatter.answer.search else "efficiency"


def sensitivity_chart(now: PageAnswer) -> dict[str, Any] | None:
    """The sensitivity study of the best design: its conclusion, its bars and its table."""
    if not now.form.state.get("sensitivity"):
        return None
    step = sensitivities.read_step(
        now.form.state.get("sensitivity.by") or sensitivities.DEFAULT_STEP
    )
    study = sensitivities.sensitivity(now.form.scenario(), step)
    formatter, design = (
        Formatter(study.answer, now.formatter.display.units),
        study.answer.design_row,
    )
    if design is None:
        raise InputError("no design meets the limits")
    panels = []
    for metric in (each for each in study.metrics if design[each.key] is not None):
        scale, base = formatter.display.column_scale(metric, design[metric.key]), design[metric.key]
        moves = [[each.shown[metric.key] for each in effect.outcomes] for effect in study.effects]
        moves = [[base if value is None else value for value in pair] for pair in moves]
        axis = Axis.around("", [scale.of(value) for pair in moves for value in (base, *pair)])
        bars = [[axis.at(scale.of(value)) for value in pair] for pair in moves]
        label = _axis_label(metric.label, scale.symbol)
        panels.append({"label": label, "axis": axis, "base": axis.at(scale.of(base)), "bars": bars})
    return {
        "instead": ""
        if now.formatter.answer.search
        else formatter.bank(study.answer.best_row or {}),
        "conclusion": listing.conclusion(study, formatter),
        "blocks": listing.sensitivity_blocks(study, formatter),
        "effects": study.effects,
        "panels": panels,
        "moves": [listing.change_words(change) for change in (-step, step)],
    }
