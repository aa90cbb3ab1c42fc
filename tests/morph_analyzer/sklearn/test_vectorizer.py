import math
import pickle
from unittest import mock

import numpy as np
import pytest

pytest.importorskip("sklearn")

from sklearn.base import clone
from sklearn.compose import make_column_transformer
from sklearn.exceptions import NotFittedError
from sklearn.feature_extraction.text import CountVectorizer
from sklearn.model_selection import GridSearchCV
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.svm import SVC

from corpora import read_sample
from morph_analyzer import Analyzer
from morph_analyzer.errors import InputError
from morph_analyzer.sklearn import ExpectedCountVectorizer, MarginalizedCountKernel
from morph_analyzer.text.folding import fold

TEXTS = [document.text for document in read_sample()]
LABELS = [document.category for document in read_sample()]


def same(one, other):
    return one.shape == other.shape and (one != other).nnz == 0


@pytest.mark.parametrize("limits", [{}, {"min_df": 3}, {"min_df": 0.1, "max_df": 0.5}, {"max_df": 1}])
def test_the_best_path_gives_what_count_vectorizer_does(limits):
    split = Analyzer().split
    options = {"ngram_range": (1, 2), **limits}
    theirs = CountVectorizer(tokenizer=lambda text: list(map(fold, split(text))), token_pattern=None, **options)
    ours = ExpectedCountVectorizer(theta=math.inf, **options)
    assert same(ours.fit_transform(TEXTS[:40]), theirs.fit_transform(TEXTS[:40]))
    assert ours.vocabulary_ == theirs.vocabulary_
    assert ours.get_feature_names_out().tolist() == theirs.get_feature_names_out().tolist()
    assert same(ours.transform(TEXTS[40:]), theirs.transform(TEXTS[40:]))


def test_max_features_keeps_the_highest_totals():
    totals = np.sort(ExpectedCountVectorizer().fit_transform(TEXTS).sum(axis=0).A1)
    vectorizer = ExpectedCountVectorizer(max_features=25)
    assert np.sort(vectorizer.fit_transform(TEXTS).sum(axis=0).A1) == pytest.approx(totals[-25:])
    assert list(vectorizer.vocabulary_) == sorted(vectorizer.vocabulary_)


def test_threads_and_batches_change_nothing():
    texts = TEXTS * 20
    threaded = ExpectedCountVectorizer(n_jobs=3)
    counts = threaded.fit_transform(iter(texts))
    assert same(counts[-60:], ExpectedCountVectorizer().fit_transform(TEXTS))
    assert same(counts, threaded.transform(texts))


def test_empty_and_unknown_texts_give_empty_rows():
    vectorizer = ExpectedCountVectorizer().fit(["猫", ""])
    assert vectorizer.transform(["", " \n", "犬", "猫"]).toarray().tolist() == [[0], [0], [0], [pytest.approx(1)]]
    assert vectorizer.transform([]).shape == (0, 1)


def test_fitting_again_replaces_the_vocabulary():
    vectorizer = ExpectedCountVectorizer()
    assert not hasattr(vectorizer, "vocabulary_")
    assert [vectorizer.fit([text]).vocabulary_ for text in "猫犬"] == [{"猫": 0}, {"犬": 0}]


def test_a_pickle_holds_the_users_words(tmp_path):
    words = tmp_path / "words.csv"
    words.write_text("surface\n東京都庁前駅\n", "utf-8")
    vectorizer = ExpectedCountVectorizer(theta=math.inf, user_dictionary=words)
    counts = vectorizer.fit_transform(["東京都庁前駅で降りる"])
    words.unlink()
    copy = pickle.loads(pickle.dumps(vectorizer))
    assert "東京都庁前駅" in copy.vocabulary_
    assert same(copy.transform(["東京都庁前駅で降りる"]), counts)
    with pytest.raises(NotFittedError):
        clone(copy).transform(["駅"])


def test_grid_search_over_theta():
    grid = {"expectedcountvectorizer__theta": [0.1, math.inf]}
    search = GridSearchCV(make_pipeline(ExpectedCountVectorizer(), MultinomialNB()), grid, cv=3).fit(TEXTS, LABELS)
    assert len(set(search.cv_results_["mean_test_score"])) == 2
    assert search.predict(["昆布のだしで野菜を煮る"]) == ["料理"]


def test_pandas_input():
    frame = pytest.importorskip("pandas").DataFrame({"text": TEXTS, "label": LABELS}, index=range(60, 0, -1))
    expected = ExpectedCountVectorizer().fit_transform(TEXTS)
    for texts in (frame["text"], frame[["text"]], frame["text"].astype("string"), np.array(TEXTS)):
        assert same(ExpectedCountVectorizer().fit_transform(texts), expected)
    assert same(make_column_transformer((ExpectedCountVectorizer(), "text")).fit_transform(frame), expected)
    with pytest.raises(InputError, match="select the column"):
        ExpectedCountVectorizer().fit(frame)
    with pytest.raises(InputError, match="text 60 is missing"):
        ExpectedCountVectorizer().fit(frame["text"].astype("string").reindex(range(60, -1, -1)))


