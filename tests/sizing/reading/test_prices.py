import json
import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import sizing
from sizing import InputError
from sizing.problem.cost import converted, currency_warnings, other_prices, rate_of
from sizing.reading.prices import PER, currency_of, read_price

POUND, HORSEPOWER = 0.45359237, 0.745699872


@pytest.mark.parametrize(
    ("key", "text", "amount", "currency"),
    [
        ("electricity_per_kwh", "120 EUR/MWh", 0.12, "EUR"),
        ("electricity_per_kwh", "€120 per MWh", 0.12, "EUR"),
        ("electricity_per_kwh", "12 ct/kWh", 0.12, ""),
        ("electricity_per_kwh", "12.345 Euro-Cent/kWh", 0.12345, "EUR"),
        ("electricity_per_kwh", "8.5¢/kWh", 0.085, ""),
        ("electricity_per_kwh", "24 p/kWh", 0.24, "GBP"),
        ("electricity_per_kwh", "0,125 €/kWh", 0.125, "EUR"),
        ("electricity_per_kwh", "36 $/GJ", 0.1296, "$"),
        ("electricity_per_kwh", "120 %", 0.144, ""),
        ("lost_dust_per_tonne", "3,000 EUR/t", 3000, "EUR"),
        ("lost_dust_per_tonne", "1.250 €/t", 1250, "EUR"),
        ("lost_dust_per_tonne", "12.345 USD/t", 12.345, "USD"),
        ("lost_dust_per_tonne", "3 EUR/kg", 3000, "EUR"),
        ("lost_dust_per_tonne", "$40/short ton", 40 / (2 * POUND), "$"),
        ("steel_per_kg", "6.8 USD/lb", 6.8 / POUND, "USD"),
        ("steel_per_kg", "15,000 EUR/t", 15, "EUR"),
        ("blower_per_kw", "300 US$/hp", 300 / HORSEPOWER, "USD"),
        ("per_cyclone", "2.500 €", 2500, "EUR"),
        ("per_cyclone", "$12,500 each", 12_500, "$"),
        ("per_cyclone", "CHF 2'500.-", 2500, "CHF"),
        ("per_cyclone", "12.500,50 €", 12_500.5, "EUR"),
        ("hours_per_year", "7,000 h", 7000, ""),
        ("hours_per_year", "7.200 h/a", 7200, ""),
        ("hours_per_year", "50 %", 4000, ""),
        ("years", "20 years", 20, ""),
    ],
)
def test_a_price_is_read_per_its_keys_unit(dryer, key, text, amount, currency):
    data = dryer.model_dump(exclude_unset=True) | {"cost": {key: text}}
    typed = sizing.Scenario.model_validate(data)
    stored = sizing.Scenario.model_validate(json.loads(typed.model_dump_json()))
    overridden = dryer.with_overrides({"cost": "none", f"cost.{key}": text})
    for scenario in (typed, stored, overridden, pickle.loads(pickle.dumps(typed))):
        found = getattr(scenario.cost, key)
        assert (found + 0, currency_of(found)) == (approx(amount, rel=1e-9), currency)


@pytest.mark.parametrize(
    ("key", "text", "message"),
    [
        ("cost.electricity_per_kwh", "120 MWh", "not an amount of money"),
        ("cost.electricity_per_kwh", "120 EUR/t", "give it per kWh"),
        ("cost.electricity_per_kwh", "+20 %", 'write "120 %"'),
        ("cost.steel_per_kg", "2.500 €/kg", "could be 2.5 or 2500"),
        ("cost.lost_dust_per_tonne", "40 USD/ton", "a ton is ambiguous"),
        ("cost.per_cyclone", "2.5 k€", "not an amount of money"),
        ("cost.per_cyclone", "$2500 EUR", "not an amount of money"),
        ("cost.per_cyclone", "-5 EUR", "0 or more"),
        ("cost.hours_per_year", "300 d", "is not its unit"),
        ("limits.capital_cost.max", "9000 USD/yr", "give one sum"),
        ("cost.rates.pounds", "1.15", "three-letter code"),
        ("cost.rates.GBP", "0", "above 0"),
        ("cost.rates.USD", "0.92", "cost.currency itself"),
        ("cost.material", "Hastelloy", "add material_factor"),
    ],
)
def test_an_ambiguous_price_is_refused(dryer, key, text, message):
    with pytest.raises(InputError, match=message):
        dryer.with_overrides({key: text})


def test_scaling_keeps_the_currency_and_never_makes_thousands(dryer):
    scenario = dryer.with_overrides({"cost.per_cyclone": "20.25 EUR"})
    half = scenario.with_overrides({"cost.per_cyclone": "50 %"}).cost.per_cyclone
    assert (half, currency_of(half)) == (10.125, "EUR")


@pytest.mark.parametrize(
    ("typed", "name"),
    [(304, "304"), ("SS304", "304"), ("316L", "316"), ("AISI 316", "316"), ("CS", "carbon-steel")],
)
def test_materials(dryer, typed, name):
    assert dryer.with_overrides({"cost.material": typed}).cost.material == name


def test_another_currency_is_converted_or_warned_of_or_refused(dryer):
    prices = {"cost.per_cyclone": "£2000", "limits.annual_cost.max": "150,000 GBP/yr"}
    scenario = dryer.with_overrides(prices | {"cost.currency": "EUR"})
    cost = scenario.cost
    assert converted(cost.per_cyclone, cost) == 2000
    [warning] = currency_warnings(cost, other_prices(scenario))
    assert warning.code == "currency"
    assert "cost.per_cyclone and limits.annual_cost.max are in GBP" in warning.parts[0]

    cost = scenario.with_overrides({"cost.rates.gbp": "1.15", "cost.rates.USD": 0.9}).cost
    assert converted(cost.per_cyclone, cost) == approx(2300)
    assert not list(currency_warnings(cost))
    assert [rate_of(sign, cost) for sign in ("€", "", "$", "CHF")] == [1, 1, 0.9, None]

    cost = scenario.with_overrides({"cost.rates.USD": 0.9}).cost
    with pytest.raises(InputError, match="no rate for GBP"):
        converted(cost.per_cyclone, cost)


@pytest.mark.parametrize(("text", "read"), [("2.500 €", "2500"), ("2.500", "2.5")])
def test_a_point_that_could_separate_thousands_is_warned_of(dryer, text, read):
    cost = dryer.with_overrides({"cost.per_cyclone": text, "cost.currency": "EUR"}).cost
    [warning] = currency_warnings(cost)
    assert warning.code == "decimal_point" and f"was read as {read};" in warning.parts[0]


@given(st.text("0123456789.,e-€$ /%ctkWhEUR", max_size=14), st.sampled_from(list(PER)))
def test_any_text_gives_a_price_or_an_input_error(text, per):
    try:
        assert read_price(text, per) == read_price(f" {text} ", per)
    except InputError as error:
        assert str(error)
