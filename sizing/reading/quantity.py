"""Values as people type them: quantities with units, shares, counts and prices."""

from __future__ import annotations

import math
import re
from dataclasses import dataclass, field
from typing import Self

from sizing.errors import InputError, quoted
from sizing.reading.numbers import NUMBER, read_number, unmistakable, whole_mark
from sizing.reading.units import KINDS, Unit, bare, find_unit, in_full, plain, split_reference

_NUMBER_THEN_REST = re.compile(rf"({NUMBER})\s*(.*)", re.DOTALL)
_PRICE = re.compile(rf"([^\d\s.,+−-]{{0,4}})\s*({NUMBER})(?:-{{1,2}})?\s*([^\d\s.,]{{0,4}})")
# A currency's sign or code, or nothing. Multipliers such as "k€" and "Mio" don't match.
_CURRENCY = re.compile(
    r"(?!MIO|MIL|MLN|TSD)[A-Z]{3}|(?:US?|AU?|CA?|NZ|SG?|HK|R|MX|NT)?\$"
    r"|[£¥\u20a0-\u20bf]|KR|ZŁ|KČ|RS|"
)
# A US unit of this size is never written with a decimal comma; nor is a metric one with ",000".
_US_THOUSANDS = re.compile(
    r"(a|s|ds)?cf[mh]|a?ft3/(min|hr?)|(lb[sm]?|k?btu)/hr?|fpm|ft/min|ft2|sqft|(°|deg)?f"
)
_METRIC_THOUSANDS = re.compile(r"[ans]?m3/hr?|kg/hr?|pa|mg/[ns]?m3")
_PER_CENT = re.compile(rf"\s*({NUMBER})\s*[%％]\s*")
_BY_VOLUME = re.compile(
    r"(?:(?:vol|mole?)[.\s-]*%|%\s*\(?(?:(?:by )?(?:vol(?:ume|\.)?|mole?)|v/v|v)\)?)\s*$", re.I
)
AMBIGUOUS_TON = "a ton is ambiguous (1000 kg, 2000 lb or 2240 lb); write t for 1000 kg, or use lb"


class Typed(float):
    """A number that keeps the text that it was read from, for messages and for its unit."""

    text: str

    def __new__(cls, value: float, text: str = "") -> Self:
        number = super().__new__(cls, value)
        number.text = text
        return number


@dataclass(frozen=True)
class Quantity:
    """A value in SI, with the unit and the text that it was typed as.

    The value keeps the unit's basis: a flow typed in Nm3/h is held in Nm3/s.
    """

    value: float
    unit: Unit
    spelling: str = field(compare=False)
    text: str = field(compare=False)

    def __str__(self) -> str:
        return self.text

    def scaled_text(self, factor: float) -> str:
        """This quantity times a factor, in the same unit. Temperatures scale from absolute zero."""
        digits = f"{(self.value * factor - self.unit.offset) / self.unit.factor:.15g}"
        return f"{unmistakable(digits)} {self.spelling}"


def split_number(text: str) -> tuple[str, str] | None:
    """The number that starts the text, and what follows it."""
    match = _NUMBER_THEN_REST.fullmatch(text.strip())
    return (match[1], match[2]) if match else None


def to_si(number: float, unit: Unit) -> float:
    """Convert to SI, rounded to 15 digits so that "997 mm" and "0.997 m" are equal."""
    return float(f"{number * unit.factor + unit.offset:.15g}")


def parse_unit(kind: str, spelling: str) -> Unit:
    """The unit that the spelling names."""
    if unit := find_unit(kind, spelling.strip()):
        return unit
    raise InputError(f"{quoted(spelling)} {_unknown_unit_message(kind, spelling.strip())}")


def _unknown_unit_message(kind: str, spelling: str) -> str:
    """Why the spelling is not a unit of this kind, and what to write instead."""
    unknown, usual = f"is not a known unit of {kind}", f"use one like {KINDS[kind].usual}"
    if re.match(KINDS[kind].miscased, spelling):
        return f"mixes up milli (m) and mega (M); {usual}"
    if other := next((name for name in KINDS if find_unit(name, spelling)), None):
        return f"is a unit of {other}, not of {kind}; {usual}"
    if re.search(r"(?i)\b(tons?|tph)\b", spelling):
        return f"{unknown}: {AMBIGUOUS_TON}"
    if re.search(r"(?i)\bmb(tu|h)", spelling):
        return f"{unknown}: M could be a thousand or a million; write kBtu or MMBtu"
    is_corrected = split_reference(spelling)[1] is not None or "@" in spelling
    if is_corrected and kind in ("flow", "concentration", "loading"):
        return (
            f"{unknown}: a reference is to oxygen, below 20.9 %, in a dry standard volume; "
            f"write it like {quoted(('Nm3/h' if kind == 'flow' else 'mg/Nm3') + ' dry @ 11 % O2')}"
        )
    return f"{unknown}; {usual}"


def parse_quantity(value: object, kind: str, least: float = -math.inf) -> Quantity:
    """The quantity that a text such as "180 000 m3/h" gives.

    `least` is not enforced here. It only chooses the unit to suggest for a bare number.
    """
    usual = KINDS[kind].usual
    suggested = usual.split(",")[0]
    pieces = split_number(str(value)) if isinstance(value, str | int | float) else None
    if pieces is None:
        raise InputError(
            f'{quoted(value)} is not a number with a unit; write it like "5 {suggested}"'
        )
    digits, spelling = pieces
    if not spelling:
        number_alone, units = read_number(digits, ".") or 0, usual.split(", ")
        plausible = (u for u in units if to_si(number_alone, parse_unit(kind, u)) >= least)
        example = quoted(f"{digits} {next(plausible, suggested)}")
        raise InputError(f"{digits[:30]} needs a unit; write it like {example} ({usual})")
    unit = parse_unit(kind, spelling)
    # An altitude in metres or feet is never given to three decimals.
    decimal = whole_mark(digits) if kind == "altitude" and unit.factor <= 1 else None
    number = read_number(digits, decimal or decimal_before(digits, spelling))
    if number is None or not math.isfinite(si := to_si(number, unit)):
        raise InputError(f"{quoted(digits)} is not a number; write it like 1234.5")
    return Quantity(si, unit, in_full(spelling, unit), str(value).strip())


def decimal_before(digits: str, spelling: str) -> str | None:
    """The decimal mark that the unit implies: "." if a comma must mark thousands, else None."""
    if "," not in digits:
        return None
    unit = plain(bare(spelling))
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
    found = _PER_CENT.fullmatch(value) if isinstance(value, str) else None
    return float(f"{parse_number(found[1]) / 100:.15g}") if found else None


def by_volume(value: object) -> object:
    """Rewrite "vol%" or "% v/v" as a plain "%", for a fraction of a gas."""
    return _BY_VOLUME.sub("%", value) if isinstance(value, str) and len(value) < 60 else value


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
