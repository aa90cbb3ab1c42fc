"""Bytes to text: decompressing, decoding and line ends, a block at a time."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import chain
from pathlib import Path
from typing import IO, Any

from morph_analyzer.errors import InputError
from morph_analyzer.files.encoding import detect_encoding, is_plain_ascii, new_decoder, refuse_known_binary

File = str | os.PathLike[str] | IO[bytes]

MAX_TEXT_BYTES = 256 << 20
MAX_STREAM_BYTES = 16 << 30
MAX_LINE_CHARACTERS = 32_000_000
_BLOCK_BYTES = 1 << 18
_GZIP, _XZ = b"\x1f\x8b", b"\xfd7zXZ\0"


def decode(data: bytes, source: str, *, encoding: str | None = None, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a file's bytes, with every line end as a line feed. `source` names the file in messages."""
    return "".join(_text_blocks(io.BytesIO(data), source, encoding, max_bytes))


def read_text(path: File, *, encoding: str | None = None, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a file, with every line end as a line feed."""
    return "".join(_text_blocks(path, name_of(path), encoding, max_bytes))


def read_lines(
    path: File, *, encoding: str | None = None, max_bytes: int = MAX_STREAM_BYTES, eager: bool = False
) -> Iterator[str]:
    """The lines of a file without their ends. Only a block of the file is in memory at a time.

    `eager` gives each line as soon as a pipe or a keyboard has delivered it, and judges the encoding by what has come.
    """
    source = name_of(path)
    unfinished: list[str] = []
    length = count = 0
    for block in _text_blocks(path, source, encoding, max_bytes, eager):
        # Files that were joined end to end keep their byte order marks.
        first, *lines = block.replace("\n\ufeff", "\n").split("\n")
        unfinished.append(first)
        length += len(first)
        if length > MAX_LINE_CHARACTERS:
            raise InputError(f"{source}, line {count + 1}: over {MAX_LINE_CHARACTERS:,} characters; split the line")
        if lines:
            yield "".join(unfinished).removeprefix("\ufeff")
            count += len(lines)
            unfinished = [lines.pop()]
            length = len(unfinished[0])
            yield from lines
    if length:
        yield "".join(unfinished).removeprefix("\ufeff")


def name_of(path: File) -> str:
    return os.fspath(path) if isinstance(path, str | os.PathLike) else str(getattr(path, "name", "the input"))


def _text_blocks(path: File, source: str, encoding: str | None, max_bytes: int, eager: bool = False) -> Iterator[str]:
    decoder = new_decoder(encoding) if encoding else None
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    blocks = _byte_blocks(path, source, max_bytes, eager)
    line = 1
    for index, block in enumerate(chain(blocks, [b""])):
        if index == 0:
            refuse_known_binary(block, source)
        is_full = len(block) >= _BLOCK_BYTES
        # ASCII reads the same in every candidate, so the choice waits for a block that can tell them apart.
        if decoder is None and not is_plain_ascii(block):
            if is_full:  # What tells them apart may be at its very end.
                following = next(blocks, b"")
                block, is_full = block + following, len(following) >= _BLOCK_BYTES
            encoding = detect_encoding(block, source, is_whole=not is_full)
            decoder = new_decoder(encoding)
        try:
            text = decoder.decode(block, not block) if decoder else block.decode("ascii")
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                before = error.object[: error.start].decode(error.encoding, "replace")
                line += line_ends.decode(before, final=True).count("\n")
            cure = "mend the line, or name the file's encoding"
            raise InputError(f"{source}, line {line}: not valid {encoding}; {cure}") from None
        if index == 0:
            text = text.lstrip("\ufeff")
        if not is_full:
            text = text.removesuffix("\x1a")  # MS-DOS's end-of-file mark
        text = line_ends.decode(text, final=not block)
        yield text
        line += text.count("\n")


def _byte_blocks(path: File, source: str, max_bytes: int, eager: bool) -> Iterator[bytes]:
    """Yields the decompressed content in blocks. All but the last are full; with `eager`, one may end at any line."""
    damage: tuple[type[Exception], ...] = ()
    try:
        with ExitStack() as stack:
            file = stack.enter_context(Path(path).open("rb")) if isinstance(path, str | os.PathLike) else path
            stream: Any = _Rewound(file, eager)
            if stream.start.startswith(_GZIP):
                import gzip
                import zlib

                stream, damage = stack.enter_context(gzip.open(stream)), (EOFError, gzip.BadGzipFile, zlib.error)
            elif stream.start.startswith(_XZ):
                import lzma

                stream, damage = stack.enter_context(lzma.open(stream)), (EOFError, lzma.LZMAError)
            size = 0
            while block := stream.read(_BLOCK_BYTES):
                size += len(block)
                if size > max_bytes:
                    after = " after decompression" if damage else ""
                    raise InputError(f"{source} is over the limit of {max_bytes:,} bytes{after}; split it")
                yield block
    except damage:
        raise InputError(f"{source} is compressed, but truncated or damaged; copy it again") from None
    except OSError as error:
        raise InputError(
            f"cannot read {source}: {error.strerror or error}; check the path and its permissions"
        ) from None


class _Rewound(io.BufferedIOBase):
    """A stream whose first bytes can be looked at and still be read, even if it is a pipe."""

    def __init__(self, file: Any, eager: bool) -> None:
        self._read = getattr(file, "read1", file.read) if eager else file.read
        self._stops: tuple[bytes, ...] = (b"\n", b"\n\0") if eager else ()
        self._has_ended = False  # A keyboard says so only once.
        self.start = b""
        self.start = self.read(_BLOCK_BYTES)
        if self.start.startswith((_GZIP, _XZ)):  # A decompressor would take a short read for the end.
            self._stops = ()

    def read(self, size: int | None = -1) -> bytes:
        assert size is not None and size >= 0, "only ever read in blocks"
        data, self.start = self.start[:size], self.start[size:]
        while len(data) < size and not self._has_ended and not data.endswith(self._stops):
            more = self._read(size - len(data))
            data, self._has_ended = data + more, not more
        return data
