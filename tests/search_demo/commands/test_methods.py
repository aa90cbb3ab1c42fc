import shutil

import numpy as np
import pytest
from command_line import run
from toy_corpus import as_conllu, toy_sentences

from morph_analyzer.models.container import read_container, write_container
from morph_analyzer.models.storage import load_model

QUICK = ("--epochs", 4, "--runs", 1)


@pytest.fixture(scope="module")
def data(tmp_path_factory):
    folder = tmp_path_factory.mktemp("methods")
    (folder / "train").write_text(as_conllu(toy_sentences(200)), "utf-8")
    (folder / "test").write_text(as_conllu(toy_sentences(40, seed=7)), "utf-8")
    (folder / "raw.txt").write_text("\n".join(each.text for each in toy_sentences(300, seed=3)), "utf-8")
    options = ("--method", "shift-reduce", "--raw", folder / "raw.txt", "--output", folder / "model")
    assert run("train", folder / "train", *options, *QUICK).status == 0
    return folder


@pytest.fixture
def model(data, tmp_path):
    return shutil.copytree(data / "model", tmp_path / "model")


def f1(corpus, *options):
    return run("score", corpus, "--json", *options).records[0]["narrow"]["tagged_f1"]


def refusal(model):
    return run("analyze", "猫", "--model", model, "--method", "shift-reduce").error


@pytest.mark.parametrize("method", ["pipeline", "pruning", "shift-reduce"])
def test_one_model_serves_every_method(data, method):
    options = ("--model", data / "model", "--method", method)
    assert f1(data / "test", *options) > 97
    assert run("analyze", "サタナラがパンを買う。", "--wakati", *options).out == "サタナラ が パン を 買う 。\n"


def test_a_model_trained_for_pruning_uses_it_by_default(data, tmp_path):
    assert run("train", data / "train", "--method", "pruning", "--output", tmp_path, *QUICK).status == 0
    assert load_model(tmp_path).method.name == "pruning"
    assert f1(data / "test", "--model", tmp_path) > 97


def test_shift_reduce_can_be_added_later(data, model):
    (model / "shift-reduce.bin").unlink()
    assert "--only shift-reduce" in refusal(model)
    options = ("--only", "shift-reduce", "--raw", data / "raw.txt", "--output", model)
    assert run("train", data / "train", *options, *QUICK).status == 0
    assert all(file.read_bytes() == (model / file.name).read_bytes() for file in (data / "model").iterdir())


def test_weights_for_an_earlier_lexicon_are_refused(data, model):
    assert run("train", data / "test", "--output", model, *QUICK).status == 0
    assert "another lexicon" in refusal(model)


@pytest.mark.parametrize("part", ["width", "shapes", "cells"])
def test_a_file_whose_parts_do_not_fit_is_refused(model, part):
    header, arrays = read_container(model / "shift-reduce.bin")
    if part == "cells":
        arrays["cells"] = np.zeros(40, np.uint8)
    else:
        header[part] = 0 if part == "width" else {**header["shapes"], "rows": [3]}
    write_container(model / "shift-reduce.bin", header, arrays)
    assert "is damaged" in refusal(model)


def test_options_that_would_be_ignored_are_refused(data, model):
    train = ("train", data / "train", "--output", model)
    assert "--method shift-reduce" in run(*train, "--raw", data / "raw.txt").error
    assert "--only keeps" in run(*train, "--only", "bunsetsu", "--method", "pruning").error


@pytest.mark.parametrize("method", ["pruning", "shift-reduce"])
def test_the_shipped_model_meets_its_target(shared_corpora, method):
    corpus = shared_corpora / "annotated" / "ud-japanese-gsd" / "dev.conllu.xz"
    assert run("score", corpus, "--method", method, "--json").records[0]["narrow"]["word_f1"] >= 97
