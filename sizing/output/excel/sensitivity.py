"""A sensitivity study as a workbook, in the reader's units."""

from __future__ import annotations

from pathlib import Path

from sizing.output.blocks import Bad, Formatter, Total, warnings_block
from sizing.output.excel.answer import write_inputs
from sizing.output.excel.sheet import Cell, Number, Page, headed
from sizing.output.excel.workbook import new_workbook
from sizing.output.listings import sensitivity as listing
from sizing.output.listings.sweep import miss_words, short_figure
from sizing.physics.metrics import METRICS, Metric
from sizing.search.evaluation import Row
from sizing.studies.sensitivity import Outcome, Sensitivity


def write_sensitivity(study: Sensitivity, formatter: Formatter, path: Path) -> None:
    """The table, a tornado for each main figure, and the inputs."""
    with new_workbook(path) as book:
        widths = [22, 9, *[13] * len(_shown(study)), 8, 28, 60]
        _table(Page(book, "Sensitivity", widths, formatter.display.units), study, formatter)
        page = Page(book, "Tornado", [46, 32, 32], formatter.display.units)
        page.keep_whole()
        page.title(listing.title(study, formatter))
        for metric in study.metrics:
            _tornado(page, study, formatter, metric)
        write_inputs(book, formatter)


def _shown(study: Sensitivity) -> list[Metric]:
    others = (METRICS[name] for name in ("efficiency", "inlet_velocity", "capital_cost"))
    return list(dict.fromkeys([*study.metrics, *others]))


def _table(page: Page, study: Sensitivity, formatter: Formatter) -> None:
    design, display = study.answer.design_row or {}, formatter.display
    scales = {metric: display.column_scale(metric, design[metric.key]) for metric in _shown(study)}

    def figures(row: Row) -> list[Cell]:
        return [
            None if row[metric.key] is None else display.number(metric, row[metric.key], scale)
            for metric, scale in scales.items()
        ]

    rows: list[list[Cell]] = [[Total("As chosen"), None, *figures(design), "met", None, None]]
    rows += [
        [
            effect.input.label,
            Number.trimmed(outcome.change * 100),
            *figures(outcome.shown),
            "met" if outcome.meets_limits else Bad("FAIL"),
            listing.winner_words(formatter, outcome),
            _why_it_fails(outcome, formatter),
        ]
        for effect in study.effects
        for outcome in effect.outcomes
    ]
    page.title(
        listing.title(study, formatter),
        listing.conclusion(study, formatter),
        listing.context(study),
    )
    labels = (headed(metric.label, scale) for metric, scale in scales.items())
    header = ["Input", "Change (%)", *labels, "Limits", "Best design", "Why it fails"]
    page.table(header, rows, "lr" + "r" * len(scales) + "l")
    page.block(warnings_block(study.answer.warnings, display))


def _why_it_fails(outcome: Outcome, formatter: Formatter) -> str:
    error = [outcome.chosen["message"]] if outcome.chosen["status"] == "error" else []
    return "; ".join([*error, *(miss_words(miss, formatter.display) for miss in outcome.misses)])


def _tornado(page: Page, study: Sensitivity, formatter: Formatter, metric: Metric) -> None:
    """A chart of the inputs that move this figure, with the widest bar first."""
    design = study.answer.design_row or {}
    base, scale = design[metric.key], formatter.display.column_scale(metric, design[metric.key])
    rows: list[list[Cell]] = []
    for effect in sorted(study.effects, key=lambda each: -each.swing(metric, design)):
        if effect.swing(metric, design) > 1e-9 * base:
            values = [outcome.shown[metric.key] for outcome in effect.outcomes]
            changes = [None if v is None else Number.of(v - base, scale, base) for v in values]
            misses = (miss for outcome in effect.outcomes for miss in outcome.misses)
            failing = ", ".join(short_figure(miss, formatter.display) for miss in misses)
            verdict = f" (fails at {failing})" if failing else " (fails)" if effect.breaks else ""
            rows.append([effect.input.label + verdict, *changes])
    if rows:
        unit = scale._replace(symbol="points") if metric.kind == "share" else scale
        page.heading(headed(f"Change in {metric.phrase}", unit, " "))
        header = ["Input", *map(listing.change_words, (-study.step, study.step))]
        page.bar_chart(header, rows, stacked=False)
