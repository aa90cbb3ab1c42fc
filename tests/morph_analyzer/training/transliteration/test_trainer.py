"""Training back-transliteration from a user's files, and storing it."""

import json
import shutil
from dataclasses import replace
from itertools import product

import pytest
from command_line import run
from toy_corpus import as_conllu, toy_sentences
from toy_loanwords import WORDS, loanword_flags, write_loanwords

from morph_analyzer import Analyzer, ModelError
from morph_analyzer.models.storage import TRANSLITERATION_FILE, load_model, save_model
from morph_analyzer.models.transliteration.tables import Tables
from morph_analyzer.training.transliteration.estimation import Counts
from morph_analyzer.training.transliteration.trainer import Loanwords, train_transliteration
from morph_analyzer.transliteration.english import latin_spellings
from morph_analyzer.worker import Worker


def training(folder, output, *more):
    return run("train", folder / "toy.conllu", "--runs", 1, "--epochs", 2, "--output", output, *more)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("loanwords")
    write_loanwords(folder)
    (folder / "toy.conllu").write_text(as_conllu(toy_sentences(60)), "utf-8")
    assert training(folder, folder / "model", *loanword_flags(folder)).status == 0
    return folder


def test_compounds_of_words_that_only_the_english_list_has_are_split(folder):
    unseen = [list(pair) for pair in zip(WORDS[500:540], WORDS[540:580], strict=True)]
    on, off = (Analyzer(folder / "model", transliteration=is_on) for is_on in (True, False))
    assert sum(on.split("".join(parts)) == parts for parts in unseen) >= 32
    assert sum(off.split("".join(parts)) == parts for parts in unseen) <= 16


def test_adding_it_later_gives_the_same_files_and_retraining_removes_it(folder, tmp_path):
    shutil.copytree(folder / "model", tmp_path, dirs_exist_ok=True)
    training(folder, tmp_path)
    assert not (tmp_path / TRANSLITERATION_FILE).exists()
    assert load_model(tmp_path).fingerprint != load_model(folder / "model").fingerprint
    training(folder, tmp_path, "--only", "transliteration", *loanword_flags(folder))
    for file in (folder / "model").iterdir():
        assert (tmp_path / file.name).read_bytes() == file.read_bytes()


def test_analyze_and_score_can_turn_it_off(folder):
    flags = ["--no-transliteration"]
    assert run("analyze", "ブラキッシュレッド", "--wakati").out == "ブラキッシュ レッド\n"
    assert run("analyze", "ブラキッシュレッド", "--wakati", *flags).out != "ブラキッシュ レッド\n"
    on, off = (run("score", folder / "toy.conllu", "--json", *more).out for more in ([], flags))
    assert json.loads(on)["narrow"]["edges_per_character"] != json.loads(off)["narrow"]["edges_per_character"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--only", "transliteration"], "add --loanwords"),
        (["--english", "counts"], "add --loanwords"),
        (["--loanwords", "edict", "--only", "bunsetsu"], "trains another part"),
        (["--loanwords", "counts"], "holds no loanwords"),
        (["--loanwords", "edict", "--english", "edict"], "line 1: a line must be"),
    ],
)
def test_mistakes_are_refused_before_training(folder, flags, message, monkeypatch):
    monkeypatch.chdir(folder)
    assert message in training(folder, "refused", *flags).error
    assert not (folder / "refused").exists()


def test_a_chinese_model_learns_from_names_in_hanzi():
    sounds = dict(zip("巴卡拉马尼斯", ["ba", "ka", "ra", "ma", "ni", "s"], strict=True))
    *pairs, (name, spelling) = [("".join(each), "".join(map(sounds.get, each))) for each in product(sounds, repeat=3)]
    loanwords = Loanwords(pairs, [["马尼斯", "卡巴斯"], ["尼卡马"]], [])
    counts = Counts({word: 1 for _, word in [*pairs, (name, spelling)]}, {})
    model = train_transliteration(load_model("zh"), loanwords, counts, [], [])
    assert latin_spellings(model.transliteration.tables, name)[0][0] == spelling
    assert Worker(model).split("马尼斯卡巴斯") == ["马尼斯", "卡巴斯"]


def test_the_ablation_refuses_a_model_without_it(tmp_path):
    assert (
        "has no back-transliteration"
        in run("reproduce", "transliteration", "--model", "zh", "--corpora", tmp_path).error
    )


def test_missing_or_foreign_tables_are_refused(folder, tmp_path):
    shutil.copytree(folder / "model", tmp_path, dirs_exist_ok=True)
    shutil.copy(tmp_path / "lexicon.bin", tmp_path / TRANSLITERATION_FILE)
    with pytest.raises(ModelError, match="was not trained for this transliteration"):
        load_model(tmp_path)
    (tmp_path / TRANSLITERATION_FILE).unlink()
    with pytest.raises(ModelError, match=r"cannot read .*transliteration"):
        load_model(tmp_path)


@pytest.mark.parametrize(
    "name",
    [
        "first_unit",
        "letters",
        "syllables.nodes",
        "joint.states",
        "joint.arcs",
        "spelling.states",
        "spelling.arcs",
        "english.nodes",
        "english.first_bigram",
        "source.first_bigram",
    ],
)
def test_an_index_out_of_range_is_refused(folder, tmp_path, name):
    model = load_model(folder / "model")
    arrays = model.transliteration.tables.arrays
    tables = Tables({**arrays, name: arrays[name] * 0 + (127 if arrays[name].itemsize == 1 else 10**8)})
    save_model(replace(model, transliteration=replace(model.transliteration, tables=tables)), tmp_path)
    with pytest.raises(ModelError, match="do not fit together"):
        load_model(tmp_path)
