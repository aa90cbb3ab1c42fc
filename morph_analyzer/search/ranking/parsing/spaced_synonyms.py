"""Applies a synonym rule whose word holds a space, such as "personal computer", to neighbouring keywords."""

from collections.abc import Iterator, Sequence

from morph_analyzer.search.language.synonyms import Synonyms
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token

_MOST_WORDS = 8
# These operators apply to the keyword before them, or after them, which then cannot be part of such a word.
_BINDS_BEFORE = frozenset({Kind.AND, Kind.OR, Kind.BOOST})
_BINDS_AFTER = frozenset({Kind.AND, Kind.OR, Kind.FIELD, Kind.NOT, Kind.MUST, Kind.ANDNOT, Kind.ANDMAYBE, Kind.REQUIRE})


def with_spaced_synonyms(tokens: Sequence[Token], synonyms: Sequence[Synonyms]) -> Iterator[Token]:
    """Where `a b` has a synonym, it becomes `((a b) OR 'a b')`."""
    start = 0
    while start < len(tokens):
        run = _longest_run(tokens, start, synonyms)
        if run:
            opening, closing = Token(Kind.OPEN), Token(Kind.CLOSE)
            yield from (opening, opening, *run, closing, Token(Kind.OR), Token(Kind.LITERAL, _text(run)), closing)
        else:
            yield tokens[start]
        start += len(run) or 1


def _longest_run(tokens: Sequence[Token], start: int, synonyms: Sequence[Synonyms]) -> Sequence[Token]:
    if not synonyms or (start and tokens[start - 1].kind in _BINDS_AFTER):
        return ()
    for end in range(min(start + _MOST_WORDS, len(tokens)), start + 1, -1):
        run, is_free = tokens[start:end], end == len(tokens) or tokens[end].kind not in _BINDS_BEFORE
        if (
            is_free
            and all(token.kind is Kind.WORD for token in run)
            and any(each.of(_text(run))[0] for each in synonyms)
        ):
            return run
    return ()


def _text(run: Sequence[Token]) -> str:
    return " ".join(token.text for token in run)
