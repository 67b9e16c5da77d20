"""The space that a bank takes with its ducts, hoppers and air locks.

This is an estimate from assumed clearances, with no access ways or steelwork. It is not a piping
design. For N cyclones of diameter D in r rows:

    main duct       d = √(4 Q/(π duct_velocity))
    pitch           p = D + clearance, plus b for an inlet that is not a slot
    manifolds       m = ceil(r/2), one for each pair of rows
    length            = ceil(N/r) p, plus d for a header if r > 2
    width             = r p + d √m
    overall height    = discharge_height + hopper_ratio D + H + De + d

Axial tubes stand in one casing, at a pitch of 1.15 D and with no manifolds. Their one hopper is
0.87 times the casing's longer side in height.
"""

from __future__ import annotations

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from constraints.arrays import Mask, Num, is_any
from constraints.limits import TIE, meets
from sizing.physics.bank import Bank
from sizing.physics.geometry import STEEL_DENSITY

_TUBE_PITCH = 1.15  # diameters
_CASING_HOPPER = 0.87  # its height over the casing's longer side, for walls at 60°


class Layout(NamedTuple):
    """The assumptions of a layout, as numbers or arrays. Lengths are in m."""

    clearance: Num = 0.2
    duct_velocity: Num = 18.0  # m/s
    hopper_ratio: Num = 1.0  # a hopper's height over the diameter
    discharge_height: Num = 1.0  # from the ground to the hopper's outlet
    wall_thickness: Num = 0.004
    rows: Num = 0  # 0 leaves them to be chosen
    plot_length: Num = 0.0  # the longer side; 0 with no plot
    plot_width: Num = 0.0


DEFAULT_LAYOUT = Layout()


class Arrangement(NamedTuple):
    """One bank in a number of rows. Lengths are in m."""

    rows: int
    per_row: int
    pitch: float
    length: float
    width: float
    hopper_height: float
    overall_height: float
    duct_diameter: float


def arrangement(bank: Bank, layout: Layout) -> Arrangement:
    """The arrangement of one bank: of those that fit the plot, the least in length + width.

    A tie goes to fewer rows. If none fits, it is the one that comes closest.

    >>> from sizing.physics.bank import Models
    >>> from sizing.physics.geometry import TYPES
    >>> from sizing.physics.stream import Stream
    >>> gas, models = Stream(50, 0.97, 2.14e-5, 1200), Models("lapple", "shepherd-lapple", 16)
    >>> found = arrangement(Bank(TYPES["lapple"], 7, 1.55, gas, models), Layout())
    >>> found.rows, round(found.length, 4), round(found.width, 4), round(found.overall_height, 4)
    (2, 7.0, 5.3806, 11.4056)
    """
    options: list[tuple[float, float, int, float, float]] = []
    for rows, is_allowed in _row_choices(bank, layout):
        if is_allowed:
            length, width = map(float, _sides(bank, layout, rows))
            scale = float(_scale(length, width, layout)) if layout.plot_length else 0.0
            misfit = 0.0 if meets(scale, "max", 1) else scale
            options.append((misfit, round(length + width, 9), int(rows), length, width))
            least_misfit, least_sum, *_ = min(options)
            if width > least_sum and width >= least_misfit * layout.plot_length:
                break  # more rows are wider still
    *_, rows, length, width = min(options)
    return Arrangement(
        rows=rows,
        per_row=math.ceil(bank.count / rows),
        pitch=float(_pitch(bank, layout)),
        length=length,
        width=width,
        hopper_height=float(_hopper_height(bank, layout)),
        overall_height=float(overall_height(bank, layout)),
        duct_diameter=float(duct_diameter(bank, layout)),
    )


def plot_scale(bank: Bank, layout: Layout) -> Num:
    """The least factor on both sides of the plot at which some arrangement fits, either way round.

    It rises with the diameter, as every arrangement's sides do.
    """
    least: Num = math.inf
    for position, (rows, is_allowed) in enumerate(_row_choices(bank, layout)):
        length, width = _sides(bank, layout, rows)
        least = np.where(is_allowed, np.minimum(least, _scale(length, width, layout)), least)
        if position and np.all((width >= least * layout.plot_length) | (rows >= bank.count)):
            break  # more rows are wider still
    return least


def overall_height(bank: Bank, layout: Layout) -> Num:
    """The height from the ground to the top of the outlet duct, in m."""
    body = (bank.shape.height + bank.shape.outlet_diameter) * bank.diameter
    under = layout.discharge_height + _hopper_height(bank, layout)
    return under + body + duct_diameter(bank, layout)


def body_mass(bank: Bank, layout: Layout) -> Num:
    """The mass of the steel in the cyclones' bodies, in kg."""
    area = bank.count * bank.shape.steel_area * bank.diameter**2
    return area * layout.wall_thickness * STEEL_DENSITY


def duct_diameter(bank: Bank, layout: Layout) -> Num:
    """The diameter d of the main duct, in m."""
    diameter: Num = (4 / math.pi * bank.stream.flow / layout.duct_velocity) ** 0.5
    return diameter


def _row_choices(bank: Bank, layout: Layout) -> Iterator[tuple[Num, Mask | bool]]:
    """Each number of rows, with the designs that it is allowed for. Fixed ones come first."""
    fixed = _fixed_rows(bank, layout)
    is_free = np.equal(fixed, 0)
    yield np.maximum(fixed, 1), True  # one row is always a choice
    if is_free.any():
        for rows in range(2, int(np.max(bank.count)) + 1, 2):
            yield rows, is_free & (rows <= bank.count)


def _fixed_rows(bank: Bank, layout: Layout) -> Num:
    """The rows where there is no choice, and 0 elsewhere. They are never more than the count."""
    given = np.minimum(layout.rows, np.floor(bank.count))
    in_pairs = np.where(given > 1, given // 2 * 2, given)
    square = np.ceil(np.sqrt(bank.count) * (1 - TIE))
    return np.where(bank.shape.axial, np.where(given > 0, given, square), in_pairs)


def _pitch(bank: Bank, layout: Layout) -> Num:
    scroll = np.where(bank.shape.has_slot_inlet, 0.0, bank.shape.inlet_width)
    spaced = (1 + scroll) * bank.diameter + layout.clearance
    return np.where(bank.shape.axial, _TUBE_PITCH * bank.diameter, spaced)


def _sides(bank: Bank, layout: Layout, rows: Num) -> tuple[Num, Num]:
    """The length and the width in this many rows."""
    pitch, duct = _pitch(bank, layout), np.where(bank.shape.axial, 0.0, duct_diameter(bank, layout))
    length = np.ceil(bank.count / rows) * pitch + np.where(rows > 2, duct, 0.0)
    return length, rows * pitch + duct * np.sqrt(np.ceil(rows / 2))


def _scale(length: Num, width: Num, layout: Layout) -> Num:
    longer, shorter = np.maximum(length, width), np.minimum(length, width)
    return np.maximum(longer / layout.plot_length, shorter / layout.plot_width)


def _hopper_height(bank: Bank, layout: Layout) -> Num:
    of_one = layout.hopper_ratio * bank.diameter
    if not is_any(bank.shape.axial):
        return of_one
    casing = np.maximum(*_sides(bank, layout, np.maximum(_fixed_rows(bank, layout), 1)))
    return np.where(bank.shape.axial, _CASING_HOPPER * casing, of_one)
