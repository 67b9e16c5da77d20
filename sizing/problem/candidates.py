"""The types, quotes or existing bank that the search may choose from."""

from __future__ import annotations

import math
from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from sizing.errors import InputError, WarningMessage, quoted
from sizing.physics.bank import Models
from sizing.physics.cost import PurchaseTerms
from sizing.physics.efficiency import curve_name
from sizing.physics.geometry import STANDARD_TYPES, TYPES, Shape
from sizing.problem.calibration import Calibration
from sizing.problem.cost import terms_of
from sizing.problem.duties import ResolvedCase
from sizing.problem.guarantees import Guarantee
from sizing.problem.memo import Memo
from sizing.scenario.cyclone_types import calibrated, find_shape
from sizing.scenario.scenario import Scenario, baseline_of
from sizing.scenario.schema.fields import MAX_COUNT, fold

EVERY_COUNT = range(1, MAX_COUNT + 1)


@dataclass(frozen=True)
class ResolvedQuote:
    """What a vendor has said of one model."""

    position: int  # in the catalogue, from 1
    vendor: str
    model: str
    price: float | None  # of one cyclone; None when there is none
    quantity: int | None = None
    max_count: int | None = None
    guarantee: Guarantee | None = None
    type_assumed: bool = False  # its own type is unknown, so a standard one takes its place


@dataclass(frozen=True)
class Candidate:
    """A type or a quote, with the counts and diameters that it comes in and how it is paid for."""

    shape: Shape
    terms: PurchaseTerms
    counts: range | tuple[int, ...] = EVERY_COUNT  # rising
    diameters: tuple[float, ...] = ()  # m; with none listed, those of the problem's grid
    quote: ResolvedQuote | None = None

    @property
    def label(self) -> str:
        """The name that people read."""
        return f"{self.quote.vendor} {self.quote.model}".strip() if self.quote else self.shape.label

    def adjusted(self, shape: Shape, models: Models, calibration: Calibration) -> Shape:
        """Its shape in a duty, as the plant tests and then its own guarantee would have it."""
        shape = calibration.adjusted(shape, models) if calibration.fits else shape
        guarantee = self.quote and self.quote.guarantee
        return guarantee.adjusted(shape, models) if guarantee else shape


def searched_shapes(scenario: Scenario) -> dict[str, Shape]:
    """Those of search.types, by name."""
    names = scenario.search.types or (*STANDARD_TYPES, *scenario.types)
    if scenario.search.types and "all" in map(fold, names):
        names = (*TYPES, *scenario.types)
    return {shape.name: shape for shape in (find_shape(name, scenario.types) for name in names)}


def type_options(scenario: Scenario) -> list[Candidate]:
    """Each type searched, at the counts and diameters that can be built."""
    counts = scenario.search.counts or EVERY_COUNT
    diameters = tuple(diameter.value for diameter in scenario.search.diameters or ())
    shapes = searched_shapes(scenario).values()
    return [Candidate(shape, terms_of(shape, scenario), counts, diameters) for shape in shapes]


def designed(scenario: Scenario) -> Candidate:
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
    candidate = Candidate(shape, terms_of(shape, scenario), diameters=(diameter.value,))
    if not design.existing:
        return candidate
    built = design.existing_count or design.count
    if built > design.count:
        raise InputError("design.existing_count: is more than design.count; correct one")
    listed = scenario.search.counts
    more = (
        (built, *listed[bisect_left(listed, built + 1) :]) if listed else EVERY_COUNT[built - 1 :]
    )
    return replace(candidate, terms=candidate.terms._replace(owned=built), counts=more)


class LeftOut(NamedTuple):
    """An option that is not searched."""

    candidate: Candidate
    reason: str
    by_model: bool


class Candidates(NamedTuple):
    """Equal options, and equal shapes, from one memo are the same objects."""

    candidates: tuple[Candidate, ...]
    shapes: tuple[tuple[Shape, ...], ...]
    left_out: tuple[LeftOut, ...]
    warnings: Sequence[WarningMessage]
    sources: Sequence[str]  # how each catalogue was read


def candidate_inputs(settings: Sequence[ResolvedCase]) -> list[object]:
    """All that a lineup is made from, apart from the calibration."""
    base = settings[0].scenario
    key: list[object] = [base.search, base.types, base.design, base.cost]
    for setting in settings:
        key += setting.scenario.model, math.isnan(setting.duty.feed.temperature)
    return key


