"""Mail: one message, or the many of an mbox, as Japanese mail programs write them."""

import email.errors
import email.header
import email.policy
import email.utils
import re
from collections.abc import Iterator
from contextlib import suppress
from email.message import Message
from typing import IO, NamedTuple

from indexer.document import Value, digest
from indexer.sources.markup import from_html
from indexer.sources.records import Record
from indexer.sources.wrapping import unwrap
from morph_analyzer.errors import InputError
from morph_analyzer.files import decode
from morph_analyzer.files.text import MAX_TEXT_BYTES

MAX_HEADER_CHARACTERS = 100_000
_SEPARATOR = re.compile(rb"From (?:-? *\r?\n|\S+ .{0,40}\d\d:\d\d)")
_ESCAPED_SEPARATOR = re.compile(rb">+From ")
_ENCODED_WORD = r"=\?[^?\s]+\?[BbQq]\?[^?]*\?="
_ENCODED_WORDS = re.compile(rf"{_ENCODED_WORD}(?:\s*{_ENCODED_WORD})*")
_JIS_ESCAPE = b"\x1b$"
# Programs that know nothing of the text label it so.
_DEFAULT_CHARSETS = ("us-ascii", "iso-8859-1", "windows-1252")
_EXTENSIONS = {"message/rfc822": ".eml", "application/pdf": ".pdf", "text/plain": ".txt", "text/html": ".html"}


class Mail(NamedTuple):
    """`key` tells a message from the others in its mbox, wherever it is moved to. An attachment is a name and bytes."""

    record: Record
    key: str
    attachments: list[tuple[str, bytes]]


class _RawHeaders(email.policy.Compat32):
    """Decodes headers that hold Japanese as it is, against the standard, before their quotes are looked for."""

    def header_fetch_parse(self, name: str, value: str) -> str:
        if len(value) > MAX_HEADER_CHARACTERS:
            raise ValueError(f"the header {name} is over the limit of {MAX_HEADER_CHARACTERS:,} characters")
        return _decoded(re.sub("[\r\n]", "", value).encode("utf-8", "surrogateescape"))


def split_mbox(file: IO[bytes], source: str) -> Iterator[bytes]:
    """Yields each message. A sentence that starts with From has no time after it, and so starts none."""
    message = bytearray()
    while line := file.readline(MAX_TEXT_BYTES):
        if _SEPARATOR.match(line):
            if message.strip():
                yield bytes(message)
            message.clear()
        else:
            message += line[1:] if _ESCAPED_SEPARATOR.match(line) else line
            if len(message) > MAX_TEXT_BYTES:
                raise InputError(f"{source} has a message over the limit of {MAX_TEXT_BYTES:,} bytes; remove it")
    if message.strip():
        yield bytes(message)


def read_mail(data: bytes, source: str) -> Mail:
    attachments: list[tuple[str, bytes]] = []
    try:
        policy = _RawHeaders(max_line_length=None)
        message = email.message_from_bytes(data.removeprefix(b"\xef\xbb\xbf").lstrip(), policy=policy)
        if not any(name in message for name in ("from", "to", "subject", "date", "content-type")):
            raise ValueError("it has no headers")
        body = _body(message, attachments, source)
        subject, columns = _words(message.get("subject", "")), _columns(message)
        key = message.get("message-id", "").strip("<> \t")[:200] or digest(subject, body, columns)[:12]
    except InputError:
        raise
    except (ValueError, LookupError, TypeError, RecursionError, email.errors.MessageError) as error:
        cause = "its parts are nested too deeply" if isinstance(error, RecursionError) else str(error)[:80]
        raise InputError(f"{source} does not open as mail ({cause}); save it again from a mail program") from None
    text = "\n".join(filter(None, (body, *(name for name, _ in attachments)))) or subject
    record = Record(subject, text, columns=columns)
    if "\ufffd" in subject + text:
        record.note = f"{source} has characters that its encoding lacks; the rest is indexed"
    return Mail(record, key, attachments)


def _body(part: Message, attachments: list[tuple[str, bytes]], source: str) -> str:
    """Returns the text of a part, and adds the files in it to `attachments`."""
    kind, payload = part.get_content_type(), part.get_payload()
    if isinstance(payload, list):
        inner = [each for each in payload if isinstance(each, Message)]
        if kind == "message/rfc822":
            attachments += [("message.eml", each.as_bytes()) for each in inner]
            return ""
        texts = [_body(each, attachments, source) for each in inner]
        # One alternative may only say that the other exists.
        return max(texts, key=len, default="") if kind == "multipart/alternative" else "\n".join(filter(None, texts))
    data = part.get_payload(decode=True)
    data = data if isinstance(data, bytes) else b""
    name = _file_name(part)
    if name or not kind.startswith(("text/", "multipart/")):
        name = name or "attachment"
        attachments.append((name if "." in name else name + _EXTENSIONS.get(kind, ""), data))
        return ""
    text = _decoded(data, part.get_content_charset())
    if kind == "text/html":
        return from_html(text, source).text if text.strip() else ""
    if str(part.get_param("format")).lower() == "flowed":  # RFC 3676: a line that ends in a space goes on.
        text = text.replace(" \n", "" if str(part.get_param("delsp")).lower() == "yes" else " ")
    return unwrap(text).strip()


def _file_name(part: Message) -> str:
    name = part.get_param("filename", header="content-disposition") or part.get_param("name") or ""
    if isinstance(name, tuple):  # RFC 2231
        return _decoded(name[2].encode("raw-unicode-escape"), name[0]).strip()
    return _words(name)


def _columns(message: Message) -> dict[str, Value]:
    columns: dict[str, Value] = {}
    for header in "from", "to", "cc":
        written = message.get_all(header, [])
        people = [person for person in email.utils.getaddresses(written) if any(person)]
        addresses = [_words(address) for _, address in people if address] or [*filter(None, map(_words, written))]
        if addresses:
            columns[header] = [*addresses] if addresses[1:] else addresses[0]
            if header == "from":
                columns["sender"] = (people and _words(people[0][0])) or addresses[0]
    with suppress(ValueError, OverflowError):
        # By the sender's clock, as it was written.
        columns["date"] = email.utils.parsedate_to_datetime(message.get("date", "")).replace(tzinfo=None).isoformat()
    return columns


def _words(header: str) -> str:
    """Decodes RFC 2047's words. Neighbours are decoded together, since a character may be split between them."""

    def decoded(run: re.Match[str]) -> str:
        try:
            pieces = email.header.decode_header(run[0])
        except email.errors.HeaderParseError:
            return run[0]
        return "".join(_decoded(piece, charset) if isinstance(piece, bytes) else piece for piece, charset in pieces)

    return " ".join(_ENCODED_WORDS.sub(decoded, header).strip().splitlines())


def _decoded(data: bytes, charset: str | None = None) -> str:
    """Trusts the declared charset, then detection. A message is not given up for a few bad bytes."""
    if data.isascii() and _JIS_ESCAPE not in data and charset in (None, *_DEFAULT_CHARSETS):
        return data.decode().replace("\r\n", "\n")
    declared = "iso-2022-jp" if _JIS_ESCAPE in data and data.isascii() else charset
    for encoding in (None, declared) if declared in _DEFAULT_CHARSETS else (declared, None):
        with suppress(InputError):
            return decode(data, "", encoding=encoding)
    with suppress(LookupError, ValueError):
        return data.decode(declared or "utf-8", "replace").encode(errors="replace").decode().replace("\r\n", "\n")
    return data.decode("utf-8", "replace")
