"""Searching an index on the server. The search core scores its best candidates, a block at a time."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from itertools import chain, islice
from typing import Any, NamedTuple

import numpy as np

from indexer.document import Document
from indexer.opensearch import clauses, words
from indexer.opensearch.address import Address
from indexer.opensearch.candidates import condition, is_exact, ranking
from indexer.opensearch.client import Json, Server
from indexer.opensearch.column_fields import END_OF_KEY
from indexer.opensearch.columns import Filter, ServerColumn
from indexer.opensearch.commit import Commit
from indexer.opensearch.documents import Fetched, key_of
from indexer.opensearch.file_records import read_files
from indexer.opensearch.layout import VERSIONS, require_state
from indexer.opensearch.sample import Sample
from indexer.schema import Card
from indexer.searching.base_snapshot import BaseSnapshot, Page, Shown
from indexer.searching.ordering import Sorting
from indexer.searching.results import Info
from indexer.searching.views import stored_field
from morph_analyzer.search.ranking.bm25 import WEAK, Scores
from morph_analyzer.search.ranking.collection import Collection
from morph_analyzer.search.ranking.tree import Node
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.search.spelling.slips.indexed_words import IndexedWords

# The search core orders this many candidates at a time. With no more than these, every answer is exact.
BLOCK = 100
_SKIPPED_AT_ONCE = 5000
# A page gives up after this many candidates that are weak or do not match, and some more for each hit so far.
_MOST_FAILURES, _FAILURES_A_HIT = 1000, 20


class _Match(NamedTuple):
    document: Fetched
    score: float
    weight: float


class ServerSnapshots:
    """Hands each call a snapshot of the newest commit."""

    def __init__(self, address: Address) -> None:
        self._server = Server(address)
        self._newest = Commit(self._server, require_state(self._server), None)

    @contextmanager
    def reading(self) -> Iterator["ServerSnapshot"]:
        state, commit = require_state(self._server), self._newest
        if state != commit.state:
            commit = self._newest = Commit(self._server, state, commit)
        yield ServerSnapshot(commit)

    def close(self) -> None:
        self._server.close()


class ServerSnapshot(BaseSnapshot):
    """It serves one call or request, and numbers the documents as that comes to need them."""

    def __init__(self, commit: Commit) -> None:
        self.schema, self.columns, self.dates = commit.schema, commit.columns, {}
        self._commit = commit
        self._numbers: dict[str, int] = {}
        self._fetched: list[Fetched] = []
        self._sample = _WithAllWords(commit, [])

    @property
    def collection(self) -> Collection:
        if self._sample.size < len(self._fetched):
            self._sample = _WithAllWords(self._commit, list(self._fetched))
        return self._sample

    @property
    def has_rows(self) -> bool:
        return self._commit.columns.has_rows

    def scores(self, query: Node, allowed: Filter | None) -> Scores:
        return self.page(query, allowed, None, 0, 0).scored

    def page(
        self, query: Node, allowed: Filter | None, sorting: Sorting | None, offset: int, limit: int | None
    ) -> Page:
        commit, end = self._commit, None if limit is None else offset + limit
        candidates = (allowed or commit.everything).narrowed(condition(query, commit.language, commit.columns))
        ranked = {"bool": {"filter": [candidates.clause], "should": ranking(query, commit.language)}}
        body = {"query": ranked, "sort": _order(sorting), "size": BLOCK, "_source": False}
        answer = commit.server.search(candidates.index, {**body, "track_total_hits": True})["hits"]
        first, total = answer["hits"], answer["total"]["value"]
        if is_exact(query) and total > len(first):
            hits = self._skipped_to({**body, "size": _SKIPPED_AT_ONCE}, first, offset, end)
            blocks = (hits[at : at + BLOCK] for at in range(0, len(hits), BLOCK))
            listed = self._numbered([match for block in blocks for match in self._checked(query, block, sorting)])
            return Page(listed, listed, candidates, total)

        best = self._checked(query, first, sorting, is_kept=True)
        hits, matches, is_whole = list(first), list(best), total == len(first)
        if not is_whole and limit != 0 and not _is_enough(hits, matches, end):
            with closing(commit.server.pages(candidates.index, body, first[-1]["sort"])) as later:
                is_whole, seen = True, {hit["_id"] for hit in first}
                for following in later:
                    # A writer may have changed the server's scores since the first block.
                    block = [hit for hit in following if hit["_id"] not in seen]
                    hits += block
                    matches += self._checked(query, block, sorting)
                    if _is_enough(hits, matches, end):
                        is_whole = len(hits) >= total
                        break
        # Until all are checked, the pages of one query agree on the total, however far each has got.
        checked, accepted = (hits, matches) if is_whole else (first, best)
        rejected = _rejected(checked, accepted)
        selection = candidates.narrowed(clauses.negated(clauses.one_of("_id", rejected)))
        page = sorted(matches, key=lambda match: match.weight < WEAK)[offset:end]
        scored = accepted if len(accepted) <= BLOCK else best
        return Page(
            self._numbered(page),
            self._numbered(scored),
            selection,
            len(matches) if is_whole else total - len(rejected),
            is_whole,
        )

    def number_of(self, id_: str) -> int | None:
        key = key_of(id_.encode(errors="replace").decode())
        if key not in self._numbers:
            self._keep(self._commit.first(self._commit.everything.narrowed(clauses.one_of("_id", [key])), 1))
        return self._numbers.get(key)

    def document(self, number: int) -> Document:
        _, _, card, title, text, _, _ = self._fetched[number]
        return Document(card.id, title, text, card.all_columns(self.dates))

    def card(self, number: int) -> Card:
        return self._fetched[number].card

    def shown(self, number: int) -> Shown:
        _, _, card, title, text, _, _ = self._fetched[number]
        return card, title, DividedText(text)

    def completions(self, fieldname: str, prefix: str, limit: int) -> list[str]:
        return words.completions(self._commit, fieldname, prefix, limit)

    def info(self) -> Info:
        server, state, field = self._commit.server, self._commit.state, self.schema["text"]
        statistics = server.request("GET", state.concrete, "_stats", "docs,segments", include_segment_file_sizes=True)
        primaries = statistics["_all"]["primaries"]
        return Info(
            documents=server.count(state.concrete, self._commit.everything.clause),
            deleted=primaries["docs"]["deleted"],
            segments=primaries["segments"]["count"],
            bytes=sum(files["size_in_bytes"] for files in primaries["segments"]["file_sizes"].values()),
            committed=state.committed,
            sources=sorted({source for known in read_files(server, state).values() for source in known.sources}),
            field_options=field.options,
            is_outdated=field.is_outdated or state.versions != VERSIONS,
        )

    def _skipped_to(self, body: Json, first: list[Json], offset: int, end: int | None) -> list[Json]:
        """Returns the hits from `offset` up to `end`. Those before need not be fetched, as all of them match."""
        if end is not None and (end <= len(first) or end == offset):
            return first[offset:end]
        with closing(self._commit.server.pages(self._commit.everything.index, body)) as blocks:
            return list(islice(chain.from_iterable(blocks), offset, end))

    def _checked(self, query: Node, hits: list[Json], sorting: Sorting | None, is_kept: bool = False) -> list[_Match]:
        """Returns the candidates that match, in order. With `is_kept`, their snippets reuse the lists found here."""
        fetched = self._commit.fetched((hit["_id"], hit["sort"][-2]) for hit in hits)
        if is_kept and not self._fetched:
            self._keep(fetched)
            found = self.collection.scores(query)
        else:
            found = Sample(self._commit, fetched).scores(query)
        places = _places(hits, sorting)
        matches = map(_Match, (fetched[number] for number in found.documents), found.values, found.weights)
        return sorted(matches, key=lambda match: (places[match.document.key], -match.score))

    def _keep(self, documents: Sequence[Fetched]) -> list[int]:
        for document in documents:
            if self._numbers.setdefault(document.key, len(self._fetched)) == len(self._fetched):
                self._fetched.append(document)
        return [self._numbers[document.key] for document in documents]

    def _numbered(self, matches: list[_Match]) -> Scores:
        numbers = np.array(self._keep([match.document for match in matches]), np.int64)
        return Scores(
            numbers, np.array([match.score for match in matches]), np.array([match.weight for match in matches])
        )


class _WithAllWords(Sample):
    """Its suggestions come from the words of the whole index."""

    def indexed_words(self, name: str) -> IndexedWords | None:
        return words.ServerWords(self.commit, stored_field(name))


def _order(sorting: Sorting | None) -> list[Any]:
    by_column = []
    if sorting is not None:
        assert isinstance(sorting.column, ServerColumn)
        way = {"order": "desc" if sorting.is_reversed else "asc", "missing": "_last", "unmapped_type": "keyword"}
        by_column = [{sorting.column.key_field(sorting.column.digits_are_dates): way}]
    return [*by_column, "_score", "order", "id"]


def _places(hits: list[Json], sorting: Sorting | None) -> dict[str, int]:
    """Returns each hit's place in the order of the column. Equal values share one."""
    firsts: dict[str | None, int] = {}
    values = (hit["sort"][0] and hit["sort"][0].rpartition(END_OF_KEY)[0] if sorting else None for hit in hits)
    return {hit["_id"]: firsts.setdefault(value, len(firsts)) for hit, value in zip(hits, values, strict=True)}


def _is_enough(hits: list[Json], matches: list[_Match], end: int | None) -> bool:
    """Whether the page that ends there is full of hits that are not weak, or too many candidates have failed."""
    if end is None:
        return False
    sure = sum(match.weight >= WEAK for match in matches)
    return sure >= end or len(hits) - sure >= _MOST_FAILURES + _FAILURES_A_HIT * sure


def _rejected(hits: list[Json], matches: list[_Match]) -> list[str]:
    accepted = {match.document.key for match in matches}
    return [hit["_id"] for hit in hits if hit["_id"] not in accepted]
