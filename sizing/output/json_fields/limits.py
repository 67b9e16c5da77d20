"""The limits, and the designs that are judged against them, as data."""

from __future__ import annotations

from sizing.output.display import Display
from sizing.output.relaxations import changes
from sizing.problem.problem import Design
from sizing.search.evaluation import Row
from sizing.studies.answer import Answer
from sizing.studies.limit_checks import LimitCheck, missed
from sizing.studies.uncertainty import chance


def check_data(check: LimitCheck) -> Row:
    limit, saving = check.limit, check.saving
    value = None if check.met is None else check.value
    return {
        "metric": limit.name,
        "side": limit.side,
        "bound": limit.bound if check.scale == 1 else limit.bound * check.scale,
        "value": value and (round(value) if limit.name == "count" else value * check.scale),
        "met": check.met,
        "binding": saving is not None,
        "marginal": check.is_marginal,
        "default": limit.default,
        "case": check.case,
        "loosened": saving
        and {
            "bound": saving.limit.bound * check.scale,
            "improvement": saving.improvement,
            "design": saving.design_row,
        },
        "source": limit.source,
    }


def _failed(answer: Answer, design: Design | None, checks: list[LimitCheck]) -> list[Row]:
    return [
        check_data(check) | {"chance": design and chance(answer.problem, design, check)}
        for check in checks
    ]


def limits(answer: Answer) -> list[Row]:
    """Each side of each limit, in each duty."""
    pairs = zip(answer.checks, answer.chances, strict=True)
    return [check_data(check) | {"chance": likelihood} for check, likelihood in pairs]


def acceptance(answer: Answer) -> list[Row] | None:
    """Each guarantee that was tested, beside the tests corrected to its duty."""
    return [
        {
            "metric": check.limit.name,
            "guaranteed": check.limit.bound * check.scale,
            "corrected": check.value * check.scale,
            "met": check.met,
        }
        for check in answer.acceptance
        if check.value is not None
    ] or None


def relaxations(answer: Answer) -> list[Row]:
    """Each single change that would give a design."""
    return [
        {
            "metric": change.metric,
            "side": change.side,
            "bound": change.bound,
            "needed": change.needed,
            "default": change.default,
            "design": change.design_row,
            "set": change.settings,
        }
        for change in changes(answer, Display(currency=answer.scenario.cost.currency))
    ]


def closest(answer: Answer) -> Row | None:
    """The design that misses by least."""
    if (design := answer.closest) is None:
        return None
    failed = _failed(answer, design, missed(answer.problem, design))
    return {"design": answer.row(design), "failed": failed}


def retrofit(answer: Answer) -> Row | None:
    """Keep, add and replace."""
    return {
        name: option
        and answer.row(option.design)
        | {
            "meets_limits": not option.failed,
            "failed": _failed(answer, option.design, option.failed),
        }
        for name, option in answer.retrofit.items()
    } or None
