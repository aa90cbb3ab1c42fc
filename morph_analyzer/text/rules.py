"""What folding does to a character. `folding` asks once for each character and keeps the answers in a table."""

import unicodedata
from enum import IntEnum
from functools import lru_cache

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


# The characters of nearly all Japanese text. Each is visible and joins no other, which spares start-up the import of
# `regex` and its tables.
_COMMON_RANGES = (
    ("一", "鿿", Script.KANJI),
    ("ぁ", "ゖ", Script.HIRAGANA),
    ("ァ", "ヺ", Script.KATAKANA),
    ("ー", "ヾ", Script.KATAKANA),
    ("々", "〇", Script.KANJI),
    ("a", "z", Script.ALPHABET),
    ("A", "Z", Script.ALPHABET),
    ("0", "9", Script.DIGIT),
    ("!", "~", Script.OTHER),
    ("、", "〠", Script.OTHER),
    ("・", "・", Script.OTHER),
)
# Look-alikes that NFKC keeps apart, and that differ only by the keyboard or encoding that they came through.
_LOOK_ALIKES = str.maketrans({**dict.fromkeys("‐‒–—―⁃−", "-"), "〜": "~", "ς": "σ"})


def script_of(character: str) -> Script:
    if character.isspace():
        return Script.SPACE
    if script := _common_script(character):
        return script
    from morph_analyzer.text.properties import SCRIPTS

    found = SCRIPTS.match(character)
    return Script[found.lastgroup] if found and found.lastgroup else Script.OTHER


def joins_previous(character: str) -> bool:
    """Whether the character may belong to the one before it, as a voicing mark or a variation selector does."""
    if character.isspace() or _common_script(character) or "！" <= character <= "～":
        return False
    from morph_analyzer.text.properties import JOINS_PREVIOUS

    return JOINS_PREVIOUS.match(character) is not None


def forms_runs(character: str) -> bool:
    """Whether a run of such characters is kept as one word: true of a and ５, but not of ① or ㎞."""
    return character.isalpha() or character.isdecimal()


@lru_cache(maxsize=4096)
def fold_cluster(cluster: str) -> str:
    """Folds one grapheme cluster. The result is never empty, and is white space only if the cluster was."""
    if cluster.isspace():
        return "\n" if cluster.splitlines() != [cluster] else " "
    normalized = unicodedata.normalize("NFKC", cluster)
    if all(map(_common_script, normalized)):
        return normalized.lower().translate(_LOOK_ALIKES)
    from morph_analyzer.text.properties import INVISIBLE, SURROGATE

    visible = INVISIBLE.sub("", normalized) or cluster
    folded = unicodedata.normalize("NFKC", visible.lower()).translate(_LOOK_ALIKES)
    # A lone surrogate cannot be encoded, so it could never be a term.
    return SURROGATE.sub("\ufffd", folded)


def first_cluster(text: str) -> str:
    from morph_analyzer.text.properties import CLUSTER

    found = CLUSTER.match(text)
    assert found is not None
    return found.group()


def _common_script(character: str) -> Script | None:
    for first, last, script in _COMMON_RANGES:
        if first <= character <= last:
            return script
    return None
