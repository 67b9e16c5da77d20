"""A result as HTML: the datasheet, and the short summary that a notebook shows."""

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
from sizing.output.report.drawing import Drawing
from sizing.output.summary import brief, summary
from sizing.output.summary.headline import headline
from sizing.problem.input_files import self_contained
from sizing.scenario.scenario import Scenario
from sizing.version import __version__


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


def report_html(formatter: Formatter) -> str:
    """The datasheet: one page that needs nothing else."""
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
    return TEMPLATES.get_template("report.html").render(
        name=answer.scenario.name or "Cyclone bank",
        head=headline(formatter),
        blocks=summary(formatter),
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
    """Write the datasheet, whole or not at all."""
    page = report_html(formatter)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8")
