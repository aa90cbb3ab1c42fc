"""Builds Morphemes from the engine's entry and tag numbers, caching their lemmas and readings."""

cimport cython
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_SET_ITEM

from morph_analyzer.lexicon.lexicon cimport FIRST_USER_WORD, NO_TAG, UNKNOWN
from morph_analyzer.text.folding cimport FoldedText, substring
from morph_analyzer.worker cimport Word, Worker

from morph_analyzer.lexicon.details import Homographs, plain_details
from morph_analyzer.words import Morpheme

cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject* kind, Py_ssize_t size)
    void PyObject_GC_UnTrack(void* tracked)

# Word frequencies are so skewed that a cache of this size, about 30 MB, serves nearly every look-up.
cdef Py_ssize_t CACHED_ENTRIES = 80_000


@cython.final
cdef class MorphemeMaker:
    cdef tuple _tags
    cdef object _details
    cdef object _user_dictionary
    cdef dict _cache

    def __init__(self, model, user_dictionary):
        self._tags = model.tags
        self._details = model.details
        self._user_dictionary = user_dictionary
        self._cache = {}

    cpdef homographs(self, int entry, str surface):
        """Returns the lemmas and readings that an entry may have, given its folded surface."""
        if entry == UNKNOWN:
            return Homographs((plain_details(surface),))
        found = self._cache.get(entry)
        if found is None:
            if len(self._cache) >= CACHED_ENTRIES:
                self._cache.clear()
            if entry <= FIRST_USER_WORD:
                found = Homographs((self._user_dictionary.details(entry, surface),))
            else:
                found = self._details.look_up(entry, surface)
            self._cache[entry] = found
        return found

    cpdef tuple pos(self, int entry, int tag):
        return self._user_dictionary.pos(entry) if entry <= FIRST_USER_WORD else self._tags[tag]

    def from_worker(self, Worker worker, str text):
        """The morphemes of the path that the worker has just found in `text`."""
        return self._make(text, worker.text, worker.words, worker.word_count)

    def from_words(self, Worker worker, str text, Word[::1] words):
        """The morphemes of any path through the text that the worker holds."""
        return self._make(text, worker.text, words, words.shape[0])

    cdef list _make(self, str text, FoldedText folded, Word[::1] words, int count):
        cdef list morphemes = []
        cdef int number, previous_tag = NO_TAG
        cdef Word* word
        cdef bytes cues
        cdef tuple details
        for number in range(count):
            word = &words[number]
            found = self._cache.get(word.entry)
            if found is None:
                found = self.homographs(word.entry, folded.slice(word.start, word.end))
            cues = (<tuple>found)[1]
            details = <tuple>(<tuple>(<tuple>found)[0])[<int>cues[previous_tag] if previous_tag < len(cues) else 0]
            morphemes.append(new_morpheme((
                substring(text, word.source_start, word.source_end),
                word.source_start,
                word.source_end,
                self.pos(word.entry, word.tag),
                details[0],
                details[1],
                word.entry == UNKNOWN,
            )))
            previous_tag = word.tag
        return morphemes


cdef type MORPHEME = Morpheme


cdef inline object new_morpheme(tuple fields):
    """Morpheme(*fields) without its constructor, which is Python and would take longer than the analysis."""
    cdef Py_ssize_t i
    cdef object morpheme = PyType_GenericAlloc(<PyTypeObject*>MORPHEME, len(fields))
    for i in range(len(fields)):
        field = fields[i]
        Py_INCREF(field)
        PyTuple_SET_ITEM(morpheme, i, field)
    # It holds only strings and numbers, so the cycle collector need never visit it.
    PyObject_GC_UnTrack(<PyObject*>morpheme)
    return morpheme
