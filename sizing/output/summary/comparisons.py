"""The design beside others, and under other duties and models."""

from __future__ import annotations

from sizing.output.blocks import Aside, Bad, Block, Formatter, Good, Notable
from sizing.output.display import NumberText
from sizing.output.summary.limits import change_words, faults, miss_words
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.physics.metrics import METRICS, Depends
from sizing.scenario.defaults import SERVICES
from sizing.search.evaluation import row_of
from sizing.studies.answer import EXTREMES
from sizing.studies.limit_checks import predicted_misses

_COMPARED = ("efficiency", "pressure_drop", "power", "capital_cost", "annual_cost")


def ranking_metrics(formatter: Formatter) -> list[str]:
    """The metrics that a table of rival designs shows."""
    objective = formatter.answer.problem.objective
    return [
        "efficiency",
        "pressure_drop",
        "annual_cost" if objective in ("count", "diameter", *_COMPARED[:2]) else objective,
    ]


def _limited(formatter: Formatter, depends: tuple[Depends, ...]) -> list[str]:
    limits = formatter.answer.problem.limits
    return [limit.name for limit in limits if not limit.default and limit.metric.depends in depends]


def extremes(formatter: Formatter) -> Block:
    """The lowest-power, lowest-cost and fewest-cyclone designs, a column each."""
    designs = [formatter.answer.row(design) for design in formatter.answer.extremes.values()]
    if not designs:
        return Block()
    header = [
        "",
        *(EXTREMES[name].replace("_", " ").capitalize() for name in formatter.answer.extremes),
    ]
    rows = [["Bank", *map(formatter.size, designs)], ["Type", *map(formatter.kind, designs)]]
    rows += [[METRICS[n].label, *(formatter.figure(row, n) for row in designs)] for n in _COMPARED]
    return Block(f"Side by side{_behind_first(formatter)}", header, rows)


def alternatives(formatter: Formatter) -> Block:
    """The best design of each type."""
    answer = formatter.answer
    if answer.problem.has_quotes or len(answer.problem.candidates) < 2 or not answer.alternatives:
        return Block()
    best_rows = [answer.row(design) for design in answer.alternatives]
    header, cells = formatter.columns(best_rows, ranking_metrics(formatter))
    rows = [
        [formatter.kind(d), formatter.size(d), *own]
        for d, own in zip(best_rows, cells, strict=True)
    ]
    found = {row["type"] for row in best_rows}
    none = [
        candidate.label
        for candidate in answer.problem.candidates
        if candidate.shape.name not in found
    ]
    notes = [f"No design: {', '.join(none)}."] if none else []
    more = [] if "capital_cost" in ranking_metrics(formatter) else ["capital_cost"]
    extra = formatter.columns(best_rows, more)
    return Block(
        f"Best of each type{_behind_first(formatter)}",
        ["Type", "Bank", *header],
        rows,
        notes,
        extra_columns=extra,
    )


def fewer(formatter: Formatter) -> list[str]:
    """How few cyclones would do for a little more of the objective, as the optimum is flat."""
    answer = formatter.answer
    objective = METRICS[answer.problem.objective]
    has_quantities = any(
        candidate.quote and candidate.quote.quantity for candidate in answer.problem.candidates
    )
    if answer.design_row is None or objective.name == "count" or has_quantities:
        return []
    if _behind_first(formatter):
        return []
    designs = answer.batch.evaluate(answer.by_count).rows()
    best = answer.design_row[objective.key]
    found: dict[str, int] = {}
    for percent in (2, 5, 10):
        near = (
            d
            for d in designs
            if objective.sense * (d[objective.key] - best) <= best * percent / 100
        )
        if (design := next(near, answer.design_row))["count"] < answer.design_row["count"]:
            kind = (
                formatter.size
                if formatter.kind(design) == formatter.kind(answer.design_row)
                else formatter.bank
            )
            found.setdefault(kind(design), percent)
    more = f"{'more' if objective.sense > 0 else 'less'} {objective.phrase}"
    if not found:
        is_open = designs and designs[0]["count"] < answer.design_row["count"]
        return (
            [Aside(f"With fewer cyclones, the {objective.phrase} is over 10 % worse.")]
            if is_open
            else []
        )
    each = [f"{bank} for {percent} %" for bank, percent in found.items()]
    each[0] += f" {more}"
    return [Aside(f"With fewer cyclones: {', '.join(each)}.")]