@pytest.mark.parametrize(
    ("options", "texts", "message"),
    [
        ({}, "猫", "list of texts"),
        ({}, ["猫", None], "text 1 is missing"),
        ({}, [math.nan], "text 0 is missing"),
        ({}, [b"cat"], "bytes"),
        ({}, [], "empty"),
        ({}, ["", " "], "empty"),
        ({"theta": -1}, ["猫"], "theta"),
        ({"theta": "auto"}, ["猫"], "theta"),
        ({"ngram_range": (1, 3)}, ["猫"], "ngram_range"),
        ({"floor": 2}, ["猫"], "floor"),
        ({"power": math.nan}, ["猫"], "power"),
        ({"min_df": 2}, ["猫"], "lower min_df"),
        ({"max_features": 0}, ["猫"], "max_features"),
        ({"n_jobs": 0}, ["猫"], "n_jobs"),
    ],
)
def test_mistakes_are_named(options, texts, message):
    with pytest.raises(InputError, match=message):
        ExpectedCountVectorizer(**options).fit(texts)


def test_the_kernel_is_the_inner_product_of_expected_counts():
    rows, columns = ["京都大学", "", "東京都庁"], ["京大", "京都の大学"]
    bag = {text: Analyzer().expected_counts(text, 0.2) for text in rows + columns}
    expected = [[sum(count * bag[y].get(word, 0) for word, count in bag[x].items()) for y in columns] for x in rows]
    assert MarginalizedCountKernel(theta=0.2)(rows, columns) == pytest.approx(np.array(expected))
    assert expected[0][0] > 0.1 and MarginalizedCountKernel(theta=math.inf)(["京都大学"], ["京大"]) == 0
    assert np.diag(MarginalizedCountKernel(normalize=True)(rows)) == pytest.approx([1, 0, 1])


def test_svc_with_the_kernel_equals_a_linear_one_on_the_counts():
    plain = ExpectedCountVectorizer(theta=0.1, ngram_range=(1, 1), power=1.0, floor=0.0)
    linear = make_pipeline(plain, SVC(kernel="linear")).fit(TEXTS[::2], LABELS[::2])
    kernel = pickle.loads(pickle.dumps(SVC(kernel=MarginalizedCountKernel()).fit(TEXTS[::2], LABELS[::2])))
    assert kernel.decision_function(TEXTS[1::2]) == pytest.approx(linear.decision_function(TEXTS[1::2]), abs=1e-3)
    search = GridSearchCV(SVC(kernel=MarginalizedCountKernel(normalize=True)), {"kernel__theta": [0.1, 1]}, cv=2)
    assert search.fit(TEXTS, LABELS).best_score_ > 0.3


def test_words_that_can_be_read_only_once_are_refused():
    with pytest.raises(InputError, match="give a list"):
        ExpectedCountVectorizer(user_dictionary=iter([{"surface": "量子猫"}])).fit(["量子猫"])


def test_no_thread_starts_without_work():
    with mock.patch("threading.Thread.start", side_effect=AssertionError):
        assert ExpectedCountVectorizer(n_jobs=8).fit_transform(["猫"]).nnz == 1


def test_another_kind_of_vectorizer_is_refused():
    with pytest.raises(InputError, match="is a CountVectorizer"):
        MarginalizedCountKernel(vectorizer=CountVectorizer())(["猫"])


def count_vectorizer(terms=lambda text: map(fold, Analyzer().split(text)), **options):
    return CountVectorizer(tokenizer=lambda text: list(terms(text)), token_pattern=None, ngram_range=(1, 2), **options)


@pytest.mark.parametrize(
    "options",
    [
        {"stop_words": ["の", "を", "。", "、"]},
        {"stop_words": "english"},
        {"binary": True, "dtype": np.int32},
        {"dtype": np.float32},
        {"vocabulary": ["を", "未出現", "た 。", "の"], "min_df": 30},
        {"vocabulary": {"を", "の"}},
        {"vocabulary": {"を": 1, "の": 2, "に": 0}},
    ],
)
@pytest.mark.filterwarnings("ignore:Your stop_words")
def test_the_parameters_of_count_vectorizer_mean_the_same(options):
    texts = [*TEXTS[:20], "The Tower of London", ""]
    ours, theirs = ExpectedCountVectorizer(theta=math.inf, **options), count_vectorizer(**options)
    counts, expected = ours.fit_transform(texts), theirs.fit_transform(texts)
    assert same(counts, expected) and counts.dtype == options.get("dtype", float)
    assert (ours.vocabulary_, ours.fixed_vocabulary_) == (theirs.vocabulary_, theirs.fixed_vocabulary_)
    assert ours.get_stop_words() == theirs.get_stop_words()
    assert same(pickle.loads(pickle.dumps(ours)).transform(TEXTS[20:]), theirs.transform(TEXTS[20:]))
    for matrix in (counts, counts.toarray()):
        assert list(map(list, ours.inverse_transform(matrix))) == list(map(list, theirs.inverse_transform(matrix)))


