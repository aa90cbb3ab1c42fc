"""Ranks documents for a question or any other running text."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from morph_analyzer.whoosh.base_query import LatticeQuery
from morph_analyzer.whoosh.keywords import floor_for, keyword_spellings
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.occurrences import Occurrences
from morph_analyzer.whoosh.scoring import SURE, Scorer, Scores
from morph_analyzer.whoosh.scripts import is_punctuation
from morph_analyzer.whoosh.sources import IndexSource, Source
from morph_analyzer.whoosh.spellings import units


class AnyWords(LatticeQuery):
    """No word is required. A document scores for the text's content words, and for its characters and their pairs."""

    def _find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        words = [word for word in language.read(self.text).words if not language.is_stopped(word)]
        content = [word for word in words if language.engine.model.content_tags[word.tag]] or words
        for surface in dict.fromkeys(word.surface for word in content):
            text = language.read(surface)
            found = keyword_spellings(language, text).find(source)
            yield surface, found.likely(floor_for(language, len(text.units)), SURE)

    def _score(self, language: Language, source: IndexSource, scorer: Scorer) -> Scores:
        totals = np.zeros(scorer.size)
        for _, found in self._find_words(language, source):
            documents, scores = scorer.score(*found.tally(0.5)[:2])
            totals[documents] += scores
        matched = np.flatnonzero(totals)
        for pair in set(pairwise(language.read(self.text).units)):
            if not any(map(is_punctuation, pair)):
                documents, scores = scorer.score(*units(pair)(source).tally(0)[:2])
                totals[documents] += 0.6 * scores
        return matched, totals[matched]
