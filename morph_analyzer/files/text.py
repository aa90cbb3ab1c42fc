"""Bytes to text: decompressing, decoding and line ends, a block at a time."""

import io
import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path
from typing import IO, Any

from morph_analyzer.errors import InputError
from morph_analyzer.files.encoding import detect_encoding, is_plain_ascii, new_decoder, refuse_known_binary

File = str | os.PathLike[str] | IO[bytes]

MAX_TEXT_BYTES = 256 << 20
MAX_STREAM_BYTES = 16 << 30
MAX_LINE_CHARACTERS = 32_000_000
_BLOCK_BYTES = 1 << 18


def decode(data: bytes, source: str, *, encoding: str | None = None, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a file's bytes, with every line end as a line feed. `source` names the file in messages."""
    return "".join(_text_blocks(io.BytesIO(data), source, encoding, max_bytes))


def read_text(path: File, *, encoding: str | None = None, max_bytes: int = MAX_TEXT_BYTES) -> str:
    """The text of a file, with every line end as a line feed."""
    return "".join(_text_blocks(path, name_of(path), encoding, max_bytes))


def read_lines(path: File, *, encoding: str | None = None, max_bytes: int = MAX_STREAM_BYTES) -> Iterator[str]:
    """The lines of a file without their ends. Only a block of the file is in memory at a time."""
    source = name_of(path)
    unfinished: list[str] = []
    length = count = 0
    for block in _text_blocks(path, source, encoding, max_bytes):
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


def _text_blocks(path: File, source: str, encoding: str | None, max_bytes: int) -> Iterator[str]:
    decoder = new_decoder(encoding) if encoding else None
    line_ends = io.IncrementalNewlineDecoder(None, translate=True)
    blocks = _byte_blocks(path, source, max_bytes)
    block = next(blocks, b"")
    refuse_known_binary(block, source)
    line = 1
    is_first = True
    while block:
        following = next(blocks, b"")
        # ASCII reads the same in every candidate, so the choice waits for a block that can tell them apart.
        if decoder is None and not is_plain_ascii(block):
            encoding = detect_encoding(block + following, source, is_whole=len(following) < _BLOCK_BYTES)
            decoder = new_decoder(encoding)
        try:
            text = decoder.decode(block, not following) if decoder else block.decode("ascii")
        except UnicodeError as error:
            if isinstance(error, UnicodeDecodeError):
                before = error.object[: error.start].decode(error.encoding, "replace")
                line += line_ends.decode(before, final=True).count("\n")
            cure = "mend the line, or name the file's encoding"
            raise InputError(f"{source}, line {line}: not valid {encoding}; {cure}") from None
        if is_first:
            text = text.lstrip("\ufeff")
        if not following:
            text = text.removesuffix("\x1a")  # MS-DOS's end-of-file mark
        text = line_ends.decode(text, final=not following)
        yield text
        line += text.count("\n")
        block, is_first = following, False


def _byte_blocks(path: File, source: str, max_bytes: int) -> Iterator[bytes]:
    """Full blocks of the decompressed content, and then the rest."""
    damage: tuple[type[Exception], ...] = ()
    try:
        with ExitStack() as stack:
            file = stack.enter_context(Path(path).open("rb")) if isinstance(path, str | os.PathLike) else path
            stream: Any = _Rewound(file)
            if stream.start.startswith(b"\x1f\x8b"):
                import gzip
                import zlib

                stream, damage = stack.enter_context(gzip.open(stream)), (EOFError, gzip.BadGzipFile, zlib.error)
            elif stream.start.startswith(b"\xfd7zXZ\0"):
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

    def __init__(self, file: IO[bytes]) -> None:
        self._file = file
        self.start = b""
        self.start = self.read(6)

    def read(self, size: int | None = -1) -> bytes:
        assert size is not None and size >= 0, "only ever read in blocks"
        data, self.start = self.start[:size], self.start[size:]
        while len(data) < size and (more := self._file.read(size - len(data))):
            data += more
        return data
