"""The bytes of a posting's value: its occurrences, one after another. Stored format; see docs/index-format.md."""

from libc.math cimport log2
from libc.stdint cimport int64_t, uint8_t, uint16_t, uint32_t, uint64_t


cdef enum:
    # A cost is a quantised negative log probability: -log2(p), in eighths. The highest stands for a probability of 0.
    COST_PER_BIT = 8
    HIGHEST_COST = 255
    LONGEST_SPAN = 0xFFFF
    MOST_OCCURRENCE_BYTES = 11

cdef enum:
    GAP_MASK = 3
    HAS_START_COST = 4
    HAS_END_COST = 8
    SPAN_SHIFT = 4
    LONGEST_SHORT_SPAN = 7


cdef struct Occurrence:
    int64_t place  # the document's number times 2**32, plus the position
    uint16_t span
    uint16_t kinds  # a set of `Kind`; empty for the spelling that was typed
    uint8_t start_cost  # of the probability that a word starts here
    uint8_t end_cost  # of the probability that a word ends here
    uint8_t gap  # the white space before it: none, spaces or a line break


cdef inline uint8_t cost_of(double probability) noexcept nogil:
    if probability <= 0:
        return HIGHEST_COST
    return <uint8_t>max(0.0, min(HIGHEST_COST - 1.0, 0.5 - COST_PER_BIT * log2(probability)))


cdef inline uint8_t* write_number(uint8_t* at, uint64_t number) noexcept nogil:
    """Encodes a varint, and returns the address after it."""
    while number >= 0x80:
        at[0] = number & 0x7F | 0x80
        at += 1
        number >>= 7
    at[0] = number
    return at + 1


cdef inline const uint8_t* read_number(const uint8_t* at, const uint8_t* end, uint32_t* number) noexcept nogil:
    """Decodes a varint. Returns the address after it, or NULL if the bytes end too soon."""
    cdef int shift = 0
    number[0] = 0
    while at < end and shift < 32:
        number[0] |= <uint32_t>(at[0] & 0x7F) << shift
        if at[0] < 0x80:
            return at + 1
        at += 1
        shift += 7
    return NULL


cdef inline uint8_t* write_occurrence(uint8_t* at, Occurrence occurrence, int64_t previous_place) noexcept nogil:
    at = write_number(at, <uint32_t>(occurrence.place - previous_place))
    cdef uint8_t* flags = at
    flags[0] = occurrence.gap
    at += 1
    if occurrence.span <= LONGEST_SHORT_SPAN:
        flags[0] |= occurrence.span << SPAN_SHIFT
    else:
        at = write_number(at, occurrence.span)
    if occurrence.start_cost:
        flags[0] |= HAS_START_COST
        at[0] = occurrence.start_cost
        at += 1
    if occurrence.end_cost:
        flags[0] |= HAS_END_COST
        at[0] = occurrence.end_cost
        at += 1
    return at


cdef inline const uint8_t* read_occurrence(const uint8_t* at, const uint8_t* end, Occurrence* found) noexcept nogil:
    """Decodes the next occurrence into `found`, which must hold the previous one. NULL if the bytes end too soon."""
    cdef uint32_t step, span
    at = read_number(at, end, &step)
    if at == NULL or at == end:
        return NULL
    cdef uint8_t flags = at[0]
    at += 1
    span = flags >> SPAN_SHIFT & LONGEST_SHORT_SPAN
    if not span:
        at = read_number(at, end, &span)
    if at == NULL or end - at < (flags & HAS_START_COST != 0) + (flags & HAS_END_COST != 0):
        return NULL
    found[0] = Occurrence(found.place + step, span, 0, 0, 0, flags & GAP_MASK)
    if flags & HAS_START_COST:
        found.start_cost = at[0]
        at += 1
    if flags & HAS_END_COST:
        found.end_cost = at[0]
        at += 1
    return at
