"""The space that a bank takes, and a plot or an overall height as a limit."""

import math
from pathlib import Path

import pytest
from pytest import approx

import sizing

SCENARIOS = Path(__file__).parents[2] / "data" / "scenarios"


def rated(scenario, kind, count, diameter):
    return sizing.rate(scenario, {"type": kind, "count": count, "diameter_m": diameter})


@pytest.mark.parametrize(
    ("bank", "rows", "sides", "mass"),
    [
        (("stairmand-he", 32, 0.997), 4, (11.4566, 7.4476, 8.3641), 11_514.4),
        (("lapple", 7, 1.55), 2, (7.0, 5.3806, 11.4056), 6257.3),
        (("swift-ht", 18, 0.604), 2, (9.1386, 3.9114, 6.1724), 2502.1),
    ],
)
def test_the_right_arrangements(dryer, bank, rows, sides, mass):
    result = rated(dryer, *bank)
    layout = result.layout
    assert layout.rows == rows and result.design.body_mass_kg == approx(mass, abs=0.05)
    assert (layout.length_m, layout.width_m, layout.overall_height_m) == approx(sides, abs=5e-5)
    length, width = (math.ceil(side * 10) / 10 for side in sides[:2])
    assert f"{rows} rows, {length} × {width} m" in result.to_text()


def test_a_multicyclone_stands_in_one_casing(dryer):
    tube = {"entry": "axial", "outlet_diameter": 0.6, "barrel_length": 2, "cone_length": 1.2}
    scenario = dryer.with_overrides(
        {"gas.flow": "5.5 m3/s", "types.tube": tube | {"velocity_heads": 10}}
    )
    layout = rated(scenario, "tube", 48, 0.25).layout
    assert list(layout.values())[:4] == approx([7, 2.0125, 2.0125, 4.3246], abs=5e-5)
    assert rated(scenario.with_overrides({"layout.rows": 3}), "tube", 48, 0.25).layout.rows == 3


@pytest.mark.parametrize(
    ("changes", "bank", "cost"),
    [
        ({"layout.plot": ["6 m", "12 m"]}, (16, 1.256), 157_237.92),
        ({"layout.plot": "10 × 5 m"}, (12, 1.359), 179_070.48),
        ({"limits.overall_height.max": "8 m"}, (40, 0.925), 144_971.37),
    ],
)
def test_the_right_designs_within_a_space(dryer, changes, bank, cost):
    result = sizing.size(dryer.with_overrides(changes))
    assert (result.design["count"], result.design.diameter_m) == bank
    assert result.design.annual_cost == approx(cost, abs=0.005)
    (limit,) = (each for each in result.limits if each.metric in ("plot", "overall_height"))
    assert limit.binding and (limit.metric != "plot" or (limit.bound, result.layout.rows) == (1, 2))


@pytest.mark.parametrize("units", ["si", "us"])
def test_the_smallest_plot_that_has_a_design(dryer, units):
    small = dryer.with_overrides({"layout.plot": "4 x 8 m"})
    result = sizing.size(small)
    (relaxation,) = (each for each in result.relaxations if each.metric == "plot")
    assert sizing.size(small.with_overrides(dict(relaxation.set))).status == "optimal"
    less = [f"{side * relaxation.needed * 0.9999} m" for side in (4, 8)]
    assert sizing.size(small.with_overrides({"layout.plot": less})).status == "infeasible"
    assert "Plot ≤" in result.to_text(units)


def test_a_case_does_not_change_the_space(dryer):
    case = {"name": "Peak", "set": {"gas.flow": "105 %"}}
    result = sizing.size(dryer.with_overrides({"cases": [case]}))
    assert result.cases[0].overall_height_m == result.design.overall_height_m


def test_a_sweep_over_plots_and_rows_matches_each_alone(dryer):
    vary = {"layout.plot": ["6 x 12 m", "5 x 10 m", "9 x 9 m"], "layout.rows": ["none", 2, 4]}
    for row in sizing.sweep(dryer, vary).to_dict("records"):
        alone = sizing.size(dryer.with_overrides({key: row[key] for key in vary}))
        assert row["status"] == alone.status
        assert not alone.design or row["annual_cost"] == approx(alone.design.annual_cost)


def test_limits_on_the_bodies_point_to_the_new_keys():
    scenario = sizing.load(SCENARIOS / "small-plot.toml")
    text = " ".join(sizing.size(scenario).to_text().split())
    assert "bodies alone" in text and "layout.plot" in text and "limits.overall_height" in text
    whole = {"layout.plot": "4 x 6 m", "limits.overall_height.max": "7 m"}
    assert sizing.size(scenario.with_overrides(whole)).status == "infeasible"


def test_a_plot_leaves_out_upstream_banks():
    scenario = sizing.load("example:precleaner").with_overrides({"layout.plot": "30 x 30 m"})
    assert "upstream_limit" in [each.code for each in sizing.size(scenario).warnings]


@pytest.mark.parametrize(
    ("key", "value", "message"),
    [
        ("plot", "0 x 5 m", "above 0"),
        ("plot", ["-3 m", "5 m"], "above 0"),
        ("plot", "72 m2", "not two lengths"),
        ("plot", "3 x 4 x 5 m", "not two lengths"),
        ("plot", [6, 12], "unit"),
        ("rows", 3, "1 or an even number"),
    ],
)
def test_refusals(dryer, key, value, message):
    with pytest.raises(sizing.InputError, match=f"layout.{key}.*{message}"):
        sizing.size(dryer.with_overrides({f"layout.{key}": value}))
