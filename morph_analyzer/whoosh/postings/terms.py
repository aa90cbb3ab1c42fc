"""How the terms of a `LatticeField` are spelt. Stored format; see docs/index-format.md.

A word is its folded text. Every other term starts with a control code, which no word does.
"""

LENGTH = b"\x00"
LENGTH_SCALE = 16
# The value of a posting that borrows its occurrences. Python has one object for it, which a pickle stores once.
BORROWED = b"\x00"
# No word sorts before this.
FIRST_WORD = b"\x21"

_UNIT, _LEMMA, _SPELLING, _READING, _NUMBER, _ENGLISH = "\x01", "\x02", "\x03", "\x04", "\x05", "\x06"
_SEPARATOR = "\x00"
# From here on, a letter is always a unit of its own.
_FIRST_LONE_CHARACTER = "\u0530".encode()


def word(text: str) -> bytes:
    return text.encode()


def unit(text: str) -> bytes:
    return (_UNIT + text).encode()


def lemma(text: str) -> bytes:
    """Stands for the inflected forms of a word."""
    return (_LEMMA + text).encode()


def spelling(standard: str, style: str) -> bytes:
    """Stands for the spellings of a word, in one `Style`, other than its standard one."""
    return (_SPELLING + style + standard).encode()


def reading(katakana: str, surface: str = "") -> bytes:
    """Without a surface, the prefix of the terms of all words that are read so."""
    return reading_prefix(katakana + _SEPARATOR + surface)


def reading_prefix(katakana: str) -> bytes:
    return (_READING + katakana).encode()


def surface_of(reading_term: bytes) -> str:
    return reading_term.decode().partition(_SEPARATOR)[2]


def lender(term: bytes) -> bytes | None:
    """The term whose occurrences this one borrows, if it stores none. Each stored value costs a dozen bytes."""
    if term.startswith(_READING.encode()):
        return word(surface_of(term))
    if term >= _FIRST_LONE_CHARACTER and len(text := term.decode()) == 1 and not text.isdecimal():
        return unit(text)
    return None


def number(digits: str) -> bytes:
    return (_NUMBER + digits).encode()


def english(text: str) -> bytes:
    """Stands for the katakana words that may have been borrowed from this one."""
    return (_ENGLISH + text).encode()


def shown(term: bytes) -> str:
    """A term as Whoosh's tools get it. With a label, one that is no word is neither suggested nor a key term."""
    return term.decode() if term >= FIRST_WORD else term.decode() + " (internal)"


def unmarked(text: str) -> str:
    """The text of a word or of a unit, from its decoded term."""
    return text.removeprefix(_UNIT)
