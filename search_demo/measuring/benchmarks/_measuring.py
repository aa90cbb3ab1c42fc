"""How a section times its work, and what it reports."""

import gc
import multiprocessing
import os
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from typing import NamedTuple, TypeVar

OURS = "whoosh-lattice"

Result = TypeVar("Result")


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


def processor_time() -> float:
    """A clock of the processor seconds used by this process, and by its children once they have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system


def in_new_process(work: Callable[[], Result]) -> Result:
    """Does the work where no earlier work has filled a cache. It must pickle, as a `partial` of a function does."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work).result()
