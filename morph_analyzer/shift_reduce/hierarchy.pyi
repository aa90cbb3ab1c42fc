from collections.abc import Sequence

import numpy as np

from morph_analyzer.lexicon.tags import Tag

def tag_paths(tags: Sequence[Tag]) -> np.ndarray: ...
