"""Reading the connection costs that lie beside a MeCab dictionary."""

import os
import warnings
from pathlib import Path

import numpy as np

from morph_analyzer.errors import InputError


def read_connection_matrix(dictionary: str | os.PathLike[str]) -> np.ndarray | None:
    """Costs by a word's right id and the next word's left id, or None if the dictionary's folder has none."""
    folder = Path(dictionary) if Path(dictionary).is_dir() else Path(dictionary).parent
    for name, read in (("matrix.bin", _read_compiled), ("matrix.def", _read_source)):
        try:
            if (folder / name).exists():
                return read(folder / name)
        except (ValueError, IndexError, Warning):
            raise InputError(f"{folder / name} is not a whole connection matrix; copy it again, or remove it") from None
    return None


def _read_compiled(path: Path) -> np.ndarray:
    rights, lefts = np.fromfile(path, "<u2", 2).tolist()
    return np.memmap(path, "<i2", "r", offset=4).reshape(lefts, rights).T


def _read_source(path: Path) -> np.ndarray:
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        numbers = np.fromfile(path, np.int32, sep=" ")
    shape, cells = numbers[:2].tolist(), numbers[2:].reshape(-1, 3)
    if len(cells) != shape[0] * shape[1]:
        raise ValueError("some costs are missing")
    matrix = np.zeros(shape, np.int16)
    matrix[cells[:, 0], cells[:, 1]] = cells[:, 2]
    return matrix
