"""Stores lemmas and readings. They are most of a dictionary and seldom needed, so they stay in compressed blocks.

A block has a line for each entry. A line holds the entry's senses, between tabs. A sense has its fields between spaces:
a lemma, a reading and a standard spelling, each stored as an edit of a known string; three characters for its cost and
classes; and, if it inflects, its conjugation type and form. The first release stored three fields, and then cues.
"""

cimport cython
from cpython.unicode cimport PyUnicode_DecodeUTF16
from libc.stdint cimport uint16_t

import sys
import zlib
from functools import lru_cache
from itertools import islice
from os.path import commonprefix

import numpy as np

from morph_analyzer.errors import ModelError
from morph_analyzer.lexicon.details import Details, Homographs, Sense, SenseConnections
from morph_analyzer.lexicon.mecab_features import kana_reading

cdef int BLOCK_ENTRIES = 64
cdef int LARGEST_BLOCK = 1 << 22
# An unpacked block takes about 2 kB.
cdef int CACHED_BLOCKS = 4096
cdef str NO_READING = "-"
cdef str CUES = "\v"
# Numbers are stored as characters from here on, clear of the separators.
cdef int ZERO = ord("0")
# Makes a named tuple without its constructor, which is Python.
cdef object new_tuple = tuple.__new__


class DetailTable:
    __slots__ = ("connections", "arrays", "_blocks", "_starts", "_unpacked")

    def __init__(self, blocks, block_starts, connections=None):
        self.connections = connections
        self.arrays = {"blocks": blocks, "block_starts": block_starts}
        if connections is not None:
            self.arrays |= {"sense_costs": connections.costs, "sense_tag_classes": connections.tag_classes}
        self._blocks = blocks.data
        self._starts = block_starts.data
        self._unpacked = lru_cache(maxsize=CACHED_BLOCKS)(self._unpack)

    @classmethod
    def from_arrays(cls, arrays):
        connections = None
        if "sense_costs" in arrays:
            connections = SenseConnections(arrays["sense_costs"], arrays["sense_tag_classes"])
            costs, classes = connections
            if (costs.ndim, costs.dtype, classes.shape[1:]) != (2, np.uint8, (2,)):
                raise ValueError("senses")
        return cls(arrays["blocks"], arrays["block_starts"], connections)

    def covers(self, int entry_count):
        return len(self._starts) == (entry_count + BLOCK_ENTRIES - 1) // BLOCK_ENTRIES + 1

    def look_up(self, int entry, surface):
        try:
            return decode(line_of(self._unpacked(entry // BLOCK_ENTRIES), entry % BLOCK_ENTRIES), str(surface))
        except (zlib.error, ValueError, IndexError):
            raise ModelError("the model's lemmas are damaged; install, copy or train the model again") from None

    def _unpack(self, block):
        packed = self._blocks[self._starts[block]:self._starts[block + 1]]
        return zlib.decompressobj(-zlib.MAX_WBITS).decompress(packed, LARGEST_BLOCK)


def pack_details(entries, connections=None):
    """Packs each entry's folded surface and homographs, whose fields must hold no white space."""
    lines = (encode(homographs, surface) for surface, homographs in entries)
    blocks = []
    while block := list(islice(lines, BLOCK_ENTRIES)):
        packer = zlib.compressobj(9, wbits=-zlib.MAX_WBITS)
        blocks.append(packer.compress("\n".join(block).encode("utf-16-le")) + packer.flush())
    starts = np.cumsum([0, *map(len, blocks)], dtype=np.int32)
    return DetailTable(np.frombuffer(b"".join(blocks), np.uint8), starts, connections)


cdef str encode(homographs, surface):
    if homographs.senses:
        return "\t".join([encode_sense(sense, surface) for sense in homographs.senses])
    line = "\t".join([encode_details(details, surface) for details in homographs.likeliest_first])
    return line + CUES + "".join(map(str, homographs.cues)) if homographs.cues else line


cdef str encode_sense(sense, surface):
    numbers = "".join([chr(ZERO + number) for number in (sense.cost, sense.left, sense.right)])
    conjugation = (sense.conjugation_type, sense.conjugation_form)
    return " ".join((encode_details(sense.details, surface), numbers, *(conjugation if any(conjugation) else ())))


cdef str encode_details(details, surface):
    lemma, reading, standard = details
    stored_reading = "" if reading == kana_reading(surface) else reading or NO_READING
    return f"{edit_between(surface, lemma)} {stored_reading} {edit_between(lemma, standard)}"


cdef str edit_between(known, wanted):
    """Encodes `wanted` as a digit for how many characters to drop from `known`, then what to append; "" if equal."""
    if known == wanted:
        return ""
    shared = len(commonprefix([known, wanted]))
    return chr(ZERO + len(known) - shared) + wanted[shared:]


cdef str line_of(bytes block, int number):
    """Decodes only this line of a block. Most blocks are unpacked for one word."""
    cdef const uint16_t* units = <const uint16_t*><const char*>block
    cdef uint16_t line_end = (<const uint16_t*><const char*>b"\n\0")[0]
    cdef Py_ssize_t start = 0, end, size = len(block) // 2
    cdef int little_endian = -1
    while number and start < size:
        number -= units[start] == line_end
        start += 1
    end = start
    while end < size and units[end] != line_end:
        end += 1
    return PyUnicode_DecodeUTF16(<char*>(units + start), 2 * (end - start), NULL, &little_endian)


cdef object decode(str line, str surface):
    cdef str words, cues, word
    words, _, cues = line.partition(CUES)
    cdef list rows = [word.split(" ") for word in words.split("\t")]
    if len(rows[0]) > 3:
        senses = tuple([decode_sense(fields, surface) for fields in rows])
        return new_tuple(Homographs, ((senses[0][0],), b"", senses)) if len(senses) == 1 else Homographs.of(senses)
    found = tuple([decode_details(fields, surface) for fields in rows])
    return Homographs(found, bytes([min(int(cue), len(found) - 1) for cue in list(cues)]))


@cython.boundscheck(True)
cdef object decode_sense(list fields, str surface):
    cdef str numbers = fields[3]
    cdef int cost = <int>numbers[0] - ZERO, left = <int>numbers[1] - ZERO, right = <int>numbers[2] - ZERO
    kind, form = map(sys.intern, fields[4:]) if len(fields) > 4 else ("", "")
    return new_tuple(Sense, (decode_details(fields[:3], surface), kind, form, cost, left, right))


cdef object decode_details(list fields, str surface):
    cdef str lemma_edit, reading, standard_edit
    lemma_edit, reading, standard_edit = fields
    lemma = edited(surface, lemma_edit)
    reading = "" if reading == NO_READING else reading or kana_reading(surface)
    return new_tuple(Details, (lemma, reading, edited(lemma, standard_edit)))


cdef str edited(str known, str edit):
    return known[:max(len(known) - <int>edit[0] + ZERO, 0)] + edit[1:] if edit else known
