"""The inputs that a sensitivity study moves, and the overrides that move each."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import partial, reduce
from typing import Any, NamedTuple

from sizing.problem.duties import case_scenario, keys_in
from sizing.problem.money import converted
from sizing.problem.quotes import listed_quotes
from sizing.reading.quantity import Quantity
from sizing.scenario.scenario import Scenario
from sizing.studies.answer import Answer


class Input(NamedTuple):
    """Something to move."""

    key: str
    label: str
    overrides: Callable[[float], dict[str, Any]]  # for a factor


def inputs_of(answer: Answer) -> Iterator[Input]:
    """Those that play a part in this answer."""
    scenario, problem = answer.scenario, answer.problem
    cost, duties, terms = scenario.cost, problem.duties, [each.terms for each in problem.options]
    is_estimated = any(each.estimated for each in terms) or problem.prices.upstream
    yield Input("gas.flow", "Flow", partial(_flow, scenario))
    in_use = {
        ("dust.sizes.scale", "Dust size"): True,
        ("dust.density", "Dust density"): True,
        ("dust.loading", "Dust loading"): any(duty.feed.loading for duty in duties),
        ("model.cut_size_scale", "Cut size error"): True,
        ("model.pressure_drop_scale", "Pressure drop error"): True,
        ("cost.electricity_per_kwh", "Electricity price"): any(
            duty.service.electricity_per_watt for duty in duties
        ),
        ("cost.lost_dust_per_tonne", "Lost dust price"): any(duty.loses_money for duty in duties),
        ("cost.blower_per_kw", "Blower price"): problem.prices.blower_per_kw,
        ("cost.steel_per_kg", "Steel price"): (
            is_estimated and cost.basis == "steel" and problem.prices.steel_per_area
        ),
        ("cost.index", "Cost index"): is_estimated and cost.basis != "steel",
    }
    for (key, label), is_used in in_use.items():
        if is_used:
            yield Input(key, label, partial(_scaled, scenario, key))
    has_items = any(each.per_cyclone for each in terms) or problem.prices.upstream
    if has_items and not problem.basis.extras:
        yield Input("cost.per_cyclone", "Per-cyclone price", partial(_per_cyclone, scenario))
    if problem.has_quotes:
        label = "Its quoted price" if answer.option.offer else "Quoted prices"
        yield Input("quote.price", label, partial(_quoted, answer))


def _scaled(scenario: Scenario, key: str, factor: float) -> dict[str, Any]:
    """In every duty, so that a case moves whether it was typed as a value or as a per cent."""
    owners = {key: scenario}
    for number, case in enumerate(scenario.cases, 1):
        if any(f"{key}.".startswith(f"{own}.") for own in keys_in(case.set)):
            owners[f"cases.{number}.set.{key}"] = case_scenario(scenario, case)
    overrides: dict[str, Any] = {}
    for target, owner in owners.items():
        value: Any = reduce(getattr, key.split("."), owner)
        if isinstance(value, Quantity):
            overrides[target] = value.scaled_text(factor)
        elif value is not None:
            overrides[target] = converted(value, scenario.cost) * factor
        elif key == "dust.sizes.scale":
            overrides[target] = factor
    return overrides


def _flow(scenario: Scenario, factor: float) -> dict[str, Any]:
    """The ducts stay the same, so what they take of a fan's pressure goes as the flow squared."""
    ducts = _scaled(scenario, "blower.system_loss", factor**2)
    return _scaled(scenario, "gas.flow", factor) | ducts


def _per_cyclone(scenario: Scenario, factor: float) -> dict[str, Any]:
    types = {
        name: own.model_copy(update={"per_cyclone": converted(price, scenario.cost) * factor})
        for name, own in scenario.types.items()
        if (price := own.per_cyclone)
    }
    own_prices = {"types": scenario.types | types} if types else {}
    return _scaled(scenario, "cost.per_cyclone", factor) | own_prices


def _quoted(answer: Answer, factor: float) -> dict[str, Any]:
    """The chosen bid's price alone; against a bank that exists, every bid's."""
    chosen, quotes = answer.option.offer, list(listed_quotes(answer.scenario).quotes.values())
    for index, quote in enumerate(quotes):
        if quote.price and (chosen is None or chosen.position == index + 1):
            quotes[index] = quote.model_copy(update={"price": quote.price * factor})
    return {"search.catalogue": quotes}
