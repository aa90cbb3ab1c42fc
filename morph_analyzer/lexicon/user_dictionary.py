"""Serialises a user dictionary, so that pickled analyzers and index schemas can carry it."""

import json
import zlib
from collections.abc import Sequence
from functools import lru_cache

from morph_analyzer.lexicon.user_word import UserWord


def pack_user_words(words: Sequence[UserWord]) -> bytes:
    """Returns zlib-compressed JSON, a row [surface, reading, pos, parts] for each word. This is stored format."""
    text = json.dumps(words, ensure_ascii=False, separators=(",", ":"))
    return zlib.compress(text.encode(), zlib.Z_BEST_SPEED) if words else b""


@lru_cache(maxsize=4)
def unpack_user_words(blob: bytes) -> tuple[UserWord, ...]:
    rows = json.loads(zlib.decompress(blob)) if blob else []
    return tuple(UserWord(surface, reading, tuple(pos), tuple(parts)) for surface, reading, pos, parts in rows)
