"""What indexing needs of a store, whether that is a folder or lies on a server."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Collection, Iterator, Sequence
from typing import Any, NamedTuple, Protocol

from whoosh.fields import Schema

from indexer.schema import Card
from indexer.storage.file_table import KnownFile
from morph_analyzer.whoosh.writing.documents import Fields

# Analyses a batch of documents, and reports the number of each as it is done. It is pickled for other processes.
Builder = Callable[[Schema, Sequence[Fields], Callable[[int], None]], Any]
# A document's card, title and text.
Stored = tuple[Card, str, str]


class Home(Protocol):
    def delete_document(self, number: int, /) -> None: ...


class Entry(NamedTuple):
    """One indexed version of a document."""

    path: str
    digest: str
    home: Home
    number: int

    def delete(self) -> None:
        """The next commit deletes this version, and never one that has replaced it."""
        self.home.delete_document(self.number)


class BaseWriter(ABC):
    has_new_documents = False

    @property
    @abstractmethod
    def schema(self) -> Schema: ...

    @property
    @abstractmethod
    def dates(self) -> dict[str, str]:
        """The dates of the files that have changed since some of their documents were indexed. A caller may add."""

    @abstractmethod
    def known_files(self) -> dict[str, KnownFile]: ...

    @abstractmethod
    def entries(self) -> Iterator[tuple[str, Entry, Collection[str]]]:
        """Yields each document's id, its entry, and the names of its kept columns."""

    @abstractmethod
    def next_builder(self) -> Builder:
        """Returns what analyses the next batch."""

    @abstractmethod
    def adopt(self, built: Any) -> None:
        """Takes what a builder has returned."""

    @abstractmethod
    def commit(self, files: dict[str, KnownFile] | None = None) -> None: ...

    @abstractmethod
    def start_over(self, schema: Schema) -> Iterator[Stored]:
        """Returns the documents so far. The next commit replaces them all by those that are added from now on."""

    @abstractmethod
    def count(self) -> int: ...

    @abstractmethod
    def require_sound(self) -> None: ...

    @abstractmethod
    def merge(self, is_full: bool = False) -> None:
        """Does the routine merges after a commit; or merges all that can be, and frees the space of deletions."""
