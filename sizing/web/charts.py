"""What the page's charts show, placed in per cents so that they fit any width."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence
from typing import Any, NamedTuple

import numpy as np

from sizing.output.blocks import Formatter
from sizing.output.summary.uncertainty import supported_ranges
from sizing.physics.metrics import METRICS
from sizing.physics.operation import Train
from sizing.physics.size_distribution import Distribution
from sizing.search.evaluation import scalar
from sizing.studies.fan import at_flow
from sizing.studies.uncertainty import band

_MICRONS = 1e6


class Axis(NamedTuple):
    """A range of values, in the unit that is shown."""

    label: str
    low: float
    high: float
    is_log: bool = False

    @staticmethod
    def around(label: str, values: Sequence[float], room: float = 0.05) -> Axis:
        """An axis that spans the values, with a margin at each end."""
        span, size = max(values) - min(values), abs(values[0])
        margin = span * room if span > size * 1e-9 else size * 0.02 or 1
        return Axis(label, min(values) - margin, max(values) + margin)

    def at(self, value: float) -> float:
        """A value's position along the axis, in per cent."""
        low, high, own = (math.log(v) if self.is_log else v for v in (self.low, self.high, value))
        return round(100 * (own - low) / (high - low), 2)

    def ticks(self) -> list[tuple[float, str]]:
        """A few round values: their places and their digits."""
        if self.is_log:
            steps = (1, 3) if self.high < 1000 * self.low else (1,)
            values = [step * 10.0**power for power in range(-3, 6) for step in steps]
        else:
            rough = (self.high - self.low) / 6
            unit = 10.0 ** math.floor(math.log10(rough))
            step = next(unit * times for times in (1, 2, 5, 10) if unit * times >= rough)
            values = [step * (math.ceil(self.low / step) + i) for i in range(7)]
        return [(self.at(v), f"{v:z,.10g}") for v in values if self.low <= v <= self.high]


def range_bars(formatter: Formatter) -> list[dict[str, Any]]:
    """The bars for the base duty's main prediction ranges, each with its limits."""
    answer, display, bars = formatter.answer, formatter.display, []
    limited = {check.limit.name for check in answer.checks}
    for name, spread in supported_ranges(answer).items():
        if name not in {"efficiency", "pressure_drop", *limited} or answer.design_row is None:
            continue
        metric, value = METRICS[name], answer.design_row[METRICS[name].key]
        scale = display.column_scale(metric, spread.likely)
        own = [check for check in answer.checks if check.limit.name == name and check.duty == 0]
        bounds = [check.limit.bound * check.scale for check in own]
        axis = Axis.around("", [*spread, value, *bounds], 0.16)
        # As many digits as the sentences below them have.
        ends = [
            (axis.at(end), scale.number(end, 0 if metric.kind == "share" and end >= 0.99 else -1))
            for end in (spread.low, spread.high)
        ]
        limits = [
            (
                axis.at(bound),
                check.limit.side,
                display.limit(check.limit).removesuffix(scale.symbol),
            )
            for check, bound in zip(own, bounds, strict=True)
        ]
        label = {
            "label": metric.label,
            "unit": scale.symbol,
            "figure": formatter.figure(answer.design_row, name),
        }
        bars.append(label | {"ends": ends, "value": axis.at(value), "limits": limits})
    return bars


class Line(NamedTuple):
    """A line on a chart."""

    label: str
    points: str  # as an SVG polyline takes them


def line(label: str, x: Axis, y: Axis, xs: Iterable[float], ys: Iterable[float]) -> Line:
    """The line through those of these points that lie within the axes."""
    pairs = zip(xs, ys, strict=True)
    inside = ((a, b) for a, b in pairs if x.low <= a <= x.high and y.low <= b <= y.high)
    return Line(label, " ".join(f"{x.at(a):g},{100 - y.at(b):.2f}" for a, b in inside))


def size_curve(dust: Distribution, *, is_aerodynamic: bool) -> dict[str, Any]:
    """The mass below each size."""
    shares = [0.2, *range(1, 100), 99.8]
    sizes = [dust.percentile(share) * _MICRONS for share in shares]
    label = f"{'Aerodynamic' if is_aerodynamic else 'Particle'} size (µm)"
    x = Axis(label, max(sizes[0], sizes[10] / 10) / 1.3, sizes[-1] * 1.3, True)
    y = Axis("Mass below this size (%)", 0, 100)
    return {"x": x, "y": y, "lines": [line("", x, y, sizes, shares)]}


def grade_curve(formatter: Formatter) -> dict[str, Any] | None:
    """The share of each size that is caught in the base duty, with its prediction range."""
    answer = formatter.answer
    if not (answer.design and answer.design_row):
        return None
    cut_size = answer.design_row["cut_size_m"]
    sizes = np.geomspace(cut_size / 10, cut_size * 12, 60)
    x = Axis("Particle size (µm)", sizes[0] * _MICRONS, sizes[-1] * _MICRONS, True)
    y = Axis("Share collected (%)", 0, 100)

    def caught(train: Train, step: int = 1) -> str:
        shares = np.clip(100 * (1 - train.grade_penetration(sizes)), 0, 100)
        return line("", x, y, sizes[::step] * _MICRONS, shares[::step]).points

    chart = {"x": x, "y": y, "lines": [Line("Predicted", caught(answer.trains[0]))]}
    if "efficiency" not in supported_ranges(answer):
        return chart
    best, _, worst = band(answer.problem, answer.design)
    outline = f"{caught(best)} {caught(worst, -1)}"
    return chart | {"band": Line(f"90 % prediction range, {formatter.range_source}", outline)}


def fan_curve(formatter: Formatter) -> dict[str, Any] | None:
    """An existing fan against its system, and where the base duty lies."""
    answer, display = formatter.answer, formatter.display
    problem, design = answer.problem, answer.design
    if not (design and 0 in problem.fans):
        return None
    fan, duty = problem.fans[0], problem.duties[0].feed.flow
    across, up = display.scale("flow"), display.scale("pressure drop")

    def system(flow: float) -> float:
        return fan.resistance * flow**2 + scalar(at_flow(problem, design, flow).pressure_drop)

    flows = np.linspace(max(fan.curve.flows[0], duty / 1000), fan.curve.flows[-1], 40)
    curves = {
        "Fan": np.asarray(fan.pressure(flows)).tolist(),
        "System with cyclones": [system(flow) for flow in flows],
    }
    x = Axis.around(f"Gas flow ({across.symbol})", [across.of(flows[0]), across.of(flows[-1])])
    highest = max(*curves["Fan"], system(duty))
    y = Axis(f"Pressure ({up.symbol})", 0, up.of(1.2 * highest))
    lines = [line(k, x, y, map(across.of, flows), map(up.of, own)) for k, own in curves.items()]
    mark = x.at(across.of(duty)), 100 - y.at(up.of(system(duty)))
    return {"x": x, "y": y, "lines": lines, "mark": ("Base duty", mark)}
