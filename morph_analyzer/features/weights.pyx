"""The weights as the engine reads them: flat integer arrays, mapped from a model file or shared with a trainer."""

cimport cython

from morph_analyzer.lexicon.packing cimport RowPacker

import numpy as np

# The layout, for the Python code that builds and checks these arrays.
WINDOW_SHAPE = (SLOTS, LANES)
SCRIPT_WINDOWS = (SCRIPT_UNIGRAMS, SCRIPT_BIGRAMS, SCRIPT_TRIGRAMS)
FIXED_WINDOWS = FIRST_NGRAM
FIXED_FEATURES = FIRST_WORD
UNKNOWN_LENGTHS = FINE_LENGTHS
NGRAM_ROLES = ROLES
OPEN_TAGS_SHAPE = (SCRIPTS, OPEN_TAGS)


@cython.final
cdef class Weights:
    def __init__(self, Trie ngrams not None, dict arrays, bint merged):
        self.ngrams = ngrams
        self.hints = arrays.get("hints", np.zeros(0, np.int32))
        self.arrays = arrays
        self.merged = merged
        self.tag_count = len(arrays["tag_transitions"])
        self.first_ngram_feature = len(arrays["rows"]) - ROLES * len(arrays["windows"])
        self.windows = arrays["windows"].reshape(-1)
        self.rows = arrays["rows"]
        self.cells = arrays["cells"].reshape(-1)
        self.label_transitions = arrays["label_transitions"].reshape(-1)
        self.tag_transitions = arrays["tag_transitions"].reshape(-1)
        self.cost_scores = arrays["cost_scores"]
        self.unknown_scores = arrays["unknown_scores"]
        self.connections = arrays["connections"]
        self.tag_classes = arrays["tag_classes"]
        self.open_tags = arrays["open_tags"].reshape(-1)


def pack_rows(const int32_t[::1] features, const int32_t[::1] tags, int feature_count, int tag_count):
    """Packs the sorted (feature, tag) pairs in use into one array. Returns each feature's offset, and the array's size.

    Each feature must have tag 0 among its pairs: that keeps rows from sharing a start, so a cell's tag names its owner.
    Features without weights keep row 0, which is left blank.
    """
    cdef int32_t[::1] rows = np.zeros(feature_count, np.int32)
    cdef RowPacker packer = RowPacker(reserved=tag_count)
    cdef int first = 0, last
    while first < features.shape[0]:
        last = first + 1
        while last < features.shape[0] and features[last] == features[first]:
            last += 1
        rows[features[first]] = packer.place(tags, first, last - first)
        first = last
    return np.asarray(rows), packer.size + tag_count