def test_a_given_vocabulary_needs_no_fitting():
    assert ExpectedCountVectorizer(vocabulary=["犬", "猫"], binary=True).transform(["猫と猫"]).toarray().tolist() == [
        [0, 1]
    ]
    with pytest.warns(UserWarning, match="write 'iphone'"):
        ExpectedCountVectorizer(vocabulary=["iPhone"]).fit(["iPhone"])


@pytest.mark.parametrize("units", ["short", "long"])
def test_a_part_of_speech_filters_as_a_tokenizer_would(units):
    def nouns(text):
        return [fold(word.surface) for word in Analyzer().tokenize(text, units) if word.pos[:2] == ("名詞", "普通名詞")]

    ours, theirs = ExpectedCountVectorizer(theta=math.inf, units=units, pos="名詞-普通名詞"), count_vectorizer(nouns)
    assert same(ours.fit_transform(TEXTS), theirs.fit_transform(TEXTS)) and ours.vocabulary_ == theirs.vocabulary_


@pytest.mark.parametrize("units", ["short", "long"])
def test_normalised_forms_join_spellings_and_heed_stop_words(units):
    vectorizer = ExpectedCountVectorizer(
        theta=math.inf, ngram_range=(1, 1), normalized=True, units=units, stop_words=["する", "を"]
    )
    assert vectorizer.fit_transform(["サーバをする", "サーバー"]).toarray().tolist() == [[1], [1]]


def test_extra_terms_stand_beside_the_usual_ones():
    def counts(**options):
        vectorizer = ExpectedCountVectorizer(**options)
        row = vectorizer.fit(["従業員のサーバ、サーバ"]).transform(["従業員のサーバ、サーバ"]).toarray()[0]
        return dict(zip(vectorizer.get_feature_names_out(), row, strict=True))

    found = counts(extra_terms=["normalized", "readings", "best", "long", "characters", "bigrams"])
    assert {term: count for term, count in found.items() if ":" not in term} == counts()
    assert {term[2:]: count for term, count in found.items() if term[:2] == "N:"} == counts(normalized=True)
    assert [found[term] for term in ("B:サーバー", "L:従業員", "C:バ", "C:員 の")] == [2, 1, 2, 1] and found[
        "R:イン"
    ] > 0
    assert counts(max_count=1) == {term: min(count, 1) for term, count in counts().items()}


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("予約できました。予約できませんでした。", "予約できる 予約できない"),
        ("従業員の対応がとてもよくなかった", "従業員 対応 とても 良くない"),
        ("おいしくはありません。静かじゃない。便利ではありません", "美味しくない 静かではない 便利ではない"),
        ("サーバが動かず、誰も来ないし、確認もしていない", "サーバー 動かない 来ない 確認 しない"),
        ("Vol. と by とiPhone", "vol. by iphone"),
        ("駐車場がありません。問題がある", "駐車場 無い 問題"),
        ("カードが使えない。カードを使わない", "カード 使えない カード 使わない"),
        ("行かなければならない。壊れるかもしれない。安いだけでなく", "行く 壊れる 安い"),
        ("帰らない。食べない。感じない。利用しない", "帰らない 食べない 感じない 利用しない"),
    ],
)
def test_terms_for_people_to_read(text, terms):
    assert set(ExpectedCountVectorizer(readable=True).fit([text]).vocabulary_) == set(terms.split())


def test_a_model_without_long_units_keeps_negation_too():
    vectorizer = ExpectedCountVectorizer(readable=True, model="ja-juman").fit(["店に行きませんでした。高くない。"])
    assert set(vectorizer.vocabulary_) == {"店", "行かない", "高くない"}


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"stop_words": "japanese"}, "not a built-in stop list"),
        ({"vocabulary": ["猫", "猫"]}, "duplicate"),
        ({"vocabulary": []}, "empty"),
        ({"vocabulary": {"猫": 1}}, "skips an index"),
        ({"dtype": int}, "cannot hold expected counts"),
        ({"pos": ["noun"]}, "no part of speech 'noun'"),
        ({"units": "middle"}, "units is"),
        ({"extra_terms": ["kana"]}, "choose among"),
        ({"lemmas": True, "normalized": True}, "choose one"),
    ],
)
def test_a_wrong_choice_of_terms_is_refused(options, message):
    with pytest.raises(InputError, match=message):
        ExpectedCountVectorizer(**options).fit(["東京都庁の猫"])
