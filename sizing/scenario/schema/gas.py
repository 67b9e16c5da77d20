"""The [gas] section."""

from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.physics.gas import SPECIES
from sizing.reading.quantity import (
    Quantity,
    parse_number,
    parse_percentage,
    parse_quantity,
)
from sizing.reading.shares import whole_of
from sizing.scenario.schema.fields import Reader, Section, SmallShare, measured, one_of

_SPECIES = one_of(SPECIES, {s.name: formula for formula, s in SPECIES.items()} | {"steam": "H2O"})


def _composition(value: Any) -> dict[str, float]:
    if not isinstance(value, dict):
        raise InputError(f"{quoted(value)} is not a table; write it like {{ N2 = 79, O2 = 21 }}")
    shares: dict[str, float] = {}
    problems: list[str] = []
    for name, amount in value.items():
        with located(str(name)[:40], problems):
            formula, per_cent = _SPECIES.read(name), parse_percentage(amount)
            number = parse_number(amount) if per_cent is None else per_cent * 100
            if number < 0 or formula in shares:
                raise InputError("give each gas once, with a share of 0 or more")
            shares[formula] = number
    raise_if_any(problems)
    total = sum(shares.values())
    if whole_of(total) is None:
        raise InputError(f"adds up to {total:.4g}, not to 100 % or 1; give every gas, by mole")
    return {formula: number / total for formula, number in shares.items() if number}


_COMPOSITION = Reader(
    _composition,
    "{ N2 = 0.74, CO2 = 0.12, H2O = 0.10, O2 = 0.04 }, by mole",
    {"type": "object", "additionalProperties": {"type": ["number", "string"]}},
)
_Pressure = Annotated[
    Quantity,
    measured("pressure", "1 atm", 1e3, 1e8, '1 kPa to 100 MPa, or gauge: "-5 mbarg", "-2 in wg"'),
]
_Temperature = Annotated[
    Quantity, measured("temperature", "90 degC", 100, 2500, "from 100 to 2500 K")
]
_Standard = Annotated[Quantity, measured("temperature", "20 degC", 250, 320, "from 250 to 320 K")]


class Gas(Section):
    """The gas. Density and viscosity default to air, or to the composition."""

    flow: Annotated[Quantity, measured("flow", "180000 m3/h", 1e-9, 1e7)]
    pressure: _Pressure = parse_quantity("1 atm", "pressure")
    density: Annotated[Quantity, measured("density", "1.2 kg/m3", 1e-4, 2e3)] | None = None
    viscosity: Annotated[Quantity, measured("viscosity", "1.8e-5 Pa s", 1e-9, 100)] | None = None
    temperature: _Temperature | None = Field(default=None, validate_default=True)
    composition: Annotated[dict[str, float], _COMPOSITION] | None = None
    water: SmallShare | None = None
    sm3_temperature: _Standard = parse_quantity("15 degC", "temperature")
    scf_temperature: _Standard = parse_quantity("68 degF", "temperature")

    @field_validator("temperature")
    @classmethod
    def _needed_for_properties(
        cls, value: Quantity | None, info: ValidationInfo
    ) -> Quantity | None:
        # A key that failed is not in `info.data`, and has its own message.
        if value is None and any(info.data.get(key, 0) is None for key in ("density", "viscosity")):
            raise InputError('is missing; give it, like "90 degC", or both density and viscosity')
        return value

    @field_validator("water")
    @classmethod
    def _given_once(cls, value: float | None, info: ValidationInfo) -> float | None:
        if "H2O" in (info.data.get("composition") or {}):
            raise InputError("is given as H2O in composition too; keep one")
        return value
