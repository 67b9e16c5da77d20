"""From a scenario to its problem, in one pass: duties, then options, then limits and prices."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple

from sizing.errors import InputError, Notice, located, quoted
from sizing.physics.cost import Prices, capital_recovery
from sizing.physics.geometry import Shape
from sizing.physics.metrics import METRICS
from sizing.problem.data import DIAMETERS, Choice, Problem
from sizing.problem.duties import Setting, in_case, resolve_duties
from sizing.problem.limits import check_available, resolve_limits
from sizing.problem.memo import Memo
from sizing.problem.options import Option, option_to_rate, options_to_search, why_unsuited
from sizing.problem.shapes import calibrated
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.cost import Cost

__all__ = ["Problem", "check_grid", "problem_to_rate", "problem_to_search"]

MAX_GRID_STEPS = 1_000_000


class _Lineup(NamedTuple):
    options: tuple[Option, ...]
    shapes: tuple[tuple[Shape, ...], ...]
    notices: Sequence[Notice]
    left_out: tuple[tuple[Option, str], ...] = ()
    rated: Choice | None = None


def problem_to_search(
    scenario: Scenario, objectives: Sequence[str] = (), memo: Memo | None = None
) -> Problem:
    """For `size`, or with its own objectives for `pareto`. Variants may share a memo."""
    memo = memo or Memo()
    with located(origin_of(scenario).name):
        settings = resolve_duties(scenario, memo)
        lineup = memo.once(lambda: _to_search(settings, memo), _to_search, *_lineup_key(settings))
        problem = _problem(settings, lineup, memo)
        with located("objectives" if objectives else "search.objective"):
            for name in objectives or [problem.objective]:
                check_available(METRICS[name], settings[0])
        memo.once(lambda: check_grid(problem), check_grid, lineup, problem.limits)
    return problem


def problem_to_rate(scenario: Scenario, memo: Memo | None = None) -> Problem:
    """For `rate`: the design is the only option."""
    memo = memo or Memo()
    with located(origin_of(scenario).name):
        settings = resolve_duties(scenario, memo)
        lineup = memo.once(lambda: _to_rate(settings, memo), _to_rate, *_lineup_key(settings))
        return _problem(settings, lineup, memo)


def check_grid(problem: Problem) -> None:
    """Refuse a diameter grid that is over the stated limit."""
    low, high = problem.window("diameter", DIAMETERS)
    span = max(min(high, DIAMETERS[1]) - low, 1e-3)
    if problem.step and problem.has_grid and span > problem.step * MAX_GRID_STEPS * 1.000001:
        raise InputError(
            f"search.diameter_step: the grid is over the limit of {MAX_GRID_STEPS:,} steps; use a "
            'larger step, narrower limits.diameter, or "0 mm" for a continuous diameter'
        )


def _lineup_key(settings: Sequence[Setting]) -> list[object]:
    """All that the options and their shapes depend on."""
    base = settings[0].scenario
    key: list[object] = [base.search, base.types, base.design, base.search.catalogue and base.cost]
    for setting in settings:
        key += setting.scenario.model, math.isnan(setting.duty.feed.temperature)
    return key


def _to_search(settings: Sequence[Setting], memo: Memo) -> _Lineup:
    options, notices = options_to_search(settings[0].scenario)
    reasons = [(o, why_unsuited(o.shape, settings, strict=True)) for o in options]
    left_out = tuple((option, reason) for option, reason in reasons if reason)
    if len(left_out) == len(options):
        raise InputError(
            f"model: no type is left to search, as {left_out[0][1]}; "
            "add what it needs, or choose another model or other search.types"
        )
    suited = tuple(option for option, reason in reasons if not reason)
    return _Lineup(memo.shared(suited), _shapes(suited, settings, memo), notices, left_out)


def _to_rate(settings: Sequence[Setting], memo: Memo) -> _Lineup:
    scenario = settings[0].scenario
    option, diameter, notices = option_to_rate(scenario)
    if reason := why_unsuited(option.shape, settings, strict=False):
        raise InputError(
            f"model.efficiency: for {quoted(option.shape.name)}, {reason}; "
            "add what it needs, or choose another model"
        )
    rated = Choice(0, scenario.design.count if scenario.design else 1, diameter)
    return _Lineup(memo.shared((option,)), _shapes([option], settings, memo), notices, (), rated)


def _shapes(
    options: Sequence[Option], settings: Sequence[Setting], memo: Memo
) -> tuple[tuple[Shape, ...], ...]:
    return memo.shared(
        tuple(
            tuple(calibrated(option.shape, setting.scenario.model) for option in options)
            for setting in settings
        )
    )


def _prices(cost: Cost) -> Prices:
    return Prices(
        cost.wall_thickness.value,
        cost.steel_per_kg,
        cost.per_cyclone,
        cost.blower_per_kw,
        cost.installation_factor,
        capital_recovery(cost.interest, cost.years),
        cost.maintenance,
    )


def _problem(settings: Sequence[Setting], lineup: _Lineup, memo: Memo) -> Problem:
    base = settings[0]
    of_cases = [
        in_case(found, setting.duty.name)
        for setting in settings[1:]
        for found in setting.notices
        if found.code not in [known.code for known in base.notices]
    ]
    return Problem(
        duties=tuple([setting.duty for setting in settings]),
        options=lineup.options,
        shapes=lineup.shapes,
        limits=resolve_limits(settings, memo),
        prices=memo(_prices, base.scenario.cost),
        objective=base.scenario.search.objective,
        step=base.scenario.search.diameter_step.value,
        notices=(*base.notices, *of_cases, *lineup.notices),
        left_out=lineup.left_out,
        rated=lineup.rated,
    )
