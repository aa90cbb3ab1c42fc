"""English words find their other forms, as under the stock backend's stemmer: index finds indexed and indexing.

The forms are looked up when a query runs, so that an index needs no second copy of its words.
"""

import re
from dataclasses import replace

from whoosh.lang.porter import stem
from whoosh.query import Query
from whoosh.searching import Searcher

from morph_analyzer.search.postings import terms
from morph_analyzer.search.postings.kinds import Kind
from morph_analyzer.search.ranking import tree
from morph_analyzer.search.ranking.all_words import AllWords
from morph_analyzer.search.ranking.words import Keyword, SureKeyword
from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.queries.collection import node_of
from morph_analyzer.whoosh.queries.wrapping import wrapped

_ENGLISH_WORD = re.compile("([a-z]{3,40})[!?,.]*")
_OTHER_FORM_WEIGHT = 0.5


def with_other_forms(query: Query, searcher: Searcher) -> Query:
    """Returns the query with each English keyword widened to the indexed words that share its stem (Porter, 1980)."""

    def widened(leaf: tree.Node, _: bool) -> tree.Node:
        if not isinstance(leaf, Keyword | AllWords | SureKeyword):
            return leaf
        word = _ENGLISH_WORD.fullmatch(fold(leaf.text))
        if not word or not searcher.schema[leaf.fieldname].language.variants & Kind.INFLECTION:
            return leaf
        forms = [form for form in _forms(searcher, leaf.fieldname, stem(word[1])) if form != word[0]]
        others = [replace(leaf, text=form).boosted(_OTHER_FORM_WEIGHT) for form in forms]
        return tree.AnyOf((leaf, *others)) if others else leaf

    return wrapped(tree.with_leaves(node_of(query), widened))


def _forms(searcher: Searcher, fieldname: str, root: str) -> list[str]:
    # The stemmer may rewrite the last letter that it keeps: happy gives happi, and hoping gives hope.
    start = terms.unit(root[: max(len(root) - 1, 2)])
    words = (term.removeprefix(terms.unit("")).decode() for term in searcher.reader().expand_prefix(fieldname, start))
    return [word for word in words if _ENGLISH_WORD.fullmatch(word) and stem(word) == root]
