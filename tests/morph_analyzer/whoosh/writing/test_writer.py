"""LatticeWriter against Whoosh's own writer, as Whoosh's own reader and searcher see the two indexes."""

import datetime
import itertools
import os
import random
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from collections_on_disk import sample_records
from hypothesis import given, settings
from hypothesis import strategies as st
from whoosh import columns, fields, query, writing
from whoosh.analysis import StemmingAnalyzer
from whoosh.filedb.filestore import RamStorage, ReadOnlyError
from whoosh.index import LockError, create_in, open_dir

from morph_analyzer.errors import DamagedIndex, InputError
from morph_analyzer.whoosh import Keyword, LatticeField, LatticeWriter
from morph_analyzer.whoosh.codec.segment import LatticeSegment
from morph_analyzer.whoosh.writing import merger

WORDS = ["running", "runs", "walked", "walker", "temple", "temples", "garden", "river", "mountain", "rain"]
TINY = {"limitmb": 0.02}


def mixed_schema():
    schema = fields.Schema(
        id=fields.ID(stored=True, unique=True, sortable=True),
        text=fields.TEXT(StemmingAnalyzer(), stored=True, chars=True, spelling=True, vector=True),
        tags=fields.KEYWORD(scorable=True, field_boost=2.0),
        price=fields.NUMERIC(int, stored=True, sortable=True),
        day=fields.DATETIME(stored=True),
        sold=fields.BOOLEAN(stored=True),
        grams=fields.NGRAM(2, 3),
        extra=fields.STORED,
        kind=fields.COLUMN(columns.RefBytesColumn()),
    )
    schema.add("*_note", fields.TEXT(stored=True), glob=True)
    return schema


def mixed_documents(count, first=0):
    for number in range(first, first + count):
        chance = random.Random(number)
        optional = {
            "tags": " ".join(chance.sample(WORDS, 2)),
            "day": datetime.datetime(2024, 1, 1) + datetime.timedelta(hours=number),
            "sold": number % 3 == 0,
            "grams": chance.choice(WORDS),
            "extra": {"sizes": [number, (1.5, None)]},
            "a_note": chance.choice(WORDS),
            "_boost": 1.5,
            "_tags_boost": 0.25,
            "_stored_text": "something else",
        }
        yield {
            "id": str(number),
            "text": " ".join(chance.choices(WORDS, k=chance.randint(1, 40))),
            "price": chance.randrange(-50, 50),
            "kind": chance.choice(WORDS).encode(),
            **{name: value for name, value in optional.items() if chance.random() < 0.6},
        }


def written(schema, batches, make_writer=LatticeWriter, folder=None, **commit):
    index = create_in(folder, schema) if folder else RamStorage().create_index(schema)
    for batch in batches:
        writer = make_writer(index)
        for document in batch:
            writer.add_document(**document)
        writer.commit(**commit)
    return index


def stock(index):
    return index.writer()


def rows(matcher):
    found = []
    while matcher.is_active():
        found.append((matcher.id(), matcher.weight(), matcher.value() or b""))
        matcher.next()
    return found


def everything(index):
    with index.reader() as reader:
        numbers = list(reader.all_doc_ids())
        seen = {"stored": list(reader.all_stored_fields())}
        for name, field in reader.schema.items():
            if field.scorable:
                seen[name] = reader.field_length(name), [reader.doc_field_length(n, name) or 0 for n in numbers]
            if field.column_type:
                seen[name, "column"] = list(reader.column_reader(name))
            if field.vector:
                seen[name, "vectors"] = [reader.has_vector(n, name) and rows(reader.vector(n, name)) for n in numbers]
        for name, term in reader.all_terms():
            if name.startswith("spell_"):  # Whoosh lists all of these under document 0.
                seen[name, term] = True
                continue
            info = reader.term_info(name, term)
            summary = pytest.approx(info.weight(), 1e-6), info.doc_frequency(), info.min_id(), info.max_id()
            lengths = (info.min_length(), info.max_length()) if reader.schema[name].scorable else None
            seen[name, term] = rows(reader.postings(name, term)), summary, lengths, pytest.approx(info.max_weight())
        return seen


def ids(index):
    with index.reader() as reader:
        return [stored["id"] for _, stored in reader.iter_docs()]


def segments(index):
    with index.reader() as reader:
        return [leaf.segment() for leaf, _ in reader.leaf_readers()]


@pytest.fixture(scope="module")
def reference():
    return written(mixed_schema(), [mixed_documents(300)], stock)


@pytest.fixture(scope="module")
def ours():
    return written(mixed_schema(), [mixed_documents(300)])


