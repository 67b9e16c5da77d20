"""The worked examples. docs/validation.md says where each figure comes from."""

import math

import pytest
from pytest import approx
from scipy.optimize import minimize_scalar

import sizing


def lapple_annual_cost(diameter):
    """Of twenty Lapple cyclones in example C."""
    kilowatts = 50 * 8 * 0.97 / 2 * (2.5 / 0.125 / diameter**2) ** 2 / 650
    area = math.pi * (2 + 0.625 * math.hypot(2, 0.375) + 0.1875 + 0.3125) * diameter**2
    capital = 2 * (20 * (area * 471 + 2500) + 400 * kilowatts)
    return capital * (0.08 / (1 - 1.08**-15) + 0.04) + 960 * kilowatts


def rated(name, **overrides):
    changes = {key.replace("__", "."): value for key, value in overrides.items()}
    return sizing.rate(sizing.load(f"example:{name}").with_overrides(changes))


def test_a_wood_shop():
    design = rated("wood-shop").design
    assert design.cut_size_m == approx(5.59987e-6, rel=1e-6)
    assert design.efficiency == approx(0.76128, abs=5e-6)
    assert design.pressure_drop_pa == approx(2235.98, abs=0.005)
    notes = rated("wood-shop", model__velocity_heads=81.92)
    assert notes.design.pressure_drop_pa == approx(22_896, abs=0.5)
    assert notes.design.power_w == approx(14_390, abs=5)
    assert any("10.24 times" in w.message for w in notes.warnings if w.code == "velocity_heads")


def test_a_what_ifs():
    scenario = sizing.load("example:wood-shop")
    base, flow, wide = sizing.sweep(
        scenario, table="example:wood-shop-what-ifs.csv", rate=True
    ).itertuples()
    assert (flow.cut_size_m, flow.power_w) == approx((base.cut_size_m / 2**0.5, base.power_w * 8))
    assert wide.cut_size_m == approx(base.cut_size_m * 2**1.5)
    assert wide.pressure_drop_pa == approx(base.pressure_drop_pa / 16)


def test_b_rating():
    design = rated("textbook-rating").design
    assert design.cut_size_m == approx(4.0773e-6, abs=5e-11)
    assert design.efficiency == approx(0.92185, abs=5e-6)
    assert design.pressure_drop_pa == approx(2250)


def test_c_the_books_bank_fails():
    result = rated("dryer-bank")
    assert result.status == "fail"
    assert result.design.efficiency == approx(0.74898, abs=5e-6)
    assert result.design.cut_size_m == approx(7.7137e-6, abs=5e-11)
    assert result.design.pressure_drop_pa == approx(2987.6, abs=0.05)


@pytest.mark.parametrize(
    ("types", "objective", "bank", "key", "value"),
    [
        ("lapple", "count", ("lapple", 7, 1.468), "pressure_drop_pa", 2728.04),
        ("lapple", "power", ("lapple", 64, 0.702), "power_w", 48_006.49),
        ("lapple", "annual_cost", ("lapple", 40, 0.821), "annual_cost", 149_870.51),
        (None, "count", ("stairmand-he", 5, 1.851), "pressure_drop_pa", 2644.21),
        (None, "power", ("stairmand-he", 64, 0.791), "power_w", 37_226.52),
        (None, "cost", ("stairmand-he", 32, 0.997), "annual_cost", 143_306.96),
        (None, "capital_cost", ("swift-ht", 18, 0.604), "capital_cost", 340_844.21),
    ],
)
def test_c_optima(dryer, types, objective, bank, key, value):
    design = sizing.size(
        dryer.with_overrides({"search.types": types, "search.objective": objective})
    ).design
    assert (design.type, design.count, design.diameter_m) == bank
    assert design[key] == approx(value, abs=0.005)


def test_c_relaxations(dryer):
    result = sizing.size(dryer.with_overrides({"search.types": "lapple", "limits.count.max": 6}))
    assert (result.status, result.design) == ("infeasible", None)
    assert {r.metric: (r.needed, r.design.diameter_m) for r in result.relaxations} == {
        "count": (7, 1.468),
        "efficiency": (approx(0.749221, abs=5e-7), 1.549),
        "pressure_drop": (approx(3026.46, abs=0.005), 1.545),
    }


