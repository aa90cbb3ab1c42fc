from collections.abc import Iterable, Sequence

import numpy as np

from morph_analyzer.engine import Engine
from morph_analyzer.sklearn.settings import Counting
from morph_analyzer.sklearn.terms import Terms

def count_texts(
    engine: Engine, texts: Iterable[str], counting: Counting, thetas: Sequence[float]
) -> tuple[Terms, list[tuple[np.ndarray, np.ndarray, np.ndarray]]]: ...
