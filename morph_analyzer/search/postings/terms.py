"""How the terms of a text field are spelt. This is stored format; see docs/index-format.md.

A word is its folded text. Every other term starts with a control code, which no word does.
"""

# What a document adds to an index for one term: the term, its frequency, its weight, and its encoded occurrences.
Posting = tuple[bytes, int, float, bytes]

# Every document has this term. Its one position is the document's expected number of words, times the scale.
LENGTH = b"\x00"
LENGTH_SCALE = 16
# The value of a posting that takes its occurrences from another term; see `lender`.
BORROWED = b"\x00"
# A private-use character that parts the values in one field. No phrase reaches across it, whatever its slop.
BARRIER = "\U0010fffd"
# No word sorts before this.
FIRST_WORD = b"\x21"

_UNIT, _LEMMA, _SPELLING, _READING, _NUMBER, _ENGLISH = "\x01", "\x02", "\x03", "\x04", "\x05", "\x06"
_READING_MARK = _READING.encode()
_SEPARATOR = "\x00"
# From here on, a letter is always a unit of its own.
_FIRST_LONE_CHARACTER = "\u0530".encode()


def word(text: str) -> bytes:
    return text.encode()


def unit(text: str) -> bytes:
    return (_UNIT + text).encode()


def lemma(text: str) -> bytes:
    """Returns the term under which the inflected forms of a word are indexed."""
    return (_LEMMA + text).encode()


def spelling(standard: str, style: str) -> bytes:
    """Returns the term under which a word's non-standard spellings of one `Style` are indexed."""
    return (_SPELLING + style + standard).encode()


def reading(katakana: str, surface: str = "") -> bytes:
    """Returns the term for a word with its reading. Without a surface, it is a prefix of all with that reading."""
    return reading_prefix(katakana + _SEPARATOR + surface)


def reading_prefix(katakana: str) -> bytes:
    return (_READING + katakana).encode()


def reading_of(reading_term: bytes) -> str:
    return reading_term.decode().partition(_SEPARATOR)[0].removeprefix(_READING)


def surface_of(reading_term: bytes) -> str:
    return reading_term.decode().partition(_SEPARATOR)[2]


def lender(term: bytes) -> bytes | None:
    """Returns the term from which this one takes its positions, or None if it stores its own.

    A reading occurs where its word does, and a word of one character where its unit does, so storing their positions
    again would waste a fifth of the index.
    """
    if term.startswith(_READING_MARK):
        return word(surface_of(term))
    if term >= _FIRST_LONE_CHARACTER and len(text := term.decode()) == 1 and not text.isdecimal():
        return unit(text)
    return None


def number(digits: str) -> bytes:
    return (_NUMBER + digits).encode()


def english(text: str) -> bytes:
    """Returns the term under which the katakana words that may come from this English word are indexed."""
    return (_ENGLISH + text).encode()


def shown(term: bytes) -> str:
    """Returns a term as text. One that is not a word gets a label, so that no spelling corrector suggests it."""
    return term.decode() if term >= FIRST_WORD else term.decode() + " (internal)"


def unmarked(text: str) -> str:
    """The text of a word or of a unit, from its decoded term."""
    return text.removeprefix(_UNIT)
