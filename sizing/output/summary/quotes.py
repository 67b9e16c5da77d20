"""The quotes: those that work, best first, why each of the others does not, and their terms."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

from constraints.limits import meets
from sizing.output.blocks import Aside, Block, Formatter
from sizing.output.display import chance_words
from sizing.output.summary.comparisons import ranking_metrics
from sizing.output.summary.limits import faults
from sizing.problem.candidates import Candidate
from sizing.problem.catalogue import currencies_of
from sizing.scenario.schema.quotes import GUARANTEE_KEYS, Quote
from sizing.studies.answer import Answer
from sizing.studies.quotes import QuoteResult
from sizing.studies.uncertainty import GuaranteeChances

_BRIEF_TEXT = 120  # characters of a vendor's own words, in a short summary


def quotes(formatter: Formatter, most: int | None = None) -> Block:
    """The comparison of the quotes or, for a rating, the terms of the one that is rated.

    With `most`, it has only that many accepted and that many rejected quotes, and cuts long texts.
    """
    answer = formatter.answer
    if not answer.search:
        return _rated_bid(formatter, is_brief=most is not None)
    accepted = [result for result in answer.quotes if result.rank][:most]
    rejected = [result for result in answer.quotes if not result.rank][:most]
    designs = [result.design_row or {} for result in accepted]
    header, cells = formatter.columns(designs, ranking_metrics(formatter))
    notes = [f"- {result.candidate.label}: {rejection(formatter, result)}." for result in rejected]
    if hidden := len(answer.quotes) - len(accepted) - len(rejected):
        notes.append(f"{hidden} more with --full.")
    notes += judging_advice(answer)
    chances = [quote_chance(answer, result) for result in accepted]
    if any(chance is not None for chance in chances):
        header.append("Chance")
        for own, chance in zip(cells, chances, strict=True):
            own.append("-" if chance is None else chance_words(chance))
        notes.insert(0, f"The chance of meeting the guarantee is {chance_source(formatter)}.")
    rows = [
        [str(result.rank), formatter.kind(design), formatter.size(design), *own]
        for result, design, own in zip(accepted, designs, cells, strict=True)
    ]
    notes += _assumed_types([*accepted, *rejected])
    notes += [
        Aside(f"- {result.candidate.label} offers {terms}.")
        for result in (*accepted, *rejected)
        if (terms := _terms(formatter, result.candidate, is_brief=most is not None))
    ]
    return Block("Quotes", ["", "Quote", "Bank", *header], rows, notes, "rlr" + "r" * len(header))


def supported_chances(answer: Answer, result: QuoteResult) -> GuaranteeChances:
    """A bid's chances, without those for what was tested or for a loading beyond the rigs' data."""
    claim = result.claim or GuaranteeChances(None, None)
    candidate = result.design.candidate if result.design else 0
    if claim.efficiency is not None and answer.problem.is_overloaded(candidate, 0):
        claim = claim._replace(efficiency=None)
    untested = result.candidate.quote and result.candidate.quote.untested_guarantee
    if untested and not untested.efficiencies:
        claim = claim._replace(efficiency=None)
    return claim._replace(pressure_drop=None) if untested and not untested.pressure_drop else claim


def chance_source(formatter: Formatter) -> str:
    """What the bids' chances rest on. Those that are shown are never for an overloaded duty."""
    return "assumed from test-rig data" if formatter.answer.overloaded else formatter.range_source


def quote_chance(answer: Answer, result: QuoteResult) -> float | None:
    """The chance for the guarantee on the dust or, if there is none, for the pressure drop."""
    chances = supported_chances(answer, result)
    is_on_dust = result.claim and result.claim.efficiency is not None
    return chances.efficiency if is_on_dust else chances.pressure_drop


def judging_advice(answer: Answer) -> Iterator[str]:
    """A pointer to search.judge_bids_on, if a bid lost on something that was not asked of it."""
    if not answer.problem.judges_guarantees and any(map(_lost_on_own_rule, answer.quotes)):
        yield (
            "Your lists, a default limit or the confidence ruled a bid out. To judge bids only "
            'on what was asked, set search.judge_bids_on = "guarantees".'
        )


def _lost_on_own_rule(result: QuoteResult) -> bool:
    """Whether a bid was rejected by one of the buyer's lists, a default limit or the confidence."""
    quote = result.candidate.quote
    if not (quote and quote.quantity):
        return False
    by_confidence = (
        check.value is not None and meets(check.value, check.limit.side, check.limit.bound)
        for check in result.failed
    )
    return (
        "search." in (result.left_out or "")
        or any(check.limit.default for check in result.failed)
        or (quote.guarantee is not None and any(by_confidence))
    )