def candidates_to_search(
    settings: Sequence[ResolvedCase], calibration: Calibration, memo: Memo
) -> Candidates:
    """An existing bank comes first, so that it wins a tie."""
    scenario = settings[0].scenario
    warnings: Sequence[WarningMessage] = ()
    sources: Sequence[str] = ()
    left_out: list[LeftOut] = []
    if scenario.search.catalogue is None:
        candidates = type_options(scenario)
    else:
        from sizing.problem.quotes import quotes_to_search, read_offers

        quotes, warnings, sources = read_offers(scenario, calibration, memo)
        listed = quotes_to_search(quotes, scenario)
        candidates = [candidate for candidate, reason in listed if not reason]
        left_out = [LeftOut(candidate, reason, False) for candidate, reason in listed if reason]
    reasons = [
        (candidate, _why_unsuited(candidate, settings, strict=True)) for candidate in candidates
    ]
    left_out = [
        LeftOut(candidate, reason, True) for candidate, reason in reasons if reason
    ] + left_out
    candidates = [candidate for candidate, reason in reasons if not reason]
    if scenario.design and scenario.design.existing:
        candidates.insert(0, _rateable(designed(scenario), settings))
    if not candidates and left_out[0].by_model:
        raise InputError(
            f"model: no type is left to search, as {left_out[0].reason}; "
            "add what it needs, or choose another model or other search.types"
        )
    if not candidates:
        example = f"{quoted(left_out[0].candidate.label)}: {left_out[0].reason}"
        raise InputError(f"search.catalogue: no quote is left to choose ({example}); add one")
    shapes = _shapes(candidates, settings, calibration, memo)
    return Candidates(memo.shared(tuple(candidates)), shapes, tuple(left_out), warnings, sources)


def candidates_to_rate(
    settings: Sequence[ResolvedCase], calibration: Calibration, memo: Memo
) -> tuple[Candidates, float]:
    """The design as the only option, and its diameter."""
    scenario = settings[0].scenario
    warnings: Sequence[WarningMessage] = ()
    sources: Sequence[str] = ()
    if scenario.search.catalogue is None and not (scenario.design and scenario.design.quote):
        candidate = designed(scenario)
    else:
        from sizing.problem.quotes import quote_to_rate, read_offers

        quotes, warnings, sources = read_offers(scenario, calibration, memo)
        candidate = quote_to_rate(quotes, scenario)
        warnings, sources = (warnings, sources) if candidate.quote else ((), ())
    (diameter,) = _rateable(candidate, settings).diameters
    # Without its diameter, the rows of a sweep over diameters share one option.
    candidates = memo.shared((candidate if candidate.quote else replace(candidate, diameters=()),))
    shapes = _shapes(candidates, settings, calibration, memo)
    return Candidates(candidates, shapes, (), warnings, sources), diameter


def _rateable(candidate: Candidate, settings: Sequence[ResolvedCase]) -> Candidate:
    if reason := _why_unsuited(candidate, settings, strict=False):
        raise InputError(
            f"model.efficiency: for {quoted(candidate.shape.name)}, {reason}; "
            "add what it needs, or choose another model"
        )
    return candidate


def _why_unsuited(
    candidate: Candidate, settings: Sequence[ResolvedCase], *, strict: bool
) -> str | None:
    """Why a duty's models can't take this option; if strict, also why they should not."""
    shape, guarantee = candidate.shape, candidate.quote and candidate.quote.guarantee
    for setting in settings:
        models = setting.duty.models
        if why_inapplicable := models.why_inapplicable(shape, setting.duty.feed):
            return f"{quoted(models.efficiency)} does not apply: {why_inapplicable}"
        if strict and (
            unmet_assumption := models.unmet_assumption(calibrated(shape, setting.scenario.model))
        ):
            return unmet_assumption
        factors = guarantee.cut_factors if guarantee else {}
        if factors and curve_name(shape.method, models.efficiency) not in factors:
            return f"{quoted(models.efficiency)} does not apply to the duty of its guarantee"
    return None


def _shapes(
    candidates: Sequence[Candidate],
    settings: Sequence[ResolvedCase],
    calibration: Calibration,
    memo: Memo,
) -> tuple[tuple[Shape, ...], ...]:
    def in_duty(candidate: Candidate, setting: ResolvedCase) -> Shape:
        shape = calibrated(candidate.shape, setting.scenario.model)
        return candidate.adjusted(shape, setting.duty.models, calibration)

    return memo.shared(
        tuple(tuple([in_duty(o, setting) for o in candidates]) for setting in settings)
    )


_NEW = {"design.existing": None, "design.existing_count": None}


def built_on(built: Scenario, rated: Scenario) -> Scenario:
    """The scenario to rate, saying how much of its bank is there in the other."""
    old, new = built.design, rated.design
    if not (old and old.existing and new):
        return rated
    plain = rated.with_overrides(_NEW)
    if new.quote:
        return plain
    here, there = designed(plain), designed(built)
    if (here.shape.name, here.diameters) != (there.shape.name, there.diameters):
        return plain
    count = min(old.existing_count or old.count, new.count)
    return rated.with_overrides({"design.existing_count": count})


def as_rated(scenario: Scenario) -> Scenario:
    """An override of the bank to rate builds nothing, unless it says what exists too."""
    if not (scenario.design and scenario.design.existing):
        return scenario
    past = baseline_of(scenario)
    is_told = any("existing" in key.lower() or key.lower() == "design" for key in past.changed)
    if is_told or past.loaded is None or past.loaded.design == scenario.design:
        return scenario
    return built_on(past.loaded, scenario)
