"""Reads office files in child processes, so that they use every core and a parser that hangs or crashes costs one file.

The children are plain subprocesses. Those of `multiprocessing` would run the user's script again unless it has a guard.
"""

import os
import pickle
import queue
import signal
import subprocess
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, suppress
from tempfile import SpooledTemporaryFile
from typing import IO

from indexer.sources.finding import SourceFile
from indexer.sources.options import ReadOptions
from indexer.sources.reading import OpenSource, open_source
from indexer.sources.records import Record
from morph_analyzer.errors import InputError
from morph_analyzer.files.formats import CONTAINER_FORMATS, TABLE_FORMATS

# A parser is taken to hang if it gives no record for LEAST_SECONDS, and SECONDS_A_MEGABYTE more for the file's size.
LEAST_SECONDS = 60
MOST_SECONDS = 1800
SECONDS_A_MEGABYTE = 30
# Reading these takes less time than starting a process. None is a format that is yet to be guessed, always as text.
_PLAIN_FORMATS = (None, "text", "markdown", "html", *TABLE_FORMATS)
# How many files each process may read ahead of the planner, and how much of each one's text waits in memory.
_FILES_AHEAD = 8
_SPOOL_BYTES = 1 << 20
# The child gets our import path, so that it runs the same code and none from the current folder.
_PROGRAM = f"import sys; sys.path[:] = sys.argv[1:]; from {__name__} import serve; serve()"
_READY = b"ready"

# A record, a message about a bad record, the error that ended the reading, or None for the end of a whole file.
_Event = Record | str | InputError | None


class Readers:
    """Opens files as `open_source` does, but reads office files ahead. They must be opened in the order given."""

    def __init__(self, files: Iterable[SourceFile], options: ReadOptions, jobs: int) -> None:
        self._options, self._jobs = options, jobs
        self._waiting = deque(filter(self._is_for_a_child, files))
        self._started: deque[Future[IO[bytes] | None]] = deque()
        self._threads = ThreadPoolExecutor(jobs)
        self._children = [_Child() for _ in range(jobs)]
        self._idle: queue.LifoQueue[_Child] = queue.LifoQueue()
        for child in self._children:
            self._idle.put(child)

    def open(self, file: SourceFile, on_error: Callable[[str], None]) -> AbstractContextManager[OpenSource]:
        while self._waiting and len(self._started) < _FILES_AHEAD * self._jobs:
            self._started.append(self._threads.submit(self._read, self._waiting.popleft()))
        if self._is_for_a_child(file) and (events := self._started.popleft().result()):
            return _replayed(events, file, on_error)
        return open_source(file, self._options, on_error)

    def close(self) -> None:
        self._threads.shutdown(wait=False, cancel_futures=True)
        for child in self._children:
            child.dismiss()
        self._threads.shutdown()
        for child in self._children:
            child.reap()
        for future in self._started:
            if not future.cancelled() and not future.exception() and (events := future.result()):
                events.close()

    def _is_for_a_child(self, file: SourceFile) -> bool:
        # With one job, a child is worth starting only where there may be a PDF, whose parser is native code.
        is_worthwhile = self._jobs > 1 or file.format in ("pdf", *CONTAINER_FORMATS)
        return is_worthwhile and file.status is not None and file.format not in _PLAIN_FORMATS

    def _read(self, file: SourceFile) -> IO[bytes] | None:
        child = self._idle.get()
        try:
            return child.read(file, self._options)
        finally:
            self._idle.put(child)