def guarantees_as_offered(quote: Quote, keys: Sequence[str] = GUARANTEE_KEYS) -> list[str]:
    """Those of these guarantees that the quote gives, in the vendor's own units."""
    approximate = quote.approximate_guarantees
    return [
        approximate.get(key) or (f"{value * 100:.10g} %" if key == "efficiency" else str(value))
        for key in keys
        if (value := getattr(quote, key)) is not None
    ]


def _assumed_types(results: Sequence[QuoteResult]) -> Iterator[str]:
    names_by_type: dict[str, list[str]] = {}
    for candidate in (result.candidate for result in results if result.design_row):
        if candidate.quote and candidate.quote.type_assumed:
            names_by_type.setdefault(candidate.shape.label, []).append(candidate.label)
    if each := [f"{kind} for {', '.join(names)}" for kind, names in names_by_type.items()]:
        yield f"Modelled as the standard type nearest in pressure drop: {'; '.join(each)}."


def _rated_bid(formatter: Formatter, *, is_brief: bool) -> Block:
    """The terms of the quote that is rated, for the record of an award."""
    candidate = formatter.answer.candidate
    if not candidate.quote:
        return Block()
    quote = candidate.quote.offered
    guarantees = [
        f"{key.replace('_', ' ')} {text}"
        for key in GUARANTEE_KEYS
        for text in guarantees_as_offered(quote, [key])
    ]
    items = {
        "Price": price_words(formatter, quote),
        "Your adjustment": adjustment_words(formatter, quote),
        "Guarantees": ", ".join(guarantees),
        "Delivery": quote.delivery,
        "Validity": quote.validity,
        "Size and weight": quote.size_and_weight,
        "Remarks": quote.remarks,
        "Exclusions": quote.exclusions,
    }
    rows = [[name, _cut(text) if is_brief else text] for name, text in items.items() if text]
    return Block("The bid as offered", (), rows, align="ll")


def _terms(formatter: Formatter, candidate: Candidate, *, is_brief: bool) -> str:
    """A quote's price, and whatever else the table of quotes has no column for."""
    assert candidate.quote
    quote = candidate.quote.offered
    on_dust = guarantees_as_offered(quote, ("efficiency", "outlet_loading", "emission_rate"))
    items = {
        "your adjustment": adjustment_words(formatter, quote),
        "guarantees": " and ".join(on_dust) if quote.outlet_loading or quote.emission_rate else "",
        "delivery": quote.delivery,
        "validity": quote.validity,
        "size and weight:": None if is_brief else quote.size_and_weight,
        "remarks:": quote.remarks,
        "exclusions:": quote.exclusions,
    }
    parts = [f"{name} {_cut(text) if is_brief else text}" for name, text in items.items() if text]
    is_plain_list_price = not (quote.quantity or quote.freight or currencies_of(quote).price)
    if not parts and (quote.price is None or (is_brief and is_plain_list_price)):
        return ""
    return "; ".join([price_words(formatter, quote), *parts]).removesuffix(".")


def price_words(formatter: Formatter, quote: Quote) -> str:
    """Such as "54,000 EUR for 4, plus 3,200 EUR freight"."""
    if quote.price is None:
        return "no price"
    currencies, own = currencies_of(quote), formatter.display.currency
    text = _amount(quote.price * (quote.quantity or 1), currencies.price or own)
    text += f" for {quote.quantity}" if quote.quantity else " each"
    if quote.freight:
        return f"{text}, plus {_amount(quote.freight, currencies.freight or own)} freight"
    return text if quote.freight is None else f"{text}, with freight"


def adjustment_words(formatter: Formatter, quote: Quote) -> str:
    """The buyer's adjustment with its sign, such as "+6,000 USD"; "" if there is none."""
    if not quote.adjustment:
        return ""
    currency = currencies_of(quote).adjustment or formatter.display.currency
    return ("+" if quote.adjustment > 0 else "-") + _amount(abs(quote.adjustment), currency)


def _amount(amount: float, currency: str) -> str:
    """An offered sum in full, as it is no estimate."""
    digits = f"{amount:,.2f}".removesuffix(".00")
    return f"{currency}{digits}" if currency in ("$", "¥") else f"{digits} {currency}"


def _cut(text: str) -> str:
    if len(text) <= _BRIEF_TEXT:
        return text
    return f"{text[:_BRIEF_TEXT].rsplit(' ', 1)[0]} ... (--full has the rest)"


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
    """Whether a figure that misses a limit is one that the vendor guaranteed."""
    guarantee = result.candidate.quote and result.candidate.quote.guarantee
    return any(
        promise.name == check.limit.name
        and math.isclose(
            check.worst * check.scale, promise.bound * promise.scales[0][1], rel_tol=1e-6
        )
        for promise in (guarantee.limits if guarantee else ())
        for check in result.failed
    )
