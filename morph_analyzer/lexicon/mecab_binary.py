"""MeCab's compiled dictionary: a header, a double-array trie of surfaces, their tokens, and feature strings."""

import codecs
import struct
import warnings
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from morph_analyzer.errors import InputError

# File size xor _MAGIC, version, (kind, three counts), bytes of trie, tokens and features, (unused), charset.
_HEADER = struct.Struct("<II16xIII4x32s")
_TOKEN = struct.Struct("<HH2xhI4x")  # left id, right id, cost, offset of the features
_MAGIC = 0xEF718F77
_VERSION = 102
_LONGEST_SURFACE = 4096  # bytes; a deeper trie has a cycle
_MOST_BROKEN_WORDS = 10  # JUMAN's dictionary has three that are cut in the middle of a character.
_CHARSETS = {"shift-jis": "cp932", "shift_jis": "cp932", "sjis": "cp932", "euc": "euc_jp"}


def read_compiled(path: Path) -> Iterator[tuple[str, int, int, int, str]]:
    """Yield surface, left id, right id, cost and features of each entry."""
    try:
        with path.open("rb") as file:
            trie_size, tokens_size, charset = _check_header(path, file.read(_HEADER.size))
            trie, tokens, features = file.read(trie_size), file.read(tokens_size), file.read()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}; check the path and its permissions") from None
    try:
        skipped = 0
        for key, value in _trie_items(trie):
            try:
                surface = key.decode(charset)
            except UnicodeDecodeError:
                skipped += 1
                if skipped > _MOST_BROKEN_WORDS:
                    raise
                continue
            first, count = divmod(value, 256)
            for index in range(first, first + count):
                left_id, right_id, cost, start = _TOKEN.unpack_from(tokens, index * _TOKEN.size)
                yield surface, left_id, right_id, cost, features[start : features.index(0, start)].decode(charset)
    except (ValueError, IndexError, struct.error):
        raise InputError(
            f"{path} is damaged, or not in {charset} as it declares; install or compile it again"
        ) from None
    if skipped:
        warnings.warn(f"{path}: skipped {skipped} words that are not in {charset}", stacklevel=2)


def _check_header(path: Path, header: bytes) -> tuple[int, int, str]:
    magic, version, trie_size, tokens_size, features_size, name = _HEADER.unpack(header.ljust(_HEADER.size, b"\0"))
    declared_size = _HEADER.size + trie_size + tokens_size + features_size
    if magic ^ _MAGIC != declared_size:
        raise InputError(f"{path} is not a compiled MeCab dictionary; give a sys.dic, a CSV file or their folder")
    if version != _VERSION:
        raise InputError(f"{path} has MeCab's format {version}, not {_VERSION}; compile it again or give its CSV files")
    if (size := path.stat().st_size) != declared_size:
        raise InputError(f"{path} is truncated or damaged: {size:,} bytes, not {declared_size:,}; copy it again")
    charset = name.partition(b"\0")[0].decode("ascii", "replace").lower()
    try:
        return trie_size, tokens_size, codecs.lookup(_CHARSETS.get(charset, charset)).name
    except LookupError:
        raise InputError(f"{path} declares the unknown charset {charset!r}; compile it again as UTF-8") from None


def _trie_items(trie: bytes) -> Iterator[tuple[bytes, int]]:
    """Yields every key and value of a double-array trie, by value. It walks from all leaves to the root at once.

    The child of a node for the byte c is unit `base + c + 1`, and its leaf is unit `base`. Both hold that base as
    their check, and a leaf holds `-value - 1` as its own base.
    """
    base, check = np.frombuffer(trie, "<i4").reshape(-1, 2).T
    leaves = np.flatnonzero((base < 0) & (check == np.arange(len(check))))
    leaves = leaves[np.argsort(~base[leaves])]
    node_with_base = np.zeros(len(base), np.int32)
    inner = np.flatnonzero((base > 0) & (check > 0))
    node_with_base[base[inner]] = inner

    steps = []
    lengths = np.zeros(len(leaves), np.int64)
    keys, nodes = np.arange(len(leaves), dtype=np.int32), node_with_base[leaves]
    while len(keys := keys[nodes != 0]):
        nodes = nodes[nodes != 0]
        steps.append((keys, (nodes - check[nodes] - 1).astype(np.uint8)))
        lengths[keys] += 1
        nodes = node_with_base[check[nodes]]
        if len(steps) > _LONGEST_SURFACE:
            raise ValueError("the trie has a cycle")

    ends = np.cumsum(lengths)
    letters = np.empty(lengths.sum(), np.uint8)
    for distance, (keys, labels) in enumerate(steps, 1):
        letters[ends[keys] - distance] = labels
    joined = letters.tobytes()
    for start, end, value in zip((ends - lengths).tolist(), ends.tolist(), (~base[leaves]).tolist(), strict=True):
        yield joined[start:end], value
