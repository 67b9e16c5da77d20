"""Two stages against trying every pair, on seeded random problems."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx

import sizing
from sizing.physics.metrics import METRICS
from tests import oracle
from tests.plants import OF_TRAIN, random_two_stages
from tests.studies import identity, scenario_of

pytestmark = pytest.mark.slow
# The first ignores the loading, and the second depends on it.
both_kinds = pytest.mark.parametrize("model", ["iozia-leith", "muschelknautz"])


@pytest.fixture(autouse=True)
def small_tiles(monkeypatch):
    """So that a few dozen banks fill many tiles, and the bound on the cost has some to skip."""
    monkeypatch.setattr("sizing.search.two_stages._TILE", (7, 11))
    monkeypatch.setattr("sizing.search.two_stages._TILE_WITH_LOADING", (5, 13))


def expected_pair(study, row):
    first = {key: row[f"first_{key}"] for key in ("candidate", "count", "diameter")}
    return identity(study, first), identity(study, row)


def pair_in_table(study, row):
    first = {key: row[f"first_stage_{key}"] for key in ("type", "count", "diameter_m")}
    return identity(study, first), identity(study, row)


def assert_same_figures(design, expected, note):
    for name, metric in METRICS.items():
        assert design[metric.key] == approx(expected[name], rel=1e-7, abs=1e-12), (note, name)


def check_optimum(seed, features, model):
    study, objective, _ = random_two_stages(seed, features, model)
    result = sizing.size(scenario_of(study, objective))
    expected = oracle.best(oracle.feasible_pairs(study), objective)
    assert (result.design is None) == (expected is None), seed
    if expected:
        (found,) = result.by_stages
        pair = identity(study, found.first_stage), identity(study, result.design)
        assert pair == expected_pair(study, expected), seed
        assert_same_figures(result.design, expected, seed)
    return result.status


@both_kinds
@pytest.mark.parametrize(
    "mix",
    [
        "",
        "cases shut manifolds",
        "confidence bypass",
        "confidence cases shut bypass fan",
        "lists prices layout",
        "service mixed",
        "tests mixed confidence",
    ],
)
def test_the_best_pair(mix, model):
    assert Counter(check_optimum(seed, mix.split(), model) for seed in range(6))["optimal"] >= 2


@pytest.mark.parametrize("model", ["lapple", "leith-licht", "barth"])
def test_the_best_pair_under_the_other_models(model):
    assert Counter(check_optimum(seed, ["shut"], model) for seed in range(8))["optimal"] >= 3


@both_kinds
def test_a_limit_on_each_metric(model):
    study, _, _ = random_two_stages(1, ["shut", "layout"], model)
    study.limits, moved = {("count", "max"): 2}, 0
    free = oracle.best(oracle.feasible_pairs(study), "annual_cost")
    for name in (*OF_TRAIN, *oracle.OF_ONE_BANK[1:]):
        for side in ("min", "max"):
            values = oracle.feasible_pairs(study, worst=(name, side))["worst"]
            bound = float(np.quantile(values, 0.3 if side == "max" else 0.7))
            limited = replace(study, limits=study.limits | {(name, side): bound})
            expected = oracle.best(oracle.feasible_pairs(limited), "annual_cost")
            (found,) = sizing.size(scenario_of(limited)).by_stages
            pair = identity(study, found.first_stage), identity(study, found.design)
            assert pair == expected_pair(study, expected), (name, side)
            moved += pair != expected_pair(study, free)
    assert moved >= 12


@both_kinds
def test_one_stage_and_two_compete_on_the_price_of_lost_dust(model):
    winners = Counter()
    for seed in range(3):
        study, _, _ = random_two_stages(seed, [], model)
        base = replace(study.duties[0], loading=0.01)
        study = replace(study, duties=[base], stages=(1, 2), limits={("count", "max"): 3})
        for price in (1, 1e3, 1e6):
            study.lost_dust = price
            one = oracle.best(oracle.feasible(study), "annual_cost")
            two = oracle.best(oracle.feasible_pairs(study), "annual_cost")
            result = sizing.size(scenario_of(study))
            for found, expected in zip(result.by_stages, (one, two), strict=True):
                assert_same_figures(found.design, expected, (seed, price))
            assert_same_figures(
                result.design, min(one, two, key=lambda row: row["annual_cost"]), seed
            )
            winners[len(result.stages)] += 1
    assert min(winners[1], winners[2]) >= 2


def check_front(seed, features, model):
    study, _, rng = random_two_stages(seed, features, model)
    names = rng.choice(OF_TRAIN, rng.integers(2, 4), replace=False).tolist()
    pairs = oracle.feasible_pairs(study)
    positions = oracle.front(pairs, names) if len(pairs["count"]) else []
    rows = ({key: values[at] for key, values in pairs.items()} for at in positions)
    front = sizing.pareto(scenario_of(study), names, points=None).to_dict("records")
    found = sorted(pair_in_table(study, row) for row in front)
    assert found == sorted(expected_pair(study, row) for row in rows), (seed, names)
    return len(found)


@both_kinds
@pytest.mark.parametrize("mix", ["", "shut confidence bypass"])
def test_the_front(mix, model):
    assert sum(check_front(seed, mix.split(), model) for seed in range(6)) >= 10


def check_way_out(seed, features, model):
    """The relaxations of the limits on the train, and the highest confidence."""
    study, objective, _ = random_two_stages(seed, features, model, tight=0.8)
    result, checked = sizing.size(scenario_of(study, objective)), []
    if result.design:
        return []
    limits = oracle.limits_of(study)
    found = {(row.metric, row.side): row for row in result.relaxations}
    for limit in (limit for limit in limits if limit[0] in OF_TRAIN):
        name, side, *_ = limit
        others = [other for other in limits if other is not limit]
        values = oracle.feasible_pairs(study, others, worst=(name, side)).get("worst")
        assert (values is None) == ((name, side) not in found), (seed, name)
        if values is not None:
            nearest = values.min() if side == "max" else values.max()
            assert found[name, side].needed == approx(nearest, rel=1e-7, abs=1e-12), (seed, name)
            checked.append("limit")

    def fits(confidence):
        return len(oracle.feasible_pairs(replace(study, confidence=confidence))["count"]) > 0

    if highest := found.get(("confidence", "min")):
        assert fits(highest.needed - 1e-5) and not fits(highest.needed + 1e-5), seed
        checked.append("confidence")
    else:
        assert not (study.confidence and fits(0.01)), seed
    return checked


@both_kinds
def test_the_ways_out_when_no_pair_fits(model):
    found = Counter(n for seed in range(8) for n in check_way_out(seed, ["confidence"], model))
    assert found.keys() == {"limit", "confidence"}


@both_kinds
@pytest.mark.parametrize("seed", range(3))
def test_the_closest_pair_has_the_least_worst_miss(seed, model):
    study, _, _ = random_two_stages(seed, ["shut", "confidence"], model)
    study.limits, bounds, misses = {("count", "max"): 2}, {}, []
    for name in ("emission_rate", "pressure_drop", "capital_cost"):
        pairs = oracle.feasible_pairs(study, worst=(name, "max"))
        bounds[name, "max"] = float(pairs["worst"].min()) / 2  # no pair meets any of the three
        misses.append(pairs["worst"] / bounds[name, "max"])
    worst = np.max(misses, axis=0)
    closest = sizing.size(scenario_of(replace(study, limits=study.limits | bounds))).closest
    is_same = np.isclose(pairs["annual_cost"], closest.design.annual_cost, rtol=1e-9)
    assert worst[is_same].min() == approx(worst.min(), rel=1e-5)
