"""How a size file was read."""

from __future__ import annotations

import math
import textwrap
from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import tomli_w

from sizing.errors import InputError
from sizing.output.blocks import Block, warnings_block
from sizing.output.display import Display, printable
from sizing.output.json_fields import FORMAT, warnings_data
from sizing.physics.size_distribution import PERCENTILES
from sizing.reading.sizefile import SizeFile, pinned_keys

_AMOUNTS = {
    "shares": "the share in each class",
    "weighed": "the mass weighed in each class",
    "passing": "the cumulative share passing",
    "retained": "the cumulative share retained",
}
_UNITS = {None: "the units written beside them", "um": "µm", "in": "inches"}
_SERIES = {"us": "US sieve numbers", "tyler": "Tyler mesh"}
_SIZES = {"lower": "lower edges", "upper": "upper edges", "mid": "mid sizes", "range": "ranges"}


def dust_data(read: SizeFile) -> dict[str, Any]:
    """What `dust --json` prints."""
    dust = read.distribution
    classes = zip(
        dust.edges.tolist(),
        dust.edges[1:].tolist(),
        dust.sizes.tolist(),
        dust.fractions.tolist(),
        strict=False,
    )
    return {
        "format": FORMAT,
        **{f"d{percent}_m": dust.percentile(percent) for percent in PERCENTILES},
        "stated": {f"d{percent}_m": size for percent, size in read.stated.items()},
        "sheet": read.sheet or None,
        "sample": read.sample,
        "layout": read.layout,
        "size_cells": read.size_cells,
        "amount_cells": read.amount_cells,
        "amounts": read.amounts,
        "mesh": read.mesh,
        "sheets": list(read.sheets),
        "samples": list(read.samples),
        "ignored": list(read.ignored),
        "size_is": read.meaning.size_is,
        "aerodynamic": read.is_aerodynamic,
        "classes": [
            {
                "lower_m": lower,
                "upper_m": None if math.isinf(upper) else upper,
                "size_m": size,
                "fraction": share,
            }
            for lower, upper, size, share in classes
        ],
        "warnings": warnings_data(read.warnings),
    }


def dust_toml(read: SizeFile, file: str, *, ascii_only: bool = False) -> str:
    """What `dust --toml` prints: the table to paste, with any warnings as comments."""
    if file != file.encode(errors="replace").decode():
        raise InputError("the file's name is not valid text, so no scenario can hold it; rename it")
    notes = [f"Sample \"{read.sample}\". The file's path counts from the scenario's folder."]
    notes += [f"Warning: {Display().warning(found)}" for found in read.warnings]
    comments = [f"# {line}" for note in notes for line in textwrap.wrap(printable(note), 78)]
    lines = ["[dust.sizes]", *comments, *tomli_w.dumps(pinned_keys(read, file)).split("\n")]

    def escaped(letter: str) -> str:
        is_safe = letter.isprintable() and (letter.isascii() or not ascii_only)
        return letter if is_safe else f"\\U{ord(letter):08x}"

    return "\n".join("".join(map(escaped, line)) for line in lines if line)


def _few(items: Sequence[str], joint: str = ", ") -> str:
    return joint.join(items if len(items) <= 6 else [*items[:4], "...", items[-1]])


def _understood(read: SizeFile) -> list[list[str]]:
    meaning = read.meaning
    sizes = "points on the curve" if meaning.size_is == "cumulative" else _SIZES[meaning.size_is]
    unit = _UNITS.get(read.unit) or str(read.unit)
    unit = _SERIES[read.mesh] if read.mesh else unit
    if read.is_radius and not read.mesh:
        unit += ", as radii (doubled)"
    sizes = f"aerodynamic {sizes}" if read.is_aerodynamic else sizes
    size_cells, amount_cells, *agreeing = (
        _few(cells.split(","), ",")
        for cells in (read.size_cells, read.amount_cells, *read.agreeing)
    )
    checked = f"; {_few(agreeing)} agree{'s' if len(agreeing) == 1 else ''}" if agreeing else ""
    tare = f", less the tare in {_few(read.tare_cells.split(','), ',')}" if read.tare_cells else ""
    rows = [
        ["Sheet", read.sheet],
        ["Sample", read.sample],
        ["Sizes", f"{size_cells}, {sizes} in {unit}: {meaning.because or 'assumed'}"],
        ["Amounts", f"{amount_cells}, {_AMOUNTS[read.amounts]}{tare}{checked}"],
        ["Other samples", _few([name for name in read.samples if name != read.sample])],
        ["Other sheets", _few([name for name in read.sheets if name != read.sheet])],
        ["Not read", _few(read.ignored)],
    ]
    return [row for row in rows if row[1]]


def dust_blocks(read: SizeFile, name: str) -> list[Block]:
    """How a size file was understood, its percentiles, and its classes."""
    display, dust = Display(), read.distribution
    microns = display.scale("particle size")
    percentiles = []
    for percent in PERCENTILES:
        lower, upper = dust.edges[dust.class_at(percent) :][:2]
        remark = (
            "estimated: it lies below the finest size"
            if lower == 0
            else "or more: it lies above the coarsest size"
            if math.isinf(upper)
            else ""
        )
        own = (
            f"the file states {microns.text(read.stated[percent], 1)}"
            if percent in read.stated
            else ""
        )
        percentiles.append(
            [f"D{percent}", microns.text(dust.percentile(percent), 1), remark or own]
        )
    # At most some twenty rows: fine tables are shown with neighbouring classes added together.
    filled = np.flatnonzero(dust.fractions)
    step = math.ceil((filled[-1] + 1 - filled[0]) / 20)
    marks = [*range(filled[0], filled[-1] + 1, step), filled[-1] + 1]
    rows = [
        [
            microns.number(dust.edges[a], 1, trim=True),
            microns.number(dust.edges[b], 1, trim=True) if dust.edges[b] < math.inf else "and over",
            f"{(dust.passing[b] - dust.passing[a]) * 100:.2f}",
            f"{dust.passing[b] * 100:.2f}",
        ]
        for a, b in pairwise(marks)
    ]
    title = f"{len(dust.sizes)} classes" + (f", shown {step} to a row" if step > 1 else "")
    blocks = [
        Block(name, (), _understood(read), align="ll"),
        Block("Percentiles, by mass", (), percentiles, align="lrl"),
        Block(title, ["From µm", "To µm", "Mass %", "Passing %"], rows, align="rrrr"),
        warnings_block(read.warnings, display),
    ]
    return [block for block in blocks if block]
