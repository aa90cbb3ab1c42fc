from collections.abc import Iterable

import numpy as np

BOUNDARY: int
RUN: int
LEVELS: tuple[tuple[int, int], ...]

class Connections:
    def __init__(self, slots: np.ndarray) -> None: ...

def pack_connections(verdicts: Iterable[tuple[int, int, int, bool]], listed: Iterable[int]) -> np.ndarray: ...
