from libc.stdint cimport int16_t, int32_t, uint8_t, uint32_t

from morph_analyzer.lexicon.trie cimport Trie
from morph_analyzer.models.transliteration.language_model cimport LanguageModel
from morph_analyzer.models.transliteration.ngrams cimport Ngrams


cdef enum:
    UNIT_LETTERS = 5
    UNITS_OF_A_SYLLABLE = 128


cdef class Tables:
    cdef readonly dict arrays
    # From a syllable to its number. A syllable is a kana with its small kana and ー (ッシュ, ラー), or one hanzi.
    cdef readonly Trie syllables
    # A unit is a syllable with its letters. Those of syllable s are first_unit[s] to first_unit[s + 1].
    cdef const int32_t[::1] first_unit
    cdef const uint8_t[:, ::1] letters  # of each unit, ended by a zero
    cdef readonly Ngrams joint  # over units: the joint source-channel model
    cdef readonly Ngrams spelling  # over syllables: how likely the source is, whatever its English
    cdef readonly LanguageModel source
    cdef readonly LanguageModel english
    # For each English word: its cost under a letter n-gram model, and its cost by word frequency.
    cdef const int16_t[::1] letter_costs
    cdef const int16_t[::1] word_costs
    # Look-ahead costs. For each node of the English trie: the cost of all words below it, less that of its letters.
    cdef const int16_t[::1] outlooks

    cdef int next_syllable(self, const uint32_t* characters, int* position, int end) noexcept nogil
