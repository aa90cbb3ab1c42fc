import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest
from small_index import build, found, scores
from whoosh import index as whoosh_index
from whoosh.fields import ID, Schema
from whoosh.writing import AsyncWriter, BufferedWriter

from morph_analyzer import Analyzer, InputError, ModelError
from morph_analyzer.models.storage import load_model, save_model
from morph_analyzer.search.postings import cache
from morph_analyzer.whoosh import AllWords, AnyWords, Keyword, LatticeField, LatticeParser, OutdatedIndexWarning
from morph_analyzer.whoosh.codec.source import index_source

TEXTS = ["県立の高等学校で文化祭が開かれた。", "高校の制服が新しい。", "パソコンを買った。", "新しいＰＣが届いた。"]


def test_the_weight_of_a_word_is_its_expected_count():
    text = "外国人参政権と本部長の話"
    with build([text], theta=0.3, floor=0).reader() as reader:
        weights = {word: reader.frequency("body", word) for word in reader.field_terms("body") if word[0] > " "}
    assert weights == pytest.approx(Analyzer().expected_counts(text, 0.3), rel=1e-3, abs=1e-30)


def test_postings_do_not_depend_on_what_was_indexed_before():
    """No dictionary has もとも. It is a noun in one text and an adverb in the other, and only a noun gets a reading."""
    texts, field = ["読みは「もとも」である。", "もとも小さい。"], LatticeField()
    postings = []
    for order in (texts, texts[::-1]):
        field.language._idle.clear()
        postings.append({text: field.index(text) for text in order})
    assert postings[0] == postings[1]


def test_a_floor_drops_unlikely_matches():
    assert found(["東京都の人口"], "京都", floor=0) == ["東京都の人口"]
    assert found(["東京都の人口"], "京都", floor=0.3) == []


@pytest.mark.parametrize(
    ("query", "expected"),
    [("高校", [1, 0]), ("高等学校", [0, 1]), ("pc", [3, 2]), ("県立の高校", [0]), ("購入する", [2]), ("学校", [0])],
)
def test_synonyms_are_found_below_the_typed_word(query, expected):
    index = build(TEXTS, synonyms=[["高校", "高等学校"], ["パソコン", "PC"], ["購入する", "買う"]])
    assert list(scores(index, query)) == expected


def test_a_rule_serves_its_word_without_the_final_long_vowel():
    assert found(TEXTS, "コンピュータ", synonyms=[["コンピューター", "パソコン"]]) == [TEXTS[2]]


@pytest.mark.parametrize(
    ("typed", "rule", "text"),
    [
        ("引越", ["引っ越し", "転居"], "転居を届ける"),
        ("問合せ", ["問い合わせ", "照会"], "口座を照会する"),
        ("子ども手当", ["子供", "児童"], "児童手当の案内"),
        ("買った", ["買う", "購入する"], "本を購入した"),
        ("すまほ", ["スマホ", "携帯電話"], "携帯電話を替える"),
    ],
)
def test_a_rule_serves_the_other_spellings_of_its_words(typed, rule, text):
    assert found([text], typed, synonyms=[rule]) == [text]
    assert found([text], typed, synonyms=[rule], variants=False) == []


@pytest.mark.parametrize(
    ("typed", "expected"),
    [
        ("personal computer", {0, 1, 2}),
        ("修理 Personal Computer", {2}),
        ("personal computer -修理", {0, 1}),
        ("-personal computer", {3}),
        ("personal computer OR data", {0, 1}),
    ],
)
def test_keywords_meet_a_rule_together_unless_an_operator_parts_them(typed, expected):
    texts = ["a personal computer", "personal data in a computer", "パソコンの修理", "a computer"]
    index = build(texts, synonyms=[["パソコン", "personal computer"]])
    assert set(scores(index, LatticeParser("body", index.schema).parse(typed))) == expected


def test_a_users_word_with_spaces_is_found_by_its_reading():
    words = [{"surface": "Blue Fin Tuna!", "reading": "あおまぐろ"}]
    texts = ["Blue Fin Tuna!の新曲", "BlueFinTuna!の新曲", "Blue Tunaの新曲"]
    assert set(found(texts, "あおまぐろ", user_dictionary=words)) == set(texts[:2])


def test_a_question_finds_synonyms_of_several_words():
    index = build(TEXTS, synonyms=[["高校", "高等学校"]])
    assert set(scores(index, AnyWords("body", "高等学校はどこ"))) == {0, 1}


