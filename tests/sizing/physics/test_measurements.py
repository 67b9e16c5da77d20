"""The figures of docs/validation.md, worked out again from the measured cut sizes."""

from itertools import combinations, permutations
from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

import sizing
from tests.measurements import LARGE, MODELS, errors, measurements, scenario_of

PAGE = (Path(__file__).parents[3] / "docs/validation.md").read_text(encoding="utf-8")


@pytest.fixture
def large():
    return measurements().query(f"diameter_m >= {LARGE}")


def is_within(result, test):
    low, _, high = result.uncertainty.ranges.cut_size_m.values()
    return low <= test.cut_size_um * 1e-6 <= high


@pytest.mark.slow
def test_what_the_data_hold(large):
    every = measurements()
    assert (len(every), every.rig.nunique(), len(large), large.rig.nunique()) == (94, 14, 36, 8)
    assert (every.diameter_m > 0.4).sum() == 1


@pytest.mark.parametrize(
    ("model", "mean", "deviation"),
    [
        ("lapple", -0.53, 0.39),
        ("leith-licht", 0.44, 0.36),
        ("barth", -0.37, 0.30),
        ("muschelknautz", -0.05, 0.29),
        ("iozia-leith", -0.09, 0.28),
    ],
)
def test_the_error_table(large, model, mean, deviation):
    rigs = errors(large, model).groupby(large.rig)
    found = rigs.mean().mean(), np.sqrt(rigs.mean().var(ddof=1) + rigs.var(ddof=0).mean())
    assert found == approx((mean, deviation), abs=0.005)
    row = f"| {found[0]:+.2f} | {found[1]:.2f} | {np.exp(-found[0]):.2f} |".replace("-", "−")
    assert f"| {MODELS[model]} {row}" in PAGE


def test_the_prediction_range_holds_35_of_the_36(large):
    assert (
        sum(is_within(sizing.rate(scenario_of(test)), test) for _, test in large.iterrows()) == 35
    )


@pytest.mark.parametrize(("tests", "share"), [(1, 0.92), (2, 0.94)])
def test_the_range_after_plant_tests_holds_a_rigs_others(large, tests, share):
    def held(rig):
        for known in map(list, combinations(rig.index, tests)):
            sigma = max(0.2, rig[known].std() if tests > 1 else 0) * np.sqrt(1 + 1 / tests)
            yield from abs(rig.drop(known) - rig[known].mean()) <= ndtri(0.95) * sigma

    rigs = [rig for _, rig in errors(large, "iozia-leith").groupby(large.rig) if len(rig) > 1]
    assert len(rigs) == 5
    assert np.mean([np.mean(list(held(rig))) for rig in rigs]) == approx(share, abs=0.005)


@pytest.mark.parametrize(("model", "error"), [("iozia-leith", 0.12), ("muschelknautz", 0.17)])
def test_one_test_predicts_a_rigs_others(large, model, error):
    rigs = [rig for _, rig in errors(large, model).groupby(large.rig) if len(rig) > 1]
    each = [np.median([abs(one - other) for one, other in permutations(rig, 2)]) for rig in rigs]
    assert np.median(each) == approx(error, abs=0.005)


def test_the_range_fails_at_low_reynolds_numbers_and_says_so():
    slow = measurements().query("reynolds < 60_000")
    results = [(sizing.rate(scenario_of(test)), test) for _, test in slow.iterrows()]
    assert (sum(is_within(*pair) for pair in results), len(slow)) == (22, 49)
    assert errors(slow, "iozia-leith").mean() == approx(0.58, abs=0.005)
    assert all("low_reynolds" in [w.code for w in result.warnings] for result, _ in results)
