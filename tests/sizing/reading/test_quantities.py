import math

import pint
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from sizing import InputError
from sizing.reading.quantity import parse_price, parse_quantity, parse_share
from sizing.reading.units import KINDS, units_of

REGISTRY = pint.UnitRegistry()

# For each kind: its SI unit, then pint's name for a unit and the spellings that mean it.
SPELLINGS = [
    (
        "flow",
        "m**3/s",
        {
            "m**3/hour": "m3/h|m³/hr|M3/H|m^3/h|Nm3/h|Nm³/h|nm3/h|Sm3/h|Am3/h|cmh|m3 h-1",
            "m**3/min": "m3/min",
            "liter/s": "l/s|L/s",
            "ft**3/min": "acfm|ACFM|cfm|scfm|dscfm|ft3/min|ft³/min",
            "ft**3/hour": "scfh",
        },
    ),
    (
        "flow",
        "kg/s",
        {"kg/hour": "kg/h|KG/HR", "tonne/hour": "t/h", "lb/hour": "lb/h|lbs/hr", "g/s": "g/s"},
    ),
    ("mass flow", "kg/s", {"lb/day": "lb/day", "mg/min": "mg/min"}),
    ("temperature", "K", {"degC": "°C|ºC|degC|C|deg C|℃|°c", "degF": "°F|degF|F", "K": "K|k"}),
    ("temperature", "K", {"degR": "°R"}),
    (
        "pressure drop",
        "Pa",
        {
            "kPa": "kPa|KPA|kpa",
            "MPa": "MPa",
            "daPa": "daPa",
            "mbar": "mbar|hPa",
            "mmH2O": "mmH2O|mmWC|mm w.c.|mm H₂O|mmWG",
            "inH2O": 'inH2O|in wg|in. w.g.|"WC|inches of water',
            "psi": "psi",
            "mmHg": "mmHg",
            "inHg": "inHg",
            "torr": "torr",
        },
    ),
    ("pressure", "Pa", {"bar": "bara|bar(a)|bar", "psi": "psia|PSIA", "atm": "atm"}),
    (
        "viscosity",
        "Pa*s",
        {
            "Pa*s": "Pa·s|Pa s|Pa.s|Pa*s|kg/(m s)|N s/m2",
            "centipoise": "cP|cp|mPa s",
            "uPa*s": "µPa·s|μPa·s|uPa s",
            "poise": "P",
            "micropoise": "µP",
            "lb/(ft*hour)": "lb/(ft h)|lb/ft-hr",
            "lb/(ft*s)": "lb/(ft s)",
        },
    ),
    (
        "density",
        "kg/m**3",
        {"g/cm**3": "g/cm3|g/cc|t/m3|kg/L|Mg/m3", "lb/ft**3": "lb/ft3|pcf", "lb/in**3": "lb/in3"},
    ),
    (
        "loading",
        "kg/m**3",
        {
            "g/m**3": "g/m3|g/Nm3",
            "mg/m**3": "mg/Nm3|mg/m³|MG/NM3",
            "ug/m**3": "µg/m3",
            "grain/ft**3": "gr/ft3|gr/scf|gr/dscf|grains/acf",
        },
    ),
    (
        "particle size",
        "m",
        {"um": "µm|μm|um|micron|Microns", "nm": "nm", "mm": "mm|MM", "inch": 'in|"', "ft": "ft"},
    ),
    ("velocity", "m/s", {"ft/min": "fpm|ft/min", "ft/s": "ft/s|fps", "cm/s": "cm/s"}),
    ("area", "m**2", {"ft**2": "ft2|sq ft"}),
    ("power", "W", {"kW": "kW|kw", "hp": "hp|BHP", "MW": "MW"}),
]


@pytest.mark.parametrize(("kind", "si", "units"), SPELLINGS, ids=[row[0] for row in SPELLINGS])
def test_unit_factors_agree_with_pint(kind, si, units):
    for name, spellings in units.items():
        expected = REGISTRY.Quantity(350.0, name).to(si).magnitude
        for spelling in spellings.split("|"):
            for space in ("", " "):
                found = parse_quantity(f"350{space}{spelling}", kind).value
                assert found == approx(expected, rel=1e-9), spelling


