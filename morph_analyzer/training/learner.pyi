from collections.abc import Iterator

import numpy as np

GOLD_WORD: np.dtype

class Learner:
    def run(
        self,
        numbers: np.ndarray,
        epochs: int,
        share: float,
        random: np.random.Generator,
        marked: np.ndarray = ...,
        marked_count: int = 0,
    ) -> Iterator[None]: ...
