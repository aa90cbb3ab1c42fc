"""Ranks documents for a question or any other running text."""

from collections.abc import Iterator
from functools import partial
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings.occurrences import Occurrences, best_passages
from morph_analyzer.whoosh.postings.sources import IndexSource, Source
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.scoring import SURE, Scorer, Scores, lower_variants
from morph_analyzer.whoosh.spelling.graph import MAY_HAVE_SPACE, units
from morph_analyzer.whoosh.spelling.keywords import keyword_spellings, single_word_spellings
from morph_analyzer.whoosh.spelling.numerals import find_numbers
from morph_analyzer.whoosh.spelling.query_text import QueryText, QueryWord
from morph_analyzer.whoosh.spelling.scripts import is_hiragana, is_punctuation

# Chosen on the dev splits of three ranking sets, where results change little from half to twice these values.
_POWER = 0.5  # an occurrence counts for its probability to this power
_VARIANT_WEIGHT = 0.5
_UNIT_WEIGHT = 0.3
_PAIR_WEIGHT = 0.2
_PASSAGE_UNITS = 50
_LEAST_QUERY_WORD = 0.05


class _WeightedWord(NamedTuple):
    text: QueryText
    weight: float


class AnyWords(LatticeQuery):
    """Finds the documents that hold any of the text's content words.

    A score adds up BM25 over those words, over single characters and over pairs of them, and the idf of the words that
    stand together in the document's best passage.
    """

    def _find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        for word in _sought_words(language, language.read(self.text)):
            yield word.text.folded, _find(language, word.text, source)

    def _score(self, language: Language, source: IndexSource, scorer: Scorer) -> Scores:
        text = language.read(self.text)
        words = _sought_words(language, text)
        totals, typed_counts = np.zeros(scorer.size), np.zeros(scorer.size)
        found, idfs = [_find(language, word.text, source) for word in words], []
        for word, occurrences in zip(words, found, strict=True):
            documents, counts, typed = scorer.live(*occurrences.tally(_POWER))
            counts = typed + _VARIANT_WEIGHT * (counts - typed)
            totals[documents] += word.weight * scorer.score(documents, counts)
            typed_counts[documents] += typed
            idfs.append(word.weight * scorer.idf(counts))
        matched = np.flatnonzero(totals)

        if len(words) > 1:
            documents, passages = best_passages(found, idfs, _PASSAGE_UNITS, _POWER)
            totals[documents] += passages
        for characters, weight in _character_evidence(language, text).items():
            compute = partial(_score_characters, characters, source, scorer)
            documents, scores = source.remember((scorer, characters), compute, lambda found: 16 * len(found[0]))
            totals[documents] += weight * scores

        scores = totals[matched]
        if len(words) == 1:
            lower_variants(scores, typed_counts[matched] >= SURE**_POWER, typed_counts[matched] == 0)
        return matched, scores


def _find(language: Language, word: QueryText, source: Source) -> Occurrences:
    pos = language.engine.tags[word.words[0].tag]
    is_grammatical = len(word.words) == 1 and pos[0] != "名詞" and is_hiragana(word.folded)
    spellings = single_word_spellings(language, word) if is_grammatical else keyword_spellings(language, word)
    return spellings.find(source).likely(language.floors.of_match(len(word.units)), SURE)


def _score_characters(characters: tuple[str, ...], source: Source, scorer: Scorer) -> Scores:
    documents, counts, _ = scorer.live(*units(characters, MAY_HAVE_SPACE)(source).tally(0))
    return documents, scorer.score(documents, counts)


def _sought_words(language: Language, text: QueryText) -> list[_WeightedWord]:
    """The likely content words, or failing those any words; and the runs of words that have other spellings."""
    likely = text.likely_words(language.theta, _LEAST_QUERY_WORD)
    content = [word for word in likely if _has_content(language, word)]
    words = {
        word.surface: _WeightedWord(text.part(word), word.probability)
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
    return [*words.values(), *(_WeightedWord(language.read(run), 1) for run in dict.fromkeys(runs) if run not in words)]


def _has_content(language: Language, word: QueryWord) -> bool:
    """する, いる and ある are verbs, but nearly every document has them."""
    if is_hiragana(word.surface) and "非自立可能" in language.engine.tags[word.tag]:
        return False
    return bool(language.engine.model.content_tags[word.tag]) or _is_emoji(word.surface)


def _is_emoji(surface: str) -> bool:
    """The model takes an emoji for punctuation."""
    return "\u2600" <= surface[0] <= "\u27bf" or "\U0001f000" <= surface[0] <= "\U0001faff"


def _character_evidence(language: Language, text: QueryText) -> dict[tuple[str, ...], float]:
    """Characters reward near misses, such as 京大 for 京都大学; pairs reward the query's own wording.

    Hiragana alone would cost most of the time and add almost nothing.
    """
    stopped = {at for word in text.words if language.is_stopped(word) for at in range(word.start, word.end)}
    kept = ["" if at in stopped or is_punctuation(unit) else unit for at, unit in enumerate(text.units)]
    singles: dict[tuple[str, ...], float] = {(unit,): _UNIT_WEIGHT for unit in kept if unit and not is_hiragana(unit)}
    return {
        **singles,
        **{pair: _PAIR_WEIGHT for pair in pairwise(kept) if all(pair) and not is_hiragana("".join(pair))},
    }
