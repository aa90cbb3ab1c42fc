from collections.abc import Iterable

import numpy as np

from morph_analyzer.whoosh.codec.postings_reader import FieldPostings
from morph_analyzer.whoosh.codec.segment_file import SegmentFileWriter

def merge_postings(
    out: SegmentFileWriter, fieldname: str, is_lattice: bool, parts: Iterable[tuple[FieldPostings, np.ndarray]]
) -> None: ...