def other_stages(formatter: Formatter) -> list[str]:
    """How the number of stages that lost compares, when one and two competed."""
    answer, notes = formatter.answer, []
    for number, design in answer.by_stages.items():
        name = "one stage" if number == 1 else "two stages"
        if answer.design_row and design is None:
            notes.append(f"No design with {name} meets the limits.")
        elif answer.design_row and design and design != answer.best:
            row = row_of(answer.searched, design)
            change = change_words(formatter, answer.design_row, row)
            notes.append(f"With {name}, the best is {formatter.bank(row)}: {change}.")
    return notes


def _behind_first(formatter: Formatter) -> str:
    """What a title adds if its designs are all last stages behind the answer's first."""
    best = formatter.answer.best
    return ", as a last stage behind this first one" if best and best.first else ""


def service_hint(formatter: Formatter) -> list[str]:
    """A suggestion to set a service, when nothing has kept the count to what a shop would build."""
    answer, most = formatter.answer, SERVICES["general"].counts[-1]
    if not (answer.search and answer.design) or answer.design.count <= most:
        return []
    scenario, candidate = answer.scenario, answer.candidate
    is_chosen = scenario.service or scenario.search.counts or candidate.quote
    if is_chosen or candidate.shape.axial or candidate.terms.owned:
        return []
    names = ", ".join(f'"{name}"' for name in SERVICES)
    return [f"Few shops build over {most} in a bank. Set service to one of {names}."]


def cases(formatter: Formatter) -> Block:
    """The design's figures in each duty."""
    answer = formatter.answer
    if not answer.cases or answer.design_row is None:
        return Block()
    duty_rows = [answer.design_row | {"in_service": answer.design_row["count"]}, *answer.cases]
    names = ["efficiency", "pressure_drop", "inlet_velocity"]
    if any(duty.in_service < 1 for duty in answer.problem.duties):
        # The terminal has no room for both this column and the power.
        header, cells = formatter.columns(duty_rows, names)
        header.append("In\nservice")
        for figures, row in zip(cells, duty_rows, strict=True):
            figures.append(NumberText(str(row["in_service"]), row["in_service"]))
        extra = formatter.columns(duty_rows, ["power"])
    else:
        header, cells = formatter.columns(duty_rows, [*names, "power"])
        extra = None
    status: dict[str | None, str] = {
        check.case: "governs" for check in answer.checks if check.saving
    }
    status |= {check.case: Bad("FAILS") for check in answer.failed}
    missed = predicted_misses(answer.problem, answer.design) if answer.design else []
    status = {check.case: Notable("see warning") for check in missed} | status
    rows = []
    for duty, figures in zip(answer.problem.duties, cells, strict=True):
        hours = NumberText(f"{duty.hours:g}", duty.hours)
        rows.append([duty.name or "Base", hours, *figures, status.get(duty.name, "")])
    # The table has neither every limited metric nor the figures at a confidence.
    notes = [f"- Fails with {miss_words(formatter, check)}." for check in answer.failed]
    align = "lr" + "r" * len(header) + "l"
    header = ["Case", "Hours\na year", *header, ""]
    return Block("Cases", header, rows, notes, align, extra)


def models(formatter: Formatter) -> Block:
    """The design under each efficiency model that applies."""
    results, skipped = formatter.answer.model_results
    if not (results and formatter.answer.design):
        return Block()
    own = formatter.answer.problem.efficiency_model(formatter.answer.design.candidate)
    limited = dict.fromkeys(["efficiency", *_limited(formatter, (Depends.DUST,)), "cut_size"])
    shown = [*list(limited)[:2], "annual_cost"]
    header, cells = formatter.columns([result.design_row for result in results], shown)
    rows = []
    for result, figures in zip(results, cells, strict=True):
        sides = {"too low" if check.limit.side == "min" else "too high" for check in result.missed}
        flags = (["used"] if result.model == own else []) + sorted(sides)
        tone = Bad if sides else Good
        rows.append([EFFICIENCY_MODELS[result.model].label, *figures, tone(", ".join(flags))])
    notes = []
    for result in results:  # a miss in a case, or of another metric, doesn't show in the table
        if unseen := [c for c in result.missed if c.duty or c.limit.name not in shown]:
            notes.append(f"{EFFICIENCY_MODELS[result.model].label}: {faults(formatter, unseen)}.")
    notes += [f"{EFFICIENCY_MODELS[m].label} does not apply: {why}." for m, why in skipped.items()]
    return Block(
        "This design under each model",
        ["Model", *header, ""],
        rows,
        notes,
        "l" + "r" * len(header) + "l",
    )
