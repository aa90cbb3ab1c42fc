from libc.stdint cimport int32_t, uint8_t, uint32_t


# The values of rules.Script.
cdef enum:
    SPACE = 0
    ALPHABET = 1
    KANJI = 2
    HIRAGANA = 3
    KATAKANA = 4
    DIGIT = 5
    OTHER = 6
    SCRIPTS = 8

# How a character is tied to the one before it. The best path cuts only at FREE.
cdef enum:
    FREE = 0
    SAME_RUN = 1  # inside a Latin word or a number
    SAME_SOURCE = 2  # both come from one source character, as in ㍿


cdef class FoldedText:
    cdef readonly int length
    cdef readonly uint32_t[::1] characters
    cdef readonly uint8_t[::1] scripts
    cdef readonly uint8_t[::1] bonds
    # Where each character's source starts in the caller's text; one more item holds that text's length.
    cdef readonly int32_t[::1] origins

    cpdef load(self, str text)
    cdef int _reserve(self, Py_ssize_t needed) except -1
    cdef str slice(self, int start, int end)


cdef str substring(str text, int start, int end)


cdef inline int source_end(FoldedText text, int end) noexcept nogil:
    """Where a folded span that stops before `end` stops in the caller's text."""
    while text.bonds[end] == SAME_SOURCE:
        end += 1
    return text.origins[end]
