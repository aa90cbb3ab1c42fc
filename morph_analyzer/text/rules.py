"""What folding does to a character. `folding` asks once for each character and keeps the answers in a table."""

import unicodedata
from enum import IntEnum
from functools import lru_cache

import regex

# Normalising a run of marks is quadratic, so a longer run starts a new cluster.
MAX_CLUSTER = 32


class Script(IntEnum):
    """The character types of Kaji and Kitsuregawa (2014), table 1. folding.pxd and stored models share the values."""

    SPACE = 0
    ALPHABET = 1
    KANJI = 2
    HIRAGANA = 3
    KATAKANA = 4
    DIGIT = 5
    OTHER = 6


_EXTENDER = r"[\p{M}\p{Grapheme_Extend}\p{Emoji_Modifier}\p{Default_Ignorable_Code_Point}゛゜\u1160-\u11ff]"
_JOINS_PREVIOUS = regex.compile(_EXTENDER + r"|\p{Regional_Indicator}")
_CLUSTER = regex.compile(
    rf"(?:\p{{Regional_Indicator}}{{2}}|.)(?:\u200d\p{{Extended_Pictographic}}|{_EXTENDER})*", regex.DOTALL
)
# NFKC writes ゛ and ¨ with a space, which must not split the word. Joiners and tags tell one emoji from another.
_INVISIBLE = regex.compile(
    r"(?!\u200d\p{Extended_Pictographic}|[\U000e0020-\U000e007f])[\p{Default_Ignorable_Code_Point} ]"
)
_SCRIPTS = regex.compile(
    r"(?P<KANJI>[\p{Han}〆])|(?P<HIRAGANA>\p{Hiragana})|(?P<KATAKANA>[\p{Katakana}ー])"
    r"|(?P<ALPHABET>\p{L})|(?P<DIGIT>\p{Nd})"
)
# Look-alikes that NFKC keeps apart, and that differ only by the keyboard or encoding that they came through.
_LOOK_ALIKES = str.maketrans({**dict.fromkeys("‐‒–—―⁃−", "-"), "〜": "~", "ς": "σ"})
_SURROGATE = regex.compile(r"[\ud800-\udfff]")


def script_of(character: str) -> Script:
    if character.isspace():
        return Script.SPACE
    found = _SCRIPTS.match(character)
    return Script[found.lastgroup] if found and found.lastgroup else Script.OTHER


def joins_previous(character: str) -> bool:
    """Whether the character may belong to the one before it, as a voicing mark or a variation selector does."""
    return _JOINS_PREVIOUS.match(character) is not None


def forms_runs(character: str) -> bool:
    """Whether a run of such characters is kept as one word: true of a and ５, but not of ① or ㎞."""
    return character.isalpha() or character.isdecimal()


@lru_cache(maxsize=4096)
def fold_cluster(cluster: str) -> str:
    """Folds one grapheme cluster. The result is never empty, and is white space only if the cluster was."""
    if cluster.isspace():
        return "\n" if cluster.splitlines() != [cluster] else " "
    visible = _INVISIBLE.sub("", unicodedata.normalize("NFKC", cluster)) or cluster
    folded = unicodedata.normalize("NFKC", visible.lower()).translate(_LOOK_ALIKES)
    # A lone surrogate cannot be encoded, so it could never be a term.
    return _SURROGATE.sub("\ufffd", folded)


def first_cluster(text: str) -> str:
    found = _CLUSTER.match(text)
    assert found is not None
    return found.group()
