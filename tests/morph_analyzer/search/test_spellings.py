"""One word, many spellings. The pairs and sentences are model-written."""

import re
import unicodedata
from functools import partial

import pytest
import small_index
from small_index import scores

from morph_analyzer import InputError
from morph_analyzer.search.snippets.matches import visible_marks
from morph_analyzer.whoosh import VARIANTS, AnyWords, Keyword, LatticeField, find_matches

SAME = """
    ＵＳＢ usb  ｶﾞｲﾄﾞﾌﾞｯｸ ガイドブック  Ｐｙｔｈｏｎ PYTHON  １２３ 123  Wi‐Fi wi-fi  03−1234 03-1234  ㈱ (株)  ㎏ kg
    葛\U000e0100飾 葛飾  辻\U000e0101 辻  ❤\ufe0f ❤  Café CAFE\u0301  Москва МОСКВА  X—200 Ｘ－２００
"""

OTHER = {
    "kanji": """
        髙橋 高橋  山﨑 山崎  大學 大学  渡邊 渡辺  渡邉 渡邊  齋藤 斎藤  齊藤 斉藤  𠮷田 吉田  廣島 広島  國語 国語
        澁澤 渋沢  濱田 浜田  櫻井 桜井  德川 徳川  鐵道 鉄道  圖書館 図書館  藝術 芸術  長嶋 長島  附属 付属
        森鷗外 森鴎外  御嶽 御岳  靑森 青森  勞働 労働  豐田 豊田  馬渕 馬淵
    """,
    "iteration": """
        人々 人人  いすゞ いすず  こゝろ こころ  佐々木 佐佐木  みすゞ みすず  バナヽ バナナ
        學問のすゝめ 學問のすすめ  部分々々 部分部分  いろ〳〵 いろいろ
    """,
    "long_vowel": """
        コンピューター コンピュータ  プリンター プリンタ  ユーザー ユーザ  メモリー メモリ  フォルダー フォルダ
        サーバー管理 サーバ管理  ユーザーインターフェース ユーザインターフェース  コ―ヒ― コーヒー
        ゾルバッカー ゾルバッカ
    """,
    "okurigana": """
        立ち入り禁止 立入禁止  飛び込み台 飛込台  読み仮名 読仮名
        書き込み 書込  踏み切り 踏切  飾り付け 飾付  落ち葉 落葉
        引っ越し 引越  引越し 引っ越し  申し込み 申込  受け付け 受付  問い合わせ 問合せ  取り扱い説明書 取扱説明書
        売り上げ 売上  締め切り 締切  掛け布団 掛布団  敷き布団 敷布団  焼き肉 焼肉  子ども 子供  見積もり書 見積書
        振り込み手数料 振込手数料  乗り換え 乗換  飲み物 飲物  話し合い 話合い
    """,
    "numeral": """
        二十五条 25条  三千円 3000円  二〇二四年 2024年  一万二千人 12000人  3万円 30000円  1,000円 1000円  百八 108
        第三章 第3章  一人 1人  十二月 12月  2万5千円 二万五千円  三丁目 3丁目  壱万円 一万円  廿日 20日
        4月1日 04月01日  2024/4/1 2024/04/01  2024-4-10 2024-04-10  9:05 09:05  令和元年 令和1年
        第Ⅲ章 第3章  数学Ⅰ 数学1  ルイXIV世 ルイ14世
    """,
    "reading": """
        かぶしきがいしゃ 株式会社  かさ 傘
        れいぞうこ 冷蔵庫  ひこうき 飛行機  きょうと 京都  しやくしょ 市役所
        ねこ 猫  さくら 桜  とうきょう 東京  ネコ 猫  でんしゃ 電車  りんご 林檎  とうきょうだいがく 東京大学
        おかね お金  しんかんせん 新幹線  ふじさん 富士山  たまご 卵  やまだ 山田  にほん 日本  わたし 私  すし 寿司
    """,
    "kana": """
        りんご リンゴ  らーめん ラーメン  ごみ ゴミ  霞ヶ関 霞が関  3ヶ月 3か月  ヴァイオリン バイオリン
        ぴかちゅう ピカチュウ  キャノン キヤノン  ヴェルガンド ベルガンド  ヱビス エビス
        壇ノ浦 壇の浦  一の谷 一ノ谷  中之島 中ノ島
    """,
    "separator": """
        Wi-Fi WiFi  e-mail email  林_修 林修  原\u3000敬 原敬  ル・マン ルマン
        ジョン·レノン ジョン・レノン  A─1234 A-1234
        セブン-イレブン セブンイレブン  ジョン・F・ケネディ ジョンFケネディ
        ジョン・スミス ジョンスミス  山田_太郎 山田太郎  レオナルド・ダ・ヴィンチ レオナルドダヴィンチ  林_花子 林花子
        ニュー_ヨーク ニュー・ヨーク  サン=テグジュペリ サン・テグジュペリ  AB-123 AB123  iPhone_15 iPhone15
        T-シャツ Tシャツ  e-ラーニング eラーニング  Node.js nodejs
        100-0001 1000001  03-1234-5678 0312345678  090-1234-5678 09012345678  0120-123-456 0120123456
    """,
}
INFLECTED = [
    ("静かだ", "静かな夜だ。"),
    ("走る", "毎朝公園を走った。"),
    ("走った", "毎朝公園を走る。"),
    ("食べました", "野菜を食べない子だ。"),
    ("読んでいる", "本を読めば分かる。"),
    ("美しい", "昨日の夕日は美しかった。"),
    ("高かった", "この店は値段が高い。"),
    ("書く", "手紙を書いてください。"),
    ("勉強する", "昨日は英語を勉強した。"),
    ("行う", "式典を行った。"),
    ("行く", "学校に行った。"),
    ("来る", "友人が家に来た。"),
    ("引っ越す", "先月、大阪に引越した。"),
    ("引っ越す", "引越した"),
    ("取り消す", "予約取消しました"),
    ("たべる", "昼にそばを食べた。"),
    ("降る", "午後から雨が降ります。"),
    ("降りる", "次の駅で降りた。"),
    ("続く", "晴れが続けば出かける。"),
    ("話す", "友人と話した。"),
    ("入る", "温泉に入りたがる。"),
    ("泳がない", "毎朝海で泳ぐ。"),
    ("急がなかった", "駅まで急ぐ。"),
    ("歩きながら", "駅まで歩いた。"),
    ("便利な", "この道具は便利です。"),
    ("学ぶ", "歴史を學んだ。"),
    ("學んだ", "歴史を学ぶ。"),
    ("寒そうだ", "今朝は寒い。"),
    ("窓を開ける", "暑いので窓を開けた。"),
]
# Kanji find hiragana only in their likeliest reading.
ONE_WAY = {"ふじさん", "かぶしきがいしゃ"}
JUMAN_MISSES = {"にほん", "引っ越す", "急がなかった", "学ぶ", "學んだ", "泳がない", "㎏"}
UNRELATED = """
    降る 電車を降りたが  降りた 雨が降る日  入る 箱に入れた物  続く 話を続けた人  育つ 子を育てる親
    ビル ヒル  バス ハス  米 メートル  JR ジュニア
    1.5 1.05  1.5時間 1.05時間  A-1 A-01  X線 10線  12-34 1234
    パン 版  タイ 対  成り立ち 成立  成立 成り立ち  先行き 先行
    開ける 店が開く時間  止める 雨が止む時間  生き物 生物  園 その本
    サーバー サバ  スター スタ  ビール ビル  25条 五十二条  2条 十二条  25条 125条  十五 五十  暑い 熱い  撮る 取る
    橋 箸  生物 生き物  赤い花 赤花  阿部 安倍  cat category  art party  A-123 A-1234  newyork new_york  京都 京_都
    成田空港 成田の空港  東京大学 大学と東京
"""


