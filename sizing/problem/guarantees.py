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
    FittedTest,
    bank_pressure_drop,
    nearest_cut_factor,
    share_emitted,
    trains_by_curve,
)
from sizing.problem.duties import CONDITIONS, ResolvedCase, overridden, resolve_case
from sizing.problem.gas import GasState
from sizing.problem.limits import Limit
from sizing.problem.memo import Memo
from sizing.scenario.scenario import Scenario, baseline_of, with_service_of
from sizing.scenario.schema.cyclones import DUST_RESULTS
from sizing.scenario.schema.quotes import Quote


@dataclass(frozen=True, eq=False)
class Guarantee:
    """What a vendor guarantees of its own bank, and the duty that it is guaranteed for."""

    limits: tuple[Limit, ...]  # each figure as it was guaranteed
    efficiencies: dict[str, float]  # what each guarantee on the dust amounts to, by its metric
    pressure_drop: float | None  # Pa
    duty: Duty
    gas: GasState
    bank: FixedBank  # with no factor from the guarantee
    cut_factors: dict[str, float]  # by grade curve, for the worst of the efficiencies
    better_factors: dict[str, dict[str, float]]  # the same for each of the others, by its metric
    drop_factor: float | None

    @property
    def efficiency(self) -> float | None:
        """The worst efficiency that any of the guarantees amounts to."""
        return min(self.efficiencies.values(), default=None)

    def covers(self, metric: str) -> bool:
        """Whether the guarantee fixes this metric in its own duty."""
        if metric in DUST_RESULTS:
            return bool(self.efficiencies)
        return metric in ("pressure_drop", "power") and self.pressure_drop is not None

    def adjusted(self, shape: Shape, models: Models) -> Shape:
        """The shape with the factors that make it perform as guaranteed under these models."""
        curve = curve_name(shape.method, models.efficiency)
        return replace(
            shape,
            cut_adjustment=self.cut_factors.get(curve, shape.cut_adjustment),
            drop_adjustment=self.drop_factor or shape.drop_adjustment,
        )

    def less(self, tests: Sequence[FittedTest]) -> Guarantee:
        """The guarantee without whatever these tests of its bank measured."""
        left = self
        if any(test.cut_factors for test in tests):
            left = replace(left, efficiencies={}, cut_factors={}, better_factors={})
        if any(test.drop_factor for test in tests):
            left = replace(left, pressure_drop=None, drop_factor=None)
        return left


def guarantees_dust(quote: Quote) -> bool:
    """Whether the quote guarantees an efficiency or an emission."""
    return any(getattr(quote, key) is not None for key in DUST_RESULTS)


def is_guaranteed(quote: Quote) -> bool:
    """Whether the quote guarantees anything."""
    return guarantees_dust(quote) or quote.pressure_drop is not None


def guarantee_scenario(scenario: Scenario) -> Scenario:
    """The scenario that the vendors answered: as it was loaded, before any override."""
    loaded = with_service_of(scenario, baseline_of(scenario).loaded or scenario)
    with located("search.guaranteed_at"):
        table = scenario.search.guaranteed_at or {}
        return overridden(loaded, table, CONDITIONS, "is no part of a duty; this")


def guarantee_case(scenario: Scenario, calibration: Calibration, memo: Memo) -> ResolvedCase:
    """The duty that the guarantees are for."""

    def resolved() -> ResolvedCase:
        resolved = resolve_case(guarantee_scenario(scenario), memo)
        return resolved._replace(duty=calibration.in_duty(resolved.duty))

    key = baseline_of(scenario).loaded, scenario.service, scenario.search.guaranteed_at, calibration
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
    """A quote's guarantee, with the factors that reproduce it under each model."""
    duty, efficiencies, limits = resolved.duty, {}, []
    if quote.efficiency is not None:
        efficiencies["efficiency"] = quote.efficiency
        limits.append(Limit("efficiency", "min", quote.efficiency, source="guarantee"))
    for key in ("outlet_loading", "emission_rate", "pressure_drop"):
        if (value := getattr(quote, key)) is None:
            continue
        scale = 1.0
        if key in DUST_RESULTS:
            reaching = duty.inlet.loading / (duty.feed.loading or 1)
            efficiencies[key] = max(0.0, 1 - share_emitted(key, value, resolved) / (reaching or 1))
            scale = resolved.gas.per_actual(value.unit)
        limits.append(
            Limit(key, "max", value.value, ((0, scale),), stated=value, source="guarantee")
        )

    def factors(efficiency: float) -> dict[str, float]:
        return {
            curve: _cut_factor(calibration.in_duty(own), own_bank, 1 - efficiency)
            for curve, (own, own_bank) in trains_by_curve(duty, bank).items()
        }

    worst = min(efficiencies.values(), default=0.0)
    drop = quote.pressure_drop.value if quote.pressure_drop else None
    return Guarantee(
        limits=tuple(limits),
        efficiencies=efficiencies,
        pressure_drop=drop,
        duty=duty,
        gas=resolved.gas,
        bank=bank,
        cut_factors=factors(worst) if efficiencies else {},
        better_factors={key: factors(own) for key, own in efficiencies.items() if own > worst},
        drop_factor=drop and drop / bank_pressure_drop(duty, bank),
    )


def _cut_factor(duty: Duty, bank: FixedBank, share: float) -> float:
    """The factor at which this share gets through, or the nearest that the model can give."""

    def escaping(factor: float) -> float:
        scaled = bank._replace(shape=replace(bank.shape, cut_adjustment=factor))
        return Train(duty, scaled).stages[-1].penetration

    return nearest_cut_factor(escaping, share)
