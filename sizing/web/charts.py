"""What the page's charts show, placed in per cents so that they fit any width."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from typing import Any, NamedTuple

from sizing.output.blocks import Formatter
from sizing.output.summary.uncertainty import supported_ranges
from sizing.physics.metrics import METRICS
from sizing.physics.size_distribution import Distribution
from sizing.problem.problem import Design
from sizing.scenario.scenario import Scenario
from sizing.search.evaluation import Row
from sizing.studies.front import Front, pareto

_FRONT = ("efficiency", "annual_cost")
_MOST_POINTS = 60
_NEGLIGIBLE_GAIN = 0.012  # of the front's span: about the width of a point
_MOST_SERIES = 6  # as many as page.css has colours


class Axis(NamedTuple):
    """A range of values, in the unit that is shown."""

    label: str
    low: float
    high: float
    is_log: bool = False

    @staticmethod
    def around(label: str, values: Sequence[float], room: float = 0.05) -> Axis:
        """An axis that spans the values, with a margin at each end."""
        margin = (max(values) - min(values)) * room or abs(values[0]) * 0.01 or 1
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


def size_curve(dust: Distribution) -> dict[str, Any]:
    """The mass below each size."""
    shares = [0.2, *range(1, 100), 99.8]
    sizes = [dust.percentile(share) * 1e6 for share in shares]
    x = Axis("Particle size (µm)", max(sizes[0], sizes[10] / 10) / 1.3, sizes[-1] * 1.3, True)
    y = Axis("Mass below this size (%)", 0, 100)
    line = (f"{x.at(s)},{100 - y.at(p):g}" for s, p in zip(sizes, shares, strict=True) if s > x.low)
    return {"x": x, "y": y, "line": " ".join(line)}


def front_chart(scenario: Scenario, formatter: Formatter) -> dict[str, Any] | None:
    """The cheapest design at each efficiency, and where the answer on the page stands."""
    front, best_row = pareto(scenario, _FRONT, _MOST_POINTS), formatter.answer.design_row
    if not front.designs or best_row is None:
        return None
    shown = _worth_showing(front)
    rows = [*(row for row, _ in shown), best_row]
    places, axes = [], []
    for metric in front.axes:
        scale = formatter.display.scale(metric.kind)
        values = [scale.of(row[metric.key]) for row in rows]
        axes.append(Axis.around(f"{metric.label} ({scale.symbol})", values))
        places.append([axes[-1].at(value) for value in values])
    *spots, current = [(x, round(100 - y, 2)) for x, y in zip(*places, strict=True)]
    kinds = list(dict.fromkeys(formatter.kind(row) for row, _ in shown))
    points = [
        {
            "at": spot,
            "series": min(kinds.index(formatter.kind(row)), _MOST_SERIES),
            "bank": formatter.bank(row),
            "figures": [
                f"{METRICS[name].label} {formatter.figure(row, name)}"
                for name in ("efficiency", "pressure_drop", "annual_cost")
            ],
            "design": json.dumps(_design(front, design)),
        }
        for (row, design), spot in zip(shown, spots, strict=True)
    ]
    legend = [*kinds[:_MOST_SERIES], "Others"] if len(kinds) > _MOST_SERIES else kinds
    return {"x": axes[0], "y": axes[1], "points": points, "current": current, "legend": legend}


def _worth_showing(front: Front) -> list[tuple[Row, Design]]:
    """The front without the designs that gain almost nothing and would hide a cheaper one."""
    designs = list(zip(front.rows, front.designs, strict=True))
    if len(designs) < _MOST_POINTS / 3:
        return designs
    least = _NEGLIGIBLE_GAIN * (front.rows[-1]["efficiency"] - front.rows[0]["efficiency"])
    kept = designs[:1]
    for row, design in designs[1:]:
        if row["efficiency"] - kept[-1][0]["efficiency"] >= least:
            kept.append((row, design))
    return kept


def _design(front: Front, design: Design) -> dict[str, Any]:
    """A design as the keys of a scenario's [design] table."""
    candidate = front.answer.problem.candidates[design.candidate]
    if candidate.quote:
        bank = {"quote": f"#{candidate.quote.position}", "type": None, "diameter": None}
    else:
        diameter = f"{design.diameter * 1000:.12g} mm"
        bank = {"quote": None, "type": candidate.shape.name, "diameter": diameter}
    return bank | {"count": design.count}
