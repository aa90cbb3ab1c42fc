"""index, search, info, check, delete, optimize and rebuild, as a user runs them."""

import gzip
import json
import os
import shutil
import sys

import pytest
import whoosh
from collections_on_disk import save
from command_line import run, run_process

TABLE = """ID,タイトル,本文,分類,年
1,金閣寺,京都の寺です。,寺,1397
2,銀閣寺,京都で二番目の寺。,寺,1490
3,案内,成田空港へ。,交通,1978
"""


@pytest.fixture(autouse=True)
def in_temporary_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    save(tmp_path / "docs" / "一覧.CSV", TABLE.encode("cp932"))


def on_index(*arguments, **options):
    return run(*arguments, "--index", "ix", **options)


def found(*arguments):
    return [hit["id"] for hit in on_index("search", *arguments, "--json").records]


def test_index_and_search_as_processes():
    indexed = run_process("index", "docs", "--index", "ix")
    assert (indexed.status, indexed.err) == (0, "") and indexed.out.startswith("3 added, 0 updated")
    (hit,) = run_process("search", "成田", "--index", "ix", "--json", env={"LC_ALL": "C"}).records
    assert (hit["id"], hit["title"], hit["snippet"], hit["marks"]) == ("3", "案内", "成田空港へ。", [[0, 2]])
    assert hit["score"] > 0 and hit["columns"]["分類"] == "交通" and hit["columns"]["type"] == "csv"


def test_worker_processes_print_nothing(tmp_path):
    save(tmp_path / "long.jsonl", [{"text": f"{number}番目の寺です。".ljust(210_000)} for number in range(2)])
    # Whoosh warns as it is compiled.
    shutil.copytree(whoosh.__path__[0], tmp_path / "fresh" / "whoosh", ignore=shutil.ignore_patterns("__pycache__"))
    uncompiled = {"PYTHONPATH": os.pathsep.join([str(tmp_path / "fresh"), *sys.path]), "PYTHONDONTWRITEBYTECODE": "1"}
    outcome = run_process("index", "long.jsonl", "--index", "ix", "--jobs", 2, env=uncompiled)
    assert (outcome.status, outcome.err) == (0, "") and "2 segments" in on_index("info").out


def test_index_says_what_it_chose_and_a_query_may_name_a_column():
    chosen = on_index("index", "docs", "--weight", "分類=2").out.splitlines()[1]
    assert chosen.endswith("id: ID; title: タイトル; text: 本文; also searched: 分類; only filtered and sorted: 年")
    assert found("京都 分類：寺 年:1400〜") == ["2"]
    assert "分類: 交通" in on_index("search", "交通").out
    assert "did you mean 分類?" in on_index("search", "分類名:寺").err
    assert found("本文:成田") == ["3"]


def test_related_documents_stand_apart_with_the_words_that_they_lack():
    on_index("index", "docs")
    shown = on_index("search", "京都の二番目")
    hits, related = shown.out.split("Related")
    assert "銀閣寺" in hits and "金閣寺" in related and "missing: 二番目" in related and "missing" not in hits
    assert (shown.status, shown.err) == (0, "1 hit, 1 related\n")
    assert on_index("search", "京都の二番目", "--no-related") == (0, hits, "1 hit\n")
    assert found("京都の二番目") == ["2"]


def test_a_slip_gets_a_suggestion_but_json_has_only_hits():
    on_index("index", "docs")
    shown = on_index("search", "kuukou")
    assert shown.status == 0 and "did you mean: 空港\n" in shown.err and "成田空港へ" in shown.out
    assert on_index("search", "kuukou", "--json") == (0, "", "")


def test_weak_hits_are_marked_and_can_be_left_out(tmp_path):
    save(tmp_path / "docs" / "通勤.txt", "東京都に住む。")
    on_index("index", "docs")
    assert ["weak match" in hit for hit in on_index("search", "京都").out.strip().split("\n\n")] == [False, False, True]
    shown = on_index("search", "京都", "--min-weight", 0.02)
    assert "東京都" not in shown.out and shown.err == "2 hits, 1 hidden by --min-weight\n"
    assert "from 0 to 1" in on_index("search", "京都", "--min-weight", 2).error


def test_words_must_be_adjacent_until_a_rebuild_says_otherwise():
    on_index("index", "docs", "--no-all-words")
    assert (found("京都の寺"), found("二番目の京都")) == (["1"], [])
    on_index("rebuild")
    assert found("二番目の京都") == []
    on_index("rebuild", "--all-words")
    assert found("二番目の京都") == ["2"]


