"""What the figures rest on, and what they leave out, a sentence each."""

from __future__ import annotations

from collections.abc import Iterator

from sizing.output.blocks import Block, Words
from sizing.output.data import placeholder_prices
from sizing.output.summary.design import PLACEHOLDER_NOTE
from sizing.physics.geometry import Method
from sizing.physics.pressure_drop import DEFAULT_K, PRESSURE_DROP_MODELS
from sizing.problem.dust import size_source
from sizing.problem.prices import material_factor
from sizing.scenario.scenario import origin_of
from sizing.search.evaluation import scalar

_MANIFOLD_HEADS = (1.0, 2.5)  # by Crane's method for tees


def grounds(words: Words) -> Block:
    """The models and their calibration, the files read, and the prices."""
    notes = [_models(words), *_files(words)]
    if words.answer.choice:
        notes += [*_manifolds(words), *_prices(words)]
    return Block("Basis", notes=[f"- {note}" for note in notes])


def _models(words: Words) -> str:
    answer = words.answer
    duty, problem = answer.problem.duties[0], answer.problem
    shape = problem.shapes[0][answer.choice.option] if answer.choice else None
    grading = duty.models.grading(shape or problem.shapes[0][0])
    label = grading.label if shape or not problem.shapes[0][0].method else duty.models.efficiency
    cut = ["limit_loading off"] if grading.uses_loading and not duty.feed.drops_out else []
    drop = [f"k = {duty.models.k:g}"] if duty.models.k != DEFAULT_K else []
    drop_label = PRESSURE_DROP_MODELS[duty.models.pressure_drop].label
    if shape:
        offer = answer.option.offer
        guarantee = offer.guarantee if offer else None
        sources = ["the tests", "the tests"]
        if guarantee:
            promises = guarantee.efficiency, guarantee.pressure_drop
            sources = ["the tests" if each is None else "the guarantee" for each in promises]
        if (
            shape.given_turns
            and shape.method is Method.CHOSEN
            and duty.models.efficiency == "lapple"
        ):
            cut.append(f"turns = {shape.given_turns:g}")
        if (shape.given_cut_size_factor or 1) != 1:
            cut.append(f"cut_size_factor = {shape.given_cut_size_factor:.3g}")
        if shape.cut_adjustment != 1:
            cut.append(f"cut size × {shape.cut_adjustment:.3g} from {sources[0]}")
        if shape.fixed_velocity_heads:
            drop_label, drop = f"{shape.fixed_velocity_heads:g} velocity heads", []
        if shape.drop_adjustment != 1:
            drop.append(f"× {shape.drop_adjustment:.3g} from {sources[1]}")
        if duty.models.manifold_heads and answer.choice and answer.choice.count > 1:
            drop.append(f"plus {duty.models.manifold_heads:g} heads for manifolds")
    efficiency, pressure = (f" ({', '.join(each)})" if each else "" for each in (cut, drop))
    return f"{label} for efficiency{efficiency}; {drop_label} for pressure drop{pressure}."


def _files(words: Words) -> Iterator[str]:
    scenario, duty = words.answer.scenario, words.answer.problem.duties[0]
    if source := size_source(scenario.dust.sizes, origin_of(scenario)):
        yield f"Sizes from {source}: D50 {words.display.show('particle size', duty.feed.median)}."
    yield from words.answer.problem.sources


def _manifolds(words: Words) -> Iterator[str]:
    answer = words.answer
    train, offer = answer.trains[0], answer.option.offer
    is_promised = offer and offer.guarantee and offer.guarantee.pressure_drop
    if train.built.units > 1 and answer.scenario.model.manifold_heads is None and not is_promised:
        head = scalar(train.bank.stream.density * train.bank.inlet_velocity**2 / 2)
        scale = words.display.scale("pressure drop")
        low, high = (scale.number(head * heads, -1) for heads in _MANIFOLD_HEADS)
        yield (
            f"Manifolds are not counted. They usually add {low} to {high} {scale.symbol}: "
            "set model.manifold_heads to between 1 and 2.5."
        )


def _prices(words: Words) -> Iterator[str]:
    answer, cost = words.answer, words.answer.scenario.cost
    banks = answer.scenario.upstream
    is_estimated = not answer.option.offer or any(bank.priced for bank in banks)
    if is_estimated and (source := answer.problem.basis.source):
        rate = answer.problem.prices.dollar_index / cost.index
        converted = f", at {rate:g} {cost.currency} each" * bool(rate != 1)
        index = f"cost index {cost.index:g}" + " (2024)" * (cost.index == 800)
        yield f"Cyclones: a study estimate in US dollars{converted}, from {source}, at {index}."
    if is_estimated and material_factor(cost) != 1:
        whose = "your factor" if cost.material_factor else "Seider's factor"
        yield f"Bodies in {cost.material}: {material_factor(cost):g} times carbon steel, {whose}."
    if unpriced := [str(n) for n, bank in enumerate(banks, 1) if not bank.priced]:
        yield f"Upstream bank {' and '.join(unpriced)} is not priced; priced = true counts it."
    if placeholder_prices(answer.scenario, quoted=answer.problem.has_quotes):
        yield PLACEHOLDER_NOTE
