"""The [cost] section."""

import re
from typing import Annotated, Any, Self

from pydantic import ValidationInfo, field_validator, model_validator

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.reading.prices import currency_code, is_currency, read_years
from sizing.reading.quantity import Quantity, parse_number, parse_quantity
from sizing.scenario.schema.fields import (
    TEXT,
    Hours,
    Money,
    Reader,
    Section,
    SmallShare,
    Text,
    fold,
    measured,
    number,
    one_of,
    plain,
    price,
)
from sizing.scenario.schema.keys import find_key
from sizing.scenario.schema.scaling import factor_in, scaled

BASES = ("steel", "inlet-area", "volume")
MATERIALS: dict[str, float] = {"carbon-steel": 1, "304": 1.7, "316": 2.1}
_STAINLESS = r"(?:ss|sus|aisi|type|tp|grade|stainless|steel)*"
_SPELLINGS = {
    "carbon-steel": r"(carbon|mild)(steel)?|cs|steel",
    "304": rf"{_STAINLESS}(304l?|1\.430[167]){_STAINLESS}",
    "316": rf"{_STAINLESS}(316l?|1\.440[14]){_STAINLESS}",
}


def _material(value: Any) -> str:
    name = TEXT.read(value)
    squeezed = fold(name[:60]).replace("_", "").removesuffix(".0")
    return next((key for key, form in _SPELLINGS.items() if re.fullmatch(form, squeezed)), name)


def _rates(value: Any) -> dict[str, float]:
    if not isinstance(value, dict):
        raise InputError(f"{quoted(value)} is not a table; write it like {{ GBP = 1.15 }}")
    rates: dict[str, float] = {}
    problems: list[str] = []
    for sign, amount in value.items():
        with located(str(sign)[:40], problems):
            if not is_currency(str(sign)):
                raise InputError("is not a currency; use its three-letter code, like GBP")
            if currency_code(sign) in rates or not 1e-9 < (rate := parse_number(amount)) < 1e9:
                raise InputError("give each currency once, with a rate above 0")
            rates[currency_code(sign)] = rate
    raise_if_any(problems)
    return rates


_MATERIAL = Reader(_material, '"carbon-steel", "304" or "316"', {"type": ["string", "number"]})
_RATES = Reader(
    _rates,
    "{ GBP = 1.15 }: what one of each is worth in cost.currency",
    {"type": "object", "additionalProperties": {"type": ["number", "string"]}},
    entry=currency_code,
)


class Cost(Section):
    """Prices. The defaults are placeholders of the right order, not market data."""

    currency: Text = "USD"
    rates: Annotated[dict[str, float], _RATES] = {}  # noqa: RUF012 (pydantic copies it)
    basis: Annotated[str, one_of(BASES)] = "steel"
    index: Annotated[float, number(1, 100_000)] = 800.0
    material: Annotated[str, _MATERIAL] = "carbon-steel"
    material_factor: Annotated[float, number(0.01, 1000)] | None = None
    wall_thickness: Annotated[Quantity, measured("length", "4 mm", 0, 0.5)] = parse_quantity(
        "4 mm", "length"
    )
    steel_per_kg: Annotated[float, price("kg", '15 or "6.8 USD/lb"')] = 15.0
    per_cyclone: Money = 2500.0
    blower_per_kw: Annotated[float, price("kW", '400 or "300 USD/hp"')] = 400.0
    installation_factor: Annotated[float, number(1, 100)] = 2.0
    electricity_per_kwh: Annotated[float, price("kWh", '0.12 or "120 EUR/MWh"')] = 0.12
    hours_per_year: Hours = 8000.0
    interest: SmallShare = 0.08
    years: Annotated[float, plain(read_years, "15", 0.01, 1000, "from 0.01 to 1000")] = 15.0
    maintenance: SmallShare = 0.04
    lost_dust_per_tonne: Annotated[float, price("t", '50 or "3,000 EUR/t"')] = 0.0

    @field_validator("*", mode="before")
    @classmethod
    def _a_per_cent_scales_the_default(cls, value: Any, info: ValidationInfo) -> Any:
        if not isinstance(value, str):
            return value
        key = find_key(cls, info.field_name or "")[1]
        factor = factor_in(value, key.reader)
        return value if factor is None else scaled(None, factor, key)

    @model_validator(mode="after")
    def _is_complete(self) -> Self:
        if self.material not in MATERIALS and self.material_factor is None:
            raise InputError(
                f"material {quoted(self.material)} has no known price; add material_factor "
                f"(its price over carbon steel's), or use one of: {', '.join(MATERIALS)}"
            )
        if self.rates.get(own := currency_code(self.currency), 1) != 1:
            raise InputError(
                f"rates converts {own}, which is cost.currency itself; "
                "set currency to the one that the rates convert into"
            )
        return self


_NOT_PRICES = ("currency", "rates", "basis", "index", "material", "material_factor")
PLACEHOLDERS = [key for key in Cost.model_fields if key not in _NOT_PRICES]
