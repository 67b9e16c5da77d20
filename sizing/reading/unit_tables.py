"""The spellings and SI factors of every unit that can be read.

The table is written by hand because pint refuses `m3/h` and misreads `cfm`, `Nm³` and `cp`. The
tests check its factors against pint.
"""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from sizing.physics.gas import ATMOSPHERE, ZERO_CELSIUS

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_GRAVITY = 9.80665
_BTU = 1055.05585262
_PSI = _POUND * _GRAVITY / _INCH**2


class Unit(NamedTuple):
    """A unit's conversion to SI (number × factor + offset), and the basis that it is on."""

    factor: float
    offset: float = 0.0
    # A volume ("actual", or standard: "Nm3", "Sm3", "scf"), "mass" for a mass flow, "gas mass" for
    # a mass ratio, or per heat input: "heat" for a rate and "heat/m3" for a concentration.
    basis: str = "actual"
    dry: bool = False
    oxygen: float | None = None  # the reference oxygen, as a share of the dry gas

    @property
    def is_plain(self) -> bool:
        """Whether its SI value means the same in any gas."""
        return self.basis in ("actual", "mass") and not self.dry


Table: TypeAlias = dict[str, Unit]


def _table(*rows: tuple[str, float | Unit]) -> Table:
    """A table from rows of spellings, separated by spaces, and their unit or SI factor."""
    return {
        spelling: unit if isinstance(unit, Unit) else Unit(unit)
        for spellings, unit in rows
        for spelling in spellings.split()
    }


def _ratios(numerators: Table, denominators: Table) -> Table:
    """Every unit of one table divided by every unit of another, such as "kg/h"."""
    return {
        f"{above}/{below}": Unit(
            numerator.factor / denominator.factor,
            basis=numerator.basis if denominator.basis == "actual" else denominator.basis,
            dry=numerator.dry or denominator.dry,
        )
        for above, numerator in numerators.items()
        for below, denominator in denominators.items()
    }


# Spellings are as `plain` leaves them: lower case, with no spaces, dots or brackets.
_TIME = _table(("s sec", 1), ("min", 60), ("h hr hour", 3600), ("d day", 86400))
_MASS = _table(
    ("kg kilogram kilograms", 1),
    ("g gram grams gramme grammes gm", 1e-3),
    ("mg", 1e-6),
    ("ug", 1e-9),
    ("lb lbs lbm pound pounds", _POUND),
)
_GAS_MASS = _table(("kg", Unit(1, basis="gas mass")), ("lb lbm", Unit(_POUND, basis="gas mass")))
# "MBtu" is left out: it is a thousand Btu to some and a million to others.
_HEAT = _table(
    ("j", 1),
    ("kj", 1e3),
    ("mj", 1e6),
    ("gj", 1e9),
    ("tj", 1e12),
    ("kcal", 4186.8),
    ("gcal", 4186.8e6),
    ("btu", _BTU),
    ("kbtu", 1e3 * _BTU),
    ("mmbtu millionbtu 106btu", 1e6 * _BTU),
)
_TONNE = _table(("t tonne tonnes", 1000))
_GRAIN = _table(("gr grain grains", _POUND / 7000))
_CUBIC_FEET = _table(
    ("ft3 cuft cf acf aft3", _FOOT**3),
    ("scf sft3", Unit(_FOOT**3, basis="scf")),
    ("dscf", Unit(_FOOT**3, basis="scf", dry=True)),
)
_VOLUME = _CUBIC_FEET | _table(
    ("m3 am3", 1),
    ("l dm3", 1e-3),
    ("nm3 m3n", Unit(1, basis="Nm3")),
    ("sm3 scm", Unit(1, basis="Sm3")),
    ("dscm", Unit(1, basis="Sm3", dry=True)),
)
_LENGTH = _table(
    ("m meter meters metre metres", 1),
    ("cm", 0.01),
    ("mm millimeter millimeters millimetre millimetres мм", 1e-3),
    ("um micron microns micrometer micrometers micrometre micrometres мкм", 1e-6),
    ("nm нм", 1e-9),
    ('in inch inches "', _INCH),
    ("ft foot feet", _FOOT),
)
_PRESSURE = _table(
    ("pa n/m2 pascal pascals", 1),
    ("dapa", 10),
    ("hpa mbar millibar millibars", 100),
    ("kpa kn/m2 kilopascal kilopascals", 1e3),
    ("mpa", 1e6),
    ("bar", 1e5),
    ("atm", ATMOSPHERE),
    ("psi", _PSI),
    ("kgf/cm2 kg/cm2 kp/cm2", 1e4 * _GRAVITY),
    ("kgf/m2 kp/m2", _GRAVITY),
    ("mmhg", 133.322387415),
    ("torr", ATMOSPHERE / 760),
    ("inhg", 133.322387415 * 25.4),
)


_WATER_COLUMN_SUFFIXES = "h2o wc ws ce ca aq water ofwater"


def _water_column(names: str, offset: float = 0.0) -> Table:
    """Pressures as a height of water, such as "mmh2o", for each of these suffixes."""
    heights = {name: _LENGTH[name] for name in ("mm", "cm", "m", "in", "inch", "inches", '"')}
    return {
        height + name: Unit(unit.factor * 1000 * _GRAVITY, offset)
        for height, unit in (heights | {"i": _LENGTH["in"]}).items()
        for name in names.split()
    }


def _suffixed_pressures(suffixes: str, offset: float = 0.0) -> Table:
    """Every pressure unit with each of these suffixes, such as the "g" of "barg"."""
    return {
        name + suffix: Unit(unit.factor, offset)
        for name, unit in _PRESSURE.items()
        for suffix in suffixes.split()
    }


