"""Worker processes that end with their parent. It must not import Whoosh, whose warnings a worker silences first."""

import gc
import multiprocessing
import os
import signal
import sys
import threading
import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future, ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from morph_analyzer.errors import InputError

Result = TypeVar("Result")

MAX_JOBS = 61 if sys.platform == "win32" else 1024  # Windows can wait for no more processes.


def check_jobs(jobs: int | None) -> int:
    """Returns a number of processes. None stands for one on each core."""
    if jobs is None:
        return min(len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1, MAX_JOBS)
    if not isinstance(jobs, int) or not 1 <= jobs <= MAX_JOBS:
        raise InputError(f"cannot run {jobs!r} jobs; give a whole number from 1 to {MAX_JOBS:,}")
    return jobs


class Pool:
    """Starts its processes at the first task. A `start_method` of None is the platform's own."""

    def __init__(self, count: int, start_method: str | None = None) -> None:
        self._count, self._start_method = count, start_method
        self._executor: ProcessPoolExecutor | None = None

    def submit(self, function: Callable[..., Result], *arguments: Any) -> "Future[Result]":
        if not self._executor:
            context = multiprocessing.get_context(self._start_method)
            self._executor = ProcessPoolExecutor(self._count, context, follow_parent)
        with _explaining_death():
            return self._executor.submit(function, *arguments)

    def result(self, future: "Future[Result]") -> Result:
        with _explaining_death():
            return future.result()

    def close(self) -> None:
        executor, self._executor = self._executor, None
        if executor:
            # After a failure or Ctrl-C, nobody wants the tasks that are still running.
            for process in list(executor._processes.values()):
                process.terminate()
            executor.shutdown(cancel_futures=True)


@contextmanager
def _explaining_death() -> Iterator[None]:
    try:
        yield
    except BrokenExecutor as error:
        cure = 'run this again with fewer jobs (a script must start with `if __name__ == "__main__":`)'
        cause = "a worker process died, perhaps for lack of memory"
        raise InputError(f"{cause}; {cure}; what was committed is safe") from error


def follow_parent() -> None:
    """Leaves Ctrl-C and warnings to the parent, and ends this process when the parent ends, however it does."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    signal.signal(signal.SIGTERM, signal.SIG_DFL)  # A forked child has the handlers of the program that forked it.
    warnings.simplefilter("ignore")
    gc.set_threshold(100_000)  # Postings are millions of small tuples, and no garbage.
    threading.Thread(target=_end_with_parent, daemon=True).start()


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
