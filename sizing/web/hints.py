"""The small print of each field: what its text was read as, or what holds while it is empty."""

from __future__ import annotations

import re
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple

from sizing.errors import InputError
from sizing.output.assumptions import inputs
from sizing.output.blocks import Formatter
from sizing.output.display import Display
from sizing.physics.geometry import RATIOS, Shape
from sizing.problem.gas import GasState
from sizing.reading.prices import currency_of
from sizing.reading.quantity import Quantity, parse_percentage
from sizing.scenario.cyclone_types import find_shape
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.cyclones import Design
from sizing.scenario.schema.fields import TEXT
from sizing.scenario.schema.gas import Gas
from sizing.scenario.schema.own_types import OwnType
from sizing.studies.answer import size
from sizing.web.fields import OWN, OWN_NAME, SIZES, TYPICAL, Field
from sizing.web.form import STEP, US_STEP, Form, find, value_of
from sizing.web.state import units_of

_SHOWN_AS = {"loading": "concentration", "altitude": "height"}
# Where the schema's example for a kind of value would be a poor one for the key: SI, and US.
_EXAMPLES = {
    "gas.flow": ("42000 m3/h", "25000 acfm"),
    "gas.pressure": ("-5 mbarg", "-2 in wg"),
    "gas.heat_input": ("12 MW", "40 MMBtu/h"),
    "limits.efficiency.min": ("90 %", "90 %"),
    "limits.pressure_drop.max": ("2000 Pa", "8 in wg"),
    "limits.outlet_loading.max": ("150 mg/Nm3", "0.07 gr/scf"),
    "search.diameters": ("600 mm, 800 mm", "24 in, 30 in"),
    "search.counts": ("2, 4, 8", "2, 4, 8"),
    "blower.system_loss": ("900 Pa", "3.5 in wg"),
    "layout.rows": ("2", "2"),
    "layout.plot": ("6 x 12 m", "20 x 40 ft"),
    "cost.rates": ("{ GBP = 1.15 }", "{ GBP = 1.15 }"),
    f"{SIZES}.gsd": ("2.5, with D50", "2.5, with D50"),
    f"{SIZES}.d10": ("7 um", "7 um"),
    f"{SIZES}.d90": ("80 um", "80 um"),
}
_SOURCES = {
    "service, assumed": "Assumed for this service",
    "typical dust": "Typical, not measured",
    "placeholder": "Placeholder, not market data",
}


class Hint(NamedTuple):
    """What stands in a field while it is empty, and the line below it."""

    placeholder: str = ""
    note: str = ""
    is_assumed: bool = False  # the placeholder is a value in use, and not just an example


