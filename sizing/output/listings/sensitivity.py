"""A sensitivity study as plain rows, on the terminal, and in one sentence."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from sizing.output.blocks import Bad, Block, Formatter, Good, Notable
from sizing.output.listings.sweep import reasons, warning_codes
from sizing.physics.metrics import METRICS, Metric
from sizing.search.evaluation import FIRST_STAGE, Row, design_columns
from sizing.studies.sensitivity import Effect, Outcome, Sensitivity
from sizing.studies.sweep import confidence_words

_MOST_NAMED = 3


def table(study: Sensitivity) -> tuple[list[str], list[Row]]:
    """The columns and the rows of a DataFrame, a CSV file or JSON, in SI."""
    problem, formatter = study.answer.problem, Formatter(study.answer, "si")
    own = design_columns(quoted=problem.has_quotes, staged=bool(study.answer.staged))
    of_bank = (*FIRST_STAGE, "type", "vendor", "model", "count", "diameter_m")
    names = [key for key in own if key in of_bank]
    rival = list(dict.fromkeys([*names, METRICS[problem.objective].key, "annual_cost"]))
    columns = ["input", "change", "rank", "meets_limits", "message", *own, "warnings"]
    columns += ["still_wins", "winner", *(f"winner_{key}" for key in rival)]
    rows = []
    for rank, effect in enumerate(study.effects, 1):
        for outcome in effect.outcomes:
            winner = outcome.winner
            row = outcome.chosen | {
                "input": effect.input.key,
                "change": outcome.change,
                "rank": rank,
                "meets_limits": outcome.meets_limits,
                "still_wins": outcome.still_wins,
                "winner": winner and formatter.bank(winner),
            }
            row |= {f"winner_{key}": winner and winner[key] for key in rival}
            rows.append({column: row[column] for column in columns})
    return columns, rows


def change_words(change: float) -> str:
    """Such as "+20 %"."""
    return f"{change * 100:+g} %"


def winner_words(formatter: Formatter, outcome: Outcome) -> str:
    """The best design after a move, described by what differs from the chosen one."""
    winner, design = outcome.winner, formatter.answer.design_row or {}
    if winner is None or outcome.still_wins:
        return "the same" if winner else "none"
    if formatter.answer.staged:
        return formatter.bank(winner)
    if formatter.kind(winner) == formatter.kind(design):
        return formatter.size(winner)
    return formatter.kind(winner) if winner["vendor"] else formatter.bank(winner)


def context(study: Sensitivity) -> str:
    """The sentences that say how to read the table."""
    problem = study.answer.problem
    sentences = [
        "Inputs that break a limit come first, then those that change the "
        f"{study.metrics[0].phrase} most."
    ]
    if len(problem.duties) > 1:
        sentences.append("The figures are for the base duty, but the limits apply in every case.")
    if problem.judges_guarantees and problem.has_quotes:
        sentences.append(
            'Bids are judged on their guarantees; "at risk" marks a miss that the model predicts.'
        )
    elif problem.worst_case_duties:
        sentences.append(f"The limits must also be met {confidence_words(problem)}.")
    return " ".join(sentences)


def title(study: Sensitivity, formatter: Formatter) -> str:
    """The study's title, which names the design and the step."""
    bank = formatter.bank(study.answer.best_row or {})
    return f"{bank}, with each input changed by ±{study.step * 100:g} %"


def sensitivity_blocks(study: Sensitivity, formatter: Formatter) -> list[Block]:
    """The study's table: a line for the design as chosen, then one for each move."""
    design, display = study.answer.design_row or {}, formatter.display
    scales = {m: display.column_scale(m, design[m.key]) for m in study.metrics}

    def figures(row: Row) -> list[str]:
        return [display.metric(metric, row[metric.key], scale) for metric, scale in scales.items()]

    rows = [["As chosen", "", *figures(design), "", ""]]
    for effect in study.effects:
        for label, outcome in zip((effect.input.label, ""), effect.outcomes, strict=True):
            verdict = _verdict(study, outcome, formatter)
            own = [*figures(outcome.shown), verdict, winner_words(formatter, outcome)]
            rows.append([label, change_words(outcome.change).replace(" ", ""), *own])
    header = ["", "", *(_heading(m, s.symbol) for m, s in scales.items()), "Limits", "Best design"]
    legend = [f"{m.label} is in {s.symbol}." for m, s in scales.items() if " " in s.symbol]
    legend.append(context(study))
    if any(row[-2].startswith("FAIL:") for row in rows):
        legend.append("The number after FAIL is the figure that fails, as noted below.")
    notes = [" ".join(legend), *(f"- {note}" for note in _notes(study, formatter))]
    align = "lr" + "r" * len(scales) + "ll"
    return [Block(title(study, formatter), header, rows, notes, align)]