def test_the_files_of_the_options_are_kept_in_the_index(tmp_path):
    files = {"synonyms": "電算機 => パソコン, personal computer\n", "user_dictionary": "MI6,エムアイシックス\n"}
    files["stop_words"] = "# 普通の語\n物\n"
    for name, text in files.items():
        (tmp_path / name).write_text(text, "cp932")
    texts = ["電算機を置く", "パソコンを置く", "A Personal Computer", "ＭＩ６の物"]
    index = build(texts, **{name: tmp_path / name for name in files})
    for name in files:
        (tmp_path / name).unlink()
    assert set(scores(index, "電算機")) == {1, 2}
    assert set(scores(index, "パソコン")) == {1}
    assert set(scores(index, "えむあいしっくす")) == {3}
    assert scores(index, "物") == {}


def test_the_parts_of_a_user_word_are_found():
    words = [{"surface": "JavaScript", "parts": ["Java", "Script"]}, "東京都庁"]
    texts = ["JavaScriptを学ぶ", "東京都庁へ行く"]
    assert found(texts, "script") == []
    assert found(texts, "script", user_dictionary=words) == texts[:1]
    assert found(texts, "東京", user_dictionary=words) == texts[1:]


@pytest.mark.parametrize(
    "options", [{"stop_words": ["の", "ＡＢＣ"]}, {"stop_tags": ["助詞"]}, {"stop_tags": "助詞-格助詞"}]
)
def test_what_is_stopped_is_not_required_or_indexed_but_stays_in_phrases(options):
    index = build(["京都の寺", "京都 寺", "奈良の庭"], **options)
    assert set(scores(index, "京都 の 寺")) == {0, 1}
    assert scores(index, "の") == scores(index, Keyword("body", "の")) == {}
    assert set(scores(index, '"京都の寺"')) == set(scores(index, Keyword("body", "京都の寺"))) == {0}
    assert set(scores(index, AnyWords("body", "京都の寺"))) == {0, 1}
    with index.reader() as reader:
        assert ("body", "の") not in reader
        assert reader.doc_field_length(0, "body") == 2


def test_a_file_of_stop_words_may_have_commas_and_comments(tmp_path):
    (path := tmp_path / "stop.csv").write_text('# 助詞\nの,は、が\n"こと",,\nC# # 言語\n', "utf-16")
    assert set(LatticeField(stop_words=path).options["stop_words"]) == {"の", "は", "が", "こと", "c#"}


def test_a_stop_word_stops_its_inflections():
    assert found(["本を読んだ", "本を買った"], AnyWords("body", "読んだ"), stop_words=["読む"]) == []


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stop_tags": ["助司"]}, "no tag '助司'.*助詞"),
        ({"stop_words": [1]}, "list of words"),
        ({"stop_words": "missing.txt"}, "missing.txt"),
        ({"synonyms": ["高校"]}, "entry 1"),
        ({"field_boost": 0}, "above 0"),
        ({"floor": -1}, "probability"),
    ],
)
def test_bad_options_are_refused_at_once(options, message):
    with pytest.raises(InputError, match=message):
        LatticeField(**options)


def test_the_pickle_is_small_and_the_options_make_an_equal_field():
    field = LatticeField(True, theta=0.5, synonyms=[["犬", "いぬ"]], user_dictionary=["鈴凪"], stop_tags=["助詞"])
    field.index("使ってから保存する")
    assert len(pickle.dumps(field)) < 600
    assert pickle.loads(pickle.dumps(field)) == LatticeField(**field.options) == field != LatticeField(True)


def changed(field, **changes):
    copy = LatticeField.__new__(LatticeField)
    copy.__setstate__({**field.__getstate__(), **changes})
    return copy


def test_an_index_of_an_older_model_searches_with_one_warning():
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", OutdatedIndexWarning)
        index = build(TEXTS, changed(LatticeField(), fingerprint="older"), segments=2).storage.open_index()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("default")
        assert index.schema["body"].is_outdated
        assert not caught
        assert [set(scores(index, query)) for query in ("制服", "パソコン")] == [{1}, {2}]
    assert ["rebuild" in str(warning.message) for warning in caught] == [True]


