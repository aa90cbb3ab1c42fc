"""Incremental runs, on both stores."""

import os
import shutil
import sys
from pathlib import Path

import pytest
from collections_on_disk import changes, ranking, sample_records, save, stored, texts
from hypothesis import given, settings
from hypothesis import strategies as st
from whoosh.index import open_dir

from indexer import Index, ReadOptions, delete_documents, update_index
from indexer.sources import isolation, reading
from morph_analyzer.errors import InputError


@pytest.fixture
def folder(new_place):
    return new_place()


def row(id_, text, **columns):
    return {"id": id_, "text": text, **columns}


def test_a_run_adds_replaces_and_removes(docs, folder):
    for name in "abc":
        save(docs / f"{name}.txt", f"{name}の文")
    save(docs / "rows.jsonl", [row("1", "一"), row("2", "二"), row("3", "三"), row("4", "四", tag="旧")])
    assert changes(update_index(folder, docs)) == (7, 0, 0, 0)
    save(docs / "a.txt", "新しい文")
    (docs / "b.txt").unlink()
    save(docs / "rows.jsonl", [row("5", "五"), row("1", "一"), row("2", "弐"), row("4", "四", tag="新")])
    summary = update_index(folder, docs)
    assert (changes(summary), summary.total) == ((1, 3, 2, 2), 6)
    assert texts(folder) == sorted(["新しい文", "cの文", "一", "弐", "四", "五"])


@pytest.mark.folder_only("it lists the folder")
def test_an_unchanged_file_is_not_opened_and_nothing_is_written(docs, folder, monkeypatch):
    update_index(folder, save(docs / "rows.jsonl", sample_records(5)))
    before = sorted(folder.iterdir())
    monkeypatch.setattr(isolation, "open_source", None)
    monkeypatch.chdir(docs)
    assert changes(update_index(folder, "rows.jsonl")) == (0, 0, 0, 5)
    assert sorted(folder.iterdir()) == before


@pytest.mark.folder_only("on a server, a document keeps the date with which it was sent")
def test_a_file_saved_again_is_not_analysed_again_but_has_its_new_date(docs, folder, monkeypatch):
    update_index(folder, save(docs / "a.txt", "京都"))
    monkeypatch.setattr("indexer.segments.SegmentBuilder", None)
    for year, seconds in (("2001", 1e9), ("2017", 1.5e9)):
        os.utime(docs / "a.txt", (seconds, seconds))
        assert changes(update_index(folder, docs)) == (0, 0, 0, 1)
        assert Index(folder).search("京都", where=f"date={year}").total == 1


@pytest.mark.folder_only("Whoosh opens only folders")
def test_whooshs_own_writer_keeps_the_dates_of_files_that_were_saved_again(docs, folder):
    update_index(folder, save(docs / "a.txt", "京都"))
    os.utime(docs / "a.txt", (1e9, 1e9))
    for id_ in "12":
        update_index(folder, docs)
        with open_dir(folder).writer() as writer:
            writer.add_document(id=id_, text="奈良")
        assert Index(folder).search("京都", where="date=2001").total == 1
    update_index(folder, save(docs / "b.txt", "大阪"))
    assert Index(folder).search("京都", where="date=2001").total == 1


@pytest.mark.parametrize("name", ["~memo.txt", "~root", "~下書き/a.txt"])
def test_a_name_may_start_with_a_tilde(docs, folder, monkeypatch, name):
    save(docs / name, "京都")
    monkeypatch.chdir(docs)
    assert "~nobody here" in update_index(folder, [name, "~nobody here"]).skipped[0]
    assert stored(folder) == [(str(docs / name), "京都")]


def test_a_change_that_keeps_the_size_and_the_time_is_seen(docs, folder):
    path = save(docs / "a.txt", "京都", age=0)
    status = path.stat()
    update_index(folder, docs)
    path.write_text("奈良", "utf-8")
    os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))
    update_index(folder, docs)
    assert texts(folder) == ["奈良"]


def test_other_reading_options_apply_to_unchanged_files(docs, folder):
    update_index(folder, save(docs / "a.csv", "id,text,注\n1,本,脚\n"))
    update_index(folder, docs, reading=ReadOptions(text_columns=["注"]))
    assert stored(folder) == [("1", "脚")]


