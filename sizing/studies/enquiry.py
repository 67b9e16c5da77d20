"""What a vendor is asked for: the duties as they reach its bank, and what that bank must do.

Nothing is searched and no catalogue is read, so there is no design or quote here to give away.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from sizing.errors import InputError, WarningMessage, located, warning
from sizing.physics.duty import Duty
from sizing.physics.metrics import Depends
from sizing.physics.size_distribution import Distribution, aerodynamic_factor
from sizing.physics.size_fractions import SizeFraction
from sizing.physics.stream import Stream
from sizing.problem.calibration import calibration_of
from sizing.problem.dust import given_sizes
from sizing.problem.duties import ResolvedCase, in_case, keys_in, resolve_cases
from sizing.problem.fans import resolve_fans
from sizing.problem.guarantees import guarantee_case
from sizing.problem.limits import Limit, resolve_limits
from sizing.problem.memo import Memo
from sizing.problem.warnings import input_warnings
from sizing.scenario.scenario import Scenario, origin_of

_PARTS = {
    "efficiency": SizeFraction.ALL,
    "pm10_efficiency": SizeFraction.PM10,
    "pm2_5_efficiency": SizeFraction.PM2_5,
}
_MOST_CLASSES = 130  # an instrument's table is given whole
_ROUND_SIZES = np.outer(10.0 ** np.arange(-9, 1), (1, 1.5, 2, 3, 5, 7)).ravel()  # m
_TAIL = 1e-3  # of the mass, beyond which round sizes stop


class Requirement(NamedTuple):
    """A limit, as it falls on the vendor's own bank in one duty."""

    limit: Limit
    bound: float  # SI, on the basis that it was stated on
    per_actual: float  # from that basis to actual conditions


class Condition(NamedTuple):
    """One duty, at the inlet of the vendor's bank."""

    setting: ResolvedCase
    sizes: Distribution  # of the kind that was given
    is_aerodynamic: bool
    is_tabulated: bool
    requirements: list[Requirement]

    @property
    def table(self) -> Distribution:
        """The classes as they were given; for a formula, classes between round sizes."""
        if self.is_tabulated:
            return self.sizes
        passing = np.array([self.sizes.below(size)[1].sum() for size in _ROUND_SIZES])
        first, last = np.searchsorted(passing, (_TAIL, 1 - _TAIL))
        kept = slice(max(first - 1, 0), last + 1)
        return Distribution.from_passing(_ROUND_SIZES[kept], np.minimum(passing[kept], 1))


@dataclass(frozen=True)
class Enquiry:
    """The duties to send to vendors, with the base duty first, and warnings for the buyer alone."""

    scenario: Scenario
    conditions: list[Condition]
    warnings: list[WarningMessage]


def enquiry(scenario: Scenario) -> Enquiry:
    """The enquiry for a scenario. A case that changes only a model or a price is left out."""
    memo = Memo()
    with located(origin_of(scenario).name):
        cases, calibration = resolve_cases(scenario, memo), calibration_of(scenario, memo)
        limits = resolve_limits(cases, resolve_fans(cases, memo), memo)
    guaranteed_inlet = None
    with suppress(InputError):  # the overrides may be what corrects the file
        guaranteed_inlet = guarantee_case(scenario, calibration, memo).duty.inlet
    conditions = [
        _condition(resolved._replace(duty=calibration.in_duty(resolved.duty)), position, limits)
        for position, resolved in enumerate(cases)
        if not position or _is_another_duty(scenario, position, {"model", "cost"})
    ]
    warnings = [
        *input_warnings(cases, calibration, memo),
        *_enquiry_warnings(conditions, guaranteed_inlet),
    ]
    return Enquiry(scenario, conditions, warnings)


def feed_conditions(scenario: Scenario, limits: Sequence[Limit]) -> dict[int, Condition]:
    """Each duty ahead of any upstream bank, by position. A change of price alone is no duty."""
    return {
        position: _condition(
            resolved._replace(duty=replace(resolved.duty, upstream=())), position, limits
        )
        for position, resolved in enumerate(resolve_cases(scenario, Memo()))
        if not position or _is_another_duty(scenario, position, {"cost"})
    }


def _is_another_duty(scenario: Scenario, position: int, ignored_sections: set[str]) -> bool:
    case = scenario.cases[position - 1]
    sections = {key.split(".")[0] for key in keys_in(case.set)}
    return bool(case.in_service < 1 or case.hours_per_year or sections - ignored_sections)


def _condition(resolved: ResolvedCase, position: int, limits: Sequence[Limit]) -> Condition:
    duty, scenario = resolved.duty, resolved.scenario
    given, is_aerodynamic, _ = given_sizes(scenario.dust.sizes, origin_of(scenario))
    factor = aerodynamic_factor(duty.particles.density) if is_aerodynamic else 1.0
    own = [
        limit.in_duty(position, scale)
        for limit in limits
        for held_in, scale in limit.scales
        if held_in == position and not limit.default and limit.metric.depends is not Depends.COST
    ]
    return Condition(
        resolved,
        duty.inlet_sizes.scaled(factor),
        is_aerodynamic,
        isinstance(given, Distribution) and len(given.sizes) <= _MOST_CLASSES,
        [
            Requirement(limit, max(0.0, _bound_after_upstream(limit, duty)), scale)
            for limit, scale in own
        ],
    )


def _bound_after_upstream(limit: Limit, duty: Duty) -> float:
    """The part of a limit on the whole train that the upstream banks leave for the vendor's."""
    if not duty.upstream:
        return limit.bound
    if limit.name in _PARTS:
        reaching = float(duty.portion(_PARTS[limit.name]).reaching.sum())
        return 1 - (1 - limit.bound) / reaching if reaching else 0.0
    drop = float(duty.operating_data.upstream_pressure_drop)
    taken = {"pressure_drop": drop, "power": drop * duty.feed.flow / duty.blower_efficiency}
    return limit.bound - taken.get(limit.name, 0.0)


def _enquiry_warnings(
    conditions: Sequence[Condition], guaranteed_inlet: Stream | None
) -> Iterator[WarningMessage]:
    base = conditions[0].setting
    if repr(guaranteed_inlet) != repr(base.duty.inlet):  # as text, an unknown temperature is equal
        yield warning(
            "enquiry_duty",
            "`size` will take the guarantees to be for another duty than this enquiry's. Put "
            "the change in the scenario's file, or in search.guaranteed_at.",
        )
    search = base.scenario.search
    lists = [f"search.{key}" for key in ("types", "counts", "diameters") if getattr(search, key)]
    if lists and search.judge_bids_on == "model":
        yield warning(
            "enquiry_lists",
            f"Vendors are not told of your lists ({', '.join(lists)}), but `size` leaves out a "
            'bid that is not on them. Compare bids with search.judge_bids_on = "guarantees".',
        )
    for condition in conditions:
        for limit, bound, _ in condition.requirements:
            if limit.side == "max" and bound < 1e-6 and limit.name in ("pressure_drop", "power"):
                text = f"{limit.key} leaves the bank no {limit.metric.phrase}, so no bid can pass."
                yield in_case(warning("nothing_left", text), condition.setting.duty.name)
