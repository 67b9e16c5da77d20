"""Rows that share arrays must get the answers that they would get alone."""

import pytest

import sizing

DRYER = sizing.load("example:dryer-bank")


@pytest.mark.parametrize("rate", [False, True])
@pytest.mark.parametrize(
    ("fixed", "key", "values"),
    [
        ({}, "model.k", [8, 16, 30]),
        ({"model.velocity_heads": 6.5, "search.types": ["lapple"]}, "model.k", [4, 16, 40]),
        ({}, "model.manifold_heads", [0, 1, 2.5]),
        ({}, "model.cut_size_scale", [0.8, 1, 1.2]),
        ({"model.efficiency": "leith-licht"}, "model.cut_size_scale", [1, 1.5, 2]),
        ({}, "model.pressure_drop_scale", [0.5, 1, 2]),
        ({}, "limits.count.max", [6, 7, 64]),
    ],
)
def test_a_row_is_as_it_would_be_alone(fixed, key, values, rate):
    scenario = DRYER.with_overrides(fixed)
    rows = sizing.sweep(scenario, {key: values}, rate=rate).to_dict("records")
    for value, row in zip(values, rows, strict=True):
        alone = (sizing.rate if rate else sizing.size)(scenario.with_overrides({key: value}))
        assert row["status"] == alone.status
        for name in ("count", "diameter_m", "efficiency", "annual_cost") if alone.design else ():
            assert row[name] == pytest.approx(alone.design[name], rel=1e-12)
        codes = {warning.code for warning in alone.warnings} - {"model_disagreement"}
        assert set(row["warnings"].split()) == codes
