"""Stated and default limits, in SI, each with the duties that it holds in."""

from __future__ import annotations

import math
from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TypeAlias

from constraints.limits import SIDES, Side, outward
from sizing.errors import InputError, located, raise_if_any
from sizing.physics.fan import Fan
from sizing.physics.metrics import METRICS, PLOT, Depends, Metric
from sizing.problem.cost import converted
from sizing.problem.duties import ResolvedCase, keys_in, place_of
from sizing.problem.memo import Memo
from sizing.reading.quantity import Quantity
from sizing.scenario.defaults import SERVICES
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import MAX_COUNT, Section
from sizing.scenario.schema.limits import magnitude

NOTHING = 1e-9  # Pa: what a fan with no pressure left has, as a bound of 0 would not scale
DEFAULTS = {"count": (1, 64), "diameter": (0.1, 5.0), "inlet_velocity": (10.0, 30.0)}


@dataclass(frozen=True)
class Limit:
    """A minimum or a maximum on one metric."""

    name: str
    side: Side
    bound: float  # SI, on the basis that it was stated on
    # The bound in each duty is `bound` times its scale, which is 1 except for a fan or a
    # permit's basis.
    scales: tuple[tuple[int, float], ...] = ((0, 1.0),)
    default: bool = False
    stated: Quantity | None = None
    source: str = "scenario"  # or "fan", "quote", "guarantee", or "service" for a default
    keys: tuple[str, ...] = ()  # the dotted keys that set it, a case's own included
    # With a confidence, each duty's worst-case copy is this many places after it.
    worst_case_offset: int = 0
    sides: tuple[float, ...] = ()  # of a plot, in m; its bound is a factor on them

    @property
    def metric(self) -> Metric:
        """The metric that is limited."""
        return PLOT if self.name == "plot" else METRICS[self.name]

    @cached_property
    def duty_scales(self) -> tuple[tuple[int, float], ...]:
        """The position and scale of each duty that it holds in, worst-case duties included."""
        worst_case_duties = self.scales if self.worst_case_offset else ()
        return (
            *self.scales,
            *((duty + self.worst_case_offset, by) for duty, by in worst_case_duties),
        )

    @cached_property
    def batch_key(self) -> Hashable:
        """Everything about the limit but its numbers.

        The bound on a count is included, because it decides the shape of the search's arrays.
        """
        count = self.bound if self.name == "count" else None
        return (
            self.name,
            self.side,
            self.default,
            self.source,
            count,
            *(duty for duty, _ in self.duty_scales),
        )

    @property
    def key(self) -> str:
        """The dotted key that sets it."""
        if self.sides:
            return "layout.plot"
        elsewhere = {
            "fan": "blower.curve",
            "quote": "search.catalogue",
            "guarantee": "its guarantee",
        }
        return elsewhere.get(self.source, f"limits.{self.name}.{self.side}")

    @property
    def side_word(self) -> str:
        """The word "minimum" or "maximum"."""
        return "minimum" if self.side == "min" else "maximum"

    @property
    def has_own_basis(self) -> bool:
        """Whether it was stated on a permit's basis, which its scales convert."""
        return self.stated is not None and bool(self.metric.needs) and not self.stated.unit.is_plain

    def in_duty(self, duty: int, scale: float) -> tuple[Limit, float]:
        """The limit and its scale in one duty. A fan's limit has a different bound in each."""
        if self.source != "fan":
            return self, scale
        return replace(self, bound=self.bound * scale, scales=((duty, 1.0),)), 1.0

    @property
    def is_performance_limit(self) -> bool:
        """Whether it keeps a predicted figure from being too bad, as a minimum efficiency does."""
        return self.metric.is_uncertain and (self.side == "max") == (self.metric.sense > 0)

    @property
    def is_usual_velocity(self) -> bool:
        """Whether it is the ordinary default on velocity, which has a warning of its own."""
        return self.default and self.name == "inlet_velocity" and self.source != "service"

    @property
    def limits_escaping_dust(self) -> bool:
        """Whether it is a performance limit on an efficiency, an emission or the cut size."""
        return self.metric.depends is Depends.DUST and self.is_performance_limit

    def loosened(self) -> Limit:
        """The limit loosened by one point for an efficiency, or by 5 % for anything else."""
        kind = self.metric.kind
        change = 0.01 if kind == "share" else self.bound / 20
        change = math.ceil(change) if kind == "count" else change
        bound = max(self.bound + outward(self.side) * change, 1 if kind == "count" else 0)
        return replace(self, bound=min(bound, 1.0) if kind == "share" else bound)


Limits: TypeAlias = tuple[Limit, ...]
_DEFAULT_LIMITS = tuple(
    Limit(name, side, bound, default=True)
    for name, bounds in DEFAULTS.items()
    for side, bound in zip(SIDES, bounds, strict=True)
)


def resolve_limits(cases: Sequence[ResolvedCase], fans: Mapping[int, Fan], memo: Memo) -> Limits:
    """The stated limits in the order of the metrics, a fan's, a plot's, and then the defaults."""
    scenario = cases[0].scenario
    sections = [resolved.scenario.limits for resolved in cases]
    is_scaled = memo(_depend_on_the_duty, *sections)
    if fans or is_scaled:
        return _limits(cases, fans)
    built = scenario.design if scenario.design and scenario.design.existing else None
    key = (
        scenario.service,
        scenario.layout,
        scenario.search,
        built,
        scenario.cost,
        scenario.cases,
        *sections,
    )
    return memo.once(lambda: _limits(cases, fans), _limits, *key)


