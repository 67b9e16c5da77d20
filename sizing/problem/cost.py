"""The scenario's prices, converted to its own currency."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from typing import TYPE_CHECKING

from sizing.errors import InputError, WarningMessage, quoted, warning
from sizing.physics.cost import (
    BASES,
    Prices,
    PurchaseTerms,
    capital_recovery,
    purchase,
)
from sizing.physics.geometry import STEEL_DENSITY, Shape
from sizing.problem.memo import Memo
from sizing.reading.prices import Price, currency_code, currency_of, same_currency
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.cost import MATERIALS, Cost

if TYPE_CHECKING:
    from sizing.problem.candidates import Candidate
    from sizing.problem.duties import ResolvedCase


def rate_of(currency: str, cost: Cost) -> float | None:
    """The exchange rate of a currency, given by sign or code, in cost.currency; None if unknown."""
    code = currency_code(currency)
    if code in cost.rates:
        return cost.rates[code]
    if same_currency(code, cost.currency):
        return 1.0
    rates = {rate for other, rate in cost.rates.items() if same_currency(code, other)}
    return rates.pop() if len(rates) == 1 else None


def missing_rate(currency: str, cost: Cost) -> InputError:
    """The error for a currency that must be converted and can't be."""
    code = currency_code(currency)
    key = code if code.isascii() and code.isalpha() else f'"{code}"'
    return InputError(
        f"cost.rates: has no rate for {code}; add {key} = what one is worth in {cost.currency}"
    )


def converted(amount: float, cost: Cost) -> float:
    """A price typed in the scenario, in cost.currency. With no rates it is taken as it is."""
    currency = currency_of(amount)
    rate = rate_of(currency, cost) if currency else 1.0
    if rate is None and cost.rates:
        raise missing_rate(currency, cost)
    return float(amount) * (rate or 1.0)


def other_prices(scenario: Scenario) -> dict[str, float]:
    """The amounts of money outside [cost] and the catalogue, by key."""
    found = {
        f"limits.{name}.{side}": getattr(band, side)
        for name in ("capital_cost", "annual_cost")
        if (band := getattr(scenario.limits, name))
        for side in ("min", "max")
    }
    for name, own in scenario.types.items():
        found |= {f"types.{name}.{key}": value for key, value in own}
    return {key: value for key, value in found.items() if isinstance(value, Price)}


def currency_warnings(
    cost: Cost, others: Mapping[str, float] | None = None
) -> Iterator[WarningMessage]:
    """Warnings about the currencies and decimal points of the scenario's prices."""
    amounts = {f"cost.{key}": getattr(cost, key) for key in sorted(cost.model_fields_set)}
    unconverted: dict[str, list[str]] = {}
    for key, amount in {**amounts, **(others or {})}.items():
        if not isinstance(amount, Price):
            continue
        if amount.guessed_value:
            text = f"{key} {quoted(amount.text)} was read as {amount.guessed_value}"
            yield warning("decimal_point", f"{text}; a point can be decimal or part thousands.")
        if rate_of(amount.currency, cost) is None:
            unconverted.setdefault(amount.currency, []).append(key)
    if 1 <= cost.hours_per_year < 9:  # what "8.000" gives, in a file too
        text = f"cost.hours_per_year is only {cost.hours_per_year:g} h"
        yield warning("decimal_point", f"{text}; if its point parts thousands, leave it out.")
    for currency, keys in unconverted.items():
        yield warning(
            "currency",
            f"{' and '.join(keys)} {'is' if len(keys) == 1 else 'are'} in {currency} but "
            f"cost.currency is {cost.currency}; nothing was converted. Set it, or add cost.rates.",
        )


def resolve_prices(base: ResolvedCase, candidates: Sequence[Candidate], memo: Memo) -> Prices:
    """The prices of a problem.

    An existing fan costs nothing, and an upstream bank is counted only if it says `priced`.
    """
    scenario, cost = base.scenario, base.scenario.cost
    prices = memo(_prices, cost)
    if not (scenario.upstream or scenario.blower.curve or cost.basis != "steel"):
        return prices
    banks = zip(scenario.upstream, base.duty.stages, strict=True)
    priced = [stage for bank, stage in banks if bank.priced]
    is_estimated = priced or not candidates[0].quote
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


def terms_of(shape: Shape, scenario: Scenario) -> PurchaseTerms:
    """The purchase terms of a cyclone that no vendor has quoted for."""
    own = scenario.types[shape.name].per_cyclone if shape.name in scenario.types else None
    return PurchaseTerms(
        converted(scenario.cost.per_cyclone if own is None else own, scenario.cost)
    )


def material_factor(cost: Cost) -> float:
    """The price of a body as a multiple of its price in carbon steel."""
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
