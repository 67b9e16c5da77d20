"""The design beside others, and under other duties and models."""

from __future__ import annotations

from sizing.output.blocks import Bad, Block, Good, Words
from sizing.output.summary.limits import miss_words
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import METRICS, Depends
from sizing.studies.answer import EXTREMES
from sizing.studies.quotes import Verdict

_COMPARED = ("efficiency", "pressure_drop", "power", "capital_cost", "annual_cost")


def _ranking_metrics(words: Words) -> list[str]:
    objective = words.answer.problem.objective
    return [
        "efficiency",
        "pressure_drop",
        "annual_cost" if objective in ("count", "diameter", *_COMPARED[:2]) else objective,
    ]


def _limited(words: Words, depends: tuple[Depends, ...]) -> list[str]:
    limits = words.answer.problem.limits
    return [limit.name for limit in limits if not limit.default and limit.metric.depends in depends]


def extremes(words: Words) -> Block:
    """The lowest-power, lowest-cost and fewest-cyclone designs, a column each."""
    designs = [words.answer.row(choice) for choice in words.answer.extremes.values()]
    if not designs:
        return Block()
    header = [
        "",
        *(EXTREMES[name].replace("_", " ").capitalize() for name in words.answer.extremes),
    ]
    rows = [["Bank", *map(words.size, designs)], ["Type", *map(words.kind, designs)]]
    rows += [[METRICS[n].label, *(words.figure(row, n) for row in designs)] for n in _COMPARED]
    return Block("Side by side", header, rows)


def alternatives(words: Words) -> Block:
    """The best design of each type."""
    answer = words.answer
    if answer.problem.has_quotes or len(answer.problem.options) < 2 or not answer.alternatives:
        return Block()
    designs = [answer.row(choice) for choice in answer.alternatives]
    header, cells = words.columns(designs, _ranking_metrics(words))
    rows = [[words.kind(d), words.size(d), *own] for d, own in zip(designs, cells, strict=True)]
    found = {design["type"] for design in designs}
    none = [option.label for option in answer.problem.options if option.shape.name not in found]
    notes = [f"No design: {', '.join(none)}."] if none else []
    return Block("Best of each type", ["Type", "Bank", *header], rows, notes)


def quotes(words: Words) -> Block:
    """The quotes that work, best first, and why each of the others does not."""
    accepted = [
        verdict.design for verdict in words.answer.quotes if verdict.rank and verdict.design
    ]
    header, cells = words.columns(accepted, _ranking_metrics(words))
    rows = [
        [str(rank), words.kind(design), words.size(design), *own]
        for rank, (design, own) in enumerate(zip(accepted, cells, strict=True), 1)
    ]
    notes = [_rejection(words, verdict) for verdict in words.answer.quotes if not verdict.rank]
    notes = ["Rejected:", *notes] if notes else []
    return Block("Quotes", ["", "Quote", "Bank", *header], rows, notes, "rlr" + "r" * len(header))


def _rejection(words: Words, verdict: Verdict) -> str:
    option = verdict.option
    if verdict.design is None:
        return f"- {option.label}: {verdict.left_out}."
    count, faults = verdict.design["count"], [miss_words(words, c) for c in verdict.failed]
    if not faults:
        return f"- {option.label}: needs {count}, and its max_count is {option.counts[-1]}."
    return f"- {option.label}: nearest with {count}, at {'; '.join(faults)}."


def cases(words: Words) -> Block:
    """The design's figures in each duty."""
    answer = words.answer
    if not answer.cases or answer.design is None:
        return Block()
    names = ["efficiency", "pressure_drop", "inlet_velocity", "power"]
    header, cells = words.columns([answer.design, *answer.cases], names)
    binding = {check.case for check in answer.checks if check.saving}
    failing = {check.case for check in answer.checks if not check.met and not check.limit.default}
    rows = [
        [
            duty.name or "Base",
            f"{duty.hours:g}",
            *own,
            Bad("FAILS") if duty.name in failing else "binds" * (duty.name in binding),
        ]
        for duty, own in zip(answer.problem.duties, cells, strict=True)
    ]
    return Block(
        "Cases", ["Case", "Hours\na year", *header, ""], rows, align="lr" + "r" * len(header) + "l"
    )


def models(words: Words) -> Block:
    """The design under each efficiency model that applies."""
    opinions, skipped = words.answer.spread
    if not opinions:
        return Block()
    own = words.answer.problem.duties[0].models.efficiency
    names = ["efficiency", "cut_size", *_limited(words, (Depends.DUST,))]
    header, cells = words.columns([o.design for o in opinions], list(dict.fromkeys(names))[:3])
    rows = []
    for opinion, figures in zip(opinions, cells, strict=True):
        sides = {
            "under min" if check.limit.side == "min" else "over max" for check in opinion.missed
        }
        flags = ["used"] * (opinion.model == own) + sorted(sides)
        tone = Bad if sides else Good
        rows.append([EFFICIENCY_MODELS[opinion.model].label, *figures, tone(", ".join(flags))])
    notes = [f"{EFFICIENCY_MODELS[m].label} does not apply: {why}." for m, why in skipped.items()]
    return Block(
        "This design under each model",
        ["Model", *header, ""],
        rows,
        notes,
        "l" + "r" * len(header) + "l",
    )
