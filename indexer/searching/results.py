"""What a search returns."""

from collections.abc import Mapping, Sequence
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
    """What one part of the query scores in one field, or in one column of a row."""

    field: str
    query: str
    score: float
    words: tuple[MatchedWord, ...]


@dataclass(frozen=True)
class Hit:
    """`marks` are the (start, end) ranges of `snippet` that matched, and `title_marks` those of `title`.

    `is_weak` says that it matches only by accidents, such as 京都 in 東京都. `missing` are the query's words that a
    related document lacks. `page` is the page of a PDF, or the slide, that holds the snippet's best passage.

    A table's row also has `matched_columns`, in which the query's words were found; `column_marks`, the ranges in
    those other than the title and the text; and `snippet_column`, which its snippet is from.
    """

    id: str
    title: str
    score: float
    snippet: str
    marks: Marks
    title_marks: Marks
    columns: Mapping[str, Value]
    explanation: tuple[Reason, ...] | None = None
    is_weak: bool = False
    missing: tuple[str, ...] | None = None
    page: int | None = None
    matched_columns: tuple[str, ...] | None = None
    snippet_column: str | None = None
    column_marks: Mapping[str, Marks] | None = None

    def as_json(self) -> dict[str, Any]:
        # Not `asdict(self)`, whose deep copy of every mark is slow.
        columns = {name: list(value) if isinstance(value, list) else value for name, value in self.columns.items()}
        reasons = None if self.explanation is None else tuple(asdict(reason) for reason in self.explanation)
        values = {**vars(self), "columns": columns, "explanation": reasons}
        return {name: value for name, value in values.items() if value is not None}


@dataclass(frozen=True)
class Hint:
    """The query has `name:value`, but no column has that name, so it was sought as plain text."""

    name: str
    closest: str | None
    columns: tuple[str, ...]

    def __str__(self) -> str:
        cure = f"did you mean {self.closest}?" if self.closest else f"the columns are {', '.join(self.columns)}"
        return f"there is no column {self.name!r}, so it was sought as text; {cure}"


@dataclass(frozen=True)
class Results:
    """`total` and `counts` are of all the documents that match; `hits` is one page of them.

    If the hits do not fill the first page, `suggestion` may be a corrected query, and `related` are the best documents
    that match it or lack some words. `hidden` counts the documents that only `min_weight` kept out.

    Only on OpenSearch can `is_exact` be false. `total` and `counts` are then upper bounds.
    """

    total: int
    hits: list[Hit]
    counts: dict[str, list[tuple[str, int]]]
    suggestion: str | None = None
    related: Sequence[Hit] = ()
    hidden: int = 0
    hint: Hint | None = None
    is_exact: bool = True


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
