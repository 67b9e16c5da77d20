"""A Pareto front on the terminal."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

from sizing.output.blocks import Block, Formatter, Notable
from sizing.output.display import Display
from sizing.output.listings.sweep import stacked
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.studies.sweep import confidence_words

if TYPE_CHECKING:
    from sizing.studies.front import Front

_SHORT = 15  # rows of a front on the terminal


def price_unit(front: Front, display: Display) -> tuple[str, float]:
    """The marginal price's unit for people, and the factor that converts to it."""
    bought, paid = front.axes
    per, of = (display.column_scale(metric, math.inf) for metric in front.axes)
    # The columns beside it give a permit's whole basis.
    per, of = (scale._replace(symbol=scale.symbol.partition(" ")[0]) for scale in (per, of))
    amount = "points" if paid.kind == "share" else of.symbol or paid.phrase
    if bought.kind == "share":
        return f"{amount} per point", 1 / of.factor
    return f"{amount} per {per.symbol or bought.phrase}", per.factor / of.factor


def front_title(front: Front) -> str:
    """Such as "Pareto front of efficiency and annual cost"."""
    *others, last = (metric.phrase for metric in front.objectives)
    return f"Pareto front of {', '.join(others)} and {last}"


def front_block(front: Front, formatter: Formatter, *, whole: bool, placeholders: bool) -> Block:
    """The front, or a short sample of it that keeps the ends and the knee."""
    last = len(front.rows) - 1
    sample = {*np.linspace(0, last, _SHORT - 1).round().astype(int).tolist(), front.knee}
    shown = front.rows if whole else [front.rows[position] for position in sorted(sample)]
    header, cells = formatter.columns(shown, [metric.name for metric in front.objectives])
    header = list(map(stacked, header))
    if front.prices is not None:
        unit, factor = price_unit(front, formatter.display)
        header.append(f"Marginal\n{unit}")
        scale = formatter.display.scale("money" if front.axes[1].kind == "money" else "ratio")
        for own, row in zip(cells, shown, strict=True):
            price = row["marginal_price"]
            own.append("-" if price is None else scale.number(price * factor))
    rows = [
        [formatter.kind(row), formatter.size(row), *own, Notable("knee" if row["knee"] else "")]
        for row, own in zip(shown, cells, strict=True)
    ]
    notes = [
        f"These are {len(shown)} of the front's {front.total} designs. "
        "Use --all for every one, and -o FILE to write a table."
    ]
    notes = notes if len(shown) < front.total else []
    if placeholders and any(metric.kind == "money" for metric in front.objectives):
        notes.append(PLACEHOLDER_NOTE)
    problem = front.answer.problem
    if problem.worst_case_duties:
        notes.append(f"Each design meets the limits {confidence_words(problem)}.")
    kind = "Quote" if any(row.get("vendor") for row in shown) else "Type"
    align = "lr" + "r" * len(header) + "l"
    header = [kind, "Bank", *header, ""]
    if front.answer.staged:
        header, align = ["Banks, in the order of flow", *header[2:]], "l" + align[2:]
        rows = [[formatter.bank(row), *own[2:]] for row, own in zip(shown, rows, strict=True)]
    return Block(front_title(front), header, rows, notes, align)