@pytest.mark.parametrize(
    ("text", "pascals"),
    [
        ("0.5 barg", 151_325),
        ("-20 mbar(g)", 99_325),
        ("1 psig", 108_219.757),
        ("-4 in wg", 100_328.644),
    ],
)
def test_a_gauge_pressure_adds_the_atmosphere(text, pascals):
    assert parse_quantity(text, "pressure").value == approx(pascals, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "kind", "value"),
    [
        ("49,5 m3/s", "flow", 49.5),
        ("0,970 kg/m3", "density", 0.97),
        ("180 000 m3/h", "flow", 50),
        ("180\u202f000 m3/h", "flow", 50),
        ("180'000 m3/h", "flow", 50),
        ("180,000 m3/h", "flow", 50),
        ("1.8e5 m3/h", "flow", 50),
        ("1,8E5 m3/h", "flow", 50),
        ("1.800.000 m3/h", "flow", 500),
        ("1.234,5 kg/m3", "density", 1234.5),
        ("1,234.5 kg/m3", "density", 1234.5),
        ("1.200 kg/m3", "density", 1.2),
        ("10,000 acfm", "flow", 4.719474432),
        ("−10 °C", "temperature", 263.15),
    ],
)
def test_numbers_read_as_meant(text, kind, value):
    assert parse_quantity(text, kind).value == approx(value, rel=1e-12)


@pytest.mark.parametrize(
    ("value", "kind", "message"),
    [
        ("1,200 kg/m3", "density", "could be 1.2 or 1200"),
        ("1,550 m", "length", "could be 1.55 or 1550"),
        (50, "flow", 'needs a unit; write it like "50 m3/h"'),
        ("50 kPa", "flow", "is a unit of pressure, not of flow"),
        ("0.02 MPa s", "viscosity", "milli .m. and mega .M."),
        ("1 mPa", "pressure", "milli .m. and mega .M."),
        ("5 gr/m3", "loading", "not a known unit"),
        ("5 ton/h", "flow", "not a known unit"),
        ("1,2,3 m", "length", "is not a number"),
        ("1e999 m", "length", "is not a number"),
        ("nan m", "length", "is not a number"),
    ],
)
def test_what_could_be_misread_is_refused(value, kind, message):
    with pytest.raises(InputError, match=message):
        parse_quantity(value, kind)


@pytest.mark.parametrize("share", ["75 %", "75%", "75,0 %", 0.75, 75, "0,75"])
def test_shares(share):
    assert parse_share(share) == 0.75


NUMBER_LIKE = st.text("0123456789.,eE+-− '%", max_size=12)


@pytest.mark.slow
@settings(max_examples=600)
@given(st.data(), st.sampled_from(list(KINDS)), NUMBER_LIKE | st.text(max_size=8))
def test_any_text_gives_a_finite_value_or_an_input_error(data, kind, start):
    text = start + data.draw(st.sampled_from(list(units_of(kind))) | st.text(max_size=8))
    parsers = (lambda t: parse_quantity(t, kind).value, parse_share, lambda t: parse_price(t)[0])
    for parse in parsers:
        for sample in (start, text):
            try:
                assert math.isfinite(parse(sample))
            except InputError as error:
                assert str(error)


@given(
    st.floats(1e-9, 1e12),
    st.sampled_from(["{!r}", "{:.16e}", "{:,.25f}", "{:_.25f}"]),
    st.booleans(),
)
def test_a_number_survives_either_convention(number, form, continental):
    text = form.format(number)
    text = text.translate(str.maketrans(".,", ",.")) if continental else text
    try:
        assert parse_quantity(f"{text} m", "length").value == approx(number, rel=1e-13)
    except InputError as error:
        assert continental and len(text.split(",")[1]) == 3 and "could be" in str(error)
