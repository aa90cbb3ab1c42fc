"""Builds Morphemes from the engine's entry and tag numbers, caching what the lexicon says of each word."""

cimport cython
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_SET_ITEM

from morph_analyzer.context.choosing cimport Chooser, Option, PathWord
from morph_analyzer.lexicon.lexicon cimport TAGS, UNKNOWN
from morph_analyzer.text.folding cimport FoldedText, substring
from morph_analyzer.worker cimport Word, Worker

from morph_analyzer.context.numbers import continues_number, read_number
from morph_analyzer.context.options import Options
from morph_analyzer.words import Morpheme

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t size)
    int PyObject_GenericSetDict(object instance, object attributes, void* context) except -1
    void PyObject_GC_UnTrack(void* tracked)

# Word frequencies are so skewed that a cache of this size, about 60 MB when full, serves nearly every look-up.
cdef Py_ssize_t CACHED_WORDS = 60_000
# A longer run of numerals is read as several numbers.
cdef int MOST_NUMERALS = 40


@cython.final
cdef class MorphemeMaker:
    cdef object _options
    cdef tuple _tags
    cdef readonly Chooser chooser
    cdef dict _homographs
    cdef dict _words

    def __init__(self, model, user_dictionary):
        self._options = Options(model, user_dictionary)
        self._tags = model.tags
        self.chooser = Chooser(model.readings, model.details.connections)
        self._homographs = {}
        self._words = {}

    def homographs(self, int entry, str surface):
        """Returns the lemmas and readings that an entry may have, given its folded surface."""
        key = surface if entry == UNKNOWN else entry
        found = self._homographs.get(key)
        if found is None:
            found = remember(self._homographs, key, self._options.likeliest_first(entry, surface))
        return found

    def pos(self, int entry, int tag):
        return self._tags[tag] if entry >= UNKNOWN else self._options.pos(entry, tag)

    def from_worker(self, Worker worker, str text):
        """The morphemes of the path that the worker has just found in `text`."""
        return self._make(text, worker.text, worker.words, worker.word_count)

    def from_words(self, Worker worker, str text, Word[::1] words):
        """The morphemes of any path through the text that the worker holds."""
        return self._make(text, worker.text, words, words.shape[0])

    def stretches(self, Worker worker):
        """The PathWords of the path that the worker has just found, in the stretches that are each other's context."""
        return self._stretches(worker.text, worker.words, worker.word_count)

    cdef list _stretches(self, FoldedText folded, Word[::1] words, int count):
        """A stretch ends at white space and after 。, so a sentence is read alike wherever it stands."""
        cdef list stretches = [], stretch = None
        cdef int number
        cdef Word* word
        for number in range(count):
            word = &words[number]
            if number == 0 or words[number - 1].end != word.start or folded.characters[word.start - 1] == ord("。"):
                stretch = []
                stretches.append(stretch)
            if word.entry >= 0:
                key = <long long>word.entry * TAGS + word.tag
            else:
                key = word.entry, word.tag, folded.slice(word.start, word.end)
            found = self._words.get(key)
            if found is None:
                found = self._options.word(word.entry, word.tag, folded.slice(word.start, word.end))
                remember(self._words, key, found)
            stretch.append(found)
        return stretches

    cdef list _make(self, str text, FoldedText folded, Word[::1] words, int count):
        cdef list morphemes = [], stretch
        cdef tuple counted = ()
        cdef int at, counted_from = 0
        cdef Word* word
        cdef Option option
        for stretch in self._stretches(folded, words, count):
            counted, counted_from = (), 0
            for at in range(len(stretch)):
                word = &words[len(morphemes)]
                option = self.chooser.choose(stretch, at)
                if (<PathWord>stretch[at]).is_numeral and at >= counted_from + len(counted):
                    counted, counted_from = self._read_number(stretch, at), at
                morphemes.append(new_morpheme(option.attributes, (
                    substring(text, word.source_start, word.source_end),
                    word.source_start,
                    word.source_end,
                    (<PathWord>stretch[at]).pos,
                    option.details[0],
                    counted[at - counted_from] if at < counted_from + len(counted) else option.details[1],
                    word.entry == UNKNOWN,
                )))
        return morphemes

    cdef tuple _read_number(self, list words, int start):
        """Returns the readings of the number that starts here and of its counter; () to leave them to the lexicon."""
        cdef int end = start + 1, count = len(words)
        cdef PathWord word
        while end < min(count, start + MOST_NUMERALS):
            if (<PathWord>words[end]).is_numeral:
                end += 1
            elif end + 1 < count and (<PathWord>words[end + 1]).is_numeral and continues_number(
                [word.surface for word in words[end - 1:end + 2]]
            ):
                end += 2
            else:
                break
        numerals = tuple([word.surface for word in words[start:end]])
        if end < count and (<PathWord>words[end]).is_counter:
            before = (<PathWord>words[start - 1]).surface if start else ""
            reading = self.chooser.choose(words, end).details[1]
            return read_number(numerals, (<PathWord>words[end]).surface, reading, before)
        # A lone kanji may be part of a phrase: 一 is ヒト in 一安心.
        if end == start + 1 and len(numerals[0]) == 1 and not numerals[0].isdecimal():
            return ()
        return read_number(numerals)[:end - start]


cdef object remember(dict cache, key, value):
    if len(cache) >= CACHED_WORDS:
        cache.clear()
    cache[key] = value
    return value


cdef type MORPHEME = Morpheme


cdef inline object new_morpheme(dict attributes, tuple fields):
    """Morpheme(*fields) without its constructor, which is Python and would take longer than the analysis."""
    cdef Py_ssize_t i
    cdef object morpheme = PyType_GenericAlloc(<PyTypeObject*>MORPHEME, len(fields))
    for i in range(len(fields)):
        field = fields[i]
        Py_INCREF(field)
        PyTuple_SET_ITEM(morpheme, i, field)
    # A Morpheme's attributes cannot be set, so all those of one sense share a dict.
    PyObject_GenericSetDict(morpheme, attributes, NULL)
    # It holds only strings and numbers, so the cycle collector need never visit it.
    PyObject_GC_UnTrack(<PyObject*>morpheme)
    return morpheme
