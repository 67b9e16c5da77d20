"""The one evaluation that `rate`, `size`, `pareto` and `sweep` share."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from sizing.physics.cost import Costs
from sizing.physics.metrics import METRICS, Metric
from sizing.physics.operation import Operation
from sizing.problem.problem import Choice, Problem
from sizing.search.columns import picked, stacked

Row: TypeAlias = dict[str, Any]


def structure(problem: Problem) -> Hashable:
    """Problems with equal structure differ only in numbers, and can share a batch."""
    return (
        problem.options,
        problem.shapes,
        problem.objective,
        problem.step,
        tuple(len(duty.upstream) for duty in problem.duties),
        tuple(
            (len(d.sizes.sizes), d.models.efficiency, d.models.pressure_drop, d.has_loading)
            for d in problem.duties
        ),
        tuple(
            (
                limit.name,
                limit.side,
                limit.default,
                tuple(duty for duty, _ in limit.scales),
                limit.bound if limit.name in ("count", "diameter") else None,
            )
            for limit in problem.limits
        ),
    )


class Batch:
    """Problems of one structure, to be worked out in the same arrays."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems, self.first = problems, problems[0]
        self.duties = [stacked(each) for each in zip(*(p.duties for p in problems), strict=True)]
        self.prices = stacked([problem.prices for problem in problems])
        self.options = stacked(self.first.options)
        self.shapes = [stacked(shapes) for shapes in self.first.shapes]

    def evaluate(self, choices: Sequence[Choice], rows: Sequence[int] | None = None) -> Evaluation:
        """These designs, each in the problem at its row, or all in the first."""
        return Evaluation(
            self,
            np.array(rows or [0] * len(choices), np.int64),
            np.array([choice.option for choice in choices], np.int64),
            np.array([choice.count for choice in choices], float),
            np.array([choice.diameter for choice in choices], float),
        )


class Evaluation:
    """An array of designs. Only the metrics that are asked for are worked out."""

    def __init__(
        self, batch: Batch, row: Ints, option: Ints, count: Floats, diameter: Floats
    ) -> None:
        self.batch, self.row, self.option = batch, row, option
        self.count, self.diameter = count, diameter
        self._operations: dict[int, Operation] = {}

    def operation(self, duty: int = 0) -> Operation:
        """The designs at work in one duty."""
        if duty not in self._operations:
            conditions = picked(self.batch.duties[duty], self.row)
            shape = picked(self.batch.shapes[duty], self.option)
            self._operations[duty] = Operation(conditions, shape, self.count, self.diameter)
        return self._operations[duty]

    @cached_property
    def costs(self) -> Costs:
        """Over all the duties."""
        operations = [self.operation(duty) for duty in range(len(self.batch.duties))]
        price = picked(self.batch.options, self.option).price
        return Costs(operations, picked(self.batch.prices, self.row), price)

    def parts(self, metric: Metric) -> tuple[Floats, Floats]:
        """A cost's rising and falling parts."""
        assert metric.split
        rising, falling = metric.split(self.costs)
        return self._full(rising), self._full(falling)

    def value(self, metric: Metric, duty: int = 0) -> Floats:
        """A metric of every design; NaN where the scenario can't give it."""
        if metric.value is None:
            rising, falling = self.parts(metric)
            return rising + falling
        return self._full(metric.value(self.operation(duty)))

    def rows(self, duty: int = 0) -> list[Row]:
        """Each design's type, its quote if it has one, and every metric by key."""
        if not len(self.option):
            return []
        options = self.batch.first.options
        chosen = [options[position] for position in self.option.tolist()]
        columns: list[list[Any]] = [[option.shape.name for option in chosen]]
        if quoted := self.batch.first.is_catalogue:
            columns += [[option.vendor for option in chosen], [option.model for option in chosen]]
        for metric in METRICS.values():
            values = self.value(metric, duty)
            numbers = (values.astype(int) if metric.kind == "count" else values).tolist()
            columns.append([or_null(n) for n in numbers] if metric.needs else numbers)
        keys = design_columns(quoted=quoted)
        return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]

    def _full(self, value: Num) -> Floats:
        if isinstance(value, np.ndarray) and value.shape == self.diameter.shape:
            return value
        return np.full(self.diameter.shape, value)


def design_columns(*, quoted: bool) -> list[str]:
    """The keys of a design's row."""
    return ["type", *(["vendor", "model"] if quoted else []), *(m.key for m in METRICS.values())]


def or_null(number: float) -> float | None:
    """None in place of NaN."""
    return None if math.isnan(number) else number


def scalar(value: Num) -> float:
    """The one number in a single design's array."""
    return float(np.asarray(value).item())


def row_of(problem: Problem, choice: Choice) -> Row:
    """One design's figures."""
    return Batch([problem]).evaluate([choice]).rows()[0]
