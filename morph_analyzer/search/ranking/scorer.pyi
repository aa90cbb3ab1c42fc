import numpy as np

from morph_analyzer.search.postings.occurrences import Occurrences
from morph_analyzer.search.postings.source import Lengths
from morph_analyzer.search.ranking.bm25 import Weighting

class Scorer:
    size: int
    total_words: float
    def __init__(self, lengths: Lengths, weighting: Weighting, statistics: object = None) -> None: ...
    def live(self, documents: np.ndarray, *columns: np.ndarray) -> tuple[np.ndarray, ...]: ...
    def score(self, documents: np.ndarray, counts: np.ndarray, known_holders: float | None = None) -> np.ndarray: ...
    def add_word(
        self,
        sums: np.ndarray,
        found: Occurrences,
        share: float,
        known_holders: float | None,
        power: float,
        variants: float,
    ) -> float: ...
    def raise_peaks(self, peaks: np.ndarray, found: Occurrences, least: float) -> None: ...

def add_scores(totals: np.ndarray, documents: np.ndarray, scores: np.ndarray, factor: float) -> None: ...
