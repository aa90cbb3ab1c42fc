"""A text query of the search core, wrapped as a Whoosh query."""

import copy
import re
from collections.abc import Iterator
from typing import Any, ClassVar

from whoosh.analysis import Token
from whoosh.matching import Matcher, NullMatcher
from whoosh.query import Query

from morph_analyzer.checks import check_text
from morph_analyzer.search.postings.terms import LENGTH
from morph_analyzer.search.ranking.bm25 import Scores
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.snippets.matches import Match, matches_in_text
from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import KATAKANA
from morph_analyzer.whoosh.compat.highlight_terms import sought_term
from morph_analyzer.whoosh.queries.collection import SearcherCollection, field_language
from morph_analyzer.whoosh.queries.matcher import ScoredMatcher

# Pickles name this module for `Match`.
__all__ = ["LatticeQuery", "Match"]

_SPELT_BY_SOUND = re.compile(f"[a-zß-ӿ]{{4,}}|[{KATAKANA}ー]{{5,}}")


class LatticeQuery(Query):
    """Whoosh changes a query's attributes in place, so the core's node is made from them whenever it is needed."""

    kind: ClassVar[type[TextQuery]]

    def __init__(self, fieldname: str, text: str, boost: float = 1.0) -> None:
        self.fieldname, self.text, self.boost = fieldname, check_text(text), boost
        self.node()  # It refuses a text that is too long.

    def node(self) -> TextQuery:
        return self.kind(self.fieldname, self.text, boost=self.boost)

    def locate(self, field: Any, text: str) -> list[Match]:
        """Returns where the query would match a text, were it indexed in `field`."""
        return matches_in_text([self.node()], field_language(field, self.fieldname), check_text(text))

    def scores(self, searcher: Any) -> Scores:
        """Returns the numbers of all the documents of the searcher's index that match, in order, and their scores."""
        documents, scores = SearcherCollection(searcher.get_parent()).scores(self.node())
        return documents.copy(), scores

    def matcher(self, searcher: Any, context: Any = None) -> Matcher:
        documents, scores = SearcherCollection(searcher).scores(self.node())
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
        """Highlighting keeps only the terms that the index has, so this gives the one that every document has."""
        yield self.fieldname, sought_term(LENGTH, self)

    def tokens(self, boost: float = 1.0, exreader: Any = None) -> Iterator[Token]:
        """Yields what `correct_query` may correct. Kanji are left out: any short word is two edits from any other."""
        if _SPELT_BY_SOUND.fullmatch(text := fold(self.text)):
            place = {"startchar": self.startchar, "endchar": self.endchar}
            yield Token(fieldname=self.fieldname, text=text, boost=boost * self.boost, chars=True, **place)

    def replace(self, fieldname: str, oldtext: str, newtext: str) -> "LatticeQuery":
        replaced = copy.copy(self)
        if (fieldname, oldtext) == (self.fieldname, fold(self.text)):
            replaced.text = newtext
        return replaced

    def __eq__(self, other: object) -> bool:
        return isinstance(other, LatticeQuery) and type(self) is type(other) and self.node() == other.node()

    def __hash__(self) -> int:
        return hash(self.node())

    def __repr__(self) -> str:
        boost = "" if self.boost == 1 else f", boost={self.boost}"
        return f"{type(self).__name__}({self.fieldname!r}, {self.text!r}{boost})"

    def __str__(self) -> str:
        return f"{self.fieldname}:{self.node().as_typed()}" + ("" if self.boost == 1 else f"^{self.boost}")

    __unicode__ = __str__
