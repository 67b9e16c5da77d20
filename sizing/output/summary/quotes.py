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
    verdicts = formatter.answer.quotes
    accepted, rejected = ([v for v in verdicts if bool(v.rank) == ok] for ok in (True, False))
    hidden = len(verdicts) - len(accepted[:most]) - len(rejected[:most])
    accepted, rejected = accepted[:most], rejected[:most]
    designs = [verdict.design_row or {} for verdict in accepted]
    header, cells = formatter.columns(designs, ranking_metrics(formatter))
    if any(verdict.claim for verdict in accepted):
        header = [
            *(text.replace("Pressure drop", "Drop") for text in header),
            "Chance of\nguarantee",
        ]
        for own, verdict in zip(cells, accepted, strict=True):
            chance = verdict.claim and verdict.claim.chance
            own.append("-" if chance is None else chance_words(chance))
    rows = [
        [str(verdict.rank), formatter.kind(design), formatter.size(design), *own]
        for verdict, design, own in zip(accepted, designs, cells, strict=True)
    ]
    notes = [
        f"- {verdict.candidate.label}: {rejection(formatter, verdict)}." for verdict in rejected
    ]
    notes += [f"{hidden} more with --full."] if hidden else []
    stand_ins: dict[str, list[str]] = {}
    for candidate in (
        verdict.candidate for verdict in (*accepted, *rejected) if verdict.design_row
    ):
        if candidate.quote and candidate.quote.type_assumed:
            stand_ins.setdefault(candidate.shape.label, []).append(candidate.label)
    if each := [f"{kind} for {', '.join(names)}" for kind, names in stand_ins.items()]:
        notes.append(f"Modelled as the standard type nearest in pressure drop: {'; '.join(each)}.")
    return Block("Quotes", ["", "Quote", "Bank", *header], rows, notes, "rlr" + "r" * len(header))


def rejection(formatter: Formatter, verdict: QuoteResult) -> str:
    """Why a quote has no rank."""
    quote = verdict.candidate.quote
    if verdict.design_row is None or quote is None:
        return verdict.left_out or ""
    count = verdict.design_row["count"]
    if not verdict.failed:
        return f"rejected, as it needs {count} and its max_count is {quote.max_count}"
    how = f"nearest with {count}" if quote.quantity is None else f"{count} offered"
    why = " on its guarantee" * _fails_as_promised(verdict)
    return f"rejected{why}; {how}, at {faults(formatter, verdict.failed)}"


def _fails_as_promised(verdict: QuoteResult) -> bool:
    guarantee = verdict.candidate.quote and verdict.candidate.quote.guarantee
    if not guarantee:
        return False
    promised = {"efficiency": guarantee.efficiency, "pressure_drop": guarantee.pressure_drop}
    return any(
        check.value and math.isclose(check.worst, promised.get(check.limit.name) or 0, rel_tol=1e-6)
        for check in verdict.failed
    )
