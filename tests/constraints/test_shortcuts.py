"""The closed forms and the shared root, against trying every point."""

import math

import numpy as np
import pytest

from constraints.dominance import possibly_non_dominated
from constraints.intervals import Intervals
from constraints.minimum import Grouping, PowerSum, minimise_power_sum
from constraints.narrowing import PowerLaw, SharedCurve, narrow_power_laws, narrow_shared_curve
from constraints.roots import bracket_roots, root

LINES, LENGTH = 40, 300
# None of them falls. Powers of two as scales put points exactly on their corners.
CURVES = {
    "smooth": lambda x: x**3 / (x**3 + 150.0**3),
    "steep": lambda x: np.exp(x / 3),
    "flats": lambda x: np.clip(x, 64, 128) + np.clip(x, 256, 300),
    "jumps": lambda x: np.floor(x / 32),
    "ramps and jumps": lambda x: x + 1000 * np.floor(x / 100),
    "one jump": lambda x: np.where(x < 128, 0.0, 1.0),
    "constant": np.ones_like,
}
BANDS = [("max",), ("min",), ("min", "max"), ("max", "max", "min")]


def random_intervals(rng):
    first, last = np.sort(rng.integers(1, LENGTH, (2, LINES)), axis=0)
    return Intervals(np.arange(LINES), first, np.where(rng.random(LINES) < 0.2, first, last))


def points(intervals):
    ends = zip(
        intervals.line.tolist(), intervals.first.tolist(), intervals.last.tolist(), strict=True
    )
    return sorted((line, index) for line, first, last in ends for index in range(first, last + 1))


def is_inside(value, side, bound):
    return value <= bound if side == "max" else value >= bound


def test_power_laws_keep_exactly_the_points_inside():
    rng, kept = np.random.default_rng(0), 0
    for _ in range(60):
        intervals, laws = random_intervals(rng), []
        line, index = np.array(points(intervals)).T
        wanted = np.ones(len(line), bool)
        for exponent in rng.choice([1, 2, -2, -4, -0.73], rng.integers(1, 4)).tolist():
            scale, side = rng.uniform(0.5, 2, LINES), rng.choice(["min", "max"])
            bound = rng.uniform(1, LENGTH, rng.choice([None, LINES])) ** exponent
            laws.append(PowerLaw(scale * intervals.last ** float(exponent), exponent, side, bound))
            own = np.broadcast_to(bound, LINES)[line]
            wanted &= is_inside(scale[line] * index ** float(exponent), side, own)
        assert points(narrow_power_laws(intervals, laws)) == list(
            zip(line[wanted], index[wanted], strict=True)
        )
        kept += wanted.sum()
    assert kept > 10_000


@pytest.mark.parametrize("exponent", [2.0, -4.0])
@pytest.mark.parametrize(("side", "bound", "left"), [("min", 0.0, 64), ("max", 0.0, 0)])
def test_a_power_law_with_a_bound_of_zero(exponent, side, bound, left):
    intervals = Intervals(np.array([0]), np.array([1]), np.array([64]))
    assert (
        narrow_power_laws(
            intervals, [PowerLaw(intervals.last**exponent, exponent, side, bound)]
        ).size
        == left
    )


@pytest.mark.parametrize(("side", "ends"), [("min", (16, 64)), ("max", (1, 16))])
def test_a_power_law_keeps_the_point_on_its_bound(side, ends):
    intervals = Intervals(np.array([0]), np.array([1]), np.array([64]))
    found = narrow_power_laws(intervals, [PowerLaw(intervals.last**2.0, 2, side, 256.0)])
    assert (found.first[0], found.last[0]) == ends


def shared_case(rng, shape, sides):
    """What `narrow_shared_curve` keeps, and what it should. Each bound is a point's value."""
    intervals, group = random_intervals(rng), rng.integers(5, size=LINES)
    group = np.sort(group) if rng.random() < 0.7 else group
    scale = 2.0 ** rng.integers(-1, 2, LINES) if rng.random() < 0.5 else rng.uniform(0.5, 2, LINES)
    height = 1.0 + group

    def function(line, index):
        return height[line] * shape(index * scale[line])

    line, index = np.array(points(intervals)).T
    values = function(line, index)
    wanted, bounds = np.ones(len(line), bool), []
    for side in sides:
        bound = np.empty(LINES)
        for own in set(group):
            bound[group == own] = rng.choice(values[group[line] == own])
        bounds.append((side, bound))
        wanted &= is_inside(values, side, bound[line])
    curve = SharedCurve(group, scale, lambda interval, x: height[interval] * shape(x))
    found = narrow_shared_curve(intervals, function, curve, bounds)
    assert (found.first <= found.last).all()
    return points(found), list(zip(line[wanted], index[wanted], strict=True))


