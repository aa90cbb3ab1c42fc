import pytest
from command_line import run
from hypothesis import given
from texts import awkward
from whoosh.fields import TEXT, Schema
from whoosh.index import create_in
from whoosh.qparser import QueryParser

from morph_analyzer import Analyzer
from morph_analyzer.models.storage import shipped_models
from morph_analyzer.whoosh import AnyWords, LatticeAnalyzer, LatticeField


def test_three_models_ship():
    assert shipped_models() == ["ja", "ja-juman", "zh"]


def test_juman_keeps_an_inflection_with_its_word():
    words = Analyzer("ja-juman").tokenize("静かな部屋で本を読んだ")
    assert [word.surface for word in words] == ["静かな", "部屋", "で", "本", "を", "読んだ"]
    assert (words[-1].pos, words[-1].lemma, words[-1].reading) == (("動詞",), "読む", "ヨンダ")


def test_chinese_has_guessed_tags_and_pinyin():
    words = Analyzer("zh").tokenize("我在北京学习了3年。")
    assert [word.surface for word in words] == ["我", "在", "北京", "学习", "了", "3", "年", "。"]
    assert [(word.pos, word.reading) for word in words[2:4]] == [(("PROPN",), "bei3jing1"), (("VERB",), "xue2xi2")]
    assert "。" not in Analyzer("zh").expected_counts("我在北京。", content_only=True)


@pytest.mark.parametrize("model", ["ja-juman", "zh"])
@given(text=awkward)
def test_any_text_is_covered(model, text):
    assert "".join(Analyzer(model).split(text)) == "".join(text.split())


@pytest.mark.parametrize(
    ("model", "documents", "keyword", "question"),
    [
        ("ja-juman", ["東京都に住んでいる", "京都の寺を見た", "雨が降った"], "京都", "京都で何を見た?"),
        ("zh", ["这里和服务台很近", "她穿着和服去看花", "今天下雨了"], "和服", "谁穿和服?"),
    ],
)
def test_they_work_in_whoosh(tmp_path, model, documents, keyword, question):
    schema = Schema(full=LatticeField(model=model), plain=TEXT(analyzer=LatticeAnalyzer(model=model)))
    with create_in(tmp_path, schema).writer() as writer:
        for text in documents:
            writer.add_document(full=text, plain=text)
    with writer.storage.open_index().searcher() as searcher:
        for query in *(QueryParser(name, schema).parse(keyword) for name in schema.names()), AnyWords("full", question):
            assert searcher.search(query)[0].docnum == 1


@pytest.mark.parametrize(
    ("model", "corpus", "least_f1"),
    [("ja-juman", "wikipedia-annotated/dev.knp.xz", 97.4), ("zh", "ud-chinese-gsdsimp/dev.conllu.xz", 94.5)],
)
def test_they_keep_their_accuracy(shared_corpora, model, corpus, least_f1):
    (report,) = run("score", shared_corpora / "annotated" / corpus, "--model", model, "--json").records
    assert report["narrow"]["word_f1"] >= least_f1
    assert report["calibration_error"] < 0.08
