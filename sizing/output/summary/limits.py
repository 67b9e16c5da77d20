"""The limits: each one's margin, which govern, and what to relax when nothing fits."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from itertools import groupby

from constraints.limits import meets
from sizing.output.blocks import Aside, Bad, Block, Formatter, Good, Notable
from sizing.output.display import chance_percent, origin_words
from sizing.output.relaxations import changes
from sizing.physics.metrics import METRICS, Depends
from sizing.search.evaluation import Row
from sizing.studies.answer import Answer
from sizing.studies.limit_checks import LimitCheck, missed, room, tightest

_PER_DUTY = (Depends.FLOW, Depends.DUST)
_LEAST_SAVING = 0.005  # of the objective


def is_supported(answer: Answer, check: LimitCheck) -> bool:
    """Whether any measurement stands behind the chance of meeting this limit."""
    return not (check.limit.metric.depends is Depends.DUST and check.duty in answer.overloaded)


def miss_words(formatter: Formatter, check: LimitCheck) -> str:
    """Such as "efficiency 74.9 % (needs ≥ 75 %)"."""
    assert check.value is not None
    limit, display = check.limit, formatter.display
    case = f" in {check.case}" if check.case else ""
    is_by_chance = meets(check.value, limit.side, limit.bound)
    value = check.worst if is_by_chance else check.value
    origins = {"fan": ", the fan's", "service": ", the service's"}
    origin = origins.get(limit.source, ", a default" if limit.default else "")
    figure = (
        display.against(limit, value) + case + (f" {formatter.confidence}" if is_by_chance else "")
    )
    return f"{limit.metric.phrase} {figure} (needs {display.limit(limit, value)}{origin})"


def margins(formatter: Formatter, *, brief: bool = False) -> Block:
    """A row for each limit; the two sides of one share a row, which shows the nearer.

    In brief, a default shows only if it governs, and a limit only where it is tightest.
    """
    answer = formatter.answer
    if answer.design is None:
        return Block()
    metrics = [*METRICS, "plot"]

    def together(check: LimitCheck) -> tuple[bool, int, str, int, str]:
        limit = check.limit
        basis = formatter.display.scale_of(limit).symbol
        return limit.default, metrics.index(limit.name), limit.source, check.duty, basis

    checks = answer.checks
    if brief:
        checks = tightest(check for check in checks if check.saving or not check.limit.default)
        checks = [check for check in checks if check.limit.source != "quote" or check.fails]
    groups = [list(group) for _, group in groupby(sorted(checks, key=together), together)]
    has_confidence = any(check.value_at_confidence is not None for check in checks)
    rows = [_row(formatter, group, has_confidence) for group in groups]
    fourth = _confidence_heading(formatter) if has_confidence else "Margin"
    header = ("Limit", "Allowed", "Value", fourth, "")
    return Block("Limits", header, rows, list(_notes(formatter)), "lrrrl")


def limit_table(formatter: Formatter) -> Block:
    """Each side of each limit in each duty, with its chance, as a table for a workbook."""
    answer, display = formatter.answer, formatter.display
    if answer.design is None:
        return Block()
    has_confidence = bool(answer.problem.worst_case_duties)
    rows = []
    for check, chance in zip(answer.checks, answer.chances, strict=True):
        limit = check.limit
        if limit.default and check.met and not check.saving:
            continue
        label = f"{limit.metric.label}, {limit.side_word}{origin_words(limit)}{_case_suffix(check)}"
        bound = display.bound(limit, check.worst)
        values = [check.value, check.value_at_confidence] if has_confidence else [check.value]
        figures = [
            "" if v is None or check.met is None else display.against(limit, v).with_unit("")
            for v in values
        ]
        figures += [
            chance_percent(chance if is_supported(answer, check) else None),
            _status([check]) or "met",
        ]
        rows.append([label, bound.unit, bound.with_unit(""), *figures])
    if not rows:
        return Block()
    confidence = [_confidence_heading(formatter)] if has_confidence else []
    header = ["", "Unit", "Allowed", "Value", *confidence, "Chance (%)", "Result"]
    notes = [*_notes(formatter), f"The chances are {formatter.range_source}."]
    return Block("Limits", header, rows, notes, "ll".ljust(len(header), "r"))


def _confidence_heading(formatter: Formatter) -> str:
    return formatter.confidence.capitalize().replace("% ", "%\n")


def _case_suffix(check: LimitCheck) -> str:
    return f", {check.case}" if check.case else ""


def _status(checks: Sequence[LimitCheck]) -> str:
    """Whether a limit is missed, governs or is marginal; empty if it is simply met."""
    nearest = min(checks, key=room)
    if nearest.met is None:
        return Notable("unchecked")
    if not nearest.met:
        return Notable("outside") if nearest.limit.default else Bad("FAILS")
    if any(check.saving for check in checks):
        return Notable("governs")
    return Notable("marginal" if nearest.is_marginal else "")


def faults(formatter: Formatter, checks: Sequence[LimitCheck]) -> str:
    """Each limit that is missed, in the duty where it is missed most."""
    return "; ".join(miss_words(formatter, check) for check in tightest(checks))


def _row(formatter: Formatter, checks: list[LimitCheck], has_confidence: bool) -> list[str]:
    nearest = min(checks, key=room)
    display, value = formatter.display, nearest.value or 0.0
    limit = nearest.limit
    bounds = [display.limit(check.limit, value) for check in checks]
    if [check.limit.side for check in checks] == ["min", "max"]:
        bounds = [f"{bounds[0].split()[1]} to {bounds[1][2:]}"]
    bounds[-1] += origin_words(limit)
    label = limit.metric.label + _case_suffix(nearest)
    figures = [display.against(limit, value), display.margin(limit, value)]
    if has_confidence:
        guarded = (check for check in checks if check.value_at_confidence is not None)
        figures[1] = next((display.against(check.limit, check.worst) for check in guarded), "")
    if not has_confidence and not display.against(limit, value).is_one_number and not limit.sides:
        figures[1] = ""  # the margin would give away an efficiency that is too high to print
    if limit.sides:  # the bank's own sides, and not the smallest plot that holds them
        found, scale = formatter.answer.arrangement, display.scale("height")
        sides = sorted((found.length, found.width), reverse=limit.sides[0] > limit.sides[1])
        figures[0] = f"{' × '.join(f'{scale.of(side):.2f}' for side in sides)} {scale.symbol}"
    if nearest.met is None:
        figures = ["", ""]
    # A long unit would wrap the table, and the bound has it already.
    symbol = display.scale_of(limit).symbol
    figures = [each.removesuffix(f" {symbol}") if len(symbol) > 8 else each for each in figures]
    return [label, ", ".join(bounds), *figures, _status(checks)]


def acceptance(formatter: Formatter) -> Block:
    """Each guarantee beside the tests, corrected to the duty of the guarantee."""
    display, rows = formatter.display, []
    for check in formatter.answer.acceptance:
        limit, value = check.limit, check.value
        row = [limit.metric.label, display.bound(limit, value), "", "", Notable("not tested")]
        if value is not None:
            verdict = Good("met") if check.met else Bad("FAILS")
            row[2:] = display.against(limit, value), display.margin(limit, value), verdict
        rows.append(row)
    if not rows:
        return Block()
    quote = formatter.answer.candidate.quote
    note = "The fitted model corrects the tests to the duty of the guarantee, with the "
    note += f"{quote and quote.quantity} cyclones offered. No measurement tolerance is allowed for."
    header = ("", "Guaranteed", "Tested, corrected", "Margin", "")
    return Block("Acceptance test", header, rows, [note], "lrrrl")


def change_words(formatter: Formatter, now: Row, then: Row) -> str:
    """Such as "the annual cost falls by 3,840 USD (2.7 %)"."""
    objective = METRICS[formatter.answer.problem.objective]
    old, new = now[objective.key], then[objective.key]
    if math.isclose(old, new, rel_tol=1e-9):
        return f"the {objective.phrase} stays as it is"
    change = f"the {objective.phrase} {'rises' if new > old else 'falls'} by "
    if objective.kind == "share":
        return change + f"{abs(new - old) * 100:.2g} points"
    share = (
        f" ({round(abs(new / old - 1) * 100, 1 if 0.9 < new / old < 1.1 else None)} %)"
        if old
        else ""
    )
    scale = formatter.display.column_scale(objective, abs(new - old))
    return change + scale.text(abs(new - old), -(objective.kind != "count"), trim=True) + share


def _notes(formatter: Formatter) -> Iterator[str]:
    """Which limits are marginal, and what loosening those that govern would save."""
    answer = formatter.answer
    if unchecked := dict.fromkeys(c.limit.metric.phrase for c in answer.checks if c.met is None):
        text = (
            f"The maker's own type has unknown dimensions: ask for its {' and '.join(unchecked)}."
        )
        yield Notable(text)
    if any(c.limit.worst_case_offset and c.value_at_confidence is None for c in answer.checks):
        yield "The confidence does not apply to a limit that is judged on a guarantee."
    marginal = [check.limit for check in tightest(answer.checks) if check.is_marginal]
    if names := list(dict.fromkeys(limit.metric.phrase for limit in marginal)):
        subject = "limit is" if len(names) == 1 else "limits are"
        yield Notable(f"The {' and '.join(names)} {subject} marginal: met by under 1 %.")
    if not answer.search or answer.design_row is None:
        return
    governing = {check.limit: check for check in answer.checks[::-1] if check.saving}
    for check in reversed(governing.values()):
        assert check.saving
        if _is_worth_saying(formatter, check.saving.design_row):
            is_per_duty = check.limit.metric.depends in _PER_DUTY and not check.limit.default
            base = " in the base duty" if is_per_duty and len(answer.problem.duties) > 1 else ""
            case = f" in {check.case}" if check.case else base
            yield Aside(
                f"{formatter.display.limit_words(check.limit)} governs{case}. "
                f"At {formatter.display.bound(check.saving.limit)}, "
                f"{change_words(formatter, answer.design_row, check.saving.design_row)}, "
                f"with {formatter.bank(check.saving.design_row)}."
            )
    if governing:
        return
    if (free := answer.best_without_lists) and _is_worth_saying(formatter, free):
        change = change_words(formatter, answer.design_row, free)
        lists = (
            "The service's counts" if answer.problem.uses_service_counts else "Your lists of sizes"
        )
        yield Aside(f"{lists} govern: without them {change}, with {formatter.bank(free)}.")
    elif not marginal:
        objective = METRICS[answer.problem.objective].phrase
        yield Aside(
            f"No limit governs: loosening any one a little leaves the {objective} as it is."
        )


def _is_worth_saying(formatter: Formatter, other: Row) -> bool:
    """Whether another design is better than the answer by enough to mention."""
    objective = METRICS[formatter.answer.problem.objective]
    now = (formatter.answer.design_row or {})[objective.key]
    return bool(objective.sense * (now - other[objective.key]) >= _LEAST_SAVING * now)


def shortfall(formatter: Formatter) -> Block:
    """With no design: each single change that would give one, or else the nearest design."""
    answer = formatter.answer
    if answer.design:
        return Block()
    if found := changes(answer, formatter.display):
        rows = [[change.what, change.to, formatter.bank(change.design_row)] for change in found]
        how = " ".join(f'--set "{key}={value}"' for key, value in found[0].settings.items())
        notes = [*_without_confidence(formatter), f"To try the first: {how}"]
        notes += _two_stages(formatter)
        header = ("Limit", "Change to", "Design")
        notes += _without_lists(formatter)
        return Block("Any one of these changes gives a design", header, rows, notes, "lrl")
    notes = [*_two_stages(formatter), *_without_confidence(formatter)]
    which = " on the dust, the pressure drop or the cost" if answer.staged else ""
    notes.append(f"Relaxing any one limit{which} is not enough: at least two must change.")
    if answer.closest:
        failed = missed(answer.problem, answer.closest)
        notes.append(
            f"The design that comes closest is "
            f"{formatter.bank(answer.row(answer.closest))}. It has:"
        )
        notes += [f"- {miss_words(formatter, check)}" for check in tightest(failed)]
    else:
        notes += [f"- {formatter.display.limit_words(limit)}" for limit in answer.problem.limits]
    return Block("What stands in the way", notes=[*notes, *_without_lists(formatter)])


def _two_stages(formatter: Formatter) -> Iterator[str]:
    if (pair := formatter.answer.two_stages) and pair.best_row:
        yield Good(
            f"Two stages meet the limits as they are: {formatter.bank(pair.best_row)}, at "
            f"{formatter.figure(pair.best_row, 'annual_cost')} a year. Set search.stages = 2."
        )


def _without_confidence(formatter: Formatter) -> Iterator[str]:
    if design := formatter.answer.best_without_confidence:
        yield (
            f"The confidence ({formatter.range_source}) is what rules every design out. "
            f"Without it, {formatter.bank(formatter.answer.row(design))} meets the limits."
        )


def _without_lists(formatter: Formatter) -> list[str]:
    search, design = formatter.answer.scenario.search, formatter.answer.best_without_lists
    lists = " and ".join(f"search.{key}" for key in ("counts", "diameters") if getattr(search, key))
    if design and not lists:
        return [f"With search.counts in place of the service's, {formatter.bank(design)} fits."]
    if design:
        return [
            f"Only {lists} were tried. Without that, {formatter.bank(design)} meets the limits."
        ]
    return [f"Only {lists} were tried."] if lists else []
