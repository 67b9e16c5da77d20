"""The parts of the page, as HTML. The text and the figures are the summary's own."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader

from sizing.errors import InputError
from sizing.output import report
from sizing.output.blocks import Aside, Block, Formatter, warnings_block
from sizing.output.relaxations import changes
from sizing.output.report.arrangement import arrangement_svg
from sizing.output.report.drawing import Drawing
from sizing.output.summary import brief, comparisons, limits, summary
from sizing.output.summary.headline import headline
from sizing.physics.metrics import METRICS, Depends
from sizing.reading.files import MEGABYTE
from sizing.reading.sheets import MAX_MEGABYTES
from sizing.studies.answer import rate
from sizing.studies.enquiry import enquiry
from sizing.studies.limit_checks import room
from sizing.studies.sensitivity import DEFAULT_STEP
from sizing.web import bids, charts, fields, project, studies
from sizing.web.downloads import DOWNLOADS
from sizing.web.edits import with_overrides
from sizing.web.faults import LABELS, reworded
from sizing.web.form import Form
from sizing.web.inputs import Inputs
from sizing.web.recent import PageAnswer
from sizing.web.state import JOBS, RATED, State

_FOLDERS = [Path(__file__).with_name("templates"), Path(report.__file__).parent]
_TEMPLATES = report.TEMPLATES.overlay(loader=FileSystemLoader(_FOLDERS), auto_reload=False)
_COMPARED = ("efficiency", "pressure_drop", "power", "emission_rate", "capital_cost", "annual_cost")
Parts = dict[str, str]  # HTML by the id of the element that it fills


def page(start: State) -> str:
    """The start screen, and room for the form and the answer."""
    return _TEMPLATES.get_template("page.html").render(
        start=start,
        jobs={label: project.NEW_JOBS[job] for job, label in JOBS.items()},
        examples=project.example_titles(),
        most_bytes=MAX_MEGABYTES * MEGABYTE,
    )


def form_parts(form: Form, now: PageAnswer | None, problems: Sequence[str]) -> dict[str, Any]:
    """The form with any faults beside their fields, and what is still needed for an answer."""
    needed, missing = form.needed(), form.missing_files()
    if needed:  # an empty field is no fault while the page is still asking for it
        problems = [each for each in problems if not _is_about_an_empty_field(each, needed)]
    inputs = Inputs(form, now and now.formatter, problems)
    values = {"needed": needed, "missing": missing, "labels": LABELS, "fields": fields}
    parts = _parts("form.html", inputs=inputs, state=form.state, **values)
    return {"parts": parts, "faults": [fault._asdict() for fault in inputs.faults]}


def _is_about_an_empty_field(problem: str, needed: dict[str, str]) -> bool:
    key, _, message = problem.partition(": ")
    is_of_the_bank = key.startswith("design") and any(each.startswith("design") for each in needed)
    return "is missing" in message and (key in needed or key.startswith("dust") or is_of_the_bank)


def answer_parts(now: PageAnswer, pinned: PageAnswer | None) -> Parts:
    """The parts that are updated at once after each change."""
    number, form, formatter = now
    answer, scale = formatter.answer, formatter.display.scale("length")
    blocks = brief(formatter, None) | {"cases": comparisons.cases(formatter)}
    awarded = answer.scenario.design and answer.scenario.design.quote
    if answer.search and awarded and answer.scenario.tests:
        blocks["acceptance"] = _acceptance(formatter)
    columns = bids.side_by_side(formatter)
    if columns and len(columns["columns"]) == len(
        answer.quotes
    ):  # they say all that its table does
        columns["notes"] = [reworded(n) for n in blocks.pop("quotes").notes if n[:2] != "- "]
    # Advice stands below the warnings, so that they stay in view on a laptop.
    advice = [note for note in blocks.get("limits", Block()).notes if isinstance(note, Aside)]
    if advice:
        notes = [note for note in blocks["limits"].notes if note not in advice]
        blocks |= {"limits": replace(blocks["limits"], notes=notes)}
        blocks |= {"advice": Block("What a change would save", notes=advice)}
    is_drawn = answer.design and answer.candidate.has_known_shape
    return _parts(
        "answer.html",
        number=number,
        head=headline(formatter),
        answer=answer,
        rated=form.state.get(RATED, ""),
        example=form.state.get("example"),
        job=form.state.get("job"),
        blocks={k: replace(b, notes=[*map(reworded, b.notes)]) for k, b in blocks.items() if b},
        governing=_governing_case(formatter),
        arrangement=arrangement_svg(formatter, 420, 400),
        bars=charts.range_bars(formatter),
        grade=charts.grade_curve(formatter),
        fan=charts.fan_curve(formatter),
        bids=columns,
        drawing=is_drawn
        and answer.design
        and Drawing(answer.candidate.shape, answer.design.diameter, scale),
        relaxations=[
            (change, formatter.bank(change.design_row), with_overrides(form, change.settings))
            for change in changes(answer, formatter.display)
        ],
        comparison=pinned and _comparison(pinned, now),
        downloads={
            name: d.label for name, d in DOWNLOADS.items() if answer.design or not d.needs_design
        },
    )


def _acceptance(formatter: Formatter) -> Block:
    """The awarded bid's acceptance test, for an answer that ranks all the bids."""
    with suppress(InputError):
        rating = Formatter(rate(formatter.answer.asked), formatter.display.units)
        if block := limits.acceptance(rating):
            head = headline(rating)
            return replace(block, notes=[f"{head.answer}. {head.context}.", *block.notes])
    return Block()