def test_a_better_reader_reads_the_files_of_its_format_again_and_no_others(docs, folder, monkeypatch):
    save(docs / "a.txt", "一")
    update_index(folder, save(docs / "b.md", "二").parent)
    monkeypatch.setattr(reading, "read_text", lambda *_, **__: "改")
    assert changes(update_index(folder, docs)) == (0, 0, 0, 2)
    monkeypatch.setitem(reading.READER_VERSIONS, "text", 1000)
    assert changes(update_index(folder, docs)) == (0, 1, 0, 1)
    assert stored(folder) == [(str(docs / "a.txt"), "改"), (str(docs / "b.md"), "二")]


def test_another_source_keeps_the_first(docs, folder):
    update_index(folder, save(docs / "one" / "a.txt", "一").parent)
    update_index(folder, save(docs / "one more" / "a.txt", "二").parent)
    update_index(folder, docs / "one")
    assert texts(folder) == ["一", "二"]


@pytest.mark.parametrize("leaves_folder", [False, True])
@pytest.mark.parametrize("sources", [["mnt"], ["mnt/**/*.txt"], ["", "mnt"]])
def test_an_unmounted_drive_deletes_nothing(docs, folder, sources, leaves_folder):
    save(docs / "mnt" / "sub" / "a.txt", "一")
    save(docs / "b.md", "二")
    before = update_index(folder, [docs / source for source in sources]).total
    shutil.rmtree(docs / "mnt" / "sub" if leaves_folder else docs / "mnt")
    summary = update_index(folder, [docs / source for source in sources])
    assert summary.total == before and "mnt" in summary.skipped[0]


def test_a_link_to_a_missing_folder_deletes_nothing(docs, folder, tmp_path):
    (docs / "drive").symlink_to(save(tmp_path / "drive" / "a.txt", "一").parent)
    update_index(folder, docs)
    shutil.rmtree(tmp_path / "drive")
    assert update_index(folder, docs).total == 1


def test_a_folder_that_cannot_be_listed_deletes_nothing(docs, folder, monkeypatch):
    save(docs / "private" / "a.txt", "一")
    update_index(folder, docs)
    iterdir = Path.iterdir

    def refusing(path):
        if path.name == "private":
            raise PermissionError(13, "Permission denied")
        return iterdir(path)

    monkeypatch.setattr(Path, "iterdir", refusing)
    summary = update_index(folder, docs)
    assert summary.total == 1 and "private: Permission denied" in summary.skipped[0]


def test_a_file_leaves_when_no_source_has_it(docs, folder):
    for name in ("a.txt", "b.txt", "c.txt", "d.md"):
        save(docs / name, name)
    update_index(folder, [docs, docs / "a.txt"])
    update_index(folder, docs, reading=ReadOptions(exclude=["a.*", "b.*"]))
    assert texts(folder) == ["a.txt", "c.txt", "d.md"]
    (docs / "a.txt").unlink()
    update_index(folder, docs / "*.txt")
    assert texts(folder) == ["b.txt", "c.txt", "d.md"]


def test_a_file_that_turns_unreadable_keeps_its_documents_and_is_named_each_time(docs, folder):
    save(docs / "a.txt", "一")
    save(docs / "b.jsonl", [row("2", "二"), row("3", "三")])
    update_index(folder, docs)
    save(docs / "a.txt", bytes(range(256)))
    save(docs / "b.jsonl", '{"id": "2", "text": "二\n{"id": "3", "text": "参"}')
    for _ in range(2):
        first, second = update_index(folder, docs).skipped
        assert "a.txt" in first and "b.jsonl, line 1" in second
        assert texts(folder) == sorted("一二参")


def test_an_export_that_failed_deletes_nothing(docs, folder):
    update_index(folder, save(docs / "a.csv", "text\n一\n"))
    summary = update_index(folder, save(docs / "a.csv", ""))
    assert summary.total == 1 and "has become empty" in summary.skipped[0]
    assert update_index(folder, save(docs / "a.csv", "text\n")).total == 0


