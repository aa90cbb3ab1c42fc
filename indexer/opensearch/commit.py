"""One commit of an index on the server, with what has been learnt of it. All threads and calls share it."""

from collections.abc import Iterable, Sequence
from functools import cached_property
from typing import Any

from whoosh.fields import Schema

from indexer.opensearch import clauses
from indexer.opensearch.candidates import Tokens
from indexer.opensearch.client import Json, Server
from indexer.opensearch.columns import Filter, ServerColumns
from indexer.opensearch.documents import Fetched
from indexer.opensearch.layout import DOCUMENTS, TEXT_FIELDS, State, read_schema
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.cache import Cache
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.ranking.tree import TextQuery

_FETCHED_AT_ONCE = 50
_MOST_CLAUSES = 200
_SHARE_FOR_COUNTS = 0.1


class Commit:
    """It takes over from an `earlier` commit the options and the fetched documents, which no commit changes."""

    def __init__(self, server: Server, state: State, earlier: "Commit | None") -> None:
        self.server, self.state = server, state
        is_same_index = earlier is not None and earlier.state.concrete == state.concrete
        self.schema: Schema = earlier.schema if earlier and is_same_index else read_schema(server, state)
        self._documents: Cache = earlier._documents if earlier and is_same_index else Cache()
        # By the name, so that a call goes on when `rebuild` swaps the index beneath it.
        self.everything = Filter(server, server.address.name, DOCUMENTS)
        self.columns = ServerColumns(self.everything)
        # Empty sources, in whose caches suggestions keep the words that the server has listed.
        self.word_lists = {name: MemorySource([]) for name in TEXT_FIELDS}
        self.statistics = {name: FieldStatistics(self, name) for name in TEXT_FIELDS}

    @property
    def language(self) -> Language:
        return self.schema["text"].language

    def fetched(self, wanted: Iterable[tuple[str, int]]) -> list[Fetched]:
        """Takes the key and the order of some documents. Returns those that are still there, in their order."""
        found, missing = [], []
        for key, order in wanted:
            if entry := self._documents.get((key, order)):
                found.append(entry[0])
            else:
                missing.append(key)
        for at in range(0, len(missing), _FETCHED_AT_ONCE):
            keys = missing[at : at + _FETCHED_AT_ONCE]
            for hit in self.everything.narrowed(clauses.one_of("_id", keys)).search(size=len(keys))["hits"]["hits"]:
                found.append(document := Fetched.of(hit["_id"], hit["_source"]))
                self._documents.add((document.key, document.order), document, document.nbytes)
        return sorted(found, key=lambda document: document.order)

    def first(self, selection: Filter, size: int) -> list[Fetched]:
        """Returns some documents of a selection. They are the same each time, and spread over the whole index."""
        hits = selection.search(size=size, sort=["digest", "order"], _source=False, track_total_hits=False)["hits"][
            "hits"
        ]
        return self.fetched((hit["_id"], hit["sort"][-1]) for hit in hits)


class FieldStatistics:
    """The search core's `Statistics` of one text field, from the server."""

    def __init__(self, commit: Commit, name: str) -> None:
        self._everything, self._schema, self._name = commit.everything, commit.schema, name
        self._counts = Cache(_SHARE_FOR_COUNTS)

    @property
    def documents(self) -> int:
        return int(self._lengths["count"])

    @property
    def words(self) -> float:
        return float(self._lengths["sum"])

    @property
    def tokens(self) -> Tokens:
        return Tokens(self._schema[self._name].language, self._name)

    def holders(self, sought: Sequence[Any], /) -> list[float]:
        return [max(count, 1) for count in self.counts([self._clause(each) for each in sought])]

    def counts(self, conditions: Sequence[Json]) -> list[int]:
        """Returns how many documents meet each condition. The server is asked at most once."""
        keys = list(map(repr, conditions))
        known = {key: entry[0] for key in keys if (entry := self._counts.get(key))}
        missing = {key: each for key, each in zip(keys, conditions, strict=True) if key not in known}
        server, index = self._everything.server, self._everything.index
        for key, count in zip(missing, server.counts(index, list(missing.values())), strict=True):
            known[key] = count
            self._counts.add(key, count, 2 * len(key))
        return [known[key] for key in keys]

    @cached_property
    def _lengths(self) -> Json:
        return self._everything.aggregated({"stats": {"field": f"{self._name}_length"}})

    def _clause(self, sought: Any) -> Json:
        if isinstance(sought, tuple):
            return self.tokens.run(sought)
        language = self._schema[self._name].language
        text = language.read(sought.text) if isinstance(sought, TextQuery) else sought
        if len(text.words) == 1 and (word := text.words[0]).entry >= 0:
            # The candidates for a short word hold many accidents, which must not lower its idf.
            lemma = language.engine.describe(word.entry, word.surface).lemma or word.surface
            return self.tokens.term(terms.word(word.surface), terms.word(lemma), terms.lemma(lemma))
        clause = self.tokens.of_leaf(sought) if isinstance(sought, TextQuery) else self.tokens.of_word(sought)
        return clauses.loosened(clause, _MOST_CLAUSES)
