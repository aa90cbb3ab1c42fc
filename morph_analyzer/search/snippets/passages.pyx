"""The stretches of a text that are worth showing for a set of marks: whole sentences, where they fit."""

cimport cython

from morph_analyzer.search.snippets.edges cimport END, START, is_evident_edge, nearest_cut, nearest_edge

from morph_analyzer.errors import InputError


def check_length(characters):
    if not isinstance(characters, int) or characters < 1:
        raise InputError(f"a snippet's length must be a whole number of characters from 1 up, not {characters!r}")
    return characters


@cython.final
cdef class Passage:
    """A whole stretch, or a window on one that is too long."""


@cython.final
cdef class Passages:
    """Each sentence of a text is a passage. One over `longest` characters gives windows around its marks instead.

    A long sentence without marks gives its opening. Windows start and end between bunsetsu, where one fits. Passages
    are made, and windows cut, only when they are asked for.
    """

    def __cinit__(self, DividedText text not None, Marks marks not None, longest, model):
        self.text, self.marks, self.model, self.divided = text, marks, model, {}
        self.longest = min(check_length(longest), 1 << 28)

    def __iter__(self):
        """Yields the start and end of each passage, and the start, end, word and weight of each of its marks."""
        cdef Passage passage = None
        cdef int number
        while (passage := self.following(passage)) is not None:
            self.length(passage)
            marks = []
            for number in range(passage.marks.start, passage.marks.end):
                start, end = self.marks.located[number].start, self.marks.located[number].end
                word, weight = self.marks.words[self.marks.items[number].word], self.marks.items[number].weight
                marks.append((start, min(end, passage.characters.end), word, weight))
            yield passage.characters.start, passage.characters.end, marks

    cdef Stretch stretch_at(self, int sentence, int mark) noexcept:
        """Returns the stretch that starts with a sentence. `mark` is the first that lies in no earlier sentence."""
        cdef bint in_units = self.marks.in_units
        cdef int last = sentence, after = mark, reached = 0
        cdef Span characters
        while True:
            while after < self.marks.size and self.marks.items[after].span.start < (
                self.text.sentences[last + 1].unit if in_units else self.text.sentences[last].end
            ):
                reached = self.marks.items[after].span.end
                after += 1
            if last + 1 == self.text.count or reached <= (
                self.text.sentences[last + 1].unit if in_units else self.text.sentences[last + 1].start
            ):
                break
            last += 1
        characters = Span(self.text.sentences[sentence].start, self.text.sentences[last].end)
        if mark < after and not in_units:  # Another analyzer's token may take in white space.
            characters = Span(min(characters.start, self.marks.items[mark].span.start), max(characters.end, reached))
            characters.end = min(characters.end, self.text.sentences[self.text.count].end)
        return Stretch(Span(sentence, last + 1), Span(mark, after), characters)

    cdef list of(self, Stretch stretch):
        """Returns the passages of a stretch."""
        cdef list passages = self.divided.get(stretch.sentences.start)
        if passages is None:
            self.marks.locate(self.text, stretch.marks.start, stretch.marks.end)
            if stretch.characters.end - stretch.characters.start <= self.longest:
                passages = [new_passage(stretch, stretch.marks, stretch.characters, 0, True)]
            else:
                passages = self._windows(stretch) or [new_passage(stretch, stretch.marks, stretch.characters, 0, False)]
            self.divided[stretch.sentences.start] = passages
        return passages

    cdef Passage following(self, Passage passage):
        """Returns the next passage, or None after the last. The first one follows None."""
        cdef int sentence = 0, mark = 0
        if passage is not None:
            if passage.marks.end < passage.stretch.marks.end:
                return self.of(passage.stretch)[passage.number + 1]
            sentence, mark = passage.stretch.sentences.end, passage.marks.end
        return self.of(self.stretch_at(sentence, mark))[0] if sentence < self.text.count else None

    cdef int length(self, Passage passage) except -1:
        """Returns a passage's length. A window is cut to find it."""
        if not passage.is_cut:
            self._cut(passage)
        return max(0, passage.characters.end - passage.characters.start)

    cdef list _windows(self, Stretch stretch):
        cdef const Span* marks = self.marks.located
        cdef int first = stretch.marks.start, after, earliest = stretch.characters.start, latest
        cdef list windows = []
        while first < stretch.marks.end:
            # The marks take at most three quarters of a window, so that the outer ones have some context too.
            after = first + 1
            while after < stretch.marks.end and (
                marks[after].end - marks[first].start <= self.longest * 3 // 4
                or marks[after].start < marks[after - 1].end
            ):
                after += 1
            latest = marks[after].start if after < stretch.marks.end else stretch.characters.end
            windows.append(new_passage(stretch, Span(first, after), Span(earliest, latest), len(windows), False))
            earliest, first = marks[after - 1].end, after
        return windows

    cdef int _cut(self, Passage window) except -1:
        """Settles where a window starts and ends. Its neighbours may then take only what it leaves."""
        cdef int offset = window.stretch.characters.start
        cdef str sentence = self.text.slice(offset, window.stretch.characters.end)
        cdef Span free = Span(window.characters.start - offset, window.characters.end - offset), marked, cut
        cdef list windows = self.of(window.stretch)
        cdef Passage neighbour
        if window.marks.start == window.marks.end:
            cut = Span(0, nearest_cut(sentence, self.longest, 1, END, self.model))
        else:
            marked.start = self.marks.located[window.marks.start].start - offset
            marked.end = min(self.marks.located[window.marks.end - 1].end - offset, marked.start + self.longest)
            cut = cut_around(sentence, marked, free, self.longest, self.model)
        window.characters, window.is_cut = Span(offset + cut.start, offset + cut.end), True
        if window.number:
            neighbour = windows[window.number - 1]
            neighbour.characters.end = min(neighbour.characters.end, window.characters.start)
        if window.number + 1 < len(windows):
            neighbour = windows[window.number + 1]
            neighbour.characters.start = max(neighbour.characters.start, window.characters.end)
        return 0


cdef Passage new_passage(Stretch stretch, Span marks, Span characters, int number, bint is_cut):
    cdef Passage passage = Passage.__new__(Passage)
    passage.stretch, passage.marks, passage.characters = stretch, marks, characters
    passage.number, passage.is_cut = number, is_cut
    return passage


cdef Span cut_around(str sentence, Span marked, Span free, int longest, model) except *:
    """Returns up to `longest` of the `free` characters, around the `marked` ones: a third before, the rest after."""
    cdef int left = marked.start, right = marked.end, edge, room, wanted, start
    # The marks' own bunsetsu have the first claim on the room.
    if (edge := nearest_edge(sentence, left, max(free.start, right - longest), START, model)) >= 0:
        left = edge
    if (edge := nearest_edge(sentence, right, min(free.end, left + longest), END, model)) >= 0:
        right = edge
    room = longest - (right - left)
    wanted = max(free.start, left - max(room // 3, room - (free.end - right)))
    start = wanted and after_pause(sentence, wanted, (wanted + left) // 2)
    if start < 0:
        start = nearest_cut(sentence, wanted, left, START, model)
    return Span(start, nearest_cut(sentence, min(free.end, start + longest), right, END, model))


cdef int after_pause(str sentence, int first, int last) except -2:
    """Returns the first start of a bunsetsu, from `first` to `last`, that follows a comma or a space; or -1."""
    cdef int at
    for at in range(max(first, 1), min(last, len(sentence)) + 1):
        if sentence[at - 1] in "、，, \u3000" and is_evident_edge(sentence, at, START):
            return at
    return -1
