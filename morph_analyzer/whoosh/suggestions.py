"""Suggestions for "Did you mean", for a Whoosh searcher: our own function, and Whoosh's two methods."""

import copy
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from functools import partial
from itertools import islice
from typing import Any

from whoosh.analysis import Token
from whoosh.query import AndNot, Not, Phrase, Query, Term
from whoosh.searching import Searcher
from whoosh.spelling import Correction, Corrector

from morph_analyzer.errors import InputError
from morph_analyzer.search.ranking.parsing.parser import parse
from morph_analyzer.search.ranking.suggestion import mendable_text, mendings, suggestions, texts_pattern
from morph_analyzer.search.ranking.tree import TextQuery
from morph_analyzer.search.ranking.words import ExactPhrase
from morph_analyzer.whoosh.compat.highlight_terms import SoughtWord
from morph_analyzer.whoosh.compat.searcher_methods import wrap_searcher_method
from morph_analyzer.whoosh.field import LatticeField
from morph_analyzer.whoosh.parsing.fields import SchemaFields
from morph_analyzer.whoosh.queries.base import LatticeQuery
from morph_analyzer.whoosh.queries.boolean import all_scores
from morph_analyzer.whoosh.queries.collection import SearcherCollection, field_language


def suggest(searcher: Searcher, fieldname: str | Iterable[str], text: str, limit: int = 5) -> list[str]:
    """Returns corrected queries that have hits, best first; none if the text has no slip that the index can mend.

    The text is read as `LatticeParser` reads it, and keeps its operators, field names and quotes.
    """
    if not isinstance(limit, int) or limit < 0:
        raise InputError(f"the limit cannot be {limit!r}; give a whole number, 0 or more")
    names, fields = [fieldname] if isinstance(fieldname, str) else list(fieldname), SchemaFields(searcher.schema)
    fields.require(names or [""])
    for name in names:
        field_language(searcher.schema[name], name)
    parse_text = partial(parse, fields=fields, defaults=dict.fromkeys(names, 1.0))
    return list(islice(suggestions(SearcherCollection(searcher.get_parent()), text, parse_text), limit))


def mend_query(
    searcher: Searcher, query: Query, fieldnames: Collection[str], within: str | None = None
) -> tuple[dict[str, str], Query]:
    """Returns the new text for each text of these fields that has slips, and the query with those texts.

    If no correction has hits, there are no new texts, and the query is the one given. With `within`, only texts
    that are part of it are mended.
    """
    leaves = [leaf for part in _sought(query) for leaf in _text_leaves(part) if leaf.fieldname in fieldnames]
    leaves = [leaf for leaf in leaves if within is None or mendable_text(leaf) in within]
    for mended in mendings(SearcherCollection(searcher.get_parent()), leaves):
        corrected = query.accept(partial(_with_text, searcher.schema, fieldnames, mended))
        if not all_scores(searcher, corrected).is_weak.all():
            return mended, corrected
    return {}, query


def _sought(query: Query) -> Iterator[Query]:
    """Yields the leaves that are not excluded."""
    if isinstance(query, AndNot):
        yield from _sought(query.a)
    elif query.is_leaf():
        yield query
    elif not isinstance(query, Not):
        for child in query.children():
            yield from _sought(child)


def _text_leaves(query: Query) -> list[TextQuery]:
    if isinstance(query, LatticeQuery):
        return [leaf for leaf, _ in query.node().leaves() if isinstance(leaf, TextQuery)]
    # Of a quotation, Whoosh's parser makes its own query, whose words know the whole text.
    words = query.words if isinstance(query, Phrase) else [query.text] if isinstance(query, Term) else []
    return [ExactPhrase(query.fieldname, word.query.text) for word in words[:1] if isinstance(word, SoughtWord)]


def _with_text(schema: Any, fieldnames: Collection[str], mended: Mapping[str, str], query: Query) -> Query:
    leaf = next((leaf for leaf in _text_leaves(query) if leaf.fieldname in fieldnames), None)
    if leaf is None or (old := mendable_text(leaf)) not in mended:
        return query
    if isinstance(query, LatticeQuery):
        changed = copy.copy(query)
        changed.text = query.text.replace(old, mended[old], 1)
        return changed
    words = list(schema[leaf.fieldname].process_text(mended[old], mode="query"))
    return Phrase(leaf.fieldname, words, getattr(query, "slop", 1), query.boost).normalize()


class _NoCorrector(Corrector):
    def _suggestions(self, text: str, maxdist: int, prefix: int) -> Iterator[tuple[float, str]]:
        return iter(())


def _searcher_suggest(
    original: Callable[..., list[str]],
    searcher: Searcher,
    fieldname: str,
    text: str,
    limit: int = 5,
    maxdist: int = 2,
    prefix: int = 0,
) -> list[str]:
    if not isinstance(searcher.schema[fieldname], LatticeField):
        return original(searcher, fieldname, text, limit, maxdist, prefix)
    return [each for each in suggest(searcher, fieldname, text, limit) if each.startswith(text[:prefix])]


def _searcher_correct_query(
    original: Callable[..., Correction],
    searcher: Searcher,
    q: Query,
    qstring: str | None,
    correctors: Mapping[str, Any] | None = None,
    terms: Any = None,
    maxdist: int = 2,
    prefix: int = 0,
    aliases: Mapping[str, str] | None = None,
) -> Correction:
    # A caller who names the terms to correct, or a field's corrector or alias, gets Whoosh's own correction.
    chosen = {*(correctors or ()), *(aliases or ())}
    ours = [name for name, field in searcher.schema.items() if isinstance(field, LatticeField) and name not in chosen]
    if terms is not None or not ours:
        return original(searcher, q, qstring, correctors, terms, maxdist, prefix, aliases)
    silent = {name: _NoCorrector() for name in ours if name not in (aliases or {}).values()}
    # Whoosh cannot write out a corrected word whose place is not known, so it gets no string.
    stock = original(searcher, q, None, {**silent, **(correctors or {})}, None, maxdist, prefix, aliases)
    mended, corrected = mend_query(searcher, stock.query, ours)
    tokens = [token for token in stock.tokens if getattr(token, "startchar", None) is not None]
    unplaced = {token.original: token.text for token in stock.tokens if token not in tokens} | mended
    for found in texts_pattern(unplaced).finditer(qstring or "") if unplaced else ():
        place = {"startchar": found.start(), "endchar": found.end()}
        tokens.append(Token(text=unplaced[found[0]], original=found[0], chars=True, **place))
    return Correction(q, qstring, corrected, sorted(tokens, key=lambda token: token.startchar))


wrap_searcher_method("suggest", _searcher_suggest)
wrap_searcher_method("correct_query", _searcher_correct_query)
