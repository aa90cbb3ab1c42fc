"""The words of one field, looked up by their sound or by a spelling near theirs."""

import heapq
from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import reduce
from itertools import product
from typing import Any

import numpy as np

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.spelling.keywords import thorough_spellings
from morph_analyzer.search.spelling.slips.edits import likely_initials, words_near
from morph_analyzer.text.scripts import to_hiragana, unvoiced

# A match at least this probable is the text itself, and not an accident. Parts of compounds weigh 0.1.
_HELD = 0.08
_LONGEST_READING = 12
# How many spellings of each start of a sound are continued.
_BEAM = 8
_TERM_BYTES = 100


class IndexedWords:
    def __init__(self, language: Language, source: Source) -> None:
        self.language, self._source = language, source

    def count(self, word: str) -> float:
        """Returns a word's expected count in the documents that are not deleted."""
        return self._count(self._occurrences(word))

    def has_words(self, words: list[str]) -> bool:
        """Whether a document has these very words side by side. It is much quicker than `has`."""
        return self._is_held(reduce(Occurrences.followed_by, map(self._occurrences, words)))

    def has(self, text: str) -> bool:
        """Whether a document has the text as a keyword, in any spelling. A stop word counts as present."""
        if self.has_words([text]) or self.language.is_stop_text(text):
            return True
        found = thorough_spellings(self.language, self.language.read(text)).find(self._source)
        return self._is_held(found.likely(_HELD / 4, _HELD))

    def read_as(self, sound: str) -> list[str]:
        """Returns the words that may be read as these katakana. Words in katakana have no reading of their own."""
        # Seeking in the terms is slow, and many of the sounds that are tried start alike.
        start = terms.reading_prefix(sound[:2]) if len(sound) > 1 else terms.reading(sound)
        return self._readings_from(start).get(sound, [])

    def read_from(self, sound: str) -> list[str]:
        """Returns the words whose reading starts with these katakana."""
        readings = self._readings_from(terms.reading_prefix(sound[:2]))
        return [word for reading, words in readings.items() if reading.startswith(sound) for word in words]

    def phrases_read_as(self, sound: str, keeps_hiragana: Callable[[str], bool]) -> dict[str, float]:
        """Returns the runs of adjacent words that may be read so, with their expected counts.

        It is a beam search from left to right, as in kana-kanji conversion, with the documents as the language model.
        """
        reached: dict[int, dict[str, Any]] = defaultdict(dict)
        for start in range(len(sound)):
            heads = heapq.nlargest(_BEAM, reached.pop(start, {}).items(), lambda head: len(head[1]))
            if start and not heads:
                continue
            steps = list(product(self._words_from(sound, start, keeps_hiragana), heads or [("", None)]))
            runs = self._extended([(head, word) for (_, word), (_, head) in steps])
            for ((end, word), (text, _)), run in zip(steps, runs, strict=True):
                if len(run) > len(reached[end].get(text + word, ())):
                    reached[end][text + word] = run
        return {text: self._count(found) for text, found in reached[len(sound)].items()}

    def starting_with(self, initial: str) -> list[str]:
        def read() -> list[str]:
            return [term.decode() for term in self._terms_from(terms.word(initial))]

        return self._source.cached((IndexedWords, initial), read, lambda words: _TERM_BYTES * len(words))

    def spelt_near(self, typed: str, budget: float) -> Iterator[tuple[str, float]]:
        """Yields the words within an edit distance of a Latin or katakana one, with their distances."""
        for initial in likely_initials(typed):
            yield from words_near(typed, self.starting_with(initial), budget)

    def read_near(self, sound: str, budget: float) -> Iterator[tuple[str, str, float]]:
        """Yields the words whose reading is within an edit distance of the sound, with that reading and distance."""
        for initial in likely_initials(sound):
            readings = self._readings_from(terms.reading_prefix(initial))
            for reading, cost in words_near(sound, list(readings), budget):
                yield from ((word, reading, cost) for word in readings[reading])

    def _words_from(self, sound: str, start: int, keeps_hiragana: Callable[[str], bool]) -> Iterator[tuple[int, str]]:
        # So many words are read as one kana that none may come first.
        for end in range(start + 1 if start else 2, min(start + _LONGEST_READING, len(sound)) + 1):
            part, hiragana = sound[start:end], to_hiragana(sound[start:end])
            words = [*self.read_as(part), *(self.read_as(unvoiced(part)) if start else ())]
            words += [part] * (len(part) > 1) + [hiragana] * keeps_hiragana(hiragana)
            yield from ((end, word) for word in dict.fromkeys(words))

    def _readings_from(self, prefix: bytes) -> dict[str, list[str]]:
        """Returns the words of the reading terms with this prefix, by their readings."""

        def read() -> dict[str, list[str]]:
            words: dict[str, list[str]] = {}
            for term in self._terms_from(prefix):
                words.setdefault(terms.reading_of(term), []).append(terms.surface_of(term))
            return words

        return self._source.cached((IndexedWords, prefix), read, lambda words: 3 * _TERM_BYTES * len(words))

    def _terms_from(self, prefix: bytes) -> list[bytes]:
        return self._source.terms_from(prefix)

    def _extended(self, pairs: list[tuple[Any, str]]) -> list[Any]:
        """Returns the places of each run of words with one more word. A run that is None has no words yet."""
        return [
            self._occurrences(word) if run is None else run.followed_by(self._occurrences(word)) for run, word in pairs
        ]

    def _occurrences(self, word: str) -> Occurrences:
        return self._source.occurrences(terms.word(word))

    def _is_held(self, found: Occurrences) -> bool:
        documents, _, _, peaks = found.tally()
        return bool((peaks[self._is_live(documents)] >= _HELD).any())

    def _count(self, found: Any) -> float:
        documents, counts, _, _ = found.tally()
        return counts[self._is_live(documents)].sum()

    def _is_live(self, documents: np.ndarray) -> np.ndarray:
        return self._source.lengths.boosts[documents] >= 0
