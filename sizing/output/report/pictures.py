"""The report's plots, as matplotlib figures and as inline SVG."""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from matplotlib.figure import Figure

from sizing.errors import InputError, quoted, suggestion
from sizing.output.blocks import Formatter
from sizing.output.plots import canvas
from sizing.output.plots.dust import distribution_figure, grade_figure
from sizing.output.plots.front import front_figure
from sizing.output.plots.plant import count_figure, fan_figure
from sizing.output.plots.region import region_figure
from sizing.physics.metrics import METRICS
from sizing.search.two_stages import Pairs
from sizing.studies.front import pareto

_FRONT_POINTS = 120
_MOST_PAIRED_BANKS = 1000  # the work for a front of two stages grows as its square


class Picture(NamedTuple):
    """A plot on the page."""

    title: str
    svg: str
    caption: str


class _Plot(NamedTuple):
    title: str
    figure: Figure
    caption: str


class _NothingToShowError(Exception):
    """A plot has nothing to show for this answer. The message says why."""


def pictures(formatter: Formatter) -> list[Picture]:
    """The plots that have something to show for this answer."""
    found = []
    with canvas.styled():
        for name, draw in _PLOTS.items():
            try:
                plot = draw(formatter)
            except _NothingToShowError:
                continue
            found.append(Picture(plot.title, canvas.inline_svg(plot.figure, name), plot.caption))
    return found


def figure(formatter: Formatter, name: str) -> Figure:
    """The plot with one of `FIGURE_NAMES`. It is an error if the report leaves that plot out."""
    if name not in FIGURE_NAMES:
        raise InputError(f"figure: {quoted(name)} is not known; {suggestion(str(name), _PLOTS)}")
    try:
        with canvas.styled():
            return _PLOTS[name](formatter).figure
    except _NothingToShowError as reason:
        raise InputError(f"figure: {quoted(name)} has nothing to show, as {reason}") from None


def _need(condition: object, otherwise: str) -> None:
    if not condition:
        raise _NothingToShowError(otherwise)


def _which_stage(formatter: Formatter) -> str:
    """What a caption adds when the plot varies only the last bank of a train."""
    has_upstream = formatter.answer.problem.duties[0].upstream
    return " Only the last bank varies; those upstream stay as they are." if has_upstream else ""


def _grade(formatter: Formatter) -> _Plot:
    answer = formatter.answer
    _need(answer.design, "no design meets the limits")
    caption = "The share of each size that is collected, in the base duty."
    if answer.range.is_overloaded:
        caption += " At this loading, no measurement stands behind the shaded range."
    return _Plot("Grade efficiency", grade_figure(answer), caption)


def _sizes(formatter: Formatter) -> _Plot:
    _need(formatter.answer.design, "no design meets the limits")
    train = formatter.answer.trains[0]
    feed = train.duty.sizes
    dusts = {"Feed": feed}
    if train.duty.upstream:
        dusts["After upstream"] = train.duty.inlet_sizes
    if train.penetration.any():
        dusts["Outlet"] = feed.weighted(train.grade_penetration(feed.sizes))
    drawn = distribution_figure(dusts, canvas.SMALL)
    return _Plot("Size distributions", drawn, "Cumulative, by mass.")


def _region(formatter: Formatter) -> _Plot:
    answer = formatter.answer
    design, name = answer.design, "Optimum" if answer.search else "This design"
    if design is None:
        design = answer.relaxations[0].design if answer.relaxations else answer.closest
        name = "Nearest design"
    if design is None:
        raise _NothingToShowError("no design comes near the limits")
    _need(not design.first, "the nearest design has two stages")
    candidate = answer.problem.candidates[design.candidate]
    _need(not candidate.quote, "a quote has only one diameter")
    is_limited = answer.search or any(not limit.default for limit in answer.problem.limits)
    _need(is_limited, "the rating has no stated limits")
    caption = f"For {candidate.shape.label} cyclones. Only whole counts can be built."
    caption += _which_stage(formatter)
    return _Plot("Diameter against count", region_figure(formatter, design, name), caption)


def _counts(formatter: Formatter) -> _Plot:
    answer = formatter.answer
    _need(answer.search, "a rating has only one count")
    _need(len(answer.by_count) > 1, "fewer than two counts have a design")
    caption = f"The best {METRICS[answer.problem.objective].phrase} within the limits."
    caption += _which_stage(formatter)
    return _Plot("Best at each count", count_figure(formatter), caption)


def _fan(formatter: Formatter) -> _Plot:
    _need(formatter.answer.design, "no design meets the limits")
    _need(0 in formatter.answer.problem.fans, "the scenario has no blower.curve")
    return _Plot("Fan against system", fan_figure(formatter), "At the base duty's gas density.")


def _front(formatter: Formatter) -> _Plot:
    """The Pareto front of efficiency against cost or power."""
    answer = formatter.answer
    if answer.design_row is None:
        raise _NothingToShowError("no design meets the limits")
    _need(not answer.is_award, "the rating of a quote shows nothing of the others")
    if answer.staged and Pairs(answer.searched).bank_count > _MOST_PAIRED_BANKS:
        raise _NothingToShowError("a front of so many pairs of banks is slow; use pareto for it")
    objective = METRICS[answer.problem.objective]
    cost = objective if objective.kind in ("money", "power") else METRICS["annual_cost"]
    try:
        front = pareto(answer.asked, ("efficiency", cost.name), _FRONT_POINTS)
    except InputError as error:
        raise _NothingToShowError(f"the front can't be found ({error})") from None
    _need(len(front.designs) > 1, "the front has fewer than two designs")
    drawn = front_figure(front, formatter, answer.design_row, "This design", canvas.SMALL)
    caption = f"The least {cost.phrase} at each efficiency, within the limits."
    return _Plot("Pareto front", drawn, caption)


_PLOTS: dict[str, Callable[[Formatter], _Plot]] = {
    "grade": _grade,
    "sizes": _sizes,
    "region": _region,
    "counts": _counts,
    "fan": _fan,
    "front": _front,
}
FIGURE_NAMES = tuple(_PLOTS)
