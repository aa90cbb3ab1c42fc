from collections.abc import Iterable, Mapping

import numpy as np

from morph_analyzer.lexicon.details import Homographs, SenseConnections

class DetailTable:
    connections: SenseConnections | None
    arrays: dict[str, np.ndarray]
    def __init__(
        self, blocks: np.ndarray, block_starts: np.ndarray, connections: SenseConnections | None = None
    ) -> None: ...
    @classmethod
    def from_arrays(cls, arrays: Mapping[str, np.ndarray]) -> DetailTable: ...
    def covers(self, entry_count: int) -> bool: ...
    def look_up(self, entry: int, surface: str) -> Homographs: ...

def pack_details(
    entries: Iterable[tuple[str, Homographs]], connections: SenseConnections | None = None
) -> DetailTable: ...
