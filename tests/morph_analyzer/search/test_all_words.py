"""A run of text as people type it, and exclusion. The texts are model-written."""

import pickle
import random

import pytest
from small_index import build, found, scores
from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage
from whoosh.qparser import QueryParser

from morph_analyzer import InputError
from morph_analyzer.search.language.required_words import required_words
from morph_analyzer.whoosh import AllWords, AnyWords, ExactPhrase, Keyword, LatticeField, LatticeParser, find_matches

PARSERS = [QueryParser, LatticeParser]


@pytest.mark.parametrize(
    "divided",
    [
        *("セル|結合", "研究者|名簿", "25条|改正", "a-1234|在庫", "node.js|入門", "令和5年|予算", "3万円|予算"),
        *("若葉2-7-15|地図", "東京都港区|天気", "tシャツ|洗濯", "2024年4月1日|会議"),
    ],
)
@pytest.mark.parametrize("model", ["ja", "ja-juman"])
def test_names_numbers_codes_and_addresses_stay_whole(divided, model):
    words = required_words(LatticeField(model=model).language, divided.replace("|", "の")).words
    assert "|".join(word.text.folded for word in words) == divided


@pytest.mark.parametrize(
    ("typed", "required"),
    [
        ("セルについて", "セル"),
        ("印刷に関する設定", "印刷|設定"),
        ("日本における仏教", "日本|仏教"),
        ("地震による被害", "地震|被害"),
        ("変更に対する保護", "変更|保護"),
        ("画像として保存", "画像|保存"),
        ("表の作り方", "表|作り"),
        ("印刷のやり方を教えてください", "印刷"),
        ("目次を作る方法を知りたい", "目次|作る"),
        ("印刷したい", "印刷"),
        ("方法を教えて", "方法"),
        ("安い方のホテル", "安い|方|ホテル"),
        ("英語を教える", "英語|教える"),
        ("印刷方法の変更", "印刷|方法|変更"),
        ("3時間前の地震", "3時間前|地震"),
        ("会初の設定", "会初|設定"),
    ],
)
@pytest.mark.parametrize("model", ["ja", "ja-juman"])
def test_compound_particles_and_the_end_of_a_question_are_not_required(typed, required, model):
    words = required_words(LatticeField(model=model).language, typed).words
    assert "|".join(word.text.folded for word in words) == required


@pytest.mark.parametrize(
    ("typed", "hit", "other"),
    [
        ("2000年前", "2000年前の土器", "平成12年前の土器"),
        ("2000年ほど前", "2000年も前の土器", "平成12年の前の土器"),
        ("表の作り方", "表を作る", "表を消す"),
        ("使い方", "箸の使い方", "あの方は使いに出た"),
        ("列非表示", "列を非表示にする", "列を表示する"),
        ("やり方", "別のやり方", "別の道"),
        ("会初", "大会初の優勝", "初の会に出る"),
    ],
)
def test_what_a_run_of_text_finds(typed, hit, other):
    assert found([hit, other], typed) == [hit]


def test_characters_with_spaces_between_them_find_their_word_surely():
    index = build(["書を求めて寺に請う。請と求と書。", "請求書を送る", "請 求 書"])
    query = LatticeParser("body", index.schema, min_weight=0.02).parse("請 求 書")
    assert set(scores(index, query)) == {0, 1, 2}


@pytest.mark.parametrize("word", ["人参", "フライパン", "A-1234", "03-1234-5678", "冷蔵庫", "ひろのぶ", "第3章", "の"])
@pytest.mark.parametrize("parser", PARSERS)
def test_one_word_is_a_keyword(word, parser):
    assert parser("body", Schema(body=LatticeField())).parse(word) == Keyword("body", word)


@pytest.mark.parametrize("seed", range(3))
def test_the_hits_are_the_documents_with_every_noun(seed):
    draw, nouns = random.Random(seed), ["京都", "温泉", "旅館", "料理", "紅葉", "写真"]
    documents = [draw.sample(nouns, draw.randint(1, 5)) for _ in range(60)]
    index = build(["と".join(words) for words in documents], segments=2)
    for joint in ("", "の", "での"):
        sought = draw.sample(nouns, draw.randint(2, 4))
        holders = {number for number, words in enumerate(documents) if set(sought) <= set(words)}
        assert set(scores(index, joint.join(sought))) == holders


def test_adjacent_then_near_then_far():
    filler = "風が吹いて木の葉が舞い、遠くで鐘が鳴った。" * 4
    texts = [f"セルを選ぶ。{filler}結合する。", f"セルを選ぶ。結合する。{filler}", f"セル結合を選ぶ。する。{filler}"]
    assert list(scores(build(texts), "セル結合")) == [2, 1, 0]


