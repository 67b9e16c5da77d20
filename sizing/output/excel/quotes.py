"""The bid tabulation: who won and why each other lost, what was offered, and what to expect."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sizing.output.blocks import Bad, Formatter, Good
from sizing.output.display import chance_percent
from sizing.output.excel.sheet import Cell, Number, Page, headed
from sizing.output.json_fields import placeholder_prices
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.output.summary.quotes import (
    chance_source,
    guarantees_as_offered,
    judging_advice,
    rejection,
    supported_chances,
)
from sizing.physics.metrics import METRICS
from sizing.problem.catalogue import currencies_of, listed_quotes
from sizing.problem.problem import Design
from sizing.problem.quotes import UNPRICED
from sizing.scenario.schema.quotes import Quote
from sizing.search.evaluation import Row
from sizing.studies.quotes import QuoteResult, predicted

_WIDTHS = [24, *[14] * 8, 15, 15]
_PARTS = ("Capital and upkeep", "Energy", "Lost dust")
_MOST_CHARTED, _MOST_ON_A_PAGE = 20, 8


class _Bid(NamedTuple):
    result: QuoteResult
    quote: Quote  # in the scenario's currency
    offered: Quote  # in the vendor's
    parts: Sequence[float]  # of its annual cost; none if it was left out


def write_bids(book: Any, formatter: Formatter) -> None:
    """Two sheets: the tabulation, and a chart of the annual costs."""
    answer = formatter.answer
    quotes = list(listed_quotes(answer.scenario).quotes.values())
    parts = iter(_annual_parts(formatter, [v.design for v in answer.quotes if v.design]))
    bids = [
        _Bid(
            result, quotes[quote.position - 1], quote.offered, next(parts) if result.design else ()
        )
        for result in answer.quotes
        if (quote := result.candidate.quote)
    ]
    page = Page(book, "Bids", _WIDTHS, formatter.display.units)
    if len(bids) <= _MOST_ON_A_PAGE:
        page.keep_whole()
    page.title("Bid tabulation", answer.scenario.name or "")
    _ranking(page, formatter, bids)
    _prices(page, formatter, bids)
    _performance(page, formatter, bids)
    _offered(page, formatter, bids)
    if charted := [bid for bid in bids if bid.parts][:_MOST_CHARTED]:
        _chart(
            Page(book, "Bid chart", [44, *[22] * 3], formatter.display.units), formatter, charted
        )


def price_note(formatter: Formatter) -> str:
    """That some costs rest on placeholders, if any do."""
    answer = formatter.answer
    placeholders = placeholder_prices(answer.scenario, quoted=answer.problem.has_quotes)
    return PLACEHOLDER_NOTE if placeholders else ""


def _annual_parts(formatter: Formatter, designs: Sequence[Design]) -> list[list[float]]:
    if not designs:
        return []
    items = formatter.answer.batch.evaluate(designs).costs.breakdown()[1]
    owning = items["annualised_capital"] + items["maintenance"]
    parts = np.broadcast_arrays(owning, items["electricity"], items["lost_dust"])
    return [list(map(float, own)) for own in np.column_stack(parts)]


def _ranking(page: Page, formatter: Formatter, bids: Sequence[_Bid]) -> None:
    answer, currency = formatter.answer, formatter.display.currency
    winner = _annual_parts(formatter, [answer.design])[0] if answer.design else []
    rows: list[list[Cell]] = []
    for result, _, _, parts in bids:
        outcome, why = _outcome(formatter, result, parts, winner)
        design = result.design_row
        costs = [design["capital_cost"], *parts, design["annual_cost"]] if design else []
        rank = Number(result.rank) if result.rank else None
        cells: Sequence[Cell] = list(map(Number, costs)) if costs else [None] * 5
        rows.append([result.candidate.label, rank, outcome, *cells, why])
    page.heading(f"Ranking, by {METRICS[answer.problem.objective].phrase}")
    yearly = [f"{part}\n({currency}/year)" for part in (*_PARTS, "Annual cost")]
    header = ["Bid", "Rank", "Result", f"Capital, installed ({currency})", *yearly, "Why"]
    page.table(header, rows, "lrlrrrrrl", stretch=True)
    page.notes([*judging_advice(answer), price_note(formatter)])


def _outcome(
    formatter: Formatter, result: QuoteResult, parts: Sequence[float], winner: Sequence[float]
) -> tuple[str, str]:
    """A word, and the reason for it."""
    answer, objective = formatter.answer, METRICS[formatter.answer.problem.objective]
    if result.left_out == UNPRICED:
        return "Unpriced", "It gave no price, so it was not judged."
    if not (result.rank and result.design_row and answer.design_row):
        why = rejection(formatter, result)
        return Bad("Rejected") if result.design_row else "Left out", f"{why[0].upper()}{why[1:]}."
    if result.design == answer.design:
        best = "highest" if objective.sense < 0 else "lowest"
        return Good("Chosen"), f"The {best} {objective.phrase} within the limits."
    own, least = result.design_row[objective.key], answer.design_row[objective.key]
    rival = answer.candidate.label if answer.candidate.quote else "the existing bank"
    if math.isclose(own, least, rel_tol=1e-9):
        return "Accepted", f"It ties with {rival} on {objective.phrase}, and loses the tie-break."
    difference = abs(own - least)
    scale = formatter.display.column_scale(objective, difference)
    gap = scale.text(difference).replace("%", "points")
    why = f"Its {objective.phrase} is {gap} {'above' if own > least else 'below'} that of {rival}"
    if objective.name == "annual_cost":
        money = formatter.display.scale("money")
        gaps = [(a - b, name) for a, b, name in zip(parts, winner, _PARTS, strict=True)]
        why += ": " + ", ".join(
            f"{name.lower()} {'+' if by > 0 else '−'}{money.number(abs(by))}"
            for by, name in sorted(gaps, reverse=True)
            if abs(by) > 1e-9 * own
        )
    return "Accepted", f"{why}."


def _offered(page: Page, formatter: Formatter, bids: Sequence[_Bid]) -> None:
    """Each bid in its vendor's own currency and words."""
    own = formatter.display.currency
    rows: list[list[Cell]] = []
    for result, _, quote, _ in bids:
        currencies = currencies_of(quote)
        sums: list[float | None] = [None, None, None]
        if quote.price is not None:
            total = quote.price * quote.quantity if quote.quantity else None
            sums = [quote.price, total, quote.freight]
        signs = currencies.price, currencies.price, currencies.freight or currencies.price
        amounts = [
            None if amount is None else Number(amount, 2 if amount % 1 else 0, unit=sign or own)
            for amount, sign in zip(sums, signs, strict=True)
        ]
        texts = quote.delivery, quote.validity, quote.all_remarks
        rows.append([result.candidate.label, *amounts, *texts])
    page.heading("As offered")
    header = ["Bid", "Unit price", "Total price", "Freight", "Delivery", "Validity"]
    page.table([*header, "Remarks and exclusions"], rows, "lrrrl", stretch=True)
    sizes = [[result.candidate.label, quote.size_and_weight] for result, _, quote, _ in bids]
    if any(text for _, text in sizes):
        page.heading("Overall size and weight, as offered")
        page.table((), ([label, text or "not given"] for label, text in sizes), "l", stretch=True)
        page.notes(["These are not judged. Check them against the space available."])


