"""What a search returns."""

from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from indexer.document import Value

Marks = tuple[tuple[int, int], ...]


@dataclass(frozen=True)
class MatchedWord:
    """`text` stands `count` times in the document for the query's `word`; `weight` is its expected count."""

    text: str
    word: str
    kind: str
    count: int
    weight: float


@dataclass(frozen=True)
class Reason:
    """What one part of the query scores in one field."""

    field: str
    query: str
    score: float
    words: tuple[MatchedWord, ...]


@dataclass(frozen=True)
class Hit:
    """`marks` are the (start, end) ranges of `snippet` that matched, and `title_marks` those of `title`."""

    id: str
    title: str
    score: float
    snippet: str
    marks: Marks
    title_marks: Marks
    columns: Mapping[str, Value]
    explanation: tuple[Reason, ...] | None = None

    def as_json(self) -> dict[str, Any]:
        return {name: value for name, value in asdict(self).items() if value is not None}


@dataclass(frozen=True)
class Results:
    """`total` and `counts` are of all the documents that match; `hits` is one page of them."""

    total: int
    hits: list[Hit]
    counts: dict[str, list[tuple[str, int]]]


@dataclass(frozen=True)
class Info:
    documents: int
    deleted: int
    segments: int
    bytes: int
    committed: str
    sources: list[str]
    field_options: dict[str, Any]
    is_outdated: bool
