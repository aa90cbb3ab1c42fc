"""Cutting a typed query into words, quotations and operators. Any string can be cut: what is not syntax is text."""

import re
import unicodedata
from collections.abc import Callable, Iterator
from enum import Enum, auto
from typing import NamedTuple


class Kind(Enum):
    WORD = auto()  # may hold wildcards
    LITERAL = auto()  # a word in which no character is syntax
    PHRASE = auto()
    RANGE = auto()
    EVERYTHING = auto()
    FIELD = auto()
    BOOST = auto()
    OPEN = auto()
    CLOSE = auto()
    AND = auto()
    OR = auto()
    NOT = auto()
    MUST = auto()
    ANDNOT = auto()
    ANDMAYBE = auto()
    REQUIRE = auto()


class Token(NamedTuple):
    kind: Kind
    text: str = ""
    slop: int = 1


_OPERATORS = {kind.name: kind for kind in (Kind.AND, Kind.OR, Kind.NOT, Kind.ANDNOT, Kind.ANDMAYBE, Kind.REQUIRE)}
_OPERATORS |= {"&": Kind.AND, "&&": Kind.AND}
_PUNCTUATION = {"(": Kind.OPEN, "（": Kind.OPEN, ")": Kind.CLOSE, "）": Kind.CLOSE, "|": Kind.OR, "｜": Kind.OR}

# Input methods pair curly quotes wrongly as often as not, so any of these closes any other.
_DOUBLE_QUOTES = '"＂“”„〝〞〟'
_CORNER_QUOTES = {"「": "」", "『": "』", "｢": "｣"}
_QUOTES = _DOUBLE_QUOTES + "".join(opener + closer for opener, closer in _CORNER_QUOTES.items())
# ー is what the minus key gives while an input method is on. No word starts with it.
_MINUS = "-－−‐‑–ーｰ"
_SPACE = r"\s\u200b\ufeff"
_BREAK = _SPACE + _QUOTES + "".join(_PUNCTUATION)
_WORD_END = rf"(?![^{_BREAK}])"

_SPACES = re.compile(rf"[{_SPACE}]*")
_DOUBLE_QUOTE = re.compile(f"[{_DOUBLE_QUOTES}]")
_SLOP = re.compile(rf"[~～〜](\d{{1,3}})(?![^{_BREAK}^＾])")
_BOOST = re.compile(rf"[\^＾](\d{{1,4}}(?:[.．]\d{{1,9}})?|[.．]\d{{1,9}}){_WORD_END}")
_WORD = re.compile(rf"[^{_BREAK}]+?(?={_BOOST.pattern}|{_WORD_END})")
_SIGN = re.compile(rf"[{_MINUS}+＋](?=[^{_SPACE}{_MINUS}+＋)）])")
_STRAY_SIGNS = re.compile(rf"[{_MINUS}+＋^＾:：]+")
_FIELD = re.compile(r"(\w[\w.-]{0,99})[:：](?!//)")
# A table's header may hold any sign, as 価格(税込) does.
_FIELD_WITH_SIGNS = re.compile(r"([^\s:：]{1,100})[:：](?!//)")
_EVERYTHING = re.compile(rf"[*＊][:：][*＊]{_WORD_END}")
_URL = re.compile(r"[A-Za-z][A-Za-z+.-]{1,20}://(?:[^\s\"「」()（）]|\([^\s()]*\))+")
_SINGLE_QUOTED = re.compile(rf"'(.{{1,1000}}?)'(?![^{_BREAK}^＾])")
_RANGE = re.compile(
    r"([\[{［｛])([^\]}］｝]{0,200}?)(?<![A-Za-z])(?:TO|ＴＯ)(?![A-Za-z])([^\]}］｝]{0,200})([\]}］｝])", re.IGNORECASE
)


