"""The quotes, as data."""

from __future__ import annotations

from sizing.output.json_fields.limits import check_data
from sizing.search.evaluation import Row
from sizing.studies.answer import Answer
from sizing.studies.quotes import QuoteResult


def quotes(answer: Answer) -> list[Row]:
    """Every quote, ranked or not."""
    return [_quote(answer, result) for result in answer.quotes]


def _quote(answer: Answer, result: QuoteResult) -> Row:
    candidate, quote, claim = result.candidate, result.candidate.quote, result.claim
    assert quote
    guarantee = quote.guarantee
    is_unknown = quote.type_assumed and not guarantee
    return {
        "vendor": quote.vendor,
        "model": quote.model,
        "type": None if is_unknown else candidate.shape.name,
        "diameter_m": next(iter(candidate.diameters), None),
        "price": quote.price,
        "rank": result.rank,
        "design": result.design_row,
        "failed": list(map(check_data, result.failed)),  # a chance each would slow a long catalogue
        "over_max_count": result.over_max_count,
        "left_out": result.left_out,
        "quantity": quote.quantity,
        "freight": candidate.terms.freight,
        "adjustment": None if quote.offered.adjustment is None else candidate.terms.adjustment,
        "remarks": quote.offered.all_remarks or None,
        "delivery": quote.offered.delivery,
        "validity": quote.offered.validity,
        "size_and_weight": quote.offered.size_and_weight,
        "type_assumed": quote.type_assumed,
        "guarantee": {
            "efficiency": guarantee.efficiency,
            "pressure_drop_pa": guarantee.pressure_drop,
            "chance": claim.chance,
            "pressure_drop_chance": claim.pressure_drop,
        }
        if guarantee and claim
        else None,
    }