@pytest.mark.parametrize(("paid", "points"), [("power", 231), ("annual_cost", 787)])
def test_c_fronts(dryer, paid, points):
    assert len(sizing.pareto(dryer, ("efficiency", paid), points=None)) == points


def test_c_continuous(dryer):
    smooth = dryer.with_overrides({"search.diameter_step": "0 mm", "search.types": "lapple"})
    fewest = sizing.size(smooth.with_overrides({"search.objective": "count"})).design
    assert (fewest.count, fewest.efficiency) == (7, approx(0.75, rel=1e-9))
    free = {"limits.efficiency": None, "limits.count": {"min": 20, "max": 20}}
    slow = smooth.with_overrides(free | {"limits.inlet_velocity.min": "3 m/s"})
    inside = minimize_scalar(lapple_annual_cost, bounds=(1, 2.5), options={"xatol": 1e-10})
    assert sizing.size(slow).design.diameter_m == approx(inside.x, abs=1e-6)
    exact = smooth.with_overrides(
        free | {"limits.inlet_velocity": {"min": "15 m/s", "max": "15 m/s"}}
    )
    assert sizing.size(exact).design.diameter_m == approx(math.sqrt(2.5 / 15 / 0.125), rel=1e-9)


def test_d_bench():
    result = rated("bench-2d2d")
    design, details = result.design, result.details
    assert result.status == "pass"  # its slow inlet is outside a default, which only warns
    assert [w.code for w in result.warnings] == ["velocity_range"]
    assert (details.turns, details.velocity_heads) == (6, 8)
    assert (
        design.inlet_velocity_m_s,
        design.cut_size_m,
        design.pressure_drop_pa,
        design.power_w,
    ) == approx((4.9945, 6.4528e-6, 121.73, 7.060), rel=7e-5)
    assert (
        details.residence_time_s,
        details.drift_velocity_m_s,
        details.outlet_velocity_m_s,
    ) == approx((1.1503, 0.06624, 3.1796), rel=7e-5)


def test_e_velocity_study():
    scenario = sizing.load("example:velocity-study")
    rows = sizing.sweep(scenario, table="example:velocity-study-flows.csv", rate=True)
    assert list(rows.cut_size_m * 1e6) == approx([8.32, 6.79, 5.88, 5.26], abs=0.005)
    assert list(rows.efficiency * 100) == approx([26.54, 35.15, 41.95, 47.46], abs=0.005)
    assert rows.pressure_drop_pa[1] == approx(2160)


def test_f_axial_tubes():
    tubes = sizing.load("example:boiler-multicyclone").with_overrides(
        {"design": {"type": "tube", "diameter": "100 mm", "count": 4}, "gas.flow": "1 m3/s"}
    )
    flows = [0.13, 0.16, 0.19, 0.21]
    printed = {
        "gap": [1.8, 1.7, 1.5, 1.4],
        "inlet-area": [3.6, 3.2, 3.0, 2.8],
        "hydraulic": [2.2, 2.0, 1.8, 1.7],
    }
    vary = {"types.tube.travel": list(printed), "gas.flow": [f"{flow} m3/s" for flow in flows]}
    gap, by_area, hydraulic = (
        sizing.sweep(tubes, vary, rate=True).cut_size_m.to_numpy().reshape(3, 4)
    )
    assert hydraulic / gap == approx(1.5**0.5)
    assert by_area / gap == approx((math.pi / 4 * 0.64 / 0.75 / 0.2) ** 0.5)
    for ours, theirs in zip((gap, by_area, hydraulic), printed.values(), strict=True):
        # One scale factor must bring all four within the study's rounding.
        pairs = list(zip(ours, theirs, strict=True))
        assert max((t - 0.05) / o for o, t in pairs) <= min((t + 0.05) / o for o, t in pairs)
