"""The limits: each one's margin, which bind, and what to relax when nothing fits."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import groupby

from constraints.limits import margin
from sizing.output.blocks import Bad, Block, Notable, Words
from sizing.physics.metrics import METRICS
from sizing.problem.limits import Limit
from sizing.studies.checks import Check, check_limits


def limit_words(words: Words, limit: Limit) -> str:
    """Such as "Count ≤ 64 (default)"."""
    default = " (default)" if limit.default else ""
    return f"{limit.metric.label} {words.display.limit(limit)}{default}"


def miss_words(words: Words, check: Check) -> str:
    """Such as "efficiency 74.90 % (needs ≥ 75 %)"."""
    assert check.value is not None
    limit, display = check.limit, words.display
    case = f" in {check.case}" if check.case else ""
    need = display.limit(limit, check.value) + (", a default" if limit.default else "")
    return f"{limit.metric.phrase} {display.against(limit, check.value)}{case} (needs {need})"


def margins(words: Words) -> Block:
    """A row for each limit; the two sides of one share a row, which shows the nearer."""
    answer = words.answer
    if answer.choice is None:
        return Block()
    order = {duty.name: position for position, duty in enumerate(answer.problem.duties)}
    metrics = list(METRICS)

    def together(check: Check) -> tuple[bool, int, int, str]:
        limit = check.limit
        basis = words.display.scale_of(limit).symbol
        return limit.default, metrics.index(limit.name), order[check.case], basis

    groups = groupby(sorted(answer.checks, key=together), together)
    rows = [_row(words, list(group)) for _, group in groups]
    header = ("Limit", "Allowed", "Value", "Margin", "")
    return Block("Limits", header, rows, list(_savings(words)), "lrrrl")


def _row(words: Words, checks: list[Check]) -> list[str]:
    display, value = words.display, checks[0].value or 0.0
    nearest = min(checks, key=lambda check: margin(value, check.limit.side, check.limit.bound))
    limit = nearest.limit
    bounds = [display.limit(check.limit, value) for check in checks]
    if [check.limit.side for check in checks] == ["min", "max"]:
        bounds = [f"{bounds[0].split()[1]} to {bounds[1][2:]}"]
    bounds[-1] += " (default)" * limit.default
    if nearest.met:
        verdict: str = Notable("binds" * any(check.saving for check in checks))
    else:
        verdict = Notable("outside") if limit.default else Bad("FAILS")
    label = limit.metric.label + (f", {nearest.case}" if nearest.case else "")
    figures = display.against(limit, value), display.margin(limit, value)
    return [label, ", ".join(bounds), *figures, verdict]


def _savings(words: Words) -> Iterator[str]:
    answer, display = words.answer, words.display
    if not answer.search or answer.design is None:
        return
    objective = METRICS[answer.problem.objective]
    binding = {check.limit: check for check in answer.checks[::-1] if check.saving}
    for check in reversed(binding.values()):
        assert check.saving
        gain, now = check.saving.improvement, answer.design[objective.key]
        if objective.kind == "share":
            change = f"rises by {gain * 100:.2g} points"
        else:
            change = f"falls by {display.show(objective.kind, gain)} ({gain / now * 100:.2g} %)"
        case = (
            f" in {check.case}"
            if check.case
            else " in the base duty" * (len(check.limit.scales) > 1)
        )
        yield (
            f"{limit_words(words, check.limit)} binds{case}. "
            f"At {display.limit(check.saving.limit)[2:]}, the {objective.phrase} {change}, "
            f"with {words.bank(check.saving.design)}."
        )
    if not binding:
        yield f"No limit binds: loosening any one a little leaves the {objective.phrase} as it is."


def shortfall(words: Words) -> Block:
    """With no design: each single change that would give one, or else the nearest design."""
    answer = words.answer
    if answer.choice:
        return Block()
    if answer.relaxations:
        rows = [
            [
                limit_words(words, r.limit),
                words.display.enough(r.limit, r.needed),
                words.bank(r.design),
            ]
            for r in answer.relaxations
        ]
        first = answer.relaxations[0]
        how = f'To try one: --set "{first.limit.key}={rows[0][1]}"'
        return Block(
            "Any one of these changes gives a design",
            ("Limit", "Change to", "Design"),
            rows,
            [how],
            "lrl",
        )
    notes = ["No single limit is enough: at least two must give way."]
    if answer.closest:
        missed = [c for c in check_limits(answer.problem, answer.closest) if not c.met]
        notes.append(
            f"The design that comes closest is {words.bank(answer.row(answer.closest))}. It has:"
        )
        notes += [f"- {miss_words(words, check)}" for check in missed]
    else:
        notes += [f"- {limit_words(words, limit)}" for limit in answer.problem.limits]
    return Block("What stands in the way", notes=notes)