def _prices(page: Page, formatter: Formatter, bids: Sequence[_Bid]) -> None:
    """What each bid counts as, in the scenario's currency."""
    length, money = formatter.display.scale("length"), formatter.display.scale("money")
    has_adjustments = any(bid.quote.adjustment for bid in bids)
    rows: list[list[Cell]] = []
    for result, quote, _, _ in bids:
        count = result.design.count if result.design else quote.quantity
        total = None if quote.price is None or not count else quote.price * count
        sums = [quote.price, total, quote.freight]
        if has_adjustments:
            sums.append(quote.adjustment or 0)
        sums.append(None if total is None else total + sum(amount or 0 for amount in sums[2:]))
        rows.append(
            [
                result.candidate.label,
                Number(count) if count else None,
                Number.trimmed(length.of(quote.diameter.value), 5) if quote.diameter else None,
                *("not given" if amount is None else Number(amount) for amount in sums),
                "; ".join(_kind(result, quote)),
            ]
        )
    page.heading("Prices as compared")
    names = ["Unit price", "Total price", "Freight", *(["Adjustment"] if has_adjustments else [])]
    sums_of = [headed(name, money) for name in (*names, "In all")]
    header = ["Bid", "Quantity", headed("Diameter", length), *sums_of, "Type"]
    page.table(header, rows, "l" + "r" * (len(header) - 2) + "l", stretch=True)
    if has_adjustments:
        page.notes(["An adjustment is your own sum for a difference in scope."])
    if rates := formatter.answer.scenario.cost.rates:
        each = ", ".join(f"1 {code} = {rate:g} {money.symbol}" for code, rate in rates.items())
        page.notes([f"Other currencies are converted at {each}."])


