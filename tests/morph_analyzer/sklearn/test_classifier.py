import math

import numpy as np
import pytest

pytest.importorskip("sklearn")

from sklearn.feature_extraction.text import TfidfTransformer
from sklearn.metrics import log_loss
from sklearn.model_selection import PredefinedSplit, cross_val_predict
from sklearn.naive_bayes import MultinomialNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer
from sklearn.svm import LinearSVC

from corpora import read_sample
from morph_analyzer.errors import InputError, ModelError
from morph_analyzer.models.container import read_container, write_container
from morph_analyzer.sklearn import ExpectedCountVectorizer, TextClassifier, counting
from morph_analyzer.sklearn.bayes import SMOOTHINGS, assign_folds

TEXTS = [document.text for document in read_sample()][3:]  # so that the classes differ in size
LABELS = np.array([document.category for document in read_sample()][3:])
CLASSES = np.unique(LABELS, return_inverse=True)[1]
SPLIT = PredefinedSplit(assign_folds(TEXTS, CLASSES, 5, 0))


def reference(smoothing, **options):
    return make_pipeline(ExpectedCountVectorizer(**options), MultinomialNB(alpha=smoothing))


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    path = tmp_path_factory.mktemp("saved") / "topics.classifier"
    TextClassifier().fit(TEXTS, LABELS).save(path)
    return path


def test_it_is_multinomial_naive_bayes():
    ours = TextClassifier(smoothing=0.3).fit(TEXTS[::2], LABELS[::2])
    theirs = reference(0.3).fit(TEXTS[::2], LABELS[::2])
    assert ours.predict_proba([*TEXTS[1::2], ""]) == pytest.approx(theirs.predict_proba([*TEXTS[1::2], ""]))


@pytest.mark.parametrize("options", [{}, {"vocabulary": ["旅", "の", "未出現", "料理"]}])
def test_weighted_texts_give_what_multinomial_nb_does(tmp_path, options):
    weights = np.random.default_rng(0).choice([0, 0.25, 3], len(TEXTS))
    ours = TextClassifier(smoothing=0.3, vectorizer=ExpectedCountVectorizer(**options))
    ours.fit(TEXTS, LABELS, sample_weight=weights).save(tmp_path / "saved")
    theirs = reference(0.3, **options).fit(TEXTS, LABELS, multinomialnb__sample_weight=weights)
    for each in (ours, TextClassifier.load(tmp_path / "saved")):
        assert each.predict_log_proba(TEXTS[:9]) == pytest.approx(theirs.predict_log_proba(TEXTS[:9]))


@pytest.mark.parametrize("weights", [[1, 2], -1, 0, math.nan])
def test_bad_weights_are_refused(weights):
    with pytest.raises(InputError, match="sample_weight"):
        TextClassifier().fit(TEXTS, LABELS, weights)


def test_random_state_may_be_none_or_a_generator():
    def held_out(state):
        return TextClassifier(smoothing=1, random_state=state).fit_validate(TEXTS, LABELS).tolist()

    np.random.seed(5)
    assert held_out(None) == held_out(np.random.RandomState(5)) != held_out(np.random.RandomState(6))


@pytest.mark.parametrize("labels", [LABELS, LABELS == "旅行"], ids=["five classes", "two"])
def test_the_linear_method_is_a_support_vector_machine_on_tf_idf(tmp_path, labels):
    steps = ExpectedCountVectorizer(), FunctionTransformer(np.log1p), TfidfTransformer(), LinearSVC(random_state=0)
    theirs, ours = make_pipeline(*steps), TextClassifier(method="linear")
    split = PredefinedSplit(assign_folds(TEXTS, np.unique(labels, return_inverse=True)[1], 5, 0))
    assert ours.fit_validate(TEXTS, labels).tolist() == cross_val_predict(theirs, TEXTS, labels, cv=split).tolist()
    ours.save(tmp_path / "saved")
    new = [text[:15] for text in TEXTS]
    assert ours.predict(new).tolist() == theirs.fit(TEXTS, labels).predict(new).tolist()
    assert np.array_equal(TextClassifier.load(tmp_path / "saved").predict_proba(new), ours.predict_proba(new))


def test_listed_words_keep_negation_and_hold_no_grammar():
    texts = [f"{name}が予約{ending}。" for ending in ("できました", "できませんでした") for name in "宿席車船店"]
    top = TextClassifier().fit(texts, [1] * 5 + [0] * 5).top_words()
    assert [[word for word, _ in top[label]] for label in (0, 1)] == [["予約できない"], ["予約できる"]]


def test_a_noun_that_compounds_share_is_listed():
    top = TextClassifier(smoothing=1).fit(["成田空港", "関西空港", "猫", "犬"], [0, 0, 1, 1]).top_words()
    assert [word for word, _ in top[0]] == ["空港", "成田空港", "関西空港"]
    assert TextClassifier(smoothing=1).fit(["。", "、"], [0, 1]).top_words() == {0: [], 1: []}


def test_it_chooses_the_smoothing_that_cross_validates_best():
    right = [sum(cross_val_predict(reference(each), TEXTS, LABELS, cv=SPLIT) == LABELS) for each in SMOOTHINGS]
    assert len(set(right)) > 1
    assert TextClassifier().fit(TEXTS, LABELS).smoothing_ == SMOOTHINGS[np.argmax(right)]


def test_auto_chooses_the_best_theta_from_one_pass_over_the_texts(monkeypatch):
    right = {
        theta: sum(cross_val_predict(reference(1.0, theta=theta), TEXTS, LABELS, cv=SPLIT) == LABELS)
        for theta in counting.THETAS
    }
    counted, count_texts = [], counting.count_texts
    monkeypatch.setattr(counting, "count_texts", lambda *given: counted.extend(given[1]) or count_texts(*given))
    classifier = TextClassifier(theta="auto", smoothing=1.0)
    classifier.fit_validate(TEXTS, LABELS)
    assert right[classifier.theta_] == max(right.values()) > min(right.values())
    assert counted == TEXTS


