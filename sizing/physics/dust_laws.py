"""Size distributions given as functions, and their division into classes."""

import math
from collections.abc import Callable, Iterable, Mapping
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
    density: Callable[[Floats], Floats]  # up to a factor between one kink and the next
    quantile: Callable[[float], float]
    width: float  # the span of log size over which the density changes
    kinks: tuple[float, ...] = ()


def log_normal(median: float, gsd: float) -> Law:
    """Φ(ln(x/median)/ln gsd), with the median in m.

    >>> round(log_normal(20e-6, 2.5).passing(math.log(50e-6)), 4)
    0.8413
    """
    centre, width = math.log(median), math.log(gsd)
    return Law(
        lambda t: _NORMAL.cdf((t - centre) / width),
        lambda t: np.exp(-(((t - centre) / width) ** 2) / 2),
        lambda share: centre + _NORMAL.inv_cdf(share) * width,
        width,
    )


def through_percentiles(sizes: Mapping[int, float]) -> Law:
    """Straight lines on log-probability paper through two or more sizes in m, by per cent.

    >>> round(math.exp(through_percentiles({16: 10e-6, 84: 40e-6}).quantile(0.5)) * 1e6, 6)
    20.0
    """
    scores = np.array([_NORMAL.inv_cdf(percent / 100) for percent in sorted(sizes)])
    kinks = np.log([sizes[percent] for percent in sorted(sizes)])
    widths = np.diff(kinks) / np.diff(scores)
    # The first and last lines go on, to far beyond any mass.
    z = np.concatenate([[scores[0] - 10], scores, [scores[-1] + 10]])
    logs = np.concatenate([[kinks[0] - 10 * widths[0]], kinks, [kinks[-1] + 10 * widths[-1]]])
    return Law(
        lambda t: _NORMAL.cdf(float(np.interp(t, logs, z))),
        lambda t: np.exp(-(np.interp(t, logs, z) ** 2) / 2),
        lambda share: float(np.interp(_NORMAL.inv_cdf(share), z, logs)),
        float(widths.min()),
        tuple(kinks.tolist()),
    )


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
    marks += law.kinks
    inner = [t for t in marks if start < t < stop]
    ends = np.sort(np.append(np.linspace(start, stop, panels + 1), inner))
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
