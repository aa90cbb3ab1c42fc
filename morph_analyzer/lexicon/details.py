"""Lemmas and readings. They are most of a dictionary and seldom needed, so they stay in compressed blocks.

A block has a line for each entry. A line holds the entry's homographs, between tabs, and perhaps their cues. A
homograph is a lemma, a reading and a standard spelling, between spaces, each stored as an edit of a known string.
"""

import zlib
from collections.abc import Iterable, Sequence
from functools import lru_cache
from itertools import islice
from os.path import commonprefix
from typing import NamedTuple

import numpy as np

from morph_analyzer.errors import ModelError
from morph_analyzer.lexicon.mecab_features import kana_reading

_BLOCK_ENTRIES = 64
_LARGEST_BLOCK = 1 << 22
_NO_READING = "-"
_CUES = "\v"


class Details(NamedTuple):
    lemma: str  # the dictionary form, folded
    reading: str  # of the surface, in katakana; "" if it is not known
    standard: str  # the spelling that all variants of the word share, folded


class Homographs(NamedTuple):
    """The words that share a surface and a tag, as 人 is ニン after a number and ジン after a country."""

    likeliest_first: tuple[Details, ...]
    # Indexed by the previous word's tag: which homograph is likeliest. Empty if that is always the first.
    cues: bytes = b""


def plain_details(surface: str) -> Details:
    """Returns the details of a word that no dictionary has: it is its own lemma, and has a reading if it is kana."""
    return Details(surface, kana_reading(surface), surface)


class DetailTable:
    def __init__(self, blocks: np.ndarray, block_starts: np.ndarray) -> None:
        self.arrays = {"blocks": blocks, "block_starts": block_starts}
        self._blocks = blocks.data
        self._starts = block_starts.data
        self._lines = lru_cache(maxsize=256)(self._unpack)

    def covers(self, entry_count: int) -> bool:
        return len(self._starts) == -(-entry_count // _BLOCK_ENTRIES) + 1

    def look_up(self, entry: int, surface: str) -> Homographs:
        block, line = divmod(entry, _BLOCK_ENTRIES)
        try:
            return _decode(self._lines(block)[line], surface)
        except (zlib.error, ValueError, IndexError):
            raise ModelError("the model's lemmas are damaged; install, copy or train the model again") from None

    def _unpack(self, block: int) -> list[str]:
        packed = self._blocks[self._starts[block] : self._starts[block + 1]]
        return zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, _LARGEST_BLOCK).decode("utf-16-le").split("\n")


def pack_details(entries: Iterable[tuple[str, Homographs]]) -> DetailTable:
    """Packs each entry's folded surface and homographs, whose fields must hold no white space."""
    lines = (_encode(homographs, surface) for surface, homographs in entries)
    blocks = []
    while block := list(islice(lines, _BLOCK_ENTRIES)):
        packer = zlib.compressobj(9, wbits=-zlib.MAX_WBITS)
        blocks.append(packer.compress("\n".join(block).encode("utf-16-le")) + packer.flush())
    return DetailTable(np.frombuffer(b"".join(blocks), np.uint8), np.cumsum([0, *map(len, blocks)], dtype=np.int32))


def _encode(homographs: Homographs, surface: str) -> str:
    spelt = kana_reading(surface)
    line = "\t".join(
        f"{_edit(surface, lemma)} {'' if reading == spelt else reading or _NO_READING} {_edit(lemma, standard)}"
        for lemma, reading, standard in homographs.likeliest_first
    )
    return line + _CUES + "".join(map(str, homographs.cues)) if homographs.cues else line


def _decode(line: str, surface: str) -> Homographs:
    words, _, cues = line.partition(_CUES)
    found = tuple([_decode_word(word.split(" "), surface) for word in words.split("\t")])
    return Homographs(found, bytes([min(int(cue), len(found) - 1) for cue in cues]))


def _decode_word(fields: Sequence[str], surface: str) -> Details:
    lemma_edit, reading, standard_edit = fields
    lemma = _apply(surface, lemma_edit)
    return Details(
        lemma, "" if reading == _NO_READING else reading or kana_reading(surface), _apply(lemma, standard_edit)
    )


def _edit(known: str, wanted: str) -> str:
    """Encodes `wanted` as a digit for how many characters to drop from `known`, then what to append; "" if equal."""
    if known == wanted:
        return ""
    shared = len(commonprefix([known, wanted]))  # noqa: RUF071 - words, not paths
    return chr(ord("0") + len(known) - shared) + wanted[shared:]


def _apply(known: str, edit: str) -> str:
    return known[: len(known) - ord(edit[0]) + ord("0")] + edit[1:] if edit else known
