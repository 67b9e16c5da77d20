"""The design itself: its stages, emissions, dimensions, costs and duty."""

from __future__ import annotations

import math
from itertools import zip_longest

from sizing.output.blocks import Block, Formatter, Total
from sizing.output.display import NumberText, Scale
from sizing.output.json_fields import FIELDS
from sizing.physics.geometry import RATIOS
from sizing.physics.metrics import METRICS
from sizing.problem.gas import GasState
from sizing.reading.quantity import parse_unit
from sizing.search.evaluation import scalar

PLACEHOLDER_NOTE = "Costs rest on placeholder prices: set your own under [cost]."
_COST_LABELS = {
    "per_cyclone": "Per-cyclone items",
    "quoted": "Quoted cyclones",
    "upstream": "Upstream banks",
}


def layout(formatter: Formatter) -> Block:
    """The bank's arrangement and the space that it takes, in a sentence."""
    answer, scale = formatter.answer, formatter.display.scale("height")
    if answer.design is None:
        return Block()
    found = answer.arrangement
    length, width, height = (  # rounded up, so that a space of the printed size is enough
        f"{math.ceil(round(scale.of(each) * 10, 6)) / 10:.1f}"
        for each in (found.length, found.width, found.overall_height)
    )
    text = f"{found.rows} row{'s' if found.rows > 1 else ''}"
    if found.rows < (answer.scenario.layout.rows or 0):
        text += " (too few cyclones for layout.rows)"
    text += f", {length} × {width} {scale.symbol}"
    if answer.candidate.has_known_shape:
        text += f" and {height} {scale.symbol} high"
    whose = "Layout of the last bank" if answer.problem.duties[0].upstream else "Layout"
    caveat = "an estimate from assumed clearances, with no access ways or steelwork"
    return Block(notes=[f"{whose}: {text}; {caveat}."])


def stages(formatter: Formatter) -> Block:
    """Each bank of a train, on the dust that reaches it."""
    banks = FIELDS["stages"](formatter.answer)
    if len(banks) < 2:
        return Block()
    header, cells = formatter.columns(banks, ["efficiency", "cut_size", "pressure_drop"])
    labels = [stage.built.shape.label for stage in formatter.answer.trains[0].stages]
    rows = [
        [f"{formatter.size(b)} {label}", *own]
        for b, label, own in zip(banks, labels, cells, strict=True)
    ]
    if formatter.answer.problem.duties[0].has_loading:
        header.append("Inlet loading")
        for row, bank in zip(rows, banks, strict=True):
            row.append(formatter.display.show("concentration", bank["inlet_loading_kg_m3"]))
    return Block("Stages, in the order of flow", ["Bank", *header], rows)


def emissions(formatter: Formatter) -> Block:
    """Where the dust goes."""
    answer, show = formatter.answer, formatter.display.show
    if answer.design_row is None:
        return Block()
    details = FIELDS["details"](answer)
    names = ("pm10_efficiency", "pm2_5_efficiency", "outlet_loading")
    items = [
        [METRICS[name].label, formatter.figure(answer.design_row, name)]
        for name in names
        if answer.design_row[METRICS[name].key] is not None
    ]
    if details["outlet_loading_kg_nm3"] is not None:
        basis, symbol = ("scf", "gr/scf") if formatter.display.units == "us" else ("Nm3", "mg/Nm³")
        per_actual = GasState.of(answer.scenario.gas).standard_per_actual(basis)
        scale = Scale("concentration", symbol, parse_unit("concentration", symbol).factor)
        items.append(
            [
                "Outlet, wet standard",
                scale.text(answer.design_row["outlet_loading_kg_m3"] / per_actual),
            ]
        )
    if balance := details["dust_balance"]:
        items += [
            ["Dust in", show("mass flow", balance["feed_kg_s"])],
            ["Collected", show("mass flow", balance["collected_kg_s"])],
            ["Emitted", formatter.figure(answer.design_row, "emission_rate")],
        ]
    return Block.of_pairs("Dust", items)


def dimensions(formatter: Formatter) -> Block:
    """The lengths of one cyclone, and the bank's size."""
    answer = formatter.answer
    if answer.design is None or answer.design_row is None or not answer.candidate.has_known_shape:
        return Block()
    shape, scale = answer.candidate.shape, formatter.display.scale("length")
    symbols = {"diameter": "D"} | RATIOS
    labels = {"inlet_width": "annular gap"} if shape.axial else {}
    items = [
        [
            f"{labels.get(name, name).replace('_', ' ').capitalize()} {symbols[name]}",
            scale.text(length, trim=True),
        ]
        for name, length in shape.dimensions(answer.design.diameter).items()
        if length is not None
    ]
    items.append(["Body height H", scale.text(answer.design_row["height_m"], trim=True)])
    items += [
        ["Footprint of the bodies", formatter.figure(answer.design_row, "footprint")],
        ["Mass of the bodies", formatter.figure(answer.design_row, "body_mass")],
    ]
    return Block.of_pairs("Dimensions of one cyclone", items)


def costs(formatter: Formatter) -> Block:
    """What the capital and the annual cost are made of."""
    answer = formatter.answer
    if answer.design_row is None:
        return Block()
    money = formatter.display.scale("money")
    labels = _COST_LABELS | ({"steel": "Bodies"} if answer.problem.basis.source else {})
    capital, annual = (
        [
            [labels.get(name, name.replace("_", " ").capitalize()), money.number(amount)]
            for name, value in items.items()
            if (amount := scalar(value))
        ]
        for items in answer.evaluation.costs.breakdown()
    )
    rows = [[*a, *b] for a, b in zip_longest(capital, annual, fillvalue=["", ""])]
    totals: list[str] = []
    for metric in (METRICS["capital_cost"], METRICS["annual_cost"]):
        total = formatter.display.number(metric, answer.design_row[metric.key], money)
        totals += [Total(metric.label), NumberText(total, total.value, tone=Total.tone)]
    return Block(f"Costs, in {money.symbol}", (), [*rows, totals], align="lrlr")


def duty(formatter: Formatter) -> Block:
    """The gas and the dust as they were understood."""
    base, gas = formatter.answer.problem.duties[0], formatter.answer.scenario.gas

    def show(kind: str, value: float) -> str:
        return formatter.display.show(kind, value, trim=True)

    feed, basis = base.feed, gas.flow.unit.basis
    flow = show("flow", feed.flow) + (" actual" if formatter.display.units == "si" else "")
    if basis not in ("actual", "mass"):
        standard = show("temperature", GasState.of(gas).standard_temperature(basis))
        flow += f" (from {gas.flow}, at {standard} and 1 atm)"
    elif basis == "mass" or gas.flow.unit.dry:
        flow += f" (from {gas.flow})"
    state = [] if math.isnan(feed.temperature) else [show("temperature", feed.temperature)]
    state += [
        show("pressure", base.pressure),
        show("density", feed.density),
        show("viscosity", feed.viscosity),
    ]
    dust = [
        show("density", feed.particle_density),
        f"mass median {show('particle size', feed.median)}",
    ]
    dust += [f"{show('concentration', feed.loading)} actual"] if base.has_loading else []
    rows = [["Gas", ", ".join([flow, *state])], ["Dust", ", ".join(dust)]]
    return Block("Duty", (), rows, align="ll")
