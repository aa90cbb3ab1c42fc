"""Builds Morphemes from the engine's entry and tag numbers, caching what the lexicon says of each word."""

cimport cython
from cpython.list cimport PyList_GET_ITEM
from cpython.object cimport PyObject, PyTypeObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_GET_ITEM, PyTuple_SET_ITEM
from libc.stdint cimport int32_t

from morph_analyzer.context.choosing cimport Chooser, Option, PathWord
from morph_analyzer.lexicon.lexicon cimport UNKNOWN
from morph_analyzer.prefetch cimport prefetch
from morph_analyzer.text.folding cimport FoldedText, substring
from morph_analyzer.worker cimport Word, Worker

import numpy as np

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
    # The cached PathWords of the lexicon, and for each entry its place among them; 0 if it has none.
    cdef list _listed_words
    cdef int32_t[::1] _places
    cdef dict _other_words

    def __init__(self, model, user_dictionary):
        self._options = Options(model, user_dictionary)
        self._tags = model.tags
        self.chooser = Chooser(model.readings, model.details.connections)
        self._homographs = {}
        self._listed_words = [None]
        self._places = np.zeros(len(model.lexicon.table), np.int32)
        self._other_words = {}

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
        self._prefetch_words(words, count)
        for number in range(count):
            word = &words[number]
            if number == 0 or words[number - 1].end != word.start or folded.characters[word.start - 1] == ord("。"):
                stretch = []
                stretches.append(stretch)
            stretch.append(self._path_word(folded, word))
        return stretches

    cdef void _prefetch_words(self, Word[::1] words, int count) noexcept:
        """Starts loading the cached words, one level of pointers at a time, so that the cache misses overlap."""
        cdef int number
        cdef PyObject* found
        if self._places.shape[0] == 0:
            return
        for number in range(count):
            prefetch(&self._places[max(words[number].entry, 0)])
        for number in range(count):
            found = PyList_GET_ITEM(self._listed_words, self._places[max(words[number].entry, 0)])
            prefetch(found)
            prefetch(<char*>found + 64)

    cdef inline PathWord _path_word(self, FoldedText folded, const Word* word):
        cdef PathWord found
        cdef tuple key
        if word.entry < 0:
            key = word.entry, word.tag, folded.slice(word.start, word.end)
            return self._other_words.get(key) or remember(self._other_words, key, self._options.word(*key))
        found = <PathWord>self._listed_words[self._places[word.entry]]
        if found is None or found.tag != word.tag:
            found = self._options.word(word.entry, word.tag, folded.slice(word.start, word.end))
            if len(self._listed_words) > CACHED_WORDS:
                self._places[:] = 0
                del self._listed_words[1:]
            self._listed_words.append(found)
            self._places[word.entry] = len(self._listed_words) - 1
        prefetch(found.rows)
        prefetch(<PyObject*>found.options)
        return found

    cdef list _make(self, str text, FoldedText folded, Word[::1] words, int count):
        cdef list morphemes = [], stretch, chosen
        cdef tuple counted = ()
        cdef int at, counted_from = 0
        cdef Option option
        for stretch in self._stretches(folded, words, count):
            chosen = self._choose_all(stretch)
            counted, counted_from = (), 0
            for at in range(len(stretch)):
                option = <Option>chosen[at]
                if (<PathWord>stretch[at]).is_numeral and at >= counted_from + len(counted):
                    counted, counted_from = self._read_number(stretch, at), at
                reading = counted[at - counted_from] if at < counted_from + len(counted) else option.reading
                morphemes.append(
                    new_morpheme(text, &words[len(morphemes)], (<PathWord>stretch[at]).pos, option, reading)
                )
        return morphemes

    cdef list _choose_all(self, list words):
        """Returns each word's best option, and starts loading what its Morpheme will refer to."""
        cdef list chosen = [None] * len(words)
        cdef int at
        cdef Option option
        for at in range(len(words)):
            prefetch(PyTuple_GET_ITEM((<PathWord>words[at]).options, 0))
        for at in range(len(words)):
            chosen[at] = option = <Option>(<PathWord>words[at]).options[self._choose(words, at)]
            prefetch(<PyObject*>option.lemma)
            prefetch(<PyObject*>option.reading)
            prefetch(<PyObject*>option.attributes)
        return chosen

    cdef inline int _choose(self, list words, int at) noexcept:
        return self.chooser.choose(words, at) if (<PathWord>words[at]).option_count > 1 else 0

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
            reading = (<Option>(<PathWord>words[end]).options[self._choose(words, end)]).reading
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
cdef Py_ssize_t FIELDS = len(Morpheme._fields)


cdef inline object new_morpheme(str text, const Word* word, tuple pos, Option option, reading):
    """Makes a Morpheme without its constructor, which is Python and would take longer than the analysis."""
    cdef object morpheme = PyType_GenericAlloc(<PyTypeObject*>MORPHEME, FIELDS)
    set_field(morpheme, 0, substring(text, word.source_start, word.source_end))
    set_field(morpheme, 1, word.source_start)
    set_field(morpheme, 2, word.source_end)
    set_field(morpheme, 3, pos)
    set_field(morpheme, 4, option.lemma)
    set_field(morpheme, 5, reading)
    set_field(morpheme, 6, word.entry == UNKNOWN)
    # A Morpheme's attributes cannot be set, so all those of one sense share a dict.
    PyObject_GenericSetDict(morpheme, option.attributes, NULL)
    # It holds only strings and numbers, so the cycle collector need never visit it.
    PyObject_GC_UnTrack(<PyObject*>morpheme)
    return morpheme


cdef inline void set_field(morpheme, Py_ssize_t number, value) noexcept:
    Py_INCREF(value)
    PyTuple_SET_ITEM(morpheme, number, value)
