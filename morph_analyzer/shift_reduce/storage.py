"""The optional file that adds shift-reduce to a model. It is seldom read, so it is compressed and not mapped."""

import lzma
import math
import zlib
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from morph_analyzer.errors import ModelError
from morph_analyzer.features.weights import Weights
from morph_analyzer.generators.beam import Beam
from morph_analyzer.lexicon.trie import Trie
from morph_analyzer.models.checks import check_model, is_sound
from morph_analyzer.models.container import Arrays, damaged, read_container, write_container
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import folder_of
from morph_analyzer.shift_reduce.hierarchy import tag_paths
from morph_analyzer.shift_reduce.method import ShiftReduceMethod, no_prior
from morph_analyzer.shift_reduce.search import ONLY_REDUCE

FILE = "shift-reduce.bin"
_TYPES: dict[str, np.dtype] = {
    **dict.fromkeys(("codes", "nodes", "bigram_codes", "bigram_nodes", "rows"), np.dtype("<i4")),
    **dict.fromkeys(("windows", "cells", "label_transitions", "tag_transitions"), np.dtype("<i2")),
    "open_tags": np.dtype("u1"),
}
_MOST_BYTES = 2**31
_CURE = "train them with `whoosh-lattice train CORPUS --only shift-reduce --output MODEL`"


def save_shift_reduce(model: Model, folder: Path) -> None:
    """Writes the weights and filter of a model that `train_shift_reduce` returned."""
    assert isinstance(model.method, ShiftReduceMethod)
    bigrams = {f"bigram_{name}": array for name, array in model.method.bigrams.arrays.items()}
    arrays = {**model.weights.ngrams.arrays, **model.weights.arrays, **bigrams}
    header = {
        "lexicon": _checksum(model),
        "width": model.method.width,
        "beam": model.beam._asdict(),
        "calibration": model.calibration,
        "shapes": {name: arrays[name].shape for name in _TYPES},
    }
    write_container(folder / FILE, header, {name: _compressed(arrays[name].astype(_TYPES[name])) for name in _TYPES})


def load_shift_reduce(model: Model) -> Model:
    path = folder_of(model) / FILE
    if not path.exists():
        raise ModelError(f"model {model.name!r} has no shift-reduce weights; choose another method, or {_CURE}")
    header, packed = read_container(path)
    if header.get("lexicon") != _checksum(model):
        raise ModelError(f"{path} holds weights for another lexicon; {_CURE}")
    try:
        return _assemble(model, header, packed)
    except (KeyError, TypeError, ValueError, IndexError, OverflowError, lzma.LZMAError) as error:
        raise damaged(path, f"its parts do not fit together ({error})") from None


def _assemble(model: Model, header: dict[str, Any], packed: Arrays) -> Model:
    arrays = {name: _expanded(packed[name], dtype, header["shapes"][name]) for name, dtype in _TYPES.items()}
    ngrams, bigrams = (Trie(arrays.pop(f"{kind}codes"), arrays.pop(f"{kind}nodes")) for kind in ("", "bigram_"))
    method = ShiftReduceMethod(tag_paths(model.tags), header["width"], bigrams)
    weights = Weights(ngrams, {**arrays, **no_prior(model, method.node_count)}, merged=True)
    beam, calibration = Beam(**header["beam"]), float(header["calibration"])
    loaded = replace(model, weights=weights, beam=beam, calibration=calibration, method=method, transliteration=None)
    check_model(loaded, method.node_count)
    if not is_sound(bigrams, ONLY_REDUCE + 1):
        raise ValueError("bigram filter")
    return loaded


def _checksum(model: Model) -> int:
    """A checksum of the lexicon's entries and tags. The weights are indexed by those, and valid while they match."""
    return zlib.crc32(repr(model.tags).encode(), zlib.crc32(model.lexicon.table.view("u1").data))


def _compressed(array: np.ndarray) -> np.ndarray:
    """Compresses with LZMA after a byte shuffle, which groups the nth bytes of all rows and nearly halves the size."""
    planes = array.reshape(len(array), -1).view("u1").T
    return np.frombuffer(lzma.compress(planes.tobytes()), "u1")


def _expanded(packed: np.ndarray, dtype: np.dtype, shape: list[int]) -> np.ndarray:
    size = math.prod(map(int, shape)) * dtype.itemsize
    if not 0 < size <= _MOST_BYTES:
        raise ValueError("the size of an array")
    planes = np.frombuffer(lzma.LZMADecompressor().decompress(packed.tobytes(), size), "u1").reshape(-1, shape[0])
    return np.ascontiguousarray(planes.T).view(dtype).reshape(shape)
