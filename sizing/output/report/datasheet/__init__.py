"""The datasheet to issue: a sheet of process data and a sheet of drawings.

It goes to clients and vendors, so it holds no price, quote or scenario text.
"""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from sizing.errors import InputError
from sizing.output.blocks import UNKNOWN_SHAPE, Formatter
from sizing.output.files import replacing
from sizing.output.report import TEMPLATES, page_title_block
from sizing.output.report.arrangement import arrangement_svg
from sizing.output.report.datasheet import tables
from sizing.output.report.datasheet.fitting import fit
from sizing.output.report.datasheet.notes import notes
from sizing.output.report.drawing import Drawing
from sizing.output.report.duties import duty_tables
from sizing.output.summary.design import dimensions, layout
from sizing.output.summary.headline import headline, verdict
from sizing.output.summary.limits import acceptance, faults
from sizing.output.summary.uncertainty import prediction_range
from sizing.physics.metrics import Depends
from sizing.problem.limits import Limit
from sizing.studies.answer import Answer
from sizing.studies.enquiry import feed_conditions
from sizing.version import __version__

_NO_DESIGN = "no design meets the limits, so there is none to describe; relax one"
_ARRANGEMENT_PIXELS, _ARRANGEMENT_NOTES = 860, 70  # across 190 mm, which sets its text at 7.5 pt


def write_datasheet(formatter: Formatter, path: Path) -> None:
    """Write the datasheet, whole or not at all."""
    if formatter.answer.design is None:
        raise InputError(f"{path}: {_NO_DESIGN}")
    page = datasheet_html(formatter)
    with replacing(path) as scratch:
        scratch.write_text(page, encoding="utf-8")


def datasheet_html(formatter: Formatter) -> str:
    """The datasheet, as one page that needs nothing else."""
    if formatter.answer.design is None:
        raise InputError(f"datasheet: {_NO_DESIGN}")
    issued = Formatter(_without_commerce(formatter.answer), formatter.display.units)
    answer, display = issued.answer, issued.display
    assert answer.design
    conditions = feed_conditions(answer.scenario, answer.problem.limits)
    fields, long_notes = page_title_block(answer.scenario)
    sections = [
        *duty_tables(list(conditions.values()), display),
        *([block] for block in tables.performance(issued, conditions)),
        [acceptance(formatter)],
        [prediction_range(issued)],
        [tables.construction(issued)],
        [tables.stages(issued)],
    ]
    sections = [row for row in sections if any(row)]
    bank, misses = headline(issued).answer, _misses(formatter, issued)
    if first := formatter.first_stage(formatter.answer.best_row or {}):
        bank = f"{first}, then {bank}"
    outcome = verdict(formatter, with_objective=False)
    outcome = outcome[0].upper() + outcome[1:]
    result = f"{outcome}: {misses}." if misses else f"{outcome}."
    all_notes = [*notes(formatter, issued), *long_notes]
    fitted = fit(fields, bank, result, sections, all_notes)
    is_drawn = answer.candidate.has_known_shape
    return TEMPLATES.get_template("datasheet/datasheet.html").render(
        fields=fields,
        bank=bank,
        result=result,
        short_result=f"{outcome}.",
        fails=formatter.answer.status == "fail",
        sections=sections,
        notes=all_notes,
        fitted=fitted,
        arrangement=_arrangement(issued, fitted.arrangement_height),
        layout=layout(issued).notes[0],
        drawing=is_drawn
        and Drawing(answer.candidate.shape, answer.design.diameter, display.scale("length")),
        dimensions=dimensions(issued),
        unknown_shape=UNKNOWN_SHAPE,
        version=__version__,
    )


def _arrangement(issued: Formatter, height: int) -> str:
    """The general arrangement for the sheet's width and this height in mm, with its notes."""
    pixels = _ARRANGEMENT_PIXELS * height // 190
    return arrangement_svg(issued, _ARRANGEMENT_PIXELS, pixels - _ARRANGEMENT_NOTES)


def _is_commercial(limit: Limit) -> bool:
    return limit.metric.depends is Depends.COST or limit.source == "quote"


def _without_commerce(answer: Answer) -> Answer:
    """The answer's bank as a rating, with no limit on money and no vendor's name.

    A rating has no savings, rivals or objective, so what is worked out from it can't show them.
    """
    assert answer.design
    problem, candidate = answer.problem, answer.candidate
    candidates = list(problem.candidates)
    if candidate.quote:
        name = "cyclones" if candidate.has_known_shape else "cyclones of the maker's own type"
        unnamed = replace(candidate.quote, vendor=name, model="")
        candidates[answer.design.candidate] = replace(candidate, quote=unnamed)
    limits = tuple(limit for limit in problem.limits if not _is_commercial(limit))
    problem = replace(problem, candidates=tuple(candidates), limits=limits)
    return Answer(answer.scenario, problem, answer.printable(answer.design), None)


def _misses(formatter: Formatter, issued: Formatter) -> str:
    """Each stated limit that is missed, as far as the datasheet may show it."""
    misses = [faults(issued, issued.answer.failed)] if issued.answer.failed else []
    if any(_is_commercial(check.limit) for check in formatter.answer.failed):
        misses.append("a commercial limit, which this datasheet does not show")
    return "; ".join(misses)
