"""The small encodings that format 2 is made of: varints, bit-packed numbers and occurrences. See docs/index-format.md.

Each reader takes the end of its input, and returns NULL if it would pass it. Given NULL, it returns NULL.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from morph_analyzer.search.postings.byte_buffer cimport Buffer, put_bytes, room_for
from morph_analyzer.search.postings.posting_values cimport LONGEST_SPAN, Occurrence, write_number


cdef enum:
    BLOCK_POSTINGS = 128
    BLOCK_TERMS = 16
    MOST_VARINT_BYTES = 10
    MOST_COMPACT_BYTES = 12
    # The first byte of a block's weights is a shift, or this value if each weight equals the posting's count.
    WEIGHTS_ARE_COUNTS = 32
    UNIT_MARK = 1

cdef enum:
    START_COST_FLAG = 1
    END_COST_FLAG = 2
    UNUSUAL_FLAG = 4
    FLAG_BITS = 3


# A list of more than one block starts with one of these for each block.
cdef packed struct Skip:
    uint32_t last_document
    uint32_t end  # of the block, counted from the start of the first one
    float greatest_weight


cdef inline int put_varint(Buffer* buffer, uint64_t number) except -1 nogil:
    cdef uint8_t* at = room_for(buffer, MOST_VARINT_BYTES)
    buffer.size += write_number(at, number) - at
    return 0


cdef inline const uint8_t* read_varint(const uint8_t* at, const uint8_t* end, uint64_t* number) noexcept nogil:
    cdef int shift = 0
    cdef uint64_t value = 0
    number[0] = 0
    while at != NULL and at < end and shift < 56:
        value |= <uint64_t>(at[0] & 0x7F) << shift
        if at[0] < 0x80:
            number[0] = value
            return at + 1
        at += 1
        shift += 7
    return NULL


cdef inline int put_packed(Buffer* buffer, const uint32_t* numbers, int count) except -1 nogil:
    """Frame-of-reference coding: the least number and a width, then each number's excess in that many bits."""
    cdef uint32_t least = numbers[0], greatest = numbers[0]
    cdef uint64_t bits = 0
    cdef int number, width = 0, filled = 0
    if count == 1:
        return put_varint(buffer, least)
    for number in range(count):
        least, greatest = min(least, numbers[number]), max(greatest, numbers[number])
    while <uint64_t>(greatest - least) >> width:
        width += 1
    put_varint(buffer, <uint64_t>least << 6 | width)
    cdef uint8_t* at = room_for(buffer, 4 * count + 1)
    for number in range(count):
        bits |= <uint64_t>(numbers[number] - least) << filled
        filled += width
        while filled >= 8:
            at[0] = <uint8_t>bits
            at, bits, filled = at + 1, bits >> 8, filled - 8
    at[0] = <uint8_t>bits
    buffer.size += (count * width + 7) // 8
    return 0


cdef inline const uint8_t* read_packed(
    const uint8_t* at, const uint8_t* end, uint32_t* numbers, int count
) noexcept nogil:
    """With NULL for `numbers` it only skips them. It loads up to 8 bytes past `end`, where a file has its footer."""
    cdef uint64_t header, bits
    cdef int number
    at = read_varint(at, end, &header)
    if count == 1 or at == NULL:
        if numbers != NULL:
            numbers[0] = <uint32_t>header
        return at
    cdef int width = header & 63
    cdef uint32_t least = <uint32_t>(header >> 6)
    if width > 32 or end - at < (count * width + 7) // 8:
        return NULL
    for number in range(count if numbers != NULL else 0):
        memcpy(&bits, at + (number * width >> 3), 8)
        numbers[number] = least + <uint32_t>(bits >> (number * width & 7) & ((<uint64_t>1 << width) - 1))
    return at + (count * width + 7) // 8


cdef inline int usual_span(const uint8_t* term, Py_ssize_t size) noexcept nogil:
    """Returns the span that is not written out: a Japanese word's number of characters, and otherwise 1."""
    return min(size // 3, <Py_ssize_t>LONGEST_SPAN) if size >= 3 and term[0] >= 0xE0 else 1


cdef inline uint8_t* write_compact(uint8_t* at, const Occurrence* item, int64_t step, int span) noexcept nogil:
    """Writes an occurrence that lies `step` positions after the previous one, whose span was `span`."""
    cdef bint is_unusual = item.gap or item.span != span
    cdef int flags = (item.start_cost != 0) | (item.end_cost != 0) << 1 | is_unusual << 2
    at = write_number(at, <uint64_t>step << FLAG_BITS | flags)
    if is_unusual:
        at = write_number(at, item.span << 2 | item.gap)
    at[0] = item.start_cost
    at += item.start_cost != 0
    at[0] = item.end_cost
    return at + (item.end_cost != 0)


cdef inline const uint8_t* read_compact(const uint8_t* at, const uint8_t* end, Occurrence* item) noexcept nogil:
    """`item` must hold the previous occurrence. It loads up to 4 bytes past `end`."""
    # Most heads have one or two bytes. Decoding those without a branch is twice as fast.
    cdef uint64_t head, shape, is_long = at[0] >> 7
    if at[0] & at[1] & 0x80:
        at = read_varint(at, end, &head)
        if at == NULL:
            return NULL
    else:
        head = at[0] & 0x7F | (<uint64_t>at[1] << 7 & -is_long)
        at += 1 + is_long
    item.place += head >> FLAG_BITS & 0x7FFFFFFF
    item.gap = 0
    if head & UNUSUAL_FLAG:
        at = read_varint(at, end, &shape)
        if at == NULL:
            return NULL
        item.span, item.gap = shape >> 2, shape & 3
    item.start_cost = at[0] * (head & START_COST_FLAG)
    at += head & START_COST_FLAG
    item.end_cost = at[0] * (head >> 1 & 1)
    at += head >> 1 & 1
    return at if at <= end else NULL
