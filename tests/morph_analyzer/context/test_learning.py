"""A user's own model learns from whatever its corpus gives. The sentences are model-written."""

import json

import pytest
from command_line import run

from morph_analyzer import Analyzer, ModelError
from morph_analyzer.models.storage import load_model
from morph_analyzer.training.context.readings import train_readings

NOUN, PARTICLE, VERB = "名詞-普通名詞", "助詞", "動詞"
# Surface, tag, lemma, reading, and whether it opens a long unit.
SENTENCES = [
    [("道", NOUN, "道", "ミチ", "B"), ("を", PARTICLE, "を", "ヲ", "B"), ("通った", VERB, "通る", "トオッタ", "B")],
    [
        ("学校", NOUN, "学校", "ガッコウ", "B"),
        ("に", PARTICLE, "に", "ニ", "B"),
        ("通った", VERB, "通う", "カヨッタ", "B"),
    ],
    [("子", NOUN, "子", "コ", "B"), ("会社", NOUN, "会社", "ガイシャ", "I"), ("だ", PARTICLE, "だ", "ダ", "B")],
    [("会社", NOUN, "会社", "カイシャ", "B"), ("だ", PARTICLE, "だ", "ダ", "B")],
]


@pytest.fixture
def corpus(tmp_path):
    def line(number, surface, tag, lemma, reading, label):
        notes = f"Reading={reading}|LUWBILabel={label}|LUWPOS={tag}|SpaceAfter=No"
        return "\t".join([str(number), surface, lemma, "X", tag, *"____", notes]) + "\n"

    path = tmp_path / "corpus.conllu"
    blocks = ["".join(line(number, *word) for number, word in enumerate(words, 1)) for words in SENTENCES]
    path.write_text("\n".join(blocks * 15), "utf-8")
    return path


@pytest.fixture
def model(corpus, tmp_path):
    assert run("train", corpus, "--output", tmp_path / "model", "--runs", 1, "--epochs", 3).status == 0
    return tmp_path / "model"


def test_a_corpus_without_a_dictionary_teaches_lemmas_readings_and_long_units(model, corpus):
    analyzer = Analyzer(model)
    for words in SENTENCES:
        text = "".join(word[0] for word in words)
        assert [(word.lemma, word.reading) for word in analyzer.tokenize(text)] == [word[2:4] for word in words]
    assert analyzer.tokenize("子会社だ", units="long")[0][:6] == (
        "子会社",
        0,
        3,
        ("名詞", "普通名詞"),
        "子会社",
        "コガイシャ",
    )
    [report] = run("score", corpus, "--model", model, "--json").records
    assert (report["inflecting_words"], report["lemma_errors"], report["long_unit_f1"]) == (30, {"ours": 0}, 100)


def test_kana_as_spoken_teach_a_finished_model(model, corpus, tmp_path):
    def last_reading():
        return Analyzer(model).tokenize("会社を通った")[-1].reading

    assert last_reading() == "トオッタ"
    spoken = tmp_path / "spoken.jsonl"
    spoken.write_text((json.dumps({"text": "会社を通った", "pronunciation": "かいしゃおかよった"}) + "\n") * 30)
    assert run("train", corpus, "--output", model, "--only", "readings", "--readings", spoken).status == 0
    assert last_reading() == "カヨッタ"


def test_score_counts_the_runs_of_kanji_that_are_misread(model, tmp_path):
    path = tmp_path / "ruby.jsonl"
    path.write_text(json.dumps({"text": "道を通った", "ruby": [[0, 1, "どう"], [2, 3, "とお"]]}))
    [report] = run("score", path, "--model", model, "--json").records
    assert (report["kanji_runs"], report["misread"]) == (2, {"ours": 1})
    path.write_text('{"text": "道", "ruby": []}\n{"text": "道", "ruby": [[0, 2, "みち"]]}')
    assert "ruby.jsonl, line 2" in run("score", path, "--model", model).error


def test_a_damaged_file_is_named(model):
    path = model / "readings.bin"
    path.write_bytes(path.read_bytes()[:-1])
    with pytest.raises(ModelError, match=r"readings\.bin is damaged"):
        Analyzer(model)


def test_a_chinese_model_learns_no_japanese_readings():
    assert train_readings(load_model("zh"), []) is None


def test_a_dictionary_gives_the_conjugation_and_the_corpus_adds_readings(corpus, tmp_path):
    dictionary = tmp_path / "words.csv"
    rows = [
        "会社,0,0,900,名詞,普通名詞,*,*,会社,かいしゃ,代表表記:会社/かいしゃ",
        "通った,0,0,900,動詞,*,子音動詞ラ行,タ形,通る,とおった,代表表記:通る/とおる",
        "通った,0,0,800,動詞,*,子音動詞ワ行,タ形,通う,かよった,代表表記:通う/かよう",
    ]
    dictionary.write_text("\n".join(rows), "utf-8")
    assert run("train", corpus, "--dictionary", dictionary, "--output", tmp_path / "m", "--runs", 1).status == 0
    analyzer = Analyzer(tmp_path / "m")
    verbs = [analyzer.tokenize(text)[-1] for text in ("道を通った", "学校に通った")]
    assert [verb.conjugation_type for verb in verbs] == ["子音動詞ラ行", "子音動詞ワ行"]
    assert [analyzer.tokenize(text)[-2].reading for text in ("会社だ", "子会社だ")] == ["カイシャ", "ガイシャ"]
