"""The blocks of a `size` or `rate` result, in the order in which an engineer wants them."""

from sizing.output.blocks import Block, Words, warnings_block
from sizing.output.summary import comparisons, design, limits


def summary(words: Words) -> dict[str, Block]:
    """The blocks that this answer has, by name."""
    blocks = {
        "limits": limits.margins(words),
        "shortfall": limits.shortfall(words),
        "extremes": comparisons.extremes(words),
        "quotes": comparisons.quotes(words),
        "alternatives": comparisons.alternatives(words),
        "cases": comparisons.cases(words),
        "stages": design.stages(words),
        "models": comparisons.models(words),
        "emissions": design.emissions(words),
        "dimensions": design.dimensions(words),
        "costs": design.costs(words),
        "duty": design.duty(words),
        "warnings": warnings_block(words.answer.warnings, words.display),
    }
    return {name: block for name, block in blocks.items() if block}
