"""Completes what a user has begun to type."""

import heapq
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain

from morph_analyzer.checks import check_text
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.ranking.tree import MAX_QUERY_CHARACTERS
from morph_analyzer.search.spelling.graph import units
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_hiragana, is_kana, to_hiragana, to_katakana

# A word that the whole index holds less than this is more likely an accident than a word.
_LEAST_COUNT = 0.3
# The index does not know how each occurrence is read. This share of them is put down to a rarer reading: 正 as かみ.
_RARER_READING = 0.05
_LONGEST_LAST_WORD = 8
_MOST_LAST_WORDS = 100


def complete(field: Field, prefix: str, limit: int = 10) -> list[str]:
    """Returns the field's commonest words that start with `prefix`, or whose reading does, in their folded spelling.

    After them comes the prefix with its last word finished: 織田信長 for 織田信.
    """
    prefix = fold(check_text(prefix)).strip()
    if prefix < terms.FIRST_WORD.decode() or len(prefix) > MAX_QUERY_CHARACTERS:
        return []
    completer = _Completer(field)
    offered = chain(completer.words(prefix), completer.phrases(prefix))
    words: dict[str, None] = {}
    while len(words) < limit and (word := next(offered, None)):
        words[word] = None
    return list(words)


class _Completer:
    def __init__(self, field: Field) -> None:
        self._language, self._source = field.language, field.source

    def words(self, prefix: str) -> Iterator[str]:
        spellings = {prefix, to_katakana(prefix), to_hiragana(prefix)}
        candidates = {term: term.decode() for each in spellings for term in self._source.terms_from(terms.word(each))}
        sound = to_katakana(prefix)
        readings = self._source.terms_from(terms.reading_prefix(sound)) if is_kana(prefix) else []
        by_reading = {term: terms.surface_of(term) for term in readings}
        queue = [(-self._frequency(word), term, word) for term, word in (candidates | by_reading).items()]
        heapq.heapify(queue)
        while queue:
            place, term, word = heapq.heappop(queue)
            # Analysis is slow, so a word's reading is checked only when the word reaches the head of the queue.
            if by_reading.pop(term, None) and not self._likeliest_reading(word).startswith(sound):
                heapq.heappush(queue, (place * _RARER_READING, term, word))
            elif self._count(self._source.occurrences(term)) >= _LEAST_COUNT:
                yield word

    def phrases(self, prefix: str) -> Iterator[str]:
        if is_hiragana(prefix) or len(prefix.split()) > 1:
            return
        typed = self._language.read(prefix).units
        counts: dict[str, float] = defaultdict(float)
        for cut in range(max(len(typed) - _LONGEST_LAST_WORD, 1), len(typed)):
            words = [term.decode() for term in self._source.terms_from(terms.word("".join(typed[cut:])))]
            if words and (head := units(typed[:cut])(self._source)):
                for word in heapq.nlargest(_MOST_LAST_WORDS, words, self._frequency):
                    count = self._count(head.followed_by(self._source.occurrences(terms.word(word))))
                    counts["".join(typed[:cut]) + word] += count
        likely = [phrase for phrase, count in counts.items() if count >= _LEAST_COUNT]
        yield from sorted(likely, key=counts.__getitem__, reverse=True)

    def _frequency(self, word: str) -> float:
        return self._source.frequency(terms.word(word))

    def _count(self, found: Occurrences) -> float:
        """Returns the expected count. Unlike the store's frequency, it leaves out deleted documents."""
        documents, expected, *_ = found.tally()
        return expected[self._source.lengths.boosts[documents] >= 0].sum()

    def _likeliest_reading(self, word: str) -> str:
        return "".join(self._language.read(word).readings)
