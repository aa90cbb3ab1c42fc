"""A table of where a text's sentences lie, which turns a position into an offset without reading the text before it."""

cimport cython
from cpython.buffer cimport PyBUF_C_CONTIGUOUS, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int32_t, uint8_t, uint32_t

from morph_analyzer.search.postings.posting_values cimport read_number, write_number
from morph_analyzer.search.snippets.edges cimport START, is_evident_edge
from morph_analyzer.text.folding cimport SAME_SOURCE, FoldedText, source_end

from array import array

from morph_analyzer.errors import InputError
from morph_analyzer.text.sentences import sentence_spans


cdef enum:
    # A longer sentence counts as several, which bounds the text that must be read to place one match.
    LONGEST_SENTENCE = 1000
    SPARE_UNITS = 1 << 15
    MOST_VARINT_BYTES = 5

# Taken out while in use, because folding may run Python code and so let another thread in.
cdef Units spare = None


def sentence_offsets(str text not None, Units units=None):
    """Returns three 32-bit numbers for each sentence: its start, its end and its first unit.

    Three more close the table: the text's length, twice, and its number of units. If the caller has the `units` of the
    text, or of one that goes on after a line break, they spare folding it again.
    """
    cdef Units cut = borrow_units(text) if units is None else units
    cdef int first = 0, after = 0, piece_end, end
    cdef list rows = []
    for _, end in sentence_spans(text):
        while after < cut.count and start_of(cut, after) < end:
            after += 1
        while first < after:
            piece_end = end_of_piece(text, cut, first, after)
            rows += (start_of(cut, first), end_of(cut, piece_end - 1), first)
            first = piece_end
    rows += (len(text), len(text), after)
    if units is None:
        give_back(cut)
    return array("i", rows)


def pack_offsets(const int32_t[::1] offsets not None):
    """Returns the offsets as varints of their differences, in a quarter of the space. Stored format."""
    cdef bytearray packed = bytearray(MOST_VARINT_BYTES * offsets.shape[0])
    cdef uint8_t* start = packed
    cdef uint8_t* at = start
    cdef Py_ssize_t row
    for row in range(0, offsets.shape[0] - 2, 3):
        at = write_number(at, offsets[row] - (offsets[row - 2] if row else 0))
        at = write_number(at, offsets[row + 1] - offsets[row])
        at = write_number(at, offsets[row + 2] - (offsets[row - 1] if row else 0))
    return start[:at - start]


def unpack_offsets(packed):
    cdef bytes steps = bytes(packed)
    cdef bytearray rows = bytearray(len(steps) // 3 * sizeof(Sentence))
    cdef const uint8_t* at = steps
    cdef const uint8_t* end = at + len(steps)
    cdef uint32_t* numbers = <uint32_t*><uint8_t*>rows
    cdef uint32_t[3] step
    cdef uint32_t character = 0, unit = 0
    cdef Py_ssize_t size = 0
    cdef int number
    while at < end:
        for number in range(3):
            at = read_number(at, end, &step[number])
            if at == NULL:
                raise damage()
        numbers[size] = character + step[0]
        numbers[size + 1] = character = character + step[0] + step[1]
        numbers[size + 2] = unit = unit + step[2]
        size += 3
    return (<uint8_t*>numbers)[:size * sizeof(uint32_t)]


cdef int end_of_piece(str text, Units units, int first, int after) except -1:
    """Returns the unit before which a sentence must be cut to be short enough, or `after` if it is short already."""
    cdef int limit = start_of(units, first) + LONGEST_SENTENCE, unit, at, safety, best = after, best_safety = 0
    if end_of(units, after - 1) <= limit:
        return after
    for unit in range(first + 1, after):
        at = start_of(units, unit)
        if at > limit and best_safety:
            break
        if at > limit - LONGEST_SENTENCE // 2 and units.text.bonds[units.starts[unit]] != SAME_SOURCE:
            safety = 1 + is_evident_edge(text, at, START) + (text[at - 1] == "、")
            if safety >= best_safety:
                best, best_safety = unit, safety
    return best


@cython.final
cdef class DividedText:
    """A text with its `sentence_offsets`, which are computed if they are not given.

    With offsets, `text` may be anything that gives a string when sliced. Only the sentences that are needed are read.
    """

    def __cinit__(self, text, offsets=None):
        self.text = str.__str__(text) if isinstance(text, str) else text
        self.offsets = sentence_offsets(self.text) if offsets is None else offsets
        PyObject_GetBuffer(self.offsets, &self.view, PyBUF_C_CONTIGUOUS)
        self.sentences, self.count = <const Sentence*>self.view.buf, self.view.len // sizeof(Sentence) - 1
        if self.count < 0 or self.view.len % sizeof(Sentence):
            raise damage()

    def __dealloc__(self):
        PyBuffer_Release(&self.view)

    cdef str slice(self, int start, int end):
        cdef str part = self.text[start:end] if 0 <= start <= end else None
        if part is None or len(part) != end - start:
            raise damage()
        return part

    cdef int sentence_of(self, int position, bint in_units, int low) noexcept:
        """Galloping search, from `low` on, for the first sentence that ends after a unit or a character."""
        cdef int high = low, stride = 1, middle
        while high < self.count and end_in(&self.sentences[high], in_units) <= position:
            low = high + 1
            high += stride
            stride *= 2
        high = min(high, self.count)
        while low < high:
            middle = (low + high) // 2
            if end_in(&self.sentences[middle], in_units) <= position:
                low = middle + 1
            else:
                high = middle
        return low

    cdef int locate(self, Span* spans, Py_ssize_t count) except -1:
        """Turns ranges of units, sorted by their starts, into ranges of characters."""
        cdef int first = 0, last, start = 0, unit = 0, loaded_until = 0
        cdef Py_ssize_t number
        cdef Span* span
        cdef Units units = None
        for number in range(count):
            span = &spans[number]
            if span.end > loaded_until:
                first = self.sentence_of(span.start, True, first)
                last = self.sentence_of(span.end - 1, True, first)
                if last == self.count:
                    raise damage()
                start, unit = self.sentences[first].start, self.sentences[first].unit
                loaded_until = self.sentences[last + 1].unit
                give_back(units)
                units = borrow_units(self.slice(start, self.sentences[last].end))
            if units is None or not 0 <= unit <= span.start < span.end <= unit + units.count:
                raise damage()
            span[0] = Span(start + start_of(units, span.start - unit), start + end_of(units, span.end - 1 - unit))
        give_back(units)
        return 0


cdef inline int end_in(const Sentence* sentence, bint in_units) noexcept:
    return sentence[1].unit if in_units else sentence.end


cdef inline int start_of(Units units, int unit) noexcept:
    return units.text.origins[units.starts[unit]]


cdef inline int end_of(Units units, int unit) noexcept:
    return source_end(units.text, units.ends[unit])


cdef Units borrow_units(str text):
    """Cuts a text into units, in spare arrays if there are any: making arrays takes longer than cutting a sentence."""
    global spare
    cdef Units units = spare
    spare = None
    if units is None:
        return Units(FoldedText(text))
    units.text.load(text)
    if units.text.length > units.starts.shape[0]:
        return Units(units.text)
    units.cut()
    return units


cdef void give_back(Units units) noexcept:
    global spare
    if units is not None and units.starts.shape[0] <= SPARE_UNITS:
        spare = units


cdef damage():
    return InputError("the index is damaged: a text does not fit the offsets of its sentences; build it again")
