"""A sweep: size or rate each row of overrides, in order, on any executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Hashable, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING

import numpy as np

from constraints.limits import inside, widened
from sizing.errors import InputError, located, raise_if_any
from sizing.problem.input_files import may_name_a_file, read_files
from sizing.problem.limits import Limit
from sizing.problem.memo import Memo
from sizing.problem.problem import Problem, problem_to_rate, problem_to_search
from sizing.scenario.scenario import Scenario, origin_of, with_origin
from sizing.scenario.sweep_rows import RowScenarios, SweepRow, SweepRows
from sizing.search.evaluation import Batch, Row, design_columns, structure
from sizing.search.feasible import blockers, bounds_in
from sizing.search.optimise import best_of_each, in_batches
from sizing.search.space import Space
from sizing.studies.warnings import warning_codes

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Fixed, so that the same rows share an array, and round alike, however the sweep is run.
_ROWS_PER_TASK = 250
_TASKS_IN_FLIGHT, _TASKS_SHARING = 64, 10


@dataclass(frozen=True)
class Sweep:
    """A scenario, and the rows of overrides to size or rate it with."""

    scenario: Scenario
    variations: SweepRows
    rate: bool

    def __post_init__(self) -> None:
        """Stop now for a fault that every row would have."""
        keys = self.variations.keys
        with located(origin_of(self.scenario).name):
            if not self._varies_files:
                raise_if_any(read_files(self.scenario))
        of_design = [key for key in keys if key.startswith("design")]
        if self.rate and not (self.scenario.design or of_design):
            raise InputError("design: is missing; to rate, give the scenario a [design]")
        if not self.rate and of_design and {*of_design, "name"} >= set(keys):
            raise InputError(f"{of_design[0]}: sizing does not use it; add --rate (rate=True)")

    @property
    def columns(self) -> list[str]:
        """The keys of every output row."""
        quotes = self.scenario.search.catalogue or "search.catalogue" in self.variations.keys
        design = design_columns(quoted=bool(quotes))
        return [*self.variations.keys, "status", "message", *design, "warnings"]

    def run(self, executor: Executor | None = None) -> Generator[list[Row], None, None]:
        """The output rows, a few hundred at a time."""
        source = self.variations.rows()
        chunks = iter(lambda: list(islice(source, _ROWS_PER_TASK)), [])
        tasks = (
            _Task(self._with_files(c), self.variations.keys, c, self.rate, self.columns)
            for c in chunks
        )
        if executor is None:
            shared = _Shared(self._with_files([]), self.variations.keys)
            for position, task in enumerate(tasks, 1):
                yield _solve(task, None if self._varies_files else shared)
                if position % _TASKS_SHARING == 0:  # so that memory stays flat
                    shared = _Shared(task.scenario, task.keys)
            return
        pending: deque[Future[list[Row]]] = deque()
        try:
            for task in tasks:
                pending.append(executor.submit(_solve, task))
                while pending and (len(pending) >= _TASKS_IN_FLIGHT or pending[0].done()):
                    yield pending.popleft().result()
            while pending:
                yield pending.popleft().result()
        finally:
            for future in pending:
                future.cancel()

    @property
    def _varies_files(self) -> bool:
        return any(map(may_name_a_file, self.variations.keys))

    def _with_files(self, variants: list[SweepRow]) -> Scenario:
        """The scenario, holding the files that these rows name: a worker may not see them."""
        origin = origin_of(self.scenario)
        files = {} if self._varies_files else origin.files
        scenario = with_origin(self.scenario.model_copy(), replace(origin, name=None, files=files))
        varied = RowScenarios(scenario, self.variations.keys)
        for variant in variants if self._varies_files else ():
            with suppress(InputError):  # the row reports it
                read_files(varied.scenario(variant))
        return scenario


@dataclass(frozen=True)
class _Task:
    scenario: Scenario
    keys: tuple[str, ...]
    variants: list[SweepRow]
    rate: bool
    columns: list[str]


class _Shared:
    """What earlier rows have checked and resolved."""

    def __init__(self, scenario: Scenario, keys: Sequence[str]) -> None:
        self.variants, self.memo = RowScenarios(scenario, keys), Memo(for_many=True)


def _solve(task: _Task, shared: _Shared | None = None) -> list[Row]:
    blank = dict.fromkeys(task.columns)
    rows = [blank | dict(zip(task.keys, v.values, strict=True)) for v in task.variants]
    groups: dict[Hashable, list[tuple[Row, Problem]]] = {}
    shared = shared or _Shared(task.scenario, task.keys)
    resolve = partial(problem_to_rate if task.rate else problem_to_search, memo=shared.memo)
    for row, variant in zip(rows, task.variants, strict=True):
        try:
            problem = resolve(shared.variants.scenario(variant))
            groups.setdefault(structure(problem), []).append((row, problem))
        except InputError as error:
            row.update(_error(error))
    for group in groups.values():
        own, problems = zip(*group, strict=True)
        for row, outcome in zip(own, (_rated if task.rate else _sized)(problems), strict=True):
            row.update(outcome)
    return rows


def _error(error: InputError) -> Row:
    return {"status": "error", "message": "; ".join(error.problems), "warnings": ""}


def _sized(problems: Sequence[Problem]) -> list[Row]:
    try:
        best = best_of_each(problems)
    except InputError as error:
        return [_sized([p])[0] for p in problems] if len(problems) > 1 else [_error(error)]
    solved = [position for position, design in enumerate(best) if design]
    designs = Batch(problems).evaluate(list(filter(None, best)), solved)
    rows = iter(designs.rows())
    infeasible = [problem for problem, design in zip(problems, best, strict=True) if not design]
    causes = (cause for some in in_batches(infeasible) for cause in blockers(Space(Batch(some))))
    outcomes = [
        next(rows) | {"status": "optimal", "message": ""}
        if design
        else {"status": "infeasible", "message": _no_design(next(causes))}
        for design in best
    ]
    return _with_warnings(outcomes, warning_codes(problems, designs))


def _with_warnings(rows: list[Row], codes: list[list[str]]) -> list[Row]:
    for row, own in zip(rows, codes, strict=True):
        row["warnings"] = " ".join(dict.fromkeys(own))
    return rows


def _no_design(blocker: Limit | None) -> str:
    cause = f"{blocker.key} rules out the last ones" if blocker else "no count and diameter is left"
    return f"no design meets the limits ({cause}); `size` shows what to relax"


def _rated(problems: Sequence[Problem]) -> list[Row]:
    designs = [problem.rated for problem in problems if problem.rated]
    evaluation = Batch(problems).evaluate(designs, range(len(problems)))
    failed: list[dict[str, None]] = [{} for _ in problems]
    codes = warning_codes(problems, evaluation)
    for position, limit in enumerate(problems[0].limits):
        for entry, (duty, _) in enumerate(limit.duty_scales):
            edges = widened(limit.side, bounds_in(problems, position, entry))
            for row in np.flatnonzero(
                ~inside(evaluation.value(limit.metric, duty), limit.side, edges)
            ):
                if not limit.default:
                    failed[row][limit.key] = None
                elif limit.name != "inlet_velocity":
                    codes[row].append("default_limit")
    outcomes: list[Row] = [
        row
        | {
            "status": "fail" if own else "pass",
            "message": f"breaks {', '.join(own)}" if own else "",
        }
        for row, own in zip(evaluation.rows(), failed, strict=True)
    ]
    return _with_warnings(outcomes, codes)
