"""The warnings about a reading: what was assumed, and which signs in the file disagree with it."""

import math
from collections.abc import Iterator

from sizing.errors import SIValue, WarningMessage, quoted, warning
from sizing.physics.size_distribution import Distribution
from sizing.reading.cells import text_of
from sizing.reading.shares import whole_of
from sizing.reading.sizefile import cells, keywords, sieves
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.distribution import (
    STATED_TOLERANCE,
    SizeConvention,
    percentile_mismatch,
)

_SIZES = {"lower": "lower edges", "upper": "upper edges", "mid": "mid sizes"}


def reading_warnings(
    name: str, distribution: Distribution, meaning: SizeConvention, stated: dict[int, float]
) -> Iterator[WarningMessage]:
    """Warnings that the class edges are in doubt, or that a stated percentile is not met."""
    if meaning.because is None:
        lower, upper = (abs(median / distribution.median - 1) * 100 for median in meaning.medians)
        yield warning(
            "size_is_assumed",
            f"Nothing in {name} says whether its sizes are lower edges, upper edges or mid sizes. "
            f"They were read as mid sizes; D50 is {lower:.0f} % larger if they are lower edges, "
            f"and {upper:.0f} % smaller if upper, so set size_is.",
        )
    if meaning.opposed_by:
        edge, reason = meaning.opposed_by
        yield warning(
            "size_signs_disagree",
            f"The sizes in {name} were read as {_SIZES[meaning.size_is]} ({meaning.because}), but "
            f"there is also a sign that they are {_SIZES[edge]} ({reason}). Set size_is.",
        )
    for percent, size in stated.items():
        if percentile_mismatch(distribution, {percent: size}) > STATED_TOLERANCE:
            read = SIValue("particle size", distribution.percentile(percent))
            parts = (f"{name} states a D{percent} of ", SIValue("particle size", size))
            advice = ". Check the sample, unit and size_is."
            yield warning("percentile_mismatch", *parts, " but reads as ", read, advice)
            break


def title_warnings(name: str, column: AmountColumn, given: set[str]) -> Iterator[WarningMessage]:
    """Warnings that a title contradicts the reading. A key that was `given` is not in doubt."""
    for key, claim in _contradictions(column):
        if key not in given:
            yield warning(
                "size_signs_disagree",
                f"A title in {name} says {claim}, but the table under it does not. "
                f"{quoted(column.name)} was read by its own headings. If that is wrong, set {key}; "
                "if it is right, keep the reading with cyclone-sizing dust --toml.",
            )


def left_out_warnings(name: str, column: AmountColumn) -> Iterator[WarningMessage]:
    """A warning if the row under a curve's finest size would carry it on, but has no size."""
    grid, (row, at) = column.cell_range.grid, column.cell_range.coordinates[-1]
    label = text_of(grid.cell(row + 1, column.size_column.cell_range.coordinates[-1][1]))
    value = cells.parse_amount(grid.cell(row + 1, at), column.cell_range.decimal or ".")
    if grid.wide or not (value and column.is_cumulative and column.size_column.order[0]):
        return
    step = value - column.filled[0] if column.kind == "retained" else column.filled[0] - value
    is_known = keywords.ROW_LABEL.search(keywords.normalise(label)) or cells.parse_size(label)
    if step > 0 and not (is_known or whole_of(value)) and grid.are_adjacent(row, row + 1):
        yield warning(
            "size_signs_disagree",
            f"In {name}, {grid.location(row + 1, at)} continues the curve, but has no size beside "
            "it and was left out. Give it a size, or name the table's cells with size_cells.",
        )


def _contradictions(column: AmountColumn) -> Iterator[tuple[str, str]]:
    """Each claim of a title that the reading does not follow, with the key that settles it."""
    sizes, header = column.size_column, column.size_column.header
    lines = header.title_lines[-10:]
    if not sizes.in_metres and (own := sizes.metres_per_unit):
        said = (keywords.UNIT_TITLE.search(line) for line in lines)
        units = [unit for found in said if found for unit in keywords.length_units(found[0])]
        if units and not any(math.isclose(unit.factor, own) for unit in units):
            yield "unit", "that the sizes are in another unit"
    if sizes.is_mesh and sieves.series_in_titles(header) not in (None, sizes.series):
        yield "mesh", "that the sieves are of another series"
    if not sizes.is_aerodynamic and any(map(keywords.AERODYNAMIC_TITLE.search, lines)):
        yield "diameter", "that the sizes are aerodynamic"
    if not (sizes.is_radius or "diam" in sizes.heading) and any(
        map(keywords.RADIUS_TITLE.search, lines)
    ):
        yield "scale = 2", "that the sizes are radii"
    if sizes.is_said_to_be_by_number:
        yield "amounts_are", "that the distribution is by number"
    could_be_curve = column.trend and not (column.is_cumulative or column.is_headed_as_amounts)
    if could_be_curve and any(
        keywords.CUMULATIVE.search(line) or keywords.PASSING.search(line) for line in lines
    ):
        yield "amounts_are", "that the amounts are cumulative"
