"""The quotes: those that work, best first, and why each of the others does not."""

from __future__ import annotations

import math

from sizing.output.blocks import Block, Words
from sizing.output.display import chance_words
from sizing.output.summary.comparisons import ranking_metrics
from sizing.output.summary.limits import faults
from sizing.studies.quotes import Verdict


def quotes(words: Words, most: int | None = None) -> Block:
    """With `most`, only so many accepted and so many rejected ones."""
    verdicts = words.answer.quotes
    accepted, rejected = ([v for v in verdicts if bool(v.rank) == ok] for ok in (True, False))
    hidden = len(verdicts) - len(accepted[:most]) - len(rejected[:most])
    accepted, rejected = accepted[:most], rejected[:most]
    designs = [verdict.design or {} for verdict in accepted]
    header, cells = words.columns(designs, ranking_metrics(words))
    if any(verdict.claim for verdict in accepted):
        header = [
            *(text.replace("Pressure drop", "Drop") for text in header),
            "Chance of\nguarantee",
        ]
        for own, verdict in zip(cells, accepted, strict=True):
            chance = verdict.claim and verdict.claim.chance
            own.append("-" if chance is None else chance_words(chance))
    rows = [
        [str(verdict.rank), words.kind(design), words.size(design), *own]
        for verdict, design, own in zip(accepted, designs, cells, strict=True)
    ]
    notes = [f"- {verdict.option.label}: {rejection(words, verdict)}." for verdict in rejected]
    notes += [f"{hidden} more with --full."] if hidden else []
    stand_ins: dict[str, list[str]] = {}
    for option in (verdict.option for verdict in (*accepted, *rejected) if verdict.design):
        if option.offer and option.offer.stands_in:
            stand_ins.setdefault(option.shape.label, []).append(option.label)
    if each := [f"{kind} for {', '.join(names)}" for kind, names in stand_ins.items()]:
        notes.append(f"Modelled as the standard type nearest in pressure drop: {'; '.join(each)}.")
    return Block("Quotes", ["", "Quote", "Bank", *header], rows, notes, "rlr" + "r" * len(header))


def rejection(words: Words, verdict: Verdict) -> str:
    """Why a quote has no rank."""
    offer = verdict.option.offer
    if verdict.design is None or offer is None:
        return verdict.left_out or ""
    count = verdict.design["count"]
    if not verdict.failed:
        return f"rejected, as it needs {count} and its max_count is {offer.max_count}"
    how = f"nearest with {count}" if offer.quantity is None else f"{count} offered"
    why = " on its guarantee" * _fails_as_promised(verdict)
    return f"rejected{why}; {how}, at {faults(words, verdict.failed)}"


def _fails_as_promised(verdict: Verdict) -> bool:
    guarantee = verdict.option.offer and verdict.option.offer.guarantee
    if not guarantee:
        return False
    promised = {"efficiency": guarantee.efficiency, "pressure_drop": guarantee.pressure_drop}
    return any(
        check.value and math.isclose(check.worst, promised.get(check.limit.name) or 0, rel_tol=1e-6)
        for check in verdict.failed
    )
