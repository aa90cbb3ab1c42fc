# cython: boundscheck=True
"""Decodes postings in Whoosh's W3 format. Bounds are checked, since the stock writer's segments have no checksum."""

from libc.stdint cimport int32_t, int64_t, uint8_t

from indexer.segments.inverter cimport Inverter

import io
import pickle
import zlib


cdef enum:
    SIZES_BYTES = 8
    FIELD_NUMBER_BYTES = 2
    STATISTICS_BYTES = 23
    LIST_MARK_BYTES = 4


cdef struct Record:
    Py_ssize_t key_start
    Py_ssize_t key_end
    Py_ssize_t end
    bint is_inlined
    int64_t list_offset
    int64_t list_size


cdef int64_t read_unsigned(bytes data, Py_ssize_t position, int width) except -1:
    cdef int64_t number = 0
    for position in range(position, position + width):
        number = number << 8 | <uint8_t>data[position]
    return number


cdef Record read_record(bytes records, Py_ssize_t position) except *:
    cdef Record record
    record.key_start = position + SIZES_BYTES
    record.key_end = record.key_start + read_unsigned(records, position, 4)
    record.end = record.key_end + read_unsigned(records, position + 4, 4)
    record.is_inlined, record.list_offset, record.list_size = records[record.key_end], 0, 0
    if not record.is_inlined:
        record.list_offset = read_unsigned(records, record.key_end + STATISTICS_BYTES, 8)
        record.list_size = read_unsigned(records, record.end - 4, 4)
    return record


def list_extent(bytes records):
    """The offset and the size of the part of the postings file that these records refer to."""
    cdef Record record
    cdef int64_t start = 0, size = 0
    record.end = 0
    while record.end < len(records):
        record = read_record(records, record.end)
        if not record.is_inlined:
            start = start if size else record.list_offset
            size = record.list_offset + record.list_size - start
    return start, size


def decode(bytes records, bytes lists, value_size, const int32_t[::1] renumbering, Inverter inverter):
    """Adds the decoded postings to the inverter, renumbering their documents and dropping those that map to -1."""
    cdef Record record
    cdef Py_ssize_t position, end
    cdef int64_t base = list_extent(records)[0]
    cdef int size = value_size or 0
    load, loads = pickle.load, pickle.loads
    record.end = 0
    while record.end < len(records):
        record = read_record(records, record.end)
        term = records[record.key_start + FIELD_NUMBER_BYTES:record.key_end]
        if record.is_inlined:
            add(inverter, term, loads(records[record.key_end + STATISTICS_BYTES:record.end]), False, size, renumbering)
            continue
        end = record.list_offset - base + LIST_MARK_BYTES
        while end < record.list_offset - base + record.list_size:
            position = end + 4
            end = position + abs(<int32_t>read_unsigned(lists, end, 4))
            block = lists[position:end]
            # Unpickling stops at the end of the summary, and only a stream tells where that is.
            stream = io.BufferedReader(io.BytesIO(block), 128)
            is_compressed = load(stream)[3]
            body = block[stream.tell():]
            add(inverter, term, loads(zlib.decompress(body) if is_compressed else body), True, size, renumbering)


cdef int add(
    Inverter inverter, bytes term, tuple postings, bint has_steps, int value_size, const int32_t[::1] renumbering
) except -1:
    cdef tuple documents = postings[0]
    cdef Py_ssize_t number, document = 0
    cdef int32_t term_number = -1
    weights, values = postings[1], postings[2]
    for number in range(len(documents)):
        document = <Py_ssize_t>documents[number] + (document if has_steps else 0)
        if renumbering[document] >= 0:
            if term_number < 0:
                term_number = inverter.number_of(term)
            weight = weights[number] if type(weights) is tuple else 1.0 if weights is None else weights
            if type(values) is bytes:
                value = values[number * value_size:(number + 1) * value_size]
            else:
                value = values[number] if values else b""
            inverter.add_posting(term_number, renumbering[document], weight, value)
    return 0