def test_a_later_format_or_a_lost_model_is_explained():
    with pytest.raises(InputError, match="upgrade"):
        changed(LatticeField(), version=2)
    with pytest.raises(ModelError, match="model that it was built with"):
        changed(LatticeField(), model="lost").index("寺")


@pytest.mark.parametrize("writer", ["processes", "async", "buffered"])
def test_whooshs_other_writers_give_the_same_scores(tmp_path, writer):
    query = AnyWords("body", "新しい高校")
    index = whoosh_index.create_in(tmp_path, Schema(body=LatticeField()))
    make = {
        "processes": lambda: index.writer(procs=2, batchsize=1),
        "async": lambda: AsyncWriter(index),
        "buffered": lambda: BufferedWriter(index, period=None, limit=3),
    }
    opened = make[writer]()
    for text in TEXTS:
        opened.add_document(body=text)
    expected = pytest.approx(list(scores(build(TEXTS), query).values()))
    if writer == "buffered":
        assert [hit.score for hit in opened.searcher().search(query)] == expected
        opened.close()
    else:
        opened.commit()
    assert list(scores(index, query).values()) == expected


def test_updates_filters_sorting_and_facets_work(tmp_path):
    schema = Schema(id=ID(stored=True, unique=True, sortable=True), body=LatticeField(sortable=True))
    index = whoosh_index.create_in(tmp_path, schema)
    for name, text in [("a", "京都の寺"), ("b", "奈良の寺"), ("c", "奈良の鹿"), ("a", "鎌倉の寺"), ("d", None)]:
        with index.writer() as writer:
            writer.update_document(id=name, body=text)
    temple, nara = Keyword("body", "寺"), Keyword("body", "奈良")
    with index.searcher() as searcher:
        assert not searcher.search(Keyword("body", "京都"))
        assert [hit["id"] for hit in searcher.search(temple, sortedby="body")] == ["b", "a"]
        assert [hit["id"] for hit in searcher.search(temple, filter=nara)] == ["b"]
        assert set(searcher.search(temple, groupedby="id").groups()) == {"a", "b"}
    with index.writer() as writer:
        assert writer.delete_by_query(nara) == 2


def test_a_refreshed_searcher_sees_new_documents(tmp_path):
    index, temple = whoosh_index.create_in(tmp_path, Schema(body=LatticeField())), Keyword("body", "寺")
    with index.writer() as writer:
        writer.add_document(body="奈良の鹿")  # The forks cannot refresh the searcher of an empty index.
    searcher = index.searcher()
    for count in (1, 2):
        writer = index.writer()
        writer.add_document(body="京都の寺")
        writer.commit(merge=False)
        searcher = searcher.refresh()
        assert len(searcher.search(temple)) == count
    searcher.close()


def test_a_model_may_carry_its_own_floors(tmp_path):
    save_model(replace(load_model("ja"), settings={"search_floors": {"character": 0.5}}), tmp_path)
    assert found(["猫がいる", "子猫がいる"], "猫", model=tmp_path) == ["猫がいる"]


def test_a_vector_holds_words_for_key_terms():
    index = build(["京都の寺と寺と寺。", "京都の庭。", "奈良の寺。"], vector=True)
    with index.searcher() as searcher:
        assert dict(searcher.vector_as("weight", 1, "body")) == pytest.approx({"京都": 1, "の": 1, "庭": 1}, abs=0.05)
        assert searcher.key_terms([0], "body", numterms=1)[0][0] == "寺"


def test_threads_with_their_own_searchers_agree():
    index, queries = build(TEXTS * 20), [AnyWords("body", text) for text in TEXTS] * 8
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lambda query: scores(index, query), queries)) == [scores(index, each) for each in queries]


def test_a_full_cache_forgets_and_still_answers(monkeypatch):
    index, query = build(TEXTS * 20), AnyWords("body", TEXTS[0])
    expected = scores(build(TEXTS * 20), query)
    monkeypatch.setattr(cache, "CACHE_BYTES", 3000)
    with index.searcher() as searcher:
        assert dict(searcher.search(query, limit=None).items()) == expected
        assert 0 < index_source(searcher, "body")._cache.nbytes < 6000


def test_a_synonym_of_a_compound_adds_hits_and_loses_none():
    texts = ["画像のサイズを変更する", "画像をリサイズする", "画像を消す"]
    index = build(texts, synonyms=[["サイズ変更", "リサイズ"]])
    assert set(scores(index, AllWords("body", "画像のサイズ変更"))) == {0, 1}
