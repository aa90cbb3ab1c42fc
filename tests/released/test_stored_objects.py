"""The pickles, trained models and saved classifiers of the first release still load, and still work."""

import dataclasses
import pickle
from importlib.util import find_spec
from pathlib import Path

import numpy as np
import pytest
from whoosh.index import open_dir

import corpora
import indexer
from morph_analyzer import Analyzer, Edge, Morpheme
from morph_analyzer.whoosh import (
    AnyWords,
    ExactPhrase,
    Keyword,
    LatticeField,
    Match,
    Snippet,
    WordPattern,
    WordPrefix,
    find_matches,
)

HITS = {
    "keyword": {"airport"},
    "exact-phrase": {"temple"},
    "word-prefix": {"server"},
    "word-pattern": {"coffee"},
    "any-words": {"airport"},
    "all-of": {"temple"},
    "any-of": {"airport", "server"},
    "near-phrase": {"airport"},
    "negation": {"airport"},
    "only-negation": {"airport", "temple", "server", "coffee"},
    "optional": {"airport"},
    "required": {"temple"},
    "range": {"temple"},
    "any-value": {"temple"},
    "nothing": set(),
    "several-fields": {"server", "temple"},
    "stock-tree": {"airport"},
    "stock-phrase": {"temple"},
}
NEW_TEXTS, NEW_LABELS = ["大学の試験", "空港へ行く"], ["学業", "交通"]

needs_sklearn = pytest.mark.skipif(not find_spec("sklearn"), reason="needs scikit-learn")
pytestmark = [
    pytest.mark.usefixtures("stored"),
    pytest.mark.filterwarnings("ignore:.*another version of the model"),
    pytest.mark.filterwarnings("ignore:Trying to unpickle estimator"),  # Any other version of scikit-learn warns.
]


def load(name, folder="objects"):
    """Loads a stored pickle, and passes it through today's pickling too, as a program that caches it would."""
    return pickle.loads(pickle.dumps(pickle.loads(Path(folder, f"{name}.pickle").read_bytes())))


@pytest.fixture
def searcher(stored):
    with open_dir("field-index").searcher() as searcher:
        yield searcher


def test_every_query_finds_and_marks_what_it_did(searcher):
    queries = {path.stem: load(path.stem, "queries") for path in Path("queries").iterdir()}
    assert {name: {hit["id"] for hit in searcher.search(query)} for name, query in queries.items()} == HITS
    for name, query in queries.items():
        assert query == load(name, "queries") and repr(query) and query.normalize() is not None
        if name not in ("only-negation", "several-fields"):  # These have hits with nothing to mark in the text.
            assert all(find_matches(query, searcher.schema, "text", hit["text"]) for hit in searcher.search(query))


def test_a_stored_query_equals_a_new_one():
    for name, query in {
        "keyword": Keyword("text", "飛行場", 2.0),
        "exact-phrase": ExactPhrase("text", "京都の寺"),
        "word-prefix": WordPrefix("text", "サー"),
        "word-pattern": WordPattern("text", "*ヒー"),
        "any-words": AnyWords("text", "成田の空港はどこ"),
    }.items():
        assert {load(name, "queries")} == {query}


def test_the_analyzers_keep_their_user_words_and_choices():
    word = load("analyzer").tokenize("ほげぴよ亭で会う")[0]
    assert (word.surface, word.reading, word.pos) == ("ほげぴよ亭", "ホゲピヨテイ", ("名詞", "固有名詞"))
    text, chosen = "東京都庁のブラキッシュレッド", Analyzer(method="pruning", transliteration=False)
    assert load("analyzer-with-choices").lattice(text, 0.3) == chosen.lattice(text, 0.3)
    boosts = {token.text: token.boost for token in load("lattice-analyzer")("東京都庁のほげぴよ亭")}
    assert "ほげぴよ亭" in boosts and min(boosts.values()) >= 0.2


def test_the_field_keeps_its_options():
    field = load("lattice-field")
    words = [{"surface": "ほげぴよ亭", "reading": "ホゲピヨテイ", "pos": "名詞-固有名詞", "parts": "ほげぴよ 亭"}]
    options = {"theta": 0.5, "floor": 0.1, "variants": ["kana"], "field_boost": 2, "user_dictionary": words}
    new = LatticeField(True, synonyms=[["空港", "飛行場"]], stop_words=["こと"], stop_tags=["助詞"], **options)
    assert field.stored and field.options == new.options


