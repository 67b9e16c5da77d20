"""Size distributions given as functions, and their division into classes."""

import math
from collections.abc import Callable, Iterable
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from constraints.arrays import Floats
from sizing.physics.dust import PERCENTILES, Distribution

_NORMAL = NormalDist()
_TAIL = 1e-7  # the mass left in each of the two end classes
_SMALLEST, _LARGEST = math.log(1e-10), math.log(1.0)
# Three-point Gauss-Legendre on [0, 1]
_NODES = 0.5 + math.sqrt(0.15) * np.array([-1.0, 0.0, 1.0])
_WEIGHTS = np.array([5, 8, 5]) / 18


class Law(NamedTuple):
    """A distribution by mass, over the natural log of the size in m."""

    passing: Callable[[float], float]
    density: Callable[[Floats], Floats]  # up to a factor on either side of the median
    quantile: Callable[[float], float]
    width: float  # the span of log size over which the density changes


def log_normal(median: float, gsd: float, coarse_gsd: float | None = None) -> Law:
    """Φ(ln(x/median)/ln gsd), with the median in m. The coarse half may have its own gsd.

    >>> round(log_normal(20e-6, 2.5).passing(math.log(50e-6)), 4)
    0.8413
    """
    centre, fine, coarse = math.log(median), math.log(gsd), math.log(coarse_gsd or gsd)
    return Law(
        lambda t: _NORMAL.cdf((t - centre) / (fine if t < centre else coarse)),
        lambda t: np.exp(-(((t - centre) / np.where(t < centre, fine, coarse)) ** 2) / 2),
        lambda share: centre + _NORMAL.inv_cdf(share) * (fine if share < 0.5 else coarse),
        min(fine, coarse),
    )


def through_percentiles(d10: float, d50: float, d90: float) -> Law:
    """Two halves of log-normals that pass through all three sizes, in m."""
    z = _NORMAL.inv_cdf(0.9)
    return log_normal(d50, (d50 / d10) ** (1 / z), (d90 / d50) ** (1 / z))


def rosin_rammler(d63: float, spread: float) -> Law:
    """1 − exp(−(x/d63)^spread), with d63 in m.

    >>> round(rosin_rammler(30e-6, 1.2).passing(math.log(30e-6)), 3)
    0.632
    """
    centre = math.log(d63)
    return Law(
        lambda t: -math.expm1(-math.exp(spread * (t - centre))),
        lambda t: np.exp(spread * (t - centre) - np.exp(spread * (t - centre))),
        lambda share: centre + math.log(-math.log1p(-share)) / spread,
        1 / spread,
    )


def in_classes(law: Law, edges_at: Iterable[float] = ()) -> Distribution:
    """Classes that are the nodes of a Gauss rule, so that Σ w η is the integral within 1e-5.

    Edges fall on D10, D50, D90 and the sizes asked for, which makes those exact.
    """
    start = max(law.quantile(_TAIL), _SMALLEST)
    stop = min(law.quantile(1 - _TAIL), _LARGEST)
    panels = min(math.ceil((stop - start) / min(0.2, law.width / 2)), 1000)
    marks = [*map(math.log, edges_at), *(law.quantile(percent / 100) for percent in PERCENTILES)]
    ends = np.union1d(np.linspace(start, stop, panels + 1), [t for t in marks if start < t < stop])
    ends = ends[np.append(True, np.diff(ends) > 1e-9)]

    left, width = ends[:-1, None], np.diff(ends)[:, None]
    nodes = left + width * _NODES
    passing = np.array([law.passing(t) for t in ends])
    weights = law.density(nodes) * _WEIGHTS
    mass = weights * (np.diff(passing) / weights.sum(axis=1))[:, None]
    edges = np.exp(np.append(start, left + width * np.cumsum(_WEIGHTS)))
    return Distribution(
        np.concatenate([[0.0], edges, [np.inf]]),
        np.concatenate([edges[:1] / 2, np.exp(nodes).ravel(), edges[-1:]]),
        np.concatenate([passing[:1], mass.ravel(), 1 - passing[-1:]]),
    )
