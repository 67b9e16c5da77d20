"""The search against trying every design, on seeded random problems."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest

import sizing
from sizing.physics.metrics import METRICS
from tests import oracle
from tests.oracle import Candidate, Duty, Study
from tests.studies import MODELS, identity, random_study, scenario_of


def assert_same_optimum(study, objective, note):
    result = sizing.size(scenario_of(study, objective))
    expected = oracle.best(oracle.feasible(study), objective)
    assert (result.design is None) == (expected is None), note
    if expected:
        assert identity(study, result.design) == identity(study, expected), note
        for name, metric in METRICS.items():
            assert result.design[metric.key] == pytest.approx(
                expected[name], rel=1e-8, abs=1e-13
            ), note
    return result


@pytest.mark.slow
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("kind", [{}, {"cases": True}, {"quotes": True, "cases": True}], ids=str)
def test_the_optimum_is_the_brute_force_one(model, kind):
    outcomes = Counter()
    for seed in range(40):
        study, objective, _ = random_study([seed, MODELS.index(model), len(kind)], model, **kind)
        outcomes[assert_same_optimum(study, objective, f"seed {seed}").status] += 1
    assert outcomes["optimal"] >= 10 and outcomes["infeasible"] >= 1


@pytest.mark.slow
def test_priced_lost_dust_on_a_fine_grid():
    for seed in range(25):
        study, _, rng = random_study(seed, step=0.002)
        study.lost_dust = float(10 ** rng.uniform(0, 4))
        study.limits |= {("inlet_velocity", "min"): 3.0, ("inlet_velocity", "max"): 60.0}
        assert_same_optimum(study, "annual_cost", f"seed {seed}")


@pytest.mark.slow
@pytest.mark.parametrize("model", [*MODELS, "iozia-leith"])
def test_a_long_list_of_uneven_diameters(model):
    outcomes = Counter()
    for seed in range(24):
        study, objective, rng = random_study([seed, len(model)], model, cases=seed % 2 == 0)
        gaps = rng.exponential(size=300) ** 3  # so that clusters and wide gaps alternate
        study.diameters = tuple(np.unique((0.1 + 3 * gaps.cumsum() / gaps.sum()).round(6)).tolist())
        if seed % 3 == 0:  # its diameter is on no list
            study.offers.insert(0, Candidate("lapple", 0.7654321, owned=2))
        for name in (objective, "annual_cost"):
            outcomes[assert_same_optimum(study, name, f"seed {seed}").status] += 1
    assert outcomes["optimal"] >= 12


def test_a_listed_diameter_on_a_limit_meets_it():
    duty = Duty(2.0, 1.2, 1.8e-5, 2000, 300, 0.01, (0, 6e-6, 3e-5), (0.3, 0.7))
    diameters = (0.61, 0.7, 0.7001, 0.83, 1.1)
    for diameter in diameters:
        for side, objective in (("min", "efficiency"), ("max", "power")):
            limits = {("count", "max"): 1, ("inlet_velocity", "max"): 60.0}
            limits["diameter", side] = diameter
            study = Study([duty], [Candidate("lapple")], 0.05, limits=limits, diameters=diameters)
            assert sizing.size(scenario_of(study, objective)).design.diameter_m == diameter


def test_a_cost_with_two_minima():
    # Loss is flat once all the dust gets through, so a slow, wide cyclone is a second minimum.
    duty = Duty(1.0, 1.2, 1.8e-5, 2000, 300, 1e-6, (0, 6e-6), (1,), "muschelknautz")
    limits = {("count", "max"): 1, ("inlet_velocity", "min"): 0.5, ("inlet_velocity", "max"): 200.0}
    for price in np.geomspace(1e5, 1e7, 12):
        study = Study([duty], [Candidate("lapple")], 0.001, lost_dust=float(price), limits=limits)
        assert_same_optimum(study, "annual_cost", price)


def test_leith_licht_where_it_is_not_monotone():
    duty = Duty(1e-4, 0.2, 7e-5, 700, 2000, 0.01, (0, 2e-11), (1,), "leith-licht")
    limits = {("count", "max"): 2, ("inlet_velocity", "min"): 0.0, ("diameter", "min"): 0.002}
    study = Study([duty], [Candidate("lapple")], 0.002, limits=limits)
    designs = oracle.feasible(study)
    single = designs["efficiency"][designs["count"] == 1]
    assert (np.diff(single) > 0).any()
    assert_same_optimum(study, "efficiency", "most")
    study.limits["efficiency", "max"] = float(np.quantile(single, 0.05))
    assert_same_optimum(study, "power", "limited")


def test_rating_the_design_gives_its_figures():
    rated = 0
    for seed in range(40):
        study, objective, _ = random_study(seed, quotes=seed % 3 == 0, cases=seed % 2 == 0)
        scenario = scenario_of(study, objective)
        if design := sizing.size(scenario).design:
            again = sizing.rate(scenario, design)
            assert again.status == "pass"
            assert identity(study, again.design) == identity(study, design)
            for key in (metric.key for metric in METRICS.values()):
                assert again.design[key] == pytest.approx(design[key], rel=1e-12)
            rated += 1
    assert rated > 15


def test_alternatives_are_each_types_best():
    for seed in range(25):
        study, objective, _ = random_study(seed)
        designs = oracle.feasible(study)
        own = (
            {k: v[designs["candidate"] == i] for k, v in designs.items()}
            for i in set(designs["candidate"])
        )
        expected = {identity(study, oracle.best(each, objective)) for each in own}
        found = sizing.size(scenario_of(study, objective)).alternatives
        assert {identity(study, design) for design in found} == expected


@pytest.mark.slow
def test_a_limit_governs_when_loosening_it_helps():
    binding = 0
    for seed in range(25):
        study, objective, _ = random_study(seed, cases=seed % 2 == 0)
        result = sizing.size(scenario_of(study, objective))
        limits = oracle.limits_of(study)
        now = oracle.best(oracle.feasible(study), objective)
        for position, (name, side, bound, default) in enumerate(limits if now else []):
            change = 0.01 if "efficiency" in name else bound * 0.05
            change = np.ceil(round(change, 9)) if name == "count" else change
            looser = list(limits)
            looser[position] = (name, side, bound + (change if side == "max" else -change), default)
            then = oracle.best(oracle.feasible(study, looser, most=27, widest=5.3), objective)
            gain = abs(then[objective] - now[objective])
            rows = [
                row
                for row in result.limits
                if (row.metric, row.side) == (name, side) and row.binding
            ]
            assert bool(rows) == (gain > 1e-9 * now[objective]), (seed, name, side)
            assert all(row.loosened.improvement == pytest.approx(gain, rel=1e-5) for row in rows)
            binding += bool(rows)
    assert binding > 10


@pytest.mark.slow
def test_a_relaxation_is_the_nearest_value_that_works():
    checked = 0
    for seed in range(120):
        study, objective, _ = random_study(seed, step=0.05)
        result = sizing.size(scenario_of(study, objective))
        if result.design:
            continue
        limits = oracle.limits_of(study)
        found = {(row.metric, row.side): row.needed for row in result.relaxations}
        for limit in limits:
            name, side, *_ = limit
            others = [other for other in limits if other is not limit]
            is_cap = limit[:2] == ("count", "max")
            values = oracle.feasible(
                study, others, 150 if is_cap else None, 50 if name == "diameter" else 5
            )[name]
            if len(values):
                nearest = values.min() if side == "max" else values.max()
                assert found[name, side] == pytest.approx(nearest, rel=1e-8, abs=1e-13), (
                    seed,
                    name,
                )
                checked += 1
            else:
                assert found.get((name, side), 151) > 150 if is_cap else (name, side) not in found
    assert checked > 20


@pytest.mark.slow
@pytest.mark.parametrize("objectives", [2, 3])
@pytest.mark.parametrize("kind", [{}, {"quotes": True, "cases": True}], ids=str)
def test_the_front_is_the_brute_force_one(objectives, kind, monkeypatch):
    monkeypatch.setattr("sizing.search.pareto._POINTS_AT_ONCE", 97)  # so that blocks must merge
    points = 0
    for seed in range(40):
        study, _, rng = random_study([seed, objectives], **kind)
        names = rng.choice(list(METRICS), objectives, replace=False).tolist()
        designs = oracle.feasible(study)
        rows = (
            {key: values[i] for key, values in designs.items()}
            for i in oracle.front(designs, names)
        )
        front = sizing.pareto(scenario_of(study), names, points=None)
        found = [identity(study, row) for row in front.to_dict("records")]
        assert sorted(found) == sorted(identity(study, row) for row in rows), (seed, names)
        points += len(found)
    assert points > 50


@pytest.mark.slow
def test_a_continuous_diameter_is_at_least_as_good_as_a_fine_grid():
    solved = 0
    for seed in range(30):
        study, objective, _ = random_study(seed, step=0.001)
        study.limits["count", "max"] = min(study.limits["count", "max"], 8)
        on_grid = oracle.best(oracle.feasible(study), objective)
        scenario = scenario_of(replace(study, step=0), objective)
        design = sizing.size(scenario).design
        if on_grid:
            metric = METRICS[objective]
            slack = 1e-8 * on_grid[objective] + 1e-14
            assert metric.sense * (design[metric.key] - on_grid[objective]) <= slack, seed
            assert sizing.rate(scenario, design).status == "pass"
            solved += 1
    assert solved > 12
