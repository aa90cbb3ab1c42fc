"""What the planner keeps about a file during a run: its counts, its messages and the records that must wait."""

import datetime
import os
import pickle
import time
from collections import Counter
from collections.abc import Iterator
from typing import IO

from indexer.sources.finding import SourceFile
from indexer.sources.records import Record

MAX_MESSAGES_A_FILE = 20


class Messages:
    """Collects the warnings about one file. `lines` returns the first few, then a line that counts the rest."""

    def __init__(self, name: str) -> None:
        self.count = 0
        self._name = name
        self._first: list[str] = []

    def add(self, message: str, always: bool = False) -> None:
        self.count += 1
        if always or self.count <= MAX_MESSAGES_A_FILE:
            self._first.append(message)

    def lines(self) -> list[str]:
        more = self.count - len(self._first)
        return self._first + [f"{self._name}: {more:,} more like these"] * bool(more)


class Reading:
    """The counts, warnings and progress of the file that is being read."""

    def __init__(self, file: SourceFile) -> None:
        self.file = file
        self.format = file.format or ""
        self.is_settled = file.status is not None and _is_settled(file.status)
        self.date = _local_time(file.status.st_mtime if file.status else time.time())
        self.skipped, self.repeats, self.notes = (Messages(file.label) for _ in range(3))
        self.count = self.kept = self.shared_ids = self._position = 0
        self.first_shared_id = ""
        self.copies: Counter[str] = Counter()
        self.places: dict[str, tuple[str, str]] = {}

    @property
    def is_whole(self) -> bool:
        """After a read error we cannot tell which documents have left the file, so none is removed."""
        return not self.skipped.count and self.file.status is not None

    def advance(self, position: int) -> int:
        step = max(position - self._position, 0)
        self._position += step
        return step


class Postponed:
    """Records that wait, file by file, until every file has been read. Whole tables may, so they wait in a spool."""

    def __init__(self, spool: IO[bytes]) -> None:
        self.counts: Counter[Reading] = Counter()
        self._spool = spool

    def add(self, record: Record, reading: Reading) -> None:
        pickle.dump(record, self._spool)
        self.counts[reading] += 1

    def __iter__(self) -> Iterator[tuple[Record, Reading]]:
        self._spool.seek(0)
        return ((pickle.load(self._spool), reading) for reading in self.counts.elements())


def has_changed(file: SourceFile) -> bool:
    """Whether the file has been written to since it was found, so that we may have read only a part of it."""
    if not file.status:
        return False
    try:
        status = file.place.stat()
    except OSError:
        return True
    return (status.st_size, status.st_mtime_ns) != (file.status.st_size, file.status.st_mtime_ns)


def _is_settled(status: os.stat_result) -> bool:
    """Whether any further edit would change the file's time stamp, which some file systems round to two seconds."""
    tick = 0.1 if status.st_mtime_ns % 10**9 else 2
    return abs(time.time() - status.st_mtime) > tick


def _local_time(seconds: float) -> str:
    try:
        return datetime.datetime.fromtimestamp(seconds).isoformat(timespec="seconds")
    except (OverflowError, OSError, ValueError):  # Copying between systems leaves some files with an impossible time.
        return ""
