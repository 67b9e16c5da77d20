"""Names for the array types, and a number that may be an array."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Num: TypeAlias = float | Floats


def is_any(amount: Num) -> bool:
    """False only for a plain 0, which is not worth carrying through the arrays."""
    return isinstance(amount, np.ndarray) or amount != 0
