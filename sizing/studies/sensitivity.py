"""A sensitivity study: each input in turn is moved down and up.

At each value the chosen design is rated, and the scenario is sized afresh.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial, reduce
from typing import Any, NamedTuple

from sizing.errors import InputError, quoted
from sizing.physics.metrics import METRICS, Depends, Metric
from sizing.problem.catalogue import listed_quotes
from sizing.problem.cost import converted
from sizing.problem.duties import case_scenario, keys_in
from sizing.reading.quantity import Quantity, parse_share
from sizing.scenario.scenario import Scenario
from sizing.scenario.sweep_rows import SweepRow, SweepRows
from sizing.search.evaluation import FIRST_STAGE, Row
from sizing.studies.answer import Answer, size, with_design
from sizing.studies.sweep import Miss, Sweep, misses_of


class Perturbation(NamedTuple):
    """An input to move, and the overrides that multiply it by a factor."""

    key: str
    label: str
    overrides: Callable[[float], dict[str, Any]]  # for a factor


def perturbations(answer: Answer) -> Iterator[Perturbation]:
    """The inputs that play a part in this answer."""
    scenario, problem = answer.scenario, answer.problem
    cost, duties, terms = scenario.cost, problem.duties, [each.terms for each in problem.candidates]
    is_estimated = any(each.estimated for each in terms) or problem.prices.upstream
    yield Perturbation("gas.flow", "Flow", partial(_flow, scenario))
    in_use = {
        ("dust.sizes.scale", "Dust size"): True,
        ("dust.density", "Dust density"): True,
        ("dust.loading", "Dust loading"): any(duty.feed.loading for duty in duties),
        ("model.cut_size_scale", "Cut size error"): True,
        ("model.pressure_drop_scale", "Pressure drop error"): True,
        ("cost.electricity_per_kwh", "Electricity price"): any(
            duty.operating_data.electricity_per_watt for duty in duties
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
            yield Perturbation(key, label, partial(_scaled, scenario, key))
    has_items = any(each.per_cyclone for each in terms) or problem.prices.upstream
    if has_items and not problem.basis.extras:
        yield Perturbation("cost.per_cyclone", "Per-cyclone price", partial(_per_cyclone, scenario))
    if problem.has_quotes:
        label = "Its quoted price" if answer.candidate.quote else "Quoted prices"
        yield Perturbation("quote.price", label, partial(_quoted, answer))


def _scaled(scenario: Scenario, key: str, factor: float) -> dict[str, Any]:
    """The overrides that multiply a key in every duty, whether a case gives a value or a share."""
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
    """The overrides for another flow. The same ducts lose pressure as its square."""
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
    """The override that scales the chosen quote's price or, if an existing bank won, every one."""
    chosen, quotes = answer.candidate.quote, list(listed_quotes(answer.scenario).quotes.values())
    for index, quote in enumerate(quotes):
        if quote.price and (chosen is None or chosen.position == index + 1):
            quotes[index] = quote.model_copy(update={"price": quote.price * factor})
    return {"search.catalogue": quotes}


DEFAULT_STEP = "20 %"
_WITHOUT_FAN = {"blower.curve": "none", "blower.system_loss": "none", "cost.blower_per_kw": 0}


class Outcome(NamedTuple):
    """The result of moving one input one way."""

    change: float  # a signed share
    chosen: Row  # the rating's row
    winner: Row | None  # None when no design fits
    still_wins: bool
    shown: Row  # `chosen`, to be read on the base duty's permit basis

    @property
    def meets_limits(self) -> bool:
        """Whether `rate` would pass the chosen design. A default limit only warns."""
        return bool(self.chosen["status"] == "pass")

    @property
    def misses(self) -> Sequence[Miss]:
        """The limits that the chosen design breaks, each with the figure that breaks it."""
        return misses_of(self.chosen)


class Effect(NamedTuple):
    """An input, with the outcomes of moving it down and up."""

    input: Perturbation
    outcomes: Sequence[Outcome]

    @property
    def breaks(self) -> bool:
        """Whether either move fails a limit."""
        return not all(each.meets_limits for each in self.outcomes)

    def swing(self, metric: Metric, base: Row) -> float:
        """How far apart the two moves leave a figure of the chosen design."""
        values = [row[metric.key] for row in (base, *(each.shown for each in self.outcomes))]
        known = [value for value in values if value is not None]
        return float(max(known) - min(known)) if known else 0.0


