from toy_corpus import toy_sentences

from morph_analyzer.training.partial import CUT, JOIN, UNMARKED, Partial, mark
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.scoring import Scorer
from morph_analyzer.training.trainer import train
from morph_analyzer.worker import Worker

QUICK = Recipe(epochs=8, runs=1)


def test_pieces_keep_their_marks_when_run_together():
    whole = Partial.concatenate([Partial("あの"), Partial.of_words(["東京", "都"]), Partial("へ行く", cuts=[1])])
    assert whole == ("あの東京都へ行く", [0, 2, 4, 5, 6], [3])


def test_marks_follow_their_characters_through_folding():
    marked = mark([Partial("印なし"), Partial("㍿ｶﾞｽ12 です", cuts=[1, 4, 5], joins=[3])])
    ((start, end),) = marked.chunk_spans.tolist()
    assert str(marked.text)[start:end] == "株式会社ガス12"
    assert marked.marks[start:end].tolist() == [*[UNMARKED] * 4, CUT, JOIN, CUT, UNMARKED]
    assert marked.sources.tolist() == [1]


def test_one_marked_cut_is_learnt_and_the_grammar_stays():
    text, sentences = "猫がゾゴヅヂを見る。", toy_sentences(120)
    assert "ゾゴヅヂ" in Worker(train(sentences, recipe=QUICK)).split(text)
    model = train(sentences, recipe=QUICK, partials=[Partial(text, cuts=[4])] * 20)
    assert Worker(model).split(text) == ["猫", "が", "ゾゴ", "ヅヂ", "を", "見る", "。"]
    assert Scorer(toy_sentences(100, seed=7), model).score(model).word_f1 > 99
