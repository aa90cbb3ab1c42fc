"""The query for a run of text as people type it, with or without particles: セル結合, 清水寺の歴史."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.required_words import RequiredWord, RequiredWords, required_words
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.any_words import find_word, score_words
from morph_analyzer.search.ranking.bm25 import SURE, WEAK, Scores, lower_variants
from morph_analyzer.search.ranking.field import Field, FieldFinder
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.ranking.words import Keyword

# The weight of the BM25 of the whole text, beside that of its words. Chosen on the dev splits of the ranking sets.
_WHOLE_WEIGHT = 0.5
# The weight of a word that only another cut of the query has.
_OTHER_CUT_WEIGHT = 0.3
# Apart from the other words, a match must be this likely. Accidents of short words are everywhere.
_LEAST_APART = 0.003


@dataclass(frozen=True)
class AllWords(TextQuery):
    """Finds the documents that hold the text as a `Keyword` does, or all its content words anywhere.

    Those that have the words side by side, or in one passage, rank higher. Some of the words may be in `other_fields`.
    """

    other_fields: tuple[str, ...] = ()

    def find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        """Yields the whole text; and its words, in the documents that do not have it whole."""
        whole = self._keyword.found(language, source)
        yield self.text, whole
        sure = whole.filtered(WEAK)
        for word in sum(required_words(language, self.text), ()):
            yield word.text.folded, self._find(word, language, source).outside(sure)

    def score(self, field: Field, other_field: FieldFinder) -> Scores:
        language, source, scorer = field.language, field.source, field.scorer
        required = required_words(language, self.text)
        if not required.words:
            return self._keyword.score(field, other_field)
        weights = self._weights_apart(required, [field, *filter(None, map(other_field, self.other_fields))])
        documents, counts, typed, peaks = scorer.live(*self._keyword.found(language, source).tally())
        weights[documents] = np.maximum(weights[documents], peaks)
        if not weights.any():
            return Scores.sure(documents)

        words = (*required.words, *required.others)
        found = [self._find(word, language, source) for word in words]
        whole_holders, *holders = field.holders([self._keyword, *(word.text for word in words)])
        shares = [1.0] * len(required.words) + [_OTHER_CUT_WEIGHT] * len(required.others)
        totals, _, is_here = score_words(found, shares, holders, scorer)
        totals[documents] += _WHOLE_WEIGHT * scorer.score(documents, counts, whole_holders)
        totals *= np.minimum(weights / WEAK, 1)
        whole = totals[documents]
        lower_variants(whole, typed >= SURE, typed < counts)
        totals[documents], is_here[documents] = whole, 1
        matched = (weights * is_here > 0).nonzero()[0]
        return Scores(matched, totals[matched], weights[matched])

    @property
    def _keyword(self) -> Keyword:
        return Keyword(self.fieldname, self.text, min_weight=self.min_weight)

    @property
    def _least_apart(self) -> float:
        return max(self.min_weight, _LEAST_APART)

    def _find(self, word: RequiredWord, language: Language, source: Source) -> Occurrences:
        return find_word(language, word.text, source).filtered(self._least_apart)

    def _weights_apart(self, required: RequiredWords, fields: list[Field]) -> np.ndarray:
        """Returns, for each document, the weight of the weakest word on its best path through the query; 0 if none.

        The paths run over the query's units. They cross a required unit by a word that the document has, and any other
        unit for free.
        """
        size = fields[0].scorer.size
        needed = {unit for word in required.words for unit in range(word.start, word.end)}
        words = sorted((*required.words, *required.others), key=lambda word: word.start)
        reached, last = {0: np.ones(size)}, max(word.end for word in words)
        for unit in range(last):
            so_far = reached.pop(unit, None)
            if so_far is None or not so_far.any():
                continue
            steps = [(word.end, np.minimum(so_far, self._peaks(word, fields))) for word in words if word.start == unit]
            for end, weights in steps if unit in needed else [*steps, (unit + 1, so_far)]:
                reached[end] = np.maximum(reached.get(end, 0), weights)
        return reached.get(last, np.zeros(size))

    def _peaks(self, word: RequiredWord, fields: list[Field]) -> np.ndarray:
        """Returns the weight of the word's best match in each document, in any of the fields."""
        peaks = np.zeros(fields[0].scorer.size)
        for field in fields:
            text = word.text if field.language is fields[0].language else field.language.read(word.text.folded)
            field.scorer.raise_peaks(peaks, find_word(field.language, text, field.source), self._least_apart)
        return peaks
