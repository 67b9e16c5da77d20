"""Grouping the columns of amounts into samples, and naming and numbering each sample."""

from __future__ import annotations

import math
import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from sizing.reading.cells import text_of
from sizing.reading.sizefile import cells, keywords
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.size_column import row_sizes
from sizing.reading.sizefile.table import Table, is_much_shorter

_SAME_DUST_TOLERANCE = 0.02  # of the mass, between two columns of one sample
_USUAL_PERCENTILES = {1, 3, 5, 10, 16, 25, 50, 75, 84, 90, 95, 97, 98, 99}


@dataclass(eq=False)
class Sample:
    """One dust, with all the columns that describe it, such as its shares and their sum."""

    table: Table
    columns: list[AmountColumn]
    name: str = ""
    summaries: tuple[AmountColumn, ...] = ()  # a few points of the same curve, in other tables
    # Its position and name among all that was found, and those of any weaker reading that it
    # stands for. Stored scenarios hold these, so a weaker reading is never left out of the count.
    listed_as: tuple[tuple[int, str], ...] = ()

    @property
    def position(self) -> int:
        """The position, from 1, that is shown for it."""
        return min(self.listed_as)[0]

    @property
    def main(self) -> AmountColumn:
        """The column to read: the amounts by class, unless a cumulative one shows more dust."""
        by_class = next((c for c in self.columns if c.kind and not c.is_cumulative), None)
        curves = (column for column in self.columns if column.is_cumulative)
        curve = min(curves, key=lambda column: column.is_weighed, default=None)
        if (
            by_class
            and curve
            and fit_to_cumulative(by_class, curve, whole=True)[0] > _SAME_DUST_TOLERANCE
        ):
            return curve
        return by_class or curve or self.columns[0]

    def answers_to(self, name: str) -> bool:
        """Whether this folded name is one of its labels, or a title or label of its table."""
        texts = [text for column in self.columns for text in _labels(column)]
        texts += [*_table_labels(self.table), self.name.partition(":")[2]]
        return name in map(fold, texts)

    def was_called(self, name: str) -> bool:
        """Whether this folded name is its heading joined to text above it.

        Releases 1.0.0 and 1.1.0 made such names out of titles, or out of a misread first row.
        """
        name, _, position = name.partition(" #") if re.search(r" #\d+$", name) else (name, "", "")
        own = {fold(text) for column in self.columns for text in _labels(column)}
        grid, top = self.table.size_column.grid, self.table.size_column.header.top
        places = [(top - up, c.cell_range.column) for c in self.columns for up in range(7)]
        above = {fold(text_of(grid.cell(*place))) for place in places}
        rest = f" {name} "
        for text in sorted(own | above | {*map(fold, _table_labels(self.table))}, key=len)[::-1]:
            rest = rest.replace(f" {text} ", " ")
        return not rest.strip() and position in ("", *(str(at) for at, _ in self.listed_as))


def fold(name: str) -> str:
    """A name in lower case with single spaces."""
    return " ".join(name.casefold().split())


def _labels(column: AmountColumn) -> tuple[str, ...]:
    """A column's name and heading cells. Release 1.0.0 called an unnamed row a column too."""
    return column.name, *column.labels, f"column {column.cell_range.column + 1}"


def fit_to_cumulative(
    by_class: AmountColumn, curve: AmountColumn, *, whole: bool = False
) -> tuple[float, str]:
    """The best fit of amounts by class to a cumulative column.

    Returns the largest difference as a fraction of the mass, and the edge that the sizes then are
    ("lower" or "upper"). Unless `whole`, amounts that do not add up may leave out the fines, which
    the cumulative column shows.
    """
    listed, known = np.nancumsum(np.append(0.0, by_class.values)), ~np.isnan(curve.fraction_finer)
    passing, fits = curve.fraction_finer[known], []
    for edge, below in (("upper", listed[1:][known]), ("lower", listed[:-1][known])):
        fits.append((float(np.abs(below / (listed[-1] or 1) - passing).max()), edge))
        if not whole and by_class.kind != "shares" and (span := below[-1] - below[0]):
            is_weighed = by_class.kind == "weighed" and len(passing) > 3
            scale = (passing[-1] - passing[0]) / span if is_weighed else 0.01
            fits.append(
                (float(np.abs((below - below[0]) * scale + passing[0] - passing).max()), edge)
            )
    return min(fits, key=lambda fit: fit[0])