def test_rows_without_ids_keep_theirs_when_others_come(docs, folder):
    save(docs / "a.csv", "text\n一\n二\n二\n")
    save(docs / "b.csv", "text\n一\n")
    update_index(folder, docs)
    before = set(stored(folder))
    assert len(before) == 4 and all(id_.startswith(str(docs)) for id_, _ in before)
    save(docs / "a.csv", "text\n零\n二\n一\n二\n")
    assert changes(update_index(folder, docs)) == (1, 0, 0, 4)
    assert before < set(stored(folder))


def test_an_id_repeated_in_one_file_is_reported_and_not_doubled(docs, folder):
    save(docs / "a.jsonl", [row("1", "一"), *[row("1", "壱")] * 30])
    for _ in range(2):
        skipped = update_index(folder, docs).skipped
        assert "line 2: repeated id '1'" in skipped[0] and "10 more" in skipped[-1] and len(skipped) == 21
        assert stored(folder) == [("1", "一")]


def test_an_id_that_another_file_has_is_reported_and_loses_nothing(docs, folder):
    update_index(folder, save(docs / "b.jsonl", [row("1", "一")]))
    (note,) = update_index(folder, save(docs / "a.jsonl", [row("1", "壱")])).notes
    assert "repeated id '1'" in note and "b.jsonl" in note
    for name, text in (("a.jsonl", "壱"), ("b.jsonl", "一")):
        save(docs / name, [row("1", text)], age=60)
    assert changes(update_index(folder, docs)) == (0, 0, 0, 2)
    assert dict(stored(folder)) == {"1": "一", f"{docs / 'a.jsonl'}#1": "壱"}


def test_tables_that_all_count_from_one_get_one_warning_each(docs, folder):
    for name in "ab":
        save(docs / f"{name}.csv", "番号,本文\n" + "".join(f"{number},文\n" for number in range(1, 31)))
    summary = update_index(folder, docs)
    assert summary.total == 60 and len(summary.notes) == 1 and summary.notes[0].endswith("likewise 29 more")


@pytest.mark.parametrize("content", [[row("1", "一"), row("2", "二")], bytes(range(256))], ids=["grown", "unreadable"])
def test_a_new_file_takes_no_id_from_one_that_has_changed(docs, folder, content):
    update_index(folder, save(docs / "b.jsonl", [row("1", "一")]))
    save(docs / "a.jsonl", [row("1", "壱")])
    save(docs / "b.jsonl", content)
    update_index(folder, docs)
    assert {("1", "一"), (f"{docs / 'a.jsonl'}#1", "壱")} <= set(stored(folder))


@pytest.mark.folder_only("it moves the folder")
def test_an_index_that_is_moved_and_sources_spelled_otherwise_change_nothing(docs, folder, tmp_path, monkeypatch):
    save(docs / "sub" / "a.txt", "一")
    update_index(folder, save(docs / "b.txt", "二").parent)
    moved = shutil.move(folder, docs / "sub" / "index")
    (tmp_path / "link").symlink_to(docs)
    monkeypatch.chdir(docs / "sub")
    for source in ("..", f"{docs}/", "../../link", "../**/*.txt"):
        assert changes(update_index(moved, source)) == (0, 0, 0, 2)
    (docs / "b.txt").rename("c.txt")
    assert changes(update_index(moved, "../../link")) == (1, 0, 1, 1)


def test_columns_of_several_files_filter_as_one(docs, folder):
    save(docs / "a.csv", "text,Category,Type\n一,寺,質問\n")
    save(docs / "b.csv", "text,category\n二,寺\n")
    update_index(folder, docs)
    with Index(folder) as index:
        assert [index.search("", where=where).total for where in ("category=寺", "file_type=csv", "type=質問")] == [
            2,
            2,
            1,
        ]


def test_a_row_that_moves_keeps_its_id(docs, folder):
    save(docs / "b.jsonl", [row("1", "一"), row("2", "二")])
    update_index(folder, docs)
    save(docs / "a.jsonl", [row("1", "一")])
    (docs / "b.jsonl").unlink()
    save(docs / "c.jsonl", [row("2", "二")])
    assert not update_index(folder, docs).notes
    assert stored(folder) == [("1", "一"), ("2", "二")]


def test_a_deleted_document_comes_back_from_its_source(docs, folder):
    update_index(folder, save(docs / "a.jsonl", [row("1", "一"), row("2", "二")]))
    delete_documents(folder, "1")
    assert changes(update_index(folder, docs)) == (1, 0, 0, 1)