@pytest.fixture(params=["ja", "ja-juman"])
def model(request):
    arguments = set(map(str, request.node.callspec.params.values()))
    if request.param == "ja-juman" and arguments & JUMAN_MISSES:
        request.applymarker(pytest.mark.xfail(reason="JUMAN's dictionary cuts or reads this word otherwise"))
    return request.param


@pytest.fixture
def build(model):
    return partial(small_index.build, model=model)


@pytest.fixture
def found(model):
    return partial(small_index.found, model=model)


def pairs(words):
    words = [word.replace("_", " ") for word in re.findall(r"[^ \n]+", words)]
    return list(zip(words[::2], words[1::2], strict=True))


def in_a_sentence(word):
    return f"昨日は{word}について調べた。"


def in_a_long_text(word):
    return in_a_sentence(word) + "窓の外では静かに風が吹いていて、遠くから鐘の音が聞こえてきた。" * 5


VARIANT_PAIRS = [(kind, *pair) for kind, words in OTHER.items() for pair in pairs(words)]
BOTH_WAYS = VARIANT_PAIRS + [(kind, other, one) for kind, one, other in VARIANT_PAIRS if one not in ONE_WAY]


@pytest.mark.parametrize(("one", "other"), [*pairs(SAME), ("パンダ", unicodedata.normalize("NFD", "パンダ"))])
def test_the_same_text_scores_alike(build, one, other):
    index = build([in_a_sentence(one), in_a_sentence(other), in_a_sentence("天気")], variants=False)
    hits = scores(index, Keyword("body", one))
    assert hits == scores(index, Keyword("body", other))
    assert set(hits) == {0, 1}
    assert hits[0] == pytest.approx(hits[1], rel=0.02)


@pytest.mark.parametrize(("kind", "typed", "written"), BOTH_WAYS)
def test_another_spelling_is_found_below_the_typed_one(build, kind, typed, written):
    """The other spelling has every other advantage: it occurs thrice, in a short text."""
    texts = [in_a_sentence(written) * 3, in_a_long_text(typed), in_a_sentence("天気")]
    index, query = build(texts), Keyword("body", typed)
    assert list(scores(index, query)) == [1, 0]
    first = visible_marks(find_matches(query, index.schema, "body", texts[0]))[0]
    assert texts[0][first.start : first.end] == written