def group_samples(tables: list[Table]) -> list[Sample]:
    """The samples in these tables: each dust once, however many columns describe it."""
    samples: list[Sample] = []
    by_sizes: dict[tuple[cells.Size, ...], list[Sample]] = defaultdict(list)
    seen: Counter[object] = Counter()
    for table in tables:
        sizes = tuple(table.size_column.sizes)
        alike = by_sizes[sizes]
        for column in table.amounts:
            # A sample's columns stand together, or in the same order within each kind.
            occurrence = seen[sizes, _form(column)]
            seen[sizes, _form(column)] += 1
            near = [
                (_difference_from_sample(s, column), s)
                for s in (*alike[occurrence : occurrence + 1], *alike[:-4:-1])
            ]
            difference, closest = min(near, key=lambda pair: pair[0], default=(1.0, None))
            if closest and difference < _SAME_DUST_TOLERANCE:
                closest.columns.append(column)
            else:
                samples.append(Sample(table, [column]))
                alike.append(samples[-1])
    for sample in samples[:20]:
        if whole := next((s for s in samples[:20] if _summarises(sample.main, s.main)), None):
            whole.summaries += (sample.main,)
            samples.remove(sample)
    for position, sample in enumerate(samples, 1):
        sample.listed_as = ((position, ""),)
    for sample, name in zip(samples, _names(samples), strict=True):
        sample.name, sample.listed_as = name, ((sample.position, name),)
    return _without_weak_readings(samples)


def _without_weak_readings(samples: list[Sample]) -> list[Sample]:
    """The samples, less the densities and summaries that only restate another of them."""
    longest = max((s.table for s in samples), key=lambda t: len(t.size_column.sizes), default=None)
    doubtful = [s for s in samples if longest and _may_be_weak(s, longest)]
    strong = [s for s in samples if s not in set(doubtful)] if doubtful else []
    by_line = {(s.main.cell_range.grid.wide, s.main.cell_range.column): s for s in strong}
    dropped = set()
    for weak in doubtful:
        same_row = by_line.get((True, weak.main.cell_range.column))
        if full := same_row or _restated(weak, strong[:200]):
            full.listed_as += weak.listed_as
            dropped.add(weak)
    if not dropped:
        return samples
    samples = sorted((s for s in samples if s not in dropped), key=lambda s: s.position)
    for sample, name in zip(samples, _names(samples), strict=True):
        if not name.isdecimal() or not 0 < int(name) <= len(samples) + len(dropped):
            sample.name = name  # a small number would be taken for a position
    return samples


def _may_be_weak(sample: Sample, longest: Table) -> bool:
    return (
        _is_headed_density(sample)
        or _is_percentile_block(sample.main)
        or is_much_shorter(sample.table, longest, 2)
    )


def _is_headed_density(sample: Sample) -> bool:
    return all(
        keywords.ANY_DENSITY.search(c.heading)
        and not (c.is_headed_cumulative or (c.is_cumulative and keywords.other_words(c.heading)))
        for c in sample.columns
    )


def _is_percentile_block(column: AmountColumn) -> bool:
    """Whether the amounts are round per cents, such as 10, 50 and 90, each before its size."""
    is_first = column.cell_range.column < column.size_column.cell_range.column
    return is_first and {50} < set(column.filled.tolist()) <= _USUAL_PERCENTILES


def _restated(weak: Sample, strong: list[Sample]) -> Sample | None:
    """The sample that a density, a block of percentiles or a few classes describe, if any."""
    column = weak.main
    if _is_headed_density(weak):
        curves = [s for s in strong if any(c.is_cumulative for c in s.columns)]
        curves = [s for s in curves if s.table.size_column.sizes == column.size_column.sizes]
        words = set(column.heading.split())

        def nearness(sample: Sample) -> tuple[int, int]:
            # Where the density comes first in the file, its own curve is the one after it.
            step = sample.position - weak.position
            is_own_side = (step > 0) == (curves[0].position > 1)
            return len(words & {*sample.main.heading.split()}), is_own_side - 2 * abs(step)

        return max(curves, key=nearness, default=None)
    if _is_percentile_block(column) and len(strong) == 1:
        return strong[0]
    # Short tables that are headed as the full one is, or have a sample's name, are other dusts.
    others = [s for s in strong if s.table is not weak.table and s.main.heading != column.heading]
    if keywords.other_words(column.heading) and not _is_percentile_block(column):
        others = [s for s in strong if s.table is not weak.table and s.main.name == column.name]
    elif _has_ranges(weak):
        others += [s for s in strong if s not in others and not _has_ranges(s)]
    fitting = [s for s in others if _lies_on(column, s.main)]
    return fitting[0] if len(fitting) == 1 else None


def _has_ranges(sample: Sample) -> bool:
    return any(0 < size.lower < size.upper < math.inf for size in sample.table.size_column.sizes)


