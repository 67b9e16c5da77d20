"""A sweep: size or rate each row of overrides, in order, on any executor."""

from __future__ import annotations

from collections import deque
from collections.abc import Generator, Hashable, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from constraints.limits import inside, overshoot, widened
from sizing.errors import InputError, located, raise_if_any
from sizing.problem.input_files import may_name_a_file, read_files
from sizing.problem.limits import Limit
from sizing.problem.memo import Memo
from sizing.problem.problem import Design, Problem, problem_to_rate, problem_to_search
from sizing.scenario.scenario import Scenario, origin_of, with_origin
from sizing.scenario.sweep_rows import RowScenarios, SweepRow, SweepRows
from sizing.search.evaluation import Batch, Evaluation, Row, design_columns, row_of, structure
from sizing.search.feasible import blockers, bounds_in
from sizing.search.optimise import best_of_each, in_batches
from sizing.search.space import Space
from sizing.search.two_stages import best_train
from sizing.studies.acceptance import acceptance
from sizing.studies.warnings import bid_warnings, problem_warnings, warning_codes

if TYPE_CHECKING:
    from concurrent.futures import Executor, Future

# Fixed, so that the same rows share an array, and round alike, however the sweep is run.
_ROWS_PER_TASK = 250
_TASKS_IN_FLIGHT, _TASKS_SHARING = 64, 10


class Miss(NamedTuple):
    """A limit that a rated row breaks, in the duty where it is broken most."""

    limit: Limit
    value: float  # SI, on the basis that the limit states
    case: str | None  # None for the base duty
    confidence: str  # such as "at 90 % confidence", if the value is the one at the confidence
    source: str  # what that confidence rests on

    @property
    def place(self) -> str:
        """Such as " in Turndown at 90 % confidence". It is empty for the row's own figure."""
        case = f" in {self.case}" if self.case else ""
        return case + (f" {self.confidence}, {self.source}" if self.confidence else "")


def misses_of(row: Row) -> Sequence[Miss]:
    """The limits that a row breaks. They travel with the row, but are not one of its columns."""
    return row.get("misses") or ()


def confidence_words(problem: Problem) -> str:
    """Such as "at 90 % confidence, from test-rig data"."""
    return ", ".join(_confidence_and_source(problem))


def _confidence_and_source(problem: Problem) -> tuple[str, str]:
    source = "from test-rig data"
    if any(problem.is_overloaded(0, duty) for duty in range(len(problem.duties))):
        source = "assumed, beyond test-rig data"
    elif problem.uncertainty.calibration.fits:
        source += " and your plant tests"
    return f"at {(problem.confidence or 0) * 100:g} % confidence", source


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
        """The columns of the output table."""
        quotes = self.scenario.search.catalogue or "search.catalogue" in self.variations.keys
        staged = 2 in self.scenario.search.stages or "search.stages" in self.variations.keys
        design = design_columns(quoted=bool(quotes), staged=staged and not self.rate)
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
    if 2 in problems[0].stages:
        return list(map(_sized_in_stages, problems))
    try:
        best = best_of_each(problems)
    except InputError as error:
        return [_sized([p])[0] for p in problems] if len(problems) > 1 else [_error(error)]
    solved = [position for position, design in enumerate(best) if design]
    designs = Batch(problems).evaluate(list(filter(None, best)), solved)
    rows = iter(designs.rows())
    infeasible = [problem for problem, design in zip(problems, best, strict=True) if not design]
    reasons = (reason for some in in_batches(infeasible) for reason in _why_no_design(some))
    outcomes: list[Row] = [
        next(rows) | {"status": "optimal", "message": ""}
        if design
        else {"status": "infeasible", "message": next(reasons)}
        for design in best
    ]
    for row, problem in zip(outcomes, problems, strict=True):
        if problem.left_out:  # the only source of a minor warning that needs no design
            row |= _minor_warnings(problem)
    codes = warning_codes(problems, designs)
    for problem, design, own in zip(problems, best, codes, strict=True):
        own += _bid_codes(problem, design) if design and problem.has_quotes else []
    return _with_warnings(outcomes, codes)


def _bid_codes(problem: Problem, design: Design) -> list[str]:
    return [found.code for found in bid_warnings(problem, design)]


def _sized_in_stages(problem: Problem) -> Row:
    try:
        design = best_train(problem)
    except InputError as error:
        return _error(error)
    if design is None:
        is_confidence = problem.worst_case_duties and best_train(problem.at_confidence(None))
        why = f" {confidence_words(problem)}, but one does without" if is_confidence else ""
        message = f"no design meets the limits{why}; `size` shows what to relax"
        row: Row = {"status": "infeasible", "message": message}
        designs = []
    else:
        row = row_of(problem, design) | {"status": "optimal", "message": ""}
        problem, last = problem.behind_first_stage(design)
        designs = [last]
    row |= _minor_warnings(problem)
    return _with_warnings([row], warning_codes([problem], Batch([problem]).evaluate(designs)))[0]


