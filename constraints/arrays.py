"""Names for the array types, and small helpers for working with arrays."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Mask: TypeAlias = NDArray[np.bool_]
Num: TypeAlias = float | Floats


def is_any(amount: Num) -> bool:
    """Whether an amount is an array or a non-zero number.

    A plain 0 is not worth carrying through the arrays.
    """
    return isinstance(amount, np.ndarray) or amount != 0


def keep_freed_memory() -> None:
    """Make the allocator reuse freed arrays. Call it before working through many blocks.

    glibc hands freed arrays back to the system, and faults them in again for the next block. Once
    it has seen one large array freed, even an untouched one, it keeps them.
    """
    np.empty(1 << 21)