@pytest.mark.parametrize(("typed", "text"), INFLECTED)
def test_inflections_meet(found, typed, text):
    assert found([text, "今日は晴れだ。"], typed) == [text]


@pytest.mark.parametrize(("typed", "written"), pairs(UNRELATED))
def test_another_word_is_not_found(request, model, found, typed, written):
    if (model, typed) == ("ja", "タイ"):
        request.applymarker(pytest.mark.xfail(reason="the noun 対 is read タイ, so it is found by its sound"))
    assert found([in_a_sentence(written)], Keyword("body", typed)) == []


SWITCHES = {
    "kanji": ("高橋", "髙橋"),
    "iteration": ("佐々木", "佐佐木"),
    "long_vowel": ("サーバー", "サーバ"),
    "okurigana": ("申込", "申し込み"),
    "inflection": ("走る", "走った道"),
    "numeral": ("25条", "二十五条"),
    "reading": ("うみ", "海"),
    "kana": ("ごみ", "ゴミ"),
    "separator": ("ジョンスミス", "ジョン・スミス"),
}


@pytest.mark.parametrize("kind", VARIANTS)
def test_each_variant_has_its_own_switch(found, kind):
    typed, written = SWITCHES[kind]
    texts = [in_a_sentence(written)]
    assert found(texts, typed, variants=[kind]) == texts
    assert found(texts, Keyword("body", typed), variants=[other for other in VARIANTS if other != kind]) == []
    assert [match.kind for match in Keyword("body", typed).locate(LatticeField(), texts[0])] == [kind]


@pytest.mark.parametrize("kind", VARIANTS)
def test_a_question_finds_other_spellings_too(found, kind):
    typed, written = SWITCHES[kind]
    texts = [in_a_sentence(written), "窓の外は静かだ。"]
    assert found(texts, AnyWords("body", f"{typed}とは？")) == texts[:1]


def test_the_typed_spelling_stays_on_top_across_segments(build):
    texts = [in_a_sentence("髙橋") * 3, "天気", in_a_long_text("高橋"), "天気"]
    for query in (Keyword("body", "高橋"), AnyWords("body", "高橋")):
        assert list(scores(build(texts, segments=2), query)) == [2, 0]


def test_either_apostrophe_finds_both(found):
    texts = ["O'Reillyの本", "O’Reillyの本"]
    assert (
        set(found(texts, Keyword("body", "o'reilly"))) == set(found(texts, Keyword("body", "o’reilly"))) == set(texts)
    )


def test_a_loanword_finds_kanji_where_a_dictionary_reads_them_so(found):
    assert found(["珈琲を飲む"], "コーヒー") == ["珈琲を飲む"]
    assert found(["本気を出す"], "ガッツ", user_dictionary=[{"surface": "本気", "reading": "ガッツ"}]) == ["本気を出す"]


def test_a_question_takes_no_number_out_of_a_word(found):
    assert found(["9時に起きた", "九州へ行く"], AnyWords("body", "九州の天気")) == ["九州へ行く"]


def test_a_word_is_found_across_a_line_break(found):
    assert found(["東京都\r\n庁へ", "東京都庁へ"], "東京都庁") == ["東京都庁へ", "東京都\r\n庁へ"]
    assert found(["カ\nメラを買う", "カ メラを買う"], "カメラ") == ["カ\nメラを買う"]
    assert found(["月曜日\n本を買う"], "日本") == []


def test_a_prefix_in_kana_finds_words_by_reading(found):
    assert found(["研究を続ける", "健康に良い"], "けんき*") == ["研究を続ける"]


@pytest.mark.parametrize(("typed", "name"), pairs("たかはし 髙橋  よしだ 𠮷田  はまぐち 濵口  くろだ 黑田"))
def test_a_name_in_rare_kanji_is_found_by_its_reading(found, typed, name):
    assert found([f"担当は{name}さんです。"], typed) == [f"担当は{name}さんです。"]


def test_a_prefix_finds_other_okurigana(found):
    assert found(["取扱説明書を読む", "取り消しをする"], "取り扱*") == ["取扱説明書を読む"]
    assert found(["申し込み用紙に書く", "申告をする"], "申込*") == ["申し込み用紙に書く"]


@pytest.mark.parametrize(("typed", "longer"), [("5000円", "2万5000円"), ("五千円", "二万五千円"), ("1億", "1億2000万")])
def test_part_of_a_longer_number_sinks(build, typed, longer):
    hits = scores(build([in_a_sentence(typed), in_a_sentence(longer)]), Keyword("body", typed))
    assert hits.get(1, 0) < hits[0] / 20


def test_an_unknown_variant_is_refused_with_the_choices():
    with pytest.raises(InputError, match=r"no variant 'kanjis'.*long_vowel"):
        LatticeField(variants=["kanjis"])
