"""Where the lexicon's compounds split, and the file in a model's folder that holds it."""

from pathlib import Path

import numpy as np

from morph_analyzer.models.container import damaged, read_container, write_container

PARTS_FILE = "parts.bin"


def save_parts(parts: np.ndarray | None, folder: Path) -> None:
    """None removes what an earlier model left in the folder."""
    if parts is None:
        (folder / PARTS_FILE).unlink(missing_ok=True)
    else:
        write_container(folder / PARTS_FILE, {}, {"cuts": parts})


def load_parts(folder: Path, entry_count: int) -> np.ndarray | None:
    """Returns, for each entry, the length of its first part, or 0 if it is no compound. None if there is no file."""
    path = folder / PARTS_FILE
    if not path.exists():
        return None
    parts = read_container(path)[1].get("cuts")
    if parts is None or parts.dtype != np.uint8 or parts.shape != (entry_count,):
        raise damaged(path, "it was not made for this lexicon")
    return parts
