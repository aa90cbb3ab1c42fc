"""Words inside longer ones. The examples are model-written."""

import pytest
from small_index import build, found, scores

from morph_analyzer.whoosh import Keyword

REAL = """
    米 玄米  魚 金魚  雨 雨傘  鍋 土鍋  タオル バスタオル  車 電車  雷 落雷  塩 岩塩
    雨 大雨  猫 子猫  犬 子犬  雪 大雪  花 花束  棚 本棚  山 山道  水 雨水  肉 牛肉  茶 緑茶  本 絵本  駅 駅前
    紙 折り紙  成田 成田空港  空港 関西国際空港  大学 京都大学  図書 図書館  電話 携帯電話  幹線 新幹線
    保険 国民健康保険料  自動車 電気自動車  パン メロンパン  バッグ ハンドバッグ  ボール バスケットボール
    データ データベース  ケーキ チョコレートケーキ  フォン スマートフォン  ツール ログカイセキツール
    ザルバ ザルバトロニクス社  霧峰 霧峰精機株式会社  シャツ Tシャツ  うどん きつねうどん  寿司 回転寿司
    서울 서울에서  김치 김치찌개  🍺 🍣🍺🍶  👍 👍🏽  C++ C++言語  C# C#入門  .NET ASP.NET  iPhone iPhone15
    ไทย ภาษาไทย
"""
ACCIDENTAL = """
    5 1.5倍  000円 1,000円  会 会社  京 東京  一月 十一月  十条 二十条  C C++  F F#
    パン ルパン  京都 東京都  パン パンダ  パン ジャパン  タイ タイヤ  リス クリスマス  イス アイス  ライ フライト
    スキー ウイスキー  本日 日本日記  会社 社会社説  かき はかきらい  インド ウインドウ  ラン レストラン
    アル アルバム  国産 中国産業
"""


def sentence(word):
    return f"昨日は{word}について調べた。"


def pairs(words):
    words = words.split()
    return list(zip(words[::2], words[1::2], strict=True))


@pytest.mark.parametrize(("part", "whole"), pairs(REAL))
def test_a_real_part_is_found(part, whole):
    assert found([sentence(whole), sentence("天気")], Keyword("body", part)) == [sentence(whole)]


@pytest.mark.parametrize(("part", "whole"), pairs(ACCIDENTAL))
def test_an_accident_is_dropped_or_sinks(request, part, whole):
    if whole == "はかきらい":
        request.applymarker(pytest.mark.xfail(reason="the model is unsure of this hiragana, so the match stays strong"))
    hits = scores(build([sentence(whole), sentence(part) + "窓の外では静かに風が吹いていた。" * 5]), part)
    assert hits.get(0, 0) < hits[1] / 2


def test_a_part_ranks_between_the_word_and_an_accident():
    texts = [sentence("ルパン"), sentence("食パン"), sentence("パン")]
    assert found(texts, "パン")[:2] == [texts[2], texts[1]]
    assert found([sentence("子猫"), sentence("猫")], "猫") == [sentence("猫"), sentence("子猫")]


def test_the_best_path_alone_has_no_parts():
    assert found([sentence("子猫"), sentence("猫")], "猫", theta=float("inf")) == [sentence("猫")]
