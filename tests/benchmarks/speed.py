"""The product beside its peers, in one run: python -m tests.benchmarks.speed"""

import subprocess
import sys
import time
from pathlib import Path
from statistics import median

import numpy as np

import sizing
from tests.benchmarks import peers

SCENARIO = sizing.load("example:dryer-bank")
IMPORTS = "import numpy, click, rich.table; from pydantic import BaseModel"


def timed(job):
    start = time.perf_counter()
    result = job()
    return time.perf_counter() - start, result


def report(job, ours, theirs, quality):
    times = f"{ours * 1e3:9.1f} ms {theirs * 1e3:10.1f} ms {theirs / ours:7.2f}x"
    print(f"{job:<18}{times}  {quality}", flush=True)


def one_design():
    best = sizing.size(SCENARIO).design.annual_cost
    ours, runs = [], []
    for seed in range(20):  # interleaved, so that both see the same machine
        runs.append(timed(lambda seed=seed: peers.evolve(seed)))
        ours += [timed(lambda: sizing.size(SCENARIO).design)[0] for _ in range(5)]
    excess = np.array([cost for _, cost in runs]) / best - 1
    assert excess.min() > -1e-9, "the peer beat the exact search"
    quality = f"peer missed on {(excess > 1e-9).sum()} of 20 seeds, by up to {excess.max():.2%}"
    report("size", median(ours), median(seconds for seconds, _ in runs), quality)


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
    report("pareto", median(ours), median(seconds for seconds, _ in runs), quality)


def sweep():
    flows, dusts = np.linspace(20, 80, 50), np.linspace(1000, 3000, 40)
    vary = {"gas.flow": [f"{q} m3/s" for q in flows], "dust.density": [f"{d} kg/m3" for d in dusts]}
    runs = [timed(lambda: sizing.sweep(SCENARIO, vary)) for _ in range(3)]
    exact = runs[0][1]["annual_cost"].to_numpy()
    # The peer takes minutes over every row, so it runs every 21st and its time is scaled up.
    rows = range(0, len(exact), 21)
    seconds, costs = timed(lambda: [peers.evolve(r, flows[r // 40], dusts[r % 40]) for r in rows])
    excess = costs / exact[rows] - 1
    assert excess.min() > -1e-9, "the peer beat the exact search"
    quality = f"peer missed on {(excess > 1e-9).sum()} of the {len(rows)} rows it ran"
    report("sweep, 2,000 rows", median(s for s, _ in runs), seconds * 2000 / len(rows), quality)


def command(name="size command", *options):
    program = [Path(sys.executable).with_name("cyclone-sizing"), "size", "example:dryer-bank"]
    program += options

    def seconds(words):
        return timed(lambda: subprocess.run(words, check=True, capture_output=True))[0]

    pairs = [(seconds(program), seconds([sys.executable, "-c", IMPORTS])) for _ in range(21)]
    ours, theirs = np.median(pairs, axis=0)
    report(name, ours, theirs, f"{ours / theirs:.2f} times the bare imports")


if __name__ == "__main__":
    print(f"{'job':<18}{'ours':>12} {'peer':>13} {'faster':>8}")
    for job in (one_design, front, sweep, command):
        job()
    command("  with air's μ", "--set", "gas.viscosity=none")
