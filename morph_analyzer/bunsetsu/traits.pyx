"""Hashes words' features (traits). Tags are hashed by name, so a bunsetsu model survives their renumbering."""

from morph_analyzer.text.folding cimport HIRAGANA, SCRIPTS
from morph_analyzer.worker cimport Word

from zlib import crc32

import numpy as np


def hash_tags(tags):
    """For each tag, the hashes of its whole name and of its first level."""
    return np.array([[crc32("-".join(levels).encode()) for levels in (tag, tag[:1])] for tag in tags], np.uint32)


def describe_words(FoldedText text not None, const Word[::1] words, const uint32_t[:, ::1] tag_hashes):
    """A row of traits for each word."""
    cdef uint32_t[:, ::1] traits = np.empty((words.shape[0], TRAITS), np.uint32)
    cdef int number
    with nogil:
        for number in range(words.shape[0]):
            describe(
                text, words[number].start, words[number].end, &tag_hashes[words[number].tag, 0], &traits[number, 0]
            )
    return traits.base


cdef void describe(FoldedText text, int start, int end, const uint32_t* tag_hashes, uint32_t* traits) noexcept nogil:
    cdef int at
    cdef uint32_t surface = 0, tag = tag_hashes[0], last = text.characters[end - 1]
    for at in range(start, end):
        surface = mix(surface, text.characters[at])
    traits[<int>TAG] = tag
    traits[<int>ENDING] = mix(tag, last if text.scripts[end - 1] == HIRAGANA else 0)
    traits[<int>WORD] = mix(tag, surface)
    traits[<int>SURFACE] = surface
    traits[<int>COARSE_TAG] = tag_hashes[1]
    traits[<int>SHAPE] = (min(end - start, 5) * SCRIPTS + text.scripts[start]) * SCRIPTS + text.scripts[end - 1]
    traits[<int>FIRST] = text.characters[start]
    traits[<int>LAST] = last
