from libc.stdint cimport int16_t, int32_t, uint8_t

from morph_analyzer.features.chunk cimport Chunk
from morph_analyzer.transliteration.decoder cimport LONGEST_WORD, StackDecoder
from morph_analyzer.models.transliteration.tables cimport Tables


cdef enum:
    # In syllables. A longer run is taken in parts.
    LONGEST_RUN = 64
    ENGLISH_WORDS = 3


# How a run divides into two of the lexicon's words: not at all, somehow, or as its English does (キー|ワード, keyword).
cdef enum:
    NO_HALVES, KNOWN_HALVES, ENGLISH_HALVES


# A piece is a substring of a run, taken as a possible word: its English words and its costs.
cdef struct Piece:
    int32_t source_word
    int32_t english[ENGLISH_WORDS]  # nodes of the English trie, likeliest first
    int16_t channel_costs[ENGLISH_WORDS]  # of the syllables, given each English word
    int16_t spelling_cost
    int16_t last_syllable
    uint8_t english_count
    uint8_t is_candidate
    uint8_t halves  # only of a whole run


# A maximal sequence of loanword syllables. Syllable s starts at bounds[s] in the chunk.
cdef struct Run:
    int32_t length
    int32_t first_piece
    int16_t syllables[LONGEST_RUN]
    int16_t bounds[LONGEST_RUN + 1]


cdef class RunCache:
    cdef Tables tables
    cdef StackDecoder decoder
    cdef Piece[::1] pieces
    cdef int size
    # By a hash of a run's syllables: its first piece, and its length.
    cdef int32_t[:, ::1] slots

    cdef void make_room(self) noexcept nogil
    cdef void look_up(self, Chunk chunk, Run* run) noexcept nogil


cdef inline int reach(const Run* run, int first) noexcept nogil:
    """Where the longest piece from this syllable ends."""
    return min(first + LONGEST_WORD, run.length)


cdef inline Piece* piece_of(RunCache cache, const Run* run, int first, int last) noexcept nogil:
    """The piece from syllable `first` up to `last`."""
    return &cache.pieces[run.first_piece + first * reach(run, 0) + last - first - 1]


cdef inline int english_word(Tables tables, const Piece* piece, int rank) noexcept nogil:
    return tables.english.words.nodes[piece.english[rank]].value
