"""`SparseEncoder`. Its recipes run against Qdrant, SQLite and LangChain as the examples of docs/sparse.md."""

import math
import pickle
import random
import re
import unicodedata
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import pytest

from morph_analyzer import Analyzer, InputError
from morph_analyzer.search import SparseEncoder

PIECES = [
    "東京都",
    "の",
    "子猫",
    "が",
    "走った",
    "。",
    "ピボットテーブル",
    "を",
    "申し込む",
    "USB",
    "25",
    "、",
    " ",
    "\n",
]
ODD_PIECES = [
    "|",
    "a|b",
    "\x00",
    "\x01",
    "\x7f",
    "\x85",
    "\u2028",
    "\u3000",
    "\ud800",
    "\U0010fffd",
    "👨‍👩‍👧",
    "𠮷",
    "ー",
]
ODD_PIECES += ["ア" * 300, "x" * 300, "я" * 130, "9" * 200, "㍿", "서울", "e\u0301", ":", "+", '"']


@pytest.fixture(scope="module")
def encoder():
    return SparseEncoder()


def random_texts(seed, pieces, count=40):
    draw = random.Random(seed)
    return ["".join(draw.choices(pieces, k=draw.randrange(30))) for _ in range(count)]


def of_kind(kind, weights):
    return {term[2:]: weight for term, weight in weights.items() if term.startswith(kind)}


def shared_kinds(encoder, query, document):
    return {term[0] for term in encoder.query(query).keys() & encoder.document(document).keys()}


def overlap(encoder, query, document):
    counts = encoder.document(document)
    return sum(weight * counts.get(term, 0) for term, weight in encoder.query(query).items())


def test_the_terms_of_this_version_are_pinned():
    """If this fails, stored documents no longer match new queries: raise `VERSION`, and pin the new terms."""
    encoder = SparseEncoder(theta=math.inf)
    assert encoder.VERSION == 1
    once = """
        w:高橋 w:が w:サーバ w:を w:二十 w:20 w:台 w:買っ w:買う w:た w:usb
        r:タカハシ r:ニジュウ r:ハツ r:ニジッ r:ダイ r:ユーエスビー
        c:高 c:橋 c:サ c:バ c:二 c:十 c:台 c:買 c:usb
        p:高橋 p:橋が p:がサ p:サー p:ーバ p:バー p:ーを p:を二 p:二十 p:十台 p:台買 p:買っ
        n:サーバ+高橋 n:サーバ+二十 n:二十+台 n:台+買 n:usb+買
    """
    assert encoder.document("髙橋がサーバーを二十台買った。ＵＳＢ") == {"c:ー": 2, **dict.fromkeys(once.split(), 1)}
    assert [encoder.term_id(term) for term in ("123456789", "w:猫")] == [0xCBF43926, 0x68D9B805]


@pytest.mark.parametrize(
    ("query", "document", "kind"),
    [
        ("高橋", "髙橋さんに会う", "w"),
        ("髙橋", "高橋さんに会う", "w"),
        ("猫", "子猫をもらう", "w"),
        ("引っ越す", "大阪に引越した", "w"),
        ("引っ越す", "先月引越した", "p"),
        ("食べた", "寿司を食べます", "w"),
        ("申込", "申し込みをする", "w"),
        ("付属", "附属の病院", "w"),
        ("林檎", "りんごを食べる", "w"),
        ("サーバ", "サーバーを止める", "w"),
        ("25", "二十五人が来た", "w"),
        ("二十五", "25人が来た", "w"),
        ("とうきょう", "東京に行く", "r"),
        ("たかはし", "髙橋さんに会う", "r"),
        ("書式 セル", "セルの書式を変える", "n"),
        ("の", "私の本", "w"),
    ],
)
def test_what_a_query_finds(encoder, query, document, kind):
    assert kind in shared_kinds(encoder, query, document)


@pytest.mark.parametrize(
    ("query", "document"), [("京都", "東京都に住む"), ("パン", "ルパンを見る"), ("スタ", "スターになる")]
)
def test_an_accident_shares_characters_but_no_word(encoder, query, document):
    assert shared_kinds(encoder, query, document) == {"c", "p"}


@pytest.mark.parametrize(
    ("query", "better", "worse"),
    [
        ("猫", "猫がいる", "子猫がいる"),
        ("取る", "写真を取る", "写真を撮る"),
        ("食べた", "寿司を食べた", "寿司を食べる"),
    ],
)
def test_the_typed_form_weighs_most(encoder, query, better, worse):
    assert overlap(encoder, query, better) > overlap(encoder, query, worse) > 0


def test_a_part_of_a_number_is_not_sought_by_its_value(encoder):
    assert "w:20" not in encoder.query("二十五")


def test_words_have_the_analyzers_expected_counts():
    encoder, analyzer = SparseEncoder(variants=False), Analyzer()
    for text in random_texts(0, PIECES):
        words = of_kind("w", encoder.document(text))
        likely = {word: count for word, count in analyzer.expected_counts(text).items() if count > 0.9}
        for word in likely.keys() - {"。", "、"}:
            assert words[word] == pytest.approx(likely[word], rel=0.15)