@pytest.mark.parametrize("options", [{}, {"limitmb": 0.3}, {"limitmb": 0.3, "procs": 2}])
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_it_writes_what_whoosh_writes(reference, tmp_path, options):
    written(mixed_schema(), [mixed_documents(300)], lambda index: LatticeWriter(index, **options), tmp_path)
    assert everything(open_dir(tmp_path)) == everything(reference)
    assert [type(segment) for segment in segments(open_dir(tmp_path))] == [LatticeSegment]
    assert sorted(path.suffix for path in tmp_path.glob("*.*")) == [".seg", ".toc"]


def test_a_lattice_field_is_written_and_merged_as_whoosh_writes_it():
    schema = fields.Schema(id=fields.ID(stored=True), title=LatticeField(vector=True), text=LatticeField(stored=True))
    documents = [{name: record[name] for name in schema.names()} for record in sample_records(8)]
    documents += [{"id": "", "title": "", "text": ""}, {"id": "boosted", "text": "京都の寺", "_boost": 2.0}]
    expected = everything(written(schema, [documents], stock))
    assert everything(written(schema, [documents])) == expected
    assert everything(written(schema, [documents[:5], documents[5:]], optimize=True)) == expected


@pytest.mark.parametrize(
    "asked",
    [
        query.Term("text", "templ"),
        query.And([query.Term("text", "river"), query.Term("tags", "rain"), query.Not(query.Term("sold", "t"))]),
        query.Or([query.Term("text", "garden"), query.Term("a_note", "rain")]),
        query.Phrase("text", ["river", "rain"]),
        query.Prefix("text", "wal"),
        query.FuzzyTerm("tags", "gardem"),
        query.NumericRange("price", -5, 20),
        query.DateRange("day", datetime.datetime(2024, 1, 3), None),
        query.Every("grams"),
    ],
    ids=lambda asked: type(asked).__name__,
)
def test_whooshs_searcher_gives_the_same_hits_and_scores(reference, ours, asked):
    def hits(index, **options):
        with index.searcher() as searcher:
            results = searcher.search(asked, **options)
            return [(hit["id"], hit.score) for hit in results], results.groups() if "groupedby" in options else None

    assert hits(ours, limit=None)[0]
    for options in {"limit": None}, {"limit": 5}, {"sortedby": "price", "reverse": True}, {"groupedby": "kind"}:
        assert hits(ours, **options) == hits(reference, **options)


def test_spelling_and_key_terms(reference, ours):
    with reference.searcher() as expected, ours.searcher() as searcher:
        assert searcher.suggest("text", "runing") == expected.suggest("text", "runing") == ["running"]
        assert searcher.key_terms([3, 4], "text") == expected.key_terms([3, 4], "text")


def test_skipping_lands_where_stepping_does_and_bounds_hold(ours):
    with ours.reader() as reader:
        listed = [number for number, _, _ in rows(reader.postings("text", "run"))]
        assert len(listed) > 128
        for target in range(301):
            matcher = reader.postings("text", "run")
            matcher.skip_to(target)
            assert list(matcher.all_ids()) == [number for number in listed if number >= target]
            if matcher.is_active():
                length = reader.doc_field_length(matcher.id(), "text")
                assert matcher.block_min_length() <= length <= matcher.block_max_length()
                assert matcher.weight() <= matcher.block_max_weight()


def test_threads_share_a_reader(ours):
    def read(number):
        return (
            reader.stored_fields(number),
            reader.column_reader("id")[number],
            rows(reader.postings("id", str(number))),
        )

    with ours.reader() as reader, ThreadPoolExecutor(4) as pool:
        assert list(pool.map(read, [*range(300)] * 3)) == [*map(read, range(300))] * 3


@pytest.mark.parametrize("writers", [*itertools.product([stock, LatticeWriter], repeat=2)])
def test_either_writer_merges_the_segments_of_both(writers, monkeypatch):
    monkeypatch.setattr(merger, "CONVERSION_BYTES", 2000)
    schema = fields.Schema(**{name: field for name, field in mixed_schema().items() if "text" not in name})
    schema.add("text", fields.TEXT(stored=True, vector=True))
    documents = [{name: each[name] for name in each if name != "a_note"} for each in mixed_documents(30)]
    index = written(schema, [documents[:20]])
    with writers[0](index) as writer:
        writer.delete_by_term("id", "7")
        for document in documents[20:]:
            writer.add_document(**document)
    writers[1](index).commit(optimize=True)
    found, expected = everything(index), everything(written(schema, [documents[:7] + documents[8:]], stock))
    for name in schema.scorable_names() if stock in writers else ():
        found[name], expected[name] = found[name][1], expected[name][1]  # Whoosh's totals are of rounded lengths.
    assert found == expected


