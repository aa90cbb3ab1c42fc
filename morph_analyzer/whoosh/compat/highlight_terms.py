"""How `hit.highlights()` comes to mark whole matches.

Whoosh shows a highlighter only the set of a query's terms, and marks each token whose text is in that set. That would
mark every 東 for "東京", and no 閉めた for 閉める. So here a term carries the query that it stands for, the analyzer's
first token collects those queries as Whoosh looks it up in the set, and the other tokens are made from their matches.
The field has no other way in: `Results` makes its own highlighter, which calls only the field's analyzer.

The function `highlight.highlight` is given its terms as plain text, so there the set is read from the call stack.
"""

from collections.abc import Callable, Iterator
from typing import Any

import regex
from whoosh.analysis import Token
from whoosh.highlight import highlight

from morph_analyzer.search.postings import terms
from morph_analyzer.search.snippets.matches import visible_marks
from morph_analyzer.whoosh.compat.overlapping_tokens import LEAST_BOOST
from morph_analyzer.whoosh.compat.parser_frame import calls_of, frames

# Small, because Whoosh's fragmenters measure out context in whole tokens.
_PIECE = regex.compile(r"[\p{Latin}\d]{1,30}\p{M}*|(?:[\p{Han}\p{Hiragana}\p{Katakana}]\p{M}*){1,3}|(?=\S)\X")
_ROLL_CALL_HASH = 0x5EED
# The text of a token that is not to be marked. A caller's terms may well include the empty one.
_NO_TERM = "\0"


class SoughtWord(str):
    """A text that a query seeks, with that query. In Whoosh's `Phrase`, it is one unit and our query for them all."""

    query: Any
    term: bytes | None = None  # how the index spells it, unless as a word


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


def given_terms(keyword: Callable[[str], Any]) -> dict[Any, str]:
    """Returns the query for each term of the calling `highlight.highlight`, mapped to that term."""
    given = next((call["termset"] for call in calls_of(highlight.__code__)), ())
    return {getattr(term, "query", None) or keyword(term): term for term in given if isinstance(term, str) and term}


def covering_tokens(field: Any, text: str, members: dict[Any, str]) -> Iterator[Token]:
    """Yields tokens that cover the text without overlapping. A match's text is in the highlighter's set.

    `members` maps each query to the member of that set which stands for it.
    """
    token = Token(chars=True)
    for token.text, token.boost, token.startchar, token.endchar in _rows(field, text, members):
        yield token


def _rows(field: Any, text: str, members: dict[Any, str]) -> Iterator[tuple[str, float, int, int]]:
    found = {match: query for query in members for match in query.locate(field, text)}
    seekers = {match.word: query for match, query in found.items()}
    end = 0
    for mark in visible_marks(found):
        yield from _unmarked(text, end, mark.start)
        query = seekers[mark.word]
        member = _member(query, mark.word) if isinstance(members[query], _Member) else members[query]
        yield member, max(mark.weight, LEAST_BOOST), mark.start, mark.end
        end = mark.end
    yield from _unmarked(text, end, len(text))


def sought_word(word: str, query: Any, term: bytes | None = None) -> str:
    sought = SoughtWord(word)
    sought.query, sought.term = query, term
    return sought


def sought_term(term: bytes, query: Any) -> bytes:
    sought = SoughtTerm(term)
    sought.query = query
    return sought


def term_text(term: bytes) -> str:
    if not isinstance(term, SoughtTerm):
        return terms.shown(term)
    if is_highlighting_a_hit():
        return _member(term.query, term.query.text)
    return sought_word(terms.unmarked(term.decode()), term.query, bytes(term))


def is_highlighting_a_hit() -> bool:
    """Whether a `Highlighter` is calling. The method goes by its name, since a subclass may have its own."""
    return any(frame.f_code.co_name == "highlight_hit" for frame in frames())


def _member(query: Any, text: str) -> _Member:
    member = _Member(text)
    member.query = query
    return member


def _unmarked(text: str, start: int, end: int) -> Iterator[tuple[str, float, int, int]]:
    return ((_NO_TERM, 1.0, *piece.span()) for piece in _PIECE.finditer(text, start, end))
