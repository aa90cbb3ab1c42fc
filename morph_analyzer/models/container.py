"""The file format of models: a preamble, a JSON header, and arrays that are mapped into memory. See docs/model.md."""

import json
import math
import mmap
import os
import struct
import zlib
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from morph_analyzer.errors import ModelError

VERSION = 1
_MAGIC = b"WLATTICE"
# Magic, version, CRC-32 of all that follows the preamble, size of the file, size of the header.
_PREAMBLE = struct.Struct("<8sIIQQ")
_ALIGNMENT = 64
_TYPES = ("|u1", "<i2", "<i4")
_unmapped_folders: set[str] = set()

Arrays = Mapping[str, np.ndarray]


def write_container(path: Path, header: Mapping[str, Any], arrays: Arrays) -> None:
    """Replaces the file in one step, so that a process which has the old one mapped is not disturbed."""
    layout = [[name, array.dtype.str, array.shape] for name, array in arrays.items()]
    text = json.dumps({**header, "arrays": layout}, ensure_ascii=False, sort_keys=True)
    encoded = text.encode(errors="backslashreplace")  # which is JSON's own escape for a lone surrogate
    body = bytearray(encoded)
    for array in arrays.values():
        body += bytes(-(_PREAMBLE.size + len(body)) % _ALIGNMENT) + array.tobytes()
    preamble = _PREAMBLE.pack(_MAGIC, VERSION, zlib.crc32(body), _PREAMBLE.size + len(body), len(encoded))
    unfinished = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        unfinished.write_bytes(preamble + body)
        unfinished.replace(path)
    finally:
        unfinished.unlink(missing_ok=True)


def read_container(path: Path) -> tuple[dict[str, Any], Arrays]:
    data = _map(path)
    header_size = _check_preamble(path, data)
    try:
        position = _PREAMBLE.size + header_size
        header = json.loads(bytes(data[_PREAMBLE.size : position]))
        arrays = {}
        for name, dtype, shape in header["arrays"]:
            if dtype not in _TYPES or min(shape) < 0:
                raise ValueError(f"{name} has no valid type or shape")
            position += -position % _ALIGNMENT
            arrays[name] = np.frombuffer(data, dtype, math.prod(shape), position).reshape(shape)
            position += arrays[name].nbytes
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise damaged(path, "its header cannot be read") from None
    return header, arrays


def is_container(path: Path) -> bool:
    """Whether the file starts with our magic bytes, or is a truncated prefix of them."""
    with path.open("rb") as file:
        return _MAGIC.startswith(file.read(len(_MAGIC)))


class ForeignFile(ModelError):
    """The file is not one of ours at all."""


def damaged(path: Path, problem: str) -> ModelError:
    return ModelError(f"{path} is damaged: {problem}; install, copy or train the model again")


def never_map(folder: Path) -> None:
    """Makes this process copy a folder's files into memory, since Windows cannot replace a file that is mapped."""
    _unmapped_folders.add(os.path.realpath(folder))


def _map(path: Path) -> memoryview:
    try:
        with path.open("rb") as file:
            if os.fstat(file.fileno()).st_size == 0 or os.path.realpath(path.parent) in _unmapped_folders:
                return memoryview(file.read())
            mapped = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ)
    except OSError as error:
        raise ModelError(f"cannot read {path}: {error.strerror}; install, copy or train the model again") from None
    # Look-ups land all over a model, so huge pages save time. Linux may grant them when it reads the file from disk.
    with suppress(AttributeError, OSError):
        mapped.madvise(mmap.MADV_HUGEPAGE)
    return memoryview(mapped)


def _check_preamble(path: Path, data: memoryview) -> int:
    if not _MAGIC.startswith(data[: len(_MAGIC)]):
        raise ForeignFile(f"{path} is not a whoosh-lattice model file; make one with `whoosh-lattice train`")
    if len(data) < _PREAMBLE.size:
        raise damaged(path, f"it is truncated to {len(data)} bytes")
    _, version, checksum, size, header_size = _PREAMBLE.unpack_from(data)
    if version > VERSION:
        raise ModelError(
            f"{path} has model format {version}, newer than this release's {VERSION}; upgrade whoosh-lattice"
        )
    if len(data) < size:
        raise damaged(path, f"it is truncated to {len(data):,} of its {size:,} bytes")
    if len(data) > size or version < 1 or zlib.crc32(data[_PREAMBLE.size :]) != checksum:
        raise damaged(path, "its checksum does not match, so it was altered")
    return int(header_size)
