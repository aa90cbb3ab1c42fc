from typing import IO

import numpy as np

from indexer.segments.postings import Postings

def write_lists(
    file: IO[bytes], postings: Postings, length_codes: np.ndarray, value_size: int, block_postings: int
) -> np.ndarray: ...
