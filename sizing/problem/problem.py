"""From a scenario to its problem, in one pass: duties, then options, then limits and prices."""

from __future__ import annotations

from collections.abc import Sequence

from constraints.limits import SIDES
from sizing.errors import InputError, located
from sizing.physics.metrics import METRICS
from sizing.physics.prices import BASES
from sizing.problem import lineup
from sizing.problem.calibration import Calibration
from sizing.problem.data import DIAMETERS, Choice, Problem
from sizing.problem.doubts import input_doubts
from sizing.problem.duties import Setting, resolve_duties
from sizing.problem.existing import as_rated
from sizing.problem.fans import resolve_fans
from sizing.problem.limits import Limit, check_available, resolve_limits
from sizing.problem.lineup import Lineup
from sizing.problem.memo import Memo
from sizing.problem.plant_tests import calibration_of
from sizing.problem.prices import resolve_prices
from sizing.problem.uncertainty import Doubt
from sizing.scenario.scenario import Scenario, origin_of

MAX_GRID_STEPS = 1_000_000


def problem_to_search(
    scenario: Scenario, objectives: Sequence[str] = (), memo: Memo | None = None
) -> Problem:
    """For `size`, or with its own objectives for `pareto`. Variants may share a memo."""
    memo = memo or Memo()
    with located(origin_of(scenario).name):
        settings, calibration = resolve_duties(scenario, memo), calibration_of(scenario, memo)
        options = memo.once(
            lambda: lineup.to_search(settings, calibration, memo),
            lineup.to_search,
            calibration,
            *lineup.depends_on(settings),
        )
        problem = _problem(settings, calibration, options, memo)
        for name in objectives or [problem.objective]:
            if METRICS[name].needs:
                with located("objectives" if objectives else "search.objective"):
                    check_available(METRICS[name], settings[0])
        memo.once(lambda: check_grid(problem), check_grid, options, problem.limits)
    return problem


def problem_to_rate(scenario: Scenario, memo: Memo | None = None) -> Problem:
    """For `rate`: the design is the only option."""
    memo = memo or Memo()
    with located(origin_of(scenario).name):
        scenario = as_rated(scenario)
        settings, calibration = resolve_duties(scenario, memo), calibration_of(scenario, memo)
        options, diameter = memo.once(
            lambda: lineup.to_rate(settings, calibration, memo),
            lineup.to_rate,
            calibration,
            *lineup.depends_on(settings),
        )
        problem = _problem(settings, calibration, options, memo)
    design, offer = scenario.design, options.options[0].offer
    assert design
    is_counted = "count" in design.model_fields_set
    count = offer.quantity if offer and offer.quantity and not is_counted else design.count
    problem.rated = Choice(0, count, diameter)
    if offer:
        bounds = zip(SIDES, (offer.quantity, offer.quantity or offer.max_count), strict=True)
        problem.limits += tuple(Limit("count", s, n, source="quote") for s, n in bounds if n)
    return problem


def check_grid(problem: Problem) -> None:
    """Refuse a diameter grid that is over the stated limit."""
    low, high = problem.window("diameter", DIAMETERS)
    span = max(min(high, DIAMETERS[1]) - low, 1e-3)
    if problem.step and problem.has_grid and span > problem.step * MAX_GRID_STEPS * 1.000001:
        raise InputError(
            f"search.diameter_step: the grid is over the limit of {MAX_GRID_STEPS:,} steps; use a "
            'larger step, narrower limits.diameter, or "0 mm" for a continuous diameter'
        )


def _problem(
    settings: Sequence[Setting], calibration: Calibration, options: Lineup, memo: Memo
) -> Problem:
    scenario, fans = settings[0].scenario, resolve_fans(settings, memo)
    problem = Problem(
        duties=tuple([calibration.in_duty(setting.duty) for setting in settings]),
        options=options.options,
        shapes=options.shapes,
        limits=resolve_limits(settings, fans, memo),
        basis=BASES[scenario.cost.basis],
        prices=resolve_prices(settings[0], options.options, memo),
        objective=scenario.search.objective,
        step=scenario.search.diameter_step.value,
        doubt=Doubt(scenario.uncertainty, calibration),
        fans=fans,
        notices=(*input_doubts(settings, calibration, memo), *options.notices),
        left_out=options.left_out,
        sources=options.sources,
    )
    confidence = scenario.uncertainty.confidence
    return problem if confidence is None else problem.sure(confidence, memo)
