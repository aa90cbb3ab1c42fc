"""Reads the records of one source file, in any supported format."""

import io
import os
import re
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from functools import partial
from itertools import islice
from typing import IO, Any, NamedTuple

from indexer.document import refuse_long_text
from indexer.sources.aozora import without_notation
from indexer.sources.charsets import read_html
from indexer.sources.finding import STANDARD_INPUT, SourceFile, spelled
from indexer.sources.json_shapes import json_rows
from indexer.sources.options import ReadOptions
from indexer.sources.records import Record, to_records, wanted_columns
from indexer.sources.wrapping import unwrap
from morph_analyzer.errors import InputError
from morph_analyzer.files import decode, read_json_lines, read_lines, read_rows, read_table, read_text
from morph_analyzer.files.formats import CONTAINER_FORMATS, TABLE_FORMATS, sniff_format, split_name
from morph_analyzer.files.json_lines import SeveralValues, read_json
from morph_analyzer.files.text import MAX_STREAM_BYTES, MAX_TEXT_BYTES

# Raise a format's number when some file of it would be read differently, so that unchanged files are read again.
READER_VERSIONS = {"text": 3, "markdown": 3, "html": 3, "pdf": 3, "word": 3, "excel": 3}
READER_VERSIONS |= {"csv": 4, "tsv": 4, "json": 3, "jsonl": 3}
MAX_PAGE_BYTES = 32 << 20
MAX_FILE_BYTES = {
    **dict.fromkeys(("text", "markdown", "html"), MAX_PAGE_BYTES),
    **dict.fromkeys(("json", "pdf", "word", "excel", "powerpoint", "opendocument", "mail"), MAX_TEXT_BYTES),
    **dict.fromkeys(("csv", "tsv", "jsonl", "mbox", "zip"), MAX_STREAM_BYTES),
}
# A file that unpacks to more than MAX_PAGE_BYTES may be at most so many times its size on the disk.
MAX_COMPRESSION = 200
_WEB_PAGE = re.compile(rb"(?:\xef\xbb\xbf)?\s*<(?:!doctype|\?xml|!--|(?:html|head|body|meta|br)\b)", re.IGNORECASE)


class OpenSource(NamedTuple):
    format: str
    records: Iterator[Record]
    # How many bytes of the file the records so far account for.
    position: Callable[[], int]


def reader_version(format_: str | None) -> object:
    """A format with no number of its own is guessed, or holds files of other formats, so it follows all the numbers."""
    return READER_VERSIONS.get(format_ or "", READER_VERSIONS)


@contextmanager
def open_source(source: SourceFile, options: ReadOptions, on_error: Callable[[str], None]) -> Iterator[OpenSource]:
    """Opens a file for reading its records. A bad record goes to `on_error`; an unreadable file raises InputError."""
    try:
        with _opened(source) as file:
            format_ = source.format or _guess_format(source, file, options)
            yield OpenSource(format_, _records(source, file, format_, options, on_error), file.tell)
    except OSError as error:
        raise InputError(f"cannot read {source.label}: {error.strerror}; check it and its permissions") from None


def table_start(source: SourceFile, format_: str, options: ReadOptions, most: int) -> tuple[list[str], list[list[str]]]:
    """Returns the names of a table's columns, even if it has no rows, and the cells of its first rows."""
    with suppress(OSError), _opened(source) as file:
        if first := [row for _, row in islice(_rows(file, format_, options, MAX_PAGE_BYTES, lambda _: None), most)]:
            return list(first[0]), [list(map(str, row.values())) for row in first]
        file.seek(0)
        rows = list(read_rows(file, separator=options.separator, encoding=options.encoding))
        return rows[-1][1] if rows else [], []
    return [], []


@contextmanager
def _opened(source: SourceFile) -> Iterator[IO[bytes]]:
    """Opens a source as a seekable file, named by its label. A pipe is first copied to a temporary file."""
    with ExitStack() as stack:
        file = sys.stdin.buffer if source.name == STANDARD_INPUT else stack.enter_context(source.place.open("rb"))
        if not source.status:
            stream, file = file, stack.enter_context(tempfile.TemporaryFile())
            while file.tell() <= MAX_STREAM_BYTES and (block := stream.read(1 << 20)):
                file.write(block)
            file.flush()
        raw = io.FileIO(file.fileno(), closefd=False)
        raw.name = source.label
        raw.seek(0)
        yield stack.enter_context(io.BufferedReader(raw))


