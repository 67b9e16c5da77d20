"""The [gas] section."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import Field, ValidationInfo, field_validator

from sizing.errors import InputError, located, quoted, raise_if_any
from sizing.physics.gas import ATMOSPHERE, SPECIES, barometer, molar_mass
from sizing.reading.quantity import (
    Quantity,
    Typed,
    by_volume,
    parse_number,
    parse_percentage,
    parse_quantity,
    split_number,
)
from sizing.reading.shares import whole_of
from sizing.scenario.schema.fields import (
    Reader,
    Section,
    TypedTable,
    fold,
    measured,
    one_of,
    plain,
    small_share,
)

_SPECIES = one_of(SPECIES, {s.name: formula for formula, s in SPECIES.items()} | {"steam": "H2O"})
_MIN_PRESSURE = 1e3  # Pa


def _composition(value: Any) -> TypedTable:
    if isinstance(value, TypedTable):
        return value
    if not isinstance(value, dict):
        raise InputError(f"{quoted(value)} is not a table; write it like {{ N2 = 79, O2 = 21 }}")
    shares: dict[str, float] = {}
    unmarked: set[str] = set()
    problems: list[str] = []
    for name, amount in value.items():
        with located(str(name)[:40], problems):
            formula, per_cent = _SPECIES.read(name), parse_percentage(by_volume(amount))
            number = parse_number(amount) if per_cent is None else per_cent * 100
            if number < 0 or formula in shares:
                raise InputError("give each gas once, with a share of 0 or more")
            shares[formula] = number
            if per_cent is None:
                unmarked.add(formula)
    raise_if_any(problems)
    # Beside a per cent, the bare numbers may be fractions.
    mixed = {name: number * (100 if name in unmarked else 1) for name, number in shares.items()}
    if unmarked != set(shares) and max(mixed.values()) <= 100 and whole_of(sum(mixed.values())):
        shares = min(shares, mixed, key=lambda reading: abs(sum(reading.values()) - 100))
    total = sum(shares.values())
    if whole_of(total) is None:
        raise InputError(f"adds up to {total:.4g}, not to 100 % or 1; give every gas, by mole")
    table = TypedTable({formula: number / total for formula, number in shares.items() if number})
    table.typed = dict(value)
    return table


def _water(value: Any) -> float:
    """The water content: a volume fraction, or a `Typed` in kg per kg of dry gas.

    `Gas` converts the second, as that needs the composition.
    """
    text = value.text if isinstance(value, Typed) else value
    pieces = split_number(text) if isinstance(text, str) else None
    if pieces and "/" in pieces[1] and "%" not in pieces[1]:
        ratio = _HUMIDITY.read(text)
        if "wet" in ratio.spelling.lower():
            raise InputError(f'{quoted(text)} must be per kg of dry gas, or by volume: "10 %"')
        return Typed(ratio.value, ratio.text)
    share: float = _BY_VOLUME.read(value)
    return share


def _volume_share(value: Any) -> float:
    return small_share(by_volume(value))


def _oxygen(value: Any) -> float:
    dry = value.strip().removesuffix("dry").rstrip(" ,") if isinstance(value, str) else value
    return _volume_share(dry)


_HUMIDITY = measured("humidity", "15 g/kg", 0, 1e3)
_BY_VOLUME = plain(_volume_share, '"8 %"', 0, 1, "from 0 % to 100 %")
_WATER = Reader(_water, '"8 %" by volume, or "50 g/kg" of dry gas', _BY_VOLUME.json_schema)
_COMPOSITION = Reader(
    _composition,
    "{ N2 = 0.74, CO2 = 0.12, H2O = 0.10, O2 = 0.04 }, by mole",
    {"type": "object", "additionalProperties": {"type": ["number", "string"]}},
    entry=_SPECIES.read,
)
_PRESSURE = measured(
    "pressure", "1 atm", _MIN_PRESSURE, 1e8, '1 kPa to 100 MPa, or gauge: "-5 mbarg", "-2 in wg"'
)
_ALTITUDE = measured("altitude", "1600 m", -1000, 11_000, "from -1000 to 11,000 m")
_ONE_ATMOSPHERE, _AMBIENT = _PRESSURE.read("1 atm"), _PRESSURE.read("0 kPag")
_Temperature = Annotated[
    Quantity, measured("temperature", "90 degC", 100, 2500, "from 100 to 2500 K")
]
_Standard = Annotated[Quantity, measured("temperature", "20 degC", 250, 320, "from 250 to 320 K")]
_Oxygen = Annotated[float, plain(_oxygen, '"8 %"', 0, 0.21, "from 0 % to 21 % of the dry gas")]
_InAir = Annotated[float, plain(_oxygen, '"20.9 %"', 0.2, 0.215, 'about 21 %, like "20.9 %"')]


def atmosphere(altitude: Quantity | None) -> float:
    """The pressure of the site's atmosphere, in Pa."""
    return barometer(altitude.value) if altitude else ATMOSPHERE


