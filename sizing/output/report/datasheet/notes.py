"""The datasheet's notes: the warnings that are not commercial, and the basis of the prediction."""

from __future__ import annotations

from collections.abc import Iterator

from sizing.errors import WarningMessage, quoted
from sizing.output.assumptions import ASSUMPTIONS
from sizing.output.blocks import Formatter, Notable
from sizing.output.summary.basis import model_basis
from sizing.output.summary.existing_plant import fan
from sizing.problem.quotes import quote_warnings

# These are about money, or may name any of the vendors. `_guarantee_notes` restates, for the one
# bank, those that bear on its performance.
COMMERCIAL_WARNINGS = frozenset(
    {
        "approximate_guarantee",
        "bid_remarks",
        "currency",
        "decimal_point",
        "free_quote",
        "freight_basis",
        "guarantee_unused",
        "guarantees_disagree",
        "hidden_quote",
        "ignored_entry",
        "price_basis",
        "total_mismatch",
        "tube_price",
    }
)
# From the first text onwards, these warnings speak of prices. The second takes its place.
_ENDINGS = {
    "hot_steel": (". ", ". It needs another material, or a lining."),
    "no_dust_limit": ("Nothing limits", "No limit was set on the dust that escapes."),
    "pressure_vessel": ("The wall thickness", "The wall thickness here does not apply."),
}


def notes(formatter: Formatter, issued: Formatter) -> list[str]:
    """The notes on an answer. `issued` is its copy with no limit on money and no vendor's name."""
    answer = issued.answer
    found: list[str] = [Notable(text) for text in (*_warnings(issued), *_guarantee_notes(issued))]
    if not answer.candidate.has_known_shape:
        text = "The maker's own type has unknown dimensions. It is modelled as the standard type "
        text += f"nearest in pressure drop, {answer.candidate.shape.label}."
        if unchecked := dict.fromkeys(
            c.limit.metric.phrase for c in answer.checks if c.met is None
        ):
            text += f" Ask the maker for its {' and '.join(unchecked)}."
        found.append(Notable(text))
    found += model_basis(formatter)
    found += [f"The existing fan: {text[0].lower()}{text[1:]}" for text in fan(issued).notes]
    return [*found, " ".join(ASSUMPTIONS)]


def _warnings(issued: Formatter) -> Iterator[str]:
    for found in issued.answer.warnings:
        text = _text(issued, found)
        if found.code == "types_left_out":  # it is about the search, and not about this bank
            continue
        if found.code in COMMERCIAL_WARNINGS and not _is_about_the_flow(found):
            continue
        if found.code in _ENDINGS:
            start, ending = _ENDINGS[found.code]
            text = _before(text, found, start) + ending
        yield f"{text} [{found.code}]"


def _is_about_the_flow(found: WarningMessage) -> bool:
    """Whether a doubtful decimal point is the gas flow's, and not a price's."""
    texts = (part for part in found.parts if isinstance(part, str))
    return any(text.startswith("The point in gas.flow") for text in texts)


def _before(text: str, found: WarningMessage, start: str) -> str:
    """The message up to `start` in its last part. A case's name, in the first, may hold it too."""
    last = str(found.parts[-1])
    return text.removesuffix(last) + last.partition(start)[0]


def _text(issued: Formatter, found: WarningMessage) -> str:
    text, candidate = issued.display.message(found), issued.answer.candidate
    return text.replace(quoted(candidate.label), "this bank") if candidate.quote else text


def _guarantee_notes(issued: Formatter) -> Iterator[str]:
    candidate = issued.answer.candidate
    if candidate.quote is None:
        return
    guarantee, offered = candidate.quote.untested_guarantee, candidate.quote.offered
    if guarantee and (guarantee.efficiencies or guarantee.pressure_drop):
        text = "The prediction is fitted to the maker's guarantee, which is a claim and not a "
        text += "measurement."
        if offered.approximate_guarantees:
            text += " The guarantee is approximate, and was judged as if it were firm."
        yield text
    for found in quote_warnings([candidate]):
        if found.code == "guarantees_disagree":
            yield f"{_text(issued, found)} [{found.code}]"
    if offered.all_remarks:
        yield "The maker has made reservations, which this datasheet does not show."
