"""A segment of format 2 for the fuzzer. Random bytes would never pass a checksum, so it edits a sound segment."""

import datetime
import io
import json
import struct
from contextlib import closing, suppress
from functools import cache

from whoosh.fields import KEYWORD, STORED, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.query import Term
from whoosh.reading import SegmentReader, TermNotFound
from whoosh.searching import Searcher

from morph_analyzer.errors import InputError
from morph_analyzer.whoosh import ExactPhrase, Keyword, LatticeField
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
    file = SegmentFile(content, "sound")
    start, size = struct.unpack("<QQ", content[-24:-8])
    names = json.loads(content[start : start + size])["sections"]
    return schema, segment, file.meta, {name: bytes(file.read(name)) for name in names}


def edited(data):
    _, _, meta, sections = sound_segment()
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
    for query in Keyword("text", "京都"), ExactPhrase("text", "の寺"), Keyword("text", "走る"):
        list(Searcher(reader, closereader=False).docs_for_query(query))
    list(Searcher(reader, closereader=False).docs_for_query(Term("tags", "all")))


def merge(reader):
    Merger(reader.schema, "MAIN", [reader]).write(io.BytesIO())


def segment(data):
    with suppress(InputError):
        SegmentFile(data, "raw").verify()
    schema, entry, _, _ = sound_segment()
    storage = RamStorage()
    storage.files[entry.filename] = edited(data)
    with closing(SegmentReader(storage, schema, entry)) as reader:
        for use in read_terms, read_documents, search, merge:
            with suppress(InputError):
                use(reader)


def segment_seeds():
    return [b"", *(EDIT.pack(number, 9, 1) for number in range(len(sound_segment()[3])))]


def stored_value(data):
    pack(unpack(data))


def stored_value_seeds():
    return [pack(VALUE), pack([datetime.date(2024, 4, 1), datetime.time(9, 30), frozenset("語")])]
