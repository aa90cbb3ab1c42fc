"""Addresses, years, units and other things that are written in several ways. The examples are model-written."""

import re
from itertools import permutations
from random import Random

import pytest
from small_index import build, scores

from morph_analyzer.text.folding import fold
from morph_analyzer.text.scripts import is_kanji, other_forms
from morph_analyzer.whoosh import VARIANTS, Keyword, WordPrefix

pytestmark = pytest.mark.parametrize("model", ["ja", "ja-juman"])

# The forms that "=" joins all find each other. None of them finds one that follows a "/".
GROUPS = {
    "numeral": """
        若葉2-7-15=若葉2丁目7-15=若葉二丁目7番15号=若葉二丁目七番十五号=若葉2の7の15=若葉2ー7ー15/若葉2-7-150/若葉3-7-15
        2-7-15=2丁目7番地15/12丁目7番15号/2丁目15番7号  松原123-4=松原123番地4=松原123番地の4/松原1234
        松原56番地=松原五十六番地/松原560番地  1-2-3青葉ビル=1丁目2番3号青葉ビル  3-2/3の2/3番2  2024-4-1/2024の4の1
        2023年=令和5年=令和五年=R5年=二〇二三年/平成5年/令和15年  1989年=平成元年=平成1年/令和元年  1989年=昭和64年
        2018年度=平成30年度/昭和30年度  1868年=明治元年  2000年前/平成12年前  昭和70年/1995年
        26cm=26センチ=26センチメートル=二十六センチ/27cm/26mm/126cm  5kg=5キログラム/5km/5キロメートル/5キロカロリー
        5km=5キロ  5kg=5キロ  30%=30パーセント  80㎡=80平米=80平方メートル  80メートル=80m/80平米  3t=3トン/3kg
        1.5L=1.5リットル  64GB=64ギガバイト/64MB  cm/センチメンタル
    """,
    "kana": """
        ショウジ=シヨウジ  ホッカイドウ=ホツカイドウ  シャツ=シヤツ  ちょっと=ちよつと  キャッシュ=キヤツシユ
        じゅう/じゆう  びょういん/びよういん  輪ゴム=輪ごむ
    """,
    "inflection": """
        webhook=Webhooks  library=libraries  box=boxes  API=APIs  child=children  class=classes
        new/news  http/https  io/iOS  plan/planes
    """,
    "kanji": """
        斉藤=斎藤=齋藤=齊藤/佐藤  菊池=菊地  坂本=阪本  一斉/一斎  電池/電地
        長崎=⻑崎/宮崎  関西=関⻄  市民=市⺠  青森=⻘森=⾭森  亀田=⻲田  神戸=神⼾  黒田=⿊田
    """,
    "long_vowel": "セール=セーーール=セーール=セ〜〜ル/セル/セーター  ラッキー=ラッキーーー  すごーい=すごーーーい",
    "separator": """
        青葉町松原=青葉町大字松原=青葉町字松原/青葉町大字竹下  青葉町大字松原字東=青葉町松原東  赤字国債/赤国債
        きらきらステージ=きらきら☆ステージ=きらきら♪♪ステージ/きらきら×ステージ  usbc=USB-C/USB-A  日本/日☆本
    """,
    "reading": """
        黄昏の約束=黄昏（たそがれ）の約束=黄昏《たそがれ》の約束/黄昏（第二部）の約束  本気の恋=本気(マジ)の恋
        石鹸=石けん  ほうれん草=ホウレンソウ=ほうれんそう  ホウレン草=ほうれんそう  障害者=障がい者
    """,
}


def finds(model, query, text, **options):
    return bool(scores(build([text], model=model, **options), query))


@pytest.mark.parametrize(("kind", "group"), [(kind, group) for kind in GROUPS for group in GROUPS[kind].split()])
def test_the_forms_find_each_other_and_nothing_else(model, kind, group):
    forms, written = group.split("/")[0].split("="), re.split("[=/]", group)
    index = build([f"昨日は{form}について調べた。" for form in written], model=model)
    for typed in forms:
        assert [written[number] for number in sorted(scores(index, Keyword("body", typed)))] == forms, typed


@pytest.mark.parametrize(
    ("kind", "typed", "text"),
    [
        ("numeral", "2-7-15", "2丁目7番15号"),
        ("numeral", "若葉2丁目", "若葉2-7-15"),
        ("numeral", "2023年", "令和5年"),
        ("numeral", "26センチ", "26cm"),
        ("inflection", "webhook", "webhooks"),
        ("separator", "請求書", "先 月 分 の 請 求 書 で す"),
        ("separator", "氏名", "氏　名"),
        ("separator", "2024年度", "2 0 2 4 年 度"),
        ("long_vowel", "セール", "大セーーール"),
        ("reading", "黄昏の約束", "黄昏(たそがれ)の約束"),
    ],
)
def test_each_rule_obeys_its_switch(model, kind, typed, text):
    assert finds(model, Keyword("body", typed), text, variants=[kind])
    assert not finds(model, Keyword("body", typed), text, variants=set(VARIANTS) - {kind})


@pytest.mark.parametrize(("typed", "text"), [("京都", "東京 都内"), ("123", "1 2 3")])
def test_neighbours_do_not_make_a_word(model, typed, text):
    assert not finds(model, Keyword("body", typed), text)


def test_a_word_in_mixed_scripts_is_found_in_each_mixture(model):
    for typed, written in permutations(["ほうれん草", "ホウレン草", "ホウレンソウ", "ほうれんそう"], 2):
        assert finds(model, Keyword("body", typed), f"{written}を茹でる。"), (typed, written)


@pytest.mark.parametrize(
    ("noun", "text"),
    [
        ("タイ", "痩せたいあなたへ"),
        ("マス", "明日行きます"),
        ("デス", "晴れです"),
        ("カラ", "駅から歩く"),
        ("鯛", "見たい"),
    ],
)
def test_a_noun_does_not_find_a_particle_or_an_auxiliary(model, noun, text):
    assert not finds(model, Keyword("body", noun), text)


def test_every_radical_that_depicts_a_kanji_finds_it(model):
    # U+2E80 is a repeat sign, and U+2E9A is unassigned.
    radicals = [chr(code) for code in range(0x2E81, 0x2EF4) if code != 0x2E9A and fold(chr(code)) == chr(code)]
    index = build([f"「{radical}」" for radical in radicals], model=model)
    for number, radical in enumerate(radicals):
        kanji = other_forms(radical)[0]
        assert is_kanji(kanji)
        assert number in scores(index, Keyword("body", kanji))


def test_a_prefix_finds_all_that_the_keyword_does(model):
    texts = [
        "引越業者に頼む",
        "海を見た",
        "毎朝走った",
        "令和5年の春",
        "サーバを止める",
        "リンゴを買う",
        "高等学校へ行く",
    ]
    index = build(texts, model=model, synonyms=[["高校", "高等学校"]])
    for number, typed in enumerate(["引っ越し", "うみ", "走る", "2023年", "サーバー", "りんご", "高校"]):
        assert number in set(scores(index, Keyword("body", typed))) <= set(scores(index, WordPrefix("body", typed)))


def test_any_mixture_of_these_forms_finds_itself(model):
    random = Random(0)
    pieces = re.split("[=/ \n]+", " ".join(GROUPS.values())) + list("丁目番号字の-ー~☆()年元 ゃツ㍻㌢")
    texts = ["".join(piece[random.randrange(3) :] for piece in random.sample(pieces, 3)) + "寺" for _ in range(150)]
    index = build(texts, model=model, floor=0)
    for number, text in enumerate(texts):
        assert number in scores(index, Keyword("body", text)), text
