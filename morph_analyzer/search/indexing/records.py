"""A word's terms and cuts as bytes, which is how compiled code takes them from the rules and from a model's file.

A record is a head, the cuts, and then the terms in UTF-8, each closed by a byte that UTF-8 never uses. In a model's
file, more such bytes stand for what varies from word to word, so that most words share a record: their *pattern*.
"""

import re
import struct
from collections.abc import Callable
from functools import lru_cache

from morph_analyzer.search.indexing.compounds import Cut
from morph_analyzer.search.indexing.stems import FOLLOWING_TESTS
from morph_analyzer.search.indexing.vocabulary import Entry, Terms

TERM_END = 0xFF
BORROWED_END = 0xFE  # closes a term that stores no positions
KANA = 0xFD  # the word's next run of katakana, which is stored beside its pattern's number
STEM = 0xF5  # the word's surface; STEM + n is the surface without its last n characters
# A run of katakana has a byte for each, counted from this character. The run's last byte is raised by LAST_IN_RUN.
FIRST_KANA = 0x30A0
LAST_IN_RUN = 0x80

_NO_TEST = 255
_NOT_NARROWED: tuple[int, Terms] = _NO_TEST, ((), 0)
# The number of cuts; whether the word is indexed at all; the numbers of terms and of narrowed terms; the test.
_HEAD = struct.Struct("<5B")
_CUT = struct.Struct("<ddH")
_ENDS = bytes([TERM_END]), bytes([BORROWED_END])
_KANA_RUN = re.compile(rb"(?:\xe3\x82[\xa0-\xbf]|\xe3\x83[\x80-\xbf])+")
# An item of the file has one byte for its size.
_MOST_KANA = 240


def of_word(entry: Entry, shorten: Callable[[bytes], bytes] = bytes) -> bytes:
    (own, borrowers), cuts, narrowed = entry
    test, (fewer, fewer_borrowers) = (FOLLOWING_TESTS.index(narrowed[0]), narrowed[1]) if narrowed else _NOT_NARROWED
    borrowers |= fewer_borrowers << len(own)
    record = _HEAD.pack(len(cuts), bool(own), len(own), len(fewer), test) + _packed_cuts(cuts)
    for bit, term in enumerate(own + fewer):
        record += shorten(term) + _ENDS[borrowers >> bit & 1]
    return record


@lru_cache(maxsize=1024)
def of_cuts(cuts: tuple[Cut, ...] | None) -> bytes:
    """Returns the record of a word that has no terms. None stands for a word that is not indexed at all."""
    return _HEAD.pack(len(cuts or ()), cuts is not None, 0, 0, _NO_TEST) + _packed_cuts(cuts or ())


def pattern_of(entry: Entry, surface: str) -> tuple[bytes, bytes]:
    """Returns a word's pattern, and the runs of katakana that fill it."""
    stems = [surface[: len(surface) - dropped].encode() for dropped in range(min(len(surface), KANA - STEM))]
    kana = bytearray()

    def set_aside(run: re.Match[bytes]) -> bytes:
        codes = [ord(each) - FIRST_KANA for each in run.group().decode()]
        if len(kana) + len(codes) > _MOST_KANA:
            return run.group()
        kana.extend([*codes[:-1], codes[-1] + LAST_IN_RUN])
        return bytes([KANA])

    def shorten(term: bytes) -> bytes:
        for dropped, stem in enumerate(stems):
            if stem in term:
                term = term.replace(stem, bytes([STEM + dropped]))
                break
        return _KANA_RUN.sub(set_aside, term)

    return of_word(entry, shorten), bytes(kana)


@lru_cache(maxsize=1024)
def _packed_cuts(cuts: tuple[Cut, ...]) -> bytes:
    return b"".join([_CUT.pack(end_weight, start_weight, offset) for offset, end_weight, start_weight in cuts])
