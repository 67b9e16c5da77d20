"""The quotes: those that work, best first, and why each of the others does not."""

from __future__ import annotations

import math

from sizing.output.blocks import Block, Formatter
from sizing.output.display import chance_words
from sizing.output.summary.comparisons import ranking_metrics
from sizing.output.summary.limits import faults
from sizing.studies.quotes import QuoteResult


def quotes(formatter: Formatter, most: int | None = None) -> Block:
    """With `most`, only so many accepted and so many rejected ones."""
    results = formatter.answer.quotes
    accepted, rejected = ([v for v in results if bool(v.rank) == ok] for ok in (True, False))
    hidden = len(results) - len(accepted[:most]) - len(rejected[:most])
    accepted, rejected = accepted[:most], rejected[:most]
    designs = [result.design_row or {} for result in accepted]
    header, cells = formatter.columns(designs, ranking_metrics(formatter))
    if any(result.claim for result in accepted):
        header = [
            *(text.replace("Pressure drop", "Drop") for text in header),
            "Chance of\nguarantee",
        ]
        for own, result in zip(cells, accepted, strict=True):
            chance = result.claim and result.claim.chance
            own.append("-" if chance is None else chance_words(chance))
    rows = [
        [str(result.rank), formatter.kind(design), formatter.size(design), *own]
        for result, design, own in zip(accepted, designs, cells, strict=True)
    ]
    notes = [f"- {result.candidate.label}: {rejection(formatter, result)}." for result in rejected]
    notes += [f"{hidden} more with --full."] if hidden else []
    assumed_types: dict[str, list[str]] = {}
    for candidate in (result.candidate for result in (*accepted, *rejected) if result.design_row):
        if candidate.quote and candidate.quote.type_assumed:
            assumed_types.setdefault(candidate.shape.label, []).append(candidate.label)
    if each := [f"{kind} for {', '.join(names)}" for kind, names in assumed_types.items()]:
        notes.append(f"Modelled as the standard type nearest in pressure drop: {'; '.join(each)}.")
    return Block("Quotes", ["", "Quote", "Bank", *header], rows, notes, "rlr" + "r" * len(header))


def rejection(formatter: Formatter, result: QuoteResult) -> str:
    """Why a quote has no rank."""
    quote = result.candidate.quote
    if result.design_row is None or quote is None:
        return result.left_out or ""
    count = result.design_row["count"]
    if not result.failed:
        return f"rejected, as it needs {count} and its max_count is {quote.max_count}"
    how = f"nearest with {count}" if quote.quantity is None else f"{count} offered"
    why = " on its guarantee" if _fails_as_promised(result) else ""
    return f"rejected{why}; {how}, at {faults(formatter, result.failed)}"


def _fails_as_promised(result: QuoteResult) -> bool:
    guarantee = result.candidate.quote and result.candidate.quote.guarantee
    if not guarantee:
        return False
    promised = {"efficiency": guarantee.efficiency, "pressure_drop": guarantee.pressure_drop}
    return any(
        check.value and math.isclose(check.worst, promised.get(check.limit.name) or 0, rel_tol=1e-6)
        for check in result.failed
    )
