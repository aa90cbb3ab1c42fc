"""Growing the scratch arrays of the compiled modules."""

from typing import Any

import numpy as np


def grown(buffer: Any, needed: int) -> np.ndarray:
    """Returns a zero-padded copy of a memory view's array, with room for at least `needed` items."""
    old = buffer.base
    # Doubling keeps the copying linear.
    new = np.zeros((max(needed, 2 * len(old)), *old.shape[1:]), old.dtype)
    new[: len(old)] = old
    return new
