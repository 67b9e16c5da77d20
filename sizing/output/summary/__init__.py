"""The blocks of a `size` or `rate` result, in the order in which an engineer wants them."""

from dataclasses import replace

from sizing.output.blocks import Block, Words, warnings_block
from sizing.output.summary import comparisons, design, grounds, limits, plant, quotes, trust


def brief(words: Words, most_quotes: int | None = 5) -> dict[str, Block]:
    """The blocks that decide whether to sign, by name."""
    return _present(_main(words, limits.margins(words, brief=True), most_quotes))


def summary(words: Words) -> dict[str, Block]:
    """All the blocks that this answer has, by name."""
    blocks = _main(words, limits.margins(words), None)
    last = {name: blocks.pop(name) for name in ("grounds", "warnings")}
    blocks |= {
        "extremes": comparisons.extremes(words),
        "alternatives": comparisons.alternatives(words),
        "cases": comparisons.cases(words),
        "stages": design.stages(words),
        "models": comparisons.models(words),
        "emissions": design.emissions(words),
        "dimensions": design.dimensions(words),
        "costs": design.costs(words),
        "duty": design.duty(words),
    }
    return _present(blocks | last)


def _main(words: Words, margins: Block, most_quotes: int | None) -> dict[str, Block]:
    return {
        "range": trust.likely_range(words),
        "limits": replace(margins, notes=[*margins.notes, *comparisons.fewer(words)]),
        "shortfall": limits.shortfall(words),
        "retrofit": plant.retrofit(words),
        "fan": plant.fan(words),
        "quotes": quotes.quotes(words, most_quotes),
        "tests": trust.plant_tests(words),
        "grounds": grounds.grounds(words),
        "warnings": warnings_block(words.answer.warnings, words.display),
    }


def _present(blocks: dict[str, Block]) -> dict[str, Block]:
    return {name: block for name, block in blocks.items() if block}
