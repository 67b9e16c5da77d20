"""What the figures rest on, and what they leave out, a sentence each."""

from __future__ import annotations

from collections.abc import Iterator, Mapping

from sizing.output.blocks import Block, Formatter
from sizing.output.json_fields import placeholder_prices
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.physics.efficiency import CURVES
from sizing.physics.geometry import CurveSource
from sizing.physics.metrics import METRICS
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.problem.cost import material_factor
from sizing.problem.dust import size_source
from sizing.scenario.scenario import origin_of, supplied_keys
from sizing.search.evaluation import scalar

_MANIFOLD_HEADS = (1.0, 2.5)  # by Crane's method for tees


def basis(formatter: Formatter) -> Block:
    """The models and their calibration, the files read, and the prices."""
    notes = [_models(formatter), *_service(formatter), *_files(formatter)]
    if formatter.answer.design:
        notes += [*_manifolds(formatter), *_prices(formatter)]
    return Block("Based on", notes=[f"- {note}" for note in notes])


def model_basis(formatter: Formatter) -> list[str]:
    """The notes on a design's models, which name no file and no price."""
    return [f"Models: {_models(formatter)}", *_service(formatter), *_manifolds(formatter)]


def _models(formatter: Formatter) -> str:
    """The models and their factors. With no design, only those that hold for every candidate."""
    answer, problem = formatter.answer, formatter.answer.problem
    duty, models = problem.duties[0], problem.duties[0].models
    shape = problem.shapes[0][answer.design.candidate if answer.design else 0]
    efficiency_model = models.efficiency_model(shape)
    guarantee = (
        answer.candidate.quote.untested_guarantee
        if answer.design and answer.candidate.quote
        else None
    )
    promises = (guarantee.efficiency, guarantee.pressure_drop) if guarantee else (None, None)
    sources = ["the tests" if promise is None else "the guarantee" for promise in promises]
    is_own = bool(answer.design) or not problem.candidates[0].quote
    cut = {
        "as Iozia-Leith does not cover this type": answer.design
        and shape.method is CurveSource.CAUTIOUS,
        "limit_loading off": efficiency_model.uses_loading and not duty.feed.limit_loading,
        f"turns = {shape.turns:g}": shape.given_turns and efficiency_model is CURVES["lapple"],
        f"cut_size_factor = {shape.given_cut_size_factor or 1:.3g}": is_own
        and (shape.given_cut_size_factor or 1) != 1,
        f"cut size × {shape.cut_adjustment:.3g} from {sources[0]}": is_own
        and shape.cut_adjustment != 1,
        f"cut_size_scale = {models.cut_scale:g}": models.cut_scale != 1,
        f"with a {models.bypass * 100:g} % bypass": models.bypass and shape.has_bypass,
    }
    heads = shape.fixed_velocity_heads * is_own
    drop = {
        f"k = {models.k:g}": models.k != DEFAULT_K and not heads,
        f"× {shape.drop_adjustment:.3g} from {sources[1]}": is_own and shape.drop_adjustment != 1,
        f"pressure_drop_scale = {models.drop_scale:g}": models.drop_scale != 1,
        f"with {models.manifold_heads:g} heads for manifolds": models.manifold_heads
        and not (answer.design and answer.design.count == 1),
    }
    label = (
        f"{heads:g} velocity heads" if heads else PRESSURE_DROP_MODELS[models.pressure_drop].label
    )
    return (
        f"{efficiency_model.label} for efficiency{_aside(cut)}; "
        f"{label} for pressure drop{_aside(drop)}."
    )