def test_a_bad_document_leaves_the_others_as_they_are(docs, folder):
    wide = {str(number): 1 for number in range(1001)}
    rows = [
        row("1", "京都"),
        row("x" * 5000, "奈良"),
        row("3", "奈良", **wide),
        row("4", "a" * 5_000_001),
        row("5", "大阪"),
    ]
    save(docs / os.fsdecode("記事.jsonl".encode("cp932")), rows)
    summary = update_index(folder, docs)
    assert [problem.count("over the limit") for problem in summary.skipped] == [1, 1, 1]
    assert stored(folder) == [("1", "京都"), ("5", "大阪")]
    assert Index(folder).search("奈良").total == 0


def test_the_field_options_of_the_first_run_hold(docs, folder):
    update_index(folder, save(docs / "a.txt", "空港"), field_options={"synonyms": [["空港", "飛行場"]]})
    update_index(folder, save(docs / "b.txt", "成田の空港"))
    update_index(folder, docs, field_options={"synonyms": [["空港", "飛行場"]], "theta": 1})
    assert Index(folder).search("飛行場").total == 2
    with pytest.raises(InputError, match=r"another theta setting.*rebuild"):
        update_index(folder, docs, field_options={"theta": 0.5})


def test_progress_rises_to_the_size_of_the_sources(docs, folder, small_batches):
    size = save(docs / "a.jsonl", sample_records(20)).stat().st_size + save(docs / "b.txt", b"\0" * 99).stat().st_size
    calls = []
    update_index(folder, docs, progress=lambda *call: calls.append(call))
    assert calls == sorted(calls) and (calls[0], calls[-1]) == ((0, size), (size, size))


@pytest.mark.folder_only("it counts the segments, and compares exact scores with a folder's")
def test_many_runs_rank_as_one_does(docs, folder, tmp_path):
    records = sample_records(30)
    for count in range(2, 31, 2):
        update_index(folder, save(docs / "a.jsonl", [*records[: count - 1], {**records[count - 1], "text": "京都"}]))
    update_index(tmp_path / "fresh", docs)
    assert Index(folder).info().segments < 12
    for query in ("京都", "の"):
        assert sorted(ranking(Index(folder), query)) == sorted(ranking(Index(tmp_path / "fresh"), query)) != []


tables = st.dictionaries(st.sampled_from(["1", "2", "3", ""]), st.sampled_from("一二三"), max_size=4)


@settings(max_examples=15)
@given(st.lists(st.dictionaries(st.sampled_from("abc"), tables, min_size=1), min_size=2, max_size=4))
def test_after_any_history_the_index_holds_exactly_the_sources(tmp_path_factory, history):
    root = tmp_path_factory.mktemp("history")
    previous = {}
    for files in history:
        for name in previous.keys() - files.keys():
            (root / "docs" / f"{name}.csv").unlink()
        for name, table in files.items():
            if table != previous.get(name):
                lines = [f"{id_},{name}{text}\n" for id_, text in table.items()]
                save(root / "docs" / f"{name}.csv", "".join(["id,text\n", *lines]))
        assert not update_index(root / "index", root / "docs").skipped
        assert texts(root / "index") == sorted(name + text for name, table in files.items() for text in table.values())
        assert len(dict(stored(root / "index"))) == sum(map(len, files.values()))
        previous = files


@settings(max_examples=15)
@given(st.lists(st.text() | st.sampled_from(["<title>", "---\n", "a: [", "\0", '"', ",", "\n", "{", "本文", "。"])))
def test_no_content_stops_a_run(tmp_path_factory, pieces):
    root, content = tmp_path_factory.mktemp("junk"), "".join(pieces)
    for extension in ("txt", "md", "html", "csv", "json", "jsonl", "pdf"):
        save(root / "docs" / f"a.{extension}", content)
    save(root / "docs" / "b.jsonl", [{"id": content, "title": content, "text": content, f"x{content}": content}])
    save(root / "docs" / "z.txt", "最後の文")
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(sys, "frozen", True, raising=False)  # Or each example would start a process for its PDF.
        update_index(root / "index", root / "docs")
    assert "最後の文" in texts(root / "index")
