"""The one evaluation that `rate`, `size`, `pareto` and `sweep` share."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.minimum import Powers
from sizing.physics.bank import Bank
from sizing.physics.cost import Costs
from sizing.physics.duty import Duty
from sizing.physics.geometry import Shape
from sizing.physics.metrics import METRICS, Metric
from sizing.physics.operation import Operation
from sizing.physics.shape_arrays import Shapes, ShapeTable
from sizing.physics.size_fractions import SizeFraction
from sizing.problem.problem import Design, Problem
from sizing.search.columns import Portions, Table

Row: TypeAlias = dict[str, Any]


def structure(problem: Problem) -> Hashable:
    """Problems with equal structure differ only in numbers, and can share a batch."""
    return (
        id(problem.candidates),  # equal ones from one resolver are the same object
        id(problem.shapes),
        id(problem.worst_case_shapes),
        id(problem.basis),
        problem.objective,
        problem.step,
        *[duty.form for duty in problem.duties],
        *[limit.form for limit in problem.limits],
    )


class Duties:
    """The same duty of every problem in a batch."""

    def __init__(self, duties: Sequence[Duty], shapes: Sequence[Shape]) -> None:
        self.each, self.first = duties, duties[0]
        self.efficiency_models = [
            self.first.models.efficiency_model(s) for s in {s.method: s for s in shapes}.values()
        ]
        self._streams = Table([duty.inlet.numbers for duty in duties])
        self._services = Table([duty.operating_data for duty in duties])
        self._models = Table([duty.models for duty in duties])
        self._shapes = ShapeTable(shapes)
        self._portions: dict[SizeFraction, Portions] = {}

    def operation(self, row: Ints, candidate: Ints, count: Num, diameter: Floats) -> Operation:
        """These designs at work."""
        shape, stream = Shapes(self._shapes, candidate), self._streams.at(row)
        bank = Bank(shape, count, diameter, stream, self._models.at(row), self.first.in_service)
        return Operation(bank, self._services.at(row), lambda part: self._of(part).at(row))

    def _of(self, part: SizeFraction) -> Portions:
        if part not in self._portions:
            self._portions[part] = Portions([duty.portion(part) for duty in self.each])
        return self._portions[part]


class Batch:
    """Problems of one structure, to be worked out in the same arrays."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems, self.first = problems, problems[0]
        duties = zip(
            *(problem.duties + problem.worst_case_duties for problem in problems), strict=True
        )
        shapes = self.first.shapes + self.first.worst_case_shapes
        self.duties = [Duties(*each) for each in zip(duties, shapes, strict=True)]
        self.prices = Table([problem.prices for problem in problems])
        self.terms = Table([candidate.terms for candidate in self.first.candidates])

    def evaluate(self, designs: Sequence[Design], rows: Sequence[int] | None = None) -> Evaluation:
        """These designs, each in the problem at its row, or all in the first."""
        return Evaluation(
            self,
            np.array(rows or [0] * len(designs), np.int64),
            np.array([design.candidate for design in designs], np.int64),
            np.array([design.count for design in designs], float),
            np.array([design.diameter for design in designs], float),
        )


class Evaluation:
    """An array of designs. Only the metrics that are asked for are worked out."""

    def __init__(
        self, batch: Batch, row: Ints, candidate: Ints, count: Floats, diameter: Floats
    ) -> None:
        self.batch, self.row, self.candidate = batch, row, candidate
        self.count, self.diameter = count, diameter
        self._operations: dict[int, Operation] = {}

    def operation(self, duty: int = 0) -> Operation:
        """The designs at work in one duty."""
        if duty not in self._operations:
            designs = self.row, self.candidate, self.count, self.diameter
            self._operations[duty] = self.batch.duties[duty].operation(*designs)
        return self._operations[duty]

    @cached_property
    def costs(self) -> Costs:
        """Over all the duties."""
        operations = [self.operation(duty) for duty in range(len(self.batch.first.duties))]
        prices, terms = self.batch.prices.at(self.row), self.batch.terms.at(self.candidate)
        return Costs(operations, self.batch.first.basis, prices, terms)

    def parts(self, metric: Metric) -> tuple[Floats, Floats]:
        """A cost's rising and falling parts."""
        assert metric.split
        rising, falling, _ = metric.split(self.costs)
        return self._full(rising), self._full(falling)

    def powers(self, metric: Metric, exponents: tuple[float, float]) -> Powers:
        """A cost whose parts go as these powers of the diameter."""
        assert metric.split
        cost = metric.split(self.costs)
        parts = self._full(cost.total), self._full(cost.bodies), self._full(cost.falling)
        return Powers(*parts, *exponents)

    def value(self, metric: Metric, duty: int = 0) -> Floats:
        """A metric of every design; NaN where the scenario can't give it."""
        if metric.value is None:
            rising, falling = self.parts(metric)
            return rising + falling
        return self._full(metric.value(self.operation(duty)))

    def rows(self, duty: int = 0) -> list[Row]:
        """Each design's type, its quote if it has one, and every metric by key."""
        if not len(self.candidate):
            return []
        candidates = self.batch.first.candidates
        chosen = [candidates[position] for position in self.candidate.tolist()]
        columns: list[list[Any]] = [[candidate.shape.name for candidate in chosen]]
        if quoted := self.batch.first.has_quotes:
            quotes = [candidate.quote for candidate in chosen]
            columns += [[o and o.vendor for o in quotes], [o and o.model for o in quotes]]
        for metric in METRICS.values():
            values = self.value(metric, duty)
            numbers = (values.astype(int) if metric.kind == "count" else values).tolist()
            has_nulls = metric.needs and np.isnan(values).any()
            columns.append(list(map(or_null, numbers)) if has_nulls else numbers)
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
    return float(value.item() if isinstance(value, np.ndarray) else value)


def row_of(problem: Problem, design: Design, duty: int = 0) -> Row:
    """One design's figures. In plain numbers, they come several times as fast as in arrays."""
    candidate = problem.candidates[design.candidate]
    trains = [problem.train(design, each) for each in range(len(problem.duties))]
    costs = Costs(trains, problem.basis, problem.prices, candidate.terms)
    row: Row = {"type": candidate.shape.name}
    if problem.has_quotes:
        quote = candidate.quote
        row |= {"vendor": quote and quote.vendor, "model": quote and quote.model}
    for metric in METRICS.values():
        value = scalar(metric.split(costs).total if metric.split else metric.of(trains[duty]))
        row[metric.key] = or_null(value) if metric.needs else value
    return row | {"count": design.count}
