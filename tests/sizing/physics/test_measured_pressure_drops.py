"""The comparison with measured pressure drops in docs/validation.md, worked out again."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pytest import approx

import sizing

ROOT = Path(__file__).parents[3]
PAGE = (ROOT / "docs/validation.md").read_text(encoding="utf-8")
FIGURES = pd.read_csv(ROOT / "tests/data/measured-pressure-drops.csv")


def predicted(dryer, model):
    """The velocity heads of each figure's type, with the ends of their 90 % range."""

    def heads(kind):
        bank = {"type": kind, "diameter": "1 m", "count": 32}
        result = sizing.rate(dryer.with_overrides({"model.pressure_drop": model, "design": bank}))
        span = pd.Series(dict(result.uncertainty.ranges.pressure_drop_pa))
        return span * result.details.velocity_heads / result.design.pressure_drop_pa

    return FIGURES.type.map({kind: heads(kind) for kind in set(FIGURES.type)}).apply(pd.Series)


@pytest.mark.parametrize(
    ("model", "label", "mean", "deviation"),
    [
        ("shepherd-lapple", "Shepherd-Lapple, with k = 16", -0.18, 0.11),
        ("casal-martinez", "Casal-Martinez", 0.04, 0.13),
    ],
)
def test_each_models_error(dryer, model, label, mean, deviation):
    sources = np.log(FIGURES.velocity_heads / predicted(dryer, model).likely).groupby(FIGURES.rig)
    found = sources.mean().mean(), np.sqrt(sources.mean().var(ddof=1) + sources.var(ddof=0).mean())
    assert (len(FIGURES), len(sources)) == (12, 5)
    assert found == approx((mean, deviation), abs=0.005)
    row = f"| {np.exp(-found[0]):.2f} | {found[0]:+.2f} | {found[1]:.2f} |".replace("-", "−")
    assert f"| {label} {row}" in PAGE


def test_the_range_holds_all_twelve_and_the_best_k(dryer):
    heads = predicted(dryer, "shepherd-lapple")
    assert FIGURES.velocity_heads.between(heads.low, heads.high).all()
    errors = np.log(FIGURES.velocity_heads / heads.likely)
    assert 16 * np.exp(errors.groupby(FIGURES.rig).mean().mean()) == approx(13.4, abs=0.05)
