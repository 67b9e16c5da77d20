"""The parts of the page, as HTML. The text and the figures are the summary's own."""

from __future__ import annotations

import re
from dataclasses import replace
from pathlib import Path
from typing import Any

from jinja2 import FileSystemLoader

from sizing.errors import InputError
from sizing.output import report
from sizing.output.blocks import Block, Formatter, warnings_block
from sizing.output.display import printable
from sizing.output.relaxations import changes
from sizing.output.report.drawing import Drawing
from sizing.output.summary import brief, summary
from sizing.output.summary.headline import headline
from sizing.physics.metrics import METRICS
from sizing.reading.files import MEGABYTE
from sizing.reading.sheets import MAX_MEGABYTES
from sizing.studies.enquiry import enquiry
from sizing.web import charts, fields, uploads
from sizing.web.downloads import DOWNLOADS
from sizing.web.fields import State
from sizing.web.form import Form
from sizing.web.recent import PageAnswer

_FOLDERS = [Path(__file__).with_name("templates"), Path(report.__file__).parent]
_TEMPLATES = report.TEMPLATES.overlay(loader=FileSystemLoader(_FOLDERS))
_FLAG = re.compile(r" \(--[^()]+\)")
_COMPARED = ("efficiency", "pressure_drop", "power", "emission_rate", "capital_cost", "annual_cost")


def page(form: Form) -> str:
    """The form, with FILE's values, and room for the answer."""
    return _TEMPLATES.get_template("page.html").render(
        fields=fields,
        start=form.start,
        file=Path(form.file).name,
        name=form.loaded.name,
        most_bytes=MAX_MEGABYTES * MEGABYTE,
        has_other_sizes=not any(key.startswith("dust.sizes.") for key in form.start),
    )


def file_parts(form: Form, state: State) -> dict[str, str]:
    """The parts that show the uploaded files, even when there is no answer."""
    lab, quotes = (
        uploads.lab_file_card(form.uploads, state),
        uploads.quote_files_card(form.uploads, state),
    )
    return _parts("files.html", lab=lab, quotes=quotes, state=state)


def answer_parts(form: Form, now: PageAnswer, pinned: PageAnswer | None) -> dict[str, str]:
    """The parts that are updated at once after each change."""
    number, state, formatter = now
    answer, scale = formatter.answer, formatter.display.scale("length")
    blocks = {
        name: replace(block, notes=[*map(_reworded, block.notes)])
        for name, block in brief(formatter, None).items()
    }
    return _parts(
        "answer.html",
        number=number,
        head=headline(formatter),
        answer=answer,
        blocks=blocks,
        bars=charts.range_bars(formatter),
        drawing=answer.design
        and answer.candidate.has_known_shape
        and Drawing(answer.candidate.shape, answer.design.diameter, scale),
        relaxations=[
            (change, formatter.bank(change.design_row), form.with_overrides(state, change.settings))
            for change in changes(answer, formatter.display)
        ],
        comparison=pinned and _comparison(pinned, now),
        downloads={
            name: d.label for name, d in DOWNLOADS.items() if answer.design or not d.needs_design
        },
    )


def later_parts(form: Form, now: PageAnswer) -> dict[str, str]:
    """The front and the other tables, which take longer."""
    formatter, front, why_not = now.formatter, None, ""
    try:
        front = charts.front_chart(form.scenario(now.state), formatter)
    except InputError as error:
        why_not = str(error)
    shown = brief(formatter)
    tables = [
        block for name, block in summary(formatter).items() if name not in shown or name == "limits"
    ]
    return _parts(
        "later.html",
        front=front,
        why_not=why_not,
        tables=tables,
        enquiry_warnings=_enquiry_warnings(formatter),
    )


def _enquiry_warnings(formatter: Formatter) -> Block:
    """What `enquiry` would warn of, beyond the answer's own warnings."""
    # Uploaded quotes answer the duty on the page, so `enquiry_duty` doesn't apply.
    known = {"enquiry_duty", *(warning.code for warning in formatter.answer.warnings)}
    own = (
        warning
        for warning in enquiry(formatter.answer.scenario).warnings
        if warning.code not in known
    )
    return replace(warnings_block(own, formatter.display), title="Before you send the enquiry")


def faults(error: InputError, state: State) -> list[dict[str, str]]:
    """The error's messages, each with the field that it belongs beside."""
    placed = (fields.place(problem, state) for problem in error.problems)
    return [{"field": k, "label": fields.LABELS[k], "text": _reworded(text)} for k, text in placed]


def _parts(template: str, **values: Any) -> dict[str, str]:
    """Each `part_ID` that a template sets, by the id of the element that it fills."""
    exported = vars(_TEMPLATES.get_template(template).make_module(values))
    return {name[5:]: html.strip() for name, html in exported.items() if name.startswith("part_")}


def _reworded(text: str) -> str:
    """A message without its references to flags and sections, for which the page has fields."""
    return _FLAG.sub("", printable(text)).replace("under [cost]", "under Prices")


def _comparison(pinned: PageAnswer, now: PageAnswer) -> Block:
    """The two answers side by side, below the inputs in which they differ."""
    formatter = now.formatter
    both = Formatter(pinned.formatter.answer, formatter.display.units), formatter
    rows = [
        [label, *(each.state.get(key) or "-" for each in (pinned, now)), ""]
        for key, label in fields.LABELS.items()
        if key not in (fields.REST, fields.QUOTES) and pinned.state.get(key) != now.state.get(key)
    ]
    banks = [each.bank(row) if (row := each.answer.design_row) else "No design" for each in both]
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
