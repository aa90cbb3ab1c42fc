"""What a source has read or computed lately."""

from collections import OrderedDict
from collections.abc import Hashable
from contextlib import suppress
from typing import Any, NamedTuple

CACHE_BYTES = 96 << 20
_ENTRY_BYTES = 300
_SHARE_DECODED = 0.25


class Cache(OrderedDict[Hashable, tuple[Any, int]]):
    """Values with their sizes in bytes, the least recently used first. Any number of threads may share it.

    There is no lock, which a fork could leave held. So another thread may evict an entry between any two steps.
    """

    def __init__(self, share: float = 1) -> None:
        """It holds at most that share of CACHE_BYTES."""
        super().__init__()
        self.nbytes, self._share = 0, share

    def add(self, key: Hashable, value: Any, size: int) -> None:
        entry = value, size
        if self.setdefault(key, entry) is entry:
            self.nbytes += size + _ENTRY_BYTES
            while self.nbytes > CACHE_BYTES * self._share and self:
                with suppress(KeyError):
                    evicted = self.popitem(last=False)[1][1]
                    self.nbytes -= evicted + _ENTRY_BYTES

    def entries(self) -> list[tuple[Hashable, tuple[Any, int]]]:
        """Returns a copy, oldest first. No other thread can run while the plain dictionary's keys are listed."""
        return [(key, entry) for key in list(dict.keys(self)) if (entry := self.get(key))]

    def take(self, key: Hashable) -> Any:
        """Removes an entry and returns its value, or None if there is none."""
        if (entry := self.pop(key, None)) is None:
            return None
        self.nbytes -= entry[1] + _ENTRY_BYTES
        return entry[0]


class Caches(NamedTuple):
    """Lists that were merely decoded are large and soon read again. Apart, they cannot push out what took longer."""

    computed: Cache
    decoded: Cache

    @staticmethod
    def empty() -> "Caches":
        return Caches(Cache(), Cache(_SHARE_DECODED))
