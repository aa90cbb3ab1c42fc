"""Completes what a user has begun to type.

The index's terms say which words may be meant, and where they occur. The text at a few of those places then shows
the whole names and compounds that start there, as they are written.
"""

import heapq
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Iterator
from itertools import islice, pairwise
from typing import NamedTuple

import numpy as np

from morph_analyzer.checks import check_text
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.ranking.field import Field
from morph_analyzer.search.snippets.marks import Sought
from morph_analyzer.search.snippets.offsets import DividedText
from morph_analyzer.search.spelling.unfinished import Unfinished
from morph_analyzer.search.spelling.whole_words import whole_words
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_kana, to_hiragana, to_katakana, unvoiced

# It yields the text that a document's field was made from, if that is stored. Before that it may yield the text's
# start, if that is quicker to get.
StoredText = Callable[[int], Iterable[DividedText]]

_LONGEST_PREFIX = 40
# A less likely occurrence may be an accident.
_LIKELY = 0.3
# The index does not know how each occurrence is read. This share of them is put down to a rarer reading: 正 as かみ.
_RARER_READING = 0.05
# A word of one character is common, but choosing it saves no typing.
_LONE_CHARACTER = 0.05

# These bound the work for one keystroke.
_MOST_HEADS = 3
_MOST_WORDS = 60
_MOST_SAMPLES = 80
_FEWEST_SAMPLES = 3
_MOST_LOOKUPS = 600
_SAMPLED_DOCUMENTS, _SAMPLED_CHARACTERS = 300, 300
_CONTEXT_CHARACTERS = 32
# No compound goes on past punctuation, or past a particle. A little more is kept, by which the analyzer tells the two.
_END_OF_CONTEXT = re.compile("[、。,()「」『』\nを]|[ぁ-ゖ]{3}|[のにはとでが][^ぁ-ゖ]{2}")


class _Start(NamedTuple):
    """One or more indexed words that the typed text may be the start of."""

    text: str
    found: Occurrences
    weight: float  # how likely it is to be read as was typed


def complete(field: Field, prefix: str, limit: int = 10, stored_text: StoredText = lambda _: ()) -> list[str]:
    """Returns the field's commonest words, names and compounds that start with `prefix`, or whose reading does.

    Without `stored_text` they are folded, and end with the word that is being typed.
    """
    prefix = fold(check_text(prefix)).strip()
    if not is_completed(prefix) or limit < 1:
        return []
    completer = _Completer(field, stored_text)
    offered: dict[str, str] = {}
    for typed in Unfinished.ways_to_read(prefix):
        for starts in completer.starts(typed, limit):
            for word in completer.wholes(starts, limit + len(offered)):
                offered.setdefault(fold(word), word)
            if len(offered) >= limit:
                return list(offered.values())[:limit]
    return list(offered.values())


def is_completed(folded: str) -> bool:
    return folded >= terms.FIRST_WORD.decode() and len(folded) <= _LONGEST_PREFIX and len(folded.split()) == 1


def _evenly(numbers: np.ndarray, size: int) -> list[int]:
    """Returns at most `size` of the numbers, evenly spaced."""
    return list(numbers[:: max(math.ceil(len(numbers) / size), 1)].tolist())