def _depend_on_the_duty(*sections: Section) -> bool:
    return any(METRICS[name].needs for section in sections for name in section.model_fields_set)


def _limits(cases: Sequence[ResolvedCase], fans: Mapping[int, Fan]) -> Limits:
    problems: list[str] = []
    stated: list[Limit] = []
    named = {name for resolved in cases for name in resolved.scenario.limits.model_fields_set}
    for name in filter(named.__contains__, METRICS):
        with located(f"limits.{name}", problems):
            stated += [limit for side in SIDES for limit in _stated(METRICS[name], side, cases)]
    raise_if_any(problems)
    if fans:
        left = {i: max(fan.available(cases[i].duty.feed.flow), NOTHING) for i, fan in fans.items()}
        bound = max(left.values())
        scales = tuple((duty, own / bound) for duty, own in left.items())
        stated.append(Limit("pressure_drop", "max", bound, scales, source="fan"))
    scenario = cases[0].scenario
    if plot := scenario.layout.plot:
        stated.append(Limit("plot", "max", 1.0, sides=tuple(side.value for side in plot)))
    of_service, ordinary = (
        [default for default in defaults if not any(_gives_way(default, s) for s in stated)]
        for defaults in (_service_limits(scenario), _defaults(scenario))
    )
    # The service's limits don't hold for an existing bank, which keeps the ordinary ones.
    if not (scenario.design and scenario.design.existing):
        replaced = {limit.key for limit in of_service}
        ordinary = [limit for limit in ordinary if limit.key not in replaced]
    order = [limit.key for limit in _DEFAULT_LIMITS]
    return (*stated, *sorted([*of_service, *ordinary], key=lambda limit: order.index(limit.key)))


def service_counts(scenario: Scenario) -> tuple[int, ...]:
    """The counts that the service supplies. It supplies none for quotes, or beside a list."""
    if not scenario.service or scenario.search.counts or scenario.search.catalogue is not None:
        return ()
    return tuple(SERVICES[scenario.service].counts)


def _service_limits(scenario: Scenario) -> Iterator[Limit]:
    """The default limits that the service supplies. It supplies none for quotes."""
    if not scenario.service or scenario.search.catalogue is not None:
        return
    if counts := service_counts(scenario):
        yield Limit("count", "max", counts[-1], default=True, source="service")
    for name, bounds in SERVICES[scenario.service].limits.items():
        if not (name == "diameter" and scenario.search.diameters):
            sides = (side for side in SIDES if side in bounds)
            yield from (Limit(name, s, bounds[s], default=True, source="service") for s in sides)


def _defaults(scenario: Scenario) -> Iterator[Limit]:
    """The default limits.

    A list of counts or diameters replaces the default on it, and an existing bank may be doubled.
    """
    listed = {"count": scenario.search.counts, "diameter": scenario.search.diameters}
    design = scenario.design if scenario.design and scenario.design.existing else None
    for limit in _DEFAULT_LIMITS:
        if design and limit.key == "limits.count.max":
            limit = replace(limit, bound=min(max(limit.bound, 2 * design.count), MAX_COUNT))
        if not listed.get(limit.name):
            yield limit


def check_available(metric: Metric, resolved: ResolvedCase) -> None:
    """Refuse a metric that is null in this duty."""
    if metric.needs and not metric.needs.is_met(resolved.duty):
        place = place_of(resolved.duty.name)
        where = f" in {place}" if place else ""
        raise InputError(f"{metric.name} needs {metric.needs.what}{where}; add that, or drop this")


def _stated(metric: Metric, side: Side, cases: Sequence[ResolvedCase]) -> Iterator[Limit]:
    """One limit for each distinct bound that the duties state."""
    scales: dict[Quantity | float, list[tuple[int, float]]] = {}
    for index, resolved in enumerate(cases):
        bound = getattr(getattr(resolved.scenario.limits, metric.name), side, None)
        if bound is None or (bound in scales and metric.depends in (Depends.BANK, Depends.COST)):
            continue
        check_available(metric, resolved)
        scale = resolved.gas.per_actual(bound.unit) if metric.needs and metric.sense > 0 else 1.0
        scales.setdefault(bound, []).append((index, scale))
    scenario = cases[0].scenario
    for bound, duties in scales.items():
        quantity = bound if isinstance(bound, Quantity) else None
        value = converted(magnitude(bound), scenario.cost) if metric.split else magnitude(bound)
        keys = (_key(scenario, duty, f"limits.{metric.name}.{side}") for duty, _ in duties)
        yield Limit(
            metric.name,
            side,
            value,
            tuple(duties),
            False,
            quantity,
            keys=tuple(dict.fromkeys(keys)),
        )


def _key(scenario: Scenario, duty: int, key: str) -> str:
    """The dotted key that sets a limit in a duty: the case's own override, if it has one."""
    own = keys_in(scenario.cases[duty - 1].set) if duty else {}
    return f"cases.{duty}.set.{key}" if any(map(key.startswith, own)) else key


def _gives_way(default: Limit, stated: Limit) -> bool:
    """Whether a stated limit replaces a default, or contradicts it and so removes it."""
    if stated.name != default.name:
        return False
    in_base = stated.scales[0][0] == 0
    if stated.side == default.side:
        return in_base
    # A window of no width would leave nothing to choose from, except for a count.
    room = outward(default.side) * (default.bound - stated.bound)
    contradicts = room < 0 or (room == 0 and default.name != "count")
    return contradicts and (in_base or default.metric.depends is Depends.BANK)
