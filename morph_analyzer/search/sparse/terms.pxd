from libc.stdint cimport uint8_t


# The letter that starts a term.
cpdef enum:
    WORD = 119  # w
    READING = 114  # r
    CHARACTER = 99  # c
    PAIR = 112  # p
    NEIGHBOURS = 110  # n

cdef enum:
    # Lucene's whitespace tokenizer cuts a token at 255 characters, and a frequency may follow the term.
    LONGEST_TERM = 240

# What is true of every character of a text.
cdef enum:
    HIRAGANA = 1
    PUNCTUATION = 2


cdef struct Term:
    int size  # 0 if the text can have no term
    uint8_t[LONGEST_TERM + 4] text


cdef int traits_of(const uint8_t* text, Py_ssize_t size) except -1 nogil
cdef int spell(Term* term, uint8_t kind, const uint8_t* text, Py_ssize_t size, int variants) except -1 nogil
cdef void join(Term* term, const Term* word, const Term* other) noexcept nogil