def test_characters_and_pairs_are_counted_exactly(encoder):
    for text in random_texts(1, PIECES):
        units = re.findall(r"[a-z]+|[0-9]+|\S", text.lower())
        pairs = [first + second for first, second in pairwise(units) if not {first, second} & {"。", "、"}]
        counts = encoder.document(text)
        assert of_kind("c", counts) == Counter(unit for unit in units if not re.fullmatch("[ぁ-ん。、]", unit))
        assert of_kind("p", counts) == Counter(pair for pair in pairs if not re.fullmatch("[ぁ-ん]+", pair))


def test_any_text_gives_terms_that_pass_through_a_whitespace_tokenizer(encoder):
    for text in random_texts(2, PIECES + ODD_PIECES, 100):
        for term, weight in (*encoder.document(text).items(), *encoder.query(text[:1000]).items()):
            assert re.fullmatch(r"[wrcpn]:[^\s|]+", term) and len(term.encode()) <= 240
            assert not any(unicodedata.category(character)[0] in "CZ" for character in term)
            assert 0 < weight < math.inf


@pytest.mark.parametrize("text", ["", " \n", "。、"])
def test_a_text_without_words_has_no_terms(encoder, text):
    assert encoder.document(text) == encoder.query(text) == {}


def test_the_matrix_holds_the_documents_whatever_the_threads(encoder):
    texts = random_texts(3, PIECES + ODD_PIECES, 150)
    matrix, terms = encoder.matrix(iter(texts), jobs=3)
    rows = [dict(zip((terms[column] for column in row.indices), row.data, strict=True)) for row in matrix]
    assert rows == [encoder.document(text) for text in texts]
    assert sorted(terms) == sorted(set().union(*rows))
    alone, same_terms = encoder.matrix(texts, jobs=1)
    assert same_terms == terms and not (alone != matrix).nnz
    assert encoder.matrix([])[0].shape == (0, 0) and encoder.matrix([""])[0].shape == (1, 0)


def test_threads_share_an_encoder(encoder):
    texts = random_texts(4, PIECES)
    with ThreadPoolExecutor(4) as threads:
        assert list(threads.map(encoder.document, texts)) == [encoder.document(text) for text in texts]


def test_terms_with_one_id_are_added_up(encoder):
    assert encoder.vector({"plumless": 1, "123456789": 4, "buckeroo": 2}) == ([0x4DDB0C25, 0xCBF43926], [3, 4])


@pytest.mark.parametrize(
    ("variant", "query", "document"),
    [
        ("kanji", "高", "髙橋"),
        ("inflection", "する", "した"),
        ("reading", "とうきょう", "東京"),
        ("numeral", "25", "二十五人"),
    ],
)
def test_a_variant_can_be_turned_off(variant, query, document):
    assert overlap(SparseEncoder(variants=[variant]), query, document)
    assert not overlap(SparseEncoder(variants=False), query, document)


def test_stop_words_are_not_sought():
    encoder = SparseEncoder(stop_words=["方法"])
    assert encoder.query("印刷 方法") == pytest.approx(encoder.query("印刷"), abs=0.01)
    assert encoder.query("方法") == {} and "w:方法" not in encoder.document("印刷の方法")


def test_synonyms(tmp_path):
    (tmp_path / "synonyms.txt").write_text("宿,旅館\n買う,購入\nNHK,日本放送協会\n林檎 => 果物", "utf-8")
    encoder = SparseEncoder(synonyms=tmp_path / "synonyms.txt")
    assert overlap(encoder, "宿", "宿に泊まる") > overlap(encoder, "宿", "旅館に泊まる") > 0
    assert overlap(encoder, "NHK", "NHKの番組") > overlap(encoder, "NHK", "日本放送協会の番組") > 0
    assert overlap(encoder, "買った", "本を購入")
    assert overlap(encoder, "赤い林檎", "果物") and not overlap(encoder, "赤い林檎", "林檎")


def test_a_pickle_keeps_the_files_that_the_options_named(tmp_path):
    (tmp_path / "words.txt").write_text("鬼滅の刃", "utf-8")
    encoder = SparseEncoder(user_dictionary=tmp_path / "words.txt")
    counts = encoder.document("鬼滅の刃を読む")
    (tmp_path / "words.txt").unlink()
    assert pickle.loads(pickle.dumps(encoder)).document("鬼滅の刃を読む") == counts and "w:鬼滅の刃" in counts


def test_a_pickle_of_another_version_is_refused(encoder, monkeypatch):
    stored = pickle.dumps(encoder)
    monkeypatch.setattr(SparseEncoder, "VERSION", 2)
    with pytest.raises(InputError, match="encode the documents again"):
        pickle.loads(stored)


def test_mistakes(encoder):
    for call in (encoder.document, encoder.query, lambda text: encoder.matrix([text])):
        with pytest.raises(InputError, match="decode it first"):
            call(b"cat")
    with pytest.raises(InputError, match="shorten it to 1,000"):
        encoder.query("猫" * 1001)
    with pytest.raises(InputError, match="list of texts"):
        encoder.matrix("猫")
    with pytest.raises(InputError, match="jobs"):
        encoder.matrix(["猫"], jobs=0)
