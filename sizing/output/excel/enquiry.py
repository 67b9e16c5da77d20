"""The enquiry that goes out to vendors. Whatever it prints is chosen here, item by item."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from sizing.output.assumptions import material_words
from sizing.output.blocks import Notable
from sizing.output.display import Display
from sizing.output.excel.duties import Demand, Line, demands, duty_lines, inward
from sizing.output.excel.sheet import Blank, Cell, Number, Page, headed
from sizing.output.excel.workbook import new_workbook
from sizing.output.title_block import title_block
from sizing.physics.metrics import METRICS
from sizing.reading.units import STANDARD_VOLUMES
from sizing.scenario.defaults import TYPICAL_DUSTS
from sizing.studies.enquiry import Condition, Enquiry

_ABREAST = 4  # duties in one table
_MOST_ON_A_PAGE = 65  # rows; more would shrink the print too far


def write_enquiry(enquiry: Enquiry, path: Path, units: str) -> None:
    """Three sheets: the enquiry, the dust's sizes and the bid form."""
    display = Display(units)
    required = demands(enquiry.conditions, display)
    with new_workbook(path) as book:
        book.set_properties({"title": "Enquiry for gas cyclones"})
        _enquiry(book, enquiry, required, display)
        _sizes(book, enquiry.conditions, display)
        _form(book, enquiry, required, display)


def _name(condition: Condition) -> str:
    return condition.setting.duty.name or "Base duty"


def _enquiry(book: Any, enquiry: Enquiry, required: Sequence[Demand], display: Display) -> None:
    scenario, conditions = enquiry.scenario, enquiry.conditions
    names = list(map(_name, conditions))
    widths = [36, 24, *[13] * max(2, min(len(names), _ABREAST))]
    page = Page(book, "Enquiry", widths, display.units)
    page.title("Enquiry for gas cyclones", *_typical_dusts(conditions))
    page.fields(title_block(scenario))
    page.heading("Scope")
    material = material_words(scenario)
    page.notes(
        [
            "Please offer one bank of identical cyclones in parallel for the "
            f"{'duties' if len(names) > 1 else 'duty'} below, complete with hoppers, air locks and "
            'branch ducts, and without the fan. Answer on the sheet "Bid form".',
            f"Material of the bodies: {material}.",
        ]
    )
    page.heading("Gas and dust at the inlet of your bank")
    _by_duty(page, names, duty_lines(conditions, display))
    page.notes(['The sheet "Dust sizes" has the size table.', *_about_the_dust(conditions)])
    for title, is_guarantee in (("Guarantees required", True), ("Other requirements", False)):
        own = (d for d in required if d.limit.is_performance_limit == is_guarantee)
        if lines := [demand.line for demand in own if not _is_headroom(demand)]:
            page.heading(title)
            _by_duty(page, names, lines)
    page.heading("Space available")
    page.fields(_space(enquiry, required, display))
    page.notes(["This is for the whole bank, with its ducts, hoppers and air locks."])
    page.heading("Terms of the guarantees")
    page.notes(_terms(conditions, required, display))
    if page.line <= _MOST_ON_A_PAGE:
        page.keep_whole()


def _is_headroom(demand: Demand) -> bool:
    return demand.limit.name == "overall_height" and demand.limit.side == "max"


def _space(enquiry: Enquiry, required: Sequence[Demand], display: Display) -> list[tuple[str, str]]:
    """The plot and the overall height, or blanks for the buyer to fill in."""
    scale, plot = display.scale("height"), ""
    if sides := enquiry.scenario.layout.plot:
        lengths = (inward(scale.of(side.value), "max") for side in sides)
        plot = f"at most {' × '.join(map(_digits, lengths))} {scale.symbol}, either way round"
    cells = (cell for demand in filter(_is_headroom, required) for cell in demand.cells)
    lowest = min((cell for cell in cells if isinstance(cell, Number)), default=None)
    height = f"at most {_digits(lowest)} {scale.symbol} above the ground" if lowest else ""
    return [("Plot", plot), ("Overall height", height)]


def _digits(number: Number) -> str:
    return f"{number.value:,.{number.decimals}f}"


def _by_duty(page: Page, names: Sequence[str], lines: Sequence[Line]) -> None:
    for start in range(0, len(names), _ABREAST):
        some = slice(start, start + _ABREAST)
        page.line += bool(start)
        rows = ([label, unit, *(c or "-" for c in cells[some])] for label, unit, cells in lines)
        page.table(["", "Unit", *names[some]], rows, "llr")


def _typical_dusts(conditions: Sequence[Condition]) -> Iterator[str]:
    """A notice of each dust that is taken from a published table, and was not measured."""
    dusts = [condition.setting.scenario.dust for condition in conditions]
    for name in dict.fromkeys(dust.typical for dust in dusts if dust.typical):
        typical = TYPICAL_DUSTS[name]
        duties = [_name(c) for c, d in zip(conditions, dusts, strict=True) if d.typical == name]
        where = "" if len(duties) == len(dusts) else f" in {', '.join(duties)}"
        is_assumed = any(d.typical == name and "density" not in d.model_fields_set for d in dusts)
        yield Notable(
            f"TYPICAL DUST, NOT MEASURED{where}. Its sizes are for {typical.process}, from "
            f"{typical.source}{', and its density is assumed' if is_assumed else ''}. The real "
            "dust may be much finer. Please state in your remarks what your guarantees rest on."
        )


def _about_the_dust(conditions: Sequence[Condition]) -> Iterator[str]:
    if any(each.setting.duty.upstream for each in conditions):
        yield (
            "The gas has passed a collector that is no part of this enquiry. The dust that it "
            "leaves is calculated, not measured."
        )


