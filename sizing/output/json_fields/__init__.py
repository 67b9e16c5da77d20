"""An answer as plain data in SI: what --json prints. It may gain keys, but never lose one."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Any

from sizing.errors import WarningMessage
from sizing.output.display import Display
from sizing.output.json_fields import design, limits, quotes, uncertainty
from sizing.output.json_fields.design import placeholder_prices
from sizing.search.evaluation import Row
from sizing.studies.answer import EXTREMES, Answer

__all__ = ["FIELDS", "FORMAT", "placeholder_prices", "warnings_data"]

FORMAT = 1


def warnings_data(warnings: Iterable[WarningMessage]) -> list[Row]:
    """Each warning's code and message."""
    return [{"code": found.code, "message": Display().message(found)} for found in warnings]


FIELDS: dict[str, Callable[[Answer], Any]] = {
    "format": lambda answer: FORMAT,
    "name": lambda answer: answer.scenario.name,
    "status": lambda answer: answer.status,
    "objective": lambda answer: answer.problem.objective if answer.search else None,
    "design": lambda answer: answer.design_row,
    "dimensions": design.dimensions,
    "layout": design.layout,
    "duty": design.duty,
    "details": design.details,
    "classes": design.classes,
    "stages": design.stages,
    "limits": limits.limits,
    "alternatives": lambda answer: [answer.row(design) for design in answer.alternatives],
    "extremes": lambda answer: {EXTREMES[n]: answer.row(c) for n, c in answer.extremes.items()},
    "relaxations": limits.relaxations,
    "closest": limits.closest,
    "quotes": quotes.quotes,
    "models": lambda answer: [
        # A quote's row has a `model` of its own, which gives way to the efficiency model here.
        result.design_row | {"model": result.model, "meets_limits": not result.missed}
        for result in answer.model_results[0]
    ],
    "cases": lambda answer: answer.cases,
    "uncertainty": uncertainty.uncertainty,
    "calibration": uncertainty.calibration,
    "acceptance": limits.acceptance,
    "by_count": lambda answer: answer.batch.evaluate(answer.by_count).rows(),
    "by_stages": design.by_stages,
    "two_stages": design.two_stages,
    "fan": design.fan,
    "retrofit": limits.retrofit,
    "warnings": lambda answer: warnings_data(answer.warnings),
}
