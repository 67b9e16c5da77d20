"""A sensitivity study as a tornado chart, with a panel for each metric."""

from __future__ import annotations

import textwrap

from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from sizing.output.blocks import Formatter
from sizing.output.display import printable
from sizing.output.listings.sensitivity import change_words, conclusion, title
from sizing.output.listings.sweep import short_figure
from sizing.output.plots import canvas
from sizing.physics.metrics import Metric
from sizing.studies.sensitivity import Sensitivity
from sizing.studies.sweep import confidence_words

_DOWN_UP_COLOURS, _LIMIT_COLOUR = ("#56B4E9", "#E69F00"), "#B3261E"
_BAR_HEIGHT = 0.38  # of a bar; down and up each have one, as both may move a metric one way


def tornado(study: Sensitivity, formatter: Formatter) -> Figure:
    """The tornado chart, with the input that matters most at the top."""
    failures = _failures(study, formatter)
    width = 9.5 + 0.055 * max(map(len, failures.values()), default=0)
    figure = Figure(figsize=(width, 2.2 + 0.38 * len(study.effects)))
    panels = figure.subplots(
        1, len(study.metrics), sharey=True, squeeze=False, gridspec_kw={"wspace": 0.06}
    )[0]
    has_limit = [_panel(a, study, m, formatter) for a, m in zip(panels, study.metrics, strict=True)]
    panels[0].set_yticks(range(len(study.effects)), [e.input.label for e in study.effects])
    panels[0].set_ylim(len(study.effects) - 0.4, -0.6)
    for tick, effect in zip(panels[0].get_yticklabels(), study.effects, strict=True):
        if effect.breaks:
            tick.set_color(_LIMIT_COLOUR)
    if failures:
        beside = panels[-1].secondary_yaxis("right")
        beside.set_yticks(list(failures), list(failures.values()))
        beside.tick_params(length=0, labelsize=8, labelcolor=_LIMIT_COLOUR)
        beside.spines["right"].set_visible(False)
    lines = [title(study, formatter), conclusion(study, formatter)]
    heading = "\n".join(textwrap.fill(printable(line), 115, max_lines=3) for line in lines)
    figure.suptitle(heading, x=0.01, ha="left", fontsize=10.5)
    handles: list[Patch | Line2D] = [
        Patch(color=colour, label=change_words(change))
        for colour, change in zip(_DOWN_UP_COLOURS, (-study.step, study.step), strict=True)
    ]
    if any(effect.breaks for effect in study.effects):
        problem = study.answer.problem
        label = "Fails a limit"
        if len(problem.duties) > 1:
            label += " in some duty"
        if problem.worst_case_duties:
            label += f" {confidence_words(problem)}"
        handles.append(Patch(fill=False, hatch="////", label=label))
    if any(has_limit):
        handles.append(
            Line2D([], [], color=_LIMIT_COLOUR, linestyle="--", label="Limit in the base duty")
        )
    figure.legend(handles=handles, loc="outside lower center", ncols=len(handles))
    return figure


def _failures(study: Sensitivity, formatter: Formatter) -> dict[float, str]:
    """The text beside each bar that fails, by the bar's position. It gives the failing figure."""
    texts = {}
    for line, effect in enumerate(study.effects):
        for side, outcome in enumerate(effect.outcomes):
            words = [
                f"{miss.limit.metric.label} {short_figure(miss, formatter.display)}"
                + (f" in {textwrap.shorten(miss.case, 24, placeholder='…')}" if miss.case else "")
                + (f" {miss.confidence}" if miss.confidence else "")
                for miss in outcome.misses
            ]
            if outcome.chosen["status"] == "error":
                fault = outcome.chosen["message"].partition(";")[0]
                words.insert(0, textwrap.shorten(fault, 70, placeholder="…"))
            if words:
                texts[line + (side - 0.5) * _BAR_HEIGHT] = printable("; ".join(words))
    return texts


def _panel(axes: Axes, study: Sensitivity, metric: Metric, formatter: Formatter) -> bool:
    """Draw one metric's bars, and return whether a limit is in view."""
    base = (study.answer.design_row or {})[metric.key]
    scale = formatter.display.column_scale(metric, base)
    for line, effect in enumerate(study.effects):
        for side, outcome in enumerate(effect.outcomes):
            if (value := outcome.shown[metric.key]) is not None:
                axes.barh(
                    line + (side - 0.5) * _BAR_HEIGHT,
                    scale.of(value) - scale.of(base),
                    _BAR_HEIGHT,
                    scale.of(base),
                    color=_DOWN_UP_COLOURS[side],
                    hatch=None if outcome.meets_limits else "////",
                )
    axes.use_sticky_edges = False
    axes.axvline(scale.of(base), color="black", linewidth=0.8)
    low, high = axes.get_xlim()
    bounds = [
        scale.of(check.limit.bound * check.scale)
        for check in study.answer.checks
        if check.limit.metric is metric and not check.duty and check.limit.source == "scenario"
    ]
    near = [bound for bound in bounds if 2 * low - high < bound < 2 * high - low]
    for bound in near:
        axes.axvline(bound, color=_LIMIT_COLOUR, linestyle="--", linewidth=1.2)
    axes.set_xlabel(canvas.label(canvas.axis_label(metric.label, scale), 28))
    canvas.set_ticks(axes.xaxis, metric.kind, 4)
    axes.grid(axis="y", visible=False)
    axes.tick_params(axis="y", length=0)
    return bool(near)
