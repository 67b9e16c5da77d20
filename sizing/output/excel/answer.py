"""A `size` or `rate` result as a workbook, in the reader's units."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sizing.output.assumptions import ASSUMPTIONS, inputs
from sizing.output.blocks import Bad, Formatter, Notable, Total, warnings_block
from sizing.output.display import origin_words
from sizing.output.excel.quotes import price_note, write_bids
from sizing.output.excel.sheet import Cell, Number, Page, headed
from sizing.output.excel.workbook import new_workbook
from sizing.output.json_fields import FIELDS
from sizing.output.summary import basis, existing_plant, limits, uncertainty
from sizing.output.summary.comparisons import ranking_metrics
from sizing.output.summary.headline import headline
from sizing.physics.metrics import METRICS
from sizing.search.evaluation import Row, scalar
from sizing.version import __version__

_WIDTHS = [32, 15, 11, 11, 11, 11]
_COSTS = {
    "steel": "Bodies",
    "per_cyclone": "Per-cyclone items",
    "quoted": "Quoted cyclones",
    "upstream": "Upstream banks",
}


def write_answer(formatter: Formatter, path: Path) -> None:
    """With no design, it says what to relax, and still holds the bids."""
    with new_workbook(path) as book:
        is_sure = bool(formatter.answer.problem.worst_case_duties)  # its limits take a column more
        page = Page(book, "Answer", _WIDTHS + [9] * is_sure, formatter.display.units)
        head = headline(formatter)
        page.title(head.answer, head.context)
        page.block(warnings_block(formatter.answer.warnings, formatter.display))
        page.block(limits.shortfall(formatter))
        if formatter.answer.design_row:
            _performance(page, formatter, formatter.answer.design_row)
            _limits(page, formatter)
            page.block(existing_plant.fan(formatter))
        if formatter.answer.quotes:
            write_bids(book, formatter)
        if formatter.answer.design_row:
            page = Page(book, "Costs and details", [38, *[14] * 4], formatter.display.units)
            page.keep_whole()
            page.title("Costs and details", str(head.answer), price_note(formatter))
            _costs(page, formatter, formatter.answer.design_row)
            _dimensions(page, formatter)
            _comparisons(page, formatter, formatter.answer.design_row)
        write_inputs(book, formatter)


def write_inputs(book: Any, formatter: Formatter) -> None:
    """The last sheet: all that the figures rest on."""
    page = Page(book, "Inputs and assumptions", [34, 56, 13], formatter.display.units)
    page.title("Inputs and assumptions")
    page.block(basis.grounds(formatter))
    page.notes(ASSUMPTIONS)
    page.heading("Inputs")
    rows = [
        [key, _as_number(value) or value, source]
        for key, value, source in inputs(formatter.answer.scenario, formatter.display)
    ]
    page.sheet.repeat_rows(page.line)
    page.table(["Input", "Value", "Source"], rows, "l")
    page.notes([f"Made by cyclone-sizing {__version__}."])


def _as_number(text: str) -> Number | None:
    is_plain = text.isascii() and text.replace(".", "", 1).isdigit() and len(text) < 13
    return Number.trimmed(float(text), 12) if is_plain and text == f"{float(text):.12g}" else None


def _performance(page: Page, formatter: Formatter, design: Row) -> None:
    rows: list[list[Cell]] = []
    for name, metric in METRICS.items():
        if (value := design[metric.key]) is not None:
            scale = formatter.display.column_scale(metric, value)
            spread = formatter.answer.ranges.get(name, (None,) * 3)
            figures = [Number.of(each, scale, value) for each in (value, *spread)]
            rows.append([metric.label, scale.symbol, *figures])
    page.heading("The design in the base duty, and its likely range")
    page.table(["", "Unit", "Value", "Low, 5 %", "Likeliest", "High, 95 %"], rows, "llr")
    page.notes(
        note for note in uncertainty.prediction_range(formatter).notes if not note.startswith("- ")
    )


def _limits(page: Page, formatter: Formatter) -> None:
    answer, display = formatter.answer, formatter.display
    confidence = answer.problem.confidence if answer.problem.worst_case_duties else None
    rows: list[list[Cell]] = []
    for check, chance in zip(answer.checks, answer.chances, strict=True):
        limit, scale = check.limit, display.scale_of(check.limit)
        if limit.default and check.met and not check.saving:
            continue
        case = f", {check.case}" if check.case else ""
        label = f"{limit.metric.label}, {limit.side}{origin_words(limit)}{case}"
        missed = Notable("outside") if limit.default else Bad("FAILS")
        values = (check.value, check.value_at_confidence) if confidence else (check.value,)
        rows.append(
            [
                label,
                scale.symbol,
                Number.like(scale.of(limit.bound), display.limit(limit, check.worst)[2:]),
                *(
                    None if v is None else Number.like(scale.of(v), display.against(limit, v))
                    for v in values
                ),
                Number.chance(chance),
                missed if not check.met else Notable("binds") if check.saving else "met",
            ]
        )
    sure = [f"{confidence * 100:g} % sure"] if confidence else []
    if rows:
        page.heading("Limits")
        page.table(["", "Unit", "Allowed", "Value", *sure, "Chance (%)", "Result"], rows, "llr")
        page.notes(limits.margins(formatter).notes)


def _costs(page: Page, formatter: Formatter, design: Row) -> None:
    money, parts = formatter.display.scale("money"), formatter.answer.evaluation.costs.breakdown()
    for name, items in zip(("capital_cost", "annual_cost"), parts, strict=True):
        rows: list[list[Cell]] = [
            [_COSTS.get(item, item.replace("_", " ").capitalize()), Number(amount)]
            for item, value in items.items()
            if (amount := scalar(value))
        ]
        page.heading(METRICS[name].label)
        total: list[Cell] = [Total("Total"), Number(design[name], tone="total")]
        page.table(["", money.symbol + " a year" * (name == "annual_cost")], [*rows, total], "lr")


def _dimensions(page: Page, formatter: Formatter) -> None:
    quote, scale = formatter.answer.candidate.quote, formatter.display.scale("length")
    if quote and quote.type_assumed:
        return  # they would be the stand-in's, not the maker's
    gap = {"inlet_width_m": "annular gap"} if formatter.answer.candidate.shape.axial else {}
    rows: list[list[Cell]] = [
        [gap.get(key, key[:-2]).replace("_", " ").capitalize(), Number.of(length, scale)]
        for key, length in FIELDS["dimensions"](formatter.answer).items()
        if length is not None
    ]
    page.heading("Dimensions of one cyclone")
    page.table(["", scale.symbol], rows, "lr")


def _comparisons(page: Page, formatter: Formatter, design: Row) -> None:
    answer = formatter.answer
    if answer.cases:
        duties = [("Base duty", design), *((case["name"], case) for case in answer.cases)]
        names = ["efficiency", "pressure_drop", "inlet_velocity", "power"]
        _designs(page, formatter, "Cases", duties, names)
    if len(stages := FIELDS["stages"](answer)) > 1:
        banks = [(formatter.bank(stage), stage) for stage in stages]
        names = ["efficiency", "cut_size", "pressure_drop"]
        _designs(page, formatter, "Stages, in the order of flow", banks, names)
    names = [*ranking_metrics(formatter), "capital_cost"]
    courses = [
        (f"{name.capitalize()}: {formatter.bank(row)}{' (fails)' * (not row['meets_limits'])}", row)
        for name, row in (FIELDS["retrofit"](answer) or {}).items()
        if row
    ]
    _designs(page, formatter, "The existing bank", courses, names)
    if len(answer.alternatives) > 1 and not answer.problem.has_quotes:
        rivals = [(formatter.bank(row), row) for row in map(answer.row, answer.alternatives)]
        _designs(page, formatter, "Best of each type", rivals, names)


def _designs(
    page: Page,
    formatter: Formatter,
    title: str,
    rows: Sequence[tuple[str, Row]],
    names: Sequence[str],
) -> None:
    if not rows:
        return
    metrics = [METRICS[name] for name in dict.fromkeys(names)]
    scales = {m: formatter.display.column_scale(m, rows[0][1][m.key]) for m in metrics}
    page.heading(title)
    page.table(
        ["", *(headed(metric.label, scale) for metric, scale in scales.items())],
        ([label, *(Number.of(row[m.key], s) for m, s in scales.items())] for label, row in rows),
        "lr",
    )
