"""The product beside its peers, in one run: python -m tests.benchmarks.speed

YAML is measured by `reading`.
"""

import compileall
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from statistics import median

import numpy as np

import constraints
import sizing
from tests.benchmarks import peers

SCENARIO = sizing.load("example:dryer-bank")
IMPORTS = "import numpy, click, rich.table; from pydantic import BaseModel"
PROGRAM = [Path(sys.executable).with_name("cyclone-sizing"), "size"]
# Nothing fits, so each limit is lifted in turn, and the count as far as 10,000.
HOT_KILN = """
gas = { flow = "180000 m3/h", temperature = "850 degC" }
dust = { density = "1200 kg/m3", sizes = { d63 = "30 um", spread = 1.2 } }
limits = { efficiency = { min = "99 %" } }
"""


def timed(job, clock=time.process_time):
    """The processor's time by default, which other programs disturb less."""
    start = clock()
    result = job()
    return clock() - start, result


def in_turn(jobs, rounds):
    """The time of each job in each round. Taking turns shows them all the same machine."""
    return [[timed(job)[0] for job in jobs] for _ in range(rounds)]


def report(job, ours, theirs, ratio):
    print(f"{job:<24}{ours * 1e3:9.2f} ms{theirs * 1e3:10.2f} ms  {ratio}", flush=True)


def faster(job, ours, theirs, quality):
    report(job, ours, theirs, f"{theirs / ours:.1f} times faster; {quality}")


def longer(job, pairs, than):
    ours, theirs = np.median(pairs, axis=0)
    ratio = median(own / other for own, other in pairs)
    report(job, ours, theirs, f"{ratio:.2f} times as long as {than}")


def beside_evolution(job, scenario, evolve):
    best = sizing.size(scenario).design.annual_cost
    ours, runs = [], []
    for seed in range(20):  # interleaved, so that both see the same machine
        runs.append(timed(lambda seed=seed: evolve(seed)))
        ours += [timed(lambda: sizing.size(scenario).design)[0] for _ in range(5)]
    excess = np.array([cost for _, cost in runs]) / best - 1
    assert excess.min() > -1e-9, "the peer beat the exact search"
    assert excess.min() < 1e-9, "the peer never found the optimum, so its model may differ"
    quality = (
        f"peer missed on {(excess > 1e-9).sum()} of 20 seeds, by up to {abs(excess).max():.2%}"
    )
    faster(job, median(ours), median(seconds for seconds, _ in runs), quality)


def sizings(job, scenario, other, than, rounds):
    """One sizing's time over another's: for the design alone, then with all its explanations."""
    both = scenario, other
    jobs = [lambda own=own: sizing.size(own).design for own in both]
    longer(job, in_turn(jobs, rounds), than)
    jobs = [lambda own=own: sizing.size(own).to_dict() for own in both]
    longer("  explained", in_turn(jobs, 11), than)


def one_design():
    beside_evolution("size", SCENARIO, peers.evolve)
    with_plot = SCENARIO.with_overrides({"layout.plot": "6 x 12 m"})
    sizings("size with a plot", with_plot, SCENARIO, "without", 101)


def two_stages():
    keys = {"service": "general", "search.stages": 2, "limits.efficiency": {"min": "87 %"}}
    scenario = SCENARIO.with_overrides(keys)
    beside_evolution("two stages", scenario, lambda seed: peers.evolve_pair(seed, 0.87))


def lists():
    counts = {"limits.count.max": 1000}
    diameters = [f"{mm} mm" for mm in range(102, 2101, 2)]
    listed = counts | {"search.counts": list(range(1, 1001)), "search.diameters": diameters}
    grid = counts | {
        "search.diameter_step": "2 mm",
        "limits.diameter": {"min": diameters[0], "max": diameters[-1]},
    }
    listed, grid = map(SCENARIO.with_overrides, (listed, grid))
    assert sizing.size(listed).design == sizing.size(grid).design
    sizings("1,000 by 1,000 listed", listed, grid, "the same grid", 31)