def test_search_flags():
    on_index("index", "docs")
    assert found("京都", "二番目") == ["2"]
    assert found("京都", "-二番目") == ["1"] and "no option --jsno" in on_index("search", "京都", "--jsno").error
    assert found("成田の寺") == [] and sorted(found("成田の寺", "--any")) == ["1", "2", "3"]
    assert found("", "--sort", "-年", "--limit", 2) == ["3", "2"]
    assert found("", "--sort", "-年", "--limit", 2, "--page", 2) == ["1"]
    assert found("京都", "--where", "年>1400") == ["2"]
    assert on_index("search", "京都", "--count", "分類", "--json").records == [
        {"column": "分類", "value": "寺", "count": 2}
    ]
    shown = on_index("search", "京都", "--limit", 1, "--explain")
    assert (
        shown.out.startswith("1. 金閣寺") and "京都: 1 time, weight" in shown.out and shown.err == "1 to 1 of 2 hits\n"
    )
    assert on_index("search", "大阪") == (0, "", "0 hits\n")
    assert "no column '色'" in on_index("search", "京都", "--where", "色=赤").error


def test_a_skipped_file_is_named_and_sets_the_status(tmp_path):
    save(tmp_path / "docs" / "壊れた.txt", bytes(range(256)))
    save(tmp_path / "docs" / "写真.jpg", b"")
    outcome = on_index("index", "docs")
    assert outcome.status == 3 and "壊れた.txt is binary" in outcome.err and "1 .jpg" in outcome.err
    assert "1 skipped" in outcome.out and found("成田") == ["3"]
    assert on_index("index", "docs", "--exclude", "壊れた*").status == 0


def test_standard_input_adds_and_replaces_but_never_removes():
    on_index("index", "-", stdin=gzip.compress('{"id": "a", "text": "京都"}\n{"id": "b", "text": "京都"}'.encode()))
    on_index("index", "-", "--format", "csv", stdin="id,text\nb,奈良\n".encode("utf-16"))
    for _ in range(2):
        on_index("index", "-", stdin="大阪の話です。".encode("cp932"))
    assert (found("京都"), found("奈良"), len(found("大阪"))) == (["a"], ["b"], 1)
    assert on_index("delete", "--source", "-").out == "deleted 3 documents\n"


def test_documents_stay_text_on_a_terminal():
    on_index("index", "-", stdin=json.dumps({"id": "\x1b[2J", "title": "[bold]題\x1b]0;x\a", "text": "京都\x1b[31m"}))
    shown = on_index("search", "京都", "--explain").out
    assert "[bold]題" in shown and "\x1b" not in shown and "\a" not in shown


def test_the_fields_options_are_flags_and_rebuild_changes_them(tmp_path):
    files = {"--user-dictionary": "成田空港,ナリタクウコウ\n", "--synonyms": "空港, 飛行場\n", "--stop-words": "案内\n"}
    flags = [part for flag, content in files.items() for part in (flag, save(tmp_path / f"{flag[2:]}.txt", content))]
    flags += ["--theta", 0.8, "--floor", 1e-6, "--model", "ja", "--stop-tags", "助詞,助動詞", "--variants", "kanji"]
    for _ in range(2):
        assert on_index("index", "docs", *flags).status == 0
    assert on_index("info", "--json").records[0]["field_options"] == {
        **{"model": "ja", "theta": 0.8, "floor": 1e-6, "user_dictionary": 1, "synonyms": 1, "stop_words": 1},
        **{"stop_tags": ["助詞", "助動詞"], "variants": ["kanji"], "english": False, "all_words": True},
    }
    assert (found("飛行場"), found("案内"), found("きょうと")) == (["3"], [], [])
    assert "rebuild" in on_index("index", "docs", "--variants", "all").error
    cleared = [part for flag in (*files, "--stop-tags") for part in (flag, "none")]
    assert on_index("rebuild", *cleared, "--variants", "all", "--theta", "inf").out == "rebuilt 3 documents\n"
    assert (found("飛行場"), found("案内"), len(found("きょうと"))) == ([], ["3"], 2)
    assert on_index("info", "--json").records[0]["field_options"]["theta"] == "inf"


def test_upkeep(tmp_path):
    on_index("index", "docs")
    assert on_index("delete", "1").out == "deleted 1 document\n"
    assert "2 (1 deleted" in on_index("info").out
    assert on_index("optimize").status == 0
    (facts,) = on_index("info", "--json").records
    assert (facts["documents"], facts["deleted"], facts["sources"]) == (2, 0, [str(tmp_path / "docs")])
    assert on_index("check").out.startswith("ok")
    next(tmp_path.glob("ix/*.seg")).write_bytes(b"")
    assert "--repair" in on_index("check").error and "--repair" in on_index("search", "京都").error
    assert on_index("check", "--repair").status == 0
    assert on_index("index", "docs").out.startswith("3 added")


@pytest.mark.parametrize("command", ["search 京都", "info", "check", "delete 1", "optimize", "rebuild"])
def test_with_no_index_each_command_says_how_to_make_one(tmp_path, command):
    assert "whoosh-lattice index" in on_index(*command.split()).error
    assert not (tmp_path / "ix").exists()
