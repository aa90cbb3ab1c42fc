from dataclasses import replace

import pytest
from toy_corpus import NOUN, PARTICLE, toy_sentences

from corpora import Sentence
from morph_analyzer import ModelError
from morph_analyzer.engine import Engine
from morph_analyzer.lexicon.mecab import DictionaryEntry
from morph_analyzer.lexicon.sudachi import Noun
from morph_analyzer.models.parts import save_parts
from morph_analyzer.models.storage import load_model, save_model
from morph_analyzer.training.recipe import Recipe
from morph_analyzer.training.sources.agreement import agreed_marks
from morph_analyzer.training.sources.composition import Composer
from morph_analyzer.training.sources.hints import make_hints
from morph_analyzer.training.sources.new_words import new_entries
from morph_analyzer.training.sources.parts import find_parts
from morph_analyzer.training.trainer import train
from morph_analyzer.worker import Worker

QUICK = Recipe(epochs=8, runs=1)
PERSON = ("名詞", "人名")


def sentence(words, tags):
    return Sentence("".join(words), words, tags, words, [""] * len(words))


def noun(parts, reading=""):
    return Noun(tuple(parts.split("|")), NOUN, reading, parts.replace("|", ""))


def entry(surface, reading=""):
    return DictionaryEntry(surface, NOUN, 100, "", surface, reading, surface, 0, 0)


def shown(partial):
    marks = {**dict.fromkeys(partial.cuts, "|"), **dict.fromkeys(partial.joins, "-")}
    return "".join(marks.get(at, "") + character for at, character in enumerate(partial.text))


@pytest.mark.parametrize(
    ("words", "tags", "expected"),
    [
        (["ハートフィールド", "の", "小説"], [PERSON, PARTICLE, NOUN], "ハ-ー-ト-フ-ィ-ー-ル-ド|の|小-説"),
        (["ハートフィールド", "の"], [NOUN, PARTICLE], "ハートフィールド|の"),
        (["木", "版画"], [NOUN, NOUN], "木版-画"),
        (["子", "ねこ", "が"], [NOUN, NOUN, PARTICLE], "子ねこが"),
    ],
)
def test_another_standard_keeps_only_the_marks_that_ours_shares(words, tags, expected):
    (partial,) = agreed_marks([sentence(words, tags)], {"ハート", "フィールド", "子ねこ"})
    assert shown(partial) == expected


def test_compounds_are_paired_where_they_spell_a_misleading_word():
    known = {"研究", "所", "得点", "圏", "所得", "図書", "館", "図書館"}
    composer = Composer([], known, seed=0)
    phrases = set(map(shown, composer.compounds([noun("研究|所"), noun("得点|圏"), noun("図書|館")])))
    assert {"|研-究|所", "|得-点|圏"} < phrases
    assert any(phrase.startswith("|研-究|所|得-点") for phrase in phrases)
    assert not any("館" in phrase for phrase in phrases)


def test_only_new_short_units_join_the_dictionary():
    dictionary = [entry("フジ"), entry("テレビ"), entry("猫")]
    nouns = [noun(parts) for parts in ("モデルナ", "フジテレビ", "テレビ", "ゾル", "ゾルダ|タワー", "賃率")]
    assert [each.surface for each in new_entries(nouns, dictionary, [])] == ["モデルナ", "賃率"]


def test_hints_cut_kanji_that_training_never_saw(tmp_path):
    triples = ["".join(map(chr, range(code, code + 3))) for code in range(0x5000, 0x5000 + 3 * 240, 3)]
    splits = [[kanji[: 1 + number % 2], kanji[1 + number % 2 :]] for number, kanji in enumerate(triples)]
    sentences = [sentence([*parts, "が"], [NOUN, NOUN, PARTICLE]) for parts in splits[:200]]
    hints = make_hints([noun("|".join(parts)) for parts in splits], known=())

    def right(model):
        return sum(Worker(model).split("".join(parts) + "が")[:2] == parts for parts in splits[200:])

    save_model(train(sentences, recipe=QUICK, hints=hints), tmp_path)
    assert right(load_model(tmp_path)) == 40
    assert right(train(sentences, recipe=QUICK)) < 30


def test_a_model_stores_which_words_are_compounds(tmp_path):
    readings = {
        "子猫": "",
        "大雨": "オオアメ",
        "大": "オオ",
        "雨": "アメ",
        "会社": "カイシャ",
        "会": "カイ",
        "社": "シャ",
    }
    readings |= {"ルパン": "ルパン", "ル": "ル", "パン": "パン", "キーワード": ""}
    model = train(toy_sentences(40), dictionary=[entry(*word) for word in readings.items()], recipe=QUICK)
    nouns = [noun("子|猫"), *(noun(*word) for word in readings.items())]
    save_model(replace(model, parts=find_parts(model, nouns, [("キー", "ワード")], [])), tmp_path)

    def compounds(engine):
        return {engine.parts_of(engine.model.lexicon.trie.get(word), word) for word in readings} - {()}

    assert compounds(Engine(load_model(tmp_path))) == {("子", "猫"), ("大", "雨"), ("キー", "ワード")}
    assert compounds(Engine(model)) == set()
    save_parts(load_model(tmp_path).parts[1:].copy(), tmp_path)
    with pytest.raises(ModelError, match="not made for this lexicon"):
        load_model(tmp_path)
