"""What every efficiency model returns."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from constraints.arrays import Num


class GradeCurve(NamedTuple):
    """A cut size in m, and 1 − η at a particle size in m.

    Penetration is the primary quantity because emissions need its digits when η is near 1.
    """

    cut_size: Num
    penetration: Callable[[Num], Num]


def logistic(cut_size: Num, slope: Num) -> GradeCurve:
    """η = 1/(1 + (x50/x)^slope).

    >>> logistic(2e-6, 3).penetration(4e-6).round(4)
    np.float64(0.1111)
    """
    scale = slope * np.log(cut_size)
    return GradeCurve(
        cut_size, lambda size: 1 / (1 + np.exp(np.minimum(slope * np.log(size) - scale, 700)))
    )
