"""The problem that the search solves: plain SI data that needs no file."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

from sizing.errors import InputError, Notice, located, quoted
from sizing.physics.cost import Prices, capital_recovery
from sizing.physics.duty import Duty
from sizing.physics.geometry import Shape
from sizing.physics.metrics import METRICS
from sizing.problem.duties import Setting, calibrated, in_case, resolve_duties
from sizing.problem.limits import Limit, check_available, resolve_limits
from sizing.problem.options import Option, option_to_rate, options_to_search, why_unsuited
from sizing.scenario.scenario import Scenario, origin_of
from sizing.scenario.schema.fields import MAX_COUNT

MAX_GRID_STEPS = 1_000_000
DIAMETERS = (1e-3, 50.0)  # m: the search goes no further, whatever the limits


@dataclass(frozen=True)
class Choice:
    """A design: one of the problem's options, by position, with a count and a diameter in m."""

    option: int
    count: int
    diameter: float


@dataclass(frozen=True, eq=False)
class Problem:
    """What to choose among, under which duties and limits, and for what."""

    duties: tuple[Duty, ...]  # the base duty first
    options: tuple[Option, ...]
    shapes: tuple[tuple[Shape, ...], ...]  # each option's, as each duty calibrates it
    limits: tuple[Limit, ...]
    prices: Prices
    objective: str
    step: float  # m; 0 for a continuous diameter
    notices: tuple[Notice, ...]
    left_out: tuple[tuple[Option, str], ...] = ()  # with the reason
    rated: Choice | None = None

    @property
    def is_catalogue(self) -> bool:
        """Whether the options are quotes, each with its own diameter."""
        return self.options[0].price is not None

    @property
    def counts(self) -> tuple[float, float]:
        """The lowest and highest count that the limits leave."""
        return self.window("count", (1, MAX_COUNT))

    def window(self, name: str, widest: tuple[float, float]) -> tuple[float, float]:
        """The range that the limits leave for a metric of the bank alone."""
        own = [limit for limit in self.limits if limit.name == name]
        return (
            max([widest[0], *(limit.bound for limit in own if limit.side == "min")]),
            min((limit.bound for limit in own if limit.side == "max"), default=widest[1]),
        )

    def swapping(self, old: Limit, new: Limit | None = None) -> Problem:
        """The problem with one limit changed or removed."""
        limits = (new if limit is old else limit for limit in self.limits)
        return replace(self, limits=tuple(limit for limit in limits if limit))


def problem_to_search(scenario: Scenario, objectives: Sequence[str] = ()) -> Problem:
    """For `size`, or with its own objectives for `pareto`."""
    with located(origin_of(scenario).name):
        settings = resolve_duties(scenario)
        options, notices = options_to_search(scenario)
        reasons = [(o, why_unsuited(o.shape, settings, strict=True)) for o in options]
        left_out = tuple((option, reason) for option, reason in reasons if reason)
        if len(left_out) == len(options):
            raise InputError(
                f"model: no type is left to search, as {left_out[0][1]}; "
                "add what it needs, or choose another model or other search.types"
            )
        suited = [option for option, reason in reasons if not reason]
        problem = _problem(settings, suited, notices, left_out=left_out)
        with located("objectives" if objectives else "search.objective"):
            for name in objectives or [problem.objective]:
                check_available(METRICS[name], settings[0])
        check_grid(problem)
    return problem


def problem_to_rate(scenario: Scenario) -> Problem:
    """For `rate`: the design is the only option."""
    with located(origin_of(scenario).name):
        settings = resolve_duties(scenario)
        option, diameter, notices = option_to_rate(scenario)
        if reason := why_unsuited(option.shape, settings, strict=False):
            raise InputError(
                f"model.efficiency: for {quoted(option.shape.name)}, {reason}; "
                "add what it needs, or choose another model"
            )
        count = scenario.design.count if scenario.design else 1
        return _problem(settings, [option], notices, rated=Choice(0, count, diameter))


def check_grid(problem: Problem) -> None:
    """Refuse a diameter grid that is over the stated limit."""
    low, high = problem.window("diameter", DIAMETERS)
    span = min(high, DIAMETERS[1]) - low
    if (
        problem.step
        and not problem.is_catalogue
        and max(span, 1e-3) > problem.step * MAX_GRID_STEPS * 1.000001
    ):
        raise InputError(
            f"search.diameter_step: the grid is over the limit of {MAX_GRID_STEPS:,} steps; use a "
            'larger step, narrower limits.diameter, or "0 mm" for a continuous diameter'
        )


def _problem(
    settings: list[Setting],
    options: list[Option],
    notices: list[Notice],
    left_out: tuple[tuple[Option, str], ...] = (),
    rated: Choice | None = None,
) -> Problem:
    base = settings[0]
    cost, search = base.scenario.cost, base.scenario.search
    of_cases = (
        in_case(found, setting.duty.name)
        for setting in settings[1:]
        for found in setting.notices
        if found.code not in [known.code for known in base.notices]
    )
    return Problem(
        duties=tuple(setting.duty for setting in settings),
        options=tuple(options),
        shapes=tuple(
            tuple(calibrated(option.shape, setting.scenario.model) for option in options)
            for setting in settings
        ),
        limits=resolve_limits(settings),
        prices=Prices(
            cost.wall_thickness.value,
            cost.steel_per_kg,
            cost.per_cyclone,
            cost.blower_per_kw,
            cost.installation_factor,
            capital_recovery(cost.interest, cost.years),
            cost.maintenance,
        ),
        objective=search.objective,
        step=search.diameter_step.value,
        notices=(*base.notices, *of_cases, *notices),
        left_out=left_out,
        rated=rated,
    )
