"""Values as people type them: quantities with units, shares, counts and prices."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field

from sizing.errors import InputError, quoted
from sizing.reading.numbers import NUMBER, read_number
from sizing.reading.units import KINDS, Unit, find_unit, plain

_NUMBER_THEN_REST = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_PRICE = re.compile(rf"([^\d\s.,+−-]{{0,4}})\s*({NUMBER})(?:-{{1,2}})?\s*([^\d\s.,]{{0,4}})")
# A sign or a code, but nothing that multiplies, as "k€" and "Mio" do.
_CURRENCY = re.compile(
    r"(?!MIO|MIL|MLN|TSD)[A-Z]{3}|(?:US?|AU?|CA?|NZ|SG?|HK|R|MX|NT)?\$"
    r"|[£¥\u20a0-\u20bf]|KR|ZŁ|KČ|RS|"
)
# A US unit of this size is never written with a decimal comma; nor is a metric one with ",000".
_US_THOUSANDS = re.compile(r"(a|s|ds)?cf[mh]|a?ft3/(min|hr?)|lb[sm]?/hr?|fpm|ft/min|ft2|sqft|°?f")
_METRIC_THOUSANDS = re.compile(r"[ans]?m3/hr?|kg/hr?|pa|mg/[ns]?m3")


@dataclass(frozen=True)
class Quantity:
    """An SI value on the basis of the unit that it was typed in."""

    value: float
    unit: Unit
    spelling: str = field(compare=False)
    text: str = field(compare=False)

    def __str__(self) -> str:
        return self.text

    def scaled_text(self, factor: float) -> str:
        """This quantity times a factor, in the same unit. Temperatures scale from absolute zero."""
        return f"{(self.value * factor - self.unit.offset) / self.unit.factor:.15g} {self.spelling}"


def split_number(text: str) -> tuple[str, str] | None:
    """The number that starts the text, and what follows it."""
    match = _NUMBER_THEN_REST.fullmatch(text.strip())
    return (match[1], match[2]) if match else None


def to_si(number: float, unit: Unit) -> float:
    """Convert, dropping the rounding noise so that "997 mm" and "0.997 m" are one value."""
    return float(f"{number * unit.factor + unit.offset:.15g}")


def parse_unit(kind: str, spelling: str) -> Unit:
    """The unit that the spelling names."""
    if unit := find_unit(kind, spelling.strip()):
        return unit
    other = next((name for name in KINDS if find_unit(name, spelling.strip())), None)
    if re.match(KINDS[kind].miscased, spelling):
        fault = "mixes up milli (m) and mega (M)"
    else:
        fault = (
            f"is a unit of {other}, not of {kind}" if other else f"is not a known unit of {kind}"
        )
    raise InputError(f"{quoted(spelling)} {fault}; use one like {KINDS[kind].usual}")


def parse_quantity(value: object, kind: str, least: float = -math.inf) -> Quantity:
    """A number and its unit, such as "180 000 m3/h". `least` only picks a unit to suggest."""
    usual = KINDS[kind].usual
    first = usual.split(",")[0]
    pieces = split_number(str(value)) if isinstance(value, str | int | float) else None
    if pieces is None:
        raise InputError(f'{quoted(value)} is not a number with a unit; write it like "5 {first}"')
    digits, spelling = pieces
    if not spelling:
        bare, units = read_number(digits, ".") or 0, usual.split(", ")
        first = next((u for u in units if to_si(bare, parse_unit(kind, u)) >= least), first)
        raise InputError(
            f"{digits[:30]} needs a unit; write it like {quoted(f'{digits} {first}')} ({usual})"
        )
    unit = parse_unit(kind, spelling)
    number = read_number(digits, decimal_before(digits, spelling))
    if number is None or not math.isfinite(si := to_si(number, unit)):
        raise InputError(f"{quoted(digits)} is not a number; write it like 1234.5")
    return Quantity(si, unit, spelling, str(value).strip())


def decimal_before(digits: str, spelling: str) -> str | None:
    """A point, if before this unit a comma can only part thousands."""
    if "," not in digits:
        return None
    unit = plain(spelling).removesuffix("dry")
    is_round_metric = digits.endswith(",000") and _METRIC_THOUSANDS.fullmatch(unit)
    return "." if is_round_metric or _US_THOUSANDS.fullmatch(unit) else None


def parse_number(value: object, decimal: str | None = None) -> float:
    """A finite number with no unit."""
    if isinstance(value, float) and math.isfinite(value):
        return float(value)
    number = None if isinstance(value, list | dict) else read_number(str(value), decimal)
    if number is None:
        raise InputError(f"{quoted(value)} is not a plain number; write it like 1.5")
    return number


def parse_count(value: object) -> int:
    """A whole number."""
    number = parse_number(value, "." if str(value).endswith(",000") else None)
    if number != int(number):
        raise InputError(f"{quoted(value)} is not a whole number; write it like 6")
    return int(number)


def parse_percentage(value: object) -> float | None:
    """The fraction that a text such as "75 %" stands for; None for anything else."""
    if isinstance(value, str) and value.rstrip().endswith(("%", "％")):
        return float(f"{parse_number(value.rstrip()[:-1]) / 100:.15g}")
    return None


def parse_share(value: object) -> float:
    """A fraction, from "75 %", 0.75 or 75."""
    share = parse_percentage(value)
    if share is None:
        share = parse_number(value)
        return float(f"{share / 100:.15g}") if share > 1 else share
    return share


def parse_price(value: object, decimal: str | None = None) -> tuple[float, str]:
    """An amount of money and its currency sign, if it has one: "$12,500" or "12.500,00 €"."""
    if not isinstance(value, str):
        return parse_number(value), ""
    match = _PRICE.fullmatch(value.strip())
    sign = (match[1] or match[3]).upper() if match else ""
    if not match or not _CURRENCY.fullmatch(sign) or (match[1] and match[3]):
        raise InputError(f"{quoted(value)} is not an amount of money; write it like 12500 or 0.12")
    return parse_number(match[2], decimal), sign
