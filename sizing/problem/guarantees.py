"""A bid's guarantees, as the factors at which the models give them."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sizing.errors import located
from sizing.physics.bank import Models
from sizing.physics.duty import Duty, FixedBank
from sizing.physics.efficiency import curve_name
from sizing.physics.geometry import Shape
from sizing.physics.operation import Train
from sizing.problem.calibration import (
    Calibration,
    cut_factor,
    drop_of,
    duties_by_curve,
    share_emitted,
)
from sizing.problem.duties import CONDITIONS, ResolvedCase, overridden, resolve_case
from sizing.problem.memo import Memo
from sizing.scenario.scenario import Scenario, baseline_of
from sizing.scenario.schema.quotes import Quote

_WIDEST_FACTOR = 1e8  # enough for a claim of 100 %


@dataclass(frozen=True, eq=False)
class Guarantee:
    """What a vendor promises of its own bank, and the duty that the promise is for."""

    efficiency: float | None
    pressure_drop: float | None  # Pa
    duty: Duty
    bank: FixedBank  # with no factor from the promise
    cut_factors: dict[str, float]  # by grade curve
    drop_factor: float | None

    def adjusted(self, shape: Shape, models: Models) -> Shape:
        """The shape that performs as promised under these models."""
        curve = curve_name(shape.method, models.efficiency)
        return replace(
            shape,
            cut_adjustment=self.cut_factors.get(curve, shape.cut_adjustment),
            drop_adjustment=self.drop_factor or shape.drop_adjustment,
        )


def is_guaranteed(quote: Quote) -> bool:
    """Whether the bid promises anything."""
    promises = quote.efficiency, quote.outlet_loading, quote.emission_rate, quote.pressure_drop
    return any(promise is not None for promise in promises)


def guarantee_scenario(scenario: Scenario) -> Scenario:
    """The scenario that the vendors answered: as it was loaded, before any override."""
    loaded = baseline_of(scenario).loaded or scenario
    with located("search.guaranteed_at"):
        table = scenario.search.guaranteed_at or {}
        return overridden(loaded, table, CONDITIONS, "is no part of a duty; this")


def guarantee_case(scenario: Scenario, calibration: Calibration, memo: Memo) -> ResolvedCase:
    """The duty that the guarantees are for."""

    def resolved() -> ResolvedCase:
        setting = resolve_case(guarantee_scenario(scenario), memo)
        return setting._replace(duty=calibration.in_duty(setting.duty))

    key = baseline_of(scenario).loaded, scenario.search.guaranteed_at, calibration
    return memo.once(resolved, guarantee_case, *key)


def nearest_type(shapes: Sequence[Shape], quote: Quote, setting: ResolvedCase) -> Shape:
    """The one whose pressure drop, at the bid's size, is nearest the guarantee."""
    assert quote.quantity and quote.diameter and quote.pressure_drop
    size, promised = (quote.quantity, quote.diameter.value), quote.pressure_drop.value
    drops = [drop_of(setting.duty, FixedBank(shape, *size)) for shape in shapes]
    return shapes[min(range(len(shapes)), key=lambda i: abs(math.log(drops[i] / promised)))]


def guarantee_of(
    quote: Quote, bank: FixedBank, setting: ResolvedCase, calibration: Calibration
) -> Guarantee:
    """Solve each model's factor once."""
    duty, efficiency = setting.duty, quote.efficiency
    for key in ("outlet_loading", "emission_rate"):
        if (value := getattr(quote, key)) is not None:  # all are promised, so the best one holds
            reaching = duty.inlet.loading / (duty.feed.loading or 1)
            implied = 1 - share_emitted(key, value, setting) / (reaching or 1)
            efficiency = max(efficiency or 0.0, implied)
    drop = quote.pressure_drop.value if quote.pressure_drop else None
    views = {} if efficiency is None else duties_by_curve(duty, bank.shape)
    views = {curve: calibration.in_duty(own) for curve, own in views.items()}
    return Guarantee(
        efficiency,
        drop,
        duty,
        bank,
        {curve: _cut_factor(own, bank, 1 - (efficiency or 0)) for curve, own in views.items()},
        drop and drop / drop_of(duty, bank),
    )


def _cut_factor(duty: Duty, bank: FixedBank, share: float) -> float:
    """A figure beyond the model's reach gets the nearest that it can give."""

    def escaping(factor: float) -> float:
        scaled = bank._replace(shape=replace(bank.shape, cut_adjustment=factor))
        return Train(duty, scaled).stages[-1].penetration

    nearest = _WIDEST_FACTOR if share > escaping(1) else 1 / _WIDEST_FACTOR
    return cut_factor(escaping, share, _WIDEST_FACTOR) or nearest
