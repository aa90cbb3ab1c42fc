"""The nodes of a query. A tree is a plain value: it can be compared, hashed and run against any `Collection`."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
from functools import cached_property, partial
from typing import Any, TypeVar

from morph_analyzer.checks import check_text
from morph_analyzer.errors import InputError
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import SURE, Scores, lower_variants
from morph_analyzer.search.ranking.field import Field, FieldFinder

MAX_QUERY_CHARACTERS = 1_000

AnyNode = TypeVar("AnyNode", bound="Node")


def check_query(typed: object) -> str:
    if len(text := check_text(typed)) > MAX_QUERY_CHARACTERS:
        raise InputError(f"the query has {len(text):,} characters; shorten it to {MAX_QUERY_CHARACTERS:,}")
    return text


@dataclass(frozen=True)
class Node:
    boost: float = field(default=1.0, kw_only=True)

    def boosted(self: AnyNode, factor: float) -> AnyNode:
        return self if factor == 1 else replace(self, boost=self.boost * factor)

    def leaves(self, boost: float = 1.0) -> Iterator[tuple["Node", float]]:
        """Yields each leaf that is sought, not excluded, with the product of the boosts of the groups that it is in."""
        yield self, boost

    @property
    def depth(self) -> int:
        return 0

    @property
    def scans_terms(self) -> bool:
        """Whether the node may have to read any number of a field's terms, as a wildcard does."""
        return False


@dataclass(frozen=True)
class Everything(Node):
    """Matches every document, or with a `fieldname` every document that has text in that field."""

    fieldname: str | None = None


@dataclass(frozen=True)
class Not(Node):
    part: Node

    def leaves(self, boost: float = 1.0) -> Iterator[tuple[Node, float]]:
        return iter(())

    @property
    def depth(self) -> int:
        return self.part.depth


@dataclass(frozen=True)
class Group(Node):
    parts: tuple[Node, ...]

    def leaves(self, boost: float = 1.0) -> Iterator[tuple[Node, float]]:
        for part in self.parts:
            yield from part.leaves(boost * self.boost)

    @cached_property
    def depth(self) -> int:
        return 1 + max((part.depth for part in self.parts), default=0)


class AllOf(Group):
    """Matches the documents that match every part. The scores add up; a `Not` excludes, and adds nothing."""


class AnyOf(Group):
    """Matches the documents that match some part, and so none if it has no parts. The scores add up."""


@dataclass(frozen=True)
class StoreQuery(Node):
    """A query that only the store can run, such as a range of numbers. The core combines its scores with others."""

    query: Any
    is_scan: bool = False

    @property
    def scans_terms(self) -> bool:
        return self.is_scan


@dataclass(frozen=True)
class TextQuery(Node):
    """Seeks a text in one field. A subclass says what it finds, and may say how that is scored."""

    fieldname: str
    text: str
    # Less probable occurrences are left out.
    min_weight: float = field(default=0.0, kw_only=True)

    def __post_init__(self) -> None:
        check_query(self.text)

    def find(self, language: Language, source: Source) -> Occurrences:
        raise NotImplementedError

    def find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        """Yields each word that the query seeks, with its occurrences. Snippets and explanations are made of these."""
        yield self.text, self.found(language, source)

    def score(self, field: Field, other_field: FieldFinder) -> Scores:
        """Returns the scores before the boost: here BM25, with the sum of the occurrences' weights as the frequency."""
        scorer = field.scorer
        documents, counts, typed, peaks = scorer.live(*self.found(field.language, field.source).tally())
        scores = scorer.score(documents, counts, *field.holders([self]))
        lower_variants(scores, typed >= SURE, typed < counts)
        return Scores(documents, scores, peaks)

    def as_typed(self) -> str:
        return self.text

    def found(self, language: Language, source: Source) -> Occurrences:
        """Returns what `find` gives, from the cache if it can, and without the occurrences below `min_weight`."""
        key = type(self).__name__, self.text
        return source.cached_list(key, partial(self.find, language)).filtered(self.min_weight)


def with_leaves(node: Node, change: Callable[[Node, bool], Node], is_excluded: bool = False) -> Node:
    """Returns the tree with each leaf replaced by `change(leaf, whether the tree excludes what the leaf matches)`."""
    if isinstance(node, Group):
        return replace(node, parts=tuple(with_leaves(part, change, is_excluded) for part in node.parts))
    if isinstance(node, Not):
        return replace(node, part=with_leaves(node.part, change, not is_excluded))
    return change(node, is_excluded)
