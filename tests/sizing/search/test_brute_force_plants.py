"""Confidences, bypasses, plant tests, lists, prices, fans and quotes, against brute force."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from pytest import approx
from scipy.special import ndtri

import sizing
from sizing.physics.metrics import METRICS
from tests import oracle, trains
from tests.plants import FEATURES, random_plant, some_features
from tests.studies import identity, scenario_of

MIXES = [
    "iozia-leith",
    "iozia-leith cases quotes",
    "confidence",
    "confidence cases",
    "confidence upstream",
    "confidence quotes cases",
    "confidence mixed",
    "confidence mixed tests upstream",
    "tests cases",
    "lists",
    "lists quotes",
    "prices mixed",
    "prices upstream quotes",
    "manifolds",
    "manifolds shut upstream",
    "fan cases",
    "fan confidence shut",
    "shut",
    "existing",
    "existing lists prices fan",
    "guarantees cases",
    "guarantees confidence upstream tests",
    "bypass",
    "bypass cases",
    "bypass upstream",
    "bypass confidence",
    "bypass cases upstream confidence",
    "bypass mixed shut confidence",
    "bypass tests cases upstream",
    "bypass guarantees cases upstream confidence",
    "bypass guarantees tests existing",
    "bypass guarantees cases confidence",
    "layout",
    "plot",
    "layout plot confidence lists",
    "layout plot cases shut upstream",
    "layout plot quotes existing",
    "service",
    "service cases confidence",
    "service lists mixed",
    "service existing",
    "service cases mixed tests",
    "service cases mixed guarantees",
    "service existing lists tests",
    "service quotes existing",
    "service layout plot upstream",
    "typical confidence",
    "typical confidence cases",
    "typical confidence cases tests",
    "typical confidence service upstream",
    "guarantees two-guarantees",
    "guarantees two-guarantees cases upstream confidence",
    "guarantees judged cases confidence",
    "guarantees judged lists fan shut",
    "guarantees two-guarantees judged cases existing service",
    " ".join(FEATURES[1:]),
]


def assert_same(study, design, expected, note):
    assert (design is None) == (expected is None), note
    if expected:
        assert identity(study, design) == identity(study, expected), note
        rel = 1e-3 if any(duty.typical for duty in study.duties) else 1e-7
        for name, metric in METRICS.items():
            assert design[metric.key] == approx(expected[name], rel=rel, abs=1e-12), (note, name)


def among(designs, keep):
    return {key: values[keep] for key, values in designs.items()}


def chosen(study, objective):
    """The brute force's design, and its candidate, count and diameter."""
    best = oracle.best(oracle.feasible(study), objective)
    return best, best and (study.offers[int(best["candidate"])], best["count"], best["diameter"])


def check_optimum(seed, features):
    study, objective, _ = random_plant(seed, features)
    result = sizing.size(scenario_of(study, objective))
    assert_same(study, result.design, chosen(study, objective)[0], seed)
    return result.status


@pytest.mark.slow
@pytest.mark.parametrize("mix", MIXES)
def test_the_optimum(mix):
    assert Counter(check_optimum(seed, mix.split()) for seed in range(12))["optimal"] >= 5


@pytest.mark.slow
def test_the_optimum_of_any_mix():
    outcomes = Counter(check_optimum(seed, some_features(seed)) for seed in range(80))
    assert outcomes["optimal"] >= 40 and outcomes["infeasible"] >= 5


