"""An enquiry's duties and requirements, as rows of a label, a unit and a cell for each duty."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from sizing.output.display import Display, Scale
from sizing.output.excel.sheet import Cell, Number
from sizing.physics.size_distribution import PERCENTILES
from sizing.problem.limits import Limit
from sizing.reading.quantity import parse_unit
from sizing.studies.enquiry import Condition, Requirement

_LABELS = {
    "count": "Number of cyclones",
    "diameter": "Body diameter",
    "efficiency": "Efficiency, by mass",
    "power": "Fan power for the bank",
    "height": "Height of a body, barrel and cone",
    "footprint": "Footprint, as number × diameter²",
    "body_mass": "Mass of all the bodies alone",
    "saltation_ratio": "Inlet over saltation velocity",
}


class Line(NamedTuple):
    """One quantity in every duty."""

    label: str
    unit: str
    cells: list[Cell]


def _line(label: str, scale: Scale, values: Sequence[float | None]) -> Line:
    known = [None if value is None or math.isnan(value) else value for value in values]
    cells: list[Cell] = [None if v is None else Number.trimmed(scale.of(v)) for v in known]
    return Line(label, scale.symbol, cells)


def _unit(kind: str, symbol: str) -> Scale:
    return Scale(kind, symbol, parse_unit(kind, symbol).factor)


def duty_lines(conditions: Sequence[Condition], display: Display) -> list[Line]:
    """The gas, the dust and the running, without what no duty gives."""
    return [*gas_lines(conditions, display), *dust_lines(conditions, display)]


def gas_lines(conditions: Sequence[Condition], display: Display) -> list[Line]:
    """The gas, without what no duty gives."""
    return [line for line in _gas(conditions, display) if any(line.cells)]


def dust_lines(conditions: Sequence[Condition], display: Display) -> list[Line]:
    """The dust and the running, without what no duty gives."""
    lines = (*_dust(conditions, display), *_running(conditions))
    return [line for line in lines if any(line.cells)]


def _gas(conditions: Sequence[Condition], display: Display) -> Iterator[Line]:
    gases, scale = [each.setting.gas for each in conditions], display.scale
    flows = [each.setting.duty.feed.flow for each in conditions]
    is_us = display.units == "us"
    yield _line("Gas flow, actual", scale("flow"), flows)
    basis, symbol = ("scf", "scfm") if is_us else ("Nm3", "Nm³/h")
    standard = display.show("temperature", gases[0].standard_temperature(basis), trim=True)
    yield _line(
        f"Gas flow, wet, at {standard} and 1 atm",
        _unit("flow", symbol),
        [flow * gas.standard_per_actual(basis) for flow, gas in zip(flows, gases, strict=True)],
    )
    yield _line("Temperature", scale("temperature"), [gas.temperature for gas in gases])
    yield _line("Pressure, absolute", scale("pressure"), [gas.pressure for gas in gases])
    sites = [gas.given.altitude.value if gas.given.altitude else None for gas in gases]
    yield _line("Site altitude", scale("height"), sites)
    yield _line("Gas density", scale("density"), [gas.density for gas in gases])
    yield _line("Gas viscosity", scale("viscosity"), [gas.viscosity for gas in gases])
    if not any(gas.given.composition or gas.given.density for gas in gases):
        yield Line("Gas taken as", "", ["humid air" if gas.water else "dry air" for gas in gases])
    mixtures = [gas.given.composition or {} for gas in gases]
    for name in dict.fromkeys(name for each in mixtures for name in each if name != "H2O"):
        shares = [
            each[name] * (1 - (gas.given.water or 0)) if name in each else None
            for each, gas in zip(mixtures, gases, strict=True)
        ]
        yield _line(f"{name[0].upper()}{name[1:]}, by volume, wet", scale("share"), shares)
    yield _line("Water vapour, by volume", scale("share"), [gas.water for gas in gases])
    yield _line("Oxygen, by volume, dry", scale("share"), [gas.oxygen for gas in gases])
    heats = [gas.given.heat_input.value if gas.given.heat_input else None for gas in gases]
    yield _line("Heat input", _unit("heat input", "MMBtu/h" if is_us else "MW"), heats)


def _dust(conditions: Sequence[Condition], display: Display) -> Iterator[Line]:
    duties = [each.setting.duty for each in conditions]
    yield _line("Particle density", display.scale("density"), [d.particles.density for d in duties])
    loadings = np.array([d.inlet.loading if d.has_loading else math.nan for d in duties])
    actual = display.scale("concentration", loadings[0])
    yield _line("Inlet dust loading, actual", actual, loadings.tolist())
    # With the inlet on the basis of the outlet, a vendor sees what efficiency the permit asks for.
    permits = [_permit(each) for each in conditions]
    if permits[0]:
        scale = display.scale_of(permits[0].limit)
        per_actual = [
            own.per_actual if own and display.scale_of(own.limit) == scale else math.nan
            for own in permits
        ]
        yield _line("Inlet dust loading, permit's basis", scale, (loadings / per_actual).tolist())
    rates = loadings * [duty.feed.flow for duty in duties]
    yield _line("Inlet dust flow", display.scale("mass flow"), rates.tolist())
    for percent in PERCENTILES:
        sizes = [each.sizes.percentile(percent) for each in conditions]
        is_open = [math.isinf(c.sizes.edges[c.sizes.class_at(percent) + 1]) for c in conditions]
        line = _line(f"Dust size D{percent}, by mass", display.scale("particle size"), sizes)
        for position in (position for position, own in enumerate(is_open) if own):
            line.cells[position] = f"over {sizes[position] * 1e6:.4g}"
        yield line


def _permit(condition: Condition) -> Requirement | None:
    loadings = (each for each in condition.requirements if each.limit.name == "outlet_loading")
    return next((each for each in loadings if each.limit.has_own_basis), None)


def _running(conditions: Sequence[Condition]) -> Iterator[Line]:
    duties = [each.setting.duty for each in conditions]
    if any(duty.in_service < 1 for duty in duties):
        shares = [duty.in_service for duty in duties]
        yield _line("Cyclones in service, the rest shut off", Display().scale("share"), shares)
    hours = [duty.hours or None for duty in duties]
    if "hours_per_year" not in conditions[0].setting.scenario.cost.model_fields_set:
        hours[0] = None  # a placeholder is no fact to send out
    yield _line("Running time", Scale("time", "h a year"), hours)


class Demand(NamedTuple):
    """One side of one metric, in one unit: the strictest bound in each duty."""

    limit: Limit
    scale: Scale
    cells: list[Cell]

    @property
    def line(self) -> Line:
        """As a row of the enquiry."""
        label = _LABELS.get(self.limit.name, self.limit.metric.label)
        is_actual = self.limit.name == "outlet_loading" and not self.limit.has_own_basis
        side = "at least" if self.limit.side == "min" else "at most"
        basis = ", actual" if is_actual else ""
        return Line(f"{label}{basis}, {side}", self.scale.symbol, self.cells)


def demands(conditions: Sequence[Condition], display: Display) -> list[Demand]:
    """A fan's pressure and a stated limit share a row. A minimum of 0 asks for nothing."""
    found: dict[tuple[str, str, str], Demand] = {}
    for position, condition in enumerate(conditions):
        for limit, bound, _ in condition.requirements:
            if limit.sides or (limit.side == "min" and not bound):
                continue
            scale = display.scale_of(limit)
            new = Demand(limit, scale, [None] * len(conditions))
            cells = found.setdefault((limit.name, limit.side, scale.symbol), new).cells
            rivals = [inward(scale.of(bound), limit.side), cells[position]]
            strictest = max if limit.side == "min" else min
            cells[position] = strictest(cell for cell in rivals if isinstance(cell, Number))
    return list(found.values())


def inward(value: float, side: str) -> Number:
    """As typed, or else rounded so that a bid at the printed figure meets the limit."""
    if math.isclose(value, float(f"{value:.6g}"), rel_tol=1e-11):
        return Number.trimmed(value, 6)
    digits = 5 if 99 < value < 100 else 4
    step = 10.0 ** (math.floor(math.log10(value)) + 1 - digits)
    return Number.trimmed((math.ceil if side == "min" else math.floor)(value / step) * step, digits)
