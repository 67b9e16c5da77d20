"""When nothing fits: each single change that would give a design, as it must be typed."""

from __future__ import annotations

import math
from typing import NamedTuple

from sizing.output.display import Display
from sizing.problem.duties import keys_in
from sizing.search.evaluation import Row
from sizing.studies.answer import Answer
from sizing.studies.limit_checks import check_limits
from sizing.studies.relaxations import Relaxation

_FAN_KEYS = ("blower.curve", "blower.system_loss")


class Change(NamedTuple):
    """One change that gives a design: in words, as overrides, and in SI per actual volume."""

    what: str
    to: str
    settings: dict[str, str]
    design_row: Row
    metric: str
    side: str
    bound: float
    needed: float
    default: bool = False


def changes(answer: Answer, display: Display) -> list[Change]:
    """The limits first, then the confidence."""
    found = [
        (_of_fan if each.limit.source == "fan" else _of_limit)(answer, each, display)
        for each in answer.relaxations
    ]
    if answer.highest_confidence and (asked := answer.problem.confidence):
        highest, design = answer.highest_confidence
        to = f"{math.floor(highest * 1000) / 10:g} %"
        settings, row = {"uncertainty.confidence": to}, answer.row(design)
        what = f"Confidence {asked * 100:g} %"
        found.append(Change(what, to, settings, row, "confidence", "min", asked, highest))
    return found


def _of_limit(answer: Answer, found: Relaxation, display: Display) -> Change:
    limit, scale = found.limit, found.limit.scales[0][1]
    to = display.enough(limit, found.needed)
    bound, needed = (each if scale == 1 else each * scale for each in (limit.bound, found.needed))
    typed = to.removesuffix(f" {display.currency}")  # which may be any label
    return Change(
        display.limit_words(limit),
        to,
        dict.fromkeys(limit.keys or [limit.key], typed),
        found.design_row,
        limit.name,
        limit.side,
        bound,
        needed,
        limit.default,
    )


def _of_fan(answer: Answer, found: Relaxation, display: Display) -> Change:
    """Less loss in the rest of the system, if that can be enough; or else a new fan."""
    problem, loss = answer.problem, answer.scenario.blower.system_loss
    checks = [c for c in check_limits(problem, found.design) if c.limit.source == "fan"]
    tightest = max(checks, key=lambda check: check.worst - check.limit.bound)
    limit, needed = tightest.limit, tightest.worst
    what, to = display.limit_words(limit), f"a new fan, for {display.enough(limit, needed)}"
    in_cases = [
        f"cases.{position}.set.{key}"
        for position, case in enumerate(answer.scenario.cases, 1)
        for key in keys_in(case.set)
        if any(map(key.startswith, _FAN_KEYS)) or key == "blower"
    ]
    settings = dict.fromkeys([*_FAN_KEYS, *in_cases], "none")
    if loss and loss.value and not any(key.endswith(("blower", "loss")) for key in in_cases):
        each = ((problem.fans[c.duty], problem.duties[c.duty].feed.flow, c.worst) for c in checks)
        share = min((fan.pressure(q) - drop) / (fan.resistance * q**2) for fan, q, drop in each)
        if share >= 0:
            what = f"System loss {loss}"
            to = display.rounded_down("pressure drop", float(share * loss.value))
            settings = {"blower.system_loss": to}
    return Change(what, to, settings, found.design_row, limit.name, limit.side, limit.bound, needed)
