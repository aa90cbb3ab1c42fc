"""A phrase with slop: its parts must come in order, and near one another."""

from collections.abc import Iterator

import numpy as np

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Source
from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.field import Field, FieldFinder
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.spelling.graph import Spellings

_POSITION_BITS = 32


def places_of(found: Occurrences) -> np.ndarray:
    """Returns each occurrence's document and position as one number, which orders them by both."""
    documents, positions = found.places()
    return (documents.astype(np.int64) << _POSITION_BITS) + positions


class NearPhrase(TextQuery):
    """For the text "京都 寺~5", finds those parts as typed and in order, fewer than five units apart."""

    def find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        for part in self.text.rpartition("~")[0].split():
            yield part, Spellings(language.read(part)).find(source).filtered(self.min_weight)

    def score(self, field: Field, other_field: FieldFinder) -> Scores:
        language, source, scorer = field.language, field.source, field.scorer
        slop = int(self.text.rpartition("~")[2])
        totals, weights, ends = np.zeros(scorer.size), np.ones(scorer.size), None
        barriers = places_of(source.barriers())
        for part, found in self.find_words(language, source):
            documents, counts, _, peaks = scorer.live(*found.tally())
            weights[documents] = np.minimum(weights[documents], peaks)
            totals[documents] += scorer.score(documents, counts, *field.holders([tuple(language.read(part).units)]))
            starts = np.sort(places_of(found))
            # Each barrier in a document moves what follows it out of the reach of what precedes it.
            origins = starts >> _POSITION_BITS << _POSITION_BITS
            starts += slop * (np.searchsorted(barriers, starts) - np.searchsorted(barriers, origins))
            if ends is not None:
                starts = starts[np.searchsorted(ends, starts, "right") > np.searchsorted(ends, starts - slop, "right")]
            ends = starts + len(language.read(part).units)
        matched = np.unique(ends >> _POSITION_BITS) if ends is not None else np.zeros(0, np.int64)
        matched = scorer.live(matched)[0]
        return Scores(matched, totals[matched], weights[matched])

    def as_typed(self) -> str:
        parts, _, slop = self.text.rpartition("~")
        return f'"{parts}"~{slop}'
