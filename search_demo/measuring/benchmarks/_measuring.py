"""How a section times its work, and what it reports."""

import gc
import time
from collections.abc import Callable
from typing import NamedTuple

OURS = "whoosh-lattice"


class Measurement(NamedTuple):
    """One figure. A peer's is shown as a ratio to the first figure of the same work and unit, which should be ours."""

    work: str
    system: str
    value: float
    unit: str
    higher_is_better: bool = True


def best_seconds(work: Callable[[], object], repeats: int = 3, clock: Callable[[], float] = time.perf_counter) -> float:
    """The shortest of several runs."""
    durations = []
    for _ in range(repeats):
        gc.collect()
        start = clock()
        work()
        durations.append(clock() - start)
    return max(min(durations), 1e-9)
