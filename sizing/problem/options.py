"""The cyclones to choose among: types, vendors' models, and a bank that is built already."""

from __future__ import annotations

from bisect import bisect_left
from dataclasses import dataclass, replace

from sizing.errors import InputError
from sizing.physics.bank import Models
from sizing.physics.cost import Terms
from sizing.physics.geometry import STANDARD_TYPES, TYPES, Shape
from sizing.problem.calibration import Calibration
from sizing.problem.guarantees import Guarantee
from sizing.problem.money import converted
from sizing.problem.shapes import find_shape
from sizing.scenario.scenario import Scenario
from sizing.scenario.schema.fields import MAX_COUNT, fold

EVERY_COUNT = range(1, MAX_COUNT + 1)


@dataclass(frozen=True)
class Offer:
    """What a vendor has said of one model."""

    position: int  # in the catalogue, from 1
    vendor: str
    model: str
    price: float | None  # of one cyclone; None when there is none
    quantity: int | None = None
    max_count: int | None = None
    guarantee: Guarantee | None = None
    stands_in: bool = False  # its own type is unknown, so a standard one takes its place


@dataclass(frozen=True)
class Option:
    """A type or a quote, with the counts and diameters that it comes in and how it is paid for."""

    shape: Shape
    terms: Terms
    counts: range | tuple[int, ...] = EVERY_COUNT  # rising
    diameters: tuple[float, ...] = ()  # m; with none listed, those of the problem's grid
    offer: Offer | None = None

    @property
    def label(self) -> str:
        """The name that people read."""
        return f"{self.offer.vendor} {self.offer.model}".strip() if self.offer else self.shape.label

    def adjusted(self, shape: Shape, models: Models, calibration: Calibration) -> Shape:
        """Its shape in a duty, as the plant tests and then its own guarantee would have it."""
        shape = calibration.adjusted(shape, models) if calibration.fits else shape
        guarantee = self.offer and self.offer.guarantee
        return guarantee.adjusted(shape, models) if guarantee else shape


def searched_shapes(scenario: Scenario) -> dict[str, Shape]:
    """Those of search.types, by name."""
    names = scenario.search.types or (*STANDARD_TYPES, *scenario.types)
    if scenario.search.types and "all" in map(fold, names):
        names = (*TYPES, *scenario.types)
    return {shape.name: shape for shape in (find_shape(name, scenario.types) for name in names)}


def terms_of(shape: Shape, scenario: Scenario) -> Terms:
    """For a cyclone that nobody has quoted for."""
    own = scenario.types[shape.name].per_cyclone if shape.name in scenario.types else None
    return Terms(converted(scenario.cost.per_cyclone if own is None else own, scenario.cost))


def type_options(scenario: Scenario) -> list[Option]:
    """Each type searched, at the counts and diameters that can be built."""
    counts = scenario.search.counts or EVERY_COUNT
    diameters = tuple(diameter.value for diameter in scenario.search.diameters or ())
    shapes = searched_shapes(scenario).values()
    return [Option(shape, terms_of(shape, scenario), counts, diameters) for shape in shapes]


def designed(scenario: Scenario) -> Option:
    """The type and diameter of [design]. If it exists, it may be kept or added to."""
    design = scenario.design
    shape = find_shape(design.type, scenario.types) if design and design.type else None
    own = scenario.types.get(shape.name) if shape else None
    diameter = (design and design.diameter) or (own and own.diameter)
    if not (design and shape and diameter):
        raise InputError(
            'design: needs a type and a diameter; add [design] with type = "lapple" and '
            'diameter = "1550 mm", or give `rate` --type and --diameter'
        )
    option = Option(shape, terms_of(shape, scenario), diameters=(diameter.value,))
    if not design.existing:
        return option
    built = design.existing_count or design.count
    if built > design.count:
        raise InputError("design.existing_count: is more than design.count; correct one")
    listed = scenario.search.counts
    more = (
        (built, *listed[bisect_left(listed, built + 1) :]) if listed else EVERY_COUNT[built - 1 :]
    )
    return replace(option, terms=option.terms._replace(owned=built), counts=more)
