"""The bulk writer and the merger against Whoosh's own writer, as Whoosh's own reader sees them."""

import io
import random
from contextlib import closing

import pytest
from collections_on_disk import sample_records
from hypothesis import given, settings
from hypothesis import strategies as st
from whoosh.analysis import SpaceSeparatedTokenizer
from whoosh.fields import ID, KEYWORD, TEXT, FieldType, Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.formats import Frequency
from whoosh.index import create_in
from whoosh.reading import SegmentReader

from indexer.segments import building, merging, postings
from indexer.segments.building import build_segment
from indexer.segments.merging import merge_segments
from indexer.segments.segment_file import new_segment
from morph_analyzer.whoosh import LatticeField

STOCK_FIELDS = Schema(id=ID(stored=True, sortable=True), text=TEXT(stored=True), tags=KEYWORD(scorable=True))


@pytest.fixture(autouse=True, scope="module")
def many_blocks_and_slices():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(postings, "BLOCK_POSTINGS", 3)
        patch.setattr(merging, "SLICE_TERMS", 7)
        patch.setattr(building, "_SLICE_TERMS", 11)
        yield


def opened(schema, segment, content):
    storage = RamStorage()
    storage.files[segment.make_filename(".seg")] = content
    return SegmentReader(storage, schema, segment)


def built(schema, documents):
    return opened(schema, *build_segment(schema, documents))


def by_whoosh(schema, documents, folder):
    index = create_in(folder, schema)
    with index.writer() as writer:
        for document in documents:
            writer.add_document(**document)
    return index.reader()


def merged(schema, readers):
    segment = new_segment(sum(reader.doc_count() for reader in readers))
    with io.BytesIO() as file:
        merge_segments(schema, readers, segment, file)
        return opened(schema, segment, file.getvalue())


def everything(reader):
    seen = {"stored": list(reader.all_stored_fields())}
    for name in reader.schema.scorable_names():
        lengths = [reader.doc_field_length(number, name) or 0 for number in reader.all_doc_ids()]
        seen[name] = reader.field_length(name), lengths
    for name, field in reader.schema.items():
        if field.column_type:
            seen[name, "column"] = list(reader.column_reader(name))
    for name, term in reader.all_terms():
        info, matcher, rows = reader.term_info(name, term), reader.postings(name, term), []
        while matcher.is_active():
            assert matcher.weight() <= matcher.block_max_weight() * 1.000001
            assert info.is_inlined() or matcher.id() <= matcher.block_max_id()
            rows.append((matcher.id(), matcher.weight(), matcher.value()))
            matcher.next()
        extremes = info.min_length(), info.max_length(), info.max_weight(), info.min_id(), info.max_id()
        seen[name, term] = rows, info.weight(), info.doc_frequency(), extremes, next(reader.terms_from(name, term))
        assert (name, term + b"\xff") not in reader
    return seen


def test_a_lattice_field_is_written_as_whoosh_writes_it(tmp_path):
    schema = Schema(id=ID(stored=True), title=LatticeField(), text=LatticeField(stored=True))
    documents = [{name: record[name] for name in schema.names()} for record in sample_records(12)]
    documents.append({"id": "empty", "title": "", "text": ""})
    with closing(by_whoosh(schema, documents, tmp_path)) as reference:
        expected = everything(reference)
        assert everything(built(schema, documents)) == expected
        assert everything(merged(schema, [built(schema, documents[:5]), built(schema, documents[5:])])) == expected


words = st.lists(st.text("abc語", min_size=2, max_size=3), min_size=1, max_size=40).map(" ".join)


@settings(max_examples=25)
@given(st.lists(st.lists(st.tuples(words, words, st.booleans()), min_size=1, max_size=8), min_size=1, max_size=3))
def test_merging_gives_what_whoosh_gives_for_the_documents_left(tmp_path_factory, segments):
    readers, left = [], []
    for rows in segments:
        documents = [
            {"id": f"{len(readers)}-{n}", "text": text, "tags": tags} for n, (text, tags, _) in enumerate(rows)
        ]
        readers.append(built(STOCK_FIELDS, documents))
        for number, (document, (_, _, is_deleted)) in enumerate(zip(documents, rows, strict=True)):
            if is_deleted and left:
                readers[-1].segment().delete_document(number)
            else:
                left.append(document)
    with closing(by_whoosh(STOCK_FIELDS, left, tmp_path_factory.mktemp("stock"))) as reference:
        assert everything(merged(STOCK_FIELDS, readers)) == everything(reference)


def test_long_values_fixed_values_and_far_documents(tmp_path):
    counted = FieldType(Frequency(), SpaceSeparatedTokenizer(), scorable=True)
    counted.format.posting_size = 4
    schema = Schema(text=TEXT(stored=True), counted=counted)
    documents = [{"text": "aa " * 300, "counted": "a a b"}, *[{"text": "", "counted": ""}] * 300]
    documents.append({"text": "aa", "counted": "a"})
    with closing(by_whoosh(schema, documents, tmp_path)) as reference:
        assert everything(merged(schema, [built(schema, documents)])) == everything(reference)
    many = built(Schema(id=ID), [{"id": "a" if number % 66_000 == 0 else "b"} for number in range(66_001)])
    assert list(many.postings("id", "a").all_ids()) == [0, 66_000]


def test_a_segment_of_whooshs_own_can_be_merged(tmp_path):
    documents = [{"id": str(number), "text": "aa bb " * (number % 3 + 1), "tags": "cc"} for number in range(300)]
    with closing(by_whoosh(STOCK_FIELDS, documents, tmp_path)) as reference:
        result = everything(merged(STOCK_FIELDS, [reference]))
    assert result == everything(built(STOCK_FIELDS, documents))


def test_names_do_not_come_from_the_global_generator():
    state, names = random.getstate(), set()
    for _ in range(2):
        random.setstate(state)
        names.add(new_segment(1).segment_id())
    assert len(names) == 2
