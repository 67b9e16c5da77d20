"""One log-normal dust, in made-up files with the layouts that instruments and labs use."""

import math
from itertools import pairwise
from pathlib import Path
from statistics import NormalDist

import pytest
from pytest import approx

from sizing.reading.sizefile import pinned_keys, read_size_file

MEDIAN, GSD = 60.0, 2.2  # µm
EDGES = [round(0.5 * 1.25**step, 3) for step in range(40)]
CLASSES = list(pairwise(EDGES))
SIEVES = [500, 355, 250, 180, 125, 90, 63, 45, 32, 20]
US_NUMBERS = [35, 45, 60, 80, 120, 170, 230, 325, 450, 635]
TYLER_NUMBERS = [32, 42, 60, 80, 115, 170, 250, 325, 450, 635]


def finer(size, median=MEDIAN):
    return 100 * NormalDist().cdf(math.log(size / median, GSD)) if size else 0.0


def share(lower, upper, median=MEDIAN):
    return finer(upper, median) - finer(lower, median)


def size_at(percent, median=MEDIAN):
    return median * GSD ** NormalDist().inv_cdf(percent / 100)


def on_sieves(median=MEDIAN):
    """The per cent on each sieve, and then in the pan."""
    return [share(lower, upper, median) for upper, lower in pairwise([1e9, *SIEVES, 0])]


def lines(*rows):
    """Rows as text, with | between the cells. A row is a text or a list of cells."""
    cells = ([row] if isinstance(row, str) else row for row in rows)
    return "\n".join("|".join(c if isinstance(c, str) else f"{c:.5g}" for c in r) for r in cells)


def malvern_record(number, name, median):
    shares = [share(*edges, median) for edges in CLASSES]
    return [number, name, "Volume", *(size_at(p, median) for p in (10, 50, 90)), *shares]


def retsch_rows():
    tares = [310 + 3.1 * row for row in range(11)]
    for size, tare, part in zip([*SIEVES, "Pan"], tares, on_sieves(), strict=True):
        yield [size, tare, tare + 1.8 * part]


