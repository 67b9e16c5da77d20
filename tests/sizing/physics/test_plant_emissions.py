"""The comparison with real plants in docs/validation.md, worked out again from EPA's factors."""

from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx
from scipy.special import ndtri

import sizing
from sizing.physics.geometry import TYPES

pytestmark = pytest.mark.slow

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
GSD_WITHOUT_PM2_5, LARGEST_GSD = 4.5, 20


def dust_sizes(plant):
    """The log-normal through the inlet's PM10 and PM2.5 points."""
    z10, z2_5 = ndtri([plant.pm10_in / plant.pm_in, plant.pm2_5_in / plant.pm_in])
    gsd = GSD_WITHOUT_PM2_5 if np.isnan(z2_5) else min(4 ** (1 / (z10 - z2_5)), LARGEST_GSD)
    return {"median": f"{10 / gsd**z10} um", "gsd": gsd, "diameter": "aerodynamic"}


def rated(plant, **model):
    """One cyclone of the plant's assumed bank, in air and with no loading."""
    shape, diameter = TYPES[plant.assumed_type], plant.assumed_diameter_m
    flow = plant.assumed_velocity_m_s * shape.inlet_height * shape.inlet_width * diameter**2
    scenario = {
        "gas": {"flow": f"{flow} m3/s", "temperature": f"{plant.assumed_temperature_c} degC"},
        "dust": {"density": "2300 kg/m3", "sizes": dust_sizes(plant)},
        "model": {"efficiency": "iozia-leith"} | model,
        "design": {"type": plant.assumed_type, "diameter": f"{diameter} m"},
    }
    return sizing.rate(sizing.Scenario.model_validate(scenario))


def compared(plant):
    """The plant's efficiencies, and the low end, median and high end of each predicted range."""
    ranges, fine = rated(plant).uncertainty.ranges, plant.pm10_in / plant.pm_in
    overall, pm10, pm2_5 = (
        np.array(list(ranges[key].values()))
        for key in ("efficiency", "pm10_efficiency", "pm2_5_efficiency")
    )
    bands = {
        "overall": (plant.pm_out / plant.pm_in, overall),
        "coarse": (
            (plant.pm_out - plant.pm10_out) / (plant.pm_in - plant.pm10_in),
            (overall - fine * pm10) / (1 - fine),
        ),
        "pm2_5": (plant.pm2_5_out / plant.pm2_5_in, pm2_5),
    }
    found = {}
    for band, (escaping, (low, median, high)) in bands.items():
        found |= {band: 1 - escaping, f"{band}_low": low, f"{band}_high": high}
        found[f"{band}_median"] = median
    return pd.Series(found)


@cache
def plants():
    table = pd.read_csv(ROOT / "tests/data/plant-emissions.csv")
    return table.join(table.apply(compared, axis=1))


def published():
    return plants().query("totals == 'both published'")


def placed(table, band, bypass=0):
    """How many plants have this efficiency, and how many are worse, inside and better."""
    known = table.dropna(subset=band)
    worse = (known[band] < (1 - bypass) * known[f"{band}_low"]).sum()
    better = (known[band] > (1 - bypass) * known[f"{band}_high"]).sum()
    return len(known), worse, len(known) - worse - better, better


@pytest.mark.parametrize(
    ("label", "table", "band", "expected"),
    [
        ("overall, where both totals are published", published, "overall", (14, 9, 2, 3)),
        ("overall, all pairs", plants, "overall", (21, 10, 7, 4)),
        ("on dust above 10 µm", plants, "coarse", (15, 13, 2, 0)),
        ("on PM2.5", plants, "pm2_5", (14, 3, 0, 11)),
    ],
)
def test_how_many_plants_the_range_holds(label, table, band, expected):
    assert placed(table(), band) == expected
    assert f"| {label} | {' | '.join(map(str, expected))} |" in PAGE


@pytest.mark.parametrize(
    ("label", "model", "expected"),
    [
        ("Iozia-Leith", {}, 1.8),
        ("Lapple", {"efficiency": "lapple"}, 1.3),
        ("Iozia-Leith with a 5 % bypass", {"bypass": "5 %"}, 1.2),
    ],
)
def test_the_median_plant_emits_more_than_predicted(label, model, expected):
    ratios = [
        plant.pm_out / plant.pm_in / (1 - rated(plant, **model).design.efficiency)
        for plant in published().itertuples()
    ]
    assert np.median(ratios) == approx(expected, abs=0.05)
    assert f"| {label} | {expected} |" in PAGE


def test_a_bypass_does_not_make_the_range_hold():
    assert placed(published(), "overall", bypass=0.05) == (14, 7, 3, 4)


def test_plants_emit_coarse_dust_that_the_model_catches():
    known = plants().dropna(subset="pm10_out")
    predicted = (1 - known.pm10_in / known.pm_in) * (1 - known.coarse_median)
    assert len(known) == 15
    assert np.median(1 - known.pm10_out / known.pm_out) == approx(0.33, abs=0.005)
    assert np.median(predicted / (1 - known.overall_median)) == approx(0.007, abs=0.0005)


def test_the_best_plant_and_the_pairs_that_cannot_be_right():
    every = plants()
    between = every.pm10_out - every.pm2_5_out > every.pm10_in - every.pm2_5_in
    assert (between | (every.pm2_5 < 0) | (every.coarse < 0)).sum() == 6
    assert every.overall.max() == approx(0.96)
