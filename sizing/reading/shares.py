"""Checks that every size distribution must pass, from a scenario or from a file."""

from sizing.errors import InputError
from sizing.physics.size_distribution import Distribution

MAX_CLASSES = 10_000
TOO_MANY_CLASSES = f"has over the limit of {MAX_CLASSES:,} classes; merge some of them"
SIZE_IS = ("lower", "upper", "mid")  # what the one size given for a class can be
AMOUNTS_ARE = ("shares", "weighed", "passing", "retained")
MESH = ("us", "tyler")
_SUM_TOLERANCE = 0.03  # what rounding each share can add up to
_MIN_SIZE, _MAX_MEDIAN, _MAX_SIZE = 1e-12, 0.5, 100.0  # m


def whole_of(total: float) -> float | None:
    """The whole that shares with this total add up to: 100, 1, or None if neither."""
    return next((w for w in (100.0, 1.0) if abs(total / w - 1) <= _SUM_TOLERANCE + 1e-12), None)


def check_classes(distribution: Distribution) -> None:
    """Refuse too many classes, or sizes that no particle has."""
    sizes = distribution.sizes
    # A cumulative curve of n points closes with one class more.
    is_open_ended = distribution.edges[-1] == float("inf")
    if len(sizes) > (MAX_CLASSES + 1 if is_open_ended else MAX_CLASSES):
        raise InputError(TOO_MANY_CLASSES)
    if not _MIN_SIZE <= sizes[0] <= sizes[-1] <= _MAX_SIZE or distribution.median >= _MAX_MEDIAN:
        raise InputError(
            f"has sizes from {sizes[0]:.3g} to {sizes[-1]:.3g} m, which no dust has; check the unit"
        )
