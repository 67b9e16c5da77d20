"""The cyclones to choose among: types of any diameter, or vendors' models."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from sizing.errors import InputError, Notice, located, notice, quoted, raise_if_any
from sizing.physics.cost import Terms
from sizing.physics.geometry import STANDARD_TYPES, TYPES, Shape
from sizing.problem.duties import Setting
from sizing.problem.quotes import listed_quotes
from sizing.problem.shapes import calibrated, find_shape
from sizing.reading.sheets import listing, pick
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import MAX_COUNT, fold
from sizing.scenario.schema.quotes import Quote


@dataclass(frozen=True)
class Option:
    """A type or a quote, with the counts and diameters that it comes in."""

    shape: Shape
    counts: range | tuple[int, ...] = range(1, MAX_COUNT + 1)  # rising
    diameters: tuple[float, ...] = ()  # m; with none listed, those of the problem's grid
    vendor: str | None = None
    model: str | None = None
    price: float | None = None

    @property
    def label(self) -> str:
        """The name that people read."""
        return self.shape.label if self.vendor is None else f"{self.vendor} {self.model}"

    @property
    def terms(self) -> Terms:
        """How it is paid for."""
        return Terms() if self.price is None else Terms(0.0, self.price)


_PLAIN = {name: Option(shape) for name, shape in TYPES.items()}


def options_to_search(scenario: Scenario) -> tuple[list[Option], list[Notice]]:
    """The catalogue's quotes or the listed types, and warnings about them."""
    names = scenario.search.types or (*STANDARD_TYPES, *scenario.types)
    if scenario.search.types and "all" in map(fold, names):
        names = (*TYPES, *scenario.types)
    shapes = {shape.name: shape for shape in (find_shape(name, scenario.types) for name in names)}
    if scenario.search.catalogue is None:
        return [_PLAIN.get(name) or Option(shape) for name, shape in shapes.items()], []
    quotes, notices = _quotes(scenario)
    wanted = [q for q in quotes if not scenario.search.types or q.shape.name in shapes]
    if not wanted:
        raise InputError("search.catalogue: has no quote of the types searched; add one")
    return wanted, notices


def option_to_rate(scenario: Scenario) -> tuple[Option, float, list[Notice]]:
    """The design's type or quote, and its diameter."""
    design = scenario.design
    quotes, notices = _quotes(scenario) if scenario.search.catalogue is not None else ([], [])
    if design and design.quote:
        with located("design.quote"):
            option = _named(quotes, design.quote)
        return option, option.diameters[0], notices
    if not (design and design.type and design.diameter):
        raise InputError(
            'design: rating needs a type and a diameter; add [design] with type = "lapple" and '
            'diameter = "1550 mm", or give `rate` --type and --diameter'
        )
    shape, diameter = find_shape(design.type, scenario.types), design.diameter.value
    same = [
        q for q in quotes if q.shape.name == shape.name and math.isclose(q.diameters[0], diameter)
    ]
    if len(same) > 1:
        names = listing([quote.label for quote in same])
        raise InputError(f"design: several quotes match ({names}); name one with quote (--quote)")
    return (same[0], diameter, notices) if same else (Option(shape), diameter, [])


def why_unsuited(shape: Shape, settings: Sequence[Setting], *, strict: bool) -> str | None:
    """Why a duty's models can't take this shape; if strict, also why they should not."""
    for setting in settings:
        models = setting.duty.models
        if obstacle := models.obstacle(shape, setting.duty.feed):
            return f"{quoted(models.efficiency)} does not apply: {obstacle}"
        if strict and (label := models.outside_geometry(calibrated(shape, setting.scenario.model))):
            return f"{label}'s model assumes a slot inlet"
    return None


def _named(quotes: list[Option], name: str) -> Option:
    if not quotes:
        raise InputError("needs search.catalogue; add it, or give a type and a diameter")
    by_model = [quote for quote in quotes if fold(quote.model) == fold(name)]
    return (
        by_model[0]
        if len(by_model) == 1
        else quotes[pick([q.label for q in quotes], name, "quote")]
    )


def _quotes(scenario: Scenario) -> tuple[list[Option], list[Notice]]:
    quotes, notices, _ = listed_quotes(scenario)
    options: list[Option] = []
    problems: list[str] = []
    for place, quote in quotes.items():
        with located(f"{place}: type", problems):
            options.append(_quoted_option(quote, find_shape(quote.type or "", scenario.types)))
    raise_if_any(problems)
    if free := next((option for option in options if not option.price), None):
        text = f"{quoted(free.label)} is priced at 0; if that means no bid, remove its row."
        notices.append(notice("free_quote", text))
    return options, notices


def _quoted_option(quote: Quote, shape: Shape) -> Option:
    shape = replace(
        shape,
        given_velocity_heads=quote.velocity_heads or shape.given_velocity_heads,
        given_cut_size_factor=quote.cut_size_factor or shape.given_cut_size_factor,
    )
    counts = range(1, (quote.max_count or MAX_COUNT) + 1)
    if quote.diameter is None or quote.price is None:
        raise InputError("price: is missing; add it")
    return Option(shape, counts, (quote.diameter.value,), quote.vendor, quote.model, quote.price)
