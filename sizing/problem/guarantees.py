"""A quote's guarantees, and the factors at which the models reproduce them."""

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
    bank_pressure_drop,
    duties_by_curve,
    share_emitted,
    solve_cut_factor,
)
from sizing.problem.duties import CONDITIONS, ResolvedCase, overridden, resolve_case
from sizing.problem.memo import Memo
from sizing.scenario.scenario import Scenario, baseline_of
from sizing.scenario.schema.cyclones import DUST_RESULTS
from sizing.scenario.schema.quotes import Quote

_WIDEST_FACTOR = 1e8  # enough for a claim of 100 %


@dataclass(frozen=True, eq=False)
class Guarantee:
    """What a vendor guarantees of its own bank, and the duty that it is guaranteed for."""

    efficiency: float | None
    pressure_drop: float | None  # Pa
    duty: Duty
    bank: FixedBank  # with no factor from the guarantee
    cut_factors: dict[str, float]  # by grade curve
    drop_factor: float | None

    def adjusted(self, shape: Shape, models: Models) -> Shape:
        """The shape with the factors that make it perform as guaranteed under these models."""
        curve = curve_name(shape.method, models.efficiency)
        return replace(
            shape,
            cut_adjustment=self.cut_factors.get(curve, shape.cut_adjustment),
            drop_adjustment=self.drop_factor or shape.drop_adjustment,
        )


def guarantees_dust(quote: Quote) -> bool:
    """Whether the quote guarantees an efficiency or an emission."""
    return any(getattr(quote, key) is not None for key in DUST_RESULTS)


def is_guaranteed(quote: Quote) -> bool:
    """Whether the quote guarantees anything."""
    return guarantees_dust(quote) or quote.pressure_drop is not None


def guarantee_scenario(scenario: Scenario) -> Scenario:
    """The scenario that the vendors answered: as it was loaded, before any override."""
    loaded = baseline_of(scenario).loaded or scenario
    with located("search.guaranteed_at"):
        table = scenario.search.guaranteed_at or {}
        return overridden(loaded, table, CONDITIONS, "is no part of a duty; this")


def guarantee_case(scenario: Scenario, calibration: Calibration, memo: Memo) -> ResolvedCase:
    """The duty that the guarantees are for."""

    def resolved() -> ResolvedCase:
        resolved = resolve_case(guarantee_scenario(scenario), memo)
        return resolved._replace(duty=calibration.in_duty(resolved.duty))

    key = baseline_of(scenario).loaded, scenario.search.guaranteed_at, calibration
    return memo.once(resolved, guarantee_case, *key)


def nearest_type(shapes: Sequence[Shape], quote: Quote, resolved: ResolvedCase) -> Shape:
    """The shape whose pressure drop, at the quoted size, is nearest to the guaranteed one."""
    assert quote.quantity and quote.diameter and quote.pressure_drop
    size, guaranteed = (quote.quantity, quote.diameter.value), quote.pressure_drop.value
    drops = [bank_pressure_drop(resolved.duty, FixedBank(shape, *size)) for shape in shapes]
    return shapes[min(range(len(shapes)), key=lambda i: abs(math.log(drops[i] / guaranteed)))]


def guarantee_of(
    quote: Quote, bank: FixedBank, resolved: ResolvedCase, calibration: Calibration
) -> Guarantee:
    """A quote's guarantee, with the factor that reproduces it under each model."""
    duty, efficiency = resolved.duty, quote.efficiency
    for key in ("outlet_loading", "emission_rate"):
        if (value := getattr(quote, key)) is not None:  # all are guaranteed, so the best one holds
            reaching = duty.inlet.loading / (duty.feed.loading or 1)
            implied = 1 - share_emitted(key, value, resolved) / (reaching or 1)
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
        drop and drop / bank_pressure_drop(duty, bank),
    )


def _cut_factor(duty: Duty, bank: FixedBank, share: float) -> float:
    """The factor at which this share gets through, or the nearest that the model can give."""

    def escaping(factor: float) -> float:
        scaled = bank._replace(shape=replace(bank.shape, cut_adjustment=factor))
        return Train(duty, scaled).stages[-1].penetration

    nearest = _WIDEST_FACTOR if share > escaping(1) else 1 / _WIDEST_FACTOR
    return solve_cut_factor(escaping, share, _WIDEST_FACTOR) or nearest
