"""A sweep: lines for one varied key, and heat maps for two."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from constraints.arrays import Floats
from sizing.output.display import Display
from sizing.output.plots import canvas
from sizing.physics.metrics import Metric
from sizing.reading.numbers import readings
from sizing.reading.quantity import split_number
from sizing.search.evaluation import Row

_MOST_TICKS = 10
_MARKS = {
    "infeasible": ("No design", "x", "#D55E00"),
    "fail": ("Breaks a limit", "x", "#D55E00"),
    "error": ("Bad input", "+", "black"),
}


@dataclass(frozen=True)
class _Values:
    """What one key took: numbers in one unit, or else names."""

    title: str
    at: Floats  # each row's number, or its name's position
    names: list[str] | None

    @staticmethod
    def of(key: str, values: Sequence[Any]) -> _Values:
        texts = [str(value) or "base" for value in values]
        pieces = {text: split_number(text) or ("", "") for text in texts}
        numbers = {text: readings(digits) for text, (digits, _) in pieces.items()}
        units = {unit for _, unit in pieces.values()}
        if all(numbers.values()) and len(units) == 1:
            title = f"{key} ({unit})" if (unit := units.pop()) else key
            return _Values(title, np.array([next(iter(numbers[t].values())) for t in texts]), None)
        positions = {text: float(position) for position, text in enumerate(pieces)}
        return _Values(key, np.array([positions[text] for text in texts]), list(positions))

    def cells(self) -> tuple[Floats, list[str]]:
        """Each row's cell along a heat map's side, and the cells' labels."""
        distinct, cell = np.unique(self.at, return_inverse=True)
        return cell.astype(float), self.names or [f"{value:.5g}" for value in distinct]


def sweep_figure(
    rows: Sequence[Row], keys: Sequence[str], metrics: Sequence[Metric], display: Display
) -> Figure:
    """A panel for each metric. Named rows, or rows of more than two keys, are shown in order."""
    if "name" in keys:
        varied = [replace(_Values.of("name", [row["name"] for row in rows]), title="")]
    elif len(keys) > 2:
        varied = [_Values.of("Row", range(1, len(rows) + 1))]
    else:
        varied = [_Values.of(key, [row[key] for row in rows]) for key in keys]
    status = np.array([row["status"] for row in rows])
    figure = Figure(
        figsize=(canvas.FULL[0], 0.8 + (2.2 if len(varied) == 1 else 2.8) * len(metrics))
    )
    panels = figure.subplots(len(metrics), squeeze=False, sharex=True)[:, 0]
    for axes, metric in zip(panels, metrics, strict=True):
        scale = display.scale(metric.kind, max(row[metric.key] or 0 for row in rows))
        values = np.array([row[metric.key] for row in rows], float) / scale.factor
        title = canvas.axis_label(metric.label, scale)
        if len(varied) == 1:
            _line(axes, varied[0], values, status, title)
        else:
            _heat_map(figure, axes, varied, values, status, title)
    panels[-1].set_xlabel(canvas.label(varied[0].title, 60))
    canvas.legend_below(figure)
    return figure


def _line(axes: Axes, key: _Values, values: Floats, status: Any, title: str) -> None:
    order = np.argsort(key.at, kind="stable")
    style: dict[str, Any] = canvas.point_style(0) | {"linestyle": "none" if key.names else "-"}
    axes.plot(key.at[order], values[order], markersize=5 if len(values) < 60 else 1.5, **style)
    axes.update_datalim(np.column_stack([key.at, key.at]), updatey=False)
    for name, (text, marker, colour) in _MARKS.items():
        if (own := status == name).any():
            # A row with no figures is marked along the foot of the panel.
            on_line = name == "fail"
            axes.plot(
                key.at[own],
                values[own] if on_line else np.full(own.sum(), 0.04),
                marker,
                color=colour,
                markersize=9,
                markeredgewidth=1.8,
                label=text,
                transform=axes.transData if on_line else axes.get_xaxis_transform(),
            )
    axes.margins(y=0.14)
    axes.set_ylabel(title)
    if key.names:
        axes.set_xticks(*_ticks(key.names))
        axes.set_xlim(-0.5, len(key.names) - 0.5)


def _heat_map(
    figure: Figure, axes: Axes, keys: list[_Values], values: Floats, status: Any, title: str
) -> None:
    (x, across), (y, up) = keys[0].cells(), keys[1].cells()
    if len(across) * len(up) > 20 * len(values):  # scattered rows of a table, not a grid
        image: Any = axes.scatter(x, y, c=values, cmap="cividis")
    else:
        grid = np.full((len(up), len(across)), np.nan)
        grid[y.astype(int), x.astype(int)] = values
        image = axes.imshow(
            grid, origin="lower", aspect="auto", cmap="cividis", interpolation="nearest"
        )
    figure.colorbar(image, ax=axes, label=title)
    size = min(8.0, max(1.5, 130 / max(len(across) / 2, len(up))))
    for name, (text, marker, colour) in _MARKS.items():
        if (own := status == name).any():
            axes.plot(x[own], y[own], marker, color=colour, markersize=size, label=text)
    axes.grid(False)
    axes.set_xticks(*_ticks(across))
    axes.set_yticks(*_ticks(up))
    axes.set_ylabel(canvas.label(keys[1].title))


def _ticks(names: list[str]) -> tuple[range, list[str]]:
    positions = range(0, len(names), -(-len(names) // _MOST_TICKS))
    return positions, [canvas.label(names[i], max(8, 64 // len(positions))) for i in positions]
