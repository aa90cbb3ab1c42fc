"""Writes a file so that a crash leaves all of it or none."""

import errno
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from whoosh.filedb.filestore import FileStorage, RamStorage, ReadOnlyError, Storage
from whoosh.index import TOC

UNFINISHED = ".part"


@contextmanager
def durable_file(path: Path) -> Iterator[IO[bytes]]:
    """Opens a file for an atomic write: it gets its name only after all of it has been synced to the disk."""
    unfinished = path.with_name(path.name + UNFINISHED)
    with unfinished.open("wb") as file:
        yield file
        file.flush()
        os.fsync(file.fileno())
    unfinished.replace(path)
    sync_folder(path.parent)


def sync_folder(folder: Path) -> None:
    if sys.platform != "win32" and os.access(folder, os.R_OK):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        except OSError as error:
            if error.errno not in (errno.EINVAL, errno.ENOTSUP):  # Some network file systems cannot.
                raise
        finally:
            os.close(descriptor)


@contextmanager
def storage_file(storage: Storage, name: str) -> Iterator[IO[bytes]]:
    """Like `durable_file`, in any of Whoosh's storages. Only one on disk can be synced."""
    if storage.readonly:
        raise ReadOnlyError
    if type(storage) is FileStorage:
        with durable_file(Path(storage.folder, name)) as file:
            yield file
    else:
        with storage.create_file(name + UNFINISHED) as file:
            yield file
        storage.rename_file(name + UNFINISHED, name)


def as_file(contents: TOC, indexname: str) -> tuple[str, bytes]:
    """Returns the name and the bytes of a table of contents. Whoosh would write it without syncing it."""
    memory = RamStorage()
    contents.write(memory, indexname)
    return memory.files.popitem()
