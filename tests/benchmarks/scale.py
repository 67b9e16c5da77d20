"""Time and peak memory as a job grows: python -m tests.benchmarks.scale"""

import multiprocessing
import resource
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from contextlib import redirect_stderr
from io import StringIO

import numpy as np

import sizing
from sizing.cli import main


def scenario(count=64, classes=None, quotes=0):
    overrides = {"limits.count.max": count}
    if quotes:
        overrides["search.catalogue"] = [
            {"vendor": f"V{n}", "type": "lapple", "diameter": f"{mm:.1f} mm", "price": 9 * mm}
            for n, mm in enumerate(np.linspace(500, 3000, quotes).tolist())
        ]
    if classes:
        edges = np.geomspace(0.5, 200, classes + 1)
        mass = np.exp(-(np.log(edges[1:] / 18) ** 2) / 1.6)
        overrides["dust.sizes"] = {"unit": "um", "edges": edges, "mass": mass / mass.sum()}
    return sizing.load("example:dryer-bank").with_overrides(overrides)


def size(**shape):
    sizing.size(scenario(**shape)).to_dict()


def front(**shape):
    sizing.pareto(scenario(**shape), ("efficiency", "annual_cost"))


def sweep(rows):
    vary = ["gas.flow=20..80:100 m3/s", f"dust.density=1000..3000:{rows // 100} kg/m3"]
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(StringIO()):
        words = ["--vary", vary[0], "--vary", vary[1], "-o", f"{folder}/rows.csv"]
        main(["sweep", "example:dryer-bank", *words], standalone_mode=False)


def measure(job, arguments):
    front()  # imports are not part of the job
    start = time.perf_counter()
    job(**arguments)
    seconds = time.perf_counter() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


JOBS = [
    (size, "count", (64, 640, 10_000)),
    (size, "classes", (100, 1000, 10_000)),
    (size, "quotes", (1000, 10_000)),
    (front, "count", (64, 640, 10_000)),
    (front, "classes", (100, 1000, 10_000)),
    (sweep, "rows", (10_000, 100_000)),
]

if __name__ == "__main__":
    for job, key, values in JOBS:
        for value in values:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                seconds, megabytes = fresh.submit(measure, job, {key: value}).result()
            print(
                f"{job.__name__:<6}{key:<8}{value:>7}{seconds:9.3f} s{megabytes:6.0f} MB",
                flush=True,
            )
