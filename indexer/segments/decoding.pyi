import numpy as np

from indexer.segments.inverter import Inverter

def list_extent(records: bytes) -> tuple[int, int]: ...
def decode(
    records: bytes, lists: bytes, value_size: int | None, renumbering: np.ndarray, inverter: Inverter
) -> None: ...
