"""The design beside others, and under other duties and models."""

from __future__ import annotations

from sizing.output.blocks import Aside, Bad, Block, Good, Words
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import METRICS, Depends
from sizing.studies.answer import EXTREMES

_COMPARED = ("efficiency", "pressure_drop", "power", "capital_cost", "annual_cost")


def ranking_metrics(words: Words) -> list[str]:
    """Those that a table of rival designs shows."""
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
    header, cells = words.columns(designs, ranking_metrics(words))
    rows = [[words.kind(d), words.size(d), *own] for d, own in zip(designs, cells, strict=True)]
    found = {design["type"] for design in designs}
    none = [option.label for option in answer.problem.options if option.shape.name not in found]
    notes = [f"No design: {', '.join(none)}."] if none else []
    return Block("Best of each type", ["Type", "Bank", *header], rows, notes)


def fewer(words: Words) -> list[str]:
    """How few cyclones would do for a little more of the objective, as the optimum is flat."""
    answer = words.answer
    objective = METRICS[answer.problem.objective]
    has_bids = any(option.offer and option.offer.quantity for option in answer.problem.options)
    if answer.design is None or objective.name == "count" or has_bids:
        return []
    designs = answer.batch.evaluate(answer.by_count).rows()
    best = answer.design[objective.key]
    found: dict[str, int] = {}
    for percent in (2, 5, 10):
        near = (
            d
            for d in designs
            if objective.sense * (d[objective.key] - best) <= best * percent / 100
        )
        if (design := next(near, answer.design))["count"] < answer.design["count"]:
            kind = words.size if words.kind(design) == words.kind(answer.design) else words.bank
            found.setdefault(kind(design), percent)
    more = f"{'more' if objective.sense > 0 else 'less'} {objective.phrase}"
    if not found:
        is_open = designs and designs[0]["count"] < answer.design["count"]
        return [Aside(f"Fewer cyclones take over 10 % {more}.")] if is_open else []
    each = [f"{bank} for {percent} %" for bank, percent in found.items()]
    each[0] += f" {more}"
    return [Aside(f"Fewer would do: {', '.join(each)}.")]


def cases(words: Words) -> Block:
    """The design's figures in each duty."""
    answer = words.answer
    if not answer.cases or answer.design is None:
        return Block()
    names = ["efficiency", "pressure_drop", "inlet_velocity", "power"]
    header, cells = words.columns([answer.design, *answer.cases], names)
    binding = {check.case for check in answer.checks if check.saving}
    failing = {check.case for check in answer.checks if not check.met and not check.limit.default}
    if any(duty.in_service < 1 for duty in answer.problem.duties):
        header[-1] = "In\nservice"
        for own, case in zip(
            cells, [{"in_service": answer.design["count"]}, *answer.cases], strict=True
        ):
            own[-1] = str(case["in_service"])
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
    limited = dict.fromkeys(["efficiency", *_limited(words, (Depends.DUST,)), "cut_size"])
    header, cells = words.columns([o.design for o in opinions], [*list(limited)[:2], "annual_cost"])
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
