"""The scenario's dust, as size classes in Stokes diameters."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from sizing.errors import WarningMessage, quoted, warning
from sizing.physics.size_distribution import (
    Distribution,
    SizeFunction,
    aerodynamic_factor,
    in_classes,
)
from sizing.physics.size_fractions import PM2_5, PM10
from sizing.scenario.origin import Origin
from sizing.scenario.schema.dust import Dust
from sizing.scenario.schema.sizes import FILE_OPTIONS, Sizes

if TYPE_CHECKING:
    from sizing.reading.sizefile import SizeFile

_LIGHTEST_SOLID, _DENSEST_SOLID = 600.0, 22_600.0  # kg/m3: about softwood, and osmium


class GivenSizes(NamedTuple):
    """A size distribution as it was given, times its scale, and the warnings from reading it."""

    table_or_law: Distribution | SizeFunction
    is_aerodynamic: bool
    warnings: tuple[WarningMessage, ...] = ()


def given_sizes(sizes: Sizes, origin: Origin) -> GivenSizes:
    """The size distribution that the scenario holds, or that it names a file for."""
    is_aerodynamic = sizes.diameter == "aerodynamic"
    if sizes.given is not None:
        return GivenSizes(sizes.given, is_aerodynamic)
    read = _read(sizes, origin)
    table = read.distribution.scaled(sizes.scale) if sizes.scale else read.distribution
    if read.is_aerodynamic and sizes.diameter is None:
        text = f"{sizes.file} gives aerodynamic sizes, so they were read as that."
        found = warning("aerodynamic_sizes", f"{text} Set dust.sizes.diameter to confirm.")
        return GivenSizes(table, True, (*read.warnings, found))
    return GivenSizes(table, is_aerodynamic, read.warnings)


def _read(sizes: Sizes, origin: Origin) -> SizeFile:
    from sizing.reading.sizefile import read_size_file

    options = {key: getattr(sizes, key) for key in FILE_OPTIONS}
    return origin.read(sizes.file or "", read_size_file, **options)


def size_source(sizes: Sizes, origin: Origin) -> str | None:
    """The file, sheet and sample that the sizes came from, in words; None with no file."""
    if sizes.file is None:
        return None
    read = _read(sizes, origin)
    sheet = f", sheet {quoted(read.sheet)}" if read.sheet else ""
    scale = f", sizes × {sizes.scale:g}" if sizes.scale not in (None, 1) else ""
    return f"{sizes.file}{sheet}, sample {quoted(read.sample)}{scale}"


def inline_sizes(sizes: Sizes, origin: Origin) -> dict[str, Any]:
    """The keys of a [dust.sizes] that gives the same dust with no file."""
    if sizes.file is None:
        return sizes.model_dump(exclude_none=True)
    table = _read(sizes, origin).distribution
    midpoints = Distribution.from_edges(table.edges, table.fractions).sizes
    by_edges = np.array_equal(midpoints, table.sizes)
    key, values = ("edges", table.edges) if by_edges else ("sizes", table.sizes)
    return {
        "unit": "um",
        key: [float(f"{value * 1e6:.14g}") for value in values],
        "mass": [float(f"{share * 100:.14g}") for share in table.fractions],
        "diameter": "aerodynamic" if given_sizes(sizes, origin).is_aerodynamic else "stokes",
        **({"scale": sizes.scale} if sizes.scale else {}),
    }


def stokes_classes(sizes: GivenSizes, density: float) -> Distribution:
    """The size classes to calculate with, for particles of this density in kg/m3."""
    to_aerodynamic = aerodynamic_factor(density)
    given, is_aerodynamic, _ = sizes
    if not isinstance(given, Distribution):
        given = _classes(given, 1.0 if is_aerodynamic else to_aerodynamic)
    return given.scaled(1 / to_aerodynamic) if is_aerodynamic else given


@lru_cache(maxsize=256)
def _classes(law: SizeFunction, to_aerodynamic: float) -> Distribution:
    return in_classes(law, (PM2_5 / to_aerodynamic, PM10 / to_aerodynamic))


def density_warnings(dust: Dust) -> Iterator[WarningMessage]:
    """Warnings about a particle density that looks like a mistake."""
    if dust.density.value < _LIGHTEST_SOLID:
        text = "looks like a bulk density; the models need that of one particle."
        yield warning("bulk_density", f"dust.density {quoted(dust.density)} {text}")
    if dust.density.value > _DENSEST_SOLID:
        text = "is above that of any solid; check its unit."
        yield warning("dense_particles", f"dust.density {quoted(dust.density)} {text}")
