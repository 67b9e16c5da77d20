"""Numbers as people read them, in SI or US units."""

from __future__ import annotations

import math
import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from constraints.limits import inside, margin, meets
from sizing.errors import InputError, SIValue, WarningMessage, quoted
from sizing.physics.metrics import Metric
from sizing.problem.limits import NOTHING, Limit
from sizing.reading.quantity import parse_unit

SYSTEMS = ("si", "us")
# For each kind: the SI units from the smallest up, and the US ones.
_SHOWN = {
    "flow": (["m³/h"], ["acfm"]),
    "mass flow": (["g/h", "kg/h"], ["lb/h"]),
    "concentration": (["mg/m³", "g/m³"], ["gr/ft³"]),
    "temperature": (["°C"], ["°F"]),
    "pressure": (["kPa"], ["psia"]),
    "pressure drop": (["Pa"], ["inH2O"]),
    "density": (["kg/m³"], ["lb/ft³"]),
    "viscosity": (["µPa·s"], ["cP"]),
    "length": (["mm"], ["in"]),
    "height": (["m"], ["ft"]),
    "particle size": (["µm"], ["µm"]),
    "area": (["m²"], ["ft²"]),
    "velocity": (["m/s"], ["ft/s"]),
    "power": (["W", "kW"], ["hp"]),
    "mass": (["kg"], ["lb"]),
}
_ROUGH = {
    "concentration",
    "mass",
    "mass flow",
    "money",
    "particle size",
    "power",
    "pressure drop",
    "ratio",
    "velocity",
}
# No model can tell one efficiency above this from another.
_HIGHEST_SHARE, OVER_HIGHEST_SHARE = 0.9999 + 1e-12, "over 99.99"
_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """Text with no character that a terminal or a page would act on."""
    return _CONTROLS.sub(lambda found: " " if found[0].isspace() else "\ufffd", text)


class NumberText(str):
    """A number as it is printed, which also keeps its unrounded value for a spreadsheet.

    `value` is in the printed unit. `unit` is empty if the text leaves the unit to a heading.

    >>> cell = Scale("length", "mm", 1e-3).text(0.99712)
    >>> cell, round(cell.value, 2), cell.unit, cell.decimals
    ('997.1 mm', 997.12, 'mm', 1)
    """

    value: float
    unit: str
    tone: str

    def __new__(cls, text: str, value: float = 0.0, unit: str = "", tone: str = "") -> NumberText:
        """The text starts with the digits."""
        self = super().__new__(cls, text)
        self.value, self.unit, self.tone = value, unit, tone
        return self

    @property
    def digits(self) -> str:
        """The text before the unit."""
        return self.removesuffix(f" {self.unit}") if self.unit else str(self)

    @property
    def is_one_number(self) -> bool:
        """Whether it is a number for a spreadsheet, which "over 99.99" and "6 × 12" are not."""
        return " " not in self.digits

    @property
    def decimals(self) -> int:
        """How many decimals are printed."""
        return len(self.digits.partition(".")[2])

    def with_unit(self, unit: str) -> NumberText:
        """The same number, printed with this unit; "" leaves the digits alone."""
        return NumberText(f"{self.digits} {unit}".strip(), self.value, unit, self.tone)


class Scale(NamedTuple):
    """A unit to show a kind of quantity in."""

    kind: str
    symbol: str
    factor: float = 1.0
    offset: float = 0.0

    def of(self, value: float) -> float:
        """An SI value in this unit."""
        return (value - self.offset) / self.factor

    def decimals(self, value: float) -> int:
        """Three significant digits for what is predicted or priced, and four for the rest."""
        shown = abs(self.of(value))
        if self.kind == "count" or not shown:
            return 0
        if self.kind == "share":
            # 99.98 % must not read as everything.
            return min(6, max(1, math.ceil(-math.log10(100 - shown)))) if 99 < shown < 100 else 1
        digits = 3 if self.kind in _ROUGH else 4
        decimals = min(12, digits - 1 - math.floor(math.log10(shown * (1 + 0.5 / 10**digits))))
        # Steel is cut to tenths of a millimetre.
        return decimals if self.kind in _ROUGH else max(decimals, int(self.kind == "length"))

    def digits(self, shown: float, decimals: int) -> str:
        """A number in this unit, rounded to these decimals; fewer than none rounds to tens."""
        grouped = "," if abs(shown) >= (1000 if self.kind == "money" else 10_000) else ""
        return f"{round(shown, decimals):z{grouped}.{max(decimals, 0)}f}"

    def number(self, value: float, extra: int = 0, *, trim: bool = False) -> NumberText:
        """An SI value in this unit, as digits alone. `trim` drops trailing zeros."""
        if self.kind == "share" and value > _HIGHEST_SHARE:
            return NumberText(OVER_HIGHEST_SHARE, self.of(value))
        text = self.digits(self.of(value), self.decimals(value) + extra)
        if trim and "." in text:
            text = text.rstrip("0").rstrip(".")
        return NumberText(text, self.of(value))

    def text(self, value: float, extra: int = 0, *, trim: bool = False) -> NumberText:
        """An SI value in this unit, as digits and the unit."""
        return self.number(value, extra, trim=trim).with_unit(self.symbol)

    def rounded(self, value: float, extra: int) -> float:
        """The number that the reader sees."""
        return round(self.of(value), self.decimals(value) + extra)


