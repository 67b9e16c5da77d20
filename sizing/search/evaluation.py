"""The metrics of designs, as `rate`, `size`, `pareto` and `sweep` all work them out."""

from __future__ import annotations

import math
from collections.abc import Hashable, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from constraints.arrays import Floats, Ints, Num
from constraints.limits import outward
from constraints.minimum import PowerSum
from sizing.physics.bank import Bank
from sizing.physics.cost import Costs
from sizing.physics.duty import Duty
from sizing.physics.geometry import Shape
from sizing.physics.layout import Layout
from sizing.physics.metrics import METRICS, Depends, Metric
from sizing.physics.operation import Operation
from sizing.physics.shape_arrays import Shapes, ShapeTable
from sizing.physics.size_fractions import SizeFraction
from sizing.problem.judging import judged_value, waiver
from sizing.problem.limits import Limit
from sizing.problem.problem import Design, Problem
from sizing.search.columns import FractionColumns, RecordColumns

Row: TypeAlias = dict[str, Any]  # a design row: the keys are `design_columns`
FIRST_STAGE = ("first_stage_type", "first_stage_count", "first_stage_diameter_m")


def structure(problem: Problem) -> Hashable:
    """A key that is equal for problems that differ only in numbers, and so can share a batch."""
    return (
        id(problem.candidates),  # equal ones from one resolver are the same object
        id(problem.shapes),
        id(problem.worst_case_shapes),
        id(problem.basis),
        problem.objective,
        problem.step,
        problem.judges_guarantees,
        problem.service_counts,
        problem.stages,
        *[duty.batch_key for duty in problem.duties],
        *[limit.batch_key for limit in problem.limits],
    )


class BatchDuty:
    """One duty, such as the base duty, across all the problems of a batch."""

    def __init__(self, duties: Sequence[Duty], shapes: Sequence[Shape]) -> None:
        self.each, self.first = duties, duties[0]
        one_per_method = {shape.method: shape for shape in shapes}.values()
        self.efficiency_models = [
            self.first.models.efficiency_model(shape) for shape in one_per_method
        ]
        self._streams = RecordColumns([duty.inlet.numbers for duty in duties])
        self._operating_data = RecordColumns([duty.operating_data for duty in duties])
        self._models = RecordColumns([duty.models for duty in duties])
        self._shapes = ShapeTable(shapes)
        self._fractions: dict[SizeFraction, FractionColumns] = {}

    def operation(self, row: Ints, candidate: Ints, count: Num, diameter: Floats) -> Operation:
        """The operation of these designs in this duty."""
        shape, stream = Shapes(self._shapes, candidate), self._streams.at(row)
        bank = Bank(shape, count, diameter, stream, self._models.at(row), self.first.in_service)
        return Operation(
            bank,
            self._operating_data.at(row),
            lambda part: self._fraction_columns(part).at(row),
            lambda: self._layouts.at(row),
        )

    @cached_property
    def _layouts(self) -> RecordColumns[Layout]:
        return RecordColumns([duty.layout for duty in self.each])

    def _fraction_columns(self, part: SizeFraction) -> FractionColumns:
        if part not in self._fractions:
            self._fractions[part] = FractionColumns([duty.portion(part) for duty in self.each])
        return self._fractions[part]


class Batch:
    """Problems of one `structure`, evaluated in the same arrays.

    A problem's position in the batch is its *row*. `first` stands for them all in whatever they
    share. `duties` lists the ordinary duties, then the worst-case ones.
    """

    def __init__(self, problems: Sequence[Problem]) -> None:
        self.problems, self.first = problems, problems[0]
        by_problem = [problem.duties + problem.worst_case_duties for problem in problems]
        by_duty = zip(*by_problem, strict=True)
        shapes = self.first.shapes + self.first.worst_case_shapes
        self.duties = [BatchDuty(*each) for each in zip(by_duty, shapes, strict=True)]
        self.prices = RecordColumns([problem.prices for problem in problems])
        self.terms = RecordColumns([candidate.terms for candidate in self.first.candidates])

    def limits_at(self, position: int) -> list[Limit]:
        """Each problem's limit at this position."""
        return [problem.limits[position] for problem in self.problems]

    def evaluate(self, designs: Sequence[Design], rows: Sequence[int] | None = None) -> Evaluation:
        """An evaluation of these designs, each in the problem at its row, or all in the first."""
        return Evaluation(
            self,
            np.array(rows or [0] * len(designs), np.int64),
            np.array([design.candidate for design in designs], np.int64),
            np.array([design.count for design in designs], float),
            np.array([design.diameter for design in designs], float),
        )