def every_design():
    rows = len(sizing.designs(SCENARIO))
    jobs = lambda: sizing.designs(SCENARIO), lambda: sizing.size(SCENARIO).to_dict()
    longer(f"designs, {rows:,} rows", in_turn(jobs, 11), "an explained sizing")


def front():
    objectives = ("efficiency", "annual_cost")
    whole = sizing.pareto(SCENARIO, objectives, points=None)
    exact = set(zip(whole["type"], whole["count"], round(whole["diameter_m"] * 1000), strict=True))
    ours, runs = [], []
    for seed in range(3):
        runs.append(timed(lambda seed=seed: peers.nsga2(seed)))
        ours += [timed(lambda: sizing.pareto(SCENARIO, objectives))[0] for _ in range(5)]
    on_front = np.mean([len(found & exact) / len(found) for _, found in runs])
    quality = f"{on_front:.0%} of the peer's points are on the true front of {len(exact)}"
    faster("pareto", median(ours), median(seconds for seconds, _ in runs), quality)


def sweep():
    flows, dusts = np.linspace(20, 80, 50), np.linspace(1000, 3000, 40)
    vary = {"gas.flow": [f"{q} m3/s" for q in flows], "dust.density": [f"{d} kg/m3" for d in dusts]}
    exact = sizing.sweep(SCENARIO, vary)["annual_cost"].to_numpy()
    # The peer is too slow for every row, so it runs every 21st and its time is scaled up.
    rows, ours, runs = range(0, len(exact), 21), [], []
    for some in np.array_split(rows, 12):
        runs += [timed(lambda r=r: peers.evolve(r, flows[r // 40], dusts[r % 40])) for r in some]
        ours.append(timed(lambda: sizing.sweep(SCENARIO, vary))[0])
    seconds, costs = np.transpose(runs)
    excess = costs / exact[rows] - 1
    assert excess.min() > -1e-9, "the peer beat the exact search"
    quality = f"peer missed on {(excess > 1e-9).sum()} of the {len(rows)} rows it ran"
    faster("sweep, 2,000 rows", np.mean(ours), seconds.mean() * len(exact), quality)

    smooth = SCENARIO.with_overrides({"dust.sizes": {"median": "20 um", "gsd": 2.5}})
    pairs = in_turn([lambda own=own: sizing.sweep(own, vary) for own in (smooth, SCENARIO)], 5)
    longer("  log-normal dust", pairs, "with five classes")


def run(words, status=0):
    seconds, done = timed(
        lambda: subprocess.run(words, check=False, capture_output=True), time.perf_counter
    )
    assert done.returncode == status, done.stderr
    return seconds


def commands():
    for package in (sizing, constraints):  # as installing does
        compileall.compile_dir(Path(package.__file__).parent, quiet=1)
    for name, words in {
        "size command": ["example:dryer-bank"],
        "  with air's viscosity": ["example:dryer-bank", "--set", "gas.viscosity=none"],
        "  with a composition": ["example:boiler-multicyclone"],
    }.items():
        pairs = [(run(PROGRAM + words), run([sys.executable, "-c", IMPORTS])) for _ in range(21)]
        longer(name, pairs, "the bare imports")


def hot_kiln():
    with tempfile.TemporaryDirectory() as folder:
        files = {model: Path(folder, f"{model}.toml") for model in ("leith-licht", "lapple")}
        for model, file in files.items():
            file.write_text(f'{HOT_KILN}model.efficiency = "{model}"')
        scenarios = list(map(sizing.load, files.values()))
        pairs = in_turn([lambda own=own: sizing.size(own).to_dict() for own in scenarios], 11)
        longer("hot kiln, Leith-Licht", pairs, "under Lapple")
        pairs = [[run([*PROGRAM, file], 3) for file in files.values()] for _ in range(11)]
        longer("  its command", pairs, "under Lapple")


if __name__ == "__main__":
    print(f"{'job':<24}{'ours':>12}{'beside':>13}")
    for job in (one_design, two_stages, lists, every_design, front, sweep, commands, hot_kiln):
        job()
