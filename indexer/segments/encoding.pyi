import numpy as np

from indexer.segments.postings import Encoded, Postings

def encode(postings: Postings, key_prefix: bytes, length_codes: np.ndarray, value_size: int | None) -> Encoded: ...
