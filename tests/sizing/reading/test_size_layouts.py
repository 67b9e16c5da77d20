"""One known dust, written in many layouts, comes back or is refused. It is never misread."""

import csv
import random
from collections import Counter
from itertools import pairwise, zip_longest
from pathlib import Path
from statistics import NormalDist
from typing import NamedTuple

import numpy as np
import pytest
from pytest import approx

from sizing import InputError
from sizing.reading.sizefile import ChoiceNeeded, read_size_file

NAMES = [
    "Kiln Cooler Mill Dryer Stack",
    "N-1 N-2 S-1 S-2 E-1",
    "N S E W C",
    "G H I J K",
    "X Y Z D Q",
    "1 2 3 4 5",
    "2019 2021 2022 2024 2025",
    "10 20 40 80 100",
    "0.5 1.5 2.5 4 7",
    "Surface Middle Bottom Base Filter",
    "Overflow Underflow Feed Product Fines",
    "Area_1 Area_2 Area_3 Area_4 Area_5",
    "Screen_feed Screen_product Sieve_A Sieve_B Index",
    "High Low Mean Min Max",
    "D1 D2 X1 X2 P0",
    "1-1 1-2 2-3 3-4 4-5",
    "No._4 No._10 #3 5_mm Run_5g",
]
SIZE_HEADINGS = ["Size ({})", "Diameter [{}]", "x / {}", "d_{}", "Korngröße in {}", "Size", "x", ""]
AMOUNT_HEADINGS = {
    "passing": ["% passing", "Q3 (%)", "Cumulative %", "Finer", "Durchgang", "Y"],
    "retained": ["Cum. % retained", "Oversize %", "% > size"],
    "shares": ["Mass %", "Volume (%)", "p3 [%]", "Fraction", "Y"],
    "weighed": ["Mass (g)", "Retained [g]", "Weight, mg"],
}
TITLES = [[], [["Particle size report"], []], [["Operator:", "AB"], ["Run", "12"], []]]
FOOTERS = [[], [[], ["Checked", "2026-01-05"]], [["Method: laser"]]]


class Dust(NamedTuple):
    edges: np.ndarray  # µm
    passing: np.ndarray  # per cent, ending at 100

    def percentile(self, percent):
        return np.exp(np.interp(percent, self.passing, np.log(self.edges)))


def some_edges(rng):
    count = rng.randint(5, 14)
    if rng.random() < 0.5:
        return np.array([1, 2, 3, 5, 7, 10, 15, 20, 30, 50, 70, 100, 150, 200, 300.0][:count])
    return np.round(rng.uniform(0.3, 20) * rng.choice([1.41, 1.7, 2]) ** np.arange(count), 2)


def some_dust(rng, edges):
    logs = np.log(edges)
    law = NormalDist(logs[0] + np.ptp(logs) * rng.uniform(0.45, 0.65), np.ptp(logs) / 4)
    passing = np.array([law.cdf(t) for t in logs])
    return Dust(edges, np.round(100 * passing / passing[-1], 2))


def columns_of(dust, kind, labels, per_micron):
    """The sizes and the amounts, finest first."""
    sizes = [f"{edge * per_micron:.6g}" for edge in dust.edges]
    if kind in ("passing", "retained"):
        return sizes, dust.passing if kind == "passing" else 100 - dust.passing
    amounts = np.diff(dust.passing, prepend=0) * (1 if kind == "shares" else 2.37)
    if labels == "sieves":
        return ["Pan", *sizes], np.append(amounts, 0)
    return [f"<{sizes[0]}", *(f"{a}-{b}" for a, b in pairwise(sizes))], amounts


def transposed(rows):
    return [list(row) for row in zip_longest(*rows, fillvalue="")]


def shared_sizes(samples, size_head, amount_head, rng):
    heads = [name for name, _, _ in samples] if len(samples) > 1 else [amount_head]
    if len(samples) > 1 and (rng.random() < 0.4 or amount_head in AMOUNT_HEADINGS["weighed"]):
        heads = [f"{name} {amount_head}" for name in heads]
    rows = transposed([samples[0][1], *(amounts for _, _, amounts in samples)])
    return [[size_head, *heads], *rows]