class _Completer:
    def __init__(self, field: Field, stored_text: StoredText) -> None:
        self._language = field.language
        self._source = field.source
        self._stored_text = stored_text

    def starts(self, typed: Unfinished, limit: int) -> Iterator[list[_Start]]:
        """Yields first the single words that the text may start, then the runs of words: 織田|信長 for 織田信."""
        words = (self._start(word, weight) for word, weight in self._words(typed, _MOST_WORDS + 2 * limit))
        yield list(islice((start for start in words if self._count(start.found)), 2 * limit))

        size = len(typed.text) + bool(typed.next_kana)
        heads: list[list[_Start]] = [[] for _ in range(size)]
        phrases = []
        for cut in range(1, size):
            heads[cut] = self._commonest(self._heads(typed.text[:cut], heads), _MOST_HEADS)
            for head in heads[cut]:
                phrases += [self._joined(head, last) for last in self._last_words(head, typed.after(cut))]
        yield self._commonest(phrases, 2 * limit)

    def wholes(self, starts: list[_Start], limit: int) -> list[str]:
        """Returns the best `limit` or more of the words and compounds that begin with the starts, commonest first."""
        counts = [start.weight * self._count(start.found) for start in starts]
        spellings: Counter[str] = Counter()
        scores: dict[str, float] = {}
        for start, count in sorted(zip(starts, counts, strict=True), key=lambda pair: -pair[1]):
            if sum(score > count for score in scores.values()) >= limit:
                break  # Nothing is commoner than its start.
            size = min(max(round(_MOST_SAMPLES * count / sum(counts)), _FEWEST_SAMPLES), _MOST_SAMPLES // 2)
            contexts = Counter(self._contexts(start, size) or [start.text])
            seen: Counter[str] = Counter()
            for context, times in contexts.items():
                for word in whole_words(self._language, context, start.text):
                    spellings[word] += times
                    seen[fold(word)] += times
            folded = [(fold(context), times) for context, times in contexts.items()]
            for word, times in seen.items():
                # The index counts the word. The sample only tells how often it is whole, and not part of a longer one.
                share = times / max(sum(copies for context, copies in folded if context.startswith(word)), times)
                score = share * (
                    count if word == start.text else start.weight * self._count(self._extended(start, word))
                )
                scores[word] = max(scores.get(word, 0), score * (_LONE_CHARACTER if len(word) == 1 else 1))
        usual = {fold(word): word for word, _ in reversed(spellings.most_common())}
        return [usual[word] for word in sorted(scores, key=lambda word: (-scores[word], len(word), word))]

    def _words(self, typed: Unfinished, limit: int, may_be_voiced: bool = False) -> list[tuple[str, float]]:
        """Returns the commonest words that start as typed, each with the weight of that reading."""

        def find() -> list[tuple[str, float]]:
            return list(islice(self._ranked_words(typed, may_be_voiced), limit))

        return self._source.cached(("words", typed, limit, may_be_voiced), find, lambda words: 150 * len(words))

    def _ranked_words(self, typed: Unfinished, may_be_voiced: bool) -> Iterator[tuple[str, float]]:
        source = self._source
        spelt = {each for text in typed.beginnings for each in (text, to_katakana(text), to_hiragana(text))}
        written = {term.decode() for text in spelt for term in source.terms_from(terms.word(text))}
        sounds = tuple(to_katakana(text) for text in typed.beginnings if is_kana(text))
        sounds += tuple(unvoiced(sound) for sound in sounds if may_be_voiced and unvoiced(sound) != sound)
        read = {terms.surface_of(term) for sound in sounds for term in source.terms_from(terms.reading_prefix(sound))}
        if cut := len(typed.converted):
            longer = (term.decode() for term in source.terms_from(terms.word(typed.converted)))
            written.update(word for word in longer if typed.after(cut).may_start(self._language, word[cut:]))

        def commonness(word: str) -> float:
            return source.frequency(terms.word(word)) * (_LONE_CHARACTER if len(word) == 1 and not may_be_voiced else 1)

        queue = [(-commonness(word), word, 1.0) for word in self._shortlist(written | read)]
        heapq.heapify(queue)
        while queue:
            place, word, weight = heapq.heappop(queue)
            # Analysis is slow, so a word's reading is checked only when the word reaches the head of the queue.
            if weight == 1 and word not in written and not self._usual_reading(word).startswith(sounds):
                heapq.heappush(queue, (place * _RARER_READING, word, _RARER_READING))
            else:
                yield word, weight

    def _shortlist(self, words: set[str]) -> Collection[str]:
        """Returns the words whose frequency is worth looking up. One kana starts thousands, which would take too long.

        A word is at most as common as its rarest pair of characters is in a sample of the text.
        """
        if len(words) <= _MOST_LOOKUPS:
            return words
        pairs = self._source.cached("sampled pairs", self._sample_pairs, lambda pairs: 200 * len(pairs))
        if not pairs:
            return words
        bounds = {word: min(map(pairs.__getitem__, pairwise(word)), default=0) for word in sorted(words)}
        return heapq.nlargest(_MOST_LOOKUPS, bounds, bounds.__getitem__)

    def _sample_pairs(self) -> Counter[tuple[str, str]]:
        sample = _evenly(np.flatnonzero(self._source.lengths.boosts >= 0), _SAMPLED_DOCUMENTS)
        texts = (each.text[0:_SAMPLED_CHARACTERS] for number in sample for each in list(self._stored_text(number))[-1:])
        return Counter(pairwise(fold("".join(texts))))

    def _last_words(self, head: _Start, typed: Unfinished) -> list[_Start]:
        """Returns the words that start as typed and may follow the head.

        Thousands of words start with any one kana, so for that the text after the head is read instead.
        """
        is_one_kana = len(typed.text) <= 1 and is_kana(typed.beginnings[0])
        if not (contexts := self._contexts(head, _MOST_SAMPLES) if is_one_kana else []):
            words = self._words(typed, _MOST_WORDS, may_be_voiced=True)
        else:
            following: set[str] = set()
            for text in map(self._language.read, set(contexts)):
                end = text.positions[len(head.text) - 1] + 1
                following.update(word.surface for word in text.words if word.start == end)
            words = [(word, 1) for word in sorted(following) if typed.may_start(self._language, word)]
        return [_Start(word, self._source.occurrences(terms.word(word)), weight) for word, weight in words]

    def _heads(self, typed: str, earlier: list[list[_Start]]) -> list[_Start]:
        """Returns the runs of whole words that are written or read as `typed`. `earlier` has those of its prefixes."""
        heads = [] if len(typed) == 1 and is_kana(typed) else self._exact_words(typed)
        for cut in range(1, len(typed)):
            if earlier[cut]:
                heads += [self._joined(head, word) for word in self._exact_words(typed[cut:]) for head in earlier[cut]]
        return heads

    def _exact_words(self, typed: str) -> list[_Start]:
        words = {typed, to_katakana(typed)}
        if is_kana(typed):
            sounds = {to_katakana(typed), unvoiced(to_katakana(typed))} if len(typed) > 1 else {to_katakana(typed)}
            words |= {
                terms.surface_of(term) for sound in sounds for term in self._source.terms_from(terms.reading(sound))
            }
        return [self._start(word, 1) for word in sorted(words)]

    def _start(self, word: str, weight: float) -> _Start:
        return _Start(word, self._source.occurrences(terms.word(word)).likely(_LIKELY, _LIKELY), weight)

    def _joined(self, head: _Start, last: _Start) -> _Start:
        found = head.found.followed_by(last.found)
        return _Start(head.text + last.text, found and found.likely(_LIKELY, _LIKELY), head.weight * last.weight)

    def _extended(self, start: _Start, word: str) -> Occurrences:
        found = start.found
        for ahead, unit in enumerate(self._language.read(word[len(start.text) :]).units):
            near = self._source.near(found, 1, len(start.text) + ahead)
            found = found and found.followed_by(near.occurrences(terms.unit(unit)))
        return found

    def _commonest(self, starts: list[_Start], limit: int) -> list[_Start]:
        counted = {start.text: (start.weight * self._count(start.found), start) for start in starts if start.found}
        return [start for count, start in heapq.nlargest(limit, counted.values(), lambda pair: pair[0]) if count]

    def _count(self, found: Occurrences) -> float:
        """Returns the expected count. Unlike the store's frequency, it leaves out deleted documents."""
        documents, expected, *_ = found.tally()
        return float(expected[self._source.lengths.boosts[documents] >= 0].sum())

    def _contexts(self, start: _Start, size: int) -> list[str]:
        """Returns the text that follows from an even sample of the places, as far as it is stored."""
        documents = start.found.places()[0]
        is_sampled = np.zeros(len(documents), np.uint8)
        is_sampled[_evenly(np.flatnonzero(self._source.lengths.boosts[documents] >= 0), size)] = 1
        sample, contexts = Sought([(start.text, start.found.chosen(is_sampled))]), []
        for number, places in Counter(documents[is_sampled == 1].tolist()).items():
            for following in self._following(sample, number, places, len(start.text) + _CONTEXT_CHARACTERS):
                context = unicodedata.normalize("NFKC", following)
                if end := _END_OF_CONTEXT.search(context, len(start.text)):
                    context = context[: end.end()]
                # A program may store another value than it indexes.
                if fold(context).startswith(start.text):
                    contexts.append(context)
        return contexts

    def _following(self, sample: Sought, number: int, places: int, size: int) -> list[str]:
        """Returns `size` characters from each of a document's places, reading no more of its text than it must."""
        pieces = []
        for divided in self._stored_text(number):
            pieces = [divided.text[offset : offset + size] for offset, *_ in sample.matches(number, divided)]
            if len(pieces) == places:
                break
        return pieces

    def _usual_reading(self, word: str) -> str:
        """Returns the likeliest reading. A Latin word has none, since who types kana seldom means one."""
        return "" if word.isascii() else "".join(self._language.read(word).readings)
