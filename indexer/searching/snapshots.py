"""Hands each call the newest snapshot of an index, and closes a segment once no call can still need it."""

import os
import threading
import weakref
from collections import Counter
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from indexer.searching.snapshot import Snapshot


class Snapshots:
    """The lock is held to take and return a snapshot, and to open a new one; never during a search."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._start_afresh()
        self._newest: Snapshot | None = Snapshot(folder)
        _ALL.add(self)

    @contextmanager
    def reading(self) -> Iterator[Snapshot]:
        with _GATE.passing():
            snapshot = self._take()
            try:
                yield snapshot
            finally:
                with self._lock:
                    self._users[snapshot] -= 1
                    self._close_if_unused(snapshot)

    def close(self) -> None:
        """Calls that are under way keep their files until they end."""
        with self._lock:
            self._replace_newest(None)

    def _take(self) -> Snapshot:
        snapshot = self._newest
        is_current = snapshot is not None and snapshot.is_current()
        with self._lock:
            # Another thread may have opened the commit while this one looked at the folder.
            if self._newest is None or not (is_current if self._newest is snapshot else self._newest.is_current()):
                try:
                    self._replace_newest(Snapshot(self._folder, self._newest))
                except Exception:
                    self._replace_newest(None)
                    raise
            assert self._newest is not None
            self._users[self._newest] += 1
            return self._newest

    def _replace_newest(self, snapshot: Snapshot | None) -> None:
        old, self._newest = self._newest, snapshot
        if old is not None:
            self._close_if_unused(old)

    def _close_if_unused(self, snapshot: Snapshot) -> None:
        if snapshot is not self._newest and not self._users[snapshot]:
            del self._users[snapshot]
            snapshot.close(others=[*self._users, *filter(None, [self._newest])])

    def _start_afresh(self) -> None:
        self._lock = threading.Lock()
        self._users: Counter[Snapshot] = Counter()
        self._newest = None


class _ForkGate:
    """Makes a fork wait for the searches of other threads, which only the parent would finish.

    A search takes locks that are not ours to reset in a child: those of imports, and before Python 3.12 that of each
    `functools.cached_property`. Any number of searches pass at once.
    """

    # A search may be waiting for the very thread that forks, so the wait has an end.
    _MOST_SECONDS = 10

    def __init__(self) -> None:
        self.reset()

    def reset(self) -> None:
        self._changed = threading.Condition()
        self._inside: Counter[int] = Counter()
        self._forks = 0

    @contextmanager
    def passing(self) -> Iterator[None]:
        thread, changed, inside = threading.get_ident(), self._changed, self._inside
        with changed:
            changed.wait_for(lambda: not self._forks or thread in inside)
            inside[thread] += 1
        try:
            yield
        finally:
            with changed:
                inside[thread] -= 1
                if not inside[thread]:
                    del inside[thread]
                    changed.notify_all()

    def shut(self) -> None:
        with self._changed:
            self._forks += 1
            self._changed.wait_for(lambda: self._inside.keys() <= {threading.get_ident()}, self._MOST_SECONDS)

    def open(self) -> None:
        with self._changed:
            self._forks -= 1
            self._changed.notify_all()


def _after_fork_in_child() -> None:
    """The child opens each index again, since a thread that it lacks may have left a cache half changed."""
    _GATE.reset()
    for snapshots in _ALL:
        snapshots._start_afresh()


_GATE = _ForkGate()
_ALL: "weakref.WeakSet[Snapshots]" = weakref.WeakSet()
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_GATE.shut, after_in_parent=_GATE.open, after_in_child=_after_fork_in_child)
