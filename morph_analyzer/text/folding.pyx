"""Folds (normalises) text, and keeps a map from each folded character back to its offset in the original."""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from cpython.unicode cimport (
    PyUnicode_4BYTE_KIND, PyUnicode_DATA, PyUnicode_FromKindAndData, PyUnicode_KIND, PyUnicode_READ,
    PyUnicode_Substring
)

from morph_analyzer.prefetch cimport prefetch

import numpy as np

from morph_analyzer.buffers import grown
from morph_analyzer.errors import InputError
from morph_analyzer.text import rules

# Offsets are 32-bit, and a character folds to at most 18.
cdef Py_ssize_t MAX_TEXT_LENGTH = 100_000_000

# A table row: the folded character, its script, and flags.
cdef enum:
    CHARACTER_MASK = 0x1FFFFF
    SCRIPT_SHIFT = 21
    KNOWN = 1 << 24
    EXPANDS = 1 << 25
    JOINS_PREVIOUS = 1 << 26
    FORMS_RUNS = 1 << 27

cdef enum:
    LONG_VOWEL = 0x30FC
    # The unified ideographs that every version of Unicode has.
    FIRST_KANJI = 0x4E00
    LAST_KANJI = 0x9FA5
    PREFETCHED_CHARACTERS = 256

# Filled as characters are met, so that start-up pays for none of it.
cdef uint32_t[::1] table = np.zeros(0x110000, np.uint32)
cdef FoldedText scratch = None
# Half of all words are one character. Sharing their strings spares allocating, hashing and comparing them.
cdef list single_characters = [None] * 0x10000


cdef uint32_t look_up(uint32_t code) except 0:
    if FIRST_KANJI < code <= LAST_KANJI:
        # Thousands of characters share the rules of the first, which spares a new process asking for each.
        table[code] = (table[FIRST_KANJI] or look_up(FIRST_KANJI)) & ~CHARACTER_MASK | code
        return table[code]
    character = chr(code)
    folded = rules.fold_cluster(character)
    row = KNOWN | ord(folded[0]) | rules.script_of(folded[0]) << SCRIPT_SHIFT
    if len(folded) > 1:
        row |= EXPANDS
    if rules.joins_previous(character):
        row |= JOINS_PREVIOUS
    if rules.forms_runs(character):
        row |= FORMS_RUNS
    table[code] = row
    return row


cdef inline uint32_t row_of(uint32_t code) except 0:
    return table[code] or look_up(code)


cdef inline uint8_t script_in(uint32_t row) noexcept:
    return (row >> SCRIPT_SHIFT) & (SCRIPTS - 1)


cdef inline str single_character(uint32_t code):
    if code >= len(single_characters):
        return chr(code)
    if single_characters[code] is None:
        single_characters[code] = chr(code)
    return <str>single_characters[code]


cdef str substring(str text, int start, int end):
    return single_character(text[start]) if end == start + 1 else PyUnicode_Substring(text, start, end)


@cython.final
cdef class FoldedText:
    """A reusable buffer that holds one folded text, with each character's script and original offset."""

    def __init__(self, str text=""):
        self.characters = np.zeros(256, np.uint32)
        self.scripts = np.zeros(256, np.uint8)
        self.bonds = np.zeros(256, np.uint8)
        self.origins = np.zeros(256, np.int32)
        self.load(text)

    cpdef load(self, str text):
        cdef Py_ssize_t size = len(text), source = 0, width
        cdef int kind = PyUnicode_KIND(text), at = 0
        cdef void* data = PyUnicode_DATA(text)
        cdef uint32_t row, following
        cdef uint8_t script, run = SPACE
        cdef Py_UCS4 character
        cdef str cluster, folded

        if size > MAX_TEXT_LENGTH:
            raise InputError(f"the text has {size:,} characters; cut it into parts of at most {MAX_TEXT_LENGTH:,}")
        self._reserve(size + 1)
        while source < size:
            row = row_of(PyUnicode_READ(kind, data, source))
            following = row_of(PyUnicode_READ(kind, data, source + 1)) if source + 1 < size else 0
            script = script_in(row)
            self.bonds[at] = SAME_RUN if script == run and run != SPACE and row & FORMS_RUNS else FREE
            if script == SPACE or not (row & EXPANDS or following & JOINS_PREVIOUS):
                self.characters[at] = row & CHARACTER_MASK
                if self.characters[at] == LONG_VOWEL and run != SPACE and self.characters[at - 1] < 128:
                    # The minus key of an input method, as in 03ー1234.
                    self.characters[at], script = ord("-"), OTHER
                self.scripts[at] = script
                self.origins[at] = source
                at += 1
                source += 1
            else:
                cluster = rules.first_cluster(text[source:source + rules.MAX_CLUSTER])
                folded = rules.fold_cluster(cluster)
                width = 0
                self._reserve(at + len(folded) + size - source)
                for character in folded:
                    if width:
                        self.bonds[at] = SAME_SOURCE
                    self.characters[at] = character
                    self.scripts[at] = script_in(row_of(character))
                    self.origins[at] = source
                    at += 1
                    width += 1
                source += len(cluster)
            run = script if row & FORMS_RUNS and (script == ALPHABET or script == DIGIT) else SPACE
        self.length = at
        self.scripts[at] = SPACE
        self.bonds[at] = FREE
        self.origins[at] = size
        # The shared strings are scattered in memory, and the analysis gives them time to arrive.
        for at in range(min(self.length, <int>PREFETCHED_CHARACTERS)):
            prefetch(PyList_GET_ITEM(single_characters, self.characters[at] & 0xFFFF))

    cdef int _reserve(self, Py_ssize_t needed) except -1:
        if needed > self.characters.shape[0]:
            self.characters = grown(self.characters, needed)
            self.scripts = grown(self.scripts, needed)
            self.bonds = grown(self.bonds, needed)
            self.origins = grown(self.origins, needed)
        return 0

    cdef str slice(self, int start, int end):
        if end == start + 1:
            return single_character(self.characters[start])
        return PyUnicode_FromKindAndData(PyUnicode_4BYTE_KIND, &self.characters[start], end - start)

    def __str__(self):
        return self.slice(0, self.length)


def fold(str text):
    """The text as the analyzer sees it: NFKC in lower case, with one dash and without invisible characters."""
    global scratch
    # Taken out while in use, because loading may run Python code and so let another thread in.
    cdef FoldedText folded = scratch
    scratch = None
    if folded is None:
        folded = FoldedText()
    folded.load(text)
    result = folded.slice(0, folded.length)
    if folded.length < 4096:
        scratch = folded
    return result
