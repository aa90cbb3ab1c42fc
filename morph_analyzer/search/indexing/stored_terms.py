"""A model's file of terms: what the rules in `vocabulary` say of every word of its lexicon, worked out beforehand.

The file only saves time. Without it, or if it was made from another lexicon, each word goes through the rules when it
is first met, and the postings are the same.
"""

import json
import sys
import zlib
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from morph_analyzer.engine import Engine
from morph_analyzer.models.checks import within
from morph_analyzer.models.container import damaged, read_container, write_container
from morph_analyzer.models.model import Model
from morph_analyzer.models.storage import folder_of, load_model
from morph_analyzer.search.indexing import records
from morph_analyzer.search.indexing.vocabulary import Vocabulary

TERMS_FILE = "terms.bin"
BLOCK_ENTRIES = 32
# Raise it when the layout changes, or the rules give any known word other terms or cuts. Older files are then ignored.
_VERSION = 1


class StoredTerms(NamedTuple):
    # The distinct patterns, the commonest first; where each starts, and where the last one ends.
    patterns: np.ndarray
    pattern_starts: np.ndarray
    # For each entry of the lexicon: a byte for the item's size, its pattern's number as a varint, and its katakana.
    items: np.ndarray
    # Where the item of every BLOCK_ENTRIES-th entry starts.
    block_starts: np.ndarray


def save_terms(folder: Path) -> None:
    """Adds the file to the model in a folder."""
    model = load_model(folder)
    vocabulary = Vocabulary(Engine(model), (), (), english=False)
    words = [
        records.pattern_of(vocabulary.learn(entry, tag, surface), surface) for entry, tag, surface in entries_of(model)
    ]
    patterns = [pattern for pattern, _ in Counter(pattern for pattern, _ in words).most_common()]
    numbers = {pattern: _varint(number) for number, pattern in enumerate(patterns)}
    items = [bytes([len(numbers[pattern]) + len(kana)]) + numbers[pattern] + kana for pattern, kana in words]
    stored = StoredTerms(_joined(patterns), _starts(patterns), _joined(items), _starts(items)[:-1:BLOCK_ENTRIES])
    write_container(folder / TERMS_FILE, {"made_from": _sources(model)}, stored._asdict())


@lru_cache(maxsize=8)
def load_terms(model: Model) -> StoredTerms | None:
    """Returns None if the model has no file of terms that was made from it, by today's rules."""
    path = folder_of(model) / TERMS_FILE
    if not (model.name and path.exists()):
        return None
    header, arrays = read_container(path)
    if header.get("made_from") != _sources(model):
        return None
    if set(arrays) != set(StoredTerms._fields) or not _is_sound(stored := StoredTerms(**arrays), model):
        raise damaged(path, "its parts do not fit together")
    return stored


def entries_of(model: Model) -> Iterator[tuple[int, int, str]]:
    """Yields the number, tag and folded surface of each entry of the lexicon, in order."""
    codes, nodes = model.lexicon.trie.arrays["codes"], model.lexicon.trie.arrays["nodes"]
    characters = {int(codes[character]): chr(character) for character in np.flatnonzero(codes)}
    bases, parents, values = (column.tolist() for column in nodes.T)
    for node in sorted(np.flatnonzero(nodes[:, 2] >= 0).tolist(), key=values.__getitem__):
        surface = ""
        while node:
            surface, node = characters[node - bases[parents[node]]] + surface, parents[node]
        for entry, tag in model.lexicon.entries_of(surface):
            yield entry, tag, surface


def _sources(model: Model) -> list[int]:
    """Returns the rules' version, and a checksum of each part of the model that they read."""
    arrays = [model.lexicon.table.view("u1"), *model.lexicon.trie.arrays.values(), *model.details.arrays.values()]
    facts: list[object] = [model.tags]
    if model.parts is not None:
        arrays.append(model.parts)
    if readings := model.readings:
        arrays += [readings.kanji, *readings.ranking]
        facts.append(readings.cost_weight)
    return [_VERSION, zlib.crc32(json.dumps(facts).encode()), *(zlib.crc32(array.data) for array in arrays)]


def _is_sound(stored: StoredTerms, model: Model) -> bool:
    """Checks the offsets. What they point to is checked as it is read."""
    patterns, pattern_starts, items, block_starts = stored
    return (
        [(array.dtype, array.ndim) for array in stored] == [(np.uint8, 1), (np.int32, 1)] * 2
        and len(block_starts) == -(-len(model.lexicon.table) // BLOCK_ENTRIES)
        and within(block_starts, 0, len(items))
        and within(pattern_starts, 0, len(patterns) + 1)
    )


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)


def _joined(pieces: list[bytes]) -> np.ndarray:
    return np.frombuffer(b"".join(pieces), np.uint8)


def _starts(pieces: list[bytes]) -> np.ndarray:
    return np.cumsum([0, *map(len, pieces)], dtype=np.int32)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        save_terms(Path(argument))
