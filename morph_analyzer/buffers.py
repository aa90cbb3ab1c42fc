"""Growing the scratch arrays of the compiled modules."""

from typing import Any

import numpy as np


def grown(buffer: Any, needed: int) -> np.ndarray:
    """A copy of `buffer` with room for `needed` items, zero after the old ones. Doubling keeps appends linear."""
    old = np.asarray(buffer)
    new = np.zeros((max(needed, 2 * len(old)), *old.shape[1:]), old.dtype)
    new[: len(old)] = old
    return new