class Hints:
    """The hints for one form, in its units."""

    def __init__(self, form: Form, formatter: Formatter | None) -> None:
        self.form, self.display = form, Display(units_of(form.state))
        service, typical = (form.typed.get(key) for key in ("service", TYPICAL))
        self._supplied = _before_an_answer(service, typical, self.display.units)
        if formatter:
            self._supplied = _supplied(formatter)
        if form.has_us_step:
            self._supplied = self._supplied | {STEP: (US_STEP, _SOURCES["service, assumed"])}
        self._gas = None
        with suppress(ValueError):
            self._gas = GasState.of(Gas.model_validate(find(form.data, "gas")))
        self.bank = own_bank(form)

    def of(self, field: Field) -> Hint:
        """The hint for one field."""
        text = self.form.typed.get(field.key)
        empty = self._while_empty(field)
        if text is None:
            return empty
        return empty._replace(note="" if field.choices else self._reading(field, text))

    def _while_empty(self, field: Field) -> Hint:
        if field.key.startswith("tests.") and field.target == "gas.flow":
            return Hint(self.example(field))
        if field.is_override:
            is_share = field.key.startswith("cases.") and field.target == "gas.flow"
            return Hint("like 60 %" if is_share else "", "As in the base duty")
        if field.key == "gas.pressure":
            return Hint("atmospheric", self._in_this_gas(field.key) or "Default", True)
        name = field.key.removeprefix(f"{OWN}.")
        if name in RATIOS and self.bank:
            shape, diameter = self.bank
            length = self.display.show("length", getattr(shape, name) * diameter, trim=True)
            return Hint(length, "As the standard type", True)
        key = f"{SIZES}.median" if field.key == f"{SIZES}.d50" else field.key
        value, source = self._supplied.get(key, (field.node.default, "Default"))
        if value is None or value == {} or field.key.endswith((".median", "design.quote")):
            return Hint(self.example(field))
        if field.choices:
            text = ", ".join(map(str, value)) if isinstance(value, tuple) else str(value)
            return Hint(field.choices.get(text.lower(), text), source, True)
        with suppress(InputError):
            is_typed_in_us = self.display.units == "us" and str(value).endswith(("in", "ft"))
            if field.reader and not is_typed_in_us:
                value = self._words(field, field.reader.read(value), digits=4)
        return Hint(str(value), source, True)

    def example(self, field: Field) -> str:
        """Such as "like 90 degC", in the reader's units."""
        reader = field.reader
        if field.target in _EXAMPLES:
            return f"like {_EXAMPLES[field.target][self.display.units == 'us']}"
        if reader is None or reader is TEXT or field.choices:
            return ""
        example = re.sub(r" \(.*|, by mole|:? (what|by volume).*", "", reader.example)
        example = example.partition(" or ")[0].strip("[]").replace('"', "")
        if reader.kind and self.display.units == "us":
            with suppress(InputError):
                example = self._words(field, reader.read(example), digits=2)
        return f"like {example}"

    def _reading(self, field: Field, text: str) -> str:
        reader = field.reader
        if reader is None or reader is TEXT:
            return ""
        with suppress(InputError):
            is_scaled = field.is_override or field.key.startswith("cost.")
            if is_scaled and reader.scale and (share := parse_percentage(text)) is not None:
                whose = "base" if field.is_override else "default"
                return f"Read as {share * 100:g} % of the {whose}"
            value = reader.read(value_of(field, text))
            return f"Read as {self._in_this_gas(field.key) or self._words(field, value)}"
        return ""

    def _in_this_gas(self, key: str) -> str:
        """A flow or a pressure at the cyclone, whatever basis it was typed on."""
        if self._gas and key == "gas.flow":
            return f"{self.display.show('flow', self._gas.actual_flow(), trim=True)}, actual"
        if self._gas and key == "gas.pressure":
            return f"{self.display.show('pressure', self._gas.pressure, trim=True)}, absolute"
        return ""

    def _words(self, field: Field, value: Any, digits: int = 6) -> str:
        """A value that was read, in the reader's units."""
        if isinstance(value, tuple):
            items = [self._words(field, each, digits) for each in value[:20]]
            joint = " × " if field.target == "layout.plot" else ", "
            return joint.join(items) + (f" and {len(value) - 20} more" if value[20:] else "")
        if isinstance(value, dict):
            return ", ".join(f"{name} {each:.4g}" for name, each in value.items())
        if isinstance(value, Quantity):
            kind = (field.reader and field.reader.kind) or "length"
            kind = "height" if field.target == "layout.plot" else _SHOWN_AS.get(kind, kind)
            kind = "area" if field.key.endswith("inlet_area") else kind
            scale = self.display.scale(kind, value.value)
            is_gauge = kind == "pressure" and value.unit.offset
            if is_gauge or not (scale.symbol and value.unit.is_plain):  # it stays on its own basis
                own = (value.value - value.unit.offset) / value.unit.factor
                return f"{_rounded(own, digits)} {value.spelling}"
            return f"{_rounded(scale.of(value.value), min(digits, 5))} {scale.symbol}"
        if not isinstance(value, int | float):
            return str(value)
        if field.reader and "%" in field.reader.example and not field.key.endswith("scale"):
            return f"{_rounded(value * 100, max(digits, 4))} %"
        ratio = " × the diameter" if field.key.removeprefix(f"{OWN}.") in RATIOS else ""
        return f"{_rounded(value, max(digits, 4))} {currency_of(value)}".strip() + ratio


def _rounded(number: float, digits: int) -> str:
    """The number with spaces between its thousands, which can't be taken for a decimal mark."""
    shown = float(f"{number:.{digits}g}")
    return f"{shown:z,.12g}".replace(",", " " if abs(shown) >= 10_000 else "")


def _supplied(formatter: Formatter) -> dict[str, tuple[Any, str]]:
    """The value and the source of each key that is in use but was not typed."""
    used = inputs(formatter.answer.asked, formatter.display)
    return {
        key: (value, _SOURCES.get(source, source.capitalize()))
        for key, value, source in used
        if source != "given" and key != TYPICAL
    }


@lru_cache(maxsize=64)
def _before_an_answer(
    service: str | None, typical: str | None, units: str
) -> dict[str, tuple[Any, str]]:
    """What a service and a typical dust supply, found by giving them a stand-in duty."""
    own = {"density": "2 g/cm3", "sizes": {"median": "20 um", "gsd": 2}}
    gas = {"flow": "1 m3/s", "temperature": "300 K"}
    data = {"service": service, "gas": gas, "dust": {"typical": typical} if typical else own}
    try:
        return _supplied(Formatter(size(Scenario.model_validate(data)), units))
    except InputError:
        return {}


def own_bank(form: Form) -> tuple[Shape, float] | None:
    """The shape and the diameter in m of the form's own bank, if they are known."""
    with suppress(ValueError):
        design = Design.model_validate(find(form.data, "design"))
        if design.type and design.diameter:
            is_own = design.type == OWN_NAME
            types = {OWN_NAME: OwnType.model_validate(find(form.data, OWN))} if is_own else {}
            return find_shape(design.type, types), design.diameter.value
    return None
