"""What is offered while a user types. The sentences are model-written."""

import pytest
from small_index import build, scores

from morph_analyzer.search import completion
from morph_analyzer.whoosh import Keyword, LatticeField, complete

TEXTS = [
    "清水寺の舞台に立つ。",
    "朝の清水寺は静かだ。",
    "ＪＲで行く。JR東日本の駅だ。",
    "印刷の前にページ番号を入れる。",
    "ページの余白を決める。ページ数は多い。",
    "図書館で手紙を書いた。",
    "東京都千代田区に住む。",
    "ピボットテーブルを作る。",
    "アプリをインストールします。",
]


@pytest.fixture(scope="module", params=["ja", "ja-juman"])
def index(request):
    return build(TEXTS, segments=2, model=request.param)


def offered(index, typed):
    with index.searcher() as searcher:
        return complete(searcher, "body", typed)


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("きよみず", ["清水寺"]),
        ("きよみずで", ["清水寺"]),
        ("きよみずd", ["清水寺"]),
        ("清水で", ["清水寺"]),
        ("いんさt", ["印刷"]),
        ("insat", ["印刷"]),
        ("ページばん", ["ページ番号"]),
        ("ぺーじばん", ["ページ番号"]),
        ("図書か", ["図書館"]),
        ("jr", ["JR", "JR東日本"]),
        ("インス", ["インストール"]),
        ("東京都千", ["東京都千代田区"]),
        ("いんさk", []),
        ("書い", []),
        ("ます", []),
    ],
)
def test_whole_words_are_offered_as_they_are_written(index, typed, words):
    if typed.startswith("きよみず") and index.schema["body"].options["model"] == "ja-juman":
        pytest.skip("JUMAN's dictionary reads 清水 only as しみず")
    assert offered(index, typed) == words


def test_every_offer_for_every_keystroke_has_hits(index):
    typed = {text[start : start + size] for text in TEXTS for start in range(len(text)) for size in (1, 2, 4)}
    words = {word for each in typed for word in offered(index, each)}
    assert len(words) > 15
    assert all(scores(index, Keyword("body", word)) for word in words)


def test_a_field_that_is_not_stored_offers_folded_words():
    index = build(TEXTS, LatticeField())
    assert offered(index, "JR")[0] == "jr"
    assert offered(index, "ページばん") == offered(index, "ページb")[:1] == ["ページ番号"]


def test_a_stored_value_that_was_not_indexed_is_not_offered():
    index = build([])
    with index.writer() as writer:
        writer.add_document(body="印刷の方法", _stored_body="秘密の文書")
    assert offered(index, "いんさ") == ["印刷"]


def test_the_commonest_word_is_offered_when_few_can_be_looked_up(monkeypatch):
    monkeypatch.setattr(completion, "_MOST_LOOKUPS", 2)
    assert offered(build(["会社と家族と科学と価格。", "環境を守る。", "環境を調べる。"]), "か")[0] == "環境"