@dataclass(frozen=True)
class Display:
    """The reader's units. It knows the limits, so that no rounding can hide a miss."""

    units: str = "si"
    currency: str = ""
    limits: tuple[Limit, ...] = ()

    def __post_init__(self) -> None:
        if self.units not in SYSTEMS:
            raise InputError(f'units: {quoted(self.units)} is not known; use "si" or "us"')

    def scale(self, kind: str, typical: float = math.inf) -> Scale:
        """The unit for values of about this size."""
        if kind not in _SHOWN:
            symbol = {"share": "%", "money": self.currency}.get(kind, "")
            return Scale(kind, symbol, 0.01 if kind == "share" else 1)
        symbols = _SHOWN[kind][SYSTEMS.index(self.units)]
        scales = [Scale(kind, symbol, *parse_unit(kind, symbol)[:2]) for symbol in symbols]
        return next((scale for scale in scales[::-1] if scale.of(typical) >= 1), scales[0])

    def show(self, kind: str, value: float, *, trim: bool = False) -> str:
        """A value with its unit."""
        return self.scale(kind, value).text(value, trim=trim)

    def metric(self, metric: Metric, value: float | None, scale: Scale | None = None) -> str:
        """A metric's digits in the given unit, or with a unit of its own; "-" if it is unknown."""
        if value is None:
            return "-"
        if scale:
            return self.number(metric, value, scale)
        scale = self.scale(metric.kind, value)
        return self.number(metric, value, scale).with_unit(scale.symbol)

    def number(self, metric: Metric, value: float, scale: Scale) -> NumberText:
        """A metric's digits, with enough of them to show which side of each limit it is on."""
        extras = [
            _extra_digits(scale, value, limit, limit.bound * factor)
            for limit in self.limits
            if limit.name == metric.name
            for _, factor in limit.scales
        ]
        is_diameter = metric.kind == "length"  # which is ordered as printed, so shown in full
        extra = max([8 if is_diameter and self.units == "si" else 0, *extras])
        return scale.number(value, extra, trim=is_diameter)

    def scale_of(self, limit: Limit) -> Scale:
        """The unit for a limit. One on a permit's basis keeps the unit it was stated in."""
        stated, kind = limit.stated, limit.metric.kind
        if stated and limit.has_own_basis:
            return Scale(kind, stated.spelling, stated.unit.factor)
        # A permit in mg/m³ stays in that unit, whatever its size.
        typed = self.scale(kind, stated.unit.factor * (1 + 1e-9)) if stated else None
        if (
            stated
            and typed
            and limit.metric.needs
            and math.isclose(typed.factor, stated.unit.factor)
        ):
            return typed
        return self.scale(kind, limit.bound)

    def column_scale(self, metric: Metric, typical: float) -> Scale:
        """The unit for a metric of the base duty: for an emission, that of its limit."""
        for limit in self.limits:
            duty, by = limit.scales[0]
            if limit.name == metric.name and duty == 0 and limit.stated and metric.needs:
                scale = self.scale_of(limit)
                return scale._replace(factor=scale.factor * by)
        return self.scale(metric.kind, typical)

    def bound(self, limit: Limit, value: float | None = None) -> NumberText:
        """A limit's bound, such as "75 %"; with a value, in enough digits to judge it by."""
        scale = self.scale_of(limit)
        if limit.sides:
            return self._plot(limit, limit.bound, round)
        if limit.source == "fan" and limit.bound < 2 * NOTHING:
            return scale.text(0)
        if scale.kind == "share" and limit.bound > _HIGHEST_SHARE:  # typed, not predicted
            return NumberText(f"{scale.of(limit.bound):.10g} %", scale.of(limit.bound), "%")
        extra = 0 if value is None else _extra_digits(scale, value, limit, limit.bound)
        if _is_shown_as_typed(limit, scale):
            extra = max(extra, 8)
        return scale.text(limit.bound, extra, trim=True)

    def limit(self, limit: Limit, value: float | None = None) -> str:
        """A limit's side and bound, such as "≥ 75 %"."""
        return f"{'≥' if limit.side == 'min' else '≤'} {self.bound(limit, value)}"

    def against(self, limit: Limit, value: float) -> NumberText:
        """A value on a limit's basis, in enough digits to show which side it is on."""
        scale = self.scale_of(limit)
        if limit.sides:
            return self._plot(
                limit, value, round if meets(value, "max", limit.bound) else math.ceil
            )
        extra = _extra_digits(scale, value, limit, limit.bound)
        is_diameter = limit.metric.kind == "length"
        if is_diameter and self.units == "si":
            extra = max(extra, 2)
        return scale.text(value, extra, trim=is_diameter)

    def margin(self, limit: Limit, value: float) -> str:
        """The room left, negative for a miss: in points for an efficiency."""
        scale, room = self.scale_of(limit), margin(value, limit.side, limit.bound)
        room = max(room, 0) if meets(value, limit.side, limit.bound) else room
        if limit.sides:
            return f"{room * 100:.2g} %" if abs(room) < 0.1 else f"{room * 100:.0f} %"
        decimals = scale.decimals(value) + _extra_digits(scale, value, limit, limit.bound)
        while room < 0 and not round(scale.of(room), decimals):
            decimals += 1
        text = scale.digits(scale.of(room), decimals)
        text = text.rstrip("0").rstrip(".") if scale.kind == "length" and "." in text else text
        unit = "points" if scale.kind == "share" else scale.symbol
        # A long unit would wrap the table, and the value beside it has it already.
        return f"{text} {unit}".strip() if len(unit) < 8 else text

    def enough(self, limit: Limit, needed: float) -> str:
        """A value for the limit, rounded outwards so that typing it in does work."""
        if limit.sides:
            return self._plot(limit, needed, math.ceil).replace("×", "x")
        return _rounded(
            self.scale_of(limit), needed, math.ceil if limit.side == "max" else math.floor
        )

    def _plot(self, limit: Limit, factor: float, rounding: Callable[[float], int]) -> NumberText:
        """A plot with both sides multiplied by a factor, such as "6 × 12 m"."""
        scale = self.scale("height")
        sides = (rounding(round(scale.of(side * factor) * 100, 7)) / 100 for side in limit.sides)
        text = " × ".join(f"{side:.8g}" for side in sides)
        return NumberText(f"{text} {scale.symbol}", factor, scale.symbol)

    def rounded_down(self, kind: str, value: float) -> str:
        """A value to type in, which must not be exceeded."""
        return _rounded(self.scale(kind, value), value, math.floor)

    def limit_words(self, limit: Limit) -> str:
        """Such as "Count ≤ 64 (default)"."""
        return f"{limit.metric.label} {self.limit(limit)}{origin_words(limit)}"

    def warning(self, found: WarningMessage) -> str:
        """A warning's text with its code."""
        return f"{self.message(found)} [{found.code}]"

    def message(self, found: WarningMessage) -> str:
        """A warning's text."""
        return "".join(
            self._part(part) if isinstance(part, SIValue) else part for part in found.parts
        )

    def _part(self, part: SIValue) -> str:
        kind, value, limit = part
        if limit is None:
            return self.show(kind, value, trim=True)
        return self.bound(limit) if value == limit.bound else self.against(limit, value)


