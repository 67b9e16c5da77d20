"""The report's figures, each as inline SVG with its caption."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from sizing.errors import InputError
from sizing.output.blocks import Formatter
from sizing.output.plots import canvas
from sizing.output.plots.dust import distribution_figure, grade_figure
from sizing.output.plots.front import front_figure
from sizing.output.plots.plant import count_figure, fan_figure
from sizing.output.plots.region import region_figure
from sizing.physics.metrics import METRICS
from sizing.studies.front import pareto


class Picture(NamedTuple):
    """A figure on the page."""

    title: str
    svg: str
    caption: str


def pictures(formatter: Formatter) -> list[Picture]:
    """The figures that apply to this answer."""
    with canvas.styled():
        return [
            Picture(
                title, canvas.inline_svg(figure, f"figure{position}") if figure else "", caption
            )
            for position, (title, figure, caption) in enumerate(_figures(formatter))
        ]


def _figures(formatter: Formatter) -> Iterator[tuple[str, Figure | None, str]]:
    """Each figure's title, the figure if it can be drawn, and its caption."""
    answer = formatter.answer
    if answer.design and answer.design_row:
        yield (
            "Grade efficiency",
            grade_figure(answer),
            "The share of each size that is caught, with its prediction range from test-rig data.",
        )
        operation = answer.trains[0]
        feed = operation.duty.sizes
        dusts = {"Feed": feed} | (
            {"After upstream": operation.duty.inlet_sizes} if operation.duty.upstream else {}
        )
        if operation.penetration.any():
            dusts["Outlet"] = feed.weighted(operation.grade_penetration(feed.sizes))
        yield "Size distributions", distribution_figure(dusts, canvas.SMALL), "Cumulative, by mass."
    nearest = answer.relaxations[0].design if answer.relaxations else answer.closest
    if design := answer.design or nearest:
        name = (
            ("Optimum" if answer.search else "This design") if answer.design else "Nearest design"
        )
        candidate = answer.problem.candidates[design.candidate]
        caption = f"For {candidate.shape.label} cyclones. Only whole counts can be built"
        caption += ", and only the quoted diameters bought." if candidate.quote else "."
        yield "Diameter against count", region_figure(formatter, design, name), caption
    if len(answer.by_count) > 1:
        objective = METRICS[answer.problem.objective].phrase
        yield (
            "Best at each count",
            count_figure(formatter),
            f"The best {objective} within the limits.",
        )
    if answer.design and 0 in answer.problem.fans:
        yield "Fan against system", fan_figure(formatter), "At the base duty's gas density."
    if answer.design_row and not answer.is_award:
        yield "Pareto front", *_front(formatter)


def _front(formatter: Formatter) -> tuple[Figure | None, str]:
    """The Pareto front of efficiency against cost or power, and its caption."""
    answer = formatter.answer
    objective = METRICS[answer.problem.objective]
    cost = objective if objective.kind in ("money", "power") else METRICS["annual_cost"]
    try:
        front = pareto(answer.scenario, ("efficiency", cost.name), 120)
    except InputError as error:
        return None, f"There is none to show: {error}"
    if not front.designs or answer.design_row is None:
        return None, "There is none to show: no design on the grid meets the limits."
    figure = front_figure(front, formatter, answer.design_row, "This design", canvas.SMALL)
    return figure, f"The least {cost.phrase} at each efficiency, within the limits."
