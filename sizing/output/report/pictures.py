"""The report's figures, each as inline SVG with its caption."""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

from matplotlib.figure import Figure

from sizing.errors import InputError
from sizing.output.blocks import Words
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


def pictures(words: Words) -> list[Picture]:
    """Those that this answer has."""
    with canvas.styled():
        return [
            Picture(
                title, canvas.inline_svg(figure, f"figure{position}") if figure else "", caption
            )
            for position, (title, figure, caption) in enumerate(_figures(words))
        ]


def _figures(words: Words) -> Iterator[tuple[str, Figure | None, str]]:
    answer = words.answer
    if answer.choice and answer.design:
        yield (
            "Grade efficiency",
            grade_figure(answer),
            "The share of each size that is caught, with its likely range.",
        )
        operation = answer.trains[0]
        feed = operation.duty.sizes
        dusts = {"Feed": feed} | (
            {"After upstream": operation.duty.inlet_sizes} if operation.duty.upstream else {}
        )
        if operation.penetration.any():
            dusts["Outlet"] = feed.weighted(operation.grade_penetration(feed.sizes))
        yield "Size distributions", distribution_figure(dusts, canvas.SMALL), "Cumulative, by mass."
    nearest = answer.relaxations[0].choice if answer.relaxations else answer.closest
    if choice := answer.choice or nearest:
        name = (
            ("Optimum" if answer.search else "This design") if answer.choice else "Nearest design"
        )
        option = answer.problem.options[choice.option]
        caption = f"For {option.shape.label} cyclones. Only whole counts can be built"
        caption += ", and only the quoted diameters bought." if option.offer else "."
        yield "Diameter against count", region_figure(words, choice, name), caption
    if len(answer.by_count) > 1:
        objective = METRICS[answer.problem.objective].phrase
        yield "Best at each count", count_figure(words), f"The best {objective} within the limits."
    if answer.choice and 0 in answer.problem.fans:
        yield "Fan against system", fan_figure(words), "At the base duty's gas density."
    if answer.design:
        yield "Pareto front", *_front(words)


def _front(words: Words) -> tuple[Figure | None, str]:
    answer = words.answer
    objective = METRICS[answer.problem.objective]
    paid = objective if objective.kind in ("money", "power") else METRICS["annual_cost"]
    try:
        front = pareto(answer.scenario, ("efficiency", paid.name), 120)
    except InputError as error:
        return None, f"There is none to show: {error}"
    if not front.choices or answer.design is None:
        return None, "There is none to show: no design on the grid meets the limits."
    figure = front_figure(front, words, answer.design, "This design", canvas.SMALL)
    return figure, f"The least {paid.phrase} at each efficiency, within the limits."
