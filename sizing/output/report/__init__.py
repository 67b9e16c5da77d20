"""A result as HTML: the report, and the short summary that a notebook shows."""

from __future__ import annotations

import re
from pathlib import Path
from typing import Any

import tomli_w
from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from sizing.output.assumptions import ASSUMPTIONS, inputs
from sizing.output.blocks import Block, Formatter
from sizing.output.display import printable
from sizing.output.files import replacing
from sizing.output.report.arrangement import arrangement_svg
from sizing.output.report.drawing import Drawing
from sizing.output.report.duties import duty_tables
from sizing.output.summary import brief, summary
from sizing.output.summary.headline import headline
from sizing.output.title_block import title_block
from sizing.problem.input_files import self_contained
from sizing.scenario.scenario import Scenario
from sizing.studies.enquiry import feed_conditions
from sizing.version import __version__

_MOST_NOTE_CHARACTERS, _MOST_NOTE_LINES = 240, 2  # that a title block has room for
_ARRANGEMENT_HEIGHT = 400  # px, so that one cyclone's views fit on the same page


def _as_text(value: Any) -> Any:
    """A template's value, with any control characters in its text made printable."""
    if isinstance(value, str) and not isinstance(value, Markup):
        return "\n".join(map(printable, value.split("\n")))
    return value


TEMPLATES = Environment(
    loader=FileSystemLoader(Path(__file__).parent),
    autoescape=True,
    undefined=StrictUndefined,
    finalize=_as_text,
    trim_blocks=True,
    lstrip_blocks=True,
)


def toml_text(data: dict[str, Any]) -> str:
    """The data as TOML, with each list of numbers on one line so that it can't fill pages."""
    numbers = re.compile(r'(?m)(?<== \[)\n(?:  (?:[\d.e+-]+|"?inf"?),\n)+(?=\]$)')
    return numbers.sub(lambda found: " ".join(found[0].split())[:-1], tomli_w.dumps(data, indent=2))


def notebook_summary(formatter: Formatter) -> str:
    """The HTML that a notebook shows: the headline and the main blocks."""
    template = TEMPLATES.get_template("notebook.html")
    return template.render(head=headline(formatter), blocks=brief(formatter).values())


def scenario_text(scenario: Scenario, only_quote: int | None = None) -> str:
    """TOML that gives the same answer, and needs no other file."""
    return toml_text(self_contained(scenario, only_quote))


def page_title_block(scenario: Scenario) -> tuple[list[tuple[str, str]], list[str]]:
    """The title block's fields, and the project's notes if they are too long to stand in it."""
    fields, notes = dict(title_block(scenario)), scenario.project.notes or ""
    if len(notes) <= _MOST_NOTE_CHARACTERS and len(notes.splitlines()) <= _MOST_NOTE_LINES:
        return list(fields.items()), []
    fields["Notes"] = "See the project's notes below."
    return list(fields.items()), [f"Project notes: {notes}"]


def _report_blocks(formatter: Formatter) -> dict[str, Block]:
    """The summary's blocks, without the comparisons that have nothing to compare."""
    answer, blocks = formatter.answer, summary(formatter)
    if len(set(answer.extremes.values())) < 2:
        blocks.pop("extremes", None)
    if "models" in blocks and len(blocks["models"].rows) < 2 and not blocks["models"].notes:
        del blocks["models"]
    return blocks


def report_html(formatter: Formatter) -> str:
    """The report: the full calculation, as one page that needs nothing else."""
    from sizing.output.report.pictures import pictures

    answer, scale = formatter.answer, formatter.display.scale("length")
    awarded = answer.candidate.quote if answer.is_award else None
    has_drawing = answer.design and answer.candidate.has_known_shape
    used = inputs(answer.scenario, formatter.display)
    defaults = [
        [key, value if source == "default" else f"{value} ({source})"]
        for key, value, source in used
        if source != "given"
    ]
    fields, long_notes = page_title_block(answer.scenario)
    conditions = list(feed_conditions(answer.scenario, answer.problem.limits).values())
    return TEMPLATES.get_template("report.html").render(
        fields=fields,
        long_notes=long_notes,
        name=answer.scenario.name or "Cyclone bank",
        head=headline(formatter),
        blocks=_report_blocks(formatter),
        duties=duty_tables(conditions, formatter.display) if len(conditions) > 1 else [],
        arrangement=arrangement_svg(formatter, height=_ARRANGEMENT_HEIGHT),
        drawing=has_drawing
        and answer.design
        and Drawing(answer.candidate.shape, answer.design.diameter, scale),
        pictures=pictures(formatter),
        assumptions=Block("Assumptions", notes=[f"- {text}" for text in ASSUMPTIONS]),
        defaults=Block.of_pairs("Defaults used", defaults),
        command="size" if answer.search else "rate",
        scenario=scenario_text(answer.scenario, awarded.position if awarded else None),
        version=__version__,
    )


def write_report(formatter: Formatter, path: Path) -> None:
    """Write the report, whole or not at all."""
    page = report_html(formatter)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8")