@dataclass(frozen=True)
class Sensitivity:
    """A sensitivity study. Inputs that break a limit come first, then the most influential."""

    answer: Answer
    step: float
    metrics: list[Metric]  # the objective or the annual cost first
    effects: list[Effect]  # none if no design fits to begin with


def read_step(by: object) -> float:
    """The share to move each input by, from "20 %", 20 or 0.2."""
    try:
        step = parse_share(by.strip().removeprefix("±") if isinstance(by, str) else by)
    except InputError:
        step = math.nan
    if not 1e-6 <= step < 1:
        raise InputError(f'{quoted(by)} is not between 0 and 100 %; give a share like "20 %"')
    return step


def sensitivity(scenario: Scenario, step: float) -> Sensitivity:
    """Run the study. Plant tests and guarantees stay fitted to the scenario as it was loaded."""
    answer = size(scenario)
    metrics, design = _metrics(answer), answer.best_row
    if design is None:
        return Sensitivity(answer, step, metrics, [])
    moves = [(each, change) for each in perturbations(answer) for change in (-step, step)]
    changes = [each.overrides(1 + change) for each, change in moves]
    rated, sized = _rated(answer, changes), _swept(scenario, changes, rate=False)
    outcomes = [
        Outcome(
            change,
            chosen,
            best if best["type"] else None,
            _is_same(best, design),
            _in_base_flow(answer, chosen, 1 + change) if each.key == "gas.flow" else chosen,
        )
        for (each, change), chosen, best in zip(moves, rated, sized, strict=True)
    ]
    effects = [Effect(moves[i][0], outcomes[i : i + 2]) for i in range(0, len(moves), 2)]

    def weight(effect: Effect) -> list[float]:
        swings = (effect.swing(m, design) / (design[m.key] or 1) for m in metrics)
        return [effect.breaks, *(round(swing, 9) for swing in swings)]

    return Sensitivity(answer, step, metrics, sorted(effects, key=weight, reverse=True))


def _in_base_flow(answer: Answer, row: Row, factor: float) -> Row:
    """The row, for reading on the base duty's permit basis.

    A loading per heat input counts all the dust, so it grows with the flow that carries it.
    """
    bases = {limit.stated.unit.basis for limit in answer.problem.limits if limit.stated}
    key = METRICS["outlet_loading"].key
    return row | {key: row[key] * factor} if "heat/m3" in bases and row[key] else row


def _metrics(answer: Answer) -> list[Metric]:
    """The three metrics to show: the objective, one of the dust, and the pressure drop."""
    objective = METRICS[answer.problem.objective]
    first = METRICS["annual_cost"] if objective.depends is Depends.BANK else objective
    limited = (each.metric for each in answer.problem.limits if each.metric.depends is Depends.DUST)
    others = next(limited, METRICS["efficiency"]), METRICS["pressure_drop"], METRICS["annual_cost"]
    return list(dict.fromkeys((first, *others)))[:3]


def _rated(answer: Answer, changes: Sequence[dict[str, Any]]) -> list[Row]:
    design, quote = answer.best_row or {}, answer.candidate.quote
    bank = {"type": design["type"], "diameter": f"{design['diameter_m']} m"}
    bank |= {"count": design["count"], "quote": quote and f"#{quote.position}"}
    scenario = with_design(answer.scenario, bank)
    rows = _swept(scenario, changes, rate=True)
    for row, change in zip(rows, changes, strict=True):
        if row["status"] == "error" and answer.problem.fans:
            # A flow off the fan's curve fails the design, but the cyclones still have figures.
            (unfanned,) = _swept(scenario, [change | _WITHOUT_FAN], rate=True)
            row |= unfanned | {"status": "error", "message": row["message"]}
        row |= {key: design[key] for key in FIRST_STAGE if key in design}
    return rows


def _swept(scenario: Scenario, changes: Sequence[dict[str, Any]], *, rate: bool) -> list[Row]:
    keys = tuple(dict.fromkeys(key for change in changes for key in change))
    variants = [SweepRow(tuple(change.get(key, "") for key in keys)) for change in changes]
    sweep = Sweep(scenario, SweepRows(keys, len(variants), lambda: iter(variants)), rate)
    blank = {"vendor": None, "model": None}  # only a sweep with a catalogue has them
    return [blank | row for chunk in sweep.run() for row in chunk]


def _is_same(row: Row, design: Row) -> bool:
    keys = ("type", "vendor", "model", "count", *FIRST_STAGE)
    if any(row.get(key) != design.get(key) for key in keys):
        return False
    return math.isclose(row["diameter_m"], design["diameter_m"], rel_tol=1e-6)
