"""The scenario's prices, in its own currency."""

from __future__ import annotations

from collections.abc import Sequence

from sizing.errors import InputError
from sizing.physics.cost import capital_recovery, purchase
from sizing.physics.prices import BASES, STEEL_DENSITY, Prices
from sizing.problem.duties import Setting
from sizing.problem.memo import Memo
from sizing.problem.money import converted, rate_of
from sizing.problem.options import Option, terms_of
from sizing.scenario.schema.cost import MATERIALS, Cost


def resolve_prices(base: Setting, options: Sequence[Option], memo: Memo) -> Prices:
    """An existing fan costs nothing, and an upstream bank only if it says so."""
    scenario, cost = base.scenario, base.scenario.cost
    prices = memo(_prices, cost)
    if not (scenario.upstream or scenario.blower.curve or cost.basis != "steel"):
        return prices
    banks = zip(scenario.upstream, base.duty.stages, strict=True)
    priced = [stage for bank, stage in banks if bank.priced]
    is_estimated = priced or not options[0].offer
    if is_estimated and BASES[cost.basis].source and not prices.dollar_index:
        raise InputError(
            f'cost.basis: "{cost.basis}" is in US dollars; add cost.rates = {{ USD = 0.92 }}, '
            f"with what a dollar is worth in {cost.currency}"
        )
    if priced:
        items = (
            purchase(stage.bank, BASES[cost.basis], prices, terms_of(stage.built.shape, scenario))
            for stage in priced
        )
        prices = prices._replace(upstream=float(sum(sum(each.values()) for each in items)))
    return prices._replace(blower_per_kw=0.0) if scenario.blower.curve else prices


def material_factor(cost: Cost) -> float:
    """The body's price over carbon steel's."""
    return cost.material_factor or MATERIALS[cost.material]


def _prices(cost: Cost) -> Prices:
    steel = converted(cost.steel_per_kg, cost)
    return Prices(
        steel_per_area=cost.wall_thickness.value * STEEL_DENSITY * steel,
        dollar_index=cost.index * (rate_of("USD", cost) or 0.0) if cost.basis != "steel" else 0.0,
        material_factor=material_factor(cost),
        blower_per_kw=converted(cost.blower_per_kw, cost),
        installation_factor=cost.installation_factor,
        recovery=capital_recovery(cost.interest, cost.years),
        maintenance=cost.maintenance,
    )
