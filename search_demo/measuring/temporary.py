"""A Whoosh index in a temporary folder that Windows, too, can delete."""

from collections.abc import Iterator
from contextlib import contextmanager
from tempfile import TemporaryDirectory

from whoosh.fields import Schema
from whoosh.filedb.filestore import FileStorage
from whoosh.index import Index


@contextmanager
def temporary_whoosh_index(schema: Schema) -> Iterator[Index]:
    """Yields an empty index. Close its searchers before the block ends."""
    # Not RamStorage: all its writers on a machine share one temporary folder, and delete each other's files.
    with TemporaryDirectory(prefix="whoosh-lattice-") as folder:
        # Whoosh's maps outlive the searcher that made them, and Windows cannot delete a file that is mapped.
        yield FileStorage(folder, supports_mmap=False).create_index(schema)
