"""The blocks of the commands that list things: fronts, sweeps, size files and types."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from sizing.output.blocks import Bad, Block, Notable, Words
from sizing.output.data import FORMAT
from sizing.output.display import Display
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.physics.dust import PERCENTILES
from sizing.physics.geometry import ALIASES, RATIOS, TYPES
from sizing.physics.metrics import METRICS
from sizing.physics.pressure_drop import shepherd_lapple
from sizing.search.evaluation import Row

if TYPE_CHECKING:
    from sizing.scenario.sizefile import SizeFile
    from sizing.search.pareto import Front

_SHORT = 15  # rows of a front on the terminal
_AMOUNTS = {
    "shares": "the share in each class",
    "weighed": "the mass weighed in each class",
    "passing": "the cumulative share passing",
    "retained": "the cumulative share retained",
}
_SIZES = {"lower": "lower edges", "upper": "upper edges", "mid": "mid sizes", "range": "ranges"}


def price_unit(front: Front, display: Display) -> tuple[str, float]:
    """The marginal price's unit for people, and the factor that converts to it."""
    bought, paid = front.axes
    per, of = display.scale(bought.kind), display.scale(paid.kind)
    amount = "points" if paid.kind == "share" else of.symbol or paid.phrase
    if bought.kind == "share":
        return f"{amount} per point", 1 / of.factor
    return f"{amount} per {per.symbol or bought.phrase}", per.factor / of.factor


def front_block(front: Front, words: Words, *, whole: bool, placeholders: bool) -> Block:
    """The front, or a short sample of it that keeps the ends and the knee."""
    last = len(front.rows) - 1
    sample = {*np.linspace(0, last, _SHORT - 1).round().astype(int).tolist(), front.knee}
    shown = front.rows if whole else [front.rows[position] for position in sorted(sample)]
    header, cells = words.columns(shown, [metric.name for metric in front.objectives])
    if front.prices is not None:
        unit, factor = price_unit(front, words.display)
        header.append(f"Marginal\n{unit}")
        scale = words.display.scale("money" if front.axes[1].kind == "money" else "ratio")
        for own, row in zip(cells, shown, strict=True):
            price = row["marginal_price"]
            own.append("-" if price is None else scale.number(price * factor))
    rows = [
        [words.kind(row), words.size(row), *own, Notable("knee" * row["knee"])]
        for row, own in zip(shown, cells, strict=True)
    ]
    notes = [
        f"{len(shown)} of the front's {front.total} designs. "
        "-o FILE writes a table, and --all keeps every one."
    ]
    notes = notes if len(shown) < front.total else []
    if placeholders and any(metric.kind == "money" for metric in front.objectives):
        notes.append(PLACEHOLDER_NOTE)
    title = "Pareto front of " + " and ".join(metric.phrase for metric in front.objectives)
    return Block(title, ["Type", "Bank", *header, ""], rows, notes, "lr" + "r" * len(header) + "l")


def sweep_block(
    rows: Sequence[Row], keys: Sequence[str], names: Sequence[str], display: Display
) -> Block:
    """A sweep's rows, with the messages of those that have no design or fail."""
    metrics = [METRICS[name] for name in names][: max(1, 4 - len(keys))]
    scales = [display.scale(m.kind, max(row[m.key] or 0 for row in rows)) for m in metrics]
    table = []
    notes: dict[str, list[str]] = {}
    for position, row in enumerate(rows, 1):
        bank: str = Bad(row["status"])
        if row["type"] is not None:
            size = display.metric(METRICS["diameter"], round(row["diameter_m"], 6))
            bank = (Bad if row["message"] else str)(
                f"{row['count']} × {size} {row.get('model') or row['type']}"
            )
        figures = [display.metric(m, row[m.key], s) for m, s in zip(metrics, scales, strict=True)]
        table.append([str(position), *(str(row[key]) for key in keys), bank, *figures])
        notes.setdefault(row["message"], []).append(str(position))
    header = [
        "",
        *keys,
        "Bank",
        *(f"{m.label}\n{s.symbol}" for m, s in zip(metrics, scales, strict=True)),
    ]
    said = [f"- Row {', '.join(where)}: {message}" for message, where in notes.items() if message]
    return Block("", header, table, said, "r" + "l" * (len(keys) + 1) + "r" * len(metrics))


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
        "amounts": read.amounts,
        "size_is": read.meaning.size_is,
        "classes": [
            {
                "lower_m": lower,
                "upper_m": None if math.isinf(upper) else upper,
                "size_m": size,
                "fraction": share,
            }
            for lower, upper, size, share in classes
        ],
        "warnings": [{"code": n.code, "message": Display().message(n)} for n in read.notices],
    }


def dust_blocks(read: SizeFile, name: str) -> list[Block]:
    """How a size file was understood, its percentiles, and its classes."""
    display, dust, meaning = Display(), read.distribution, read.meaning
    microns = display.scale("particle size")
    sizes = "points on the curve" if meaning.size_is == "cumulative" else _SIZES[meaning.size_is]
    unit = {None: "units of their own", 1e-6: "µm", 1e-3: "mm"}.get(
        read.unit_m, f"units of {read.unit_m} m"
    )
    sheet = f'sheet "{read.sheet}", ' if read.sheet else ""
    understood = [
        ["Table", f"{sheet}{read.layout}, from {read.first_place} to {read.last_place}"],
        ["Sample", read.sample],
        ["Amounts", _AMOUNTS[read.amounts]],
        ["Sizes", f"{sizes} in {unit}: {meaning.because or 'assumed'}"],
    ]
    percentiles = []
    for percent in PERCENTILES:
        lower, upper = dust.edges[dust.class_at(percent) :][:2]
        remark = (
            "in the finest class: a guess"
            if lower == 0
            else "or more: in the open top class" * math.isinf(upper)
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
    title = f"{len(dust.sizes)} classes" + (f", {step} to a row" if step > 1 else "")
    blocks = [
        Block(name, (), understood, align="ll"),
        Block("Percentiles, by mass", (), percentiles, align="lrl"),
        Block(title, ["From µm", "To µm", "Mass %", "Passing %"], rows, align="rrrr"),
        Block(
            "Warnings", notes=[Notable(f"- {display.message(n)} [{n.code}]") for n in read.notices]
        ),
    ]
    return [block for block in blocks if block]


def types_data() -> dict[str, Any]:
    """What `types --json` prints."""
    types = [
        {
            "name": name,
            "label": shape.label,
            "family": shape.family,
            "aliases": [alias for alias, target in ALIASES.items() if target == name],
            **{ratio: getattr(shape, ratio) for ratio in RATIOS},
            "turns": shape.turns,
            "velocity_heads": shepherd_lapple(shape),
            "configuration_factor": shape.configuration_factor,
            "slot_inlet": shape.has_slot_inlet,
        }
        for name, shape in TYPES.items()
    ]
    return {"format": FORMAT, "types": types}


def types_block(data: Mapping[str, Any]) -> Block:
    """The built-in types."""
    rows = [[t["name"], *(f"{t[ratio]:g}" for ratio in RATIOS), t["family"]] for t in data["types"]]
    key = ", ".join(f"{symbol} {name.replace('_', ' ')}" for name, symbol in RATIOS.items())
    notes = [
        f"{key}.",
        "The first six are searched by default, and answer to 1 to 6. 2d2d is lapple.",
    ]
    return Block(
        "Types, as ratios to the body diameter",
        ["Name", *RATIOS.values(), ""],
        rows,
        notes,
        "lrrrrrrrl",
    )
