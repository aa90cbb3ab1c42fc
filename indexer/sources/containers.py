"""Files that hold other files: ZIP archives, and mail with its attachments."""

import io
import lzma
import os
import struct
import tempfile
import unicodedata
import zipfile
import zlib
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import IO

from indexer.document import refuse_long_text
from indexer.sources.mail import Mail, read_mail, split_mbox
from indexer.sources.opening import opening
from indexer.sources.records import Record
from morph_analyzer.errors import InputError
from morph_analyzer.files import decode
from morph_analyzer.files.formats import CONTAINER_FORMATS, format_of, split_name
from morph_analyzer.files.text import MAX_TEXT_BYTES

MAX_DEPTH = 4
MAX_MEMBERS = 50_000
# All that a file holds, at any depth, may unpack to so many times its size, or else to the least allowance.
MAX_EXPANSION = 200
LEAST_ALLOWANCE = 32 << 20
MAX_MEMBER_BYTES = 1 << 30

_ENCRYPTED, _UTF8_NAME = 0x1, 0x800
_UNICODE_PATH = 0x7075
_PICTURES_AND_SIGNATURES = ("png", "jpg", "jpeg", "gif", "bmp", "p7s", "asc", "vcf")
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, EOFError, OSError, ValueError, NotImplementedError)

# Reads an open file of a format that holds no others.
ReadPlain = Callable[[IO[bytes], str], Iterator[Record]]


class _TooMuch(Exception):
    """The outermost file is past a limit, so none of the rest is tried."""


def from_container(
    file: IO[bytes], format_: str, read_plain: ReadPlain, on_error: Callable[[str], None]
) -> Iterator[Record]:
    """Yields the records of each file inside, whose name is their `part`. An unreadable one goes to `on_error`."""
    allowance = max(MAX_EXPANSION * os.fstat(file.fileno()).st_size, LEAST_ALLOWANCE)
    try:
        yield from _Unpacker(read_plain, on_error, allowance).records(file, format_, 1)
    except _TooMuch:
        raise InputError(f"{file.name} unpacks to over the limit of {allowance:,} bytes; unpack it yourself") from None


class _Unpacker:
    def __init__(self, read_plain: ReadPlain, on_error: Callable[[str], None], allowance: int) -> None:
        self._read_plain, self._on_error, self._allowance = read_plain, on_error, allowance

    def records(self, file: IO[bytes], format_: str, depth: int) -> Iterator[Record]:
        source = str(file.name)
        if format_ not in CONTAINER_FORMATS:
            return self._read_plain(file, format_)
        if depth > MAX_DEPTH:
            raise InputError(f"{source} lies inside {MAX_DEPTH} archives or messages, which is the limit; unpack it")
        if format_ == "mail":
            if os.fstat(file.fileno()).st_size > MAX_TEXT_BYTES:
                raise InputError(f"{source} is over the limit of {MAX_TEXT_BYTES:,} bytes; save its attachments apart")
            return self._mail(read_mail(file.read(), source), source, depth)
        return self._zip(file, source, depth) if format_ == "zip" else self._mbox(file, source, depth)

    def _zip(self, file: IO[bytes], source: str, depth: int) -> Iterator[Record]:
        with opening(source, "ZIP"):
            archive = zipfile.ZipFile(file)
        if len(archive.infolist()) > MAX_MEMBERS:
            raise InputError(f"{source} is over the limit of {MAX_MEMBERS:,} files; unpack it yourself")
        members = [(name, member) for name, member in _named(archive.infolist()) if not _is_ignored(name)]
        if not members:
            raise InputError(f"{source} is an archive with no files; make it again, or remove it")
        unread = [name for name, _ in members if not format_of(name)]
        note = _unread_note(unread, source)
        if len(unread) == len(members):
            yield Record("", "\n".join(unread), note=note)
        for name, member in members:
            if not format_of(name):
                continue
            if member.flag_bits & _ENCRYPTED:
                self._on_error(f"{source}, {name} has a password; unpack it yourself")
                continue
            try:
                stream = archive.open(member)
            except (*_DAMAGE, OverflowError):
                self._on_error(f"{source}, {name} is damaged, or packed by an unusual method; unpack it yourself")
                continue
            for record in self._member(stream, name, source, depth):
                if not record.note:
                    record.note, note = note, ""
                yield record

    def _mbox(self, file: IO[bytes], source: str, depth: int) -> Iterator[Record]:
        for number, data in enumerate(split_mbox(file, source), 1):
            where = f"{source}, message {number}"
            try:
                mail = read_mail(data, where)
                yield from (_inside(mail.key, record) for record in self._mail(mail, where, depth))
            except InputError as error:
                self._on_error(str(error))

    def _mail(self, mail: Mail, source: str, depth: int) -> Iterator[Record]:
        refuse_long_text(len(mail.record.title) + len(mail.record.text), source)
        unread = [name for name, _ in mail.attachments if not format_of(name)]
        mail.record.note = mail.record.note or _unread_note(unread, source)
        yield mail.record
        for name, data in mail.attachments:
            for record in self._member(io.BytesIO(data), name, source, depth) if format_of(name) else ():
                record.columns = mail.record.columns | record.columns
                yield record

    def _member(self, stream: IO[bytes], name: str, outer: str, depth: int) -> Iterator[Record]:
        """Reads an inner file from a temporary copy. Its name is only ever a label, and never a path on the disk."""
        source = f"{outer}, {name}"
        with stream, tempfile.TemporaryFile() as copy:
            try:
                self._unpack(stream, copy, source)
                raw = io.FileIO(copy.fileno(), closefd=False)
                raw.name = source
                raw.seek(0)
                for record in self.records(io.BufferedReader(raw), format_of(name) or "", depth + 1):
                    refuse_long_text(len(record.title) + len(record.text), source)
                    if not record.title and not record.where:
                        record.title = split_name(name.rpartition("/")[2])[0]
                    inner = record.columns.get("member")
                    record.columns["member"] = f"{name}/{inner}" if inner and record.part else inner or name
                    yield _inside(name, record)
            except InputError as error:
                self._on_error(str(error))

    def _unpack(self, stream: IO[bytes], copy: IO[bytes], source: str) -> None:
        while True:
            try:
                block = stream.read(1 << 20)
            except _DAMAGE:
                raise InputError(f"{source} is damaged; make the archive again") from None
            if not block:
                copy.flush()
                return
            self._allowance -= copy.write(block)
            if self._allowance < 0:
                raise _TooMuch
            if copy.tell() > MAX_MEMBER_BYTES:
                raise InputError(f"{source} is over the limit of {MAX_MEMBER_BYTES:,} bytes; unpack it yourself")


