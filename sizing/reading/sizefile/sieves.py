"""Sieve numbers, and the openings that they stand for."""

import math

from sizing.reading.sizefile import keywords
from sizing.reading.sizefile.cells import Size, parse_size
from sizing.reading.sizefile.header import Header

# Each opening in µm, with its US (ASTM E11) and its Tyler number.
_SIEVES = (
    *((8000, None, 2.5), (6700, None, 3), (5600, 3.5, 3.5), (4750, 4, 4), (4000, 5, 5)),
    *((3350, 6, 6), (2800, 7, 7), (2360, 8, 8), (2000, 10, 9), (1700, 12, 10), (1400, 14, 12)),
    *((1180, 16, 14), (1000, 18, 16), (850, 20, 20), (710, 25, 24), (600, 30, 28), (500, 35, 32)),
    *((425, 40, 35), (355, 45, 42), (300, 50, 48), (250, 60, 60), (212, 70, 65), (180, 80, 80)),
    *((150, 100, 100), (125, 120, 115), (106, 140, 150), (90, 170, 170), (75, 200, 200)),
    *((63, 230, 250), (53, 270, 270), (45, 325, 325), (38, 400, 400), (32, 450, 450)),
    *((25, 500, 500), (20, 635, 635)),
)
OPENINGS: dict[str, dict[float, float]] = {
    "us": {us: opening / 1e6 for opening, us, _ in _SIEVES if us},
    "tyler": {tyler: opening / 1e6 for opening, _, tyler in _SIEVES},
}

# With those of the British series, which are known for sieve numbers but not read.
NUMBERS = {*OPENINGS["us"], *OPENINGS["tyler"], 22, 36, 44, 52, 72, 85, 240, 300, 350}


def numbers_in(size: Size) -> set[float]:
    """The sieve numbers in a cell, if it does not give a length."""
    return set() if size.in_metres else {size.lower, size.upper} - {0, math.inf}


def opening(size: Size, series: str | None) -> Size:
    """The opening in m of a sieve number, or of a range of them.

    A number that is not in the series gets a rough opening, only so that it can be put in order.
    """
    if not numbers_in(size):
        return size
    known = OPENINGS.get(series or "", {})
    ends = [end if end in (0, math.inf) else known.get(end, 0.016 / end) for end in size[:2]]
    return Size(min(ends), max(ends), in_metres=True)


def named_series(header: Header) -> str | None:
    """The sieve series that the heading names, or else a title about sieves."""
    headings = header.text if keywords.SIEVE.search(header.text) else ""
    return _series_in(header.size_heading) or series_in_titles(header) or _series_in(headings)


def series_in_titles(header: Header) -> str | None:
    """The one series that the lines about sieves above the table name."""
    titles = [line for line in header.title_lines[-6:] if keywords.SIEVE.search(line)]
    return _series_in(" ".join(titles))


def _series_in(text: str) -> str | None:
    found = [name for name, word in keywords.SERIES.items() if word.search(text)]
    return found[0] if len(found) == 1 else None


def _passes_a_smaller_number(header: Header) -> bool:
    """Whether dust goes through the smaller of two figures and stays on the larger."""
    for other in (header.column - 1, header.column + 1):
        for columns in ((header.column, other), (other, header.column)):
            first, second = map(header.heading_of, columns)
            if keywords.THROUGH.fullmatch(first) and keywords.ON.search(second):
                through, on = (parse_size(header.grid.cell(header.top, at)) for at in columns)
                return bool(through and on and through < on)
    return False


def are_sieve_numbers(sizes: list[Size], header: Header, *, is_series_given: bool) -> bool:
    """Whether numbers with no unit are sieve numbers, and not lengths."""
    heading, bare = header.size_heading, [size for size in sizes if numbers_in(size)]
    numbers = {number for size in bare for number in numbers_in(size)}
    if len(bare) < 2 or min(numbers) <= 2 or any(number % 0.5 for number in numbers):
        return False
    is_sieve, rises = keywords.SIEVE.search(heading), bare[0].nominal < bare[-1].nominal
    has_series = is_series_given or any(word.search(heading) for word in keywords.SERIES.values())
    if keywords.SIEVE_NUMBER.search(heading) or (has_series and is_sieve):
        return True
    if has_series or keywords.MESH.search(heading):
        return numbers <= NUMBERS or rises
    if numbers <= NUMBERS and _passes_a_smaller_number(header):
        return True
    # A stack is listed from its coarsest sieve down to the pan. A curve shows its own way up.
    ends_in_pan = sizes[-1 if rises else 0].lower == 0 < sizes[0 if rises else -1].lower
    is_curve = keywords.PASSING.search(header.heading_of(header.column + 1))
    return numbers <= NUMBERS and bool(ends_in_pan or (is_sieve and rises and not is_curve))
