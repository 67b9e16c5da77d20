"""The spellings and factors of units."""

from __future__ import annotations

from typing import NamedTuple, TypeAlias

from sizing.physics.gas import ATMOSPHERE, ZERO_CELSIUS

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_GRAVITY = 9.80665
_BTU = 1055.05585262
_PSI = _POUND * _GRAVITY / _INCH**2


class Unit(NamedTuple):
    """SI value = number × factor + offset, on a basis."""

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
    return {
        spelling: unit if isinstance(unit, Unit) else Unit(unit)
        for spellings, unit in rows
        for spelling in spellings.split()
    }


def _per(tops: Table, bottoms: Table) -> Table:
    return {
        f"{above}/{below}": Unit(
            top.factor / bottom.factor,
            basis=top.basis if bottom.basis == "actual" else bottom.basis,
            dry=top.dry or bottom.dry,
        )
        for above, top in tops.items()
        for below, bottom in bottoms.items()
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
    ("mm millimeter millimeters millimetre millimetres", 1e-3),
    ("um micron microns micrometer micrometers micrometre micrometres", 1e-6),
    ("nm", 1e-9),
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


_COLUMNS = "h2o wc ws ce ca aq water ofwater"


def _water_column(names: str, offset: float = 0.0) -> Table:
    heights = {name: _LENGTH[name] for name in ("mm", "cm", "m", "in", "inch", "inches", '"')}
    return {
        height + name: Unit(unit.factor * 1000 * _GRAVITY, offset)
        for height, unit in (heights | {"i": _LENGTH["in"]}).items()
        for name in names.split()
    }


def _marked(suffixes: str, offset: float = 0.0) -> Table:
    return {
        name + suffix: Unit(unit.factor, offset)
        for name, unit in _PRESSURE.items()
        for suffix in suffixes.split()
    }


def mass_flow() -> Table:
    masses = {name: unit._replace(basis="mass") for name, unit in (_MASS | _TONNE).items()}
    return _per(masses, _TIME)


def per_heat(basis: str) -> Table:
    heats = _HEAT | _table(("kwh", 3.6e6), ("mwh", 3.6e9))
    table = _per(_MASS | _table(("ng", 1e-12)), heats)
    # US rules state lb/MWh per electricity sent out, not per heat put in.
    return {
        name: unit._replace(basis=basis)
        for name, unit in table.items()
        if not (name.startswith(("lb", "pound")) and name.endswith("wh"))
    }


def flow() -> Table:
    volumes = _per(_VOLUME, _TIME)
    short = {
        f"{feet}{time[0]}": volumes[f"{feet}/{time}"]
        for feet in ("cf", "acf", "scf", "dscf")
        for time in ("s", "min", "h")
    }
    return volumes | short | {"cmh": volumes["m3/h"]} | mass_flow()


def concentration() -> Table:
    # "gr" is a grain over cubic feet, but often a gram over cubic metres.
    by_volume = _per(_MASS, _VOLUME) | _per(_GRAIN, _CUBIC_FEET)
    gas_masses = _GAS_MASS | _table(("1000lb", Unit(1000 * _POUND, basis="gas mass")))
    return by_volume | _per(_MASS | _GRAIN, gas_masses) | per_heat("heat/m3")


def density() -> Table:
    volumes = _table(("m3", 1), ("l dm3", 1e-3), ("cm3 cc ml", 1e-6), ("ft3 cuft cf", _FOOT**3))
    masses = {name: unit for name, unit in (_MASS | _TONNE).items() if name not in ("mg", "ug")}
    return _per(masses, volumes) | _table(
        ("lb/in3", _POUND / _INCH**3), ("pcf", _POUND / _FOOT**3), ("mg/m3", 1000)
    )


def viscosity() -> Table:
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
    return _table(
        ("k °k degk kelvin", 1),
        ("c °c oc degc degreec degreesc celsius", Unit(1, ZERO_CELSIUS)),
        ("f °f of degf degreef degreesf fahrenheit", Unit(5 / 9, ZERO_CELSIUS - 32 * 5 / 9)),
        ("r °r degr rankine", 5 / 9),
    )


def pressure() -> Table:
    return (
        _PRESSURE
        | _marked("a abs absolute")
        | _marked("g gauge", ATMOSPHERE)
        | _water_column(_COLUMNS)
        | _water_column("wg h2og wcg", ATMOSPHERE)
    )


def pressure_drop() -> Table:
    return _PRESSURE | _marked("d g") | _water_column(_COLUMNS + " wg")


def length() -> Table:
    return _LENGTH


def altitude() -> Table:
    heights = {name: unit for name, unit in _LENGTH.items() if unit.factor >= _FOOT}
    return _table(("km", 1000)) | {
        name + datum: unit
        for name, unit in heights.items()
        for datum in ("", "asl", "amsl", "msl", "abovesealevel")
    }


def area() -> Table:
    return _table(("m2 sqm", 1), ("ft2 sqft", _FOOT**2))


def velocity() -> Table:
    lengths = _table(("m", 1), ("cm", 0.01), ("ft", _FOOT))
    return _per(lengths, _TIME) | _table(("fpm", _FOOT / 60), ("fps", _FOOT))


def power() -> Table:
    return _table(("w", 1), ("kw", 1e3), ("mw", 1e6), ("hp bhp", 550 * _FOOT * _POUND * _GRAVITY))


def heat_input() -> Table:
    return _table(("w", 1), ("kw kwth kwt", 1e3), ("mw mwth mwt", 1e6)) | _per(_HEAT, _TIME)


def humidity() -> Table:
    return _per(_MASS | _GRAIN, _GAS_MASS)
