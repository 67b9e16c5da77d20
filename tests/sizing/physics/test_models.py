"""The efficiency and pressure-drop models, and the properties that the search relies on."""

import json
from pathlib import Path

import numpy as np
import pytest
from pytest import approx

from sizing.physics.bank import Bank, Models
from sizing.physics.efficiency import CURVES, EFFICIENCY_MODELS, EfficiencyModel
from sizing.physics.geometry import STANDARD_TYPES, TYPES
from sizing.physics.stream import DustyGas, Stream

PROGRAMS = json.loads((Path(__file__).parents[2] / "data/other-programs.json").read_text())
CASES = [
    (model, dict(zip(data["columns"], row, strict=True)))
    for model, data in PROGRAMS.items()
    for row in data["rows"]
]


@pytest.mark.parametrize(("model", "case"), CASES)
def test_the_models_agree_with_other_programs(model, case):
    data = PROGRAMS[model]
    stream = Stream(
        case["flow_m3_s"],
        case["gas_density_kg_m3"],
        case["viscosity_pa_s"],
        case["particle_density_kg_m3"],
        case.get("temperature_k", 293),
        case.get("loading_kg_m3", 0),
        data["median"] or 1,
    )
    bank = Bank(TYPES[case["type"]], 1, case["diameter_m"], stream, Models(model, "barth", 16))
    sizes, mass = np.array(data["dust"]).T
    assert mass @ (1 - bank.curve.penetration(sizes)) == approx(
        case["efficiency"], rel=data["rtol"]
    )
    if model == "barth":
        assert bank.pressure_drop == approx(case["pressure_drop_pa"], rel=data["rtol"])
        assert bank.curve.cut_size == approx(case["cut_size_m"], rel=data["rtol"], abs=0)


def test_published_configuration_factors():
    ours = [TYPES[name].configuration_factor for name in STANDARD_TYPES[:4]]
    assert ours == approx([551.3, 699.2, 402.9, 381.8], rel=1e-3)


def test_turns_of_the_agricultural_types():
    assert [TYPES[name].turns for name in ("1d2d", "lapple", "1d3d", "1d3dt")] == [4, 6, 5, 2.5]


@pytest.mark.parametrize("model", EFFICIENCY_MODELS)
def test_monotone_in_diameter_and_in_particle_size(model):
    rng = np.random.default_rng(3)
    sizes = np.geomspace(1e-8, 1e-3, 40)[:, None]
    for _ in range(150):
        shape = TYPES[rng.choice(list(TYPES))]
        flow, dust, loading, median = 10 ** rng.uniform([-2, 2.5, -7, -6], [1.5, 4, 1.5, -3.5])
        gas = rng.uniform([0.3, 1e-5, 250], [5, 5e-5, 1300])
        stream = Stream(flow, gas[0], gas[1], dust, gas[2], loading * rng.integers(2), median)
        diameter = np.sqrt(flow / shape.inlet_area / np.geomspace(100, 1, 60))
        bank = Bank(shape, 1, diameter, stream, Models(model, "barth", 16))
        penetration = bank.curve.penetration(sizes)
        assert (penetration >= 0).all() and (penetration <= 1 + 1e-15).all()
        assert (np.diff(penetration, axis=0) <= 1e-15).all()
        assert (np.diff(penetration, axis=1) >= -1e-15).all()
        assert (np.diff(bank.curve.cut_size) > 0).all()
        assert (np.diff(bank.pressure_drop) < 0).all() and (np.diff(bank.saltation_ratio) < 0).all()


def test_leith_licht_flags_every_diameter_where_it_is_not_monotone():
    model, rng = EFFICIENCY_MODELS["leith-licht"], np.random.default_rng(4)
    diameter, rising = np.geomspace(0.001, 50, 400), 0
    for _ in range(300):
        flow, size = 10 ** rng.uniform([-6, -12], [1, -7])
        arguments = (
            TYPES["lapple"],
            diameter,
            flow,
            DustyGas(1, 5e-5, 900, rng.uniform(100, 2500)),
        )
        improves = np.diff(np.log(model.curve(*arguments).penetration(size))) < -1e-15
        flagged = model.reversal.is_possible(*arguments, size)
        assert flagged[1:][np.maximum.accumulate(improves)].all()
        rising += improves.any()
    assert rising > 10


def test_a_new_model_is_not_assumed_similar():
    assert EfficiencyModel("New", EFFICIENCY_MODELS["lapple"].curve).is_similar is False


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("mass_loading", [0, 0.05])
def test_a_model_is_marked_similar_exactly_when_only_flow_over_d_cubed_matters(name, mass_loading):
    gas = DustyGas(1.2, 1.8e-5, 2000, 400, mass_loading, median=10e-6)
    sizes = np.geomspace(1e-6, 1e-4, 20)
    small, large = (
        CURVES[name].curve(TYPES["lapple"], diameter, 4 * diameter**3, gas).penetration(sizes)
        for diameter in (0.3, 1.5)
    )
    assert CURVES[name].is_similar == np.allclose(small, large, rtol=1e-9, atol=0)