def check_range(seed, features):
    study, objective, _ = random_plant(seed, features)
    scenario, (best, bank) = scenario_of(study, objective), chosen(study, objective)
    if not best:
        return 0
    result = sizing.size(scenario)
    band = [oracle.figures(study, study.duties[0], *bank, ndtri(p)) for p in (0.05, 0.5, 0.95)]
    for name in {name for name, _ in oracle.PERFORMANCE_LIMITS} - {"fan"}:
        found = list(result.uncertainty.ranges[METRICS[name].key].values())
        assert found == approx(sorted(each[name] for each in band), rel=1e-7, abs=1e-12), seed
    for row in result.limits:
        has_range = row.metric != "plot" and METRICS[row.metric].key in result.uncertainty.ranges
        assert (row.chance is not None) == has_range, (seed, row)
        if row.chance is not None:
            duty = study.duties[int(row.case[-1]) + 1 if row.case else 0]
            # At a confidence just above its chance the limit fails; just below, it holds.
            is_performance_limit = (row.metric, row.side) in oracle.PERFORMANCE_LIMITS
            for p, met in ((row.chance - 1e-4, True), (row.chance + 1e-4, False)):
                if 0 < p < 1:
                    value = oracle.figures(
                        study, duty, *bank, ndtri(p if is_performance_limit else 1 - p)
                    )
                    assert oracle.holds(value[row.metric], row.side, row.bound) == met, (seed, row)
    shares = [duty.in_service for duty in study.duties[1:]]
    assert [case.in_service for case in result.cases] == [-(-bank[1] * s // 100) for s in shares]
    again = sizing.rate(scenario, result)
    assert again.status == "pass", seed
    assert_same(study, again.design, best, seed)
    return 1


@pytest.mark.slow
def test_ranges_chances_and_the_rating_of_the_design():
    assert sum(check_range(seed, some_features(seed)) for seed in range(100, 150)) >= 15


def check_calibration(seed, features):
    study, _, _ = random_plant(seed, [*features, "tests"])
    found, site = sizing.size(scenario_of(study)).calibration, trains.site_of(study)
    curves = "lapple", "leith-licht", "barth", "muschelknautz", "iozia-leith", "tested"
    expected = {c: trains.mean(each) for c in curves if (each := trains.cut_factors(site, c))}
    assert dict(found.cut_size_factors) == approx(expected, rel=1e-7), seed
    drops = trains.drop_factors(site, study.plant_tests.type)
    assert found.pressure_drop_factor == (approx(trains.mean(drops)) if drops else None), seed
    return len(expected)


@pytest.mark.slow
def test_each_models_factor():
    assert sum(check_calibration(seed, some_features(seed)) for seed in range(15)) >= 30


def check_by_count(seed, features):
    study, objective, _ = random_plant(seed, features)
    designs, found = oracle.feasible(study), sizing.size(scenario_of(study, objective)).by_count
    assert [row["count"] for row in found] == sorted(set(designs["count"])), seed
    for row in found:
        expected = oracle.best(among(designs, designs["count"] == row["count"]), objective)
        assert_same(study, row, expected, seed)
    return len(found)


@pytest.mark.slow
def test_the_best_at_each_count():
    assert sum(check_by_count(seed, some_features(seed)) for seed in range(200, 240)) >= 60


def check_retrofit(seed, features):
    study, objective, _ = random_plant(seed, [*features, "existing"])
    designs, built = oracle.feasible(study), study.offers[0]
    found = sizing.size(scenario_of(study, objective)).retrofit
    is_old, is_more = designs["candidate"] == 0, designs["count"] > built.owned
    keep = oracle.all_figures(study, built, built.owned, built.diameter)[0] | {"candidate": 0}
    assert_same(study, found.keep, keep, seed)
    assert found.keep.meets_limits == (is_old & ~is_more).any(), seed
    assert_same(study, found.add, oracle.best(among(designs, is_old & is_more), objective), seed)
    assert_same(study, found.replace, oracle.best(among(designs, ~is_old), objective), seed)
    return [name for name, course in found.items() if course and course.meets_limits]


@pytest.mark.slow
def test_keep_add_and_replace():
    met = Counter(name for seed in range(40) for name in check_retrofit(seed, some_features(seed)))
    assert min(met[name] for name in ("keep", "add", "replace")) >= 3


def check_front(seed, features, names=None):
    study, _, rng = random_plant(seed, features)
    names = names or rng.choice(list(METRICS), rng.integers(2, 4), replace=False).tolist()
    designs = oracle.feasible(study)
    rows = [among(designs, position) for position in oracle.front(designs, names)]
    front = sizing.pareto(scenario_of(study), names, points=None).to_dict("records")
    found = sorted(identity(study, row) for row in front)
    assert found == sorted(identity(study, row) for row in rows), (seed, names)
    return len(found)


@pytest.mark.slow
@pytest.mark.parametrize("feature", ["lists", "confidence"])
def test_the_front(feature):
    assert sum(check_front(seed, [feature, *some_features(seed)]) for seed in range(25)) >= 20


@pytest.mark.slow
@pytest.mark.parametrize(
    "names",
    ["overall_height annual_cost", "body_mass efficiency", "overall_height body_mass power"],
)
def test_a_front_of_height_or_mass(names):
    features = ["layout", "plot", "confidence"]
    assert sum(check_front(seed, features, names.split()) for seed in range(12)) >= 20


def with_bound(study, name, side, bound):
    """The study with this limit typed in."""
    if name == "plot":
        plot = tuple(length * bound for length in study.layout.plot)
        return replace(study, layout=replace(study.layout, plot=plot))
    return replace(study, limits=study.limits | {(name, side): bound})


def _name(row):
    return "fan" if row.source == "fan" else row.metric


def check_governing(seed, features):
    study, objective, _ = random_plant(seed, features, step=0.02, tight=0)
    result, limits = sizing.size(scenario_of(study, objective)), oracle.limits_of(study)
    now, binding = chosen(study, objective)[0], 0
    for limit in limits if now else []:
        name, side, bound, default = limit
        if default == "existing":
            continue  # the result's rows don't tell it from the service's limit on the same key
        change = 0.01 if "efficiency" in name else bound * 0.05
        change = np.ceil(round(change, 9)) if name == "count" else change
        looser = (name, side, bound + (change if side == "max" else -change), default)
        eased = [looser if other is limit else other for other in limits]
        if name == "count" and study.service:  # a limit on count decides which counts there are
            designs = oracle.feasible(with_bound(study, name, side, looser[2]))
        else:
            designs = oracle.feasible(study, eased, widest=5.3)
        then = oracle.best(designs, objective)
        gain = abs(then[objective] - now[objective])
        if name == "count" and oracle.holds(then["count"], side, bound):
            gain = 0  # any gain is from leaving a service's list of counts
        rows = [r for r in result.limits if (_name(r), r.side) == (name, side) and r.binding]
        rows = [row for row in rows if not default or row.bound == bound]
        assert bool(rows) == (gain > 1e-9 * now[objective]), (seed, name, side)
        assert all(row.loosened.improvement == approx(gain, rel=1e-5) for row in rows), seed
        binding += bool(rows)
    return binding


@pytest.mark.slow
@pytest.mark.parametrize("feature", ["lists", "confidence", "plot", "service"])
def test_a_limit_governs_when_loosening_it_helps(feature):
    assert (
        sum(check_governing(seed, [feature, *some_features(seed)[::2]]) for seed in range(20)) >= 3
    )


def check_relaxations(seed, features):
    study, objective, _ = random_plant(seed, set(features) - {"service"}, step=0.1, tight=0.6)
    result = sizing.size(scenario_of(study, objective))
    if result.design:
        return []
    limits, checked = oracle.limits_of(study), []
    found = {(row.metric, row.side): row for row in result.relaxations if row.set}
    found = {key: row for key, row in found.items() if "blower.system_loss" not in row.set}
    for limit in (limit for limit in limits if limit[0] != "fan"):
        name, side, *_ = limit
        others = [other for other in limits if other is not limit]
        most, widest = 150 * (limit[:2] == ("count", "max")), 50 if name == "diameter" else 5
        values = oracle.feasible(study, others, most, widest, worst=(name, side))["worst"]
        if len(values):
            nearest = values.min() if side == "max" else values.max()
            assert found[name, side].needed == approx(nearest, rel=1e-7, abs=1e-12), (seed, name)
            checked.append(name)
        else:
            assert (name, side) not in found or (most and found[name, side].needed > most), seed

    def fits(confidence):
        return len(oracle.feasible(replace(study, confidence=confidence))["count"]) > 0

    if highest := found.get(("confidence", "min")):
        assert fits(highest.needed - 1e-5) and not fits(highest.needed + 1e-5), seed
        return [*checked, "confidence"]
    assert not (study.confidence and fits(0.01)), seed
    return checked


@pytest.mark.slow
def test_a_relaxation_on_lists_is_the_nearest_value_that_works():
    assert sum(len(check_relaxations(s, ["lists", *some_features(s)])) for s in range(25)) >= 8


@pytest.mark.slow
def test_the_highest_confidence_is_a_relaxation():
    mixes = ((seed, ["confidence", *some_features(seed)[::2]]) for seed in range(40))
    found = Counter(name for mix in mixes for name in check_relaxations(*mix))
    assert found["confidence"] >= 3 and found.total() >= 12


def check_as_typed(seed, features):
    """Typed in, each relaxation gives its design and a tighter one gives none. None is missing."""
    study, objective, _ = random_plant(seed, features, tight=0.6)
    scenario = scenario_of(study, objective)
    result, checked = sizing.size(scenario), []
    if result.design:
        return []
    rows = [row for row in result.relaxations if row.set and "blower.system_loss" not in row.set]
    # An existing bank and a service may each have a relaxation of one key. The nearer comes last.
    rows.sort(key=lambda row: -row.needed if row.side == "max" else row.needed)
    found = {(row.metric, row.side): row for row in rows}

    def best_at(name, side, bound):
        designs = oracle.feasible(with_bound(study, name, side, bound), widest=8)
        return oracle.best(designs, objective)

    for name, side in {limit[:2] for limit in oracle.limits_of(study) if limit[0] != "fan"}:
        note, outward = (seed, name, side), 1 if side == "max" else -1
        if not (row := found.get((name, side))):
            loosest = {("count", "max"): 40, ("count", "min"): 1}.get((name, side), 1e12**outward)
            assert best_at(name, side, loosest) is None, note
        elif row.design["count"] <= 100 and row.design.diameter_m <= 8:
            assert sizing.size(scenario.with_overrides(row.set)).design, note
            assert_same(study, row.design, best_at(name, side, row.needed), note)
            tighter = row.needed - outward * (1 if name == "count" else row.needed * 1e-6)
            assert not row.needed or best_at(name, side, tighter) is None, note
            checked.append(name)
    return checked


@pytest.mark.slow
@pytest.mark.parametrize(
    ("mix", "names"),
    [
        ("service", "count inlet_velocity"),
        ("service existing cases", "count inlet_velocity"),
        ("layout plot confidence lists", "plot overall_height"),
        ("guarantees two-guarantees judged cases", "efficiency"),
    ],
)
def test_relaxations_work_as_typed(mix, names):
    found = {name for seed in range(30) for name in check_as_typed(seed, mix.split())}
    assert found >= set(names.split())


def check_layout(seed, features):
    study, objective, _ = random_plant(seed, ["layout", *features])
    best, bank = chosen(study, objective)
    if not best:
        return None
    layout, flow = study.layout, study.duties[0].flow
    options = layout.arrangements(bank[0].type, *bank[1:], flow)
    fitting = [one for one in options if not layout.plot or layout.scale(*one[1:]) <= 1 + 1e-9]
    expected = min(fitting, key=lambda one: round(one[1] + one[2], 9))  # the fewest rows on a tie
    found = sizing.size(scenario_of(study, objective)).layout
    assert (found.rows, found.length_m, found.width_m) == approx(expected), seed
    assert found.duct_diameter_m == approx(layout.duct(flow)), seed
    return bank[0].type


@pytest.mark.slow
def test_the_arrangement_is_the_most_compact_that_fits():
    types = {check_layout(seed, ["plot"] if seed % 3 else []) for seed in range(60)}
    assert "tube" in types and types & {"stairmand-ht", "swift-ht", "1d2d"}


def check_continuous(seed, features):
    study, objective, _ = random_plant(
        seed, set(features) - {"quotes", "guarantees", "lists"}, 0.004
    )
    study.limits["count", "max"] = min(study.limits.get(("count", "max"), 4), 6)
    study.limits.pop(("count", "min"), None)
    if not (on_grid := chosen(study, objective)[0]):
        return 0
    design = sizing.size(scenario_of(replace(study, step=0), objective)).design
    metric, slack = METRICS[objective], 1e-8 * on_grid[objective] + 1e-14
    assert metric.sense * (design[metric.key] - on_grid[objective]) <= slack, seed
    alone = replace(study, counts=(design["count"],), diameters=(design.diameter_m,))
    limits = [
        (n, s, b * (1 + (1e-9 if s == "max" else -1e-9)), d)
        for n, s, b, d in oracle.limits_of(study)
    ]
    same = oracle.feasible(alone, limits)
    assert any(
        identity(study, among(same, i)) == identity(study, design)
        for i in range(len(same["count"]))
    )
    return 1


@pytest.mark.slow
def test_a_continuous_diameter_fits_and_is_as_good_as_a_fine_grid():
    assert sum(check_continuous(seed, some_features(seed)) for seed in range(300, 330)) >= 8