def absolute(pressure: Quantity, altitude: Quantity | None) -> float:
    """The absolute pressure in Pa. A gauge pressure counts from the site's atmosphere."""
    if altitude and pressure.unit.offset:
        return pressure.value - ATMOSPHERE + barometer(altitude.value)
    return pressure.value


def scaled_pressure(keys: Mapping[str, Any], factor: float) -> str:
    """The absolute pressure of a [gas] with these keys, times a factor."""
    given = {fold(key): value for key, value in keys.items() if value is not None}
    altitude = _ALTITUDE.read(given["altitude"]) if "altitude" in given else None
    pressure: Quantity = _PRESSURE.read(given.get("pressure", "0 kPag" if altitude else "1 atm"))
    change = absolute(pressure, altitude) * (factor - 1)
    return pressure.scaled_text(1 + change / pressure.value if altitude else factor)


class Gas(Section):
    """The gas. Density and viscosity default to air, or to the composition."""

    flow: Annotated[Quantity, measured("flow", "180000 m3/h", 1e-9, 1e7)]
    altitude: Annotated[Quantity, _ALTITUDE] | None = None
    pressure: Annotated[Quantity, _PRESSURE] = Field(default=_ONE_ATMOSPHERE, validate_default=True)
    density: Annotated[Quantity, measured("density", "1.2 kg/m3", 1e-4, 2e3)] | None = None
    viscosity: Annotated[Quantity, measured("viscosity", "1.8e-5 Pa s", 1e-9, 100)] | None = None
    temperature: _Temperature | None = Field(default=None, validate_default=True)
    composition: Annotated[dict[str, float], _COMPOSITION] | None = None
    water: Annotated[float, _WATER] | None = None
    oxygen: _Oxygen | None = None
    oxygen_in_air: _InAir | None = None
    heat_input: Annotated[Quantity, measured("heat input", "12 MW", 1, 1e12)] | None = None
    sm3_temperature: _Standard = parse_quantity("15 degC", "temperature")
    scf_temperature: _Standard = parse_quantity("68 degF", "temperature")

    @field_validator("pressure")
    @classmethod
    def _at_the_site(cls, value: Quantity, info: ValidationInfo) -> Quantity:
        altitude = info.data.get("altitude")
        if altitude and value is _ONE_ATMOSPHERE:
            value = _AMBIENT
        if absolute(value, altitude) < _MIN_PRESSURE:
            raise InputError(f"{quoted(value)} is below 1 kPa absolute at {altitude}; correct it")
        return value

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
    def _by_mole(cls, value: float | None, info: ValidationInfo) -> float | None:
        if "H2O" in (info.data.get("composition") or {}):
            raise InputError("is given as H2O in composition too; keep one")
        if not isinstance(value, Typed):
            return value
        dry = molar_mass(info.data.get("composition") or {"air": 1.0})
        moles = value * dry / SPECIES["H2O"].molar_mass
        return Typed(moles / (1 + moles), value.text)
