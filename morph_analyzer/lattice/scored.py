"""A copy of one chunk's lattice, for Python code to read."""

from typing import NamedTuple

import numpy as np


class ScoredLattice(NamedTuple):
    edges: np.ndarray  # of `lattice.EDGE`
    words: np.ndarray  # the same edges as `worker.WORD`, with offsets into the whole text
    best_path: np.ndarray  # indices into `edges`
    transitions: np.ndarray  # the scores of adjacent edges, as `reranker.list_transitions` gives them
