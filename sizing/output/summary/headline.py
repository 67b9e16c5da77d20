"""The answer, in three lines."""

from typing import NamedTuple

from sizing.output.blocks import Bad, Formatter, Good
from sizing.output.display import Display
from sizing.physics.metrics import METRICS
from sizing.problem.judging import covering_guarantee


class Headline(NamedTuple):
    """The design, what it is the answer to, and its main figures."""

    answer: str
    context: str
    figures: list[tuple[str, str]]


def headline(formatter: Formatter) -> Headline:
    """The top of every result."""
    answer, display = formatter.answer, formatter.display
    name = f"{answer.scenario.name}: " if answer.scenario.name else ""
    if answer.design is None or answer.design_row is None:
        why = f" {formatter.confidence}" if answer.best_without_confidence else ""
        return Headline(Bad(f"No design meets the limits{why}"), answer.scenario.name or "", [])
    diameter = answer.printable(answer.design).diameter
    bank = f"{answer.design.count} × {_diameter(display, diameter)} {answer.candidate.label}"
    if built := answer.candidate.terms.owned:
        added = answer.design.count - int(built)
        bank += f" (the existing {built:g}, and {added} more)" if added else " (existing)"
    if answer.candidate.quote and not answer.candidate.quote.type_assumed:
        bank += f" ({answer.candidate.shape.label})"
    if first := answer.best and answer.best.first:
        label = answer.searched.candidates[first.candidate].label
        bank = f"{first.count} × {_diameter(display, first.diameter)} {label}, then {bank}"
    objective = METRICS[answer.problem.objective]
    context = verdict(formatter)
    context = name + context if name else context[0].upper() + context[1:]
    limited = {limit.name for limit in answer.problem.limits}
    emissions = [name for name in ("outlet_loading", "emission_rate") if name in limited]
    names = ["efficiency", *emissions, "pressure_drop", "power", "annual_cost"]
    names += (
        [objective.name] if answer.search and objective.name not in ("count", "diameter") else []
    )
    figures = [
        (METRICS[n].label, formatter.figure(answer.design_row, n)) for n in dict.fromkeys(names)
    ]
    if answer.status == "fail":
        return Headline(Bad(bank), Bad(context), figures)
    return Headline(Good(bank), context, figures)


def _diameter(display: Display, diameter: float) -> str:
    """A diameter to order. In inches that are not whole, the millimetres that were checked too."""
    text, inches = display.metric(METRICS["diameter"], diameter), display.scale("length")
    if display.units == "us" and abs(inches.rounded(diameter, 0) - inches.of(diameter)) > 1e-9:
        text += f" ({Display().metric(METRICS['diameter'], diameter)})"
    return text


def verdict(formatter: Formatter, *, with_objective: bool = True) -> str:
    """What the design is the answer to, or how it fares, and on what evidence."""
    answer, objective = formatter.answer, METRICS[formatter.answer.problem.objective]
    missed = sum(check.fails for check in answer.acceptance)
    if answer.status == "fail":
        faults = ["its acceptance test"] if missed else []
        return f"FAILS {' and '.join([*faults, 'a stated limit'] if answer.failed else faults)}"
    stated = [check for check in answer.checks if not check.limit.default]
    if answer.search and with_objective:
        best = "highest" if objective.sense < 0 else "lowest"
        text = f"the {best} {objective.phrase} within the limits"
    else:
        text = "meets every stated limit" if stated else "rated, with no limits stated"
    if any(check.met is None for check in stated):
        text += " that can be checked"
    problem, position = answer.problem, answer.design.candidate if answer.design else 0
    if any(covering_guarantee(problem, position, limit) for limit in problem.limits):
        text += ", judged on its guarantees"
    elif problem.worst_case_duties:
        text += f", {formatter.confidence} ({formatter.range_source})"
    if tested := [check for check in answer.acceptance if check.met]:
        is_whole = len(tested) == len(answer.acceptance)
        text += "; passes its acceptance test" if is_whole else "; not every guarantee was tested"
        if any(found.code == "guarantee_missed" for found in answer.warnings):
            text += " on average, but one test misses" if is_whole else ", and one test misses"
    return text
