"""A closed table of units for each kind of quantity."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple, TypeAlias

from sizing.physics.gas import ATMOSPHERE, ZERO_CELSIUS

_INCH, _FOOT, _POUND = 0.0254, 0.3048, 0.45359237
_GRAVITY = 9.80665
_PSI = _POUND * _GRAVITY / _INCH**2


class Unit(NamedTuple):
    """SI value = number × factor + offset, on a basis."""

    factor: float
    offset: float = 0.0
    basis: str = "actual"  # or "mass", or the standard volume: "Nm3", "Sm3" or "scf"
    dry: bool = False


_Table: TypeAlias = dict[str, Unit]


def _table(*rows: tuple[str, float | Unit]) -> _Table:
    return {
        spelling: unit if isinstance(unit, Unit) else Unit(unit)
        for spellings, unit in rows
        for spelling in spellings.split()
    }


def _per(tops: _Table, bottoms: _Table) -> _Table:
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
_MASS = _table(("kg", 1), ("g", 1e-3), ("mg", 1e-6), ("ug", 1e-9), ("lb lbs lbm", _POUND))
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
    ("pa n/m2", 1),
    ("dapa", 10),
    ("hpa mbar", 100),
    ("kpa", 1e3),
    ("mpa", 1e6),
    ("bar", 1e5),
    ("atm", ATMOSPHERE),
    ("psi", _PSI),
    ("mmhg", 133.322387415),
    ("torr", ATMOSPHERE / 760),
    ("inhg", 133.322387415 * 25.4),
)


def _water_column(names: str, offset: float = 0.0) -> _Table:
    return {
        length + name: Unit(_LENGTH[length].factor * 1000 * _GRAVITY, offset)
        for length in ("mm", "cm", "m", "in", "inch", "inches", '"')
        for name in names.split()
    }


def _marked(suffixes: str, offset: float = 0.0) -> _Table:
    return {
        name + suffix: Unit(unit.factor, offset)
        for name, unit in _PRESSURE.items()
        for suffix in suffixes.split()
    }


def _mass_flow() -> _Table:
    masses = {name: unit._replace(basis="mass") for name, unit in (_MASS | _TONNE).items()}
    return _per(masses, _TIME)


def _flow() -> _Table:
    volumes = _per(_VOLUME, _TIME)
    short = {
        f"{feet}{time[0]}": volumes[f"{feet}/{time}"]
        for feet in ("cf", "acf", "scf", "dscf")
        for time in ("s", "min", "h")
    }
    return volumes | short | {"cmh": volumes["m3/h"]} | _mass_flow()


def _concentration() -> _Table:
    # "gr" is a grain over cubic feet, but often a gram over cubic metres.
    return _per(_MASS, _VOLUME) | _per(_GRAIN, _CUBIC_FEET)


def _density() -> _Table:
    volumes = _table(("m3", 1), ("l dm3", 1e-3), ("cm3 cc ml", 1e-6), ("ft3 cuft cf", _FOOT**3))
    masses = {name: unit for name, unit in (_MASS | _TONNE).items() if name not in ("mg", "ug")}
    return _per(masses, volumes) | _table(
        ("lb/in3", _POUND / _INCH**3), ("pcf", _POUND / _FOOT**3), ("mg/m3", 1000)
    )


def _viscosity() -> _Table:
    return _table(
        ("pas pasec ns/m2 kg/ms kg/m/s", 1),
        ("mpas cp centipoise", 1e-3),
        ("upas", 1e-6),
        ("p poise g/cms", 0.1),
        ("up micropoise", 1e-7),
        ("kg/mh kg/mhr kg/m/h", 1 / 3600),
        ("lb/fts lbm/fts lb/ft/s lb/ftsec lb/sft", _POUND / _FOOT),
        ("lb/fth lbm/fth lb/ft/h lb/fthr lbm/fthr lb/ft/hr lb/hft lb/hrft", _POUND / _FOOT / 3600),
    )


def _temperature() -> _Table:
    return _table(
        ("k °k degk kelvin", 1),
        ("c °c oc degc degreec degreesc celsius", Unit(1, ZERO_CELSIUS)),
        ("f °f of degf degreef degreesf fahrenheit", Unit(5 / 9, ZERO_CELSIUS - 32 * 5 / 9)),
        ("r °r degr rankine", 5 / 9),
    )


_COLUMNS = "h2o wc ws ce ca aq water ofwater"


class Kind(NamedTuple):
    """The units of one kind of quantity."""

    usual: str  # shown in messages, the most common first
    build: Callable[[], _Table]
    # Spellings whose case puts them a factor of 1e9 from the unit of the same letters.
    miscased: str = r"(?!)"


_LENGTHS = Kind("mm, m, cm, in, ft", lambda: _LENGTH, r"Mm$")
KINDS = {
    "flow": Kind("m3/h, m3/s, Nm3/h, Sm3/h, acfm, scfm, kg/h, t/h, lb/h", _flow, r"M(g|m3)/"),
    "mass flow": Kind("kg/h, g/s, t/h, lb/h", _mass_flow, r"Mg/"),
    "concentration": Kind("mg/Nm3, g/m3, gr/ft3, gr/scf", _concentration, r"Mg/"),
    "loading": Kind(
        "g/m3, mg/Nm3, gr/ft3, gr/scf, kg/h, lb/h", lambda: _concentration() | _mass_flow(), r"Mg/"
    ),
    "temperature": Kind("degC, degF, K", _temperature),
    "pressure": Kind(
        "kPa, atm, bara, barg, mbar, psia, psig, in wg",
        lambda: (
            _PRESSURE
            | _marked("a abs")
            | _marked("g gauge", ATMOSPHERE)
            | _water_column(_COLUMNS)
            | _water_column("wg h2og wcg", ATMOSPHERE)
        ),
        r"m[Pp]a",
    ),
    "pressure drop": Kind(
        "Pa, kPa, mbar, mmH2O, inH2O, in wg, psi",
        lambda: _PRESSURE | _marked("d g") | _water_column(_COLUMNS + " wg"),
        r"m[Pp]a",
    ),
    "density": Kind("kg/m3, g/cm3, lb/ft3", _density, r"mg/|MG/"),
    "viscosity": Kind("Pa s, cP, uPa s, lb/(ft h)", _viscosity, r"MPa"),
    "length": _LENGTHS,
    "height": _LENGTHS._replace(usual="m, mm, ft, in"),
    "particle size": _LENGTHS._replace(usual="um, micron, mm, nm, in"),
    "area": Kind("m2, ft2", lambda: _table(("m2 sqm", 1), ("ft2 sqft", _FOOT**2))),
    "velocity": Kind(
        "m/s, ft/s, ft/min",
        lambda: (
            _per(_table(("m", 1), ("cm", 0.01), ("ft", _FOOT)), _TIME)
            | _table(("fpm", _FOOT / 60), ("fps", _FOOT))
        ),
    ),
    "power": Kind(
        "kW, W, hp",
        lambda: _table(
            ("w", 1), ("kw", 1e3), ("mw", 1e6), ("hp bhp", 550 * _FOOT * _POUND * _GRAVITY)
        ),
        r"m[Ww]",
    ),
}

_WETNESS = re.compile(r"[(,]?\s*(dry|wet)(\s+basis)?\s*\)?", re.IGNORECASE)


@cache
def units_of(kind: str) -> _Table:
    """Every plain spelling of this kind."""
    return KINDS[kind].build()


def plain(spelling: str) -> str:
    """A unit's spelling without the differences that can't change its meaning."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", spelling)).lower()
    text = text.replace("μ", "u").replace("−", "-").replace(" per ", "/")
    text = re.sub(r"[ ·.*]([a-z]+)\^?-(?:1|([23]))$", r"/\1\2", text)  # "kg m-3"
    return re.sub(r"[\s.·⋅*^()_-]", "", text)


@lru_cache(maxsize=1024)
def find_unit(kind: str, spelling: str) -> Unit | None:
    """The unit of this kind that the spelling names."""
    if len(spelling) > 40 or re.match(KINDS[kind].miscased, spelling):
        return None
    wetness = _WETNESS.search(spelling)
    unit = units_of(kind).get(plain(_WETNESS.sub("", spelling)))
    if unit and wetness:
        of_gas = kind == "flow" or (kind in ("concentration", "loading") and unit.basis != "mass")
        return unit._replace(dry=wetness[1].lower() == "dry") if of_gas else None
    return unit
