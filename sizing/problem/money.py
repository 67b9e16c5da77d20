"""The one rule for currencies: convert by cost.rates, or else say that nothing was converted."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sizing.errors import InputError, Notice, notice, quoted
from sizing.reading.prices import Price, currency_code, currency_of, same_currency
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.cost import Cost


def rate_of(currency: str, cost: Cost) -> float | None:
    """What one of this currency, by sign or code, is worth in cost.currency; None if unknown."""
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


def currency_doubts(cost: Cost, others: Mapping[str, float] | None = None) -> Iterator[Notice]:
    """Warnings about the prices in [cost], and about `other_prices`."""
    amounts = {f"cost.{key}": getattr(cost, key) for key in sorted(cost.model_fields_set)}
    unconverted: dict[str, list[str]] = {}
    for key, amount in {**amounts, **(others or {})}.items():
        if not isinstance(amount, Price):
            continue
        if amount.doubt:
            text = f"{key} {quoted(amount.text)} was read as {amount.doubt}"
            yield notice("decimal_point", f"{text}; a point can be decimal or part thousands.")
        if rate_of(amount.currency, cost) is None:
            unconverted.setdefault(amount.currency, []).append(key)
    if 1 <= cost.hours_per_year < 9:  # what "8.000" gives, in a file too
        text = f"cost.hours_per_year is only {cost.hours_per_year:g} h"
        yield notice("decimal_point", f"{text}; if its point parts thousands, leave it out.")
    for currency, keys in unconverted.items():
        yield notice(
            "currency",
            f"{' and '.join(keys)} {'is' if len(keys) == 1 else 'are'} in {currency} but "
            f"cost.currency is {cost.currency}; nothing was converted. Set it, or add cost.rates.",
        )
