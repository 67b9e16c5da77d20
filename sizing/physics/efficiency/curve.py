"""The grade curve that every efficiency model returns, and the parts that models share."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from constraints.arrays import Num
from sizing.physics.stream import DustyGas

_LARGEST_EXPONENT = 700  # exp overflows just above it


class GradeCurve(NamedTuple):
    """A cyclone's grade curve: its cut size, and its penetration at each particle size.

    Sizes are in m. The curve gives the penetration 1 − η rather than the efficiency η, because
    emissions need its digits when η is near 1.
    """

    cut_size: Num
    penetration: Callable[[Num], Num]


def logistic(cut_size: Num, slope: Num) -> GradeCurve:
    """The grade curve η = 1/(1 + (x50/x)^slope), for a cut size x50 in m.

    >>> logistic(2e-6, 3).penetration(4e-6).round(4)
    np.float64(0.1111)
    """
    log_scale = slope * np.log(cut_size)

    def penetration(size: Num) -> Num:
        exponent = np.minimum(slope * np.log(size) - log_scale, _LARGEST_EXPONENT)
        share: Num = 1 / (1 + np.exp(exponent))
        return share

    return GradeCurve(cut_size, penetration)


def carried_share(limit: Num, gas: DustyGas) -> Num:
    """The share of the dust that the gas carries past the inlet: min(1, cl/c).

    The limit loading cl is in kg/kg. The share is 1 when `gas.limit_loading` is off.
    """
    loading = gas.mass_loading * gas.limit_loading  # the flag is 0 or 1, and may be an array
    # np.where evaluates both branches, so the divisor must be safe where it isn't used.
    divisor = np.maximum(limit, np.maximum(loading, 1e-300))
    return np.where(loading > limit, limit / divisor, 1.0)