def _verdict(study: Sensitivity, outcome: Outcome, formatter: Formatter) -> str:
    """Whether the limits are met, with any failing figure that the line doesn't already show."""
    if outcome.meets_limits:
        return Notable("at risk") if _is_at_risk(outcome) else "met"
    figures = [
        formatter.display.against(miss.limit, miss.value).digits
        for miss in outcome.misses
        if miss.place or miss.limit.metric not in study.metrics
    ]
    return Bad(f"FAIL: {', '.join(figures)}" if figures else "FAIL")


def _is_at_risk(outcome: Outcome) -> bool:
    """Whether a bid that passes on its guarantees is predicted to miss a limit."""
    return "predicted_miss" in warning_codes(outcome.chosen)


def _heading(metric: Metric, unit: str) -> str:
    return "\n".join([*metric.label.split(), unit.split()[0] if unit else ""])


def _moves(study: Sensitivity) -> Iterator[tuple[str, Outcome]]:
    for effect in study.effects:
        for outcome in effect.outcomes:
            yield _move(effect, outcome), outcome


def _move(effect: Effect, outcome: Outcome) -> str:
    label = effect.input.label
    return f"{label[0].lower()}{label[1:]} {change_words(outcome.change)}"


def _notes(study: Sensitivity, formatter: Formatter) -> Iterator[str]:
    """Each message and each new warning once, with the moves that have it."""
    known = {found.code for found in study.answer.warnings}
    said: dict[str, list[str]] = {}
    for move, outcome in _moves(study):
        codes = [code for code in warning_codes(outcome.chosen) if code not in known]
        codes = [code for code in codes if code != "predicted_miss"]  # the table shows it
        warned = (f"warned of {code}" for code in codes)
        for text in (*reasons(outcome.chosen, formatter.display), *warned):
            said.setdefault(text, []).append(move)
    return (f"With {_some(moves, len(moves))}: {text}." for text, moves in said.items())


def _some(names: Sequence[str], most: int = _MOST_NAMED) -> str:
    if len(names) > most + 1:
        names = [*names[:most], f"{len(names) - most} other changes"]
    return " or ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def conclusion(study: Sensitivity, formatter: Formatter) -> str:
    """One sentence on whether the choice holds."""
    moves, objective = list(_moves(study)), METRICS[study.answer.problem.objective]
    if failing := [move for move, outcome in moves if not outcome.meets_limits]:
        return Bad(f"The choice does not hold: it fails with {_some(failing)}.")
    if at_risk := [move for move, outcome in moves if _is_at_risk(outcome)]:
        return Notable(f"The bid is predicted to miss a limit with {_some(at_risk)}.")
    beaten = [(move, outcome) for move, outcome in moves if not outcome.still_wins]
    if not beaten:
        step = f"{study.step * 100:g} %"
        return Good(
            f"The choice holds: with any one input {step} off, it meets the limits and still wins."
        )
    gaps = [(_regret(outcome, objective), move) for move, outcome in beaten]
    if outside := [move for gap, move in gaps if gap < -1e-9]:
        return Notable(
            f"The choice meets the stated limits, but not a default one with {_some(outside)}."
        )
    names = dict.fromkeys(winner_words(formatter, outcome) for _, outcome in beaten)
    return Notable(
        f"The choice holds on its limits, but {'another' if len(names) > 1 else next(iter(names))} "
        f"would win with {_some([move for move, _ in beaten])}, by at most "
        f"{float(f'{max(gaps)[0] * 100:.2g}'):g} % in {objective.phrase}."
    )


def _regret(outcome: Outcome, objective: Metric) -> float:
    """The share that the winner saves. Only a design outside a default limit gets below 0."""
    if outcome.winner is None:
        return -1.0
    own, best = outcome.chosen[objective.key], outcome.winner[objective.key]
    return float(objective.sense * (own - best) / (own or best or 1))
