"""Leith-Licht's finest particles gain from a wider cyclone. The search must know if it shows."""

import numpy as np
import pytest
from pytest import approx

import sizing
from sizing.physics.efficiency.leith_licht import exposed_size

K = 402.9  # of the Lapple type


def grade_efficiency(size, diameter, flow, temperature, k=K):
    """For particles of 900 kg/m3 in gas of 5e-5 Pa s."""
    n = 1 - (1 - 0.67 * diameter**0.14) * (temperature / 283) ** 0.3
    psi = 2 * (k * flow * 900 * (n + 1) / (18 * 5e-5 * diameter**3)) ** (0.5 / (n + 1))
    return -np.expm1(-psi * size ** (1 / (n + 1)))


def gain(size, diameter, *duty):
    return grade_efficiency(size, diameter * 1.00001, *duty) - grade_efficiency(
        size, diameter / 1.00001, *duty
    )


@pytest.mark.parametrize("temperature", [100, 283, 700, 1500, 2500])
def test_no_size_gains_a_quarter_of_what_is_lost_at_10_to_1000_times_the_largest(temperature):
    sizes = np.geomspace(1e-60, 1e-1, 12_000)
    for diameter in np.geomspace(0.001, 50, 30):
        change = gain(sizes, diameter, 1.0, temperature)
        largest = sizes[change > 0].max()
        assert (change[sizes <= largest] > 0).all()
        assert (
            4 * change.max()
            < -gain(largest * np.geomspace(10, 1000), diameter, 1.0, temperature).max()
        )


def test_the_total_gains_only_if_the_exposed_size_does():
    rng, gained, spared = np.random.default_rng(5), 0, 0
    for _ in range(4000):
        duty = 10 ** rng.uniform(-1, 1.7), 10 ** rng.uniform(-5, 0), rng.uniform(300, 2500)
        sizes = np.sort(10 ** rng.uniform(-13, -5, rng.integers(1, 40)))
        shares = rng.dirichlet(np.full(len(sizes), 0.3)) * sizes ** rng.uniform(-1, 1)
        exposed = exposed_size(sizes, shares / shares.sum())
        if shares @ gain(sizes, *duty) > 0:
            assert gain(exposed, *duty) > 0
            gained += 1
        spared += gain(sizes[0], *duty) > 0 > gain(exposed, *duty)
    assert gained > 200 and spared > 200


@pytest.mark.parametrize("seed", range(12))
def test_the_optimum_with_a_very_fine_smooth_tail(seed):
    rng = np.random.default_rng(seed)
    flow, temperature, size = 10 ** rng.uniform([-4, 3, -2], [-1, 3.39, 0])
    spread, gsd = rng.uniform(0.4, 1.2), rng.uniform(4, 8)
    sizes = (
        {"d63": f"{size} um", "spread": spread}
        if seed % 2
        else {"median": f"{size} um", "gsd": gsd}
    )
    gas = {"flow": f"{flow} m3/s", "temperature": f"{temperature} K", "density": "0.3 kg/m3"}
    scenario = sizing.Scenario.model_validate(
        {
            "gas": gas | {"viscosity": "5e-5 Pa s"},
            "dust": {"density": "900 kg/m3", "sizes": sizes},
            "model": {"efficiency": "leith-licht"},
            "types": {"own": {"base": "lapple", "configuration_factor": K}},
            "search": {"types": ["own"], "diameter_step": "20 mm", "counts": [3]},
            "limits": {"inlet_velocity": {"min": "0 m/s", "max": "1e6 m/s"}},
        }
    )
    classes = sizing.size(scenario).classes
    x, mass = np.array([(each.size_m, each.feed_fraction) for each in classes]).T
    grid = np.arange(5, 251) * 0.02
    efficiency = mass @ grade_efficiency(x[:, None], grid, flow / 3, temperature)
    assert (gain(x[0], grid, flow / 3, temperature) > 0).any()
    bound = float(np.quantile(efficiency, rng.uniform(0.02, 0.9)))
    for side, fits in (("min", efficiency >= bound), ("max", efficiency <= bound)):
        for objective, expected in (("power", grid[fits].max()), ("diameter", grid[fits].min())):
            changes = {f"limits.efficiency.{side}": bound, "search.objective": objective}
            assert sizing.size(scenario.with_overrides(changes)).design.diameter_m == approx(
                expected
            )
