"""The blocks of a `size` or `rate` result, in the order in which an engineer wants them."""

from dataclasses import replace

from sizing.output.blocks import Block, Formatter, warnings_block
from sizing.output.summary import (
    basis,
    comparisons,
    design,
    existing_plant,
    limits,
    quotes,
    uncertainty,
)


def brief(formatter: Formatter, most_quotes: int | None = 5) -> dict[str, Block]:
    """The blocks that decide whether to sign, by name."""
    blocks = _main(formatter, limits.margins(formatter, brief=True), most_quotes)
    warnings = (found for found in formatter.answer.warnings if not found.is_minor)
    return _present(blocks | {"warnings": warnings_block(warnings, formatter.display)})


def summary(formatter: Formatter) -> dict[str, Block]:
    """All the blocks that this answer has, by name."""
    blocks = _main(formatter, limits.margins(formatter), None)
    warnings = warnings_block(formatter.answer.warnings, formatter.display)
    last = {"basis": blocks.pop("basis"), "warnings": warnings}
    blocks |= {
        "extremes": comparisons.extremes(formatter),
        "alternatives": comparisons.alternatives(formatter),
        "cases": comparisons.cases(formatter),
        "stages": design.stages(formatter),
        "models": comparisons.models(formatter),
        "emissions": design.emissions(formatter),
        "dimensions": design.dimensions(formatter),
        "costs": design.costs(formatter),
        "duty": design.duty(formatter),
    }
    return _present(blocks | last)


def _main(formatter: Formatter, margins: Block, most_quotes: int | None) -> dict[str, Block]:
    shortfall = limits.shortfall(formatter)
    return {
        "acceptance": limits.acceptance(formatter),
        "layout": design.layout(formatter),
        "range": uncertainty.prediction_range(formatter),
        "limits": replace(
            margins,
            notes=[
                *margins.notes,
                *comparisons.other_stages(formatter),
                *comparisons.fewer(formatter),
                *comparisons.service_hint(formatter),
            ],
        ),
        "shortfall": shortfall
        and replace(shortfall, notes=[*shortfall.notes, *uncertainty.size_analysis(formatter)]),
        "retrofit": existing_plant.retrofit(formatter),
        "fan": existing_plant.fan(formatter),
        "quotes": quotes.quotes(formatter, most_quotes),
        "tests": uncertainty.plant_tests(formatter),
        "basis": basis.basis(formatter),
    }


def _present(blocks: dict[str, Block]) -> dict[str, Block]:
    return {name: block for name, block in blocks.items() if block}
