import numpy as np

from morph_analyzer.search.postings.occurrences import Occurrences

def add_best_passages(
    scores: np.ndarray, lists: list[Occurrences], weights: list[float], width: int, power: float
) -> None: ...
