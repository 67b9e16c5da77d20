"""The warnings of an answer, and the codes of a sweep's rows."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

import numpy as np

from constraints.limits import meets
from sizing.errors import Figure, Notice, notice, quoted
from sizing.physics.efficiency import EFFICIENCY_MODELS
from sizing.problem.data import Problem
from sizing.problem.duties import in_case
from sizing.search.evaluation import Evaluation
from sizing.studies import findings
from sizing.studies.checks import Check
from sizing.studies.quotes import Verdict
from sizing.studies.spread import Opinion

OF_ONE_DESIGN = (
    "saltation",
    "velocity_range",
    "low_reynolds",
    "compressible",
    "model_disagreement",
)
_DOUBTFUL = 0.05  # the chance that a guarantee is achieved
_DOUBTFUL_DROP = 0.01  # stricter, as the range of a pressure drop is only assumed


def about_design(problem: Problem, design: Evaluation | None) -> list[Notice]:
    """Each code at most once, for the first duty and bank in which it arises."""
    found: dict[str, Notice] = {}
    for position, duty in enumerate(problem.duties):
        sized = findings.of_designs(design, position) if design else ()
        each = [Notice(f.code, f.parts()) for f in sized if np.any(f.applies)]
        each += [
            Notice(f.code, (f"Upstream bank {bank}: ", *f.parts()))
            for bank, f in findings.of_upstream(duty)
        ]
        for caution in each:
            found.setdefault(caution.code, in_case(caution, duty.name))
    return list(found.values())


def codes(problems: Sequence[Problem], designs: Evaluation) -> list[list[str]]:
    """For each problem, those about its own input, duty and design."""
    found = [[each.code for each in about_problem(problem)] for problem in problems]
    for position, duty in enumerate(problems[0].duties):
        for finding in findings.of_designs(designs, position) if len(designs.row) else ():
            for row in designs.row[np.broadcast_to(finding.applies, designs.row.shape)].tolist():
                found[row].append(finding.code)
        for problem, own in zip(problems, found, strict=True) if duty.upstream else ():
            own += [each.code for _, each in findings.of_upstream(problem.duties[position])]
    return found


def about_problem(problem: Problem) -> Sequence[Notice]:
    """Those that need no design."""
    if not (problem.left_out or problem.duties[0].upstream):
        return problem.notices
    return (*problem.notices, *_about_search(problem), *_about_upstream(problem))


def _about_upstream(problem: Problem) -> Iterator[Notice]:
    stated = [limit for limit in problem.limits if not limit.default and limit.source == "scenario"]
    for position, (shape, count, diameter) in enumerate(problem.duties[0].upstream, 1):
        values = {"count": count, "diameter": diameter, "height": shape.height * diameter}
        for limit in stated:
            if limit.name in values and not meets(values[limit.name], limit.side, limit.bound):
                yield notice(
                    "upstream_limit",
                    f"Upstream bank {position} has a {limit.metric.phrase} of ",
                    Figure(limit.metric.kind, values[limit.name]),
                    f", against a {limit.side} of ",
                    Figure(limit.metric.kind, limit.bound),
                    ". Only the sized bank is held to it.",
                )


def about_guarantees(verdicts: Sequence[Verdict]) -> Iterator[Notice]:
    """That a cyclone of a bid's size is unlikely to do as it promises."""
    claims = [
        (quoted(v.option.label), v.claim) for v in verdicts if v.claim and v.design is not None
    ]
    if names := [name for name, claim in claims if (claim.chance or 0) < _DOUBTFUL]:
        text = f"A cyclone of its size has under a 5 % chance of the guarantee of {_listed(names)}."
        yield notice("doubtful_guarantee", f"{text} Ask for test data.")
    drops = [(name, c.pressure_drop) for name, c in claims if name not in names]
    if low := [name for name, chance in drops if chance is not None and chance < _DOUBTFUL_DROP]:
        text = f"The pressure drop that {_listed(low)} guarantees is far below a standard type's."
        yield notice("doubtful_guarantee", f"{text} Check its unit, or ask for test data.")


def about_models(opinions: Sequence[Opinion], own: str) -> Iterator[Notice]:
    """That another model would miss a limit which this one meets."""
    already = {(c.limit, c.duty) for o in opinions if o.model == own for c in o.missed}
    misses: dict[str, list[str]] = {}
    for opinion in opinions:
        limits = (c.limit for c in opinion.missed if (c.limit, c.duty) not in already)
        for words in dict.fromkeys(f"{limit.metric.phrase} {limit.side}" for limit in limits):
            misses.setdefault(words, []).append(EFFICIENCY_MODELS[opinion.model].label)
    if misses:
        each = (f"the {limit} under {_listed(models)}" for limit, models in misses.items())
        yield notice("model_disagreement", f"This design would miss {', and '.join(each)}.")


def _listed(names: Sequence[str]) -> str:
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def about_defaults(checks: Sequence[Check]) -> Iterator[Notice]:
    """That a rated design is outside a default limit. Velocity has a warning of its own."""
    for check in checks:
        limit = check.limit
        if limit.default and not check.met and limit.name != "inlet_velocity":
            text = f"The {limit.metric.phrase} is outside the default {limit.side} of "
            yield notice("default_limit", text, Figure(limit.metric.kind, limit.bound), ".")


def _about_search(problem: Problem) -> Iterator[Notice]:
    """That types were left out."""
    names: dict[str, dict[str, None]] = {}
    for option, reason, by_model in problem.left_out:
        if by_model:
            names.setdefault(reason, {})[option.shape.name] = None
    if names:
        each = (f"{', '.join(types)}, as {reason}" for reason, types in names.items())
        yield notice("types_left_out", f"Left out of the search: {'; '.join(each)}.")
