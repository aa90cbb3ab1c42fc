"""What all our queries share: they are scored over the whole index at once, and can say where they match in a text."""

import copy
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np
from whoosh.analysis import Token
from whoosh.matching import Matcher, NullMatcher
from whoosh.query import Query

from morph_analyzer.checks import check_text
from morph_analyzer.errors import InputError
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.highlighting.sought import sought_term
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings.occurrences import Occurrences
from morph_analyzer.whoosh.postings.sources import IndexSource, Source, TextSource, index_source
from morph_analyzer.whoosh.postings.terms import LENGTH
from morph_analyzer.whoosh.queries.matcher import ScoredMatcher
from morph_analyzer.whoosh.queries.scoring import SURE, Scorer, Scores, lower_variants
from morph_analyzer.whoosh.spelling.kinds import describe_kinds
from morph_analyzer.whoosh.spelling.scripts import KATAKANA

MAX_QUERY_CHARACTERS = 1_000

_SPELT_BY_SOUND = re.compile(f"[a-zß-ӿ]{{4,}}|[{KATAKANA}ー]{{5,}}")

# The words of one query are located one after another in the same text.
_text_source = lru_cache(maxsize=2)(TextSource)


class Match(NamedTuple):
    """One place where a query matches a text."""

    start: int
    end: int
    word: str  # what was sought
    kind: str  # "literal", or "synonym" and the names of variants, joined by "+"
    weight: float  # the probability that words start and end there


class LatticeQuery(Query):
    def __init__(self, fieldname: str, text: str, boost: float = 1.0) -> None:
        self.fieldname, self.text, self.boost = fieldname, check_text(text), boost
        if len(text) > MAX_QUERY_CHARACTERS:
            raise InputError(f"the query has {len(text):,} characters; shorten it to {MAX_QUERY_CHARACTERS:,}")

    def _find(self, language: Language, source: Source) -> Occurrences:
        raise NotImplementedError

    def _find_words(self, language: Language, source: Source) -> Iterator[tuple[str, Occurrences]]:
        yield self.text, self._find(language, source)

    def _score(self, language: Language, source: IndexSource, scorer: Scorer) -> Scores:
        documents, counts, typed = scorer.live(*self._find(language, source).tally())
        scores = scorer.score(documents, counts)
        lower_variants(scores, typed >= SURE, typed < counts)
        return documents, scores

    def locate(self, field: Any, text: str) -> list[Match]:
        """Where the query matches a text, were it indexed in `field`."""
        language = field_language(field, self.fieldname)
        source = _text_source(language, check_text(text))
        return sorted(
            Match(*source.units.source_range(position, position + span), word, describe_kinds(kinds), weight)
            for word, found in self._find_words(language, source)
            for position, span, kinds, weight in found.rows()
        )

    def scores(self, searcher: Any) -> Scores:
        """The numbers of all the documents of the searcher's index that match, in order, and their scores."""
        if self.fieldname not in searcher.schema:
            return np.zeros(0, np.int64), np.zeros(0)
        language = field_language(searcher.schema[self.fieldname], self.fieldname)
        source, weighting = index_source(searcher, self.fieldname), searcher.weighting
        scorer = source.remember(weighting, lambda: Scorer(source, weighting, self.fieldname), lambda new: 8 * new.size)
        # Whoosh asks once for each segment, and again to count the hits.
        documents, scores = source.remember(
            (type(self).__name__, self.text, weighting),
            lambda: self._score(language, source, scorer),
            lambda found: 16 * len(found[0]),
        )
        return documents.copy(), scores * self.boost

    def segment_scores(self, searcher: Any) -> Scores:
        """The part of `scores` that lies in the searcher's own segment, in its numbers."""
        documents, scores = self.scores(searcher)
        if searcher.has_parent():
            offset = next(offset for leaf, offset in searcher.get_parent().leaf_searchers() if leaf is searcher)
            first, last = np.searchsorted(documents, (offset, offset + searcher.doc_count_all()))
            documents, scores = documents[first:last] - offset, scores[first:last]
        return documents, scores

    def matcher(self, searcher: Any, context: Any = None) -> Matcher:
        documents, scores = self.segment_scores(searcher)
        if not len(documents):
            return NullMatcher()
        term = self.fieldname, sought_term(fold(self.text).encode(), self)
        return ScoredMatcher(documents.tolist(), scores.tolist(), term)

    def estimate_size(self, ixreader: Any) -> int:
        return ixreader.doc_count()

    def estimate_min_size(self, ixreader: Any) -> int:
        return 0

    def has_terms(self) -> bool:
        return True

    def terms(self, phrases: bool = False) -> Iterator[tuple[str, str]]:
        yield self.fieldname, fold(self.text)

    def expanded_terms(self, ixreader: Any, phrases: bool = True) -> Iterator[tuple[str, bytes]]:
        """For highlighting, which keeps only terms that the index has. Every document has this one."""
        yield self.fieldname, sought_term(LENGTH, self)

    def tokens(self, boost: float = 1.0, exreader: Any = None) -> Iterator[Token]:
        """What `correct_query` may correct. Any short word in kanji is two edits from any other."""
        if _SPELT_BY_SOUND.fullmatch(text := fold(self.text)):
            place = {"startchar": self.startchar, "endchar": self.endchar}
            yield Token(fieldname=self.fieldname, text=text, boost=boost * self.boost, chars=True, **place)

    def replace(self, fieldname: str, oldtext: str, newtext: str) -> "LatticeQuery":
        replaced = copy.copy(self)
        if (fieldname, oldtext) == (self.fieldname, fold(self.text)):
            replaced.text = newtext
        return replaced

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LatticeQuery) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[type, str, str, float]:
        return type(self), self.fieldname, self.text, self.boost

    def __repr__(self) -> str:
        boost = "" if self.boost == 1 else f", boost={self.boost}"
        return f"{type(self).__name__}({self.fieldname!r}, {self.text!r}{boost})"

    def __str__(self) -> str:
        return f"{self.fieldname}:{self._as_typed()}" + ("" if self.boost == 1 else f"^{self.boost}")

    __unicode__ = __str__

    def _as_typed(self) -> str:
        return self.text


def field_language(field: Any, fieldname: str) -> Language:
    if not hasattr(type(field), "language"):
        raise InputError(f"the field {fieldname!r} is {type(field).__name__}; this needs it to be a LatticeField")
    return field.language