def _service(formatter: Formatter) -> Iterator[str]:
    """What the service supplied, and the user did not replace."""
    scenario, problem, display = (
        formatter.answer.scenario,
        formatter.answer.problem,
        formatter.display,
    )
    if not scenario.service:
        return
    supplied, items = supplied_keys(scenario), []
    if formatter.answer.search:
        if problem.uses_service_counts:
            items.append(f"counts {', '.join(map(str, problem.service_counts))}")
        if supplied["search"] and problem.has_grid:
            items.append(f"steps of {display.show('length', problem.step, trim=True)}")
    limits = [limit for limit in problem.limits if limit.source == "service"]
    for name in ("diameter", "inlet_velocity"):
        if bounds := [display.limit(limit) for limit in limits if limit.name == name]:
            items.append(f"{METRICS[name].phrase} {' and '.join(bounds)}")
    names = {"efficiency": "the efficiency model", "manifold_heads": "the manifolds' loss"}
    items += [names[key] for key in supplied["model"]]
    if items:
        yield f"The {scenario.service} service, assumed from common practice: {'; '.join(items)}."
    fallback = {shape.label for shape in problem.shapes[0] if shape.method is CurveSource.CAUTIOUS}
    if fallback and len(problem.candidates) > 1:
        names_of_types = ", ".join(sorted(fallback))
        yield f"Lapple's model rates what Iozia-Leith's does not cover: {names_of_types}."


def _aside(phrases: Mapping[str, object]) -> str:
    """The phrases that apply, in brackets."""
    text = ", ".join(phrase for phrase, applies in phrases.items() if applies)
    return text and f" ({text})"


def _files(formatter: Formatter) -> Iterator[str]:
    scenario, duty = formatter.answer.scenario, formatter.answer.problem.duties[0]
    if source := size_source(scenario.dust.sizes, origin_of(scenario)):
        median = formatter.display.show("particle size", duty.feed.median)
        yield f"Sizes from {source}: D50 {median}."
    yield from formatter.answer.problem.sources


def _manifolds(formatter: Formatter) -> Iterator[str]:
    answer = formatter.answer
    train, quote = answer.trains[0], answer.candidate.quote
    is_promised = quote and quote.guarantee and quote.guarantee.pressure_drop
    is_measured = any(
        fit.drop_factor and fit.bank.cyclones > 1 and fit.bank.shape.name == train.built.shape.name
        for fit in answer.problem.uncertainty.calibration.fits
    )
    is_counted = is_promised or is_measured or answer.scenario.model.manifold_heads is not None
    if train.built.cyclones > 1 and not is_counted:
        head = scalar(train.bank.stream.density * train.bank.inlet_velocity**2 / 2)
        scale = formatter.display.scale("pressure drop")
        low, high = (scale.number(head * heads, -1) for heads in _MANIFOLD_HEADS)
        yield (
            f"Manifolds are not counted. They usually add {low} to {high} {scale.symbol}: "
            "set model.manifold_heads to between 1 and 2.5."
        )


def _prices(formatter: Formatter) -> Iterator[str]:
    answer, cost = formatter.answer, formatter.answer.scenario.cost
    banks = answer.scenario.upstream
    is_estimated = not answer.candidate.quote or any(bank.priced for bank in banks)
    if is_estimated and (source := answer.problem.basis.source):
        rate = answer.problem.prices.dollar_index / cost.index
        converted = f", at {rate:g} {cost.currency} each" if rate != 1 else ""
        index = f"cost index {cost.index:g}" + (" (2024)" if cost.index == 800 else "")
        yield f"Cyclones: a study estimate in US dollars{converted}, from {source}, at {index}."
    if is_estimated and material_factor(cost) != 1:
        whose = "your factor" if cost.material_factor else "Seider's factor"
        yield f"Bodies in {cost.material}: {material_factor(cost):g} times carbon steel, {whose}."
    if unpriced := [str(n) for n, bank in enumerate(banks, 1) if not bank.priced]:
        yield f"Upstream bank {' and '.join(unpriced)} is not priced; priced = true counts it."
    if placeholder_prices(answer.scenario, quoted=answer.problem.has_quotes):
        yield PLACEHOLDER_NOTE
