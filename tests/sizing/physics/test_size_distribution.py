"""Size distributions, as classes and as functions."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.geometry import TYPES
from sizing.physics.size_distribution import (
    Distribution,
    in_classes,
    log_normal,
    rosin_rammler,
    through_percentiles,
)
from sizing.physics.stream import DustyGas

DUSTY_AIR = DustyGas(1.2, 1.8e-5, 2000, 293)
FUNCTIONS = [
    (log_normal(m, g), stats.lognorm(math.log(g), scale=m))
    for m, g in [(20e-6, 2.5), (4e-6, 1.1), (3e-6, 1.5), (2e-6, 6)]
] + [
    (rosin_rammler(d, n), stats.weibull_min(n, scale=d))
    for d, n in [(30e-6, 1.2), (5e-6, 0.5), (4e-6, 4)]
]


@pytest.mark.slow
@pytest.mark.parametrize("model", EFFICIENCY_MODELS)
@pytest.mark.parametrize(("function", "exact"), FUNCTIONS)
def test_a_function_is_integrated_within_1e_5(model, function, exact):
    classes = in_classes(function)
    quantiles = exact.ppf((np.arange(200_000) + 0.5) / 200_000)
    for diameter in (0.2, 0.37, 0.8, 1.5):
        flow = 2 * diameter**2
        curve = EFFICIENCY_MODELS[model].curve(TYPES["lapple"], diameter, flow, DUSTY_AIR)
        assert classes.fractions @ curve.penetration(classes.sizes) == approx(
            curve.penetration(quantiles).mean(), abs=1e-5
        )
    assert [classes.percentile(p) for p in (10, 50, 90)] == approx(
        exact.ppf([0.1, 0.5, 0.9]), rel=1e-6, abs=0
    )


def test_three_percentiles_are_all_met():
    classes = in_classes(through_percentiles({10: 4e-6, 50: 20e-6, 90: 70e-6}))
    assert [classes.percentile(p) * 1e6 for p in (10, 50, 90)] == approx([4, 20, 70])


def test_percentiles_and_a_split_class():
    dust = Distribution.from_edges(np.array([0, 5, 20, np.inf]), np.array([20.0, 60, 20]))
    assert [dust.percentile(p) for p in (10, 50, 90)] == approx([2.5, 10, 20])
    sizes, fractions = dust.below(10)
    assert (list(sizes), list(fractions)) == (approx([2.5, 7.5]), approx([0.2, 0.3]))
    assert list(dust.below(20)[1]) == approx([0.2, 0.6, 0.2])  # an open class counts at its edge