class Evaluation:
    """An array of designs and their metrics, which are worked out only when asked for.

    `row` is each design's problem, as a position in the batch.
    """

    def __init__(
        self, batch: Batch, row: Ints, candidate: Ints, count: Floats, diameter: Floats
    ) -> None:
        self.batch, self.row, self.candidate = batch, row, candidate
        self.count, self.diameter = count, diameter
        self._operations: dict[int, Operation] = {}

    def operation(self, duty: int = 0) -> Operation:
        """The operation of the designs in one duty."""
        if duty not in self._operations:
            designs = self.row, self.candidate, self.count, self.diameter
            self._operations[duty] = self.batch.duties[duty].operation(*designs)
        return self._operations[duty]

    @cached_property
    def costs(self) -> Costs:
        """The designs' costs, over all the duties but the worst-case ones."""
        operations = [self.operation(duty) for duty in range(len(self.batch.first.duties))]
        prices, terms = self.batch.prices.at(self.row), self.batch.terms.at(self.candidate)
        return Costs(operations, self.batch.first.basis, prices, terms)

    def parts(self, metric: Metric) -> tuple[Floats, Floats]:
        """The parts of a cost that rise and fall with the diameter."""
        assert metric.split
        rising, falling, _ = metric.split(self.costs)
        return self._broadcast(rising), self._broadcast(falling)

    def power_sum(self, metric: Metric, exponents: tuple[float, float]) -> PowerSum:
        """A cost whose rising and falling parts are these powers of the diameter."""
        assert metric.split
        cost = metric.split(self.costs)
        parts = (
            self._broadcast(cost.total),
            self._broadcast(cost.bodies),
            self._broadcast(cost.falling),
        )
        return PowerSum(*parts, *exponents)

    def value(self, metric: Metric, duty: int = 0) -> Floats:
        """A metric of every design; NaN where the scenario can't give it."""
        if metric.value is None:
            rising, falling = self.parts(metric)
            return rising + falling
        duty = 0 if metric.depends is Depends.BANK else duty
        return self._broadcast(metric.value(self.operation(duty)))

    def judged(self, limits: Sequence[Limit], duty: int) -> Floats:
        """The value of every design that a limit is judged on; infinitely good where it is waived.

        `limits` is that limit in each problem of the batch.
        """
        values, problems = self.value(limits[0].metric, duty), self.batch.problems
        if not (exceptions := self.batch.first.exceptions):
            return values
        values = values.copy()
        for index in np.flatnonzero(np.isin(self.candidate, list(exceptions))).tolist():
            row, candidate = int(self.row[index]), int(self.candidate[index])
            if waiver(problems[row], candidate, limits[row], duty):
                values[index] = -outward(limits[row].side) * math.inf
            elif (own := judged_value(problems[row], candidate, limits[row], duty)) is not None:
                values[index] = own
        return values

    def rows(self, duty: int = 0) -> list[Row]:
        """A design row for each design: its type, its quote if any, and every metric by key."""
        if not len(self.candidate):
            return []
        candidates = self.batch.first.candidates
        chosen = [candidates[position] for position in self.candidate.tolist()]
        columns: list[list[Any]] = [[candidate.shape.name for candidate in chosen]]
        if quoted := self.batch.first.has_quotes:
            quotes = [candidate.quote for candidate in chosen]
            columns.append([quote.vendor if quote else None for quote in quotes])
            columns.append([quote.model if quote else None for quote in quotes])
        for metric in METRICS.values():
            values = self.value(metric, duty)
            numbers = (values.astype(int) if metric.kind == "count" else values).tolist()
            has_nulls = metric.needs and np.isnan(values).any()
            columns.append(list(map(or_null, numbers)) if has_nulls else numbers)
        keys = design_columns(quoted=quoted)
        return [dict(zip(keys, row, strict=True)) for row in zip(*columns, strict=True)]

    def _broadcast(self, value: Num) -> Floats:
        """The value as an array with an entry for each design."""
        if isinstance(value, np.ndarray) and value.shape == self.diameter.shape:
            return value
        return np.full(self.diameter.shape, value)


def design_columns(*, quoted: bool, staged: bool = False) -> list[str]:
    """The keys of a design row."""
    names = [*(FIRST_STAGE if staged else ()), "type", *(["vendor", "model"] if quoted else [])]
    return [*names, *(metric.key for metric in METRICS.values())]


def first_stage_of(row: Row) -> Row | None:
    """The type, count and diameter of a row's first stage, under the keys of a bank."""
    values = [row.get(key) for key in FIRST_STAGE]
    return dict(zip(("type", "count", "diameter_m"), values, strict=True)) if values[0] else None


def or_null(number: float) -> float | None:
    """The number, or None if it is NaN."""
    return None if math.isnan(number) else number


def scalar(value: Num) -> float:
    """The one number in a single design's array."""
    return float(value.item() if isinstance(value, np.ndarray) else value)


def row_of(problem: Problem, design: Design) -> Row:
    """The design row of one design.

    It equals `Evaluation.rows`, but uses plain numbers, which for one design are several times as
    fast as arrays.
    """
    if 2 in problem.stages:
        first, (own, last) = design.first, problem.behind_first_stage(design)
        name = first and problem.candidates[first.candidate].shape.name
        bank = (name, first.count, first.diameter) if first else (None, None, None)
        return dict(zip(FIRST_STAGE, bank, strict=True)) | row_of(replace(own, stages=(1,)), last)
    candidate = problem.candidates[design.candidate]
    trains = [problem.train(design, each) for each in range(len(problem.duties))]
    costs = Costs(trains, problem.basis, problem.prices, candidate.terms)
    row: Row = {"type": candidate.shape.name}
    if problem.has_quotes:
        quote = candidate.quote
        row["vendor"] = quote.vendor if quote else None
        row["model"] = quote.model if quote else None
    for metric in METRICS.values():
        value = scalar(metric.split(costs).total if metric.split else metric.of(trains[0]))
        row[metric.key] = or_null(value) if metric.needs else value
    return row | {"count": design.count}
