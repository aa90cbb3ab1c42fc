import numpy as np

from morph_analyzer.search.postings.occurrences import Occurrences

class PlaceSet:
    nbytes: int
    def __init__(self, found: Occurrences) -> None: ...
    def count_beside(self, other: Occurrences, distance: int) -> tuple[np.ndarray, np.ndarray]: ...
