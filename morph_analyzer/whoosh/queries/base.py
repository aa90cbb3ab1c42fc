"""A text query of the search core, wrapped as a Whoosh query."""

import copy
import math
import re
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from numbers import Real
from typing import Any, ClassVar

import numpy as np
from whoosh.analysis import Token
from whoosh.matching import Matcher
from whoosh.query import Query

from morph_analyzer.checks import check_min_weight, check_text
from morph_analyzer.errors import InputError
from morph_analyzer.search.postings.memory import MemorySource
from morph_analyzer.search.postings.terms import FIRST_WORD, LENGTH
from morph_analyzer.search.ranking.suggestion import mendable_text
from morph_analyzer.search.ranking.tree import AnyOf, Node, TextQuery
from morph_analyzer.search.snippets.matches import Match, matches_in_text
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import KATAKANA
from morph_analyzer.whoosh.analyzer import word_rows
from morph_analyzer.whoosh.compat.highlight_terms import is_highlighting_a_hit, sought_term, sought_word
from morph_analyzer.whoosh.compat.query_correction import Misspelt, tokens_to_correct
from morph_analyzer.whoosh.queries.collection import SearcherCollection, field_language
from morph_analyzer.whoosh.queries.matcher import GroupMatcher, TextMatcher
from morph_analyzer.whoosh.queries.mending import mend_query

# Pickles name this module for `Match`.
__all__ = ["LatticeQuery", "Match"]

_SPELT_BY_SOUND = re.compile(f"[a-zß-ӿ]{{4,}}|[{KATAKANA}ー]{{5,}}")

FieldNames = str | Iterable[str] | Mapping[str, float]