def _governing_case(formatter: Formatter) -> str:
    """The case in which a limit fails or governs or, failing that, has the least margin."""
    answer = formatter.answer
    if not answer.cases:
        return ""
    own = [c for c in answer.checks if c.limit.metric.depends in (Depends.FLOW, Depends.DUST)]
    checks = [c for c in own if c in answer.failed] or [check for check in own if check.saving]
    words = "Governing case"
    if not checks:
        stated = [check for check in own if check.met is not None and not check.limit.default]
        checks = sorted(stated, key=lambda check: room(check) / (check.limit.bound or 1))[:1]
        words = "No case governs. Nearest to a limit"
    named = (f"{check.case or 'the base duty'} ({check.limit.metric.phrase})" for check in checks)
    return f"{words}: {', '.join(dict.fromkeys(named))}" if checks else ""


def table_parts(now: PageAnswer) -> Parts:
    """The other tables, and the controls of the studies."""
    formatter, varied = now.formatter, fields.field_at(now.form.state.get("vary.key", ""))
    shown = brief(formatter).keys() - {"limits", "warnings"}
    return _parts(
        "tables.html",
        tables=[block for name, block in summary(formatter).items() if name not in shown],
        enquiry_warnings=_enquiry_warnings(formatter),
        has_design=formatter.answer.design is not None,
        metrics=studies.known_metrics(formatter),
        defaults=studies.DEFAULTS | {"vary.metric": studies.varied_metric(formatter)},
        variable=studies.variable_inputs(now),
        usual_values=studies.usual_values(now, varied) if varied else "",
        has_sensitivity=bool(now.form.state.get("sensitivity")),
        default_step=DEFAULT_STEP,
    )


def _study(name: str, chart: Callable[[PageAnswer], Any]) -> Callable[[PageAnswer], Parts]:
    def parts(now: PageAnswer) -> Parts:
        macros: Any = _TEMPLATES.get_template("studies.html").module
        try:
            found = chart(now)
        except InputError as error:
            return {name: macros.refusal(reworded(str(error)))}
        return {name: getattr(macros, name)(found) if found else ""}

    return parts


# What takes longer than the answer, in the order in which the page asks for it.
LATER = {
    "tables": table_parts,
    "front": _study("front", studies.front_chart),
    "varied": _study("varied", studies.varied_chart),
    "tornado": _study("tornado", studies.sensitivity_chart),
}


def _enquiry_warnings(formatter: Formatter) -> Block:
    """What `enquiry` would warn of, beyond the answer's own warnings."""
    known = {warning.code for warning in formatter.answer.warnings}
    try:
        own = [
            found for found in enquiry(formatter.answer.asked).warnings if found.code not in known
        ]
    except InputError:
        return Block()
    return replace(warnings_block(own, formatter.display), title="Before you send the enquiry")


def _parts(template: str, **values: Any) -> Parts:
    """Each `part_ID` that a template sets, by the id of the element that it fills."""
    exported = vars(_TEMPLATES.get_template(template).make_module(values))
    return {name[5:]: html.strip() for name, html in exported.items() if name.startswith("part_")}


def _comparison(pinned: PageAnswer, now: PageAnswer) -> Block:
    """The two answers side by side, below the inputs in which they differ."""
    formatter = now.formatter
    both = Formatter(pinned.formatter.answer, formatter.display.units), formatter
    then, typed = ({**a.form.typed, fields.LAB: a.form.size_file} for a in (pinned, now))
    rows = [
        [
            field.full_label if field else LABELS[key],
            then.get(key) or "-",
            typed.get(key) or "-",
            "",
        ]
        for key in then | typed
        if then.get(key) != typed.get(key)
        for field in [fields.field_at(key)]
    ]
    banks = [each.bank(row) if (row := each.answer.best_row) else "No design" for each in both]
    rows.append(["Bank", *banks, ""])
    for metric in (METRICS[name] for name in _COMPARED):
        figures = [
            each.figure(r, metric.name) if (r := each.answer.design_row) else "-" for each in both
        ]
        old, new = (r[metric.key] if (r := each.answer.design_row) else None for each in both)
        is_alike = metric.kind != "money" or both[0].display.currency == formatter.display.currency
        change = ""
        if old and new is not None and is_alike:
            is_share = metric.kind == "share"
            change = (
                f"{(new - old) * 100:+z.1f} points"
                if is_share
                else f"{(new / old - 1) * 100:+z.1f} %"
            )
        if figures != ["-", "-"]:
            rows.append([metric.label, *figures, change])
    return Block("Against the pinned answer", ("", "Pinned", "Now", "Change"), rows)