def test_the_parser_and_the_fragmenter_work(searcher):
    results = searcher.search(load("lattice-parser").parse("サーバ 年:2024"))
    results.fragmenter = load("fragmenter")
    assert [hit.highlights("text") for hit in results] == ['<b class="match term0">サーバー</b>を引っ越す。']


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("morpheme", Morpheme("食べ", 3, 5, ("動詞", "一般"), "食べる", "タベ", False)),
        ("edge", Edge("成田", 0, 2, ("名詞", "固有名詞", "地名", "一般"), 1.0)),
        ("match", Match(1, 5, "サーバ", "long_vowel", pytest.approx(1, abs=0.05))),
        ("snippet", Snippet("<サーバー>を見る。", ((1, 5),))),
        ("sample-document", corpora.Document("1", "題", "本文", "旅行")),
        ("summary", indexer.Summary(1, 2, 3, 4, 6, ["skipped"], ["note"])),
        ("read-options", indexer.ReadOptions(include=("*.csv",), id_column="番号")),
    ],
)
def test_a_value_equals_a_new_one(name, expected):
    found = load(name)
    assert type(found) is type(expected) and found == expected
    assert all(hasattr(found, attribute) for attribute in dir(expected) if not attribute.startswith("_"))


def test_a_sentence_keeps_its_words():
    text, words, tags, _, _, _ = load("sentence")
    assert "".join(words) == text and len(tags) == 6


def test_the_indexers_results_are_whole():
    results, document, info = load("results"), load("document"), load("info")
    (hit,) = results.hits
    (word,) = [word for reason in hit.explanation for word in reason.words]
    assert (results.total, results.counts) == (1, {"year": [("1978", 1)]})
    assert (hit.id, hit.snippet, hit.marks, hit.as_json()["title"]) == ("airport", document.text, ((0, 2),), "空港案内")
    assert (word.text, word.kind, word.count) == ("成田", "literal", 1)
    assert (info.documents, info.deleted, info.segments) == (134, 2, 3)
    for value, kind in (results, indexer.Results), (document, indexer.Document), (info, indexer.Info):
        # `asdict` reads every field, so it fails if one was added that an old pickle leaves without a value.
        assert isinstance(value, kind) and dataclasses.asdict(value)


@needs_sklearn
def test_the_vectorizer_keeps_its_vocabulary():
    vectorizer = load("vectorizer")
    terms, counts = vectorizer.get_feature_names_out().tolist(), vectorizer.transform(["ほげぴよ亭へ"])
    assert counts.shape == (1, len(terms)) and vectorizer.get_params()["floor"] == 0.1
    assert counts[0, vectorizer.vocabulary_["ほげぴよ亭"]] > 0 and {"大学", "空港"} <= set(terms)


@needs_sklearn
@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="the arrays were pickled by NumPy 2")
@pytest.mark.parametrize("name", ["pipeline", "svm", "classifier"])
def test_a_fitted_estimator_predicts(name):
    assert load(name).predict(NEW_TEXTS).tolist() == NEW_LABELS


@needs_sklearn
def test_the_kernel_and_the_aligner_work():
    assert load("kernel")(["京都"], ["京都", "猫"]).tolist() == [[pytest.approx(1), 0]]
    [[match]] = load("aligner").align("関空を出た。", "雨だ。関西国際空港から出発した。")
    assert match[:2] == load("aligned-sentence")[:2] == (1, "関西国際空港から出発した。")
    assert load("alignment-score") == (1, 1, 1)


@needs_sklearn
def test_saved_classifiers_load():
    from morph_analyzer.sklearn import TextClassifier

    reviews = TextClassifier.load(Path(__file__).with_name("stored") / "format-1.classifier")
    assert reviews.predict(["この本は最高", "退屈な映画"]).tolist() == ["良い", "悪い"]
    topics = TextClassifier.load("topics.classifier")
    assert topics.predict(NEW_TEXTS).tolist() == NEW_LABELS
    assert "ほげぴよ亭" in dict(topics.top_words(20)["交通"])


@pytest.mark.parametrize("method", [None, "pipeline", "pruning", "shift-reduce"])
def test_the_trained_model_serves_every_method(method):
    words = Analyzer("model", method=method).tokenize("学生がパンを買う。")
    assert [word.surface for word in words] == ["学生", "が", "パン", "を", "買う", "。"]
    assert (words[4].pos, words[4].lemma, words[4].is_unknown) == (("動詞",), "買う", False)


@pytest.mark.parametrize("model", ["model", "pruning-model"])
def test_a_trained_model_keeps_its_lattice_and_bunsetsu(model):
    assert Analyzer(model).expected_counts("学生がパンを買う。")["パン"] > 0.9
    assert Analyzer(model).bunsetsu("学生がパンを買う。") == ["学生が", "パンを", "買う。"]


def test_the_trained_model_keeps_its_english():
    assert Analyzer("model").english("ナスク") == ["nasuku"]
