"""Finds the neighbouring keywords that may be one word: "personal computer" in a synonym rule, or 請 求 書."""

from collections.abc import Iterator, Sequence
from itertools import takewhile

from morph_analyzer.search.language.synonyms import Synonyms
from morph_analyzer.search.ranking.parsing.syntax import Kind, Token
from morph_analyzer.text.scripts import is_kana, is_kanji

_MOST_WORDS = 8
# Two lone characters are mostly two keywords: 行 列.
_FEWEST_CHARACTERS, _MOST_CHARACTERS = 3, 100
# These operators apply to the keyword before them, or after them, which then cannot be part of such a word.
_BINDS_BEFORE = frozenset({Kind.AND, Kind.OR, Kind.BOOST})
_BINDS_AFTER = frozenset({Kind.AND, Kind.OR, Kind.FIELD, Kind.NOT, Kind.MUST, Kind.ANDNOT, Kind.ANDMAYBE, Kind.REQUIRE})


def with_spaced_words(tokens: Sequence[Token], synonyms: Sequence[Synonyms]) -> Iterator[Token]:
    """Where `a b` has a synonym, it becomes `((a b) OR 'a b')`. Lone characters become `((a b c) OR abc)`."""
    start = 0
    while start < len(tokens):
        if run := _longest_run(tokens, start, synonyms):
            whole = Token(Kind.LITERAL, _text(run))
        elif run := _lone_characters(tokens, start):
            whole = Token(Kind.WORD, "".join([token.text for token in run]))
        if run:
            opening, closing = Token(Kind.OPEN), Token(Kind.CLOSE)
            yield from (opening, opening, *run, closing, Token(Kind.OR), whole, closing)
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


def _lone_characters(tokens: Sequence[Token], start: int) -> Sequence[Token]:
    if start and tokens[start - 1].kind in _BINDS_AFTER:
        return ()
    run = list(takewhile(_is_lone_character, tokens[start : start + _MOST_CHARACTERS]))
    end = start + len(run)
    if end < len(tokens) and tokens[end].kind in _BINDS_BEFORE:
        run = run[:-1]
    return run if len(run) >= _FEWEST_CHARACTERS and len(set(run)) > 1 else ()


def _is_lone_character(token: Token) -> bool:
    return token.kind is Kind.WORD and len(token.text) == 1 and bool(is_kanji(token.text) or is_kana(token.text))


def _text(run: Sequence[Token]) -> str:
    return " ".join(token.text for token in run)
