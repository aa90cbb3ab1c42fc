import json
import pickle
import zlib

import pytest
from whoosh.fields import Schema
from whoosh.filedb.filestore import RamStorage

from morph_analyzer import Analyzer
from morph_analyzer.lexicon.user_dictionary import pack_user_words, unpack_user_words
from morph_analyzer.lexicon.user_formats import read_user_words
from morph_analyzer.whoosh import LatticeField, LatticeParser

both_models = pytest.mark.parametrize("model", ["ja", "ja-juman"])

# A new word's stem and row, a known word that goes the same way, and endings to put after both.
CLASSES = [
    ("ズモ", {"surface": "ズモい", "pos": "形容詞"}, "暑", "い かった くない くて ければ すぎる そうだ"),
    ("グモ", {"surface": "グモる"}, "配", "る った って らない ります れば ろう られた ったら れる"),
    ("ゾメ", {"surface": "ゾメる", "pos": "動詞"}, "調べ", "る た て ない ます れば よう られた"),
    ("ゾメ", {"surface": "ゾメる", "conjugation_type": "五段-ラ行"}, "配", "った らない ります"),
    ("ピヨめ", {"surface": "ピヨめく", "pos": "動詞"}, "働", "く いた かない きます けば こう"),
    ("ズバ", {"surface": "ズバぐ", "pos": "動詞"}, "稼", "ぐ いだ がない ぎます"),
    ("グモ", {"surface": "グモす", "pos": "動詞"}, "探", "す した さない します"),
    ("グモ", {"surface": "グモむ", "pos": "動詞"}, "頼", "む んだ まない みます"),
    ("グモ", {"surface": "グモう", "pos": "動詞"}, "払", "う った わない います"),
]


@both_models
@pytest.mark.parametrize(("stem", "row", "known", "endings"), CLASSES)
def test_a_users_word_is_cut_as_a_known_word_of_its_class_is(model, stem, row, known, endings):
    analyzer = Analyzer(model, [row])
    for ending in endings.split():
        expected = [word.replace(known, stem) for word in Analyzer(model).split(f"彼は{known}{ending}。")]
        words = analyzer.tokenize(f"彼は{stem}{ending}。")
        assert [word.surface for word in words] == expected
        assert (words[2].lemma, words[2].pos[0] in ("動詞", "形容詞")) == (row["surface"], True)


@both_models
def test_any_form_finds_the_others(model):
    texts = ["この曲はエモかった", "店をググった", "エモい写真をググる", "エモくないのでググらない", "何もない"]
    schema = Schema(body=LatticeField(model=model, user_dictionary=["エモい", "ググる"]))
    index = RamStorage().create_index(schema)
    with index.writer() as writer:
        for text in texts:
            writer.add_document(body=text)
    with index.searcher() as searcher:
        for queries, expected in (("エモい エモかった", {0, 2, 3}), ("ググる ググった ググります", {1, 2, 3})):
            for query in queries.split():
                assert {hit.docnum for hit in searcher.search(LatticeParser("body", schema).parse(query))} == expected


@both_models
@pytest.mark.parametrize(
    ("word", "text"),
    [
        ("エモい", "エモから始まる音楽とエモーション"),
        ("沼る", "泥沼って怖いし沼らしい"),
        ("お笑い", "お笑くない"),
        ({"surface": "ズモい", "pos": "名詞"}, "ズモかった"),
        ({"surface": "ズモい", "pos": "形状詞"}, "ズモかった"),
    ],
)
def test_what_only_looks_like_a_form_is_left_alone(model, word, text):
    assert Analyzer(model, [word]).tokenize(text) == Analyzer(model).tokenize(text)


def test_a_form_is_read_as_its_word_is():
    analyzer = Analyzer(user_dictionary=[{"surface": "卍る", "reading": "まんじる", "pos": "動詞"}])
    assert analyzer.tokenize("卍った")[0].reading == "マンジッ"


@pytest.mark.parametrize(
    "rows",
    [
        "ズモかっ,,,10,形容詞,自立,*,*,形容詞・アウオ段,連用タ接続,ズモい,ズモカッ,ズモカッ",
        "表記,品詞,原形\nズモかっ,形容詞,ズモい",
        "ズモい,1,1,1,ズモい,形容詞,一般,*,*,形容詞,終止形-一般,ズモイ,ズモい,*,A,*,*,*\n"
        "ズモかっ,1,1,1,ズモかっ,形容詞,一般,*,*,形容詞,連用形-促音便,ズモカッ,ズモい,0,A,*,*,*",
    ],
)
def test_a_row_keeps_its_base_form_and_gives_the_other_forms(tmp_path, rows):
    (tmp_path / "words.csv").write_text(rows, "utf-8")
    analyzer = pickle.loads(pickle.dumps(Analyzer(user_dictionary=tmp_path / "words.csv")))
    firsts = [analyzer.tokenize(text)[0] for text in ("ズモかった", "ズモくない")]
    assert [(word.lemma, word.reading) for word in firsts] == [("ズモい", "ズモカッ"), ("ズモい", "ズモク")]


def test_a_noun_keeps_its_base_form():
    analyzer = Analyzer(user_dictionary=[{"surface": "関空", "lemma": "関西国際空港"}])
    assert analyzer.tokenize("関空へ")[0].lemma == "関西国際空港"


@both_models
@pytest.mark.parametrize(("word", "reading"), [("図書", "トショ"), ("関西国際空港", "カンサイコクサイクウコウ")])
def test_a_word_without_a_reading_keeps_the_known_one(model, word, reading):
    assert [each.reading for each in Analyzer(model, [word]).tokenize(word)] == [reading]


def test_words_without_base_forms_are_stored_as_the_first_release_stored_them():
    words = read_user_words([{"surface": "関空", "reading": "カンクウ"}])
    assert json.loads(zlib.decompress(pack_user_words(words))) == [["関空", "カンクウ", [], []]]
    assert list(unpack_user_words(pack_user_words(words))) == words


def test_a_form_has_the_conjugation_of_a_known_word_and_its_rows_normalised_form():
    analyzer = Analyzer(user_dictionary=[{"surface": "ぐもる", "pos": "動詞", "normalized": "グモる"}])
    for ending in ("った", "らない", "ります"):
        word, known = analyzer.tokenize(f"ぐも{ending}")[0], Analyzer().tokenize(f"配{ending}")[0]
        assert (word.conjugation_type, word.conjugation_form) == (known.conjugation_type, known.conjugation_form)
        assert word.normalized == "グモる"
