"""Stated and default limits, in SI, each with the duties that it holds in."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from constraints.limits import SIDES, Side, outward
from sizing.errors import InputError, located, raise_if_any
from sizing.physics.metrics import METRICS, Depends, Metric
from sizing.problem.duties import Setting, place_of
from sizing.problem.memo import Memo
from sizing.reading.quantity import Quantity
from sizing.scenario.schema.fields import Section
from sizing.scenario.schema.limits import magnitude

DEFAULTS = {"count": (1, 64), "diameter": (0.1, 5.0), "inlet_velocity": (10.0, 30.0)}


@dataclass(frozen=True)
class Limit:
    """One side of one metric."""

    name: str
    side: Side
    bound: float  # SI, on the basis that it was stated on
    # The bound in each duty is `bound` times its scale, which is 1 but for a standard volume.
    scales: tuple[tuple[int, float], ...] = ((0, 1.0),)
    default: bool = False
    stated: Quantity | None = None

    @property
    def metric(self) -> Metric:
        """What is limited."""
        return METRICS[self.name]

    @cached_property
    def duties(self) -> tuple[int, ...]:
        """Those that it holds in, by position."""
        return tuple(duty for duty, _ in self.scales)

    @property
    def key(self) -> str:
        """The dotted key that sets it."""
        return f"limits.{self.name}.{self.side}"

    def loosened(self) -> Limit:
        """Looser by one point for an efficiency, and by 5 % for anything else."""
        kind = self.metric.kind
        change = 0.01 if kind == "share" else self.bound / 20
        change = math.ceil(change) if kind == "count" else change
        bound = max(self.bound + outward(self.side) * change, 1 if kind == "count" else 0)
        return replace(self, bound=min(bound, 1.0) if kind == "share" else bound)


_DEFAULT_LIMITS = tuple(
    Limit(name, side, bound, default=True)
    for name, bounds in DEFAULTS.items()
    for side, bound in zip(SIDES, bounds, strict=True)
)


def resolve_limits(settings: Sequence[Setting], memo: Memo) -> tuple[Limit, ...]:
    """The stated limits in the order of the metrics, then the defaults that are left."""
    sections = [setting.scenario.limits for setting in settings]
    if not memo(_depend_on_the_duty, *sections):
        return memo.once(lambda: _limits(settings), _limits, *sections)
    return _limits(settings)


def _depend_on_the_duty(*sections: Section) -> bool:
    return any(METRICS[name].needs for section in sections for name in section.model_fields_set)


def _limits(settings: Sequence[Setting]) -> tuple[Limit, ...]:
    problems: list[str] = []
    stated: list[Limit] = []
    named = {name for setting in settings for name in setting.scenario.limits.model_fields_set}
    for name in (name for name in METRICS if name in named):
        with located(f"limits.{name}", problems):
            stated += [limit for side in SIDES for limit in _stated(METRICS[name], side, settings)]
    raise_if_any(problems)
    rivals = [limit for limit in stated if limit.name in DEFAULTS]
    defaults = (d for d in _DEFAULT_LIMITS if not any(_gives_way(d, limit) for limit in rivals))
    return (*stated, *defaults)


def check_available(metric: Metric, setting: Setting) -> None:
    """Refuse a metric that is null in this duty."""
    if metric.needs and not metric.needs.is_met(setting.duty):
        place = place_of(setting.duty.name)
        where = f" in {place}" if place else ""
        raise InputError(f"{metric.name} needs {metric.needs.what}{where}; add that, or drop this")


def _stated(metric: Metric, side: Side, settings: Sequence[Setting]) -> Iterator[Limit]:
    """One limit for each distinct bound that the duties state."""
    scales: dict[Quantity | float, list[tuple[int, float]]] = {}
    for index, setting in enumerate(settings):
        bound = getattr(getattr(setting.scenario.limits, metric.name), side, None)
        if bound is None or (bound in scales and metric.depends in (Depends.BANK, Depends.COST)):
            continue
        check_available(metric, setting)
        scale = setting.gas.per_actual(bound.unit) if metric.kind == "concentration" else 1.0
        scales.setdefault(bound, []).append((index, scale))
    for bound, duties in scales.items():
        quantity = bound if isinstance(bound, Quantity) else None
        yield Limit(metric.name, side, magnitude(bound), tuple(duties), stated=quantity)


def _gives_way(default: Limit, stated: Limit) -> bool:
    if stated.name != default.name:
        return False
    in_base = stated.scales[0][0] == 0
    if stated.side == default.side:
        return in_base
    # A window of no width would leave nothing to choose from, except for a count.
    room = outward(default.side) * (default.bound - stated.bound)
    contradicts = room < 0 or (room == 0 and default.name != "count")
    return contradicts and (in_base or default.metric.depends is Depends.BANK)