def _minor_warnings(problem: Problem) -> Row:
    return {"minor_warnings": [found.code for found in problem_warnings(problem) if found.is_minor]}


def _with_warnings(rows: list[Row], codes: list[list[str]]) -> list[Row]:
    for row, own in zip(rows, codes, strict=True):
        row["warnings"] = " ".join(dict.fromkeys(own))
    return rows


def _why_no_design(problems: Sequence[Problem]) -> Iterator[str]:
    """The message of each problem that has no design."""
    without_confidence: Sequence[Design | None] = [None] * len(problems)
    if problems[0].worst_case_duties:
        without_confidence = best_of_each([problem.at_confidence(None) for problem in problems])
    last_limits = blockers(Space(Batch(problems)))
    for problem, limit, design in zip(problems, last_limits, without_confidence, strict=True):
        if design:
            yield (
                f"no design meets the limits {confidence_words(problem)}, but one does "
                "without the confidence; `size` shows what to relax"
            )
        else:
            cause = f"{limit.key} rules out the last ones" if limit else "no size is left to try"
            yield f"no design meets the limits ({cause}); `size` shows what to relax"


def _rated(problems: Sequence[Problem]) -> list[Row]:
    designs = [problem.rated for problem in problems if problem.rated]
    evaluation = Batch(problems).evaluate(designs, range(len(problems)))
    misses: list[list[Miss]] = [[] for _ in problems]
    codes = warning_codes(problems, evaluation)
    for position in range(len(problems[0].limits)):
        for row, miss in _misses(evaluation, position):
            if not miss.limit.default:
                misses[row].append(miss)
            elif not miss.limit.is_usual_velocity:
                codes[row].append("default_limit")
    for problem, design, own, warned in zip(problems, designs, misses, codes, strict=True):
        warned += _bid_codes(problem, design)
        missed = (check for check in acceptance(problem) if check.fails)
        own += [Miss(check.limit, check.worst, None, "", "") for check in missed]
    outcomes: list[Row] = [
        row
        | {
            "status": "fail" if own else "pass",
            "message": "; ".join(map(_miss_message, own)),
            "misses": own,
        }
        for row, own in zip(evaluation.rows(), misses, strict=True)
    ]
    return _with_warnings(outcomes, codes)


def _misses(evaluation: Evaluation, position: int) -> Iterator[tuple[int, Miss]]:
    """Each row that breaks the limit at this position, with its worst figure."""
    problems = evaluation.batch.problems
    first = problems[0].limits[position]
    limits = evaluation.batch.limits_at(position)
    values = np.array([evaluation.judged(limits, duty) for duty, _ in first.duty_scales])
    bounds = np.array([bounds_in(problems, position, entry) for entry in range(len(values))])
    fails = ~inside(values, first.side, widened(first.side, bounds))
    # Rounded, so that of two duties that tie the first is named.
    factors = np.round(overshoot(values, first.side, bounds), 10)
    worst = np.where(fails, factors, -np.inf).argmax(axis=0)
    for row in np.flatnonzero(fails.any(axis=0)).tolist():
        problem, entry = problems[row], int(worst[row])
        limit = problem.limits[position]
        is_at_confidence, ordinary_entry = divmod(entry, len(limit.scales))
        duty, scale = limit.scales[ordinary_entry]
        limit, scale = limit.in_duty(duty, scale)
        case = problem.duties[duty].name if duty else None
        confidence, source = _confidence_and_source(problem) if is_at_confidence else ("", "")
        yield row, Miss(limit, float(values[entry, row]) / scale, case, confidence, source)


def _miss_message(miss: Miss) -> str:
    """The limit's key and the figure that breaks it, in the unit that the limit was typed in."""
    limit = miss.limit
    unit, factor = {
        "share": ("%", 0.01),
        "plot": ("% of it", 0.01),
        "pressure drop": ("Pa", 1),
    }.get(limit.metric.kind, ("", 1))
    if limit.stated:
        unit, factor = limit.stated.spelling, limit.stated.unit.factor
    for digits in range(4, 12):  # until the two differ
        value, bound = (float(f"{each / factor:.{digits}g}") for each in (miss.value, limit.bound))
        if value != bound:
            break
    if limit.source != "fan":
        bound = limit.bound / factor
    value_text, bound_text = (f"{each:.11g} {unit}".strip() for each in (value, bound))
    if limit.metric.kind == "share" and miss.value > 0.9999:
        value_text = "over 99.99 %"
    return f"breaks {limit.key} ({bound_text}) with {value_text}{miss.place}"
