import numpy as np
import pytest

from constraints.dominance import non_dominated
from constraints.fronts import slope, thin
from constraints.intervals import Intervals
from constraints.minimum import Grouping, minimise_sum
from constraints.narrowing import narrow_monotone, narrow_sum

LINES, LENGTH = 30, 400


def staircase(rng):
    """Rising tables with flats, zeros and jumps, which no power law fits."""
    steps = rng.exponential(size=(LINES, LENGTH)) ** 4 * (rng.random((LINES, LENGTH)) < 0.3)
    return np.cumsum(steps, axis=1)


def random_intervals(rng):
    ends = np.sort(rng.integers(1, LENGTH, (2, LINES)), axis=0)
    return Intervals(np.arange(LINES), *ends)


def points(intervals):
    return {pair for line, index in intervals.points(64) for pair in zip(line, index, strict=True)}


@pytest.mark.parametrize("side", ["min", "max"])
def test_narrowing_keeps_exactly_the_points_inside(side):
    rng = np.random.default_rng(0)
    for _ in range(10):
        intervals, rising, falling = random_intervals(rng), staircase(rng), staircase(rng)[:, ::-1]
        mixed = np.where(rng.random((LINES, 1)) < 0.5, rising, falling)
        for table in (mixed, rising + falling):
            bound = table[np.arange(LINES), rng.integers(LENGTH, size=LINES)]
            inside = table <= bound[:, None] if side == "max" else table >= bound[:, None]
            if table is mixed:
                found = narrow_monotone(intervals, lambda *at, t=table: t[at], side, bound)
            else:
                found = narrow_sum(
                    intervals, lambda *at, r=rising, f=falling: (r[at], f[at]), side, bound
                )
            assert points(found) == {at for at in points(intervals) if inside[at]}


def test_the_least_sum_is_found_among_many_minima():
    rng = np.random.default_rng(1)
    for _ in range(20):
        intervals, rising, falling = random_intervals(rng), staircase(rng), staircase(rng)[:, ::-1]
        grouping = Grouping(lambda line: line % 3, 3)
        found = minimise_sum(intervals, lambda *at, r=rising, f=falling: (r[at], f[at]), grouping)
        total = rising + falling
        least = {g: min(total[at] for at in points(intervals) if at[0] % 3 == g) for g in range(3)}
        assert {at[0] % 3: total[at] for at in points(found)} == least


@pytest.mark.parametrize("block", [1, 7, 500, 10**6])
def test_blocks_hold_every_point_once_in_order(block):
    intervals = random_intervals(np.random.default_rng(4))
    ends = zip(intervals.line, intervals.first, intervals.last, strict=True)
    wanted = [(line, index) for line, first, last in ends for index in range(first, last + 1)]
    assert [at for each in intervals.points(block) for at in zip(*each, strict=True)] == wanted


def test_splitting_and_merging_keep_the_points():
    intervals = random_intervals(np.random.default_rng(2))
    pieces = intervals.split(7)
    assert points(pieces) == points(intervals) and (pieces.last - pieces.first).max() == 6
    assert len(pieces.merged()) == LINES


@pytest.mark.parametrize("objectives", [2, 3])
def test_dominance_with_many_ties(objectives):
    rng = np.random.default_rng(3)
    for _ in range(30):
        exact = rng.integers(1, 7, (objectives, 60))
        noisy = exact * (1 + 1e-15 * rng.integers(-2, 3, exact.shape))
        preference = rng.permutation(60)
        beats = (exact[:, :, None] <= exact[:, None, :]).all(axis=0)
        beats &= ~beats.T | (preference[:, None] < preference[None, :])
        found = non_dominated(noisy, preference[None].astype(float))
        assert sorted(found) == list(np.flatnonzero(~beats.any(axis=0)))


def test_thinning_keeps_the_ends_and_each_family_and_is_even():
    x = np.linspace(0, 1, 2000) ** 2
    family = np.zeros(2000, int)
    family[1000:1003] = 1
    kept = thin(np.array([x, 1 - x]), family, 50)
    assert len(kept) == 50 and {0, 1000, 1002, 1999} <= set(kept)
    assert np.diff(x[kept]).max() < 2 / 45


def test_slope_looks_ahead_and_at_the_end_back():
    x = np.arange(5.0)
    assert list(slope(x, x**2, 2)) == [2, 4, 6, 6, 6]
