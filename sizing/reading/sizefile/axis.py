"""A list of sizes: how clearly the file says that they are sizes, and their order."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from itertools import pairwise

from sizing.errors import InputError, quoted
from sizing.reading.cells import text_of
from sizing.reading.sizefile import cells, sieves, words
from sizing.reading.sizefile.cells import PAN, Size
from sizing.reading.sizefile.header import Header
from sizing.reading.sizefile.view import Strip
from sizing.reading.units import Unit


class Naming(IntEnum):
    """What says that a list holds sizes."""

    SOMETHING_ELSE = -1
    NOTHING = 0
    WORD = 1
    UNIT = 2


@dataclass(frozen=True, eq=False)
class Axis:
    """Sizes are in the file's unit, except where `in_metres`."""

    strip: Strip
    header: Header
    mesh: str | None = None  # the user's word that bare numbers are of this series, or else "no"
    other_edge: Axis | None = None  # the other end of each class
    means: Axis | None = None  # the middle of each class
    rival: Axis | None = None  # other sizes that could as well go with the same amounts

    @property
    def heading(self) -> str:
        """The folded text over the sizes."""
        return self.header.over_sizes

    @cached_property
    def units(self) -> set[Unit]:
        """Those that the heading names."""
        return words.heading_units(self.heading)

    @cached_property
    def written(self) -> list[Size | None]:
        """Each cell as it stands, in the file's order."""
        view, decimal = self.strip.view, self.strip.decimal or "."
        places = zip(self.strip.cells, self.strip.places, strict=True)
        found = [cells.size(cell, decimal) or view.size(*place, decimal) for cell, place in places]
        if len(found) > 2 and found[0] and found[0].is_prefixed:  # R turns "5-15" into "X5.15"
            ends = [text_of(cell).partition(".") for cell in self.strip.cells]
            if all(one[2] == two[0][1:] for one, two in pairwise(ends)):
                return [cells.size("-".join(end[::2]), decimal) for end in ends]
        return found

    @cached_property
    def naming(self) -> Naming:
        """A heading counts for more than the look of the cells."""
        heading, sizes = self.heading, [size for size in self.written if size and size != PAN]
        has_word = words.SIZE.search(heading) or words.SIEVE.search(heading)
        is_symbol = self.units and words.LETTER.search(heading)
        if words.OTHER_QUANTITY.search(heading) and not (has_word or is_symbol):
            return Naming.SOMETHING_ELSE
        is_statistic = words.STATISTIC.search(heading) and not self.is_impactor
        is_vague = is_statistic or words.MID.search(heading) or not (has_word or self.units)
        if is_vague and self.header.lists_samples(self.strip.rows):
            return Naming.SOMETHING_ELSE
        named = {size.point for size in sizes if size.is_prefixed}
        if {50} < named <= {5, 10, 16, 25, 50, 75, 84, 90, 95, 97, 99} and max(named) > 80:
            return Naming.SOMETHING_ELSE  # "x10", "x50" and "x90"
        if is_statistic:
            return Naming.NOTHING
        if (
            words.IDENTIFIER.search(heading)
            and self.is_count
            and not (self.units or self.strip.view.wide)
        ):
            return Naming.SOMETHING_ELSE
        telling = sum(s.in_metres or s.is_mesh or s.lower < s.upper for s in sizes)
        if telling > len(sizes) / 2 and (self.is_ordered or has_word or self.units):
            return Naming.UNIT
        is_scale = self.is_phi or (
            any(s.search(heading) for s in words.SERIES.values()) and self.is_mesh
        )
        if self.strip.view.wide and not (has_word or self.units or is_scale):
            return Naming.NOTHING
        if not self.strip.view.wide and (
            "%" in heading or words.WEIGHED.search(heading) or words.DENSITY.search(heading)
        ):
            return Naming.SOMETHING_ELSE
        if self.units:
            return Naming.UNIT
        if is_scale or (has_word and self.is_mesh):
            return Naming.WORD
        is_amount = words.AMOUNT.search(heading) or words.PASSING.search(heading)
        figures = [size.point for size in sizes] or [0]
        is_narrow = max(figures) < 10 * min(figures) and not has_word
        if words.IDENTIFIER.search(heading) and is_narrow:
            return Naming.SOMETHING_ELSE
        is_edge = any(word.search(heading) for word in (words.LOWER, words.UPPER))
        return Naming(int(bool(has_word or self.other_edge or (is_edge and not is_amount))))

    @property
    def is_count(self) -> bool:
        """Whether it goes up or down in ones, as the numbers of rows do."""
        pairs = pairwise(filter(None, self.written))
        return all(abs(a.lower - b.lower) == 1 and b.lower == b.upper for a, b in pairs)

    @property
    def is_phi(self) -> bool:
        """Whether the heading gives the sedimentologists' scale."""
        return bool(words.PHI.search(self.heading)) and not self.units

    @cached_property
    def is_impactor(self) -> bool:
        """Whether these are the cut sizes of an impactor's stages."""
        text = " ".join([*self.header.preamble, self.heading])
        has_stages = words.STAGE.search(" ".join(self.header.preamble[-3:]))
        return bool(words.IMPACTOR.search(text) or (has_stages and words.CUT.search(self.heading)))

    @property
    def is_aerodynamic(self) -> bool:
        """Whether the heading says so, or they are an impactor's and it does not say otherwise."""
        is_implied = self.is_impactor and not words.STOKES.search(self.heading)
        return bool(words.AERODYNAMIC.search(self.heading) or is_implied)

    @property
    def is_radius(self) -> bool:
        """Whether the heading says so, or else the title."""
        titles = [] if "diam" in self.heading else self.header.preamble[-2:]
        about_radii = [line for line in titles if "radi" in line and "diam" not in line]
        return any(map(words.RADIUS.search, (self.heading, *about_radii)))

    @property
    def reference(self) -> str:
        """Its cells, with those of the other edge."""
        edges = sorted(filter(None, (self, self.other_edge)), key=lambda axis: axis.strip.column)
        first, last = edges[0].strip.reference, edges[-1].strip.reference
        if "," in first or edges[-1].strip.column - edges[0].strip.column > 1:
            return ",".join(dict.fromkeys((first, last)))
        return f"{first.split(':')[0]}:{last.split(':')[-1]}"

    @cached_property
    def series(self) -> str | None:
        """That of any sieve numbers: as the user says, or the heading, or a title."""
        return self.mesh if self.mesh in sieves.OPENINGS else sieves.named_series(self.header)

    @cached_property
    def is_mesh(self) -> bool:
        """Whether the numbers are those of sieves, which grow as the openings shrink."""
        sizes = [size for size in self.written if size]
        is_marked = any(size.is_mesh for size in sizes)
        if is_marked or self.units or self.mesh == "no":
            return is_marked
        return sieves.are_numbers(sizes, self.header, is_told=bool(self.mesh))

    @cached_property
    def _entries(self) -> list[tuple[Size, int]]:
        """Each size with its position in the strip, finest first."""
        entries = [(size, index) for index, size in enumerate(self.written) if size]
        if self.is_mesh:
            entries = [(sieves.opening(size, self.series), index) for size, index in entries]
        ends = zip(entries[:1] + entries[-1:], entries[1:2] + entries[-2:-1], strict=False)
        pans = [(PAN, index) for (size, index), (near, _) in ends if _is_pan(size, near)][:1]
        rest = [entry for entry in entries if (PAN, entry[1]) not in pans]
        rest = rest[::-1] if rest and rest[0][0] > rest[-1][0] else rest
        if len(rest) > 1 and not pans:  # a row with no size, past the finest, is the pan too
            past = rest[0][1] + (1 if rest[0][1] > rest[-1][1] else -1)
            if past in (0, len(self.written) - 1) and cells.is_blank(self.strip.cells[past]):
                pans = [(PAN, past)]
        return pans + rest

    @cached_property
    def order(self) -> list[int]:
        """Positions in the strip, finest first."""
        return [index for _, index in self._entries]

    @cached_property
    def sizes(self) -> list[Size]:
        """The size at each position of `order`."""
        return [size for size, _ in self._entries]

    @cached_property
    def slips(self) -> list[int]:
        """The positions at which the sizes repeat or turn back."""
        pairs = pairwise(self._entries)
        return [max(i, j) for (size, i), (larger, j) in pairs if larger[:2] <= size[:2]]

    @property
    def is_ordered(self) -> bool:
        """Whether the sizes rise or fall, but for a slip or so in a long table."""
        return len(self.slips) <= (len(self.sizes) - 1) // 4

    @property
    def in_metres(self) -> bool:
        """Whether the cells gave their own units, or are sieve numbers."""
        return any(size.in_metres for size in self.sizes)

    @cached_property
    def all_bounds(self) -> bool:
        """Whether every size is written "<x", or every one ">x"."""
        return all(s.lower == 0 for s in self.sizes) or all(s.upper == math.inf for s in self.sizes)

    @property
    def has_pan(self) -> bool:
        """Whether the first row is what passed the finest size."""
        return len(self.sizes) > 1 and self.sizes[0].point in (0, self.sizes[1].point)

    def refuse(self, index: int, fault: str) -> InputError:
        """The error for the cell at this position."""
        place = self.strip.view.place(*self.strip.places[index])
        return InputError(f"{place}: {quoted(text_of(self.strip.cells[index]))} {fault}")


def _is_pan(size: Size, finest: Size) -> bool:
    """A pan by name, or as "<0.063" or "passing 63 µm" beside a sieve of 0.0625."""
    if size.lower > 0 or finest.lower == 0 or finest.lower < finest.upper < math.inf:
        return size == PAN
    units = (1e-6, 1e-3) if size.in_metres > finest.in_metres else (1,)
    return size == PAN or any(
        math.isclose(size.upper, finest.lower * unit, rel_tol=0.02) for unit in units
    )