def _inside(name: str, record: Record) -> Record:
    record.part = f"{name}#{record.part}" if record.part else name
    return record


def _is_ignored(name: str) -> bool:
    """Folders, and what a folder on the disk would not give either: hidden files and Office's locks."""
    steps = [step for step in name.split("/") if step not in (".", "..")]
    return not steps or not steps[-1] or any(step.startswith((".", "~$")) or step == "__MACOSX" for step in steps)


def _unread_note(names: list[str], source: str) -> str:
    names = [name for name in names if split_name(name)[1] not in _PICTURES_AND_SIGNATURES]
    more = f" and {len(names) - 1:,} more" if names[1:] else ""
    return f"{source} holds files of types that are not read: {names[0]}{more}" if names else ""


def _named(members: list[zipfile.ZipInfo]) -> Iterator[tuple[str, zipfile.ZipInfo]]:
    """Names with no mark of UTF-8 share the encoding of the system that packed them."""
    written = {member: member.orig_filename.encode("cp437") for member in members if not member.flag_bits & _UTF8_NAME}
    names = dict(zip(written, _decoded_names(list(written.values())), strict=True))
    for member in members:
        name = _unicode_path(member.extra) or names.get(member, member.orig_filename)
        # Only now, as the second byte of 表 in CP932 is that of a backslash. macOS stores が as two characters.
        yield unicodedata.normalize("NFC", name.replace("\\", "/")), member


def _decoded_names(names: list[bytes]) -> list[str]:
    with suppress(UnicodeDecodeError):
        return [name.decode() for name in names]
    with suppress(InputError):
        detected = decode(b"\n".join(names), "").split("\n")
        if len(detected) == len(names):
            return detected
    with suppress(UnicodeDecodeError):
        return [name.decode("cp932") for name in names]
    return [name.decode("cp437") for name in names]


def _unicode_path(extra: bytes) -> str:
    """Returns the name in Info-ZIP's extra field, if there is one."""
    start = 0
    while start + 4 <= len(extra):
        kind, size = struct.unpack_from("<HH", extra, start)
        if kind == _UNICODE_PATH:
            return extra[start + 9 : start + 4 + size].decode(errors="replace")
        start += 4 + size
    return ""
