"""How `hit.highlights()` comes to mark whole matches.

Whoosh shows a highlighter only the set of a query's terms, and marks each token whose text is in that set. That would
mark every 東 for "東京", and no 閉めた for 閉める. So here a term carries the query that it stands for, the analyzer's
first token collects those queries as Whoosh looks it up in the set, and the other tokens are made from their matches.
The field has no other way in: `Results` makes its own highlighter, which calls only the field's analyzer.
"""

from collections.abc import Iterator
from typing import Any

import regex
from whoosh.analysis import Token

from morph_analyzer.search.postings import terms
from morph_analyzer.search.snippets.matches import visible_marks
from morph_analyzer.whoosh.compat.overlapping_tokens import LEAST_BOOST

# Small, because Whoosh's fragmenters measure out context in whole tokens.
_PIECE = regex.compile(r"[\p{Latin}\d]{1,30}\p{M}*|(?:[\p{Han}\p{Hiragana}\p{Katakana}]\p{M}*){1,3}|(?=\S)\X")
_ROLL_CALL_HASH = 0x5EED


class SoughtWord(str):
    """A word of one of Whoosh's `Phrase` queries, with our query for the whole phrase."""

    query: Any


class SoughtTerm(bytes):
    """A term that carries its query. It equals the plain term, but not the same term of another query."""

    query: Any

    def __eq__(self, other: object) -> bool:
        return bytes.__eq__(self, other) is True and self.query == getattr(other, "query", self.query)

    __hash__ = bytes.__hash__


class _Member(str):
    """A term in the highlighter's set. Its hash collides with the roll call's, so the set must compare the two."""

    query: Any

    def __eq__(self, other: object) -> bool:
        if isinstance(other, RollCall):
            other.members.append(self)
        return isinstance(other, _Member) and self.query == other.query

    def __hash__(self) -> int:
        return _ROLL_CALL_HASH


class RollCall(str):
    """The empty text of the first token. Looking it up in the highlighter's set collects the set's members."""

    def __init__(self) -> None:
        self.members: list[_Member] = []

    def __hash__(self) -> int:
        return _ROLL_CALL_HASH

    def tokens(self, field: Any, text: str) -> Iterator[Token]:
        """Yields tokens that cover the text without overlapping. A match's text equals a member, so it is marked."""
        token = Token(chars=True)
        for token.text, token.boost, token.startchar, token.endchar in self._rows(field, text):
            yield token

    def _rows(self, field: Any, text: str) -> Iterator[tuple[str, float, int, int]]:
        queries = {member.query for member in self.members}
        found = {match: query for query in queries for match in query.locate(field, text)}
        seekers = {match.word: query for match, query in found.items()}
        end = 0
        for mark in visible_marks(found):
            yield from _unmarked(text, end, mark.start)
            yield _member(seekers[mark.word], mark.word), max(mark.weight, LEAST_BOOST), mark.start, mark.end
            end = mark.end
        yield from _unmarked(text, end, len(text))


def sought_word(word: str, query: Any) -> str:
    sought = SoughtWord(word)
    sought.query = query
    return sought


def sought_term(term: bytes, query: Any) -> bytes:
    sought = SoughtTerm(term)
    sought.query = query
    return sought


def term_text(term: bytes) -> str:
    return _member(term.query, term.query.text) if isinstance(term, SoughtTerm) else terms.shown(term)


def _member(query: Any, text: str) -> _Member:
    member = _Member(text)
    member.query = query
    return member


def _unmarked(text: str, start: int, end: int) -> Iterator[tuple[str, float, int, int]]:
    return (("", 1.0, *piece.span()) for piece in _PIECE.finditer(text, start, end))