def test_a_segment_of_whooshs_with_a_spelling_field_is_converted():
    index = written(mixed_schema(), [mixed_documents(30)], stock)
    LatticeWriter(index).commit(optimize=True)
    with index.searcher() as searcher:
        assert isinstance(searcher.reader().segment(), LatticeSegment)
        assert searcher.suggest("text", "runing") == ["running"] and searcher.document(a_note="rain")


operations = st.tuples(st.sampled_from(["add", "update", "update", "delete"]), st.sampled_from("abcd"))
commits = st.sampled_from([{}, {"merge": False}, {"optimize": True}, {"mergetype": writing.OPTIMIZE}, None])


@settings(max_examples=40, deadline=None)
@given(st.lists(st.tuples(st.lists(operations, max_size=8), commits, st.booleans()), max_size=4))
def test_updates_and_deletions_follow_a_list(sessions):
    index = RamStorage().create_index(fields.Schema(id=fields.ID(stored=True, unique=True), version=fields.STORED))
    committed, versions = [], itertools.count()
    for steps, commit, multisegment in sessions:
        writer, old, new = LatticeWriter(index, limitmb=0.0005, multisegment=multisegment), committed, []
        for operation, id_ in steps:
            document = {"id": id_, "version": next(versions)}
            if operation != "add":
                old = [each for each in old if each["id"] != id_]
            if operation == "delete":
                writer.delete_by_term("id", id_)
                continue
            getattr(writer, f"{operation}_document")(**document)
            new = [each for each in new if operation == "add" or each["id"] != id_] + [document]
        if commit is None:
            writer.cancel()
        else:
            writer.commit(**commit)
            committed = old + new
        with index.reader() as reader:
            assert list(reader.all_stored_fields()) == committed
        assert len(index.storage.list()) == 1 + len(segments(index)) * bool(committed)


@pytest.mark.parametrize("procs", [1, 2])
@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_failed_document_spoils_nothing(procs):
    faults = [{"price": "many"}, {"unknown": "x"}, {"extra": object()}, {"kind": ["x"]}, {"tags": "\udc80"}]
    faults += [{"text": 5}, {"_text_boost": float("nan")}, {"id": "\udc80"}]
    index = RamStorage().create_index(mixed_schema())
    with LatticeWriter(index, procs, **TINY) as writer:
        for document, fault in zip(mixed_documents(len(faults)), faults, strict=True):
            writer.add_document(**document)
            with pytest.raises((ValueError, TypeError, fields.UnknownFieldError)):
                writer.update_document(**{**document, "text": "spoilt", **fault})
    assert everything(index) == everything(written(mixed_schema(), [mixed_documents(len(faults))], stock))


class Fragile(fields.TEXT):
    def index(self, value, **options):
        if value == "fail":
            raise RuntimeError("the analyzer failed")
        return super().index(value, **options)


@pytest.mark.filterwarnings("ignore:This process .* is multi-threaded")
def test_a_failure_in_another_process_commits_nothing(tmp_path):
    index = create_in(tmp_path, fields.Schema(id=fields.ID(stored=True), text=Fragile()))
    writer = LatticeWriter(index, 2, limitmb=0.001)
    for number in range(20):
        try:
            writer.add_document(id=str(number), text="fail" if number == 5 else "fine")
        except RuntimeError:
            continue
    with pytest.raises(RuntimeError, match="analyzer failed"):
        writer.commit()
    assert ids(index) == [] and not list(tmp_path.glob("*.seg*"))
    LatticeWriter(index).cancel()


def test_a_group_stays_in_one_segment():
    index = RamStorage().create_index(fields.Schema(id=fields.ID(stored=True), kind=fields.ID))
    with LatticeWriter(index, limitmb=0.0001, multisegment=True) as writer:
        for parent in "abc":
            with writer.group():
                writer.add_document(id=parent, kind="parent")
                for child in "12":
                    writer.add_document(id=parent + child)
    assert [segment.doc_count() for segment in segments(index)] == [3, 3, 3]
    with index.searcher() as searcher:
        nested = query.NestedParent(query.Term("kind", "parent"), query.Term("id", "b2"))
        assert [hit["id"] for hit in searcher.search(nested)] == ["b"]


