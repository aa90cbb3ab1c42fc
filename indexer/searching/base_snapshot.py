"""What searching needs of an index, whether that is a folder or lies on a server."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from contextlib import AbstractContextManager, nullcontext
from functools import cached_property
from typing import Any, NamedTuple

from whoosh.fields import Schema

from indexer.document import Document
from indexer.schema import Card
from indexer.searching.columns import Columns, Selection
from indexer.searching.named_columns import IndexFields
from indexer.searching.ordering import Sorting
from indexer.searching.results import Info
from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import Node
from morph_analyzer.search.snippets.offsets import DividedText

Shown = tuple[Card, str, DividedText]


class Page(NamedTuple):
    hits: Scores  # in order
    scored: Scores  # what `BaseSnapshot.scores` gives
    matches: Any  # all the documents that match, as a column counts them
    total: int
    is_exact: bool = True  # if not, `matches` and `total` include some that were never checked


class BaseSnapshot(ABC):
    """Its `collection` holds every document whose number it has given out."""

    schema: Schema
    columns: Columns
    # The dates of the files that have changed since some of their documents were indexed, by path.
    dates: Mapping[str, str]

    @property
    @abstractmethod
    def collection(self) -> Collection: ...

    @property
    @abstractmethod
    def has_rows(self) -> bool:
        """Whether any document was indexed with its columns. If none was, a search need not look at those."""

    @abstractmethod
    def scores(self, query: Node, allowed: Selection | None) -> Scores:
        """Returns the allowed documents that match; from a server, those among its best candidates."""

    @abstractmethod
    def page(
        self, query: Node, allowed: Selection | None, sorting: Sorting | None, offset: int, limit: int | None
    ) -> Page: ...

    @abstractmethod
    def number_of(self, id_: str) -> int | None: ...

    @abstractmethod
    def document(self, number: int) -> Document: ...

    @abstractmethod
    def card(self, number: int) -> Card: ...

    @abstractmethod
    def shown(self, number: int) -> Shown:
        """Returns what a hit is made of: the card, the title, and the text, of which little may have been read."""

    @abstractmethod
    def completions(self, fieldname: str, prefix: str, limit: int) -> list[str]: ...

    @abstractmethod
    def info(self) -> Info: ...

    def explaining_damage(self) -> AbstractContextManager[None]:
        """Returns a context in which a failure that is due to damage says so."""
        return nullcontext()

    @property
    def text(self) -> Field:
        field = self.collection.field("text")
        assert field is not None
        return field

    @cached_property
    def fields(self) -> IndexFields:
        return IndexFields(self.schema, self.columns, self.has_rows)
