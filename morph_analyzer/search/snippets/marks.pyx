"""The one route from the occurrences that a query finds to matches in a text, and from those to what is marked.

Marks are merged and weighed by their positions. Only those that may be shown are ever turned into offsets.
"""

cimport cython
from cpython.mem cimport PyMem_Calloc, PyMem_Free
from libc.math cimport exp2
from libc.stdlib cimport qsort

from morph_analyzer.search.postings.occurrences cimport Occurrences
from morph_analyzer.search.postings.posting_values cimport COST_PER_BIT, HIGHEST_COST, Occurrence


cdef enum:
    # Beside a match this many times likelier, another of the same word is an accident: 京都 in 東京都から京都へ.
    ACCIDENT_RATIO = 100

cdef double[256] WEIGHTS = [exp2(-<double>cost / COST_PER_BIT) for cost in range(HIGHEST_COST + 1)]


@cython.final
cdef class Sought:
    """The words that a query seeks in one field, each with its occurrences in all documents."""

    def __cinit__(self, found):
        found = [(word, occurrences) for word, occurrences in found if occurrences]
        numbers = {word: number for number, word in enumerate(sorted({word for word, _ in found}))}
        self.words = list(numbers)
        self.lists = [<Occurrences?>occurrences for _, occurrences in found]
        self.word_numbers = [numbers[word] for word, _ in found]

    def occurs_in(self, int64_t document):
        cdef Occurrences found
        for found in self.lists:
            if first_from(found, document << 32) < first_from(found, (document + 1) << 32):
                return True
        return False

    def matches(self, int64_t document, DividedText text not None):
        """Returns the start, end, word, kinds and weight of every match in a document's text."""
        return self._find(document, text).rows(text)

    def marks(self, int64_t document, DividedText text not None):
        """Returns what to mark in a document's text."""
        cdef Marks marks = self._find(document, text)
        marks._keep_visible()
        return marks

    cdef Marks _find(self, int64_t document, DividedText text):
        """The text may be only the start of what was indexed, and the matches beyond its end are then left out."""
        cdef Marks marks = Marks.__new__(Marks)
        cdef int64_t origin = document << 32, end = origin + text.sentences[text.count].unit
        cdef Py_ssize_t total = 0, number, at
        cdef Occurrences found
        cdef const Occurrence* item
        cdef int word, position
        for found in self.lists:
            total += max(0, first_from(found, end) - first_from(found, origin))
        marks.words, marks.in_units = self.words, True
        marks._reserve(total)
        for number in range(len(self.lists)):
            found, word = self.lists[number], self.word_numbers[number]
            for at in range(first_from(found, origin), first_from(found, end)):
                item = &found.items[at]
                if item.span and item.place + item.span <= end:
                    position = item.place - origin
                    marks.items[marks.size] = Mark(
                        Span(position, position + item.span),
                        word,
                        item.kinds,
                        item.gap != 0,
                        WEIGHTS[max(item.start_cost, item.end_cost)],
                    )
                    marks.size += 1
        sort(marks.items, marks.size)
        return marks


@cython.final
cdef class Marks:
    """What to mark in one text: its matches in order, without accidents, and with those that touch merged into one."""

    def __init__(self, matches):
        """Takes matches whose offsets are known already, such as another analyzer's tokens."""
        matches = sorted(matches, key=lambda match: (match.start, -match.end))
        numbers = {}
        self._reserve(len(matches))
        for match in matches:
            word = numbers.setdefault(match.word, len(numbers))
            self.items[self.size] = Mark(Span(match.start, match.end), word, 0, False, match.weight)
            self.size += 1
        self.words = list(numbers)
        self._keep_visible()

    def __dealloc__(self):
        PyMem_Free(self.items)
        PyMem_Free(self.located)

    def __len__(self):
        return self.size

    def rows(self, DividedText text=None):
        """Returns the start, end, word, kinds and weight of each mark. Those found in an index need their `text`."""
        cdef int number
        cdef Mark* mark
        cdef Span span
        self.locate(text, 0, self.size)
        rows = []
        for number in range(self.size):
            mark, span = &self.items[number], self.located[number]
            rows.append((span.start, span.end, self.words[mark.word], mark.kinds, mark.weight))
        return rows

    def ranges(self, DividedText text=None):
        """Returns the start and end of each mark. Those found in an index need their `text`."""
        cdef list ranges = []
        cdef Span span
        self.locate(text, 0, self.size)
        for span in self.located[:self.size]:
            add_range(ranges, span.start, span.end)
        return tuple(ranges)

    cdef int _reserve(self, Py_ssize_t capacity) except -1:
        self.items, self.located = <Mark*>zeros(capacity, sizeof(Mark)), <Span*>zeros(capacity, sizeof(Span))
        return 0

    cdef int _keep_visible(self) except -1:
        cdef double* best = <double*>zeros(len(self.words), sizeof(double))
        cdef Mark* last = NULL
        cdef Mark mark
        cdef int number, kept = 0
        for mark in self.items[:self.size]:
            best[mark.word] = max(best[mark.word], mark.weight)
        for number in range(self.size):
            mark = self.items[number]
            if mark.span.start >= mark.span.end or mark.weight * ACCIDENT_RATIO < best[mark.word]:
                continue
            if last == NULL or mark.span.start + mark.follows_space > last.span.end:
                last = &self.items[kept]
                last[0] = mark
                kept += 1
            elif mark.span.end > last.span.end:
                last.span.end = mark.span.end
                last.weight += mark.weight
            else:
                last.weight = max(last.weight, mark.weight)
        self.size = kept
        PyMem_Free(best)
        return 0

    cdef int locate(self, DividedText text, int first, int after) except -1:
        """Finds the characters of the items from `first` up to `after`."""
        cdef int number
        for number in range(first, after):
            self.located[number] = self.items[number].span
        if self.in_units:
            if text is None:
                raise TypeError("marks that were found in an index need their text")
            text.locate(&self.located[first], after - first)
        return 0


cdef void* zeros(Py_ssize_t count, size_t size) except NULL:
    cdef void* memory = PyMem_Calloc(count + 1, size)
    if memory == NULL:
        raise MemoryError
    return memory


cdef int add_range(list ranges, int start, int end) except -1:
    """Appends a range, or extends the last one. Marks that are units apart still touch inside a character such as ㍿."""
    if ranges and start <= ranges[len(ranges) - 1][1]:
        start = ranges.pop()[0]
    ranges.append((start, end))
    return 0


cdef Py_ssize_t first_from(Occurrences found, int64_t place) noexcept:
    cdef Py_ssize_t low = 0, high = found.size, middle
    while low < high:
        middle = (low + high) // 2
        if found.items[middle].place < place:
            low = middle + 1
        else:
            high = middle
    return low


cdef void sort(Mark* marks, int size) noexcept:
    cdef int number
    for number in range(1, size):
        if compare(&marks[number - 1], &marks[number]) > 0:
            qsort(marks, size, sizeof(Mark), compare)
            return


cdef int compare(const void* left, const void* right) noexcept nogil:
    """Orders marks by their start, then the longest first, then by their word."""
    cdef const Mark* one = <const Mark*>left
    cdef const Mark* other = <const Mark*>right
    return one.span.start - other.span.start or other.span.end - one.span.end or one.word - other.word
