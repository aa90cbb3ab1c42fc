"""A word's terms and cuts as bytes, which is how compiled code takes them from the rules and from a model's file.

A record is a head, the cuts, and then the terms in UTF-8, each closed by a byte that UTF-8 never uses. In a model's
file, more such bytes stand for what varies from word to word, so that most words share a record: their *pattern*.
"""

import re
import struct
from collections.abc import Callable, Sequence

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
# The number of cuts; whether the word is indexed at all; the numbers of terms and of narrowed terms; the test.
_HEAD = struct.Struct("<5B")
_CUT = struct.Struct("<ddH")
_ENDS = bytes([TERM_END]), bytes([BORROWED_END])
_KANA_RUN = re.compile(rb"(?:\xe3\x82[\xa0-\xbf]|\xe3\x83[\x80-\xbf])+")
# An item of the file has one byte for its size.
_MOST_KANA = 240


def of_word(entry: Entry, shorten: Callable[[bytes], bytes] = bytes) -> bytes:
    (own, borrowers), cuts, narrowed = entry
    test, fewer = (FOLLOWING_TESTS.index(narrowed[0]), narrowed[1]) if narrowed else (_NO_TEST, ((), 0))
    head = _HEAD.pack(len(cuts), bool(own), len(own), len(fewer[0]), test)
    return b"".join([head, *_cuts(cuts), *_terms((own, borrowers), shorten), *_terms(fewer, shorten)])


def of_cuts(cuts: Sequence[Cut] | None) -> bytes:
    """Returns the record of a word that has no terms. None stands for a word that is not indexed at all."""
    return b"".join([_HEAD.pack(len(cuts or ()), cuts is not None, 0, 0, _NO_TEST), *_cuts(cuts or ())])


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


def _cuts(cuts: Sequence[Cut]) -> list[bytes]:
    return [_CUT.pack(end_weight, start_weight, offset) for offset, end_weight, start_weight in cuts]


def _terms(listed: Terms, shorten: Callable[[bytes], bytes]) -> list[bytes]:
    return [shorten(term) + _ENDS[listed[1] >> bit & 1] for bit, term in enumerate(listed[0])]