@pytest.mark.slow
@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("sides", BANDS, ids="-".join)
def test_a_shared_curve_keeps_exactly_the_points_inside(name, sides):
    rng, kept = np.random.default_rng(1), 0
    for _ in range(15):
        found, wanted = shared_case(rng, CURVES[name], sides)
        assert found == wanted
        kept += len(wanted)
    assert kept > 500


def test_a_smooth_shared_curve_needs_no_interval_bisected():
    intervals, scale = (
        random_intervals(np.random.default_rng(2)),
        np.cbrt(np.arange(1.0, LINES + 1)),
    )
    curve = SharedCurve(np.zeros(LINES, int), scale, lambda _, x: CURVES["smooth"](x))
    found = narrow_shared_curve(
        intervals, lambda *_: pytest.fail("an interval was bisected"), curve, [("max", 0.3)]
    )
    widest = 150 * (0.3 / 0.7) ** (1 / 3)
    assert points(found) == [at for at in points(intervals) if at[1] * scale[at[0]] <= widest]


@pytest.mark.parametrize("name", CURVES)
@pytest.mark.parametrize("curves", [1, 100])
def test_a_bracket_is_never_wrong(name, curves):
    rng, shape = np.random.default_rng(3), CURVES[name]
    low, high = np.sort(rng.uniform(1, 600, (2, curves)), axis=0)
    levels = shape(rng.uniform(0.5, 700, (3, curves)))
    before, after = bracket_roots(shape, low, high, levels)
    x = np.linspace(low, high, 500)[:, None]
    assert not ((x <= before) & (shape(x) > levels)).any()
    assert not ((x >= after) & (shape(x) <= levels)).any()
    assert name != "smooth" or (after < before * (1 + 1e-7)).all()


@pytest.mark.parametrize(("up", "down"), [(2, -4), (1.8, -1.5)])
@pytest.mark.parametrize("groups", [1, 3, LINES])
def test_the_least_of_two_powers(up, down, groups):
    rng = np.random.default_rng(4)
    for _ in range(10):
        intervals, constant = random_intervals(rng), rng.uniform(0, 2, LINES)
        # Either part may be missing, or both.
        a, b = rng.uniform(0.1, 3, (2, LINES)) * (rng.random((2, LINES)) < 0.8)
        x = np.arange(1, LENGTH)[:, None] / 100
        rising, falling = a * x**up, b * x**down
        total, end = constant + rising + falling, (intervals.last - 1, intervals.line)
        at_last = PowerSum(total[end], rising[end], falling[end], up, down)
        found = minimise_power_sum(intervals, at_last, Grouping(lambda line: line % groups, groups))
        # Along a flat interval, the last point wins.
        ordered = sorted(points(intervals), key=lambda at: (-total[at[1] - 1, at[0]], at[1]))
        assert points(found) == sorted({at[0] % groups: at for at in ordered}.values())


def test_intervals_that_tie_for_the_least_of_two_powers_are_all_given():
    intervals = Intervals(np.arange(3), np.array([1, 5, 11]), np.array([20, 10, 30]))
    rising, falling = 2 * (intervals.last / 10) ** 2, (intervals.last / 10) ** -4.0  # least at 10
    at_last = PowerSum(rising + falling, rising, falling, 2, -4)
    found = minimise_power_sum(intervals, at_last, Grouping(np.zeros_like, 1))
    assert points(found) == [(0, 10), (1, 10)]


@pytest.mark.parametrize("spread", [1.0, 1e-6, 1e-13, 0.0])
def test_the_quick_filter_drops_only_beaten_points(spread):
    rng = np.random.default_rng(5)
    for digits in (1, 3, 15):  # few digits give ties
        along = rng.random(600).round(digits)
        first, second = spread * along - 1, (rng.random(600) - along).round(digits)
        is_beaten = ((first[:, None] < first - 1e-12) & (second[:, None] < second)).any(axis=0)
        kept = possibly_non_dominated(first, second)
        assert set(np.flatnonzero(~is_beaten)) <= set(kept)
        assert spread < 1e-6 or len(kept) < 200


@pytest.mark.parametrize(
    ("function", "expected"),
    [
        (lambda x: x**3 - 2, 2 ** (1 / 3)),
        (lambda x: 1e-200 * (1.25 - x), 1.25),
        (lambda x: math.exp(40 * x) - 3, math.log(3) / 40),
        (lambda x: x, 0.0),  # the first midpoint
        (lambda x: -1.0 if x < 0.3 else 1.0, 0.3),
        (lambda x: -1e-9 if x < 0.3 else 1e6, 0.3),
        (lambda x: min(max(x - 5.5, -0.01), 0.01), 5.5),
        (lambda x: (x - 1) ** 3, 1.0),
    ],
)
def test_a_root(function, expected):
    assert root(function, -8, 8) == pytest.approx(expected, abs=1e-9)


def test_no_root_without_a_change_of_sign():
    assert root(lambda x: x * x + 1, -8, 8) is None
    assert root(lambda x: -1.0, -8, 8) is None