class _Child:
    """A process that reads one file at a time. It starts at the first file, and again after one that has ended it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        # In a bundled program, `sys.executable` is that program and not Python.
        self._may_start = bool(sys.executable) and not getattr(sys, "frozen", False)

    def read(self, file: SourceFile, options: ReadOptions) -> IO[bytes] | None:
        """Returns the file's pickled events, or None if no process can be started here."""
        process = self._running()
        if not process:
            return None
        assert process.stdin and process.stdout and file.status
        seconds = min(LEAST_SECONDS + SECONDS_A_MEGABYTE * file.status.st_size / 1e6, MOST_SECONDS)
        events = SpooledTemporaryFile(_SPOOL_BYTES)  # noqa: SIM115
        watchdog = _Watchdog(seconds, process.kill)
        try:
            pickle.dump((file, options), process.stdin)
            process.stdin.flush()
            while pickled_event := pickle.load(process.stdout):
                events.write(pickled_event)
                watchdog.reset()
        except (EOFError, BrokenPipeError, pickle.UnpicklingError):
            self.reap()
            fate = f"was stuck for {seconds:,.0f} s" if watchdog.has_expired else "crashed or ran out of memory"
            pickle.dump(InputError(f"{file.label}: its parser {fate}; save the file again, or exclude it"), events)
        finally:
            watchdog.cancel()
        events.seek(0)
        return events

    def dismiss(self) -> None:
        """Ends the process for good. Unlike `reap`, it may be called while another thread is in `read`."""
        self._may_start = False
        if process := self._process:
            process.kill()

    def reap(self) -> None:
        process, self._process = self._process, None
        if process:
            with suppress(OSError), process:
                process.kill()

    def _running(self) -> "subprocess.Popen[bytes] | None":
        if self._process and self._process.poll() is not None:
            self.reap()
        if not self._process and self._may_start:
            command, pipe = [sys.executable, "-c", _PROGRAM, *map(str, sys.path)], subprocess.PIPE
            with suppress(OSError):
                self._process = subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=subprocess.DEVNULL)
            answer = self._process and self._process.stdout and self._process.stdout.read(len(_READY))
            if answer != _READY or not self._may_start:
                self._may_start = False
                self.reap()
        return self._process


class _Watchdog:
    """Calls `on_expiry` from another thread if `seconds` pass without a reset."""

    def __init__(self, seconds: float, on_expiry: Callable[[], None]) -> None:
        self.has_expired = False
        self._seconds, self._on_expiry = seconds, on_expiry
        self._cancelled = threading.Event()
        self.reset()
        threading.Thread(target=self._watch, daemon=True).start()

    def reset(self) -> None:
        self._deadline = time.monotonic() + self._seconds

    def cancel(self) -> None:
        self._cancelled.set()

    def _watch(self) -> None:
        while not self._cancelled.wait(self._deadline - time.monotonic()):
            if time.monotonic() >= self._deadline:
                self.has_expired = True
                self._on_expiry()
                return


@contextmanager
def _replayed(events: IO[bytes], file: SourceFile, on_error: Callable[[str], None]) -> Iterator[OpenSource]:
    def records() -> Iterator[Record]:
        while (event := pickle.load(events)) is not None:
            if isinstance(event, InputError):
                raise event
            if isinstance(event, str):
                on_error(event)
            else:
                yield event

    assert file.format
    with events:
        yield OpenSource(file.format, records(), lambda: 0)


def serve() -> None:
    """The child's program: reads each file that standard input asks for, and sends its events to standard output."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    output = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)  # Whatever a parser prints must not get among the events.
    tasks: queue.SimpleQueue[tuple[SourceFile, ReadOptions]] = queue.SimpleQueue()
    threading.Thread(target=_receive, args=(tasks,), daemon=True).start()

    def send(event: _Event) -> None:
        pickle.dump(pickle.dumps(event), output)
        output.flush()

    try:
        output.write(_READY)
        while True:
            output.flush()
            try:
                with open_source(*tasks.get(), send) as source:
                    for record in source.records:
                        send(record)
                send(None)
            except InputError as error:
                send(InputError(str(error)))
            pickle.dump(b"", output)
    finally:
        os._exit(1)


def _receive(tasks: "queue.SimpleQueue[tuple[SourceFile, ReadOptions]]") -> None:
    """Queues the parent's requests, and ends the process when the parent ends, even while a parser hangs."""
    try:
        while True:
            tasks.put(pickle.load(sys.stdin.buffer))
    finally:
        os._exit(1)
