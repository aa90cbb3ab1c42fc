"""Growing the scratch arrays of the compiled modules."""

from typing import Any

import numpy as np


def grown(buffer: Any, needed: int) -> np.ndarray:
    """A copy of a memory view's array with room for `needed` items, zero after the old ones."""
    old = buffer.base
    # Doubling keeps the copying linear.
    new = np.zeros((max(needed, 2 * len(old)), *old.shape[1:]), old.dtype)
    new[: len(old)] = old
    return new
