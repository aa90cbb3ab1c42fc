"""Builds the query for one chunk of text that a parser found between spaces and operators."""

import inspect
import re
from typing import Any

from whoosh.qparser import QueryParser
from whoosh.query import And, ConstantScoreQuery, FuzzyTerm, NullQuery, Prefix, Query, Regex, Term

from morph_analyzer.text.folding import fold
from morph_analyzer.whoosh.language import Language
from morph_analyzer.whoosh.postings import terms
from morph_analyzer.whoosh.queries.words import ExactPhrase, Keyword, WordPattern, WordPrefix

_OPENERS, _CLOSERS = "「『“＂", "」』”＂"
_QUOTED = re.compile(f"[{_OPENERS}]([^{_OPENERS}{_CLOSERS}]+)[{_CLOSERS}]")
# What parts keywords, ends one or stands alone. A comma, point or mark inside 1,000 or node.js is text.
_PUNCTUATION = re.compile(
    f'[{_OPENERS}{_CLOSERS}"、。､｡？（）【】]|(?<!\\d)[,，]|[,，](?!\\d)|[!！](?![=＝])|[.．…‥;；:：]+$|^[-－・･/／]$'
)
# Whoosh's mark for a fuzzy term. A keyword finds its other spellings anyway.
_FUZZY = re.compile(r"(?<=.)~[0-9]?(/[0-9]+)?$")


def stock_chunk_query(language: Language, fieldname: str, chunk: str, boost: float) -> Query:
    """For Whoosh's parser, which has taken the syntax off 研*, and with its plugins off pythn~ and r"研.*"."""
    wanted = _class_that_the_parser_wants()
    if wanted is Regex:
        return Regex(fieldname, chunk, boost)
    if wanted is FuzzyTerm:
        return FuzzyTerm(fieldname, fold(chunk), boost)
    return chunk_query(language, fieldname, chunk, boost, is_prefix=wanted is Prefix)


def _class_that_the_parser_wants() -> Any:
    """Whoosh gives a self-parsing field the text alone, and no hook sees more. Only the parser's own call has this."""
    frame = inspect.currentframe()
    while frame and frame.f_code is not QueryParser.term_query.__code__:
        frame = frame.f_back
    return frame.f_locals.get("termclass") if frame else None


def chunk_query(language: Language, fieldname: str, chunk: str, boost: float = 1.0, is_prefix: bool = False) -> Query:
    if quoted := _QUOTED.fullmatch(chunk):
        return ExactPhrase(fieldname, quoted[1], boost)
    pieces = [piece for piece in _PUNCTUATION.split(_FUZZY.sub("", chunk).replace("＊", "*")) if piece.strip()]
    if is_prefix and pieces:
        pieces[-1] += "*"
    queries = [query for piece in pieces if (query := _piece_query(language, fieldname, piece, boost)) is not None]
    return And(queries) if len(queries) > 1 else queries[0] if queries else NullQuery


def _piece_query(language: Language, fieldname: str, piece: str, boost: float) -> Query | None:
    if not piece.strip("*"):
        return ConstantScoreQuery(Term(fieldname, terms.LENGTH), boost)  # Every would walk all the terms.
    if "*" in piece[:-1] or "?" in piece:
        return WordPattern(fieldname, piece, boost)
    if piece.endswith("*"):
        return WordPrefix(fieldname, piece[:-1], boost)
    keyword = Keyword(fieldname, piece, boost)
    return None if language.is_stop_text(piece) else keyword
