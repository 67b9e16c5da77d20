"""Where each warning about the plant begins, and that it is still given when nothing fits."""

import pytest

import sizing

CALM = {"design.count": 12, "limits.efficiency": None}  # 12 × 1550 mm Lapple, at 13.87 m/s
IMPOSSIBLE = {"limits.pressure_drop.max": "1 Pa"}
AHEAD = {"upstream": [{"type": "lapple", "diameter": "2.35 m", "count": 4}]}  # 9.4 m high


def codes(result):
    return [warning.code for warning in result.warnings]


def reynolds(number):
    velocity = 50 / 12 / (0.125 * 1.55**2)
    return {"gas.viscosity": f"{0.97 * velocity * 1.55 / number} Pa s"}


def open_top(edge, share):
    sizes = {"unit": "um", "edges": [0, 2, edge, "inf"], "mass": [5, 95 - share, share]}
    return {"dust.sizes": sizes}


@pytest.mark.parametrize(
    ("code", "quiet", "loud"),
    [
        ("low_reynolds", reynolds(60_010), reynolds(59_990)),
        ("heavy_loading", {"dust.loading": "0.0499 kg/kg"}, {"dust.loading": "0.0501 kg/kg"}),
        (
            "heavy_loading",
            {"dust.loading": "0.2 kg/kg", "model.efficiency": "barth"},
            {"model.limit_loading": False},
        ),
        (
            "loaded_pressure_drop",
            {"dust.loading": "0.0499 kg/kg"},
            {"dust.loading": "0.0501 kg/kg"},
        ),
        (
            "loaded_pressure_drop",
            {"dust.loading": "0.2 kg/kg", "model.pressure_drop": "barth"},
            {"model.velocity_heads": 8},
        ),
        ("hot_steel", {"gas.temperature": "400 degC"}, {"gas.temperature": "401 degC"}),
        (
            "hot_steel",
            {"gas.temperature": "500 degC", "cost.material": 304},
            {"cost.material": None},
        ),
        ("upstream_limit", AHEAD | {"limits.height.max": "9.4 m"}, {"limits.height.max": "9 m"}),
        ("upstream_limit", AHEAD | {"limits.count.min": 4}, {"limits.count.min": 5}),
        ("upstream_limit", AHEAD | {"upstream.1.diameter": "6 m"}, {"limits.diameter.max": "5 m"}),
        ("open_class", open_top(15, 20), open_top(15, 21)),
        ("open_class", open_top(500, 60), open_top(15, 60)),
        ("model_geometry", {"model.efficiency": "iozia-leith"}, {"design.type": "stairmand-ht"}),
    ],
)
def test_each_warning_has_its_threshold(dryer, code, quiet, loud):
    scenario = dryer.with_overrides(CALM).with_overrides(quiet)
    assert code not in codes(sizing.rate(scenario))
    assert code in codes(sizing.rate(scenario.with_overrides(loud)))


@pytest.mark.slow
@pytest.mark.parametrize("model", ["barth", "muschelknautz"])
def test_the_limit_loading_is_warned_of_when_it_moves_the_emission_by_a_tenth(dryer, model):
    scenario, seen = dryer.with_overrides(CALM | {"model.efficiency": model}), set()
    for step in range(75):
        loaded = scenario.with_overrides({"dust.loading": f"{1e-5 * 1.25**step} g/m3"})
        on, off = (
            sizing.rate(loaded.with_overrides({"model.limit_loading": f})) for f in (True, False)
        )
        change = 1 - on.design.emission_rate_kg_s / off.design.emission_rate_kg_s
        assert ("limit_loading" in codes(on)) == (change > 0.1)
        assert "limit_loading" not in codes(off)
        seen.add(change > 0.1)
    assert seen == {True, False}


@pytest.mark.parametrize(
    ("code", "changes"),
    [
        ("heavy_loading", {"dust.loading": "0.84 kg/kg"}),
        ("heavy_loading", {"cases": [{"name": "Upset", "set": {"dust.loading": "0.84 kg/kg"}}]}),
        ("loaded_pressure_drop", {"dust.loading": "0.84 kg/kg"}),
        ("hot_steel", {"gas.temperature": "500 degC"}),
        ("bulk_density", {"dust.density": "250 kg/m3"}),
        ("condensation", {"gas.water": "72 %"}),
        ("types_left_out", {"model.efficiency": "iozia-leith"}),
        ("upstream_limit", AHEAD | {"limits.height.max": "9 m"}),
    ],
)
def test_a_warning_about_the_duty_stays_when_nothing_fits(dryer, code, changes):
    scenario = dryer.with_overrides(changes | IMPOSSIBLE)
    result = sizing.size(scenario)
    assert result.status == "infeasible" and code in codes(result)
    assert f"[{code}]" in result.to_text(full=code == "types_left_out")
    assert code in sizing.sweep(scenario, {"gas.flow": ["100 %"]}).warnings[0]


def test_a_sweeps_warnings_are_each_rows_own(dryer):
    rows = sizing.sweep(dryer, {"dust.loading": ["1 g/m3", "100 g/m3", "2 g/m3"]})
    assert rows.columns[-1] == "warnings"
    assert ["heavy_loading" in str(each) for each in rows.warnings] == [False, True, False]