def _guess_format(source: SourceFile, file: IO[bytes], options: ReadOptions) -> str:
    """Detects the format of a pipe or of a file without an extension. An unknown extension is an error."""
    if source.status and split_name(source.name)[1]:
        raise InputError(f"{source.label} has no extension that names a format; give one with --format")
    format_ = sniff_format(read_lines(file, encoding=options.encoding, max_bytes=MAX_PAGE_BYTES))
    file.seek(0)
    return format_


def _records(
    source: SourceFile, file: IO[bytes], format_: str, options: ReadOptions, on_error: Callable[[str], None]
) -> Iterator[Record]:
    for record in _read(file, format_, options, on_error):
        if not record.title and not record.where and source.status:
            record.title = _title_from_name(source.name)
        yield record


def _read(file: IO[bytes], format_: str, options: ReadOptions, on_error: Callable[[str], None]) -> Iterator[Record]:
    """Reads a source, or a file inside one."""
    size = os.fstat(file.fileno()).st_size
    limit = min(MAX_FILE_BYTES[format_], max(MAX_COMPRESSION * size, MAX_PAGE_BYTES))
    if size > limit:
        raise InputError(f"{file.name} is over the limit of {limit:,} bytes; split it")
    if format_ in TABLE_FORMATS:
        notes: list[str] = []
        rows = _rows(file, format_, options, limit, on_error, notes.append)
        for record in to_records(rows, options, str(file.name), on_error):
            if notes:
                record.note = "; ".join(filter(None, (notes.pop(), record.note)))
            yield record
    elif format_ in CONTAINER_FORMATS:
        from indexer.sources.containers import from_container

        yield from from_container(file, format_, partial(_read, options=options, on_error=on_error), on_error)
    else:
        yield from _pages(file, format_, options, limit, on_error)


def _rows(
    file: IO[bytes],
    format_: str,
    options: ReadOptions,
    limit: int,
    on_error: Callable[[str], None],
    on_note: Callable[[str], None] | None = None,
) -> Iterator[tuple[str, dict[str, Any]]]:
    rows: Iterator[tuple[int, dict[str, Any]]]
    if _WEB_PAGE.match(file.read(1024)):
        cure = "export it again, or give --format html if the page is what you want"
        raise InputError(f"{file.name} is a web page and not a table, as a failed export leaves a file; {cure}")
    file.seek(0)
    if format_ == "json":
        try:
            value = read_json(file, encoding=options.encoding, max_bytes=limit)
        except SeveralValues:
            file.seek(0)  # JSON Lines are often saved as .json.
        else:
            yield from json_rows(value, options, str(file.name), on_error)
            return
    if format_ in ("json", "jsonl"):
        rows = read_json_lines(file, encoding=options.encoding, max_bytes=limit, on_error=on_error)
    else:
        rows = read_table(
            file,
            wanted_columns(options),
            separator=options.separator,
            encoding=options.encoding,
            max_bytes=limit,
            on_error=on_error,
            keep_names=True,
            on_note=on_note,
        )
    yield from ((f"line {number}", row) for number, row in rows)


def _pages(
    file: IO[bytes], format_: str, options: ReadOptions, limit: int, on_error: Callable[[str], None]
) -> Iterator[Record]:
    from indexer.sources import excel, markup, opendocument, pdf, powerpoint, word

    name = str(file.name)
    if format_ == "excel":
        yield from excel.from_excel(file, name, options, on_error)
    elif format_ == "opendocument":
        yield from opendocument.from_opendocument(file, name, options, on_error)
    elif format_ == "powerpoint":
        yield powerpoint.from_powerpoint(file, name)
    elif format_ in ("pdf", "word"):
        yield (pdf.from_pdf if format_ == "pdf" else word.from_word)(file, name)
    elif text := _page_text(file, format_, options.encoding, limit).lstrip("\n").rstrip():
        if format_ != "html":
            refuse_long_text(len(text), name)
        if format_ == "text":
            yield Record("", unwrap(without_notation(text)))
        else:
            yield (markup.from_html if format_ == "html" else markup.from_markdown)(text, name)


def _page_text(file: IO[bytes], format_: str, encoding: str | None, limit: int) -> str:
    if format_ == "html" and not encoding:
        return read_html(file, limit)
    return read_text(file, encoding=encoding, max_bytes=limit)


def _title_from_name(name: str) -> str:
    """Returns the file name's stem. It may be in CP932, if the file came from an archive made on Japanese Windows."""
    stem = split_name(name)[0]
    try:
        return stem if stem == spelled(stem) else decode(os.fsencode(stem), "a file name")
    except InputError:
        return spelled(stem)
