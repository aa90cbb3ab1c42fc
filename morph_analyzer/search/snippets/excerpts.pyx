"""Chooses the passages that best show why a text matches, and joins them into one line."""

cimport cython
from cpython.mem cimport PyMem_Free
from libc.math cimport rint

from morph_analyzer.search.snippets.marks cimport Mark, Marks, add_range, zeros
from morph_analyzer.search.snippets.offsets cimport DividedText, Span
from morph_analyzer.search.snippets.passages cimport Passage, Passages, Stretch

import re

cdef str ELLIPSIS = "…"
cdef object LINE_BREAK_OR_TAB = re.compile(r"[^\S \u3000]")


cdef struct Word:
    bint is_wanted  # it is marked somewhere, and no chosen passage shows it yet
    double weight  # scratch, for `_gain`


def excerpt(DividedText text not None, Marks marks not None, max_chars, model):
    """Returns the sentences that show the most different words, or the text's opening; and the ranges to mark in them.

    The third result is the place in the text of the best passage's first mark, or 0. `max_chars`
    counts characters of the text, not the ellipses.
    """
    cdef Passages passages = Passages(text, marks, max_chars, model)
    cdef Choice choice = Choice(passages)
    cdef int room = passages.longest, words = choice.choose(passages, room)
    if choice.wanted and words > 1:
        # Each word may need a passage of its own, and a long sentence must not take the room of all the others.
        passages = Passages(text, marks, max(room // min(words, 3), 1), model)
        choice.choose(passages, room)
    shown, ranges = joined(text, marks, choice.filled(passages))
    return shown, ranges, marks.located[<int>choice.chosen[0][0]].start if choice.chosen else 0


@cython.final
cdef class Choice:
    """A greedy choice of passages: each is the first that fits and adds the most weight of words not yet shown."""

    cdef Marks marks
    cdef Word* words
    # The stretches that have marks.
    cdef Stretch* stretches
    cdef int count, wanted, room
    cdef list chosen

    def __cinit__(self, Passages passages not None):
        cdef int sentence = 0, mark = 0
        self.marks = passages.marks
        self.words = <Word*>zeros(len(self.marks.words), sizeof(Word))
        self.stretches = <Stretch*>zeros(min(self.marks.size, passages.text.count), sizeof(Stretch))
        while mark < self.marks.size:
            sentence = passages.text.sentence_of(self.marks.items[mark].span.start, self.marks.in_units, sentence)
            if sentence == passages.text.count:
                break
            self.stretches[self.count] = passages.stretch_at(sentence, mark)
            sentence, mark = self.stretches[self.count].sentences.end, self.stretches[self.count].marks.end
            self.count += 1

    def __dealloc__(self):
        PyMem_Free(self.words)
        PyMem_Free(self.stretches)

    cdef int choose(self, Passages passages, int room) except -1:
        """Chooses anew. Returns the number of different words that are marked in the text."""
        cdef Passage best
        self.chosen, self.room = [], room
        self._want(Span(0, self.marks.size), True)
        cdef int words = self.wanted
        while self.wanted and (best := self._best(passages)) is not None:
            self.chosen.append((best.marks.start, best))
            self.room -= passages.length(best)
            self._want(best.marks, False)
        return words

    cdef list filled(self, Passages passages):
        """Returns the chosen passages in order, and as many of those that follow the last as there is room for."""
        cdef list shown = [pair[1] for pair in sorted(self.chosen)]
        cdef Passage passage = shown[len(shown) - 1] if shown else None
        while (passage := passages.following(passage)) is not None:
            if self._is_hopeless(passages, passage.stretch) or passages.length(passage) > self.room:
                break
            self.room -= passages.length(passage)
            shown.append(passage)
        return shown

    cdef Passage _best(self, Passages passages):
        cdef Passage best = None, passage
        cdef double best_gain = -1, gain
        cdef Stretch stretch
        for stretch in self.stretches[:self.count]:
            # No passage gains more than its whole stretch, so most stretches are never read.
            if self._is_hopeless(passages, stretch) or self._gain(stretch.marks) <= best_gain:
                continue
            for passage in passages.of(stretch):
                gain = self._gain(passage.marks)
                if gain > best_gain and passages.length(passage) <= self.room:
                    best, best_gain = passage, gain
        return best

    cdef inline bint _is_hopeless(self, Passages passages, Stretch stretch) noexcept:
        """Whether the room is too small for a stretch, or for half a window on it."""
        cdef int length = stretch.characters.end - stretch.characters.start
        return self.room < (length if length <= passages.longest else passages.longest // 2)

    cdef double _gain(self, Span marks) noexcept:
        """The weight, in hundredths, of each wanted word's best mark among these; or -1 if they show no such word."""
        cdef double total = 0
        cdef bint shows_any = False
        cdef Mark mark
        for mark in self.marks.items[marks.start:marks.end]:
            if self.words[mark.word].is_wanted:
                self.words[mark.word].weight = max(self.words[mark.word].weight, mark.weight)
                shows_any = True
        for mark in self.marks.items[marks.start:marks.end]:
            total += self.words[mark.word].weight
            self.words[mark.word].weight = 0
        return rint(100 * total) if shows_any else -1

    cdef void _want(self, Span marks, bint is_wanted) noexcept:
        cdef Mark mark
        for mark in self.marks.items[marks.start:marks.end]:
            self.wanted += is_wanted - self.words[mark.word].is_wanted
            self.words[mark.word].is_wanted = is_wanted


cdef tuple joined(DividedText text, Marks marks, list passages):
    cdef str shown = ""
    cdef list ranges = []
    cdef Passage passage, previous = None
    cdef Span mark
    cdef int shift
    for passage in passages:
        if leaves_out(text, previous, passage):
            shown += ELLIPSIS
        elif previous is not None and previous.characters.end < passage.characters.start:
            shown += " "
        shift = len(shown) - passage.characters.start
        for mark in marks.located[passage.marks.start:passage.marks.end]:
            if mark.start < passage.characters.end:
                add_range(ranges, mark.start + shift, min(mark.end, passage.characters.end) + shift)
        shown += on_one_line(text.slice(passage.characters.start, passage.characters.end))
        previous = passage
    return shown + ELLIPSIS if leaves_out(text, previous, None) else shown, tuple(ranges)


cdef bint leaves_out(DividedText text, Passage before, Passage after) except -1:
    """Whether more than white space lies between two passages. None stands for either end of the text."""
    cdef Span sentences = Span(0, text.count), gap = Span(0, text.sentences[text.count].end)
    if before is not None:
        sentences.start, gap.start = before.stretch.sentences.end, before.characters.end
    if after is not None:
        sentences.end, gap.end = after.stretch.sentences.start, after.characters.start
    if sentences.start < sentences.end:
        return True
    return gap.start < gap.end and not text.slice(gap.start, gap.end).isspace()


cdef str on_one_line(str text):
    cdef Py_UCS4 character
    for character in text:
        if character not in " \u3000" and character.isspace():
            return LINE_BREAK_OR_TAB.sub(" ", text)
    return text