def _summarises(short: AmountColumn, full: AmountColumn) -> bool:
    """Whether a much shorter cumulative table lies on the other's curve, to within a class."""
    is_short = len(short.size_column.sizes) < len(full.size_column.sizes) / 3
    return short.is_cumulative and is_short and _lies_on(short, full)


def _lies_on(short: AmountColumn, full: AmountColumn) -> bool:
    """Whether one column's amounts lie on the other's curve, to within a class."""
    if not (short.kind and full.kind):
        return False
    curve = np.fmax.accumulate(np.concatenate([[0, 0], full.fraction_finer, [1]]))
    sizes = row_sizes(short.size_column)
    if not short.is_cumulative:  # the running total is at the top of each class
        sizes = np.array([size.upper for size in short.size_column.sizes])
    scales = [c.size_column.metres_per_unit for c in (short, full)]
    sizes = sizes * (scales[0] / scales[1] if scales[0] and scales[1] else 1)
    at = np.searchsorted(row_sizes(full.size_column), sizes)
    is_off = (short.fraction_finer < curve[at] - 0.005) | (
        short.fraction_finer > curve[at + 2] + 0.005
    )
    return not is_off.any()


def _form(column: AmountColumn) -> object:
    """How a column states its amounts. Two of one form are two samples, however alike."""
    is_fraction = column.kind != "weighed" and column.filled.max(initial=0) <= 1.005
    return column.kind, is_fraction, column.is_weighed, column.tare is None


def _difference_from_sample(sample: Sample, column: AmountColumn) -> float:
    """The difference between a column and a sample; 1 if it can't be part of the sample."""
    if not len(column.filled) or any(_form(other) == _form(column) for other in sample.columns):
        return 1.0
    return min(_difference(other, column) for other in sample.columns)


def _difference(one: AmountColumn, other: AmountColumn) -> float:
    """The largest difference between two columns' cumulative fractions."""
    first, second = sorted((one, other), key=lambda column: column.is_cumulative)
    if first.is_cumulative != second.is_cumulative:
        return fit_to_cumulative(first, second)[0] if len(first.filled) else 1.0
    if not (first.kind and second.kind):
        return 1.0
    return float(np.nan_to_num(np.abs(first.fraction_finer - second.fraction_finer)).max())


def _names(samples: list[Sample]) -> list[str]:
    """A distinct name for each sample: its heading, a label before its row, or a title."""
    names = [sample.columns[0].name for sample in samples]
    if samples and samples[0].table.size_column.grid.wide and len(samples) > 1:
        labels = [sample.columns[0].labels for sample in samples]
        is_position = names == [str(position + 1) for position in range(len(names))]
        if is_position or len(set(names)) < len(names):
            apart = _most_distinct(labels, words_only=True)
            apart = apart if any(apart) or is_position else _most_distinct(labels)
            header = samples[0].table.size_column.header
            keeps_name = header.has_names and not is_position
            names = [
                f"{name} {other}" if keeps_name and other not in ("", name) else other or name
                for name, other in zip(names, apart, strict=True)
            ]
    counts = Counter(sample.table for sample in samples)
    is_told_apart = (
        samples and samples[0].table.size_column.grid.wide and len({*names}) == len(names)
    )
    if len(counts) > 1 and not is_told_apart:
        titles = dict(zip(counts, _most_distinct([*map(_table_labels, counts)]), strict=True))
        names = [
            " ".join(filter(None, (title, name))) if counts[s.table] > 1 else title or name
            for s, name in zip(samples, names, strict=True)
            for title in [titles[s.table]]
        ]
    repeats = Counter(name.casefold() for name in names)
    pairs = zip(names, samples, strict=True)
    return [f"{n} #{s.position}" if repeats[n.casefold()] > 1 else n for n, s in pairs]


def _most_distinct(labels: list[tuple[str, ...]], *, words_only: bool = False) -> tuple[str, ...]:
    """One label for each, from the place where all have one and most differ."""
    places = [place for place in zip(*labels, strict=False) if all(place) and len(set(place)) > 1]
    worded = [place for place in places if re.search(r"[^\W\d]", "".join(place))]
    places = worded if words_only else places
    return max(places, key=lambda place: len(set(place)), default=("",) * len(labels))


def _table_labels(table: Table) -> tuple[str, ...]:
    """What may tell a table from others: a label beside all its sizes, or a title above."""
    cell_range, beside = table.size_column.cell_range, []
    for column in (
        () if cell_range.grid.wide else (cell_range.column - 1, cell_range.column + 1, *range(12))
    ):
        first, *rest = (
            cell_range.grid.cell(row, column) for row in (*cell_range.rows[:3], cell_range.rows[-1])
        )
        beside.append(text_of(first) if set(rest) <= {first, ""} else "")
    return (*beside, *table.size_column.header.titles)