# Each: the text, the options that it needs, and its delimiter and encoding.
FILES = {
    "malvern records": (
        lines(
            ["Record Number|Sample Name|Result Type|Dx (10)|Dx (50)|Dx (90)", *EDGES],
            malvern_record(1, "Cooler", 25),
            malvern_record(2, "Kiln", MEDIAN),
        ),
        {"sample": "Kiln", "unit": "um"},
        ("\t", "utf-16"),
    ),
    "malvern report": (
        lines(
            "Result Analysis Report",
            "Sample Name:|Kiln||Result units:|Volume",
            ["d(0.1):", size_at(10), "um|d(0.5):", MEDIAN, "um"],
            "",
            "Size (µm)|Vol Under %||Size (µm)|Vol Under %",
            *([a, finer(a), "", b, finer(b)] for a, b in zip(EDGES, EDGES[20:], strict=False)),
        ),
        {},
        (",", "cp1252"),
    ),
    "beckman coulter": (
        lines(
            "LS|13 320",
            "File name:|kiln_01.$ls",
            "From|0.5",
            "To|3009",
            "Volume|100",
            ["Median:", MEDIAN],
            "",
            "% <|Size",
            *([p, size_at(p)] for p in (10, 25, 50, 75, 90)),
            "",
            "Size|% <",
            *([size, finer(size)] for size in (1, 10, 100, 1000)),
            "",
            "Channel Number|Channel Diameter|Diff.|Cum. <|Diff.",
            "|(Lower)|Volume|Volume|Number",
            "|um|%|%|%",
            *(
                [row, a, share(a, b), finer(a), share(a, b, 9.3)]
                for row, (a, b) in enumerate(CLASSES, 1)
            ),
            ["", EDGES[-1], "", 100],
        ),
        {},
        ("\t", "cp1252"),
    ),
    "microtrac": (
        lines(
            "Microtrac S3500|Particle Size Analysis",
            "Distribution:|Volume",
            "Progression:|Geom 4 Root",
            "Upper Edge(um):|3009",
            "",
            "%Tile|Size(um)",
            *([p, size_at(p)] for p in (10, 20, 30, 40, 50, 60, 70, 80, 90, 95)),
            "",
            "Size(um)|%Chan|%Pass",
            *([b, share(a, b), finer(b)] for a, b in reversed(CLASSES)),
        ),
        {},
        (",", "cp1252"),
    ),
    "camsizer": (
        lines(
            "kiln_001.rdf|dust.afg|xc_min",
            ["x [mm] at Q3 = 50.0 %", MEDIAN / 1000],
            "",
            "Size class|[mm]|p3 [%]|Q3 [%]|1-Q3 [%]|q3 [%/mm]|SPHT3|PDN",
            *(
                [a / 1e3, b / 1e3, p, finer(b), 100 - finer(b), 1e3 * p / (b - a), 0.83, 9e4 // b]
                for a, b in CLASSES
                for p in [share(a, b)]
            ),
        ),
        {},
        ("\t", "utf-16"),
    ),
    "sympatec": (
        lines(
            "HELOS (H0000) & RODOS, R5: 0.5/4.5...875µm",
            ["x50 / µm", MEDIAN],
            "",
            "x0/µm|Q3/%|xm/µm|q3lg",
            *([b, finer(b), (a * b) ** 0.5, share(a, b) / 9.691] for a, b in CLASSES),
        ),
        {},
        (";", "cp1252"),
    ),
    "density in per cent": (
        lines(
            "x (µm)|Density distribution q3 (%)|Cumulative distribution Q3 (%)",
            *([b, share(b / 1.118, b * 1.118), finer(b)] for _, b in CLASSES),
        ),
        {},
        (";", "utf-8"),
    ),
    "horiba": (
        lines(
            ["Median Size", f"{MEDIAN}(µm)"],
            "Distribution Base|Volume",
            "Iteration Number|15",
            "",
            "No.|Diameter(µm)|q(%)|UnderSize(%)",
            *([row, b, share(a, b), finer(b)] for row, (a, b) in enumerate(CLASSES, 1)),
        ),
        {},
        ("\t", "cp1252"),
    ),
    "retsch sieve sheet": (
        lines(
            "Sieve analysis|AS 200, amplitude 1.2 mm",
            "Sample weight|180 g",
            "",
            "Sieve|Empty|Gross",
            "size [µm]|weight [g]|weight [g]",
            *retsch_rows(),
        ),
        {},
        (";", "cp1252"),
    ),
    "sieves with an unlabelled pan and a tare": (
        lines("Sieve (um)|Tare (g)|Gross (g)", *retsch_rows()).replace("Pan", ""),
        {},
        (",", "utf-8"),
    ),
    "impactor": (
        lines(
            "Andersen cascade impactor, run 4",
            "Stage|ECD (µm)|Net mass (mg)",
            *zip([*map(str, range(10)), "Filter"], [*SIEVES, ""], on_sieves(), strict=True),
        ),
        {},
        (",", "utf-8"),
    ),
    "gradistat": (
        lines(
            "Multiple Sample Data Input",
            "Sample Identity:|Cooler|Kiln|Mill",
            "Analyst:|AB|AB|AB",
            "Initial Sample Weight:|120|130|140",
            "Aperture (microns)|" + "|".join(["Class Weight Retained (g or %)"] * 3),
            *(
                [size, 1.2 * a, 1.3 * b, 1.4 * c]
                for size, a, b, c in zip(
                    [*SIEVES, 0], *map(on_sieves, (40, MEDIAN, 90)), strict=True
                )
            ),
        ),
        {"sample": "2"},
        (",", "utf-8"),
    ),
    "through and on": (
        lines(
            "Through (US mesh)|On (US mesh)|Weight %",
            *zip(["", *US_NUMBERS], [*US_NUMBERS, "Pan"], on_sieves(), strict=True),
        ),
        {},
        (",", "utf-8"),
    ),
    "on and through, with a cumulative column": (
        lines(
            "Tyler screen analysis",
            "Retained on mesh|Passing mesh|Mass (g)|Cumulative % retained",
            *(
                [on, through, 2.5 * part, 100 - finer(size)]
                for on, through, part, size in zip(
                    [*TYLER_NUMBERS, "pan"],
                    ["-", *TYLER_NUMBERS],
                    on_sieves(),
                    [*SIEVES, 0],
                    strict=True,
                )
            ),
        ),
        {},
        (",", "utf-8"),
    ),
    "edges apart": (
        lines(
            "Lower (um)|Mean (um)|Upper (um)|Cumulative % passing",
            *([a, (a + b) / 2, b, finer(b)] for a, b in CLASSES),
        ),
        {},
        (",", "utf-8"),
    ),
    "russian sieves": (
        lines(
            "Ситовой анализ золы",
            "Размер ячейки сита, мм|Остаток на сите, г|Частный остаток, %|Полный остаток, %",
            *(
                [size / 1000 if size else "Поддон", 0.5 * part, part, 100 - finer(size)]
                for size, part in zip([*SIEVES, 0], on_sieves(), strict=True)
            ),
            "Итого|50|100",
        ),
        {},
        (";", "cp1251"),
    ),
    "russian classes": (
        lines(
            "Класс крупности, мкм|Выход, %",
            ["менее 20", finer(20)],
            *([f"от {a} до {b}", share(a, b)] for a, b in pairwise(SIEVES[::-1])),
            ["св. 500", 100 - finer(500)],
        ),
        {},
        (";", "utf-8"),
    ),
    "ukrainian": (
        lines("Діаметр частинок|Прохід, %", *([f"{size} мкм", finer(size)] for size in SIEVES)),
        {},
        ("\t", "cp1251"),
    ),
}


def write(name, path):
    text, options, (delimiter, encoding) = FILES[name]
    path.write_text(text.replace("|", delimiter), encoding=encoding)
    return options


@pytest.mark.parametrize("name", FILES)
def test_the_dust_comes_back_and_can_be_pinned(name):
    found = read_size_file(Path("lab.txt"), **write(name, Path("lab.txt")))
    for percent in (50, 90):
        assert found.distribution.percentile(percent) * 1e6 == approx(size_at(percent), rel=0.02)
    assert found.is_aerodynamic == (name == "impactor")
    assert {warning.code for warning in found.warnings} <= {"sample_by_position"}
    keys = pinned_keys(found, "lab.txt")
    del keys["diameter"]
    again = read_size_file(Path(keys.pop("file")), **keys).distribution
    assert again.edges == approx(found.distribution.edges)
    assert again.fractions == approx(found.distribution.fractions)
