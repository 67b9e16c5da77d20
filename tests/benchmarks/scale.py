"""Processor time and peak memory as a job grows: python -m tests.benchmarks.scale"""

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
from sizing.problem.problem import problem_to_search
from sizing.search.two_stages import Pairs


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


def two_stages(banks):
    """The dryer at 87 %, with just under the most candidate banks that a model allows."""
    count, step, model = {20_000: (56, "10 mm", "lapple"), 2000: (28, "50 mm", "muschelknautz")}[
        banks
    ]
    keys = {"search.stages": 2, "search.diameter_step": step, "model.efficiency": model}
    found = scenario(count).with_overrides(keys | {"limits.efficiency": {"min": "87 %"}})
    assert 0.98 * banks < Pairs(problem_to_search(found)).bank_count <= banks
    return found


def size_pairs(banks):
    sizing.size(two_stages(banks)).to_dict()


def front_pairs(banks):
    sizing.pareto(two_stages(banks), ("efficiency", "annual_cost"))


def sweep(rows):
    vary = ["gas.flow=20..80:100 m3/s", f"dust.density=1000..3000:{rows // 100} kg/m3"]
    with tempfile.TemporaryDirectory() as folder, redirect_stderr(StringIO()):
        words = ["--vary", vary[0], "--vary", vary[1], "-o", f"{folder}/rows.csv"]
        main(["sweep", "example:dryer-bank", *words], standalone_mode=False)


def measure(job, arguments):
    front()  # imports are not part of the job
    start = time.process_time()
    job(**arguments)
    seconds = time.process_time() - start
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return seconds, peak / (2**20 if sys.platform == "darwin" else 2**10)


JOBS = [
    (size, "count", (64, 640, 10_000)),
    (size, "classes", (100, 1000, 10_000)),
    (size, "quotes", (1000, 10_000)),
    (front, "count", (64, 640, 10_000)),
    (front, "classes", (100, 1000, 10_000)),
    (size_pairs, "banks", (2000, 20_000)),
    (front_pairs, "banks", (2000, 20_000)),
    (sweep, "rows", (10_000, 100_000)),
]

if __name__ == "__main__":
    for job, key, values in JOBS:
        for value in values:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh:
                seconds, megabytes = fresh.submit(measure, job, {key: value}).result()
            print(
                f"{job.__name__:<12}{key:<8}{value:>7}{seconds:9.3f} s{megabytes:6.0f} MB",
                flush=True,
            )
