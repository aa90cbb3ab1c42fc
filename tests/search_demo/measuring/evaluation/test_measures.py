import json

import pytest

from corpora import Sentence
from morph_analyzer.errors import InputError
from search_demo.measuring.evaluation.keywords import keyword_set, measure_keywords
from search_demo.measuring.evaluation.measure import every_nth
from search_demo.measuring.evaluation.ranking import Question, measure_ranking
from search_demo.measuring.evaluation.task import read_task

TAGS = {"n": ("名詞", "普通名詞"), "p": ("名詞", "地名"), "f": ("名詞", "形式名詞"), "x": ("助詞", "格助詞")}


def sentence(line):
    words, tags = zip(*(word.split("/") for word in line.split()), strict=True)
    return Sentence("".join(words), list(words), [TAGS[tag] for tag in tags], [], [])


def write_set(folder, judgments, corpus=None):
    corpus = corpus or [{"_id": "a", "title": "寺", "text": "京都の寺"}, {"_id": 2, "text": "東京の塔"}]
    (folder / "qrels").mkdir()
    (folder / "qrels" / "test.tsv").write_text(judgments)
    for name, records in ("corpus", corpus), ("queries", [{"_id": "q", "text": "寺"}, {"_id": "r", "text": "塔"}]):
        (folder / f"{name}.jsonl").write_text("\n".join(map(json.dumps, records)))
    return folder


def test_keywords_are_nouns_and_relevance_follows_gold_boundaries():
    lines = ["京都/p の/x こと/f", "東京/p 都/n の/x ＵＳＢ/n", "㍿/x 京/p 都/n"]
    documents, queries = keyword_set(map(sentence, lines))
    assert documents == ["京都のこと", "東京都のusb", "株式会社京都"]
    assert {query.text: (query.holders, query.relevant) for query in queries} == {
        "京都": ({0, 1, 2}, {0, 2}),
        "東京": ({1}, {1}),
        "京": ({0, 1, 2}, {2}),
        "都": ({0, 1, 2}, {1, 2}),
    }


def test_keyword_figures_worked_by_hand():
    documents, queries = keyword_set(map(sentence, ["京都/p", "東京/x 都/x", "京都/p へ/x", "きょうと/x"]))
    scores = measure_keywords(documents, queries, lambda text: [3, 1, 0])
    assert scores.figures == {"missed": 50, "accidental": 50, "other": 50, "map": 0.25}
    assert scores.misses == [("京都", "missed 1 of 2", "京都へ")]


def test_ranking_figure_worked_by_hand():
    questions = [Question("一", frozenset({0})), Question("四", frozenset({3, 5})), Question("圏外", frozenset({10}))]
    scores = measure_ranking([""] * 12, questions, lambda text: range(12))
    assert scores.figures == {"mrr": pytest.approx((1 + 1 / 4) / 3)}
    assert [miss.query for miss in scores.misses] == ["圏外", "四"]


def test_a_sample_takes_equal_steps():
    assert every_nth(range(10), 3) == [0, 3, 6, 9]
    assert every_nth(range(3), 5) == every_nth(range(3), 0) == [0, 1, 2]


def test_a_beir_folder_is_read_without_its_irrelevant_rows(tmp_path):
    task = read_task(write_set(tmp_path, "query-id\tcorpus-id\tscore\nq\ta\t2\nq\t2\t0\nr\t2\t1\n"))
    assert (task.kind, task.split, task.documents) == ("ranking", "test", ["寺\n京都の寺", "東京の塔"])
    assert task.queries == [("寺", {0}), ("塔", {1})]


@pytest.mark.parametrize(
    ("rows", "corpus", "message"),
    [
        ("q\tb\t1", None, "line 2: corpus.jsonl has no _id 'b'"),
        ("s\ta\t1", None, "line 2: queries.jsonl has no _id 's'"),
        ("q\ta\tNaN", None, "line 2: the score 'NaN'"),
        ("q\ta\t0", None, "no document is relevant"),
        ("q\ta\t1", [{"_id": "a", "text": "寺"}] * 2, "line 2: the _id 'a' occurs twice"),
        ("q\ta\t1", [{"_id": "a", "body": "寺"}], "line 1: a record needs"),
    ],
)
def test_a_faulty_beir_folder_is_refused(tmp_path, rows, corpus, message):
    with pytest.raises(InputError, match=message):
        read_task(write_set(tmp_path, f"query-id\tcorpus-id\tscore\n{rows}\n", corpus))


def test_a_missing_split_names_those_there_are(tmp_path):
    with pytest.raises(InputError, match=r"only test\.tsv"):
        read_task(write_set(tmp_path, ""), "dev")