def test_validation_never_lets_a_text_choose_its_own_settings():
    expected = cross_val_predict(TextClassifier(theta="auto"), TEXTS, LABELS, cv=SPLIT)
    assert TextClassifier(theta="auto").fit_validate(TEXTS, LABELS).tolist() == expected.tolist()


def test_copies_share_a_fold_and_classes_are_spread():
    folds = assign_folds([*TEXTS, "ｺｰﾋｰ", "コーヒー "], np.r_[CLASSES, 0, 1], 5, 0)
    assert folds[-1] == folds[-2]
    assert all(np.ptp(np.bincount(SPLIT.test_fold[each == CLASSES])) <= 1 for each in range(5))


def test_probabilities_are_more_honest_than_plain_naive_bayes():
    ours = TextClassifier(folds=4).fit(TEXTS[::2], LABELS[::2])
    plain = reference(ours.smoothing_).fit(TEXTS[::2], LABELS[::2])
    ours_loss, plain_loss = (log_loss(LABELS[1::2], each.predict_proba(TEXTS[1::2])) for each in (ours, plain))
    assert ours_loss < plain_loss


def test_top_words_are_those_that_set_a_class_apart():
    texts = [f"{name}は{mood}" for mood in ("最高", "退屈") for name in ("本", "歌", "絵", "劇", "旅")]
    top = TextClassifier().fit(texts, [1] * 5 + [0] * 5).top_words(1)
    assert {label: [word for word, _ in words] for label, words in top.items()} == {0: ["退屈"], 1: ["最高"]}


@pytest.mark.parametrize("theta", [math.inf, np.float32(0.25)])
def test_a_saved_classifier_predicts_the_same(tmp_path, theta):
    words = [{"surface": "成田空港", "reading": "ナリタクウコウ", "pos": "名詞-固有名詞", "parts": ["成田", "空港"]}]
    vectorizer = ExpectedCountVectorizer(
        lemmas=True,
        stop_words={"の"},
        extra_terms=["long"],
        dtype=np.float32,
        min_df=np.int64(2),
        user_dictionary=[*words, {"surface": "都心へ"}],
    )
    trained = TextClassifier(theta=theta, vectorizer=vectorizer).fit(
        TEXTS + ["成田空港から都心へ"] * 2, [*CLASSES, 0, 0]
    )
    trained.save(tmp_path / "saved")
    loaded = TextClassifier.load(tmp_path / "saved")
    assert np.array_equal(loaded.predict_proba([*TEXTS, "成田空港"]), trained.predict_proba([*TEXTS, "成田空港"]))
    assert (loaded.theta_, loaded.top_words()) == (theta, trained.top_words())


def rewritten(saved, path, **changes):
    header, arrays = read_container(saved)
    write_container(path, header | changes, arrays)
    return path


def test_another_model_gives_a_warning(saved, tmp_path):
    with pytest.warns(UserWarning, match="train it again"):
        TextClassifier.load(rewritten(saved, tmp_path / "old", fingerprint="other"))


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"classifier_version": 3}, "upgrade"),
        ({"texts": [1]}, "damaged"),
        ({"labels": None}, "damaged"),
        ({"smoothing": 0}, "damaged"),
        ({"vectorizer": {"user_dictionary": "words.csv"}}, "damaged"),
    ],
)
def test_a_wrong_header_is_refused(saved, tmp_path, changes, message):
    with pytest.raises(ModelError, match=message):
        TextClassifier.load(rewritten(saved, tmp_path / "wrong", **changes))


def test_a_damaged_file_is_refused(saved, tmp_path):
    data = saved.read_bytes()
    for damaged in (b"", b"text,label\n", data[:-1], data[:-9] + b"\xff" + data[-8:]):
        (tmp_path / "damaged").write_bytes(damaged)
        with pytest.raises(ModelError, match="damaged"):
            TextClassifier.load(tmp_path / "damaged")


@pytest.mark.parametrize(
    ("texts", "labels", "message"),
    [
        ([], [], "no texts"),
        (TEXTS[:6], ["a"] * 6, "at least two classes"),
        (TEXTS[:8], list("aaaaabbb"), "'b' has 3 of the 5"),
        (TEXTS[:3], list("ab"), "3 texts but 2 labels"),
        (TEXTS[:2], ["a", None], "label 1 is missing"),
        (TEXTS[:2], ["1", 1], "all strings or all numbers"),
        (["猫"] * 10, list("ab") * 5, "copies"),
        ([""] * 10, list("ab") * 5, "empty"),
    ],
)
def test_mistakes_are_named(texts, labels, message):
    with pytest.raises(InputError, match=message):
        TextClassifier().fit(texts, labels)


def test_any_label_and_any_seed(tmp_path):
    TextClassifier(folds=2, random_state=2**40).fit(["猫", "猫だ", "犬", "犬だ"], list("\ud800\ud800犬犬")).save(
        tmp_path / "a"
    )
    assert TextClassifier.load(tmp_path / "a").predict(["猫"]).tolist() == ["\ud800"]


def test_a_model_that_has_moved_is_named(tmp_path):
    TextClassifier(smoothing=1).fit(["猫", "犬"], [1, 2]).save(tmp_path / "a")
    header, arrays = read_container(tmp_path / "a")
    header["vectorizer"]["model"] = "gone"
    write_container(tmp_path / "b", header, arrays)
    with pytest.raises(ModelError, match="needs the model 'gone'"):
        TextClassifier.load(tmp_path / "b")