def _terms(
    conditions: Sequence[Condition], required: Sequence[Demand], display: Display
) -> Iterator[str]:
    yield (
        "Guarantee the efficiency and the pressure drop of your own bank, at the number and size "
        "that you offer, in the base duty and on the dust above. The pressure drop is from the "
        "bank's inlet to its outlet, with its manifolds."
    )
    if len(conditions) > 1 and required:
        yield "The same bank must meet the requirements of every duty."
    gas = conditions[0].setting.gas
    units = [d.limit.stated.unit for d in required if d.limit.stated and d.limit.has_own_basis]
    for unit in dict.fromkeys(units):
        if unit.basis in STANDARD_VOLUMES:
            at = display.show("temperature", gas.standard_temperature(unit.basis), trim=True)
            text = f"The permit's {unit.basis} is of {'dry' if unit.dry else 'wet'} gas at {at}"
            text += " and 1 atm"
            if unit.oxygen is not None:
                text += f", corrected to {unit.oxygen * 100:g} % oxygen"
                text += f" with {gas.oxygen_in_air(unit) * 100:g} % in air"
            yield f"{text}."
    if any(each.limit.name.startswith("pm") for each in required):
        yield "PM10 and PM2.5 are the dust below those aerodynamic diameters, in µm."


def _sizes(book: Any, conditions: Sequence[Condition], display: Display) -> None:
    """A table for each distinct dust."""
    page = Page(book, "Dust sizes", [18] * 5, display.units)
    page.title(
        "Dust sizes at the inlet, by mass",
        *_typical_dusts(conditions),
        *_about_the_dust(conditions),
    )
    tables: dict[tuple[tuple[Cell, ...], ...], list[Condition]] = {}
    for condition in conditions:
        tables.setdefault(tuple(_classes(condition)), []).append(condition)
    for rows, own in tables.items():
        is_shared = len(own) == len(conditions) > 1
        page.heading("Every duty" if is_shared else ", ".join(map(_name, own)))
        kind = "aerodynamic" if own[0].is_aerodynamic else "Stokes (physical)"
        origin = "" if own[0].is_tabulated else " The table is worked out from a smooth curve."
        page.notes([f"Sizes are {kind} diameters.{origin}"])
        header = ["From (µm)", "To (µm)", "Mass in class (%)", "Cumulative (%)", "Class size (µm)"]
        page.table(header[: len(rows[0])], rows, "r")


def _classes(condition: Condition) -> Iterator[tuple[Cell, ...]]:
    table = condition.table
    edges = [Number.trimmed(e * 1e6) if math.isfinite(e) else "and above" for e in table.edges]
    filled = (table.fractions > (0 if condition.is_tabulated else 5e-5)).nonzero()[0]
    for index in range(filled[0], filled[-1] + 1):
        shares = table.fractions[index], table.passing[index + 1]
        size = [Number.trimmed(table.sizes[index] * 1e6)] if condition.is_tabulated else []
        yield (*edges[index : index + 2], *(Number(round(s * 100, 8), 2) for s in shares), *size)


def _form(book: Any, enquiry: Enquiry, required: Sequence[Demand], display: Display) -> None:
    """Its labels are those that the catalogue's reader knows. No cell holds a formula."""
    page = Page(book, "Bid form", [34, 24, 36], display.units)
    page.title(
        "Bid form", "Fill in the shaded cells, and return this file. Use one for each offer."
    )
    page.padding = 12
    currency = enquiry.scenario.cost.currency
    rows = [
        ("Vendor", "Your company"),
        ("Model", "Your designation"),
        ("Type", "The standard geometry, or your own name for it"),
        (headed("Body diameter", display.scale("length"), " "), "Inside the barrel"),
        ("Quantity", "Cyclones in parallel"),
        ("Unit price", 'For one cyclone, without tax. To decline, write "no bid"'),
        ("Total price", "For all the cyclones, without freight or tax"),
        ("Currency", f"Its three-letter code; left empty, it is {currency}"),
        ("Freight", 'For the whole order, to site, in that currency; or "included"'),
        *_guarantees(required, display),
        *_size_and_weight(display),
        ("Delivery time (weeks)", "From the order"),
        ("Offer valid until", ""),
        ("Exclusions", "Anything in the enquiry's scope that your price leaves out"),
        ("Remarks", "Any other departure from the enquiry, and what your guarantees rest on"),
    ]
    page.table(["Item", "Your answer", "Notes"], ([a, Blank(), c] for a, c in rows), "l")


def _size_and_weight(display: Display) -> Iterator[tuple[str, str]]:
    scale = display.scale("height")
    yield headed("Overall length", scale, " "), "Of the whole bank, with its ducts"
    yield headed("Overall width", scale, " "), "Of the whole bank, with its ducts"
    yield headed("Overall height", scale, " "), "From the ground to the top of the outlet duct"
    yield headed("Total weight", display.scale("mass"), " "), "Of all that you supply, empty"


def _guarantees(required: Sequence[Demand], display: Display) -> Iterator[tuple[str, str]]:
    """Efficiency and pressure drop always, and what leaves if the base duty limits that."""
    scales = {"efficiency": display.scale("share"), "pressure_drop": display.scale("pressure drop")}
    bounds: dict[str, str] = {}
    for limit, scale, (cell, *_) in required:
        if limit.is_performance_limit and isinstance(cell, Number):
            side = "at least" if limit.side == "min" else "at most"
            bounds[limit.name] = f"; {side} {_digits(cell)} {scale.symbol}"
            if limit.name in ("outlet_loading", "emission_rate"):
                scales[limit.name] = scale
    for name, scale in scales.items():
        label = headed(f"Guaranteed {METRICS[name].phrase}", scale, " ")
        yield label, f"In the base duty{bounds.get(name, '')}"
