"""A `size` or `rate` result as a workbook, in the reader's units."""

from __future__ import annotations

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from sizing.output.assumptions import ASSUMPTIONS, inputs
from sizing.output.blocks import Bad, Notable, Total, Words, warnings_block
from sizing.output.books.bids import price_note, write_bids
from sizing.output.books.page import Cell, Number, Page, headed
from sizing.output.data import FIELDS
from sizing.output.display import origin_words
from sizing.output.spreadsheet import new_workbook
from sizing.output.summary import grounds, limits, plant, trust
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


def write_answer(words: Words, path: Path) -> None:
    """With no design, it says what to relax, and still holds the bids."""
    with new_workbook(path) as book:
        is_sure = bool(words.answer.problem.twins)  # its limits take a column more
        page = Page(book, "Answer", _WIDTHS + [9] * is_sure, words.display.units)
        head = headline(words)
        page.title(head.answer, head.context)
        page.block(warnings_block(words.answer.warnings, words.display))
        page.block(limits.shortfall(words))
        if words.answer.design:
            _performance(page, words, words.answer.design)
            _limits(page, words)
            page.block(plant.fan(words))
        if words.answer.quotes:
            write_bids(book, words)
        if words.answer.design:
            page = Page(book, "Costs and details", [38, *[14] * 4], words.display.units)
            page.keep_whole()
            page.title("Costs and details", str(head.answer), price_note(words))
            _costs(page, words, words.answer.design)
            _dimensions(page, words)
            _comparisons(page, words, words.answer.design)
        write_inputs(book, words)


def write_inputs(book: Any, words: Words) -> None:
    """The last sheet: all that the figures rest on."""
    page = Page(book, "Inputs and assumptions", [34, 56, 13], words.display.units)
    page.title("Inputs and assumptions")
    page.block(grounds.grounds(words))
    page.notes(ASSUMPTIONS)
    page.heading("Inputs")
    rows = [
        [key, _as_number(value) or value, source]
        for key, value, source in inputs(words.answer.scenario, words.display)
    ]
    page.sheet.repeat_rows(page.line)
    page.table(["Input", "Value", "Source"], rows, "l")
    page.notes([f"Made by cyclone-sizing {__version__}."])


def _as_number(text: str) -> Number | None:
    is_plain = text.isascii() and text.replace(".", "", 1).isdigit() and len(text) < 13
    return Number.trimmed(float(text), 12) if is_plain and text == f"{float(text):.12g}" else None


def _performance(page: Page, words: Words, design: Row) -> None:
    rows: list[list[Cell]] = []
    for name, metric in METRICS.items():
        if (value := design[metric.key]) is not None:
            scale = words.display.column_scale(metric, value)
            spread = words.answer.ranges.get(name, (None,) * 3)
            figures = [Number.of(each, scale, value) for each in (value, *spread)]
            rows.append([metric.label, scale.symbol, *figures])
    page.heading("The design in the base duty, and its likely range")
    page.table(["", "Unit", "Value", "Low, 5 %", "Likeliest", "High, 95 %"], rows, "llr")
    page.notes(note for note in trust.likely_range(words).notes if not note.startswith("- "))


def _limits(page: Page, words: Words) -> None:
    answer, display = words.answer, words.display
    confidence = answer.problem.confidence if answer.problem.twins else None
    rows: list[list[Cell]] = []
    for check, chance in zip(answer.checks, answer.chances, strict=True):
        limit, scale = check.limit, display.scale_of(check.limit)
        if limit.default and check.met and not check.saving:
            continue
        case = f", {check.case}" if check.case else ""
        label = f"{limit.metric.label}, {limit.side}{origin_words(limit)}{case}"
        missed = Notable("outside") if limit.default else Bad("FAILS")
        values = (check.value, check.sure_value) if confidence else (check.value,)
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
        page.notes(limits.margins(words).notes)


def _costs(page: Page, words: Words, design: Row) -> None:
    money, parts = words.display.scale("money"), words.answer.evaluation.costs.breakdown()
    for name, items in zip(("capital_cost", "annual_cost"), parts, strict=True):
        rows: list[list[Cell]] = [
            [_COSTS.get(item, item.replace("_", " ").capitalize()), Number(amount)]
            for item, value in items.items()
            if (amount := scalar(value))
        ]
        page.heading(METRICS[name].label)
        total: list[Cell] = [Total("Total"), Number(design[name], tone="total")]
        page.table(["", money.symbol + " a year" * (name == "annual_cost")], [*rows, total], "lr")


def _dimensions(page: Page, words: Words) -> None:
    offer, scale = words.answer.option.offer, words.display.scale("length")
    if offer and offer.stands_in:
        return  # they would be the stand-in's, not the maker's
    gap = {"inlet_width_m": "annular gap"} if words.answer.option.shape.axial else {}
    rows: list[list[Cell]] = [
        [gap.get(key, key[:-2]).replace("_", " ").capitalize(), Number.of(length, scale)]
        for key, length in FIELDS["dimensions"](words.answer).items()
        if length is not None
    ]
    page.heading("Dimensions of one cyclone")
    page.table(["", scale.symbol], rows, "lr")


def _comparisons(page: Page, words: Words, design: Row) -> None:
    answer = words.answer
    if answer.cases:
        duties = [("Base duty", design), *((case["name"], case) for case in answer.cases)]
        names = ["efficiency", "pressure_drop", "inlet_velocity", "power"]
        _designs(page, words, "Cases", duties, names)
    if len(stages := FIELDS["stages"](answer)) > 1:
        banks = [(words.bank(stage), stage) for stage in stages]
        names = ["efficiency", "cut_size", "pressure_drop"]
        _designs(page, words, "Stages, in the order of flow", banks, names)
    names = [*ranking_metrics(words), "capital_cost"]
    courses = [
        (f"{name.capitalize()}: {words.bank(row)}{' (fails)' * (not row['meets_limits'])}", row)
        for name, row in (FIELDS["retrofit"](answer) or {}).items()
        if row
    ]
    _designs(page, words, "The existing bank", courses, names)
    if len(answer.alternatives) > 1 and not answer.problem.has_quotes:
        rivals = [(words.bank(row), row) for row in map(answer.row, answer.alternatives)]
        _designs(page, words, "Best of each type", rivals, names)


def _designs(
    page: Page, words: Words, title: str, rows: Sequence[tuple[str, Row]], names: Sequence[str]
) -> None:
    if not rows:
        return
    metrics = [METRICS[name] for name in dict.fromkeys(names)]
    scales = {m: words.display.column_scale(m, rows[0][1][m.key]) for m in metrics}
    page.heading(title)
    page.table(
        ["", *(headed(metric.label, scale) for metric, scale in scales.items())],
        ([label, *(Number.of(row[m.key], s) for m, s in scales.items())] for label, row in rows),
        "lr",
    )