def origin_words(limit: Limit) -> str:
    """What follows a bound that is not the user's own."""
    origins = {"fan": " (fan)", "quote": " (quoted)", "service": " (service)"}
    return origins.get(limit.source, " (default)" if limit.default else "")


def chance_words(chance: float) -> str:
    """In whole per cents, rounded down, and never as a certainty."""
    if not 0.01 <= chance <= 0.99:
        return "over 99 %" if chance > 0.5 else "under 1 %"
    return f"{math.floor(chance * 100 + 1e-6)} %"


def chance_percent(chance: float | None) -> str:
    """A chance as a cell under a heading that gives the "%"."""
    if chance is None:
        return ""
    text = chance_words(chance).removesuffix(" %")
    return NumberText(text, int(text)) if text.isdigit() else text


def _rounded(scale: Scale, value: float, direction: Callable[[float], int]) -> str:
    """With a digit more than a result gets, as the nearest value that works is exact."""
    decimals = max(0, scale.decimals(value) + (scale.kind in _ROUGH or scale.kind == "share"))
    steps = direction(round(scale.of(value) * 10**decimals, 7))
    return f"{steps / 10**decimals:.{decimals}f} {scale.symbol}".strip()


def _is_shown_as_typed(limit: Limit, scale: Scale) -> bool:
    """Such a bound keeps all its digits; a converted one is rounded as the values are."""
    typed_in = limit.stated.unit.factor if limit.stated else scale.factor
    return not limit.default and limit.source != "fan" and math.isclose(typed_in, scale.factor)


def _extra_digits(scale: Scale, value: float, limit: Limit, bound: float) -> int:
    """The further digits that it takes for the printed figures to give the true verdict."""
    is_met = meets(value, limit.side, bound)
    for extra in range(10):
        shown, shown_bound = scale.rounded(value, extra), scale.rounded(bound, extra)
        verdicts = {bool(inside(shown, limit.side, shown_bound))}
        if not is_met or _is_shown_as_typed(limit, scale):
            verdicts.add(meets(shown, limit.side, scale.of(bound)))
        if verdicts == {is_met}:
            return extra
    return 10