def tokenize(text: str, field_called: Callable[[str], str | None]) -> Iterator[Token]:
    """Yields the query's tokens. `field_called` gives the field for a typed name, or None if it is only text."""
    position, previous = 0, Token(Kind.OPEN)
    while (start := _skip_spaces(text, position)) < len(text):
        token, position = _token_at(text, start, previous.kind if start == position else None, field_called)
        if token:
            yield token
        previous = token or Token(Kind.OPEN)


def range_parts(text: str) -> tuple[str, str, bool, bool]:
    """Returns the two ends of a RANGE token, each empty if it is open, and whether each is excluded."""
    match = _RANGE.match(text)
    assert match is not None
    start, end = (part.strip().strip("'" + _QUOTES) for part in match.group(2, 3))
    return "" if start == "*" else start, "" if end == "*" else end, match[1] in "{｛", match[4] in "}｝"


def _skip_spaces(text: str, position: int) -> int:
    spaces = _SPACES.match(text, position)
    assert spaces is not None
    return spaces.end()


def _token_at(
    text: str, start: int, touching: Kind | None, field_called: Callable[[str], str | None]
) -> tuple[Token | None, int]:
    """The token at `start`, or None for a stray character, and its end. `touching` is a token that ends at `start`."""
    first = text[start]
    if first in _PUNCTUATION:
        return Token(_PUNCTUATION[first]), start + 1
    if first in _QUOTES:
        return _quotation_at(text, start)
    if match := _BOOST.match(text, start):
        return Token(Kind.BOOST, unicodedata.normalize("NFKC", match[1])) if touching else None, match.end()
    if _SIGN.match(text, start):
        if touching is Kind.CLOSE and text[start + 1].isdigit():  # (03)-1234
            return None, start + 1
        if touching is not Kind.FIELD or not text[start + 1].isdigit():  # 気温:-5
            return Token(Kind.MUST if first in "+＋" else Kind.NOT), start + 1
    for pattern in (_FIELD, _FIELD_WITH_SIGNS) if touching is not Kind.FIELD else ():
        if (match := pattern.match(text, start)) and (field := field_called(match[1])):
            return Token(Kind.FIELD, field), match.end()
    if match := _SINGLE_QUOTED.match(text, start):
        return Token(Kind.LITERAL, match[1]), match.end()
    for kind, pattern in (Kind.EVERYTHING, _EVERYTHING), (Kind.RANGE, _RANGE), (Kind.LITERAL, _URL):
        if match := pattern.match(text, start):
            return Token(kind, match[0]), match.end()
    match = _WORD.match(text, start)
    assert match is not None
    if _STRAY_SIGNS.fullmatch(match[0]):
        return None, match.end()
    operator = None if touching in (Kind.FIELD, Kind.NOT) else _OPERATORS.get(unicodedata.normalize("NFKC", match[0]))
    return Token(operator or Kind.WORD, match[0].replace("＊", "*")), match.end()


def _quotation_at(text: str, start: int) -> tuple[Token | None, int]:
    end = _closing_quote(text, start)
    if end is None:
        return None, start + 1
    slop = _SLOP.match(text, end + 1)
    phrase = Token(Kind.PHRASE, text[start + 1 : end].strip(), int(slop[1]) if slop else 1)
    return phrase, slop.end() if slop else end + 1


def _closing_quote(text: str, start: int) -> int | None:
    opener = text[start]
    if opener in _DOUBLE_QUOTES:
        closing = _DOUBLE_QUOTE.search(text, start + 1)
        return closing.start() if closing else None
    if opener not in _CORNER_QUOTES:
        return None
    # The first closer at which as many have closed as have opened; if one is missing, the first of all.
    closer = _CORNER_QUOTES[opener]
    first = end = text.find(closer, start)
    depth = 0
    while end >= 0:
        depth += text.count(opener, start, end) - 1
        if depth == 0:
            return end
        start, end = end, text.find(closer, end + 1)
    return first if first >= 0 else None
