"""The limits, and the designs that are judged against them, as data."""

from __future__ import annotations

from sizing.output.changes import changes
from sizing.output.display import Display
from sizing.problem.data import Choice
from sizing.search.evaluation import Row
from sizing.studies.answer import Answer
from sizing.studies.checks import Check, missed
from sizing.studies.likely import chance
from sizing.studies.quotes import Verdict


def _check(check: Check) -> Row:
    limit, saving = check.limit, check.saving
    return {
        "metric": limit.name,
        "side": limit.side,
        "bound": limit.bound if check.scale == 1 else limit.bound * check.scale,
        "value": check.value
        and (round(check.value) if limit.name == "count" else check.value * check.scale),
        "met": check.met,
        "binding": saving is not None,
        "default": limit.default,
        "case": check.case,
        "loosened": saving
        and {
            "bound": saving.limit.bound * check.scale,
            "improvement": saving.improvement,
            "design": saving.design,
        },
        "source": limit.source,
    }


def _failed(answer: Answer, choice: Choice | None, checks: list[Check]) -> list[Row]:
    return [
        _check(check) | {"chance": choice and chance(answer.problem, choice, check)}
        for check in checks
    ]


def limits(answer: Answer) -> list[Row]:
    """Each side of each limit, in each duty."""
    pairs = zip(answer.checks, answer.chances, strict=True)
    return [_check(check) | {"chance": likelihood} for check, likelihood in pairs]


def relaxations(answer: Answer) -> list[Row]:
    """Each single change that would give a design."""
    return [
        {
            "metric": change.metric,
            "side": change.side,
            "bound": change.bound,
            "needed": change.needed,
            "default": change.default,
            "design": change.design,
            "set": change.settings,
        }
        for change in changes(answer, Display(currency=answer.scenario.cost.currency))
    ]


def closest(answer: Answer) -> Row | None:
    """The design that misses by least."""
    if (choice := answer.closest) is None:
        return None
    failed = _failed(answer, choice, missed(answer.problem, choice))
    return {"design": answer.row(choice), "failed": failed}


def retrofit(answer: Answer) -> Row | None:
    """Keep, add and replace."""
    return {
        name: course
        and answer.row(course.choice)
        | {
            "meets_limits": not course.failed,
            "failed": _failed(answer, course.choice, course.failed),
        }
        for name, course in answer.retrofit.items()
    } or None


def quotes(answer: Answer) -> list[Row]:
    """Every quote, ranked or not."""
    return [_quote(answer, verdict) for verdict in answer.quotes]


def _quote(answer: Answer, verdict: Verdict) -> Row:
    option, offer, claim = verdict.option, verdict.option.offer, verdict.claim
    assert offer
    guarantee = offer.guarantee
    is_unknown = offer.stands_in and not guarantee
    return {
        "vendor": offer.vendor,
        "model": offer.model,
        "type": None if is_unknown else option.shape.name,
        "diameter_m": next(iter(option.diameters), None),
        "price": offer.price,
        "rank": verdict.rank,
        "design": verdict.design,
        "failed": list(map(_check, verdict.failed)),  # a chance each would slow a long catalogue
        "over_max_count": verdict.over_max_count,
        "left_out": verdict.left_out,
        "quantity": offer.quantity,
        "freight": option.terms.freight,
        "type_assumed": offer.stands_in,
        "guarantee": {
            "efficiency": guarantee.efficiency,
            "pressure_drop_pa": guarantee.pressure_drop,
            "chance": claim.chance,
            "pressure_drop_chance": claim.pressure_drop,
        }
        if guarantee and claim
        else None,
    }
