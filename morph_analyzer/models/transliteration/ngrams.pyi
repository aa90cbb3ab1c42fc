from collections.abc import Iterable

import numpy as np

STATE: np.dtype
ARC: np.dtype
COST_STEPS_A_NAT: int

class Ngrams:
    def __init__(self, states: np.ndarray, arcs: np.ndarray) -> None: ...
    def costs(self, symbols: Iterable[int]) -> list[int]: ...