def _kind(result: QuoteResult, written: Quote) -> Iterator[str]:
    quote, label = result.candidate.quote, result.candidate.shape.label
    if quote and quote.type_assumed:
        yield written.type or "None given"
        if quote.guarantee:
            yield f"modelled as {label}"
    else:
        yield label
    if result.design and not written.quantity:
        yield "the quantity is calculated"


def _performance(page: Page, formatter: Formatter, bids: Sequence[_Bid]) -> None:
    problem = formatter.answer.problem
    share, drop = formatter.display.scale("share"), formatter.display.scale("pressure drop")
    rows: list[list[Cell]] = []
    for result, _, offered, _ in bids:
        promise = result.candidate.quote.guarantee if result.candidate.quote else None
        claim, design = supported_chances(formatter.answer, result), result.design_row or {}
        efficiency, pressure = predicted(problem, result) or (None, None)
        rows.append(
            [
                result.candidate.label,
                Number.of(offered.efficiency or (promise.efficiency if promise else None), share),
                Number.of(efficiency, share),
                chance_percent(claim.efficiency),
                Number.of(promise.pressure_drop if promise else None, drop),
                Number.of(pressure, drop),
                chance_percent(claim.pressure_drop),
                *(_judged(formatter, design, name) for name in ("efficiency", "pressure_drop")),
                " and ".join(guarantees_as_offered(offered, ("outlet_loading", "emission_rate"))),
            ]
        )
    page.heading("Efficiency and pressure drop, guaranteed and predicted")
    header = ["Bid"]
    for name, scale in (("efficiency", share), ("pressure drop", drop)):
        header += [headed(f"{whose}\n{name}", scale) for whose in ("Guaranteed", "Predicted")]
        header.append("Chance it is met\n(%)")
    header += [headed("Efficiency as judged", share), headed("Pressure drop as judged", drop)]
    page.table([*header, "Guaranteed emission"], rows, "lr")
    page.notes(
        [
            "Predicted is the median of the prediction range for a bank of that type and size, in "
            f"the duty of the bids. The chances are {chance_source(formatter)}. Neither uses the "
            "guarantee. Where a bid guarantees an emission alone, its efficiency follows from it.",
            "As judged is the figure behind the ranking, for the whole train in the base duty: "
            "from the guarantee if there is one, and otherwise from the scenario's own models "
            f"({problem.duties[0].models.efficiency} for efficiency), which may predict otherwise.",
        ]
    )


def _judged(formatter: Formatter, design: Row, name: str) -> Cell:
    """In enough digits to show which side of a limit it is on."""
    metric = METRICS[name]
    if not design:
        return None
    value, scale = design[metric.key], formatter.display.scale(metric.kind)
    return formatter.display.number(metric, value, scale)


def _chart(page: Page, formatter: Formatter, bids: Sequence[_Bid]) -> None:
    page.title(f"Annual cost of each bid, in {formatter.display.currency}")
    rows: list[list[Cell]] = [
        [result.candidate.label + ("" if result.rank else " (rejected)"), *map(Number, parts)]
        for result, _, _, parts in bids
    ]
    page.bar_chart(["Bid", *_PARTS], rows, stacked=True)
