"""Serialises a user dictionary, so that pickled analyzers and index schemas can carry it."""

import json
import zlib
from collections.abc import Sequence
from functools import lru_cache

from morph_analyzer.lexicon.user_word import UserWord


def pack_user_words(words: Sequence[UserWord]) -> bytes:
    """Returns zlib-compressed JSON, with a row for each word. This is stored format.

    A row is [surface, reading, pos, parts], and then lemma, normalized and conjugation_type if it has any of them.
    """
    rows = [word if any(word[4:]) else word[:4] for word in words]
    text = json.dumps(rows, ensure_ascii=False, separators=(",", ":"))
    return zlib.compress(text.encode(), zlib.Z_BEST_SPEED) if words else b""


@lru_cache(maxsize=4)
def unpack_user_words(blob: bytes) -> tuple[UserWord, ...]:
    rows = json.loads(zlib.decompress(blob)) if blob else []
    return tuple(UserWord(row[0], row[1], tuple(row[2]), tuple(row[3]), *row[4:]) for row in rows)
