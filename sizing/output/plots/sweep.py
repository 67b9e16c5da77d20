"""A sweep: lines for one varied key, and heat maps for two."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from constraints.arrays import Floats
from sizing.output.display import Display, Scale
from sizing.output.plots import canvas
from sizing.output.varied import Varied, key_words
from sizing.physics.metrics import Metric
from sizing.search.evaluation import Row
from sizing.studies.sweep import Miss, misses_of

_MOST_TICKS, _MOST_NAMED = 10, 100
_X_AXIS_LETTERS, _Y_AXIS_LETTERS = 64, 26
_STATUS_MARKS = {
    "infeasible": ("No design", "x", "#D55E00"),
    "fail": ("Breaks a limit", "x", "#D55E00"),
    "error": ("Bad input", "+", "black"),
}


@dataclass(frozen=True)
class _KeyValues:
    """The values of one varied key: numbers in one unit, or else names."""

    title: str
    coordinates: Floats  # each row's number, or its name's position
    names: list[str] | None

    @staticmethod
    def of(key: str, values: Sequence[Any]) -> _KeyValues:
        texts = [str(value) or "base" for value in values]
        positions = {text: float(position) for position, text in enumerate(dict.fromkeys(texts))}
        varied = Varied.of(key, positions)
        numbers = {text: varied.number(text) for text in positions}
        words = key_words(key)
        if None in numbers.values():
            return _KeyValues(words, np.array([positions[text] for text in texts]), list(positions))
        title = f"{words} ({varied.unit})" if varied.unit else words
        return _KeyValues(title, np.array([numbers[text] for text in texts]), None)

    def cells(self) -> tuple[Floats, list[str]]:
        """Each row's cell along a heat map's side, and the cells' labels."""
        distinct, cell = np.unique(self.coordinates, return_inverse=True)
        return cell.astype(float), self.names or [f"{value:.5g}" for value in distinct]


class _Panel(NamedTuple):
    """What one panel shows."""

    label: str
    kind: str  # of quantity
    values: Floats  # one for each row, in the label's unit
    heading: str = ""
    bound: float | None = None  # of the limit that the values break, if they share one


def _metric_panel(metric: Metric, rows: Sequence[Row], display: Display) -> _Panel:
    scale = display.column_scale(metric, max(row[metric.key] or 0 for row in rows))
    values = np.array([row[metric.key] for row in rows], float) / scale.factor
    return _Panel(_axis_label(metric, scale), metric.kind, values)


def _failure_panels(
    rows: Sequence[Row], shown: Sequence[Metric], display: Display
) -> Iterator[_Panel]:
    """A panel for each metric that fails with a figure that the other panels don't show."""
    failing: dict[tuple[Metric, Scale], dict[int, Miss]] = {}
    scales: dict[tuple[str, str], Scale] = {}
    for position, row in enumerate(rows):
        for miss in misses_of(row):
            limit = miss.limit
            basis = limit.stated.spelling if limit.stated and limit.has_own_basis else ""
            if (limit.name, basis) not in scales:
                scales[limit.name, basis] = display.scale_of(limit)
            failing.setdefault((limit.metric, scales[limit.name, basis]), {})[position] = miss
    for (metric, scale), misses in failing.items():
        places = list(dict.fromkeys(miss.place for miss in misses.values()))
        if metric in shown and not any(places):
            continue
        values = np.full(len(rows), np.nan)
        values[list(misses)] = [scale.of(miss.value) for miss in misses.values()]
        place = places[0] if len(places) == 1 else ", in the case where it is worst"
        sources = dict.fromkeys(miss.source for miss in misses.values() if miss.confidence)
        if len(places) > 1 and sources:
            place += f" or at the confidence, {' or '.join(sources)}"
        heading = f"The {metric.phrase} that fails{place}"
        bound, *others = {scale.of(miss.limit.bound) for miss in misses.values()}
        label = _axis_label(metric, scale)
        yield _Panel(label, metric.kind, values, heading, None if others else bound)


def _axis_label(metric: Metric, scale: Scale) -> str:
    text = canvas.metric_label(metric, scale)
    return text.replace(" (", "\n(", 1) if len(text) > _Y_AXIS_LETTERS else text


