"""Grouping the columns of amounts into samples, and naming each sample."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from sizing.reading.cells import text_of
from sizing.reading.sizefile import cells
from sizing.reading.sizefile.amount_column import AmountColumn
from sizing.reading.sizefile.size_column import row_sizes
from sizing.reading.sizefile.table import Table

_SAME_DUST_TOLERANCE = 0.02  # of the mass, between two columns of one sample


@dataclass(eq=False)
class Sample:
    """One dust, with all the columns that describe it, such as its shares and their sum."""

    table: Table
    columns: list[AmountColumn]
    name: str = ""
    summaries: tuple[
        AmountColumn, ...
    ] = ()  # a few points of the same curve, in tables of their own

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

    @property
    def aliases(self) -> set[str]:
        """Other text by which it may be chosen, in lower case."""
        texts = [text for column in self.columns for text in (column.name, *column.labels)]
        texts += [*_table_labels(self.table), self.name.partition(":")[2]]
        return {" ".join(text.casefold().split()) for text in texts}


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
    for sample, name in zip(samples, _names(samples), strict=True):
        sample.name = name
    return samples


def _summarises(short: AmountColumn, full: AmountColumn) -> bool:
    """Whether a much shorter cumulative table lies on the other's curve, to within a class."""
    if not (
        short.is_cumulative
        and full.kind
        and len(short.size_column.sizes) < len(full.size_column.sizes) / 3
    ):
        return False
    curve = np.fmax.accumulate(np.concatenate([[0, 0], full.fraction_finer, [1]]))
    at = np.searchsorted(row_sizes(full.size_column), row_sizes(short.size_column))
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
    return [f"{n} #{i}" if repeats[n.casefold()] > 1 else n for i, n in enumerate(names, 1)]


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
