"""Ranks documents for a question or any other running text."""

from collections.abc import Iterator, Sequence
from functools import lru_cache, partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from morph_analyzer.lexicon.tags import Role
from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.query_text import QueryText
from morph_analyzer.search.language.required_words import FORMAL_NOUNS
from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.passages import add_best_passages
from morph_analyzer.search.postings.place_set import PlaceSet
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import SURE, Scores, lower_variants
from morph_analyzer.search.ranking.field import Field, FieldFinder
from morph_analyzer.search.ranking.scorer import Scorer, add_scores
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.spelling.graph import MAY_HAVE_SPACE, Spellings, units
from morph_analyzer.search.spelling.keywords import keyword_spellings, single_word_spellings
from morph_analyzer.text.numerals import find_numbers
from morph_analyzer.text.scripts import is_hiragana, is_punctuation

# Chosen on the dev splits of three ranking sets, where results change little from half to twice these values.
_POWER = 0.5  # an occurrence counts for its probability to this power
_VARIANT_WEIGHT = 0.5
_UNIT_WEIGHT = 0.3
_PAIR_WEIGHT = 0.2
_PASSAGE_UNITS = 50
_LEAST_QUERY_WORD = 0.05
# A kana whose list has this many bytes for each word of the collection is worth a bitmap. About a dozen have.
_COMMON_KANA = 0.025


class WeightedWord(NamedTuple):
    text: QueryText
    weight: float


class AnyWords(TextQuery):
    """Finds the documents that hold any of the text's content words.

    A score adds up BM25 over those words, over single characters and over pairs of them, and the idf of the words that
    stand together in the document's best passage.
    """

    def find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        for word in sought_words(language, language.read(self.text)):
            yield word.text.folded, find_word(language, word.text, source).filtered(self.min_weight)

    def score(self, field: Field, other_field: FieldFinder) -> Scores:
        language, source, scorer = field.language, field.source, field.scorer
        text = language.read(self.text)
        words = sought_words(language, text)
        found = [find_word(language, word.text, source).filtered(self.min_weight) for word in words]
        evidence = character_evidence(language, text)
        holders = field.holders([*(word.text for word in words), *evidence])
        totals, typed_counts, weights = score_words(
            found, [word.weight for word in words], holders[: len(words)], scorer
        )
        matched = (weights > 0).nonzero()[0]
        for (characters, weight), known_holders in zip(evidence.items(), holders[len(words) :], strict=True):
            compute = partial(_score_characters, characters, source, scorer, known_holders)
            add_scores(totals, *source.cached((field.weighting, characters), compute, _bytes_of), weight)

        scores = totals[matched]
        if len(words) == 1:
            lower_variants(scores, typed_counts[matched] >= SURE**_POWER, typed_counts[matched] == 0)
        return Scores(matched, scores, weights[matched])


def score_words(
    found: list[Occurrences], shares: list[float], holders: Sequence[float | None], scorer: Scorer
) -> tuple[np.ndarray, ...]:
    """Scores each word by BM25, times its share, and adds the idf of the words in each document's best passage.

    Returns three arrays by document number: that score, the count of the typed spellings, and the best match's weight.
    """
    sums = np.zeros((3, scorer.size))
    idfs = [scorer.add_word(sums, *word, _POWER, _VARIANT_WEIGHT) for word in zip(found, shares, holders, strict=True)]
    if len(found) > 1:
        add_best_passages(sums[0], found, idfs, _PASSAGE_UNITS, _POWER)
    return tuple(sums)


def find_word(language: Language, word: QueryText, source: Source) -> Occurrences:
    """Finds one word of a longer text in all its spellings."""
    key = "word", word.folded, tuple((each.entry, each.tag) for each in word.words), word.following[:3]
    return source.cached_list(key, partial(_find_word, language, word))


def word_spellings(language: Language, word: QueryText) -> Spellings:
    is_one_kana_word = len(word.words) == 1 and is_hiragana(word.folded)
    is_grammatical = is_one_kana_word and (not word.words[0].roles & Role.NOUN or word.folded in FORMAL_NOUNS)
    return single_word_spellings(language, word) if is_grammatical else keyword_spellings(language, word)


def _find_word(language: Language, word: QueryText, source: Source) -> Occurrences:
    return word_spellings(language, word).find(source).likely(language.floors.of_match(len(word.units)), SURE)


def _score_characters(
    characters: tuple[str, ...], source: Source, scorer: Scorer, holders: float | None
) -> tuple[np.ndarray, np.ndarray]:
    documents, counts = scorer.live(*_count_characters(characters, source, scorer))
    return documents, scorer.score(documents, counts, holders)


def _bytes_of(arrays: tuple[np.ndarray, np.ndarray]) -> int:
    return arrays[0].nbytes + arrays[1].nbytes


def _count_characters(characters: tuple[str, ...], source: Source, scorer: Scorer) -> tuple[np.ndarray, np.ndarray]:
    first, last = terms.unit(characters[0]), terms.unit(characters[-1])
    if len(characters) == 1:
        return source.counts(first)
    kana, other, distance = (first, last, -1) if is_hiragana(characters[0]) else (last, first, 1)
    if not any(map(is_hiragana, characters)) or source.list_size(kana) < _COMMON_KANA * scorer.total_words:
        return units(characters, MAY_HAVE_SPACE)(source).tally(0)[:2]
    places = source.cached((PlaceSet, kana), lambda: PlaceSet(source.read(kana)), lambda places: places.nbytes)
    return places.count_beside(source.occurrences(other), distance)


@lru_cache(maxsize=16)
def sought_words(language: Language, text: QueryText) -> list[WeightedWord]:
    """Returns the text's likely content words, or all its words if it has none of those.

    A run of words that is one number, or has a synonym, is sought as a whole too.
    """
    likely = text.likely_words(language.theta, _LEAST_QUERY_WORD)
    content = [word for word in likely if language.has_content(word)]
    words = {
        word.surface: WeightedWord(text.part([word]), word.probability)
        for word in sorted(content or likely, key=lambda word: word.probability)
        if not is_punctuation(word.surface) and not language.is_stopped(word)
    }
    cuts = text.cuts
    runs = [
        text.folded[start:end]
        for start, end, _ in find_numbers(text.folded)
        if text.positions[start] in cuts and text.positions[end - 1] + 1 in cuts  # not the 九 of 九州
    ]
    runs += [text.spelt(start, end) for start, end, _, _ in language.synonyms.within(text.units, cuts)]
    return [*words.values(), *(WeightedWord(language.read(run), 1) for run in dict.fromkeys(runs) if run not in words)]


@lru_cache(maxsize=16)
def character_evidence(language: Language, text: QueryText) -> dict[tuple[str, ...], float]:
    """Returns the query's characters and pairs of characters, each with the weight of its BM25.

    Characters reward near misses, such as 京大 for 京都大学, and pairs reward the query's own wording. Those in
    hiragana alone are left out: they would take most of the time and add almost nothing.
    """
    stopped = {at for word in text.words if language.is_stopped(word) for at in range(word.start, word.end)}
    kept = ["" if at in stopped or is_punctuation(unit) else unit for at, unit in enumerate(text.units)]
    singles: dict[tuple[str, ...], float] = {(unit,): _UNIT_WEIGHT for unit in kept if unit and not is_hiragana(unit)}
    return {
        **singles,
        **{pair: _PAIR_WEIGHT for pair in pairwise(kept) if all(pair) and not is_hiragana("".join(pair))},
    }