def test_small_commits_are_merged_unless_told_not_to():
    schema, batches = fields.Schema(id=fields.ID(stored=True)), [[{"id": str(number)}] for number in range(30)]
    merged, apart = written(schema, batches), written(schema, batches, merge=False)
    assert len(segments(merged)) < 12 and len(segments(apart)) == 30 and ids(merged) == ids(apart)
    LatticeWriter(apart).commit(mergetype=writing.MERGE_SMALL)
    assert len(segments(apart)) < 30 and sorted(ids(apart)) == sorted(ids(merged))
    LatticeWriter(apart).commit(mergetype=writing.CLEAR)
    assert ids(apart) == []


def test_an_object_that_whoosh_pickled_is_never_lost():
    index = written(fields.Schema(id=fields.STORED), [[{"id": Path("a")}]], stock)
    for number in range(14):
        with LatticeWriter(index) as writer:
            writer.add_document(id=number)
    with pytest.raises(InputError, match=r"field 'id'.*Path cannot be stored"):
        LatticeWriter(index).commit(optimize=True)
    assert ids(index) == [Path("a"), *range(14)]


def test_fields_come_and_go_and_other_indexes_are_copied(reference):
    index = written(mixed_schema(), [mixed_documents(2, first=900)])
    with LatticeWriter(index) as writer, reference.reader() as other:
        writer.remove_field("extra")
        writer.add_field("body", LatticeField())
        writer.add_document(id="before", body="成田空港")
        with pytest.raises(writing.IndexingError, match="schema"):
            writer.remove_field("tags")
        writer.add_reader(other)
        writer.add_document(id="after")
        writer.update_document(id="after", body="成田山")
        writer.optimize = True
    assert ids(index) == ["900", "901", "before", *map(str, range(300)), "after"]
    with index.searcher() as searcher:
        assert {hit["id"] for hit in searcher.search(Keyword("body", "成田"))} == {"before", "after"}
        assert not any("extra" in stored for stored in searcher.reader().all_stored_fields())


def test_a_column_that_a_segment_has_no_value_for_keeps_its_numbers():
    schema = fields.Schema(name=fields.ID(sortable=True), other=fields.ID)
    with written(schema, [[{"name": "a"}], [{"other": "x"}], [{"name": "c"}]]).reader() as reader:
        assert [reader.column_reader("name")[number] for number in range(3)] == ["a", "", "c"]


def test_the_lock_is_whooshs_and_is_released_after_a_full_disk(tmp_path, monkeypatch):
    index = written(mixed_schema(), [mixed_documents(2)], folder=tmp_path)
    before, writer = sorted(tmp_path.iterdir()), LatticeWriter(index)
    for second in stock, LatticeWriter:
        with pytest.raises(LockError):
            second(index)
    writer.update_document(id="0")
    with monkeypatch.context() as patch, pytest.raises(OSError, match="full"):
        patch.setattr(os, "fsync", lambda descriptor: (_ for _ in ()).throw(OSError("full")))
        writer.commit()
    assert sorted(tmp_path.iterdir()) == before and ids(index) == ["0", "1"]
    with pytest.raises(writing.IndexingError, match="closed"):
        writer.add_document(id="2")
    LatticeWriter(index).cancel()
    with pytest.raises(ReadOnlyError):
        LatticeWriter(open_dir(tmp_path, readonly=True))


@pytest.mark.skipif(not Path("/proc/self/maps").exists(), reason="needs Linux's list of mapped files")
def test_closing_unmaps_the_files(tmp_path):
    schema = fields.Schema(id=fields.ID(stored=True, sortable=True), text=LatticeField(stored=True))
    index = written(schema, [[{"id": "1", "text": "京都の寺"}]] * 2, folder=tmp_path, optimize=True)
    with index.searcher() as searcher:
        assert searcher.search(Keyword("text", "京都"), sortedby="id")[0]["id"] == "1"
        assert str(tmp_path) in Path("/proc/self/maps").read_text()
    assert str(tmp_path) not in Path("/proc/self/maps").read_text()


def test_a_swapped_file_or_an_altered_list_of_deletions_is_noticed():
    index = written(fields.Schema(id=fields.ID(stored=True)), [[{"id": "a"}], [{"id": "b"}]])
    files, (first, second) = index.storage.files, segments(index)
    files[first.filename] = files[second.filename]
    with pytest.raises(DamagedIndex, match="not the segment"):
        index.reader()
    with pytest.raises(DamagedIndex, match="checksum"):
        second.__setstate__((*second.__getstate__()[:-1], bytes(4)))


def test_names_do_not_come_from_the_global_generator():
    state, names = random.getstate(), set()
    for _ in range(2):
        random.setstate(state)
        names.add(LatticeSegment("MAIN").segment_id())
    assert len(names) == 2
