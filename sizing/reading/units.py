"""The kinds of quantity, and the look-up of a unit by its spelling.

A unit of gas may be followed by a basis, such as "dry @ 11 % O2". The spellings and factors are in
`unit_tables`, which also says why no library supplies them.
"""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

from sizing.reading import unit_tables as tables
from sizing.reading.unit_tables import Table
from sizing.reading.unit_tables import Unit as Unit

STANDARD_VOLUMES = ("Nm3", "Sm3", "scf")


class Kind(NamedTuple):
    """The units of one kind of quantity."""

    usual: str  # shown in messages, the most common first
    build_table: Callable[[], Table]
    # A pattern for spellings that confuse milli (m) with mega (M). The default matches nothing.
    miscased: str = r"(?!)"


def _masses() -> Table:
    """Units of mass, which are those of a mass flow per second."""
    flows = tables.mass_flow().items()
    return {name[:-2]: Unit(unit.factor) for name, unit in flows if name.endswith("/s")}


_LENGTHS = Kind("mm, m, cm, in, ft", tables.length, r"Mm$")
KINDS = {
    "flow": Kind("m3/h, m3/s, Nm3/h, Sm3/h, acfm, scfm, kg/h, t/h, lb/h", tables.flow, r"M(g|m3)/"),
    "mass flow": Kind(
        "kg/h, g/s, t/h, lb/h, mg/MJ, lb/MMBtu",
        lambda: tables.mass_flow() | tables.per_heat("heat"),
        r"Mg/",
    ),
    "concentration": Kind("mg/Nm3, g/m3, gr/ft3, gr/scf", tables.concentration, r"Mg/"),
    "loading": Kind(
        "g/m3, mg/Nm3, gr/ft3, gr/scf, kg/kg, kg/h, lb/h",
        lambda: tables.concentration() | tables.mass_flow(),
        r"Mg/",
    ),
    "temperature": Kind("degC, degF, K", tables.temperature),
    "pressure": Kind("kPa, atm, bara, barg, mbar, psia, psig, in wg", tables.pressure, r"m[Pp]a"),
    "pressure drop": Kind(
        "Pa, kPa, mbar, mmH2O, inH2O, in wg, psi", tables.pressure_drop, r"m[Pp]a"
    ),
    "density": Kind("kg/m3, g/cm3, lb/ft3", tables.density, r"mg/|MG/"),
    "viscosity": Kind("Pa s, cP, uPa s, lb/(ft h)", tables.viscosity, r"MPa"),
    "length": _LENGTHS,
    "height": _LENGTHS._replace(usual="m, mm, ft, in"),
    "particle size": _LENGTHS._replace(usual="um, micron, mm, nm, in"),
    "altitude": Kind("m, ft", tables.altitude),
    "area": Kind("m2, ft2", tables.area),
    "velocity": Kind("m/s, ft/s, ft/min", tables.velocity),
    "power": Kind("kW, W, hp", tables.power, r"m[Ww]"),
    "heat input": Kind("MW, kW, GJ/h, MMBtu/h", tables.heat_input, r"m[WwJ]"),
    "humidity": Kind("g/kg, kg/kg, gr/lb", tables.humidity, r"Mg/"),
    "mass": Kind("kg, t, lb", _masses, r"Mg$"),
}

_KINDS_WITH_GAS_BASIS = ("flow", "concentration", "loading", "humidity")
_WET_OR_DRY = re.compile(r"[(,]?\s*(dry|wet)(\s+(basis|gas|air))?\s*\)?", re.IGNORECASE)
_PER_CENT = r"(\d{1,2}(?:[.,]\d+)?)\s*(?:vol[.\s-]*)?(?:%|percent)(?:\s*(?:vol\.?|v/v))?"
_O2 = r"(?:O[2₂]|oxygen)"
_AT = r"(?:(?:corr(?:ected|\.)?|ref(?:erenced?|erred|\.)?|normali[sz]ed)\s*(?:to|at|@)?|@|at)"
_REFERENCE_OXYGEN = re.compile(
    rf"(?:[\s,;(]*{_AT}|[\s,;(])\s*"
    rf"(?:{_PER_CENT}\s*{_O2}|{_O2}\s*(?:ref\.?)?\s*[=:]?\s*{_PER_CENT})(?:\s*ref\.?)?\s*\)?",
    re.IGNORECASE,
)


@cache
def units_of(kind: str) -> Table:
    """The table of this kind's units, keyed by their normalised spellings."""
    return KINDS[kind].build_table()


def plain(spelling: str) -> str:
    """Normalise a unit's spelling: lower case, with no spaces, dots or brackets."""
    text = unicodedata.normalize("NFKC", re.sub("[º˚]", "°", spelling)).lower()
    text = text.replace("μ", "u").replace("−", "-").replace(" per ", "/")
    text = re.sub(r"[ ·.*]([a-z]+)\^?-(?:1|([23]))$", r"/\1\2", text)  # "kg m-3"
    return re.sub(r"[\s.·⋅*^()_-]", "", text)


def split_reference(spelling: str) -> tuple[str, float | None]:
    """The spelling without its reference oxygen, and that oxygen as a fraction or None."""
    found = _REFERENCE_OXYGEN.search(spelling[:100])
    if not found:
        return spelling, None
    rest = f"{spelling[: found.start()]} {spelling[found.end() :]}".strip(" ,;")
    return rest, float(f"{(found[1] or found[2]).replace(',', '.')}e-2")


def bare(spelling: str) -> str:
    """The spelling without "wet", "dry" or a reference oxygen."""
    return _WET_OR_DRY.sub("", split_reference(spelling)[0]).strip(" ,;")


def in_full(spelling: str, unit: Unit) -> str:
    """The spelling to show: a reference oxygen is always written one way, and as dry."""
    if unit.oxygen is None:
        return spelling
    name = bare(spelling)
    if "dsc" not in name.lower():  # dscf and dscm already say that they are dry
        name += " dry"
    return f"{name} @ {unit.oxygen * 100:g} % O2"


@lru_cache(maxsize=1024)
def find_unit(kind: str, spelling: str) -> Unit | None:
    """The unit of this kind that the spelling names, or None."""
    if len(spelling) > 80 or re.match(KINDS[kind].miscased, spelling):
        return None
    unit = units_of(kind).get(plain(bare(spelling)))
    wetness = {found[1].lower() for found in _WET_OR_DRY.finditer(spelling)}
    oxygen = split_reference(spelling)[1]
    if unit is None or not (wetness or oxygen is not None):
        return unit
    if kind not in _KINDS_WITH_GAS_BASIS or len(wetness) > 1 or unit.basis == "heat/m3":
        return None
    if oxygen is not None:
        is_valid = unit.basis in STANDARD_VOLUMES and "wet" not in wetness and oxygen < 0.209
        return unit._replace(dry=True, oxygen=oxygen) if is_valid else None
    if unit.basis == "mass" and kind != "flow":  # a mass flow of dust has no gas to be wet or dry
        return None
    return unit._replace(dry="dry" in wetness)
