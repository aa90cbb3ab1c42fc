"""Ordinary accidents delete no document, and no file vanishes without a word."""

import gzip
import shutil

import pytest
from collections_on_disk import changes, save, stored, texts

from indexer import ReadOptions, update_index
from indexer.sources import reading

TABLES = {
    "csv": "id,text,分類\n1,一,寺\n2,二,庭\n",
    "tsv": "text\n一\n二\n",
    "json": '[{"id": 1, "message": "一"}, {"id": 2, "message": "二"}]',
    "jsonl": '{"text": "一"}\n{"text": "二"}\n',
}
FAILED_EXPORTS = [
    "\ufeff",
    b"\xff\xfe",
    "\r\n",
    "ERROR: connection refused",
    "エラーが発生しました。\n管理者に連絡してください。\n",
    'Traceback (most recent call last):\n  File "export.py", line 1\nKeyError: 1\n',
    "<!DOCTYPE html>\n<html>\n" + "<p>503</p>\n" * 300,
    "<h1>Bad Gateway</h1>\n<p>Try again</p>\n",
    '{"message": "Internal Server Error"}',
    '{"name": "Error", "message": "timeout"}',
    '{"error": {"code": 500}}',
    "{}",
    "null",
    gzip.compress(b""),
    b"PK\x05\x06" + bytes(18),
]


@pytest.mark.parametrize("extension", TABLES)
def test_a_failed_export_is_named_and_keeps_its_documents(docs, folder, extension):
    path = docs / f"a.{extension}"
    update_index(folder, save(path, TABLES[extension]))
    for content in FAILED_EXPORTS:
        summary = update_index(folder, save(path, content))
        assert changes(summary) == (0, 0, 0, 0) and str(path) in summary.skipped[0], content
    assert changes(update_index(folder, save(path, TABLES[extension]))) == (0, 0, 0, 2)


@pytest.mark.parametrize(
    ("extension", "content", "left"),
    [("csv", "id,text,分類\n", []), ("json", "[]\n", []), ("tsv", "番号\t本文\n7\t七\n", ["七"])],
)
def test_a_table_that_really_loses_its_rows_says_so(docs, folder, extension, content, left):
    update_index(folder, save(docs / f"a.{extension}", TABLES[extension]))
    summary = update_index(folder, save(docs / f"a.{extension}", content))
    assert not summary.skipped and texts(folder) == left
    assert f"a.{extension}: removed 2 of its 2 documents" in summary.notes[-1]


def test_a_table_that_is_cut_short_while_it_is_read_keeps_its_documents(docs, folder, monkeypatch):
    update_index(folder, save(docs / "a.csv", TABLES["csv"]))
    save(docs / "a.csv", TABLES["csv"], age=60)
    read_table = reading.read_table

    def cutting_short(*arguments, **options):
        save(docs / "a.csv", "id,text,分類\n1,一,寺\n")
        return read_table(*arguments, **options)

    monkeypatch.setattr(reading, "read_table", cutting_short)
    summary = update_index(folder, docs)
    assert summary.total == 2 and "a.csv changed during this run" in summary.skipped[0]


def test_a_source_that_loses_most_of_its_documents_says_so(docs, folder):
    paths = [save(docs / f"{number}.txt", "文") for number in range(6)]
    update_index(folder, docs)
    for doomed, expected in ((paths[:2], []), (paths[2:5], [f"{docs}: removed 3 of its 4 documents"])):
        for path in doomed:
            path.unlink()
        assert [note.partition(",")[0] for note in update_index(folder, docs).notes] == expected


def test_an_empty_mount_point_inside_a_source_deletes_nothing(docs, folder):
    save(docs / "usb" / "sub" / "a.txt", "一")
    (docs / "always empty").mkdir()
    update_index(folder, docs)
    shutil.rmtree(docs / "usb" / "sub")
    summary = update_index(folder, docs)
    assert summary.total == 1 and [problem.split()[0] for problem in summary.skipped] == [str(docs / "usb")]
    (docs / "usb").rmdir()
    assert changes(update_index(folder, docs)) == (0, 0, 1, 0)


@pytest.mark.parametrize("content", [bytes(range(256)), "", "id,text\n2,二\n3,三\n"], ids=["binary", "empty", "grown"])
def test_an_id_stays_with_its_first_owner(docs, folder, content):
    save(docs / "a.csv", "id,text\n1,一\n")
    update_index(folder, save(docs / "b.csv", "id,text\n2,二\n").parent)
    save(docs / "a.csv", "id,text\n1,一\n2,弐\n")
    summary = update_index(folder, save(docs / "b.csv", content).parent)
    assert not summary.updated and {("2", "二"), (f"{docs / 'a.csv'}#2", "弐")} <= set(stored(folder))


def test_rows_that_change_places_keep_their_ids(docs, folder):
    for first, second in (("1,一", "2,二"), ("2,二", "1,一")):
        save(docs / "a.csv", f"id,text\n{first}\n")
        summary = update_index(folder, save(docs / "b.csv", f"id,text\n{second}\n").parent)
    assert changes(summary) == (0, 2, 0, 0) and stored(folder) == [("1", "一"), ("2", "二")]


def test_a_file_that_gives_no_document_is_named(docs, folder):
    contents = {"a.txt": "\n", "b.csv": "id,text\n", "c.json": "[]", "d.jsonl": "", "e.md": ""}
    paths = [str(save(docs / name, content)) for name, content in contents.items()]
    assert [note.partition(" holds no text")[0] for note in update_index(folder, docs).notes] == paths


def test_a_cell_that_is_a_usual_column_name_does_not_make_its_row_the_header(docs, folder):
    assert update_index(folder, save(docs / "a.csv", "用語,意味\n猫,動物\n記事,新聞の文\n犬,動物\n")).total == 3


def test_full_rows_above_the_header_are_named(docs, folder):
    summary = update_index(folder, save(docs / "a.csv", "用語,類語\n猫,ネコ\n題名,記事\n犬,イヌ\n"))
    assert "line 3 is taken as the header, which leaves out lines 1, 2" in summary.notes[0]


@pytest.mark.parametrize("message", ["ERROR: connection lost", "ERROR: lost, try again", "接続が切れました"])
def test_a_header_over_a_message_is_a_failed_export(docs, folder, message):
    update_index(folder, save(docs / "a.csv", TABLES["csv"]))
    summary = update_index(folder, save(docs / "a.csv", f"id,text,分類\n{message}\n"))
    assert texts(folder) == ["一", "二"] and "failed export" in summary.skipped[0]


def save_sheet(path, *rows):
    book = pytest.importorskip("openpyxl").Workbook()
    for row in rows:
        book.active.append(row.split(","))
    book.save(path)
    return path


@pytest.mark.parametrize("message", ["Error: timeout", "接続が切れました"])
def test_a_workbook_that_has_become_a_message_is_a_failed_export(docs, folder, message):
    update_index(folder, save_sheet(docs / "a.xlsx", *TABLES["csv"].split()))
    summary = update_index(folder, save_sheet(docs / "a.xlsx", message))
    assert texts(folder) == ["一", "二"] and "failed export" in summary.skipped[0]


def test_a_list_that_is_taken_for_one_document_is_named(docs, folder):
    summary = update_index(folder, save_sheet(docs / "a.xlsx", "氏名,内線", "山田,101", "佐藤,102"))
    assert summary.total == 1 and "indexed as one document" in summary.notes[0]
    by_name = ReadOptions(title_column="氏名")
    assert update_index(folder, docs / "a.xlsx", reading=by_name).total >= 2
