"""The words of an index on the server, for suggestions and completions."""

from collections.abc import Iterator
from typing import Any

from indexer.opensearch import clauses
from indexer.opensearch.client import Json
from indexer.opensearch.commit import Commit
from indexer.opensearch.sample import Sample
from morph_analyzer.search import completion
from morph_analyzer.search.postings import terms
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.search.spelling.keywords import thorough_spellings
from morph_analyzer.search.spelling.slips.indexed_words import IndexedWords
from morph_analyzer.search.spelling.unfinished import Unfinished
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_kana, to_hiragana, to_katakana, unvoiced

_MOST_WORDS = 20_000
# A shard lists the words of at most this many documents, so that the time does not grow with the index.
_MOST_LISTED_DOCUMENTS = 100_000
_CHECKED_DOCUMENTS = 30
_COMPLETED_DOCUMENTS = 60


class _Run:
    """Adjacent words. Its length is the number of documents that may have them, as a list's is of its places."""

    def __init__(self, words: tuple[str, ...], documents: int) -> None:
        self.words, self._documents = words, documents

    def __len__(self) -> int:
        return self._documents


class ServerWords(IndexedWords):
    """It counts the documents that have a word, where a folder sums the word's occurrences."""

    def __init__(self, commit: Commit, name: str) -> None:
        super().__init__(commit.language, commit.word_lists[name])
        self._commit, self._name, self._statistics = commit, name, commit.statistics[name]

    def count(self, word: str) -> float:
        return self._documents_with([(word,)])[0]

    def has_words(self, words: list[str]) -> bool:
        return bool(self._documents_with([tuple(words)])[0])

    def has(self, text: str) -> bool:
        if self.has_words([text]) or self.language.is_stop_text(text):
            return True
        condition = self._statistics.tokens.of_spellings(thorough_spellings(self.language, self.language.read(text)))
        sample = Sample(
            self._commit, self._commit.first(self._commit.everything.narrowed(condition), _CHECKED_DOCUMENTS)
        )
        return bool((words := sample.indexed_words(self._name)) and words.has(text))

    def _terms_from(self, prefix: bytes) -> list[bytes]:
        holders = self._commit.everything.narrowed(self._statistics.tokens.prefix(prefix))
        # A backslash makes any character but a letter or digit literal.
        pattern = "".join(each if each.isalnum() else f"\\{each}" for each in prefix.decode()) + ".*"
        listing = {"terms": {"field": f"{self._name}_words", "size": _MOST_WORDS, "include": pattern}}
        buckets = holders.aggregated(listing, terminate_after=_MOST_LISTED_DOCUMENTS)["buckets"]
        return sorted(bucket["key"].encode() for bucket in buckets)

    def _extended(self, pairs: list[tuple[Any, str]]) -> list[Any]:
        runs = [(*(run.words if run is not None else ()), word) for run, word in pairs]
        return list(map(_Run, runs, self._documents_with(runs)))

    def _count(self, found: Any) -> float:
        return len(found)

    def _documents_with(self, runs: list[tuple[str, ...]]) -> list[int]:
        return self._statistics.counts(list(map(self._condition, runs)))

    def _condition(self, words: tuple[str, ...]) -> Json:
        tokens = self._statistics.tokens
        # The tokens are quick to search, and the list of words then leaves out the unlikely ones.
        each = [
            clause
            for word in words
            for clause in (tokens.term(terms.word(word)), clauses.one_of(f"{self._name}_words", [word]))
        ]
        return clauses.all_of(
            [*each, tokens.run(self.language.read("".join(words)).units) if words[1:] else clauses.ALL]
        )


def completions(commit: Commit, name: str, prefix: str, limit: int) -> list[str]:
    """Completes from a sample of the documents that may hold what is being typed."""
    if not completion.is_completed(folded := fold(prefix).strip()):
        return []
    selection = commit.everything.narrowed(clauses.any_of(_beginnings(commit, name, folded)))
    fetched = commit.first(selection, _COMPLETED_DOCUMENTS)
    field = Sample(commit, fetched).field(name)
    assert field is not None

    def stored_text(number: int) -> list[DividedText]:
        _, _, card, title, text, _, _ = fetched[number]
        return [DividedText(title if name == "title" else card.indexed_text(title, text))]

    return completion.complete(field, prefix, limit, stored_text)


def _beginnings(commit: Commit, name: str, folded: str) -> Iterator[Json]:
    tokens = commit.statistics[name].tokens

    def starting(text: str) -> Json:
        """A word that is written so, or read so."""
        sound = to_katakana(text)
        starts = [terms.word(each) for each in {text, sound, to_hiragana(text)}]
        starts += [terms.reading_prefix(each) for each in {sound, unvoiced(sound)} if is_kana(text)]
        return clauses.any_of(map(tokens.prefix, sorted(starts)))

    for typed in Unfinished.ways_to_read(folded):
        yield from map(starting, typed.beginnings)
        if len(units := commit.language.read(typed.text).units) > 1:
            yield tokens.run(units)
        for cut in range(1, len(typed.text) + bool(typed.next_kana)):
            head, sound = typed.text[:cut], to_katakana(typed.text[:cut])
            if len(head) > 1 or not is_kana(head):
                whole = [tokens.run(commit.language.read(each).units) for each in (head, sound)]
                whole += [tokens.prefix(terms.reading(sound))] * bool(is_kana(head))
                rest = [starting(text) for text in typed.after(cut).beginnings] if typed.text[cut:] else [clauses.ALL]
                if is_kana(typed.text[cut:]) or not typed.text[cut:] or is_kana(head):
                    yield clauses.all_of([clauses.any_of(whole), clauses.any_of(rest)])
