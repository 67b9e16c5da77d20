"""The columns that describe one dust, grouped and named."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from dataclasses import dataclass

import numpy as np

from sizing.reading.cells import text_of
from sizing.reading.sizefile import cells
from sizing.reading.sizefile.columns import Column
from sizing.reading.sizefile.edges import points
from sizing.reading.sizefile.table import Table

_AGREEMENT = 0.02  # of the mass, between two columns of one sample


@dataclass(eq=False)
class Sample:
    """Columns that all describe one dust."""

    table: Table
    columns: list[Column]
    name: str = ""
    summaries: tuple[Column, ...] = ()  # a few points of the same curve, in tables of their own

    @property
    def main(self) -> Column:
        """The one to read: amounts by class, if they hold all the dust."""
        by_class = next((c for c in self.columns if c.kind and not c.is_cumulative), None)
        curves = (column for column in self.columns if column.is_cumulative)
        curve = min(curves, key=lambda column: column.is_weighed, default=None)
        if by_class and curve and edge_between(by_class, curve, whole=True)[0] > _AGREEMENT:
            return curve
        return by_class or curve or self.columns[0]

    @property
    def aliases(self) -> set[str]:
        """Other text by which it may be chosen, in lower case."""
        texts = [text for column in self.columns for text in (column.name, *column.labels)]
        texts += [*_table_labels(self.table), self.name.partition(":")[2]]
        return {" ".join(text.casefold().split()) for text in texts}


def edge_between(by_class: Column, curve: Column, *, whole: bool = False) -> tuple[float, str]:
    """How far apart the two columns are at best, and which edge the sizes then are.

    Unless `whole`, amounts that do not add up may leave out the fines, which the curve shows.
    """
    listed, known = np.nancumsum(np.append(0.0, by_class.values)), ~np.isnan(curve.running)
    passing, fits = curve.running[known], []
    for edge, below in (("upper", listed[1:][known]), ("lower", listed[:-1][known])):
        fits.append((float(np.abs(below / (listed[-1] or 1) - passing).max()), edge))
        if not whole and by_class.kind != "shares" and (span := below[-1] - below[0]):
            is_weighed = by_class.kind == "weighed" and len(passing) > 3
            scale = (passing[-1] - passing[0]) / span if is_weighed else 0.01
            fits.append(
                (float(np.abs((below - below[0]) * scale + passing[0] - passing).max()), edge)
            )
    return min(fits, key=lambda fit: fit[0])


def samples_in(tables: list[Table]) -> list[Sample]:
    """Each dust once, however many columns or tables describe it."""
    samples: list[Sample] = []
    by_sizes: dict[tuple[cells.Size, ...], list[Sample]] = defaultdict(list)
    seen: Counter[object] = Counter()
    for table in tables:
        sizes = tuple(table.axis.sizes)
        alike = by_sizes[sizes]
        for column in table.amounts:
            # A sample's columns stand together, or in the same order within each kind.
            turn = seen[sizes, _form(column)]
            seen[sizes, _form(column)] += 1
            near = [(_misfit(s, column), s) for s in (*alike[turn : turn + 1], *alike[:-4:-1])]
            unmet_assumption, twin = min(near, key=lambda pair: pair[0], default=(1.0, None))
            if twin and unmet_assumption < _AGREEMENT:
                twin.columns.append(column)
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


def _summarises(few: Column, many: Column) -> bool:
    """Whether a much shorter cumulative table lies on the other's curve, to within a class."""
    if not (few.is_cumulative and many.kind and len(few.axis.sizes) < len(many.axis.sizes) / 3):
        return False
    curve = np.fmax.accumulate(np.concatenate([[0, 0], many.running, [1]]))
    at = np.searchsorted(points(many.axis), points(few.axis))
    is_off = (few.running < curve[at] - 0.005) | (few.running > curve[at + 2] + 0.005)
    return not is_off.any()


def _form(column: Column) -> object:
    """Two columns of one form are two samples, however alike their values."""
    is_fraction = column.kind != "weighed" and column.filled.max(initial=0) <= 1.005
    return column.kind, is_fraction, column.is_weighed, column.tare is None


def _misfit(sample: Sample, column: Column) -> float:
    if not len(column.filled) or any(_form(other) == _form(column) for other in sample.columns):
        return 1.0
    return min(_gap(other, column) for other in sample.columns)


def _gap(one: Column, other: Column) -> float:
    first, second = sorted((one, other), key=lambda column: column.is_cumulative)
    if first.is_cumulative != second.is_cumulative:
        return edge_between(first, second)[0] if len(first.filled) else 1.0
    if not (first.kind and second.kind):
        return 1.0
    return float(np.nan_to_num(np.abs(first.running - second.running)).max())


def _names(samples: list[Sample]) -> list[str]:
    """By what differs between them: a heading, a label before the row, or a table's title."""
    names = [sample.columns[0].name for sample in samples]
    if samples and samples[0].table.axis.strip.view.wide and len(samples) > 1:
        labels = [sample.columns[0].labels for sample in samples]
        is_position = names == [str(position + 1) for position in range(len(names))]
        if is_position or len(set(names)) < len(names):
            apart = _most_distinct(labels, words_only=True)
            apart = apart if any(apart) or is_position else _most_distinct(labels)
            header = samples[0].table.axis.header
            keeps = header.has_names and not is_position
            names = [
                " ".join(dict.fromkeys([name] * keeps + [other or name]))
                for name, other in zip(names, apart, strict=True)
            ]
    counts = Counter(sample.table for sample in samples)
    is_told_apart = (
        samples and samples[0].table.axis.strip.view.wide and len({*names}) == len(names)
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
    strip, beside = table.axis.strip, []
    for column in () if strip.view.wide else (strip.column - 1, strip.column + 1, *range(12)):
        first, *rest = (strip.view.cell(row, column) for row in (*strip.rows[:3], strip.rows[-1]))
        beside.append(text_of(first) if set(rest) <= {first, ""} else "")
    return (*beside, *table.axis.header.titles)
