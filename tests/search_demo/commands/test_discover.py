import csv

import pytest
from command_line import run

from morph_analyzer import Analyzer

LINES = [
    "=ヌポリャンゴを買った。",
    "新しいヌポリャンゴが届いた。",
    "駅でヌポリャンゴに会う。",
    "店の名前をグモった。",
    "何でもグモらないでほしい。",
    "株式会社の会議に出る。",
    "あの株式会社は大きい。",
    "ゾピュヘンダは一度だけ。",
    "ゾピュヘンダは一度だけ。",
]


@pytest.fixture
def documents(tmp_path):
    (tmp_path / "documents").mkdir()
    (tmp_path / "documents/one.txt").write_text("\n\n".join(LINES[:2]), "cp932")
    (tmp_path / "documents/rest.csv").write_text("\n".join(["本文", *LINES[2:]]), "utf-8")
    return tmp_path / "documents"


def listed(outcome):
    return {row["surface"]: row for row in csv.DictReader(outcome.out.splitlines())}


@pytest.mark.parametrize("model", ["ja", "ja-juman"])
def test_new_words_are_listed_with_counts_and_examples(documents, model):
    rows = listed(run("discover", documents, "--model", model))
    assert {surface: row["count"] for surface, row in rows.items()} == {"ヌポリャンゴ": "3", "グモる": "2"}
    assert rows["ヌポリャンゴ"]["example"] == "'=ヌポリャンゴを買った。"


@pytest.mark.parametrize("name", ["words.csv", "words.tsv"])
def test_the_list_loads_as_it_is_and_its_words_are_not_listed_again(documents, tmp_path, name):
    assert run("discover", documents, "--output", tmp_path / name).status == 0
    words = Analyzer(user_dictionary=tmp_path / name).tokenize("ヌポリャンゴをグモります")
    assert [(word.lemma, word.is_unknown) for word in words[::2]] == [("ヌポリャンゴ", False), ("グモる", False)]
    assert list(listed(run("discover", documents, "--user-dictionary", tmp_path / name, "--min-count", 1))) == [
        "ゾピュヘンダ"
    ]


def test_an_unreadable_file_is_skipped_and_an_input_is_never_overwritten(documents):
    (documents / "bad.json").write_text("{", "utf-8")
    outcome = run("discover", documents)
    assert (outcome.status, "bad.json" in outcome.err, len(listed(outcome))) == (3, True, 2)
    assert "would be lost" in run("discover", documents, "--output", documents / "rest.csv").error