class LatticeQuery(Query):
    """Seeks a text in one field, in several, or in those of a mapping from names to boosts.

    Matches that are less probable than `min_weight` are left out.
    Whoosh changes a query's attributes in place, so the core's node is made from them whenever it is needed.
    """

    kind: ClassVar[type[TextQuery]]
    # Earlier releases pickled neither of these.
    min_weight = 0.0
    _several: tuple[tuple[str, float], ...] = ()

    def __init__(self, fieldname: FieldNames, text: str, boost: float = 1.0, *, min_weight: float = 0.0) -> None:
        self.text, self.boost, self.min_weight = check_text(text), boost, check_min_weight(min_weight)
        self.fieldname = fieldname if isinstance(fieldname, str) else None
        if self.fieldname is None:
            self._several = tuple(field_boosts(fieldname).items())
        self.node()  # It refuses a text that is too long.

    @property
    def boosts(self) -> dict[str, float]:
        return dict(self._several) if self.fieldname is None else {self.fieldname: 1.0}

    def leaf(self, fieldname: str, boost: float) -> TextQuery:
        return self.kind(fieldname, self.text, boost=boost, min_weight=self.min_weight)

    def node(self) -> Node:
        if self.fieldname is not None:
            return self.leaf(self.fieldname, self.boost)
        return AnyOf(tuple(self.leaf(name, boost) for name, boost in self._several), boost=self.boost)

    def locate(self, field: Any, text: str) -> list[Match]:
        """Returns where the query would match a text, were it indexed in `field`."""
        name = next(iter(self.boosts))
        return matches_in_text([self.leaf(name, 1.0)], field_language(field, name), check_text(text))

    def scores(self, searcher: Any) -> tuple[np.ndarray, np.ndarray]:
        """Returns the numbers of all the documents of the searcher's index that match, in order, and their scores."""
        found = SearcherCollection(searcher.get_parent()).scores(self.node())
        return found.documents.copy(), found.values

    def matcher(self, searcher: Any, context: Any = None) -> Matcher:
        collection, node = SearcherCollection(searcher), self.node()
        documents, scores, _ = collection.scores(node)
        if self.fieldname is None:
            return GroupMatcher(documents.tolist(), scores.tolist(), self, searcher)
        term = self.fieldname, sought_term(fold(self.text).encode(), self)
        return TextMatcher(documents.tolist(), scores.tolist(), term, partial(collection.spans, node))

    def leaves(self) -> Iterator["LatticeQuery"]:
        """Yields the query for each field. Whoosh takes a field's terms only from the leaves of that one field."""
        if self.fieldname is not None:
            yield self
        for name, boost in self._several:
            single = copy.copy(self)
            single.__dict__.update(vars(self.leaf(name, boost * self.boost)), _several=())
            yield single

    def estimate_size(self, ixreader: Any) -> int:
        return ixreader.doc_count()

    def estimate_min_size(self, ixreader: Any) -> int:
        return 0

    def has_terms(self) -> bool:
        return True

    def terms(self, phrases: bool = False) -> Iterator[tuple[str, str]]:
        return ((name, sought_word(fold(self.text), self)) for name in self.boosts)

    def expanded_terms(self, ixreader: Any, phrases: bool = True) -> Iterator[tuple[str, bytes]]:
        """Yields the words of the index that the query seeks, as they were typed."""
        for name in self.boosts:
            if is_highlighting_a_hit():
                # It keeps only the terms that the index has, and a match in another spelling has none of those words.
                yield name, sought_term(LENGTH, self)
            elif name in ixreader.schema:
                yield from ((name, word) for word in self._indexed_words(ixreader, name))

    def _indexed_words(self, ixreader: Any, fieldname: str) -> Iterable[bytes]:
        language = field_language(ixreader.schema[fieldname], fieldname)
        sought = [text for text, _ in self.leaf(fieldname, 1.0).find_words(language, MemorySource([]))]
        # Running text is sought both whole and as its content words. The whole would bring in its particles.
        for text in [text for text in sought if text != self.text] or sought:
            if (fieldname, fold(text).encode()) in ixreader:
                words = [fold(text)]
            else:
                words = [row[0] for row in word_rows(language.engine, text, math.inf, 0, with_punctuation=False)]
            yield from (term for term in map(str.encode, words) if term >= FIRST_WORD and (fieldname, term) in ixreader)

    def tokens(self, boost: float = 1.0, exreader: Any = None) -> Iterator[Token]:
        """Yields what `correct_query` is to correct.

        A caller's own corrector gets no kanji, since any short word is two edits from any other.
        """
        if (tokens := tokens_to_correct(next(iter(self.boosts)), mend_query)) is not None:
            yield from tokens
        elif _SPELT_BY_SOUND.fullmatch(text := fold(self.text)):
            place = {"startchar": self.startchar, "endchar": self.endchar}
            yield Token(fieldname=self.fieldname, text=text, boost=boost * self.boost, chars=True, **place)

    def replace(self, fieldname: str, oldtext: str, newtext: str) -> "LatticeQuery":
        replaced = copy.copy(self)
        if isinstance(oldtext, Misspelt) and oldtext == mendable_text(self.leaf(fieldname, 1.0)):
            replaced.text = self.text.replace(oldtext, newtext, 1)
        elif (fieldname, oldtext) == (self.fieldname, fold(self.text)):
            replaced.text = newtext
        return replaced

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LatticeQuery) and type(self) is type(other) and self.node() == other.node()

    def __hash__(self) -> int:
        return hash(self.node())

    def __repr__(self) -> str:
        boost = "" if self.boost == 1 else f", boost={self.boost}"
        least = f", min_weight={self.min_weight}" if self.min_weight else ""
        return f"{type(self).__name__}({self.fieldname or self.boosts!r}, {self.text!r}{boost}{least})"

    def __str__(self) -> str:
        typed = self.leaf("", 1.0).as_typed()
        return f"{','.join(self.boosts)}:{typed}" + ("" if self.boost == 1 else f"^{self.boost}")

    __unicode__ = __str__


def field_boosts(fieldname: FieldNames) -> dict[str, float]:
    names = [fieldname] if isinstance(fieldname, str) or not isinstance(fieldname, Iterable) else fieldname
    boosts = dict(names) if isinstance(names, Mapping) else dict.fromkeys(names, 1.0)
    if not boosts or not all(isinstance(name, str) for name in boosts):
        raise InputError(f"{fieldname!r:.40} names no field; give a name, a list of names, or a dict of their boosts")
    if not all(isinstance(boost, Real) and 0 <= float(boost) < math.inf for boost in boosts.values()):
        raise InputError(f"a field's boost must be a number from 0 up; correct {boosts}")
    return boosts
