"""Named tables of defaults, which are filled in under what the user typed.

A value that a table supplies is not among its section's `model_fields_set`. So an override, a
written-out scenario and the output can all tell it from a typed one.
"""

from __future__ import annotations

import csv
import math
import tomllib
from pathlib import Path
from statistics import NormalDist
from typing import Any, NamedTuple

TYPICAL_SIZE_SIGMA = 0.7  # assumed: related processes differ by 0.35 to 1.0 in ln(size)
_FOLDER = Path(__file__).parent


class Service(NamedTuple):
    """What a fabricator would build for one kind of dust."""

    use: str
    counts: list[int]
    limits: dict[str, dict[str, float]]  # by metric and side, in SI
    keys: dict[str, dict[str, Any]]  # by section and key, as they would be typed


class TypicalDust(NamedTuple):
    """A process's dust before any collector, from two published shares of its mass."""

    name: str
    process: str
    below_2_5_um: float  # aerodynamic
    below_10_um: float
    density: float  # kg/m3; assumed, and it hardly matters with aerodynamic sizes
    ratings: str  # the US EPA's, from A to E, of the three emission factors
    source: str
    note: str

    @property
    def log_normal(self) -> tuple[float, float]:
        """The median in m and the gsd of the log-normal through the two shares."""
        fine, coarse = map(NormalDist().inv_cdf, (self.below_2_5_um, self.below_10_um))
        gsd = math.exp(math.log(10 / 2.5) / (coarse - fine))
        return 10e-6 / gsd**coarse, gsd

    @property
    def keys(self) -> dict[str, Any]:
        """The keys of [dust] that it supplies, as they would be typed."""
        median, gsd = self.log_normal
        sizes = {"median": f"{median * 1e6:.12f} um", "gsd": gsd, "diameter": "aerodynamic"}
        return {"density": f"{self.density:g} kg/m3", "sizes": sizes}


def _typical_dusts() -> dict[str, TypicalDust]:
    _, *rows = csv.reader((_FOLDER / "typical-dusts.csv").read_text("utf-8").splitlines())
    dusts = {}
    for name, process, fine, coarse, density, *about in rows:
        shares = round(float(fine) / 100, 10), round(float(coarse) / 100, 10)
        dusts[name] = TypicalDust(name, process, *shares, float(density), *about)
    return dusts


TYPICAL_DUSTS = _typical_dusts()
SERVICES = {
    name: Service(**table)
    for name, table in tomllib.loads((_FOLDER / "services.toml").read_text("utf-8")).items()
}
