"""Makes the query for one token in a text field, or for one chunk that another parser found between spaces."""

import re
from dataclasses import replace

from morph_analyzer.search.language.language import Language
from morph_analyzer.search.language.required_words import required_words
from morph_analyzer.search.ranking.all_words import AllWords
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token
from morph_analyzer.search.ranking.proximity import NearPhrase
from morph_analyzer.search.ranking.tree import AllOf, AnyOf, Everything, Node
from morph_analyzer.search.ranking.words import SURE_MATCH, ExactPhrase, Keyword, SureKeyword, WordPattern, WordPrefix

_OPENERS, _CLOSERS = "「『“＂", "」』”＂"
_QUOTED = re.compile(f"[{_OPENERS}]([^{_OPENERS}{_CLOSERS}]+)[{_CLOSERS}]")
# Punctuation that separates keywords, ends one or stands alone. The comma in 1,000 and the point in node.js are text.
_PUNCTUATION = re.compile(
    f'[{_OPENERS}{_CLOSERS}"、。､｡？（）【】]|(?<!\\d)[,，]|[,，](?!\\d)|[!！](?![=＝])|[.．…‥;；:：]+$|^[-－・･/／]$'
)
# The mark of a fuzzy term, as in pythn~2. It is dropped, since a keyword finds its other spellings anyway.
_FUZZY = re.compile(r"(?<=.)~[0-9]?(/[0-9]+)?$")
_WILDCARD = re.compile(r"[*?]")


def token_query(token: Token, fieldname: str, language: Language) -> Node | None:
    """Returns None if the token holds nothing to search for, as when it is a stop word."""
    if token.kind is Kind.PHRASE and token.slop > 1:
        return NearPhrase(fieldname, f"{token.text}~{token.slop}")
    if token.kind is Kind.PHRASE:
        return ExactPhrase(fieldname, token.text)
    if token.kind is Kind.LITERAL:
        return None if language.is_stop_text(token.text) else Keyword(fieldname, token.text)
    # Running text has no order, so [HOW TO 入門] is three words and not a range.
    chunks = token.text[1:-1].split() if token.kind is Kind.RANGE else [token.text]
    parts = [_or_literal(part) for chunk in chunks for part in chunk_queries(chunk.rstrip("?"), fieldname, language)]
    return AllOf(tuple(parts)) if len(parts) > 1 else parts[0] if parts else None


def chunk_queries(chunk: str, fieldname: str, language: Language, is_prefix: bool = False) -> list[Node]:
    """Returns a query for each piece between the chunk's punctuation. A document must match them all."""
    if quoted := _QUOTED.fullmatch(chunk):
        return [ExactPhrase(fieldname, quoted[1])]
    pieces = [piece for piece in _PUNCTUATION.split(_FUZZY.sub("", chunk).replace("＊", "*")) if piece.strip()]
    if is_prefix and pieces:
        pieces[-1] += "*"
    return [query for piece in pieces if (query := _piece_query(piece, fieldname, language)) is not None]


def _piece_query(piece: str, fieldname: str, language: Language) -> Node | None:
    if not piece.strip("*"):
        return Everything(fieldname)
    if "*" in piece[:-1] or "?" in piece:
        return WordPattern(fieldname, piece)
    if piece.endswith("*"):
        prefix, run = WordPrefix(fieldname, piece[:-1]), run_query(piece[:-1], fieldname, language)
        return AnyOf((prefix, run)) if isinstance(run, AllWords) else prefix
    return run_query(piece, fieldname, language)


def run_query(text: str, fieldname: str, language: Language) -> Node | None:
    """Returns the query for a run of text with no syntax in it: `AllWords`, or `Keyword` if it is all one word."""
    keyword = Keyword(fieldname, text)
    if language.is_stop_text(text):
        return None
    return AllWords(fieldname, text) if language.all_words and required_words(language, text).words else keyword


def as_exclusion(leaf: Node) -> Node:
    """Returns the strict form of a leaf, which an exclusion uses. A quoted phrase still drops every occurrence."""
    if isinstance(leaf, Keyword | AllWords):
        return SureKeyword(leaf.fieldname, leaf.text)
    return replace(leaf, min_weight=SURE_MATCH) if isinstance(leaf, WordPrefix | WordPattern) else leaf


def _or_literal(query: Node) -> Node:
    """The wildcard in 2*3 or 何?それ may be the very character that is sought, so both readings are tried."""
    if isinstance(query, WordPattern) and _WILDCARD.search(query.text.strip("*")):
        return AnyOf((query, Keyword(query.fieldname, query.text)))
    return query
