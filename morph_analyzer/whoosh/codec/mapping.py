"""A file of any Whoosh storage as memory, and a window on memory as the file object that Whoosh's readers expect."""

import io
import mmap
import os
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from whoosh.filedb.filestore import RamStorage, Storage
from whoosh.filedb.structfile import StructFile

Memory = mmap.mmap | bytes


def map_file(storage: Storage, name: str) -> Memory:
    """Maps a file on disk, even if `supports_mmap` is off: programs turn that off because Whoosh copies its maps."""
    if isinstance(storage, RamStorage):
        if name not in storage.files:  # Whoosh would raise NameError, which its own retries do not expect.
            raise FileNotFoundError(name)
        return storage.files[name]
    with storage.open_file(name) as file:
        try:
            return mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
        except (AttributeError, OSError, ValueError):  # It is empty, or is no real file.
            return file.read()


def release(memory: Memory) -> None:
    """Unmaps a file, so that Windows can delete it. If a view of it is still in use, it goes when that view does."""
    if isinstance(memory, mmap.mmap):
        with suppress(BufferError):
            memory.close()


def drop_pages(memory: Memory) -> None:
    """Takes what has been read of a map out of the process's memory. It stays in the system's cache, and readable."""
    if isinstance(memory, mmap.mmap) and hasattr(mmap, "MADV_DONTNEED"):
        memory.madvise(mmap.MADV_DONTNEED)


class _Stream(threading.local):
    """A read-only file in which each thread has its own position."""

    def __init__(self, fetch: Callable[[int, int], Any], size: int) -> None:
        self._fetch, self._size, self._position = fetch, size, 0

    def get(self, position: int, size: int) -> bytes:
        size = min(size, self._size - position)
        return bytes(self._fetch(position, size)) if position >= 0 and size > 0 else b""

    def read(self, size: int | None = None) -> bytes:
        data = self.get(self._position, self._size if size is None or size < 0 else size)
        self._position += len(data)
        return data

    def readline(self) -> bytes:
        """Only a pickle has lines. They are the names of classes, which are short."""
        return self.read(len(io.BytesIO(self.get(self._position, 1024)).readline()))

    def seek(self, offset: int, whence: int = os.SEEK_SET) -> None:
        self._position = offset + (0, self._position, self._size)[whence]

    def tell(self) -> int:
        return self._position


class Window(StructFile):
    """The `size` bytes that `fetch(position, length)` gives. Threads may share it."""

    def __init__(self, fetch: Callable[[int, int], Any], size: int) -> None:
        super().__init__(_Stream(fetch, size))
        self.get = self.file.get

    def subset(self, offset: int, length: int, name: str | None = None) -> "Window":
        get = self.get
        return type(self)(lambda position, size: get(offset + position, size), length)

    def close(self) -> None:
        pass
