"""The bid tabulation: who won and why each other lost, what was offered, and what to expect."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from sizing.output.blocks import Bad, Good, Words
from sizing.output.books.page import Cell, Number, Page, headed
from sizing.output.data import placeholder_prices
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.output.summary.quotes import rejection
from sizing.physics.metrics import METRICS
from sizing.problem.data import Choice
from sizing.problem.offers import UNPRICED
from sizing.problem.quotes import listed_quotes
from sizing.scenario.schema.quotes import Quote
from sizing.search.evaluation import Row
from sizing.studies.prediction import predicted
from sizing.studies.quotes import Verdict

_WIDTHS = [24, *[12.5] * 8, 15, 15]
_PARTS = ("Capital and upkeep", "Energy", "Lost dust")
_MOST_CHARTED, _MOST_ON_A_PAGE = 20, 8


class _Bid(NamedTuple):
    verdict: Verdict
    quote: Quote
    parts: Sequence[float]  # of its annual cost; none if it was left out


def write_bids(book: Any, words: Words) -> None:
    """Two sheets: the tabulation, and a chart of the annual costs."""
    answer = words.answer
    quotes = list(listed_quotes(answer.scenario).quotes.values())
    parts = iter(_annual_parts(words, [v.choice for v in answer.quotes if v.choice]))
    bids = [
        _Bid(verdict, quotes[offer.position - 1], next(parts) if verdict.choice else ())
        for verdict in answer.quotes
        if (offer := verdict.option.offer)
    ]
    page = Page(book, "Bids", _WIDTHS, words.display.units)
    if len(bids) <= _MOST_ON_A_PAGE:
        page.keep_whole()
    page.title("Bid tabulation", answer.scenario.name or "")
    _ranking(page, words, bids)
    _offered(page, words, bids)
    _performance(page, words, bids)
    if charted := [bid for bid in bids if bid.parts][:_MOST_CHARTED]:
        _chart(Page(book, "Bid chart", [44, *[22] * 3], words.display.units), words, charted)


def price_note(words: Words) -> str:
    """That some costs rest on placeholders, if any do."""
    answer = words.answer
    placeholders = placeholder_prices(answer.scenario, quoted=answer.problem.has_quotes)
    return PLACEHOLDER_NOTE * bool(placeholders)


def _annual_parts(words: Words, choices: Sequence[Choice]) -> list[list[float]]:
    if not choices:
        return []
    items = words.answer.batch.evaluate(choices).costs.breakdown()[1]
    owning = items["annualised_capital"] + items["maintenance"]
    parts = np.broadcast_arrays(owning, items["electricity"], items["lost_dust"])
    return [list(map(float, own)) for own in np.column_stack(parts)]


def _ranking(page: Page, words: Words, bids: Sequence[_Bid]) -> None:
    answer, currency = words.answer, words.display.currency
    winner = _annual_parts(words, [answer.choice])[0] if answer.choice else []
    rows: list[list[Cell]] = []
    for verdict, _, parts in bids:
        result, why = _outcome(words, verdict, parts, winner)
        design = verdict.design
        costs = [design["capital_cost"], *parts, design["annual_cost"]] if design else []
        rank = Number(verdict.rank) if verdict.rank else None
        cells: Sequence[Cell] = list(map(Number, costs)) if costs else [None] * 5
        rows.append([verdict.option.label, rank, result, *cells, why])
    page.heading(f"Ranking, by {METRICS[answer.problem.objective].phrase}")
    yearly = [f"{part}\n({currency}/year)" for part in (*_PARTS, "Annual cost")]
    header = ["Bid", "Rank", "Result", f"Capital, installed ({currency})", *yearly, "Why"]
    page.table(header, rows, "lrlrrrrrl", stretch=True)
    page.notes([price_note(words)])


def _outcome(
    words: Words, verdict: Verdict, parts: Sequence[float], winner: Sequence[float]
) -> tuple[str, str]:
    """A word, and the reason for it."""
    answer, objective = words.answer, METRICS[words.answer.problem.objective]
    if verdict.left_out == UNPRICED:
        return "Unpriced", "It gave no price, so it was not judged."
    if not (verdict.rank and verdict.design and answer.design):
        why = rejection(words, verdict)
        return Bad("Rejected") if verdict.design else "Left out", f"{why[0].upper()}{why[1:]}."
    if verdict.choice == answer.choice:
        best = "highest" if objective.sense < 0 else "lowest"
        return Good("Chosen"), f"The {best} {objective.phrase} within the limits."
    own, least = verdict.design[objective.key], answer.design[objective.key]
    rival = answer.option.label if answer.option.offer else "the existing bank"
    if math.isclose(own, least, rel_tol=1e-9):
        return "Accepted", f"It ties with {rival} on {objective.phrase}, and loses the tie-break."
    gap = words.display.column_scale(objective, abs(own - least)).text(abs(own - least))
    gap = gap.replace("%", "points")
    why = f"Its {objective.phrase} is {gap} {'above' if own > least else 'below'} that of {rival}"
    if objective.name == "annual_cost":
        money = words.display.scale("money")
        gaps = [(a - b, name) for a, b, name in zip(parts, winner, _PARTS, strict=True)]
        why += ": " + ", ".join(
            f"{name.lower()} {'+' if by > 0 else '−'}{money.number(abs(by))}"
            for by, name in sorted(gaps, reverse=True)
            if abs(by) > 1e-9 * own
        )
    return "Accepted", f"{why}."


def _offered(page: Page, words: Words, bids: Sequence[_Bid]) -> None:
    length, money = words.display.scale("length"), words.display.scale("money")
    rows: list[list[Cell]] = []
    for verdict, quote, _ in bids:
        count = verdict.choice.count if verdict.choice else quote.quantity
        total = None if quote.price is None or not count else quote.price * count
        sums = quote.price, total, quote.freight, total and total + (quote.freight or 0)
        rows.append(
            [
                verdict.option.label,
                Number(count) if count else None,
                Number.trimmed(length.of(quote.diameter.value), 5) if quote.diameter else None,
                *("not given" if amount is None else Number(amount) for amount in sums),
                "; ".join(_kind(verdict, quote)),
            ]
        )
    page.heading("As offered")
    sums_of = (headed(name, money) for name in ("Unit price", "Total price", "Freight", "In all"))
    header = ["Bid", "Quantity", headed("Diameter", length), *sums_of, "Type"]
    page.table(header, rows, "lrrrrrrl", stretch=True)
    if rates := words.answer.scenario.cost.rates:
        each = ", ".join(f"1 {code} = {rate:g} {money.symbol}" for code, rate in rates.items())
        page.notes([f"Other currencies are converted at {each}."])


def _kind(verdict: Verdict, quote: Quote) -> Iterator[str]:
    offer, label = verdict.option.offer, verdict.option.shape.label
    if offer and offer.stands_in:
        yield quote.type or "None given"
        if offer.guarantee:
            yield f"modelled as {label}"
    else:
        yield label
    if verdict.choice and not quote.quantity:
        yield "the quantity is calculated"


def _performance(page: Page, words: Words, bids: Sequence[_Bid]) -> None:
    problem = words.answer.problem
    share, drop = words.display.scale("share"), words.display.scale("pressure drop")
    rows: list[list[Cell]] = []
    for verdict, _, _ in bids:
        promise = verdict.option.offer.guarantee if verdict.option.offer else None
        claim, design = verdict.claim, verdict.design or {}
        efficiency, pressure = predicted(problem, verdict) or (None, None)
        rows.append(
            [
                verdict.option.label,
                Number.of(promise.efficiency if promise else None, share),
                Number.of(efficiency, share),
                Number.chance(claim.efficiency if claim else None),
                Number.of(promise.pressure_drop if promise else None, drop),
                Number.of(pressure, drop),
                Number.chance(claim.pressure_drop if claim else None),
                *(_judged(words, design, name) for name in ("efficiency", "pressure_drop")),
            ]
        )
    page.heading("Efficiency and pressure drop, guaranteed and predicted")
    header = ["Bid"]
    for name, scale in (("efficiency", share), ("drop", drop)):
        header += [headed(f"{whose}\n{name}", scale) for whose in ("Guaranteed", "Predicted")]
        header.append("Chance it is met\n(%)")
    header += [headed("Efficiency as judged", share), headed("Drop as judged", drop)]
    page.table(header, rows, "lr")
    page.notes(
        [
            "Predicted is the middle of the likely range for a bank of that type and size, in the "
            "duty of the bids. It owes nothing to the guarantee, and nor does the chance.",
            "As judged is the figure behind the ranking, for the whole train in the base duty: "
            "from the guarantee if there is one, and otherwise from the scenario's own models "
            f"({problem.duties[0].models.efficiency} for efficiency), which may predict otherwise.",
        ]
    )


def _judged(words: Words, design: Row, name: str) -> Cell:
    """In enough digits to show which side of a limit it is on."""
    metric = METRICS[name]
    if not design:
        return None
    value, scale = design[metric.key], words.display.scale(metric.kind)
    return Number.like(scale.of(value), words.display.metric(metric, value, scale))


def _chart(page: Page, words: Words, bids: Sequence[_Bid]) -> None:
    page.title(f"Annual cost of each bid, in {words.display.currency}")
    rows: list[list[Cell]] = [
        [verdict.option.label + " (rejected)" * (not verdict.rank), *map(Number, parts)]
        for verdict, _, parts in bids
    ]
    page.bar_chart(["Bid", *_PARTS], rows, stacked=True)