def test_each_word_may_be_in_another_spelling_or_form():
    texts = ["髙橋さんは先月、サーバを引越した。", "高橋さんのサーバー"]
    assert found(texts, "高橋がサーバーを引っ越す") == texts[:1]


def test_every_hit_of_the_keyword_is_still_a_hit():
    texts = ["とうきょうだいがく", "東京大学院", "大学と東京", "東京"]
    index = build(texts)
    assert set(scores(index, Keyword("body", "東京大学"))) < set(scores(index, "東京大学")) == {0, 1, 2}


def test_the_words_are_marked_only_where_the_whole_is_missing():
    schema, query = Schema(body=LatticeField()), AllWords("body", "セル結合")
    assert [match[:2] for match in find_matches(query, schema, "body", "セルの結合")] == [(0, 2), (3, 5)]
    assert [match[:2] for match in find_matches(query, schema, "body", "セルのセル結合")] == [(3, 7)]


def test_an_option_of_the_field_or_the_parser_requires_adjacent_words():
    texts = ["セル結合", "セルの結合"]
    assert found(texts, "セル結合", all_words=False) == texts[:1]
    assert found(texts, LatticeParser("body", build([]).schema, all_words=False).parse("セル結合")) == texts[:1]
    assert found(texts, "セル結合*") == found(texts, "セル結合") == texts


def test_the_words_may_be_in_different_fields():
    index = RamStorage().create_index(Schema(maker=LatticeField(), name=LatticeField()))
    with index.writer() as writer:
        for maker, name in [("ソニー", "有線のヘッドホン"), ("ソニー", "テレビ"), ("山田電機", "ヘッドホン")]:
            writer.add_document(maker=maker, name=name)
    parsed = LatticeParser(["maker", "name"], index.schema).parse("ソニーヘッドホン")
    expected = scores(index, AllWords(["maker", "name"], "ソニーヘッドホン"))
    assert scores(index, pickle.loads(pickle.dumps(parsed))) == pytest.approx(expected)
    assert list(expected) == [0]
    assert list(scores(index, AnyWords({"maker": 0.1, "name": 1}, "ソニーのヘッドホン")))[-1] == 1
    with index.searcher() as searcher:
        hit = searcher.search(AnyWords(["maker", "name"], "ソニーのヘッドホン"), terms=True)[0]
        assert {name for name, _ in hit.matched_terms()} == {"maker", "name"}


@pytest.mark.parametrize("kind", [Keyword, ExactPhrase, AllWords, AnyWords])
def test_min_weight_leaves_accidents_out_without_a_rebuild(kind):
    index = build(["東京都の公園", "京都の公園"], floor=0)
    assert set(scores(index, kind("body", "京都"))) == {0, 1}
    assert set(scores(index, kind("body", "京都", min_weight=0.02))) == {1}
    assert set(scores(index, LatticeParser("body", index.schema, min_weight=0.02).parse("京都の公園"))) == {1}
    with pytest.raises(InputError, match="min_weight is 2"):
        kind("body", "京都", min_weight=2)


@pytest.mark.parametrize(
    ("excluded", "dropped", "kept"),
    [
        ("寺", "古い寺を見る", "縄文時代（じょうもんじだい）の寺院"),
        ("京都", "京都へ行く", "東京都へ行く"),
        ("海", "海で泳ぐ", "うみで泳ぐ"),
        ("高橋", "髙橋さんが来た", "高い橋を渡る"),
        ("斉藤", "斉藤さんが来た", "斎藤さんが来た"),
        ("菊池", "菊池さんが来た", "菊地さんが来た"),
        ("5キロ", "5キロ走った", "5kgの米"),
        ("5km", "5キロメートル走った", "5キロの米"),
        ("令和元年", "令和1年の秋", "2019年の正月"),
        ("3-2", "3-2で勝った", "本町3丁目2番"),
        ("食べる", "肉を食べた", "肉を焼いた"),
        ("食べた", "肉を食べた", "肉を食べる"),
        ("成田空港", "成田空港へ行く", "成田から羽田空港へ行く"),
        ("京*", "京都へ行く", "東京へ行く"),
        ('"寺"', "寺院を見る", "神社を見る"),
    ],
)
@pytest.mark.parametrize(
    ("parser", "operator"), [(LatticeParser, "-"), (QueryParser, "NOT "), (QueryParser, "ANDNOT ")]
)
def test_an_exclusion_drops_sure_matches_only(excluded, dropped, kept, parser, operator):
    index = build([f"日記。{kept}。", f"日記。{dropped}。"], floor=0)
    assert list(scores(index, parser("body", index.schema).parse(f"日記 {operator}{excluded}"))) == [0]