def mass_flow() -> Table:
    """Units of mass flow, in kg/s."""
    masses = {name: unit._replace(basis="mass") for name, unit in (_MASS | _TONNE).items()}
    return _ratios(masses, _TIME)


def per_heat(basis: str) -> Table:
    """Units of dust mass per heat input, in kg/J."""
    heats = _HEAT | _table(("kwh", 3.6e6), ("mwh", 3.6e9))
    table = _ratios(_MASS | _table(("ng", 1e-12)), heats)
    # US rules state lb/MWh per electricity sent out, not per heat put in.
    return {
        name: unit._replace(basis=basis)
        for name, unit in table.items()
        if not (name.startswith(("lb", "pound")) and name.endswith("wh"))
    }


def flow() -> Table:
    """Units of gas flow, in m3/s or, for a mass flow, kg/s."""
    volumes = _ratios(_VOLUME, _TIME)
    short = {
        f"{feet}{time[0]}": volumes[f"{feet}/{time}"]
        for feet in ("cf", "acf", "scf", "dscf")
        for time in ("s", "min", "h")
    }
    return volumes | short | {"cmh": volumes["m3/h"]} | mass_flow()


def concentration() -> Table:
    """Units of dust concentration, in kg/m3, kg/kg of gas or kg/J of heat input."""
    # "gr" is a grain over cubic feet, but often a gram over cubic metres.
    by_volume = _ratios(_MASS, _VOLUME) | _ratios(_GRAIN, _CUBIC_FEET)
    gas_masses = _GAS_MASS | _table(("1000lb", Unit(1000 * _POUND, basis="gas mass")))
    return by_volume | _ratios(_MASS | _GRAIN, gas_masses) | per_heat("heat/m3")


def density() -> Table:
    """Units of density, in kg/m3."""
    volumes = _table(("m3", 1), ("l dm3", 1e-3), ("cm3 cc ml", 1e-6), ("ft3 cuft cf", _FOOT**3))
    masses = {name: unit for name, unit in (_MASS | _TONNE).items() if name not in ("mg", "ug")}
    # "mg/m3" is how `plain` leaves Mg/m3, a tonne per cubic metre.
    return _ratios(masses, volumes) | _table(
        ("lb/in3", _POUND / _INCH**3), ("pcf", _POUND / _FOOT**3), ("mg/m3", 1000)
    )


def viscosity() -> Table:
    """Units of dynamic viscosity, in Pa s."""
    return _table(
        ("pas pasec ns/m2 kg/ms kg/msec kg/m/s kg/sm", 1),
        ("mpas cp centipoise", 1e-3),
        ("upas", 1e-6),
        ("p poise g/cms", 0.1),
        ("up micropoise", 1e-7),
        ("kg/mh kg/mhr kg/m/h", 1 / 3600),
        ("lb/fts lbm/fts lb/ft/s lb/ftsec lb/sft", _POUND / _FOOT),
        ("lb/fth lbm/fth lb/ft/h lb/fthr lbm/fthr lb/ft/hr lb/hft lb/hrft", _POUND / _FOOT / 3600),
    )


def temperature() -> Table:
    """Units of temperature, in K."""
    return _table(
        ("k °k degk kelvin", 1),
        ("c °c oc degc degreec degreesc celsius", Unit(1, ZERO_CELSIUS)),
        ("f °f of degf degreef degreesf fahrenheit", Unit(5 / 9, ZERO_CELSIUS - 32 * 5 / 9)),
        ("r °r degr rankine", 5 / 9),
    )


def pressure() -> Table:
    """Units of absolute and gauge pressure, in Pa absolute."""
    return (
        _PRESSURE
        | _suffixed_pressures("a abs absolute")
        | _suffixed_pressures("g gauge", ATMOSPHERE)
        | _water_column(_WATER_COLUMN_SUFFIXES)
        | _water_column("wg h2og wcg", ATMOSPHERE)
    )


def pressure_drop() -> Table:
    """Units of pressure difference, in Pa."""
    return _PRESSURE | _suffixed_pressures("d g") | _water_column(_WATER_COLUMN_SUFFIXES + " wg")


def length() -> Table:
    """Units of length, in m."""
    return _LENGTH


def altitude() -> Table:
    """Units of height above sea level, in m."""
    heights = {name: unit for name, unit in _LENGTH.items() if unit.factor >= _FOOT}
    return _table(("km", 1000)) | {
        name + datum: unit
        for name, unit in heights.items()
        for datum in ("", "asl", "amsl", "msl", "abovesealevel")
    }


def area() -> Table:
    """Units of area, in m2."""
    return _table(("m2 sqm", 1), ("ft2 sqft", _FOOT**2))


def velocity() -> Table:
    """Units of velocity, in m/s."""
    lengths = _table(("m", 1), ("cm", 0.01), ("ft", _FOOT))
    return _ratios(lengths, _TIME) | _table(("fpm", _FOOT / 60), ("fps", _FOOT))


def power() -> Table:
    """Units of power, in W."""
    return _table(("w", 1), ("kw", 1e3), ("mw", 1e6), ("hp bhp", 550 * _FOOT * _POUND * _GRAVITY))


def heat_input() -> Table:
    """Units of heat input, in W."""
    return _table(("w", 1), ("kw kwth kwt", 1e3), ("mw mwth mwt", 1e6)) | _ratios(_HEAT, _TIME)


def humidity() -> Table:
    """Units of water mass per gas mass, in kg/kg."""
    return _ratios(_MASS | _GRAIN, _GAS_MASS)
