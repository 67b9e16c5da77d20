"""What every efficiency model returns."""

from collections.abc import Callable
from typing import NamedTuple

from constraints.arrays import Num


class GradeCurve(NamedTuple):
    """A cut size in m, and 1 − η at a particle size in m.

    Penetration is the primary quantity because emissions need its digits when η is near 1.
    """

    cut_size: Num
    penetration: Callable[[Num], Num]
