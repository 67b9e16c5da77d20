"""A sweep on the terminal."""

from __future__ import annotations

from collections.abc import Sequence

from sizing.output.blocks import Bad, Block
from sizing.output.display import Display
from sizing.physics.metrics import METRICS, Metric
from sizing.search.evaluation import Row

_COLUMNS = 4  # of keys and metrics together, beside the bank


def sweep_block(
    rows: Sequence[Row], keys: Sequence[str], metrics: Sequence[Metric], display: Display
) -> Block:
    """A sweep's rows, with the messages of those that have no design or fail."""
    keys = ["name"] if "name" in keys else keys
    metrics = metrics[: max(1, _COLUMNS - len(keys))]
    scales = [display.scale(m.kind, max(row[m.key] or 0 for row in rows)) for m in metrics]
    table = []
    rows_saying: dict[str, list[str]] = {}
    for position, row in enumerate(rows, 1):
        figures = [display.metric(m, row[m.key], s) for m, s in zip(metrics, scales, strict=True)]
        table.append([str(position), *(str(row[k]) for k in keys), _bank(row, display), *figures])
        if row["message"]:
            rows_saying.setdefault(row["message"], []).append(str(position))
    headings = [f"{m.label}\n{s.symbol}" for m, s in zip(metrics, scales, strict=True)]
    notes = [
        f"- Row{'s' * (len(where) > 1)} {', '.join(where)}: {message}"
        for message, where in rows_saying.items()
    ]
    align = "r" + "l" * (len(keys) + 1) + "r" * len(metrics)
    return Block("", ["", *keys, "Bank", *headings], table, notes, align)


def _bank(row: Row, display: Display) -> str:
    if row["type"] is None:
        return Bad(row["status"])
    size = display.metric(METRICS["diameter"], round(row["diameter_m"], 6))
    text = f"{row['count']} × {size} {row.get('model') or row['type']}"
    return Bad(text) if row["message"] else text
