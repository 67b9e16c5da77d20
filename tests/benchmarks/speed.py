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


def timed(job):
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def report(job, ours, theirs, ratio):
    print(f"{job:<24}{ours * 1e3:9.2f} ms{theirs * 1e3:10.2f} ms  {ratio}", flush=True)


def faster(job, ours, theirs, quality):
    report(job, ours, theirs, f"{theirs / ours:.1f} times faster; {quality}")


def longer(job, pairs, than):
    ours, theirs = np.median(pairs, axis=0)
    ratio = median(own / other for own, other in pairs)
    report(job, ours, theirs, f"{ratio:.2f} times as long as {than}")


def one_design():
    best = sizing.size(SCENARIO).design.annual_cost
    ours, runs = [], []
    for seed in range(20):  # interleaved, so that both see the same machine
        runs.append(timed(lambda seed=seed: peers.evolve(seed)))
        ours += [timed(lambda: sizing.size(SCENARIO).design)[0] for _ in range(5)]
    excess = np.array([cost for _, cost in runs]) / best - 1
    assert excess.min() > -1e-9, "the peer beat the exact search"
    quality = f"peer missed on {(excess > 1e-9).sum()} of 20 seeds, by up to {excess.max():.2%}"
    faster("size", median(ours), median(seconds for seconds, _ in runs), quality)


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
    pairs = [
        [timed(lambda own=own: sizing.sweep(own, vary))[0] for own in (smooth, SCENARIO)]
        for _ in range(5)
    ]
    longer("  log-normal dust", pairs, "with five classes")


def run(words, status=0):
    seconds, done = timed(lambda: subprocess.run(words, check=False, capture_output=True))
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
        pairs = [
            [timed(lambda own=own: sizing.size(own).to_dict())[0] for own in scenarios]
            for _ in range(11)
        ]
        longer("hot kiln, Leith-Licht", pairs, "under Lapple")
        pairs = [[run([*PROGRAM, file], 3) for file in files.values()] for _ in range(11)]
        longer("  its command", pairs, "under Lapple")


if __name__ == "__main__":
    print(f"{'job':<24}{'ours':>12}{'beside':>13}")
    for job in (one_design, front, sweep, commands, hot_kiln):
        job()
