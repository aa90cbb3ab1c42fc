import math

import pytest
from collections_on_disk import changes, ranking, sample_records, save, stored
from whoosh import fields
from whoosh.index import open_dir
from whoosh.qparser import QueryParser

from indexer import Index, check_index, delete_documents, optimize_index, rebuild_index, update_index
from morph_analyzer.errors import InputError

QUERIES = ("京都", "雨 OR 猫", "の", "「です」")


def rankings(folder):
    with Index(folder) as index:
        return [ranking(index, query) for query in QUERIES]


def test_delete_by_id_path_and_source(docs, folder, monkeypatch):
    save(docs / "a.jsonl", [{"id": id_, "text": "文"} for id_ in "123"])
    for name in ("b.txt", "old/c.txt", "old/d.txt", "older/e.txt"):
        save(docs / name, "文")
    update_index(folder, docs)
    monkeypatch.chdir(docs)
    for wrong in ({"ids": ["1", "9"]}, {"ids": ["1"], "sources": ["ol"]}, {"sources": [""]}):
        with pytest.raises(InputError, match="nothing was deleted"):
            delete_documents(folder, **wrong)
    assert delete_documents(folder, ["1", "1", "b.txt"], sources="old") == 4
    assert dict(stored(folder)).keys() == {"2", "3", str(docs / "older" / "e.txt")}
    assert delete_documents(folder, sources=[docs]) == 3
    assert rankings(folder) == [[]] * 4 and Index(folder).info().sources == []


def test_optimize_frees_space_and_moves_no_hit(docs, folder, small_batches):
    records = sample_records(30)
    update_index(folder, save(docs / "a.jsonl", records))
    update_index(folder, save(docs / "a.jsonl", records[::3] + records[1::3]))
    before, expected = Index(folder).info(), rankings(folder)
    optimize_index(folder)
    after = Index(folder).info()
    assert before.segments > after.segments == 1 and before.deleted > after.deleted == 0 and before.bytes > after.bytes
    assert rankings(folder) == expected and check_index(folder) == []
    assert changes(update_index(folder, docs)) == (0, 0, 0, 20)


def test_rebuild_needs_no_source_and_equals_a_fresh_build(docs, folder, tmp_path):
    options = {"theta": math.inf, "user_dictionary": [{"surface": "京都の"}]}
    source = save(docs / "a.jsonl", sample_records(30))
    update_index(folder, source, field_options={"synonyms": [["猫", "寺"]]})
    update_index(tmp_path / "fresh", source, field_options={"synonyms": [["猫", "寺"]], **options})
    index, before = Index(folder), rankings(folder)
    document = index.document(sample_records()[0]["id"])
    moved = source.rename(tmp_path / "away")
    assert rebuild_index(folder, options) == 30
    assert rankings(folder) == rankings(tmp_path / "fresh") != before
    assert index.document(document.id) == document and index.info().field_options["theta"] == math.inf
    assert changes(update_index(folder, moved.rename(source))) == (0, 0, 0, 30)


def test_whooshs_own_searcher_and_writer_work_on_the_index(docs, folder):
    update_index(
        folder, save(docs / "a.jsonl", [{"id": "1", "text": "成田空港", "tag": "空"}, {"id": "2", "text": "寺"}])
    )
    whoosh_index = open_dir(folder)
    writer = whoosh_index.writer()
    writer.add_document(id="3", text="成田の寺")
    writer.commit(optimize=True)
    with whoosh_index.searcher() as searcher:
        assert {hit["id"] for hit in searcher.search(QueryParser("text", searcher.schema).parse("成田"))} == {"1", "3"}
    assert changes(update_index(folder, save(docs / "b.txt", "成田山").parent)) == (1, 0, 0, 2)
    for operation in (optimize_index, rebuild_index):
        operation(folder)
        results = Index(folder).search("成田", count="tag")
        assert (results.total, results.counts) == (3, {"tag": [("空", 1)]}) and check_index(folder) == []


def test_a_text_field_that_a_program_added_is_kept_and_searched(tmp_path):
    (tmp_path / "a.txt").write_text("京都の寺", "utf-8")
    update_index(tmp_path / "ix", tmp_path / "a.txt")
    with open_dir(tmp_path / "ix").writer() as writer:
        writer.add_field("note", fields.TEXT)
        writer.add_document(id="own", title="庭", text="奈良の庭", note="old stone garden")
    optimize_index(tmp_path / "ix")
    assert type(open_dir(tmp_path / "ix").schema["note"].format).__name__ == "Positions"
    with Index(tmp_path / "ix") as index:
        assert [hit.id for hit in index.search('note:"stone garden"').hits] == ["own"]