def wide(samples, size_head, amount_head, rng):
    rows = transposed(shared_sizes(samples, size_head or "Sample", amount_head, rng))
    if rng.random() < 0.3:
        rows = [["Plant" if i == 0 else "Hill", *row] for i, row in enumerate(rows)]
    return rows


def numbered(samples, size_head, amount_head, rng):
    rows = shared_sizes(samples, size_head, amount_head, rng)
    head = rng.choice(["No.", "Channel", "Size class", ""])
    return [[str(i or head), *row] for i, row in enumerate(rows)]


def pairs(samples, size_head, amount_head, rng):
    gap = [[]] * rng.randint(0, 1)
    blocks = (
        [[name, size_head, *sizes], ["", amount_head, *a], *gap] for name, sizes, a in samples
    )
    return transposed([column for block in blocks for column in block])


def stacked(samples, size_head, amount_head, rng):
    turn = rng.choice([transposed, list])
    blocks = (
        [[f"Sample: {name}"], *turn([[size_head, *sizes], [amount_head, *amounts]]), []]
        for name, sizes, amounts in samples
    )
    return [row for block in blocks for row in block]


def tidy(samples, size_head, amount_head, rng):
    rows = [[[name, *pair] for pair in zip(s, a, strict=True)] for name, s, a in samples]
    rows = transposed(rows) if rng.random() < 0.3 else rows
    return [["Sample", size_head, amount_head], *(row for block in rows for row in block if row)]


def write_case(seed, path):
    """The file's dusts, and the options that a user would have to give."""
    rng = random.Random(seed)
    layout = rng.choice([shared_sizes, wide, wide, numbered, pairs, stacked, tidy])
    kind, labels = rng.choice(list(AMOUNT_HEADINGS)), rng.choice(["sieves", "ranges"])
    unit, per_micron = rng.choice([("um", 1), ("µm", 1), ("mm", 1e-3)])
    names = [name.replace("_", " ") for name in rng.choice(NAMES).split()][: rng.randint(1, 5)]
    edges, order = some_edges(rng), rng.choice([1, -1])
    has_own_sizes = layout in (pairs, stacked, tidy) and rng.random() < 0.5
    dusts = [some_dust(rng, some_edges(rng) if has_own_sizes else edges) for _ in names]
    samples = []
    for name, dust in zip(names, dusts, strict=True):
        sizes, amounts = columns_of(dust, kind, labels, per_micron)
        samples.append((name, sizes[::order], [f"{amount:.6g}" for amount in amounts[::order]]))
    size_head = rng.choice(SIZE_HEADINGS)
    table = layout(samples, size_head.format(unit), rng.choice(AMOUNT_HEADINGS[kind]), rng)
    rows = rng.choice(TITLES) + table + rng.choice(FOOTERS)
    delimiter = rng.choice(",;\t")
    if delimiter == ";":
        rows = [[c.replace(".", ",") if c[-1:].isdigit() else c for c in row] for row in rows]
    with path.open("w", newline="", encoding=rng.choice(["utf-8", "utf-16"])) as file:
        csv.writer(file, delimiter=delimiter).writerows(rows)
    return dusts, {} if "{}" in size_head else {"unit": unit}


def outcome(seed, path):
    """Every sample that the reader offers is read, and must be the one written in its place."""
    dusts, options = write_case(seed, path)
    try:
        names = read_size_file(path, **options).samples
    except ChoiceNeeded as choice:
        names = choice.choices
    except InputError:
        return "refused"
    outcomes = set()
    for name, dust in zip_longest(names, dusts):
        try:
            found = read_size_file(path, sample=name, **options).distribution
        except InputError:
            outcomes.add("refused")
            continue
        is_right = dust and all(
            found.percentile(percent) * 1e6 == approx(dust.percentile(percent), rel=1e-3)
            for percent in (25, 50, 90)
        )
        outcomes.add("read" if is_right else "misread")
    if len(names) != len(dusts) and "read" in outcomes:
        return "misread"
    return min(outcomes, key=["misread", "refused", "read"].index)


@pytest.mark.slow
def test_a_known_dust_comes_back_or_is_refused():
    outcomes = {seed: outcome(seed, Path("lab.csv")) for seed in range(200)}
    assert [seed for seed, found in outcomes.items() if found == "misread"] == []
    assert Counter(outcomes.values())["read"] >= 0.95 * len(outcomes)
