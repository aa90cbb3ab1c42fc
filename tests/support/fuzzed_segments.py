"""A segment of format 2 for the fuzzer. Random bytes would never pass a checksum, so it edits a sound segment."""

import datetime
import io
import json
import struct
import tempfile
from contextlib import closing, suppress
from functools import cache
from pathlib import Path

from whoosh.fields import KEYWORD, STORED, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.query import Term
from whoosh.reading import SegmentReader, TermNotFound
from whoosh.searching import Searcher

from indexer import Index, update_index
from morph_analyzer.errors import InputError
from morph_analyzer.whoosh import AnyWords, ExactPhrase, Keyword, LatticeField
from morph_analyzer.whoosh.codec.segment_file import SegmentFile, SegmentFileWriter
from morph_analyzer.whoosh.codec.values import pack, unpack
from morph_analyzer.whoosh.writing.builder import SegmentBuilder
from morph_analyzer.whoosh.writing.merger import Merger

EDIT = struct.Struct("<BHB")  # the section, a place in it, and a byte
CUT = 0xFFFF
VALUE = {"text": "京都", "when": [datetime.datetime(2024, 4, 1), datetime.timedelta(1)], (1, 2**70): {b"", 0.5}}


@cache
def sound_segment():
    """Has lists of several blocks and a trained dictionary. Columns are left out, as Whoosh's own code reads them."""
    schema = Schema(text=LatticeField(), tags=KEYWORD(scorable=True, vector=True), value=STORED)
    builder = SegmentBuilder(schema, "MAIN")
    for number in range(140):
        text = "京都の寺" if number % 20 else "東京都で二十五回走った"
        builder.add({"text": text, "tags": f"all t{number % 9}", "value": [VALUE, str(number) * 200], "_boost": 1.5})
    segment, content = builder.built()
    return schema, segment, *taken_apart(content)


def taken_apart(content):
    file = SegmentFile(content, "sound")
    start, size = struct.unpack("<QQ", content[-24:-8])
    names = json.loads(content[start : start + size])["sections"]
    return file.meta, {name: bytes(file.read(name)) for name in names}


def edited(data, meta, sections):
    parts = [*map(bytearray, sections.values()), bytearray(json.dumps(meta).encode())]
    for number, place, value in EDIT.iter_unpack(data[: len(data) // EDIT.size * EDIT.size]):
        if part := parts[number % len(parts)]:
            if place == CUT:
                del part[-1 - value :]
            else:
                part[place % len(part)] = value
    file = io.BytesIO()
    out = SegmentFileWriter(file)
    for name, part in zip(sections, parts, strict=False):
        out.add(name, part)
    with suppress(ValueError):
        meta = json.loads(parts[-1])
    out.finish(meta)
    return file.getvalue()


def read_terms(reader):
    for term in list(reader.all_terms())[::3]:
        # Terms that are out of order are listed, but not found.
        with suppress(TermNotFound):
            reader.term_info(*term)
            matcher = reader.postings(*term)
            while matcher.is_active():
                matcher.value(), matcher.block_min_length()
                matcher.skip_to(matcher.id() + 50)


def read_documents(reader):
    for number in range(0, reader.doc_count_all(), 23):
        reader.stored_fields(number), reader.doc_field_length(number, "tags")
        list(reader.vector_as("weight", number, "tags"))


def search(reader):
    for query in (
        Keyword("text", "京都"),
        ExactPhrase("text", "の寺"),
        Keyword("text", "走る"),
        AnyWords("text", "京都の寺で走る"),
    ):
        list(Searcher(reader, closereader=False).docs_for_query(query))
    list(Searcher(reader, closereader=False).docs_for_query(Term("tags", "all")))


def merge(reader):
    Merger(reader.schema, "MAIN", [reader]).write(io.BytesIO())


def segment(data):
    with suppress(InputError):
        SegmentFile(data, "raw").verify()
    schema, entry, *sound = sound_segment()
    storage = RamStorage()
    storage.files[entry.filename] = edited(data, *sound)
    with closing(SegmentReader(storage, schema, entry)) as reader:
        for use in read_terms, read_documents, search, merge:
            with suppress(InputError):
                use(reader)


def segment_seeds():
    return [b"", *(EDIT.pack(number, 9, 1) for number in range(len(sound_segment()[3])))]


@cache
def sound_index():
    """Has kept columns, tables of sentences, and a text that is long enough to be stored in blocks."""
    folder = tempfile.TemporaryDirectory(prefix="fuzz-index-")
    texts = [" " * 50_000 + "奈良。京都の寺。", "東京都で走った。" * 30 + "京都の寺。", "京都", "寺の京都"]
    rows = [
        {
            "id": number,
            "title": "京都" * (number % 2),
            "text": text,
            "price": number,
            "tags": ["京都", "旅"][number % 3 :],
        }
        for number, text in enumerate(f"旅{text}" for text in texts)
    ]
    Path(folder.name, "rows.json").write_text(json.dumps(rows))
    update_index(Path(folder.name, "index"), Path(folder.name, "rows.json"), jobs=1)
    (path,) = Path(folder.name, "index").glob("*.seg")
    return folder, path, *taken_apart(path.read_bytes())


def index(data):
    """What the indexer adds to a segment is read through NumPy and JSON, which refuse nonsense with their own errors.

    Only a forger can get such nonsense past the checksums. So here only compiled code that overruns is at fault.
    """
    _, path, *sound = sound_index()
    path.write_bytes(edited(data, *sound))
    with Index(path.parent) as opened:
        for use in (
            lambda: opened.search(
                "京都", where=["price>=0"], sort="-price", count=["tags"], explain=True, related=False
            ),
            lambda: opened.search("tags:京都", sort="title", related=False),
            lambda: opened.complete("京"),
        ):
            try:
                use()
            except (InputError, LookupError, ValueError, TypeError, AttributeError) as error:
                assert data and "Out of bounds on buffer" not in str(error)


def index_seeds():
    return [b"", *(EDIT.pack(number, 9, 1) for number in range(len(sound_index()[3])))]


def stored_value(data):
    pack(unpack(data))


def stored_value_seeds():
    return [pack(VALUE), pack([datetime.date(2024, 4, 1), datetime.time(9, 30), frozenset("語")])]