def sweep_figure(
    rows: Sequence[Row], keys: Sequence[str], metrics: Sequence[Metric], display: Display
) -> Figure:
    """A sweep's results, with a panel for each metric.

    With more than two keys, or too many names, they are plotted against the row number.
    """
    varied = [_KeyValues.of(key, [row[key] for row in rows]) for key in keys]
    order = np.arange(len(rows), dtype=float)
    if "name" in keys:
        varied = [_KeyValues("Row", order, [str(row["name"]) or "base" for row in rows])]
    if len(varied) > 2 or any(len(key.names or ()) > _MOST_NAMED for key in varied):
        varied = [_KeyValues("Row", order + 1, None)]
    status = np.array([row["status"] for row in rows])
    # The figure grows until every name has room.
    across, *up = (len(key.names or ()) for key in varied)
    height = max(2.8, 0.3 * up[0]) if up else 2.2
    foot = 0.8 + (1.2 if _is_crowded(varied[0].names or []) else 0)
    width = max(canvas.FULL[0], 2 + 0.3 * across)
    panels = [_metric_panel(metric, rows, display) for metric in metrics]
    panels += _failure_panels(rows, metrics, display)
    figure = Figure(figsize=(width, 0.3 + foot + height * len(panels)))
    every_axes = figure.subplots(len(panels), squeeze=False, sharex=True)[:, 0]
    for axes, panel in zip(every_axes, panels, strict=True):
        axes.set_title(canvas.label(panel.heading, 90), loc="left", fontsize=9)
        if len(varied) == 1:
            _line(axes, varied[0], panel, status)
        else:
            _heat_map(figure, axes, varied, panel, status)
    every_axes[-1].set_xlabel(canvas.label(varied[0].title, 60))
    is_rated = np.isin(status, ("pass", "fail")).any()
    subject = "The rated design" if is_rated else "The best design"
    inputs = " and ".join(words[0].lower() + words[1:] for words in map(key_words, keys))
    is_by_row = "name" in keys or len(keys) > 2
    canvas.set_title(figure, f"{subject} for each {'row' if is_by_row else inputs}")
    canvas.legend_below(figure)
    return figure


def _line(axes: Axes, key: _KeyValues, panel: _Panel, status: Any) -> None:
    values, order = panel.values, np.argsort(key.coordinates, kind="stable")
    style: dict[str, Any] = canvas.point_style(0) | {"linestyle": "none" if key.names else "-"}
    axes.plot(
        key.coordinates[order], values[order], markersize=5 if len(values) < 60 else 1.5, **style
    )
    axes.update_datalim(np.column_stack([key.coordinates, key.coordinates]), updatey=False)
    for name, (text, marker, colour) in _STATUS_MARKS.items():
        if (has_status := status == name).any():
            # A row with no figures is marked along the foot of the panel.
            on_line = name == "fail"
            axes.plot(
                key.coordinates[has_status],
                values[has_status] if on_line else np.full(has_status.sum(), 0.04),
                marker,
                color=colour,
                markersize=9,
                markeredgewidth=1.8,
                label=text,
                transform=axes.transData if on_line else axes.get_xaxis_transform(),
            )
    if panel.bound is not None:
        axes.axhline(panel.bound, color="#555555", linestyle="--", linewidth=1, label="Limit")
    axes.margins(y=0.14)
    axes.set_ylabel(panel.label)
    canvas.set_ticks(axes.yaxis, panel.kind)
    if key.names:
        _set_name_ticks(axes, key.names)
        axes.set_xlim(-0.5, len(key.names) - 0.5)
    elif not (key.coordinates % 1).any():
        canvas.set_ticks(axes.xaxis, "count", 8)


def _heat_map(
    figure: Figure, axes: Axes, keys: list[_KeyValues], panel: _Panel, status: Any
) -> None:
    values = panel.values
    (x, across), (y, up) = keys[0].cells(), keys[1].cells()
    if len(across) * len(up) > 20 * len(values):  # scattered rows of a table, not a grid
        image: Any = axes.scatter(x, y, c=values, cmap="cividis")
    else:
        grid = np.full((len(up), len(across)), np.nan)
        grid[y.astype(int), x.astype(int)] = values
        image = axes.imshow(
            grid, origin="lower", aspect="auto", cmap="cividis", interpolation="nearest"
        )
    canvas.set_ticks(figure.colorbar(image, ax=axes, label=panel.label).ax.yaxis, panel.kind)
    size = min(8.0, max(1.5, 130 / max(len(across) / 2, len(up))))
    for name, (text, marker, colour) in _STATUS_MARKS.items():
        if (has_status := status == name).any():
            axes.plot(
                x[has_status], y[has_status], marker, color=colour, markersize=size, label=text
            )
    axes.grid(False)
    if keys[0].names:
        _set_name_ticks(axes, across)
    else:
        axes.set_xticks(*_ticks(across))
    positions, labels = (range(len(up)), up) if keys[1].names else _ticks(up)
    axes.set_yticks(positions, [canvas.label(text, 30) for text in labels])
    axes.set_ylabel(canvas.label(keys[1].title))


def _ticks(labels: list[str]) -> tuple[range, list[str]]:
    """The positions and labels of a few evenly spaced ticks."""
    positions = range(0, len(labels), math.ceil(len(labels) / _MOST_TICKS))
    return positions, [labels[position] for position in positions]


def _is_crowded(names: list[str]) -> bool:
    """Whether the names are too long to stand side by side, even on two lines each."""
    room = _X_AXIS_LETTERS // max(1, len(names))
    return any(
        len(name) > 1.5 * room or max(map(len, [*name.split(), ""])) > room for name in names
    )


def _set_name_ticks(axes: Axes, names: list[str]) -> None:
    if _is_crowded(names):
        labels = [canvas.label(name, 30) for name in names]
        axes.set_xticks(range(len(names)), labels, rotation=90, fontsize=9)
    else:
        labels = [canvas.label(name, _X_AXIS_LETTERS // len(names)) for name in names]
        axes.set_xticks(range(len(names)), labels)
