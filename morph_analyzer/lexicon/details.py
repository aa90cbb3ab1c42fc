"""Lemmas and readings. They are most of a dictionary and seldom needed, so they stay in compressed blocks.

A block has a line for each entry. A line holds the entry's senses, between tabs. A sense has its fields between spaces:
a lemma, a reading and a standard spelling, each stored as an edit of a known string; three characters for its cost and
classes; and, if it inflects, its conjugation type and form. The first release stored three fields, and then cues.
"""

import zlib
from collections.abc import Iterable, Mapping, Sequence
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
# Numbers are stored as characters from here on, clear of the separators.
_ZERO = ord("0")

# Costs of senses and of their connections are in these steps. A stored connection cost is offset to fit a byte.
STEPS_A_NAT = 8
FREE_CONNECTION = 128
NO_CLASS = -1


class Details(NamedTuple):
    lemma: str  # the dictionary form, folded
    reading: str  # of the surface, in katakana; "" if it is not known
    standard: str  # the spelling that all variants of the word share, folded


class Sense(NamedTuple):
    """One way to take an entry: a dictionary word in one conjugation form. 来 is キ before ます, and コ before ない."""

    details: Details
    conjugation_type: str = ""
    conjugation_form: str = ""
    cost: int = 0  # above that of the entry's likeliest sense
    # The classes by which it connects to the words before and after it.
    left: int = NO_CLASS
    right: int = NO_CLASS


class SenseConnections(NamedTuple):
    """The dictionary's connection costs between senses. The lattice's classes are of whole entries, so too coarse."""

    costs: np.ndarray  # by a sense's right class and the next one's left class; class 0 is the end of a sentence
    tag_classes: np.ndarray  # for each tag, the left and right class of its typical word


class Homographs(NamedTuple):
    """The words that share a surface and a tag, as 人 is ニン after a number and ジン after a country."""

    likeliest_first: tuple[Details, ...]
    # Only in models of the first release: which homograph is likeliest, by the previous word's tag.
    cues: bytes = b""
    # In the order of their homographs. Empty if nothing more is known of those than their order.
    senses: tuple[Sense, ...] = ()

    @classmethod
    def of(cls, senses: Iterable[Sense]) -> "Homographs":
        senses = tuple(senses)
        return cls(tuple(dict.fromkeys([sense.details for sense in senses])), b"", senses)


def plain_details(surface: str) -> Details:
    """Returns the details of a word that no dictionary has: it is its own lemma, and has a reading if it is kana."""
    return Details(surface, kana_reading(surface), surface)


class DetailTable:
    def __init__(
        self, blocks: np.ndarray, block_starts: np.ndarray, connections: SenseConnections | None = None
    ) -> None:
        self.connections = connections
        self.arrays = {"blocks": blocks, "block_starts": block_starts}
        if connections is not None:
            self.arrays |= {"sense_costs": connections.costs, "sense_tag_classes": connections.tag_classes}
        self._blocks = blocks.data
        self._starts = block_starts.data
        self._lines = lru_cache(maxsize=1024)(self._unpack)

    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> "DetailTable":
        connections = None
        if "sense_costs" in arrays:
            connections = SenseConnections(arrays["sense_costs"], arrays["sense_tag_classes"])
            costs, classes = connections
            if (costs.ndim, costs.dtype, classes.shape[1:]) != (2, np.uint8, (2,)):
                raise ValueError("senses")
        return cls(arrays["blocks"], arrays["block_starts"], connections)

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


def pack_details(entries: Iterable[tuple[str, Homographs]], connections: SenseConnections | None = None) -> DetailTable:
    """Packs each entry's folded surface and homographs, whose fields must hold no white space."""
    lines = (_encode(homographs, surface) for surface, homographs in entries)
    blocks = []
    while block := list(islice(lines, _BLOCK_ENTRIES)):
        packer = zlib.compressobj(9, wbits=-zlib.MAX_WBITS)
        blocks.append(packer.compress("\n".join(block).encode("utf-16-le")) + packer.flush())
    starts = np.cumsum([0, *map(len, blocks)], dtype=np.int32)
    return DetailTable(np.frombuffer(b"".join(blocks), np.uint8), starts, connections)


def _encode(homographs: Homographs, surface: str) -> str:
    if homographs.senses:
        return "\t".join(_encode_sense(sense, surface) for sense in homographs.senses)
    line = "\t".join(_encode_details(details, surface) for details in homographs.likeliest_first)
    return line + _CUES + "".join(map(str, homographs.cues)) if homographs.cues else line


def _encode_sense(sense: Sense, surface: str) -> str:
    numbers = "".join(chr(_ZERO + number) for number in (sense.cost, sense.left, sense.right))
    conjugation = (sense.conjugation_type, sense.conjugation_form)
    return " ".join((_encode_details(sense.details, surface), numbers, *(conjugation if any(conjugation) else ())))


def _encode_details(details: Details, surface: str) -> str:
    lemma, reading, standard = details
    stored_reading = "" if reading == kana_reading(surface) else reading or _NO_READING
    return f"{_edit(surface, lemma)} {stored_reading} {_edit(lemma, standard)}"


def _decode(line: str, surface: str) -> Homographs:
    words, _, cues = line.partition(_CUES)
    rows = [word.split(" ") for word in words.split("\t")]
    if len(rows[0]) > len(Details._fields):
        return Homographs.of([_decode_sense(fields, surface) for fields in rows])
    found = tuple([_decode_details(fields, surface) for fields in rows])
    return Homographs(found, bytes([min(int(cue), len(found) - 1) for cue in cues]))


def _decode_sense(fields: Sequence[str], surface: str) -> Sense:
    cost, left, right = map(ord, fields[3])
    kind, form = fields[4:] or ("", "")
    details = _decode_details(fields[:3], surface)
    return Sense(details, kind, form, cost - _ZERO, left - _ZERO, right - _ZERO)


def _decode_details(fields: Sequence[str], surface: str) -> Details:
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
    return chr(_ZERO + len(known) - shared) + wanted[shared:]


def _apply(known: str, edit: str) -> str:
    return known[: len(known) - ord(edit[0]) + _ZERO] + edit[1:] if edit else known
